/* A finished run in; out, what `run` says of it on standard output. Every rank takes part. */
#ifndef COURANT_DRIVERS_SUMMARY_H
#define COURANT_DRIVERS_SUMMARY_H

#include "library/libcourant.h"

void print_run_summary(const courant_simulation *run);

#endif
