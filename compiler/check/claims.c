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

typedef enum { TAKES_NOTHING, TAKES_ORDER, TAKES_RANGE } claim_form_t;

static const struct {
  const char *word;
  claim_form_t form;
  const char *example;
} claim_syntax[CLAIM_KIND_COUNT] = {
    [CLAIM_CONSERVATIVE] = {"conservative", TAKES_NOTHING, "conservative"},
    [CLAIM_ORDER] = {"order", TAKES_ORDER, "order 2"},
    [CLAIM_STABLE] = {"stable", TAKES_RANGE, "stable -1 <= nu <= 1"},
    [CLAIM_TVD] = {"tvd", TAKES_RANGE, "tvd, or tvd 0 <= nu <= 1/2"},
    [CLAIM_SYMMETRIC] = {"symmetric", TAKES_NOTHING, "symmetric"},
    [CLAIM_BOUNDED] = {"bounded", TAKES_RANGE, "bounded, or bounded 0 <= nu <= 1/2"},
    [CLAIM_POSITIVE] = {"positive", TAKES_RANGE, "positive -1/2 <= nu <= 1/2 for euler"},
    [CLAIM_ENTROPY] = {"entropy", TAKES_NOTHING, "entropy for burgers"},
    [CLAIM_WELL_BALANCED] = {"well_balanced", TAKES_NOTHING, "well_balanced for shallow_water"},
    [CLAIM_TIME_ORDER] = {"time_order", TAKES_ORDER, "time_order 3"},
    [CLAIM_L_STABLE] = {"l_stable", TAKES_NOTHING, "l_stable"},
};

bool claims_share_equation(const claim_t *a, const claim_t *b) {
  if (!a->equation || !b->equation) return a->equation == b->equation;
  span_t first = a->equation->span, second = b->equation->span;
  return first.end - first.begin == second.end - second.begin &&
         memcmp(first.source->text + first.begin, second.source->text + second.begin,
                (size_t)(first.end - first.begin)) == 0;
}

/* Some claims mean nothing for some equations. False after an error. */
static bool suits_equation(scope_t *scope, const claim_t *claim) {
  const declaration_t *equation = claim->equation ? referenced_declaration(claim->equation) : NULL;
  const char *word = claim_syntax[claim->kind].word;
  if (!equation && (claim->kind == CLAIM_ENTROPY || claim->kind == CLAIM_WELL_BALANCED)) {
    report_error(scope->log, claim->span,
                 "the claim '%s' needs an equation, since the linear one has no %s", word,
                 claim->kind == CLAIM_ENTROPY ? "sonic point" : "source to balance");
    report_help(scope->log, "name one at the end of the line: claims %s",
                claim_syntax[claim->kind].example);
    return false;
  }
  if (equation && claim->kind == CLAIM_WELL_BALANCED && equation->equation.steady.count == 0) {
    report_error(scope->log, claim->span,
                 "the claim '%s' is about the steady states of equation '%s', which declares none",
                 word, declaration_name(equation));
    report_note(scope->log, equation->syntax->name.span, "it is declared here");
    report_help(scope->log, "give it a line that says what is constant in them, as "
                            "'steady surface, q = 0' does for a lake at rest");
    return false;
  }
  if (equation && claim->kind == CLAIM_POSITIVE && equation->equation.admissible.count == 0) {
    report_error(scope->log, claim->span,
                 "the claim '%s' is about the admissible states of equation '%s', which admits all",
                 word, declaration_name(equation));
    report_note(scope->log, equation->syntax->name.span, "it is declared here");
    report_help(scope->log, "give it a line such as 'admissible %s >= 0'",
                equation->equation.members.items[0].name.text);
    return false;
  }
  if (equation && equation->equation.unknown_count > 1 &&
      (claim->kind == CLAIM_TVD || claim->kind == CLAIM_BOUNDED)) {
    report_error(scope->log, claim->span,
                 "the claim '%s' is about one unknown, and equation '%s' is a system", word,
                 declaration_name(equation));
    report_help(scope->log, "the true solution of a system may gain variation and new extremes; "
                            "claim 'stable' or 'positive' for it");
    return false;
  }
  return true;
}

static void check_claim(scope_t *scope, const ast_clause_t *clause, const ast_expr_t *equation) {
  const char *words[CLAIM_KIND_COUNT + 1] = {0};
  for (int kind = 0; kind < CLAIM_KIND_COUNT; kind++) words[kind] = claim_syntax[kind].word;
  int kind = 0;
  while (words[kind] && strcmp(words[kind], clause->word.text) != 0) kind++;
  if (!words[kind]) {
    report_unknown_word(scope, clause->word, "a claim", words);
    return;
  }
  claim_t claim = {.kind = kind, .equation = equation, .span = clause->span};
  claim_form_t form = claim_syntax[kind].form;
  bool understood =
      form == TAKES_ORDER
          ? read_order(scope, clause->value, &claim)
          : !clause->value || (form == TAKES_RANGE && read_range(scope, clause->value, &claim));
  if (!understood) {
    report_error(scope->log, clause->span, "this is not how the claim '%s' is written",
                 words[kind]);
    report_help(scope->log, "write it like this: %s", claim_syntax[kind].example);
  } else if (suits_equation(scope, &claim)) {
    LIST_PUSH(scope->arena, scope->owner->scheme.claims, claim);
  }
}

/* A claim that leaves out its range is judged on the first stable range of each number. */
static void warn_if_range_is_unjudged(scope_t *scope, const claim_t *bare) {
  int ranges[2] = {0};
  FOR_EACH (claim, scope->owner->scheme.claims) {
    if (claim->kind != CLAIM_STABLE || !claim->has_range || !claims_share_equation(claim, bare) ||
        ranges[claim->diffusive]++ == 0)
      continue;
    report_warning(scope->log, bare->span, "this claim covers only the first stable range");
    report_note(scope->log, claim->span, "it leaves out this one");
    report_help(scope->log, "claim each range, as in %s 0 <= nu <= 1",
                claim_syntax[bare->kind].word);
  }
}

void warn_of_unjudged_ranges(scope_t *scope) {
  FOR_EACH (claim, scope->owner->scheme.claims)
    if (claim_syntax[claim->kind].form == TAKES_RANGE && claim->kind != CLAIM_STABLE &&
        !claim->has_range)
      warn_if_range_is_unjudged(scope, claim);
}

/* The scheme does not use the equation, so they share no names and no needs. False after an error.
 */
static bool check_claimed_equation(scope_t *scope, ast_expr_t *reference) {
  declaration_t outsider = {.syntax = scope->owner->syntax, .module = scope->owner->module};
  scope_t apart = scope_create(scope->library, &outsider);
  scope_enter(&apart, IN_CONSTANT, "a param's value");
  bool sound = check_kind(&apart, reference, KIND_EQUATION).kind != KIND_BAD;
  scope->met_fault |= apart.met_fault;
  return sound;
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
  if (statement->equation && !check_claimed_equation(scope, statement->equation)) return;
  scope_enter(scope, IN_CONSTANT, "a claim's bound");
  FOR_EACH (clause, statement->clauses) check_claim(scope, clause, statement->equation);
}
