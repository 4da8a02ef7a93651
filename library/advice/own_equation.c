#include "library/advice/own_equation.h"

#include "library/advice/frozen.h"

#include <math.h>
#include <string.h>

enum { SAMPLES = 128, SCALAR_SAMPLES = 16 };

static const double SLIGHT_EXCESS = 2.3e-4, MILD_Z = 0.1, MOST_SHORTFALL = 2;

rig_t rig_of_run(diagnostics_t *log, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  const courant_kernel *kernel = courant_solver_kernel(simulation->solver);
  return (rig_t){log,
                 {simulation->scheme, instance->problem->problem.equation,
                  declaration_name(instance->equation), instance->dimensions,
                  .params = instance->params},
                 *instance,
                 kernel->unknown_count,
                 simulation->program,
                 lower_term_profiles(log->arena, instance),
                 .kernel = kernel};
}

double rate_at_state(const rig_t *rig, const double *state, const courant_place *place,
                     const double *widths) {
  double rate = 0, diffusivity = rig_diffusivity(rig, state, place);
  for (int axis = 0; axis < rig->instance.dimensions; axis++)
    rate = fmax(rate, fmax(rig_speed(rig, state, place, axis), diffusivity / widths[axis]) /
                          widths[axis]);
  return rate;
}

/* The golden ratio spreads the points over every axis. */
static states_t sample_states(arena_t *arena, const simulation_t *simulation, range_t range) {
  const courant_solver *solver = simulation->solver;
  const courant_box *part = &courant_solver_layout(solver)->part;
  int unknowns = courant_solver_kernel(solver)->unknown_count;
  states_t samples = {0};
  for (int k = 0; unknowns == 1 && k <= SCALAR_SAMPLES; k++)
    LIST_PUSH(arena, samples,
              (state_t){{range.lowest + (range.highest - range.lowest) * k / SCALAR_SAMPLES}});
  for (int k = 0; unknowns > 1 && k < SAMPLES; k++) {
    const double shares[] = {k / (SAMPLES - 1.0), fmod(0.6180339887 * k, 1),
                             fmod(0.4142135624 * k, 1)};
    ptrdiff_t at[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
      at[axis] = part->first[axis] + lround(shares[axis] * (double)(courant_width(part, axis) - 1));
    state_t state = {{0}};
    for (int unknown = 0; unknown < unknowns; unknown++)
      state.values[unknown] = *courant_at(&solver->state[unknown], at);
    LIST_PUSH(arena, samples, state);
  }
  return samples;
}

/* The measures by which a state may be the worst. The drift along an axis is the sum of its wave
 * speeds, so that a scheme for one wind meets the other. */
enum { BY_RATE, BY_ALL_AXES, BY_DRIFT, BY_OPPOSITE_DRIFT, BY_CROSS_DRIFT, MEASURE_COUNT };

static void measure_state(const own_equation_t *own, const double *state, double *measures) {
  frozen_t frozen = freeze_equation(&own->rig, state, (courant_place){0});
  double drifts[AXIS_COUNT] = {0};
  measures[BY_RATE] = rate_at_state(&own->rig, state, NULL, own->widths);
  measures[BY_ALL_AXES] = 0;
  for (int axis = 0; axis < frozen.dimensions; axis++) {
    measures[BY_ALL_AXES] += rig_speed(&own->rig, state, NULL, axis) / own->widths[axis];
    for (int k = 0; k < frozen.size; k++) drifts[axis] += frozen.flux[axis].at[k][k];
  }
  measures[BY_DRIFT] = drifts[0];
  measures[BY_OPPOSITE_DRIFT] = -drifts[0];
  measures[BY_CROSS_DRIFT] = -drifts[0] * drifts[1];
}

bool is_same_state(const state_t *a, const state_t *b) {
  for (int k = 0; k < LIMIT_UNKNOWNS; k++)
    if (a->values[k] != b->values[k]) return false;
  return true;
}

/* A state is taken only if it beats those that are taken already, by one of the measures. */
static void choose_states(arena_t *arena, own_equation_t *own, states_t samples) {
  double(*measures)[MEASURE_COUNT] = arena_alloc(arena, sizeof *measures * (size_t)samples.count);
  LIST(int) chosen = {0};
  for (int k = 0; k < samples.count; k++) {
    if (k > 0 && is_same_state(&samples.items[k], &samples.items[k - 1]))
      memcpy(measures[k], measures[k - 1], sizeof *measures);
    else
      measure_state(own, samples.items[k].values, measures[k]);
  }
  for (int by = 0; by < MEASURE_COUNT; by++) {
    int best = -1;
    double to_beat = 0;
    FOR_EACH (k, chosen) to_beat = fmax(to_beat, 1.01 * measures[*k][by]);
    for (int k = 0; k < samples.count; k++) {
      if (!(measures[k][by] > to_beat && isfinite(measures[k][by] + measures[k][BY_RATE])))
        continue;
      best = k;
      to_beat = measures[k][by];
    }
    if (best >= 0) LIST_PUSH(arena, chosen, best);
    if (chosen.count == 0) return;
  }
  FOR_EACH (k, chosen) LIST_PUSH(arena, own->states, samples.items[*k]);
}

static void find_winds(own_equation_t *own) {
  own->lacks_wind[0] = own->lacks_wind[1] = true;
  FOR_EACH (state, own->states) {
    frozen_t frozen = freeze_equation(&own->rig, state->values, (courant_place){0});
    for (int axis = 0; axis < frozen.dimensions; axis++) {
      double complex speeds[LIMIT_UNKNOWNS];
      bool is_known = frozen_speeds(&frozen, axis, speeds);
      own->lacks_wind[0] &= is_known && creal(speeds[0]) > 0;
      own->lacks_wind[1] &= is_known && creal(speeds[frozen.size - 1]) < 0;
    }
  }
}

own_equation_t *own_equation_create(arena_t *arena, const simulation_t *simulation,
                                    range_t states) {
  const courant_solver *solver = simulation->solver;
  own_equation_t *own = ARENA_NEW(arena, own_equation_t, 1);
  if (program_depends(simulation->program, ON_POSITION) ||
      courant_solver_kernel(solver)->tables_cover)
    return own;
  own->rig = rig_of_run(diagnostics_create(arena), simulation);
  for (int axis = 0; axis < simulation->instance->dimensions; axis++)
    own->widths[axis] = courant_narrowest_gap(&simulation->instance->axes[axis]);
  choose_states(arena, own, sample_states(arena, simulation, states));
  if (own->states.count == 0) return own;
  if (own->rig.unknown_count > 1) find_winds(own);
  double dx = solver->narrowest;
  own->shortfall = fmax(solver->largest.speed / dx, solver->largest.diffusivity / (dx * dx)) /
                   rate_at_state(&own->rig, own->states.items->values, NULL, own->widths);
  return own;
}

static own_growth_t growth_at_state(own_equation_t *own, const double *state, double dt) {
  own_growth_t found = {GROWTH_UNKNOWN, .state = state};
  frozen_t frozen = freeze_equation(&own->rig, state, (courant_place){0});
  double z = frozen_stiffness(&frozen) * dt;
  if (!(z <= MILD_Z)) return found;
  torus_plan_t plan = {.dt = dt};
  memcpy(plan.widths, own->widths, sizeof plan.widths);
  found.disturbance = disturb_state(&own->rig, state, plan, QUICK_LOOK);
  /* A growth of the order of z stays bounded as the grid is refined. */
  double excess = found.disturbance.excess;
  if (found.disturbance.is_known)
    found.kind = excess > SLIGHT_EXCESS + 2 * z ? GROWTH_CLEAR
                 : !found.disturbance.is_linear ? GROWTH_UNSEEN
                 : excess > 0 || z > 0          ? GROWTH_SLIGHT
                                                : GROWTH_NONE;
  return found;
}

/* The fastest wave may lie between the samples, so the first state stands in for it. */
own_growth_t growth_on_own_equation(own_equation_t *own, double dt) {
  own_growth_t worst = {.kind = GROWTH_UNKNOWN};
  if (!(dt > 0 && isfinite(dt) && own->shortfall <= MOST_SHORTFALL)) return worst;
  FOR_EACH (state, own->states) {
    bool is_first = state == own->states.items;
    own_growth_t found =
        growth_at_state(own, state->values, is_first ? dt * fmax(1, own->shortfall) : dt);
    if (found.kind > worst.kind) worst = found;
    if (worst.kind == GROWTH_CLEAR || (is_first && worst.kind == GROWTH_UNKNOWN)) break;
  }
  return worst;
}
