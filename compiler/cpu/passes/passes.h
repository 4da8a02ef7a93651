/* The passes for CPU vectors, one to a file. compiler/optimise/optimise.c orders them. */
#ifndef COURANT_CPU_PASSES_PASSES_H
#define COURANT_CPU_PASSES_PASSES_H

#include "compiler/ir/program.h"

void view_rows(program_t *program);
void schedule(stage_t *stage);
void unroll_short_loops(stage_t *stage);
void bypass_expensive_branches(stage_t *stage);
void relax_watches(program_t *program);
void size_strips(program_t *program);

#endif
