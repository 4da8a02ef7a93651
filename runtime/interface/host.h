/* The calls of a host, the program that embeds a kernel, in; out, the same calls of the runtime.
 *
 * The runtime computes in the default floating-point environment. The host's own is in force while
 * one of its boundary functions runs, and again when the call returns. */
#ifndef COURANT_RUNTIME_INTERFACE_HOST_H
#define COURANT_RUNTIME_INTERFACE_HOST_H

#include "runtime/interface/environment.h"
#include "runtime/stepping/solver.h"

/* Stands between the runtime and the host's function for one side. */
typedef struct {
  courant_boundary boundary;
  const courant_environment *environment;
} courant_relay;

typedef struct {
  courant_environment environment; /* at the start of the call that is under way */
  courant_relay relays[COURANT_AXES][2];
  courant_solver *solver;
} courant_host;

/* On success the caller owns `*host`. */
COURANT_INTERNAL courant_status courant_host_create(const courant_kernel *kernel,
                                                    const double *params, const courant_axis *axis,
                                                    courant_timing timing, courant_host **host);
COURANT_INTERNAL void courant_host_destroy(courant_host *host);
COURANT_INTERNAL courant_status courant_host_set_state(courant_host *host, double t,
                                                       const courant_real *const *values);
COURANT_INTERNAL courant_status courant_host_set_field(courant_host *host, int number,
                                                       const courant_real *values);
COURANT_INTERNAL courant_status courant_host_advance(courant_host *host, double until);

#ifndef COURANT_WITHOUT_BARE_STEP
COURANT_INTERNAL size_t courant_host_workspace_size(const courant_kernel *kernel,
                                                    const courant_axis *axis);
COURANT_INTERNAL courant_status
courant_host_step(const courant_kernel *kernel, const double *params, const courant_axis *axis,
                  double t, double dt, const courant_real *const *state, courant_real *const *next,
                  const courant_real *const *given, void *workspace);
#endif

#endif
