/* Kink-free IR in; out, its linear part: how it answers to a small wave in each field that it
 * reads. */
#ifndef COURANT_ANALYSIS_FORMS_H
#define COURANT_ANALYSIS_FORMS_H

#include "compiler/analysis/branches.h"

/* A sum of fields, each times a function of the shift E. The forcing counts as the field NULL. */
typedef struct {
  const ir_field_t *field;
  rf_t factor;
} share_t;
typedef struct {
  LIST(share_t) shares;
  bool curved; /* the expression is more than its linear part */
} form_t;

/* The forcing's series is right up to this power of its wave number and frequency. */
enum { FORCING_DEGREE = 4 };

typedef struct {
  translator_t *translator;
  ir_table_t forms; /* unshifted node -> form_t; a caller may enter the forms of its own fields */
  ir_table_t baselines; /* unshifted node -> rf_t, its value on straight data */
} former_t;

former_t former_create(translator_t *translator);

/* About data that are straight, and whose slope tends to zero. */
form_t form_of(former_t *former, ir_t e);

rf_t form_factor(ring_t *ring, form_t form, const ir_field_t *field); /* zero if it has no share */
form_t form_plus(form_t a, rf_t factor, form_t b);                    /* a + factor * b */

#endif
