/* Random descriptions that are valid, and whose steps are well conditioned: values stay near 1,
 * solves are diagonally dominant, and no test falls on a tie. NaN and infinite values arise, but
 * only where a test or a bound keeps them from the result. Each has an equation `e` and a scheme
 * `s`. */
#ifndef COURANT_TESTS_GENERATOR_H
#define COURANT_TESTS_GENERATOR_H

#include "compiler/support/arena.h"

typedef struct {
  const char *text;
  int dimensions;
} description_t;

description_t random_description(arena_t *arena, GRand *random);

#endif
