/* A result that the library has worded in; out, that text or its JSON on standard output. */
#ifndef COURANT_DRIVERS_RESULTS_H
#define COURANT_DRIVERS_RESULTS_H

#include "drivers/command.h"

/* `result` may be NULL. */
static inline void print_result(const invocation_t *call, const courant_result *result) {
  if (!result) return;
  if (flag_is_given(call, OPTION_JSON))
    puts(courant_result_json(result));
  else
    fputs(courant_result_text(result), stdout);
}

#endif
