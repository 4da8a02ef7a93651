/* The arguments of a built-in in; out, a message if one that stands for a place is something else.
 * A term that is the same everywhere never reads its place, so flux(l, r) would pass for flux(l).
 */
#ifndef COURANT_LOWER_PLACES_H
#define COURANT_LOWER_PLACES_H

#include "compiler/lower/lowering.h"

/* False after an error. */
bool places_fit(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments, span_t call);

#endif
