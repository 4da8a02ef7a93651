#include "library/trials/bounds/bounds_evidence.h"

#include "library/trials/kernel/lab.h"

#include <math.h>
#include <string.h>

/* Longer lists give each run of equal values once. */
enum { MOST_LISTED = 32, MOST_FLATTENED = 512 };

/* Keeps the trial's data if they still break the bounds by at least `excess`. */
static bool adopt(bounds_grid_t *grid, double *data, const double *trial, int steps,
                  double excess) {
  bounds_result_t result = bounds_step(grid, trial, steps, 1);
  if (!result.is_breach || result.excess < excess) return false;
  memcpy(data, trial, (size_t)grid->torus->size * sizeof *data);
  return true;
}

static double with_digits(double value, int digits) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  g_snprintf(text, sizeof text, "%.*g", digits, value);
  return g_ascii_strtod(text, NULL);
}

static void simplify(bounds_grid_t *grid, double *data, int steps) {
  const torus_t *torus = grid->torus;
  size_t size = (size_t)torus->size * sizeof *data;
  double *trial = g_malloc(size), excess = bounds_step(grid, data, steps, 1).excess / 2;
  for (int point = 1; point < torus->points && torus->points <= MOST_FLATTENED; point++) {
    memcpy(trial, data, size);
    for (int k = point; k < torus->size; k += torus->points) trial[k] = data[k - 1];
    if (memcmp(trial, data, size) != 0) adopt(grid, data, trial, steps, excess);
  }
  for (int digits = 1; digits <= 15; digits++) {
    for (int k = 0; k < torus->size; k++) trial[k] = with_digits(data[k], digits);
    if (adopt(grid, data, trial, steps, excess / 2)) break;
  }
  g_free(trial);
}

static void append_number(GString *text, double value) {
  g_string_append_printf(text, "%.*g", with_digits(value, 15) == value ? 15 : 17, value + 0.0);
}

static bool repeats(const torus_t *torus, const double *data, int point) {
  for (int k = point; k < torus->size; k += torus->points)
    if (data[k] != data[k - 1]) return false;
  return true;
}

static void append_values(GString *text, const torus_t *torus, const double *data) {
  int n = torus->rig->unknown_count;
  for (int k = 0; k < n && n > 1; k++)
    g_string_append_printf(text, "%s%s%s", k ? ", " : "(",
                           torus->rig->program->unknown_names.items[k], k + 1 == n ? ") = " : "");
  for (int point = 0, run; point < torus->points; point += run) {
    for (run = 1; (n > 1 || torus->points > MOST_LISTED) && point + run < torus->points; run++)
      if (!repeats(torus, data, point + run)) break;
    g_string_append_printf(text, "%s%s", point ? ", " : "", n > 1 ? "(" : "");
    for (int k = 0; k < n; k++) {
      g_string_append(text, k ? ", " : "");
      append_number(text, data[k * torus->points + point]);
    }
    g_string_append(text, n > 1 ? ")" : "");
    if (run > 1) g_string_append_printf(text, " (%d times)", run);
  }
}

static void append_for_axes(GString *text, const rig_t *rig, const char *between,
                            const double *values) {
  for (int axis = 0; axis < MIN(rig->request.dimensions, AXIS_COUNT); axis++)
    g_string_append_printf(text, "%s%.9g", axis ? between : "", values[axis] + 0.0);
}

static void append_numbers(GString *text, const bounds_grid_t *grid, bounds_result_t result) {
  const rig_t *rig = grid->test.rig;
  const equation_t *equation = &rig->instance.equation->equation;
  bool flows = equation->terms[TERM_FLUX], diffuses = equation->terms[TERM_DIFFUSIVITY];
  g_string_append(text, flows ? "at nu = " : "at ");
  if (flows && grid->test.is_linear && rig->request.dimensions > 1) {
    g_string_append(text, "(");
    append_for_axes(text, rig, ", ", grid->setting.nu);
    g_string_append(text, ")");
  } else if (flows) {
    g_string_append_printf(text, "%.9g", result.nu + 0.0);
  }
  if (diffuses) g_string_append_printf(text, "%sr = %.9g", flows ? " and " : "", result.r);
  if (!flows && !diffuses)
    g_string_append_printf(text, "dt = %.9g", grid->torus->plan.dt);
  else if (grid->test.is_linear ? grid->setting.pace != 1
                                : equation->terms[TERM_SOURCE] || (flows && diffuses))
    g_string_append_printf(text, " with dt = %.9g and dx = %.9g", grid->torus->plan.dt,
                           grid->torus->plan.widths[0]);
  if (flows && grid->test.is_linear && grid->setting.pace != 1 && result.nu != 0)
    g_string_append_printf(text, ", so that the speed is %.9g", grid->setting.pace);
}

static void append_grid(GString *text, const bounds_grid_t *grid) {
  const rig_t *rig = grid->test.rig;
  const torus_plan_t *plan = &grid->torus->plan;
  if (rig->request.dimensions == 1) return;
  if (grid->setting.axis == EVERY_AXIS) {
    g_string_append(text, ", on ");
    append_for_axes(text, rig, " by ", (double[]){plan->cells[0], plan->cells[1], plan->cells[2]});
    g_string_append(text, " cells (x runs fastest) with sides as ");
  } else {
    g_string_append_printf(text, ", on data that vary along %s and cells with sides as ",
                           axis_name(grid->setting.axis));
  }
  append_for_axes(text, rig, " to ", grid->setting.sides);
}

static void append_breach(GString *text, const bounds_grid_t *grid, bounds_result_t result) {
  if (result.broke_down)
    g_string_append(text, " is not finite, or has no solution");
  else if (isnan(result.to))
    g_string_append_printf(text, " leaves cell %d with %s, which is not admissible",
                           result.point + 1, rig_state_text(grid->test.rig, result.state.values));
  else
    g_string_append_printf(text, " %s from %.12g to %.12g",
                           grid->test.kind == KEEPS_VARIATION ? "raises the variation"
                           : result.to > result.from          ? "raises the maximum"
                                                              : "lowers the minimum",
                           result.from + 0.0, result.to);
}

const char *breach_evidence(bounds_grid_t *grid, double *data, int steps) {
  simplify(grid, data, steps);
  bounds_result_t result = bounds_step(grid, data, steps, 1);
  GString *text = arena_string(grid->test.rig->log->arena);
  append_numbers(text, grid, result);
  append_grid(text, grid);
  g_string_append_printf(text, ", step %d from the periodic values ", result.step);
  append_values(text, grid->torus, data);
  append_breach(text, grid, result);
  return text->str;
}
