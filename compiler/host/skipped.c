/* Keeps what a skipped stage has left in the host's memory out of the results. A linear stage that
 * has become a sum of weights multiplies such a field by 0, which does not remove a NaN:
 *
 *   (if even then w else 0) * v[i]    ->    (if even then w else 0) * (if even then v[i] else 0)
 *
 * Unswitching then removes the read. A solver's own arrays start as zeros, and need none of this.
 * Assumes one variant. Changes no value. */
#include "compiler/host/host.h"

#include "compiler/algebra/linear_system.h"

void mask_skipped_fields(program_t *program) {
  FOR_EACH (reader, program->stages) {
    ir_list_t *values = &reader->variants.items[0].values;
    if (reader->kind != STAGE_UPDATE || !are_affine(*values, stage_inputs(reader))) continue;
    for (const stage_t *writer = program->stages.items; writer < reader; writer++) {
      if (!writer->guard.node || ir_same(writer->guard, reader->guard)) continue;
      ir_t zero = ir_integer(writer->guard, 0);
      FOR_EACH (field, writer->outputs)
        *values = ir_substitute_all(*values, (*field)->read,
                                    ir_select(writer->guard, (*field)->read, zero));
    }
  }
}
