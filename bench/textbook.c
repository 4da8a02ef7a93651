/* The loops of a textbook, on a ring: fill the ghosts, find every flux, take their differences.
 * The compiler is free to vectorise them. Advection is at unit speed. */
#include "kernel.h"

#include <math.h>

kernel lax_wendroff, advection_mc, burgers_mc;

/* The flux between u[-1] and u[0]. */
typedef double face_flux(const double *u, double ratio);

static double smaller(double a, double b) { return a < b ? a : b; }
static double larger(double a, double b) { return a > b ? a : b; }

static double limited_mc(double upwind, double local) {
  double r = local != 0 ? upwind / local : 0;
  return larger(0, smaller((1 + r) / 2, smaller(2, 2 * r))) * local;
}

static double lax_wendroff_flux(const double *u, double ratio) {
  return u[-1] + (1 - ratio) / 2 * (u[0] - u[-1]);
}

static double advection_flux(const double *u, double ratio) {
  return u[-1] + (1 - ratio) / 2 * limited_mc(u[-1] - u[-2], u[0] - u[-1]);
}

static double burgers_flux(const double *u, double ratio) {
  double a = (u[-1] + u[0]) / 2;
  double upwind = a > 0 ? u[-1] - u[-2] : u[1] - u[0];
  double at_face = larger(larger(u[-1], 0), -u[0]);
  return at_face * at_face / 2 +
         fabs(a) * (1 - ratio * fabs(a)) / 2 * limited_mc(upwind, u[0] - u[-1]);
}

static inline double *advance(face_flux *flux, double *restrict u, double *restrict F, long n,
                              long steps, double ratio) {
  for (long step = 0; step < steps; step++) {
    for (long k = 0; k < 2; k++) {
      u[-1 - k] = u[n - 1 - k];
      u[n + k] = u[k];
    }
    for (long i = 0; i <= n; i++) F[i] = flux(u + i, ratio);
    for (long i = 0; i < n; i++) u[i] -= ratio * (F[i + 1] - F[i]);
  }
  return u;
}

double *lax_wendroff(double *u, double *work, long n, long steps, double ratio) {
  return advance(lax_wendroff_flux, u, work, n, steps, ratio);
}

double *advection_mc(double *u, double *work, long n, long steps, double ratio) {
  return advance(advection_flux, u, work, n, steps, ratio);
}

double *burgers_mc(double *u, double *work, long n, long steps, double ratio) {
  return advance(burgers_flux, u, work, n, steps, ratio);
}
