#include "compiler/support/inputs.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const GString *read_bytes(arena_t *arena, const char *path, size_t most_bytes,
                                 const char **why) {
  FILE *file = fopen(path, "rb");
  GString *bytes = arena_string(arena);
  char block[BUFSIZ];
  for (size_t size = sizeof block; file && size == sizeof block && bytes->len <= most_bytes;) {
    size = fread(block, 1, sizeof block, file);
    g_string_append_len(bytes, block, (gssize)size);
  }
  *why = !file || ferror(file) ? g_strerror(errno)
         : bytes->len > most_bytes
             ? arena_printf(arena, "such a file has at most %zu bytes", most_bytes)
             : NULL;
  if (file) fclose(file);
  return *why ? NULL : bytes;
}

const input_t *input_read(arena_t *arena, inputs_t *inputs, const char *path, size_t most_bytes,
                          const char **why) {
  FOR_EACH (known, inputs->files)
    if (strcmp((*known)->path, path) == 0) return *known;
  if (inputs->is_closed) *why = "the restart file does not hold it";
  const GString *bytes = inputs->is_closed ? NULL : read_bytes(arena, path, most_bytes, why);
  if (!bytes) return NULL;
  const char *real_path = arena_adopt(arena, realpath(path, NULL), free);
  input_t *input = ARENA_NEW(arena, input_t, 1);
  *input =
      (input_t){arena_printf(arena, "%s", path),
                real_path ? real_path : arena_printf(arena, "%s", path), bytes->str, bytes->len};
  LIST_PUSH(arena, inputs->files, input);
  return input;
}

const char *path_beside(arena_t *arena, const char *origin, const char *name) {
  const char *folder = arena_adopt(arena, g_path_get_dirname(origin), g_free);
  return g_path_is_absolute(name) || strcmp(folder, ".") == 0
             ? name
             : arena_printf(arena, "%s/%s", folder, name);
}
