/* IR in; out, the statements of one straight block of C, on vectors or on single numbers. */
#ifndef COURANT_EMIT_BLOCK_H
#define COURANT_EMIT_BLOCK_H

#include "compiler/emit/names.h"
#include "compiler/ir/program.h"

typedef struct {
  const char *text; /* NULL: there is none */
  int binding;      /* an op_binding_t */
  bool is_literal;  /* a double, even among vectors */
} c_expr_t;

typedef struct block block_t;

/* Gives the C for an expression that comes from outside the block, and no text for any other. It
 * must answer for every leaf but numbers. */
typedef c_expr_t block_input_t(block_t *block, ir_t e);

/* Spells a function of these operands, for a language that has other names than our runtime's. */
typedef const char *block_call_t(block_t *block, ir_t e, const c_expr_t *operands);

struct block {
  arena_t *arena;
  GString *out;
  const char *indent;
  bool vectors;
  c_scope_t *scope;
  block_input_t *input;
  void *context;
  ir_table_t values; /* expression -> what the block knows of it */
  int temporaries;
  bool in_floats;     /* its single numbers are floats, and so are its literals */
  block_call_t *call; /* or NULL */
};

block_t block_create(GString *out, const char *indent, bool vectors, c_scope_t *scope,
                     block_input_t *input, void *context);

/* Announces a value before any is printed, so that what is used twice can be given a name. */
void block_expect(block_t *block, ir_t e);

/* Announces a bypass of a loop that the block prints under this shift. */
void block_bypass(block_t *block, bypass_t bypass, shift_t shift);

/* Prints what `e` needs first, and returns its C. */
const char *block_value(block_t *block, ir_t e);

/* Prints `place = e`, and from then on writes `place` for `e`. */
void block_assign(block_t *block, const char *place, ir_t e);

/* Whether vector code calls vec_NAME for an operation, which runtime/vectors/vector_math.h
 * declares. */
bool calls_vector_libm(op_t op);
const char *libm_name(op_t op);

static inline c_expr_t c_atom(const char *text) { return (c_expr_t){text, BINDS_ATOM, false}; }

#endif
