/* The passes, one to a file. optimise.c orders them. */
#ifndef COURANT_OPTIMISE_PASSES_H
#define COURANT_OPTIMISE_PASSES_H

#include "compiler/ir/program.h"

void choose_solvers(program_t *program);
void fuse(program_t *program);
void view_rows(program_t *program);
void unswitch(stage_t *stage);
void regroup(stage_t *stage);
void order_extremes(stage_t *stage);
void contract(stage_t *stage);
void schedule(stage_t *stage);
void find_halos(program_t *program);

#endif
