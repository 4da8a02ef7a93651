/* courant list: the names that a command line can use, each with a line about it. */
#include "compiler/support/words.h"
#include "drivers/command.h"
#include "library/support/json.h"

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

static void print_entry(context_t *context, declaration_t *declaration) {
  GString *line = arena_string(context->arena);
  g_string_append_printf(line, "  %-*s ", NAME_WIDTH, signature_of(context, declaration));
  append_printable(line, decl_description(context->arena, declaration->syntax), -1);
  puts(g_strchomp(line->str));
}

static exit_status_t run(context_t *context) {
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  json_t *all = option_value(&context->options, OPTION_JSON) ? json_object() : NULL;
  for (decl_kind_t kind = 0; kind < DECL_KIND_COUNT; kind++) {
    const char *heading = arena_printf(context->arena, "%ss", decl_kind_word(kind));
    declarations_t declarations = of_kind(context, kind);
    if (!all) {
      printf("%s%s\n", kind > 0 ? "\n" : "", heading);
      FOR_EACH (declaration, declarations) print_entry(context, *declaration);
      continue;
    }
    json_t *entries = json_array();
    FOR_EACH (declaration, declarations)
      json_array_append_new(
          entries, json_pack("{s:s, s:s}", "name", declaration_name(*declaration), "description",
                             decl_description(context->arena, (*declaration)->syntax)));
    json_object_set_new(all, heading, entries);
  }
  if (all) json_print(all);
  return context->log->errors > 0 ? EXIT_BAD_INPUT : EXIT_DONE;
}

const command_t list_command = {
    .name = "list",
    .operands = "",
    .summary = "list the equations, limiters, functions, schemes and problems",
    .example = "-f mine.cfl",
    .options = (const option_t[]){OPTION_JSON, OPTION_COUNT},
    .run = run,
};
