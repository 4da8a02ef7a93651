#include "library/analyze/problem/small_grids.h"

#include "library/advice/own_equation.h"
#include "library/simulate/points.h"

#include <math.h>

enum { MOST_ROWS = 600, MOST_CELLS = 64, LEAST_CELLS = 6 };

bool varies_over_domain(const simulation_t *simulation) {
  return program_depends(simulation->program, ON_POSITION) || simulation->instance->axes->positions;
}

int most_cells_of_copy(const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  int members = courant_solver_state_count(solver) +
                (courant_is_three_level(solver) ? courant_solver_kernel(solver)->unknown_count : 0);
  int cells = (int)pow((double)MOST_ROWS / members, 1.0 / simulation->instance->dimensions);
  return CLAMP(cells - cells % (cells < 8 ? 2 : 4), LEAST_CELLS, MOST_CELLS);
}

/* The positions of a stretched grid are interpolated between the run's. */
static courant_axis coarser_axis(arena_t *arena, const courant_axis *own, int cells) {
  courant_axis axis = *own;
  axis.cells = cells;
  if (!own->positions) return axis;
  double *positions = ARENA_NEW(arena, double, courant_points(&axis)),
         middle = own->nodes ? 0 : 0.5;
  for (ptrdiff_t k = 0; k < courant_points(&axis); k++) {
    double index = ((double)k + middle) * (double)own->cells / cells - middle;
    ptrdiff_t before = CLAMP((ptrdiff_t)index, 0, courant_points(own) - 2);
    double share = index - (double)before;
    positions[k] = (1 - share) * own->positions[before] + share * own->positions[before + 1];
  }
  axis.positions = positions;
  return axis;
}

courant_place point_of_copy(const small_problem_t *problem, int point, double *state) {
  double at[AXIS_COUNT] = {0};
  for (int k = 0; state && k < problem->rig->unknown_count; k++)
    state[k] = problem->values[k * count_grid_points(problem) + point];
  for (int axis = 0; axis < problem->rig->instance.dimensions; axis++) {
    int points = (int)courant_points(&problem->axes[axis]);
    at[axis] = courant_position(&problem->axes[axis], point % points);
    point /= points;
  }
  return (courant_place){.x = at[0], .y = at[1], .z = at[2]};
}

static double nearest_value(void *context, const courant_place *place) {
  const small_problem_t *problem = context;
  const double at[] = {place->x, place->y, place->z};
  ptrdiff_t index = place->unknown;
  for (int along = problem->rig->instance.dimensions - 1; along >= 0; along--) {
    const courant_axis *axis = &problem->axes[along];
    ptrdiff_t points = courant_points(axis),
              point = (ptrdiff_t)((at[along] - axis->lower) / (axis->upper - axis->lower) *
                                  (double)points);
    index = index * points + CLAMP(point, 0, points - 1);
  }
  return problem->values[index];
}

static courant_boundary holding(const small_problem_t *problem, courant_rule rule) {
  small_problem_t *kept = ARENA_NEW(problem->rig->log->arena, small_problem_t, 1);
  *kept = *problem;
  return (courant_boundary){rule, .function = nearest_value, .context = kept};
}

void hold_side(small_problem_t *problem, int axis, int side) {
  bool diffuses = courant_find_stage(problem->rig->kernel, COURANT_STAGE_DIFFUSIVITY) != NULL;
  courant_boundary *boundary = side ? &problem->axes[axis].right : &problem->axes[axis].left;
  bool needs_value_on_side = diffuses && problem->axes[axis].nodes;
  *boundary = holding(problem, needs_value_on_side ? COURANT_FIXED : COURANT_INFLOW);
}

static bool gives_state(const courant_boundary *boundary) {
  return boundary->rule == COURANT_INFLOW || boundary->rule == COURANT_FIXED;
}

/* The step that keeps the larger of nu and r. */
static double coarser_step(const original_t *original, const small_problem_t *copy) {
  courant_measures largest = original->simulation->solver->largest;
  double fine = 0, coarse = 0;
  for (int axis = 0; axis < copy->rig->instance.dimensions; axis++) {
    double dx = courant_narrowest_gap(&copy->rig->instance.axes[axis]),
           wider = courant_narrowest_gap(&copy->axes[axis]);
    fine = fmax(fine, fmax(largest.speed, largest.diffusivity / dx) / dx);
    coarse = fmax(coarse, fmax(largest.speed, largest.diffusivity / wider) / wider);
  }
  return coarse > 0 ? original->dt * fine / coarse : original->dt;
}

small_problem_t copy_problem(const original_t *original, int cells) {
  rig_t *rig = original->rig;
  const instance_t *instance = original->simulation->instance;
  bool is_whole = varies_over_domain(original->simulation);
  small_problem_t copy = {rig, {{.cells = 1}, {.cells = 1}, {.cells = 1}}, .dt = original->dt};
  for (int along = 0; along < instance->dimensions; along++) {
    courant_axis *axis = &copy.axes[along];
    *axis = coarser_axis(rig->log->arena, &instance->axes[along], cells);
    if (!is_whole) axis->upper = axis->lower + cells * courant_spacing(&instance->axes[along]);
  }
  if (is_whole) copy.dt = coarser_step(original, &copy);
  int points = count_grid_points(&copy);
  double *values = ARENA_NEW(rig->log->arena, double, points * rig->unknown_count);
  for (int k = 0; k < points * rig->unknown_count; k++) {
    courant_place place = point_of_copy(&copy, k % points, NULL);
    place.unknown = k / points;
    values[k] = original->state ? original->state[place.unknown]
                                : profile_at(&instance->initial, &place, NULL);
  }
  copy.values = values;
  for (int k = 0; original->state && k < 2 * instance->dimensions; k++) {
    courant_boundary *boundary = k % 2 ? &copy.axes[k / 2].right : &copy.axes[k / 2].left;
    *boundary = gives_state(boundary) ? holding(&copy, boundary->rule)
                                      : (courant_boundary){.rule = boundary->rule};
  }
  return copy;
}

/* A state that flows into a wall is not steady, so it is brought to rest along that axis. */
static void add_state(const rig_t *rig, states_t *states, state_t state) {
  for (int k = 0; k < rig->instance.dimensions * rig->unknown_count; k++) {
    const courant_axis *axis = &rig->instance.axes[k / rig->unknown_count];
    if ((axis->left.rule == COURANT_WALL || axis->right.rule == COURANT_WALL) &&
        rig->program->reflections.items[k] < 0)
      state.values[k % rig->unknown_count] = 0;
  }
  FOR_EACH (known, *states)
    if (is_same_state(known, &state)) return;
  LIST_PUSH(rig->log->arena, *states, state);
}

static state_t state_at_side(const rig_t *rig, int axis, int side) {
  const courant_axis *axes = rig->instance.axes;
  const courant_boundary *boundary = side ? &axes[axis].right : &axes[axis].left;
  double at[AXIS_COUNT] = {0};
  for (int along = 0; along < rig->instance.dimensions; along++) {
    ptrdiff_t last = courant_points(&axes[along]) - 1;
    at[along] = courant_position(&axes[along], along == axis ? side * last : last / 2);
  }
  state_t state = {{0}};
  for (courant_place place = {.x = at[0], .y = at[1], .z = at[2]};
       place.unknown < rig->unknown_count; place.unknown++)
    state.values[place.unknown] =
        !gives_state(boundary) ? profile_at(&rig->instance.initial, &place, NULL)
        : boundary->function   ? boundary->function(boundary->context, &place)
                               : boundary->value;
  return state;
}

states_t states_of_problem(const original_t *original) {
  const rig_t *rig = original->rig;
  const simulation_t *simulation = original->simulation;
  const own_equation_t *own =
      own_equation_create(rig->log->arena, simulation, own_range(simulation, 0, 1));
  states_t states = {0};
  FOR_EACH (state, own->states) add_state(rig, &states, *state);
  for (int k = 0; k < 2 * rig->instance.dimensions; k++)
    if (states.count == 0 || !courant_is_periodic(&rig->instance.axes[k / 2]))
      add_state(rig, &states, state_at_side(rig, k / 2, k % 2));
  return states;
}
