/* courant analyze: says what a scheme or a limiter really is. */
#include "drivers/results.h"

static bool read_flags(invocation_t *call, courant_analyze_options *options) {
  *options = (courant_analyze_options){.scheme = *operand_texts(call),
                                       .limiter = flag_text(call, OPTION_LIMITER),
                                       .equation = flag_text(call, OPTION_EQUATION),
                                       .problem = flag_text(call, OPTION_PROBLEM),
                                       .symbolic = flag_texts(call, OPTION_SYMBOLIC),
                                       .state = flag_text(call, OPTION_STATE),
                                       .plot = flag_texts(call, OPTION_PLOT),
                                       .latex = flag_is_given(call, OPTION_LATEX)};
  if (!flag_count(call, OPTION_TERMS, &options->terms) ||
      !flag_number(call, OPTION_AT, &options->at) || !flag_dimensions(call, &options->dimensions) ||
      !flag_settings(call, OPTION_SET, false, &options->set) ||
      !flag_positive(call, OPTION_CFL, &options->cfl) ||
      !flag_positive(call, OPTION_DT, &options->dt))
    return false;
  if (options->latex && flag_is_given(call, OPTION_JSON))
    return refuse_usage(call, "give --json or --latex, not both");
  if (options->at == 0 && flag_is_given(call, OPTION_AT))
    return refuse_usage(call, "--at needs a number other than 0");
  return true;
}

static courant_outcome execute(invocation_t *call) {
  courant_analyze_options options;
  if (!read_flags(call, &options)) return COURANT_BAD_USAGE;
  courant_result *result = NULL;
  courant_outcome outcome = courant_analyze(call->session, &options, &result);
  print_result(call, result);
  print_plot(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t analyze_command = {
    .name = "analyze",
    .operands = "[SCHEME]",
    .most_operands = 1,
    .summary = "find a scheme's order, stable range and modified equation, or a limiter's region",
    .example = "theta_method --symbolic theta",
    .options =
        (const option_t[]){OPTION_LIMITER, OPTION_SYMBOLIC, OPTION_TERMS, OPTION_AT, OPTION_AXES,
                           OPTION_EQUATION, OPTION_STATE, OPTION_SET, OPTION_PROBLEM, OPTION_CFL,
                           OPTION_DT, OPTION_PLOT, OPTION_LATEX, OPTION_JSON, OPTION_COUNT},
    .execute = execute,
};
