/* Hand-vectorised kernels on a ring, with time tiles. n is a multiple of STRIP.
 *
 * A sweep keeps what it needs from the left in registers. So it stores no fluxes and can work in
 * place, and one strip is all that the first-level cache has to hold. */
#include "kernel.h"
#include "lanes.h"

#include <string.h>

enum { STRIP = 2048, DEPTH = 32, HALO = 2 * DEPTH + 2 * LANES };

kernel lax_wendroff, advection_mc, burgers_mc;

/* One step on n cells, a multiple of LANES. `to` may be `u`. */
typedef void sweep(const double *u, double *to, long n, double ratio);

/* Half the MC slope: a quarter of the jumps' sum, kept between zero and the smaller of them. */
static inline lanes half_slope(lanes a, lanes b) {
  lanes lowest = smaller(larger(a, b), all(0)), highest = larger(smaller(a, b), all(0));
  return smaller(larger(0.25 * (a + b), lowest), highest);
}

static void sweep_lax_wendroff(const double *u, double *to, long n, double ratio) {
  double left = ratio * (1 + ratio) / 2, right = left - ratio, middle = 1 - left - right;
  lanes before = load(u - LANES);
#pragma GCC unroll 4
  for (long i = 0; i < n; i += LANES) {
    lanes here = load(u + i);
    store(to + i, middle * here + left * left_of(before, here) + right * load(u + i + 1));
    before = here;
  }
}

/* The fluxes right of the cells at u. `jump` carries the jumps from one vector to the next. */
static inline lanes advection_flux(const double *u, lanes *jump, double ratio) {
  lanes here = load(u), local = load(u + 1) - here, upwind = left_of(*jump, local);
  *jump = local;
  return here + (1 - ratio) * half_slope(upwind, local);
}

static void sweep_advection(const double *u, double *to, long n, double ratio) {
  lanes jump = all(0), before = advection_flux(u - LANES, &jump, ratio);
#pragma GCC unroll 2
  for (long i = 0; i < n; i += LANES) {
    lanes flux = advection_flux(u + i, &jump, ratio);
    store(to + i, load(u + i) - ratio * (flux - left_of(before, flux)));
    before = flux;
  }
}

/* Twice the fluxes, which saves halving the sum of the states and their square. */
static inline lanes burgers_flux(const double *u, lanes *jump, double ratio) {
  lanes l = load(u), r = load(u + 1), local = r - l, sum = l + r;
  lanes upwind = if_positive(sum, left_of(*jump, local), load(u + 2) - r);
  lanes size = larger(sum, -sum), at_face = larger(larger(l, all(0)), -r);
  *jump = local;
  return at_face * at_face + size * (1 - ratio / 2 * size) * half_slope(upwind, local);
}

static void sweep_burgers(const double *u, double *to, long n, double ratio) {
  lanes jump = all(0), before = burgers_flux(u - LANES, &jump, ratio);
#pragma GCC unroll 2
  for (long i = 0; i < n; i += LANES) {
    lanes flux = burgers_flux(u + i, &jump, ratio);
    store(to + i, load(u + i) - ratio / 2 * (flux - left_of(before, flux)));
    before = flux;
  }
}

/* Each step also covers the margin that the later ones will read. */
static void advance_strip(sweep *step, long reach, const double *u, double *next, long depth,
                          double ratio) {
  static _Alignas(64) double strip[STRIP + 2 * HALO];
  for (long later = depth - 1; later >= 0; later--) {
    long margin = (reach * later + LANES - 1) / LANES * LANES;
    double *to = later ? strip + HALO : next;
    step(u - margin, to - margin, STRIP + 2 * margin, ratio);
    u = to;
  }
}

static double *advance(sweep *step, long reach, double *u, double *next, long n, long steps,
                       double ratio) {
  for (; steps > 0; steps -= DEPTH) {
    memcpy(u - HALO, u + n - HALO, HALO * sizeof *u);
    memcpy(u + n, u, HALO * sizeof *u);
    for (long i = 0; i < n; i += STRIP)
      advance_strip(step, reach, u + i, next + i, steps < DEPTH ? steps : DEPTH, ratio);
    double *old = u;
    u = next;
    next = old;
  }
  return u;
}

double *lax_wendroff(double *u, double *work, long n, long steps, double ratio) {
  return advance(sweep_lax_wendroff, 1, u, work, n, steps, ratio);
}

double *advection_mc(double *u, double *work, long n, long steps, double ratio) {
  return advance(sweep_advection, 2, u, work, n, steps, ratio);
}

double *burgers_mc(double *u, double *work, long n, long steps, double ratio) {
  return advance(sweep_burgers, 2, u, work, n, steps, ratio);
}
