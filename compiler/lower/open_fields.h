/* A reference to an equation in; out, the fields that it leaves at their defaults, and references
 * in which those fields vary. In shallow_water(g = 2), the field `bed` is open. */
#ifndef COURANT_LOWER_OPEN_FIELDS_H
#define COURANT_LOWER_OPEN_FIELDS_H

#include "compiler/lower/term_profiles.h"

/* A field that the reference gives, or that follows from another, is not open. The reference may be
 * NULL. */
bool is_open_field(const declaration_t *equation, const ast_expr_t *reference, int index);

/* Whether it is open, and its default is the same at every place. */
bool is_constant_open_field(arena_t *arena, const instance_t *instance, int index);

/* The reference with this field as its default times 1 + shape, or as the shape itself where the
 * default is 0. */
const ast_expr_t *with_shaped_field(arena_t *arena, const declaration_t *equation,
                                    const ast_expr_t *reference, int field, ast_expr_t *shape);

typedef struct {
  const ast_expr_t *reference;
  int count;            /* of the fields that were changed */
  const char *names;    /* "cx and cy" */
  const char *formulas; /* "c = 1 - (2 + sin(2*pi*x + 1))/12" */
} smooth_fields_t;

/* Makes each constant open field smooth and uneven, with the period 1 along each axis. A field
 * keeps its sign and shrinks by at most a quarter, and one that is 0 becomes positive. So a
 * diffusivity, or a share between 0 and 1, still makes sense. */
smooth_fields_t with_smooth_fields(arena_t *arena, const instance_t *instance);

#endif
