/* The passes for CPU vectors, one to a file. compiler/optimise/optimise.c orders them. */
#ifndef COURANT_CPU_PASSES_PASSES_H
#define COURANT_CPU_PASSES_PASSES_H

#include "compiler/ir/program.h"

void share_across_rows(program_t *program);
void view_rows(program_t *program);
void schedule(stage_t *stage);
void share_storage(program_t *program);
void unroll_short_loops(stage_t *stage);
void bypass_expensive_branches(stage_t *stage);
void relax_watches(program_t *program);
void size_strips(program_t *program);

/* schedule.c: adds the loops that a variant needs to store what it wants at several shifts along
 * these axes, if that saves more than a store costs. */
void plan_loops(variant_t *variant, int first_axis, int last_axis, int cost_of_storing);

#endif
