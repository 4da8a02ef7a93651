/* courant converge: solves a problem on finer and finer grids, and shows how its errors fall. */
#include "library/simulate/converge.h"
#include "drivers/command.h"
#include "drivers/progress.h"
#include "library/simulate/points.h"

#include <math.h>

static void print_row(arena_t *arena, const row_t *row, int unknown) {
  const double *errors = row->errors.of[unknown], *orders = row->orders.of[unknown];
  GString *line = arena_string(arena);
  g_string_append_printf(line, "%8s %8lld", cells_text(arena, row->simulation.instance),
                         row->simulation.solver->report.steps);
  for (int norm = 0; norm < NORM_COUNT && !isnan(errors[norm]); norm++)
    g_string_append_printf(line, "  %10.4e  %5s", errors[norm],
                           isnan(orders[norm]) ? ""
                                               : arena_printf(arena, "%.2f", orders[norm] + 1e-9));
  puts(g_strchomp(line->str));
}

static void print_tables(arena_t *arena, const convergence_t *convergence) {
  const row_t *rows = convergence->rows;
  const simulation_t *first = &rows->simulation;
  name_list_t unknowns = first->program->unknown_names;
  printf("%s: %s, against %s\n", declaration_name(first->instance->problem),
         first->program->scheme_text,
         convergence->exact ? "the exact solution" : "the next finer grid");
  for (int k = 0; k < unknowns.count; k++) {
    if (!is_measured(first->instance, k)) continue;
    if (unknowns.count > 1) printf("%s:\n", unknowns.items[k]);
    puts("   cells    steps          L1  order          L2  order         max  order");
    for (const row_t *row = rows; row < rows + convergence->count; row++) print_row(arena, row, k);
  }
}

static bool read_grids(invocation_t *call, const courant_grid_size **grids) {
  const char *text = flag_text(call, OPTION_GRIDS);
  if (!text) return true;
  char **words = arena_adopt(call->arena, g_strsplit(text, ",", -1), (GDestroyNotify)g_strfreev);
  courant_grid_size *grid = ARENA_NEW(call->arena, courant_grid_size, g_strv_length(words) + 1);
  for (*grids = grid; *words; words++, grid++)
    if (!parse_cells(call, *words, grid->cells)) return false;
  return true;
}

static courant_outcome execute(invocation_t *call) {
  courant_run_options run = {0};
  if (!read_run_flags(call, &run)) return COURANT_BAD_USAGE;
  courant_converge_options options = {operand_texts(call)[0],
                                      flag_text(call, OPTION_SCHEME),
                                      .cfl = run.cfl,
                                      .dt = run.dt,
                                      .until = run.until,
                                      .has_until = run.has_until,
                                      .set = run.set,
                                      .threads = run.threads,
                                      .plot = flag_texts(call, OPTION_PLOT)};
  if (!read_grids(call, &options.cells)) return COURANT_BAD_USAGE;
  progress_t progress;
  courant_result *result = NULL;
  progress_begin(&progress, call);
  courant_outcome outcome = courant_converge(call->session, &options, &result);
  progress_end(&progress);
  if (result && flag_is_given(call, OPTION_JSON))
    puts(courant_result_json(result));
  else if (result)
    print_tables(call->arena, result->data);
  print_plot(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t converge_command = {
    .name = "converge",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem on finer and finer grids, and show the orders",
    .example = "pulse_and_square -s fromm --cells 100,200,400",
    .options =
        (const option_t[]){OPTION_SCHEME, OPTION_GRIDS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                           OPTION_SET, OPTION_THREADS, OPTION_PLOT, OPTION_JSON, OPTION_COUNT},
    .execute = execute,
};
