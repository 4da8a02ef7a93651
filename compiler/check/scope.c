#include "compiler/check/scope.h"

#include "compiler/support/words.h"

scope_t scope_create(library_t *library, declaration_t *owner) {
  return (scope_t){.library = library,
                   .arena = library->arena,
                   .log = library->log,
                   .owner = owner,
                   .locals = arena_table(library->arena, g_str_hash, g_str_equal),
                   .place = IN_CONSTANT,
                   .place_name = "a constant"};
}

void scope_enter(scope_t *scope, unsigned place, const char *place_name) {
  scope->place = place;
  scope->place_name = place_name;
}

const local_t *scope_local(const scope_t *scope, const char *name) {
  return g_hash_table_lookup(scope->locals, name);
}

int scope_define(scope_t *scope, ast_name_t name, type_t type) {
  const local_t *earlier = scope_local(scope, name.text);
  if (earlier) {
    report_error(scope->log, name.span, "'%s' is already defined", name.text);
    report_note(scope->log, earlier->name.span, "it is defined here");
    report_help(scope->log, "a name keeps its value; give the new one a name of its own");
  }
  local_t *local = ARENA_NEW(scope->arena, local_t, 1);
  *local = (local_t){name, type, .slot = scope->owner->local_count++};
  g_hash_table_insert(scope->locals, (char *)name.text, local);
  return local->slot;
}

void scope_read(scope_t *scope, ast_expr_t *name) {
  local_t *local = g_hash_table_lookup(scope->locals, name->name.text);
  local->is_read = true;
  give_meaning(scope, name, (meaning_t){MEANS_LOCAL, .slot = local->slot});
}

meaning_t *give_meaning(scope_t *scope, ast_expr_t *expr, meaning_t meaning) {
  meaning_t *kept = ARENA_NEW(scope->arena, meaning_t, 1);
  *kept = meaning;
  expr->meaning = kept;
  return kept;
}

const char *kind_phrase(kind_t kind) {
  static const char *const phrases[] = {"a mistake",  "a number", "a condition", "a limiter",
                                        "a function", "a scheme", "an equation"};
  return phrases[kind];
}

const char *centring_phrase(centring_t centring) {
  static const char *const phrases[] = {"cells", "faces", "the faces across y", "corners",
                                        "the faces across z"};
  return centring / CENTRING_FACE < G_N_ELEMENTS(phrases) ? phrases[centring / CENTRING_FACE]
                                                          : "corners";
}

const char *centring_index(const scope_t *scope, centring_t centring) {
  GString *text = arena_string(scope->arena);
  for (int axis = 0; axis < MAX(1, scope->owner ? scope->owner->scheme.indices : 1); axis++)
    g_string_append_printf(text, "%s%c%s", axis ? ", " : "", 'i' + axis,
                           is_on_face_along(centring, axis) ? "+1/2" : "");
  return text->str;
}

void report_unknown_word(scope_t *scope, ast_name_t word, const char *what,
                         const char *const *known) {
  name_list_t words = word_list(scope->arena, known);
  report_error(scope->log, word.span, "'%s' is not %s", word.text, what);
  if (!report_nearest(scope->log, word.text, words))
    report_help(scope->log, "write %s", join_words(scope->arena, words, "or"));
}

void report_repeated(scope_t *scope, span_t again, span_t first, const char *what) {
  report_error(scope->log, again, "%s is given twice", what);
  report_note(scope->log, first, "it is first given here");
  report_help(scope->log, "remove one of them");
}
