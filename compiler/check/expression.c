/* An expression in; out, its type: number or condition, and where it lives if it is a whole
 * field. */
#include "compiler/check/scope.h"

#include "compiler/support/exact.h"
#include "compiler/support/limits.h"

type_t join_centrings(scope_t *scope, type_t so_far, type_t next, span_t next_span) {
  if (so_far.kind == KIND_BAD || next.kind == KIND_BAD) return BAD_TYPE;
  if (next.centring == CENTRING_NONE) return so_far;
  if (so_far.centring == CENTRING_NONE || so_far.centring == next.centring)
    return (type_t){so_far.kind, next.centring};
  report_error(scope->log, next_span, "this lives on %s, but is combined with a field on %s",
               centring_phrase(next.centring), centring_phrase(so_far.centring));
  report_help(scope->log, "give both an index, to say which cell goes with which face");
  return BAD_TYPE;
}

static type_t check_operation(scope_t *scope, ast_expr_t *expr) {
  ast_expr_t **operands = expr->args.items;
  op_binding_t binding = op_info[expr->op].binding;
  bool logical = binding == BINDS_AND || binding == BINDS_OR || binding == BINDS_NOT;
  type_t type = {op_has(expr->op, OP_TRUTH) ? KIND_CONDITION : KIND_NUMBER, CENTRING_NONE};
  if (expr->op == OP_SELECT) {
    type_t condition = check_kind(scope, operands[0], KIND_CONDITION);
    type = check_value(scope, operands[1]);
    type =
        join_centrings(scope, type, check_kind(scope, operands[2], type.kind), operands[2]->span);
    return join_centrings(scope, type, condition, operands[0]->span);
  }
  FOR_EACH (operand, expr->args) {
    type_t found = check_kind(scope, *operand, logical ? KIND_CONDITION : KIND_NUMBER);
    type = join_centrings(scope, type, found, (*operand)->span);
  }
  return type;
}

static type_t check_number_literal(scope_t *scope, const ast_expr_t *expr) {
  if (exact_parse(exact_create(scope->arena), expr->name.text))
    return (type_t){KIND_NUMBER, CENTRING_NONE};
  report_error(scope->log, expr->span, "this number is too large or has too many digits");
  report_help(scope->log, "the largest is about 1.8e308");
  return BAD_TYPE;
}

static type_t check_name(scope_t *scope, ast_expr_t *expr) {
  type_t type = resolve_value(scope, expr);
  if (expr->primes == 0 || type.kind == KIND_BAD) return type;
  if (expr->meaning->tag == MEANS_PARAM &&
      scope->equation->parameters.items[expr->meaning->slot].varies && expr->primes <= LIMIT_PRIMES)
    return type;
  report_error(scope->log, expr->span, "only a function takes a prime");
  report_help(scope->log, "write a difference of neighbours, or flux'(v)");
  return BAD_TYPE;
}

static type_t check_vector(scope_t *scope, ast_expr_t *vector) {
  type_t type = {KIND_NUMBER, CENTRING_NONE};
  if (vector->args.count > LIMIT_PARTS) {
    report_error(scope->log, vector->span, "a vector has at most %d parts", LIMIT_PARTS);
    return BAD_TYPE;
  }
  FOR_EACH (part, vector->args)
    type = join_centrings(scope, type, check_kind(scope, *part, KIND_NUMBER), (*part)->span);
  return type;
}

/* Whether there is such a member depends on the equation. */
static type_t check_member(scope_t *scope, ast_expr_t *member) {
  if (scope->owner) scope->owner->reads_members = true;
  return check_kind(scope, member->base, KIND_NUMBER);
}

static type_t check_any(scope_t *scope, ast_expr_t *expr) {
  switch (expr->kind) {
  case AST_NUMBER: return check_number_literal(scope, expr);
  case AST_NAME: return check_name(scope, expr);
  case AST_CALL: return check_call(scope, expr);
  case AST_INDEX: return check_index(scope, expr);
  case AST_VECTOR: return check_vector(scope, expr);
  case AST_MEMBER: return check_member(scope, expr);
  case AST_OPERATION: return check_operation(scope, expr);
  case AST_STRING:
    report_error(scope->log, expr->span, "this is a string, but a number is needed here");
    report_help(scope->log, "a file's values are table(\"FILE\")");
    return BAD_TYPE;
  default: report_error(scope->log, expr->span, "a single value is needed here"); return BAD_TYPE;
  }
}

type_t check_value(scope_t *scope, ast_expr_t *expr) {
  type_t type = check_any(scope, expr);
  if (!scope->indexed || type.centring == CENTRING_NONE) return type;
  const char *text = span_text(scope->arena, expr->span);
  report_error(scope->log, expr->span, "'%s' is a whole field, and this statement runs over i",
               text);
  if (expr->kind == AST_INDEX)
    report_help(scope->log, "give the cell too, as in u[n, i]");
  else
    report_help(scope->log, "give it an index: %s[%s]", text, centring_index(scope, type.centring));
  return BAD_TYPE;
}

type_t check_field(scope_t *scope, ast_expr_t *expr) {
  bool indexed = scope->indexed;
  scope->indexed = false;
  type_t type = check_value(scope, expr);
  scope->indexed = indexed;
  return type;
}

type_t check_kind(scope_t *scope, ast_expr_t *expr, kind_t kind) {
  if (kind > KIND_CONDITION) return check_reference(scope, expr, kind);
  type_t type = check_value(scope, expr);
  if (type.kind == kind || type.kind == KIND_BAD || kind == KIND_BAD) return type;
  report_error(scope->log, expr->span, "this is %s, but %s is needed here", kind_phrase(type.kind),
               kind_phrase(kind));
  report_help(scope->log, kind == KIND_NUMBER ? "write (if condition then 1 else 0)"
                                              : "compare it with something, as in a > 0");
  return BAD_TYPE;
}

void check_single_number(scope_t *scope, ast_expr_t *expr, const char *what) {
  bool indexed = scope->indexed;
  scope->indexed = false;
  if (check_kind(scope, expr, KIND_NUMBER).centring != CENTRING_NONE)
    report_error(scope->log, expr->span, "%s is one number for the whole grid, not a field", what);
  scope->indexed = indexed;
}
