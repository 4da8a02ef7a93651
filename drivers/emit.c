/* courant emit: writes a scheme for an equation as standalone C, or shows a stage on the way
 * there. */
#include "compiler/check/unused.h"
#include "compiler/optimise/optimise.h"
#include "compiler/support/words.h"
#include "library/compile/pipeline.h"
#include "library/simulate/setup.h"
#include "library/support/files.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static bool is_stage(context_t *context, const char *word) {
  name_list_t stages = word_list(context->arena, (const char *const[]){"syntax", "lowered", NULL});
  for (const pass_t *pass = passes; pass->name; pass++)
    LIST_PUSH(context->arena, stages, pass->name);
  LIST_PUSH(context->arena, stages, "c");
  FOR_EACH (stage, stages)
    if (strcmp(*stage, word) == 0) return true;
  fail(context, EXIT_BAD_USAGE, "'%s' is not a stage of the compiler", word);
  report_help(context->log, "the stages are %s", join_words(context->arena, stages, "and"));
  return false;
}

static bool usage_is_right(context_t *context) {
  const options_t *options = &context->options;
  const char *name = option_value(options, OPTION_NAME),
             *stage = option_value(options, OPTION_DUMP);
  const char *folder = option_value(options, OPTION_FOLDER);
  const char *fault = name ? emit_name_fault(context->arena, name) : NULL;
  const char *type = option_value(options, OPTION_TYPE);
  if (type && strcmp(type, "float") != 0 && strcmp(type, "double") != 0)
    return !fail(context, EXIT_BAD_USAGE, "--type needs 'float' or 'double', not '%s'", type);
  if (fault) return !fail(context, EXIT_BAD_USAGE, "'%s' cannot name a kernel: %s", name, fault);
  if (!option_value(options, OPTION_EQUATION))
    return !fail(context, EXIT_BAD_USAGE, "'courant emit' needs --equation E");
  if (folder ? !*folder : !stage)
    return !fail(context, EXIT_BAD_USAGE, "'courant emit' needs -o DIR, or --dump STAGE");
  return !stage || is_stage(context, stage);
}

/* Without -o, an option matters only if the stage that is printed comes after it. */
static void warn_of_idle_options(context_t *context, const char *stage) {
  bool is_syntax = strcmp(stage, "syntax") == 0, is_code = strcmp(stage, "c") == 0;
  const bool is_idle[OPTION_COUNT] = {
      [OPTION_FORTRAN] = true,       [OPTION_DEPFILE] = true,   [OPTION_NAME] = !is_code,
      [OPTION_NO_OPENMP] = !is_code, [OPTION_TYPE] = is_syntax, [OPTION_FIX] = is_syntax,
      [OPTION_AXES] = is_syntax};
  for (option_t option = 0; option < OPTION_COUNT; option++) {
    if (!is_idle[option] || !option_value(&context->options, option)) continue;
    report_warning(context->log, (span_t){0}, "--%s has no effect on --dump %s",
                   option_name(option), stage);
    report_help(context->log, "add -o DIR to write the files too");
  }
}

static const char *default_name(context_t *context, const ast_expr_t *scheme,
                                const declaration_t *equation) {
  char *name =
      arena_printf(context->arena, "%s_%s", declaration_name(referenced_declaration(scheme)),
                   declaration_name(equation));
  g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
  return emit_name_fault(context->arena, name) ? "scheme" : name;
}

typedef struct {
  const char *path, *text;
} product_t;
typedef LIST(product_t) products_t;

/* No file appears until all are whole. */
static bool write_files(context_t *context, const char *folder, products_t products) {
  enum { FOLDER_MODE = 0777 };
  if (g_mkdir_with_parents(folder, FOLDER_MODE) != 0)
    return !fail(context, EXIT_BAD_INPUT, "cannot make the folder '%s': %s", folder,
                 g_strerror(errno));
  pending_file_t *files = ARENA_NEW(context->arena, pending_file_t, products.count);
  bool written = true;
  for (int k = 0; k < products.count && written; k++) {
    written = file_begin(context->log, products.items[k].path, &files[k]);
    if (written) fputs(products.items[k].text, files[k].stream);
    written = written && file_close(context->log, &files[k]);
  }
  for (int k = 0; k < products.count; k++) {
    written = written && file_publish(context->log, &files[k]);
    file_abandon(&files[k]);
  }
  return written;
}

static void append_for_make(GString *out, const char *path) {
  for (const char *c = path; *c; c++)
    g_string_append_printf(out, "%s%c", *c == '$' ? "$" : strchr(" \t#:", *c) ? "\\" : "", *c);
}

static const char *dependency_rule(context_t *context, products_t products) {
  GString *rule = arena_string(context->arena);
  FOR_EACH (product, products) {
    append_for_make(rule, product->path);
    g_string_append_c(rule, product + 1 < products.items + products.count ? ' ' : ':');
  }
  FOR_EACH (input, context->library->inputs.files)
    append_for_make(g_string_append_c(rule, ' '), (*input)->identity);
  return g_string_append_c(rule, '\n')->str;
}

static const char *full_path(arena_t *arena, const char *path) {
  return arena_adopt(arena, g_canonicalize_filename(path, NULL), g_free);
}

static exit_status_t deliver(context_t *context, const char *name, code_t code) {
  const char *folder = option_value(&context->options, OPTION_FOLDER),
             *depfile = option_value(&context->options, OPTION_DEPFILE);
  const char *stem = arena_printf(context->arena, "%s/%s", folder, name);
  products_t products = {0};
  if (code.c.source)
    LIST_PUSH(context->arena, products,
              (product_t){arena_printf(context->arena, "%s.c", stem), code.c.source});
  LIST_PUSH(context->arena, products,
            (product_t){arena_printf(context->arena, "%s.h", stem), code.c.header});
  if (option_value(&context->options, OPTION_FORTRAN)) {
    if (strlen(name) > LONGEST_FORTRAN_NAME)
      return fail(context, EXIT_BAD_USAGE,
                  "'%s' is too long for Fortran; give a --name of at most %d letters", name,
                  LONGEST_FORTRAN_NAME);
    LIST_PUSH(context->arena, products,
              (product_t){arena_printf(context->arena, "%s.f90", stem), code.fortran});
  }
  FOR_EACH (product, products)
    if (depfile &&
        strcmp(full_path(context->arena, depfile), full_path(context->arena, product->path)) == 0)
      return fail(context, EXIT_BAD_USAGE, "--depfile would replace '%s'; give it another name",
                  product->path);
  products_t all = products;
  if (depfile)
    LIST_PUSH(context->arena, all, (product_t){depfile, dependency_rule(context, products)});
  if (!write_files(context, folder, all)) return EXIT_BAD_INPUT;
  FOR_EACH (product, products)
    if (!option_value(&context->options, OPTION_DUMP)) puts(product->path);
  return EXIT_DONE;
}

/* A param that is fixed needs a value, from --fix itself, from --equation or from its default. */
static bool read_fixed(context_t *context, lower_request_t *request) {
  const declaration_t *equation = request->equation;
  double *given = no_params(context, equation);
  bool *fixed = ARENA_NEW(context->arena, bool, equation->parameters.count);
  FOR_EACH (setting, context->options.values[OPTION_FIX]) {
    int param = read_param(context, OPTION_FIX, equation, *setting, given);
    if (param < 0) return false;
    fixed[param] = true;
  }
  warn_of_unused_params(context->log,
                        (purpose_t){request->reference, NULL, request->scheme, given});
  request->fixed = fixed;
  request->defaults = lower_params(context->log, equation, request->reference, given);
  for (int k = 0; k < equation->parameters.count; k++)
    if (fixed[k] && !isfinite(request->defaults[k]))
      return !fail(context, EXIT_BAD_USAGE, "param '%s' has no value; write --fix %s=VALUE",
                   equation->parameters.items[k].name.text,
                   equation->parameters.items[k].name.text);
  return true;
}

static bool read_target(context_t *context, lower_request_t *request) {
  const options_t *options = &context->options;
  request->target = g_strcmp0(option_value(options, OPTION_TARGET), "device") == 0 ? TARGET_DEVICE
                    : option_value(options, OPTION_KERNEL_ONLY)                    ? TARGET_PATCH
                                                                                   : TARGET_SOLVER;
  bool *arrays = ARENA_NEW(context->arena, bool, request->equation->parameters.count);
  FOR_EACH (name, options->values[OPTION_ARRAY]) {
    int param = read_param(context, OPTION_ARRAY, request->equation, *name,
                           no_params(context, request->equation));
    if (param < 0) return false;
    arrays[param] = true;
  }
  request->features = (host_features_t){.fluxes = option_value(options, OPTION_FLUXES),
                                        .stable_step = option_value(options, OPTION_STABLE_STEP),
                                        .rhs = option_value(options, OPTION_RHS) ||
                                               option_value(options, OPTION_JACOBIAN),
                                        .jacobian = option_value(options, OPTION_JACOBIAN),
                                        .separate_stages = option_value(options, OPTION_STAGES),
                                        .arrays = arrays};
  return true;
}

static exit_status_t run(context_t *context) {
  if (!usage_is_right(context)) return EXIT_BAD_USAGE;
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  const options_t *options = &context->options;
  const char *stage = option_value(options, OPTION_DUMP),
             *folder = option_value(options, OPTION_FOLDER);
  const ast_expr_t *reference = check_argument(
      context->library, "<equation>", option_value(options, OPTION_EQUATION), KIND_EQUATION, NULL);
  const declaration_t *equation = reference ? referenced_declaration(reference) : NULL;
  const ast_expr_t *scheme = check_argument(context->library, "<scheme>",
                                            options->operands.items[0], KIND_SCHEME, equation);
  if (!scheme || !equation) return EXIT_BAD_INPUT;
  warn_of_unused_replacements(context->library);
  if (stage && !folder) warn_of_idle_options(context, stage);

  int dimensions = scheme_dimensions(scheme);
  for (int axis = dimensions; axis < AXIS_COUNT; axis++)
    if (equation->equation.along[axis][LINE_FLUX]) dimensions = axis + 1;
  if (!read_dimensions(context, &dimensions)) return EXIT_BAD_USAGE;
  warn_of_missing_axes(context->log, reference, dimensions);
  lower_request_t request = {scheme, equation, reference, dimensions,
                             .in_floats =
                                 g_strcmp0(option_value(options, OPTION_TYPE), "float") == 0};
  if (!read_fixed(context, &request) || !read_target(context, &request)) return EXIT_BAD_USAGE;
  const char *name = option_value(options, OPTION_NAME);
  if (!name) name = default_name(context, scheme, equation);
  code_t code;
  bool compiled =
      compile_code(context->log,
                   (code_request_t){request, name, option_value(options, OPTION_NO_OPENMP),
                                    option_value(options, OPTION_FORTRAN), stage},
                   &code);
  if (code.dump) fputs(code.dump, stdout);
  if (!compiled) return EXIT_BAD_INPUT;
  return folder ? deliver(context, name, code) : EXIT_DONE;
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
    .run = run,
};
