/* courant emit: writes a scheme for an equation as standalone C, or shows a stage on the way
 * there. */
#include "drivers/results.h"

static bool flag_is(const invocation_t *call, option_t option, const char *word) {
  return g_strcmp0(flag_text(call, option), word) == 0;
}

static bool is_one_of(invocation_t *call, option_t option, const char *one, const char *other) {
  return !flag_is_given(call, option) || flag_is(call, option, one) ||
         flag_is(call, option, other) ||
         refuse_usage(call, "--%s needs '%s' or '%s', not '%s'", option_name(option), one, other,
                      flag_text(call, option));
}

/* Without -o, an option matters only if the stage that is printed comes after it. */
static bool is_idle(const invocation_t *call, option_t option) {
  if (!flag_is_given(call, option) || flag_is_given(call, OPTION_FOLDER)) return false;
  switch (option) {
  case OPTION_FILE:
  case OPTION_EQUATION:
  case OPTION_DUMP: return false;
  case OPTION_FORTRAN:
  case OPTION_DEPFILE: return true;
  case OPTION_NAME:
  case OPTION_NO_OPENMP: return !flag_is(call, OPTION_DUMP, "c");
  default: return flag_is(call, OPTION_DUMP, "syntax");
  }
}

static void warn_of_idle_options(invocation_t *call) {
  for (option_t option = 0; option < OPTION_COUNT; option++) {
    if (!is_idle(call, option)) continue;
    report_warning(call->log, (span_t){0}, "--%s has no effect on --dump %s", option_name(option),
                   flag_text(call, OPTION_DUMP));
    report_help(call->log, "add -o DIR to write the files too");
  }
}

static bool takes_effect(const invocation_t *call, option_t option) {
  return flag_is_given(call, option) && !is_idle(call, option);
}

static bool read_flags(invocation_t *call, courant_emit_options *options) {
  *options = (courant_emit_options){
      .scheme = *operand_texts(call),
      .equation = flag_text(call, OPTION_EQUATION),
      .name = flag_text(call, OPTION_NAME),
      .output = flag_text(call, OPTION_FOLDER),
      .depfile = takes_effect(call, OPTION_DEPFILE) ? flag_text(call, OPTION_DEPFILE) : NULL,
      .type = flag_is(call, OPTION_TYPE, "float") ? COURANT_TYPE_FLOAT : COURANT_TYPE_DOUBLE,
      .array = flag_texts(call, OPTION_ARRAY),
      .fortran = takes_effect(call, OPTION_FORTRAN),
      .no_openmp = takes_effect(call, OPTION_NO_OPENMP),
      .kernel_only = flag_is_given(call, OPTION_KERNEL_ONLY),
      .target = flag_is(call, OPTION_TARGET, "device") ? COURANT_TARGET_DEVICE : COURANT_TARGET_CPU,
      .fluxes = flag_is_given(call, OPTION_FLUXES),
      .stable_step = flag_is_given(call, OPTION_STABLE_STEP),
      .rhs = flag_is_given(call, OPTION_RHS),
      .jacobian = flag_is_given(call, OPTION_JACOBIAN),
      .stages = flag_is_given(call, OPTION_STAGES),
      .dump = flag_text(call, OPTION_DUMP)};
  if (!is_one_of(call, OPTION_TYPE, "float", "double") ||
      !is_one_of(call, OPTION_TARGET, "cpu", "device"))
    return false;
  if (options->equation && !options->output && !options->dump)
    return refuse_usage(call, "'courant emit' needs -o DIR, or --dump STAGE");
  return flag_dimensions(call, &options->dimensions) &&
         flag_settings(call, OPTION_FIX, true, &options->fix);
}

static courant_outcome execute(invocation_t *call) {
  courant_emit_options options;
  if (!read_flags(call, &options)) return COURANT_BAD_USAGE;
  courant_result *result = NULL;
  courant_outcome outcome = courant_emit(call->session, &options, &result);
  if (result) warn_of_idle_options(call);
  print_result(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t emit_command = {
    .name = "emit",
    .operands = "SCHEME",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a scheme as standalone C",
    .example = "'flux_limited(mc)' --equation burgers --name burgers_mc -o kernels",
    .options = (const option_t[]){OPTION_EQUATION, OPTION_AXES, OPTION_NAME, OPTION_FOLDER,
                                  OPTION_TYPE, OPTION_FIX, OPTION_FORTRAN, OPTION_NO_OPENMP,
                                  OPTION_KERNEL_ONLY, OPTION_TARGET, OPTION_FLUXES,
                                  OPTION_STABLE_STEP, OPTION_RHS, OPTION_JACOBIAN, OPTION_STAGES,
                                  OPTION_ARRAY, OPTION_DEPFILE, OPTION_DUMP, OPTION_COUNT},
    .execute = execute,
};
