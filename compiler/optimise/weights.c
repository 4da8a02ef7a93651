/* Writes a linear stage as one weight for each neighbour, if the weights are the same in every cell
 * and that takes fewer operations. For Lax-Wendroff:
 *
 *   u[i] - nu/2 * (u[i+1] - u[i-1]) + nu^2/2 * (u[i+1] - 2 * u[i] + u[i-1])
 *     ->    s * u[i] - w1 * (u[i] - u[i-1]) - w2 * (u[i] - u[i+1])
 *
 * Here s, w1 and w2 are computed once a step. In a conservative scheme s is exactly 1, so however
 * the weights round, a constant stays constant and mass does not drift. Assumes one variant.
 * Changes values within rounding only. */
#include "compiler/optimise/passes.h"

#include "compiler/algebra/linear_system.h"
#include "compiler/ir/derive.h"

enum { MOST_WEIGHTS = 64 };

static int count_operations(ir_list_t values) {
  int count = 0;
  ir_list_t nodes = ir_nodes(values);
  FOR_EACH (e, nodes) count += ir_varies(*e) && e->node->arity > 0;
  return count;
}

/* Every cell of the box in which `value` reads the field; none if there are too many. */
static ir_list_t cells_read(ir_t value, const ir_field_t *field) {
  ir_list_t reads = {0};
  reach_t x = ir_reach_along(value, field, 0), y = ir_reach_along(value, field, 1),
          z = ir_reach_along(value, field, 2);
  if ((x.highest - x.lowest + 1) * (y.highest - y.lowest + 1) * (z.highest - z.lowest + 1) >
      MOST_WEIGHTS)
    return reads;
  for (int k = z.lowest; k <= z.highest; k++)
    for (int j = y.lowest; j <= y.highest; j++)
      for (int i = x.lowest; i <= x.highest; i++)
        LIST_PUSH(value.node->graph->arena, reads,
                  ir_shifted(field->read, (shift_t){{(int16_t)i, (int16_t)j, (int16_t)k}}));
  return reads;
}

/* `alone` is linear in one field. No node if its weights vary. */
static ir_t weighted(ir_t alone, const ir_field_t *field) {
  ir_list_t reads = cells_read(alone, field);
  ir_t sum = ir_mul(ir_substitute(alone, field->read, ir_integer(alone, 1)), field->read);
  FOR_EACH (read, reads) {
    ir_t weight = ir_derive(alone, *read);
    if (ir_varies(weight)) return (ir_t){0};
    /* This way round, x86 loads the neighbour in the instruction that subtracts it. */
    sum = ir_sub(sum, ir_mul(weight, ir_sub(field->read, *read)));
  }
  return reads.count > 0 ? sum : (ir_t){0};
}

static ir_t without_fields(ir_t value, field_list_t fields, const ir_field_t *kept) {
  FOR_EACH (field, fields)
    if (*field != kept) value = ir_substitute(value, (*field)->read, ir_integer(value, 0));
  return value;
}

/* No node if the value has a part that no field is in. */
static ir_t collapsed(ir_t value, field_list_t fields) {
  ir_t sum = without_fields(value, fields, NULL);
  if (!ir_equals(sum, 0)) return (ir_t){0};
  FOR_EACH (field, fields) {
    ir_t alone = without_fields(value, fields, *field);
    if (!ir_reach(alone, *field).reads) continue;
    ir_t part = weighted(alone, *field);
    if (!part.node) return part;
    sum = ir_add(sum, part);
  }
  return sum;
}

void collapse_to_weights(stage_t *stage) {
  ir_list_t *values = &stage->variants.items[0].values, forms = {0};
  field_list_t fields = stage_inputs(stage);
  if (stage->kind != STAGE_UPDATE || !are_affine(*values, fields)) return;
  FOR_EACH (value, *values) {
    ir_t form = ir_depends(*value, ON_POSITION) ? (ir_t){0} : collapsed(*value, fields);
    if (!form.node) return;
    LIST_PUSH(form.node->graph->arena, forms, form);
  }
  if (count_operations(forms) < count_operations(*values)) *values = forms;
}
