/* A search and ranges of nu and r in; out, its evidence from the cases that those ranges cover: the
 * ends and numbers inside, speeds of either sign and any ratio, and cells of several shapes. */
#ifndef COURANT_LIBRARY_VERIFY_JUDGES_BOUNDS_CASES_H
#define COURANT_LIBRARY_VERIFY_JUDGES_BOUNDS_CASES_H

#include "library/trials/bounds/bounds.h"
#include "library/verify/judges/bounds_proof.h"

/* Most of the work goes to the ends of the ranges, and to the `doubts`. NULL if it finds nothing.
 */
const char *search_ranges(bounds_search_t *search, claimed_ranges_t ranges, number_pairs_t doubts,
                          double work);

/* The same at the ends of the ranges, for waves and diffusion far slower and far faster than 1. */
const char *search_far_scales(bounds_search_t *search, claimed_ranges_t ranges, double work);

/* Along x with square cells, for either kind of equation. */
bounds_case_t case_in_ranges(const bounds_search_t *search, claimed_ranges_t ranges,
                             number_pair_t numbers);

#endif
