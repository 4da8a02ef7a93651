#include "compiler/lower/term_profiles.h"

#include "compiler/ir/derive.h"
#include "compiler/lower/demands.h"
#include "compiler/lower/jump_search.h"

static profile_t profile_of_parts(const instance_t *instance, ir_t value) {
  return profile_of(instance, ir_parts(value, OP_VECTOR), (span_t){0});
}

static bool is_linear_in(ir_t value, ir_t state) {
  for (int k = 0; k < ir_part_count(state, OP_VECTOR); k++)
    if (ir_varies(ir_derive(value, ir_part(state, OP_VECTOR, k)))) return false;
  return !ir_depends(value, ON_POSITION) && !ir_depends(value, ON_TIME);
}

/* The run's own lowering has reported whatever is wrong with these lines. */
term_profiles_t *lower_term_profiles(arena_t *arena, const instance_t *instance) {
  lowering_t lowering = lowering_for(diagnostics_create(arena), instance);
  term_profiles_t *terms = ARENA_NEW(arena, term_profiles_t, 1);
  ir_t state = profile_state(&lowering);
  surroundings_t here = {.x = profile_place(&lowering), .t = ir_leaf(lowering.graph, OP_TIME)};
  ir_t source = equation_term(&lowering, TERM_SOURCE, state, here, (span_t){0});
  terms->source = profile_of_parts(instance, source);
  for (int k = 0; k < ir_part_count(state, OP_VECTOR); k++)
    terms->source_slopes[k] =
        profile_of_parts(instance, ir_derive(source, ir_part(state, OP_VECTOR, k)));
  terms->source_varies_with_place = ir_depends(source, ON_POSITION);
  terms->source_varies_with_time = ir_depends(source, ON_TIME);
  ir_t diffusivity = equation_term(&lowering, TERM_DIFFUSIVITY, state, here, (span_t){0});
  terms->diffusivity = profile_of_parts(instance, diffusivity);
  terms->admitted = profile_of_parts(instance, equation_admits(&lowering, state, here.x));
  terms->diffusivity_varies = ir_varies(diffusivity);
  terms->has_constant_coefficients = !ir_is_list(state) && !terms->diffusivity_varies;
  for (; here.axis < instance->dimensions; here.axis++) {
    if (!instance->equation->equation.along[here.axis][LINE_FLUX]) continue;
    lowering.here.axis = here.axis;
    ir_t flux = equation_term(&lowering, TERM_FLUX, state, here, (span_t){0});
    terms->flux[here.axis] = profile_of_parts(instance, flux);
    terms->speed[here.axis] =
        profile_of_parts(instance, speed_between(&lowering, state, state, here.x, (span_t){0}));
    terms->flux_may_jump |= may_jump(flux);
    terms->flux_varies_with_place |= ir_depends(flux, ON_POSITION);
    terms->flux_is_linear[here.axis] = is_linear_in(flux, state) && !may_jump(flux);
    terms->has_constant_coefficients &= is_linear_in(flux, state);
  }
  return terms;
}

states_t seeded_states(arena_t *arena, const instance_t *instance, int count) {
  lowering_t lowering = lowering_for(diagnostics_create(arena), instance);
  trial_t *trial = trial_create(&lowering, instance->params);
  move_trial(trial, 0);
  seeder_t *seeder = seeder_create(trial);
  states_t states = {0};
  for (state_t state = {{0}}; states.count < count && draw_state(seeder, state.values);)
    LIST_PUSH(arena, states, state);
  return states;
}
