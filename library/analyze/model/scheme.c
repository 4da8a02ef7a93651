#include "library/analyze/model/scheme.h"

#include "compiler/support/words.h"
#include "library/analyze/model/sections.h"
#include "library/verify/judges/claims.h"

#include <math.h>

static sheet_t open_sheet(const subject_t *subject, notation_t notation) {
  arena_t *arena = subject->library->arena;
  const char *equation = arena_printf(arena, "%s = %s", equation_side(subject, notation, false),
                                      equation_side(subject, notation, true));
  name_list_t numbers = {0};
  if (subject->has_flux)
    LIST_PUSH(arena, numbers, notation ? "$\\nu = c \\Delta t/\\Delta x$" : "nu = c*dt/dx");
  if (subject->has_diffusion)
    LIST_PUSH(arena, numbers, notation ? "$r = D \\Delta t/\\Delta x^2$" : "r = D*dt/dx^2");
  const char *name = subject->plain->program->scheme_text;
  sheet_t sheet = sheet_create(
      arena, notation, name,
      arena_printf(arena, " on %s%s%s", inline_formula(arena, notation, equation),
                   numbers.count ? ", where " : "", join_words(arena, numbers, "and")));
  sheet_set(&sheet, "scheme", json_string(name));
  sheet_set(&sheet, "dimensions", json_integer(subject->dimensions));
  sheet_set(&sheet, "number", json_string(subject_number_name(subject)));
  return sheet;
}

/* Well inside the stable range, and positive if that may be. */
static double typical_number(const subject_t *subject, extent_t stable) {
  double usual = subject->number == SYMBOL_R ? 0.4 : 0.8;
  if (stable.is_empty) return usual;
  if (stable.upper.value > 0) return usual <= stable.upper.value ? usual : stable.upper.value / 2;
  return -usual >= stable.lower.value ? -usual : stable.lower.value / 2;
}

static void describe_scope(const study_t *study) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  const recurrence_t *here = study->branches.items[0];
  double number = probe_number(&study->probe, study->probe.values[subject->number]);
  bool changes = false;
  for (int k = subject->has_flux ? -1 : 1; k <= 1; k += 2) {
    probe_t other = subject_probe(subject, subject->plain, k * 0.1);
    const recurrence_t *there = linearise(subject->plain, &other, shapes[0], PHASE_STEP);
    changes |= !there || !rf_equal(there->steps[0][0], here->steps[0][0]);
  }
  if (subject->dimensions > 1)
    sheet_say(sheet, "dimensions",
              "%d, with cells of equal sides and the same speed along each. The formulas are for "
              "data that vary along x alone; the order and the stable range cover %d directions",
              subject->dimensions, subject->directions.count);
  if (here->linearity != LINEAR)
    sheet_say(
        sheet, "not linear",
        "so its update, growth, modified equation and order are those on smooth monotone data");
  if (changes)
    sheet_say(sheet, "branch",
              "it switches with the step or the wind; the formulas are those near %s",
              inline_formula(sheet->arena, sheet->notation,
                             arena_printf(sheet->arena, "%s = %g",
                                          formula(rf_symbol(study->probe.ring, subject->number),
                                                  sheet->notation),
                                          number)));
  FOR_EACH (name, subject->symbolic)
    sheet_say(sheet, "symbolic", "%s; ranges and waves take it as %g",
              verbatim(sheet->arena, sheet->notation, *name),
              subject->plain->program->symbolic_values.items[name - subject->symbolic.items]);
  sheet_set(sheet, "linear", json_boolean(here->linearity == LINEAR));
}

static bool has_units(const recurrence_t *recurrence) {
  FOR_EACH (factor, recurrence->factors)
    if (rf_has(factor->base, SYMBOL_S) || rf_has(factor->base, SYMBOL_DX)) return true;
  return false;
}

static bool have_same_factors(const recurrence_t *a, const recurrence_t *b) {
  bool same = a->factors.count == b->factors.count;
  for (int k = 0; k < a->factors.count && same; k++)
    same = rf_equal(a->factors.items[k].base, b->factors.items[k].base);
  return same;
}

/* Whether the step changes with dt/dx at the same nu or r. The speeds that are tried stay above
 * 1e-5, since a constant below that is a guard. */
static bool has_scale_of_its_own(const subject_t *subject, double number) {
  enum { POWERS = 16 };
  subject = subject_anew(subject);
  bool asks_of_units = false;
  probe_t probe = subject_probe(subject, subject->plain, number);
  probe.has_units = &asks_of_units;
  const recurrence_t *usual = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
  if (!usual || has_units(usual)) return usual != NULL;
  for (int power = -POWERS; power <= POWERS && asks_of_units && number != 0; power++) {
    probe.values[SYMBOL_S] = rf_near(probe.ring, ldexp(fabs(number), power));
    const recurrence_t *other = linearise(subject->plain, &probe, shapes[0], PHASE_STEP);
    if (other && !have_same_factors(usual, other)) return true;
  }
  return false;
}

/* The analysis has one dt/dx and one dx, which is no loss unless the scheme has a scale of its own.
 */
static void describe_scale(const study_t *study) {
  const subject_t *subject = study->subject;
  const probe_t *probe = &study->probe;
  sheet_t *sheet = study->sheet;
  double number = probe_number(probe, probe->values[subject->number]),
         ratio = probe_number(probe, probe->values[SYMBOL_S]),
         dx = probe_number(probe, probe->values[SYMBOL_DX]);
  if (!has_scale_of_its_own(subject, number)) return;
  const char *rate = subject->has_flux ? "speed" : "diffusivity";
  double rate_per_number = (subject->has_flux ? 1 : dx) / ratio;
  sheet_say(
      sheet, "scale",
      "it has a scale of its own, so these figures hold only for dt/dx = %g and dx = %g, where "
      "the %s is %g times %s. At another %s they may differ",
      ratio, dx, rate, rate_per_number, subject_number_name(subject), rate);
  sheet_set(sheet, "exact", json_false());
  sheet_set(
      sheet, "holds_for",
      json_pack("{s:f, s:f, s:f}", "dt", ratio * dx, "dx", dx, rate, rate_per_number * number));
}

/* False if the scheme proves to be beyond exact arithmetic. */
static bool describe_exactly(const subject_t *subject, lab_t *lab, sheet_t *sheet,
                             analysis_settings_t settings) {
  ranges_t ranges = find_ranges(subject);
  study_t study = {subject, sheet,
                   .probe = subject_probe(
                       subject, subject->plain,
                       isnan(settings.at) ? typical_number(subject, ranges.stable) : settings.at)};
  study.branches = linearise_all(subject->plain, &study.probe);
  if (study.branches.count == 0) return false;
  sheet_set(sheet, "exact", json_true());
  if (subject->has_flux || subject->has_diffusion) {
    describe_scope(&study);
    describe_scale(&study);
    describe_update(&study);
    describe_growth(&study);
    describe_waves(&study);
    if (settings.draws) draw_waves(&study, isnan(settings.at));
    describe_modified_equation(&study, settings.degree               ? (int)settings.degree
                                       : subject->number == SYMBOL_R ? 6
                                                                     : 5);
    describe_order(&study, lab);
    describe_ranges(&study, lab, ranges);
  } else {
    describe_order(&study, lab);
    sheet_set(sheet, "modified_equation", json_object());
    sheet_set(sheet, "stable", range_json(ranges.stable));
  }
  if (subject->sourced && subject->dimensions == 1) describe_source(&study);
  span_t obstacle;
  return !subject_obstacle(subject, &obstacle);
}

static void describe_conservation(sheet_t *sheet, lab_t *lab) {
  verdict_t verdict = judge_conservative(lab, &(claim_t){.kind = CLAIM_CONSERVATIVE});
  if (verdict.evidence)
    sheet_say(sheet, "conservative", "no: %s",
              verbatim(sheet->arena, sheet->notation, verdict.evidence));
  else
    sheet_say(sheet, "conservative", "yes, %s",
              verdict.standing == PROVED ? "for any flux" : "as tested");
  sheet_set(sheet, "conservative", json_boolean(!verdict.evidence));
}

bool describe_scheme(const subject_t *subject, analysis_settings_t settings, sheet_t *sheet) {
  diagnostics_t *log = subject->library->log;
  const subject_t *plain =
      subject->symbolic.count > 0
          ? subject_create(log, subject->scheme, (name_list_t){0}, NULL, subject->dimensions)
          : subject;
  if (!plain) return false;
  lab_t *lab = lab_create(log, plain->scheme, plain);
  *sheet = open_sheet(subject, settings.notation);
  if (!describe_exactly(subject, lab, sheet, settings)) {
    span_t where;
    const char *why = subject_obstacle(subject, &where);
    *sheet = open_sheet(subject, settings.notation);
    sheet_say(sheet, "method", "its kernel was run, since %s%s",
              verbatim(sheet->arena, sheet->notation, why ? why : "it is singular"),
              where.source ? arena_printf(sheet->arena, " (line %d)", span_position(where).line)
                           : "");
    sheet_set(sheet, "exact", json_false());
    describe_by_trials(sheet, lab);
  }
  describe_time_stepping(sheet, plain);
  describe_conservation(sheet, lab);
  return log->errors == 0;
}
