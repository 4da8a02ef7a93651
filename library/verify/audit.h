/* A checked equation, scheme or problem in; out, what building it and judging its claims showed.
 * Audits only read the library, so many may run at once. */
#ifndef COURANT_LIBRARY_VERIFY_AUDIT_H
#define COURANT_LIBRARY_VERIFY_AUDIT_H

#include "library/survey/survey.h"
#include "library/verify/judges/claims.h"

typedef struct {
  const char *claim;    /* as it was written */
  const char *equation; /* after its `for`, or NULL */
  verdict_t verdict;
  span_t place;
} finding_t;

typedef struct {
  const declaration_t *declaration;
  diagnostics_t *log; /* with an arena of its own, which holds the results too */
  bool claims_only;
  const char *skipped; /* why, or NULL */
  bool built;
  bool is_particular; /* it is a scheme that does not suit the scalar linear equation */
  LIST(finding_t) findings;
  remarks_t remarks;
  double curved_order; /* as measured on the non-linear equation; NaN if it was not */
  bool curved_order_is_lower;
  double seconds;
} audit_t;

/* "tvd for burgers". */
const char *finding_title(arena_t *arena, const finding_t *finding);

/* A verdict's scope, with what it allowed for. */
const char *full_scope(arena_t *arena, const verdict_t *verdict);

/* Fills in an audit that has its declaration and its log. */
void audit_run(audit_t *audit);

/* `about_files` holds what was said before any audit. False after an error in `log`. */
bool junit_write(diagnostics_t *log, const char *path, const audit_t *audits, int count,
                 const diagnostics_t *about_files);

static inline const char *standing_word(standing_t standing) {
  return standing == PROVED ? "proved" : standing == TESTED ? "tested" : "false";
}

#endif
