/* A public simulation in; out, its time, grid, values and errors. It can be given new values too.
 * A caller may do either at every step, so neither leaves anything in the simulation's arena. */
#include "library/simulate/run.h"

#include <string.h>

double courant_simulation_time(const courant_simulation *simulation) {
  return simulation ? simulation->state.solver->report.t : NAN;
}

double courant_simulation_end_time(const courant_simulation *simulation) {
  return simulation ? simulation->state.instance->until : NAN;
}

long long courant_simulation_steps(const courant_simulation *simulation) {
  return simulation ? simulation->state.solver->report.steps : 0;
}

int courant_simulation_dimensions(const courant_simulation *simulation) {
  return simulation ? simulation->state.instance->dimensions : 0;
}

static const courant_axis *find_axis(const courant_simulation *simulation, int axis) {
  bool exists = simulation && axis >= 0 && axis < simulation->state.instance->dimensions;
  return exists ? &simulation->state.instance->axes[axis] : NULL;
}

size_t courant_simulation_cells(const courant_simulation *simulation, int axis) {
  const courant_axis *along = find_axis(simulation, axis);
  return along ? (size_t)along->cells : 0;
}

size_t courant_simulation_points(const courant_simulation *simulation, int axis) {
  const courant_axis *along = find_axis(simulation, axis);
  return along ? (size_t)courant_points(along) : 0;
}

int courant_simulation_unknown_count(const courant_simulation *simulation) {
  return simulation ? simulation->state.program->unknown_names.count : 0;
}

const char *courant_simulation_unknown_name(const courant_simulation *simulation, int unknown) {
  bool exists =
      simulation && unknown >= 0 && unknown < courant_simulation_unknown_count(simulation);
  return exists ? simulation->state.program->unknown_names.items[unknown] : NULL;
}

/* The simulation's context, but with a new arena and log. */
static context_t scratch_context(const courant_simulation *simulation) {
  context_t scratch = simulation->owner->context;
  scratch.arena = arena_create();
  scratch.log = diagnostics_create(scratch.arena);
  return scratch;
}

static bool begin_reading(const courant_simulation *simulation, context_t *scratch) {
  if (!simulation || !session_enter(simulation->owner->context.session)) return false;
  *scratch = scratch_context(simulation);
  return true;
}

static courant_outcome end_reading(context_t *scratch, courant_outcome outcome) {
  simulation_leave(scratch, outcome);
  arena_destroy(scratch->arena);
  return outcome;
}

static bool has_length(context_t *context, const double *array, size_t count, size_t needed) {
  if (!array) return !fail(context, COURANT_BAD_USAGE, "the array is NULL");
  return count == needed || !fail(context, COURANT_BAD_USAGE,
                                  "the array must have %zu values, not %zu", needed, count);
}

static courant_outcome copy_coordinates(context_t *context, const courant_simulation *simulation,
                                        int axis, double *coordinates, size_t count) {
  const courant_axis *along = find_axis(simulation, axis);
  if (!along)
    return fail(context, COURANT_BAD_USAGE, "there is no axis %d: the last is %d", axis,
                courant_simulation_dimensions(simulation) - 1);
  if (!has_length(context, coordinates, count, (size_t)courant_points(along)))
    return COURANT_BAD_USAGE;
  for (size_t i = 0; i < count; i++) coordinates[i] = courant_position(along, (ptrdiff_t)i);
  return COURANT_DONE;
}

courant_outcome courant_simulation_coordinates(const courant_simulation *simulation, int axis,
                                               double *coordinates, size_t count) {
  context_t scratch;
  if (!begin_reading(simulation, &scratch)) return COURANT_BAD_USAGE;
  return end_reading(&scratch, copy_coordinates(&scratch, simulation, axis, coordinates, count));
}

/* Returns the end of what it has written. */
static double *copy_column(const simulation_t *state, columns_t quantities, int column,
                           double *values) {
  FOR_SOLUTION (chunk, state) {
    memmove(values, column_values(&chunk, quantities, column, values),
            (size_t)chunk.n * sizeof *values);
    values += chunk.n;
  }
  return values;
}

static courant_outcome copy_values(context_t *context, const simulation_t *state, const char *name,
                                   double *values, size_t count) {
  int unknowns = state->program->unknown_names.count;
  int member = name ? find_member(context, state->instance, name) : 0;
  size_t needed = (size_t)count_points(state) * (size_t)(name ? 1 : unknowns);
  if (member < 0 || !has_length(context, values, count, needed)) return COURANT_BAD_USAGE;
  if (member < unknowns) {
    for (int k = member; k < (name ? member + 1 : unknowns); k++)
      values = copy_column(state, (columns_t){0}, k, values);
    return COURANT_DONE;
  }
  column_t quantity = {name, lower_member(context->log, state->instance, member)};
  if (context->log->errors > 0) return COURANT_BAD_INPUT;
  copy_column(state, (columns_t){&quantity, 1}, unknowns, values);
  return COURANT_DONE;
}

courant_outcome courant_simulation_values(const courant_simulation *simulation, const char *name,
                                          double *values, size_t count) {
  context_t scratch;
  if (!begin_reading(simulation, &scratch)) return COURANT_BAD_USAGE;
  return end_reading(&scratch, copy_values(&scratch, &simulation->state, name, values, count));
}

static courant_outcome measure_error(context_t *context, const simulation_t *state,
                                     const char *name, courant_norms *norms) {
  if (!name || !norms)
    return fail(context, COURANT_BAD_USAGE, "an error needs an unknown's name, and a place for it");
  int member = equation_member(&state->instance->equation->equation, name);
  if (member < 0 || member >= state->program->unknown_names.count)
    return fail(context, COURANT_BAD_USAGE, "equation '%s' has no unknown '%s'",
                declaration_name(state->instance->equation), name);
  if (!has_exact_solution(state->instance) || !is_measured(state->instance, member))
    return fail(context, COURANT_BAD_INPUT, "problem '%s' has no exact solution for %s",
                declaration_name(state->instance->problem), name);
  norms_t all;
  if (!simulation_error(context, state, &all)) return COURANT_BAD_INPUT;
  const double *own = all.of[member];
  *norms = (courant_norms){own[NORM_L1], own[NORM_L2], own[NORM_MAX]};
  return COURANT_DONE;
}

courant_outcome courant_simulation_error(const courant_simulation *simulation, const char *name,
                                         courant_norms *norms) {
  context_t scratch;
  if (!begin_reading(simulation, &scratch)) return COURANT_BAD_USAGE;
  return end_reading(&scratch, measure_error(&scratch, &simulation->state, name, norms));
}

/* All that new values overwrite in a solver: its levels, with their ghosts, and its clock. */
typedef struct {
  courant_report report;
  courant_clock clock;
  int count;
  double *levels[COURANT_MOST_STATES];
} backup_t;

static size_t bytes_of(const courant_array *array) {
  return (size_t)array->length * sizeof *array->values;
}

static backup_t back_up(arena_t *arena, const courant_solver *solver) {
  backup_t backup = {solver->report, solver->clock, .count = courant_solver_state_count(solver)};
  for (int slot = 0; slot < backup.count; slot++) {
    const courant_array *level = &solver->state[slot];
    backup.levels[slot] = arena_adopt(arena, g_memdup2(level->values, bytes_of(level)), g_free);
  }
  return backup;
}

static void restore(courant_solver *solver, const backup_t *backup) {
  for (int slot = 0; slot < backup->count; slot++)
    memcpy(solver->state[slot].values, backup->levels[slot], bytes_of(&solver->state[slot]));
  solver->report = backup->report;
  solver->clock = backup->clock;
  courant_solver_resume(solver);
}

static courant_outcome replace_values(context_t *context, const simulation_t *state,
                                      const double *values, size_t count) {
  name_list_t unknowns = state->program->unknown_names;
  size_t points = (size_t)count_points(state);
  if (!has_length(context, values, count, points * (size_t)unknowns.count))
    return COURANT_BAD_USAGE;
  for (size_t i = 0; i < count; i++)
    if (!isfinite(values[i]))
      return fail(context, COURANT_BAD_INPUT, "the new value of %s at index %zu is %g",
                  unknowns.items[i / points], i % points, values[i]);
  const double *arrays[LIMIT_UNKNOWNS];
  for (int k = 0; k < unknowns.count; k++) arrays[k] = values + (size_t)k * points;
  backup_t backup = back_up(context->arena, state->solver);
  courant_status status = courant_solver_set_state(state->solver, backup.report.t, arrays);
  if (status == COURANT_OK) return COURANT_DONE;
  explain_failure(context, state, status);
  restore(state->solver, &backup);
  return COURANT_BAD_INPUT;
}

/* The watches have an arena of their own, which the next values replace. */
static void watch_new_values(courant_simulation *simulation) {
  context_t watching = scratch_context(simulation);
  simulation_watch_anew(&watching, &simulation->state);
  if (simulation->watch_arena) arena_destroy(simulation->watch_arena);
  simulation->watch_arena = watching.arena;
}

courant_outcome courant_simulation_set_values(courant_simulation *simulation, const double *values,
                                              size_t count) {
  context_t *context = simulation_enter(simulation);
  if (!context) return COURANT_BAD_USAGE;
  context_t scratch = scratch_context(simulation);
  courant_outcome outcome = can_go_on(&scratch, simulation)
                                ? replace_values(&scratch, &simulation->state, values, count)
                                : COURANT_BAD_USAGE;
  if (outcome == COURANT_DONE) watch_new_values(simulation);
  /* Advice on the step costs far more than a step, so only the first data get it. */
  if (outcome == COURANT_DONE && simulation->state.steps_timed == 0) {
    outcome = simulation_advise_anew(context, &simulation->state);
    simulation->recording.is_over = outcome != COURANT_DONE;
    session_take_messages(context->session, context->log);
  }
  return end_reading(&scratch, outcome);
}
