/* The host's values of a field of the equation, such as a bed, in; out, a solver that uses them.
 *
 * The ghosts get what a formula for the field would give them. On a ring they repeat the other end.
 * Where a ghost's state is a copy or a mirror image, so is a field that must balance it. Any other
 * ghost has a value of its own, which is extrapolated. */
#include "runtime/boundaries/boundary.h"
#include "runtime/stepping/solver.h"

/* The points of an array along one axis. */
typedef struct {
  const courant_axis *axis;
  courant_real *first;
  ptrdiff_t pitch;
} coefficient_line;

static double slope_of_line(coefficient_line line, ptrdiff_t from, ptrdiff_t to) {
  return ((double)line.first[to * line.pitch] - (double)line.first[from * line.pitch]) /
         (courant_position(line.axis, to) - courant_position(line.axis, from));
}

/* The gentler of the last two slopes is second order, and does not continue a jump. */
static double extrapolated_to(coefficient_line line, ptrdiff_t ghost) {
  ptrdiff_t points = courant_points(line.axis), end = ghost < 0 ? 0 : points - 1,
            inward = ghost < 0 ? 1 : -1;
  double outer = points > 1 ? slope_of_line(line, end, end + inward) : 0,
         inner = points > 2 ? slope_of_line(line, end + inward, end + 2 * inward) : outer;
  double slope = (outer > 0) != (inner > 0) ? 0 : fabs(outer) < fabs(inner) ? outer : inner;
  return (double)line.first[end * line.pitch] +
         slope * (courant_position(line.axis, ghost) - courant_position(line.axis, end));
}

/* Its source may be a ghost too, but one that is nearer the grid. */
static courant_real coefficient_in_ghost(coefficient_line line, bool copies, ptrdiff_t ghost) {
  const courant_axis *axis = line.axis;
  ptrdiff_t points = courant_points(axis);
  if (courant_is_periodic(axis))
    return line.first[(ghost < 0 ? ghost + points : ghost - points) * line.pitch];
  if (!copies || courant_place_value(axis, COURANT_PLACE_COPIED_COORDINATE, ghost) ==
                     courant_position(axis, ghost))
    return (courant_real)extrapolated_to(line, ghost);
  if ((ghost < 0 ? axis->left.rule : axis->right.rule) == COURANT_OUTFLOW)
    return line.first[(ghost < 0 ? 0 : points - 1) * line.pitch];
  return line.first[courant_mirror(axis, ghost) * line.pitch];
}

/* Each axis takes in the ghosts of those before it, which fills the corners. */
static void extend_coefficient(const courant_engine *engine, int field) {
  const courant_array *array = &engine->arrays[field];
  bool copies = engine->kernel->fields[field].place == COURANT_PLACE_COPIED_COORDINATE;
  courant_box filled = engine->layout.grid;
  for (int along = 0; along < engine->kernel->dimensions; along++) {
    ptrdiff_t points = filled.end[along], margin = engine->layout.margin[along];
    courant_box starts = courant_slice(filled, along, 0, 1);
    COURANT_FOR_ROWS (row, starts) {
      for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < starts.end[0]; at[0]++) {
        coefficient_line line = {&engine->axes[along], courant_at(array, at), array->pitch[along]};
        for (ptrdiff_t k = 0; k < 2 * margin; k++) {
          ptrdiff_t ghost = k % 2 ? points + k / 2 : -1 - k / 2;
          line.first[ghost * line.pitch] = coefficient_in_ghost(line, copies, ghost);
        }
      }
    }
    filled = courant_slice(filled, along, -margin, points + margin);
  }
}

/* The fixed fields, the factors of matrices and the length of equal steps rest on the fields. */
static void forget_old_coefficients(courant_solver *solver) {
  courant_engine *engine = &solver->engine;
  courant_compute_fixed_fields(engine);
  for (int thread = 0; thread < engine->layout.threads; thread++)
    for (int band = 0; band < COURANT_MOST_BANDS; band++)
      (thread > 0 ? &engine->helpers[thread - 1] : engine)->factors[band].dt = 0;
  solver->clock.equal_dt = 0;
}

bool courant_lacks_fields(const courant_solver *solver) {
  const courant_kernel *kernel = solver->engine.kernel;
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == COURANT_FIELD_GIVEN && !solver->is_given[field]) return true;
  return false;
}

courant_status courant_solver_set_field(courant_solver *solver, int number,
                                        const courant_real *values) {
  courant_engine *engine = &solver->engine;
  const courant_box *grid = &engine->layout.grid;
  int field = courant_find_field(engine->kernel, COURANT_FIELD_GIVEN, number);
  if (field < 0 || !values || engine->layout.team) return COURANT_BAD_ARGUMENT;
  for (ptrdiff_t k = 0; k < courant_volume(grid); k++)
    if (!isfinite(values[k])) return COURANT_BAD_ARGUMENT;
  COURANT_FOR_ROWS (at, *grid) {
    memcpy(courant_at(&engine->arrays[field], at), values, (size_t)grid->end[0] * sizeof *values);
    values += grid->end[0];
  }
  extend_coefficient(engine, field);
  solver->is_given[field] = true;
  if (courant_lacks_fields(solver)) return COURANT_OK;
  forget_old_coefficients(solver);
  return solver->has_state ? courant_solver_resume(solver) : COURANT_OK;
}
