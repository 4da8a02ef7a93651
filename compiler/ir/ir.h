/* The one intermediate representation: a hash-consed graph of pure expressions over field reads.
 *
 * An expression, ir_t, is a node and a shift. The node stands for a whole field; the shift says at
 * which cell, counted from i, it is read. Nodes are stored with their first varying operand at
 * shift 0, so F[i-1/2] and F[i+1/2] are one node under two shifts. Moving an expression therefore
 * costs nothing, and work that neighbouring cells share is shared in the graph. A field on faces
 * keeps the value of face i+1/2 at i; the IR itself knows only whole cells.
 *
 * Constructors fold what is exact in the rationals, and nothing else. Conditions are 0 or 1.
 * Nothing that is emitted may depend on a node's id: C leaves the order of a call's arguments open,
 * so ids differ between builds of the compiler.
 */
#ifndef COURANT_IR_IR_H
#define COURANT_IR_IR_H

#include "compiler/ops.h"
#include "compiler/support/exact.h"
#include "compiler/support/source.h"
#include "runtime/interface/kernel.h"

#include <float.h>
#include <stdint.h>

typedef struct ir_graph ir_graph_t;
typedef struct ir_node ir_node_t;

typedef struct {
  int16_t along[AXIS_COUNT];
} shift_t;

/* A number of cells on each side, along each axis. */
typedef struct {
  int before[AXIS_COUNT], after[AXIS_COUNT];
} halo_t;

typedef struct {
  ir_node_t *node; /* NULL where an expression is optional and absent */
  shift_t shift;
} ir_t;
typedef LIST(ir_t) ir_list_t;

typedef enum {
  FIELD_STATE,     /* u, or a carried field, at level n */
  FIELD_NEXT,      /* the same at level n+1 */
  FIELD_PREVIOUS,  /* u at level n-1 */
  FIELD_TEMPORARY, /* what one stage leaves for later ones */
  FIELD_FIXED,     /* a function of the place alone, computed once */
  FIELD_LINES,     /* an entry of a band's matrix, or a residual */
  FIELD_SCRATCH,   /* what a stage hands straight to the runtime: a speed, an iterate */
  FIELD_VIEW,      /* another field, some rows away */
  FIELD_POSITION,  /* x, y or z; or a profile, which has a formula in them */
  FIELD_SPACING,   /* from this point to the next */
  FIELD_VARIABLE,  /* stands for a function's argument until something is put in its place */
  FIELD_GIVEN,     /* an input in a host's array, other than a level: a coefficient, a direction */
  FIELD_RESULT,    /* an output in a host's array, other than a level: a flux, a right-hand side */
} field_role_t;

typedef struct ir_field {
  const char *name;
  field_role_t role;
  ir_t read;   /* its value at i */
  int slot;    /* of a level: the unknowns', then the carried fields'. Of a position, its axis */
  int unknown; /* whose boundary rules it obeys */
  /* It lives on the faces across each axis that has a 1 here, and otherwise at the grid's points.
   * A host's array then has one more value along that axis, and value i is the face before cell i.
   */
  shift_t on_faces;
  /* The time at which the boundary rules give its ghosts. Without one, its stage computes them. */
  ir_t time;
  ir_t formula;             /* of a profile: see optimise/profiles.c */
  courant_place_kind place; /* of a position: what it shows */
  bool is_gradient;         /* it takes the rules that the derivative of u obeys */
  struct ir_field *feeds;   /* in an iteration, the field of which it is the next value */
  struct ir_field *viewed;  /* of a view */
  shift_t rows;             /* how far away a view is, or a position along y or z */
  struct ir_field *becomes; /* the next level, if that is a mere copy of it */
  bool unchecked;   /* it may hold values that are not finite, in cells where they are not used */
  halo_t halo;      /* the cells around those of u[n+1] on which later stages need it */
  bool covers_grid; /* a temporary that cannot live one tile at a time */
} ir_field_t;

/* What an expression's value depends on. */
enum {
  ON_PARAMS = 1 << 0,
  ON_GRID = 1 << 1,
  ON_DT = 1 << 2,
  ON_TIME = 1 << 3,
  ON_TOP_SPEED = 1 << 4,
  ON_STEP_COUNT = 1 << 5,
  ON_POSITION = 1 << 6,
  ON_FIELDS = 1 << 7,
  ON_COEFFICIENTS = 1 << 8, /* with ON_POSITION: a field of the equation that is a host's array */

  ON_STEP = ON_DT | ON_TIME | ON_TOP_SPEED | ON_STEP_COUNT,
  ON_CELL = ON_POSITION | ON_FIELDS,
};

/* What an author called a node. Labels change no value. */
typedef struct {
  const char *text; /* or NULL */
  shift_t shift;    /* under which the node is text[i], or text[i+1/2] */
  bool on_faces;
} ir_label_t;

struct ir_node {
  ir_graph_t *graph;
  int id;               /* greater than its operands' */
  uint64_t fingerprint; /* a hash of its structure, the same in every build */
  op_t op;
  int arity;
  const ir_t *operands;
  const fmpq *value; /* OP_CONSTANT */
  ir_field_t *field; /* OP_READ */
  int param;         /* OP_PARAM */
  unsigned depends;
  int depth;
  shift_t lowest, highest;   /* of the reads below it */
  const struct reads *reads; /* walk.c keeps here what it has found of them */
  ir_label_t label;
  span_t origin; /* where an author first wrote it, if one did */
};

struct ir_graph {
  arena_t *arena;
  GHashTable *nodes;
  int node_count;
  fmpq *scratch;
  LIST(const struct courant_table *) tables;
  bool in_floats; /* its kernel computes in single precision */
};

/* The spacing of the kernel's numbers at 1, the least that is normal, and one that is larger than
 * any in real use. */
typedef struct {
  double epsilon, tiny, huge;
} precision_t;

static inline precision_t ir_precision(const ir_graph_t *graph) {
  return graph->in_floats ? (precision_t){FLT_EPSILON, FLT_MIN, 1e36}
                          : (precision_t){DBL_EPSILON, DBL_MIN, 1e300};
}

/* graph.c: nodes and shifts. */

ir_graph_t *ir_graph_create(arena_t *arena);
ir_t ir_constant(ir_graph_t *graph, const fmpq_t value);
ir_t ir_fraction(ir_graph_t *graph, long numerator, unsigned long denominator);
ir_t ir_double(ir_graph_t *graph, double finite_value);
ir_t ir_leaf(ir_graph_t *graph, op_t op);
static inline ir_t ir_spacing(ir_graph_t *graph, int axis) {
  return ir_leaf(graph, (op_t)(OP_DX + axis));
}
ir_t ir_param(ir_graph_t *graph, int index, const char *name);
ir_field_t *ir_field_create(ir_graph_t *graph, const char *name, field_role_t role);

/* The node for exactly this operation, with no folding. */
ir_t ir_intern(op_t op, int arity, const ir_t *operands);

shift_t shift_sum(shift_t a, shift_t b);
shift_t shift_difference(shift_t a, shift_t b);
bool shift_equal(shift_t a, shift_t b);
static inline shift_t shift_along(int axis, int cells) {
  shift_t shift = {{0}};
  shift.along[axis] = (int16_t)cells;
  return shift;
}
static inline shift_t shift_by(int cells) { return shift_along(0, cells); }

ir_t ir_shifted(ir_t e, shift_t shift);
static inline ir_t ir_moved(ir_t e, int cells) { return ir_shifted(e, shift_by(cells)); }
static inline ir_t ir_unshifted(ir_t e) { return (ir_t){.node = e.node}; }
static inline ir_t ir_operand(ir_t e, int k) { return ir_shifted(e.node->operands[k], e.shift); }

static inline bool ir_same(ir_t a, ir_t b) {
  return a.node == b.node && shift_equal(a.shift, b.shift);
}
static inline bool ir_is(ir_t e, op_t op) { return e.node->op == op; }
static inline bool ir_depends(ir_t e, unsigned on) { return (e.node->depends & on) != 0; }
static inline bool ir_varies(ir_t e) { return ir_depends(e, ON_CELL); }
static inline bool ir_equals(ir_t e, long integer) {
  return ir_is(e, OP_CONSTANT) && fmpq_cmp_si(e.node->value, integer) == 0;
}
bool ir_is_condition(ir_t e);

/* Labels `e`, unless it is a leaf or has a label already. Returns `e`. */
ir_t ir_label(ir_t e, const char *text, bool on_faces);

/* Gives `to`, which has the value of `from`, its label and origin. Returns `to`. */
ir_t ir_inherit(ir_t to, ir_t from);

/* fold.c: the constructors. */

ir_t ir_make(op_t op, int arity, const ir_t *operands);

static inline ir_t ir_unary(op_t op, ir_t a) { return ir_make(op, 1, &a); }
static inline ir_t ir_binary(op_t op, ir_t a, ir_t b) { return ir_make(op, 2, (ir_t[]){a, b}); }
static inline ir_t ir_select(ir_t condition, ir_t yes, ir_t no) {
  return ir_make(OP_SELECT, 3, (ir_t[]){condition, yes, no});
}
static inline ir_t ir_add(ir_t a, ir_t b) { return ir_binary(OP_ADD, a, b); }
static inline ir_t ir_sub(ir_t a, ir_t b) { return ir_binary(OP_SUB, a, b); }
static inline ir_t ir_mul(ir_t a, ir_t b) { return ir_binary(OP_MUL, a, b); }
static inline ir_t ir_div(ir_t a, ir_t b) { return ir_binary(OP_DIV, a, b); }
static inline ir_t ir_min(ir_t a, ir_t b) { return ir_binary(OP_MIN, a, b); }
static inline ir_t ir_max(ir_t a, ir_t b) { return ir_binary(OP_MAX, a, b); }
static inline ir_t ir_neg(ir_t a) { return ir_unary(OP_NEG, a); }
static inline ir_t ir_abs(ir_t a) { return ir_unary(OP_ABS, a); }
static inline ir_t ir_square(ir_t a) { return ir_mul(a, a); }

/* An integer in the graph of `sibling`. */
static inline ir_t ir_integer(ir_t sibling, long value) {
  return ir_fraction(sibling.node->graph, value, 1);
}

/* Whether `e` is a constant integer of modest size, which is then stored. */
bool ir_as_integer(ir_t e, int *value);

#endif
