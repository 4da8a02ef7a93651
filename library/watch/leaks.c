#include "library/watch/leaks.h"

#include "library/simulate/points.h"
#include "library/simulate/ranks.h"

#include <math.h>

/* Far above what rounding adds up to in a long run, as a share of the total size. */
static const double LEAST_LEAK = 1e-8;

typedef struct {
  double sum, size; /* of the values, and of their sizes */
} total_t;

struct leak_watch {
  bool is_shut_in[LIMIT_UNKNOWNS];
  total_t first[LIMIT_UNKNOWNS];
};

static bool stops(const simulation_t *simulation, int unknown, int axis,
                  const courant_boundary *side) {
  const program_t *program = simulation->program;
  if (side->rule == COURANT_WALL)
    return program->unknown_names.count > 1 &&
           program->reflections.items[axis * program->unknown_names.count + unknown] > 0;
  return side->rule == COURANT_GRADIENT && !side->function && side->value == 0 &&
         !simulation->instance->equation->equation.along[axis][LINE_FLUX];
}

/* Without any side, the total is what `check` judges as `conservative`. */
static bool is_shut_in(context_t *context, const simulation_t *simulation, int unknown) {
  const instance_t *instance = simulation->instance;
  bool has_side = false;
  for (int along = 0; along < instance->dimensions; along++) {
    const courant_axis *axis = &instance->axes[along];
    if (courant_is_periodic(axis)) continue;
    if (axis->positions || !stops(simulation, unknown, along, &axis->left) ||
        !stops(simulation, unknown, along, &axis->right))
      return false;
    has_side = true;
  }
  return has_side && !has_source_of(context->log, instance, unknown);
}

/* A node at the end of an axis has half a cell. */
static double share_of_cell(const courant_axis *axis, ptrdiff_t point) {
  bool is_end = point == 0 || point == axis->cells;
  return is_end && axis->nodes && !courant_is_periodic(axis) ? 0.5 : 1;
}

/* Ranks can only take a largest value, so each fills in a place of its own. */
static double sum_over_ranks(const context_t *context, double own) {
  int count = context->team ? context->team->size : 1;
  double *parts = ARENA_NEW(context->arena, double, count), sum = 0;
  for (int rank = 0; rank < count; rank++) parts[rank] = rank == own_rank(context) ? own : -DBL_MAX;
  take_largest(context, parts, count);
  for (int rank = 0; rank < count; rank++) sum += parts[rank];
  return sum;
}

static total_t total_of(const context_t *context, const simulation_t *simulation, int unknown) {
  const courant_box *part = &courant_solver_layout(simulation->solver)->part;
  const courant_axis *axes = simulation->instance->axes;
  long double sum = 0, size = 0;
  COURANT_FOR_ROWS (at, *part) {
    const double *row = courant_at(&simulation->solver->state[unknown], at);
    double share = share_of_cell(&axes[1], at[1]) * share_of_cell(&axes[2], at[2]);
    for (ptrdiff_t i = 0; i < courant_width(part, 0); i++) {
      double value = share * share_of_cell(axes, at[0] + i) * row[i];
      sum += value;
      size += fabs(value);
    }
  }
  return (total_t){sum_over_ranks(context, (double)sum), sum_over_ranks(context, (double)size)};
}

void begin_to_watch_leaks(context_t *context, simulation_t *simulation) {
  struct leak_watch *watch = simulation->leaks = ARENA_NEW(context->arena, struct leak_watch, 1);
  for (int k = 0; k < simulation->program->unknown_names.count; k++) {
    watch->is_shut_in[k] = is_shut_in(context, simulation, k);
    if (watch->is_shut_in[k]) watch->first[k] = total_of(context, simulation, k);
  }
}

void check_leaks(context_t *context, const simulation_t *simulation) {
  const struct leak_watch *watch = simulation->leaks;
  for (int k = 0; k < simulation->program->unknown_names.count; k++) {
    if (!watch->is_shut_in[k]) continue;
    total_t first = watch->first[k], last = total_of(context, simulation, k);
    double change = (last.sum - first.sum) / fmax(first.size, last.size);
    if (!(fabs(change) > LEAST_LEAK)) continue;
    report_warning(context->log, simulation->scheme->span,
                   "the domain is closed, but the total of %s has changed by %.2g of its size",
                   simulation->program->unknown_names.items[k], change);
    report_help(context->log,
                "a scheme keeps it only if it is conservative and treats left and right alike");
    return;
  }
}
