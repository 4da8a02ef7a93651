/* Plans how a host's patch is computed. Assumes the final stages and routines. For a step of two
 * stages, v from u[i-1] and u[i], and u_next from u[i], v[i-1] and v[i]:
 *
 *   arrays   0: u, an input with 2 cells before    1: u_next, an output
 *            2: v, a temporary with 1 cell before
 *   tasks    update1 links u and v;  update2 links u, v and u_next */
#include "compiler/cpu/patch/plan.h"

#include "compiler/host/host.h"

#include <math.h>

static const ir_field_t *owner_of(const ir_field_t *field) {
  return field->viewed ? field->viewed : field;
}

static bool is_hosts(const program_t *program, const ir_field_t *field) {
  FOR_EACH (array, program->host.arrays)
    FOR_EACH (member, array->fields)
      if (*member == field) return true;
  return false;
}

int array_of(const routine_plan_t *plan, const ir_field_t *field) {
  for (int k = 0; k < plan->arrays.count; k++)
    if (plan->arrays.items[k].field == field) return k;
  return -1;
}

static storage_role_t first_role(const program_t *program, const ir_field_t *field, bool writes) {
  if (is_hosts(program, field)) return writes ? STORAGE_OUTPUT : STORAGE_INPUT;
  bool follows_x = is_place(field) && !field->formula.node && field->slot == 0;
  return follows_x || field->role == FIELD_SCRATCH ? STORAGE_ROW : STORAGE_TEMPORARY;
}

static storage_t *storage_of(const program_t *program, routine_plan_t *plan,
                             const ir_field_t *field, bool writes) {
  if (array_of(plan, field) < 0)
    LIST_PUSH(program->graph->arena, plan->arrays,
              (storage_t){field, .role = first_role(program, field, writes)});
  return &plan->arrays.items[array_of(plan, field)];
}

static void cover(halo_t *margin, int axis, int before, int after) {
  margin->before[axis] = MAX(margin->before[axis], before);
  margin->after[axis] = MAX(margin->after[axis], after);
}

/* The test of admissibility is written for the state, and a step applies it to its result. */
static const ir_field_t *field_read(const program_t *program, const stage_t *stage,
                                    const ir_field_t *input) {
  const ir_field_t *field = owner_of(input);
  return stage->kind == STAGE_ADMISSIBLE && field->role == FIELD_STATE
             ? program_field(program, FIELD_NEXT, field->slot)
             : field;
}

static void note_read(const program_t *program, routine_plan_t *plan, const stage_t *stage,
                      const ir_field_t *input) {
  storage_t *array = storage_of(program, plan, field_read(program, stage, input), false);
  if (array->role != STORAGE_INPUT && !is_place(array->field)) return;
  for (int axis = 0; axis < program->dimensions; axis++) {
    int rows = input->rows.along[axis];
    reach_t reach = axis == 0 ? stage_reach(stage, input) : (reach_t){true, rows, rows};
    cover(&array->margin, axis, stage->halo.before[axis] - reach.lowest,
          stage->halo.after[axis] + reach.highest);
  }
}

static void note_write(const program_t *program, routine_plan_t *plan, const stage_t *stage,
                       const ir_field_t *output) {
  storage_t *array = storage_of(program, plan, output, true);
  for (int axis = 0; axis < program->dimensions; axis++) {
    int before = stage->halo.before[axis], after = stage->halo.after[axis];
    if (array->role >= STORAGE_TEMPORARY) {
      cover(&array->margin, axis, before, after);
      continue;
    }
    array->margin.after[axis] = output->on_faces.along[axis];
    if (before > 0 || after > array->margin.after[axis]) array->role = STORAGE_WIDE_OUTPUT;
  }
}

static void add_task(const program_t *program, routine_plan_t *plan, const stage_t *stage) {
  field_list_t inputs = stage_inputs(stage);
  FOR_EACH (input, inputs) note_read(program, plan, stage, *input);
  FOR_EACH (output, stage->outputs) note_write(program, plan, stage, *output);
  LIST_PUSH(program->graph->arena, plan->tasks, (task_t){stage, .inputs = inputs.count});
}

static void link_fields(const program_t *program, const routine_plan_t *plan, task_t *task) {
  arena_t *arena = program->graph->arena;
  field_list_t inputs = stage_inputs(task->stage);
  FOR_EACH (input, inputs)
    LIST_PUSH(arena, task->links,
              (link_t){*input, array_of(plan, field_read(program, task->stage, *input))});
  FOR_EACH (output, task->stage->outputs)
    LIST_PUSH(arena, task->links, (link_t){*output, array_of(plan, *output)});
}

static void sort_by_role(routine_plan_t *plan) {
  FOR_EACH (array, plan->arrays) {
    storage_t moved = *array, *at = array;
    for (; at > plan->arrays.items && at[-1].role > moved.role; at--) *at = at[-1];
    *at = moved;
    plan->given += moved.role < STORAGE_TEMPORARY;
  }
}

static bool may_share_slot(const storage_t *array) {
  return array->role == STORAGE_TEMPORARY && array->field->role == FIELD_TEMPORARY;
}

/* Temporaries share a slot where the pass that packs them has allowed it. Returns the count. */
static int assign_slots(routine_plan_t *plan) {
  int count = 0;
  FOR_EACH (array, plan->arrays) {
    array->slot = count;
    for (const storage_t *other = plan->arrays.items; other < array; other++)
      if (may_share_slot(array) && may_share_slot(other) &&
          other->field->slot == array->field->slot)
        array->slot = other->slot;
    count += array->slot == count;
  }
  return count;
}

static bool gives_next_state(const program_t *program, const routine_plan_t *plan) {
  for (int slot = 0; slot < program->unknown_names.count; slot++)
    if (array_of(plan, program_field(program, FIELD_NEXT, slot)) < 0) return false;
  return true;
}

static routine_plan_t plan_routine(const program_t *program, const routine_t *routine) {
  unsigned depends = routine_depends(program, routine);
  bool gives_arrays = routine->result == GIVES_ARRAYS;
  routine_plan_t plan = {routine, .takes_t = gives_arrays || (depends & ON_TIME),
                         .takes_dt = routine->takes_dt, .takes_n = depends & ON_STEP_COUNT,
                         .takes_top_speed = depends & ON_TOP_SPEED};
  FOR_EACH (number, routine->stages) add_task(program, &plan, &program->stages.items[*number]);
  const stage_t *admissible = program_stage(program, STAGE_ADMISSIBLE);
  if (admissible && gives_next_state(program, &plan)) add_task(program, &plan, admissible);
  sort_by_role(&plan);
  FOR_EACH (task, plan.tasks) link_fields(program, &plan, task);
  return plan;
}

/* On a stretched grid, the spacing at a point takes the position of the next, and a profile takes
 * those that its formula reads. */
static int positions_beyond(const ir_field_t *field, bool after) {
  if (field->role == FIELD_SPACING) return after;
  int most = 0;
  ir_list_t nodes = field->formula.node ? ir_nodes_of(field->formula) : (ir_list_t){0};
  FOR_EACH (e, nodes) {
    if (!e->node->field) continue;
    reach_t reach = ir_reach(field->formula, e->node->field);
    most = MAX(most,
               (after ? reach.highest : -reach.lowest) + positions_beyond(e->node->field, after));
  }
  return most;
}

static int ghosts_needed(const storage_t *array, bool accepts_positions) {
  int ghosts = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    for (int after = 0; after < 2; after++)
      ghosts = MAX(ghosts, (after ? array->margin.after : array->margin.before)[axis] +
                               (accepts_positions ? positions_beyond(array->field, after) : 0));
  return ghosts;
}

/* A line stays in the first-level cache, and a tile of more dimensions in the second. Rows are long
 * enough for the prefetcher, and each side is long beside the halo, which is computed twice. */
static void shape_tile(const program_t *program, patch_plan_t *plan) {
  enum { FIRST_CACHE_BYTES = 24 << 10, SECOND_CACHE_BYTES = 400 << 10, UNIT = 64 };
  enum { SHORTEST_ROW = 128, LONGEST_ROW = 1024, LEAST_PER_GHOST = 12 };
  int bytes = plan->most_slots * (int)(program->graph->in_floats ? sizeof(float) : sizeof(double));
  int least = LEAST_PER_GHOST * plan->ghosts, *tile = plan->tile;
  tile[1] = tile[2] = 1;
  if (program->dimensions == 1) {
    tile[0] = CLAMP(FIRST_CACHE_BYTES / bytes, 2 * SHORTEST_ROW, LONGEST_ROW);
    tile[0] = MAX(tile[0], 4 * least) / UNIT * UNIT;
    return;
  }
  int points = SECOND_CACHE_BYTES / bytes,
      least_rows = program->dimensions == 2 ? 2 * least : least * least;
  tile[0] = LONGEST_ROW;
  while (tile[0] > SHORTEST_ROW && points / tile[0] < least_rows) tile[0] /= 2;
  int rows = MAX(points / tile[0], least_rows);
  for (int axis = 1; axis < program->dimensions; axis++)
    tile[axis] = program->dimensions == 2 ? rows : (int)sqrt(rows);
}

patch_plan_t plan_patch(const program_t *program) {
  patch_plan_t plan = {.ghosts = program_ghosts(program),
                       .most_slots = 1,
                       .accepts_positions =
                           program->dimensions == 1 && !program->equal_cells.source};
  FOR_EACH (routine, program->host.routines) {
    routine_plan_t planned = plan_routine(program, routine);
    int slots = assign_slots(&planned);
    plan.most_slots = MAX(plan.most_slots, slots);
    plan.most_arrays = MAX(plan.most_arrays, planned.arrays.count);
    FOR_EACH (array, planned.arrays)
      plan.ghosts = MAX(plan.ghosts, ghosts_needed(array, plan.accepts_positions));
    LIST_PUSH(program->graph->arena, plan.routines, planned);
  }
  shape_tile(program, &plan);
  return plan;
}
