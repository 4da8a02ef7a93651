/* A solver that has failed in; out, a message with the step, the place and the likely cause. */
#include "drivers/simulation.h"

#include "runtime/implicit.h"

#include <math.h>

/* No problem is posed at this size, so values that reach it have been growing. */
static const double RUNAWAY = 1e30;

static double read_at_failure(const void *context, const ir_field_t *field, shift_t shift) {
  const simulation_t *simulation = context;
  const courant_engine *engine = &simulation->solver->engine;
  ptrdiff_t point = engine->failed_point + shift.along[0];
  if (field->role == FIELD_POSITION) return courant_position(&engine->axis, point);
  if (field->role == FIELD_SPACING) return courant_gap(&engine->axis, point);
  /* A definition may read a cell that does not change its value, and that was never computed. */
  bool in_tile = field->role == FIELD_TEMPORARY && !field->covers_grid;
  ptrdiff_t first = in_tile ? engine->tile : 0,
            end = in_tile ? first + engine->kernel->strip : engine->points;
  point = CLAMP(point, first - field->halo, MIN(end, engine->points) - 1 + field->halo);
  return *courant_at(engine, program_field_index(simulation->program, field), point);
}

static const stage_t *failed_stage(const simulation_t *simulation) {
  const courant_engine *engine = &simulation->solver->engine;
  return engine->failed_stage
             ? &simulation->program->stages.items[engine->failed_stage - engine->kernel->stages]
             : NULL;
}

static double largest_magnitude(const courant_solver *solver) {
  range_t range = state_range(solver, 0);
  return fmax(-range.lowest, range.highest);
}

static void blame_instability(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  double dx = solver->narrowest, dt = solver->timing.dt, cfl = solver->timing.cfl;
  double number =
      cfl > 0 ? cfl : fmax(simulation->first_speed * dt / dx, solver->diffusivity * dt / (dx * dx));
  const char *start =
      number > 0 ? arena_printf(context->arena, " at Courant number %.3g", number) : "";
  report_help(context->log,
              "values had grown to %.3g, so %s is likely unstable%s%s; try a smaller %s",
              largest_magnitude(solver), simulation->program->scheme_text, start,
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
  const courant_scalars *scalars = &solver->engine.scalars;
  ir_inputs_t inputs = {scalars->params,    solver->report.t, solver->report.dt, scalars->dx,
                        scalars->top_speed, scalars->n,       read_at_failure,   simulation};
  FOR_EACH (value, values) {
    ir_tape_t *tape = ir_tape(*value);
    if (isfinite(ir_run(tape, &inputs)) || ir_blame(tape).node->arity == 0) continue;
    describe_culprit(context, simulation->program, ir_blame(tape));
    return true;
  }
  return false;
}

static bool blame_boundary(context_t *context, const simulation_t *simulation) {
  const courant_engine *engine = &simulation->solver->engine;
  const instance_t *instance = simulation->instance;
  bool left = engine->failed_point <= 0;
  const profile_t *value = left ? &instance->left : &instance->right;
  if (!value->tape || (!left && engine->failed_point < engine->points - 1)) return false;
  report_note(context->log, value->span, "this boundary value is the likely cause");
  return true;
}

static bool has_run_away(const courant_solver *solver) {
  return solver->report.steps > 0 && largest_magnitude(solver) > RUNAWAY;
}

static const char *place_and_step(context_t *context, const courant_solver *solver) {
  const courant_report *report = &solver->report;
  return arena_printf(context->arena, "at x = %.6g (cell %td) in step %lld, from t = %.6g",
                      report->failed_x, solver->engine.failed_point, report->steps + 1, report->t);
}

static void explain_not_finite(context_t *context, const simulation_t *simulation) {
  const stage_t *stage = failed_stage(simulation);
  fail(context, EXIT_NUMERICAL_FAILURE, "%s is not finite %s", simulation->program->unknown_name,
       place_and_step(context, simulation->solver));
  if (has_run_away(simulation->solver) ||
      !((stage && blame_operation(context, simulation, stage->values)) ||
        blame_boundary(context, simulation)))
    blame_instability(context, simulation);
}

static void explain_failed_solve(context_t *context, const simulation_t *simulation,
                                 courant_status status) {
  const courant_engine *engine = &simulation->solver->engine;
  const system_t *system = failed_stage(simulation)->system;
  report_error(context->log, system->span, "%s %s",
               status == COURANT_SINGULAR ? "this solve is singular"
                                          : "Newton's method does not converge",
               place_and_step(context, simulation->solver));
  const courant_system *band = engine->failed_stage->system;
  int conditions = band && band->on_faces && !courant_is_periodic(&engine->axis)
                       ? courant_closing_count(engine, band)
                       : system->unknowns.count;
  if (conditions != system->unknowns.count)
    report_help(context->log,
                "relations on faces need as many boundary values as unknowns, %d, but the boundary "
                "rules give %d",
                system->unknowns.count, conditions);
  else if (has_run_away(simulation->solver))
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
  fail(context, EXIT_NUMERICAL_FAILURE,
       "the time step is %.3g in step %lld, at t = %.6g: too short to reach t = %.6g", report->dt,
       report->steps + 1, report->t, simulation->instance->until);
  if (solver->timing.cfl == 0) {
    report_help(context->log, "give a longer --dt");
    return;
  }
  report_help(context->log, "the fastest wave is at x = %.6g, with speed %.3g", report->failed_x,
              solver->speed);
  const stage_t *speed = program_stage(simulation->program, STAGE_SPEED);
  if (!(speed && blame_operation(context, simulation, speed->values)) && report->steps > 0)
    blame_instability(context, simulation);
}

exit_status_t explain_failure(context_t *context, const simulation_t *simulation,
                              courant_status status) {
  if (status == COURANT_NO_TIME_SCALE) {
    const ast_expr_t *cfl = simulation->instance->problem->problem.cfl;
    report_error(context->log, cfl ? cfl->span : (span_t){0},
                 "a Courant number cannot set the step: only the source of equation '%s' acts",
                 simulation->program->equation_name);
    report_help(context->log, "give the step itself, with 'dt' or --dt");
    return EXIT_BAD_INPUT;
  }
  if (status == COURANT_STEP_VANISHED)
    explain_vanished_step(context, simulation);
  else if (status == COURANT_NOT_FINITE)
    explain_not_finite(context, simulation);
  else
    explain_failed_solve(context, simulation, status);
  return EXIT_NUMERICAL_FAILURE;
}
