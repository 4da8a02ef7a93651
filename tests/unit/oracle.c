#include "tests/unit/oracle.h"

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

static double evaluated(oracle_t *oracle, const ir_t *e, const ptrdiff_t *at) {
  ir_tape_t *tape = g_hash_table_lookup(oracle->tapes, e);
  if (!tape) g_hash_table_insert(oracle->tapes, (void *)e, tape = ir_tape(*e));
  oracle->at = at;
  double value = ir_run(tape, &oracle->inputs);
  oracle->at = NULL;
  return value;
}

/* At a wall an unknown is odd or even. */
static courant_axis axis_of(const oracle_t *oracle, const ir_field_t *field, int along) {
  courant_axis axis = oracle->axes[along];
  int sign = oracle->program->reflections
                 .items[along * oracle->program->unknown_names.count + field->unknown];
  courant_boundary mirror = {.rule = sign < 0 ? COURANT_FIXED : COURANT_GRADIENT};
  if (axis.left.rule == COURANT_WALL) axis.left = mirror;
  if (axis.right.rule == COURANT_WALL) axis.right = mirror;
  return field->is_gradient ? courant_gradient_axis(&axis) : axis;
}

static void fill_point(const courant_axis *axis, int along, courant_place place, double *values,
                       ptrdiff_t pitch, ptrdiff_t point) {
  if (point >= 0 && point < courant_points(axis) && !courant_is_held(axis, point)) return;
  const courant_boundary *side = point <= 0 ? &axis->left : &axis->right;
  courant_ghost_rule rule = courant_rule_for_ghost(axis, point);
  *(along == 0 ? &place.x : along == 1 ? &place.y : &place.z) = rule.position;
  values[point * pitch] =
      (rule.weight == 0 ? 0 : rule.weight * values[rule.source * pitch]) +
      rule.scale * (side->function ? side->function(side->context, &place) : side->value);
}

void oracle_fill_line(const courant_axis *axis, int along, courant_place place, double *values,
                      ptrdiff_t pitch, int ghosts) {
  for (int k = 0; k <= ghosts; k++) {
    fill_point(axis, along, place, values, pitch, -k);
    fill_point(axis, along, place, values, pitch, courant_points(axis) - 1 + k);
  }
}

static void apply_rules(oracle_t *oracle, const ir_field_t *field) {
  if (!field->time.node) return;
  const courant_array *array = array_of(oracle, field);
  courant_box lines = oracle->grid, stored = with_margins(oracle, 2);
  courant_place place = {.t = evaluated(oracle, &field->time, lines.first),
                         .unknown = field->unknown};
  for (int along = 0; along < oracle->program->dimensions; along++) {
    courant_axis axis = axis_of(oracle, field, along);
    courant_box starts = courant_slice(lines, along, 0, 1);
    FOR_POINTS (at, starts) {
      place.x = courant_position(&oracle->axes[0], at[0]);
      place.y = courant_position(&oracle->axes[1], at[1]);
      place.z = courant_position(&oracle->axes[2], at[2]);
      oracle_fill_line(&axis, along, place, courant_at(array, at), array->pitch[along],
                       2 * oracle->margin);
    }
    lines = courant_slice(lines, along, stored.first[along], stored.end[along]);
  }
}

static void assign(oracle_t *oracle, const ir_field_t *field, const ir_t *value) {
  courant_box box = with_margins(oracle, !field->time.node);
  FOR_POINTS (at, box) *courant_at(array_of(oracle, field), at) = evaluated(oracle, value, at);
  apply_rules(oracle, field);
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
  for (int k = 0; dense.coupled && k < n; k++) apply_rules(oracle, dense.stage->outputs.items[k]);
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
       along++) {
    courant_axis axis =
        axis_of(oracle, dense.stage->outputs.items[column % dense.stage->outputs.count], along);
    held |= courant_is_held(&axis, point_of(dense, column).first[along]);
  }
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
  for (int k = 0; k < n; k++) {
    assign(oracle, stage->outputs.items[k], &stage->system->guesses.items[k]);
    coupled |= stage_reads_around(stage, stage->outputs.items[k]);
  }
  courant_box box = with_margins(oracle, !stage->outputs.items[0]->time.node);
  if (coupled)
    newton(oracle, (dense_t){stage, box, n * (int)courant_volume(&box), true});
  else
    FOR_POINTS (at, box) newton(oracle, (dense_t){stage, courant_box_at(at), n, false});
  FOR_EACH (field, stage->outputs) apply_rules(oracle, *field);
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
    for (int k = 0;
         stage->phase == phase && stage->kind == STAGE_UPDATE && k < stage->outputs.count; k++)
      assign(oracle, stage->outputs.items[k], &stage->values.items[k]);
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
  for (int slot = 0; program_field(oracle->program, FIELD_STATE, slot); slot++)
    apply_rules(oracle, program_field(oracle->program, FIELD_STATE, slot));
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
