/* The form of every rival written in C. benchmark/rivals/in_c.py loads them, and times one call. */
#ifndef BENCH_KERNEL_H
#define BENCH_KERNEL_H

/* Takes `steps` steps from u on n cells along each axis. `ratio` is dt/dx, or dt/dx^2 for heat.
 * The caller owns both arrays. They start on a cache line and have 128 spare values at either end;
 * `work` has room for four states. Returns the one that holds the result. */
typedef double *kernel(double *u, double *work, long n, long steps, double ratio);

#endif
