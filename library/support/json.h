/* The little that the library needs beyond Jansson. */
#ifndef COURANT_LIBRARY_SUPPORT_JSON_H
#define COURANT_LIBRARY_SUPPORT_JSON_H

#include <jansson.h>
#include <math.h>

/* JSON has no infinity. */
static inline json_t *json_number_or_null(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

#endif
