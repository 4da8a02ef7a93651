/* Every operation on numbers, defined once for the syntax tree, the IR and the emitter. */
#ifndef COURANT_OPS_H
#define COURANT_OPS_H

#include <stdbool.h>

enum { AXIS_COUNT = 3 };
static inline const char *axis_name(int axis) { return axis == 0 ? "x" : axis == 1 ? "y" : "z"; }

typedef enum {
  FORM_LEAF,
  FORM_INFIX,
  FORM_PREFIX,
  FORM_CHOICE,
  FORM_LIBM,     /* a function of the language that C's <math.h> has under the same name */
  FORM_FUNCTION, /* any other function of the language */
  FORM_INTERNAL, /* made by the compiler; an author cannot write it */
} op_form_t;

/* How tightly an operator holds its operands, loosest first. */
typedef enum {
  BINDS_CHOICE,
  BINDS_OR,
  BINDS_AND,
  BINDS_NOT,
  BINDS_COMPARISON,
  BINDS_SUM,
  BINDS_PRODUCT,
  BINDS_SIGN,
  BINDS_POWER,
  BINDS_ATOM,
} op_binding_t;

enum {
  OP_COMMUTES = 1,
  OP_PARTIAL = 2, /* finite operands can give NaN */
  OP_BOUNDED = 4, /* finite operands give a finite result */
  OP_TRUTH = 8,   /* the result is a condition */
};

/* name, spelling, form, operands, binding, rough cost in additions, flags, function of <math.h> */
/* clang-format off */
#define OPS(X)                                                                              \
  X(CONSTANT,  "constant",      LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(PI,        "pi",            LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(PARAM,     "param",         LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(TIME,      "t",             LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(DT,        "dt",            LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(DX,        "dx",            LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(DY,        "dy",            LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(DZ,        "dz",            LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(STEP,      "n",             LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(TOP_SPEED, "top_speed",     LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(READ,      "read",          LEAF,     0, ATOM,        0, OP_BOUNDED,               NULL)  \
  X(ADD,       "+",             INFIX,    2, SUM,         1, OP_COMMUTES,              NULL)  \
  X(SUB,       "-",             INFIX,    2, SUM,         1, 0,                        NULL)  \
  X(MUL,       "*",             INFIX,    2, PRODUCT,     1, OP_COMMUTES,              NULL)  \
  X(DIV,       "/",             INFIX,    2, PRODUCT,    12, OP_PARTIAL,               NULL)  \
  X(POW,       "^",             INFIX,    2, POWER,      80, OP_PARTIAL,               NULL)  \
  X(NEG,       "-",             PREFIX,   1, SIGN,        1, OP_BOUNDED,               NULL)  \
  X(LT,        "<",             INFIX,    2, COMPARISON,  1, OP_TRUTH,                 NULL)  \
  X(LE,        "<=",            INFIX,    2, COMPARISON,  1, OP_TRUTH,                 NULL)  \
  X(GT,        ">",             INFIX,    2, COMPARISON,  1, OP_TRUTH,                 NULL)  \
  X(GE,        ">=",            INFIX,    2, COMPARISON,  1, OP_TRUTH,                 NULL)  \
  X(EQ,        "==",            INFIX,    2, COMPARISON,  1, OP_TRUTH | OP_COMMUTES,   NULL)  \
  X(NE,        "!=",            INFIX,    2, COMPARISON,  1, OP_TRUTH | OP_COMMUTES,   NULL)  \
  X(AND,       "and",           INFIX,    2, AND,         1, OP_TRUTH | OP_COMMUTES,   NULL)  \
  X(OR,        "or",            INFIX,    2, OR,          1, OP_TRUTH | OP_COMMUTES,   NULL)  \
  X(NOT,       "not ",          PREFIX,   1, NOT,         1, OP_TRUTH,                 NULL)  \
  X(SELECT,    "if",            CHOICE,   3, CHOICE,      1, OP_BOUNDED,               NULL)  \
  X(MIN,       "min",           FUNCTION, 2, ATOM,        1, OP_BOUNDED | OP_COMMUTES, NULL)  \
  X(MAX,       "max",           FUNCTION, 2, ATOM,        1, OP_BOUNDED | OP_COMMUTES, NULL)  \
  X(ABS,       "abs",           FUNCTION, 1, ATOM,        1, OP_BOUNDED,               fabs)  \
  X(SIGN,      "sign",          FUNCTION, 1, ATOM,        3, OP_BOUNDED,               NULL)  \
  X(SQRT,      "sqrt",          LIBM,     1, ATOM,       16, OP_PARTIAL,               sqrt)  \
  X(CBRT,      "cbrt",          LIBM,     1, ATOM,       60, OP_BOUNDED,               cbrt)  \
  X(EXP,       "exp",           LIBM,     1, ATOM,       60, 0,                        exp)   \
  X(EXPM1,     "expm1",         LIBM,     1, ATOM,       60, 0,                        expm1) \
  X(LOG,       "log",           LIBM,     1, ATOM,       60, OP_PARTIAL,               log)   \
  X(LOG1P,     "log1p",         LIBM,     1, ATOM,       60, OP_PARTIAL,               log1p) \
  X(LOG2,      "log2",          LIBM,     1, ATOM,       60, OP_PARTIAL,               log2)  \
  X(LOG10,     "log10",         LIBM,     1, ATOM,       60, OP_PARTIAL,               log10) \
  X(SIN,       "sin",           LIBM,     1, ATOM,       60, OP_BOUNDED,               sin)   \
  X(COS,       "cos",           LIBM,     1, ATOM,       60, OP_BOUNDED,               cos)   \
  X(TAN,       "tan",           LIBM,     1, ATOM,       60, OP_BOUNDED,               tan)   \
  X(ASIN,      "asin",          LIBM,     1, ATOM,       60, OP_PARTIAL,               asin)  \
  X(ACOS,      "acos",          LIBM,     1, ATOM,       60, OP_PARTIAL,               acos)  \
  X(ATAN,      "atan",          LIBM,     1, ATOM,       60, OP_BOUNDED,               atan)  \
  X(SINH,      "sinh",          LIBM,     1, ATOM,       60, 0,                        sinh)  \
  X(COSH,      "cosh",          LIBM,     1, ATOM,       60, 0,                        cosh)  \
  X(TANH,      "tanh",          LIBM,     1, ATOM,       60, OP_BOUNDED,               tanh)  \
  X(ASINH,     "asinh",         LIBM,     1, ATOM,       60, OP_BOUNDED,               asinh) \
  X(ACOSH,     "acosh",         LIBM,     1, ATOM,       60, OP_PARTIAL,               acosh) \
  X(ATANH,     "atanh",         LIBM,     1, ATOM,       60, OP_PARTIAL,               atanh) \
  X(ERF,       "erf",           LIBM,     1, ATOM,       60, OP_BOUNDED,               erf)   \
  X(ERFC,      "erfc",          LIBM,     1, ATOM,       60, OP_BOUNDED,               erfc)  \
  X(FLOOR,     "floor",         LIBM,     1, ATOM,       10, OP_BOUNDED,               floor) \
  X(CEIL,      "ceil",          LIBM,     1, ATOM,       10, OP_BOUNDED,               ceil)  \
  X(ROUND,     "round",         LIBM,     1, ATOM,       10, OP_BOUNDED,               round) \
  X(ATAN2,     "atan2",         LIBM,     2, ATOM,       80, OP_BOUNDED,               NULL)  \
  /* (as defined, as computed): the evaluator follows the first, the optimiser takes the second */ \
  X(TWO_FORMS, "two_forms",     INTERNAL, 2, ATOM,        0, 0,                        NULL)  \
  /* lists, which only lowering meets: see ir/lists.h */                                      \
  X(VECTOR,    "vector",        INTERNAL, 0, ATOM,        0, 0,                        NULL)  \
  X(WAVES,     "waves",         INTERNAL, 0, ATOM,        0, 0,                        NULL)  \
  /* (a, b): a, negated where the sign bit of b is set */                                     \
  X(FLIP,      "flip",          INTERNAL, 2, ATOM,        1, OP_BOUNDED,               NULL)  \
  /* (k, c0, c1, ...): the k-th real zero of c0 + c1 z + ..., or 0 if there are fewer */      \
  X(ROOT,      "real_root",     INTERNAL, 0, ATOM,      500, OP_BOUNDED,               NULL)  \
  /* (k, slope, x, ...): the graph's table k at a place; slope is as table_at takes it */    \
  X(TABLE,     "table_at",      INTERNAL, 0, ATOM,      100, OP_BOUNDED,               NULL)  \
  /* min and max as processors have them: a NaN passes only from the second operand */        \
  X(QUICK_MIN, "quick_min",     INTERNAL, 2, ATOM,        1, OP_BOUNDED,               NULL)  \
  X(QUICK_MAX, "quick_max",     INTERNAL, 2, ATOM,        1, OP_BOUNDED,               NULL)  \
  /* (a, b, c): a b + c, rounded once where the processor can */                              \
  X(MUL_ADD,   "mul_add",       INTERNAL, 3, ATOM,        1, 0,                        NULL)  \
  /* (k, x, m, y, n, ...): field k, derived m times by x, n by y; see lower/arrays.c */       \
  X(SAMPLE,    "sample",        INTERNAL, 0, ATOM,        1, 0,                        NULL)
/* clang-format on */

#define OP_ENUMERATOR(name, ...) OP_##name,
typedef enum { OPS(OP_ENUMERATOR) OP_COUNT } op_t;
#undef OP_ENUMERATOR

typedef struct {
  const char *spelling;
  op_form_t form;
  int arity;
  op_binding_t binding;
  int cost;
  unsigned flags;
  double (*libm)(double);
} op_info_t;

extern const op_info_t op_info[OP_COUNT];

static inline bool op_has(op_t op, unsigned flag) { return (op_info[op].flags & flag) != 0; }
static inline bool op_compares(op_t op) { return op_info[op].binding == BINDS_COMPARISON; }
static inline bool op_is_function(op_t op) {
  return op_info[op].form == FORM_LIBM || op_info[op].form == FORM_FUNCTION;
}

#endif
