/* courant_show: a name in; out, the source of everything that has it, ready to be copied and
 * changed. */
#include "library/session/session.h"

static const decl_kind_t name_spaces[] = {DECL_SCHEME, DECL_FUNCTION, DECL_EQUATION, DECL_PROBLEM};

static courant_outcome report_unknown(context_t *context, const char *name) {
  name_list_t names = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(name_spaces); k++) {
    declarations_t visible = library_visible(context->library, NULL, name_spaces[k]);
    FOR_EACH (declaration, visible)
      LIST_PUSH(context->arena, names, declaration_name(*declaration));
  }
  fail(context, COURANT_BAD_INPUT, "nothing is named '%s'", name);
  if (!report_nearest(context->log, name, names))
    report_help(context->log, "'courant list' shows every name");
  return COURANT_BAD_INPUT;
}

/* A path or a comment may be in another encoding, which JSON cannot hold. */
static const char *as_utf8(arena_t *arena, const char *text) {
  return arena_adopt(arena, g_utf8_make_valid(text, -1), g_free);
}

static void add_source(arena_t *arena, const declaration_t *declaration, GString *text,
                       json_t *entries) {
  span_t span = declaration->syntax->span;
  const char *source = span_text(arena, span_with_comment(span));
  int line = span_position(span).line;
  g_string_append_printf(text, "%s# %s:%d\n%s\n", text->len > 0 ? "\n" : "", span.source->path,
                         line, source);
  json_array_append_new(entries, json_pack("{s:s, s:s, s:s, s:i, s:s}", "kind",
                                           decl_kind_word(declaration->syntax->kind), "name",
                                           declaration_name(declaration), "file",
                                           as_utf8(arena, span.source->path), "line", line,
                                           "source", as_utf8(arena, source)));
}

static courant_outcome show(context_t *context, const void *options, courant_result *result) {
  const ast_name_t *name = options;
  if (!name->text) return fail(context, COURANT_BAD_USAGE, "'courant show' needs NAME");
  if (!check_user_files(context->library)) return COURANT_BAD_INPUT;
  declarations_t found = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(name_spaces); k++) {
    declaration_t *declaration = library_find(context->library, NULL, name_spaces[k], *name);
    if (declaration) LIST_PUSH(context->arena, found, declaration);
  }
  if (found.count == 0) return report_unknown(context, name->text);
  json_t *entries = json_array();
  result->text = arena_string(context->arena);
  FOR_EACH (declaration, found) add_source(context->arena, *declaration, result->text, entries);
  result->json = json_pack("{s:o}", "declarations", entries);
  return context->log->errors > 0 ? COURANT_BAD_INPUT : COURANT_DONE;
}

courant_outcome courant_show(courant_session *session, const char *name, courant_result **result) {
  return operate(session, show, &(ast_name_t){.text = name}, result);
}
