/* Searches an equation's constant states. The equation fixes the speeds and the diffusivity at a
 * state, so the cells and the step are chosen to give the numbers that are wanted. */
#include "library/verify/judges/stable_search.h"

#include "library/support/eigenvalues.h"
#include "library/trials/kernel/far_scales.h"
#include "library/trials/kernel/levels.h"
#include "library/trials/stability/instability.h"

#include <math.h>
#include <stdlib.h>

/* Across cells so narrow, coefficients that vary with the place are as good as frozen. */
static const double USUAL_DX = 1.0 / 64, FROZEN_DX = 0x1p-40;

/* It stands for a number that the claim keeps at 0, but the equation does not. */
static const double NEARLY_ZERO = 1e-6;

typedef struct {
  state_t state;
  courant_place place;
  double lowest[AXIS_COUNT], highest[AXIS_COUNT]; /* of the speeds of its waves */
  double diffusivity;
  double drift; /* -1 if all waves along x go left at one speed, 0 if they balance, and up to 1 */
} site_t;

typedef struct {
  double nu_share; /* of as much as the range allows */
  double r_share;
  int slack_axis; /* whose cells are wider than they need be; -1 for none, or -2 for square cells */
} choice_t;

static void find_flux_slopes(const rig_t *rig, const site_t *site, int axis,
                             small_matrix_t *slopes) {
  double scales[LIMIT_UNKNOWNS];
  scales_of_state(rig, site->state.values, scales);
  const profile_t *flux = &rig->terms->flux[axis];
  courant_place place = site->place;
  slopes->size = rig->unknown_count;
  for (int j = 0; j < slopes->size; j++) {
    state_t plus = site->state, minus = site->state;
    plus.values[j] += 0x1p-18 * scales[j];
    minus.values[j] -= 0x1p-18 * scales[j];
    for (place.unknown = 0; place.unknown < slopes->size; place.unknown++)
      slopes->at[place.unknown][j] =
          (profile_at(flux, &place, plus.values) - profile_at(flux, &place, minus.values)) /
          (0x1p-17 * scales[place.unknown]);
  }
}

/* The slopes of the flux tell the directions, and the equation's own `speed` the size, as in a
 * run. False if the speeds are not real: then the equation itself is unstable. */
static bool find_speeds(const rig_t *rig, site_t *site, int axis) {
  double speed = rig_speed(rig, site->state.values, &site->place, axis), fastest = 0;
  if (!rig->terms->flux[axis].tapes[0] || speed == 0) return true;
  small_matrix_t slopes;
  double complex speeds[LIMIT_UNKNOWNS];
  find_flux_slopes(rig, site, axis, &slopes);
  if (!isfinite(speed) || !reduce_to_eigenvalues(&slopes, speeds)) return false;
  for (int k = 0; k < rig->unknown_count; k++) fastest = fmax(fastest, cabs(speeds[k]));
  site->lowest[axis] = INFINITY;
  site->highest[axis] = -INFINITY;
  for (int k = 0; k < rig->unknown_count; k++) {
    if (!(fabs(cimag(speeds[k])) < 1e-4 * fastest)) return false;
    double share = fabs(creal(speeds[k])) < 1e-6 * fastest ? 0 : creal(speeds[k]) / fastest;
    site->lowest[axis] = fmin(site->lowest[axis], share * speed);
    site->highest[axis] = fmax(site->highest[axis], share * speed);
  }
  if (axis == 0) site->drift = (site->lowest[0] + site->highest[0]) / (2 * speed);
  return true;
}

/* False at a state where the equation is not well posed. */
static bool find_site(const rig_t *rig, state_t state, int number, site_t *site) {
  double x = (number * 3 % 8 + 0.5) / 8;
  *site = (site_t){state, .place = {.x = x, .y = x, .z = x}};
  bool is_sound = rig_admits(rig, state.values, &site->place);
  for (int axis = 0; axis < rig->request.dimensions; axis++)
    is_sound = is_sound && find_speeds(rig, site, axis);
  courant_place place = site->place;
  for (; place.unknown < rig->unknown_count; place.unknown++)
    if (rig->terms->diffusivity.tapes[place.unknown])
      is_sound &= profile_at(&rig->terms->diffusivity, &place, state.values) >= 0;
  site->diffusivity = rig_diffusivity(rig, state.values, &site->place);
  return is_sound;
}

typedef struct {
  rig_t *rig;
  double lowest_nu, highest_nu, lowest_r, highest_r;
} region_t;

/* The largest dt/dx that keeps an axis's waves below the ends of the range; infinite if it has no
 * waves, and not positive if some go the wrong way. */
static double largest_ratio(const region_t *region, const site_t *site, int axis) {
  return fmin(site->highest[axis] > 0 ? region->highest_nu / site->highest[axis] : INFINITY,
              site->lowest[axis] < 0 ? region->lowest_nu / site->lowest[axis] : INFINITY);
}

/* False if the choice cannot be made inside the ranges. */
static bool plan_case(const region_t *region, const site_t *site, choice_t choice,
                      torus_plan_t *plan) {
  const term_profiles_t *terms = region->rig->terms;
  int dimensions = region->rig->request.dimensions;
  double ratios[AXIS_COUNT], least = INFINITY, most = 0;
  for (int axis = 0; axis < dimensions; axis++)
    least = fmin(least, ratios[axis] = choice.nu_share * largest_ratio(region, site, axis));
  double r = fmax(region->lowest_r, choice.r_share * region->highest_r);
  if (!(least > 0) || (isinf(least) && site->diffusivity == 0)) return false;
  for (int axis = 0; axis < dimensions; axis++) {
    ratios[axis] = choice.slack_axis == -2 ? least : fmin(ratios[axis], 64 * least);
    if (axis == choice.slack_axis) ratios[axis] /= 8;
    most = fmax(most, ratios[axis]);
  }
  bool is_frozen = terms->flux_varies_with_place ||
                   program_depends(region->rig->program, ON_TIME) ||
                   program_depends(region->rig->program, ON_POSITION);
  double dx = is_frozen                                 ? FROZEN_DX
              : site->diffusivity > 0 && isfinite(most) ? site->diffusivity * most / r
                                                        : USUAL_DX;
  *plan = (torus_plan_t){
      .dt = fmin(most * dx, site->diffusivity > 0 ? r * dx * dx / site->diffusivity : INFINITY),
      .lower = is_frozen ? site->place.x : 0};
  bool fits = true;
  for (int axis = 0; axis < dimensions; axis++) {
    double stretch = isfinite(most) ? most / ratios[axis] : axis == choice.slack_axis ? 4 : 1;
    /* Beside a place of unit size, only whole multiples of a frozen width are exact. */
    plan->widths[axis] = dx * (is_frozen ? ceil(stretch * 64) / 64 : stretch);
    double ratio = plan->dt / plan->widths[axis], slack = 1e-9;
    fits &= site->lowest[axis] * ratio >= region->lowest_nu - slack * fabs(region->lowest_nu) &&
            site->highest[axis] * ratio <= region->highest_nu + slack * fabs(region->highest_nu);
  }
  return fits;
}

/* The Courant number of each axis. Returns the diffusion number. */
static double find_numbers(const rig_t *rig, const site_t *site, const torus_plan_t *plan,
                           double *nu) {
  double narrowest = INFINITY;
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    double speed =
        -site->lowest[axis] > site->highest[axis] ? site->lowest[axis] : site->highest[axis];
    nu[axis] = (rig->unknown_count > 1 ? fabs(speed) : speed) * plan->dt / plan->widths[axis];
    narrowest = fmin(narrowest, plan->widths[axis]);
  }
  return site->diffusivity * plan->dt / (narrowest * narrowest);
}

static const char *case_text(const rig_t *rig, const site_t *site, const torus_plan_t *plan) {
  arena_t *arena = rig->log->arena;
  int dimensions = rig->request.dimensions;
  double nu[AXIS_COUNT], r = find_numbers(rig, site, plan, nu);
  GString *text = arena_string(arena);
  g_string_append_printf(text, "near %s", rig_state_text(rig, site->state.values));
  if (plan->lower != 0) g_string_append_printf(text, " and x = %g", plan->lower);
  g_string_append(text, ", at ");
  if (rig_has_term(rig, TERM_FLUX))
    g_string_append_printf(text, "nu = %s%s", axes_text(arena, dimensions, nu),
                           site->diffusivity > 0 ? " and " : "");
  if (site->diffusivity > 0) g_string_append_printf(text, "r = %.7g", r);
  if (dimensions > 1)
    g_string_append_printf(text, " with cells %s wide", axes_text(arena, dimensions, plan->widths));
  return text->str;
}

typedef LIST(site_t) sites_t;

static int by_drift(const void *a, const void *b) {
  const site_t *first = a, *second = b;
  double difference = first->drift != second->drift
                          ? first->drift - second->drift
                          : first->state.values[0] - second->state.values[0];
  return (difference > 0) - (difference < 0);
}

/* The rig's own states are taken evenly by their drift, so that flows slower and faster than their
 * waves, and in both directions, are all among them. */
static sites_t choose_sites(const region_t *region, state_search_t search) {
  const rig_t *rig = region->rig;
  arena_t *arena = rig->log->arena;
  sites_t sites = {0}, own = {0};
  site_t site;
  torus_plan_t plan;
  for (int k = 0; k < search.states.count + rig->states.count; k++) {
    bool is_given = k < search.states.count;
    if (find_site(rig,
                  is_given ? search.states.items[k] : rig->states.items[k - search.states.count], k,
                  &site) &&
        plan_case(region, &site, (choice_t){1, 1, -1}, &plan))
      LIST_PUSH(arena, *(is_given ? &sites : &own), site);
  }
  if (own.count > 0) qsort(own.items, (size_t)own.count, sizeof site, by_drift);
  int count = MIN(own.count, search.most_states);
  for (int k = 0; k < count; k++)
    LIST_PUSH(arena, sites, own.items[count > 1 ? k * (own.count - 1) / (count - 1) : 0]);
  return sites;
}

static region_t region_of(rig_t *rig, claimed_ranges_t ranges, double farthest) {
  number_list_t nus = telling_numbers(rig->log->arena, ranges.nu, farthest),
                rs = telling_numbers(rig->log->arena, ranges.r, farthest);
  region_t region = {rig, nus.items[nus.count > 1], nus.items[0],
                     fmax(NEARLY_ZERO, rs.items[rs.count > 1]), fmax(NEARLY_ZERO, rs.items[0])};
  if (region.lowest_nu == 0 && region.highest_nu == 0)
    region.lowest_nu = -(region.highest_nu = NEARLY_ZERO);
  return region;
}

static const char *try_site(const region_t *region, state_search_t search, const site_t *site,
                            choice_t choice, instability_trial_t trial, double tolerance) {
  rig_t *rig = region->rig;
  trial.state = site->state.values;
  if (!plan_case(region, site, choice, &trial.plan)) return NULL;
  if (search.cases_tried) ++*search.cases_tried;
  double nu[AXIS_COUNT] = {0}, r = find_numbers(rig, site, &trial.plan, nu);
  const char *evidence =
      counted_evidence(find_instability_beyond(rig, trial, tolerance),
                       fmax(fabs(nu[0]), fmax(fabs(nu[1]), fabs(nu[2]))), r, search.failures);
  return evidence
             ? arena_printf(rig->log->arena, "%s, %s", case_text(rig, site, &trial.plan), evidence)
             : NULL;
}

/* Slower and faster forms of the first and the last site, which drift opposite ways if any do. Each
 * meets the end of the range, less its tolerance. */
static const char *try_far_sites(const region_t *region, state_search_t search, sites_t sites) {
  const char *evidence = NULL;
  for (int end = 0; end < MIN(2, sites.count) && !evidence; end++) {
    far_states_t states = far_states(region->rig, sites.items[end ? sites.count - 1 : 0].state);
    for (int k = 0; k < states.count && !evidence; k++) {
      site_t site;
      double tolerance = states.items[k].tolerance;
      /* In several dimensions, where a case takes longer, the two take turns. */
      if (region->rig->request.dimensions > 1 && k % 2 != end) continue;
      if (find_site(region->rig, states.items[k].state, k, &site))
        evidence = try_site(
            region, search, &site, (choice_t){1 - tolerance, 1 - tolerance, -1},
            (instability_trial_t){.work = search.work / 16 / states.count, .turn = k}, tolerance);
    }
  }
  return evidence;
}

const char *search_states(rig_t *rig, claimed_ranges_t ranges, state_search_t search) {
  /* Every state meets the end of the range, and some of the other choices in turn. */
  static const choice_t choices[] = {{1, 1, -1},      {0.5, 0.5, -2}, {1, 0, 0},
                                     {0.9, 0.1, -1},  {0.1, 1, -2},   {1, 0.5, 1},
                                     {0.7, 0.01, -1}, {0.3, 0.9, -1}, {0.01, 0.1, -1}};
  enum { OTHERS = G_N_ELEMENTS(choices) - 1 };
  solver_failures_t unreported = {0};
  if (!search.failures) search.failures = &unreported;
  region_t region = region_of(rig, ranges, search.farthest);
  sites_t sites = choose_sites(&region, search);
  int count = sites.count == 0 ? 0 : sites.count + MAX(OTHERS, 2 * sites.count);
  for (int k = 0; k < count; k++) {
    const site_t *site = &sites.items[k % sites.count];
    int other = k - sites.count + (sites.count % OTHERS ? 0 : k / sites.count);
    choice_t choice = choices[k < sites.count ? 0 : 1 + other % OTHERS];
    if (rig->request.dimensions == 1) choice.slack_axis = -1;
    const char *evidence =
        try_site(&region, search, site, choice,
                 (instability_trial_t){.work = search.work / count, .turn = k}, 0);
    if (evidence) return evidence;
  }
  return search.goes_far ? try_far_sites(&region, search, sites) : NULL;
}
