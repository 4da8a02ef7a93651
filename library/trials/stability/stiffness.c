#include "library/trials/stability/stiffness.h"

#include "library/trials/stability/amplification.h"

#include <math.h>
#include <stdlib.h>

enum { STATES_SEARCHED = 16, STATES_TRIED = 3, STEPS_TO_REST = 4000 };

/* The stiffness rises to 1e6, by this many steps in each factor of 10. It starts where that of the
 * fastest mode is 1e-4. */
enum { RUNGS_IN_DECADE = 6, LAST_RUNG = 6 * RUNGS_IN_DECADE, RUNGS_COMPARED = 2 * RUNGS_IN_DECADE };
static const double LEAST_STIFF = 1e-4;

/* The top of a peak between two rungs is sought in this many steps. */
enum { PEAK_STEPS = 16 };

/* The grid is made so coarse, or so fine, that the other terms' numbers are as small as this. */
static const double SLIGHT = 1e-3;

/* Beyond this stiffness of its fastest mode, rounding may break a sound scheme's solve. */
static const double TOO_STIFF = 1e9;

typedef struct {
  rig_t *rig;
  state_t state;
  bool diffuses;           /* it is diffusion that damps them, and not the source */
  bool is_steady;          /* the modes stay as they are during a step, so none may grow */
  int lasting;             /* the number of modes that do not decay */
  double slowest, fastest; /* the rates, or the diffusivities, of those that do */
} modes_t;

static double part_of(const profile_t *profile, int unknown, const double *state) {
  courant_place middle = {.x = 0.5, .y = 0.5, .z = 0.5, .unknown = unknown};
  return profile->tapes[unknown] ? profile_at(profile, &middle, state) : 0;
}

/* Gives the largest size of an eigenvalue of the source's Jacobian; NaN if they were not found. */
static double source_eigenvalues(const rig_t *rig, const double *state,
                                 double complex *eigenvalues) {
  small_matrix_t jacobian;
  jacobian.size = rig->unknown_count;
  for (int row = 0; row < jacobian.size; row++)
    for (int by = 0; by < jacobian.size; by++)
      jacobian.at[row][by] = part_of(&rig->terms->source_slopes[by], row, state);
  if (!reduce_to_eigenvalues(&jacobian, eigenvalues)) return NAN;
  double largest = 0;
  for (int k = 0; k < rig->unknown_count; k++) largest = fmax(largest, cabs(eigenvalues[k]));
  return largest;
}

/* Whether the source is a constant matrix times the state, plus any forcing. */
static bool has_constant_slopes(const rig_t *rig) {
  for (int k = 0; k < rig->unknown_count * rig->unknown_count; k++) {
    const profile_t *slopes = &rig->terms->source_slopes[k / rig->unknown_count];
    int row = k % rig->unknown_count;
    double first = part_of(slopes, row, rig->states.items->values);
    for (int other = 0; slopes->tapes[row] && other < MAX(rig->states.count, 16); other++) {
      double far = pow(-3, other) / 100;
      courant_place place = {.x = far, .y = far, .z = far, .t = fabs(far), .unknown = row};
      if (profile_at(slopes, &place, rig->states.items[other % rig->states.count].values) != first)
        return false;
    }
  }
  return true;
}

static bool has_room_around(const rig_t *rig, state_t state) {
  for (int k = 0; k < 2 * rig->unknown_count; k++) {
    state_t moved = state;
    moved.values[k / 2] += (k % 2 ? 1e-4 : -1e-4);
    if (!rig_admits(rig, moved.values, NULL)) return false;
  }
  return true;
}

/* Follows the source in short explicit steps. False unless that comes to a rest which still draws
 * states to it, and lies within the admissible ones. */
static bool bring_to_rest(const rig_t *rig, state_t *state) {
  double complex eigenvalues[LIMIT_UNKNOWNS];
  double first_rate = source_eigenvalues(rig, state->values, eigenvalues);
  for (int step = 0; step < STEPS_TO_REST; step++) {
    double rate = source_eigenvalues(rig, state->values, eigenvalues), moved = 0;
    if (!(rate > 1e-4 * first_rate)) return false;
    state_t before = *state;
    for (int k = 0; k < rig->unknown_count; k++) {
      double change = part_of(&rig->terms->source, k, before.values) / (4 * fmax(rate, first_rate));
      state->values[k] += change;
      moved += fabs(change) / (1 + fabs(before.values[k]));
    }
    if (moved < 1e-15) return has_room_around(rig, *state);
  }
  return false;
}

static void count_mode(modes_t *modes, double rate) {
  modes->lasting += rate == 0;
  if (rate > 0) modes->slowest = fmin(modes->slowest, rate);
  modes->fastest = fmax(modes->fastest, rate);
}

/* None decays, as they are counted, at a state that has a growing mode. */
static modes_t modes_of_source(rig_t *rig, state_t state, bool is_steady) {
  modes_t modes = {rig, state, .is_steady = is_steady, .slowest = INFINITY};
  double complex eigenvalues[LIMIT_UNKNOWNS];
  double least = 1e-9 * source_eigenvalues(rig, state.values, eigenvalues);
  for (int k = 0; k < rig->unknown_count; k++) {
    if (isnan(least) || creal(eigenvalues[k]) > least) return (modes_t){0};
    count_mode(&modes, -creal(eigenvalues[k]) > least ? cabs(eigenvalues[k]) : 0);
  }
  return modes;
}

static modes_t modes_of_diffusion(rig_t *rig, state_t state) {
  const profile_t *diffusivity = &rig->terms->diffusivity;
  modes_t modes = {rig, state, .diffuses = true, .is_steady = true, .slowest = INFINITY};
  for (int k = 0; k < rig->unknown_count; k++) {
    double value = part_of(diffusivity, diffusivity->tapes[k] ? k : 0, state.values);
    if (!(value >= 0)) return (modes_t){0};
    count_mode(&modes, value);
  }
  return modes;
}

static torus_plan_t plan_for(const modes_t *modes, double stiffness) {
  const rig_t *rig = modes->rig;
  double speed = 0, width = 1.0 / 64, dt = stiffness / modes->slowest;
  for (int axis = 0; axis < rig->request.dimensions; axis++)
    if (rig->program->terms & (1U << TERM_FLUX))
      speed = fmax(speed, rig_speed(rig, modes->state.values, NULL, axis));
  if (modes->diffuses) {
    if (speed > 0) width = fmin(width, SLIGHT / (speed * dt));
    dt *= width * width;
  } else {
    double diffusivity = rig_diffusivity(rig, modes->state.values, NULL);
    width = fmax(width, fmax(speed * dt / SLIGHT, sqrt(diffusivity * dt / SLIGHT)));
  }
  return (torus_plan_t){.widths = {width, width, width}, .dt = dt};
}

typedef struct {
  double stiffness, dt;
  double factor, doubt; /* the factor is NaN if the step broke down */
  wave_t wave;
} reading_t;

static int by_size(const void *a, const void *b) {
  double first = cabs(*(const double complex *)a), second = cabs(*(const double complex *)b);
  return (first > second) - (first < second);
}

/* Each mode that lasts has a factor for each level, and those are taken to be the largest. But if
 * one factor is above 1 and enough others are near 1 to be those that last, it is of a mode that
 * should decay. */
static double decaying_factor(const modes_t *modes, const amplification_t *step, wave_t wave) {
  double complex factors[MOST_MEMBERS];
  if (!amplification_factors(step, wave, factors)) return NAN;
  qsort(factors, (size_t)step->size, sizeof *factors, by_size);
  double largest = cabs(factors[step->size - 1]), slack = modes->diffuses ? 4 * SLIGHT : 1e-5;
  if (modes->is_steady && largest > 1 + slack &&
      cabs(factors[step->size - 1 - modes->lasting]) > 1 - slack)
    return pow(largest, 1.0 / step->period);
  int lasting = modes->lasting * (step->size / modes->rig->unknown_count);
  return pow(cabs(factors[step->size - 1 - lasting]), 1.0 / step->period);
}

/* For diffusion, three waves along each set of axes; for a source, the constant. */
static reading_t read_factor(const modes_t *modes, double stiffness) {
  torus_plan_t plan = plan_for(modes, stiffness);
  reading_t worst = {stiffness, plan.dt, .factor = NAN};
  amplification_t *step = amplification_measure(modes->rig, modes->state.values, plan);
  int count = modes->diffuses ? 3 * ((1 << modes->rig->request.dimensions) - 1) : 1;
  for (int k = 0; step && step->status == COURANT_OK && k < count; k++) {
    wave_t wave = {{0}};
    for (int axis = 0; modes->diffuses && axis < AXIS_COUNT; axis++)
      if ((1 + k / 3) & (1 << axis)) wave.b[axis] = G_PI / (1 << k % 3);
    wave = nearest_known_wave(step, wave);
    double factor = decaying_factor(modes, step, wave);
    if (k == 0 || factor > worst.factor)
      worst = (reading_t){stiffness, plan.dt, factor, amplification_doubt(step, wave), wave};
  }
  if (step) amplification_free(step);
  return worst;
}

int digits_of_factor(double factor) {
  return factor > 1 && factor < 1.001 ? 2 - (int)floor(log10(factor - 1)) : 4;
}

static const char *reading_text(const modes_t *modes, reading_t reading) {
  arena_t *arena = modes->rig->log->arena;
  GString *text = arena_string(arena);
  g_string_printf(text, "about %s, at %s = %.3g, ", rig_state_text(modes->rig, modes->state.values),
                  modes->diffuses ? "r" : "dt", modes->diffuses ? reading.stiffness : reading.dt);
  if (isnan(reading.factor)) return g_string_append(text, "a step breaks down")->str;
  g_string_append(text, modes->diffuses ? "a step multiplies the wave b = "
                                        : "a step multiplies a decaying mode");
  for (int axis = 0; modes->diffuses && axis < modes->rig->request.dimensions; axis++)
    g_string_append_printf(text, "%s%.3g pi", axis ? ", " : "", reading.wave.b[axis] / G_PI);
  g_string_append_printf(text, " by %.*g in size",
                         reading.factor > 1 + 1e-6 ? digits_of_factor(reading.factor) : 4,
                         reading.factor);
  return text->str;
}

static bool grows(const modes_t *modes, reading_t reading) {
  return modes->is_steady && reading.factor > 1 + 1e-6 + reading.doubt;
}

/* A golden-section search in the logarithm of the stiffness, between the rungs beside `top`. */
static reading_t climb_peak(const modes_t *modes, reading_t top) {
  double ends[] = {-1.0 / RUNGS_IN_DECADE, 1.0 / RUNGS_IN_DECADE}; /* in decades from the top */
  for (int step = 0; step < PEAK_STEPS && !grows(modes, top); step++) {
    int wider = ends[1] > -ends[0];
    double move = 0.382 * ends[wider];
    reading_t next = read_factor(modes, top.stiffness * pow(10, move));
    if (next.factor > top.factor) {
      top = next;
      ends[wider] -= move;
      ends[!wider] = -move;
    } else {
      ends[wider] = move;
    }
  }
  return top;
}

static bool is_peak(const reading_t *middle) {
  return middle->factor > middle[-1].factor + 1e-6 + middle->doubt &&
         middle->factor >= middle[1].factor;
}

/* A factor tends to 0 if it is lost in rounding, or still falls. That of a method of k steps falls
 * only as the k-th root of the stiffness. */
static stiff_trial_t follow_modes(const modes_t *modes) {
  const term_profiles_t *terms = modes->rig->terms;
  bool varies =
      !modes->diffuses && (terms->source_varies_with_place || terms->source_varies_with_time);
  LIST(reading_t) readings = {0};
  int rung = (int)floor(RUNGS_IN_DECADE * log10(LEAST_STIFF * modes->slowest / modes->fastest));
  for (rung = modes->is_steady ? rung : 0; rung <= LAST_RUNG; rung++) {
    double stiffness = pow(10, (double)rung / RUNGS_IN_DECADE);
    if (stiffness * modes->fastest > TOO_STIFF * modes->slowest) break;
    reading_t reading = read_factor(modes, stiffness);
    /* So long a step may reach places and times at which the source itself is not finite. */
    if (isnan(reading.factor) && varies) break;
    LIST_PUSH(modes->rig->log->arena, readings, reading);
    if (modes->is_steady && readings.count > 2 && is_peak(&readings.items[readings.count - 2]))
      reading = climb_peak(modes, readings.items[readings.count - 2]);
    if (isnan(reading.factor) || grows(modes, reading))
      return (stiff_trial_t){true, reading_text(modes, reading)};
  }
  if (rung <= RUNGS_COMPARED + RUNGS_IN_DECADE || readings.count <= RUNGS_COMPARED)
    return (stiff_trial_t){0};
  reading_t last = readings.items[readings.count - 1],
            earlier = readings.items[readings.count - 1 - RUNGS_COMPARED];
  if (last.factor < fmin(1e-6 + last.doubt, 0.01) || last.factor < fmin(0.6 * earlier.factor, 0.5))
    return (stiff_trial_t){.measured = true};
  return (stiff_trial_t){true, arena_printf(modes->rig->log->arena,
                                            "%s, and by %.4g if the step is 100 times shorter",
                                            reading_text(modes, last), earlier.factor)};
}

typedef LIST(modes_t) modes_list_t;

static void add_if_new(modes_list_t *list, modes_t modes) {
  if (!modes.rig || modes.fastest == 0 || list->count == STATES_TRIED) return;
  FOR_EACH (other, *list) {
    double distance = 0;
    for (int k = 0; k < modes.rig->unknown_count; k++)
      distance += fabs(other->state.values[k] - modes.state.values[k]);
    if (distance < 1e-6) return;
  }
  LIST_PUSH(modes.rig->log->arena, *list, modes);
}

static stiff_trial_t follow_all(modes_list_t list) {
  stiff_trial_t all = {0};
  FOR_EACH (modes, list) {
    stiff_trial_t trial = follow_modes(modes);
    if (trial.evidence) return trial;
    all.measured |= trial.measured;
  }
  return all;
}

stiff_trial_t trial_stiff_source(rig_t *rig) {
  modes_list_t resting = {0}, moving = {0};
  bool varies = rig->terms->source_varies_with_place || rig->terms->source_varies_with_time;
  bool is_linear = rig->states.count > 0 && has_constant_slopes(rig);
  for (int k = 0; k < rig->states.count; k++) {
    state_t state = rig->states.items[k];
    add_if_new(&moving, modes_of_source(rig, state, is_linear));
    if (k >= STATES_SEARCHED || !bring_to_rest(rig, &state)) continue;
    for (int unknown = 0; unknown < rig->unknown_count; unknown++)
      if (fabs(state.values[unknown]) < 1e-12) state.values[unknown] = 0;
    add_if_new(&resting, modes_of_source(rig, state, is_linear || !varies));
  }
  return follow_all(resting.count > 0 ? resting : moving);
}

stiff_trial_t trial_stiff_diffusion(rig_t *rig) {
  modes_list_t list = {0};
  FOR_EACH (state, rig->states)
    if (list.count == 0 || rig->terms->diffusivity_varies)
      add_if_new(&list, modes_of_diffusion(rig, *state));
  return follow_all(list);
}
