#include "runtime/bands/implicit.h"

#include "runtime/bands/lines.h"
#include "runtime/boundaries/layers.h"
#include "runtime/boundaries/sides.h"

enum { MOST_NEWTON_STEPS = 100 };

/* A monotone iteration converges only linearly, and a front that runs into cells with no
 * diffusivity gains at most a cell in each step. */
enum { LEAST_MONOTONE_STEPS = 1000, MONOTONE_STEPS_PER_POINT = 4, MOST_MONOTONE_STEPS = 20000 };

/* Enough rows to keep the arithmetic busy, and enough columns for memory to be read in streams. */
enum { ROWS_AT_A_TIME = 8, MOST_COLUMNS_AT_A_TIME = 768 };

enum { POINTS_IN_CACHE = 8192 };

static int system_half_width(const courant_system *system, const courant_axis *axis) {
  int reach = 0, n = system->unknown_count;
  for (int k = 0; k < system->entry_count; k++) {
    int offset = system->entries[k].offset;
    if (offset > reach || -offset > reach) reach = offset > 0 ? offset : -offset;
  }
  if (courant_is_periodic(axis)) return n * (2 * reach + 1) - 1;
  return system->on_faces ? 2 * n - 1 : n * (reach + 1) - 1;
}

static ptrdiff_t lines_at_a_time(const courant_box *grid, int along) {
  if (along == 0) return ROWS_AT_A_TIME;
  ptrdiff_t groups = (grid->end[0] - 1) / MOST_COLUMNS_AT_A_TIME + 1;
  return ((grid->end[0] - 1) / groups / COURANT_LINE + 1) * COURANT_LINE;
}

static ptrdiff_t groups_in_a_plane(const courant_box *grid, int along) {
  return (grid->end[along == 0] - 1) / lines_at_a_time(grid, along) + 1;
}

static courant_box group_of_lines(const courant_box *grid, int along, ptrdiff_t number) {
  int across = along == 0;
  ptrdiff_t first = number % groups_in_a_plane(grid, along) * lines_at_a_time(grid, along),
            plane = number / groups_in_a_plane(grid, along);
  return courant_slice(courant_slice(*grid, 3 - along - across, plane, plane + 1), across, first,
                       courant_least(first + lines_at_a_time(grid, along), grid->end[across]));
}

void courant_take_bands(courant_engine *engine, courant_memory *memory) {
  courant_factors *factors = engine->factors;
  size_t longest = 0;
  COURANT_FOR_STAGES (stage, engine->kernel) {
    const courant_system *system = stage->system;
    if (!system) continue;
    courant_box group = group_of_lines(&engine->layout.grid, system->along, 0);
    for (const courant_stage *maker = stage - 1; maker <= stage; maker++)
      for (int k = maker->read_count; k < maker->access_count; k++)
        engine->arrays[maker->accesses[k].field] = courant_take_array(memory, &group, 0);
    ptrdiff_t rows = group.end[system->along] * system->unknown_count;
    int half = system_half_width(system, &engine->axes[system->along]);
    double *band = courant_take(memory, courant_band_size(rows, half) * sizeof(double));
    *factors++ =
        (courant_factors){.band = band ? courant_band_in(band, rows, half) : (courant_band){0}};
    size_t values = (size_t)(courant_volume(&group) * system->unknown_count);
    if (values > longest) longest = values;
  }
  engine->mismatch = courant_take(memory, longest * sizeof(courant_real));
  engine->correction = courant_take(memory, longest * sizeof(courant_real));
}

typedef struct {
  ptrdiff_t row, line;
  double size;
} worst_value;

/* The first value that is not finite, or else the largest. */
static worst_value worst_of(const courant_lines *lines, courant_sides values) {
  worst_value worst = {0};
  for (ptrdiff_t row = 0; row < lines->factors->band.size && isfinite(worst.size); row++) {
    for (ptrdiff_t line = 0; line < lines->lines && isfinite(worst.size); line++) {
      double size = fabs(*courant_side_at(values, row, line));
      if (!(size <= worst.size)) worst = (worst_value){row, line, size};
    }
  }
  return worst;
}

static courant_status fail_at_worst(const courant_lines *lines, courant_status status,
                                    worst_value worst) {
  return courant_fail_in_row(lines, status, lines->stage, worst.row, worst.line);
}

/* A node that some side holds has no mismatch. */
static void clear_held(const courant_lines *lines, int unknown, const courant_box *box) {
  const courant_array *residual =
      &lines->engine->arrays[lines->stage->accesses[lines->stage->read_count + unknown].field];
  for (int along = 0; along < lines->engine->kernel->dimensions; along++) {
    const courant_axis *axis = &lines->engine->axes[along];
    for (ptrdiff_t end = 0; axis->nodes && end <= axis->cells; end += axis->cells) {
      courant_box held = courant_overlap(courant_slice(*box, along, end, end + 1), box);
      if (!courant_stage_at(lines->engine, lines->system->unknowns[unknown], along, end) ||
          courant_is_empty(&held))
        continue;
      COURANT_FOR_ROWS (at, held)
        for (ptrdiff_t i = 0; i < courant_width(&held, 0); i++) courant_at(residual, at)[i] = 0;
    }
  }
}

/* The residual's own array can serve as the mismatch if its order is that of the band's rows. */
static bool solves_in_place(const courant_lines *lines) {
  return lines->system->unknown_count == 1 && !lines->ring && !lines->closed &&
         !lines->system->iterates;
}

/* False if something in it may not be finite. */
static bool find_mismatch(const courant_lines *lines) {
  courant_box related = courant_slice(lines->box, lines->along, 0, lines->count);
  bool finite = isfinite(courant_sweep(lines->engine, lines->stage, &related));
  for (int k = 0; k < lines->system->unknown_count; k++) {
    int field = lines->stage->accesses[lines->stage->read_count + k].field;
    if (!lines->closed) clear_held(lines, k, &lines->box);
    courant_sides residual = courant_on_lines(lines, field);
    for (ptrdiff_t i = 0; !solves_in_place(lines) && i < lines->count; i++)
      for (ptrdiff_t line = 0; line < lines->lines; line++)
        *courant_side_at(lines->mismatch, lines->lead + courant_column(lines, i, k), line) =
            *courant_side_at(residual, i, line);
  }
  if (lines->closed) courant_close_mismatch(lines);
  return finite;
}

static courant_status complete_unknowns(courant_engine *engine, const courant_stage *stage,
                                        const courant_box *box) {
  const courant_system *system = stage->system;
  courant_status status = COURANT_OK;
  if (courant_complete_linearly(engine, system->unknowns, system->unknown_count, box))
    return status;
  for (int k = 0; k < system->unknown_count && status == COURANT_OK; k++)
    status = courant_verify_finite(engine, stage - 2, &engine->arrays[system->unknowns[k]], box);
  return status;
}

/* The relations read their unknowns only along the lines. */
static courant_status complete_lines(const courant_lines *lines) {
  int ghosts = lines->engine->kernel->ghosts;
  courant_box box = courant_slice(lines->box, lines->along, -ghosts, lines->points + ghosts);
  return complete_unknowns(lines->engine, lines->stage, &box);
}

/* Returns the largest size among the unknowns afterwards. */
static double add_multiple(const courant_lines *lines, courant_sides correction, double multiple) {
  double largest = 0;
  for (int k = 0; k < lines->system->unknown_count; k++) {
    courant_sides values = courant_on_lines(lines, lines->system->unknowns[k]);
    for (ptrdiff_t i = 0; i < lines->points; i++) {
      for (ptrdiff_t line = 0; line < lines->lines; line++) {
        courant_real *value = courant_side_at(values, i, line);
        *value += (courant_real)multiple *
                  *courant_side_at(correction, courant_column(lines, i, k), line);
        largest = scalar_max(fabs(*value), largest);
      }
    }
  }
  return largest;
}

/* The same for a correction in the residual's array, whose rows are the unknown's. */
static bool subtract_in_place(const courant_lines *lines, const courant_box *box) {
  const courant_array *arrays = lines->engine->arrays;
  int residual = lines->stage->accesses[lines->stage->read_count].field;
  bool finite = true;
  COURANT_FOR_ROWS (at, *box)
    finite &=
        lines->engine->kernel->subtract(courant_at(&arrays[lines->system->unknowns[0]], at),
                                        courant_at(&arrays[residual], at), courant_width(box, 0));
  return finite;
}

static courant_status newton_step(const courant_lines *lines, double *scale) {
  courant_status status = courant_invert(lines);
  if (status != COURANT_OK) return status;
  bool finite = solves_in_place(lines)
                    ? subtract_in_place(lines, &lines->box)
                    : isfinite(*scale = add_multiple(lines, lines->mismatch, -1));
  return finite ? COURANT_OK
                : fail_at_worst(lines, COURANT_SINGULAR, worst_of(lines, lines->mismatch));
}

/* The next correction can be foreseen from how fast the last two fell. One that is small beside the
 * solution, and no longer shrinks, is rounding. */
static bool has_converged(double correction, double previous, double scale) {
  double rounding = 4 * COURANT_EPSILON * scale + COURANT_TINY,
         noise = 7 * sqrt(COURANT_EPSILON) * scale;
  return correction <= rounding ||
         (previous > 0 && correction * (correction / previous) <= rounding) ||
         (previous > 0 && correction >= 0.9 * previous && correction <= noise);
}

/* The most that a monotone iteration moves a value in one step: a share of the largest on the
 * lines, of which a boundary's may be the only one. */
static double longest_stride(const courant_lines *lines) {
  courant_sides values = courant_on_lines(lines, lines->system->unknowns[0]);
  double largest = 0;
  for (ptrdiff_t i = -1; i <= lines->points; i++)
    for (ptrdiff_t line = 0; line < lines->lines; line++)
      largest = fmax(largest, fabs(*courant_side_at(values, i, line)));
  return largest > 0 ? largest / 16 : INFINITY;
}

/* Takes back what a correction has gone beyond a stride, value by value. */
static void shorten_correction(const courant_lines *lines, courant_sides correction,
                               double stride) {
  add_multiple(lines, correction, 1);
  for (ptrdiff_t row = 0; row < lines->points; row++) {
    for (ptrdiff_t line = 0; line < lines->lines; line++) {
      courant_real *value = courant_side_at(correction, row, line);
      *value = (courant_real)fmax(-stride, fmin(stride, *value));
    }
  }
  add_multiple(lines, correction, -1);
}

/* From a point whose mismatch is worse, or not finite, it goes halfway back. Every such retreat
 * doubles the mismatch that will be accepted, so that a dip without a root does not trap it. */
static courant_status iterate_system(courant_lines *lines, ptrdiff_t most) {
  courant_sides correction = lines->mismatch;
  correction.values = lines->engine->correction;
  worst_value worst = {0};
  double accepted = INFINITY, retreat = 0.5, previous = 0, least_scale = 0;
  for (int step = 0; step < most; step++) {
    if (step > 0) {
      complete_lines(lines);
      find_mismatch(lines);
    }
    worst = worst_of(lines, lines->mismatch);
    if (worst.size == 0) return COURANT_OK;
    if (!(worst.size < accepted)) {
      add_multiple(lines, correction, retreat);
      retreat /= 2;
      accepted *= 2;
      previous = 0;
      continue;
    }
    double reached = 0, stride = lines->monotone ? longest_stride(lines) : INFINITY;
    courant_status status = newton_step(lines, &reached);
    if (status != COURANT_OK) return step == 0 ? status : COURANT_NO_CONVERGENCE;
    courant_sides solved = lines->mismatch;
    lines->mismatch = correction;
    correction = solved;
    double size = worst_of(lines, correction).size;
    if (size > stride) shorten_correction(lines, correction, stride);
    /* A solution of all zeros is measured against where the search began. */
    if (step == 0) least_scale = COURANT_EPSILON * size;
    if (has_converged(size, previous, fmax(reached, least_scale))) return COURANT_OK;
    accepted = lines->monotone ? INFINITY : worst.size;
    retreat = 0.5;
    previous = size > stride ? 0 : size;
  }
  return fail_at_worst(lines, COURANT_NO_CONVERGENCE, worst);
}

/* Puts the guess in the unknowns, and finds its mismatch. */
static courant_status start_from_guess(const courant_lines *lines) {
  courant_sweep(lines->engine, lines->stage - 2, &lines->box);
  courant_status status = complete_lines(lines);
  if (status != COURANT_OK || find_mismatch(lines)) return status;
  worst_value worst = worst_of(lines, lines->mismatch);
  return isfinite(worst.size) ? COURANT_OK : fail_at_worst(lines, COURANT_NOT_FINITE, worst);
}

static courant_status iterate_anew(courant_lines *lines, bool monotone, ptrdiff_t most) {
  lines->monotone = monotone;
  lines->mismatch.values = lines->engine->mismatch;
  start_from_guess(lines);
  return iterate_system(lines, most);
}

/* At a steep front of a non-linear diffusion, Newton's method may overshoot and never return, or
 * find a root at which the diffusivity is negative. The slower iteration with a monotone matrix
 * does neither. If that fails too, the outcome is Newton's. */
static courant_status find_root(courant_lines *lines) {
  courant_status status = iterate_system(lines, MOST_NEWTON_STEPS);
  if (!courant_iterates_diffusion(lines) ||
      (status == COURANT_OK && !lines->factors->has_mixed_signs))
    return status;
  ptrdiff_t most = courant_least(LEAST_MONOTONE_STEPS + MONOTONE_STEPS_PER_POINT * lines->points,
                                 MOST_MONOTONE_STEPS);
  return iterate_anew(lines, true, most) == COURANT_OK
             ? COURANT_OK
             : iterate_anew(lines, false, MOST_NEWTON_STEPS);
}

static courant_lines lines_of(courant_engine *engine, const courant_stage *stage,
                              ptrdiff_t number) {
  const courant_system *system = stage->system;
  courant_lines lines = {engine,
                         stage,
                         system,
                         engine->factors,
                         group_of_lines(&engine->layout.grid, system->along, number),
                         system->along,
                         .across = system->along == 0};
  for (const courant_stage *earlier = engine->kernel->stages; earlier < stage; earlier++)
    lines.factors += earlier->system != NULL;
  for (const courant_stage *maker = stage - 1; maker <= stage; maker++)
    for (int k = maker->read_count; k < maker->access_count; k++)
      courant_anchor(&engine->arrays[maker->accesses[k].field], lines.box.first);
  lines.points = lines.box.end[lines.along];
  lines.lines = courant_width(&lines.box, lines.across);
  lines.ring = courant_is_periodic(&engine->axes[lines.along]);
  lines.closed = system->on_faces && !lines.ring;
  lines.count = lines.points - lines.closed;
  lines.lead = lines.closed ? courant_end_conditions(engine, system, true) : 0;
  lines.mismatch = solves_in_place(&lines)
                       ? courant_on_lines(&lines, stage->accesses[stage->read_count].field)
                       : (courant_sides){engine->mismatch, lines.lines, 1, lines.lines};
  return lines;
}

/* A tridiagonal matrix that is known beforehand lets the solve go out along the lines and back, and
 * do all its work on each stretch while that is in cache. False if it cannot, or meets a value that
 * is not finite; the long way then finds the cause. */
static bool solve_by_stretches(const courant_lines *lines) {
  courant_engine *engine = lines->engine;
  const courant_band *band = &lines->factors->band;
  if (!solves_in_place(lines) || !lines->system->steady || !courant_lines_share_matrix(lines) ||
      courant_factor_shared(lines) != COURANT_OK || !courant_is_tridiagonal(band))
    return false;
  ptrdiff_t ghosts = engine->kernel->ghosts, points = lines->points, guessed = 0, first = 0;
  ptrdiff_t length = courant_most(POINTS_IN_CACHE / lines->lines, 1);
  for (; first < points; first += length) {
    ptrdiff_t end = courant_least(first + length, points),
              ahead = courant_least(end + ghosts, points);
    courant_box box = courant_slice(lines->box, lines->along, guessed, ahead);
    courant_sweep(engine, lines->stage - 2, &box);
    box = courant_slice(box, lines->along, guessed > 0 ? guessed : -ghosts,
                        ahead < points ? ahead : points + ghosts);
    if (guessed < ahead && complete_unknowns(engine, lines->stage, &box) != COURANT_OK)
      return false;
    guessed = ahead;
    box = courant_slice(box, lines->along, first, end);
    if (!isfinite(courant_sweep(engine, lines->stage, &box))) return false;
    clear_held(lines, 0, &box);
    courant_sweep_tridiagonal(band, lines->mismatch, first, end, 1, engine->kernel->recur);
  }
  for (first -= length; first >= 0; first -= length) {
    ptrdiff_t end = courant_least(first + length, points);
    courant_box box = courant_slice(lines->box, lines->along, first, end);
    courant_sweep_tridiagonal(band, lines->mismatch, first, end, -1, engine->kernel->recur);
    if (!subtract_in_place(lines, &box)) return false;
  }
  return true;
}

static courant_status solve_group(courant_engine *engine, const void *context, ptrdiff_t number) {
  const courant_stage *stage = context;
  courant_lines lines = lines_of(engine, stage, number);
  if (lines.closed &&
      (lines.count == 0 || lines.lead + courant_end_conditions(engine, lines.system, false) !=
                               lines.system->unknown_count))
    return courant_fail(engine, COURANT_SINGULAR, stage, lines.box.first);
  if (solve_by_stretches(&lines)) return COURANT_OK;
  courant_status status = start_from_guess(&lines);
  if (status != COURANT_OK) return status;
  double scale = 0;
  return lines.system->iterates ? find_root(&lines) : newton_step(&lines, &scale);
}

courant_status courant_solve_system(courant_engine *engine, const courant_stage *stage) {
  const courant_box *grid = &engine->layout.grid;
  int along = stage->system->along;
  courant_status status = courant_share(
      engine, solve_group, stage, groups_in_a_plane(grid, along) * grid->end[along == 2 ? 1 : 2]);
  courant_box ghosted = courant_grown(*grid, engine->kernel->dimensions, engine->kernel->ghosts);
  for (int axis = 0; axis < engine->kernel->dimensions; axis++) {
    if (engine->axes[axis].left.rule == COURANT_HOST) ghosted.first[axis] = 0;
    if (engine->axes[axis].right.rule == COURANT_HOST) ghosted.end[axis] = grid->end[axis];
  }
  if (status != COURANT_OK || courant_complete(engine, stage->system->unknowns,
                                               stage->system->unknown_count, true, &ghosted))
    return status;
  return complete_unknowns(engine, stage, &ghosted); /* to find the place */
}
