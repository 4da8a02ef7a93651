/* courant run: solves a problem, writes the solution, and sums it up. */
#include "compiler/support/words.h"
#include "drivers/files.h"
#include "drivers/formats/output.h"
#include "drivers/ranks.h"
#include "drivers/setup.h"
#include "drivers/summary.h"

static bool read_quantities(context_t *context, const instance_t *instance, columns_t *quantities) {
  const equation_t *equation = &instance->equation->equation;
  FOR_EACH (name, context->options.values[OPTION_QUANTITY]) {
    int member = equation_member(equation, *name);
    if (member >= 0) {
      column_t column = {*name, lower_member(context->log, instance, member)};
      if (member >= equation->unknown_count) LIST_PUSH(context->arena, *quantities, column);
      continue;
    }
    name_list_t names = {0};
    for (int k = equation->unknown_count; k < equation->members.count; k++)
      LIST_PUSH(context->arena, names, equation->members.items[k].name.text);
    fail(context, EXIT_BAD_USAGE, "equation '%s' has no quantity '%s'",
         declaration_name(instance->equation), *name);
    report_help(context->log, "it has %s",
                names.count ? join_words(context->arena, names, "and") : "none");
    return false;
  }
  return true;
}

static exit_status_t present(context_t *context, const simulation_t *simulation,
                             columns_t quantities) {
  bool written = true;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    written &= output_write(context, *path, simulation, quantities);
  norms_t norms;
  const norms_t *error = has_exact_solution(simulation->instance) ? &norms : NULL;
  bool measured = !error || simulation_error(context, simulation, &norms);
  exit_status_t status = agree(context, written && measured ? EXIT_DONE : EXIT_BAD_INPUT);
  if (status != EXIT_DONE) return status;
  if (!option_value(&context->options, OPTION_JSON))
    print_run_summary(context, simulation, error);
  else if (own_rank(context) == 0)
    json_print(run_json(simulation, error));
  return EXIT_DONE;
}

static exit_status_t run_on_rank(context_t *context) {
  overrides_t overrides;
  if (!read_overrides(context, &overrides)) return EXIT_BAD_USAGE;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (!output_has_known_format(context, *path)) return EXIT_BAD_USAGE;
  const declaration_t *problem = find_problem(context, context->options.operands.items[0]);
  if (!problem) return EXIT_BAD_INPUT;
  if (!read_settings(context, problem, &overrides)) return EXIT_BAD_USAGE;
  const ast_expr_t *scheme =
      choose_scheme(context, problem, option_value(&context->options, OPTION_SCHEME));
  const instance_t *instance = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!instance) return EXIT_BAD_INPUT;
  columns_t quantities = {0};
  if (!read_quantities(context, instance, &quantities)) return EXIT_BAD_USAGE;
  if (context->log->errors > 0) return EXIT_BAD_INPUT;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (own_rank(context) == 0 && !file_can_be_written(context->log, *path)) return EXIT_BAD_INPUT;

  simulation_t simulation;
  exit_status_t status = simulation_prepare(context, instance, scheme, &simulation);
  if (status == EXIT_DONE) status = simulation_run(context, &simulation);
  return status == EXIT_DONE ? present(context, &simulation, quantities) : status;
}

static exit_status_t run(context_t *context) {
  return ranks_join(context) ? ranks_leave(context, run_on_rank(context)) : EXIT_BAD_INPUT;
}

const command_t run_command = {
    .name = "run",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem, and show its errors and speed",
    .example = "pulse_and_square -s 'flux_limited(superbee)' --cells 400 -o u.csv",
    .options = (const option_t[]){OPTION_SCHEME, OPTION_CELLS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                                  OPTION_SET, OPTION_THREADS, OPTION_NO_TILES, OPTION_OUTPUT,
                                  OPTION_QUANTITY, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
