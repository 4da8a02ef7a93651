/* A problem's functions of the place and the time in; out, C that gives the evaluator's very bits.
 *
 *   1 + sin(2*pi*x)/10    ->    values[0] = 1.0 + k->libm[0](k->numbers[0] * x) / 10.0;
 *
 * Only arithmetic and choices are left to the C compiler. Every function is called through a
 * pointer, so the compiler cannot put another in its place, and a table is not copied into the
 * source. What is the same everywhere is a number of the context, so one object serves any params
 * and any grid. */
#ifndef COURANT_EMIT_FORMULAS_H
#define COURANT_EMIT_FORMULAS_H

#include "compiler/ir/evaluate.h"

typedef double libm_function_t(double);

/* The source declares the same struct. */
typedef struct {
  const double *numbers;
  libm_function_t *const *libm;
  const ir_node_t *const *nodes;
  double (*apply)(const ir_node_t *node, const double *operands);
} formula_context_t;

/* It stores the value of formula k at values[k]. */
typedef void formula_function_t(const formula_context_t *context, double x, double y, double z,
                                double t, double *values);

/* The source exports an array of functions: the first gives all the formulas, and the one at 1 + k
 * gives only formula k. */
#define FORMULAS_SYMBOL "courant_exported_formulas"

typedef struct {
  const char *source; /* NULL if these formulas must be left to the evaluator */
  formula_context_t context;
} emitted_formulas_t;

/* A formula without a node is left out. The arena owns the result. */
emitted_formulas_t emit_formulas(arena_t *arena, ir_list_t formulas, const ir_inputs_t *inputs);

#endif
