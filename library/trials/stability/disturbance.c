#include "library/trials/stability/disturbance.h"

#include "library/trials/kernel/levels.h"

#include <math.h>

enum { FEWEST_STEPS = 4, MOST_STEPS = 20000, MOST_EXTENSIONS = 6, SETTLING_STEPS = 8 };

/* The waves of a system pass a disturbance from one unknown to another, which may magnify it. */
static const double MOST_GROWTH = 100, MOST_GROWTH_IN_SYSTEM = 1000;

typedef struct {
  torus_t *disturbed, *calm; /* the second starts from the constant, which a scheme may move */
  bool calm_moves;
  const double *state;
  double scales[LIMIT_UNKNOWNS];
  int steps;
} pair_t;

const char *breakdown_text(courant_status status) {
  switch (status) {
  case COURANT_SINGULAR: return "a solve is singular";
  case COURANT_NO_CONVERGENCE: return "a solve does not converge";
  case COURANT_INADMISSIBLE: return "a state is not admissible";
  default: return "a value is not finite";
  }
}

static double cost_of_step(const torus_t *torus) {
  enum { PER_STAGE = 600, PER_ROW = 150, PER_SOLVED_VALUE = 300, ITERATIONS = 8 };
  const courant_kernel *kernel = torus->rig->kernel;
  double rows = 1, cost = 0;
  for (int axis = 1; axis < kernel->dimensions; axis++)
    rows *= torus->plan.cells[axis] + kernel->ghosts;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    cost += PER_STAGE + rows * PER_ROW;
    if (stage->system)
      cost += (double)torus->points * PER_SOLVED_VALUE * stage->system->unknown_count *
              stage->system->unknown_count * (stage->system->iterates ? ITERATIONS : 1);
  }
  return cost + rows * (torus->plan.cells[0] + kernel->ghosts) * kernel->cost;
}

/* Each shape has some noise, so that no wave is missing from it. */
static double shape_at(const torus_t *torus, disturbance_shape_t shape, int point, double noise) {
  double wave = 1;
  for (int axis = 0; axis < torus->rig->kernel->dimensions; axis++)
    wave *= sin(2 * G_PI * (torus_index(torus, point, axis) + 0.3) / torus->plan.cells[axis]);
  return shape == DISTURB_NOISE
             ? noise
             : 0.999 * (shape == DISTURB_SINE ? wave : copysign(1, wave)) + 0.001 * noise;
}

static pair_t open_pair(rig_t *rig, const double *state, torus_plan_t plan) {
  static const int cells[AXIS_COUNT][AXIS_COUNT] = {{64}, {16, 12}, {8, 6, 6}};
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    plan.cells[axis] = cells[rig->kernel->dimensions - 1][axis];
  return (pair_t){torus_open(rig, plan), torus_open(rig, plan), .state = state};
}

static void close_pair(const pair_t *pair) {
  torus_close(pair->disturbed);
  torus_close(pair->calm);
}

static bool start_pair(pair_t *pair, disturbance_t disturbance) {
  torus_t *disturbed = pair->disturbed, *calm = pair->calm;
  GRand *random = g_rand_new_with_seed(1928);
  scales_of_state(calm->rig, pair->state, pair->scales);
  for (int k = 0; k < calm->size; k++) {
    int unknown = k / calm->points;
    calm->values[k] = pair->state[unknown];
    disturbed->values[k] = calm->values[k] + disturbance.height * pair->scales[unknown] *
                                                 shape_at(calm, disturbance.shape, k % calm->points,
                                                          g_rand_double_range(random, -1, 1));
  }
  g_rand_free(random);
  pair->calm_moves = program_depends(calm->rig->program, ON_POSITION | ON_TIME | ON_STEP_COUNT);
  return torus_start(calm, calm->values) && torus_start(disturbed, disturbed->values);
}

static bool step_pair(pair_t *pair, int steps) {
  bool follows_calm = pair->calm_moves || pair->steps < SETTLING_STEPS;
  pair->steps += steps;
  if (!torus_step(pair->disturbed, steps) || (follows_calm && !torus_step(pair->calm, steps)))
    return false;
  for (int k = 0; k < pair->calm->rig->unknown_count; k++)
    pair->calm_moves |= fabs(pair->calm->values[(ptrdiff_t)k * pair->calm->points] -
                             pair->state[k]) > 1e-12 * pair->scales[k];
  return true;
}

static double distance_of(const pair_t *pair) {
  double largest = 0;
  for (int k = 0; k < pair->calm->size; k++)
    largest = fmax(largest, fabs(pair->disturbed->values[k] - pair->calm->values[k]) /
                                pair->scales[k / pair->calm->points]);
  return largest;
}

/* The run is doubled for as long as its second half has a higher peak than the quarter before.
 * False after a breakdown. */
static bool follow_growth(pair_t *pair, disturbance_t disturbance, double most, double *growth) {
  int length = (int)CLAMP(disturbance.work / cost_of_step(pair->calm), FEWEST_STEPS, MOST_STEPS);
  double earlier_peak = 0, peak = 0;
  for (int extensions = 0; *growth <= most;) {
    if (!step_pair(pair, 1 + pair->steps / 6)) return false;
    *growth = distance_of(pair) / disturbance.height;
    if (2 * pair->steps > length)
      peak = fmax(peak, *growth);
    else if (4 * pair->steps > length)
      earlier_peak = fmax(earlier_peak, *growth);
    if (pair->steps < length) continue;
    if (peak <= 1.05 * earlier_peak || peak < 1e-3 || extensions++ == MOST_EXTENSIONS) break;
    earlier_peak = peak;
    peak = 0;
    length *= 2;
  }
  return true;
}

const char *run_disturbed(rig_t *rig, const double *state, torus_plan_t plan,
                          disturbance_t disturbance, courant_status *status) {
  static const char *const shapes[] = {"random noise", "a sine wave", "a square wave"};
  *status = COURANT_OK;
  if (!rig_kernel(rig)) return NULL;
  pair_t pair = open_pair(rig, state, plan);
  double growth = 1, most = rig->unknown_count > 1 ? MOST_GROWTH_IN_SYSTEM : MOST_GROWTH;
  if (!start_pair(&pair, disturbance) || !follow_growth(&pair, disturbance, most, &growth))
    *status = pair.calm->status != COURANT_OK ? pair.calm->status : pair.disturbed->status;
  const char *data = pair.calm->status != COURANT_OK ? "constant data" : shapes[disturbance.shape];
  close_pair(&pair);
  if (*status != COURANT_OK)
    return arena_printf(rig->log->arena, "it breaks down on %s by step %d: %s", data, pair.steps,
                        breakdown_text(*status));
  return growth > most ? arena_printf(rig->log->arena,
                                      "a disturbance, %s of relative height %g, grows %.3g times "
                                      "by step %d",
                                      data, disturbance.height, growth, pair.steps)
                       : NULL;
}

bool depends_on_height(rig_t *rig, const double *state, torus_plan_t plan, double height) {
  pair_t pairs[2];
  bool runs = true;
  for (int k = 0; k < 2; k++) {
    pairs[k] = open_pair(rig, state, plan);
    runs &= start_pair(&pairs[k], (disturbance_t){DISTURB_NOISE, .height = height / (1 + k)}) &&
            step_pair(&pairs[k], 2);
  }
  double whole = 0, difference = 0;
  for (int k = 0; runs && k < pairs->calm->size; k++) {
    double change = pairs[0].disturbed->values[k] - pairs->calm->values[k];
    whole += fabs(change);
    difference += fabs(change - 2 * (pairs[1].disturbed->values[k] - pairs->calm->values[k]));
  }
  close_pair(&pairs[0]);
  close_pair(&pairs[1]);
  return difference > 2e-3 * whole;
}
