#include "library/advice/rehearsal.h"

#include "library/simulate/points.h"
#include "library/watch/supply.h"

#include <math.h>

enum { MOST_CELLS = 4096, MOST_STEPS = 1000, LEAST_STEPS = 32 };

/* The additions that a rehearsal at the Courant number 1 may cost, which take about 0.1 s. */
static const double MOST_WORK = 5e8;

/* A boundary value that changes is sampled, and may reach this share of the range further. */
static const double UNSAMPLED = 1e-3;

static void destroy_solver(void *solver) { courant_solver_destroy(solver); }

static void coarsen(rehearsal_t *rehearsal) {
  while (count_cells(&rehearsal->simulation) > MOST_CELLS) {
    rehearsal->is_coarser = true;
    for (int axis = 0; axis < rehearsal->instance.dimensions; axis++) {
      courant_axis *along = &rehearsal->instance.axes[axis];
      along->cells = (along->cells + 1) / 2;
      along->positions = NULL;
    }
  }
}

/* A restart has not needed them so far. */
static void lower_initial_data(rehearsal_t *rehearsal) {
  instance_t *instance = &rehearsal->instance;
  int count = instance->equation->parameters.count;
  overrides_t overrides = {.params = ARENA_NEW(rehearsal->context.arena, double, count),
                           .initial = instance->initial_file};
  for (int k = 0; k < count; k++) overrides.params[k] = instance->params[k];
  for (int axis = 0; axis < instance->dimensions; axis++)
    overrides.cells[axis] = instance->axes[axis].cells;
  const instance_t *whole = lower_problem(rehearsal->context.log, instance->problem, overrides);
  if (whole) instance->initial = whole->initial;
}

rehearsal_t *rehearsal_create(const context_t *context, const simulation_t *simulation) {
  arena_t *arena = context->arena;
  rehearsal_t *rehearsal = ARENA_NEW(arena, rehearsal_t, 1);
  *rehearsal = (rehearsal_t){{arena, .log = diagnostics_create(arena)},
                             *simulation->instance,
                             .simulation = {&rehearsal->instance, .program = simulation->program}};
  if (!rehearsal->instance.initial.tapes[0]) lower_initial_data(rehearsal);
  coarsen(rehearsal);
  simulation_t *small = &rehearsal->simulation;
  if (!rehearsal->instance.initial.tapes[0] ||
      courant_solver_create(courant_solver_kernel(simulation->solver), rehearsal->instance.params,
                            rehearsal->instance.axes, (courant_timing){.cfl = 1},
                            (courant_layout_options){.threads = 1}, &small->solver) != COURANT_OK)
    return NULL;
  arena_adopt(arena, small->solver, destroy_solver);
  if (!set_initial_data(&rehearsal->context, small)) return NULL;
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    rehearsal->initial[k] = ARENA_NEW(arena, double, count_points(small));
  courant_solver_get_state(small->solver, rehearsal->initial);
  return rehearsal;
}

courant_place rehearsal_point(const rehearsal_t *rehearsal, ptrdiff_t point, double *state) {
  const ptrdiff_t *end = courant_solver_layout(rehearsal->simulation.solver)->grid.end;
  for (int k = 0; k < rehearsal->simulation.program->unknown_names.count; k++)
    state[k] = rehearsal->initial[k][point];
  ptrdiff_t at[] = {point % end[0], point / end[0] % end[1], point / end[0] / end[1]};
  courant_place place = grid_point(&rehearsal->simulation, at).place;
  place.t = 0;
  return place;
}

static range_t initial_range(const rehearsal_t *rehearsal) {
  range_t range = {INFINITY, -INFINITY};
  for (ptrdiff_t k = 0; k < count_points(&rehearsal->simulation); k++)
    range = range_with(range, rehearsal->initial[0][k]);
  return range;
}

static bool has_changing_side(const instance_t *instance) {
  for (int axis = 0; axis < instance->dimensions; axis++)
    if (instance->axes[axis].left.function || instance->axes[axis].right.function) return true;
  return false;
}

/* A flux that varies with the place keeps only the sign. A source keeps a range if it points into
 * it at both ends. */
range_t bounds_of_solution(const rehearsal_t *rehearsal, const simulation_t *run,
                           const term_profiles_t *terms) {
  const range_t none = {-INFINITY, INFINITY};
  if (run->program->unknown_names.count > 1) return none;
  ranges_t ranges = {{initial_range(rehearsal)}};
  widen_by_sides(&(supply_t){run, terms, .is_thorough = true}, 0, run->instance->until, &ranges);
  range_t range = ranges.of[0];
  if (terms->flux_varies_with_place)
    return range.lowest >= 0 && !run->program->has_source ? (range_t){0, INFINITY} : none;
  const courant_place anywhere = {0};
  if (terms->source_varies_with_place || terms->source_varies_with_time ||
      !(profile_at(&terms->source, &anywhere, &range.lowest) >= 0 &&
        profile_at(&terms->source, &anywhere, &range.highest) <= 0))
    return none;
  double margin = has_changing_side(run->instance) ? UNSAMPLED * (range.highest - range.lowest) : 0;
  return (range_t){range.lowest - margin, range.highest + margin};
}

static bool is_within(const simulation_t *small, range_t bounds, double share) {
  if (isinf(bounds.lowest)) return true;
  range_t range = own_range(small, 0, 0);
  double top = isinf(bounds.highest) ? range.highest : bounds.highest,
         slack = share * (top - bounds.lowest) + 1e-13 * fabs(top);
  return range.lowest >= bounds.lowest - slack && range.highest <= bounds.highest + slack;
}

bool rehearsal_goes_well(rehearsal_t *rehearsal, double cfl, courant_step_caps caps, range_t bounds,
                         overshoot_t allowed) {
  const simulation_t *small = &rehearsal->simulation;
  courant_solver *solver = small->solver;
  double affordable =
             MOST_WORK / (1 + courant_solver_kernel(solver)->cost) / (double)count_points(small),
         steps = CLAMP(affordable, LEAST_STEPS, MOST_STEPS) / fmax(cfl, 1.0 / 8),
         until = rehearsal->instance.until;
  solver->timing.cfl = cfl;
  solver->caps = caps;
  if (courant_solver_set_state(solver, 0, (const double *const *)rehearsal->initial) != COURANT_OK)
    return false;
  while ((double)solver->report.steps < steps && solver->report.t < until)
    if (courant_solver_advance(solver, until, 1) != COURANT_OK ||
        !is_within(small, bounds, allowed.on_the_way))
      return false;
  return is_within(small, bounds, allowed.at_the_end);
}
