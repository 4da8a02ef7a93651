/* How a scheme steps in time: its order in dt alone, and the SSP coefficient of a Runge-Kutta
 * method. */
#include "compiler/analysis/butcher.h"
#include "compiler/analysis/time_order.h"
#include "library/analyze/model/sections.h"

enum { HIGHEST_ORDER = 9 };

static void describe_time_order(sheet_t *sheet, const subject_t *subject,
                                const tableau_t *tableau) {
  time_order_t linear = exact_time_order(subject, HIGHEST_ORDER);
  int general = tableau ? butcher_order(sheet->arena, tableau) : HIGHEST_ORDER;
  int order = linear.known ? MIN(linear.order, general) : general;
  const char *at_least = order == HIGHEST_ORDER ? "at least " : "";
  bool has_order = tableau || (linear.known && linear.has_limit);
  if (tableau)
    sheet_say(sheet, "time order", "%s%d, as a Runge-Kutta method of %d stages%s", at_least, order,
              tableau->stages,
              linear.known && linear.order > order
                  ? arena_printf(sheet->arena, "; on a linear equation it is %d", linear.order)
                  : "");
  else if (has_order)
    sheet_say(sheet, "time order", "%s%d on a fixed grid%s", at_least, order,
              linear.from_first_step ? ", held down by its first step" : "");
  else if (linear.known)
    sheet_say(sheet, "time order", "none: even a step of no length changes the data");
  sheet_set(sheet, "time_order", has_order ? json_integer(order) : json_null());
}

void describe_time_stepping(sheet_t *sheet, const subject_t *subject) {
  const tableau_t *tableau = butcher_tableau(subject);
  describe_time_order(sheet, subject, tableau);
  double coefficient = tableau ? ssp_coefficient(tableau) : 0;
  sheet_set(sheet, "ssp_coefficient", tableau ? json_real(coefficient) : json_null());
  if (!tableau) return;
  if (coefficient == 0)
    sheet_say(sheet, "SSP", "coefficient 0: it need not keep the bounds that its Euler steps keep");
  else
    sheet_say(
        sheet, "SSP",
        "coefficient %.4g: it keeps the bounds that its Euler steps keep, up to %stheir limit",
        coefficient,
        coefficient == 1 ? "" : arena_printf(sheet->arena, "%.4g times ", coefficient));
}
