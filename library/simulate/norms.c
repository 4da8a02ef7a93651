#include "library/simulate/norms.h"

#include "library/simulate/chunks.h"

#include <math.h>

enum { INTERPOLATION_POINTS = 8 };

norms_t no_norms(void) {
  norms_t norms;
  for (int k = 0; k < LIMIT_UNKNOWNS * NORM_COUNT; k++)
    norms.of[k / NORM_COUNT][k % NORM_COUNT] = NAN;
  return norms;
}

bool has_exact_solution(const instance_t *instance) {
  return instance->problem->problem.exact.count > 0;
}

bool is_measured(const instance_t *instance, int unknown) {
  return unknown < instance->equation->equation.unknown_count &&
         (!has_exact_solution(instance) || instance->exact.tapes[unknown]);
}

static void add_error(double *norms, const simulation_t *simulation, const point_t *point,
                      double difference) {
  double error = fabs(difference), volume = 1;
  for (int axis = 0; axis < simulation->instance->dimensions; axis++)
    volume *= width_at(simulation, point, axis);
  if (isnan(norms[NORM_MAX])) norms[NORM_L1] = norms[NORM_L2] = norms[NORM_MAX] = 0;
  norms[NORM_L1] += volume * error;
  /* Squares would overflow long before the errors do. */
  norms[NORM_L2] = hypot(norms[NORM_L2], sqrt(volume) * error);
  norms[NORM_MAX] = fmax(norms[NORM_MAX], error);
}

bool simulation_error(context_t *context, const simulation_t *simulation, norms_t *norms) {
  const profile_t *exact = &simulation->instance->exact;
  *norms = no_norms();
  bool finite = true;
  prepare_to_sample(simulation, exact, count_points(simulation));
  FOR_SOLUTION (chunk, simulation) {
    for (int k = 0; k < chunk.count; k++) {
      for (ptrdiff_t i = 0; finite && exact->tapes[k] && i < chunk.n; i++) {
        point_t point = point_in(&chunk, i, NULL);
        double expected =
            sample_profile(context, simulation, exact, "the exact solution", &point, k);
        finite = !isnan(expected);
        add_error(norms->of[k], simulation, &point, chunk.values[k][i] - expected);
      }
    }
  }
  return finite;
}

/* A point of the fine grid along one axis, which on a ring may lie past its ends. */
typedef struct {
  ptrdiff_t point;
  double weight;
} share_t;
typedef LIST(share_t) shares_t;

static double place_of(const courant_axis *axis, ptrdiff_t point) {
  ptrdiff_t points = courant_points(axis), inside = (point % points + points) % points,
            turns = (point - inside) / points;
  return courant_position(axis, inside) + (double)turns * (axis->upper - axis->lower);
}

/* The first of the points around x. Only a ring goes on past its ends. */
static ptrdiff_t first_around(const courant_axis *axis, double x, ptrdiff_t count) {
  ptrdiff_t points = courant_points(axis), low = 0;
  for (ptrdiff_t high = points - 1; low < high;) {
    ptrdiff_t middle = (low + high) / 2;
    if (courant_position(axis, middle) < x)
      low = middle + 1;
    else
      high = middle;
  }
  return courant_is_periodic(axis) ? low - count / 2 : CLAMP(low - count / 2, 0, points - count);
}

static double lagrange(const double *places, ptrdiff_t count, ptrdiff_t k, double x) {
  double weight = 1;
  for (ptrdiff_t other = 0; other < count; other++)
    if (other != k) weight *= (x - places[other]) / (places[k] - places[other]);
  return weight;
}

static shares_t value_at(arena_t *arena, const courant_axis *axis, double x) {
  ptrdiff_t count = MIN(courant_points(axis), INTERPOLATION_POINTS),
            first = first_around(axis, x, count);
  double places[INTERPOLATION_POINTS];
  shares_t shares = {0};
  for (ptrdiff_t k = 0; k < count; k++) places[k] = place_of(axis, first + k);
  for (ptrdiff_t k = 0; k < count; k++)
    LIST_PUSH(arena, shares, (share_t){first + k, lagrange(places, count, k, x)});
  return shares;
}

/* The running sum of the means is the integral at each face, and that is what is interpolated. */
static shares_t mean_between(arena_t *arena, const courant_axis *axis, const double ends[2]) {
  ptrdiff_t count = MIN(courant_points(axis), INTERPOLATION_POINTS), firsts[2];
  double width = courant_spacing(axis), share = width / (ends[1] - ends[0]),
         faces[INTERPOLATION_POINTS + 1];
  shares_t shares = {0};
  for (int end = 0; end < 2; end++) {
    firsts[end] = first_around(axis, ends[end], count);
    for (ptrdiff_t k = 0; k <= count; k++)
      faces[k] = place_of(axis, firsts[end]) + ((double)k - 0.5) * width;
    double beyond = 0;
    for (ptrdiff_t k = count; k > 0; k--) {
      beyond += lagrange(faces, count + 1, k, ends[end]);
      LIST_PUSH(arena, shares, (share_t){firsts[end] + k - 1, (end ? share : -share) * beyond});
    }
  }
  for (ptrdiff_t point = firsts[0]; point < firsts[1]; point++)
    LIST_PUSH(arena, shares, (share_t){point, share});
  return shares;
}

static double combined(const courant_solver *fine, int unknown, const shares_t *const *shares,
                       ptrdiff_t *at, int axis) {
  if (axis == AXIS_COUNT || axis == courant_solver_kernel(fine)->dimensions)
    return *courant_at(&fine->state[unknown], at);
  double sum = 0;
  ptrdiff_t points = courant_solver_layout(fine)->grid.end[axis];
  FOR_EACH (share, *shares[axis]) {
    at[axis] = (share->point % points + points) % points;
    sum += share->weight * combined(fine, unknown, shares, at, axis + 1);
  }
  return sum;
}

norms_t simulation_distance(arena_t *arena, const simulation_t *coarse, const simulation_t *fine) {
  shares_t *shares[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    const courant_axis *from = &fine->instance->axes[axis], *to = &coarse->instance->axes[axis];
    shares[axis] = ARENA_NEW(arena, shares_t, courant_points(to));
    for (ptrdiff_t i = 0; axis < coarse->instance->dimensions && i < courant_points(to); i++) {
      double x = courant_position(to, i), half = courant_spacing(to) / 2;
      shares[axis][i] = coarse->program->on_averages && !to->positions
                            ? mean_between(arena, from, (double[]){x - half, x + half})
                            : value_at(arena, from, x);
    }
  }
  norms_t norms = no_norms();
  FOR_SOLUTION (chunk, coarse) {
    for (ptrdiff_t i = 0; i < chunk.n; i++) {
      point_t point = point_in(&chunk, i, NULL);
      const shares_t *here[] = {&shares[0][point.at[0]], &shares[1][point.at[1]],
                                &shares[2][point.at[2]]};
      for (int k = 0; k < chunk.count; k++)
        add_error(norms.of[k], coarse, &point,
                  chunk.values[k][i] -
                      combined(fine->solver, k, here, (ptrdiff_t[AXIS_COUNT]){0}, 0));
    }
  }
  return norms;
}

json_t *norms_json(const simulation_t *simulation, const norms_t *norms) {
  json_t *all = json_object();
  for (int k = 0; k < LIMIT_UNKNOWNS; k++)
    if (is_measured(simulation->instance, k))
      json_object_set_new(all, simulation->program->unknown_names.items[k],
                          json_pack("{s:o, s:o, s:o}", "l1",
                                    json_number_or_null(norms->of[k][NORM_L1]), "l2",
                                    json_number_or_null(norms->of[k][NORM_L2]), "linf",
                                    json_number_or_null(norms->of[k][NORM_MAX])));
  return all;
}

json_t *cells_json(const instance_t *instance) {
  if (instance->dimensions == 1) return json_integer(instance->axes[0].cells);
  json_t *cells = json_array();
  for (int axis = 0; axis < instance->dimensions; axis++)
    json_array_append_new(cells, json_integer(instance->axes[axis].cells));
  return cells;
}
