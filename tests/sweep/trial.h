/* A scheme and a model in; out, the properties that some pair of small runs shows it to lack. */
#ifndef COURANT_TESTS_SWEEP_TRIAL_H
#define COURANT_TESTS_SWEEP_TRIAL_H

#include "compiler/support/arena.h"
#include "tests/sweep/models.h"

typedef struct {
  property_t property;
  const char *rule; /* of the boundary */
  bool on_nodes;
  double defect; /* relative to the size of the data; infinite if a run failed */
} finding_t;

typedef struct {
  int comparisons; /* 0 if the scheme does not accept the equation */
  LIST(finding_t) findings;
} verdict_t;

/* Tries every boundary rule that the equation has, on cells and on nodes. */
verdict_t try_scheme(arena_t *arena, const char *scheme, const model_t *model,
                     bool is_well_balanced);

#endif
