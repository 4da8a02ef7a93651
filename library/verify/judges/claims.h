/* A scheme's claim in; out, the verdict on it: proved, tested, or false with the evidence.
 *
 * Each kind of claim has a judge, in a file of its own. A judge proves what it can from the source,
 * for every case that the claim covers, and searches the kernel for a counterexample to the rest.
 */
#ifndef COURANT_LIBRARY_VERIFY_JUDGES_CLAIMS_H
#define COURANT_LIBRARY_VERIFY_JUDGES_CLAIMS_H

#include "library/trials/kernel/lab.h"

typedef enum { PROVED, TESTED, REFUTED } standing_t;

typedef struct {
  standing_t standing;
  const char *evidence; /* against it */
  const char *scope;    /* what it covers: "linear advection, 1-D, periodic" */
  bool allows_rounding; /* a defect was taken for the rounding of published coefficients */
  bool allows_guard;    /* a small epsilon was taken for a guard against division by zero */
} verdict_t;

/* It means nothing if the lab has failed, or if its log has an error. */
verdict_t judge_claim(lab_t *lab, const claim_t *claim);

/* What the judges share. */

/* Tested if there is no evidence, and else false. */
verdict_t verdict_of_trial(const char *evidence);

/* The one that says less, with the allowances of both. */
verdict_t weaker_verdict(verdict_t a, verdict_t b);

/* The scheme on the claim's equation, in each number of dimensions that the claim covers. Only a
 * claim with `for` can have a source. */
rigs_t claim_rigs(lab_t *lab, const claim_t *claim, bool with_source);

/* The same scheme and equation, where the fields that the claim leaves constant are smooth and
 * uneven. It has no rig if there is no such field, or if the scheme does not accept them. */
typedef struct {
  rig_t *rig;
  const char *formulas; /* of the fields */
} uneven_rig_t;
uneven_rig_t uneven_rig(lab_t *lab, const rig_t *plain);

/* The evidence with the fields' formulas in front. NULL stays NULL. */
const char *evidence_on_uneven(lab_t *lab, uneven_rig_t uneven, const char *evidence);

/* "burgers, 1-D to 3-D, periodic". `equation` may be NULL for the name that the rigs have. Fields
 * that are left at constant defaults are named, as in "shallow_water with bed = 0". */
const char *scope_of_rigs(lab_t *lab, rigs_t rigs, const char *equation);

/* The same for a trial that is not periodic, with `sides` in place of that word. */
const char *scope_with_sides(lab_t *lab, rigs_t rigs, const char *sides);

/* The judges. One that leaves the scope out gets that of the claim's rigs. */
verdict_t judge_conservative(lab_t *lab, const claim_t *claim);
verdict_t judge_order(lab_t *lab, const claim_t *claim);
verdict_t judge_time_order(lab_t *lab, const claim_t *claim);
verdict_t judge_stable(lab_t *lab, const claim_t *claim);
verdict_t judge_l_stable(lab_t *lab, const claim_t *claim);
verdict_t judge_bounds(lab_t *lab, const claim_t *claim); /* tvd, bounded and positive */
verdict_t judge_symmetric(lab_t *lab, const claim_t *claim);
verdict_t judge_entropy(lab_t *lab, const claim_t *claim);
verdict_t judge_well_balanced(lab_t *lab, const claim_t *claim);

#endif
