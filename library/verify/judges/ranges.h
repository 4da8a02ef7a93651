/* A claim in; out, the values of nu and r that it is about. */
#ifndef COURANT_LIBRARY_VERIFY_JUDGES_RANGES_H
#define COURANT_LIBRARY_VERIFY_JUDGES_RANGES_H

#include "library/trials/kernel/lab.h"

typedef struct {
  extent_t nu, r;    /* only 0, for a term that the scheme does not use or the claim leaves out */
  const char *fault; /* why the claim cannot hold as it is written, or NULL */
} claimed_ranges_t;

/* A claim with a range takes the other number's from a claim of its own kind and equation. One
 * without takes both from the claims to be stable: those for its equation, or else those for the
 * linear one. A bare `stable` is about every value. `rig` says which terms there are. */
claimed_ranges_t claimed_ranges(lab_t *lab, const claim_t *claim, const rig_t *rig);

/* Where the scheme is said to work on the rig's equation: the first range in which it claims to be
 * stable, or else to keep its bounds. `is_claimed` is false if there is none; then they are -1 <=
 * nu
 * <= 1 and 0 <= r <= 1/2. `is_claimed` may be NULL. */
claimed_ranges_t working_ranges(lab_t *lab, const rig_t *rig, bool *is_claimed);

typedef LIST(double) number_list_t;

/* Numbers to try: the middle, the ends, and then ever nearer to 0. They go up to 1000 where a range
 * has no end. */
number_list_t numbers_in(arena_t *arena, extent_t range);

/* Whether a claim's `for` names the rig's equation, with any arguments. */
bool claim_is_about(const claim_t *claim, const rig_t *rig);

bool rig_has_term(const rig_t *rig, term_t term);

#endif
