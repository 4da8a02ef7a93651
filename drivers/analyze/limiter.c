/* Where a limiter lies in Sweby's diagram. */
#include "compiler/analysis/limiter.h"

#include "drivers/analyze/sections.h"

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
