/* Computes once what a stage wants in several rows, as it does a flux across y: such work becomes a
 * stage of its own, with a temporary for each value.
 *
 *   u_next = u - (G[j+1/2] - G[j-1/2])    ->    shared:  G = ...
 *                                               update:  u_next = u - (G[j] - G[j-1])
 *
 * A device computes each cell by itself, so there the same goes for x. Assumes one variant. Changes
 * no value. */
#include "compiler/optimise/passes.h"

/* A tile's temporary lives in the second-level cache, and a device's in its main memory. */
static const store_policy_t IN_TILES = {1, AXIS_COUNT - 1, .cost = 12},
                            ON_DEVICES = {0, AXIS_COUNT - 1, .cost = 100, .counts_exactly = true};

enum { MOST_FIELDS = 256 };

static ir_t read_instead(void *reads, ir_t original, const ir_t *operands) {
  const ir_t *read = ir_find(reads, original);
  return read ? *read : ir_rebuild(original, operands);
}

static void add_loop(program_t *program, stages_t *stages, const stage_t *reader,
                     const loop_t *loop, ir_table_t *reads) {
  arena_t *arena = program->graph->arena;
  ir_list_t values = ir_rewrite_all(loop->stored, read_instead, reads);
  field_list_t outputs = {0};
  FOR_EACH (e, loop->stored) {
    const char *name = e->node->label.text ? e->node->label.text
                                           : arena_printf(arena, "part%d", program->fields.count);
    LIST_PUSH(arena, outputs, program_add_field(program, name, FIELD_TEMPORARY));
    ir_t read = outputs.items[outputs.count - 1]->read, zero = ir_integer(read, 0),
         *value = &values.items[outputs.count - 1];
    if (ir_is_condition(*e)) {
      *value = ir_select(*value, ir_integer(read, 1), zero);
      read = ir_binary(OP_LT, zero, read);
    }
    *(ir_t *)ir_entry(reads, ir_unshifted(*e)) =
        ir_shifted(read, shift_difference(shift_by(0), e->shift));
  }
  stage_t stage = stage_computing(reader->phase, outputs, values);
  stage.guard = reader->guard;
  LIST_PUSH(arena, *stages, stage);
}

/* Its loops would each cover the grid, beside a band solve. */
static bool is_tiled(const program_t *program, const stage_t *stage) {
  return stage->kind == STAGE_UPDATE && !program_covers_grid(program, stage->phase);
}

void share_across_rows(program_t *program) {
  bool on_device = program->target == TARGET_DEVICE;
  if (program->dimensions == 1 && !on_device) return;
  stages_t stages = {0};
  FOR_EACH (stage, program->stages) {
    variant_t plan = stage->variants.items[0];
    ir_table_t reads = IR_TABLE(program->graph->arena, ir_t);
    if (is_tiled(program, stage) && program->fields.count < MOST_FIELDS)
      plan_loops(&plan, on_device ? ON_DEVICES : IN_TILES);
    FOR_EACH (loop, plan.loops) add_loop(program, &stages, stage, loop, &reads);
    if (plan.loops.count > 0)
      stage->variants.items[0].values = ir_rewrite_all(plan.values, read_instead, &reads);
    LIST_PUSH(program->graph->arena, stages, *stage);
  }
  program->stages = stages;
}
