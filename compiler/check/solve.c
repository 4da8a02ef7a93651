/* A `solve` statement in, its action out. Its unknowns are known from its own relations on. */
#include "compiler/check/scope.h"

#include "compiler/support/words.h"

#include <string.h>

static void read_mark(scope_t *scope, ast_name_t mark, action_t *action, unknown_t *unknown) {
  static const char *const words[] = {"linearised", "linearized", "increment", "gradient", NULL};
  if (!g_strv_contains(words, mark.text)) {
    report_unknown_word(scope, mark, "a mark of a solve", words);
  } else if (g_str_has_prefix(mark.text, "linear")) {
    action->linearised = true;
  } else if (unknown->mark != MARK_STATE) {
    report_error(scope->log, mark.span, "an unknown is an increment or a gradient, not both");
  } else {
    unknown->mark = strcmp(mark.text, "increment") == 0 ? MARK_INCREMENT : MARK_GRADIENT;
  }
}

static void read_clause(scope_t *scope, const ast_clause_t *clause, action_t *action,
                        unknown_t *unknown) {
  if (strcmp(clause->word.text, "at") == 0) {
    if (unknown->time) report_repeated(scope, clause->span, unknown->time->span, "'at'");
    check_single_number(scope, clause->value, "the time of an unknown");
    unknown->time = clause->value;
  } else if (strcmp(clause->word.text, "on") == 0 && ast_is_name(clause->value, "faces")) {
    action->on_faces = true;
  } else {
    report_error(scope->log, clause->span,
                 "an unknown is followed by 'at TIME', 'on faces', ',' or ':'");
  }
}

static bool define_unknown(scope_t *scope, const ast_expr_t *target, unknown_t *unknown) {
  index_t index;
  if (!read_index(scope, target, &index)) return false;
  scope->indexed |= index.has_position;
  if (is_on_faces(index.centring) || index.cells[0] || index.cells[1] || index.cells[2]) {
    report_error(scope->log, target->span, "an unknown lives on cells, and is named at i");
    report_help(scope->log, "write %s[%si]; the relation may read it at any offset", unknown->name,
                index.has_level ? "n+1, " : "");
    return false;
  }
  bool is_u = strcmp(unknown->name, "u") == 0;
  if (is_u && unknown->mark != MARK_STATE) {
    report_error(scope->log, target->span, "u is the state, so it takes no mark");
    return false;
  }
  if (!index.has_level && !find_lasting(scope, unknown->name)) {
    unknown->slot = scope_define(scope, target->base->name, (type_t){KIND_NUMBER, CENTRING_CELLS});
    return true;
  }
  const lasting_t *field = define_next_level(scope, target, index);
  if (!field) return false;
  if (is_on_faces(field->centring))
    report_error(scope->log, target->span, "an unknown lives on cells");
  unknown->slot = field->next_slot;
  unknown->old_slot = field->slot;
  return true;
}

static void check_relation(scope_t *scope, ast_expr_t *relation) {
  if (relation->kind != AST_PAIR) {
    report_error(scope->log, relation->span, "a relation has two sides");
    report_help(scope->log, "write lhs = rhs, with a single '='");
    return;
  }
  FOR_EACH (side, relation->args)
    if (is_on_faces(check_kind(scope, *side, KIND_NUMBER).centring))
      report_error(scope->log, (*side)->span, "this lives on faces; give the relation indices");
}

void check_solve(scope_t *scope, const ast_statement_t *statement) {
  action_t action = {.kind = ACTION_SOLVE, .syntax = statement};
  FOR_EACH (syntax, statement->unknowns) {
    unknown_t unknown = {syntax->target->base->name.text, syntax->target->span, .old_slot = -1};
    FOR_EACH (mark, syntax->marks) read_mark(scope, *mark, &action, &unknown);
    FOR_EACH (clause, syntax->clauses) read_clause(scope, clause, &action, &unknown);
    if (!define_unknown(scope, syntax->target, &unknown)) {
      if (!scope_local(scope, unknown.name) && !find_lasting(scope, unknown.name))
        scope_define(scope, syntax->target->base->name, BAD_TYPE);
      return;
    }
    LIST_PUSH(scope->arena, action.unknowns, unknown);
  }
  FOR_EACH (relation, statement->items) check_relation(scope, *relation);
  FOR_EACH (unknown, action.unknowns) {
    /* A solve is of use only if a later line reads what it found. */
    local_t *local = g_hash_table_lookup(scope->locals, unknown->name);
    if (local && local->slot == unknown->slot) local->is_read = false;
  }
  int unknowns = action.unknowns.count, relations = statement->items.count;
  if (unknowns != relations) {
    report_error(scope->log, statement->word.span, "this solve has %d unknown%s, but %d relation%s",
                 unknowns, plural(unknowns), relations, plural(relations));
    report_help(scope->log, "give one relation for each unknown, with commas between them");
  }
  LIST_PUSH(scope->arena, scope->owner->scheme.actions, action);
}
