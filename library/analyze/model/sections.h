/* The parts of a scheme's analysis. Each writes its lines and its JSON keys on the sheet. */
#ifndef COURANT_LIBRARY_ANALYZE_MODEL_SECTIONS_H
#define COURANT_LIBRARY_ANALYZE_MODEL_SECTIONS_H

#include "library/analyze/sheet.h"
#include "library/trials/order/refinement.h"

typedef struct {
  const subject_t *subject;
  sheet_t *sheet;
  probe_t probe;          /* the number at which branches and waves are taken */
  recurrences_t branches; /* there */
} study_t;

/* stencil.c */
void describe_update(const study_t *study);
void describe_growth(const study_t *study);

/* waves.c */
void describe_waves(const study_t *study);
void draw_waves(const study_t *study, bool with_shorter_steps);

/* error_terms.c */
void describe_modified_equation(const study_t *study, int degree);
void describe_order(const study_t *study, lab_t *lab);

/* The left side of the equation, or with `right` its other side, without a source. */
const char *equation_side(const subject_t *subject, notation_t notation, bool right);

/* regions.c: all ranges are found first, since they decide where the rest is studied. */
typedef struct {
  extent_t stable, monotone, tvd;
  bool too_hard; /* they are beyond exact arithmetic, and are given as empty */
} ranges_t;
ranges_t find_ranges(const subject_t *subject);
void describe_ranges(const study_t *study, lab_t *lab, ranges_t ranges);
void describe_source(const study_t *study);

/* time_stepping.c: the subject has no symbolic parameters. */
void describe_time_stepping(sheet_t *sheet, const subject_t *subject);

/* by_trials.c: in place of all those, for a scheme that is beyond exact arithmetic. */
void describe_by_trials(sheet_t *sheet, lab_t *lab);
void describe_tried_ranges(sheet_t *sheet, const subject_t *subject);
void describe_measured_order(sheet_t *sheet, lab_t *lab);

/* Where the kernel of a scheme that is not linear stays stable on rough and smooth data: at least
 * the `proved` range, and at most that for `smooth` data, unless that is empty. */
extent_t tried_stable_range(const subject_t *subject, extent_t proved, extent_t smooth);

/* limiter.c */
void describe_limiter(sheet_t *sheet, ir_t phi, ir_t ratio);
void draw_limiter(sheet_t *sheet, const char *name, ir_t phi, ir_t ratio);

#endif
