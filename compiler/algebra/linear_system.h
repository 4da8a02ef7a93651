/* Small linear systems whose coefficients are IR, solved symbolically in each cell. */
#ifndef COURANT_ALGEBRA_LINEAR_SYSTEM_H
#define COURANT_ALGEBRA_LINEAR_SYSTEM_H

#include "compiler/ir/program.h"

/* Whether each of `values` is a linear function of the fields, plus something free of them. */
bool are_affine(ir_list_t values, field_list_t fields);

/* The sum of the sizes of the terms of `e`, of which its rounding error is a small multiple. */
ir_t size_of_terms(ir_t e);

/* The derivative that Newton's method uses. Where a root has an infinite slope, as sqrt(u) has at
 * 0, that slope counts as 0, so that the iteration can leave the point. */
ir_t newton_slope(ir_t relation, ir_t unknown);

/* The x of J x = right, where J holds the derivatives of `relations` by `unknowns` in the same
 * cell. Its divisions by pivots have `origin` as theirs. */
ir_list_t solve_with_jacobian(ir_list_t relations, field_list_t unknowns, ir_list_t right,
                              span_t origin);

/* The coefficients by which some independent vectors add up to `sum`. The ones among their parts
 * serve as pivots, so most such systems need a single division. */
ir_list_t decompose(ir_t sum, ir_list_t vectors);

#endif
