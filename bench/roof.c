/* Prints what one core can do at best: the bytes a second of a triad far out of cache, and the
 * operations a second of fused multiply-adds in registers. */
#include "lanes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* CHAINS independent sums hide the latency of two FMA units, and fit in 16 registers. */
enum { LENGTH = 1 << 24, CHAINS = 12, ROUNDS = 1 << 23, TRIALS = 5 };

/* Keeps the compiler from dropping the work. */
static volatile double sink;

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Counts 24 bytes an element, as STREAM does: the line that a store first reads is left out. */
static double triad_rate(double *a, const double *b, const double *c) {
  double start = now();
  for (long i = 0; i < LENGTH; i += LANES) store(a + i, load(b + i) + 3 * load(c + i));
  double seconds = now() - start;
  sink = a[(long)sink % LENGTH];
  return 3.0 * sizeof *a * LENGTH / seconds;
}

static double fma_rate(void) {
  lanes sums[CHAINS];
  for (int k = 0; k < CHAINS; k++) sums[k] = all(sink + k);
  double start = now();
  for (long round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
    for (int k = 0; k < CHAINS; k++) sums[k] = multiply_add(sums[k], all(0.5), all(1));
  }
  for (int k = 0; k < CHAINS; k++)
    for (int lane = 0; lane < LANES; lane++) sink = sums[k][lane];
  return 2.0 * LANES * CHAINS * ROUNDS / (now() - start);
}

int main(void) {
  double *a = aligned_alloc(64, 3 * sizeof *a * LENGTH), bytes = 0, operations = 0;
  if (!a) {
    perror("roof");
    return 1;
  }
  for (long i = 0; i < 3L * LENGTH; i++) a[i] = 1;
  for (int trial = 0; trial < TRIALS; trial++) {
    bytes = fmax(bytes, triad_rate(a, a + LENGTH, a + 2L * LENGTH));
    operations = fmax(operations, fma_rate());
  }
  printf("%g %g %d\n", bytes, operations, LANES);
  free(a);
  return 0;
}
