/* A scheme in; out, all that is needed to examine it: its exact analysis, and a rig for each
 * equation that is asked for. A lab belongs to one thread. */
#ifndef COURANT_LIBRARY_TRIALS_KERNEL_LAB_H
#define COURANT_LIBRARY_TRIALS_KERNEL_LAB_H

#include "compiler/analysis/subject.h"
#include "library/trials/kernel/torus.h"

typedef LIST(rig_t *) rigs_t;

/* The params of the linear equation u_t + cx u_x + cy u_y + cz u_z = D (u_xx + u_yy + u_zz). */
enum { LINEAR_CX, LINEAR_CY, LINEAR_CZ, LINEAR_D, LINEAR_PARAM_COUNT };

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  const ast_expr_t *scheme;
  const subject_t *subject; /* NULL if the scheme suits only particular equations */
  library_t *models;        /* the catalogue, and the files of models/ */
  GHashTable *equations;    /* text -> a reference */
  LIST(struct tried_rig) tried;
  const double *linear_order; /* once refinement.c has measured it */
} lab_t;

/* Errors go to `log`, whose arena owns the lab. */
lab_t *lab_create(diagnostics_t *log, const ast_expr_t *scheme, const subject_t *subject);

/* Whether a kernel could not be made. Then no trial's result means anything. */
bool lab_has_failed(const lab_t *lab);

/* Whether the scheme has accepted any equation so far. */
bool lab_has_rig(const lab_t *lab);

/* A reference to an equation of the models, from text such as "two_waves(c = 2)". */
const ast_expr_t *lab_model(lab_t *lab, const char *reference);

/* A reference to the first declaration of a sound description, which is an equation. */
const ast_expr_t *lab_equation(lab_t *lab, const char *description);

/* The request's scheme may be left out. NULL if the scheme does not accept the equation. The same
 * request gives the same rig. */
rig_t *lab_rig(lab_t *lab, rig_request_t request);

/* On an equation, in each number of dimensions that the scheme works along and the equation has.
 * If there is none, `refusals` is told why, unless it is NULL. */
rigs_t lab_rigs(lab_t *lab, rig_request_t request, diagnostics_t *refusals);

/* The same on the linear equation with the flux and the diffusivity that the scheme uses, and no
 * source. None without a subject. */
rigs_t lab_linear_rigs(lab_t *lab);

#endif
