/* The properties that some schemes lack by design. */
#ifndef COURANT_TESTS_SWEEP_EXCEPTIONS_H
#define COURANT_TESTS_SWEEP_EXCEPTIONS_H

typedef struct {
  const char *names; /* of schemes or functions, each with a space on both sides */
  unsigned lacks;
  const char *rules; /* the boundary rules under which they do; NULL for all */
  const char *words; /* by which the description of each tells its users */
} exception_t;

extern const exception_t exceptions[]; /* the last has no names */

#endif
