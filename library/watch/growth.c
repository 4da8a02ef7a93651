#include "library/watch/growth.h"

#include "library/simulate/points.h"
#include "library/simulate/ranks.h"
#include "library/watch/supply.h"

#include <limits.h>
#include <string.h>

/* In multiples of the size that is explained: one that is nothing unusual, one for which an
 * explanation is sought, and one that gets the warning. */
static const double USUAL = 4, SUSPECT = 30, ALARM = 1000;

enum { MOST_CLOSE_CHECKS = 4096, SMALL_GRID = 1 << 16 };

typedef struct {
  double t;
  ranges_t ranges;
} observation_t;

struct growth_watch {
  observation_t explained;
  LIST(observation_t) since; /* the later checks, which have needed no explanation yet */
  const term_profiles_t *terms;
  long long due; /* the step of the next regular check */
  /* While growth is suspected it is checked closely, so that the warning comes as the size passes
   * the limit. The peak is then where it grows, and not where a wave has carried it since. */
  long long closely_due, close_checks;
  double limits[LIMIT_UNKNOWNS];
};

typedef struct {
  courant_place place;
  double state[LIMIT_UNKNOWNS];
} peak_t;

static int count_unknowns(const simulation_t *simulation) {
  return simulation->program->unknown_names.count;
}

static observation_t observe(const context_t *context, const simulation_t *simulation) {
  observation_t seen = {.t = simulation->solver->report.t};
  for (int k = 0; k < count_unknowns(simulation); k++)
    seen.ranges.of[k] = state_range(context, simulation, k, 0);
  return seen;
}

/* The first point of the whole grid at which an unknown has this size. */
static peak_t peak_of(const context_t *context, const simulation_t *simulation, int unknown,
                      double size) {
  const courant_solver *solver = simulation->solver;
  const courant_layout *layout = courant_solver_layout(solver);
  double own = INFINITY;
  COURANT_FOR_ROWS (row, layout->part)
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; isinf(own) && at[0] < layout->part.end[0];
         at[0]++)
      if (fabs(*courant_at(&solver->state[unknown], at)) >= size)
        own = (double)(at[0] + layout->grid.end[0] * (at[1] + layout->grid.end[1] * at[2]));
  double first = -own;
  take_largest(context, &first, 1);
  const ptrdiff_t *end = layout->grid.end, number = isfinite(first) ? (ptrdiff_t)-first : 0;
  ptrdiff_t at[] = {number % end[0], number / end[0] % end[1], number / end[0] / end[1]};
  peak_t peak = {.place = grid_point(simulation, at).place};
  for (int k = 0; k < count_unknowns(simulation); k++)
    peak.state[k] = own == -first ? *courant_at(&solver->state[k], at) : -INFINITY;
  take_largest(context, peak.state, count_unknowns(simulation));
  return peak;
}

/* Waves pass each unknown on to the others, as a pressure sets a gas moving. A change of a flux,
 * over the speed of the waves, is the size of the change that it makes in its own unknown. */
static double passed_on_at(const supply_t *supply, const ranges_t *ranges, peak_t peak,
                           int unknown) {
  int count = count_unknowns(supply->simulation);
  for (int k = 0; k < count; k++)
    peak.state[k] = CLAMP(peak.state[k], ranges->of[k].lowest, ranges->of[k].highest);
  double size = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    const profile_t *flux = &supply->terms->flux[axis];
    for (int other = 0; flux->tapes[0] && other < count; other++) {
      peak_t moved = peak;
      moved.state[other] += range_size(ranges->of[other]);
      const profile_t *speeds = &supply->terms->speed[axis];
      double speed = profile_at(speeds, &peak.place, peak.state);
      if (!(speed > 0)) speed = profile_at(speeds, &moved.place, moved.state);
      moved.place.unknown = unknown;
      double change =
          profile_at(flux, &moved.place, moved.state) - profile_at(flux, &moved.place, peak.state);
      if (other != unknown && speed > 0) size = fmax(size, fabs(change) / speed);
    }
  }
  return size;
}

/* No range becomes wider than `seen`, or the unknowns would raise one another without end. */
static void widen_by_waves(const supply_t *supply, const peak_t *peaks, const ranges_t *seen,
                           ranges_t *ranges) {
  int count = count_unknowns(supply->simulation);
  for (int turn = 0; turn < count * (count - 1); turn++) {
    int k = turn % count;
    double size = 0, wanted = range_size(seen->of[k]);
    if (wanted <= USUAL * range_size(ranges->of[k])) continue;
    for (int at = 0; at < count; at++)
      size = fmax(size, passed_on_at(supply, ranges, peaks[at], k));
    size = fmin(size, wanted);
    ranges->of[k] = range_with(range_with(ranges->of[k], CLAMP(seen->of[k].lowest, -size, size)),
                               CLAMP(seen->of[k].highest, -size, size));
  }
}

/* What could have happened counts only as far as it did, so that a source which might have raised
 * the solution long ago does not excuse its growth now. */
static ranges_t replay(const struct growth_watch *watch, const supply_t *supply,
                       const peak_t *peaks) {
  observation_t last = watch->explained;
  FOR_EACH (seen, watch->since) {
    widen_by_waves(supply, peaks, &seen->ranges, &last.ranges);
    ranges_t possible = last.ranges;
    widen_by_supply(supply, last.t, seen->t, &possible);
    widen_by_waves(supply, peaks, &seen->ranges, &possible);
    for (int k = 0; k < count_unknowns(supply->simulation); k++) {
      double size = range_size(seen->ranges.of[k]);
      range_t *range = &last.ranges.of[k];
      *range = range_with(range_with(*range, fmax(possible.of[k].lowest, -size)),
                          fmin(possible.of[k].highest, size));
    }
    last.t = seen->t;
  }
  return last.ranges;
}

/* A flow that converges may gather all of a density into one cell. It then keeps its sign, which
 * the waves of an instability do not. */
static ranges_t with_gathering(const supply_t *supply, const peak_t *peaks,
                               const observation_t *seen, ranges_t ranges) {
  const simulation_t *simulation = supply->simulation;
  if (count_unknowns(simulation) == 1 && !supply->terms->flux_varies_with_place) return ranges;
  double most = USUAL * count_cells(simulation) * count_crossings(supply, seen->t);
  for (int k = 0; k < count_unknowns(simulation); k++) {
    range_t now = seen->ranges.of[k];
    if (fmin(-now.lowest, now.highest) <= range_size(now) / SUSPECT &&
        range_size(now) <= most * range_size(ranges.of[k]))
      ranges.of[k] = range_with(range_with(ranges.of[k], now.lowest), now.highest);
  }
  widen_by_waves(supply, peaks, &seen->ranges, &ranges);
  return ranges;
}

/* The first unknown that is more than `factor` times as large as is explained, or -1. */
static int find_excess(const simulation_t *simulation, const ranges_t *seen,
                       const ranges_t *explained, double factor) {
  for (int k = 0; k < count_unknowns(simulation); k++)
    if (range_size(seen->of[k]) > factor * range_size(explained->of[k])) return k;
  return -1;
}

/* Brings watch->explained up to the latest observation, and returns all that is explained then. */
static ranges_t explain(context_t *context, const simulation_t *simulation, peak_t *peaks) {
  struct growth_watch *watch = simulation->growth;
  observation_t seen = watch->since.items[watch->since.count - 1];
  if (!watch->terms) watch->terms = lower_term_profiles(context->arena, simulation->instance);
  for (int k = 0; k < count_unknowns(simulation); k++)
    peaks[k] = peak_of(context, simulation, k, range_size(seen.ranges.of[k]));
  ranges_t lasting, all;
  for (supply_t supply = {simulation, .terms = watch->terms};; supply.is_thorough = true) {
    lasting = replay(watch, &supply, peaks);
    all = with_gathering(&supply, peaks, &seen, lasting);
    if (supply.is_thorough || find_excess(simulation, &seen.ranges, &all, USUAL) < 0) break;
  }
  /* What comes from nothing has no size to be compared with, until now. */
  for (int k = 0; k < count_unknowns(simulation); k++)
    if (range_size(all.of[k]) == 0) all.of[k] = lasting.of[k] = seen.ranges.of[k];
  watch->explained = (observation_t){seen.t, lasting};
  watch->since.count = 0;
  return all;
}

static void warn(context_t *context, simulation_t *simulation, int unknown, const peak_t *peak,
                 double explained) {
  const courant_report *report = &simulation->solver->report;
  report_warning(
      context->log, (span_t){0},
      "the solution grows at %s: %s is %.3g there in step %lld, at t = %.6g, but the run goes on",
      place_text(context->arena, simulation->instance, &peak->place),
      simulation->program->unknown_names.items[unknown], peak->state[unknown], report->steps,
      report->t);
  report_detail(
      context->log, "reason",
      arena_printf(
          context->arena,
          "the initial data, the boundary values and the source explain a size of about %.3g",
          explained));
  report_help(context->log,
              "%s is likely unstable on these %s cells; try a shorter step, other boundary rules "
              "or another scheme",
              simulation->program->scheme_text, cells_text(context->arena, simulation->instance));
}

/* A check costs about as much as a few steps of the fastest scheme. On a small grid some early
 * ones cost nothing that could be noticed. */
static void schedule_regular_check(const simulation_t *simulation) {
  long long steps = simulation->solver->report.steps, points = count_points(simulation),
            interval = CLAMP(points / 8, 16, 2048);
  if (points <= SMALL_GRID) interval = MIN(interval, 16 + steps);
  simulation->growth->due = steps + steps / 8 + interval;
}

static void schedule_close_check(const simulation_t *simulation) {
  struct growth_watch *watch = simulation->growth;
  watch->closely_due =
      watch->close_checks++ < MOST_CLOSE_CHECKS
          ? simulation->solver->report.steps + CLAMP(count_points(simulation) / 1024, 1, 256)
          : LLONG_MAX;
}

/* After a restart growth still counts from the initial data, unless the state is already
 * far beyond them. Then it has had its warning, or owes its size to params that have changed. */
static void go_back_to_initial_data(context_t *context, const simulation_t *simulation) {
  struct growth_watch *watch = simulation->growth;
  observation_t now = watch->explained;
  peak_t peaks[LIMIT_UNKNOWNS];
  watch->explained.t = 0;
  for (int k = 0; k < count_unknowns(simulation); k++)
    watch->explained.ranges.of[k] = simulation->first_ranges[k];
  LIST_PUSH(context->arena, watch->since, now);
  if (find_excess(simulation, &now.ranges, &watch->explained.ranges, SUSPECT) < 0) return;
  ranges_t all = explain(context, simulation, peaks);
  if (find_excess(simulation, &now.ranges, &all, ALARM) >= 0) watch->explained = now;
}

void begin_to_watch_growth(context_t *context, simulation_t *simulation) {
  struct growth_watch *watch = simulation->growth =
      ARENA_NEW(context->arena, struct growth_watch, 1);
  *watch = (struct growth_watch){observe(context, simulation), .closely_due = LLONG_MAX};
  if (simulation->has_first_ranges)
    go_back_to_initial_data(context, simulation);
  else
    memcpy(simulation->first_ranges, watch->explained.ranges.of, sizeof simulation->first_ranges);
  simulation->has_first_ranges = true;
  /* Rounding moves a state off an unstable balance of the source. */
  for (int k = 0; k < count_unknowns(simulation); k++) {
    range_t *range = &watch->explained.ranges.of[k];
    double rounding = 1e-12 * range_size(*range);
    *range = (range_t){range->lowest - rounding, range->highest + rounding};
  }
  schedule_regular_check(simulation);
}

long long steps_until_growth_check(const simulation_t *simulation) {
  const struct growth_watch *watch = simulation->growth;
  return watch ? MAX(1, MIN(watch->due, watch->closely_due) - simulation->solver->report.steps)
               : INT_MAX;
}

void check_growth(context_t *context, simulation_t *simulation, bool is_last) {
  struct growth_watch *watch = simulation->growth;
  long long steps = simulation->solver->report.steps;
  if (!watch || (!is_last && steps < MIN(watch->due, watch->closely_due))) return;
  observation_t seen = observe(context, simulation);
  bool is_regular = is_last || steps >= watch->due, passes_limit = false;
  for (int k = 0; k < count_unknowns(simulation); k++)
    passes_limit |= range_size(seen.ranges.of[k]) > watch->limits[k];
  if (!is_regular && !passes_limit) {
    schedule_close_check(simulation);
    return;
  }
  schedule_regular_check(simulation);
  watch->closely_due = LLONG_MAX;
  LIST_PUSH(context->arena, watch->since, seen);
  if (find_excess(simulation, &seen.ranges, &watch->explained.ranges, SUSPECT) < 0) return;

  peak_t peaks[LIMIT_UNKNOWNS];
  ranges_t all = explain(context, simulation, peaks);
  int unknown = find_excess(simulation, &seen.ranges, &all, ALARM);
  if (unknown >= 0) {
    if (own_rank(context) == 0)
      warn(context, simulation, unknown, &peaks[unknown], range_size(all.of[unknown]));
    simulation->growth = NULL;
    simulation->cfl_is_proved = false;
  } else if (find_excess(simulation, &seen.ranges, &all, SUSPECT) >= 0) {
    for (int k = 0; k < count_unknowns(simulation); k++)
      watch->limits[k] = ALARM * range_size(all.of[k]);
    schedule_close_check(simulation);
  }
}
