#include "library/trials/bounds/rough_data.h"

#include <math.h>

enum { SCALAR_PAIRS = 48, SYSTEM_PAIRS = 256, MOST_DRAWS = 4096 };

/* Ratios beyond this would leave a small state's changes below the rounding of a large one. */
static const double LARGEST_RATIO = 1e7;

static int below(rough_data_t *source, int count) {
  return g_rand_int_range(source->random, 0, count);
}
static double between(rough_data_t *source, double low, double high) {
  return g_rand_double_range(source->random, low, high);
}
static double either_sign(rough_data_t *source, double size) {
  return below(source, 2) ? size : -size;
}

static void add_pair(rough_data_t *source, state_t first, state_t second) {
  LIST_PUSH(source->rig->log->arena, source->levels, first);
  LIST_PUSH(source->rig->log->arena, source->levels, second);
}

static void add_scalar_pair(rough_data_t *source, double first, double second) {
  if (first != second && fmin(first, second) >= source->lowest &&
      fmax(first, second) <= source->highest && rig_admits(source->rig, &first, NULL) &&
      rig_admits(source->rig, &second, NULL))
    add_pair(source, (state_t){{first}}, (state_t){{second}});
}

rough_data_t rough_linear_data(rig_t *rig, double lowest) {
  static const double pairs[][2] = {{0, 1},     {-1, 1},  {1, 2},     {0, 1000},
                                    {0, 0.001}, {-3, -2}, {100, 101}, {0.001, 10}};
  rough_data_t source = {rig, trial_random(rig), .lowest = lowest, .highest = INFINITY};
  for (size_t k = 0; k < G_N_ELEMENTS(pairs); k++)
    add_scalar_pair(&source, pairs[k][0], pairs[k][1]);
  return source;
}

static state_t usual_state(rough_data_t *source) {
  return source->rig->states.items[below(source, source->rig->states.count)];
}

static state_t blend(const rig_t *rig, state_t a, const state_t *b, double share) {
  for (int k = 0; k < rig->unknown_count; k++)
    a.values[k] = share == 1 ? b->values[k] : a.values[k] + share * (b->values[k] - a.values[k]);
  return a;
}

/* Most of the way from an admissible state to the edge, on the line to one that is not. */
static state_t near_edge(rough_data_t *source, state_t inside, const state_t *outside) {
  double good = 0, bad = 1;
  for (int halving = 0; halving < 24; halving++) {
    state_t middle = blend(source->rig, inside, outside, (good + bad) / 2);
    *(rig_admits(source->rig, middle.values, NULL) ? &good : &bad) = (good + bad) / 2;
  }
  return blend(source->rig, inside, outside, good * (1 - pow(10, -between(source, 0.5, 4))));
}

/* Water with no depth and some discharge is admitted, but is the limit of no flow: the speed is not
 * continuous there. */
static bool is_regular(const rig_t *rig, state_t state) {
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    double speed = rig_speed(rig, state.values, NULL, axis), size = 0;
    for (int k = 0; k < rig->unknown_count; k++) size = fmax(size, fabs(state.values[k]));
    if (!(speed < LARGEST_RATIO) || size > LARGEST_RATIO || (size > 0 && size < 1 / LARGEST_RATIO))
      return false;
    for (int k = 0; k < 2 * rig->unknown_count; k++) {
      if (state.values[k / 2] != 0) continue;
      state_t near = state;
      near.values[k / 2] = (k % 2 ? 1e-12 : -1e-12) * size;
      if (rig_admits(rig, near.values, NULL) &&
          !(rig_speed(rig, near.values, NULL, axis) <= 2 * speed + 1e-3))
        return false;
    }
  }
  return true;
}

/* A state of a system that is thinner, faster, reversed, at rest, dry, or nearer to the edge. */
static state_t varied_state(rough_data_t *source, state_t state, double boldness) {
  const rig_t *rig = source->rig;
  state_t varied = state;
  int way = below(source, 12), part = below(source, rig->unknown_count);
  double factor = pow(10, boldness * (way < 3 ? between(source, -5, 1) : between(source, -2, 2)));
  for (int k = 0; k < rig->unknown_count; k++) {
    if (way < 3 || (way < 8 && k == part)) varied.values[k] *= factor;
    if ((way == 8 || way == 9) && k == part) varied.values[k] *= -1;
    if ((way == 10 && k == part) || way == 11) varied.values[k] = 0;
  }
  if (!rig_admits(rig, varied.values, NULL)) varied = near_edge(source, state, &varied);
  return rig_admits(rig, varied.values, NULL) && is_regular(rig, varied) ? varied : state;
}

static state_t hard_state(rough_data_t *source, state_t state, int changes) {
  while (changes-- > 0) state = varied_state(source, state, 1);
  return state;
}

/* Half the pairs are of one state and a variant of it, such as its mirror image. */
static void add_system_pairs(rough_data_t *source) {
  for (int k = 0; k < SYSTEM_PAIRS; k++) {
    int changes = k / 8 < 4 ? k / 8 : 1 + below(source, 4);
    state_t first = hard_state(source, usual_state(source), changes);
    add_pair(source, first,
             k % 2 ? hard_state(source, first, 1 + below(source, 2))
                   : hard_state(source, usual_state(source), changes));
  }
}

static void add_scalar_pairs(rough_data_t *source) {
  static const double plain[][2] = {{0, 1},    {-1, 1}, {-1, 0}, {-0.5, 1},
                                    {-1, 0.5}, {1, 2},  {-2, -1}};
  bool is_confined = isfinite(source->highest - source->lowest);
  if (is_confined) add_scalar_pair(source, source->lowest, source->highest);
  for (size_t k = 0; k < G_N_ELEMENTS(plain); k++)
    add_scalar_pair(source, plain[k][0], plain[k][1]);
  for (int draw = 0; draw < MOST_DRAWS && level_pairs(source) < SCALAR_PAIRS; draw++) {
    state_t ends[2];
    for (int k = 0; k < 2; k++)
      ends[k] = is_confined ? (state_t){{between(source, source->lowest, source->highest)}}
                            : hard_state(source, usual_state(source), draw % 4 == 3);
    if (draw % 8 == 6) ends[1] = blend(source->rig, ends[0], &ends[1], 0.01);
    if (draw % 8 == 4) ends[0].values[0] *= 10, ends[1].values[0] *= 10;
    add_scalar_pair(source, ends[0].values[0], ends[1].values[0]);
  }
}

rough_data_t rough_data(rig_t *rig, double lowest, double highest) {
  rough_data_t source = {rig, trial_random(rig), .lowest = lowest, .highest = highest};
  (rig->unknown_count == 1 ? add_scalar_pairs : add_system_pairs)(&source);
  if (source.levels.count == 0) add_pair(&source, rig->states.items[0], rig->states.items[0]);
  return source;
}

static void set_state(const torus_t *torus, double *values, int point, const state_t *state) {
  for (int k = 0; k < torus->rig->unknown_count; k++)
    values[k * torus->points + point] = state->values[k];
}

static void set_share(const torus_t *torus, double *values, int point, const state_t *pair,
                      double share) {
  for (int k = 0; k < torus->rig->unknown_count; k++)
    values[k * torus->points + point] =
        share == 1 ? pair[1].values[k]
                   : pair[0].values[k] + share * (pair[1].values[k] - pair[0].values[k]);
}

static int longest_side(const torus_t *torus) {
  return MAX(torus->plan.cells[0], MAX(torus->plan.cells[1], torus->plan.cells[2]));
}

void fill_with_block(const rough_data_t *source, const torus_t *torus, int pair, bool inverted,
                     int width, double *values) {
  int first = (longest_side(torus) - width) / 2;
  for (int point = 0; point < torus->points; point++) {
    bool inside = width > 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
      if (torus->plan.cells[axis] == 1) continue;
      int index = torus_index(torus, point, axis);
      inside &= first <= index && index < first + width;
    }
    set_state(torus, values, point, &source->levels.items[2 * pair + (inside != inverted)]);
  }
}

/* From 0 to 1, by jumps of very different sizes, which reach every part of a limiter. Some are
 * 0, since a limiter's ratio is at its extremes beside those. The plateaus
 * lose no variation that could hide a gain. */
static void draw_ramp(rough_data_t *source, double *shares) {
  int jumps = 2 + below(source, RAMP_CELLS + 2), octaves = 2 + 4 * below(source, 4),
      flat_eighths = 2 * below(source, 3);
  bool is_whole = below(source, 6) == 0, turns = below(source, 4) == 0;
  double level = 0, lowest = 0, highest = 0;
  for (int k = 0; k <= RAMP_CELLS; k++) {
    double jump = is_whole ? below(source, 5) : exp2(between(source, -octaves, 0));
    if (k >= jumps || below(source, 8) < flat_eighths) jump = 0;
    shares[k] = level += turns ? either_sign(source, jump) : jump;
    lowest = fmin(lowest, level);
    highest = fmax(highest, level);
  }
  shares[RAMP_CELLS + 1] = 0;
  for (int k = 0; k <= RAMP_CELLS + 1; k++)
    shares[k] = highest > lowest ? (shares[k] - lowest) / (highest - lowest) : 0;
}

/* In several dimensions it runs along an axis or a diagonal. */
static void fill_with_ramp(rough_data_t *source, const torus_t *torus, const state_t *pair,
                           double *values) {
  double shares[RAMP_CELLS + 2];
  draw_ramp(source, shares);
  int cells = longest_side(torus), slant[AXIS_COUNT], first = MAX(1, (cells - RAMP_CELLS) / 2);
  for (int axis = 0; axis < AXIS_COUNT; axis++) slant[axis] = below(source, 3) - 1;
  bool is_reversed = below(source, 2);
  for (int point = 0; point < torus->points; point++) {
    int along = torus->points == cells ? point : AXIS_COUNT * cells;
    for (int axis = 0; axis < AXIS_COUNT && torus->points > cells; axis++)
      along += slant[axis] * torus_index(torus, point, axis);
    along = (is_reversed ? cells - 1 - along % cells : along % cells) - first;
    set_share(torus, values, point, pair,
              shares[along < 0 ? RAMP_CELLS + 1 : MIN(along, RAMP_CELLS)]);
  }
}

/* Many cells are at an extreme, where any overshoot is a new one. */
static void fill_with_noise(rough_data_t *source, const torus_t *torus, const state_t *pair,
                            double *values) {
  int parts = 1 << below(source, 4), inner = below(source, 4), high = 1 + below(source, 7);
  for (int point = 0; point < torus->points; point++) {
    double share = below(source, 8) < high;
    if (below(source, 4) < inner)
      share = parts == 1   ? between(source, 0, 1)
              : parts == 2 ? fabs(share - exp2(between(source, -8, 0)))
                           : (double)below(source, parts + 1) / parts;
    set_share(torus, values, point, pair, share);
  }
}

/* Short runs of the states of two pairs. */
static void fill_with_patches(rough_data_t *source, const torus_t *torus, const state_t *pair,
                              double *values) {
  const state_t *other = &source->levels.items[2 * (ptrdiff_t)below(source, level_pairs(source))];
  const state_t *state = pair;
  for (int point = 0; point < torus->points; point++) {
    if (below(source, 3) > 0) state = (below(source, 3) ? pair : other) + below(source, 2);
    set_state(torus, values, point, state);
  }
}

void fill_at_random(rough_data_t *source, const torus_t *torus, double *values) {
  bool is_system = source->rig->unknown_count > 1;
  const state_t *levels = source->levels.items;
  if (is_system || below(source, 4) > 0)
    levels += 2 * (ptrdiff_t)below(source, level_pairs(source));
  bool is_inverted = below(source, 2);
  state_t pair[] = {levels[is_inverted], levels[!is_inverted]};
  int way = below(source, 8), ramps = torus->points == longest_side(torus) && !is_system ? 6 : 2;
  (way < ramps             ? fill_with_ramp
   : is_system && way >= 4 ? fill_with_patches
                           : fill_with_noise)(source, torus, pair, values);
}

/* Mostly one beside a jump, since little happens on a plateau. */
static int lively_point(rough_data_t *source, const torus_t *torus, const double *values) {
  int point = 0, count = torus->points;
  for (int tries = 0; tries < 4; tries++) {
    point = below(source, count);
    if (values[(point + 1) % count] != values[(point + count - 1) % count]) break;
  }
  return point;
}

static void mutate_system(rough_data_t *source, const torus_t *torus, double *values) {
  int point = lively_point(source, torus, values), n = source->rig->unknown_count;
  state_t state = {{0}};
  for (int k = 0; k < n; k++) state.values[k] = values[k * torus->points + point];
  state_t varied = varied_state(source, state, exp2(-below(source, 6)));
  bool spreads = below(source, 2);
  for (int other = 0; other < torus->points; other++) {
    bool is_alike = spreads;
    for (int k = 0; k < n; k++) is_alike &= values[k * torus->points + other] == state.values[k];
    if (is_alike || other == point) set_state(torus, values, other, &varied);
  }
}

static void mutate_scalar(rough_data_t *source, const torus_t *torus, double *values) {
  int count = torus->points, point = lively_point(source, torus, values), way = below(source, 8);
  double lowest = values[0], highest = values[0], old = values[point],
         beside = values[(point + (below(source, 2) ? 1 : count - 1)) % count];
  for (int k = 0; k < count; k++) {
    lowest = MIN(lowest, values[k]);
    highest = MAX(highest, values[k]);
  }
  double scale = way % 2 && beside != old ? fabs(beside - old) : highest - lowest;
  double change = either_sign(source, scale * exp2(between(source, -7, 0)));
  if (way == 0) values[point] = below(source, 2) ? beside : below(source, 2) ? lowest : highest;
  if (way >= 1 && way <= 3) values[point] = CLAMP(old + change, lowest, highest);
  /* These move a whole plateau, all that is above the point, or everything. */
  for (int k = 0; k < count && way > 3; k++)
    if (way == 6 || (way == 7 ? values[k] >= old : values[k] == old))
      values[k] = CLAMP(values[k] + change, source->lowest, source->highest);
}

void mutate_data(rough_data_t *source, const torus_t *torus, double *values) {
  (source->rig->unknown_count > 1 ? mutate_system : mutate_scalar)(source, torus, values);
}
