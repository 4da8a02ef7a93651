#include "library/trials/order/local_error.h"

#include <complex.h>
#include <math.h>

/* Cells from the centre to a side, in each number of dimensions, for a narrow and a wide patch. The
 * influence of a cell through a band solve has no end, but falls off geometrically. */
static const int BAND_MARGINS[2][AXIS_COUNT] = {{64, 20, 10}, {512, 64, 24}};
static const int WIDEST[2][AXIS_COUNT] = {{512, 48, 16}, {2048, 64, 32}};

static const double LAST_DIGITS = 2e-15;

bool has_history(const rig_t *rig) {
  return program_field(rig->program, FIELD_STATE, rig->unknown_count) ||
         program_has_phase(rig->program, PHASE_FIRST_STEP) ||
         program_depends(rig->program, ON_STEP_COUNT);
}

static int half_width(const patch_t *patch, int axis) {
  const program_t *program = patch->smooth->rig->program;
  int cells = 2, dimensions = program->dimensions;
  bool has_band = false;
  FOR_EACH (stage, program->stages) {
    if (stage->phase == PHASE_MEASURE) continue;
    int reach = 0;
    FOR_EACH (field, program->fields) reach = MAX(reach, stage_width_along(stage, *field, axis));
    cells += reach * (stage->phase == PHASE_STEP ? patch->steps[CHECKPOINT_COUNT - 1] : 1);
    has_band |= stage->kind == STAGE_SOLVE && reach > 0;
  }
  if (has_band) cells += BAND_MARGINS[patch->is_wide][dimensions - 1];
  return MIN(cells, WIDEST[patch->is_wide][dimensions - 1]);
}

/* A plane wave is a product of one factor for each axis, and so is its mean over a cell. */
static void fill_unknown(const smooth_case_t *smooth, const torus_t *torus, int unknown,
                         double *values) {
  const sine_data_t *data = &smooth->data;
  const int *cells = torus->plan.cells;
  double complex *factors[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    double angle = data->numbers[unknown][axis] * torus->plan.widths[axis];
    double mean =
        smooth->rig->program->on_averages && angle != 0 ? sin(angle / 2) / (angle / 2) : 1;
    factors[axis] = g_new(double complex, (size_t)cells[axis]);
    for (int i = 0; i < cells[axis]; i++)
      factors[axis][i] = mean * cexp(I * angle * (i - (cells[axis] - 1) / 2.0));
  }
  double complex phase = cexp(I * data->phases[unknown]);
  for (int k = 0; k < cells[2]; k++) {
    for (int j = 0; j < cells[1]; j++) {
      double complex row = phase * factors[2][k] * factors[1][j];
      for (int i = 0; i < cells[0]; i++)
        *values++ = data->state.values[unknown] +
                    data->heights[unknown] * (cimag(row * factors[0][i]) - cimag(phase));
    }
  }
  for (int axis = 0; axis < AXIS_COUNT; axis++) g_free(factors[axis]);
}

/* Returns the mean remainder of the series. */
static double take_errors(const patch_t *patch, const torus_t *torus, double t, double *errors) {
  const smooth_case_t *smooth = patch->smooth;
  const rig_t *rig = smooth->rig;
  int corners = 1 << rig->request.dimensions;
  double remainder = 0;
  for (int corner = 0; corner < corners; corner++) {
    double offsets[AXIS_COUNT] = {0}, widths[AXIS_COUNT] = {0};
    int point = 0;
    for (int axis = 0; axis < rig->request.dimensions; axis++) {
      int side = corner >> axis & 1;
      point = torus_neighbour(torus, point, axis, torus->plan.cells[axis] / 2 - 1 + side);
      offsets[axis] = (side - 0.5) * torus->plan.widths[axis];
      if (rig->program->on_averages) widths[axis] = torus->plan.widths[axis];
    }
    for (int k = 0; k < rig->unknown_count; k++) {
      taylor_sum_t exact = sum_series(patch->exact, k, offsets, widths, t);
      double change = torus->values[k * torus->points + point] - smooth->data.state.values[k];
      *errors++ = (change - exact.change) / case_scale(smooth, k);
      remainder += exact.remainder / case_scale(smooth, k);
    }
  }
  return remainder / (corners * rig->unknown_count);
}

static double mean_distance(const double *a, const double *b, int count) {
  double sum = 0;
  for (int k = 0; k < count; k++) sum += fabs(a[k] - (b ? b[k] : 0));
  return sum / count;
}

double error_gain(const patch_errors_t *errors, int checkpoint) {
  return mean_distance(errors->errors[checkpoint], errors->errors[checkpoint - 1], errors->count);
}

double starting_error(const patch_errors_t *errors) {
  double sum = 0;
  for (int k = 0; k < errors->count; k++)
    sum += fabs(2 * errors->errors[0][k] - errors->errors[1][k]);
  return sum / errors->count;
}

static patch_errors_t run_from(const patch_t *patch, torus_t *torus, const double *values) {
  const patch_errors_t broken = {.broke_down = true, .size = NAN};
  patch_errors_t result = {.count = torus->rig->unknown_count << torus->rig->request.dimensions};
  if (!torus_start(torus, values)) return broken;
  for (int k = 0, taken = 0; k < CHECKPOINT_COUNT; taken = patch->steps[k++]) {
    if (patch->steps[k] == 0) continue;
    if (!torus_step(torus, patch->steps[k] - taken)) return broken;
    result.noise = take_errors(patch, torus, patch->steps[k] * torus->plan.dt, result.errors[k]);
  }
  result.size = mean_distance(result.errors[CHECKPOINT_COUNT - 1], NULL, result.count);
  return result;
}

/* A second run, from data that differ in their last digits, shows what becomes of rounding. */
static double measure_rounding(const patch_t *patch, torus_t *torus, double *values,
                               const patch_errors_t *first) {
  uint32_t random = 1;
  for (int k = 0; k < torus->size; k++) {
    random = random * 1664525 + 1013904223;
    values[k] *= 1 + LAST_DIGITS * (random * 0x1p-31 - 1);
  }
  patch_errors_t second = run_from(patch, torus, values);
  if (second.broke_down) return INFINITY;
  return DBL_EPSILON * sqrt(patch->steps[CHECKPOINT_COUNT - 1]) +
         mean_distance(first->errors[CHECKPOINT_COUNT - 1], second.errors[CHECKPOINT_COUNT - 1],
                       first->count) /
             2;
}

patch_errors_t run_patch(patch_t *patch, double dx, double dt) {
  const smooth_case_t *smooth = patch->smooth;
  torus_plan_t plan = {.dt = dt, .params = smooth->params};
  for (int axis = 0; axis < smooth->rig->request.dimensions; axis++) {
    int half = half_width(patch, axis);
    plan.cells[axis] = 2 * half;
    plan.widths[axis] = dx * smooth->aspects[axis];
    plan.offsets[axis] = smooth->data.centre[axis] - half * plan.widths[axis];
  }
  torus_t *torus = torus_open(smooth->rig, plan);
  if (!torus) return (patch_errors_t){.broke_down = true, .size = NAN};
  double *values = g_new0(double, (size_t)torus->size);
  for (int k = 0; k < smooth->rig->unknown_count; k++)
    fill_unknown(smooth, torus, k, values + (ptrdiff_t)k * torus->points);
  patch_errors_t result = run_from(patch, torus, values);
  if (!result.broke_down && patch->rounding == 0)
    patch->rounding = measure_rounding(patch, torus, values, &result);
  result.noise += patch->rounding;
  g_free(values);
  torus_close(torus);
  return result;
}
