/* A scheme in; out, remarks on what it does beyond its claims.
 *
 * It is tried on each wider model that it accepts (trials/models/wider.cfl). A warning is for what
 * makes a result wrong: inconsistency, or instability inside the claimed range. A note is for what
 * an author may well have meant. */
#ifndef COURANT_LIBRARY_SURVEY_SURVEY_H
#define COURANT_LIBRARY_SURVEY_SURVEY_H

#include "library/trials/kernel/lab.h"

typedef struct {
  enum { REMARK_NOTE, REMARK_WARNING } severity;
  const char *kind;     /* one word, for scripts */
  const char *model;    /* "transonic Burgers" */
  const char *finding;  /* what the scheme does there: "is not consistent" */
  const char *evidence; /* a whole sentence, without its full stop */
  span_t place;         /* of what is to blame, if that is known */
} remark_t;
typedef LIST(remark_t) remarks_t;

remarks_t survey_scheme(lab_t *lab);

/* What the survey's files share. */

typedef struct {
  rig_t *rig;
  const instance_t *problem; /* for its initial data, on the unit cube */
  states_t states;           /* the different states of those */
} wider_model_t;

/* Each gives a remark without a finding if it has nothing to say. They leave out the model. */
remark_t survey_consistency(lab_t *lab, const wider_model_t *model);
remark_t survey_order(lab_t *lab, const wider_model_t *model);
remark_t survey_stability(lab_t *lab, const wider_model_t *model);
remark_t survey_variation(lab_t *lab, const wider_model_t *model);
remark_t survey_symmetry(lab_t *lab, const wider_model_t *model);
remark_t survey_units(lab_t *lab, const wider_model_t *model);

/* Sets `values` to the model's initial data on a grid of its rig. */
void fill_with_initial_data(const wider_model_t *model, const torus_t *torus, double *values);

#endif
