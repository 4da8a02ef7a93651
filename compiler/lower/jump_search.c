#include "compiler/lower/jump_search.h"

#include "compiler/ir/walk.h"

#include <math.h>

/* Between two samples; about 40 lead to one jump. They run out only in a rough table. */
enum { MOST_HALVINGS = 128 };

/* A jump below this share of the function's spread changes no result visibly. */
static const double LEAST_JUMP = 1e-5;

typedef struct {
  jump_search_t search;
  double tolerance, resolution;
  int halvings_left;
  jump_t found;
} searcher_t;

static double value_at(const searcher_t *searcher, double x) {
  return searcher->search.at(searcher->search.context, x);
}

/* Where the slope is infinite, as that of sqrt(x) at 0, the change shrinks with the interval. */
static void judge_point(searcher_t *searcher, double x) {
  double near = 4 * searcher->resolution, far = 1024 * near;
  if (x - far < searcher->search.lower || x + far > searcher->search.upper) return;
  double size = value_at(searcher, x + near) - value_at(searcher, x - near),
         wider = value_at(searcher, x + far) - value_at(searcher, x - far);
  if (fabs(size) > searcher->tolerance && fabs(size - wider) < fabs(size) / 16 &&
      fabs(size) > (1 + 1e-6) * fabs(searcher->found.size)) {
    searcher->found.before = x - near;
    searcher->found.after = x + near;
    searcher->found.size = size;
  }
}

/* Off the middle, two equal jumps cannot look like a straight line. */
static void search_between(searcher_t *searcher, double a, double at_a, double b, double at_b) {
  const double share = 0.4609375;
  double x = a + share * (b - a), at_x = value_at(searcher, x),
         bend = fabs(at_x - (at_a + share * (at_b - at_a)));
  if (bend <= searcher->tolerance / 4 || bend < fabs(searcher->found.size) / 4 ||
      isnan(at_a - at_b))
    return;
  if (b - a <= searcher->resolution || isnan(at_x)) {
    judge_point(searcher, x);
  } else if (searcher->halvings_left-- > 0) {
    bool is_first_steeper = fabs(at_x - at_a) / share > fabs(at_b - at_x) / (1 - share);
    if (is_first_steeper) search_between(searcher, a, at_a, x, at_x);
    search_between(searcher, x, at_x, b, at_b);
    if (!is_first_steeper) search_between(searcher, a, at_a, x, at_x);
  }
}

/* The samples avoid round numbers, at which a formula such as x/abs(x) has no value. */
static double sample_place(const searcher_t *searcher, int k) {
  const jump_search_t *search = &searcher->search;
  if (k == 0) return search->lower + 16 * searcher->resolution;
  if (k == search->samples) return search->upper - 16 * searcher->resolution;
  return search->lower + (search->upper - search->lower) * (k + 0.1234567) / search->samples;
}

jump_t find_jump(jump_search_t search) {
  searcher_t searcher = {search, .resolution = 8 * DBL_EPSILON *
                                               fmax(fabs(search.lower), fabs(search.upper))};
  double *values = g_new(double, (gsize)search.samples + 1), least = INFINITY, most = -INFINITY;
  for (int k = 0; k <= search.samples; k++) {
    values[k] = value_at(&searcher, sample_place(&searcher, k));
    if (!isfinite(values[k])) continue;
    least = fmin(least, values[k]);
    most = fmax(most, values[k]);
  }
  double rounding = 1e-11 * fmax(fabs(least), fabs(most));
  searcher.found = (jump_t){
      .first = values[0], values[search.samples], most - least > rounding ? most - least : 0};
  searcher.tolerance = fmax(LEAST_JUMP * (most - least), rounding);
  for (int k = 0; search.may_jump && k < search.samples; k++) {
    searcher.halvings_left = MOST_HALVINGS;
    search_between(&searcher, sample_place(&searcher, k), values[k], sample_place(&searcher, k + 1),
                   values[k + 1]);
  }
  g_free(values);
  return searcher.found;
}

bool may_jump(ir_t e) {
  ir_list_t nodes = ir_nodes_of(e);
  FOR_EACH (part, nodes) {
    op_t op = part->node->op;
    if (ir_varies(*part) &&
        (op == OP_SELECT || op == OP_SIGN || op == OP_FLIP || op == OP_FLOOR || op == OP_CEIL ||
         op == OP_ROUND || op == OP_ATAN2 || op == OP_TAN || op == OP_TABLE || op == OP_POW ||
         (op == OP_DIV && ir_varies(ir_operand(*part, 1)))))
      return true;
  }
  return false;
}
