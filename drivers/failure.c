/* A solver that has failed in; out, a message with the step, the place and the likely cause. */
#include "drivers/simulation.h"

#include <math.h>

/* No problem is posed at this size, so values that reach it have been growing. */
static const double RUNAWAY = 1e30;

static double read_at_failure(const void *context, const ir_field_t *field, shift_t shift) {
  const courant_solver *solver = context;
  ptrdiff_t point = solver->failed_point + shift.along[0];
  if (field->role == FIELD_POSITION) return courant_position(&solver->engine.axis, point);
  /* A definition may read a cell that does not change its value, and that has no ghost. */
  int ghosts = solver->engine.kernel->ghosts;
  return solver->state[CLAMP(point, -ghosts, solver->engine.points - 1 + ghosts)];
}

static double largest_magnitude(const courant_solver *solver) {
  range_t range = state_range(solver, 0);
  return fmax(-range.lowest, range.highest);
}

static void blame_instability(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  double dx = solver->engine.scalars.dx, dt = solver->timing.dt, cfl = solver->timing.cfl;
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

/* Repeats the failed cell in the evaluator, to find the operation that went wrong. */
static bool blame_operation(context_t *context, const simulation_t *simulation, stage_kind_t kind) {
  const courant_solver *solver = simulation->solver;
  const courant_scalars *scalars = &solver->engine.scalars;
  ir_inputs_t inputs = {scalars->params, solver->report.t,   solver->report.dt,
                        scalars->dx,     scalars->top_speed, read_at_failure,
                        solver};
  const stage_t *stage = program_stage(simulation->program, kind);
  if (!stage) return false;
  ir_tape_t *tape = ir_tape(stage->values.items[0]);
  if (isfinite(ir_run(tape, &inputs))) return false;
  ir_culprit_t culprit = ir_blame(tape);
  const op_info_t *info = &op_info[culprit.node->op];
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
  return true;
}

static bool blame_boundary(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  const instance_t *instance = simulation->instance;
  bool left = solver->failed_point <= 0;
  const profile_t *value = left ? &instance->left : &instance->right;
  if (!value->tape || (!left && solver->failed_point < solver->engine.points - 1)) return false;
  report_note(context->log, value->span, "this boundary value is the likely cause");
  return true;
}

static void explain_not_finite(context_t *context, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  const courant_report *report = &solver->report;
  fail(context, EXIT_NUMERICAL_FAILURE,
       "%s is not finite at x = %.6g (cell %td) in step %lld, from t = %.6g",
       simulation->program->unknown_name, report->failed_x, solver->failed_point, report->steps + 1,
       report->t);
  bool inside =
      solver->started && solver->failed_point >= 0 && solver->failed_point < solver->engine.points;
  bool runaway = largest_magnitude(solver) > RUNAWAY && report->steps > 0;
  if (runaway || !((inside && blame_operation(context, simulation, STAGE_UPDATE)) ||
                   blame_boundary(context, simulation)))
    blame_instability(context, simulation);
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
  if (!blame_operation(context, simulation, STAGE_SPEED) && report->steps > 0)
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
  else
    explain_not_finite(context, simulation);
  return EXIT_NUMERICAL_FAILURE;
}
