/* Measures the work of scheduled loops, for the passes that weigh it. Costs count additions. */
#ifndef COURANT_CPU_PASSES_WORK_H
#define COURANT_CPU_PASSES_WORK_H

#include "compiler/ir/program.h"

/* What one loop computes for each vector. It leaves out what it loads from a field or from another
 * loop's buffer, and what is the same in every cell. */
typedef struct {
  ir_list_t operations; /* operands first; a node is there once for each shift that is wanted */
  ir_table_t uses;      /* an int for each of those, and for nothing else */
  int cost;
} loop_work_t;

/* `loop` is one of the variant's loops, or its last_loop. */
loop_work_t work_of_loop(const variant_t *variant, const loop_t *loop);

/* With each node counted once, and with the loads of fields. */
int cost_of_variant(const variant_t *variant);

#endif
