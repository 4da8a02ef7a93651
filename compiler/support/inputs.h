/* Every file of the user's that a compilation reads. The list gives a build its dependencies, and a
 * restart file its description; from there, it can stand in for the disk. */
#ifndef COURANT_SUPPORT_INPUTS_H
#define COURANT_SUPPORT_INPUTS_H

#include "compiler/support/arena.h"

typedef struct {
  const char *path;     /* as it was asked for */
  const char *identity; /* the same for every path to one file */
  const char *bytes;
  size_t size;
} input_t;

typedef struct {
  LIST(const input_t *) files;
  bool is_closed; /* nothing more may be read from the disk */
} inputs_t;

/* Takes it from the list if it is there. NULL if it cannot be read, and then `*why` says why. */
const input_t *input_read(arena_t *arena, inputs_t *inputs, const char *path, size_t most_bytes,
                          const char **why);

/* The path of a file that the file at `origin` names. */
const char *path_beside(arena_t *arena, const char *origin, const char *name);

#endif
