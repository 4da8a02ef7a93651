/* A `claims` line in, claim_t values out. This checks their form, not their truth. */
#include "compiler/check/scope.h"

#include "compiler/support/exact.h"

#include <string.h>

static bool is_mesh_number(const ast_expr_t *expr) {
  return ast_is_name(expr, "nu") || ast_is_name(expr, "r");
}

static bool is_magnitude(const ast_expr_t *expr) {
  return expr->kind == AST_CALL && ast_is_name(expr->base, "abs") && expr->args.count == 1 &&
         is_mesh_number(expr->args.items[0]);
}

static void warn_of_label(scope_t *scope, const ast_expr_t *number) {
  if (!number->label.text) return;
  report_warning(scope->log, number->label.span, "'abs' takes its argument by position");
  report_help(scope->log, "leave out '%s ='", number->label.text);
}

static bool set_bound(scope_t *scope, claim_bound_t *bound, ast_expr_t *value, bool strict) {
  if (bound->value) return false;
  check_single_number(scope, value, "a bound");
  *bound = (claim_bound_t){value, strict};
  return true;
}

static bool read_range(scope_t *scope, ast_expr_t *range, claim_t *claim) {
  if (range->kind != AST_OPERATION) return false;
  ast_expr_t **sides = range->args.items;
  if (range->op == OP_AND)
    return read_range(scope, sides[0], claim) && read_range(scope, sides[1], claim);
  if (!op_compares(range->op) || range->op == OP_EQ || range->op == OP_NE) return false;

  bool rising = range->op == OP_LT || range->op == OP_LE;
  bool strict = range->op == OP_LT || range->op == OP_GT;
  ast_expr_t *small = sides[rising ? 0 : 1], *large = sides[rising ? 1 : 0];
  const ast_expr_t *number = is_magnitude(small)     ? small->args.items[0]
                             : is_mesh_number(small) ? small
                                                     : large;
  bool diffusive = ast_is_name(number, "r");
  if (!is_mesh_number(number) || (claim->has_range && claim->diffusive != diffusive)) return false;
  warn_of_label(scope, number);
  claim->has_range = true;
  claim->diffusive = diffusive;
  if (number == large) return set_bound(scope, &claim->lower, small, strict);
  if (!set_bound(scope, &claim->upper, large, strict)) return false;
  if (number == small) return true;
  ast_expr_t *mirrored = ast_operation(scope->arena, OP_NEG, large->span, large, NULL, NULL);
  return set_bound(scope, &claim->lower, mirrored, strict);
}

static bool read_order(scope_t *scope, const ast_expr_t *value, claim_t *claim) {
  fmpq *order = exact_create(scope->arena);
  return value && value->kind == AST_NUMBER && exact_parse(order, value->name.text) &&
         exact_to_int(order, &claim->order) && claim->order > 0;
}

static void check_claim(scope_t *scope, const ast_clause_t *clause) {
  static const char *const words[] = {"conservative", "order", "stable", "tvd", NULL};
  static const char *const examples[] = {"conservative", "order 2", "stable -1 <= nu <= 1",
                                         "tvd, or tvd 0 <= nu <= 1/2"};
  int kind = 0;
  while (words[kind] && strcmp(words[kind], clause->word.text) != 0) kind++;
  if (!words[kind]) {
    report_unknown_word(scope, clause->word, "a claim", words);
    return;
  }
  claim_t claim = {.kind = kind, .span = clause->span};
  bool understood = kind == CLAIM_ORDER ? read_order(scope, clause->value, &claim)
                    : !clause->value
                        ? true
                        : kind != CLAIM_CONSERVATIVE && read_range(scope, clause->value, &claim);
  if (understood) {
    LIST_PUSH(scope->arena, scope->owner->scheme.claims, claim);
    return;
  }
  report_error(scope->log, clause->span, "this is not how the claim '%s' is written", words[kind]);
  report_help(scope->log, "write it like this: %s", examples[kind]);
}

/* A bare `tvd` is judged on the first stable range of each number. */
void warn_of_unjudged_ranges(scope_t *scope) {
  const claim_t *bare = NULL;
  int ranges[2] = {0};
  FOR_EACH (claim, scope->owner->scheme.claims)
    if (claim->kind == CLAIM_TVD && !claim->has_range) bare = claim;
  FOR_EACH (claim, scope->owner->scheme.claims) {
    if (!bare || claim->kind != CLAIM_STABLE || !claim->has_range ||
        ranges[claim->diffusive]++ == 0)
      continue;
    report_warning(scope->log, bare->span, "this claim covers only the first stable range");
    report_note(scope->log, claim->span, "it leaves out this one");
    report_help(scope->log, "claim each range, as in tvd 0 <= nu <= 1");
  }
}

void check_claims(scope_t *scope, const ast_statement_t *statement) {
  FOR_EACH (parameter, scope->owner->parameters) {
    if (parameter->default_value) continue;
    report_error(scope->log, statement->word.span,
                 "claims are about the default arguments, and '%s' has no default",
                 parameter->name.text);
    report_help(scope->log, "give it one, or make the claims in a scheme that fixes it");
    return;
  }
  scope_enter(scope, IN_CONSTANT, "a claim's bound");
  FOR_EACH (clause, statement->clauses) check_claim(scope, clause);
}
