#include "compiler/support/exact.h"

#include "compiler/support/limits.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void release_exact(void *value) { fmpq_clear(value); }

fmpq *exact_create(arena_t *arena) {
  fmpq *value = ARENA_NEW(arena, fmpq, 1);
  fmpq_init(value);
  return arena_adopt(arena, value, release_exact);
}

bool exact_parse(fmpq_t value, const char *text) {
  if (strlen(text) > LIMIT_NUMBER_BITS) return false;
  gint64 decimals = 0;
  bool after_point = false;
  fmpq_zero(value);
  for (; g_ascii_isdigit(*text) || *text == '.'; text++) {
    if (*text == '.') {
      after_point = true;
      continue;
    }
    fmpz_mul_ui(fmpq_numref(value), fmpq_numref(value), 10);
    fmpz_add_ui(fmpq_numref(value), fmpq_numref(value), (ulong)(*text - '0'));
    decimals += after_point;
  }
  gint64 exponent = *text ? g_ascii_strtoll(text + 1, NULL, 10) : 0;
  if (exponent < -LIMIT_NUMBER_BITS || exponent > LIMIT_NUMBER_BITS) return false;

  fmpq_t scale;
  fmpq_init(scale);
  fmpq_set_si(scale, 10, 1);
  fmpq_pow_si(scale, scale, exponent - decimals);
  fmpq_mul(value, value, scale);
  fmpq_clear(scale);
  return exact_fits(value);
}

bool exact_fits(const fmpq_t value) {
  return fmpq_height_bits(value) <= LIMIT_NUMBER_BITS && isfinite(exact_to_double(value));
}

bool exact_to_int(const fmpq_t value, int *integer) {
  if (!fmpz_is_one(fmpq_denref(value)) || fmpz_bits(fmpq_numref(value)) > 30) return false;
  *integer = (int)fmpz_get_si(fmpq_numref(value));
  return true;
}

void exact_from_double(fmpq_t value, double finite_value) {
  int exponent = 0;
  double mantissa = ldexp(frexp(finite_value, &exponent), DBL_MANT_DIG);
  exponent -= DBL_MANT_DIG;
  fmpq_one(value);
  fmpz_set_d(fmpq_numref(value), mantissa);
  if (exponent > 0) fmpq_mul_2exp(value, value, (ulong)exponent);
  if (exponent < 0) fmpq_div_2exp(value, value, (ulong)-exponent);
}

double exact_to_double(const fmpq_t value) {
  mpfr_t rounded;
  mpfr_init2(rounded, DBL_MANT_DIG);
  fmpq_get_mpfr(rounded, value, MPFR_RNDN);
  double result = mpfr_get_d(rounded, MPFR_RNDN);
  mpfr_clear(rounded);
  return result;
}

const char *exact_to_text(arena_t *arena, const fmpq_t value) {
  return arena_adopt(arena, fmpq_get_str(NULL, 10, value), flint_free);
}
