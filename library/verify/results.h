/* Finished audits in; out, the same as the library's caller gets them: as structs, as the lines
 * that a check prints, and as JSON. */
#ifndef COURANT_LIBRARY_VERIFY_RESULTS_H
#define COURANT_LIBRARY_VERIFY_RESULTS_H

#include "library/libcourant.h"
#include "library/verify/audit.h"

#include <jansson.h>

/* It points into the audit, and into `arena`. */
courant_audit public_audit(arena_t *arena, const audit_t *audit);

void append_audit(arena_t *arena, GString *text, const audit_t *audit);

/* "3 proved, 1 tested, 0 false", and any failures to build, warnings and notes. */
const char *audits_total(arena_t *arena, const audit_t *audits, int count);

json_t *audits_json(const audit_t *audits, int count, bool passed);

#endif
