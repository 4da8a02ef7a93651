/* Where a limiter lies in Sweby's diagram. */
#include "compiler/analysis/limiter.h"

#include "library/analyze/model/sections.h"

static void describe_property(sheet_t *sheet, const char *label, const char *key, extent_t failure,
                              const char *holds, const char *fails) {
  if (failure.is_empty)
    sheet_say(sheet, label, "yes: %s", holds);
  else
    sheet_say(sheet, label, "no: %s for %s", fails, sheet_range(sheet, failure, "r"));
  sheet_set(sheet, key, json_boolean(failure.is_empty));
  sheet_set(sheet, arena_printf(sheet->arena, "%s_fails", key), range_json(failure));
}

void describe_limiter(sheet_t *sheet, ir_t phi, ir_t ratio) {
  limiter_t limiter = limiter_create(ring_create(sheet->arena), phi, ratio);
  bool second_order = limiter_is_second_order(&limiter), latex = sheet->notation == NOTATION_LATEX;
  describe_property(sheet, "TVD", "tvd", limiter_leaves_tvd_region(&limiter),
                    "it stays in Sweby's region", "it leaves Sweby's region");
  sheet_say(sheet, "second order", "%s: it %s through %s", second_order ? "yes" : "no",
            second_order ? "passes" : "does not pass", latex ? "$\\phi(1) = 1$" : "phi(1) = 1");
  sheet_set(sheet, "second_order", json_boolean(second_order));
  describe_property(sheet, "narrow region", "narrow_region",
                    limiter_leaves_second_order_region(&limiter),
                    "it lies between minmod and superbee", "it is not between minmod and superbee");
  describe_property(sheet, "symmetric", "symmetric", limiter_is_asymmetric(&limiter),
                    latex ? "$\\phi(r)/r = \\phi(1/r)$" : "phi(r)/r = phi(1/r)",
                    latex ? "$\\phi(r)/r$ is not $\\phi(1/r)$" : "phi(r)/r is not phi(1/r)");
  if (limiter.sampled)
    sheet_say(sheet, "method", "it is not piecewise rational, so these come from samples");
  sheet_set(sheet, "exact", json_boolean(!limiter.sampled));
}

static curve_t region(arena_t *arena, const char *label, const xy_t *corners, size_t count) {
  curve_t curve = {label, .kind = CURVE_REGION};
  for (size_t k = 0; k <= count; k++) LIST_PUSH(arena, curve.points, corners[k % count]);
  return curve;
}

void draw_limiter(sheet_t *sheet, const char *name, ir_t phi, ir_t ratio) {
  enum { LEFT = -1, RIGHT = 4, SAMPLES_PER_UNIT = 120 };
  static const xy_t tvd[] = {{0, 0}, {1, 2}, {RIGHT, 2}, {RIGHT, 0}};
  static const xy_t narrow[] = {{0, 0}, {0.5, 1}, {1, 1}, {2, 2}, {RIGHT, 2}, {RIGHT, 1}, {1, 1}};
  arena_t *arena = sheet->arena;
  limiter_t limiter = limiter_create(ring_create(arena), phi, ratio);
  curve_t curve = {.label = name};
  for (int k = LEFT * SAMPLES_PER_UNIT; k <= RIGHT * SAMPLES_PER_UNIT; k++) {
    double r = (double)k / SAMPLES_PER_UNIT;
    LIST_PUSH(arena, curve.points, (xy_t){r, limiter_at(&limiter, r)});
  }
  panel_t panel = panel_create("r", "phi(r)");
  panel_add(arena, &panel, region(arena, "TVD", tvd, G_N_ELEMENTS(tvd)));
  panel_add(arena, &panel, region(arena, "second-order TVD", narrow, G_N_ELEMENTS(narrow)));
  panel_add(arena, &panel, curve);
  /* A pole must not flatten the regions. */
  panel.y = (range_t){fmax(panel.y.lowest, LEFT), fmin(panel.y.highest, RIGHT)};
  sheet->figure.title = arena_printf(arena, "%s on Sweby's diagram", name);
  LIST_PUSH(arena, sheet->figure.panels, panel);
}
