/* What the cmocka suites share: a compilation that lasts for one test, and seeded random
 * numbers. */
#ifndef COURANT_TESTS_FIXTURE_H
#define COURANT_TESTS_FIXTURE_H

#include "compiler/check/check.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/program.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  library_t *library;
  ir_graph_t *graph;
  GRand *random;
  int dimensions; /* of the programs that it lowers, if a scheme does not need more */
  bool any_terms; /* their schemes may leave terms out */
  target_t target;
} fixture_t;

int fixture_setup(void **state);
int fixture_teardown(void **state);
#define TEST(function) cmocka_unit_test_setup_teardown(function, fixture_setup, fixture_teardown)

/* These fail the test, with the compiler's messages, on any error. */
void fixture_load(fixture_t *fixture, const char *description);
program_t *fixture_lower(fixture_t *fixture, const char *scheme, const char *equation);

/* NULL if the scheme does not fit the equation. */
program_t *fixture_try_lower(fixture_t *fixture, const char *scheme, const char *equation);

/* The program's params, as an array. */
double *fixture_params(fixture_t *fixture, const program_t *program);

double fixture_random(fixture_t *fixture, double lowest, double highest);

/* Fewer cells than `most`, each 1/16 wide, between random rules whose values are near 1. */
courant_axis fixture_axis(fixture_t *fixture, int most, bool may_have_walls);

/* Evaluates at one cell, where every field has the same values: `values` points at that cell. */
double value_at(ir_tape_t *tape, ir_inputs_t inputs, const double *values);

void check_close(double actual, double expected, double tolerance, const char *file, int line);
#define assert_close(actual, expected, tolerance)                                                  \
  check_close(actual, expected, tolerance, __FILE__, __LINE__)

#endif
