/* An equation's `steady` line in; out, its steady states as numbers.
 *
 * The line's items are functions G(u, x), one for each unknown, and it says that the solutions of
 * G(u, x) = C are steady. For `steady surface, q = 0`, G is (h + bed, q - 0). An item with a value
 * has the constant 0, and the others may have any, so a line is a family of states. */
#ifndef COURANT_LOWER_STEADY_H
#define COURANT_LOWER_STEADY_H

#include "compiler/lower/term_profiles.h"

/* An equation with its fields and params. */
typedef struct {
  const declaration_t *equation;
  const ast_expr_t *reference; /* which may give its fields; or NULL */
  const double *params;
  int dimensions;
} steady_setting_t;

typedef struct steady_family steady_family_t;

/* One member of a family, as it is at one place. */
typedef struct {
  double constants[LIMIT_UNKNOWNS];
  int branch; /* the sign of det(dG/du), which tells subcritical flow from supercritical */
  courant_place place;
  state_t state;
} steady_state_t;

/* NULL after an error. */
steady_family_t *lower_steady_family(diagnostics_t *log, steady_setting_t setting,
                                     const ast_statement_t *line);

/* The member whose free constants are those of the state `seed` at a place. False if there is no
 * admissible one. */
bool steady_through(steady_family_t *family, courant_place place, state_t seed,
                    steady_state_t *member);

/* Follows a member to another place. False if it does not get there, or is not admissible there. */
bool steady_move(steady_family_t *family, steady_state_t *member, courant_place place);

/* What the equation makes of a member at its place. */
typedef struct {
  double rates[LIMIT_UNKNOWNS];  /* of change of the unknowns; NaN where one is not known */
  double sizes[LIMIT_UNKNOWNS];  /* of the terms of each rate */
  double errors[LIMIT_UNKNOWNS]; /* how far rounding may have moved each */
} imbalance_t;
imbalance_t steady_imbalance(steady_family_t *family, const steady_state_t *member);

#endif
