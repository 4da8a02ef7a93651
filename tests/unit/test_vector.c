/* Tries the comparisons, min and max of runtime/vectors/vector.h on every pair of some special
 * numbers, in each lane. verify.nan also builds it for each width and type. It prints what is
 * wrong. */
#include "runtime/vectors/vector.h"

#include <stdio.h>

/* Volatile, so that the processor's instructions are tried and not the C compiler's folding. */
static const volatile courant_real numbers[] = {NAN, -NAN, -INFINITY, -2, 0, 4, INFINITY};
enum { COUNT = sizeof numbers / sizeof *numbers };

static int failures;

static vec in_lane(int lane, courant_real value) {
  courant_real lanes[LANES];
  for (int k = 0; k < LANES; k++) lanes[k] = k == lane ? value : 1;
  return load(lanes);
}

static vec as_number(mask condition) { return choose(condition, splat(1.0), splat(0.0)); }

static void try_pair(int lane, courant_real x, courant_real y) {
  vec a = in_lane(lane, x), b = in_lane(lane, y), twin = in_lane(lane, x);
  int unordered = isunordered(x, y);
  const struct {
    vec actual;
    double expected;
    const char *name;
  } cases[] = {
      {as_number(a < b), isless(x, y), "<"},
      {as_number(a <= b), islessequal(x, y), "<="},
      {as_number(a == b), !unordered && !islessgreater(x, y), "=="},
      {as_number((a < b) == 0), unordered || isgreaterequal(x, y), "not <"},
      {as_number((a == twin) == 0), isnan(x) != 0, "!= itself"},
      {splat(any((a <= b) == 0) != 0), unordered || isgreater(x, y), "any"},
      {vec_min(a, b), unordered ? NAN : fmin(x, y), "min"},
      {vec_max(a, b), unordered ? NAN : fmax(x, y), "max"},
      {quick_min(splat(1.0), b), isnan(y) ? NAN : fmin(1, y), "quick min"},
      {quick_max(splat(1.0), b), isnan(y) ? NAN : fmax(1, y), "quick max"},
      {vec_sign(a), isnan(x) ? NAN : (double)((x > 0) - (x < 0)), "sign"},
      {vec_sqrt(a), sqrt(x), "sqrt"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    courant_real lanes[LANES];
    store(lanes, cases[k].actual);
    if (isnan(cases[k].expected) ? isnan(lanes[lane]) : lanes[lane] == cases[k].expected) continue;
    printf("%s gives %g for %g and %g, in lane %d\n", cases[k].name, lanes[lane], x, y, lane);
    failures++;
  }
}

int main(void) {
  for (int lane = 0; lane < LANES; lane++)
    for (int k = 0; k < COUNT * COUNT; k++) try_pair(lane, numbers[k / COUNT], numbers[k % COUNT]);
  return failures > 0;
}
