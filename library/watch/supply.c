#include "library/watch/supply.h"

#include "library/simulate/points.h"

enum {
  QUICK_PLACES = 16,
  QUICK_TIMES = 16,
  THOROUGH_TIMES = 512,
  THOROUGH_SAMPLES = 1 << 18, /* in a search of the places and the times together */
  MOST_MOVES = 20000,         /* enough to cross the range of a double */
};

/* An end of a range moves by this share of its size at a time. */
static const double MOVE = 0.1;

static int count_unknowns(const supply_t *supply) {
  return supply->simulation->program->unknown_names.count;
}

/* The k-th of `count` points of a box: all of them in turn, or else some that are spread over it.
 */
static courant_place place_in(const supply_t *supply, const courant_box *box, ptrdiff_t k,
                              ptrdiff_t count) {
  static const double strides[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772};
  ptrdiff_t at[AXIS_COUNT], rest = k;
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    ptrdiff_t width = courant_width(box, axis);
    double share = fmod(0.5 + (double)k * strides[axis], 1);
    at[axis] = box->first[axis] +
               (count == courant_volume(box) ? rest % width : (ptrdiff_t)(share * (double)width));
    rest /= width;
  }
  return grid_point(supply->simulation, at).place;
}

static ptrdiff_t count_places(const supply_t *supply, const courant_box *box, bool varies) {
  return varies ? MIN(courant_volume(box), supply->is_thorough ? THOROUGH_SAMPLES : QUICK_PLACES)
                : 1;
}

static int count_times(const supply_t *supply, ptrdiff_t places) {
  return supply->is_thorough ? (int)CLAMP(THOROUGH_SAMPLES / places, 2, THOROUGH_TIMES)
                             : QUICK_TIMES;
}

double count_crossings(const supply_t *supply, double t) {
  const instance_t *instance = supply->simulation->instance;
  /* The speed is measured in cells of width dx. */
  double cells = supply->simulation->first_speed * t / courant_spacing(instance->axes);
  double fewest = INFINITY;
  for (int axis = 0; axis < instance->dimensions; axis++)
    fewest = fmin(fewest, (double)instance->axes[axis].cells);
  return 1 + cells / fewest;
}

/* The values that a side gives each unknown between two times. */
static ranges_t values_on_side(const supply_t *supply, int axis, bool is_right, double from,
                               double to) {
  const courant_axis *along = &supply->simulation->instance->axes[axis];
  const courant_boundary *side = is_right ? &along->right : &along->left;
  ranges_t values;
  for (int k = 0; k < count_unknowns(supply); k++)
    values.of[k] =
        side->function ? (range_t){INFINITY, -INFINITY} : (range_t){side->value, side->value};
  if (!side->function) return values;
  courant_box box = courant_solver_layout(supply->simulation->solver)->grid;
  ptrdiff_t layer = is_right ? box.end[axis] : -1;
  box = courant_slice(box, axis, layer, layer + 1);
  ptrdiff_t places = count_places(supply, &box, true);
  int times = count_times(supply, places);
  for (ptrdiff_t k = 0; k < places; k++) {
    courant_place place = place_in(supply, &box, k, places);
    if (side->rule != COURANT_INFLOW)
      *(axis == 0   ? &place.x
        : axis == 1 ? &place.y
                    : &place.z) = is_right ? along->upper : along->lower;
    for (int moment = 0; moment <= times; moment++) {
      place.t = from + (to - from) * moment / times;
      for (place.unknown = 0; place.unknown < count_unknowns(supply); place.unknown++)
        values.of[place.unknown] =
            range_with(values.of[place.unknown], side->function(side->context, &place));
    }
  }
  return values;
}

/* A gradient g raises the solution by g times the domain's length, and by what flows in through it.
 * In a system, what a side sends in may be reflected and pile up. */
static void widen_by_side(const supply_t *supply, int axis, bool is_right, double from, double to,
                          ranges_t *ranges) {
  const courant_axis *along = &supply->simulation->instance->axes[axis];
  courant_rule rule = is_right ? along->right.rule : along->left.rule;
  if (rule != COURANT_INFLOW && rule != COURANT_FIXED && rule != COURANT_GRADIENT) return;
  ranges_t values = values_on_side(supply, axis, is_right, from, to);
  double length = along->upper - along->lower, crossings = count_crossings(supply, to),
         diffusivity = supply->simulation->solver->largest.diffusivity;
  for (int k = 0; k < count_unknowns(supply); k++) {
    range_t given = values.of[k];
    if (!(given.lowest <= given.highest)) continue;
    if (rule == COURANT_GRADIENT) {
      double rise = range_size(given) * (length * crossings + diffusivity * to / length);
      given = (range_t){-rise, rise};
    } else if (count_unknowns(supply) > 1) {
      given = (range_t){given.lowest * (given.lowest < 0 ? crossings : 1),
                        given.highest * (given.highest > 0 ? crossings : 1)};
    }
    ranges->of[k] = range_with(range_with(ranges->of[k], given.lowest), given.highest);
  }
}

/* How fast the source drives an unknown that has this value in the direction `sign`; at least 0.
 * The other unknowns start in the middle of their ranges, and each in turn moves to an end if the
 * source is stronger there. A threshold may need them all at one end. One that it only turns with
 * this one counts as 0, and is left to widen_by_turning. */
static double push_at(const supply_t *supply, const ranges_t *ranges, const courant_place *place,
                      double value, int sign) {
  const profile_t *source = &supply->terms->source;
  int count = count_unknowns(supply);
  double state[LIMIT_UNKNOWNS] = {0}, ends[2][LIMIT_UNKNOWNS] = {{0}};
  for (int k = 0; k < count; k++) {
    range_t range = k == place->unknown ? (range_t){value, value} : ranges->of[k];
    if (supply->turns[place->unknown][k]) range = (range_t){0, 0};
    ends[0][k] = range.lowest;
    ends[1][k] = range.highest;
    state[k] = range.lowest / 2 + range.highest / 2;
  }
  double push = fmax(-INFINITY, sign * profile_at(source, place, state));
  for (int move = 0; move < 2 * count; move++) {
    int k = move / 2;
    double before = state[k];
    state[k] = ends[move % 2][k];
    double there = state[k] == before ? push : sign * profile_at(source, place, state);
    if (there > push)
      push = there;
    else
      state[k] = before;
  }
  for (int end = 0; end < 2 && count > 2; end++)
    push = fmax(push, sign * profile_at(source, place, ends[end]));
  return fmax(0, push);
}

/* Where, between two times, the source drives an end of an unknown's range outwards most. */
static courant_place strongest_place(const supply_t *supply, const ranges_t *ranges, int unknown,
                                     int sign, double from, double to) {
  const courant_box *grid = &courant_solver_layout(supply->simulation->solver)->grid;
  ptrdiff_t places = count_places(supply, grid, supply->terms->source_varies_with_place);
  int times = supply->terms->source_varies_with_time ? count_times(supply, places) : 1;
  double end = sign > 0 ? ranges->of[unknown].highest : ranges->of[unknown].lowest, most = -1;
  courant_place strongest = {0};
  for (ptrdiff_t k = 0; k < places; k++) {
    courant_place place = place_in(supply, grid, k, places);
    place.unknown = unknown;
    for (int moment = 0; moment < times; moment++) {
      place.t = from + (to - from) * (moment + 0.5) / times;
      double push = push_at(supply, ranges, &place, end, sign);
      if (push > most) strongest = place;
      most = fmax(most, push);
    }
  }
  return strongest;
}

/* Follows u' = source outwards from an end of a range. Each move takes the greater of the rates at
 * its two ends, so that growth is not underrated, and it stops where the source turns. */
static double driven_end(const supply_t *supply, const ranges_t *ranges, const courant_place *place,
                         int sign, double duration) {
  range_t range = ranges->of[place->unknown];
  double end = sign > 0 ? range.highest : range.lowest;
  for (int k = 0; k < MOST_MOVES && duration > 0 && isfinite(end); k++) {
    double push = push_at(supply, ranges, place, end, sign);
    if (push == 0) break;
    double move = fmax(MOVE * fabs(end), 1e-9 * push * duration);
    push = fmax(push, push_at(supply, ranges, place, end + sign * move, sign));
    end += sign * fmin(move, push * duration);
    duration -= move / push;
  }
  return end;
}

/* The slope of one unknown's source by another, if it is the same at rest and in and beyond the
 * ranges. Otherwise NaN. */
static double constant_slope(const supply_t *supply, const ranges_t *ranges, courant_place place,
                             int unknown, int by) {
  const profile_t *slopes = &supply->terms->source_slopes[by];
  double states[3][LIMIT_UNKNOWNS] = {{0}};
  for (int k = 0; k < count_unknowns(supply); k++) {
    states[0][k] = ranges->of[k].lowest;
    states[1][k] = 2 * ranges->of[k].highest + k + 1;
  }
  place.unknown = unknown;
  double slope = profile_at(slopes, &place, states[0]);
  return profile_at(slopes, &place, states[1]) == slope &&
                 profile_at(slopes, &place, states[2]) == slope
             ? slope
             : NAN;
}

/* The largest sizes of the slopes with which pairs of unknowns turn. */
typedef struct {
  double of[LIMIT_UNKNOWNS][LIMIT_UNKNOWNS];
} couplings_t;

/* Two unknowns turn into one another if each is in the other's source linearly, with opposite
 * signs, as under the Coriolis force. A coupling that changes with time may pump them up. */
static couplings_t find_turning_pairs(supply_t *supply, const ranges_t *ranges, double from,
                                      double to) {
  const courant_box *grid = &courant_solver_layout(supply->simulation->solver)->grid;
  ptrdiff_t places =
      supply->terms->source_varies_with_place ? MIN(courant_volume(grid), QUICK_PLACES) : 1;
  couplings_t couplings = {0};
  for (int i = 0; i < count_unknowns(supply); i++) {
    for (int j = 0; j < i; j++) {
      bool turns = true;
      for (ptrdiff_t k = 0; turns && k < places; k++) {
        courant_place place = place_in(supply, grid, k, places), later = place;
        place.t = from;
        later.t = from + 0.6180339887498949 * (to - from);
        double ij = constant_slope(supply, ranges, place, i, j),
               ji = constant_slope(supply, ranges, place, j, i);
        turns = (ij * ji < 0 || (ij == 0 && ji == 0)) &&
                ij == constant_slope(supply, ranges, later, i, j) &&
                ji == constant_slope(supply, ranges, later, j, i);
        couplings.of[i][j] = fmax(couplings.of[i][j], fabs(ij));
        couplings.of[j][i] = fmax(couplings.of[j][i], fabs(ji));
      }
      supply->turns[i][j] = supply->turns[j][i] = turns && couplings.of[i][j] > 0;
    }
  }
  return couplings;
}

/* u' = a v and v' = -b u keep b u^2 + a v^2, so each only takes over the other's size. */
static void widen_by_turning(const supply_t *supply, const couplings_t *couplings, double duration,
                             ranges_t *ranges) {
  for (int i = 0; i < count_unknowns(supply); i++) {
    for (int j = 0; j < count_unknowns(supply); j++) {
      if (!supply->turns[i][j]) continue;
      double a = couplings->of[i][j], other = range_size(ranges->of[j]),
             size = fmin(range_size(ranges->of[i]) + a * duration * other,
                         sqrt(a / couplings->of[j][i]) * other);
      ranges->of[i] = range_with(range_with(ranges->of[i], -size), size);
    }
  }
}

static void widen_by_source(supply_t *supply, double from, double to, ranges_t *ranges) {
  couplings_t couplings = find_turning_pairs(supply, ranges, from, to);
  int ends = 2 * count_unknowns(supply);
  int spells = supply->terms->source_varies_with_time || ends > 2 ? count_times(supply, 1) : 1;
  courant_place strongest[2 * LIMIT_UNKNOWNS];
  for (int spell = 0; spell < spells; spell++) {
    widen_by_turning(supply, &couplings, (to - from) / spells, ranges);
    for (int end = 0; end < ends; end++) {
      int sign = end % 2 ? 1 : -1;
      /* One unknown's source may need another's to have acted first. */
      if (spell == 0 || (ends > 2 && spell == spells / 2))
        strongest[end] = strongest_place(supply, ranges, end / 2, sign, from, to);
      double duration = (to - from) / spells, when = strongest[end].t,
             first = from + spell * duration;
      courant_place place = strongest[end];
      /* A source that moves is at its strongest place only for a moment, and is that strong
       * somewhere else at other times. */
      bool may_move = supply->terms->source_varies_with_place;
      place.t =
          may_move || (first <= when && when < first + duration) ? when : first + duration / 2;
      ranges->of[end / 2] =
          range_with(ranges->of[end / 2], driven_end(supply, ranges, &place, sign, duration));
    }
  }
}

void widen_by_sides(const supply_t *supply, double from, double to, ranges_t *ranges) {
  for (int side = 0; side < 2 * supply->simulation->instance->dimensions; side++)
    widen_by_side(supply, side / 2, side % 2, from, to, ranges);
}

void widen_by_supply(const supply_t *supply, double from, double to, ranges_t *ranges) {
  widen_by_sides(supply, from, to, ranges);
  supply_t with_pairs = *supply;
  if (supply->simulation->instance->equation->equation.terms[TERM_SOURCE])
    widen_by_source(&with_pairs, from, to, ranges);
}
