/* courant run: solves a problem, writes the solution, and sums it up. */
#include "drivers/command.h"
#include "compiler/support/limits.h"
#include "compiler/support/words.h"
#include "drivers/interrupt.h"
#include "drivers/summary.h"
#include "library/simulate/ranks.h"
#include "library/simulate/recording.h"
#include "library/simulate/setup.h"

#include <string.h>

enum { MOST_RECORDS = 1000000 };

static bool read_quantities(context_t *context, const instance_t *instance, columns_t *quantities) {
  const equation_t *equation = &instance->equation->equation;
  FOR_EACH (name, context->options.values[OPTION_QUANTITY]) {
    int member = equation_member(equation, *name);
    if (member >= 0) {
      column_t column = {*name, lower_member(context->log, instance, member)};
      bool is_new = member >= equation->unknown_count;
      FOR_EACH (known, *quantities) is_new &= strcmp(known->name, *name) != 0;
      if (is_new) LIST_PUSH(context->arena, *quantities, column);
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

static exit_status_t present(context_t *context, const simulation_t *simulation) {
  norms_t norms;
  const norms_t *error = has_exact_solution(simulation->instance) ? &norms : NULL;
  bool measured = !error || simulation_error(context, simulation, &norms);
  exit_status_t status = agree(context, measured ? EXIT_DONE : EXIT_BAD_INPUT);
  if (status != EXIT_DONE) return status;
  if (!option_value(&context->options, OPTION_JSON))
    print_run_summary(context, simulation, error);
  else if (own_rank(context) == 0)
    json_print(run_json(simulation, error));
  return EXIT_DONE;
}

static bool usage_is_right(context_t *context, overrides_t *overrides, recording_t *recording) {
  const options_t *options = &context->options;
  const char *every = option_value(options, OPTION_EVERY);
  if (options->operands.count == 0 && !option_value(options, OPTION_RESTART)) {
    fail(context, EXIT_BAD_USAGE, "'courant run' needs PROBLEM|FILE");
    report_help(context->log, "for example: courant run %s", run_command.example);
    return false;
  }
  if (option_value(options, OPTION_INITIAL) && option_value(options, OPTION_RESTART))
    return !fail(context, EXIT_BAD_USAGE,
                 "--initial and --restart both set the state; give one of them");
  return read_overrides(context, overrides) &&
         (!every || read_positive(context, OPTION_EVERY, every, &recording->every));
}

/* A restart brings its own descriptions, unless the command line names a problem. */
static const declaration_t *problem_of_run(context_t *context, const restart_t *restart) {
  if (context->options.operands.count > 0)
    return find_problem(context, context->options.operands.items[0]);
  if (!restart || !restart_unpack(restart) || !check_user_files(context->library)) return NULL;
  return find_named(context, DECL_PROBLEM, restart->problem);
}

static bool read_initial(context_t *context, overrides_t *overrides) {
  const char *path = option_value(&context->options, OPTION_INITIAL), *why = NULL;
  if (path)
    overrides->initial =
        input_read(context->arena, &context->library->inputs, path, LIMIT_TABLE_BYTES, &why);
  return !why || !fail(context, EXIT_BAD_INPUT, "cannot read '%s': %s", path, why);
}

static exit_status_t start(context_t *context, overrides_t overrides, recording_t *recording) {
  const restart_t *restart = recording->restart;
  const declaration_t *problem = problem_of_run(context, restart);
  if (!problem) return EXIT_BAD_INPUT;
  if (!read_settings(context, problem, &overrides)) return EXIT_BAD_USAGE;
  if (!read_initial(context, &overrides) ||
      (restart && !restart_settle(restart, problem, &overrides)))
    return EXIT_BAD_INPUT;
  const char *text = option_value(&context->options, OPTION_SCHEME);
  if (!text && restart && !restart->scheme_is_problems) text = restart->scheme;
  if (restart && recording->every == 0) recording->every = restart->every;
  const ast_expr_t *scheme = choose_scheme(context, problem, text);
  const instance_t *instance = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!instance) return EXIT_BAD_INPUT;
  if (!read_quantities(context, instance, &recording->quantities)) return EXIT_BAD_USAGE;
  if (recording->every > 0 && instance->until / recording->every > MOST_RECORDS)
    return fail(context, EXIT_BAD_USAGE, "--every %g would keep more than %d states",
                recording->every, MOST_RECORDS);
  if (context->log->errors > 0) return EXIT_BAD_INPUT;
  if (!restart) return simulation_prepare(context, instance, scheme, recording->simulation);
  return simulation_build(context, instance, scheme, recording->simulation) &&
                 restart_load(restart, recording->simulation)
             ? simulation_resume(context, recording->simulation)
             : EXIT_BAD_INPUT;
}

static exit_status_t run_on_rank(context_t *context) {
  overrides_t overrides;
  recording_t recording = {.simulation = ARENA_NEW(context->arena, simulation_t, 1)};
  if (!usage_is_right(context, &overrides, &recording)) return EXIT_BAD_USAGE;
  exit_status_t status = check_outputs(context);
  const char *restart = option_value(&context->options, OPTION_RESTART);
  if (status == EXIT_DONE && restart && !(recording.restart = restart_open(context, restart)))
    return EXIT_BAD_INPUT;
  if (status == EXIT_DONE) status = start(context, overrides, &recording);
  if (status == EXIT_DONE) status = record_run(context, &recording);
  return status == EXIT_DONE ? present(context, recording.simulation) : status;
}

static exit_status_t run(context_t *context) {
  exit_status_t status =
      ranks_join(context) ? ranks_leave(context, run_on_rank(context)) : EXIT_BAD_INPUT;
  fputs(context->log->text->str, stderr);
  log_rewind(context->log, 0);
  if (status != EXIT_DONE) end_if_interrupted();
  return status;
}

const command_t run_command = {
    .name = "run",
    .operands = "PROBLEM|FILE",
    .most_operands = 1,
    .summary = "solve a problem, and show its errors and speed",
    .example = "pulse_and_square -s 'flux_limited(superbee)' --cells 400 -o u.csv",
    .options = (const option_t[]){OPTION_SCHEME, OPTION_CELLS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                                  OPTION_SET, OPTION_THREADS, OPTION_NO_TILES, OPTION_OUTPUT,
                                  OPTION_EVERY, OPTION_INITIAL, OPTION_RESTART, OPTION_PLOT,
                                  OPTION_QUANTITY, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
