/* courant compare: solves one problem with several schemes, and sets their results side by side. */
#include "library/simulate/compare.h"
#include "compiler/support/words.h"
#include "drivers/command.h"
#include "drivers/progress.h"
#include "library/simulate/points.h"

#include <string.h>

static void print_row(arena_t *arena, const entrant_t *entrant, int unknown, long width) {
  GString *name = arena_string(arena);
  append_printable(name, entrant->simulation.program->scheme_text, -1);
  printf("  %s%*s", name->str, (int)(width - g_utf8_strlen(name->str, -1)), "");
  if (entrant->failed) {
    printf("  FAILED after %lld step%s, at t = %.6g\n", entrant->report.steps,
           plural(entrant->report.steps), entrant->report.t);
    return;
  }
  const double *error = entrant->error.of[unknown];
  if (!isnan(error[NORM_L1])) printf("  %10.4e  %10.4e", error[NORM_L1], error[NORM_MAX]);
  printf("  %9.2e  %10.5g  %10.2e  %6lld  %8.2e\n", entrant_overshoot(entrant, unknown),
         entrant_variation(entrant, unknown), entrant_mass_drift(entrant, unknown),
         entrant->report.steps, entrant->simulation.seconds);
}

static void print_tables(arena_t *arena, const comparison_t *comparison) {
  const instance_t *instance = comparison->instance;
  entrants_t entrants = comparison->entrants;
  name_list_t unknowns = entrants.items->simulation.program->unknown_names;
  long width = sizeof "scheme" - 1;
  FOR_EACH (entrant, entrants)
    width = MAX(width, g_utf8_strlen(entrant->simulation.program->scheme_text, -1));
  printf("%s: %s cell%s, to t = %.10g\n", declaration_name(instance->problem),
         cells_text(arena, instance), plural((long)count_cells(&entrants.items->simulation)),
         instance->until);
  for (int k = 0; k < unknowns.count; k++) {
    if (unknowns.count > 1) printf("%s:\n", unknowns.items[k]);
    printf("  %-*s%s  overshoot   variation  mass drift   steps   seconds\n", (int)width, "scheme",
           instance->exact.tapes[k] ? "    L1 error   max error" : "");
    FOR_EACH (entrant, entrants) print_row(arena, entrant, k, width);
  }
}

static courant_outcome execute(invocation_t *call) {
  courant_run_options run = {0};
  if (!flag_is_given(call, OPTION_SCHEMES)) {
    refuse_usage(call, "'courant compare' needs -s SCHEME for each scheme");
    return COURANT_BAD_USAGE;
  }
  if (!read_run_flags(call, &run)) return COURANT_BAD_USAGE;
  courant_compare_options options = {operand_texts(call)[0],
                                     flag_texts(call, OPTION_SCHEMES),
                                     .cfl = run.cfl,
                                     .dt = run.dt,
                                     .until = run.until,
                                     .has_until = run.has_until,
                                     .set = run.set,
                                     .threads = run.threads,
                                     .plot = flag_texts(call, OPTION_PLOT)};
  memcpy(options.cells, run.cells, sizeof options.cells);
  progress_t progress;
  courant_result *result = NULL;
  progress_begin(&progress, call);
  courant_outcome outcome = courant_compare(call->session, &options, &result);
  progress_end(&progress);
  if (result && flag_is_given(call, OPTION_JSON))
    puts(courant_result_json(result));
  else if (result)
    print_tables(call->arena, result->data);
  print_plot(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t compare_command = {
    .name = "compare",
    .operands = "PROBLEM|FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "solve a problem with several schemes, and tabulate how each did",
    .example = "pulse_and_square -s upwind -s lax_wendroff -s 'flux_limited(mc)' --plot u.png",
    .options =
        (const option_t[]){OPTION_SCHEMES, OPTION_CELLS, OPTION_CFL, OPTION_DT, OPTION_UNTIL,
                           OPTION_SET, OPTION_THREADS, OPTION_PLOT, OPTION_JSON, OPTION_COUNT},
    .execute = execute,
};
