#include "library/trials/order/smooth_cases.h"

#include "library/verify/judges/ranges.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_HALVINGS = 30 };

/* How many cases there are in each number of dimensions. */
static const int LINEAR_CASES[AXIS_COUNT] = {12, 8, 4}, STATE_CASES[AXIS_COUNT] = {10, 4, 3};

/* A source that needs no `flow` is tried first. The flow is a step of Runge and Kutta's. */
static const char FLOW[] = "; flow = _runge_kutta(u, place, t, dt) }\n"
                           "function _runge_kutta(u, x, t, h) {\n"
                           "  let a = _rate(u, x, t); let b = _rate(u + h/2 * a, x, t + h/2)\n"
                           "  let c = _rate(u + h/2 * b, x, t + h/2)\n"
                           "  return u + h/6 * (a + 2 * (b + c) + _rate(u + h * c, x, t + h))\n";

/* `flux` is multiplied by each axis's speed, and `reaction` by the source's rate. */
static rig_t *model_rig(lab_t *lab, int dimensions, const char *flux, const char *reaction) {
  static const char *const places[AXIS_COUNT] = {"x", "x - y/2", "x - y/2 + z/3"};
  GString *text = arena_string(lab->arena);
  g_string_append(text, "equation model { unknown u; param cx = 1, cy = 1, cz = 1, D = 1");
  for (int axis = 0; axis < dimensions && lab->subject->has_flux; axis++) {
    g_string_append_printf(text, "; flux_%s = c%s * %s", axis_name(axis), axis_name(axis), flux);
    if (!g_str_equal(flux, "u")) g_string_append_printf(text, "; sonic_%s = 0", axis_name(axis));
  }
  if (lab->subject->has_diffusion) g_string_append(text, "; diffusivity = D");
  if (reaction)
    g_string_append_printf(text, "; let place = %s; source = _rate(u, place, t)",
                           places[dimensions - 1]);
  rig_t *rig = NULL;
  for (int has_flow = 0; !rig && has_flow <= (reaction != NULL); has_flow++) {
    const char *description = arena_printf(
        lab->arena,
        "%s%s }\nfunction _rate(u, x, t) = (3*cos(4*x + 2*t + 1) - 1) * %s + 2*sin(5*x - 3*t)",
        text->str, has_flow ? FLOW : "", reaction ? reaction : "u");
    rig = lab_rig(lab, (rig_request_t){.equation = lab_equation(lab, description),
                                       .name = "a model equation",
                                       .dimensions = dimensions});
  }
  return rig;
}

specimens_t linear_specimens(lab_t *lab) {
  specimens_t specimens = {0};
  rigs_t rigs = lab_linear_rigs(lab);
  FOR_EACH (plain, rigs) {
    rig_t *sourced =
        lab->subject->has_source ? model_rig(lab, (*plain)->request.dimensions, "u", "u") : NULL;
    LIST_PUSH(lab->arena, specimens,
              (specimen_t){sourced ? sourced : *plain, .varies = VARY_LINEAR});
  }
  return specimens;
}

specimen_t quartic_specimen(lab_t *lab) {
  const subject_t *subject = lab->subject;
  specimen_t specimen = {.varies = VARY_QUARTIC};
  if (subject->has_source || (subject->has_flux && !subject->has_diffusion))
    specimen.rig =
        model_rig(lab, subject->dimensions, "(u^2/4 + u^4/24)", subject->has_source ? "u^2" : NULL);
  return specimen;
}

static double term_at(const smooth_case_t *smooth, const profile_t *term, int unknown,
                      const double *state) {
  const double *centre = smooth->data.centre;
  courant_place place = {.x = centre[0], .y = centre[1], .z = centre[2], .unknown = unknown};
  profile_t profile = *term;
  profile.inputs.params = smooth->params;
  return profile.tapes[unknown] ? profile_at(&profile, &place, state) : 0;
}

/* The mean of the speeds along an axis, from the trace of the flux's Jacobian. */
static double mean_speed(const smooth_case_t *smooth, state_t state, int axis) {
  const profile_t *flux = &smooth->rig->terms->flux[axis];
  double trace = 0;
  for (int k = 0; k < smooth->rig->unknown_count; k++) {
    state_t moved = state;
    double change = 1e-7 * fmax(fabs(state.values[k]), 1e-3);
    moved.values[k] += change;
    trace +=
        (term_at(smooth, flux, k, moved.values) - term_at(smooth, flux, k, state.values)) / change;
  }
  return trace / smooth->rig->unknown_count;
}

/* Finds the speed and the diffusivity on the corners of the box in which the data lie. False if one
 * of those is not admissible, or far faster than the centre can be. */
static bool survey_corners(smooth_case_t *smooth) {
  const rig_t *rig = smooth->rig;
  smooth->speed = smooth->diffusivity = 0;
  for (int corner = 0; corner < 1 << rig->unknown_count; corner++) {
    state_t state = smooth->data.state;
    for (int k = 0; k < rig->unknown_count; k++)
      state.values[k] += (corner >> k & 1 ? 2 : -2) * smooth->data.heights[k];
    if (!term_at(smooth, &rig->terms->admitted, 0, state.values)) return false;
    for (int axis = 0; axis < rig->request.dimensions; axis++) {
      double aspect = smooth->aspects[axis];
      double speed = term_at(smooth, &rig->terms->speed[axis], 0, state.values) / aspect;
      for (int k = 0; k < rig->unknown_count; k++) {
        double diffusivity = term_at(smooth, &rig->terms->diffusivity, k, state.values);
        if (!isfinite(speed + term_at(smooth, &rig->terms->flux[axis], k, state.values) +
                      term_at(smooth, &rig->terms->source, k, state.values)) ||
            !(diffusivity >= 0))
          return false;
        smooth->diffusivity = fmax(smooth->diffusivity, diffusivity / (aspect * aspect));
      }
      smooth->speed = fmax(smooth->speed, speed);
    }
  }
  return true;
}

/* The data's heights shrink until they fit. False if they never do. */
static bool fit_data(smooth_case_t *smooth) {
  for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    if (survey_corners(smooth)) return true;
    for (int k = 0; k < smooth->rig->unknown_count; k++) smooth->data.heights[k] /= 2;
  }
  return false;
}

/* A stiff source asks for a short wave, so that no term is lost beside another. It is a power of
 * two, which keeps the places of the cells exact. */
static void choose_wave_number(smooth_case_t *smooth) {
  const rig_t *rig = smooth->rig;
  for (int k = 0; k < rig->unknown_count; k++)
    for (int j = 0; j < rig->unknown_count; j++)
      smooth->source_rate =
          fmax(smooth->source_rate,
               fabs(term_at(smooth, &rig->terms->source_slopes[j], k, smooth->data.state.values)) *
                   case_scale(smooth, j) / case_scale(smooth, k));
  double number = smooth->speed > 0         ? smooth->source_rate / smooth->speed
                  : smooth->diffusivity > 0 ? sqrt(smooth->source_rate / smooth->diffusivity)
                                            : smooth->source_rate;
  smooth->wave_number = ldexp(1, ilogb(CLAMP(number, 4, 1e6)));
}

/* Each quarter of the sine has its own signs of the slope and the curvature. */
static bool make_data(smooth_case_t *smooth, int variant) {
  static const double slants[] = {1, 0.71, -0.83, 0.59, 0.92, -0.64, -0.77};
  sine_data_t *data = &smooth->data;
  int count = smooth->rig->unknown_count;
  double largest = 0;
  for (int k = 0; k < count; k++) largest = fmax(largest, fabs(data->state.values[k]));
  for (int k = 0; k < count; k++) {
    data->heights[k] = fmax(fabs(data->state.values[k]), largest > 0 ? largest / 8 : 1) / (4 + k);
    data->phases[k] = G_PI_4 + G_PI_2 * ((variant + k * (1 + variant / 4)) % 4) + 0.03 * k;
  }
  if (!fit_data(smooth)) return false;
  choose_wave_number(smooth);
  for (int k = 0; k < count; k++)
    for (int axis = 0; axis < smooth->rig->request.dimensions; axis++)
      data->numbers[k][axis] =
          smooth->wave_number *
          (axis == 0 ? 1 - 0.06 * k : slants[(variant + 2 * k + 3 * axis) % G_N_ELEMENTS(slants)]);
  return true;
}

/* A number that lies this share of the way through the sizes that a range has on one side of 0. It
 * is 0 if there are none. */
static double size_within(extent_t range, double side, double share, double farthest) {
  double near = fmax(0, side > 0 ? range.lower.value : -range.upper.value),
         far = side > 0 ? range.upper.value : -range.lower.value;
  return far > 0 ? near + share * fmin(far - near, farthest) : 0;
}

/* The influence of far cells grows with the step, so a long one would need a large grid. False if
 * the range does not have the case's winds. */
static bool choose_numbers(smooth_case_t *smooth, claimed_ranges_t ranges, int variant) {
  static const double shares[] = {0.37, 0.43, 0.87, 0.83, 0.11, 0.13, 0.61};
  const rig_t *rig = smooth->rig;
  double share = shares[variant % G_N_ELEMENTS(shares)];
  bool is_line = rig->request.dimensions == 1;
  if (ranges.nu.lower.value == 0 && ranges.nu.upper.value == 0)
    ranges.nu = (extent_t){.lower.value = -1, .upper.value = 1};
  if (ranges.r.upper.value <= 0) ranges.r = (extent_t){.upper.value = 0.5};
  smooth->r = size_within(ranges.r, 1, share, is_line ? 2 : 0.5);
  smooth->nu = INFINITY;
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    double wind = mean_speed(smooth, smooth->data.state, axis);
    if (wind != 0)
      smooth->nu = fmin(smooth->nu, size_within(ranges.nu, wind, share, is_line ? 3 : 1));
  }
  if (isinf(smooth->nu))
    smooth->nu = fmax(size_within(ranges.nu, 1, share, 1), size_within(ranges.nu, -1, share, 1));
  return smooth->nu > 0;
}

/* Its centre is a corner of the cells on every grid that is tried. */
static smooth_case_t plain_case(rig_t *rig, int variant) {
  static const double aspects[][AXIS_COUNT] = {{1, 0.75, 1.5}, {1, 1.5, 0.5}, {1, 0.375, 0.75}};
  static const int centres[] = {27, 39, 21, 33, 45};
  smooth_case_t smooth = {rig, .params = rig->instance.params};
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    smooth.aspects[axis] = aspects[variant % G_N_ELEMENTS(aspects)][axis];
    smooth.data.centre[axis] = centres[(variant + axis) % G_N_ELEMENTS(centres)] / 64.0;
  }
  return smooth;
}

static smooth_case_t model_case(lab_t *lab, const specimen_t *specimen, int variant) {
  static const double winds[][AXIS_COUNT] = {{1, 0.6, 0.8},   {-1, -0.7, -0.4}, {0.5, -1, 0.7},
                                             {-0.3, 1, -0.9}, {1, -0.4, -0.6},  {-1, 0.8, 0.5},
                                             {0.15, 1, -0.7}, {-1, -0.1, 0.9}};
  static const double diffusivities[] = {1.0 / 32, 1.0 / 1024, 1}, sizes[] = {1, 1, -1, 40, 0.1};
  smooth_case_t smooth = plain_case(specimen->rig, variant);
  double *params = ARENA_NEW(lab->arena, double, LINEAR_PARAM_COUNT);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    double wind = winds[variant % G_N_ELEMENTS(winds)][axis];
    params[LINEAR_CX + axis] = specimen->rig->request.dimensions == 1 ? copysign(1, wind) : wind;
  }
  params[LINEAR_D] =
      lab->subject->has_flux ? diffusivities[variant % G_N_ELEMENTS(diffusivities)] : 0.25;
  smooth.params = params;
  smooth.names_params = true;
  smooth.data.state.values[0] =
      specimen->varies == VARY_LINEAR ? sizes[variant % G_N_ELEMENTS(sizes)] : 1;
  return smooth;
}

typedef struct {
  state_t state;
  double drift;
} ranked_state_t;

static int by_drift(const void *a, const void *b) {
  double difference = ((const ranked_state_t *)a)->drift - ((const ranked_state_t *)b)->drift;
  return (difference > 0) - (difference < 0);
}

/* The states are ranked from those whose waves all run left to those whose waves all run right, and
 * then taken at even intervals. So a gas is tried on both sides of each sonic point. */
static states_t spread_states(lab_t *lab, const specimen_t *specimen) {
  rig_t *rig = specimen->rig;
  smooth_case_t probe = plain_case(rig, 0);
  int count = rig->states.count;
  ranked_state_t *ranked = ARENA_NEW(lab->arena, ranked_state_t, count);
  for (int k = 0; k < count; k++) {
    state_t state = rig->states.items[k];
    double fastest = term_at(&probe, &rig->terms->speed[0], 0, state.values),
           drift = mean_speed(&probe, state, 0) / fastest;
    ranked[k] = (ranked_state_t){state, rig->unknown_count > 1 && isfinite(drift)
                                            ? round(100 * drift) + 1e-3 * k
                                            : state.values[0]};
  }
  qsort(ranked, (size_t)count, sizeof *ranked, by_drift);
  states_t states = {0};
  FOR_EACH (state, specimen->states) LIST_PUSH(lab->arena, states, *state);
  int wanted = STATE_CASES[rig->request.dimensions - 1];
  for (int k = 0; k < wanted; k++)
    LIST_PUSH(lab->arena, states, ranked[k * (count - 1) / (wanted - 1)].state);
  return states;
}

smooth_cases_t smooth_cases(lab_t *lab, const specimen_t *specimen) {
  rig_t *rig = specimen->rig;
  claimed_ranges_t ranges = working_ranges(lab, rig, NULL);
  states_t states = specimen->varies == VARY_STATES ? spread_states(lab, specimen) : (states_t){0};
  int count = specimen->varies == VARY_STATES   ? states.count
              : specimen->varies == VARY_LINEAR ? LINEAR_CASES[rig->request.dimensions - 1]
                                                : 4;
  smooth_cases_t cases = {0};
  for (int variant = 0; variant < count; variant++) {
    smooth_case_t smooth =
        states.count ? plain_case(rig, variant) : model_case(lab, specimen, variant);
    if (states.count) smooth.data.state = states.items[variant];
    /* The winds alternate, so the data's shape must change at another pace. */
    if (make_data(&smooth, variant + variant / 4) && choose_numbers(&smooth, ranges, variant))
      LIST_PUSH(lab->arena, cases, smooth);
  }
  return cases;
}

smooth_case_t nearby_case(const smooth_case_t *original) {
  smooth_case_t smooth = *original;
  for (int axis = 0; axis < AXIS_COUNT; axis++) smooth.data.centre[axis] += 3.0 / 128;
  for (int k = 0; k < smooth.rig->unknown_count; k++) {
    smooth.data.state.values[k] += smooth.data.heights[k] / 32;
    smooth.data.heights[k] *= k % 2 ? 0.7 : 0.9;
    smooth.data.phases[k] += k % 2 ? 0.12 : -0.12;
  }
  return fit_data(&smooth) ? smooth : *original;
}

/* Where nothing moves, the step is that of a unit speed. */
double case_step(const smooth_case_t *smooth, double dx) {
  double dt = fmin(smooth->nu * dx / smooth->speed, smooth->r * dx * dx / smooth->diffusivity);
  return isfinite(dt) ? dt : smooth->nu * dx;
}

double case_scale(const smooth_case_t *smooth, int unknown) {
  return fabs(smooth->data.state.values[unknown]) + smooth->data.heights[unknown];
}

const char *case_text(const smooth_case_t *smooth) {
  const rig_t *rig = smooth->rig;
  int dimensions = rig->request.dimensions;
  GString *text = arena_string(rig->log->arena);
  if (dimensions > 1) g_string_append_printf(text, "in %d-D, ", dimensions);
  const char *joint = "with ";
  for (int axis = 0; axis < dimensions; axis++) {
    if (smooth->names_params && rig_has_term(rig, TERM_FLUX)) {
      g_string_append_printf(text, "%sc%s = %g, ", joint, dimensions > 1 ? axis_name(axis) : "",
                             smooth->params[LINEAR_CX + axis]);
      joint = "";
    }
  }
  if (smooth->names_params && rig_has_term(rig, TERM_DIFFUSIVITY)) {
    g_string_append_printf(text, "%sD = %g, ", joint, smooth->params[LINEAR_D]);
    joint = "";
  }
  for (int axis = 1; axis < dimensions; axis++, joint = "")
    g_string_append_printf(text, "%sd%s = %g dx, ", joint, axis_name(axis), smooth->aspects[axis]);
  if (smooth->names_params && rig_has_term(rig, TERM_SOURCE))
    g_string_append(text, "with the source b(x, t)*u + g(x, t), ");
  g_string_append_printf(text, "near %s", rig_state_text(rig, smooth->data.state.values));
  return text->str;
}
