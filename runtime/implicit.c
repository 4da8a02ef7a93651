#include "runtime/implicit.h"

#include "runtime/boundary.h"
#include "runtime/scalar.h"

#include <float.h>

enum { MOST_NEWTON_STEPS = 100 };

/* A correction this small beside the solution, which no longer shrinks, is rounding. */
static const double NOISE_FLOOR = 1e-7;

/* Each line of the grid has a band of its own, in which the unknowns of a point stand together, and
 * so do its relations. In the mismatch and the correction, the lines' values for one row stand side
 * by side. */
typedef struct {
  courant_engine *engine;
  const courant_stage *stage;
  const courant_system *system;
  courant_factors *factors;
  const courant_axis *axis;
  ptrdiff_t points, lines;
  ptrdiff_t stride; /* from a row of the mismatch to the next */
  bool closed;      /* the relations are on the faces between two ends */
  ptrdiff_t count;  /* of the points or faces that have relations */
  int lead;         /* rows before theirs, for the left end's conditions */
} band_solve;

static int system_half_width(const courant_system *system, const courant_axis *axis) {
  int reach = 0, n = system->unknown_count;
  for (int k = 0; k < system->entry_count; k++) {
    int offset = system->entries[k].offset;
    if (offset > reach || -offset > reach) reach = offset > 0 ? offset : -offset;
  }
  if (courant_is_periodic(axis)) return n * (2 * reach + 1) - 1;
  return system->on_faces ? 2 * n - 1 : n * (reach + 1) - 1;
}

static ptrdiff_t count_points(const courant_kernel *kernel, const courant_axis *axis) {
  ptrdiff_t points = 1;
  for (int along = 0; along < kernel->dimensions; along++) points *= courant_points(&axis[along]);
  return points;
}

/* A little more than the lines, so that the rows do not all fall in one set of the cache. */
static ptrdiff_t stride_for(ptrdiff_t lines) { return lines < 64 ? lines : lines | 8; }

/* The doubles of a mismatch. */
static ptrdiff_t values_of(const courant_kernel *kernel, const courant_axis *axis,
                           const courant_system *system) {
  ptrdiff_t points = courant_points(&axis[system->along]);
  return points * system->unknown_count * stride_for(count_points(kernel, axis) / points);
}

size_t courant_bands_size(const courant_kernel *kernel, const courant_axis *axis) {
  size_t size = 0;
  ptrdiff_t longest = 0;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    const courant_system *system = stage->system;
    if (!system) continue;
    size += courant_band_size(courant_points(&axis[system->along]) * system->unknown_count,
                              system_half_width(system, &axis[system->along]));
    if (values_of(kernel, axis, system) > longest) longest = values_of(kernel, axis, system);
  }
  return size + 2 * (size_t)longest;
}

void courant_place_bands(courant_engine *engine, double *memory) {
  const courant_kernel *kernel = engine->kernel;
  courant_factors *factors = engine->factors;
  ptrdiff_t longest = 0;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    const courant_system *system = stage->system;
    if (!system) continue;
    ptrdiff_t rows = engine->extent[system->along] * system->unknown_count;
    int half = system_half_width(system, &engine->axes[system->along]);
    *factors++ = (courant_factors){courant_band_in(memory, rows, half), 0};
    memory += courant_band_size(rows, half);
    if (values_of(kernel, engine->axes, system) > longest)
      longest = values_of(kernel, engine->axes, system);
  }
  engine->mismatch = memory;
  engine->correction = memory + longest;
}

static ptrdiff_t column_of(const band_solve *solve, ptrdiff_t point, int unknown) {
  bool ring = solve->axis->left.rule == COURANT_PERIODIC;
  return (ring ? courant_fold(point, solve->points) : point) * solve->system->unknown_count +
         unknown;
}

/* Where the values for the engine's row stand among those of all lines: that of cell i is `step`
 * times i, or on a ring along x times its folded number, after the first. */
typedef struct {
  ptrdiff_t first, step, ring;
} row_places;

static row_places places_in_row(const band_solve *solve, int unknown) {
  const courant_engine *engine = solve->engine;
  int along = solve->system->along;
  if (along > 0)
    return (row_places){column_of(solve, engine->row[along], unknown) * solve->stride +
                            engine->row[3 - along] * engine->points,
                        1, 0};
  return (row_places){unknown * solve->stride + engine->row[1] + engine->row[2] * engine->extent[1],
                      solve->system->unknown_count * solve->stride,
                      courant_is_periodic(solve->axis) ? solve->points : 0};
}

static ptrdiff_t place_of(row_places places, ptrdiff_t i) {
  return places.first + places.step * (places.ring ? courant_fold(i, places.ring) : i);
}

/* The indices of a point of a line. */
static void find_point(const band_solve *solve, ptrdiff_t line, ptrdiff_t point, ptrdiff_t *at) {
  int along = solve->system->along, inner = along == 0 ? 1 : 0, outer = along == 2 ? 1 : 2;
  at[along] = point;
  at[inner] = line % solve->engine->extent[inner];
  at[outer] = line / solve->engine->extent[inner];
}

static courant_status fail_in_row(const band_solve *solve, courant_status status,
                                  const courant_stage *stage, ptrdiff_t place) {
  ptrdiff_t row = place / solve->stride,
            point = (row > solve->lead ? row - solve->lead : 0) / solve->system->unknown_count;
  solve->engine->failed_stage = stage;
  find_point(solve, place % solve->stride,
             courant_is_periodic(solve->axis) ? courant_unfold(point, solve->points) : point,
             solve->engine->failed_at);
  return status;
}

/* Whether an end's rule gives an unknown a value, and so one of the conditions that faces need. */
static bool closes(const courant_engine *engine, int field, bool left) {
  courant_axis axis = courant_axis_of(engine, field, 0);
  courant_rule rule = left ? axis.left.rule : axis.right.rule;
  return rule == COURANT_FIXED || rule == COURANT_INFLOW;
}

static int closings_at(const courant_engine *engine, const courant_system *system, bool left) {
  int count = 0;
  for (int k = 0; k < system->unknown_count; k++)
    count += closes(engine, system->unknowns[k], left);
  return count;
}

int courant_closing_count(const courant_engine *engine, const courant_system *system) {
  return closings_at(engine, system, true) + closings_at(engine, system, false);
}

/* A matrix needs no boundary values. */
static courant_axis rules_alone(const band_solve *solve, int unknown) {
  courant_axis axis =
      courant_axis_of(solve->engine, solve->system->unknowns[unknown], solve->system->along);
  axis.left.function = axis.right.function = NULL;
  return axis;
}

/* A held node keeps its value. Any other end is closed by making its first ghost continue the line
 * through the two points inside. Sets the row of the matrix, or else that of the mismatch. */
static void set_end_row(const band_solve *solve, ptrdiff_t row, int unknown, ptrdiff_t end,
                        int inward, bool in_matrix) {
  courant_engine *engine = solve->engine;
  int field = solve->system->unknowns[unknown];
  courant_axis axis = rules_alone(solve, unknown);
  bool held = courant_is_held(&axis, end);
  double x = courant_position(&axis, end);
  double beyond =
      (x - courant_position(&axis, end - inward)) / (courant_position(&axis, end + inward) - x);
  if (!in_matrix) {
    const double *v = courant_at(engine, field, end);
    engine->mismatch[row] = held ? 0 : v[-inward] - v[0] - beyond * (v[0] - v[inward]);
    return;
  }
  double *entries = courant_band_row(&solve->factors->band, row);
  courant_band_clear(&solve->factors->band, row, 1);
  entries[column_of(solve, end, unknown)] =
      held ? 1 : courant_rule_for_ghost(&axis, end - inward, engine->scalars.t).weight - 1 - beyond;
  if (!held) entries[column_of(solve, end + inward, unknown)] = beyond;
}

static void set_end_rows(const band_solve *solve, bool in_matrix) {
  const courant_system *system = solve->system;
  for (int inward = 1; inward >= -1; inward -= 2) {
    ptrdiff_t end = inward > 0 ? 0 : solve->points - 1;
    ptrdiff_t closing_row = inward > 0 ? 0 : solve->lead + solve->count * system->unknown_count;
    for (int k = 0; k < system->unknown_count; k++) {
      courant_axis axis = rules_alone(solve, k);
      if (solve->closed ? closes(solve->engine, system->unknowns[k], inward > 0)
                        : courant_is_held(&axis, end))
        set_end_row(solve, solve->closed ? closing_row++ : column_of(solve, end, k), k, end, inward,
                    in_matrix);
    }
  }
}

/* A ghost's entry goes to the point that the ghost follows. */
static void add_entries(const band_solve *solve, courant_entry entry, const double *values,
                        ptrdiff_t first, ptrdiff_t end) {
  courant_axis axis = rules_alone(solve, entry.unknown);
  ptrdiff_t stride = solve->engine->pitch[solve->system->along];
  for (ptrdiff_t i = first; i < end; i++) {
    ptrdiff_t point = i + entry.offset;
    double value = values[(i - first) * stride];
    while (point < 0 || point >= solve->points) {
      courant_ghost_rule rule = courant_rule_for_ghost(&axis, point, 0);
      point = rule.source;
      value *= rule.weight;
    }
    ptrdiff_t row = solve->lead + column_of(solve, i, entry.relation);
    if (value != 0)
      courant_band_row(&solve->factors->band, row)[column_of(solve, point, entry.unknown)] += value;
  }
}

static ptrdiff_t strip_end(const band_solve *solve, ptrdiff_t first) {
  ptrdiff_t strip = solve->engine->kernel->strip, end = solve->engine->points - solve->closed;
  return end - first < strip ? end : first + strip;
}

/* In one dimension the entries are made a strip at a time. In more they have been made for the
 * whole grid. */
static courant_status factor_line(const band_solve *solve, ptrdiff_t line) {
  courant_engine *engine = solve->engine;
  const courant_stage *matrix = solve->stage - 1;
  courant_band *band = &solve->factors->band;
  bool in_strips = engine->kernel->dimensions == 1;
  ptrdiff_t at[COURANT_AXES];
  find_point(solve, line, 0, at);
  ptrdiff_t start = at[0] + at[1] * engine->pitch[1] + at[2] * engine->pitch[2];
  courant_band_clear(band, 0, band->size);
  for (ptrdiff_t first = 0, end = 0; first < solve->count; first = end) {
    end = in_strips ? strip_end(solve, first) : solve->count;
    if (in_strips) courant_sweep(engine, matrix, first, end);
    for (int k = 0; k < solve->system->entry_count; k++)
      add_entries(solve, solve->system->entries[k],
                  courant_at(engine, courant_outputs(matrix)[k].field, start), first, end);
  }
  set_end_rows(solve, true);
  ptrdiff_t row = 0;
  courant_status status = courant_band_factor(band, &row);
  solve->factors->dt = status == COURANT_OK ? engine->scalars.dt : 0;
  return status == COURANT_OK ? status
                              : fail_in_row(solve, status, matrix, row * solve->stride + line);
}

/* Lines that share a matrix are solved together, as many at a time as stay in the cache. */
static courant_status solve_lines(const band_solve *solve, double *values) {
  enum { LINES_AT_A_TIME = 64 };
  courant_engine *engine = solve->engine;
  bool shared = solve->system->uniform || solve->lines == 1;
  bool factored = shared && solve->system->steady && solve->factors->dt == engine->scalars.dt;
  if (!factored && engine->kernel->dimensions > 1)
    COURANT_FOR_ROWS (engine, 0) courant_sweep(engine, solve->stage - 1, 0, engine->points);
  for (ptrdiff_t line = 0, count = 0; line < solve->lines; line += count, factored = shared) {
    courant_status status = factored ? COURANT_OK : factor_line(solve, line);
    if (status != COURANT_OK) return status;
    count = !shared                                 ? 1
            : solve->lines - line < LINES_AT_A_TIME ? solve->lines - line
                                                    : LINES_AT_A_TIME;
    if (solve->lines == 1)
      courant_band_solve(&solve->factors->band, values);
    else
      courant_band_solve_lines(&solve->factors->band, values + line, solve->stride, count);
  }
  return COURANT_OK;
}

/* The place of the first value that is not finite, or else of the largest. */
static ptrdiff_t worst_place(const band_solve *solve, const double *values) {
  ptrdiff_t worst = 0;
  for (ptrdiff_t row = 0; row < solve->factors->band.size; row++)
    for (ptrdiff_t place = row * solve->stride; place < row * solve->stride + solve->lines; place++)
      if (isfinite(values[worst]) && !(fabs(values[place]) <= fabs(values[worst]))) worst = place;
  return worst;
}

/* A node that some side holds has no mismatch. */
static void clear_held(const band_solve *solve, int unknown) {
  courant_engine *engine = solve->engine;
  bool whole_row = false;
  for (int along = engine->kernel->dimensions - 1; along >= 0; along--) {
    courant_axis axis = courant_axis_of(engine, solve->system->unknowns[unknown], along);
    whole_row |= along > 0 && courant_is_held(&axis, engine->row[along]);
    for (ptrdiff_t i = 0; along == 0 && i < engine->points;
         i += whole_row || i > 0 || engine->points == 1 ? 1 : engine->points - 1)
      if (whole_row || courant_is_held(&axis, i))
        engine->mismatch[place_of(places_in_row(solve, unknown), i)] = 0;
  }
}

/* Fills engine->mismatch. False if something in it may not be finite. */
static bool find_mismatch(const band_solve *solve) {
  courant_engine *engine = solve->engine;
  bool finite = true;
  COURANT_FOR_ROWS (engine, 0) {
    for (ptrdiff_t first = 0, end = 0; first < engine->points - solve->closed; first = end) {
      end = strip_end(solve, first);
      finite &= isfinite(courant_sweep(engine, solve->stage, first, end)) != 0;
      for (int k = 0; k < solve->system->unknown_count; k++) {
        const double *values = courant_at(engine, courant_outputs(solve->stage)[k].field, 0);
        double *mismatch = engine->mismatch + solve->lead;
        row_places places = places_in_row(solve, k);
        for (ptrdiff_t i = first; i < end; i++) mismatch[place_of(places, i)] = values[i - first];
      }
    }
    for (int k = 0; k < solve->system->unknown_count && !solve->closed; k++) clear_held(solve, k);
  }
  if (solve->closed) set_end_rows(solve, false);
  return finite;
}

/* Adds this multiple of the correction to the unknowns, and returns the largest size among them. */
static double apply_correction(const band_solve *solve, double multiple) {
  courant_engine *engine = solve->engine;
  int ghosts = engine->kernel->ghosts;
  double largest = 0, alarm = 0;
  for (int k = 0; k < solve->system->unknown_count; k++) {
    COURANT_FOR_ROWS (engine, 0) {
      double *values = courant_at(engine, solve->system->unknowns[k], 0);
      row_places places = places_in_row(solve, k);
      for (ptrdiff_t i = 0; i < engine->points; i++) {
        double size = fabs(values[i] += multiple * engine->correction[place_of(places, i)]);
        if (size > largest) largest = size;
        if (isnan(size)) alarm = size;
      }
    }
    courant_apply_rules(engine, solve->system->unknowns[k], -ghosts, engine->points + ghosts);
  }
  return largest + alarm;
}

static courant_status newton_step(const band_solve *solve, double *scale) {
  courant_engine *engine = solve->engine;
  double *solved = engine->mismatch;
  courant_status status = solve_lines(solve, solved);
  if (status != COURANT_OK) return status;
  engine->mismatch = engine->correction;
  engine->correction = solved;
  *scale = apply_correction(solve, -1);
  return isfinite(*scale)
             ? COURANT_OK
             : fail_in_row(solve, COURANT_SINGULAR, solve->stage, worst_place(solve, solved));
}

/* The next correction can be foreseen from how fast the last two fell. */
static bool has_converged(double correction, double previous, double scale) {
  double rounding = 4 * DBL_EPSILON * scale + DBL_MIN;
  return correction <= rounding ||
         (previous > 0 && correction * (correction / previous) <= rounding) ||
         (previous > 0 && correction >= 0.9 * previous && correction <= NOISE_FLOOR * scale);
}

/* From a point whose mismatch is worse, or not finite, it goes halfway back. Every such retreat
 * doubles the mismatch that will be accepted, so that a dip without a root does not trap it. */
static courant_status iterate_system(const band_solve *solve) {
  courant_engine *engine = solve->engine;
  ptrdiff_t worst = 0;
  double accepted = INFINITY, retreat = 0.5, previous = 0, least_scale = 0;
  for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
    if (step > 0) find_mismatch(solve);
    worst = worst_place(solve, engine->mismatch);
    double size = fabs(engine->mismatch[worst]);
    if (size == 0) return COURANT_OK;
    if (!(size < accepted)) {
      apply_correction(solve, retreat);
      retreat /= 2;
      accepted *= 2;
      previous = 0;
      continue;
    }
    double reached = 0;
    courant_status status = newton_step(solve, &reached);
    if (status != COURANT_OK) return step == 0 ? status : COURANT_NO_CONVERGENCE;
    double correction = fabs(engine->correction[worst_place(solve, engine->correction)]);
    /* A solution of all zeros is measured against where the search began. */
    if (step == 0) least_scale = DBL_EPSILON * correction;
    if (has_converged(correction, previous, fmax(reached, least_scale))) return COURANT_OK;
    accepted = size;
    retreat = 0.5;
    previous = correction;
  }
  return fail_in_row(solve, COURANT_NO_CONVERGENCE, solve->stage, worst);
}

courant_status courant_solve_system(courant_engine *engine, const courant_stage *stage) {
  const courant_system *system = stage->system;
  band_solve solve = {engine,
                      stage,
                      system,
                      engine->factors,
                      &engine->axes[system->along],
                      engine->extent[system->along],
                      .closed = system->on_faces && !courant_is_periodic(engine->axes)};
  solve.lines = count_points(engine->kernel, engine->axes) / solve.points;
  solve.stride = stride_for(solve.lines);
  for (const courant_stage *earlier = engine->kernel->stages; earlier < stage; earlier++)
    solve.factors += earlier->system != NULL;
  solve.count = solve.points - solve.closed;
  solve.lead = solve.closed ? closings_at(engine, system, true) : 0;
  if (solve.closed &&
      (solve.count == 0 || courant_closing_count(engine, system) != system->unknown_count))
    return courant_fail(engine, COURANT_SINGULAR, stage, 0);

  if (!find_mismatch(&solve)) {
    ptrdiff_t worst = worst_place(&solve, engine->mismatch);
    if (!isfinite(engine->mismatch[worst]))
      return fail_in_row(&solve, COURANT_NOT_FINITE, stage, worst);
  }
  double scale = 0;
  return system->iterates ? iterate_system(&solve) : newton_step(&solve, &scale);
}
