/* An equation's statements in, an equation_t out. Its lines may come in any order, but a quantity
 * is known only to the quantities below it. */
#include "compiler/check/scope.h"

#include "compiler/support/limits.h"
#include "compiler/support/words.h"

#include <string.h>

static const char *const line_words[LINE_COUNT] = {"flux", "sonic", "speeds", "eigenvectors",
                                                   "wall"};

const char *term_word(term_t term) {
  static const char *const words[] = {"flux", "source", "diffusivity"};
  return words[term];
}

const char *line_word(arena_t *arena, line_t line, int axis) {
  return axis == 0 ? line_words[line]
                   : arena_printf(arena, "%s_%s", line_words[line], axis_name(axis));
}

int equation_member(const equation_t *equation, const char *name) {
  FOR_EACH (member, equation->members)
    if (strcmp(member->name.text, name) == 0) return (int)(member - equation->members.items);
  return -1;
}

static bool is(const ast_statement_t *statement, ast_statement_kind_t kind, const char *word) {
  return statement->kind == kind && strcmp(statement->word.text, word) == 0;
}

static bool name_is_free(scope_t *scope, ast_name_t name) {
  const declaration_t *owner = scope->owner;
  int member = equation_member(&owner->equation, name.text);
  const ast_name_t *earlier = member < 0 ? NULL : &owner->equation.members.items[member].name;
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
    } else if (equation->unknown_count == LIMIT_UNKNOWNS) {
      report_error(scope->log, (*item)->span, "an equation has at most %d unknowns",
                   LIMIT_UNKNOWNS);
    } else if (name_is_free(scope, (*item)->name)) {
      LIST_PUSH(scope->arena, equation->members, (member_t){(*item)->name, NULL});
      equation->unknown_count++;
    }
  }
}

/* A default sees the params before it. */
static void declare_params(scope_t *scope, const ast_statement_t *statement, bool varies) {
  scope_enter(scope, varies ? IN_TERM : IN_CONSTANT,
              varies ? "a field's value" : "a param's value");
  FOR_EACH (item, statement->items) {
    bool has_default = (*item)->kind == AST_PAIR;
    const ast_expr_t *name = has_default ? (*item)->args.items[0] : *item;
    if (!ast_is_name(name, NULL) || (varies && !has_default)) {
      report_error(scope->log, name->span,
                   varies ? "a field is a name with a default, as in 'field bed = 0'"
                          : "a param is a name, as in 'param c = 1'");
      continue;
    }
    parameter_t param = {name->name, KIND_NUMBER, has_default ? (*item)->args.items[1] : NULL,
                         .varies = varies};
    if (has_default) check_kind(scope, param.default_value, KIND_NUMBER);
    if (name_is_free(scope, param.name)) LIST_PUSH(scope->arena, scope->owner->parameters, param);
    scope->visible_params = scope->owner->parameters.count;
  }
}

static void define_quantity(scope_t *scope, const ast_statement_t *statement) {
  if (!ast_is_name(statement->target, NULL)) {
    report_error(scope->log, statement->target->span, "a quantity of an equation takes no index");
    return;
  }
  ast_name_t name = statement->target->name;
  scope_enter(scope, IN_TERM, "a quantity");
  check_kind(scope, statement->value, KIND_NUMBER);
  if (!name_is_free(scope, name)) return;
  scope_define(scope, name, (type_t){KIND_NUMBER, CENTRING_NONE});
  LIST_PUSH(scope->arena, scope->owner->equation.members, (member_t){name, statement->value});
}

/* Several items are a vector, with a part for each unknown. */
static void define(scope_t *scope, const ast_statement_t *statement, const ast_expr_t **defined,
                   unsigned place) {
  const char *word = statement->word.text;
  ast_list_t items = statement->items;
  int unknowns = MAX(1, scope->owner->equation.unknown_count);
  if (*defined) report_repeated(scope, statement->span, (*defined)->span, word);
  if (items.count > 1 && items.count != unknowns)
    report_error(scope->log, items.items[MIN(unknowns, items.count - 1)]->span,
                 "this line has %d values, but the equation has %d unknown%s", items.count,
                 unknowns, plural(unknowns));
  ast_expr_t *value =
      items.count == 1
          ? items.items[0]
          : ast_branch(scope->arena, AST_VECTOR,
                       span_join(items.items[0]->span, items.items[items.count - 1]->span), NULL,
                       items);
  bool is_term = !g_str_has_suffix(word, "s") && !g_str_has_prefix(word, "a");
  scope_enter(scope, place, arena_printf(scope->arena, is_term ? "a %s" : "'%s'", word));
  check_kind(scope, value, KIND_NUMBER);
  *defined = value;
}

/* The points are the parts of a vector of any length. */
static void define_sonic(scope_t *scope, const ast_statement_t *statement,
                         const ast_expr_t **defined) {
  if (*defined) report_repeated(scope, statement->span, (*defined)->span, statement->word.text);
  ast_list_t points = statement->items;
  if (points.count == 1 && points.items[0]->kind == AST_VECTOR) points = points.items[0]->args;
  if (points.count == 1 && ast_is_name(points.items[0], "none")) points.count = 0;
  *defined = ast_branch(scope->arena, AST_VECTOR, statement->span, NULL, points);
  scope_enter(scope, IN_CONSTANT, "a sonic point");
  FOR_EACH (point, (*defined)->args) {
    check_kind(scope, *point, KIND_NUMBER);
    FOR_EACH (member, scope->owner->equation.members)
      if (ast_mentions(*point, member->name.text))
        report_error(scope->log, (*point)->span,
                     "a sonic point is a constant, so it cannot use '%s'", member->name.text);
  }
}

static bool define_along_axis(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  for (line_t line = 0; line < LINE_COUNT; line++) {
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
      const char *suffixed = arena_printf(scope->arena, "%s_%s", line_words[line], axis_name(axis));
      if (!is(statement, AST_DEFINITION, suffixed) &&
          !is(statement, AST_DEFINITION, line_word(scope->arena, line, axis)))
        continue;
      if (line == LINE_SONIC)
        define_sonic(scope, statement, &equation->along[axis][line]);
      else
        define(scope, statement, &equation->along[axis][line], IN_TERM);
      if (line == LINE_FLUX && !equation->terms[TERM_FLUX])
        equation->terms[TERM_FLUX] = equation->along[axis][line];
      return true;
    }
  }
  return false;
}

static void define_admissible(scope_t *scope, const ast_statement_t *statement) {
  scope_enter(scope, IN_TERM, "'admissible'");
  FOR_EACH (condition, statement->items) {
    check_kind(scope, *condition, KIND_CONDITION);
    LIST_PUSH(scope->arena, scope->owner->equation.admissible, *condition);
  }
}

static bool uses_member(const equation_t *equation, const ast_expr_t *expr) {
  FOR_EACH (member, equation->members)
    if (ast_mentions(expr, member->name.text)) return true;
  return false;
}

static void help_with_steady(scope_t *scope) {
  report_help(scope->log, "for each unknown, name one thing that is constant, or give its value: "
                          "'steady h + bed, q = 0'");
}

/* An item is a quantity that is constant, or a pair of two that are equal. */
static void check_steady_item(scope_t *scope, ast_expr_t *item) {
  if (item->kind == AST_RANGE || (item->kind == AST_OPERATION && op_compares(item->op))) {
    report_error(scope->log, item->span, "an item of 'steady' cannot be a %s",
                 item->kind == AST_RANGE ? "range" : "comparison");
    help_with_steady(scope);
    return;
  }
  int errors = scope->log->errors;
  ast_list_t sides = item->kind == AST_PAIR ? item->args : (ast_list_t){&item, 1};
  FOR_EACH (side, sides) check_kind(scope, *side, KIND_NUMBER);
  if (scope->log->errors > errors || uses_member(&scope->owner->equation, item)) return;
  report_error(scope->log, item->span, "this says nothing about the unknowns");
  help_with_steady(scope);
}

static void define_steady(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  int errors = scope->log->errors, count = statement->items.count;
  if (equation->unknown_count == 0) return;
  scope_enter(scope, IN_TERM, "'steady'");
  FOR_EACH (item, statement->items) check_steady_item(scope, *item);
  if (scope->log->errors == errors && count != equation->unknown_count) {
    report_error(scope->log, statement->span,
                 "this line has %d item%s, but the equation has %d unknown%s", count, plural(count),
                 equation->unknown_count, plural(equation->unknown_count));
    help_with_steady(scope);
  }
  LIST_PUSH(scope->arena, equation->steady, statement);
}

static void report_misplaced(scope_t *scope, const ast_statement_t *statement) {
  static const char *const words[] = {
      "unknown",      "param",   "field",       "let",        "flux",   "flux_y",
      "flux_z",       "source",  "diffusivity", "sonic",      "flow",   "speeds",
      "eigenvectors", "average", "wall",        "admissible", "steady", NULL};
  if (!statement->word.text) {
    report_error(scope->log, statement->span, "an update belongs in a scheme, not in an equation");
  } else if (!g_strv_contains(words, statement->word.text)) {
    report_unknown_word(scope, statement->word, "part of an equation", words);
  } else {
    report_error(scope->log, statement->span, "this is not how '%s' is written",
                 statement->word.text);
    if (strcmp(statement->word.text, "steady") == 0)
      help_with_steady(scope);
    else
      report_help(scope->log,
                  "lines of an equation read 'unknown u', 'param c = 1', 'flux = c * u'");
  }
}

static void check_definition(scope_t *scope, const ast_statement_t *statement) {
  equation_t *equation = &scope->owner->equation;
  if (is(statement, AST_SETTING, "unknown") || is(statement, AST_SETTING, "param") ||
      is(statement, AST_SETTING, "field") || is(statement, AST_LET, "let") ||
      define_along_axis(scope, statement))
    return;
  if (is(statement, AST_DEFINITION, "source"))
    define(scope, statement, &equation->terms[TERM_SOURCE], IN_SOURCE);
  else if (is(statement, AST_DEFINITION, "diffusivity"))
    define(scope, statement, &equation->terms[TERM_DIFFUSIVITY], IN_TERM);
  else if (is(statement, AST_DEFINITION, "flow"))
    define(scope, statement, &equation->flow, IN_FLOW);
  else if (is(statement, AST_DEFINITION, "average"))
    define(scope, statement, &equation->average, IN_AVERAGE);
  else if (is(statement, AST_SETTING, "admissible"))
    define_admissible(scope, statement);
  else if (is(statement, AST_SETTING, "steady"))
    define_steady(scope, statement);
  else
    report_misplaced(scope, statement);
}

static void check_completeness(scope_t *scope) {
  ast_name_t name = scope->owner->syntax->name;
  const equation_t *equation = &scope->owner->equation;
  if (equation->unknown_count == 0) {
    report_error(scope->log, name.span, "equation '%s' has no unknown", name.text);
    report_help(scope->log, "add the line 'unknown u'");
  } else if (equation->flow && !equation->terms[TERM_SOURCE]) {
    report_error(scope->log, equation->flow->span,
                 "a flow solves u' = source, but there is no source");
    report_help(scope->log, "add the line 'source = ...'");
  } else if (!equation->terms[TERM_FLUX] && !equation->terms[TERM_SOURCE] &&
             !equation->terms[TERM_DIFFUSIVITY]) {
    report_error(scope->log, name.span, "equation '%s' has no terms", name.text);
    report_help(scope->log, "give it a flux, a source or a diffusivity, as in 'flux = c * u'");
  }
}

void check_equation(scope_t *scope) {
  const ast_decl_t *syntax = scope->owner->syntax;
  const equation_t *equation = &scope->owner->equation;
  int errors = scope->log->errors;
  scope->equation = scope->owner;
  FOR_EACH (statement, syntax->statements) {
    if (is(*statement, AST_SETTING, "unknown")) declare_unknowns(scope, *statement);
    if (is(*statement, AST_SETTING, "param")) declare_params(scope, *statement, false);
    if (is(*statement, AST_SETTING, "field")) declare_params(scope, *statement, true);
  }
  FOR_EACH (unknown, equation->members)
    scope_define(scope, unknown->name, (type_t){KIND_NUMBER, CENTRING_NONE});
  if (equation->unknown_count == 0)
    scope_define(scope, (ast_name_t){"u", syntax->span}, (type_t){KIND_NUMBER, CENTRING_NONE});
  FOR_EACH (statement, syntax->statements)
    if (is(*statement, AST_LET, "let")) define_quantity(scope, *statement);
  FOR_EACH (statement, syntax->statements) check_definition(scope, *statement);
  if (scope->log->errors == errors && !syntax->incomplete) check_completeness(scope);
}
