/* Finds how far beyond a tile of u[n+1] each stage must compute, and so how many ghosts a field
 * needs:
 *
 *   v[i] = u[i] - u[i-1]                v is computed on 1 more cell after the tile,
 *   u_next[i] = v[i+1] - v[i]     ->    and u is needed on 1 before it and 1 after
 *
 * A step without a band solve runs all its stages on one tile after another, each stage on a halo
 * wide enough for those after it, so its temporaries are no larger than a tile. A band solve makes
 * the whole grid the one tile; then a field with boundary rules needs no margin computed. Assumes
 * the variants' final reads. Changes no value. */
#include "compiler/optimise/passes.h"

#include "compiler/support/limits.h"

#include <string.h>

/* A host fills the ghosts of its own arrays. */
static halo_t halo_in_host(const ir_field_t *output) {
  halo_t halo = {0};
  for (int axis = 0; axis < AXIS_COUNT; axis++) halo.after[axis] = output->on_faces.along[axis];
  return halo;
}

/* Without rules, a carried field's ghosts are computed with it, a step before they are read. */
static halo_t halo_wanted(const program_t *program, const ir_field_t *output) {
  if (output->feeds) return halo_wanted(program, output->feeds);
  if (program->target != TARGET_SOLVER &&
      (output->role == FIELD_NEXT || output->role == FIELD_RESULT))
    return halo_in_host(output);
  if (output->role == FIELD_NEXT && !output->time.node)
    return program_field(program, FIELD_STATE, output->slot)->halo;
  return output->role == FIELD_FIXED ? (halo_t){0} : output->halo;
}

static void cover(halo_t *halo, int axis, int before, int after) {
  halo->before[axis] = MIN(MAX(halo->before[axis], before), 2 * LIMIT_GHOSTS);
  halo->after[axis] = MIN(MAX(halo->after[axis], after), 2 * LIMIT_GHOSTS);
}

/* The rules mirror, so a stage that has them needs as much on one side as on the other. */
static halo_t margin_computed(const program_t *program, stage_t *stage) {
  g_assert(stage->outputs.items);
  bool has_rules = program->target == TARGET_SOLVER;
  bool ruled = has_rules && stage_results(stage).items[0]->time.node != NULL;
  halo_t margin = {0};
  for (int axis = 0; axis < program->dimensions; axis++) {
    FOR_EACH (output, stage->outputs) {
      halo_t wanted = halo_wanted(program, *output);
      cover(&stage->halo, axis, wanted.before[axis], wanted.after[axis]);
      if (ruled) cover(&stage->halo, axis, wanted.after[axis], wanted.before[axis]);
    }
    if (!(ruled && stage->covers_grid))
      cover(&margin, axis, stage->halo.before[axis], stage->halo.after[axis]);
    /* A speed that reads the next point stops one short. */
    if (has_rules && stage->kind == STAGE_SPEED) margin.before[axis] = 1;
  }
  return margin;
}

/* A view stands for its field some rows away, and a coordinate is the same in all the rows that
 * do not lie along its own axis. */
static reach_t cells_read(const stage_t *stage, const ir_field_t *field, int axis) {
  if (axis > 0 && field->role == FIELD_POSITION && !field->formula.node && field->slot != axis)
    return (reach_t){.reads = true};
  reach_t reach = stage_reach_along(stage, field, axis);
  int rows = field->rows.along[axis];
  return (reach_t){true, reach.lowest + rows, reach.highest + rows};
}

static bool widen(const program_t *program, stage_t *stage) {
  halo_t margin = margin_computed(program, stage);
  field_list_t inputs = stage_inputs(stage);
  bool widened = false;
  FOR_EACH (input, inputs) {
    halo_t *halo = &((*input)->viewed ? (*input)->viewed : *input)->halo, old = *halo;
    for (int axis = 0; axis < program->dimensions; axis++) {
      reach_t reach = cells_read(stage, *input, axis);
      cover(halo, axis, margin.before[axis] - reach.lowest, margin.after[axis] + reach.highest);
    }
    widened |= memcmp(halo, &old, sizeof old) != 0;
  }
  return widened;
}

static void find_copies(const stage_t *stage) {
  ir_list_t values = stage->variants.items[0].values;
  if (stage->variants.count > 1 || stage_inputs(stage).count != values.count) return;
  for (int k = 0; k < values.count; k++) {
    const ir_field_t *copied = values.items[k].node->field;
    if (stage->outputs.items[k]->role != FIELD_NEXT || !copied || !copied->covers_grid ||
        copied->becomes || !ir_same(values.items[k], copied->read) ||
        !stage->outputs.items[k]->time.node)
      return;
  }
  for (int k = 0; k < values.count; k++)
    values.items[k].node->field->becomes = stage->outputs.items[k];
}

void find_halos(program_t *program) {
  FOR_EACH (stage, program->stages) {
    stage->covers_grid = program_covers_grid(program, stage->phase);
    FOR_EACH (output, stage->outputs)
      (*output)->covers_grid = stage->covers_grid && (*output)->role == FIELD_TEMPORARY;
    find_copies(stage);
  }
  for (bool widened = true; widened;) {
    widened = false;
    for (int k = program->stages.count - 1; k >= 0; k--)
      widened |= widen(program, &program->stages.items[k]);
  }
}
