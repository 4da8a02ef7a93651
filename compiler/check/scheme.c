/* A scheme's statements in, its actions out. A name is known from its definition downwards. */
#include "compiler/check/scope.h"

#include <string.h>

static bool has_word(const ast_statement_t *statement, const char *word) {
  return g_strcmp0(statement->word.text, word) == 0;
}

static void add_action(scope_t *scope, action_t action, index_t index) {
  memcpy(action.cells, index.cells, sizeof index.cells);
  LIST_PUSH(scope->arena, scope->owner->scheme.actions, action);
}

lasting_t *find_lasting(const scope_t *scope, const char *name) {
  FOR_EACH (field, scope->owner->scheme.lasting)
    if (strcmp(field->name.text, name) == 0) return field;
  return NULL;
}

/* Also `carry`, whose value is that before the first step. */
static void check_let(scope_t *scope, const ast_statement_t *statement) {
  const ast_expr_t *target = statement->target;
  ast_name_t name = (target->base ? target->base : target)->name;
  bool carried = has_word(statement, "carry");
  index_t index = {.centring = CENTRING_CELLS};
  scope->indexed = target->kind == AST_INDEX;
  bool sound = !scope->indexed || read_index(scope, target, &index);
  if (strcmp(name.text, "u") == 0) {
    report_error(scope->log, name.span, "u is the state, and cannot be defined again");
    report_help(scope->log, "name this value differently, or write the update as u[n+1, i] = ...");
    return;
  }
  if (sound && index.has_level) {
    report_error(scope->log, target->span, "a '%s' has no time level", statement->word.text);
    report_help(scope->log, "write %s %s[i] = ...", statement->word.text, name.text);
    sound = false;
  }
  type_t type = check_kind(scope, statement->value, carried ? KIND_NUMBER : KIND_BAD);
  if (scope->indexed || (carried && type.centring == CENTRING_NONE))
    type = (type_t){type.kind == KIND_BAD ? KIND_NUMBER : type.kind, index.centring};
  int slot = scope_define(scope, name, sound ? type : BAD_TYPE);
  scheme_t *scheme = &scope->owner->scheme;
  if (carried)
    LIST_PUSH(scope->arena, scheme->lasting,
              (lasting_t){name, type.centring, slot, .next_slot = -1});
  add_action(scope,
             (action_t){carried ? ACTION_CARRY : ACTION_LET, statement, name.text, slot,
                        .centring = type.centring},
             index);
}

const lasting_t *define_next_level(scope_t *scope, const ast_expr_t *target, index_t index) {
  const char *name = target->base->name.text;
  lasting_t *field = find_lasting(scope, name);
  if (!field) {
    report_error(scope->log, target->span, "only u and carried fields are updated");
    if (index.has_level)
      report_help(scope->log,
                  "in a scheme the state is always u; to keep another field from step to "
                  "step, first write carry %s = ...",
                  name);
    else
      report_help(scope->log, "define a field with 'let': let %s = ...",
                  span_text(scope->arena, target->span));
    if (!scope_local(scope, name)) scope_define(scope, target->base->name, BAD_TYPE);
    return NULL;
  }
  if (index.level != 1 || (index.has_position && index.centring != field->centring)) {
    report_error(scope->log, target->span, "an update gives %s on its %s at level n+1", name,
                 centring_phrase(field->centring));
    report_help(scope->log, "write %s[n+1, %s]", name, centring_index(scope, field->centring));
    return NULL;
  }
  if (field->updated_at.source)
    report_repeated(scope, target->span, field->updated_at,
                    arena_printf(scope->arena, "%s[n+1]", name));
  field->updated_at = target->span;
  field->next_slot = scope->owner->local_count++;
  return field;
}

static void check_update(scope_t *scope, const ast_statement_t *statement) {
  index_t index;
  if (!read_index(scope, statement->target, &index)) return;
  scope->indexed = index.has_position;
  centring_t centring = check_kind(scope, statement->value, KIND_NUMBER).centring;
  const lasting_t *field = define_next_level(scope, statement->target, index);
  if (!field) return;
  if (centring != CENTRING_NONE && centring != field->centring) {
    report_error(scope->log, statement->value->span, "this lives on %s, but %s lives on %s",
                 centring_phrase(centring), field->name.text, centring_phrase(field->centring));
    report_help(scope->log, "give both sides an index; the faces of cell i are i-1/2 and i+1/2");
  }
  add_action(scope,
             (action_t){ACTION_UPDATE, statement, field->name.text, field->next_slot,
                        .centring = field->centring},
             index);
}

static void check_start(scope_t *scope, const ast_statement_t *statement) {
  scheme_t *scheme = &scope->owner->scheme;
  const ast_clause_t *clause = statement->clauses.items;
  if (statement->clauses.count > 1 || strcmp(clause->word.text, "with") != 0 || !clause->value) {
    report_error(scope->log, statement->span, "this is not how 'start' is written");
    report_help(scope->log, "write it like this: start with richtmyer");
    return;
  }
  if (scheme->starter)
    report_repeated(scope, statement->span, scheme->starter->span, "'start with'");
  check_kind(scope, clause->value, KIND_SCHEME);
  scheme->starter = clause->value;
}

static void report_misplaced(scope_t *scope, const ast_statement_t *statement) {
  static const char *const words[] = {"let",   "solve",       "carry", "claims",
                                      "start", "on averages", NULL};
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

static void check_statement(scope_t *scope, const ast_statement_t *statement) {
  scope_enter(scope, IN_SCHEME, "a scheme");
  scope->indexed = false;
  if (statement->kind == AST_LET)
    check_let(scope, statement);
  else if (statement->kind == AST_UPDATE)
    check_update(scope, statement);
  else if (statement->kind == AST_SOLVE)
    check_solve(scope, statement);
  else if (statement->kind == AST_CLAUSES && has_word(statement, "claims"))
    check_claims(scope, statement);
  else if (statement->kind == AST_CLAUSES && has_word(statement, "start"))
    check_start(scope, statement);
  else if (statement->kind == AST_SETTING && has_word(statement, "on") &&
           statement->items.count == 1 && ast_is_name(statement->items.items[0], "averages"))
    scope->owner->scheme.on_averages = true;
  else
    report_misplaced(scope, statement);
}

static void check_completeness(scope_t *scope) {
  const scheme_t *scheme = &scope->owner->scheme;
  FOR_EACH (field, scheme->lasting) {
    if (field->updated_at.source) continue;
    report_error(scope->log, field->name.span, "scheme '%s' never updates %s",
                 declaration_name(scope->owner), field->name.text);
    report_help(scope->log, "add %s[n+1, i] = ...", field->name.text);
  }
  if (scheme->previous_read.source && scheme->lasting.count > 1) {
    report_error(scope->log, scheme->previous_read,
                 "a scheme that carries fields cannot also read level n-1");
    report_help(scope->log, "carry that level too: carry old = u, and then old[n+1] = u");
  } else if (scheme->previous_read.source && !scheme->starter) {
    report_error(scope->log, scheme->previous_read, "the first step has no level n-1");
    report_help(scope->log, "name a two-level scheme to take it, as in: start with richtmyer");
  } else if (scheme->starter && !scheme->previous_read.source) {
    report_error(scope->log, scheme->starter->span,
                 "only a scheme that reads u[n-1, i] needs another to start it");
    report_help(scope->log, "remove this line");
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
  LIST_PUSH(scope->arena, scope->owner->scheme.lasting,
            (lasting_t){{"u", syntax->name.span}, CENTRING_CELLS, .slot = -1, .next_slot = -1});
  FOR_EACH (statement, syntax->statements) check_statement(scope, *statement);
  if (scope->log->errors == errors && !syntax->incomplete && !scope->met_fault)
    check_completeness(scope);
}
