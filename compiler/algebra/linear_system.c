#include "compiler/algebra/linear_system.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/lists.h"
#include "compiler/support/limits.h"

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
    ir_t noise = ir_mul(ir_double(pivot.node->graph, 4 * ir_precision(pivot.node->graph).epsilon),
                        size_of_terms(pivot));
    pivot = ir_select(ir_binary(OP_LE, ir_abs(pivot), noise), ir_integer(pivot, 0), pivot);
  }
  ir_t quotient = ir_div(value, pivot);
  if (ir_is(quotient, OP_DIV)) quotient.node->origin = origin;
  return quotient;
}

/* The last column is the right-hand side. */
typedef struct {
  int n;
  ir_t rows[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS + 1];
  span_t origin;
} matrix_t;

/* Rows are exchanged by selection, so that all cells run the same code. */
static void select_pivot(matrix_t *m, int k) {
  for (int row = k + 1; row < m->n; row++) {
    if (ir_equals(m->rows[row][k], 0)) continue;
    ir_t exchange = ir_binary(OP_LT, ir_abs(m->rows[k][k]), ir_abs(m->rows[row][k]));
    for (int column = k; column <= m->n; column++) {
      ir_t upper = m->rows[k][column], lower = m->rows[row][column];
      m->rows[k][column] = ir_select(exchange, lower, upper);
      m->rows[row][column] = ir_select(exchange, upper, lower);
    }
  }
}

static void eliminate_below(matrix_t *m, int k) {
  for (int row = k + 1; row < m->n; row++) {
    ir_t factor = divided(m->rows[row][k], m->rows[k][k], m->origin);
    for (int column = k + 1; column <= m->n; column++)
      m->rows[row][column] = ir_sub(m->rows[row][column], ir_mul(factor, m->rows[k][column]));
  }
}

static ir_list_t substitute_back(const matrix_t *m) {
  ir_list_t solution = {ARENA_NEW(m->rows[0][0].node->graph->arena, ir_t, m->n), m->n};
  for (int k = m->n - 1; k >= 0; k--) {
    ir_t rest = m->rows[k][m->n];
    for (int column = k + 1; column < m->n; column++)
      rest = ir_sub(rest, ir_mul(m->rows[k][column], solution.items[column]));
    solution.items[k] = divided(rest, m->rows[k][k], m->origin);
  }
  return solution;
}

/* The same values, but constant at the one point where a root is vertical. */
static ir_t flatten_root(void *finder, ir_t original, const ir_t *operands) {
  ir_t e = ir_rebuild(original, operands);
  if (!(ir_is(e, OP_SQRT) || ir_is(e, OP_CBRT) || ir_is(e, OP_POW)) ||
      !ir_holds(finder, operands[0]))
    return e;
  ir_t zero = ir_integer(e, 0), vertical = ir_binary(OP_EQ, operands[0], zero);
  if (ir_is(e, OP_POW))
    vertical = ir_binary(OP_AND, vertical,
                         ir_binary(OP_AND, ir_binary(OP_LT, zero, operands[1]),
                                   ir_binary(OP_LT, operands[1], ir_integer(e, 1))));
  return ir_select(vertical, zero, e);
}

ir_t newton_slope(ir_t relation, ir_t unknown) {
  ir_finder_t finder = ir_finder(unknown);
  return ir_derive(ir_rewrite_all((ir_list_t){&relation, 1}, flatten_root, &finder).items[0],
                   unknown);
}

ir_list_t solve_with_jacobian(ir_list_t relations, field_list_t unknowns, ir_list_t right,
                              span_t origin) {
  matrix_t m = {unknowns.count, .origin = origin};
  g_assert(m.n > 0 && m.n <= LIMIT_UNKNOWNS);
  for (int row = 0; row < m.n; row++)
    for (int column = 0; column <= m.n; column++)
      m.rows[row][column] = column < m.n
                                ? newton_slope(relations.items[row], unknowns.items[column]->read)
                                : right.items[row];
  for (int k = 0; k < m.n; k++) {
    select_pivot(&m, k);
    eliminate_below(&m, k);
  }
  return substitute_back(&m);
}

static void swap(ir_t *a, ir_t *b) {
  ir_t kept = *a;
  *a = *b;
  *b = kept;
}

/* Returns the column that it exchanged with column k, or -1 if there is no 1. */
static int bring_up_a_one(matrix_t *m, int k) {
  for (int row = k; row < m->n; row++) {
    for (int column = k; column < m->n; column++) {
      if (!ir_equals(m->rows[row][column], 1) && !ir_equals(m->rows[row][column], -1)) continue;
      for (int other = 0; other <= m->n; other++) swap(&m->rows[k][other], &m->rows[row][other]);
      for (int other = 0; other < m->n; other++) swap(&m->rows[other][k], &m->rows[other][column]);
      return column;
    }
  }
  return -1;
}

/* For two unknowns, Cramer's rule is as accurate as pivoting. */
static void apply_cramer(matrix_t *m) {
  ir_t *upper = &m->rows[m->n - 2][m->n - 2], *lower = &m->rows[m->n - 1][m->n - 2];
  ir_t determinant = ir_sub(ir_mul(upper[0], lower[1]), ir_mul(upper[1], lower[0]));
  ir_t first = ir_sub(ir_mul(upper[2], lower[1]), ir_mul(upper[1], lower[2]));
  lower[2] = ir_sub(ir_mul(upper[0], lower[2]), ir_mul(upper[2], lower[0]));
  upper[2] = first;
  upper[0] = lower[1] = determinant;
  upper[1] = ir_integer(first, 0);
}

ir_list_t decompose(ir_t sum, ir_list_t vectors) {
  matrix_t m = {.n = vectors.count};
  g_assert(m.n > 0 && m.n <= LIMIT_UNKNOWNS);
  int exchanged[LIMIT_UNKNOWNS] = {0};
  for (int row = 0; row < m.n; row++)
    for (int column = 0; column <= m.n; column++)
      m.rows[row][column] = ir_part(column < m.n ? vectors.items[column] : sum, OP_VECTOR, row);
  for (int k = 0; k < m.n; k++) {
    int column = bring_up_a_one(&m, k);
    exchanged[k] = MAX(column, k) - k;
    if (column < 0 && k == m.n - 2) {
      apply_cramer(&m);
      break;
    }
    if (column < 0) select_pivot(&m, k);
    eliminate_below(&m, k);
  }
  ir_list_t solution = substitute_back(&m);
  for (int k = m.n - 1; k >= 0; k--) swap(&solution.items[k], &solution.items[k + exchanged[k]]);
  return solution;
}
