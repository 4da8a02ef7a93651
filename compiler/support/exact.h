/* Exact rational numbers: FLINT's, and the ways in from text and out to double. */
#ifndef COURANT_SUPPORT_EXACT_H
#define COURANT_SUPPORT_EXACT_H

#include "compiler/support/arena.h"

/* FLINT declares its conversions to MPFR only if MPFR's header came first. */
#include <mpfr.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>

/* A zero that the arena owns. */
fmpq *exact_create(arena_t *arena);

/* Reads digits with an optional point and exponent. Fails on a number beyond our limits. */
bool exact_parse(fmpq_t value, const char *text);

/* Whether `value` is within LIMIT_NUMBER_BITS and the range of a double. */
bool exact_fits(const fmpq_t value);

/* Whether `value` is an integer small enough for an int, which is then stored. */
bool exact_to_int(const fmpq_t value, int *integer);

void exact_from_double(fmpq_t value, double finite_value);
double exact_to_double(const fmpq_t value); /* rounded to nearest */
const char *exact_to_text(arena_t *arena, const fmpq_t value);

#endif
