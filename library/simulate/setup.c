#include "library/simulate/setup.h"

#include "compiler/check/unused.h"
#include "compiler/support/words.h"

#include <math.h>
#include <string.h>

bool read_cells(context_t *context, option_t option, const char *text,
                ptrdiff_t cells[AXIS_COUNT]) {
  char **words = arena_adopt(context->arena, g_regex_split_simple("(?<=[0-9)])x", text, 0, 0),
                             (GDestroyNotify)g_strfreev);
  bool is_split = words && words[0] && g_strv_length(words) <= AXIS_COUNT;
  bool read = is_split || read_count(context, option, text, cells);
  for (int axis = 0; is_split && read && words[axis]; axis++)
    read = read_count(context, option, words[axis], &cells[axis]);
  if (!read && strpbrk(text, ", xX"))
    report_help(context->log, "one grid is written 100, 100x50 or 100x50x20");
  return read;
}

bool read_overrides(context_t *context, overrides_t *overrides) {
  const options_t *options = &context->options;
  const char *cells = option_value(options, OPTION_CELLS),
             *threads = option_value(options, OPTION_THREADS);
  const char *cfl = option_value(options, OPTION_CFL), *dt = option_value(options, OPTION_DT);
  const char *until = option_value(options, OPTION_UNTIL);
  ptrdiff_t most_threads = 0;
  *overrides = (overrides_t){.has_until = until != NULL};
  if (cfl && dt)
    return !fail(context, EXIT_BAD_USAGE,
                 "--cfl and --dt both set the time step; give one of them");
  bool read = (!cells || read_cells(context, OPTION_CELLS, cells, overrides->cells)) &&
              (!threads || read_count(context, OPTION_THREADS, threads, &most_threads)) &&
              (!cfl || read_positive(context, OPTION_CFL, cfl, &overrides->timing.cfl)) &&
              (!dt || read_positive(context, OPTION_DT, dt, &overrides->timing.dt)) &&
              (!until || read_number(context, OPTION_UNTIL, until, &overrides->until));
  /* Threads beyond the processors would only wait for one another. */
  context->layout_options.threads =
      (int)MIN(most_threads, MAX(2, (ptrdiff_t)g_get_num_processors()));
  if (option_value(options, OPTION_NO_TILES)) context->layout_options.tile = COURANT_MOST_CELLS;
  if (read && overrides->until < 0)
    return !fail(context, EXIT_BAD_USAGE, "--until needs a time from 0 up, not '%s'", until);
  return read;
}

static const declaration_t *only_problem(context_t *context, const module_t *file) {
  name_list_t names = {0};
  const declaration_t *problem = NULL;
  FOR_EACH (declaration, file->declarations) {
    if ((*declaration)->syntax->kind != DECL_PROBLEM) continue;
    problem = *declaration;
    LIST_PUSH(context->arena, names, declaration_name(problem));
  }
  if (names.count == 1) return problem;
  const char *path = file->source->path;
  if (names.count == 0)
    fail(context, EXIT_BAD_INPUT, "'%s' declares no problem", path);
  else
    fail(context, EXIT_BAD_INPUT, "'%s' declares %d problems: %s", path, names.count,
         join_words(context->arena, names, "and"));
  report_help(context->log, "name one, and load the file with -f: %s -f %s",
              names.count ? names.items[0] : "PROBLEM", path);
  return NULL;
}

const declaration_t *find_problem(context_t *context, const char *operand) {
  bool is_file = strpbrk(operand, "./") || (g_file_test(operand, G_FILE_TEST_IS_REGULAR) &&
                                            !library_find(context->library, NULL, DECL_PROBLEM,
                                                          (ast_name_t){.text = operand}));
  const module_t *file = is_file ? library_load(context->library, operand) : NULL;
  if (!check_user_files(context->library)) return NULL;
  return file ? only_problem(context, file) : find_named(context, DECL_PROBLEM, operand);
}

static bool read_param_value(context_t *context, option_t option, const char *name,
                             const char *text, double *value) {
  double earlier = *value;
  if (!read_number(context, option, text, value)) return false;
  if (isnan(earlier) || earlier == *value) return true;
  fail(context, EXIT_BAD_USAGE, "--%s gives '%s' two different values", option_name(option), name);
  report_help(context->log, "remove one of them");
  return false;
}

int read_param(context_t *context, option_t option, const declaration_t *equation,
               const char *setting, double *params) {
  const char *equals = setting + strcspn(setting, "=");
  const char *name = g_strstrip(arena_strndup(context->arena, setting, (size_t)(equals - setting)));
  name_list_t names = {0};
  for (int k = 0; k < equation->parameters.count; k++) {
    LIST_PUSH(context->arena, names, equation->parameters.items[k].name.text);
    if (strcmp(names.items[k], name) != 0) continue;
    if (!equation->parameters.items[k].varies)
      return !*equals || read_param_value(context, option, name, equals + 1, &params[k]) ? k : -1;
    fail(context, EXIT_BAD_USAGE, "'%s' is a field; give it %s%s(%s = ...)'", name,
         option == OPTION_SET ? "in the problem, as in 'equation " : "as in --equation '",
         declaration_name(equation), name);
    return -1;
  }
  fail(context, EXIT_BAD_USAGE, "equation '%s' has no param '%s'", declaration_name(equation),
       name);
  if (!report_nearest(context->log, name, names))
    report_help(context->log, "it has %s",
                names.count ? join_words(context->arena, names, "and") : "none");
  return -1;
}

bool read_settings(context_t *context, const declaration_t *problem, overrides_t *overrides) {
  const declaration_t *equation = referenced_declaration(problem->problem.equation);
  double *params = overrides->params = no_params(context, equation);
  FOR_EACH (setting, context->options.values[OPTION_SET]) {
    if (!strchr(*setting, '='))
      return !fail(context, EXIT_BAD_USAGE, "--set needs NAME=VALUE, not '%s'", *setting);
    if (read_param(context, OPTION_SET, equation, *setting, params) < 0) return false;
  }
  return true;
}

static const ast_expr_t *find_scheme(context_t *context, const declaration_t *problem,
                                     const char *text) {
  const declaration_t *equation = referenced_declaration(problem->problem.equation);
  if (text) return check_argument(context->library, "<scheme>", text, KIND_SCHEME, equation);
  if (problem->problem.scheme) return problem->problem.scheme;
  report_error(context->log, problem->syntax->name.span, "problem '%s' has no scheme",
               declaration_name(problem));
  report_help(context->log, "add a line 'scheme NAME', or give -s SCHEME");
  return NULL;
}

bool choose_schemes(context_t *context, const declaration_t *problem, name_list_t texts,
                    const ast_expr_t **schemes) {
  overrides_t settings;
  if (!read_settings(context, problem, &settings)) return false;
  for (int k = 0; k < texts.count; k++) {
    schemes[k] = find_scheme(context, problem, texts.items[k]);
    if (!schemes[k]) return false;
    warn_of_unused_params(
        context->log, (purpose_t){problem->problem.equation, problem, schemes[k], settings.params});
  }
  warn_of_unused_replacements(context->library);
  return true;
}

const ast_expr_t *choose_scheme(context_t *context, const declaration_t *problem,
                                const char *text) {
  const ast_expr_t *scheme = NULL;
  return choose_schemes(context, problem, (name_list_t){&text, 1}, &scheme) ? scheme : NULL;
}
