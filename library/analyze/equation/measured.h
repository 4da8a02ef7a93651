/* The parts of an analysis that are measured on a scheme's kernel. Each writes its lines and its
 * JSON keys on a sheet, and its curves if they are wanted. */
#ifndef COURANT_LIBRARY_ANALYZE_EQUATION_MEASURED_H
#define COURANT_LIBRARY_ANALYZE_EQUATION_MEASURED_H

/* FLINT uses the name I, so it must come before <complex.h>. */
#include "compiler/analysis/probe.h"
#include "compiler/analysis/subject.h"
#include "library/advice/disturbance.h"
#include "library/advice/frozen.h"
#include "library/analyze/sheet.h"

/* state.c: reads the state in `text`, or if that is NULL finds one at which something moves. False
 * after an error. */
bool choose_state(context_t *context, const rig_t *rig, const char *text, double *state);
void describe_state(sheet_t *sheet, const rig_t *rig, const double *state, const char *remark);

/* A scheme that is linearised about a constant state. */
typedef struct {
  sheet_t *sheet;
  rig_t *rig;
  double state[LIMIT_UNKNOWNS];
  frozen_t frozen;
  torus_plan_t plan;
  const char *at; /* the step, as in "nu = 0.8" */
  const amplification_t *amplification;
} linearisation_t;

/* The waves along x whose factors are measured are the multiples of pi over this. */
enum { MEASURED_WAVES = 128 };

/* matrices.c and families.c */
void describe_matrices(const linearisation_t *linearisation);
void describe_families(const linearisation_t *linearisation, bool draws);

/* stable_limit.c: a line of steps from 0, on which `plan_at` gives the one at the distance x. */
typedef struct step_line {
  rig_t *rig;
  const double *state;
  torus_plan_t (*plan_at)(struct step_line *line, double x);
  torus_plan_t unit;   /* the plan at x = 1 */
  double direction[2]; /* in the plane of two Courant numbers */
  double params[4];    /* room for those of a plan */
  bool is_by_noise;    /* a step was not linear, and so was run on noise */
} step_line_t;

torus_plan_t plan_with_longer_step(step_line_t *line, double x);

/* The x up to which it is stable, to `digits` after the point: 0 for none, or infinite. */
double stable_limit(step_line_t *line, int digits);

/* plane.c: the stable region in the plane of nu_x and nu_y. The first is for the linear equation,
 * and also says what the sheet's stable range covers. `dimensions` is 0 for the default. */
void describe_plane_of_model(const subject_t *subject, int dimensions, bool draws, sheet_t *sheet);
void describe_plane_of_state(const linearisation_t *linearisation, bool draws);

#endif
