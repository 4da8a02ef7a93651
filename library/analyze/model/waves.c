/* What a step does to each wave: a table of a few, and the curves of dissipation and phase. */
#include "compiler/analysis/growth.h"
#include "library/analyze/model/sections.h"

#include <math.h>

enum { TABLED_WAVES = 8, DRAWN_WAVES = 96 };

typedef struct {
  const recurrence_t *recurrence;
  probe_t probe;
  double b;
  double complex principal; /* the root that is 1 for a constant */
  roots_t roots;
  double amplitude, true_amplitude; /* in a step */
  double speed;                     /* over the true one; NaN if there is none */
} wave_t;

/* Goes on to the wave b, in strides so short that the principal root is not taken for another. */
static void follow_wave(wave_t *wave, double b) {
  const probe_t *probe = &wave->probe;
  int period = wave->recurrence->period;
  long strides = wave->recurrence->size > 1 ? lround((b - wave->b) / G_PI * DRAWN_WAVES) : 1;
  for (long k = 1; k <= strides; k++) {
    wave->roots =
        growth_factors(wave->recurrence, probe,
                       wave->b + (b - wave->b) * (double)k / (double)strides, wave->principal);
    wave->principal = wave->roots.items ? wave->roots.items[0] : NAN;
  }
  double nu = probe_number(probe, probe->values[SYMBOL_NU]),
         r = probe_number(probe, probe->values[SYMBOL_R]);
  wave->b = b;
  wave->amplitude = pow(cabs(wave->principal), 1.0 / period);
  wave->true_amplitude = exp(-r * b * b);
  wave->speed =
      nu != 0 && wave->amplitude > 1e-12
          ? 1 - carg(wave->principal / cexp(period * (-I * nu * b - r * b * b))) / (period * nu * b)
          : NAN;
}

static double own_number(const study_t *study) {
  return probe_number(&study->probe, study->probe.values[study->subject->number]);
}

void describe_waves(const study_t *study) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  bool moves = subject->number == SYMBOL_NU;
  name_list_t cells = {0};
  json_t *waves = json_array();
  wave_t wave = {study->branches.items[0], study->probe, .principal = 1};
  LIST_PUSH(sheet->arena, cells, sheet->notation ? "$\\beta/\\pi$" : "b/pi");
  LIST_PUSH(sheet->arena, cells, inline_formula(sheet->arena, sheet->notation, "|G|"));
  LIST_PUSH(sheet->arena, cells, moves ? "speed over true speed" : "true factor");
  for (int k = 1; k <= TABLED_WAVES; k++) {
    follow_wave(&wave, G_PI * k / TABLED_WAVES);
    double last = moves ? wave.speed : wave.true_amplitude;
    json_t *factors = json_array();
    FOR_EACH (root, wave.roots)
      json_array_append_new(factors, json_pack("[o, o]", json_number_or_null(creal(*root)),
                                               json_number_or_null(cimag(*root))));
    json_array_append_new(waves, json_pack("{s:f, s:o, s:o, s:o}", "b", wave.b, "amplitude",
                                           json_number_or_null(wave.amplitude), "speed",
                                           json_number_or_null(wave.speed), "factors", factors));
    if (k > 2 && k % 2) continue;
    LIST_PUSH(sheet->arena, cells, arena_printf(sheet->arena, "%g", wave.b / G_PI));
    LIST_PUSH(sheet->arena, cells, arena_printf(sheet->arena, "%.6f", wave.amplitude));
    LIST_PUSH(sheet->arena, cells,
              isnan(last) ? "none" : arena_printf(sheet->arena, "%.6f", last + 1e-15));
  }
  const char *number = formula(rf_symbol(study->probe.ring, subject->number), sheet->notation);
  sheet_say(sheet, "waves", "in a step at %s",
            inline_formula(sheet->arena, sheet->notation,
                           arena_printf(sheet->arena, "%s = %g", number, own_number(study))));
  sheet_table(sheet, 3, cells);
  sheet_set(sheet, "at", json_real(own_number(study)));
  sheet_set(sheet, "waves", waves);
}

/* Adds the curves at one nu or r to the panels of dissipation and of phase. */
static void add_curves(const study_t *study, double number, panel_t panels[2]) {
  const subject_t *subject = study->subject;
  arena_t *arena = study->sheet->arena;
  wave_t wave = {.probe = subject_probe(subject, subject->plain, number), .principal = 1};
  recurrences_t branches = linearise_all(subject->plain, &wave.probe);
  if (branches.count == 0) return;
  wave.recurrence = branches.items[0];
  const char *label = arena_printf(arena, "%s = %g", subject_number_name(subject), number);
  bool is_first = panels->curves.count == 0;
  curve_t amplitude = {.label = label}, speed = amplitude,
          true_amplitude = {is_first ? "exact" : "", .kind = CURVE_REFERENCE},
          true_speed = true_amplitude;
  for (int k = 1; k <= DRAWN_WAVES; k++) {
    double share = (double)k / DRAWN_WAVES;
    follow_wave(&wave, G_PI * share);
    LIST_PUSH(arena, amplitude.points, (xy_t){share, wave.amplitude});
    LIST_PUSH(arena, speed.points, (xy_t){share, wave.speed});
    LIST_PUSH(arena, true_amplitude.points, (xy_t){share, wave.true_amplitude});
    LIST_PUSH(arena, true_speed.points, (xy_t){share, 1});
  }
  if (is_first || subject->number == SYMBOL_R) panel_add(arena, &panels[0], true_amplitude);
  if (is_first) panel_add(arena, &panels[1], true_speed);
  panel_add(arena, &panels[0], amplitude);
  panel_add(arena, &panels[1], speed);
}

void draw_waves(const study_t *study, bool with_shorter_steps) {
  sheet_t *sheet = study->sheet;
  panel_t panels[] = {wave_panel("dissipation", "|G|, in a step"),
                      wave_panel("phase", "speed over true speed")};
  for (int divisor = 1; divisor <= (with_shorter_steps ? 4 : 1); divisor *= 2)
    add_curves(study, own_number(study) / divisor, panels);
  sheet->figure.title =
      arena_printf(sheet->arena, "%s%s", study->subject->plain->program->scheme_text,
                   study->branches.items[0]->linearity == LINEAR ? "" : ", linearised");
  LIST_PUSH(sheet->arena, sheet->figure.panels, panels[0]);
  if (study->subject->number == SYMBOL_NU) LIST_PUSH(sheet->arena, sheet->figure.panels, panels[1]);
}
