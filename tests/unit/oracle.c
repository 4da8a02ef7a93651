#include "tests/unit/oracle.h"

#include "compiler/ir/boundary_stages.h"
#include "runtime/boundaries/boundary.h"
#include "runtime/grid/box.h"

enum { NEWTON_STEPS = 12 };

/* A central difference is then right to about 1e-11. */
static const double PERTURBATION = 1e-5;

/* Fields without rules are computed on `margin` ghosts, of twice as many. The outer ones are wrong,
 * but out of reach. */
struct oracle {
  const program_t *program;
  GHashTable *tapes; /* of the stages' expressions, by their address */
  ir_inputs_t inputs;
  int margin;
  /* During a run: */
  arena_t *arena;
  courant_axis axes[AXIS_COUNT];
  courant_box grid;
  const ptrdiff_t *at;
  GHashTable *arrays; /* field -> courant_array */
};

/* Runs its body with `at` at each point of a box. */
#define FOR_POINTS(at, box)                                                                        \
  COURANT_FOR_ROWS (at, box)                                                                       \
    for ((at)[0] = (box).first[0]; (at)[0] < (box).end[0]; (at)[0]++)

static courant_box with_margins(const oracle_t *oracle, int count) {
  return courant_grown(oracle->grid, oracle->program->dimensions,
                       (ptrdiff_t)count * oracle->margin);
}

static courant_array *array_of(const oracle_t *oracle, const ir_field_t *field) {
  courant_array *array = g_hash_table_lookup(oracle->arrays, field);
  if (array) return array;
  courant_box box = with_margins(oracle, 2);
  array = ARENA_NEW(oracle->arena, courant_array, 1);
  *array =
      (courant_array){ARENA_NEW(oracle->arena, double, courant_volume(&box)),
                      {1, courant_width(&box, 0), courant_width(&box, 0) * courant_width(&box, 1)},
                      .length = courant_volume(&box)};
  courant_anchor(array, box.first);
  g_hash_table_insert(oracle->arrays, (void *)field, array);
  return array;
}

static double read_array(const void *context, const ir_field_t *field, shift_t shift) {
  const oracle_t *oracle = context;
  ptrdiff_t at[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) at[axis] = oracle->at[axis] + shift.along[axis];
  if (field->role == FIELD_SPACING) return courant_gap(oracle->axes, at[0]);
  if (field->role != FIELD_POSITION) return *courant_at(array_of(oracle, field), at);
  return courant_place_value(&oracle->axes[field->slot], field->place, at[field->slot]);
}

static ir_tape_t *tape_of(oracle_t *oracle, const ir_t *e) {
  ir_tape_t *tape = g_hash_table_lookup(oracle->tapes, e);
  if (!tape) g_hash_table_insert(oracle->tapes, (void *)e, tape = ir_tape(*e));
  return tape;
}

static double evaluated(oracle_t *oracle, const ir_t *e, const ptrdiff_t *at) {
  oracle->at = at;
  double value = ir_run(tape_of(oracle, e), &oracle->inputs);
  oracle->at = NULL;
  return value;
}

/* The boundary stage that sets a field at an index of an axis, or NULL. */
static const boundary_stage_t *stage_at(const oracle_t *oracle, const ir_field_t *field, int along,
                                        ptrdiff_t point) {
  const courant_axis *axis = &oracle->axes[along];
  bool is_ghost = point < 0 || point >= courant_points(axis);
  if (!is_ghost && !(axis->nodes && (point == 0 || point == axis->cells))) return NULL;
  return boundary_stage_for(oracle->program, field,
                            (int)(point > 0 ? axis->right.rule : axis->left.rule), along,
                            !is_ghost);
}

/* A ghost or an end node. The other unknowns of the field's state stand beside it in a list. */
typedef struct {
  const oracle_t *oracle;
  ir_field_t *const *field;
  ptrdiff_t at[AXIS_COUNT];
  int along;
  double inputs[LAYER_TIME + 1];
} layer_point_t;

static double *on_line(const layer_point_t *point, const ir_field_t *field, ptrdiff_t index) {
  const courant_array *array = array_of(point->oracle, field);
  return courant_at(array, point->at) +
         (index - point->at[point->along]) * array->pitch[point->along];
}

static double read_layer(const void *context, const ir_field_t *input, shift_t shift) {
  (void)shift;
  const layer_point_t *point = context;
  if (input->slot != LAYER_INSIDE && input->slot != LAYER_EDGE) return point->inputs[input->slot];
  const courant_axis *axis = &point->oracle->axes[point->along];
  ptrdiff_t ghost = point->at[point->along], edge = ghost > 0 ? courant_points(axis) - 1 : 0;
  int beside = input->unknown == OWN_UNKNOWN ? 0 : input->unknown - (*point->field)->unknown;
  return *on_line(point, point->field[beside],
                  input->slot == LAYER_EDGE ? edge : courant_mirror(axis, ghost));
}

static void fill_point(oracle_t *oracle, layer_point_t point) {
  const ir_field_t *field = *point.field;
  const courant_axis *axis = &oracle->axes[point.along];
  ptrdiff_t index = point.at[point.along], points = courant_points(axis);
  double *value = on_line(&point, field, index), *inputs = point.inputs;
  if (courant_is_periodic(axis))
    *value = *on_line(&point, field, (index % points + points) % points);
  const boundary_stage_t *stage = stage_at(oracle, field, point.along, index);
  if (!stage) return;
  const courant_boundary *side = index > 0 ? &axis->right : &axis->left;
  double end = index > 0 ? axis->upper : axis->lower;
  for (int along = 0; along < AXIS_COUNT; along++)
    inputs[LAYER_X + along] = courant_position(&oracle->axes[along], point.at[along]);
  inputs[LAYER_DISTANCE] = stage->holds_node ? 0 : inputs[LAYER_X + point.along] - end;
  if (!stage->at_ghost) inputs[LAYER_X + point.along] = end;
  inputs[LAYER_TIME] = evaluated(oracle, &field->time, point.at);
  courant_place place = {inputs[LAYER_X], inputs[LAYER_TIME], inputs[LAYER_Y], inputs[LAYER_Z],
                         field->unknown};
  if (stage->takes_value)
    inputs[LAYER_GIVEN] = side->function ? side->function(side->context, &place) : side->value;
  ir_inputs_t all = oracle->inputs;
  all.read = read_layer;
  all.context = &point;
  *value = ir_run(tape_of(oracle, &stage->value), &all);
}

/* From the grid outwards, since a mirror image may be a ghost too. */
static void fill_line(oracle_t *oracle, field_list_t fields, int along, const ptrdiff_t *start) {
  layer_point_t point = {oracle, .at = {start[0], start[1], start[2]}, .along = along};
  for (int k = 0; k < 2 * (2 * oracle->margin + 1); k++) {
    point.at[along] = k % 2 ? oracle->grid.end[along] - 1 + k / 2 : -k / 2;
    for (int member = 0; member < fields.count; member++) {
      point.field = &fields.items[member];
      if ((*point.field)->time.node) fill_point(oracle, point);
    }
  }
}

static void apply_rules(oracle_t *oracle, field_list_t fields) {
  courant_box lines = oracle->grid, stored = with_margins(oracle, 2);
  for (int along = 0; along < oracle->program->dimensions; along++) {
    courant_box starts = courant_slice(lines, along, 0, 1);
    FOR_POINTS (at, starts) fill_line(oracle, fields, along, at);
    lines = courant_slice(lines, along, stored.first[along], stored.end[along]);
  }
}

static void assign(oracle_t *oracle, field_list_t fields, const ir_t *values) {
  for (int k = 0; k < fields.count; k++) {
    courant_box box = with_margins(oracle, !fields.items[k]->time.node);
    FOR_POINTS (at, box)
      *courant_at(array_of(oracle, fields.items[k]), at) = evaluated(oracle, &values[k], at);
  }
  apply_rules(oracle, fields);
}

/* The unknowns and relations in a box, as one dense system. */
typedef struct {
  const stage_t *stage;
  courant_box box;
  int size;
  bool coupled;
} dense_t;

static courant_box point_of(dense_t dense, int row) {
  ptrdiff_t at[AXIS_COUNT], rest = row / dense.stage->outputs.count;
  for (int axis = 0; axis < AXIS_COUNT; rest /= courant_width(&dense.box, axis++))
    at[axis] = dense.box.first[axis] + rest % courant_width(&dense.box, axis);
  return courant_box_at(at);
}

static void find_residuals(oracle_t *oracle, dense_t dense, double *residuals) {
  int n = dense.stage->outputs.count;
  if (dense.coupled) apply_rules(oracle, dense.stage->outputs);
  for (int row = 0; row < dense.size; row++) {
    courant_box point = point_of(dense, row);
    residuals[row] = evaluated(oracle, &dense.stage->values.items[row % n], point.first);
  }
}

static double *unknown_at(const oracle_t *oracle, dense_t dense, int column) {
  courant_box point = point_of(dense, column);
  return courant_at(
      array_of(oracle, dense.stage->outputs.items[column % dense.stage->outputs.count]),
      point.first);
}

static bool is_held(const oracle_t *oracle, dense_t dense, int column) {
  bool held = false;
  for (int along = 0; dense.coupled && along < MIN(AXIS_COUNT, oracle->program->dimensions);
       along++)
    held |= stage_at(oracle, dense.stage->outputs.items[column % dense.stage->outputs.count], along,
                     point_of(dense, column).first[along]) != NULL;
  return held;
}

static double newton_step(oracle_t *oracle, dense_t dense) {
  int size = dense.size, one = 1, info = 0, *pivots = g_new(int, size);
  double *matrix = g_new0(double, (size + 2) * (gsize)size),
         *right = matrix + (ptrdiff_t)size * size, *below = right + size;
  for (int column = 0; column < size; column++) {
    double *unknown = unknown_at(oracle, dense, column), centre = *unknown,
           *entries = matrix + (ptrdiff_t)column * size;
    *unknown = centre + PERTURBATION;
    find_residuals(oracle, dense, entries);
    *unknown = centre - PERTURBATION;
    find_residuals(oracle, dense, below);
    *unknown = centre;
    for (int row = 0; row < size; row++)
      entries[row] = is_held(oracle, dense, row) ? row == column
                                                 : (entries[row] - below[row]) / (2 * PERTURBATION);
  }
  find_residuals(oracle, dense, right);
  for (int row = 0; row < size; row++) right[row] *= !is_held(oracle, dense, row);
  dgesv_(&size, &one, matrix, &size, pivots, right, &size, &info);
  double largest = 0;
  for (int column = 0; column < size; column++) {
    *unknown_at(oracle, dense, column) -= info == 0 ? right[column] : NAN;
    largest = fmax(largest, fabs(right[column]));
  }
  g_free(matrix);
  g_free(pivots);
  return largest;
}

static void newton(oracle_t *oracle, dense_t dense) {
  for (int step = 0; step < NEWTON_STEPS; step++)
    if (newton_step(oracle, dense) < 1e-9 || dense.stage->system->linearised) return;
}

static void solve(oracle_t *oracle, const stage_t *stage) {
  int n = stage->outputs.count;
  bool coupled = false;
  assign(oracle, stage->outputs, stage->system->guesses.items);
  FOR_EACH (field, stage->outputs) coupled |= stage_reads_around(stage, *field);
  courant_box box = with_margins(oracle, !stage->outputs.items[0]->time.node);
  if (coupled)
    newton(oracle, (dense_t){stage, box, n * (int)courant_volume(&box), true});
  else
    FOR_POINTS (at, box) newton(oracle, (dense_t){stage, courant_box_at(at), n, false});
  apply_rules(oracle, stage->outputs);
}

static void copy_levels(oracle_t *oracle, field_role_t to, field_role_t from, int first_slot) {
  for (int slot = first_slot; program_field(oracle->program, to, slot); slot++) {
    const courant_array *source = array_of(oracle, program_field(oracle->program, from, slot));
    memcpy(array_of(oracle, program_field(oracle->program, to, slot))->values, source->values,
           (size_t)source->length * sizeof(double));
  }
}

static void run_phase(oracle_t *oracle, phase_t phase) {
  FOR_EACH (stage, oracle->program->stages) {
    if (stage->phase == phase && stage->kind == STAGE_SOLVE) solve(oracle, stage);
    if (stage->phase == phase && stage->kind == STAGE_UPDATE)
      assign(oracle, stage->outputs, stage->values.items);
  }
  if (phase != PHASE_SETUP) copy_levels(oracle, FIELD_PREVIOUS, FIELD_STATE, 0);
  copy_levels(oracle, FIELD_STATE, FIELD_NEXT,
              phase == PHASE_SETUP ? oracle->program->unknown_names.count : 0);
}

static double top_speed(oracle_t *oracle) {
  const stage_t *stage = program_stage(oracle->program, STAGE_SPEED);
  if (!stage || !program_depends(oracle->program, ON_TOP_SPEED)) return 0;
  courant_box box = courant_grown(oracle->grid, oracle->program->dimensions, 1);
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    box.end[axis] -=
        ir_reach_along(stage->values.items[0], program_field(oracle->program, FIELD_STATE, 0), axis)
            .highest;
  double top = 0;
  FOR_POINTS (at, box) top = fmax(top, evaluated(oracle, stage->values.items, at));
  return top;
}

/* What is wrong in a field without rules spreads inwards by the width of each stage that has
 * none. */
static int margin_needed(const program_t *program) {
  int widest = 1, spread = 0;
  FOR_EACH (stage, program->stages) {
    field_list_t inputs = stage_inputs(stage);
    int width = 0;
    FOR_EACH (input, inputs)
      for (int axis = 0; axis < AXIS_COUNT; axis++)
        width = MAX(width, stage_width_along(stage, *input, axis));
    widest = MAX(widest, width);
    if (!stage->outputs.items[0]->time.node) spread += width;
  }
  return widest + spread;
}

oracle_t *oracle_create(const program_t *program, const double *params) {
  oracle_t *oracle = ARENA_NEW(program->graph->arena, oracle_t, 1);
  oracle->program = program;
  oracle->tapes = arena_table(program->graph->arena, g_direct_hash, g_direct_equal);
  oracle->inputs = (ir_inputs_t){params, .read = read_array, .context = oracle};
  oracle->margin = margin_needed(program);
  return oracle;
}

static void copy_points(oracle_t *oracle, double *const *unknowns, bool inwards) {
  for (int slot = 0; slot < oracle->program->unknown_names.count; slot++) {
    double *outside = unknowns[slot];
    FOR_POINTS (at, oracle->grid) {
      double *inside =
          courant_at(array_of(oracle, program_field(oracle->program, FIELD_STATE, slot)), at);
      *(inwards ? inside : outside) = *(inwards ? outside : inside);
      outside++;
    }
  }
}

static void apply_rules_to_state(oracle_t *oracle) {
  field_list_t state = {0};
  for (int slot = 0; program_field(oracle->program, FIELD_STATE, slot); slot++)
    LIST_PUSH(oracle->arena, state, program_field(oracle->program, FIELD_STATE, slot));
  apply_rules(oracle, state);
}

void oracle_run(oracle_t *oracle, const courant_axis *axes, double t, double dt, int steps,
                double *const *unknowns) {
  const program_t *program = oracle->program;
  oracle->arena = arena_create();
  oracle->arrays = arena_table(oracle->arena, g_direct_hash, g_direct_equal);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    oracle->axes[axis] = axis < program->dimensions ? axes[axis] : (courant_axis){.cells = 1};
    oracle->grid.end[axis] = courant_points(&oracle->axes[axis]);
  }
  oracle->inputs.dt = dt;
  oracle->inputs.dx = courant_spacing(&oracle->axes[0]);
  oracle->inputs.dy = courant_spacing(&oracle->axes[1]);
  oracle->inputs.dz = courant_spacing(&oracle->axes[2]);
  copy_points(oracle, unknowns, true);
  for (int step = 0; step < steps; step++) {
    oracle->inputs.n = step;
    oracle->inputs.t = t + step * dt;
    apply_rules_to_state(oracle);
    oracle->inputs.top_speed = top_speed(oracle);
    if (step == 0) run_phase(oracle, PHASE_SETUP);
    if (step == 0) apply_rules_to_state(oracle);
    run_phase(oracle, step == 0 && program_has_phase(program, PHASE_FIRST_STEP) ? PHASE_FIRST_STEP
                                                                                : PHASE_STEP);
  }
  copy_points(oracle, unknowns, false);
  arena_destroy(oracle->arena);
}
