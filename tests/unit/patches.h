/* Tries a kernel for hosts on random patches, in each way that a host may lay out its arrays. */
#ifndef COURANT_TESTS_PATCHES_H
#define COURANT_TESTS_PATCHES_H

#include "tests/unit/fixture.h"
#include "tests/unit/host.h"

/* Runs every routine that takes or starts a step on a wide patch and on one narrower than a vector.
 * `program` is the one that `host` was made from, and `lowered` is the same before any pass. Gives
 * the largest difference from the evaluator, relative to 1 + |value|. Gives infinity, and prints
 * why, if a call fails, if it writes outside its outputs, or if a layout changes a bit. */
double compare_on_patches(fixture_t *fixture, const program_t *lowered, const program_t *program,
                          const host_t *host);

#endif
