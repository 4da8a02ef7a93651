/* Searches the cases of the linear equation: first the corners of the ranges, then mixtures of
 * telling numbers on cells of several shapes, the neighbours of the nearest miss, and last
 * speeds and diffusivities far from 1. */
#include "library/trials/kernel/far_scales.h"
#include "library/trials/stability/instability.h"
#include "library/verify/judges/stable_search.h"

#include <math.h>

enum { CLIMBS = 16 };

static const double FARTHEST_NUMBER = 1000, USUAL_DX = 1.0 / 64, USUAL_DT = 1.0 / 128;

/* In additions, for all the runs on one rig. */
static const double WORK = 4e8;

typedef struct {
  double nu[AXIS_COUNT], r;
  double shape[AXIS_COUNT]; /* the widths of a cell, over the narrowest */
  double dt;
  double tolerance; /* of growth, for what guards do to slow waves */
  double far_rate;  /* the speed or else the diffusivity of a case that is far from 1; or 0 */
} case_t;
typedef LIST(case_t) cases_t;

typedef struct {
  rig_t *rig;
  arena_t *arena;
  int dimensions;
  bool has_flux, has_diffusion;
  number_list_t nus, rs;
  GRand *random;
  int turn;
  case_t nearest; /* to being unstable */
  double margin;
  solver_failures_t *failures;
} search_t;

static void add_number(arena_t *arena, number_list_t *numbers, double number) {
  FOR_EACH (known, *numbers)
    if (*known == number) return;
  LIST_PUSH(arena, *numbers, number);
}

/* The first two are the highest and the lowest, unless the range is a single number. */
number_list_t telling_numbers(arena_t *arena, extent_t range, double farthest) {
  static const double shares[] = {0.5, 0.9, 0.75, 0.25, 0.1, 0.01, 1e-3, 1e-5};
  double ends[] = {fmin(range.upper.value, farthest + fmax(0, range.lower.value)),
                   fmax(range.lower.value, fmin(0, range.upper.value) - farthest)};
  double centre = CLAMP(0, ends[1], ends[0]), width = ends[0] - ends[1];
  number_list_t numbers = {0};
  for (int side = 0; side < 2; side++) {
    double inset = ends[side] == 0 ? 1e-6 * fmin(1, width) : 1e-4 * fmin(fabs(ends[side]), width);
    bool strict = (side ? range.lower : range.upper).strict;
    add_number(arena, &numbers, ends[side] + (!strict ? 0 : side ? inset : -inset));
  }
  if (ends[1] < 0 && 0 < ends[0]) add_number(arena, &numbers, 0);
  for (size_t k = 0; k < G_N_ELEMENTS(shares); k++)
    for (int side = 0; side < 2; side++)
      if (ends[side] != centre)
        add_number(arena, &numbers, centre + (ends[side] - centre) * shares[k]);
  /* Much happens near 1, which the shares of a long range would pass over. */
  static const double usual[] = {0.25, 0.5, 1, 2, 4};
  for (size_t k = 0; k < 2 * G_N_ELEMENTS(usual); k++) {
    double number = k % 2 ? -usual[k / 2] : usual[k / 2];
    if (ends[1] < number && number < ends[0]) add_number(arena, &numbers, number);
  }
  return numbers;
}

const char *axes_text(arena_t *arena, int dimensions, const double *numbers) {
  GString *text = arena_string(arena);
  for (int axis = 0; axis < dimensions; axis++)
    g_string_append_printf(text, "%s%.7g", axis ? ", " : "", numbers[axis] + 0.0);
  return dimensions > 1 ? arena_printf(arena, "(%s)", text->str) : text->str;
}

static const char *case_text(const search_t *search, const case_t *tried, const double *widths) {
  GString *text = arena_string(search->arena);
  if (search->has_flux || !search->has_diffusion)
    g_string_append_printf(text, "nu = %s",
                           axes_text(search->arena, search->dimensions, tried->nu));
  if (search->has_diffusion)
    g_string_append_printf(text, "%sr = %.7g", text->len ? " and " : "", tried->r);
  if (search->dimensions > 1 && !search->has_flux)
    g_string_append_printf(text, " in %d-D", search->dimensions);
  if (tried->dt != USUAL_DT || tried->shape[0] * tried->shape[1] * tried->shape[2] != 1)
    g_string_append_printf(text, ", with cells %s wide and dt = %.7g,",
                           axes_text(search->arena, search->dimensions, widths), tried->dt);
  if (tried->dt != USUAL_DT && search->has_flux) {
    double speeds[AXIS_COUNT];
    for (int axis = 0; axis < search->dimensions; axis++)
      speeds[axis] = tried->nu[axis] * widths[axis] / tried->dt;
    g_string_append_printf(text, " so that c = %s,",
                           axes_text(search->arena, search->dimensions, speeds));
  }
  return text->str;
}

static const char *try_case(search_t *search, case_t tried, double work) {
  /* With neither term there is no equation. */
  if (search->has_diffusion && !search->has_flux && tried.r == 0) return NULL;
  double params[LINEAR_PARAM_COUNT] = {[LINEAR_D] = tried.r * USUAL_DX * USUAL_DX / tried.dt};
  instability_trial_t trial = {
      &(double){1}, {.dt = tried.dt, .params = params}, work, tried.far_rate == 0, search->turn++};
  double size = fabs(tried.r), largest_nu = 0;
  for (int axis = 0; axis < search->dimensions; axis++) {
    trial.plan.widths[axis] = tried.shape[axis] * USUAL_DX;
    params[LINEAR_CX + axis] = tried.nu[axis] * trial.plan.widths[axis] / tried.dt;
    size += tried.nu[axis] * tried.nu[axis];
    largest_nu = fmax(largest_nu, fabs(tried.nu[axis]));
  }
  instability_t found = find_instability_beyond(search->rig, trial, tried.tolerance);
  /* A viscosity that rises with the jumps outweighs a slow wave, unless the data are as small as
   * the speed. Guards outweigh such data. So a slow case must fail at both sizes. */
  if (found.evidence && tried.far_rate > 0 && tried.far_rate < 1) {
    trial.state = &tried.far_rate;
    if (!find_instability_beyond(search->rig, trial, tried.tolerance).evidence) return NULL;
  }
  found.evidence = counted_evidence(found, largest_nu, tried.r, search->failures);
  /* Every scheme comes near to growing as its numbers vanish, so that must not count. */
  if (size > 1e-3 && found.margin / fmin(size, 1) > search->margin) {
    search->margin = found.margin / fmin(size, 1);
    search->nearest = tried;
  }
  return found.evidence ? arena_printf(search->arena, "at %s %s",
                                       case_text(search, &tried, trial.plan.widths), found.evidence)
                        : NULL;
}

static const char *try_cases(search_t *search, cases_t cases, double work) {
  const char *evidence = NULL;
  for (int k = 0; k < cases.count && !evidence; k++)
    evidence = try_case(search, cases.items[k], work / cases.count);
  return evidence;
}

static case_t plain_case(double nu, double r) {
  return (case_t){{nu, nu, nu}, r, {1, 1, 1}, .dt = USUAL_DT};
}

static cases_t corner_cases(const search_t *search) {
  int ends = MIN(2, search->nus.count), corners = ends == 1 ? 1 : 1 << search->dimensions;
  cases_t cases = {0};
  for (int k = 0; k < corners * MIN(2, search->rs.count); k++) {
    case_t corner = plain_case(0, search->rs.items[k / corners]);
    for (int axis = 0; axis < search->dimensions; axis++)
      corner.nu[axis] = search->nus.items[(k >> axis) % ends];
    LIST_PUSH(search->arena, cases, corner);
  }
  return cases;
}

/* Half the draws are among the ends and 0. */
static double draw_from(const search_t *search, number_list_t numbers) {
  int among = g_rand_boolean(search->random) ? MIN(3, numbers.count) : numbers.count;
  return numbers.items[g_rand_int_range(search->random, 0, among)];
}

/* Another dt makes the speeds large or small, which matters only to a scheme with units in it. */
static case_t drawn_case(const search_t *search) {
  static const double stretches[] = {1, 1, 2, 16}, steps[] = {1, 1, 1, 64, 1.0 / 64};
  case_t drawn = plain_case(0, draw_from(search, search->rs));
  int narrowest = g_rand_int_range(search->random, 0, search->dimensions);
  for (int axis = 0; axis < search->dimensions; axis++) {
    drawn.nu[axis] = draw_from(search, search->nus);
    if (axis != narrowest)
      drawn.shape[axis] = stretches[g_rand_int_range(search->random, 0, G_N_ELEMENTS(stretches))];
  }
  drawn.dt *= steps[g_rand_int_range(search->random, 0, G_N_ELEMENTS(steps))];
  return drawn;
}

/* Each value of one number meets both ends of the other. */
static cases_t edge_cases(const search_t *search, number_list_t suspects) {
  cases_t cases = {0};
  FOR_EACH (suspect, suspects)
    LIST_PUSH(search->arena, cases,
              search->has_flux ? plain_case(*suspect, search->rs.items[0])
                               : plain_case(0, *suspect));
  for (int i = 0; i < search->nus.count; i++)
    for (int j = 0; j < search->rs.count; j++)
      if ((i < 2) != (j < 2))
        LIST_PUSH(search->arena, cases, plain_case(search->nus.items[i], search->rs.items[j]));
  return cases;
}

/* A number of the list's range that is smaller by this share, if there is one. */
static double lessened(number_list_t numbers, double number, double share) {
  return fmax(numbers.items[numbers.count > 1], fmin(numbers.items[0], number * (1 - share)));
}

/* The corners again, with speeds or else diffusivities ever further from 1. In several dimensions,
 * where a case takes longer, each scale gets one corner in turn. They get only small
 * disturbances: beside a fast wave, a viscosity that rises with the jumps is too weak to be
 * recognised and excused. */
static cases_t far_cases(const search_t *search) {
  cases_t corners = corner_cases(search), moving = {0}, cases = {0};
  FOR_EACH (corner, corners)
    if (corner->nu[0] != 0 || corner->r != 0) LIST_PUSH(search->arena, moving, *corner);
  int each = search->dimensions == 1 ? moving.count : MIN(1, moving.count);
  for (int power = 1; power <= FAR_POWERS; power += search->dimensions == AXIS_COUNT ? 2 : 1)
    for (int k = 0; k < 2 * each; k++) {
      case_t far = moving.items[(k / 2 + power - 1) % moving.count];
      double rate = pow(4, k % 2 ? power : -power), spreading = far.r * USUAL_DX * USUAL_DX;
      far.dt = (far.nu[0] != 0 ? fabs(far.nu[0]) * USUAL_DX : fabs(spreading)) / rate;
      far.far_rate = rate;
      far.tolerance =
          guard_share(search->rig, far.r > 0 ? fmin(rate, spreading / far.dt) : rate, true);
      if (far.tolerance > MOST_GUARD_SHARE) continue;
      for (int axis = 0; axis < AXIS_COUNT; axis++)
        far.nu[axis] = lessened(search->nus, far.nu[axis], far.tolerance);
      far.r = lessened(search->rs, far.r, far.tolerance);
      LIST_PUSH(search->arena, cases, far);
    }
  return cases;
}

static double moved_within(const search_t *search, number_list_t numbers, double number,
                           double share) {
  double highest = numbers.items[0], lowest = numbers.items[numbers.count > 1];
  double reach = share * fmin(highest - lowest, 1 + fabs(number));
  return fmax(lowest, fmin(highest, number + reach * g_rand_double_range(search->random, -1, 1)));
}

static const char *climb(search_t *search) {
  const char *evidence = NULL;
  for (int k = 0; k < CLIMBS && !evidence && isfinite(search->margin); k++) {
    case_t moved = search->nearest;
    double share = 0.25 * pow(0.8, k);
    for (int axis = 0; axis < search->dimensions; axis++)
      moved.nu[axis] = moved_within(search, search->nus, moved.nu[axis], share);
    moved.r = moved_within(search, search->rs, moved.r, share);
    evidence = try_case(search, moved, 0);
  }
  return evidence;
}

const char *search_numbers(rig_t *rig, claimed_ranges_t ranges, number_list_t suspects,
                           bool is_proved, solver_failures_t *failures) {
  static const int draws[AXIS_COUNT] = {16, 64, 24};
  arena_t *arena = rig->log->arena;
  search_t search = {rig,
                     arena,
                     rig->request.dimensions,
                     rig_has_term(rig, TERM_FLUX),
                     rig_has_term(rig, TERM_DIFFUSIVITY),
                     telling_numbers(arena, ranges.nu, FARTHEST_NUMBER),
                     telling_numbers(arena, ranges.r, FARTHEST_NUMBER),
                     trial_random(rig),
                     .margin = -INFINITY,
                     .failures = failures};
  double work = is_proved ? 0 : WORK / search.dimensions;
  const char *evidence = try_cases(&search, corner_cases(&search), work / 2);
  if (!evidence && search.dimensions < AXIS_COUNT)
    evidence = try_cases(&search, edge_cases(&search, suspects), work / 4);
  if (evidence || is_proved) return evidence;
  cases_t drawn = {0};
  while (drawn.count < draws[search.dimensions - 1]) LIST_PUSH(arena, drawn, drawn_case(&search));
  evidence = try_cases(&search, drawn, work / 4);
  if (!evidence) evidence = climb(&search);
  return evidence ? evidence : try_cases(&search, far_cases(&search), work / 8);
}
