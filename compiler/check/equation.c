/* An equation's statements in, an equation_t out. Its lines may come in any order. */
#include "compiler/check/scope.h"

#include <string.h>

const char *term_word(term_t term) {
  static const char *const words[] = {"flux", "source", "diffusivity"};
  return words[term];
}

static bool is(const ast_statement_t *statement, ast_statement_kind_t kind, const char *word) {
  return statement->kind == kind && strcmp(statement->word.text, word) == 0;
}

static bool name_is_free(scope_t *scope, ast_name_t name) {
  const declaration_t *owner = scope->owner;
  const ast_name_t *earlier = NULL;
  if (g_strcmp0(owner->equation.unknown.text, name.text) == 0) earlier = &owner->equation.unknown;
  FOR_EACH (param, owner->parameters)
    if (strcmp(param->name.text, name.text) == 0) earlier = &param->name;
  if (earlier) {
    report_repeated(scope, name.span, earlier->span, arena_printf(scope->arena, "'%s'", name.text));
    return false;
  }
  if (strcmp(name.text, "x") != 0 && strcmp(name.text, "t") != 0) return true;
  report_error(scope->log, name.span, "'%s' is already %s", name.text,
               name.text[0] == 'x' ? "the position" : "the time");
  report_help(scope->log, "choose another name");
  return false;
}

static void declare_unknowns(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  FOR_EACH (item, statement->items) {
    if (!ast_is_name(*item, NULL)) {
      report_error(scope->log, (*item)->span, "an unknown is a name, as in 'unknown u'");
    } else if (equation->unknown.text) {
      report_error(scope->log, (*item)->span, "an equation has one unknown");
      report_help(scope->log, "systems are not supported");
    } else if (name_is_free(scope, (*item)->name)) {
      equation->unknown = (*item)->name;
    }
  }
}

/* A default sees the params before it. */
static void declare_params(scope_t *scope, const ast_statement_t *statement) {
  scope_enter(scope, IN_CONSTANT, "a param's value");
  FOR_EACH (item, statement->items) {
    bool has_default = (*item)->kind == AST_PAIR;
    const ast_expr_t *name = has_default ? (*item)->args.items[0] : *item;
    if (!ast_is_name(name, NULL)) {
      report_error(scope->log, name->span, "a param is a name, as in 'param c = 1'");
      continue;
    }
    parameter_t param = {name->name, KIND_NUMBER, has_default ? (*item)->args.items[1] : NULL};
    if (has_default) check_kind(scope, param.default_value, KIND_NUMBER);
    if (name_is_free(scope, param.name)) LIST_PUSH(scope->arena, scope->owner->parameters, param);
    scope->visible_params = scope->owner->parameters.count;
  }
}

static void define_term(scope_t *scope, const ast_statement_t *statement, term_t term) {
  static const char *const place_names[] = {"a flux", "a source", "a diffusivity"};
  const ast_expr_t **defined = &scope->owner->equation.terms[term];
  if (*defined) report_repeated(scope, statement->span, (*defined)->span, term_word(term));
  if (statement->items.count > 1)
    report_error(scope->log, statement->items.items[1]->span,
                 "%s has one value, because the equation has one unknown", place_names[term]);
  scope_enter(scope, term == TERM_SOURCE ? IN_SOURCE : IN_CONSTANT, place_names[term]);
  check_kind(scope, statement->items.items[0], KIND_NUMBER);
  *defined = statement->items.items[0];
}

static void define_sonic(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  if (equation->sonic) report_repeated(scope, statement->span, equation->sonic->span, "sonic");
  equation->sonic = statement;
  if (statement->items.count == 1 && ast_is_name(statement->items.items[0], "none")) return;
  scope_enter(scope, IN_CONSTANT, "a sonic point");
  equation->sonic_points = statement->items;
  FOR_EACH (point, statement->items) check_kind(scope, *point, KIND_NUMBER);
}

static void define_flow(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  if (equation->flow) report_repeated(scope, statement->span, equation->flow->span, "flow");
  if (statement->items.count > 1)
    report_error(scope->log, statement->items.items[1]->span, "a flow has one value");
  scope_enter(scope, IN_FLOW, "a flow");
  check_kind(scope, statement->items.items[0], KIND_NUMBER);
  equation->flow = statement->items.items[0];
}

static void report_misplaced(scope_t *scope, const ast_statement_t *statement) {
  static const char *const words[] = {"unknown",     "param", "flux", "source",
                                      "diffusivity", "sonic", "flow", NULL};
  if (!statement->word.text) {
    report_error(scope->log, statement->span, "an update belongs in a scheme, not in an equation");
  } else if (!g_strv_contains(words, statement->word.text)) {
    report_unknown_word(scope, statement->word, "part of an equation", words);
  } else {
    report_error(scope->log, statement->span, "this is not how '%s' is written",
                 statement->word.text);
    report_help(scope->log, "lines of an equation read 'unknown u', 'param c = 1', 'flux = c * u'");
  }
}

static void check_definition(scope_t *scope, const ast_statement_t *statement) {
  if (is(statement, AST_SETTING, "unknown") || is(statement, AST_SETTING, "param")) return;
  if (is(statement, AST_DEFINITION, "sonic")) {
    define_sonic(scope, statement);
    return;
  }
  if (is(statement, AST_DEFINITION, "flow")) {
    define_flow(scope, statement);
    return;
  }
  for (int term = 0; term < TERM_COUNT; term++) {
    if (!is(statement, AST_DEFINITION, term_word((term_t)term))) continue;
    define_term(scope, statement, (term_t)term);
    return;
  }
  report_misplaced(scope, statement);
}

void check_equation(scope_t *scope) {
  const ast_decl_t *syntax = scope->owner->syntax;
  const equation_t *equation = &scope->owner->equation;
  int errors = scope->log->errors;
  scope->equation = scope->owner;
  FOR_EACH (statement, syntax->statements) {
    if (is(*statement, AST_SETTING, "unknown")) declare_unknowns(scope, *statement);
    if (is(*statement, AST_SETTING, "param")) declare_params(scope, *statement);
  }
  ast_name_t unknown = equation->unknown.text ? equation->unknown : (ast_name_t){"u", syntax->span};
  scope_define(scope, unknown, (type_t){KIND_NUMBER, HOME_NONE});
  FOR_EACH (statement, syntax->statements) check_definition(scope, *statement);

  if (scope->log->errors > errors || syntax->incomplete) return;
  if (!equation->unknown.text) {
    report_error(scope->log, syntax->name.span, "equation '%s' has no unknown", syntax->name.text);
    report_help(scope->log, "add the line 'unknown u'");
  } else if (equation->flow && !equation->terms[TERM_SOURCE]) {
    report_error(scope->log, equation->flow->span,
                 "a flow solves u' = source, but there is no source");
    report_help(scope->log, "add the line 'source = ...'");
  } else if (!equation->terms[TERM_FLUX] && !equation->terms[TERM_SOURCE] &&
             !equation->terms[TERM_DIFFUSIVITY]) {
    report_error(scope->log, syntax->name.span, "equation '%s' has no terms", syntax->name.text);
    report_help(scope->log, "give it a flux, a source or a diffusivity, as in 'flux = c * u'");
  }
}
