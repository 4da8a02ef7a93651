/* A scheme's statements in, its actions out. A name is known from its definition downwards. */
#include "compiler/check/scope.h"

#include <string.h>

static ast_expr_t *target_name(const ast_statement_t *statement) {
  return statement->target->base ? statement->target->base : statement->target;
}

static home_t home_at(index_t index) { return index.on_face ? HOME_FACES : HOME_CELLS; }

static void check_let(scope_t *scope, const ast_statement_t *statement) {
  ast_name_t name = target_name(statement)->name;
  index_t index = {0};
  scope->indexed = statement->target->kind == AST_INDEX;
  bool sound = !scope->indexed || read_index(scope, statement->target, &index);
  if (strcmp(name.text, "u") == 0) {
    report_error(scope->log, name.span, "u is the state, and cannot be defined again");
    report_help(scope->log, "name this value differently, or write the update as u[n+1, i] = ...");
    return;
  }
  if (sound && index.has_level) {
    report_error(scope->log, statement->target->span, "a 'let' has no time level");
    report_help(scope->log, "write let %s[i] = ...", name.text);
    sound = false;
  }
  type_t type = check_value(scope, statement->value);
  if (scope->indexed)
    type = (type_t){type.kind == KIND_BAD ? KIND_NUMBER : type.kind, home_at(index)};
  int slot = scope_define(scope, name, sound ? type : BAD_TYPE);
  LIST_PUSH(scope->arena, scope->owner->scheme.actions,
            (action_t){ACTION_LET, statement, name.text, slot, type.home, index.cells});
}

static const action_t *find_update(const scheme_t *scheme) {
  FOR_EACH (action, scheme->actions)
    if (action->kind == ACTION_UPDATE) return action;
  return NULL;
}

static bool check_update_target(scope_t *scope, const ast_statement_t *statement, index_t *index) {
  const ast_expr_t *target = statement->target;
  if (!read_index(scope, target, index)) return false;
  if (!ast_is_name(target->base, "u")) {
    report_error(scope->log, target->span, "only the state u is updated");
    if (index->has_level)
      report_help(scope->log, "in a scheme the state is always u, whatever the equation calls it");
    else
      report_help(scope->log, "define a field with 'let': let %s = ...",
                  span_text(scope->arena, target->span));
    return false;
  }
  if (index->level == 1 && !index->on_face) return true;
  report_error(scope->log, target->span, "an update gives the state in a cell at level n+1");
  report_help(scope->log, "write u[n+1, i] = ...");
  return false;
}

static void check_update(scope_t *scope, const ast_statement_t *statement) {
  index_t index;
  if (!check_update_target(scope, statement, &index)) return;
  const action_t *earlier = find_update(&scope->owner->scheme);
  if (earlier) report_repeated(scope, statement->target->span, earlier->syntax->span, "u[n+1]");
  scope->indexed = index.has_position;
  if (check_kind(scope, statement->value, KIND_NUMBER).home == HOME_FACES) {
    report_error(scope->log, statement->value->span, "this lives on faces, but u lives on cells");
    report_help(scope->log, "write u[n+1, i] = ..., and read the faces i-1/2 and i+1/2");
  }
  LIST_PUSH(scope->arena, scope->owner->scheme.actions,
            (action_t){ACTION_UPDATE, statement, "u", .home = HOME_CELLS, .cells = index.cells});
}

static void report_misplaced(scope_t *scope, const ast_statement_t *statement) {
  static const char *const words[] = {"let", "claims", NULL};
  const char *word = statement->word.text;
  if (strcmp(word, "u") == 0) {
    report_error(scope->log, statement->word.span, "an update needs an index in square brackets");
    report_help(scope->log, "write u[n+1, i] = ...");
  } else if (statement->kind == AST_DEFINITION) {
    report_error(scope->log, statement->word.span, "a definition starts with 'let'");
    report_help(scope->log, "write let %s = ...", word);
    if (!scope_local(scope, word)) scope_define(scope, statement->word, BAD_TYPE);
  } else {
    report_unknown_word(scope, statement->word, "a statement of a scheme", words);
  }
}

void check_scheme(scope_t *scope) {
  const ast_decl_t *syntax = scope->owner->syntax;
  int errors = scope->log->errors;
  const local_t *parameter = scope_local(scope, "u");
  if (parameter) {
    report_error(scope->log, parameter->name.span, "u is the state, and cannot be a parameter");
    report_help(scope->log, "a scheme reads u without being given it");
    g_hash_table_remove(scope->locals, "u");
  }
  FOR_EACH (item, syntax->statements) {
    const ast_statement_t *statement = *item;
    scope_enter(scope, IN_SCHEME, "a scheme");
    scope->indexed = false;
    if (statement->kind == AST_LET)
      check_let(scope, statement);
    else if (statement->kind == AST_UPDATE)
      check_update(scope, statement);
    else if (statement->kind == AST_CLAUSES && strcmp(statement->word.text, "claims") == 0)
      check_claims(scope, statement);
    else
      report_misplaced(scope, statement);
  }
  if (find_update(&scope->owner->scheme) || scope->log->errors > errors || syntax->incomplete)
    return;
  report_error(scope->log, syntax->name.span, "scheme '%s' never updates u", syntax->name.text);
  report_help(scope->log, "end it with u[n+1, i] = ...");
}
