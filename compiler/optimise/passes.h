/* The passes, one to a file. optimise.c orders them. */
#ifndef COURANT_OPTIMISE_PASSES_H
#define COURANT_OPTIMISE_PASSES_H

#include "compiler/ir/program.h"

void unswitch(stage_t *stage);
void regroup(stage_t *stage);
void order_extremes(stage_t *stage);
void contract(stage_t *stage);
void schedule(stage_t *stage);

/* New values, each rewritten by `rule`. */
ir_list_t rewrite_all(ir_list_t values, ir_rule_t *rule, void *context);

#endif
