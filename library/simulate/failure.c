/* A solver that has failed in; out, a message with the step, the place and the likely cause. */
#include "compiler/support/words.h"
#include "library/simulate/points.h"
#include "library/simulate/ranks.h"
#include "runtime/boundaries/boundary.h"
#include "runtime/interface/subnormals.h"
#include "runtime/stepping/inspect.h"

#include <math.h>

/* No problem is posed at this size, so values that reach it have been growing. */
static const double RUNAWAY = 1e30;

static double read_at_failure(const void *context, const ir_field_t *field, shift_t shift) {
  const simulation_t *simulation = context;
  const courant_solver *solver = simulation->solver;
  ptrdiff_t at[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    at[axis] = courant_failed_point(solver)[axis] + shift.along[axis];
  if (field->role == FIELD_POSITION)
    return courant_place_value(&courant_solver_axes(solver)[field->slot], field->place,
                               at[field->slot]);
  if (field->role == FIELD_SPACING) return courant_gap(courant_solver_axes(solver), at[0]);
  /* A definition may read a cell that does not change its value, and that was never computed. */
  const courant_array *array =
      courant_failed_field(solver, program_field_index(simulation->program, field));
  if (!array->values) return 0;
  if (field->role == FIELD_TEMPORARY && !field->covers_grid) {
    ptrdiff_t index = courant_index(array, at);
    return array->values[CLAMP(index, -courant_solver_kernel(solver)->ghosts, array->length - 1)];
  }
  courant_box stored = courant_stored_box(courant_solver_layout(solver));
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    at[axis] = CLAMP(at[axis], stored.first[axis], stored.end[axis] - 1);
  return *courant_at(array, at);
}

static const stage_t *failed_stage(const simulation_t *simulation) {
  int stage = courant_failed_stage(simulation->solver);
  return stage >= 0 ? &simulation->program->stages.items[stage] : NULL;
}

static double largest_magnitude(const simulation_t *simulation) {
  double largest = 0;
  for (int k = 0; k < simulation->program->unknown_names.count; k++) {
    range_t range = own_range(simulation, k, 0);
    largest = fmax(largest, fmax(-range.lowest, range.highest));
  }
  return largest;
}

static void blame_instability(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  double dx = solver->narrowest, dt = solver->timing.dt, cfl = solver->timing.cfl;
  double number = cfl > 0 ? cfl
                          : fmax(simulation->first_speed * dt / dx,
                                 solver->largest.diffusivity * dt / (dx * dx));
  const char *start =
      number > 0 ? arena_printf(context->arena, " at Courant number %.3g", number) : "";
  report_help(context->log,
              "values had grown to %.3g, so %s is likely unstable%s%s; try a smaller %s",
              largest_magnitude(simulation), simulation->program->scheme_text, start,
              simulation->program->has_source ? ", or the source is too stiff for it" : "",
              cfl > 0 ? "--cfl" : "--dt");
}

static bool is_a_solve(const program_t *program, span_t span) {
  FOR_EACH (solve, program->solves)
    if (solve->source == span.source && solve->begin == span.begin) return true;
  return false;
}

static void describe_culprit(context_t *context, const program_t *program, ir_culprit_t culprit) {
  const op_info_t *info = &op_info[culprit.node->op];
  if (is_a_solve(program, culprit.node->origin)) {
    report_note(context->log, culprit.node->origin, "this solve is singular there");
    report_help(context->log, "its relation does not change with its unknown; try a shorter step");
    return;
  }
  const char *operation =
      info->form == FORM_INFIX
          ? arena_printf(context->arena, "%g %s %g", culprit.operands[0], info->spelling,
                         culprit.operands[1])
          : arena_printf(context->arena, "%s(%g)", info->spelling, culprit.operands[0]);
  report_note(context->log, culprit.node->origin, "it comes from here");
  report_help(context->log,
              "the cause is %s; guard it with 'if ... then ... else ...', or take a shorter "
              "step if the solution should not get there",
              operation);
}

/* Repeats the failed cell in the evaluator, to find the operation that went wrong. */
static bool blame_operation(context_t *context, const simulation_t *simulation, ir_list_t values) {
  const courant_solver *solver = simulation->solver;
  const courant_scalars *scalars = courant_failed_scalars(solver);
  ir_inputs_t inputs = {scalars->params,    solver->report.t, solver->report.dt, scalars->dx,
                        scalars->top_speed, scalars->n,       read_at_failure,   simulation,
                        scalars->dy,        scalars->dz};
  FOR_EACH (value, values) {
    ir_tape_t *tape = ir_tape(*value);
    uint64_t mode = courant_flush_subnormals();
    double result = ir_run(tape, &inputs);
    courant_set_rounding_mode(mode);
    if (isfinite(result) || ir_blame(tape).node->arity == 0) continue;
    describe_culprit(context, simulation->program, ir_blame(tape));
    return true;
  }
  return false;
}

static bool blame_boundary(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  for (int axis = 0; axis < simulation->instance->dimensions; axis++) {
    bool at_start = courant_failed_point(solver)[axis] <= 0;
    const profile_t *value = &simulation->instance->sides[axis][!at_start];
    if (!value->tapes[0] || (!at_start && courant_failed_point(solver)[axis] <
                                              courant_solver_layout(solver)->grid.end[axis] - 1))
      continue;
    report_note(context->log, value->spans[0], "this boundary value is the likely cause");
    return true;
  }
  return false;
}

static bool has_run_away(const simulation_t *simulation) {
  return simulation->solver->report.steps > 0 && largest_magnitude(simulation) > RUNAWAY;
}

static courant_place failed_place(const courant_report *report) {
  return (courant_place){.x = report->failed_x, .y = report->failed_y, .z = report->failed_z};
}

static const char *place_and_step(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  courant_place place = failed_place(&solver->report);
  GString *cell = arena_string(context->arena);
  for (int axis = 0; axis < simulation->instance->dimensions; axis++)
    g_string_append_printf(cell, "%s%td", axis ? ", " : "", courant_failed_point(solver)[axis]);
  const char *step = solver->started ? arena_printf(context->arena, "step %lld, from t = %.6g",
                                                    solver->report.steps + 1, solver->report.t)
                                     : "the initial data";
  return arena_printf(context->arena, "at %s (cell %s) in %s",
                      place_text(context->arena, simulation->instance, &place), cell->str, step);
}

/* False if the failure is not in a ghost. */
static bool blame_given_state(context_t *context, const simulation_t *simulation,
                              const ast_expr_t *condition, const char *values) {
  const courant_solver *solver = simulation->solver;
  const instance_t *instance = simulation->instance;
  for (int axis = 0; axis < instance->dimensions; axis++) {
    ptrdiff_t at = courant_failed_point(solver)[axis];
    if (at >= 0 && at < courant_solver_layout(solver)->grid.end[axis]) continue;
    report_error(context->log, instance->sides[axis][at >= 0].spans[0],
                 "the %s boundary's state breaks %s: it has %s %s", side_name(axis, at >= 0),
                 span_text(context->arena, condition->span), values,
                 solver->started ? place_and_step(context, simulation) : "at the start");
    report_note(context->log, condition->span, "the equation demands this");
    report_help(context->log,
                "values without names are those of %s, in that order; to give a quantity, name "
                "each value, as in an 'initial' line",
                join_words(context->arena, simulation->program->unknown_names, "and"));
    return true;
  }
  return false;
}

/* Names the condition that is broken, and gives the members that it mentions. */
static void explain_inadmissible(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  const equation_t *equation = &simulation->instance->equation->equation;
  ir_inputs_t inputs = {courant_failed_scalars(solver)->params, .read = read_at_failure,
                        .context = simulation};
  int number = (int)ir_evaluate(
      program_stage(simulation->program, STAGE_ADMISSIBLE)->values.items[0], &inputs);
  const ast_expr_t *condition = equation->admissible.items[MAX(1, number) - 1];
  double state[LIMIT_UNKNOWNS];
  for (int k = 0; k < equation->unknown_count; k++)
    state[k] = read_at_failure(simulation, program_field(simulation->program, FIELD_STATE, k),
                               shift_by(0));
  courant_place place = failed_place(&solver->report);
  name_list_t values = {0};
  for (int k = 0; k < equation->members.count; k++) {
    const char *name = equation->members.items[k].name.text;
    if (!ast_mentions(condition, name)) continue;
    profile_t member = lower_member(context->log, simulation->instance, k);
    LIST_PUSH(context->arena, values,
              arena_printf(context->arena, "%s = %.6g", name, profile_at(&member, &place, state)));
  }
  const char *found = values.count ? join_words(context->arena, values, "with") : "the state";
  if (blame_given_state(context, simulation, condition, found)) return;
  fail(context, COURANT_NUMERICAL_FAILURE, "%s is not admissible %s", found,
       place_and_step(context, simulation));
  report_note(context->log, condition->span, "the equation demands this");
  if (solver->started)
    report_help(context->log,
                "try a shorter step, or a scheme with more damping, such as godunov(hll)");
}

static void explain_not_finite(context_t *context, const simulation_t *simulation) {
  const stage_t *stage = failed_stage(simulation);
  fail(context, COURANT_NUMERICAL_FAILURE, "%s is not finite %s",
       join_words(context->arena, simulation->program->unknown_names, "or"),
       place_and_step(context, simulation));
  if (has_run_away(simulation) ||
      !((stage && blame_operation(context, simulation, stage->values)) ||
        blame_boundary(context, simulation)))
    blame_instability(context, simulation);
}

static void explain_failed_solve(context_t *context, const simulation_t *simulation,
                                 courant_status status) {
  const system_t *system = failed_stage(simulation)->system;
  report_error(context->log, system->span, "%s %s",
               status == COURANT_SINGULAR ? "this solve is singular"
                                          : "Newton's method does not converge",
               place_and_step(context, simulation));
  int conditions = courant_failed_end_conditions(simulation->solver);
  if (conditions >= 0 && conditions != system->unknowns.count)
    report_help(context->log,
                "relations on faces need as many boundary values as unknowns, %d, but the boundary "
                "rules give %d",
                system->unknowns.count, conditions);
  else if (has_run_away(simulation))
    blame_instability(context, simulation);
  else if (!blame_operation(context, simulation, system->relations))
    report_help(
        context->log,
        status == COURANT_SINGULAR
            ? "with these boundary rules and this step, its relations do not fix its unknowns"
            : "the relation may have no solution near level n; try a shorter step, or 'solve "
              "linearised'");
}

static void explain_vanished_step(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  const courant_report *report = &solver->report;
  fail(context, COURANT_NUMERICAL_FAILURE,
       "the time step is %.3g in step %lld, at t = %.6g: too short to reach t = %.6g", report->dt,
       report->steps + 1, report->t, simulation->instance->until);
  if (solver->timing.cfl == 0) {
    report_help(context->log, "give a longer --dt");
    return;
  }
  const stage_t *measure = failed_stage(simulation);
  bool diffuses = measure && measure->kind == STAGE_DIFFUSIVITY;
  const char *place =
      place_text(context->arena, simulation->instance, (courant_place[]){failed_place(report)});
  if (measure && blame_operation(context, simulation, measure->values)) {
    report_detail(context->log, "place",
                  arena_printf(context->arena, "the %s is not finite at %s",
                               diffuses ? "diffusivity" : "wave speed", place));
    return;
  }
  report_help(context->log,
              diffuses ? "the largest diffusivity is at %s, and is %.3g"
                       : "the fastest wave is at %s, with speed %.3g",
              place, diffuses ? solver->largest.diffusivity : solver->largest.speed);
  if (report->steps > 0) blame_instability(context, simulation);
}

courant_outcome explain_failure(context_t *context, const simulation_t *simulation,
                                courant_status status) {
  /* Only the rank at which it failed knows the place, and it speaks for all. */
  if (own_rank(context) != simulation->solver->failed_rank) return agree(context, COURANT_DONE);
  if (status == COURANT_NO_TIME_SCALE) {
    const ast_expr_t *cfl = simulation->instance->problem->problem.cfl;
    report_error(context->log, cfl ? cfl->span : (span_t){0},
                 "a Courant number cannot set the step: only the source of equation '%s' acts",
                 simulation->program->equation_name);
    report_help(context->log, "give the step itself, with 'dt' or --dt");
    return COURANT_BAD_INPUT;
  }
  if (status == COURANT_STEP_VANISHED)
    explain_vanished_step(context, simulation);
  else if (status == COURANT_INADMISSIBLE)
    explain_inadmissible(context, simulation);
  else if (status == COURANT_NOT_FINITE)
    explain_not_finite(context, simulation);
  else
    explain_failed_solve(context, simulation, status);
  return COURANT_NUMERICAL_FAILURE;
}
