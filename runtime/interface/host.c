#include "runtime/interface/host.h"

#include "runtime/interface/bare_step.h"
#include "runtime/vectors/vector.h"

#include <limits.h>
#include <stdlib.h>

/* The compiler may not compute with a value that passes through here any sooner, so no arithmetic
 * on an argument moves to before the change of environment. */
static double pinned(double value) {
  volatile double copy = value;
  return copy;
}

/* A compiler can be told that every value is finite in ways that ieee_arithmetic.h cannot see. */
static bool sees_what_is_not_finite(void) {
  double huge = pinned(DBL_MAX), infinite = pinned(huge * huge), nan = pinned(infinite * pinned(0));
  return !isfinite(infinite) && isnan(scalar_max(nan, huge)) &&
         isnan(state_of(watch(nothing_yet(), splat(infinite))));
}

static double call_host(void *context, const courant_place *place) {
  const courant_relay *relay = context;
  courant_environment own;
  courant_hold_environment(&own);
  courant_set_environment(relay->environment);
  double value = relay->boundary.function(relay->boundary.context, place);
  courant_set_environment(&own);
  return value;
}

static void relay_side(courant_host *host, courant_relay *relay, courant_boundary *side) {
  if (!side->function) return;
  *relay = (courant_relay){*side, &host->environment};
  side->function = call_host;
  side->context = relay;
}

/* Copies the host's axes, with a relay for each function. False if the kernel cannot serve them. */
static bool accept_axes(courant_host *host, const courant_kernel *kernel, const courant_axis *given,
                        courant_axis *axes) {
  if (!given || !sees_what_is_not_finite()) return false;
  for (int along = 0; along < kernel->dimensions; along++) {
    courant_axis *axis = &axes[along];
    *axis = given[along];
    if (kernel->tables_cover &&
        !kernel->tables_cover(along, axis->lower, axis->upper, courant_spacing(axis)))
      return false;
    relay_side(host, &host->relays[along][0], &axis->left);
    relay_side(host, &host->relays[along][1], &axis->right);
  }
  return true;
}

courant_status courant_host_create(const courant_kernel *kernel, const double *params,
                                   const courant_axis *axis, courant_timing timing,
                                   courant_host **host) {
  *host = NULL;
  courant_host *made = calloc(1, sizeof *made);
  if (!made) return COURANT_NO_MEMORY;
  courant_axis axes[COURANT_AXES];
  courant_status status = COURANT_BAD_ARGUMENT;
  courant_hold_environment(&made->environment);
  timing = (courant_timing){pinned(timing.cfl), pinned(timing.dt)};
  if (accept_axes(made, kernel, axis, axes))
    status = courant_solver_create(kernel, params, axes, timing, (courant_layout_options){0},
                                   &made->solver);
  courant_set_environment(&made->environment);
  if (status == COURANT_OK)
    *host = made;
  else
    free(made);
  return status;
}

void courant_host_destroy(courant_host *host) {
  if (host) courant_solver_destroy(host->solver);
  free(host);
}

courant_status courant_host_set_state(courant_host *host, double t,
                                      const courant_real *const *values) {
  if (!host) return COURANT_BAD_ARGUMENT;
  courant_hold_environment(&host->environment);
  courant_status status = courant_solver_set_state(host->solver, pinned(t), values);
  courant_set_environment(&host->environment);
  return status;
}

courant_status courant_host_set_field(courant_host *host, int number, const courant_real *values) {
  if (!host) return COURANT_BAD_ARGUMENT;
  courant_hold_environment(&host->environment);
  courant_status status = courant_solver_set_field(host->solver, number, values);
  courant_set_environment(&host->environment);
  return status;
}

courant_status courant_host_advance(courant_host *host, double until) {
  if (!host) return COURANT_BAD_ARGUMENT;
  courant_hold_environment(&host->environment);
  courant_status status = courant_solver_advance(host->solver, pinned(until), LLONG_MAX);
  courant_set_environment(&host->environment);
  return status;
}

#ifndef COURANT_WITHOUT_BARE_STEP

size_t courant_host_workspace_size(const courant_kernel *kernel, const courant_axis *axis) {
  courant_environment environment;
  courant_hold_environment(&environment);
  size_t size = courant_workspace_size(kernel, axis);
  courant_set_environment(&environment);
  return size;
}

courant_status courant_host_step(const courant_kernel *kernel, const double *params,
                                 const courant_axis *axis, double t, double dt,
                                 const courant_real *const *state, courant_real *const *next,
                                 const courant_real *const *given, void *workspace) {
  courant_host host;
  courant_axis axes[COURANT_AXES];
  courant_status status = COURANT_BAD_ARGUMENT;
  courant_hold_environment(&host.environment);
  if (accept_axes(&host, kernel, axis, axes))
    status = courant_bare_step(kernel, params, axes, pinned(t), pinned(dt), state, next, given,
                               workspace);
  courant_set_environment(&host.environment);
  return status;
}

#endif
