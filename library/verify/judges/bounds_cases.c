#include "library/verify/judges/bounds_cases.h"

#include "library/trials/kernel/far_scales.h"

#include <math.h>

/* The weight of a case at an end or in doubt; the others have 1. */
enum { HEAVY = 16, SCATTERED_NUMBERS = 8 };

/* A scheme may hold a speed or a length of its own, which shows at another speed of the waves. */
static const double FAST_PACE = 16;

typedef struct {
  bounds_case_t setting;
  double weight;
} weighted_case_t;

typedef struct {
  bounds_search_t *search;
  claimed_ranges_t ranges;
  LIST(weighted_case_t) cases;
  int variant; /* counts on from case to case, so that light ones take the shapes in turn */
} case_list_t;

static bool holds_number(extent_t range, double number) {
  return (range.lower.strict ? range.lower.value < number : range.lower.value <= number) &&
         (range.upper.strict ? number < range.upper.value : number <= range.upper.value);
}

/* With 0, numbers very near it and an open end, and some that are not round. */
static number_list_t numbers_to_try(arena_t *arena, extent_t range, bool scatters) {
  number_list_t numbers = numbers_in(arena, range);
  double lowest = numbers.items[0], highest = lowest;
  FOR_EACH (number, numbers) {
    lowest = fmin(lowest, *number);
    highest = fmax(highest, *number);
  }
  double length = highest - lowest;
  double extras[] = {range.upper.value - 1e-6 * length * range.upper.strict,
                     range.lower.value + 1e-6 * length * range.lower.strict, 0,
                     fmin(highest, 1) / 100, fmax(lowest, -1) / 100};
  for (size_t k = 0; k < G_N_ELEMENTS(extras); k++) {
    bool is_new = isfinite(extras[k]) && holds_number(range, extras[k]);
    FOR_EACH (number, numbers) is_new &= *number != extras[k];
    if (is_new) LIST_PUSH(arena, numbers, extras[k]);
  }
  if (!scatters || length == 0) return numbers;
  for (int k = 1; k <= SCATTERED_NUMBERS; k++)
    LIST_PUSH(arena, numbers, lowest + length * round(1e3 * fmod(k * 0.618034, 1)) / 1e3);
  /* A scheme that is exact at an end, as many are at nu = 1, may fail only just inside it. */
  static const double insets[] = {1e-2, 1e-3, 1e-4};
  for (size_t k = 0; k < G_N_ELEMENTS(insets); k++) {
    LIST_PUSH(arena, numbers, highest - length * insets[k]);
    LIST_PUSH(arena, numbers, lowest + length * insets[k]);
  }
  /* Every scheme is exact at 0. A limiter that passes 2 by the share e fails only for |nu| < e. */
  static const double smalls[] = {1e-3, -1e-3, 1e-4, -1e-4, 1e-5, -1e-5};
  for (size_t k = 0; k < G_N_ELEMENTS(smalls); k++)
    if (holds_number(range, smalls[k])) LIST_PUSH(arena, numbers, smalls[k]);
  return numbers;
}

static bool is_end_of(number_list_t numbers, double number) {
  bool has_side[2] = {false, false};
  FOR_EACH (other, numbers)
    if (*other != number) has_side[*other > number] = true;
  return !has_side[0] || !has_side[1];
}

/* Where an equation has both terms, one width gives its plainest data both numbers at once. */
static double width_for(const bounds_search_t *search, number_pair_t numbers) {
  const rig_t *rig = search->test.rig;
  double speed = 0, diffusivity = 0;
  for (int k = 0; k < 2 && !search->test.is_linear; k++) {
    const double *state = search->data.levels.items[k].values;
    speed = fmax(speed, rig_speed(rig, state, NULL, 0));
    diffusivity = fmax(diffusivity, rig_diffusivity(rig, state, NULL));
  }
  double width = diffusivity / speed * fabs(numbers.nu) / numbers.r;
  return isfinite(width) && width > 1e-12 && !program_depends(rig->program, ON_POSITION) ? width
                                                                                         : 0;
}

bounds_case_t case_in_ranges(const bounds_search_t *search, claimed_ranges_t ranges,
                             number_pair_t numbers) {
  bounds_case_t setting = plain_case(numbers.nu, numbers.r);
  setting.width = width_for(search, numbers);
  if (search->test.is_linear) return setting;
  setting.nu_range = ranges.nu;
  setting.r_range = ranges.r;
  return setting;
}

/* The Courant numbers of the other axes, over the largest, and the sides of a cell. */
static const double RATIOS[][AXIS_COUNT] = {{1, 1, 1},    {1, -1, 1},     {1, 0, 0},
                                            {1, 0.5, -1}, {1, -0.5, 0.5}, {1, 0.125, -0.75},
                                            {1, -0.8, -1}};
static const double SIDES[][AXIS_COUNT] = {{1, 1, 1}, {1, 3, 2}, {3, 1, 2}, {1, 1, 1}, {2, 2, 1}};

/* The counts of axes, ratios and sides have no common factor, so the variants reach every mix. */
static bounds_case_t variant_of(const case_list_t *list, bounds_case_t setting, int variant) {
  const bounds_test_t *test = &list->search->test;
  int dimensions = CLAMP(test->rig->request.dimensions, 1, AXIS_COUNT),
      fastest = variant % dimensions;
  const double *ratios = RATIOS[variant % G_N_ELEMENTS(RATIOS)];
  double nu = setting.nu[0], narrowest = INFINITY;
  for (int axis = 0; axis < dimensions; axis++) {
    setting.sides[axis] = SIDES[variant % G_N_ELEMENTS(SIDES)][axis];
    narrowest = fmin(narrowest, setting.sides[axis]);
    if (test->is_linear)
      setting.nu[axis] =
          CLAMP(nu * ratios[(axis + dimensions - fastest) % dimensions],
                fmin(0, list->ranges.nu.lower.value), fmax(0, list->ranges.nu.upper.value));
  }
  for (int axis = 0; axis < dimensions; axis++) setting.sides[axis] /= narrowest;
  bool is_plane = test->kind == KEEPS_VARIATION || variant % 4 == 3;
  setting.axis = is_plane ? (fastest + variant / 4) % dimensions : EVERY_AXIS;
  return setting;
}

static void add_case(case_list_t *list, bounds_case_t setting, double weight) {
  LIST_PUSH(list->search->test.rig->log->arena, list->cases, (weighted_case_t){setting, weight});
}

static void add_cases(case_list_t *list, number_pair_t numbers, bool is_heavy) {
  const bounds_test_t *test = &list->search->test;
  const rig_t *rig = test->rig;
  bounds_case_t setting = case_in_ranges(list->search, list->ranges, numbers);
  int dimensions = rig->request.dimensions;
  if (dimensions == 1) add_case(list, setting, is_heavy ? HEAVY : 1);
  int variants = dimensions == 1 ? 0 : !is_heavy ? 2 : test->is_linear ? 7 * dimensions : 4;
  for (int k = 0; k < variants; k++)
    add_case(list, variant_of(list, setting, is_heavy ? k : ++list->variant),
             is_heavy && k < 2 ? HEAVY : 1);
  bool is_timeless = !rig_has_term(rig, TERM_FLUX) && !rig_has_term(rig, TERM_DIFFUSIVITY);
  if (!is_heavy || !(test->is_linear || is_timeless)) return;
  /* With neither number to bound it, a claim is about steps of any length. */
  setting.pace = is_timeless ? 1e-4 : FAST_PACE;
  add_case(list, setting, 1);
}

/* On an equation of its own, the data give nu its sign, and a number that is 0 means no step. */
static bool is_needed(const case_list_t *list, number_pair_t numbers) {
  const bounds_test_t *test = &list->search->test;
  extent_t range = list->ranges.nu;
  return test->is_linear || ((numbers.nu != 0 || range.lower.value == range.upper.value) &&
                             (numbers.r != 0 || list->ranges.r.upper.value == 0) &&
                             (numbers.nu >= 0 || range.lower.value != -range.upper.value));
}

const char *search_ranges(bounds_search_t *search, claimed_ranges_t ranges, number_pairs_t doubts,
                          double work) {
  arena_t *arena = search->test.rig->log->arena;
  bool has_one_range = ranges.nu.lower.value == ranges.nu.upper.value ||
                       ranges.r.lower.value == ranges.r.upper.value;
  number_list_t nus = numbers_to_try(arena, ranges.nu, has_one_range),
                rs = numbers_to_try(arena, ranges.r, has_one_range);
  case_list_t list = {search, .ranges = ranges};
  FOR_EACH (r, rs)
    FOR_EACH (nu, nus)
      if (is_needed(&list, (number_pair_t){*nu, *r}))
        add_cases(&list, (number_pair_t){*nu, *r},
                  is_end_of(nus, *nu) && is_end_of(rs, *r) &&
                      (*nu != 0 || *r != 0 || nus.count * rs.count == 1));
  FOR_EACH (doubt, doubts) add_cases(&list, *doubt, doubts.count <= 4);
  double total = 0;
  FOR_EACH (one, list.cases) total += one->weight;
  FOR_EACH (one, list.cases) {
    const char *evidence = search_case(search, one->setting, work * one->weight / total);
    if (evidence) return evidence;
  }
  return NULL;
}

/* The corners of the ranges at which there is a step. */
static number_pairs_t corners_of(const case_list_t *list) {
  arena_t *arena = list->search->test.rig->log->arena;
  number_list_t nus = numbers_to_try(arena, list->ranges.nu, false),
                rs = numbers_to_try(arena, list->ranges.r, false);
  number_pairs_t corners = {0};
  FOR_EACH (r, rs)
    FOR_EACH (nu, nus)
      if (is_end_of(nus, *nu) && is_end_of(rs, *r) && (*nu != 0 || *r != 0) &&
          is_needed(list, (number_pair_t){*nu, *r}))
        LIST_PUSH(arena, corners, (number_pair_t){*nu, *r});
  return corners;
}

/* Guards may lengthen a step by the tolerance, so it is shortened by as much where the range
 * allows. */
static const char *search_far_case(case_list_t *list, number_pair_t corner, double pace,
                                   double tolerance, double work) {
  number_pair_t numbers = {corner.nu * (1 - tolerance), corner.r * (1 - tolerance)};
  if (!holds_number(list->ranges.nu, numbers.nu)) numbers.nu = corner.nu;
  if (!holds_number(list->ranges.r, numbers.r)) numbers.r = corner.r;
  bounds_case_t setting = case_in_ranges(list->search, list->ranges, numbers);
  if (list->search->test.rig->request.dimensions > 1) setting = variant_of(list, setting, 0);
  setting.pace = pace;
  setting.tolerance = tolerance;
  return search_case(list->search, setting, work);
}

static const char *search_far_paces(case_list_t *list, number_pair_t corner, double work) {
  const char *evidence = NULL;
  for (int k = 0; k < 2 * FAR_POWERS && !evidence; k++) {
    int power = 1 + k / 2;
    double pace = pow(4, k % 2 ? power : -power);
    /* With both terms, the diffusivity is about the speed times r/nu times the width of a cell. */
    double size =
        corner.nu != 0 && corner.r > 0 ? pace * fmin(1, corner.r / fabs(corner.nu) / 64) : pace;
    double tolerance = guard_share(list->search->test.rig, size, true);
    if (tolerance <= MOST_GUARD_SHARE)
      evidence = search_far_case(list, corner, pace, tolerance, work / (2 * FAR_POWERS));
  }
  return evidence;
}

/* The data vary between a far state and the one before it. They come from the rig's lowest and
 * highest states, whose waves go opposite ways if any do. */
static const char *search_far_states(case_list_t *list, number_pair_t corner, double work) {
  bounds_search_t *search = list->search;
  const rig_t *rig = search->test.rig;
  state_t ends[] = {rig->states.items[0], rig->states.items[0]};
  FOR_EACH (state, rig->states) {
    if (state->values[0] < ends[0].values[0]) ends[0] = *state;
    if (state->values[0] > ends[1].values[0]) ends[1] = *state;
  }
  states_t usual = search->data.levels;
  const char *evidence = NULL;
  for (int end = 0; end < 2 && !evidence; end++) {
    far_states_t states = far_states(rig, ends[end]);
    for (int k = 0; k < states.count && !evidence; k++) {
      far_state_t far = states.items[k];
      search->data.levels = (states_t){.items = (state_t[]){far.state, far.nearer}, .count = 2};
      evidence = search_far_case(list, corner, 1, far.tolerance, work / (2 * states.count));
      search->data.levels = usual;
    }
  }
  return evidence;
}

const char *search_far_scales(bounds_search_t *search, claimed_ranges_t ranges, double work) {
  case_list_t list = {search, .ranges = ranges};
  number_pairs_t corners = corners_of(&list);
  const char *evidence = NULL;
  for (int k = 0; k < corners.count && !evidence; k++)
    evidence = (search->test.is_linear ? search_far_paces : search_far_states)(
        &list, corners.items[k], work / corners.count);
  return evidence;
}
