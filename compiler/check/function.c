/* A function's or a limiter's body in; out, its local names and its result. */
#include "compiler/check/scope.h"

static bool is_return(const ast_statement_t *statement) {
  return statement->kind == AST_SETTING && g_strcmp0(statement->word.text, "return") == 0 &&
         statement->items.count == 1;
}

/* Gives what the block returns, or NULL. */
static ast_expr_t *check_statements(scope_t *scope) {
  declaration_t *owner = scope->owner;
  ast_statements_t statements = owner->syntax->statements;
  FOR_EACH (item, statements) {
    const ast_statement_t *statement = *item;
    if (is_return(statement) && item == statements.items + statements.count - 1)
      return statement->items.items[0];
    if (statement->kind != AST_LET || g_strcmp0(statement->word.text, "let") != 0 ||
        !ast_is_name(statement->target, NULL)) {
      report_error(scope->log, statement->span,
                   "a function's block holds lines 'let NAME = ...', and then one 'return ...'");
      return NULL;
    }
    type_t type = check_kind(scope, statement->value, KIND_BAD);
    action_t action = {ACTION_LET, statement, statement->target->name.text,
                       .slot = scope_define(scope, statement->target->name, type)};
    LIST_PUSH(scope->arena, owner->function.lets, action);
  }
  if (owner->syntax->incomplete) return NULL;
  report_error(scope->log, owner->syntax->name.span, "'%s' returns nothing",
               declaration_name(owner));
  report_help(scope->log, "end its block with a line 'return ...'");
  return NULL;
}

void check_function_body(scope_t *scope) {
  declaration_t *owner = scope->owner;
  ast_expr_t *value = owner->syntax->value ? owner->syntax->value : check_statements(scope);
  owner->function.value = value;
  if (value)
    owner->result =
        check_kind(scope, value, owner->syntax->kind == DECL_LIMITER ? KIND_NUMBER : KIND_BAD).kind;
}
