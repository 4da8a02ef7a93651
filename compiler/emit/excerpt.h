/* Files of runtime/ in; out, only those parts of them that some code uses. */
#ifndef COURANT_EMIT_EXCERPT_H
#define COURANT_EMIT_EXCERPT_H

#include "compiler/support/arena.h"

/* A macro that `#ifdef` or `#ifndef` asks about, and whose state is known when code is emitted. */
typedef struct {
  const char *name;
  bool is_defined;
} known_macro_t;

/* `files` are named from runtime/ on, in the order in which C needs them. `macros` ends with one
 * that has no name. `users` is C, whose comments do not count. The arena owns the result. */
const char *runtime_excerpt(arena_t *arena, name_list_t files, const known_macro_t *macros,
                            const char *users);

#endif
