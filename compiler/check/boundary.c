/* A problem's `boundary` lines in; out, a rule for each side. */
#include "compiler/check/scope.h"

#include "compiler/support/words.h"
#include "compiler/syntax/parse.h"

#include <string.h>

const char *side_name(int axis, int side) {
  static const char *const names[AXIS_COUNT][2] = {
      {"left", "right"}, {"bottom", "top"}, {"back", "front"}};
  g_assert(axis >= 0 && axis < AXIS_COUNT && (side == 0 || side == 1));
  return names[axis][side];
}

/* The member that an argument gives: the one that it names, or else the unknown in its position. */
static bool find_given_member(scope_t *scope, const ast_expr_t *argument, int position,
                              courant_rule rule, ast_name_t *name) {
  const equation_t *equation = &scope->equation->equation;
  *name = argument->label;
  if (!name->text && position < equation->unknown_count)
    *name = (ast_name_t){equation->members.items[position].name.text, argument->span};
  int member = name->text ? equation_member(equation, name->text) : -1;
  if (member >= 0 && (member < equation->unknown_count || rule != COURANT_GRADIENT)) return true;
  name_list_t names = {0};
  for (int k = 0; k < equation->members.count; k++)
    if (k < equation->unknown_count || rule != COURANT_GRADIENT)
      LIST_PUSH(scope->arena, names, equation->members.items[k].name.text);
  if (!name->text)
    report_error(scope->log, argument->span,
                 "this value has no name, and no unknown is left for it");
  else if (member >= 0)
    report_error(scope->log, name->span,
                 "a gradient is given for an unknown, and '%s' is a quantity", name->text);
  else
    report_error(scope->log, name->span, "equation '%s' has no unknown or quantity '%s'",
                 declaration_name(scope->equation), name->text);
  report_help(scope->log, "%s takes values for %s", scope->owner ? "this rule" : "a state",
              join_words(scope->arena, names, "or"));
  return false;
}

/* A vector of pairs, each of a member and its value. */
static ast_expr_t *values_by_name(scope_t *scope, ast_list_t arguments, courant_rule rule,
                                  span_t span) {
  ast_list_t pairs = {0};
  for (int k = 0; k < arguments.count; k++) {
    ast_expr_t *value = arguments.items[k];
    ast_name_t name;
    if (!find_given_member(scope, value, k, rule, &name)) continue;
    FOR_EACH (earlier, pairs)
      if (ast_is_name((*earlier)->args.items[0], name.text))
        report_repeated(scope, name.span, (*earlier)->args.items[0]->span, name.text);
    check_kind(scope, value, KIND_NUMBER);
    ast_list_t sides = {0};
    LIST_PUSH(scope->arena, sides, ast_leaf(scope->arena, AST_NAME, name));
    LIST_PUSH(scope->arena, sides, value);
    LIST_PUSH(scope->arena, pairs,
              ast_branch(scope->arena, AST_PAIR, span_join(name.span, value->span), NULL, sides));
  }
  return ast_branch(scope->arena, AST_VECTOR, span, NULL, pairs);
}

/* The text is read as the arguments of a call, as those of `inflow` are. */
const ast_expr_t *check_state_argument(library_t *library, const char *origin, const char *text,
                                       const declaration_t *equation) {
  int errors = library->log->errors;
  const char *whole = arena_printf(library->arena, "state(%s)", text);
  const ast_expr_t *call =
      parse_expression(library->log, source_decode(library->arena, origin, whole, strlen(whole)));
  if (!call) return NULL;
  if (call->kind != AST_CALL || !ast_is_name(call->base, NULL)) {
    report_error(library->log, call->span, "a state is a list of values, with commas between them");
    return NULL;
  }
  scope_t scope = scope_create(library, NULL);
  scope.equation = equation;
  scope.visible_params = equation->parameters.count;
  const ast_expr_t *pairs = values_by_name(&scope, call->args, COURANT_INFLOW, call->span);
  return library->log->errors == errors ? pairs : NULL;
}

static ast_expr_t *checked_value(scope_t *scope, ast_list_t arguments, courant_rule rule,
                                 span_t span) {
  if (arguments.count == 0) return NULL;
  FOR_EACH (argument, arguments)
    if ((*argument)->label.text) return values_by_name(scope, arguments, rule, span);
  ast_expr_t *value = arguments.count == 1
                          ? arguments.items[0]
                          : ast_branch(scope->arena, AST_VECTOR, span, NULL, arguments);
  check_kind(scope, value, KIND_NUMBER);
  return value;
}

static bool read_rule(scope_t *scope, ast_name_t word, ast_list_t arguments, span_t span,
                      boundary_clause_t *clause) {
  static const char *const words[] = {"outflow",  "periodic", "inflow", "fixed",
                                      "gradient", "wall",     NULL};
  static const courant_rule rules[] = {COURANT_OUTFLOW, COURANT_PERIODIC, COURANT_INFLOW,
                                       COURANT_FIXED,   COURANT_GRADIENT, COURANT_WALL};
  for (size_t k = 0; k < G_N_ELEMENTS(rules); k++) {
    if (strcmp(words[k], word.text) != 0) continue;
    bool takes_value =
        rules[k] != COURANT_OUTFLOW && rules[k] != COURANT_PERIODIC && rules[k] != COURANT_WALL;
    if (takes_value != (arguments.count > 0)) {
      report_error(scope->log, span, "'%s' takes %s", word.text,
                   takes_value ? "one value" : "no value");
      report_help(scope->log, "write %s%s", word.text,
                  takes_value ? "(g), with g in x and t" : " alone");
      return false;
    }
    span_t call = {span.source, word.span.begin, span.end};
    *clause = (boundary_clause_t){rules[k], checked_value(scope, arguments, rules[k], call), span};
    return true;
  }
  report_unknown_word(scope, word, "a boundary rule", words);
  return false;
}

/* The rule after a side's name, which the grammar has read as a name or a call. */
static bool read_side_rule(scope_t *scope, const ast_clause_t *clause, boundary_clause_t *rule) {
  const ast_expr_t *call = clause->value,
                   *name = call && call->kind == AST_CALL ? call->base : call;
  if (name && ast_is_name(name, NULL))
    return read_rule(scope, name->name, call->args, clause->span, rule);
  report_error(scope->log, clause->span, "'%s' is followed by one rule", clause->word.text);
  report_help(scope->log, "write it like this: boundary left fixed(0), right outflow");
  return false;
}

/* A rule for every side, whose arguments the grammar has read as one value. */
static bool read_common_rule(scope_t *scope, const ast_clause_t *clause, boundary_clause_t *rule) {
  ast_expr_t *value = clause->value;
  ast_list_t arguments = {&value, value != NULL};
  if (value && value->kind == AST_VECTOR) arguments = value->args;
  return read_rule(scope, clause->word, arguments, clause->span, rule);
}

static bool names_side(const char *word, int axis, int side) {
  return strcmp(word, side_name(axis, side)) == 0 || strcmp(word, axis_name(axis)) == 0;
}

static void set_side(scope_t *scope, int axis, int side, boundary_clause_t rule) {
  boundary_clause_t *place = &scope->owner->problem.sides[axis][side];
  if (place->span.source)
    report_repeated(scope, rule.span, place->span,
                    arena_printf(scope->arena, "the %s boundary", side_name(axis, side)));
  *place = rule;
  if (rule.rule != COURANT_WALL || scope->equation->equation.along[axis][LINE_WALL]) return;
  report_error(scope->log, rule.span, "equation '%s' does not say how a wall reflects it",
               declaration_name(scope->equation));
  if (scope->equation->equation.unknown_count == 1)
    report_help(scope->log, "write gradient(0) to mirror the unknown, or fixed(0) to negate it");
  else
    report_help(scope->log, "add the mirrored state to it, as in '%s = h, -q'",
                line_word(scope->arena, LINE_WALL, axis));
}

void check_boundary_clause(scope_t *scope, const ast_clause_t *clause) {
  int dimensions = scope->owner->problem.dimensions, named_axis = -1;
  for (int k = 0; k < 2 * AXIS_COUNT; k++)
    if (names_side(clause->word.text, k / 2, k % 2)) named_axis = k / 2;
  if (named_axis >= dimensions) {
    report_error(scope->log, clause->word.span, "the domain has no %s axis", axis_name(named_axis));
    report_help(scope->log, "give it a range for each axis, as in 'domain 0 .. 1, 0 .. 2'");
    return;
  }
  boundary_clause_t rule;
  scope_enter(scope, IN_BOUNDARY, "a boundary value");
  if (named_axis >= 0 ? !read_side_rule(scope, clause, &rule)
                      : !read_common_rule(scope, clause, &rule))
    return;
  for (int k = 0; k < 2 * dimensions; k++)
    if (named_axis < 0 || names_side(clause->word.text, k / 2, k % 2))
      set_side(scope, k / 2, k % 2, rule);
}

void check_all_sides(scope_t *scope, const ast_statement_t *statement) {
  const problem_t *problem = &scope->owner->problem;
  for (int axis = 0; axis < problem->dimensions; axis++) {
    const boundary_clause_t *sides = problem->sides[axis];
    if (!sides[0].span.source || !sides[1].span.source) {
      const char *side = side_name(axis, sides[0].span.source != NULL);
      report_error(scope->log, statement->span, "the %s boundary has no rule", side);
      report_help(scope->log, "add one, as in '%s outflow'", side);
    } else if ((sides[0].rule == COURANT_PERIODIC) != (sides[1].rule == COURANT_PERIODIC)) {
      report_error(scope->log, statement->span, "only one side is periodic");
      report_help(scope->log, "a ring has no ends: write 'boundary %s%speriodic'",
                  problem->dimensions > 1 ? axis_name(axis) : "",
                  problem->dimensions > 1 ? " " : "");
    }
  }
}
