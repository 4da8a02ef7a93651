/* For a problem that has no scheme, and so cannot be run. simulation_confirm serves one that has.
 */
#ifndef COURANT_LIBRARY_WATCH_TRUSTED_LINES_H
#define COURANT_LIBRARY_WATCH_TRUSTED_LINES_H

#include "compiler/lower/problem.h"

/* Tries the equation's trusted lines at the initial and boundary states. False after an error. */
bool confirm_problem(diagnostics_t *log, const instance_t *instance);

#endif
