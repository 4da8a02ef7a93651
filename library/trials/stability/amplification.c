#include "library/trials/stability/amplification.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Every period up to the longest divides the number of the first step that is measured. */
enum { LONGEST_PERIOD = 6, FIRST_STEP = 60, CHECKED_POINTS = 24, SEED = 1950 };

/* A large impulse gives a linear step to rounding. The second size is the best for central
 * differences of a smooth step, and the third for one with a kink in its second derivative. */
static const struct {
  double size, good_error;
} IMPULSES[] = {{0x1p-4, 1e-12}, {0x1p-18, 1e-9}, {0x1p-27, 0}};

static const double LINEAR_ERROR = 1e-5, SMOOTH_MISFIT = 3e-3;

/* A weight that takes member `from` of a cell to member `to` of the cell at `index` from it. */
typedef struct {
  int16_t index[AXIS_COUNT];
  uint8_t to, from;
  double weight;
} tap_t;

struct response {
  tap_t *taps;
  int count;
};

typedef struct {
  torus_t *torus;
  int size, length; /* the members, and the values in an array of them */
  double constant[MOST_MEMBERS], scales[MOST_MEMBERS];
  double *change, *plus, *minus, *rest;
} experiment_t;

/* Step n from the constant plus a multiple of the change. The result is in the members' scales. */
static bool take_step(const experiment_t *experiment, double multiple, int n, double *result) {
  torus_t *torus = experiment->torus;
  for (int member = 0, k = 0; member < experiment->size; member++)
    for (int point = 0; point < torus->points; point++, k++)
      result[k] = experiment->constant[member] +
                  multiple * experiment->scales[member] * experiment->change[k];
  if (!write_levels(torus, result, n) || !torus_step(torus, 1)) return false;
  read_levels(torus, result);
  for (int member = 0, k = 0; member < experiment->size; member++)
    for (int point = 0; point < torus->points; point++) result[k++] /= experiment->scales[member];
  return true;
}

static bool step_both_ways(const experiment_t *experiment, double size, int n) {
  return take_step(experiment, size, n, experiment->plus) &&
         take_step(experiment, -size, n, experiment->minus);
}

/* The values have few bits, so that adding them to the constant rounds little. */
static void change_at_random(const experiment_t *experiment) {
  uint32_t bits = SEED;
  for (int k = 0; k < experiment->length; k++) {
    bits = bits * 1664525 + 1013904223;
    experiment->change[k] = (bits >> 22) / 512.0 - 1;
  }
}

/* 0 if the steps do not repeat. */
static int find_period(const experiment_t *experiment) {
  if (!program_depends(experiment->torus->rig->program, ON_STEP_COUNT)) return 1;
  double sums[2 * LONGEST_PERIOD] = {0};
  change_at_random(experiment);
  for (int n = 0; n < 2 * LONGEST_PERIOD; n++) {
    if (!take_step(experiment, IMPULSES[1].size, FIRST_STEP + n, experiment->plus)) return 0;
    for (int k = 0; k < experiment->length; k++)
      sums[n] += experiment->change[k] * experiment->plus[k];
  }
  for (int period = 1; period <= LONGEST_PERIOD; period++) {
    bool repeats = true;
    for (int n = period; n < 2 * LONGEST_PERIOD; n++) repeats &= sums[n] == sums[n - period];
    if (repeats) return period;
  }
  return 0;
}

static bool measure_response(const experiment_t *experiment, double size, int n,
                             struct response *response) {
  const torus_t *torus = experiment->torus;
  GArray *taps = g_array_new(false, false, sizeof(tap_t));
  bool runs = true;
  for (int from = 0; runs && from < experiment->size; from++) {
    memset(experiment->change, 0, (size_t)experiment->length * sizeof(double));
    experiment->change[(ptrdiff_t)from * torus->points] = 1;
    runs = step_both_ways(experiment, size, n);
    for (int k = 0; runs && k < experiment->length; k++) {
      if (experiment->plus[k] == experiment->minus[k]) continue;
      tap_t tap = {.to = (uint8_t)(k / torus->points),
                   .from = (uint8_t)from,
                   .weight = (experiment->plus[k] - experiment->minus[k]) / (2 * size)};
      for (int axis = 0; axis < AXIS_COUNT; axis++)
        tap.index[axis] = (int16_t)torus_index(torus, k % torus->points, axis);
      g_array_append_val(taps, tap);
    }
  }
  response->count = (int)taps->len;
  response->taps = (tap_t *)(void *)g_array_free(taps, false);
  return runs;
}

static void foretell(const experiment_t *experiment, const struct response *response, int point,
                     double *members) {
  const torus_t *torus = experiment->torus;
  int at[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++) at[axis] = torus_index(torus, point, axis);
  for (const tap_t *tap = response->taps; tap < response->taps + response->count; tap++) {
    int source = 0;
    for (int axis = AXIS_COUNT - 1; axis >= 0; axis--) {
      int index = at[axis] - tap->index[axis], cells = torus->plan.cells[axis];
      source = source * cells + (index < 0 ? index + cells : index);
    }
    members[tap->to] += tap->weight * experiment->change[tap->from * torus->points + source];
  }
}

/* Of a step from random disturbances: `error` is what the response misses of its odd part, `bend`
 * is its even part, and `gain` is its size. */
typedef struct {
  double error, bend, gain;
} misfit_t;

static bool find_misfit(const experiment_t *experiment, double size, int n,
                        const struct response *response, misfit_t *misfit) {
  int points = experiment->torus->points;
  change_at_random(experiment);
  if (!step_both_ways(experiment, size, n) || !take_step(experiment, 0, n, experiment->rest))
    return false;
  /* A scheme that reads the place may differ in a few cells only. */
  bool varies = program_depends(experiment->torus->rig->program, ON_POSITION);
  int checked = MIN(points, varies ? 16 * CHECKED_POINTS : CHECKED_POINTS);
  for (int count = 0; count < checked; count++) {
    int point = (int)(count * 7919LL % points);
    double foretold[MOST_MEMBERS] = {0};
    foretell(experiment, response, point, foretold);
    for (int member = 0, k = point; member < experiment->size; member++, k += points) {
      double plus = experiment->plus[k], minus = experiment->minus[k];
      misfit->error = fmax(misfit->error, fabs((plus - minus) / (2 * size) - foretold[member]));
      misfit->error = fmax(misfit->error, DBL_EPSILON * fabs(plus) / size);
      misfit->bend = fmax(misfit->bend, fabs(plus + minus - 2 * experiment->rest[k]) / size);
      misfit->gain = fmax(misfit->gain, fabs(foretold[member]));
    }
  }
  return true;
}

static void free_responses(struct response *responses, int period) {
  for (int n = 0; responses && n < period; n++) g_free(responses[n].taps);
  g_free(responses);
}

/* Keeps the responses to the size of impulse that foretell the best. A step that is linear only
 * for the smallest has a limiter with a guard against division by zero, and does not count. */
static void measure_cycle(const experiment_t *experiment, amplification_t *made) {
  bool is_smooth = true;
  for (size_t k = 0; k < G_N_ELEMENTS(IMPULSES); k++) {
    struct response *responses = g_new0(struct response, (size_t)made->period);
    misfit_t misfit = {.gain = 1};
    bool runs = true;
    for (int n = 0; runs && n < made->period; n++)
      runs = measure_response(experiment, IMPULSES[k].size, FIRST_STEP + n, &responses[n]) &&
             find_misfit(experiment, IMPULSES[k].size, FIRST_STEP + n, &responses[n], &misfit);
    double good_error = IMPULSES[k].good_error * misfit.gain;
    if (runs && k == 1) is_smooth = misfit.error + misfit.bend <= SMOOTH_MISFIT * misfit.gain;
    bool counts = runs && (k > 0 || misfit.error + misfit.bend <= good_error);
    if (counts && 4 * misfit.error < made->error) {
      free_responses(made->responses, made->period);
      made->responses = responses;
      made->error = 4 * misfit.error;
      made->is_linear = is_smooth && misfit.error <= LINEAR_ERROR * misfit.gain;
      made->is_linear_for_large = k == 0;
    } else {
      free_responses(responses, made->period);
    }
    if (!runs) made->status = experiment->torus->status;
    if (counts && (misfit.error <= good_error || !is_smooth)) break;
  }
  if (made->responses) made->status = COURANT_OK;
}

/* The two planes of cells that are the farthest from the impulse must not feel it. */
static bool dies_out(const amplification_t *made, int axis) {
  double farthest = 0;
  for (const struct response *step = made->responses; step < made->responses + made->period; step++)
    for (const tap_t *tap = step->taps; tap < step->taps + step->count; tap++)
      if (abs(2 * tap->index[axis] - made->cells[axis] - 1) <= 2) farthest += fabs(tap->weight);
  return axis >= made->dimensions || farthest <= made->error / 16;
}

/* An even number, so that the shortest wave is one of the grid's. */
static int cells_to_fit(const courant_kernel *kernel, int axis) {
  static const int for_solves[AXIS_COUNT] = {256, 32, 12};
  int cells = 2 * kernel->ghosts + 4;
  for (int k = 0; k < kernel->stage_count; k++)
    if (kernel->stages[k].system && kernel->stages[k].system->along == axis)
      cells = MAX(cells, for_solves[kernel->dimensions - 1]);
  return cells;
}

static void run_experiment(experiment_t *experiment, const double *state, amplification_t *made) {
  int unknowns = experiment->torus->rig->unknown_count,
      present = courant_solver_state_count(experiment->torus->solver);
  scales_of_state(experiment->torus->rig, state, made->scales);
  for (int member = unknowns; member < made->size; member++)
    made->scales[member] = member < present
                               ? fmax(made->scales[0], fabs(experiment->constant[member]))
                               : made->scales[member - present];
  memcpy(experiment->scales, made->scales, sizeof made->scales);
  int period = find_period(experiment);
  made->period = MAX(period, 1);
  measure_cycle(experiment, made);
  made->is_linear &= period > 0;
  for (int axis = 0; made->responses && axis < AXIS_COUNT; axis++)
    made->is_local[axis] = dies_out(made, axis);
}

amplification_t *amplification_measure(rig_t *rig, const double *state, torus_plan_t plan) {
  const courant_kernel *kernel = rig_kernel(rig);
  if (!kernel) return NULL;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (plan.cells[axis] == 0) plan.cells[axis] = cells_to_fit(kernel, axis);
  torus_t *torus = torus_open(rig, plan);
  amplification_t *made = g_new(amplification_t, 1);
  *made = (amplification_t){kernel->dimensions, count_members(torus), 1, .error = INFINITY};
  memcpy(made->cells, torus->plan.cells, sizeof made->cells);
  ptrdiff_t length = (ptrdiff_t)made->size * torus->points;
  double *arrays = g_new0(double, 4 * (size_t)length);
  experiment_t experiment = {torus,
                             made->size,
                             (int)length,
                             .change = arrays,
                             .plus = arrays + length,
                             .minus = arrays + 2 * length,
                             .rest = arrays + 3 * length};
  if (constant_members(torus, state, experiment.constant))
    run_experiment(&experiment, state, made);
  else
    made->status = torus->status;
  if (!made->responses && made->status == COURANT_OK) made->status = COURANT_NOT_FINITE;
  g_free(arrays);
  torus_close(torus);
  return made;
}

void amplification_free(amplification_t *amplification) {
  if (amplification) free_responses(amplification->responses, amplification->period);
  g_free(amplification);
}

wave_t nearest_known_wave(const amplification_t *amplification, wave_t wave) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    double longest = 2 * G_PI / amplification->cells[axis];
    if (axis >= amplification->dimensions)
      wave.b[axis] = 0;
    else if (!amplification->is_local[axis])
      wave.b[axis] = longest * round(wave.b[axis] / longest);
  }
  return wave;
}

/* exp(-i b offset) for each index along an axis. */
static void fill_phases(double b, int cells, double complex *phases) {
  double complex turn = cells > 1 ? cos(b) - I * sin(b) : 1, phase = 1;
  phases[0] = 1;
  for (int offset = 1; 2 * offset <= cells; offset++) {
    phase = offset % 8 ? phase * turn : cos(b * offset) - I * sin(b * offset);
    phases[cells - offset] = conj(phase);
    phases[offset] = phase;
  }
}

/* The taps come row by row, so a row is summed before it is turned by its phase. */
static void transform(const amplification_t *amplification, const struct response *response,
                      double complex *const *phases, small_matrix_t *matrix) {
  matrix->size = amplification->size;
  for (int i = 0; i < matrix->size; i++)
    for (int j = 0; j < matrix->size; j++) matrix->at[i][j] = 0;
  const tap_t *end = response->taps + response->count;
  for (const tap_t *tap = response->taps; tap < end;) {
    const tap_t *first = tap;
    double complex row = 0;
    for (; tap < end && tap->index[1] == first->index[1] && tap->index[2] == first->index[2] &&
           tap->to == first->to && tap->from == first->from;
         tap++)
      row += tap->weight * phases[0][tap->index[0]];
    matrix->at[first->to][first->from] +=
        row * phases[1][first->index[1]] * phases[2][first->index[2]];
  }
}

void amplification_matrix(const amplification_t *amplification, wave_t wave,
                          small_matrix_t *matrix) {
  const int *cells = amplification->cells;
  double complex *phases[AXIS_COUNT];
  phases[0] = g_new(double complex, (size_t)(cells[0] + cells[1] + cells[2]));
  wave = nearest_known_wave(amplification, wave);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (axis > 0) phases[axis] = phases[axis - 1] + cells[axis - 1];
    fill_phases(wave.b[axis], cells[axis], phases[axis]);
  }
  transform(amplification, amplification->responses, phases, matrix);
  for (int n = 1; n < amplification->period; n++) {
    small_matrix_t later;
    transform(amplification, &amplification->responses[n], phases, &later);
    multiply_from_left(&later, matrix);
  }
  g_free(phases[0]);
}

bool amplification_factors(const amplification_t *amplification, wave_t wave,
                           double complex *factors) {
  small_matrix_t matrix;
  amplification_matrix(amplification, wave, &matrix);
  return reduce_to_eigenvalues(&matrix, factors);
}

static double growth_of(const amplification_t *amplification, small_matrix_t *matrix) {
  double complex factors[MOST_MEMBERS];
  if (!reduce_to_eigenvalues(matrix, factors)) return NAN;
  double largest = 0;
  for (int k = 0; k < amplification->size; k++) largest = fmax(largest, cabs(factors[k]));
  return amplification->period == 1 ? largest : pow(largest, 1.0 / amplification->period);
}

double amplification_growth(const amplification_t *amplification, wave_t wave) {
  small_matrix_t matrix;
  amplification_matrix(amplification, wave, &matrix);
  return growth_of(amplification, &matrix);
}

/* Every entry is moved by its error, in several directions. */
double amplification_doubt(const amplification_t *amplification, wave_t wave) {
  enum { TRIES = 6 };
  double growth = amplification_growth(amplification, wave), doubt = amplification->error;
  for (int turn = 0; turn < TRIES; turn++) {
    small_matrix_t matrix;
    amplification_matrix(amplification, wave, &matrix);
    for (int i = 0; i < matrix.size; i++)
      for (int j = 0; j < matrix.size; j++)
        matrix.at[i][j] += amplification->period * amplification->error *
                           cexp(I * (turn * (1 + 2.4 * i * i + 0.7 * j) + 1.3 * i * j));
    doubt = fmax(doubt, 2 * fabs(growth_of(amplification, &matrix) - growth));
  }
  return doubt;
}
