#include "library/trials/kernel/far_scales.h"

#include "compiler/analysis/guards.h"

#include <math.h>

/* The unknowns of a system part by the square or the cube of the speed, so its speeds go only to
 * about 1e-3 and 1e3. */
enum { SYSTEM_POWERS = 5 };

/* Over the sonic value. A small disturbance of a nearer state would change its speed too much. */
static const double NEAREST_TO_SONIC = 5e-4;

enum { EXPONENTS = 4, MOST_PATTERNS = 4096 };

/* A small disturbance of a far state changes its speed by less than this share. */
static const double STATE_TOLERANCE = 5e-3;

/* The power of the data or the params with which an expression grows. `known` holds doubles. */
static double degree_of(ir_table_t *known, ir_t e) {
  if (!ir_depends(e, ON_FIELDS | ON_PARAMS | ON_TOP_SPEED)) return 0;
  if (e.node->arity == 0) return 1;
  e = ir_unshifted(e);
  const double *found = ir_find(known, e);
  if (found) return *found;
  ir_t last = ir_operand(e, e.node->arity - 1);
  double a = degree_of(known, ir_operand(e, ir_is(e, OP_SELECT))), b = degree_of(known, last);
  double degree = ir_is(e, OP_MUL)    ? a + b
                  : ir_is(e, OP_DIV)  ? a - b
                  : ir_is(e, OP_SQRT) ? a / 2
                  : ir_is(e, OP_POW) && ir_is(last, OP_CONSTANT)
                      ? a * exact_to_double(last.node->value)
                      : fmax(a, b);
  return *(double *)ir_entry(known, e) = degree;
}

typedef struct {
  double size;
  bool only_of_params;
  ir_table_t degrees;
  double share;
} guards_t;

/* An operation that adds an epsilon to something, or compares the two. */
static void weigh_guard(guards_t *guards, ir_t e) {
  for (int side = 0; side < 2; side++) {
    ir_t epsilon = ir_operand(e, side), rest = ir_operand(e, 1 - side);
    if (!ir_is(epsilon, OP_CONSTANT) || !is_epsilon(epsilon) ||
        (guards->only_of_params && !ir_depends(rest, ON_PARAMS | ON_TOP_SPEED)))
      continue;
    guards->share =
        fmax(guards->share, fabs(exact_to_double(epsilon.node->value)) /
                                pow(guards->size, fmax(0, degree_of(&guards->degrees, rest))));
  }
}

/* The sums of which a divisor, or the argument of a root, is made. */
static void weigh_sums(guards_t *guards, ir_table_t *seen, ir_t e) {
  bool is_sum = ir_is(e, OP_ADD) || ir_is(e, OP_SUB);
  if (!is_sum && !ir_is(e, OP_MUL) && !ir_is(e, OP_NEG) && !ir_is(e, OP_POW)) return;
  bool *was_seen = ir_entry(seen, ir_unshifted(e));
  if (*was_seen) return;
  *was_seen = true;
  if (is_sum) weigh_guard(guards, e);
  for (int k = 0; k < e.node->arity; k++) weigh_sums(guards, seen, ir_operand(e, k));
}

double guard_share(const rig_t *rig, double size, bool only_of_params) {
  static const double MARGIN = 8;
  guards_t guards = {fmin(size, 1), only_of_params, .degrees = IR_TABLE(rig->log->arena, double)};
  ir_table_t seen = IR_TABLE(rig->log->arena, bool);
  FOR_EACH (stage, rig->program->stages) {
    ir_list_t nodes = ir_nodes(stage->phase == PHASE_MEASURE ? (ir_list_t){0} : stage->values);
    FOR_EACH (e, nodes) {
      if (ir_is(*e, OP_DIV)) weigh_sums(&guards, &seen, ir_operand(*e, 1));
      if (ir_is(*e, OP_SQRT) || ir_is(*e, OP_POW)) weigh_sums(&guards, &seen, ir_operand(*e, 0));
      if (ir_is(*e, OP_LT) || ir_is(*e, OP_LE) || ir_is(*e, OP_MAX)) weigh_guard(&guards, *e);
    }
  }
  return MARGIN * guards.share;
}

/* The speed of the fastest wave, or the diffusivity; NaN at a state that is not admissible. */
static double rate_at(const rig_t *rig, state_t state, bool of_diffusion) {
  if (!rig_admits(rig, state.values, NULL)) return NAN;
  return of_diffusion ? rig_diffusivity(rig, state.values, NULL)
                      : rig_speed(rig, state.values, NULL, 0);
}

/* Digit k of the pattern is the power of the factor that multiplies unknown k. */
static state_t scaled(const rig_t *rig, state_t state, int pattern, double factor) {
  for (int k = 0; k < rig->unknown_count; k++, pattern /= EXPONENTS)
    state.values[k] *= pow(factor, pattern % EXPONENTS);
  return state;
}

static int least_exponent(int pattern) {
  int least = EXPONENTS;
  for (; pattern > 0; pattern /= EXPONENTS)
    if (pattern % EXPONENTS > 0) least = MIN(least, pattern % EXPONENTS);
  return least;
}

/* The pattern that multiplies a system's speed by the factor, as another unit of time would: a gas
 * keeps its density, and has the powers 1 and 2 in its momentum and its energy. 0 if there is none.
 */
static int similarity_of(const rig_t *rig) {
  for (int pattern = 1; pattern < fmin(MOST_PATTERNS, pow(EXPONENTS, rig->unknown_count));
       pattern++) {
    bool fits = true;
    for (int k = 0; k < MIN(rig->states.count, 4) && fits; k++) {
      state_t state = rig->states.items[k];
      double ratio =
          rate_at(rig, scaled(rig, state, pattern, 2), false) / rate_at(rig, state, false);
      fits = fabs(ratio - 2) < 1e-6;
    }
    if (fits) return pattern;
  }
  return 0;
}

/* Where a scalar flux is nearly flat but far from 0, its rounding hides a small disturbance. */
static bool is_resolved(const rig_t *rig, state_t state, double speed) {
  const profile_t *flux = &rig->terms->flux[0];
  if (rig->unknown_count > 1 || !flux->tapes[0]) return true;
  courant_place place = {.x = 0.5, .y = 0.5, .z = 0.5};
  return fabs(profile_at(flux, &place, state.values)) <= 1e4 * speed * fabs(state.values[0]);
}

/* The states origin + (state - origin) factor^pattern, for the factors ratio, ratio^2, ... */
typedef struct {
  state_t state;
  double origin;
  int pattern, count;
  double ratio;
} ray_t;

static void add_ray(const rig_t *rig, ray_t ray, far_states_t *found) {
  bool diffuses = rig->terms->diffusivity.tapes[0] != NULL;
  state_t last = ray.state, offset = ray.state;
  offset.values[0] -= ray.origin;
  for (int k = 1; k <= ray.count; k++) {
    double factor = pow(ray.ratio, k), size = pow(factor, least_exponent(ray.pattern));
    state_t state = scaled(rig, offset, ray.pattern, factor);
    if (fabs(state.values[0]) < NEAREST_TO_SONIC * fabs(ray.origin)) return;
    state.values[0] += ray.origin;
    if (!rig_admits(rig, state.values, NULL) ||
        !is_resolved(rig, state, rate_at(rig, state, false)))
      return;
    bool is_new = false;
    for (int of_diffusion = 0; of_diffusion <= diffuses; of_diffusion++) {
      double rate = rate_at(rig, state, of_diffusion), before = rate_at(rig, last, of_diffusion);
      if (rate == 0 && before == 0) continue;
      if (!(fabs(log2(rate)) <= 2 * FAR_POWERS)) return;
      is_new |= fabs(log2(rate / before)) > 0.5;
      size = fmin(size, rate);
    }
    if (!is_new) continue;
    double share = guard_share(rig, size, false);
    if (share > MOST_GUARD_SHARE) return;
    LIST_PUSH(rig->log->arena, *found, (far_state_t){state, last, STATE_TOLERANCE + share});
    last = state;
  }
}

/* The value of a single unknown at which its speed vanishes, by a search for the least speed beside
 * the slowest of the rig's states. 0 if there is no other. */
static double sonic_value(const rig_t *rig) {
  state_t best = rig->states.items[0];
  FOR_EACH (state, rig->states)
    if (rate_at(rig, *state, false) < rate_at(rig, best, false)) best = *state;
  double stride = 0.25;
  for (int tries = 0; tries < 256 && stride > 1e-12; tries++) {
    state_t above = {{best.values[0] + stride}}, below = {{best.values[0] - stride}};
    double speed = rate_at(rig, best, false);
    if (rate_at(rig, above, false) < speed)
      best = above;
    else if (rate_at(rig, below, false) < speed)
      best = below;
    else
      stride /= 2;
  }
  return rate_at(rig, best, false) < 1e-9 && fabs(best.values[0]) > 1e-3 ? best.values[0] : 0;
}

far_states_t far_states(const rig_t *rig, state_t state) {
  far_states_t found = {0};
  bool is_scalar = rig->unknown_count == 1;
  int pattern = is_scalar ? 1 : similarity_of(rig), count = is_scalar ? FAR_POWERS : SYSTEM_POWERS;
  if (pattern == 0) return found;
  add_ray(rig, (ray_t){state, 0, pattern, count, 0.25}, &found);
  double sonic = is_scalar && rig->terms->flux[0].tapes[0] ? sonic_value(rig) : 0;
  if (sonic != 0) add_ray(rig, (ray_t){state, sonic, 1, count, 0.25}, &found);
  add_ray(rig, (ray_t){state, 0, pattern, count, 4}, &found);
  return found;
}
