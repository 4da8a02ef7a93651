/* A measured amplification matrix in; out, what a step does to the waves of each family of the
 * equation: their amplitude and their phase speed. A family is followed from the longest waves on,
 * where its eigenvalue is near the equation's own. */
#include "library/analyze/equation/measured.h"

enum { TABLED_WAVES = 8, STRIDE = MEASURED_WAVES / TABLED_WAVES };

typedef struct {
  double true_speed;
  double complex factors[MEASURED_WAVES + 1]; /* over a cycle, for the wave k pi / MEASURED_WAVES */
  double amplitudes[MEASURED_WAVES + 1], speeds[MEASURED_WAVES + 1]; /* NaN where there is none */
  double phase;
} family_t;

/* Gives each family the eigenvalue that is nearest to its guess, the closest pair first. */
static void share_out(family_t *families, int count, int k, double complex *factors, int size) {
  bool is_served[LIMIT_UNKNOWNS] = {false};
  for (int served = 0; served < count; served++) {
    int family = -1, nearest = 0;
    for (int pair = 0; pair < count * size; pair++) {
      if (is_served[pair / size]) continue;
      if (family >= 0 && cabs(factors[pair % size] - families[pair / size].factors[k]) >=
                             cabs(factors[nearest] - families[family].factors[k]))
        continue;
      family = pair / size;
      nearest = pair % size;
    }
    families[family].factors[k] = factors[nearest];
    is_served[family] = true;
    factors[nearest] = factors[--size];
  }
}

static void follow_families(const linearisation_t *linearisation, family_t *families) {
  const amplification_t *amplification = linearisation->amplification;
  int count = linearisation->frozen.size, period = amplification->period;
  double unit = G_PI / MEASURED_WAVES,
         turn_per_speed = period * unit * linearisation->plan.dt / linearisation->plan.widths[0];
  for (int k = 0; k <= MEASURED_WAVES; k++) {
    double complex factors[MOST_MEMBERS];
    if (!amplification_factors(amplification, (wave_t){{k * unit}}, factors))
      for (int member = 0; member < amplification->size; member++) factors[member] = NAN;
    for (family_t *family = families; family < families + count; family++)
      family->factors[k] = k == 0 ? 1
                           : k == 1
                               ? family->factors[0] * cexp(-I * family->true_speed * turn_per_speed)
                               : 2 * family->factors[k - 1] - family->factors[k - 2];
    share_out(families, count, k, factors, amplification->size);
    for (family_t *family = families; family < families + count; family++) {
      double size = cabs(family->factors[k]);
      family->amplitudes[k] = pow(size, 1.0 / period);
      family->phase += remainder(carg(family->factors[k]) - family->phase, 2 * G_PI);
      family->speeds[k] = k > 0 && size > 1e-7 ? -family->phase / (k * turn_per_speed) : NAN;
    }
  }
}

static void tabulate(const linearisation_t *linearisation, const family_t *families, bool speeds) {
  sheet_t *sheet = linearisation->sheet;
  arena_t *arena = sheet->arena;
  int count = linearisation->frozen.size;
  name_list_t cells = {0};
  LIST_PUSH(arena, cells, sheet->notation ? "$\\beta/\\pi$" : "b/pi");
  for (int k = 0; k < count; k++) LIST_PUSH(arena, cells, arena_printf(arena, "family %d", k + 1));
  for (int wave = 1; wave <= TABLED_WAVES; wave += wave < 2 ? 1 : 2) {
    LIST_PUSH(arena, cells, arena_printf(arena, "%g", (double)wave / TABLED_WAVES));
    for (const family_t *family = families; family < families + count; family++) {
      double value = (speeds ? family->speeds : family->amplitudes)[(ptrdiff_t)wave * STRIDE];
      LIST_PUSH(arena, cells,
                isnan(value) ? "none"
                             : arena_printf(arena, "%.6f", fabs(value) < 5e-7 ? 0 : value));
    }
  }
  sheet_table(sheet, count + 1, cells);
}

static json_t *family_json(const family_t *family) {
  json_t *waves = json_array();
  for (int k = STRIDE; k <= MEASURED_WAVES; k += STRIDE)
    json_array_append_new(waves,
                          json_pack("{s:f, s:o, s:o, s:[o, o]}", "b", G_PI * k / MEASURED_WAVES,
                                    "amplitude", json_number_or_null(family->amplitudes[k]),
                                    "phase_speed", json_number_or_null(family->speeds[k]), "factor",
                                    json_number_or_null(creal(family->factors[k])),
                                    json_number_or_null(cimag(family->factors[k]))));
  return json_pack("{s:f, s:o}", "speed", family->true_speed, "waves", waves);
}

static void draw(const linearisation_t *linearisation, const family_t *families, bool moves) {
  sheet_t *sheet = linearisation->sheet;
  arena_t *arena = sheet->arena;
  panel_t panels[] = {wave_panel("dissipation", "amplitude, in a step"),
                      wave_panel("phase", "phase speed")};
  for (const family_t *family = families; family < families + linearisation->frozen.size;
       family++) {
    curve_t amplitude = {.label = arena_printf(arena, "family %td", family - families + 1)},
            speed = amplitude, true_speed = {"", .kind = CURVE_REFERENCE};
    for (int k = 1; k <= MEASURED_WAVES; k++) {
      double share = (double)k / MEASURED_WAVES;
      LIST_PUSH(arena, amplitude.points, (xy_t){share, family->amplitudes[k]});
      LIST_PUSH(arena, speed.points, (xy_t){share, family->speeds[k]});
      LIST_PUSH(arena, true_speed.points, (xy_t){share, family->true_speed});
    }
    panel_add(arena, &panels[0], amplitude);
    panel_add(arena, &panels[1], true_speed);
    panel_add(arena, &panels[1], speed);
  }
  for (int k = 0; k < (moves ? 2 : 1); k++) LIST_PUSH(arena, sheet->figure.panels, panels[k]);
}

void describe_families(const linearisation_t *linearisation, bool draws) {
  sheet_t *sheet = linearisation->sheet;
  int count = linearisation->frozen.size;
  family_t *families = ARENA_NEW(sheet->arena, family_t, count);
  double complex speeds[LIMIT_UNKNOWNS] = {0};
  frozen_speeds(&linearisation->frozen, 0, speeds);
  for (int k = 0; k < count; k++) families[k].true_speed = creal(speeds[k]);
  follow_families(linearisation, families);
  bool moves = frozen_top_speed(&linearisation->frozen, 0) > 0;
  sheet_say(sheet, "amplitude", "after a step, from the eigenvalues of that matrix");
  tabulate(linearisation, families, false);
  if (moves) {
    sheet_say(sheet, "phase speed", "in the units of the equation's speeds");
    tabulate(linearisation, families, true);
  }
  json_t *all = json_array();
  for (int k = 0; k < count; k++) json_array_append_new(all, family_json(&families[k]));
  sheet_set(sheet, "families", all);
  if (draws) draw(linearisation, families, moves);
}
