#include "library/trials/kernel/rig.h"

#include "library/compile/pipeline.h"

#include <math.h>

enum { STATE_COUNT = 64 };

static const courant_place MIDDLE = {.x = 0.5, .y = 0.5, .z = 0.5};

static double value_of(const profile_t *profile, int unknown, const double *state,
                       const courant_place *place) {
  courant_place there = place ? *place : MIDDLE;
  there.unknown = unknown;
  return profile->tapes[unknown] ? profile_at(profile, &there, state) : 0;
}

bool rig_admits(const rig_t *rig, const double *state, const courant_place *place) {
  return value_of(&rig->terms->admitted, 0, state, place) != 0;
}

double rig_speed(const rig_t *rig, const double *state, const courant_place *place, int axis) {
  return value_of(&rig->terms->speed[axis], 0, state, place);
}

double rig_diffusivity(const rig_t *rig, const double *state, const courant_place *place) {
  double largest = 0;
  for (int unknown = 0; unknown < rig->unknown_count; unknown++)
    largest = fmax(largest, fabs(value_of(&rig->terms->diffusivity, unknown, state, place)));
  return largest;
}

const char *rig_state_text(const rig_t *rig, const double *state) {
  GString *text = arena_string(rig->log->arena);
  for (int k = 0; k < rig->unknown_count; k++)
    g_string_append_printf(text, "%s%s = %.6g", k ? ", " : "", rig->program->unknown_names.items[k],
                           state[k]);
  return text->str;
}

static const declaration_t *without_source(arena_t *arena, const declaration_t *equation) {
  declaration_t *copy = ARENA_NEW(arena, declaration_t, 1);
  *copy = *equation;
  copy->equation.terms[TERM_SOURCE] = copy->equation.flow = NULL;
  return copy;
}

static instance_t instance_on_cube(diagnostics_t *log, rig_request_t request) {
  const declaration_t *equation = referenced_declaration(request.equation);
  declaration_t *problem = ARENA_NEW(log->arena, declaration_t, 1);
  problem->problem = (problem_t){request.equation, .dimensions = request.dimensions};
  instance_t instance = {problem,
                         request.without_source ? without_source(log->arena, equation) : equation,
                         lower_params(log, equation, request.equation, request.params),
                         .dimensions = request.dimensions};
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    instance.axes[axis] =
        (courant_axis){0, 1, axis < request.dimensions ? 64 : 1, .left.rule = COURANT_PERIODIC,
                       .right.rule = COURANT_PERIODIC};
  return instance;
}

static program_t *lower_into(diagnostics_t *log, const rig_t *rig) {
  return lower_program(log, (lower_request_t){rig->request.scheme, rig->instance.equation,
                                              rig->request.equation, rig->request.dimensions,
                                              .values = rig->instance.params});
}

program_t *rig_lower(const rig_t *rig) {
  return lower_into(diagnostics_create(rig->log->arena), rig);
}

static bool has_finite_terms(const rig_t *rig, const double *state) {
  double sum = rig_diffusivity(rig, state, NULL);
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    sum += rig_speed(rig, state, NULL, axis);
    for (int unknown = 0; unknown < rig->unknown_count; unknown++)
      sum += value_of(&rig->terms->flux[axis], unknown, state, NULL);
  }
  return isfinite(sum);
}

static bool has_all_params(diagnostics_t *log, const rig_t *rig) {
  const declaration_t *equation = rig->instance.equation;
  for (int k = 0; k < equation->parameters.count; k++) {
    const char *name = equation->parameters.items[k].name.text;
    if (!isnan(rig->instance.params[k]) || equation->parameters.items[k].varies) continue;
    report_error(log, rig->request.equation->span, "the param '%s' of equation '%s' has no value",
                 name, declaration_name(equation));
    report_help(log, "give it one, as in %s(%s = 1)", declaration_name(equation), name);
    return false;
  }
  return true;
}

rig_t *rig_create(diagnostics_t *log, diagnostics_t *refusals, rig_request_t request) {
  rig_t *rig = ARENA_NEW(log->arena, rig_t, 1);
  *rig = (rig_t){log, request, .instance = instance_on_cube(refusals, request)};
  rig->unknown_count = rig->instance.equation->equation.unknown_count;
  if (!has_all_params(refusals, rig)) return NULL;
  rig->program = lower_into(refusals, rig);
  if (!rig->program) return NULL;
  rig->terms = lower_term_profiles(log->arena, &rig->instance);
  states_t drawn = seeded_states(log->arena, &rig->instance, STATE_COUNT);
  FOR_EACH (state, drawn)
    if (has_finite_terms(rig, state->values)) LIST_PUSH(log->arena, rig->states, *state);
  if (rig->states.count > 0) return rig;
  report_error(refusals, request.equation->span,
               "no admissible state of equation '%s' was found at which its terms are finite",
               declaration_name(rig->instance.equation));
  report_help(refusals, "let its 'admissible' line say where they are");
  return NULL;
}

const courant_kernel *rig_kernel(rig_t *rig) {
  if (rig->kernel || rig->failed) return rig->kernel;
  rig->kernel = compile_kernel(rig->log, rig_lower(rig));
  rig->failed = !rig->kernel;
  return rig->kernel;
}
