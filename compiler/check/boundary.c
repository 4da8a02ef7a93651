/* A problem's `boundary` lines in; out, a rule for each side. */
#include "compiler/check/scope.h"

#include <string.h>

const char *side_name(int axis, int side) {
  static const char *const names[AXIS_COUNT][2] = {
      {"left", "right"}, {"bottom", "top"}, {"back", "front"}};
  g_assert(axis >= 0 && axis < AXIS_COUNT && (side == 0 || side == 1));
  return names[axis][side];
}

static bool read_rule(scope_t *scope, ast_name_t word, ast_expr_t *value, span_t span,
                      boundary_clause_t *clause) {
  static const char *const words[] = {"outflow",  "periodic", "inflow", "fixed",
                                      "gradient", "wall",     NULL};
  static const courant_rule rules[] = {COURANT_OUTFLOW, COURANT_PERIODIC, COURANT_INFLOW,
                                       COURANT_FIXED,   COURANT_GRADIENT, COURANT_WALL};
  for (size_t k = 0; k < G_N_ELEMENTS(rules); k++) {
    if (strcmp(words[k], word.text) != 0) continue;
    bool takes_value =
        rules[k] != COURANT_OUTFLOW && rules[k] != COURANT_PERIODIC && rules[k] != COURANT_WALL;
    if (takes_value != (value != NULL)) {
      report_error(scope->log, span, "'%s' takes %s", word.text,
                   takes_value ? "one value" : "no value");
      report_help(scope->log, "write %s%s", word.text,
                  takes_value ? "(g), with g in x and t" : " alone");
      return false;
    }
    if (value) check_kind(scope, value, KIND_NUMBER);
    *clause = (boundary_clause_t){rules[k], value, span};
    return true;
  }
  report_unknown_word(scope, word, "a boundary rule", words);
  return false;
}

/* The rule after a side's name, which the grammar has read as a name or a call. */
static bool read_side_rule(scope_t *scope, const ast_clause_t *clause, boundary_clause_t *rule) {
  const ast_expr_t *call = clause->value,
                   *name = call && call->kind == AST_CALL ? call->base : call;
  if (name && ast_is_name(name, NULL)) {
    ast_expr_t *value = call->args.count > 1
                            ? ast_branch(scope->arena, AST_VECTOR, call->span, NULL, call->args)
                            : NULL;
    return read_rule(scope, name->name, call->args.count == 1 ? call->args.items[0] : value,
                     clause->span, rule);
  }
  report_error(scope->log, clause->span, "'%s' is followed by one rule", clause->word.text);
  report_help(scope->log, "write it like this: boundary left fixed(0), right outflow");
  return false;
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
                      : !read_rule(scope, clause->word, clause->value, clause->span, &rule))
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
