/* A scheme under analysis, lowered on the linear equation with the terms that it uses:
 * u_t + c u_x = D u_xx - lambda u + g(x, t). */
#ifndef COURANT_ANALYSIS_SUBJECT_H
#define COURANT_ANALYSIS_SUBJECT_H

#include "compiler/analysis/recurrence.h"
#include "compiler/check/check.h"

/* The params of every model equation, in their order. */
enum { MODEL_C, MODEL_D, MODEL_LAMBDA, MODEL_K, MODEL_W, MODEL_PARAM_COUNT };

/* The terms of such an equation, besides the diffusivity D. Every axis has the same flux. */
typedef struct {
  const char *flux, *sonic, *source; /* the last two may be NULL */
} model_terms_t;

typedef struct subject {
  library_t *library; /* of its model equations alone, so that threads may share all others */
  const ast_expr_t *scheme;
  name_list_t symbolic;
  const double *params;
  int dimensions;
  bool has_stand_ins; /* for numerical fluxes that read named quantities: see lower/stand_in.h */
  shift_t direction;  /* in which the data vary: see projection.h */
  bool has_flux, has_source, has_diffusion;
  symbol_t number;          /* nu; or r, if it has diffusion and no flux */
  lineariser_t *plain;      /* without the source */
  lineariser_t *sourced;    /* with it, in a ring of its own; NULL if the scheme uses none */
  allowances_t *allowances; /* shared by its directions, and by the rings of its linearisers */
  LIST(const struct subject *) directions; /* the same scheme in each, itself first */
} subject_t;

/* `symbolic` names number parameters of the scheme to keep as symbols. If the scheme's arguments
 * use the params of an equation, `params` has their values. The grid has the scheme's own
 * dimensions, if those are more. NULL after an error. */
subject_t *subject_create(diagnostics_t *log, const ast_expr_t *scheme, name_list_t symbolic,
                          const double *params, int dimensions);

/* The same without symbols, for a scheme that has such fluxes. */
subject_t *subject_with_stand_ins(diagnostics_t *log, const ast_expr_t *scheme,
                                  const double *params);

/* The same subject in new rings, each with its whole budget of work. */
subject_t *subject_anew(const subject_t *subject);

/* The scheme on a whole grid of these dimensions, with the flux c u along each axis. If it
 * `decays`, the source is -lambda u, whose flow the equation gives if it `has_flow`. */
program_t *subject_lower_on_grid(const subject_t *subject, int dimensions, bool decays,
                                 bool has_flow);

/* The scheme on an equation with these terms, whichever of them it uses. NULL after an error. */
program_t *subject_lower(const subject_t *subject, model_terms_t terms);

/* The axis along which its data vary, or -1 for a slant. */
int subject_axis(const subject_t *subject);

/* The value of a bound in one of the scheme's claims. NaN if it has none. */
double subject_bound(const subject_t *subject, const ast_expr_t *bound);

/* False if its claim to be stable leaves out every nu of this sign. */
bool subject_takes_wind(const subject_t *subject, double nu);

/* For such a program, in a new ring. */
lineariser_t *subject_lineariser(const subject_t *subject, const program_t *program);

/* At this value of the subject's number. The other one is 0, and a source is weak. */
probe_t subject_probe(const subject_t *subject, const lineariser_t *lineariser, double number);

static inline const char *subject_number_name(const subject_t *subject) {
  return subject->number == SYMBOL_NU ? "nu" : "r";
}

/* What its analyses have allowed for since the last call. A result that was kept from before counts
 * again each time that it is used. */
allowances_t subject_take_allowances(const subject_t *subject);

/* Why it is beyond exact arithmetic, and where; NULL if it has not been found so. */
const char *subject_obstacle(const subject_t *subject, span_t *where);

/* The simplest fraction within rounding of `value`. */
rf_t rf_near(ring_t *ring, double value);

#endif
