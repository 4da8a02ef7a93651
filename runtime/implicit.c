#include "runtime/implicit.h"

#include "runtime/boundary.h"
#include "runtime/scalar.h"

#include <float.h>

enum { MOST_NEWTON_STEPS = 100 };

/* A correction this small beside the solution, which no longer shrinks, is rounding. */
static const double NOISE_FLOOR = 1e-7;

/* The unknowns of a point stand together, and so do its relations. */
typedef struct {
  courant_engine *engine;
  const courant_stage *stage;
  const courant_system *system;
  courant_factors *factors;
  bool closed;     /* the relations are on the faces between two ends */
  ptrdiff_t count; /* of the points or faces that have relations */
  int lead;        /* rows before theirs, for the left end's conditions */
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

size_t courant_bands_size(const courant_kernel *kernel, const courant_axis *axis) {
  size_t size = 0, longest = 0;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    if (!stage->system) continue;
    ptrdiff_t rows = courant_points(axis) * stage->system->unknown_count;
    size += courant_band_size(rows, system_half_width(stage->system, axis));
    if ((size_t)rows > longest) longest = (size_t)rows;
  }
  return size + 2 * longest;
}

void courant_place_bands(courant_engine *engine, double *memory) {
  const courant_kernel *kernel = engine->kernel;
  courant_factors *factors = engine->factors;
  ptrdiff_t longest = 0;
  for (const courant_stage *stage = kernel->stages; stage < kernel->stages + kernel->stage_count;
       stage++) {
    if (!stage->system) continue;
    ptrdiff_t rows = engine->points * stage->system->unknown_count;
    int half = system_half_width(stage->system, &engine->axis);
    *factors++ = (courant_factors){courant_band_in(memory, rows, half), 0};
    memory += courant_band_size(rows, half);
    if (rows > longest) longest = rows;
  }
  engine->mismatch = memory;
  engine->correction = memory + longest;
}

static ptrdiff_t column_of(const band_solve *solve, ptrdiff_t point, int unknown) {
  bool ring = solve->engine->axis.left.rule == COURANT_PERIODIC;
  return (ring ? courant_fold(point, solve->engine->points) : point) *
             solve->system->unknown_count +
         unknown;
}

static courant_status fail_in_row(const band_solve *solve, courant_status status,
                                  const courant_stage *stage, ptrdiff_t row) {
  courant_engine *engine = solve->engine;
  ptrdiff_t place = (row > solve->lead ? row - solve->lead : 0) / solve->system->unknown_count;
  return courant_fail(engine, status, stage,
                      courant_is_periodic(&engine->axis) ? courant_unfold(place, engine->points)
                                                         : place);
}

/* Whether an end's rule gives an unknown a value, and so one of the conditions that faces need. */
static bool closes(const courant_engine *engine, int field, bool left) {
  courant_axis axis = courant_axis_of(engine, field);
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

/* A held node keeps its value. Any other end is closed by making its first ghost continue the line
 * through the two points inside. Sets the row of the matrix, or else that of the mismatch. */
static void set_end_row(const band_solve *solve, ptrdiff_t row, int unknown, ptrdiff_t end,
                        int inward, bool in_matrix) {
  courant_engine *engine = solve->engine;
  int field = solve->system->unknowns[unknown];
  courant_axis axis = courant_axis_of(engine, field);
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
    ptrdiff_t end = inward > 0 ? 0 : solve->engine->points - 1;
    ptrdiff_t closing_row = inward > 0 ? 0 : solve->lead + solve->count * system->unknown_count;
    for (int k = 0; k < system->unknown_count; k++) {
      courant_axis axis = courant_axis_of(solve->engine, system->unknowns[k]);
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
  const courant_engine *engine = solve->engine;
  courant_axis axis = courant_axis_of(engine, solve->system->unknowns[entry.unknown]);
  for (ptrdiff_t i = first; i < end; i++) {
    ptrdiff_t point = i + entry.offset;
    double value = values[i - first];
    while (point < 0 || point >= engine->points) {
      courant_ghost_rule rule = courant_rule_for_ghost(&axis, point, engine->scalars.t);
      point = rule.source;
      value *= rule.weight;
    }
    ptrdiff_t row = solve->lead + column_of(solve, i, entry.relation);
    if (value != 0)
      courant_band_row(&solve->factors->band, row)[column_of(solve, point, entry.unknown)] += value;
  }
}

static ptrdiff_t strip_end(const band_solve *solve, ptrdiff_t first) {
  int strip = solve->engine->kernel->strip;
  return solve->count - first < strip ? solve->count : first + strip;
}

static courant_status factor_jacobian(const band_solve *solve) {
  courant_engine *engine = solve->engine;
  const courant_stage *matrix = solve->stage - 1;
  courant_band *band = &solve->factors->band;
  if (solve->system->steady && solve->factors->dt == engine->scalars.dt) return COURANT_OK;
  courant_band_clear(band, 0, band->size);
  for (ptrdiff_t first = 0; first < solve->count; first = strip_end(solve, first)) {
    courant_sweep(engine, matrix, first, strip_end(solve, first));
    for (int k = 0; k < solve->system->entry_count; k++)
      add_entries(solve, solve->system->entries[k],
                  courant_at(engine, courant_outputs(matrix)[k].field, 0), first,
                  strip_end(solve, first));
  }
  set_end_rows(solve, true);
  ptrdiff_t row = 0;
  courant_status status = courant_band_factor(band, &row);
  solve->factors->dt = status == COURANT_OK ? engine->scalars.dt : 0;
  return status == COURANT_OK ? status : fail_in_row(solve, status, matrix, row);
}

/* The first value that is not finite, or else the largest. */
static ptrdiff_t worst_row(const double *values, ptrdiff_t rows) {
  ptrdiff_t worst = 0;
  for (ptrdiff_t row = 1; row < rows && isfinite(values[worst]); row++)
    if (!(fabs(values[row]) <= fabs(values[worst]))) worst = row;
  return worst;
}

/* Fills engine->mismatch. False if something in it may not be finite. */
static bool find_mismatch(const band_solve *solve) {
  courant_engine *engine = solve->engine;
  bool finite = true;
  for (ptrdiff_t first = 0; first < solve->count; first = strip_end(solve, first)) {
    ptrdiff_t end = strip_end(solve, first);
    finite &= isfinite(courant_sweep(engine, solve->stage, first, end));
    for (int k = 0; k < solve->system->unknown_count; k++) {
      const double *values = courant_at(engine, courant_outputs(solve->stage)[k].field, 0);
      for (ptrdiff_t i = first; i < end; i++)
        engine->mismatch[solve->lead + column_of(solve, i, k)] = values[i - first];
    }
  }
  set_end_rows(solve, false);
  return finite;
}

/* Adds this multiple of the correction to the unknowns, and returns the largest size among them. */
static double apply_correction(const band_solve *solve, double multiple) {
  courant_engine *engine = solve->engine;
  int ghosts = engine->kernel->ghosts;
  double largest = 0, alarm = 0;
  for (int k = 0; k < solve->system->unknown_count; k++) {
    double *values = courant_at(engine, solve->system->unknowns[k], 0);
    for (ptrdiff_t i = 0; i < engine->points; i++) {
      double size = fabs(values[i] += multiple * engine->correction[column_of(solve, i, k)]);
      if (size > largest) largest = size;
      if (isnan(size)) alarm = size;
    }
    courant_apply_rules(engine, solve->system->unknowns[k], -ghosts, engine->points + ghosts);
  }
  return largest + alarm;
}

static courant_status newton_step(const band_solve *solve, double *scale) {
  courant_engine *engine = solve->engine;
  courant_status status = factor_jacobian(solve);
  if (status != COURANT_OK) return status;
  double *solved = engine->mismatch;
  engine->mismatch = engine->correction;
  engine->correction = solved;
  courant_band_solve(&solve->factors->band, solved);
  *scale = apply_correction(solve, -1);
  return isfinite(*scale) ? COURANT_OK
                          : fail_in_row(solve, COURANT_SINGULAR, solve->stage,
                                        worst_row(solved, solve->factors->band.size));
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
  ptrdiff_t rows = solve->factors->band.size, worst = 0;
  double accepted = INFINITY, retreat = 0.5, previous = 0, least_scale = 0;
  for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
    if (step > 0) find_mismatch(solve);
    worst = worst_row(engine->mismatch, rows);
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
    double correction = fabs(engine->correction[worst_row(engine->correction, rows)]);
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
  band_solve solve = {engine, stage, system, engine->factors,
                      .closed = system->on_faces && !courant_is_periodic(&engine->axis)};
  for (const courant_stage *earlier = engine->kernel->stages; earlier < stage; earlier++)
    solve.factors += earlier->system != NULL;
  solve.count = engine->points - solve.closed;
  solve.lead = solve.closed ? closings_at(engine, system, true) : 0;
  if (solve.closed &&
      (solve.count == 0 || courant_closing_count(engine, system) != system->unknown_count))
    return courant_fail(engine, COURANT_SINGULAR, stage, 0);

  if (!find_mismatch(&solve)) {
    ptrdiff_t worst = worst_row(engine->mismatch, solve.factors->band.size);
    if (!isfinite(engine->mismatch[worst]))
      return fail_in_row(&solve, COURANT_NOT_FINITE, stage, worst);
  }
  double scale = 0;
  return system->iterates ? iterate_system(&solve) : newton_step(&solve, &scale);
}
