/* One step, of a kernel without history, on the caller's own arrays and workspace. */
#ifndef COURANT_RUNTIME_INTERFACE_BARE_STEP_H
#define COURANT_RUNTIME_INTERFACE_BARE_STEP_H

#include "runtime/interface/courant.h"
#include "runtime/interface/kernel.h"

/* In doubles; 0 for a bad grid. */
COURANT_INTERNAL size_t courant_workspace_size(const courant_kernel *kernel,
                                               const courant_axis *axis);

/* The caller has filled the ghosts of the state, and of the given fields. In several dimensions
 * every array has them. */
COURANT_INTERNAL courant_status
courant_bare_step(const courant_kernel *kernel, const double *params, const courant_axis *axis,
                  double t, double dt, const courant_real *const *state, courant_real *const *next,
                  const courant_real *const *given, void *workspace);

#endif
