#include "library/simulate/setup.h"

#include "compiler/check/unused.h"
#include "compiler/support/words.h"
#include "runtime/grid/grid.h"

#include <math.h>
#include <string.h>

bool check_cells(context_t *context, const ptrdiff_t cells[AXIS_COUNT]) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (!check_count(context, "cells", cells[axis])) return false;
    if (axis > 0 && cells[axis] > 0 && cells[axis - 1] == 0)
      return !fail(context, COURANT_BAD_USAGE, "--cells has a number for %s, but none for %s",
                   axis_name(axis), axis_name(axis - 1));
  }
  return true;
}

static const char *const *copy_list(context_t *context, const char *const *texts) {
  name_list_t copies = copy_texts(context, texts);
  LIST_PUSH(context->arena, copies, NULL);
  return copies.items;
}

static const courant_setting *copy_settings(context_t *context, const courant_setting *settings) {
  LIST(courant_setting) copies = {0};
  for (; settings && settings->name; settings++)
    LIST_PUSH(context->arena, copies,
              (courant_setting){copy_text(context, settings->name), settings->value});
  LIST_PUSH(context->arena, copies, (courant_setting){0});
  return copies.items;
}

/* No list is NULL in the copy. */
static void keep_options(context_t *context, const courant_run_options *options) {
  courant_run_options *given = &context->given;
  *given = *options;
  given->has_until |= options->until != 0;
  given->problem = copy_text(context, options->problem);
  given->scheme = copy_text(context, options->scheme);
  given->initial = copy_text(context, options->initial);
  given->restart = copy_text(context, options->restart);
  given->set = copy_settings(context, options->set);
  given->output = copy_list(context, options->output);
  given->quantity = copy_list(context, options->quantity);
  given->plot = copy_list(context, options->plot);
  if (options->plot) context->plots = copy_texts(context, options->plot);
}

bool apply_options(context_t *context, const courant_run_options *options, overrides_t *overrides) {
  keep_options(context, options);
  *overrides = (overrides_t){.timing = {options->cfl, options->dt},
                             .has_until = context->given.has_until,
                             .until = options->until};
  memcpy(overrides->cells, options->cells, sizeof overrides->cells);
  if (!check_cells(context, options->cells) || !check_count(context, "threads", options->threads) ||
      !check_positive(context, "cfl", options->cfl) ||
      !check_positive(context, "dt", options->dt) ||
      !check_positive(context, "every", options->every))
    return false;
  if (options->cfl > 0 && options->dt > 0)
    return !fail(context, COURANT_BAD_USAGE,
                 "--cfl and --dt both set the time step; give one of them");
  if (!isfinite(options->until) || options->until < 0)
    return !fail(context, COURANT_BAD_USAGE, "--until needs a time from 0 up, not '%g'",
                 options->until);
  /* Threads beyond the processors would only wait for one another. */
  context->layout_options.threads = MIN(options->threads, MAX(2, (int)g_get_num_processors()));
  if (options->no_tiles) context->layout_options.tile = COURANT_MOST_CELLS;
  return true;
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
    fail(context, COURANT_BAD_INPUT, "'%s' declares no problem", path);
  else
    fail(context, COURANT_BAD_INPUT, "'%s' declares %d problems: %s", path, names.count,
         join_words(context->arena, names, "and"));
  report_help(context->log, "name one, and load the file with -f: %s -f %s",
              names.count ? names.items[0] : "PROBLEM", path);
  return NULL;
}

static bool names_a_file(context_t *context, const char *operand) {
  bool exists = g_file_test(operand, G_FILE_TEST_IS_REGULAR);
  FOR_EACH (module, context->library->user_files)
    exists |= strcmp((*module)->source->path, operand) == 0;
  return strpbrk(operand, "./") || (exists && !library_find(context->library, NULL, DECL_PROBLEM,
                                                            (ast_name_t){.text = operand}));
}

const declaration_t *find_problem(context_t *context, const char *operand) {
  bool is_file = names_a_file(context, operand);
  const module_t *file = is_file ? library_load(context->library, operand) : NULL;
  if (!check_user_files(context->library)) return NULL;
  return file ? only_problem(context, file) : find_named(context, DECL_PROBLEM, operand);
}

bool apply_settings(context_t *context, const declaration_t *problem, overrides_t *overrides) {
  const declaration_t *equation = referenced_declaration(problem->problem.equation);
  double *params = overrides->params = no_params(context, equation);
  for (const courant_setting *setting = context->given.set; setting && setting->name; setting++) {
    if (isnan(setting->value))
      return !fail(context, COURANT_BAD_USAGE, "--set needs a finite number for '%s', not NaN",
                   setting->name);
    if (set_param(context, "set", equation, *setting, params) < 0) return false;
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
  if (!apply_settings(context, problem, &settings)) return false;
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
