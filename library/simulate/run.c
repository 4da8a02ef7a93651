/* The options of a run in; out, a simulation that is ready, its steps, and its result. */
#include "library/simulate/run.h"

#include "compiler/support/limits.h"
#include "compiler/support/words.h"
#include "library/simulate/ranks.h"
#include "library/simulate/setup.h"

#include <limits.h>
#include <string.h>

enum { MOST_RECORDS = 1000000 };

int find_member(context_t *context, const instance_t *instance, const char *name) {
  const equation_t *equation = &instance->equation->equation;
  int member = equation_member(equation, name);
  if (member >= 0) return member;
  name_list_t names = {0};
  for (int k = equation->unknown_count; k < equation->members.count; k++)
    LIST_PUSH(context->arena, names, equation->members.items[k].name.text);
  fail(context, COURANT_BAD_USAGE, "equation '%s' has no quantity '%s'",
       declaration_name(instance->equation), name);
  report_help(context->log, "it has %s",
              names.count ? join_words(context->arena, names, "and") : "none");
  return -1;
}

static bool find_quantities(context_t *context, const instance_t *instance, columns_t *quantities) {
  for (const char *const *name = context->given.quantity; *name; name++) {
    int member = find_member(context, instance, *name);
    if (member < 0) return false;
    column_t column = {*name, lower_member(context->log, instance, member)};
    bool is_new = member >= instance->equation->equation.unknown_count;
    FOR_EACH (known, *quantities) is_new &= strcmp(known->name, *name) != 0;
    if (is_new) LIST_PUSH(context->arena, *quantities, column);
  }
  return true;
}

/* A restart brings its own descriptions, unless the options name a problem. */
static const declaration_t *problem_of_run(context_t *context, const restart_t *restart) {
  if (context->given.problem) return find_problem(context, context->given.problem);
  if (!restart || !restart_unpack(restart) || !check_user_files(context->library)) return NULL;
  return find_named(context, DECL_PROBLEM, restart->problem);
}

static bool read_initial(context_t *context, overrides_t *overrides) {
  const char *path = context->given.initial, *why = NULL;
  if (path)
    overrides->initial =
        input_read(context->arena, &context->library->inputs, path, LIMIT_TABLE_BYTES, &why);
  return !why || !fail(context, COURANT_BAD_INPUT, "cannot read '%s': %s", path, why);
}

static courant_outcome start(context_t *context, overrides_t overrides, recording_t *recording) {
  const restart_t *restart = recording->restart;
  const declaration_t *problem = problem_of_run(context, restart);
  if (!problem) return COURANT_BAD_INPUT;
  if (!apply_settings(context, problem, &overrides)) return COURANT_BAD_USAGE;
  if (!read_initial(context, &overrides) ||
      (restart && !restart_settle(restart, problem, &overrides)))
    return COURANT_BAD_INPUT;
  const char *text = context->given.scheme;
  if (!text && restart && !restart->scheme_is_problems) text = restart->scheme;
  if (restart && recording->every == 0) recording->every = restart->every;
  const ast_expr_t *scheme = choose_scheme(context, problem, text);
  const instance_t *instance = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!instance) return COURANT_BAD_INPUT;
  if (!find_quantities(context, instance, &recording->quantities)) return COURANT_BAD_USAGE;
  if (recording->every > 0 && instance->until / recording->every > MOST_RECORDS)
    return fail(context, COURANT_BAD_USAGE, "--every %g would keep more than %d states",
                recording->every, MOST_RECORDS);
  if (context->log->errors > 0) return COURANT_BAD_INPUT;
  if (!restart) return simulation_prepare(context, instance, scheme, recording->simulation);
  return simulation_build(context, instance, scheme, recording->simulation) &&
                 restart_load(restart, recording->simulation)
             ? simulation_resume(context, recording->simulation)
             : COURANT_BAD_INPUT;
}

static void release_watches(void *owned) {
  const courant_simulation *simulation = owned;
  if (simulation->watch_arena) arena_destroy(simulation->watch_arena);
}

static courant_outcome create(context_t *context, const courant_run_options *options,
                              courant_result *owner) {
  if (!options)
    return fail(context, COURANT_BAD_USAGE, "the options are NULL; pass a struct of them");
  if (!options->problem && !options->restart)
    return fail(context, COURANT_BAD_USAGE, "a run needs a problem, or a file to restart from");
  if (options->initial && options->restart)
    return fail(context, COURANT_BAD_USAGE,
                "--initial and --restart both set the state; give one of them");
  overrides_t overrides;
  if (!apply_options(context, options, &overrides)) return COURANT_BAD_USAGE;
  courant_simulation *simulation = owner->simulation = arena_adopt(
      context->arena, ARENA_NEW(context->arena, courant_simulation, 1), release_watches);
  simulation->owner = owner;
  recording_t *recording = &simulation->recording;
  *recording = (recording_t){&simulation->state, copy_texts(context, options->output),
                             .every = options->every};
  courant_outcome outcome = check_outputs(context, recording->outputs);
  if (outcome != COURANT_DONE) return outcome;
  if (options->restart && !(recording->restart = restart_open(context, context->given.restart)))
    return COURANT_BAD_INPUT;
  return start(context, overrides, recording);
}

int count_ranks(const simulation_t *simulation) {
  const courant_team *team = courant_solver_layout(simulation->solver)->team;
  return team ? team->size : 1;
}

static json_t *run_json(const simulation_t *simulation, const norms_t *error) {
  const courant_solver *solver = simulation->solver;
  json_t *result = json_pack(
      "{s:s, s:s, s:s, s:o, s:I, s:f, s:f, s:i, s:i}", "problem",
      declaration_name(simulation->instance->problem), "equation",
      simulation->program->equation_name, "scheme", simulation->program->scheme_text, "cells",
      cells_json(simulation->instance), "steps", (json_int_t)solver->report.steps, "t",
      solver->report.t, "seconds", simulation->seconds, "threads",
      courant_solver_layout(solver)->threads, "ranks", count_ranks(simulation));
  if (solver->timing.cfl > 0) json_object_set_new(result, "cfl", json_real(solver->timing.cfl));
  if (simulation->chosen_cfl > 0)
    json_object_set_new(result, "cfl_proved", json_boolean(simulation->cfl_is_proved));
  if (error) json_object_set_new(result, "error", norms_json(simulation, error));
  return result;
}

static courant_outcome finish(context_t *context, courant_simulation *simulation) {
  courant_outcome outcome = record_to_end(context, &simulation->recording);
  if (outcome != COURANT_DONE) return outcome;
  const simulation_t *state = &simulation->state;
  norms_t *error = has_exact_solution(state->instance) ? &simulation->error : NULL;
  bool measured = !error || simulation_error(context, state, error);
  outcome = agree(context, measured ? COURANT_DONE : COURANT_BAD_INPUT);
  if (outcome == COURANT_DONE)
    simulation->owner->json = own_rank(context) == 0 ? run_json(state, error) : json_object();
  return outcome;
}

static courant_outcome run(context_t *context, const void *options, courant_result *result) {
  courant_outcome outcome = create(context, options, result);
  return outcome == COURANT_DONE ? finish(context, result->simulation) : outcome;
}

courant_outcome courant_run(courant_session *session, const courant_run_options *options,
                            courant_result **result) {
  return operate(session, run, options, result);
}

courant_outcome courant_simulation_create(courant_session *session,
                                          const courant_run_options *options,
                                          courant_simulation **simulation) {
  if (simulation) *simulation = NULL;
  if (!session_enter(session)) return COURANT_BAD_USAGE;
  courant_result *owner = result_create(session);
  context_t *context = &owner->context;
  courant_outcome outcome =
      simulation ? create(context, options, owner)
                 : fail(context, COURANT_BAD_USAGE, "the place for the simulation is NULL");
  simulation_leave(context, outcome);
  if (simulation && outcome == COURANT_DONE)
    *simulation = owner->simulation;
  else
    courant_result_destroy(owner);
  return outcome;
}

void courant_simulation_destroy(courant_simulation *simulation) {
  if (simulation) courant_result_destroy(simulation->owner);
}

const courant_simulation *courant_result_simulation(const courant_result *result) {
  return result ? result->simulation : NULL;
}

context_t *simulation_enter(courant_simulation *simulation) {
  if (!simulation || !session_enter(simulation->owner->context.session)) return NULL;
  context_t *context = &simulation->owner->context;
  /* The errors of an earlier call must neither fail this one, nor hide its own. */
  if (context->log->errors > 0) *context->log = *diagnostics_create(context->arena);
  return context;
}

courant_outcome simulation_leave(context_t *context, courant_outcome outcome) {
  return session_leave(context->session, context->log, outcome);
}

bool can_go_on(context_t *context, const courant_simulation *simulation) {
  return !simulation->recording.is_over ||
         !fail(context, COURANT_BAD_USAGE,
               "this simulation has ended, and can only be read; create another");
}

static bool can_reach(context_t *context, const courant_simulation *simulation, double t) {
  double now = courant_simulation_time(simulation), end = courant_simulation_end_time(simulation);
  if (t >= now && t <= end) return true;
  fail(context, COURANT_BAD_USAGE,
       "cannot advance to t = %s: the simulation is at t = %s, and ends at t = %s",
       round_trip_digits(t).text, round_trip_digits(now).text, round_trip_digits(end).text);
  if (t > end) report_help(context->log, "create it with a later 'until'");
  return false;
}

courant_outcome courant_simulation_advance(courant_simulation *simulation, double t) {
  context_t *context = simulation_enter(simulation);
  if (!context) return COURANT_BAD_USAGE;
  if (!can_go_on(context, simulation) || !can_reach(context, simulation, t))
    return simulation_leave(context, COURANT_BAD_USAGE);
  return simulation_leave(context, record_until(context, &simulation->recording, t, LLONG_MAX));
}

courant_outcome courant_simulation_step(courant_simulation *simulation, long long count) {
  context_t *context = simulation_enter(simulation);
  if (!context) return COURANT_BAD_USAGE;
  if (count < 0) fail(context, COURANT_BAD_USAGE, "cannot take %lld steps", count);
  if (count < 0 || !can_go_on(context, simulation))
    return simulation_leave(context, COURANT_BAD_USAGE);
  long long taken = courant_simulation_steps(simulation);
  return simulation_leave(context, record_until(context, &simulation->recording,
                                                courant_simulation_end_time(simulation),
                                                taken + MIN(count, LLONG_MAX - taken)));
}

courant_outcome courant_simulation_finish(courant_simulation *simulation, courant_result **result) {
  if (result) *result = NULL;
  context_t *context = simulation_enter(simulation);
  if (!context) return COURANT_BAD_USAGE;
  if (!can_go_on(context, simulation)) return simulation_leave(context, COURANT_BAD_USAGE);
  courant_outcome outcome = finish(context, simulation);
  result_hand_over(simulation->owner, result);
  return simulation_leave(context, outcome);
}
