#include "compiler/algebra/linear_system.h"

#include "compiler/ir/derive.h"
#include "compiler/support/limits.h"

#include <float.h>

typedef enum { FREE, LINEAR, CURVED } degree_t;

static degree_t degree_of(ir_table_t *degrees, ir_t e) {
  return *(degree_t *)ir_entry(degrees, ir_unshifted(e));
}

static degree_t infer_degree(ir_table_t *degrees, ir_t e) {
  degree_t highest = FREE;
  for (int k = 0; k < e.node->arity; k++)
    highest = MAX(highest, degree_of(degrees, ir_operand(e, k)));
  if (highest == FREE) return FREE;
  degree_t first = degree_of(degrees, ir_operand(e, 0)),
           last = degree_of(degrees, ir_operand(e, e.node->arity - 1));
  switch (e.node->op) {
  case OP_NEG:
  case OP_ADD:
  case OP_SUB: return highest;
  case OP_MUL: return first == FREE || last == FREE ? highest : CURVED;
  case OP_DIV: return last == FREE ? highest : CURVED;
  case OP_SELECT: return first == FREE ? highest : CURVED;
  case OP_TWO_FORMS: return last;
  default: return CURVED;
  }
}

bool are_affine(ir_list_t values, field_list_t fields) {
  ir_table_t degrees = IR_TABLE(values.items[0].node->graph->arena, degree_t);
  ir_list_t nodes = ir_nodes(values);
  FOR_EACH (field, fields) *(degree_t *)ir_entry(&degrees, (*field)->read) = LINEAR;
  FOR_EACH (e, nodes)
    if (e->node->arity > 0) *(degree_t *)ir_entry(&degrees, *e) = infer_degree(&degrees, *e);
  FOR_EACH (value, values)
    if (degree_of(&degrees, *value) == CURVED) return false;
  return true;
}

static ir_t sized(ir_table_t *sizes, ir_t e) {
  ir_t *size = ir_entry(sizes, e);
  if (size->node) return *size;
  op_t op = e.node->op;
  if (op == OP_ADD || op == OP_SUB || op == OP_MUL) {
    ir_t first = sized(sizes, ir_operand(e, 0));
    return *size = ir_binary(op == OP_MUL ? OP_MUL : OP_ADD, first, sized(sizes, ir_operand(e, 1)));
  }
  if (op == OP_NEG) return *size = sized(sizes, ir_operand(e, 0));
  if (op == OP_DIV) return *size = ir_div(sized(sizes, ir_operand(e, 0)), ir_abs(ir_operand(e, 1)));
  return *size = ir_abs(e);
}

ir_t size_of_terms(ir_t e) {
  ir_table_t sizes = IR_TABLE(e.node->graph->arena, ir_t);
  return sized(&sizes, e);
}

/* A pivot that is nothing but rounding is made zero, where that costs nothing in each cell. */
static ir_t divided(ir_t value, ir_t pivot, span_t origin) {
  if (!ir_varies(pivot)) {
    ir_t noise = ir_mul(ir_double(pivot.node->graph, 4 * DBL_EPSILON), size_of_terms(pivot));
    pivot = ir_select(ir_binary(OP_LE, ir_abs(pivot), noise), ir_integer(pivot, 0), pivot);
  }
  ir_t quotient = ir_div(value, pivot);
  if (ir_is(quotient, OP_DIV)) quotient.node->origin = origin;
  return quotient;
}

/* Gaussian elimination. Rows are exchanged by selection, so that all cells run the same code. */
ir_list_t solve_with_jacobian(ir_list_t relations, field_list_t unknowns, ir_list_t right,
                              span_t origin) {
  int n = unknowns.count;
  ir_t rows[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS + 1];
  g_assert(n > 0 && n <= LIMIT_UNKNOWNS);
  for (int row = 0; row < n; row++)
    for (int column = 0; column <= n; column++)
      rows[row][column] = column < n ? ir_derive(relations.items[row], unknowns.items[column]->read)
                                     : right.items[row];

  for (int k = 0; k < n; k++) {
    for (int row = k + 1; row < n; row++) {
      if (ir_equals(rows[row][k], 0)) continue;
      ir_t exchange = ir_binary(OP_LT, ir_abs(rows[k][k]), ir_abs(rows[row][k]));
      for (int column = k; column <= n; column++) {
        ir_t upper = rows[k][column], lower = rows[row][column];
        rows[k][column] = ir_select(exchange, lower, upper);
        rows[row][column] = ir_select(exchange, upper, lower);
      }
    }
    for (int row = k + 1; row < n; row++) {
      ir_t factor = divided(rows[row][k], rows[k][k], origin);
      for (int column = k + 1; column <= n; column++)
        rows[row][column] = ir_sub(rows[row][column], ir_mul(factor, rows[k][column]));
    }
  }
  ir_list_t solution = {ARENA_NEW(right.items[0].node->graph->arena, ir_t, n), n};
  for (int k = n - 1; k >= 0; k--) {
    ir_t rest = rows[k][n];
    for (int column = k + 1; column < n; column++)
      rest = ir_sub(rest, ir_mul(rows[k][column], solution.items[column]));
    solution.items[k] = divided(rest, rows[k][k], origin);
  }
  return solution;
}
