/* A run that is about to start in; out, what the analysis of its scheme on the linear equation says
 * about a step for its first waves. */
#ifndef COURANT_LIBRARY_ADVICE_ANALYSIS_H
#define COURANT_LIBRARY_ADVICE_ANALYSIS_H

#include "library/advice/model_runs.h"

/* A chosen Courant number keeps this share of the largest good one, and that is taken to be at
 * most 1. */
static const double SAFETY = 0.9;

typedef struct {
  const subject_t *subject;
  /* These are made when they are first needed. */
  void *harten;
  model_run_t model;
} judge_t;

typedef struct {
  const simulation_t *simulation;
  const subject_t *subject;
  LIST(judge_t) judges;     /* one for each direction */
  step_numbers_t per_dt[2]; /* of the fastest waves to the left and to the right */
  double dx, dt_per_cfl;
} advisor_t;

/* `states` are those of the first unknown. False if the scheme does not suit the linear equation,
 * even with stand-ins for its numerical fluxes if they are allowed. */
bool advisor_create(context_t *context, const simulation_t *simulation, range_t states,
                    bool may_stand_in, advisor_t *advisor);

/* Of the fastest wave to the left (side 0) or to the right. */
step_numbers_t numbers_of(const advisor_t *advisor, int side, double dt);

/* For one of the subject's linearisers: at those numbers, or in the branch that those waves take.
 */
probe_t probe_of(const advisor_t *advisor, const lineariser_t *lineariser, int side, double dt);
probe_t typical_probe(const advisor_t *advisor, const lineariser_t *lineariser);

/* This is no proof: a scheme that is not linear is judged on smooth data, or by a trial. */
bool seems_stable(advisor_t *advisor, int side, double dt, bool needs_tvd);

/* A Courant number at which it seems stable, or TVD if it is limited and that can be proved. 0 if
 * there is none. */
double analysed_cfl(advisor_t *advisor);

typedef enum { NOT_PROVED, PROVED_STABLE, PROVED_TVD } proof_t;

/* On an endless grid without a source, in each direction that is analysed. */
proof_t proof_at_cfl(advisor_t *advisor, double cfl);

/* Whether the scheme's claims rule out the wind of one of the first waves. */
bool meets_forbidden_wind(const advisor_t *advisor);

bool is_linear(const advisor_t *advisor);
bool is_inconsistent(const advisor_t *advisor, bool with_source);

/* For an inconsistent scheme: whether each error that refinement leaves is below this share of the
 * equation's own term. */
bool inconsistency_is_below(const advisor_t *advisor, bool with_source, double share);

#endif
