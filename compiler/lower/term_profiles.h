/* A problem in; out, its equation's terms as functions of the place, the time and the state. */
#ifndef COURANT_LOWER_TERM_PROFILES_H
#define COURANT_LOWER_TERM_PROFILES_H

#include "compiler/lower/problem.h"

typedef struct {
  profile_t source, source_slopes[LIMIT_UNKNOWNS]; /* and its derivative by each unknown */
  profile_t flux[AXIS_COUNT];                      /* without tapes along an axis that has none */
  profile_t speed[AXIS_COUNT]; /* of the fastest wave, as the profile of unknown 0 */
  profile_t diffusivity;       /* with one tape, or one for each unknown */
  profile_t admitted;          /* 1 at an admissible state and else 0, as that of unknown 0 */
  bool source_varies_with_place, source_varies_with_time, flux_varies_with_place;
  bool diffusivity_varies;
  bool flux_is_linear[AXIS_COUNT]; /* with constant coefficients */
  bool flux_may_jump;
  bool has_constant_coefficients; /* it has one unknown, a flux c u, and a constant diffusivity */
} term_profiles_t;

term_profiles_t *lower_term_profiles(arena_t *arena, const instance_t *instance);

typedef struct {
  double values[LIMIT_UNKNOWNS];
} state_t;
typedef LIST(state_t) states_t;

/* Admissible states of about unit size, or else near the numbers in the equation's conditions. They
 * are the same in every call, and fewer than `count` if they are hard to find. */
states_t seeded_states(arena_t *arena, const instance_t *instance, int count);

#endif
