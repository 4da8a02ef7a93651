#include "tests/unit/oracle.h"

#include "runtime/boundary.h"

#include <math.h>
#include <string.h>

/* Fields without rules are computed on MARGIN ghosts. The outer ones are wrong, but out of reach.
 */
enum { MARGIN = 16, GHOSTS = 2 * MARGIN, NEWTON_STEPS = 12 };

/* A central difference is then right to about 1e-11. */
static const double PERTURBATION = 1e-5;

struct oracle {
  const program_t *program;
  GHashTable *tapes; /* of the stages' expressions, by their address */
  ir_inputs_t inputs;
  /* During a run: */
  arena_t *arena;
  const courant_axis *axis;
  ptrdiff_t points, i;
  GHashTable *arrays; /* field -> its point 0 */
};

static double *array_of(const oracle_t *oracle, const ir_field_t *field) {
  double *values = g_hash_table_lookup(oracle->arrays, field);
  if (values) return values;
  values = ARENA_NEW(oracle->arena, double, oracle->points + GHOSTS + GHOSTS) + GHOSTS;
  g_hash_table_insert(oracle->arrays, (void *)field, values);
  return values;
}

static double read_array(const void *context, const ir_field_t *field, shift_t shift) {
  const oracle_t *oracle = context;
  ptrdiff_t i = oracle->i + shift.along[0];
  if (field->role == FIELD_POSITION) return courant_position(oracle->axis, i);
  return field->role == FIELD_SPACING ? courant_gap(oracle->axis, i) : array_of(oracle, field)[i];
}

static double evaluated(oracle_t *oracle, const ir_t *e, ptrdiff_t i) {
  ir_tape_t *tape = g_hash_table_lookup(oracle->tapes, e);
  if (!tape) g_hash_table_insert(oracle->tapes, (void *)e, tape = ir_tape(*e));
  oracle->i = i;
  return ir_run(tape, &oracle->inputs);
}

static courant_axis axis_of(const oracle_t *oracle, const ir_field_t *field) {
  return field->is_gradient ? courant_gradient_axis(oracle->axis) : *oracle->axis;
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
  courant_axis axis = axis_of(oracle, field);
  oracle_fill_line(&axis, 0, (courant_place){.t = evaluated(oracle, &field->time, 0)},
                   array_of(oracle, field), 1, GHOSTS);
}

static void assign(oracle_t *oracle, const ir_field_t *field, const ir_t *value) {
  for (ptrdiff_t i = -MARGIN; i < oracle->points + MARGIN; i++)
    array_of(oracle, field)[i] = evaluated(oracle, value, i);
  apply_rules(oracle, field);
}

/* The unknowns and relations at some points, as one dense system. */
typedef struct {
  const stage_t *stage;
  ptrdiff_t first;
  int size;
  bool coupled;
} dense_t;

static void find_residuals(oracle_t *oracle, dense_t dense, double *residuals) {
  int n = dense.stage->outputs.count;
  for (int k = 0; dense.coupled && k < n; k++) apply_rules(oracle, dense.stage->outputs.items[k]);
  for (int row = 0; row < dense.size; row++)
    residuals[row] = evaluated(oracle, &dense.stage->values.items[row % n], dense.first + row / n);
}

static double *unknown_at(const oracle_t *oracle, dense_t dense, int column) {
  int n = dense.stage->outputs.count;
  return array_of(oracle, dense.stage->outputs.items[column % n]) + dense.first + column / n;
}

static bool is_held(const oracle_t *oracle, dense_t dense, int column) {
  int n = dense.stage->outputs.count;
  courant_axis axis = axis_of(oracle, dense.stage->outputs.items[column % n]);
  return dense.coupled && courant_is_held(&axis, dense.first + column / n);
}

static double newton_step(oracle_t *oracle, dense_t dense) {
  int size = dense.size, one = 1, info = 0, *pivots = g_new(int, size);
  double *matrix = g_new0(double, (gsize)size *(size + 2)),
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
    coupled |= reach_width(stage_reach(stage, stage->outputs.items[k])) > 0;
  }
  if (coupled) newton(oracle, (dense_t){stage, 0, n * (int)oracle->points, true});
  for (ptrdiff_t i = -MARGIN; !coupled && i < oracle->points + MARGIN; i++)
    newton(oracle, (dense_t){stage, i, n, false});
  FOR_EACH (field, stage->outputs) apply_rules(oracle, *field);
}

static void copy_level(oracle_t *oracle, field_role_t to, field_role_t from, int slot) {
  memcpy(array_of(oracle, program_field(oracle->program, to, slot)) - GHOSTS,
         array_of(oracle, program_field(oracle->program, from, slot)) - GHOSTS,
         (size_t)(oracle->points + GHOSTS + GHOSTS) * sizeof(double));
}

static void run_phase(oracle_t *oracle, phase_t phase) {
  FOR_EACH (stage, oracle->program->stages) {
    if (stage->phase == phase && stage->kind == STAGE_SOLVE) solve(oracle, stage);
    if (stage->phase == phase && stage->kind == STAGE_UPDATE)
      assign(oracle, stage->outputs.items[0], stage->values.items);
  }
  if (phase != PHASE_SETUP) copy_level(oracle, FIELD_PREVIOUS, FIELD_STATE, 0);
  for (int slot = phase == PHASE_SETUP; program_field(oracle->program, FIELD_STATE, slot); slot++)
    copy_level(oracle, FIELD_STATE, FIELD_NEXT, slot);
}

static double top_speed(oracle_t *oracle, const ir_field_t *u) {
  const stage_t *stage = program_stage(oracle->program, STAGE_SPEED);
  ptrdiff_t end = stage ? oracle->points + 1 - stage_reach(stage, u).highest : -1;
  double top = 0;
  for (ptrdiff_t i = -1; stage && i < end; i++)
    top = fmax(top, evaluated(oracle, stage->values.items, i));
  return top;
}

oracle_t *oracle_create(const program_t *program, const double *params) {
  oracle_t *oracle = ARENA_NEW(program->graph->arena, oracle_t, 1);
  oracle->program = program;
  oracle->tapes = arena_table(program->graph->arena, g_direct_hash, g_direct_equal);
  oracle->inputs = (ir_inputs_t){params, .read = read_array, .context = oracle};
  return oracle;
}

void oracle_run(oracle_t *oracle, const courant_axis *axis, double t, double dt, int steps,
                double *u) {
  const ir_field_t *state = program_field(oracle->program, FIELD_STATE, 0);
  oracle->arena = arena_create();
  oracle->arrays = arena_table(oracle->arena, g_direct_hash, g_direct_equal);
  oracle->axis = axis;
  oracle->points = courant_points(axis);
  oracle->inputs.dt = dt;
  oracle->inputs.dx = courant_spacing(axis);
  memcpy(array_of(oracle, state), u, (size_t)oracle->points * sizeof *u);
  for (int step = 0; step < steps; step++) {
    oracle->inputs.n = step;
    oracle->inputs.t = t + step * dt;
    apply_rules(oracle, state);
    oracle->inputs.top_speed = top_speed(oracle, state);
    if (step == 0) run_phase(oracle, PHASE_SETUP);
    run_phase(oracle, step == 0 && program_has_phase(oracle->program, PHASE_FIRST_STEP)
                          ? PHASE_FIRST_STEP
                          : PHASE_STEP);
  }
  memcpy(u, array_of(oracle, state), (size_t)oracle->points * sizeof *u);
  arena_destroy(oracle->arena);
}
