#include "library/trials/kernel/solver_failures.h"

#include <math.h>

void count_failure(solver_failures_t *failures, double nu, double r) {
  add_failures(failures, (solver_failures_t){.failed = 1, .nu = fabs(nu), .r = fabs(r)});
}

void add_failures(solver_failures_t *sum, solver_failures_t part) {
  if (part.failed > 0 && (sum->failed == 0 || part.nu + part.r < sum->nu + sum->r)) {
    sum->nu = part.nu;
    sum->r = part.r;
  }
  sum->failed += part.failed;
  sum->solved += part.solved;
}

const char *scope_with_failures(arena_t *arena, const char *scope, solver_failures_t failures) {
  if (failures.failed == 0) return scope;
  GString *text = arena_string(arena);
  g_string_printf(text, "%s; Newton's method failed on some data", scope);
  if (failures.nu > 0) g_string_append_printf(text, " from |nu| = %.3g", failures.nu);
  if (failures.r > 0)
    g_string_append_printf(text, " %s r = %.3g", failures.nu > 0 ? "and" : "from", failures.r);
  g_string_append(text, ", which were left out");
  return text->str;
}

const char *nothing_solved(solver_failures_t failures) {
  return failures.failed > 0 && failures.solved == 0
             ? "nothing could be tried: Newton's method failed on all data that are not constant"
             : NULL;
}
