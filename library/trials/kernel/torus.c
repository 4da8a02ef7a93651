#include "library/trials/kernel/torus.h"

enum { SEED = 1928 };

/* The run's end stays put, and far off, so that no step is shortened to meet it. */
static const double STEPS_TO_END = 0x1p20;

torus_t *torus_open(rig_t *rig, torus_plan_t plan) {
  const courant_kernel *kernel = rig_kernel(rig);
  if (!kernel) return NULL;
  if (!plan.params) plan.params = rig->instance.params;
  courant_axis axes[AXIS_COUNT];
  int points = 1;
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (axis >= kernel->dimensions) plan.cells[axis] = 1;
    if (plan.widths[axis] == 0) plan.widths[axis] = 1.0 / plan.cells[axis];
    courant_rule rule =
        plan.is_open && axis < kernel->dimensions ? COURANT_OUTFLOW : COURANT_PERIODIC;
    double lower = plan.lower + plan.offsets[axis];
    axes[axis] = (courant_axis){lower, lower + plan.cells[axis] * plan.widths[axis],
                                plan.cells[axis], .left.rule = rule, .right.rule = rule};
    points *= plan.cells[axis];
  }
  axes[0].positions = plan.positions;
  torus_t *torus = g_new(torus_t, 1);
  *torus = (torus_t){rig, plan, points, .size = points * kernel->unknown_count};
  torus->values = g_new0(double, (size_t)torus->size);
  if (courant_solver_create(kernel, plan.params, axes, (courant_timing){.dt = plan.dt},
                            (courant_layout_options){.threads = 1}, &torus->solver) != COURANT_OK)
    g_error("a trial cannot have a grid of %d points and the step %g", points, plan.dt);
  return torus;
}

void torus_close(torus_t *torus) {
  if (!torus) return;
  courant_solver_destroy(torus->solver);
  g_free(torus->values);
  g_free(torus);
}

void torus_set_dt(torus_t *torus, double dt) { torus->solver->timing.dt = torus->plan.dt = dt; }

static bool settle(torus_t *torus, courant_status status) {
  double *arrays[LIMIT_UNKNOWNS];
  for (int k = 0; k < torus->rig->unknown_count; k++)
    arrays[k] = torus->values + (ptrdiff_t)k * torus->points;
  courant_solver_get_state(torus->solver, arrays);
  torus->status = status;
  return status == COURANT_OK;
}

bool torus_start(torus_t *torus, const double *values) {
  const double *arrays[LIMIT_UNKNOWNS];
  for (int k = 0; k < torus->rig->unknown_count; k++)
    arrays[k] = values + (ptrdiff_t)k * torus->points;
  return settle(torus, courant_solver_set_state(torus->solver, 0, arrays));
}

bool torus_step(torus_t *torus, int steps) {
  return settle(torus, courant_solver_advance(torus->solver, STEPS_TO_END * torus->plan.dt, steps));
}

static int stride_along(const torus_t *torus, int axis) {
  int stride = 1;
  for (int faster = 0; faster < axis; faster++) stride *= torus->plan.cells[faster];
  return stride;
}

int torus_index(const torus_t *torus, int point, int axis) {
  return point / stride_along(torus, axis) % torus->plan.cells[axis];
}

courant_place torus_place(const torus_t *torus, int point) {
  double at[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    at[axis] = torus->plan.lower + torus->plan.offsets[axis] +
               (torus_index(torus, point, axis) + 0.5) * torus->plan.widths[axis];
  if (torus->plan.positions) at[0] = torus->plan.positions[torus_index(torus, point, 0)];
  return (courant_place){.x = at[0], .y = at[1], .z = at[2]};
}

int torus_neighbour(const torus_t *torus, int point, int axis, int cells) {
  int count = torus->plan.cells[axis], index = torus_index(torus, point, axis);
  return point + (((index + cells) % count + count) % count - index) * stride_along(torus, axis);
}

GRand *trial_random(const rig_t *rig) {
  return arena_adopt(rig->log->arena, g_rand_new_with_seed(SEED), (GDestroyNotify)g_rand_free);
}
