/* Keeps what lowering has noted for a host in step with the stages that it describes. */
#ifndef COURANT_IR_HOST_FACTS_H
#define COURANT_IR_HOST_FACTS_H

#include "compiler/ir/host_interface.h"
#include "compiler/ir/walk.h"

/* Applies to the fluxes and the sums of waves a rule that is being applied to the stages. */
void rewrite_host_facts(host_facts_t *facts, ir_rule_t *rule, void *context);

#endif
