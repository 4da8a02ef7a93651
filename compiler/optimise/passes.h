/* The passes that hold for any target, one to a file. optimise.c orders them. */
#ifndef COURANT_OPTIMISE_PASSES_H
#define COURANT_OPTIMISE_PASSES_H

#include "compiler/ir/program.h"

void choose_solvers(program_t *program);
void fuse(program_t *program);
void take_computed_forms(stage_t *stage);
void collapse_to_weights(stage_t *stage);
void balance(stage_t *stage);
void find_profiles(program_t *program);
void hoist(program_t *program);
void share_across_rows(program_t *program);
void unswitch(stage_t *stage);
void guard_shared_work(program_t *program);
void regroup(stage_t *stage);
void share_reciprocals(stage_t *stage);
void order_extremes(stage_t *stage);
void contract(stage_t *stage);
void find_halos(program_t *program);
void share_storage(program_t *program);

typedef struct {
  int first_axis, last_axis;
  int cost;            /* of a store and its loads, in additions */
  bool counts_exactly; /* what a value costs; the estimate is too high for a large one */
} store_policy_t;

/* loops.c: adds the loops that a variant needs to store what it wants at several shifts along
 * the policy's axes, if that saves more than a store costs. */
void plan_loops(variant_t *variant, store_policy_t policy);

#endif
