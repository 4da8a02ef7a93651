/* A scheme in; out, a verdict on each of its claims: proved, tested, or false with the evidence. */
#ifndef COURANT_DRIVERS_VERIFY_CLAIMS_H
#define COURANT_DRIVERS_VERIFY_CLAIMS_H

#include "drivers/trials/trials.h"

typedef enum { PROVED, TESTED, REFUTED } standing_t;

typedef struct {
  standing_t standing;
  const char *evidence; /* against it */
} verdict_t;

/* It means nothing if the bench has failed. */
verdict_t judge_claim(bench_t *bench, const claim_t *claim);

#endif
