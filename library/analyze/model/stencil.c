/* A scheme's weights, and its amplification factors. */
#include "compiler/analysis/stability.h"
#include "compiler/ir/print.h"
#include "library/analyze/model/sections.h"

#include <math.h>

/* Scales a relation so that the weights of `leading`, a polynomial in E, sum to 1 and stand about
 * cell i. That is where they gather as the step shrinks. */
static rf_t centring(const study_t *study, rf_t leading) {
  ring_t *ring = leading->ring;
  rf_t one = rf_integer(ring, 1), sum = rf_substitute(leading, SYMBOL_E, one);
  powers_t powers = rf_powers(leading, SYMBOL_E);
  int centre = powers.lowest + powers.coefficients.count / 2;
  if (rf_is_zero(sum)) return rf_power(rf_symbol(ring, SYMBOL_E), -centre);
  probe_t still = subject_probe(study->subject, study->subject->plain, 1e-3);
  double mean =
      probe_number(&still, rf_div(rf_substitute(rf_derive(leading, SYMBOL_E), SYMBOL_E, one), sum));
  if (fabs(mean - centre) < powers.coefficients.count) centre = (int)floor(mean + 0.25);
  return rf_div(rf_power(rf_symbol(ring, SYMBOL_E), -centre), sum);
}

static void add_stencil(sheet_t *sheet, sum_t *sum, json_t *weights, rf_t factor, const char *name,
                        int step) {
  arena_t *arena = factor->ring->arena;
  const char *level = level_text(step);
  powers_t powers = rf_powers(factor, SYMBOL_E);
  for (int k = 0; k < powers.coefficients.count; k++) {
    int offset = powers.lowest + k;
    const char *cell = index_text(arena, offset, false);
    const char *plain = arena_printf(arena, "%s[%s, %s]", name, level, cell);
    const char *symbol = name[1] ? verbatim(arena, NOTATION_LATEX, name) : name;
    sum_add(sum, powers.coefficients.items[k],
            sum->notation ? arena_printf(arena, "%s^{%s}_{%s}", symbol, level, cell) : plain);
    if (rf_is_zero(powers.coefficients.items[k])) continue;
    LIST_PUSH(sheet->arena, sheet->stencil, (stencil_point_t){step, offset});
    json_object_set_new(weights, plain,
                        json_string(formula(powers.coefficients.items[k], NOTATION_PLAIN)));
  }
}

static json_t *describe_row(const study_t *study, const char *label, const recurrence_t *recurrence,
                            int step, int row) {
  sheet_t *sheet = study->sheet;
  const rf_t *entries = recurrence->steps[step] + (ptrdiff_t)row * recurrence->size;
  rf_t implicit = rf_integer(study->probe.ring, 1);
  for (int k = 0; k < recurrence->size; k++)
    implicit = rf_mul(implicit, rf_denominator(rf_mul(implicit, entries[k])));
  implicit = rf_mul(implicit, centring(study, implicit));
  sum_t left = sum_create(sheet->arena, sheet->notation),
        right = sum_create(sheet->arena, sheet->notation);
  json_t *new_weights = json_object(), *old_weights = json_object();
  add_stencil(sheet, &left, new_weights, implicit, recurrence->names[row], 1);
  for (int k = 0; k < recurrence->size; k++) {
    bool earlier = recurrence->three_levels && k == recurrence->size - 1;
    add_stencil(sheet, &right, old_weights, rf_mul(implicit, entries[k]),
                recurrence->names[earlier ? 0 : k], earlier ? -1 : 0);
  }
  sheet_display(sheet, label, sum_text(&left), sum_text(&right));
  return json_pack("{s:o, s:o}", "left", new_weights, "right", old_weights);
}

void describe_update(const study_t *study) {
  json_t *relations = json_array();
  const char *label = "update";
  FOR_EACH (branch, study->branches) {
    for (int step = 0; step < (*branch)->period; step++) {
      for (int row = 0; row < (*branch)->size - (*branch)->three_levels; row++) {
        json_t *relation =
            describe_row(study, step > 0 && row == 0 ? "next step" : label, *branch, step, row);
        json_array_append(branch == study->branches.items ? relations : NULL, relation);
        json_decref(relation);
        label = "";
      }
    }
    label = "or";
  }
  sheet_set(study->sheet, "update", relations);
}

/* A sum of powers of E = e^(i b). */
static const char *wave_text(rf_t a, notation_t notation) {
  wave_parts_t parts = wave_parts(a);
  sum_t sum = sum_create(a->ring->arena, notation);
  sum_add(&sum, parts.even, "");
  sum_add(&sum, parts.odd, notation ? "\\mathrm{i} \\sin\\beta" : "i*sin(b)");
  return sum_text(&sum);
}

static const char *over(const char *numerator, rf_t denominator, notation_t notation) {
  if (rf_equal(denominator, rf_integer(denominator->ring, 1))) return numerator;
  return arena_printf(denominator->ring->arena, notation ? "\\frac{%s}{%s}" : "(%s)/(%s)",
                      numerator, wave_text(denominator, notation));
}

/* The roots of a factor of degree 1 or 2; of a higher one, the polynomial. */
static const char *roots_text(const study_t *study, rf_t factor, notation_t notation, int *degree) {
  arena_t *arena = factor->ring->arena;
  rf_list_t c = rf_powers(factor, SYMBOL_G).coefficients;
  *degree = c.count - 1;
  if (*degree == 0) return "0";
  rf_t scale = centring(study, c.items[*degree]), leading = rf_mul(scale, c.items[*degree]);
  if (*degree == 1)
    return over(wave_text(rf_neg(rf_mul(scale, c.items[0])), notation), leading, notation);
  if (*degree == 2) {
    rf_t middle = rf_scale(rf_mul(scale, c.items[1]), -1, 2);
    rf_t square = rf_sub(rf_mul(middle, middle), rf_mul(leading, rf_mul(scale, c.items[0])));
    return over(arena_printf(arena, notation ? "%s \\pm \\sqrt{%s}" : "%s +- sqrt(%s)",
                             wave_text(middle, notation), wave_text(square, notation)),
                leading, notation);
  }
  GString *text = arena_string(arena);
  for (int k = *degree; k >= 0; k--)
    g_string_append_printf(
        text, "%s%s",
        product_text(arena,
                     arena_printf(arena, "(%s)", wave_text(rf_mul(scale, c.items[k]), notation)),
                     power_text(arena, "G", k, notation), notation),
        k > 0 ? " + " : "");
  return text->str;
}

void describe_growth(const study_t *study) {
  sheet_t *sheet = study->sheet;
  json_t *relations = json_array();
  const char *label = "growth";
  FOR_EACH (branch, study->branches) {
    FOR_EACH (factor, (*branch)->factors) {
      int degree = 0;
      const char *plain = roots_text(study, factor->base, NOTATION_PLAIN, &degree);
      sheet_display(sheet, label, degree > 2 ? "0" : "G",
                    roots_text(study, factor->base, sheet->notation, &degree));
      if (branch == study->branches.items)
        json_array_append_new(relations, json_sprintf("%s = %s", degree > 2 ? "0" : "G", plain));
      label = "";
    }
    label = "or";
  }
  sheet_say(sheet, "", "is the factor by which %s the wave %s",
            study->branches.items[0]->period > 1 ? "two steps multiply" : "a step multiplies",
            sheet->notation ? "$e^{\\mathrm{i} \\beta x/\\Delta x}$" : "exp(i*b*x/dx)");
  sheet_set(sheet, "amplification", relations);
}
