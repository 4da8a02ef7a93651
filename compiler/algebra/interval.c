#include "compiler/algebra/interval.h"

#include "compiler/ir/walk.h"

/* A narrower piece is overestimated less. */
enum { PIECES = 4 };

/* Of a condition: whether it surely holds, and whether it may. */
typedef struct {
  ir_t low, high;
} interval_t;

static interval_t hull(ir_t a, ir_t b) { return (interval_t){ir_min(a, b), ir_max(a, b)}; }

static interval_t join(interval_t a, interval_t b) {
  return (interval_t){ir_min(a.low, b.low), ir_max(a.high, b.high)};
}

static interval_t magnitude(interval_t a) {
  ir_t least = ir_max(ir_integer(a.low, 0), ir_max(a.low, ir_neg(a.high)));
  return (interval_t){least, ir_max(ir_abs(a.low), ir_abs(a.high))};
}

static interval_t monotone(op_t op, interval_t a) {
  return hull(ir_unary(op, a.low), ir_unary(op, a.high));
}

/* For an operation that is monotone in each operand. */
static interval_t corners(op_t op, interval_t a, interval_t b) {
  return join(hull(ir_binary(op, a.low, b.low), ir_binary(op, a.low, b.high)),
              hull(ir_binary(op, a.high, b.low), ir_binary(op, a.high, b.high)));
}

static interval_t either(ir_t condition, interval_t yes, interval_t no) {
  return (interval_t){ir_select(condition, yes.low, no.low),
                      ir_select(condition, yes.high, no.high)};
}

static interval_t unbounded_if_zero_in(interval_t divisor, interval_t otherwise) {
  ir_t zero = ir_integer(divisor.low, 0), infinity = ir_div(ir_integer(zero, 1), zero);
  ir_t spans =
      ir_binary(OP_AND, ir_binary(OP_LT, divisor.low, zero), ir_binary(OP_LT, zero, divisor.high));
  return either(spans, (interval_t){ir_neg(infinity), infinity}, otherwise);
}

/* Keeps an overestimate, or a branch that guards it, from leaving an operation's domain. */
static interval_t not_negative(interval_t a) {
  ir_t zero = ir_integer(a.low, 0);
  return (interval_t){ir_select(ir_binary(OP_LE, zero, a.high), ir_max(zero, a.low), a.low),
                      a.high};
}

/* Whether `a` holds (quarter + 4k) pi/2 for a whole k. */
static ir_t holds_phase(interval_t a, long quarter) {
  ir_graph_t *graph = a.low.node->graph;
  ir_t turn = ir_mul(ir_fraction(graph, 2, 1), ir_leaf(graph, OP_PI));
  ir_t phase = ir_fraction(graph, quarter, 4);
  ir_t last = ir_unary(OP_FLOOR, ir_sub(ir_div(a.high, turn), phase));
  return ir_binary(OP_LE, ir_sub(ir_div(a.low, turn), phase), last);
}

static interval_t wave(op_t op, interval_t a) {
  long crest = op == OP_SIN ? 1 : 0;
  interval_t ends = monotone(op, a);
  return (interval_t){ir_select(holds_phase(a, crest + 2), ir_integer(a.low, -1), ends.low),
                      ir_select(holds_phase(a, crest), ir_integer(a.low, 1), ends.high)};
}

static interval_t power(ir_t e, interval_t base, interval_t exponent) {
  int whole = 0;
  if (!ir_as_integer(ir_operand(e, 1), &whole)) {
    /* The exponent may be whole at run time; a power of a base of any sign turns only at 0. */
    interval_t zero = {ir_integer(e, 0), ir_integer(e, 0)};
    ir_t nearest = ir_min(ir_max(zero.low, base.low), base.high);
    if (ir_is(ir_operand(e, 1), OP_CONSTANT)) return corners(OP_POW, not_negative(base), exponent);
    return join(corners(OP_POW, base, exponent),
                corners(OP_POW, (interval_t){nearest, nearest}, exponent));
  }
  interval_t range = corners(OP_POW, whole % 2 == 0 ? magnitude(base) : base, exponent);
  return whole < 0 ? unbounded_if_zero_in(base, range) : range;
}

static interval_t unary(op_t op, interval_t a) {
  switch (op) {
  case OP_NEG:
  case OP_NOT: return (interval_t){ir_unary(op, a.high), ir_unary(op, a.low)};
  case OP_ABS: return magnitude(a);
  case OP_COSH: return monotone(op, magnitude(a));
  case OP_SIN:
  case OP_COS: return wave(op, a);
  case OP_TAN: return unbounded_if_zero_in(wave(OP_COS, a), monotone(op, a));
  case OP_SQRT:
  case OP_LOG:
  case OP_LOG2:
  case OP_LOG10: return monotone(op, not_negative(a));
  default: return monotone(op, a);
  }
}

static interval_t binary(ir_t e, interval_t a, interval_t b) {
  op_t op = e.node->op;
  switch (op) {
  case OP_SUB: return (interval_t){ir_sub(a.low, b.high), ir_sub(a.high, b.low)};
  case OP_MUL:
    return ir_same(ir_operand(e, 0), ir_operand(e, 1)) ? corners(op, magnitude(a), magnitude(a))
                                                       : corners(op, a, b);
  case OP_DIV: return unbounded_if_zero_in(b, corners(op, a, b));
  case OP_POW: return power(e, a, b);
  case OP_LT:
  case OP_LE: return (interval_t){ir_binary(op, a.high, b.low), ir_binary(op, a.low, b.high)};
  case OP_EQ:
    return (interval_t){
        ir_binary(OP_AND, ir_binary(OP_LE, a.high, b.low), ir_binary(OP_LE, b.high, a.low)),
        ir_binary(OP_AND, ir_binary(OP_LE, a.low, b.high), ir_binary(OP_LE, b.low, a.high))};
  case OP_FLIP:
  case OP_ATAN2: return corners(op, a, b);
  default: return (interval_t){ir_binary(op, a.low, b.low), ir_binary(op, a.high, b.high)};
  }
}

static interval_t enclose(ir_list_t nodes, ir_finder_t *finder, interval_t range) {
  ir_table_t intervals = IR_TABLE(range.low.node->graph->arena, interval_t);
  interval_t result = range;
  FOR_EACH (e, nodes) {
    interval_t of[3] = {range, range, range};
    for (int k = 0; k < MIN(e->node->arity, 3); k++)
      of[k] = *(interval_t *)ir_entry(&intervals, ir_unshifted(ir_operand(*e, k)));
    if (!ir_holds(finder, *e))
      result = (interval_t){*e, *e};
    else if (e->node->arity == 0)
      result = range;
    else if (e->node->arity == 1)
      result = unary(e->node->op, of[0]);
    else if (e->node->arity == 2)
      result = binary(*e, of[0], of[1]);
    else
      result = either(of[0].low, of[1], either(of[0].high, join(of[1], of[2]), of[2]));
    *(interval_t *)ir_entry(&intervals, *e) = result;
  }
  return result;
}

static bool names_once(ir_list_t nodes, ir_finder_t *finder) {
  FOR_EACH (e, nodes) {
    int holders = 0;
    for (int k = 0; k < e->node->arity; k++) holders += ir_holds(finder, ir_operand(*e, k));
    if (holders > 1) return false;
  }
  return true;
}

ir_t interval_magnitude(ir_t e, ir_t variable, ir_t lower, ir_t upper) {
  ir_list_t nodes = ir_nodes_of(ir_computed_form(e));
  ir_finder_t finder = ir_finder(variable);
  int pieces = names_once(nodes, &finder) ? 1 : PIECES;
  ir_t bound = {0}, from = lower;
  for (int k = 1; k <= pieces; k++) {
    ir_t part = ir_fraction(e.node->graph, k, (unsigned long)pieces);
    ir_t to = k == pieces ? upper : ir_add(lower, ir_mul(part, ir_sub(upper, lower)));
    ir_t here = magnitude(enclose(nodes, &finder, (interval_t){from, to})).high;
    bound = bound.node ? ir_max(bound, here) : here;
    from = to;
  }
  return bound;
}
