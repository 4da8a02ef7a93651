/* A scheme's modified equation, what its leading term means, and its order. */
#include "compiler/analysis/accuracy.h"
#include "library/analyze/model/sections.h"

/* A scheme that has no error up to the first degree gets further looks. */
enum { FIRST_DEGREE = 5, LAST_DEGREE = 17 };

const char *equation_side(const subject_t *subject, notation_t notation, bool right) {
  if (right) return !subject->has_diffusion ? "0" : notation ? "D u_{xx}" : "D*u_xx";
  return !subject->has_flux ? "u_t" : notation ? "u_t + c u_x" : "u_t + c*u_x";
}

/* The derivative of order k multiplies a wave by (i b)^k. */
static const char *meaning_of(const study_t *study, error_term_t term) {
  double size = probe_number(&study->probe, term.coefficient) * (term.k % 4 < 2 ? 1 : -1);
  if (term.order <= 0) return "does not vanish with the cells, so the scheme is inconsistent";
  if (size == 0) return "vanishes at this step";
  if (study->subject->number == SYMBOL_R && term.k % 2 == 0)
    return size < 0 ? "damps short waves too fast" : "damps short waves too slowly";
  if (term.k % 2 == 0)
    return size < 0 ? "is diffusion: it damps short waves"
                    : "is negative diffusion: it makes waves grow";
  if (study->subject->number == SYMBOL_R) return "is dispersion: it makes waves drift";
  return probe_number(&study->probe, study->probe.values[SYMBOL_NU]) * size > 0
             ? "is dispersion: short waves lag"
             : "is dispersion: short waves lead";
}

static json_t *coefficients_json(const subject_t *subject, const accuracy_t *accuracy, ring_t *ring,
                                 int degree) {
  json_t *coefficients = json_object();
  for (int k = 0; k <= degree && accuracy->has_principal_root; k++) {
    rf_t sum = rf_integer(ring, 0);
    FOR_EACH (term, accuracy->terms)
      if (term->k == k) sum = rf_add(sum, scaled_coefficient(subject, *term));
    if (k > (subject->number == SYMBOL_R ? 2 : 1) || !rf_is_zero(sum))
      json_object_set_new(coefficients, arena_printf(ring->arena, "%d", k),
                          json_string(formula(sum, NOTATION_PLAIN)));
  }
  return coefficients;
}

void describe_modified_equation(const study_t *study, int degree) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  FOR_EACH (branch, study->branches) {
    const char *label = branch == study->branches.items ? "modified" : "or";
    accuracy_t accuracy = accuracy_of(subject, *branch, degree);
    if (branch == study->branches.items)
      sheet_set(sheet, "modified_equation",
                coefficients_json(subject, &accuracy, study->probe.ring, degree));
    if (!accuracy.has_principal_root) {
      sheet_say(sheet, label,
                "it has no modified equation, since a constant does not stay as it is");
      continue;
    }
    sum_t sum = sum_create(sheet->arena, sheet->notation);
    if (subject->has_diffusion)
      sum_add(&sum, rf_integer(study->probe.ring, 1),
              equation_side(subject, sheet->notation, true));
    FOR_EACH (term, accuracy.terms) add_error_term(&sum, subject, *term);
    sheet_display(
        sheet, label, equation_side(subject, sheet->notation, false),
        arena_printf(sheet->arena, "%s + %s", sum_text(&sum), sheet->notation ? "\\dots" : "..."));
    if (accuracy.terms.count > 0)
      sheet_say(sheet, "", "the leading error %s", meaning_of(study, accuracy.terms.items[0]));
  }
}

static const char *power_of_steps(arena_t *arena, error_power_t power, notation_t notation) {
  const char *dt = notation ? "\\Delta t" : "dt", *dx = notation ? "\\Delta x" : "dx";
  const char *above = product_text(arena, power_text(arena, dt, MAX(power.p, 0), notation),
                                   power_text(arena, dx, MAX(power.q, 0), notation), notation);
  const char *below = product_text(arena, power_text(arena, dt, MAX(-power.p, 0), notation),
                                   power_text(arena, dx, MAX(-power.q, 0), notation), notation);
  return arena_printf(arena, "%s%s%s", *above ? above : "1", *below ? "/" : "", below);
}

static void describe_powers(sheet_t *sheet, const accuracy_t *accuracy) {
  GString *all = arena_string(sheet->arena);
  json_t *powers = json_array();
  FOR_EACH (power, accuracy->powers) {
    g_string_append_printf(all, "%s%s", all->len ? ", " : "",
                           power_of_steps(sheet->arena, *power, sheet->notation));
    json_array_append_new(powers, json_pack("{s:i, s:i}", "dt", power->p, "dx", power->q));
  }
  if (all->len)
    sheet_say(sheet, "", "with the two steps apart, the error is %s",
              inline_formula(sheet->arena, sheet->notation,
                             arena_printf(sheet->arena, "O(%s)", all->str)));
  FOR_EACH (power, accuracy->powers)
    if ((power->p < 0 || power->q < 0) && accuracy->order > 0)
      sheet_say(sheet, "", "so it is consistent only if %s goes to 0",
                inline_formula(sheet->arena, sheet->notation,
                               power_of_steps(sheet->arena, *power, sheet->notation)));
  sheet_set(sheet, "error_powers", powers);
  sheet_set(sheet, "conditionally_consistent",
            json_boolean(accuracy->conditional && accuracy->order > 0));
}

void describe_order(const study_t *study, lab_t *lab) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  worst_accuracy_t worst = {0};
  for (int degree = FIRST_DEGREE + (subject->number == SYMBOL_R); degree <= LAST_DEGREE;
       degree += 4) {
    FOR_EACH (direction, subject->directions) {
      worst_accuracy_t here = worst_accuracy(*direction, degree);
      if (*direction == subject || (here.known && here.accuracy.order < worst.accuracy.order))
        worst = here;
    }
    if (!worst.accuracy.at_least || subject->has_source) break;
  }
  if (subject->has_source && !worst.saw_source && subject->dimensions == 1) {
    describe_measured_order(sheet, lab);
    return;
  }
  int order = worst.accuracy.order;
  const char *number =
      inline_formula(sheet->arena, sheet->notation,
                     formula(rf_symbol(study->probe.ring, subject->number), sheet->notation));
  if (order == 0)
    sheet_say(sheet, "order", "0: it is inconsistent");
  else
    sheet_say(sheet, "order", "%s%d at fixed %s%s%s", worst.accuracy.at_least ? "at least " : "",
              order, number, worst.from_first_step ? ", held down by its first step" : "",
              subject->has_source ? ", with a source of constant rate" : "");
  describe_powers(sheet, &worst.accuracy);
  sheet_set(sheet, "order", json_integer(order));
}
