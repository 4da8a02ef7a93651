/* The runtime's own source files in; out, the same text as part of one standalone file. */
#include "compiler/emit/emitter.h"

#include "compiler/support/embedded.h"

#include <string.h>

#define OWN_INCLUDE "#include \"runtime/"

const char *runtime_text(const char *file) {
  const embedded_file_t *found = embedded_runtime;
  while (strcmp(found->path + strlen("runtime/"), file) != 0) found++;
  return found->text;
}

void print_runtime_file(GString *out, const char *file) {
  char **lines = g_strsplit(runtime_text(file), "\n", -1);
  for (char **line = lines; *line; line++) {
    bool repeats_blank = !**line && g_str_has_suffix(out->str, "\n\n");
    if (!repeats_blank && !g_str_has_prefix(*line, OWN_INCLUDE))
      g_string_append_printf(out, "%s\n", *line);
  }
  g_strfreev(lines);
}

void bundle_file(bundle_t *bundle, const char *file) {
  FOR_EACH (known, bundle->files)
    if (strcmp(*known, file) == 0) return;
  LIST_PUSH(bundle->arena, bundle->files, file);
  for (const char *at = runtime_text(file); (at = strstr(at, OWN_INCLUDE));) {
    at += strlen(OWN_INCLUDE);
    bundle_file(bundle, arena_printf(bundle->arena, "%.*s", (int)strcspn(at, "\""), at));
  }
  print_runtime_file(bundle->out, file);
}

void bundle_sources(bundle_t *bundle) {
  for (const embedded_file_t *file = embedded_runtime; file->path; file++)
    if (g_str_has_suffix(file->path, ".c")) bundle_file(bundle, file->path + strlen("runtime/"));
}

/* Keeps the other branch of threads.h, and drops each directive. */
void remove_openmp(GString *source) {
  GRegex *pattern = g_regex_new("^#ifdef _OPENMP\\n(?s:.*?)^#else\\n\\n((?s:.*?))^#endif\\n"
                                "|^ +COURANT_OPENMP\\(\".*\"\\)(?:\\n|(?= {))",
                                G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
  char *plain = g_regex_replace(pattern, source->str, -1, 0, "\\1", 0, NULL);
  g_string_assign(source, plain);
  g_string_replace(source, "#define COURANT_OPENMP(directive)\n", "", 0);
  g_free(plain);
  g_regex_unref(pattern);
}

static bool continues_identifier(char c) { return g_ascii_isalnum(c) || c == '_'; }

bool runtime_uses_identifier(const char *identifier) {
  for (const embedded_file_t *file = embedded_runtime; file->path; file++)
    for (const char *at = strstr(file->text, identifier); at; at = strstr(at + 1, identifier))
      if ((at == file->text || !continues_identifier(at[-1])) &&
          !continues_identifier(at[strlen(identifier)]))
        return true;
  return false;
}
