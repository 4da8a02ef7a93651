/* Syntax tree in; out, the text that `--dump syntax` shows. */
#include "compiler/syntax/ast.h"

static void print_expr(GString *out, const ast_expr_t *expr);

static void print_list(GString *out, const char *open, ast_list_t list, const char *separator,
                       const char *close) {
  g_string_append(out, open);
  FOR_EACH (item, list) {
    if (item != list.items) g_string_append(out, separator);
    if ((*item)->label.text) g_string_append_printf(out, "%s = ", (*item)->label.text);
    print_expr(out, *item);
  }
  g_string_append(out, close);
}

static void print_operation(GString *out, const ast_expr_t *expr) {
  static const char *const choice_words[] = {"if ", " then ", " else "};
  const op_info_t *info = &op_info[expr->op];
  g_string_append_c(out, '(');
  for (int k = 0; k < info->arity; k++) {
    if (info->form == FORM_CHOICE && k < 3) g_string_append(out, choice_words[k]);
    if (info->form == FORM_PREFIX) g_string_append(out, info->spelling);
    if (info->form == FORM_INFIX && k > 0) g_string_append_printf(out, " %s ", info->spelling);
    print_expr(out, expr->args.items[k]);
  }
  g_string_append_c(out, ')');
}

static void print_expr(GString *out, const ast_expr_t *expr) {
  if (expr->base) print_expr(out, expr->base);
  switch (expr->kind) {
  case AST_NUMBER:
  case AST_NAME:
    g_string_append(out, expr->name.text);
    for (int k = 0; k < expr->primes; k++) g_string_append_c(out, '\'');
    break;
  case AST_STRING: g_string_append_printf(out, "\"%s\"", expr->name.text); break;
  case AST_VECTOR:
  case AST_CALL:
    print_list(out, "(", expr->args, ", ", "");
    if (expr->along) g_string_append_printf(out, ", along = %s", axis_name(expr->along - 1));
    g_string_append_c(out, ')');
    break;
  case AST_MEMBER: g_string_append_printf(out, ".%s", expr->name.text); break;
  case AST_INDEX: print_list(out, "[", expr->args, ", ", "]"); break;
  case AST_OPERATION: print_operation(out, expr); break;
  case AST_PAIR: print_list(out, "", expr->args, " = ", ""); break;
  case AST_RANGE: print_list(out, "", expr->args, " .. ", ""); break;
  }
}

static void print_after(GString *out, const char *before, const ast_expr_t *expr) {
  if (!expr) return;
  g_string_append(out, before);
  print_expr(out, expr);
}

static void print_unknown(GString *out, const ast_unknown_t *unknown) {
  for (int k = unknown->marks.count - 1; k >= 0; k--)
    g_string_append_printf(out, "%s ", unknown->marks.items[k].text);
  print_expr(out, unknown->target);
  FOR_EACH (clause, unknown->clauses) {
    g_string_append_printf(out, " %s ", clause->word.text);
    print_expr(out, clause->value);
  }
}

static void print_statement(GString *out, const ast_statement_t *statement) {
  g_string_append(out, "  ");
  if (statement->word.text) g_string_append_printf(out, "%s ", statement->word.text);
  for (int k = 0; k < statement->unknowns.count; k++) {
    print_unknown(out, &statement->unknowns.items[k]);
    g_string_append(out, k + 1 < statement->unknowns.count ? ", " : ": ");
  }
  print_after(out, "", statement->target);
  print_after(out, " = ", statement->value);
  print_list(out, statement->kind == AST_DEFINITION ? "= " : "", statement->items, ", ", "");
  FOR_EACH (clause, statement->clauses) {
    if (clause != statement->clauses.items) g_string_append(out, ", ");
    g_string_append(out, clause->word.text);
    print_after(out, " ", clause->value);
  }
  print_after(out, " for ", statement->equation);
  g_string_append_c(out, '\n');
}

void ast_print(GString *out, const ast_decl_t *decl) {
  g_string_append_printf(out, "%s %s", decl_kind_word(decl->kind), decl->name.text);
  FOR_EACH (param, decl->params) {
    g_string_append(out, param == decl->params.items ? "(" : ", ");
    g_string_append(out, param->name.text);
    if (param->kind.text) g_string_append_printf(out, ": %s", param->kind.text);
    print_after(out, " = ", param->default_value);
  }
  if (decl->params.count > 0) g_string_append_c(out, ')');
  print_after(out, " = ", decl->value);
  if (!decl->value) {
    g_string_append(out, " {\n");
    FOR_EACH (statement, decl->statements) print_statement(out, *statement);
    g_string_append_c(out, '}');
  }
  g_string_append_c(out, '\n');
}
