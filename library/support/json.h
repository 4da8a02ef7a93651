/* The little that the commands need beyond Jansson. */
#ifndef COURANT_LIBRARY_SUPPORT_JSON_H
#define COURANT_LIBRARY_SUPPORT_JSON_H

#include <jansson.h>
#include <math.h>
#include <stdio.h>

/* JSON has no infinity. */
static inline json_t *json_number_or_null(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

/* Prints `value` on standard output, and frees it. */
static inline void json_print(json_t *value) {
  json_dumpf(value, stdout, JSON_INDENT(2));
  putchar('\n');
  json_decref(value);
}

#endif
