/* courant run: solves a problem, writes the solution, and sums it up. */
#include "drivers/command.h"
#include "drivers/interrupt.h"
#include "drivers/progress.h"
#include "drivers/summary.h"

static bool read_flags(invocation_t *call, courant_run_options *options) {
  *options = (courant_run_options){.problem = operand_texts(call)[0],
                                   .scheme = flag_text(call, OPTION_SCHEME),
                                   .no_tiles = flag_is_given(call, OPTION_NO_TILES),
                                   .initial = flag_text(call, OPTION_INITIAL),
                                   .restart = flag_text(call, OPTION_RESTART),
                                   .output = flag_texts(call, OPTION_OUTPUT),
                                   .plot = flag_texts(call, OPTION_PLOT),
                                   .quantity = flag_texts(call, OPTION_QUANTITY),
                                   .save_if_interrupted = true};
  if (!options->problem && !options->restart) {
    refuse_usage(call, "'courant run' needs PROBLEM|FILE");
    report_help(call->log, "for example: courant run %s", run_command.example);
    return false;
  }
  return read_run_flags(call, options) && flag_positive(call, OPTION_EVERY, &options->every);
}

/* Until there is a state to save, a signal ends the command at once. */
static courant_outcome finish(invocation_t *call, courant_simulation *simulation,
                              courant_result **result) {
  progress_t progress;
  defer_interrupts();
  print_early_diagnostics(call);
  call->printed = 0; /* the next call starts a new list */
  progress_begin(&progress, call);
  courant_outcome outcome = courant_simulation_finish(simulation, result);
  progress_end(&progress);
  if (outcome == COURANT_INTERRUPTED) share_interrupt(call->session->team);
  return outcome;
}

static courant_outcome execute(invocation_t *call) {
  courant_run_options options;
  if (!read_flags(call, &options)) return COURANT_BAD_USAGE;
  courant_simulation *simulation = NULL;
  courant_result *result = NULL;
  courant_outcome outcome = courant_simulation_create(call->session, &options, &simulation);
  if (outcome == COURANT_DONE) outcome = finish(call, simulation, &result);
  print_plot(call, result);
  if (result && !flag_is_given(call, OPTION_JSON))
    print_run_summary(simulation);
  else if (result && is_first_rank(call))
    puts(courant_result_json(result));
  courant_result_destroy(result);
  courant_simulation_destroy(simulation);
  return outcome;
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
    .execute = execute,
    .shares_ranks = true,
};
