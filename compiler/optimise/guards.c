/* Skips shared work in the steps in which no variant that reads it will run.
 *
 *   shared:            G = ...                    shared if n is even:  G = ...
 *   update if even:    u - (G[j] - G[j-1])   ->   update if even:       u - (G[j] - G[j-1])
 *   update otherwise:  u - (F[i] - F[i-1])        update otherwise:     u - (F[i] - F[i-1])
 *
 * Assumes unswitched stages, whose variants' conditions exclude each other. Changes no value. */
#include "compiler/optimise/passes.h"

static bool reads_any(const variant_t *variant, field_list_t fields) {
  FOR_EACH (value, variant->values)
    FOR_EACH (field, fields)
      if (ir_reach(*value, *field).reads) return true;
  return false;
}

/* The condition under which a stage runs and reads one of these fields. */
static ir_t when_read(ir_graph_t *graph, const stage_t *reader, field_list_t fields) {
  ir_t condition = ir_fraction(graph, 0, 1);
  int count = 0;
  FOR_EACH (variant, reader->variants) {
    if (!reads_any(variant, fields)) continue;
    condition = ir_binary(OP_OR, condition, variant->condition);
    count++;
  }
  if (count == reader->variants.count) condition = ir_fraction(graph, 1, 1);
  return reader->guard.node ? ir_binary(OP_AND, reader->guard, condition) : condition;
}

/* From the last stage back, so that each reader has its own guard already. */
void guard_shared_work(program_t *program) {
  for (int k = program->stages.count - 1; k >= 0; k--) {
    stage_t *stage = &program->stages.items[k];
    if (stage->kind != STAGE_SHARED) continue;
    ir_t needed = ir_fraction(program->graph, 0, 1);
    for (int later = k + 1; later < program->stages.count; later++) {
      ir_t read = when_read(program->graph, &program->stages.items[later], stage->outputs);
      if (!ir_same(needed, read)) needed = ir_binary(OP_OR, needed, read);
    }
    if (!ir_is(needed, OP_CONSTANT)) stage->guard = needed;
  }
}
