#include "compiler/check/unused.h"

#include "compiler/check/scope.h"

#include <math.h>

static bool is_in_user_file(const declaration_t *declaration) {
  return !declaration->module->in_catalogue && !declaration->module->is_private;
}

/* The command line has no owner. */
static bool is_user_text(const scope_t *scope) {
  return !scope->owner || is_in_user_file(scope->owner);
}

static bool is_meant_to_be_unused(const char *name) { return name[0] == '_'; }

static bool is_unread(const scope_t *scope, const char *name) {
  const local_t *local = scope_local(scope, name);
  return local && !local->is_read && !is_meant_to_be_unused(name);
}

static void warn_of_unread_action(scope_t *scope, const action_t *action) {
  if (action->kind == ACTION_UPDATE) return;
  FOR_EACH (unknown, action->unknowns)
    if (unknown->old_slot >= 0 || !is_unread(scope, unknown->name)) return;
  const char *name = action->kind == ACTION_SOLVE ? action->unknowns.items[0].name : action->name;
  if (!is_unread(scope, name)) return;
  report_warning(scope->log, scope_local(scope, name)->name.span,
                 "nothing reads '%s', so this line has no effect", name);
  report_help(scope->log, "use it or remove it; to keep it as it is, name it _%s", name);
}

static void warn_of_line(scope_t *scope, const ast_expr_t *line, const char *word,
                         const char *cause) {
  if (!line) return;
  report_warning(scope->log, line->span, "'%s' has no effect, since %s", word, cause);
  report_help(scope->log, "remove this line, or add the one that it goes with");
}

static void warn_of_unread_lines(scope_t *scope, const equation_t *equation) {
  static const line_t wave_lines[] = {LINE_SONIC, LINE_SPEEDS, LINE_EIGENVECTORS};
  bool is_system = equation->unknown_count > 1;
  const char *of_one_unknown = "the wave of one unknown follows from its flux";
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    for (size_t k = 0; k < G_N_ELEMENTS(wave_lines); k++) {
      line_t line = wave_lines[k];
      const char *cause = NULL;
      if (line == LINE_SONIC && is_system) cause = "only a flux of one unknown has sonic points";
      if (line == LINE_EIGENVECTORS && !is_system) cause = of_one_unknown;
      if (!equation->along[axis][LINE_FLUX])
        cause = arena_printf(scope->arena, "there is no flux along %s", axis_name(axis));
      if (cause)
        warn_of_line(scope, equation->along[axis][line], line_word(scope->arena, line, axis),
                     cause);
    }
  }
  if (!equation->terms[TERM_FLUX])
    warn_of_line(scope, equation->average, "average", "there is no flux");
  else if (!is_system)
    warn_of_line(scope, equation->average, "average", of_one_unknown);
}

void review_declaration(scope_t *scope) {
  declaration_t *owner = scope->owner;
  decl_kind_t kind = owner->syntax->kind;
  if (kind != DECL_EQUATION)
    FOR_EACH (parameter, owner->parameters)
      parameter->is_unread = !scope_local(scope, parameter->name.text)->is_read;
  if (!is_in_user_file(owner)) return;
  FOR_EACH (action, owner->scheme.actions) warn_of_unread_action(scope, action);
  FOR_EACH (action, owner->function.lets) warn_of_unread_action(scope, action);
  if (kind == DECL_SCHEME) warn_of_unjudged_ranges(scope);
  if (kind == DECL_EQUATION) warn_of_unread_lines(scope, &owner->equation);
  if (kind == DECL_PROBLEM)
    warn_of_missing_axes(scope->log, owner->problem.equation, owner->problem.dimensions);
}

/* A function may have to take what it does not need, as an upwind flux takes both states. */
void warn_if_unread(scope_t *scope, const declaration_t *callee, const parameter_t *parameter,
                    const ast_expr_t *argument) {
  bool is_option = parameter->default_value || callee->syntax->kind == DECL_SCHEME;
  if (!parameter->is_unread || !is_option || !is_user_text(scope) ||
      is_meant_to_be_unused(parameter->name.text))
    return;
  report_warning(scope->log, argument->span, "this has no effect, since '%s' never reads '%s'",
                 declaration_name(callee), parameter->name.text);
  report_note(scope->log, parameter->name.span, "it is declared here");
  report_help(scope->log, "use it there, or remove it");
}

static bool reads_param(const ast_expr_t *expr, int param) {
  if (!expr) return false;
  if (expr->kind == AST_NAME)
    return expr->meaning && expr->meaning->tag == MEANS_PARAM && expr->meaning->slot == param;
  FOR_EACH (argument, expr->args)
    if (reads_param(*argument, param)) return true;
  return reads_param(expr->base, param);
}

/* Defaults and a problem's scheme can be replaced, so they are looked at apart. */
static bool lines_read_param(const declaration_t *declaration, int param) {
  static const char *const replaceable[] = {"param", "field", "scheme", NULL};
  FOR_EACH (item, declaration->syntax->statements) {
    const ast_statement_t *statement = *item;
    if (g_strv_contains(replaceable, statement->word.text)) continue;
    if (reads_param(statement->value, param)) return true;
    FOR_EACH (expr, statement->items)
      if (reads_param(*expr, param)) return true;
    FOR_EACH (clause, statement->clauses)
      if (reads_param(clause->value, param)) return true;
  }
  return false;
}

static bool is_given(purpose_t purpose, int param) {
  return !isnan(purpose.given[param]) || referenced_argument(purpose.equation, param);
}

/* A default sees only the params before it, so they are settled from the last. A scheme can read
 * any field, as x[i].bed. */
static const bool *find_used_params(arena_t *arena, purpose_t purpose) {
  const declaration_t *equation = referenced_declaration(purpose.equation);
  const parameter_t *params = equation->parameters.items;
  int count = equation->parameters.count;
  bool *used = ARENA_NEW(arena, bool, count);
  for (int k = count - 1; k >= 0; k--) {
    used[k] = params[k].varies || lines_read_param(equation, k) || reads_param(purpose.scheme, k) ||
              (purpose.problem && lines_read_param(purpose.problem, k));
    for (int later = k + 1; later < count; later++)
      used[k] |=
          used[later] && !is_given(purpose, later) && reads_param(params[later].default_value, k);
  }
  return used;
}

void warn_of_unused_params(diagnostics_t *log, purpose_t purpose) {
  const declaration_t *equation = referenced_declaration(purpose.equation);
  const bool *used = find_used_params(log->arena, purpose);
  for (int k = 0; k < equation->parameters.count; k++) {
    const ast_expr_t *argument = referenced_argument(purpose.equation, k);
    bool on_command_line = !isnan(purpose.given[k]);
    if (used[k] || !is_given(purpose, k) ||
        (!on_command_line && purpose.problem && !is_in_user_file(purpose.problem)))
      continue;
    ast_name_t name = equation->parameters.items[k].name;
    report_warning(log, on_command_line ? (span_t){0} : argument->span,
                   "the value of '%s' has no effect with the scheme %s", name.text,
                   span_text(log->arena, purpose.scheme->span));
    report_note(log, name.span, "nothing that is in use reads this param");
    report_help(log, "use it in the equation, or leave the value out");
  }
}

void warn_of_missing_axes(diagnostics_t *log, const ast_expr_t *equation, int dimensions) {
  const declaration_t *declaration = referenced_declaration(equation);
  for (int axis = dimensions; axis < AXIS_COUNT; axis++) {
    if (!declaration->equation.along[axis][LINE_FLUX]) continue;
    report_warning(
        log, equation->span, "the %s of equation '%s' has no effect, since the grid has no %s axis",
        line_word(log->arena, LINE_FLUX, axis), declaration_name(declaration), axis_name(axis));
    report_help(log, "give the grid that axis, unless nothing is meant to vary along it");
  }
}

void warn_of_unused_replacements(library_t *library) {
  if (library->catalogue.count == 0) return;
  FOR_EACH (module, library->user_files) {
    FOR_EACH (item, (*module)->declarations) {
      const ast_decl_t *syntax = (*item)->syntax;
      const declaration_t *original =
          library_find(library, library->catalogue.items[0], syntax->kind, syntax->name);
      if ((*item)->is_named || !original || !original->is_named) continue;
      report_warning(library->log, syntax->name.span,
                     "this %s is not used: the catalogue keeps to its own '%s'",
                     decl_kind_word(syntax->kind), syntax->name.text);
      report_help(library->log, "give yours as an argument, or copy what uses it into your file "
                                "with 'courant show NAME'");
    }
  }
}
