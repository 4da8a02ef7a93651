#include "compiler/analysis/limiter.h"

#include "compiler/ir/evaluate.h"

#include <math.h>

/* Ratios from 2^-24 to 2^24, of both signs. Bounds are sought among the multiples of
 * 1/BOUND_STEPS. */
enum { SAMPLES_PER_OCTAVE = 64, OCTAVES = 24, BOUND_STEPS = 120, LARGEST_BOUND = 64 };
enum { SAMPLES_PER_SIDE = 2 * OCTAVES * SAMPLES_PER_OCTAVE + 1 };
static const double SAMPLE_TOLERANCE = 1e-12;

limiter_t limiter_create(ring_t *ring, ir_t phi, ir_t variable) {
  ir_t ratio = ir_param(phi.node->graph, 0, "r");
  return (limiter_t){ring, ir_substitute(phi, variable, ratio), ratio, false};
}

/* In rising order, positive ones first. */
static double sampled_ratio(int index) {
  double size = exp2((double)(index % SAMPLES_PER_SIDE) / SAMPLES_PER_OCTAVE - OCTAVES);
  return index < SAMPLES_PER_SIDE ? size : -1 / size;
}

static double value_at_ratio(ir_tape_t *tape, double ratio) {
  return ir_run(tape, &(ir_inputs_t){.params = &ratio});
}

double limiter_at(const limiter_t *limiter, double ratio) {
  return value_at_ratio(ir_tape(limiter->phi), ratio);
}

typedef struct {
  translator_t translator;
  ir_t margin;
} question_t;

static bool falls_short(void *context, probe_t *probe) {
  question_t *question = context;
  resolver_t resolver = resolver_create(&question->translator, probe, shapes[0]);
  return probe_sign(probe, resolve_uniform(&resolver, question->margin)) < 0;
}

static extent_t first_stretch(const line_set_t *set) {
  int first = 0, count = set->points.count;
  while (first <= count && !set->between[first]) first++;
  if (first > count) return (extent_t){.is_empty = true};
  int last = first;
  while (last < count && set->at[last] && set->between[last + 1]) last++;
  extent_t stretch = {.lower.value = -INFINITY, .upper.value = INFINITY};
  if (first > 0)
    stretch.lower =
        (bound_t){set->points.items[first - 1].value, true, set->points.items[first - 1]};
  if (last < count)
    stretch.upper = (bound_t){set->points.items[last].value, true, set->points.items[last]};
  return stretch;
}

static extent_t first_sampled_stretch(ir_t margin) {
  ir_tape_t *tape = ir_tape(margin);
  extent_t stretch = {.is_empty = true};
  for (int k = 0; k < 2 * SAMPLES_PER_SIDE; k++) {
    double ratio = sampled_ratio((k + SAMPLES_PER_SIDE) % (2 * SAMPLES_PER_SIDE));
    bool fails = !(value_at_ratio(tape, ratio) >= -SAMPLE_TOLERANCE * (1 + fabs(ratio)));
    if (!fails && !stretch.is_empty) break;
    if (fails && stretch.is_empty) stretch = (extent_t){.lower.value = ratio};
    if (fails) stretch.upper.value = ratio;
  }
  return stretch;
}

/* The first stretch where `margin` is negative. */
static extent_t shortfall(limiter_t *limiter, ir_t margin) {
  rf_t ratio = rf_symbol(limiter->ring, SYMBOL_R);
  question_t question = {translator_create(limiter->ring, &ratio), margin};
  line_set_t set =
      set_where((probe_t){limiter->ring, .along = SYMBOL_R}, false, falls_short, &question);
  if (!question.translator.obstacle && !limiter->ring->overwhelmed) return first_stretch(&set);
  limiter->sampled = true;
  return first_sampled_stretch(margin);
}

static extent_t leaves(limiter_t *limiter, ir_t lowest, ir_t highest) {
  return shortfall(limiter, ir_min(ir_sub(limiter->phi, lowest), ir_sub(highest, limiter->phi)));
}

static ir_t capped(ir_t r, long slope, long cap) {
  return ir_max(ir_integer(r, 0), ir_min(ir_mul(ir_integer(r, slope), r), ir_integer(r, cap)));
}

extent_t limiter_leaves_tvd_region(limiter_t *limiter) {
  return leaves(limiter, ir_integer(limiter->ratio, 0), capped(limiter->ratio, 2, 2));
}

extent_t limiter_leaves_second_order_region(limiter_t *limiter) {
  ir_t r = limiter->ratio;
  return leaves(limiter, capped(r, 1, 1), ir_max(capped(r, 2, 1), capped(r, 1, 2)));
}

/* Negative where phi(r) is not r phi(1/r). */
static ir_t symmetry_margin(const limiter_t *limiter) {
  ir_t r = limiter->ratio;
  ir_t mirrored = ir_mul(r, ir_substitute(limiter->phi, r, ir_div(ir_integer(r, 1), r)));
  return ir_neg(ir_abs(ir_sub(limiter->phi, mirrored)));
}

extent_t limiter_is_asymmetric(limiter_t *limiter) {
  ir_t r = limiter->ratio, zero = ir_integer(r, 0);
  return shortfall(limiter, ir_select(ir_binary(OP_LT, zero, r), symmetry_margin(limiter), zero));
}

/* Where one jump is zero the other order takes a limit, so phi must be continuous at 0. */
bool limiter_commutes(limiter_t *limiter) {
  const double near = 1e-30;
  rf_t ratio = rf_symbol(limiter->ring, SYMBOL_R);
  question_t question = {translator_create(limiter->ring, &ratio), symmetry_margin(limiter)};
  line_set_t fails =
      set_where((probe_t){limiter->ring, .along = SYMBOL_R}, false, falls_short, &question);
  bool commutes = !question.translator.obstacle && !limiter->ring->overwhelmed;
  for (int k = 0; k <= fails.points.count; k++)
    commutes &= !fails.between[k] && !(k < fails.points.count && fails.at[k]);
  for (int side = -1; side <= 1; side += 2)
    commutes &= fabs(limiter_at(limiter, side * near) - limiter_at(limiter, 0)) < SAMPLE_TOLERANCE;
  return commutes;
}

bool limiter_is_second_order(limiter_t *limiter) {
  const double near = 1e-9;
  ir_t at_one = ir_substitute(limiter->phi, limiter->ratio, ir_integer(limiter->phi, 1));
  bool is_one = ir_is(at_one, OP_CONSTANT) ? ir_equals(at_one, 1)
                                           : fabs(limiter_at(limiter, 1) - 1) < SAMPLE_TOLERANCE;
  return is_one && fabs(limiter_at(limiter, 1 - near) - 1) < 100 * near &&
         fabs(limiter_at(limiter, 1 + near) - 1) < 100 * near;
}

/* A bound that is only approached, as van Leer's 2 is, may lie a step beyond all samples. */
static rf_t proved_bound(limiter_t *limiter, ir_t value, long side) {
  ir_tape_t *tape = ir_tape(value);
  double extreme = -INFINITY;
  for (int k = 0; k < 2 * SAMPLES_PER_SIDE; k++)
    extreme = fmax(extreme, (double)side * value_at_ratio(tape, sampled_ratio(k)));
  if (!(fabs(extreme) < LARGEST_BOUND)) return NULL;
  for (long steps = lround(ceil(extreme * BOUND_STEPS - 1e-9)), last = steps + 1; steps <= last;
       steps++) {
    ir_t margin = ir_sub(ir_fraction(value.node->graph, steps, BOUND_STEPS),
                         ir_mul(ir_integer(value, side), value));
    if (shortfall(limiter, margin).is_empty && !limiter->sampled)
      return rf_fraction(limiter->ring, side * steps, BOUND_STEPS);
  }
  return NULL;
}

bool limiter_bounds(limiter_t *limiter, bool over_ratio, rf_t *lowest, rf_t *highest) {
  /* Where the upwind jump is zero, only a limiter that is zero gives a multiple of it. */
  if (over_ratio && limiter_at(limiter, 0) != 0) return false;
  ir_t value = over_ratio ? ir_div(limiter->phi, limiter->ratio) : limiter->phi;
  *lowest = proved_bound(limiter, value, -1);
  *highest = *lowest ? proved_bound(limiter, value, 1) : NULL;
  return *highest != NULL;
}
