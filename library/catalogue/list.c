/* courant_list: a session in; out, the names that it knows, each with a line about it. */
#include "compiler/support/words.h"
#include "library/session/session.h"

#include <stdlib.h>
#include <string.h>

enum { NAME_WIDTH = 34 };

static int by_name(const void *a, const void *b) {
  return strcmp(declaration_name(*(declaration_t *const *)a),
                declaration_name(*(declaration_t *const *)b));
}

/* A name that starts with an underscore is a helper of its own file. */
static declarations_t of_kind(context_t *context, decl_kind_t kind) {
  declarations_t visible = library_visible(context->library, NULL, kind), chosen = {0};
  FOR_EACH (declaration, visible)
    if ((*declaration)->syntax->kind == kind && declaration_name(*declaration)[0] != '_')
      LIST_PUSH(context->arena, chosen, *declaration);
  if (chosen.items) qsort(chosen.items, (size_t)chosen.count, sizeof(declaration_t *), by_name);
  return chosen;
}

static const char *signature_of(context_t *context, declaration_t *declaration) {
  check_declaration(context->library, declaration);
  GString *text = g_string_append(arena_string(context->arena), declaration_name(declaration));
  FOR_EACH (parameter, declaration->parameters)
    g_string_append_printf(text, "%s%s", parameter == declaration->parameters.items ? "(" : ", ",
                           parameter->name.text);
  return g_string_append(text, declaration->parameters.count > 0 ? ")" : "")->str;
}

static void add_entry(context_t *context, declaration_t *declaration, GString *text,
                      json_t *entries) {
  const char *description = decl_description(context->arena, declaration->syntax);
  GString *line = arena_string(context->arena);
  g_string_append_printf(line, "  %-*s ", NAME_WIDTH, signature_of(context, declaration));
  append_printable(line, description, -1);
  g_string_append_printf(text, "%s\n", g_strchomp(line->str));
  json_array_append_new(entries, json_pack("{s:s, s:s}", "name", declaration_name(declaration),
                                           "description", description));
}

static courant_outcome list(context_t *context, const void *options, courant_result *result) {
  (void)options;
  if (!check_user_files(context->library)) return COURANT_BAD_INPUT;
  result->json = json_object();
  result->text = arena_string(context->arena);
  for (decl_kind_t kind = 0; kind < DECL_KIND_COUNT; kind++) {
    const char *heading = arena_printf(context->arena, "%ss", decl_kind_word(kind));
    declarations_t declarations = of_kind(context, kind);
    json_t *entries = json_array();
    g_string_append_printf(result->text, "%s%s\n", kind > 0 ? "\n" : "", heading);
    FOR_EACH (declaration, declarations) add_entry(context, *declaration, result->text, entries);
    json_object_set_new(result->json, heading, entries);
  }
  return context->log->errors > 0 ? COURANT_BAD_INPUT : COURANT_DONE;
}

courant_outcome courant_list(courant_session *session, courant_result **result) {
  static const bool no_options = true;
  return operate(session, list, &no_options, result);
}
