/* Takes out of the step what is expensive and depends on the place alone, such as a bed or a
 * profile of speed. Each such term becomes a fixed field, which is computed once for the whole run:
 *
 *   u_next[i] = u[i] + dt * exp(-x[i]^2)    ->    once:       fixed1[i] = exp(-x[i]^2)
 *                                                 each step:  u_next[i] = u[i] + dt * fixed1[i]
 *
 * Assumes one variant. Changes no value. */
#include "compiler/optimise/passes.h"

/* Reading one more array from memory takes about this many additions. */
enum { COST_OF_READING = 10, MOST_FIXED_FIELDS = 16 };

typedef struct {
  program_t *program;
  ir_table_t reads; /* unshifted node -> what replaces it */
  field_list_t fields;
  ir_list_t values;
} hoister_t;

static bool is_profile(ir_t e) { return e.node->field && e.node->field->formula.node; }

/* A fixed field is computed in every ghost, and a host's array has no values beyond the last. */
static bool reads_beyond_its_point(ir_t e) {
  return ir_depends(e, ON_COEFFICIENTS) &&
         !(shift_equal(e.node->lowest, shift_by(0)) && shift_equal(e.node->highest, shift_by(0)));
}

static bool is_worth_keeping(ir_t e) {
  if (!ir_varies(e) || ir_depends(e, ON_FIELDS | ON_STEP) || ir_is_condition(e)) return false;
  if (reads_beyond_its_point(e)) return false;
  int cost = 0;
  ir_list_t nodes = ir_nodes_of(e);
  FOR_EACH (node, nodes) {
    if (is_profile(*node)) return true;
    bool scales = ir_is(*node, OP_DIV) && !ir_varies(ir_operand(*node, 1));
    if (ir_varies(*node)) cost += scales ? 1 : op_info[node->node->op].cost;
  }
  return cost >= COST_OF_READING;
}

/* From the results down, so that the largest terms are found first. */
static ir_t hoisted(hoister_t *hoister, ir_t e) {
  if (!ir_depends(e, ON_POSITION) || (e.node->arity == 0 && !is_profile(e))) return e;
  arena_t *arena = hoister->reads.arena;
  ir_t node = ir_unshifted(e), *result = ir_entry(&hoister->reads, node);
  if (result->node) return ir_shifted(*result, e.shift);
  if (hoister->fields.count < MOST_FIXED_FIELDS && is_worth_keeping(node)) {
    const char *name = e.node->label.text
                           ? e.node->label.text
                           : arena_printf(arena, "fixed%d", hoister->fields.count + 1);
    ir_field_t *field = program_add_field(hoister->program, name, FIELD_FIXED);
    LIST_PUSH(arena, hoister->fields, field);
    LIST_PUSH(arena, hoister->values, node);
    return ir_shifted(*result = field->read, e.shift);
  }
  if (is_profile(e)) return e;
  ir_t *operands = ARENA_NEW(arena, ir_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++) operands[k] = hoisted(hoister, ir_operand(node, k));
  return ir_shifted(*result = ir_inherit(ir_rebuild(node, operands), node), e.shift);
}

void hoist(program_t *program) {
  hoister_t hoister = {program, .reads = IR_TABLE(program->graph->arena, ir_t)};
  FOR_EACH (stage, program->stages)
    FOR_EACH (value, stage->variants.items[0].values)
      /* A measure that does not change is taken only once anyway. */
      if (stage->phase != PHASE_MEASURE || ir_depends(*value, ON_FIELDS))
        *value = hoisted(&hoister, *value);
  if (hoister.fields.count > 0)
    LIST_PUSH(program->graph->arena, program->stages,
              stage_computing(PHASE_ONCE, hoister.fields, hoister.values));
}
