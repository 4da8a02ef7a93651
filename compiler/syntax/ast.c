#include "compiler/syntax/ast.h"

#include "compiler/support/limits.h"

#include <string.h>

const char *decl_kind_word(decl_kind_t kind) {
  static const char *const words[] = {"equation", "limiter", "function", "scheme", "problem"};
  return words[kind];
}

ast_expr_t *ast_leaf(arena_t *arena, ast_expr_kind_t kind, ast_name_t name) {
  ast_expr_t *expr = ARENA_NEW(arena, ast_expr_t, 1);
  *expr = (ast_expr_t){.kind = kind, .span = name.span, .name = name};
  return expr;
}

ast_expr_t *ast_branch(arena_t *arena, ast_expr_kind_t kind, span_t span, ast_expr_t *base,
                       ast_list_t args) {
  ast_expr_t *expr = ARENA_NEW(arena, ast_expr_t, 1);
  *expr = (ast_expr_t){.kind = kind, .span = span, .base = base, .args = args};
  if (base) expr->depth = base->depth + 1;
  FOR_EACH (arg, args) expr->depth = MAX(expr->depth, (*arg)->depth + 1);
  return expr;
}

/* The comparison that ends `expr`, if a further one would chain to it. An `and` that an author
 * wrote binds more loosely than a comparison, so one that is met here came from a chain. */
static ast_expr_t *open_comparison(ast_expr_t *expr) {
  if (expr->kind != AST_OPERATION || expr->parenthesised) return NULL;
  if (expr->op == OP_AND) return expr->args.items[1];
  return op_compares(expr->op) ? expr : NULL;
}

ast_expr_t *ast_operation(arena_t *arena, op_t op, span_t span, ast_expr_t *a, ast_expr_t *b,
                          ast_expr_t *c) {
  ast_expr_t *previous = op_compares(op) ? open_comparison(a) : NULL;
  if (previous) {
    ast_expr_t *middle = previous->args.items[1];
    b = ast_operation(arena, op, span_join(middle->span, span), middle, b, NULL);
    /* Later passes visit the middle twice, so only a few chains may stand inside one another. */
    b->depth = MAX(b->depth, middle->depth + LIMIT_NESTING / 5);
    op = OP_AND;
  }
  ast_list_t operands = {0};
  LIST_PUSH(arena, operands, a);
  if (b) LIST_PUSH(arena, operands, b);
  if (c) LIST_PUSH(arena, operands, c);
  ast_expr_t *expr = ast_branch(arena, AST_OPERATION, span, NULL, operands);
  expr->op = op;
  return expr;
}

bool ast_is_name(const ast_expr_t *expr, const char *text) {
  return expr->kind == AST_NAME && expr->primes == 0 &&
         (!text || strcmp(expr->name.text, text) == 0);
}

bool ast_mentions(const ast_expr_t *expr, const char *text) {
  FOR_EACH (argument, expr->args)
    if (ast_mentions(*argument, text)) return true;
  return ast_is_name(expr, text) || (expr->base && ast_mentions(expr->base, text));
}

const char *decl_description(arena_t *arena, const ast_decl_t *decl) {
  if (decl->description) return decl->description;
  const char *text = span_text(arena, span_with_comment(decl->span));
  if (text[0] != '#') return "";
  return g_strstrip(arena_strndup(arena, text + 1, strcspn(text + 1, "\n")));
}
