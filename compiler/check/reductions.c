/* A checked call in; out, a warning if it is a `max`, `min` or `sum` that seems meant for the whole
 * grid. With one argument these join the parts of a list, which belongs to one cell. */
#include "compiler/check/scope.h"

enum { MOST_VISITS = 2000 };

/* The most that a value can hold in one cell, on any equation. */
typedef enum { ONE_NUMBER, ONE_FOR_EACH_UNKNOWN, ANY_LIST } breadth_t;

typedef struct {
  const declaration_t *owner;
  breadth_t of_parameters;
  int *visits; /* a name may be read many times, so the work needs a bound */
} reader_t;

static breadth_t breadth_of(reader_t reader, const ast_expr_t *expr);

static breadth_t widest(reader_t reader, ast_list_t exprs) {
  breadth_t most = ONE_NUMBER;
  FOR_EACH (expr, exprs) {
    breadth_t breadth = breadth_of(reader, *expr);
    most = MAX(most, breadth);
  }
  return most;
}

static breadth_t breadth_of_local(reader_t reader, int slot) {
  if (!reader.owner) return ANY_LIST;
  if (slot < reader.owner->parameters.count) return reader.of_parameters;
  FOR_EACH (action, reader.owner->scheme.actions)
    if (action->kind == ACTION_LET && action->slot == slot)
      return breadth_of(reader, action->syntax->value);
  FOR_EACH (action, reader.owner->function.lets)
    if (action->slot == slot) return breadth_of(reader, action->syntax->value);
  return ANY_LIST;
}

static breadth_t breadth_of_call(reader_t reader, const ast_expr_t *call) {
  const meaning_t *callee = call->base->meaning;
  breadth_t given = widest(reader, call->args);
  if (!callee || callee->tag == MEANS_LOCAL || given == ANY_LIST) return ANY_LIST;
  if (callee->tag == MEANS_OP) return given;
  if (callee->tag == MEANS_DECLARATION)
    return breadth_of((reader_t){callee->declaration, given, reader.visits},
                      callee->declaration->function.value);
  if (callee->builtin == BUILTIN_SPEEDS || callee->builtin == BUILTIN_WAVES) return ANY_LIST;
  bool is_single = callee->builtin == BUILTIN_SPEED || callee->builtin == BUILTIN_DOT;
  return is_single ? ONE_NUMBER : ONE_FOR_EACH_UNKNOWN;
}

static breadth_t breadth_of_name(reader_t reader, const meaning_t *meaning) {
  if (!meaning) return ANY_LIST;
  if (meaning->tag == MEANS_LOCAL) return breadth_of_local(reader, meaning->slot);
  if (meaning->tag != MEANS_BUILTIN) return ONE_NUMBER;
  switch (meaning->builtin) {
  case BUILTIN_U:
  case BUILTIN_FLUX:
  case BUILTIN_DIFFUSIVITY: return ONE_FOR_EACH_UNKNOWN;
  case BUILTIN_PI:
  case BUILTIN_T:
  case BUILTIN_DT:
  case BUILTIN_DX:
  case BUILTIN_DY:
  case BUILTIN_DZ:
  case BUILTIN_N: return ONE_NUMBER;
  default: return ANY_LIST;
  }
}

static breadth_t breadth_of(reader_t reader, const ast_expr_t *expr) {
  if (!expr || ++*reader.visits > MOST_VISITS) return ANY_LIST;
  switch (expr->kind) {
  case AST_NUMBER: return ONE_NUMBER;
  case AST_NAME: return breadth_of_name(reader, expr->meaning);
  case AST_INDEX: return breadth_of(reader, expr->base);
  case AST_MEMBER:
    return breadth_of(reader, expr->base) == ANY_LIST ? ANY_LIST : ONE_FOR_EACH_UNKNOWN;
  case AST_OPERATION: return widest(reader, expr->args);
  case AST_CALL: return breadth_of_call(reader, expr);
  default: return ANY_LIST;
  }
}

void warn_of_idle_reduction(scope_t *scope, const ast_expr_t *call, centring_t centring) {
  const meaning_t *callee = call->base->meaning;
  bool reduces = callee->tag == MEANS_OP
                     ? callee->op == OP_MIN || callee->op == OP_MAX
                     : callee->tag == MEANS_BUILTIN && callee->builtin == BUILTIN_SUM;
  if (!reduces || call->args.count != 1) return;
  bool in_scheme = scope->owner && scope->owner->syntax->kind == DECL_SCHEME;
  breadth_t breadth = breadth_of(
      (reader_t){scope->owner, in_scheme ? ONE_NUMBER : ANY_LIST, &(int){0}}, call->args.items[0]);
  const char *name = call->base->name.text;
  if (breadth == ONE_NUMBER) {
    report_warning(scope->log, call->span, "'%s' of a single number does nothing", name);
    report_help(scope->log, "it is taken over the waves or the unknowns of one cell, never over "
                            "the grid; remove it, or give it the values that are meant");
  } else if (breadth == ONE_FOR_EACH_UNKNOWN && centring != CENTRING_NONE) {
    report_warning(scope->log, call->span,
                   "'%s' is not taken over the grid, and for one unknown it does nothing", name);
    report_help(scope->log,
                "if it is meant for the unknowns of each cell, give the field an "
                "index, as in %s(abs(u[i]))",
                name);
  }
}
