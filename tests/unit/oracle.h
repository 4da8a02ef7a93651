/* Steps of a lowered program by the letter of the language: every stage on the whole grid, through
 * the evaluator, and every solve by Newton's method with finite differences and LAPACK's dense
 * solver. */
#ifndef COURANT_TESTS_ORACLE_H
#define COURANT_TESTS_ORACLE_H

#include "compiler/ir/evaluate.h"
#include "compiler/ir/program.h"
#include "runtime/interface/courant.h"

typedef struct oracle oracle_t;

/* The program's arena owns it. */
oracle_t *oracle_create(const program_t *program, const double *params);

/* Replaces the points of each unknown, with x running fastest, by their values `steps` steps after
 * the time t. There is an axis for each of the program's dimensions. */
void oracle_run(oracle_t *oracle, const courant_axis *axes, double t, double dt, int steps,
                double *const *unknowns);

void dgesv_(const int *n, const int *right_sides, double *matrix, const int *matrix_rows,
            int *pivots, double *right, const int *right_rows, int *info);

#endif
