/* A scheme on a wider model in; out, a note if its result depends on the units.
 *
 * A change of units multiplies lengths, times, each unknown and each param by a power of some
 * factor. For certain powers the equation is then the same as before: for Burgers' equation, if u
 * grows as the time shrinks. Those are found by trying small ones on its terms. The same kernel can
 * then solve the problem in both units. The factor is an even power of two, so every product,
 * quotient and square root scales exactly, and a right scheme gives the same digits. */
#include "library/survey/survey.h"
#include "library/verify/judges/ranges.h"

#include <math.h>
#include <stdlib.h>

enum { OCTAVES = 10, STEPS = 4, STATES_TRIED = 8, MOST_PARAMS = 3, HIGHEST_POWER = 2 };

/* Of the largest value of an unknown. An iteration may stop a little sooner or later. */
static const double TOLERANCE = 1e-8;

/* The powers of 2^OCTAVES by which things are multiplied. */
typedef struct {
  int length, time;
  int others[LIMIT_UNKNOWNS + MOST_PARAMS]; /* the unknowns, and then the first params */
} units_t;

static double scaled(double value, int power) { return ldexp(value, OCTAVES * power); }

static int scaled_params(const rig_t *rig) {
  return MIN(rig->instance.equation->parameters.count, MOST_PARAMS);
}

/* The caller frees them. */
static double *params_in(const rig_t *rig, units_t units) {
  int count = rig->instance.equation->parameters.count;
  double *params = g_new(double, (size_t)count + 1);
  for (int k = 0; k < count; k++)
    params[k] =
        scaled(rig->instance.params[k], k < MOST_PARAMS ? units.others[rig->unknown_count + k] : 0);
  return params;
}

/* Whether a term is multiplied by this power, and by that of its unknown if `has_unknown`. */
static bool scales_as(const rig_t *rig, units_t units, const double *params, const profile_t *term,
                      int power, bool has_unknown) {
  for (int index = 0; index < MIN(rig->states.count, STATES_TRIED); index++) {
    const double *state = rig->states.items[index].values;
    double other[LIMIT_UNKNOWNS], share = (index + 0.7) / STATES_TRIED;
    for (int k = 0; k < rig->unknown_count; k++) other[k] = scaled(state[k], units.others[k]);
    for (int k = 0; k < rig->unknown_count && term->tapes[k]; k++) {
      courant_place place = {.x = share, .y = 1 - share, .z = share / 2, .t = share, .unknown = k},
                    there = {.x = scaled(place.x, units.length),
                             .y = scaled(place.y, units.length),
                             .z = scaled(place.z, units.length),
                             .t = scaled(place.t, units.time),
                             .unknown = k};
      double expected =
          scaled(profile_at(term, &place, state), power + (has_unknown ? units.others[k] : 0));
      profile_t changed = *term;
      changed.inputs.params = params;
      if (profile_at(&changed, &there, other) != expected) return false;
    }
  }
  return true;
}

static bool leaves_equation_alone(const rig_t *rig, units_t units) {
  const term_profiles_t *terms = rig->terms;
  double *params = params_in(rig, units);
  bool is_same = true;
  for (int axis = 0; axis < rig->request.dimensions && is_same; axis++)
    is_same = scales_as(rig, units, params, &terms->flux[axis], units.length - units.time, true);
  is_same =
      is_same && scales_as(rig, units, params, &terms->source, -units.time, true) &&
      scales_as(rig, units, params, &terms->diffusivity, 2 * units.length - units.time, false) &&
      scales_as(rig, units, params, &terms->admitted, 0, false);
  g_free(params);
  return is_same;
}

/* Chooses the powers from `first` on, whose sizes add up to `total`. */
static bool choose_powers(const rig_t *rig, units_t *units, int first, int total) {
  if (first == rig->unknown_count + scaled_params(rig)) {
    bool changes = units->length != 0 || units->time != 0;
    for (int k = 0; k < rig->unknown_count; k++) changes |= units->others[k] != 0;
    return total == 0 && changes && leaves_equation_alone(rig, *units);
  }
  for (int power = -MIN(total, HIGHEST_POWER); power <= MIN(total, HIGHEST_POWER); power++) {
    units->others[first] = power;
    if (choose_powers(rig, units, first + 1, total - abs(power))) return true;
  }
  return false;
}

/* The smallest powers that go with those of length and time. False if there are none. */
static bool complete_units(const rig_t *rig, units_t *units) {
  for (int total = 0; total <= rig->unknown_count + scaled_params(rig) + 1; total++)
    if (choose_powers(rig, units, 0, total)) return true;
  return false;
}

/* The model's jumps, with seeded roughness between its states, so that limiters have work to do. */
static void fill_with_rough_data(const wider_model_t *model, const torus_t *torus, double *values) {
  GRand *random = trial_random(model->rig);
  fill_with_initial_data(model, torus, values);
  for (int point = 0; point < torus->points; point++) {
    for (int k = 0; k < model->rig->unknown_count; k++) {
      double *value = &values[k * torus->points + point];
      const state_t *other = &model->states.items[g_rand_int_range(random, 0, model->states.count)];
      *value += g_rand_double_range(random, 0, 0.25) * (other->values[k] - *value);
    }
  }
}

static double gentle_step(lab_t *lab, const wider_model_t *model, double dx) {
  const rig_t *rig = model->rig;
  claimed_ranges_t ranges = working_ranges(lab, rig, NULL);
  double nu = fmin(1, fmax(ranges.nu.upper.value, -ranges.nu.lower.value)),
         r = fmin(0.5, ranges.r.upper.value), dt = dx;
  FOR_EACH (state, model->states) {
    for (int axis = 0; axis < rig->request.dimensions && nu > 0; axis++)
      dt = fmin(dt, nu * dx / rig_speed(rig, state->values, NULL, axis));
    dt = fmin(dt, (r > 0 ? r : 0.125) * dx * dx / rig_diffusivity(rig, state->values, NULL));
  }
  return 0.3 * dt;
}

static void append_factor(GString *text, const char *name, int power) {
  if (power != 0)
    g_string_append_printf(text, "%s%s by 2^%d", text->len ? ", " : "", name, OCTAVES * power);
}

static const char *text_of_units(const rig_t *rig, units_t units) {
  GString *text = arena_string(rig->log->arena);
  append_factor(text, "lengths", units.length);
  append_factor(text, "times", units.time);
  for (int k = 0; k < rig->unknown_count; k++)
    append_factor(text, rig->program->unknown_names.items[k], units.others[k]);
  for (int k = 0; k < scaled_params(rig); k++)
    append_factor(text, rig->program->params.items[k].name, units.others[rig->unknown_count + k]);
  return text->str;
}

/* What differs from `plain`, which has taken its steps from `data`; or NULL. */
static const char *difference_in(const torus_t *plain, const double *data, units_t units) {
  rig_t *rig = plain->rig;
  torus_plan_t plan = plain->plan;
  double *params = params_in(rig, units), worst = 0;
  plan.params = params;
  plan.dt = scaled(plan.dt, units.time);
  for (int axis = 0; axis < rig->request.dimensions; axis++)
    plan.widths[axis] = scaled(plan.widths[axis], units.length);
  torus_t *torus = torus_open(rig, plan);
  for (int k = 0; k < torus->size; k++)
    torus->values[k] = scaled(data[k], units.others[k / torus->points]);
  bool runs = torus_start(torus, torus->values) && torus_step(torus, STEPS);
  const char *name = NULL;
  for (int unknown = 0; unknown < rig->unknown_count && runs; unknown++) {
    double size = 0, difference = 0;
    for (int k = unknown * torus->points; k < (unknown + 1) * torus->points; k++) {
      size = fmax(size, fabs(plain->values[k]));
      difference = fmax(difference,
                        fabs(scaled(torus->values[k], -units.others[unknown]) - plain->values[k]));
    }
    if (difference <= fmax(worst, TOLERANCE) * size) continue;
    worst = difference / size;
    name = rig->program->unknown_names.items[unknown];
  }
  torus_close(torus);
  g_free(params);
  if (!runs) return "the scheme then breaks down";
  return name ? arena_printf(rig->log->arena,
                             "after %d steps from rough data %s differs by %.2g of its size", STEPS,
                             name, worst)
              : NULL;
}

static units_t inverse_of(units_t units) {
  units_t inverse = {-units.length, .time = -units.time};
  for (size_t k = 0; k < G_N_ELEMENTS(units.others); k++) inverse.others[k] = -units.others[k];
  return inverse;
}

static const char *finding_for(const rig_t *rig, units_t units) {
  bool scales_unknowns = false;
  for (int k = 0; k < rig->unknown_count; k++) scales_unknowns |= units.others[k] != 0;
  if (units.time == 0) return "depends on the units of the unknowns";
  return arena_printf(rig->log->arena, "depends on the units of %s%s",
                      units.length != 0 ? "length and time" : "time",
                      scales_unknowns ? ", or of the unknowns" : "");
}

static remark_t compare_units(const torus_t *plain, const double *data) {
  static const units_t changes[] = {{.length = 1, .time = 1}, {0}, {.time = 1}};
  const rig_t *rig = plain->rig;
  for (size_t k = 0; k < G_N_ELEMENTS(changes); k++) {
    units_t units = changes[k];
    if (!complete_units(rig, &units)) continue;
    for (int turn = 0; turn < 2; turn++, units = inverse_of(units)) {
      const char *difference = difference_in(plain, data, units);
      if (!difference) continue;
      return (remark_t){REMARK_NOTE, "units", .finding = finding_for(rig, units),
                        .evidence = arena_printf(
                            rig->log->arena, "multiplying %s leaves the equation as it is, but %s",
                            text_of_units(rig, units), difference)};
    }
  }
  return (remark_t){0};
}

remark_t survey_units(lab_t *lab, const wider_model_t *model) {
  int cells = model->rig->request.dimensions == 1 ? 32 : 8;
  torus_t *plain =
      torus_open(model->rig, (torus_plan_t){.cells = {cells, cells, cells},
                                            .dt = gentle_step(lab, model, 1.0 / cells)});
  remark_t remark = {0};
  if (!plain) return remark;
  double *data = ARENA_NEW(lab->arena, double, plain->size);
  fill_with_rough_data(model, plain, data);
  if (torus_start(plain, data) && torus_step(plain, STEPS)) remark = compare_units(plain, data);
  torus_close(plain);
  return remark;
}
