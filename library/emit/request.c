#include "library/emit/request.h"

#include "compiler/check/unused.h"
#include "compiler/support/words.h"

#include <math.h>
#include <string.h>

static target_t target_of(const courant_emit_options *options) {
  if (options->target == COURANT_TARGET_DEVICE) return TARGET_DEVICE;
  return options->kernel_only ? TARGET_PATCH : TARGET_SOLVER;
}

static bool has_word(name_list_t words, const char *wanted) {
  FOR_EACH (word, words)
    if (strcmp(*word, wanted) == 0) return true;
  return false;
}

static bool check_stage(context_t *context, const char *stage, target_t target) {
  static const char *const forms[] = {[TARGET_SOLVER] = "without --kernel-only",
                                      [TARGET_PATCH] = "with --kernel-only",
                                      [TARGET_DEVICE] = "with --target device"};
  name_list_t stages = pipeline_stages(context->arena, target);
  if (has_word(stages, stage)) return true;
  bool is_of_another = false;
  for (target_t other = 0; other < G_N_ELEMENTS(forms); other++)
    is_of_another |= has_word(pipeline_stages(context->arena, other), stage);
  if (is_of_another)
    fail(context, COURANT_BAD_USAGE, "the compiler skips the stage '%s' %s", stage, forms[target]);
  else
    fail(context, COURANT_BAD_USAGE, "'%s' is not a stage of the compiler", stage);
  report_help(context->log, "the stages are %s", join_words(context->arena, stages, "and"));
  return false;
}

static bool check_suits_target(context_t *context, const courant_emit_options *options) {
  target_t target = target_of(options);
  const char *for_hosts = options->fluxes        ? "fluxes"
                          : options->stable_step ? "stable-step"
                          : options->rhs         ? "rhs"
                          : options->jacobian    ? "jacobian"
                          : options->stages      ? "stages"
                                                 : NULL;
  if (for_hosts && target == TARGET_SOLVER) {
    fail(context, COURANT_BAD_USAGE, "--%s is for the functions of a patch, not for a whole solver",
         for_hosts);
    report_help(context->log, "add --kernel-only, or --target device");
    return false;
  }
  if (options->fortran && target == TARGET_DEVICE) {
    fail(context, COURANT_BAD_USAGE,
         "--fortran does not go with --target device, whose header has nothing to link with");
    report_help(context->log, "for a host in Fortran, give --kernel-only in place of the target");
    return false;
  }
  if (options->no_openmp && target != TARGET_SOLVER) {
    report_warning(context->log, (span_t){0},
                   "--no-openmp has no effect, since only a whole solver starts threads");
    report_help(context->log, "leave it out");
  }
  return !options->dump || check_stage(context, options->dump, target);
}

/* The mistakes that show before any description is read. */
static const char *usage_fault(arena_t *arena, const courant_emit_options *options) {
  const char *name_fault = options->name ? emit_name_fault(arena, options->name) : NULL;
  if ((unsigned)options->type > COURANT_TYPE_FLOAT)
    return "the type must be COURANT_TYPE_DOUBLE or COURANT_TYPE_FLOAT";
  if ((unsigned)options->target > COURANT_TARGET_DEVICE)
    return "the target must be COURANT_TARGET_CPU or COURANT_TARGET_DEVICE";
  if (name_fault)
    return arena_printf(arena, "'%s' cannot name a kernel: %s", options->name, name_fault);
  if (!options->scheme) return "'courant emit' needs SCHEME";
  if (!options->equation) return "'courant emit' needs --equation E";
  if (options->output && !*options->output) return "'courant emit' needs -o DIR, or --dump STAGE";
  if (options->depfile && !options->output) return "--depfile needs -o DIR";
  return NULL;
}

static bool is_fixed_too(const courant_emit_options *options, const char *name) {
  for (const courant_setting *setting = options->fix; setting && setting->name; setting++)
    if (strcmp(setting->name, name) == 0) return true;
  return false;
}

static bool choose_arrays(context_t *context, const courant_emit_options *options,
                          lower_request_t *request) {
  name_list_t names = copy_texts(context, options->array);
  if (names.count == 0) return true;
  bool *arrays = ARENA_NEW(context->arena, bool, request->equation->parameters.count);
  request->features.arrays = arrays;
  FOR_EACH (name, names) {
    if (strchr(*name, '=')) {
      fail(context, COURANT_BAD_USAGE, "--array needs only the name of a field, not '%s'", *name);
      report_help(context->log, "the values come from your array when the kernel runs; a formula "
                                "goes in --equation, in place of --array");
      return false;
    }
    int field = find_array_field(context->log, request->equation, *name);
    if (field < 0) return false;
    if (is_fixed_too(options, *name)) {
      fail(context, COURANT_BAD_USAGE, "'%s' cannot both be fixed and come from an array", *name);
      report_help(context->log, "leave out --fix %s", *name);
      return false;
    }
    arrays[field] = true;
  }
  return true;
}

/* A param that is fixed needs a value, from --fix itself, from --equation or from its default. */
static bool choose_fixed(context_t *context, const courant_emit_options *options,
                         lower_request_t *request) {
  const declaration_t *equation = request->equation;
  double *given = no_params(context, equation);
  bool *fixed = ARENA_NEW(context->arena, bool, equation->parameters.count);
  for (const courant_setting *setting = options->fix; setting && setting->name; setting++) {
    int param = set_param(context, "fix", equation, *setting, given);
    if (param < 0) return false;
    fixed[param] = true;
  }
  warn_of_unused_params(context->log,
                        (purpose_t){request->reference, NULL, request->scheme, given});
  request->fixed = fixed;
  request->defaults = lower_params(context->log, equation, request->reference, given);
  for (int k = 0; k < equation->parameters.count; k++) {
    const char *name = equation->parameters.items[k].name.text;
    if (fixed[k] && !isfinite(request->defaults[k]))
      return !fail(context, COURANT_BAD_USAGE, "param '%s' has no value; write --fix %s=VALUE",
                   name, name);
  }
  return true;
}

static const char *default_name(arena_t *arena, const lower_request_t *request) {
  char *name =
      arena_printf(arena, "%s_%s", declaration_name(referenced_declaration(request->scheme)),
                   declaration_name(request->equation));
  g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
  return emit_name_fault(arena, name) ? "scheme" : name;
}

courant_outcome make_code_request(context_t *context, const courant_emit_options *options,
                                  code_request_t *request) {
  const char *fault = usage_fault(context->arena, options);
  if (fault) return fail(context, COURANT_BAD_USAGE, "%s", fault);
  if (!check_dimensions(context, options->dimensions) || !check_suits_target(context, options))
    return COURANT_BAD_USAGE;
  if (!check_user_files(context->library)) return COURANT_BAD_INPUT;
  const ast_expr_t *reference =
      check_argument(context->library, "<equation>", options->equation, KIND_EQUATION, NULL);
  const declaration_t *equation = reference ? referenced_declaration(reference) : NULL;
  const ast_expr_t *scheme =
      check_argument(context->library, "<scheme>", options->scheme, KIND_SCHEME, equation);
  if (!scheme || !equation) return COURANT_BAD_INPUT;
  warn_of_unused_replacements(context->library);

  lower_request_t lowering = {scheme,
                              equation,
                              reference,
                              options->dimensions ? options->dimensions
                                                  : default_dimensions(scheme, equation),
                              .in_floats = options->type == COURANT_TYPE_FLOAT,
                              .target = target_of(options),
                              .features = {.fluxes = options->fluxes,
                                           .stable_step = options->stable_step,
                                           .rhs = options->rhs || options->jacobian,
                                           .jacobian = options->jacobian,
                                           .separate_stages = options->stages}};
  warn_of_missing_axes(context->log, reference, lowering.dimensions);
  if (!choose_arrays(context, options, &lowering) || !choose_fixed(context, options, &lowering))
    return COURANT_BAD_USAGE;

  const char *name =
      options->name ? copy_text(context, options->name) : default_name(context->arena, &lowering);
  if (options->fortran && strlen(name) > LONGEST_FORTRAN_NAME)
    return fail(context, COURANT_BAD_USAGE,
                "'%s' is too long for Fortran; give a --name of at most %d letters", name,
                LONGEST_FORTRAN_NAME);
  *request = (code_request_t){lowering, name, .without_openmp = options->no_openmp,
                              .with_fortran = options->fortran, .dumped_stage = options->dump};
  return COURANT_DONE;
}
