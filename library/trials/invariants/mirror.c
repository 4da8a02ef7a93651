#include "library/trials/invariants/mirror.h"

#include "compiler/analysis/symmetry.h"
#include "compiler/lower/mirror.h"
#include "compiler/proof/periodic.h"
#include "library/trials/invariants/interpreter.h"
#include "library/trials/invariants/mixed_states.h"
#include "library/trials/kernel/lab.h"

#include <math.h>
#include <string.h>

enum {
  CELLS_IN_LINE = 11,
  CELLS_IN_BOX = 8,
  CELLS_ACROSS = 3,
  MOST_UNDECIDED = 4,
  DISTURBANCES = 8
};

/* A defect counts if it is above ROUNDING of the values, and MARGIN times what a disturbance of the
 * data by a few roundings does. So it is no accident of a tie or of an ill-conditioned step. */
static const double ROUNDING = 1e-10, DISTURBANCE = 1e-14, MARGIN = 100;

typedef struct {
  const rig_t *rig;
  int axis, points, size, steps;
  GRand *random;
  interpreter_t *sides[2]; /* the problem and its image */
  interpreted_grid_t grids[2];
  double positions[2][CELLS_IN_LINE], params[LINEAR_PARAM_COUNT];
  double *start, *results[2], *scratch, *disturbed; /* all as the problem itself sees them */
  int compared;
} pair_t;

static void reflect(const pair_t *pair, const double *from, double *to) {
  const int *cells = pair->grids[0].cells;
  int stride = 1, count = cells[pair->axis];
  for (int axis = 0; axis < pair->axis; axis++) stride *= cells[axis];
  for (int k = 0; k < pair->size; k++)
    to[k + (count - 1 - 2 * (k / stride % count)) * stride] =
        mirror_sign(pair->rig->program, pair->axis, k / pair->points) * from[k];
}

static steps_result_t run_side(pair_t *pair, int side, double disturbance, double *result) {
  for (int k = 0; k < pair->size; k++)
    result[k] = pair->start[k] * (1 + disturbance * g_rand_double_range(pair->random, -1, 1));
  if (side == 0) return interpret_steps(pair->sides[0], &pair->grids[0], pair->steps, result);
  reflect(pair, result, pair->scratch);
  steps_result_t outcome =
      interpret_steps(pair->sides[1], &pair->grids[1], pair->steps, pair->scratch);
  reflect(pair, pair->scratch, result);
  return outcome;
}

static int farthest_apart(const pair_t *pair, const double *a, const double *b) {
  int worst = 0;
  for (int k = 0; k < pair->size; k++)
    if (fabs(a[k] - b[k]) > fabs(a[worst] - b[worst])) worst = k;
  return worst;
}

static bool survives_disturbances(pair_t *pair, const steps_result_t outcomes[2], double defect) {
  for (int k = 0; k < 2 * DISTURBANCES; k++) {
    const double *result = pair->results[k % 2];
    if (run_side(pair, k % 2, DISTURBANCE, pair->disturbed) != outcomes[k % 2]) return false;
    int at = farthest_apart(pair, result, pair->disturbed);
    if (outcomes[k % 2] == STEPS_TAKEN && MARGIN * fabs(result[at] - pair->disturbed[at]) > defect)
      return false;
  }
  return true;
}

static const char *setting_text(const pair_t *pair) {
  const rig_t *rig = pair->rig;
  const interpreted_grid_t *grid = &pair->grids[0];
  GString *text = arena_string(rig->log->arena);
  g_string_append_printf(text, "after %d step%s of dt = %.6g", pair->steps,
                         pair->steps > 1 ? "s" : "", grid->dt);
  for (int axis = 0; grid->params == pair->params && axis < rig->request.dimensions; axis++)
    if (rig->instance.equation->equation.terms[TERM_FLUX])
      g_string_append_printf(text, ", c%s = %g", axis_name(axis), pair->params[axis]);
  if (grid->params == pair->params && rig->instance.equation->equation.terms[TERM_DIFFUSIVITY])
    g_string_append_printf(text, ", D = %g", pair->params[LINEAR_D]);
  g_string_append_printf(text, " on %s", periodic_grid_text(rig, grid->cells, grid->widths));
  for (int i = 0; grid->positions && i < pair->points; i++)
    g_string_append_printf(text, "%s %.6g", i ? "," : ", stretched to x =", grid->positions[i]);
  g_string_append_printf(text, ", from %s", grid_values_text(rig, pair->start, pair->points));
  return text->str;
}

static const char *compare_sides(pair_t *pair) {
  arena_t *arena = pair->rig->log->arena;
  steps_result_t outcomes[2];
  for (int side = 0; side < 2; side++)
    outcomes[side] = run_side(pair, side, 0, pair->results[side]);
  if (outcomes[0] == STEPS_UNSOLVED || outcomes[1] == STEPS_UNSOLVED) return NULL;
  if (outcomes[0] != outcomes[1] && survives_disturbances(pair, outcomes, INFINITY))
    return arena_printf(arena, "of a problem and its mirror image along %s, only one is finite %s",
                        axis_name(pair->axis), setting_text(pair));
  if (outcomes[0] != STEPS_TAKEN || outcomes[1] != STEPS_TAKEN) return NULL;
  pair->compared++;
  int at = farthest_apart(pair, pair->results[0], pair->results[1]);
  double defect = fabs(pair->results[0][at] - pair->results[1][at]), size = 0;
  for (int k = 0; k < pair->size; k++)
    size = fmax(size, fmax(fabs(pair->start[k]), fabs(pair->results[0][k])));
  if (defect <= ROUNDING * size || !survives_disturbances(pair, outcomes, defect)) return NULL;
  return arena_printf(
      arena,
      "the problem mirrored along %s gives a result that is off by %.3g: %s in cell "
      "%d is %.12g, but its mirror image is %.12g, %s",
      axis_name(pair->axis), defect, pair->rig->program->unknown_names.items[at / pair->points],
      at % pair->points, pair->results[0][at], pair->results[1][at], setting_text(pair));
}

/* The widths are those of the unit cube, about whose middle the image is taken. */
static pair_t *pair_create(const rig_t *rig, const program_t *image, int axis) {
  arena_t *arena = rig->log->arena;
  pair_t *pair = ARENA_NEW(arena, pair_t, 1);
  *pair = (pair_t){rig, axis, .points = 1, .random = trial_random(rig)};
  int dimensions = rig->request.dimensions;
  for (int along = 0; along < AXIS_COUNT; along++) {
    int cells = along >= dimensions ? 1
                : along != axis     ? CELLS_ACROSS
                : dimensions == 1   ? CELLS_IN_LINE
                                    : CELLS_IN_BOX;
    pair->grids[0].cells[along] = cells;
    pair->grids[0].widths[along] = 1.0 / cells;
    pair->points *= cells;
  }
  pair->size = pair->points * rig->unknown_count;
  pair->sides[0] = interpreter_create(arena, rig->program, pair->points);
  pair->sides[1] = interpreter_create(arena, image, pair->points);
  double **arrays[] = {&pair->start, &pair->results[0], &pair->results[1], &pair->scratch,
                       &pair->disturbed};
  for (size_t k = 0; k < G_N_ELEMENTS(arrays); k++)
    *arrays[k] = ARENA_NEW(arena, double, pair->size);
  for (int i = 0; i < CELLS_IN_LINE; i++) {
    pair->positions[0][i] =
        round(1e3 * (i + g_rand_double_range(pair->random, 0.25, 0.75)) / CELLS_IN_LINE) / 1e3;
    pair->positions[1][CELLS_IN_LINE - 1 - i] = 1 - pair->positions[0][i];
  }
  return pair;
}

/* The first tries are single steps on equal cells, which make the plainest evidence. */
static void set_up_try(pair_t *pair, mirror_trial_t trial, int index) {
  static const double numbers[] = {0.45, 0.9, 0.2, 0.7, 0.05, 1.7, 5};
  enum { MODEST_NUMBERS = 5, LONG_RUN = 13 };
  const rig_t *rig = pair->rig;
  interpreted_grid_t *grid = &pair->grids[0];
  fill_with_mixed_states(rig, index / 4 % 2 ? rig->states : trial.states, pair->random, index,
                         pair->points, pair->start);
  grid->dt = step_for_data(
      rig, pair->start, pair->points, grid->widths,
      numbers[(size_t)index % (trial.seeks_proof ? G_N_ELEMENTS(numbers) : MODEST_NUMBERS)]);
  grid->params = trial.is_linear ? pair->params : rig->instance.params;
  for (int k = 0; k < LINEAR_PARAM_COUNT; k++)
    pair->params[k] = (k == LINEAR_D || g_rand_boolean(pair->random) ? 1 : -1) *
                      g_rand_int_range(pair->random, 1, 9) / 8.0;
  grid->top_speed = 0.5 * grid->widths[0] / grid->dt;
  bool has_history = program_has_phase(rig->program, PHASE_FIRST_STEP) ||
                     program_has_phase(rig->program, PHASE_SETUP) ||
                     program_depends(rig->program, ON_STEP_COUNT | ON_TIME);
  pair->steps = !has_history ? 1 : index % LONG_RUN == LONG_RUN - 1 ? LONG_RUN : 1 + index % 3;
  bool is_stretched = accepts_stretched_grid(rig->program) && index / 2 % 2;
  pair->grids[1] = *grid;
  for (int side = 0; side < 2; side++)
    pair->grids[side].positions = is_stretched ? pair->positions[side] : NULL;
}

static symmetry_t try_image(const rig_t *rig, mirror_trial_t trial, const program_t *image,
                            int axis) {
  enum { FEWEST_TRIES = 8, MOST_TRIES = 48, WORK = 500000, EFFORT_FOR_A_CLAIM = 12 };
  symmetry_t found = {0};
  found.is_proved =
      trial.seeks_proof && symmetry_is_proved(rig->program, image, axis, &found.allows_rounding);
  if (found.is_proved) return found;
  pair_t *pair = pair_create(rig, image, axis);
  int effort = trial.seeks_proof ? EFFORT_FOR_A_CLAIM : 1;
  for (int index = 0; index < effort * MOST_TRIES && !found.evidence; index++) {
    if (index >= FEWEST_TRIES && interpreter_work(pair->sides[0]) > effort * WORK) break;
    set_up_try(pair, trial, index);
    found.evidence = compare_sides(pair);
  }
  found.is_untested = !found.evidence && pair->compared == 0;
  return found;
}

static const program_t *lower_image(const rig_t *rig, mirror_image_t *mirror) {
  return lower_program(diagnostics_create(rig->log->arena),
                       (lower_request_t){rig->request.scheme, rig->instance.equation,
                                         rig->request.equation, rig->request.dimensions,
                                         .values = rig->instance.params, .mirror = mirror});
}

/* Any choice of the names that change sign will do. */
static symmetry_t symmetry_along(const rig_t *rig, mirror_trial_t trial, int axis) {
  mirror_image_t mirror = {.axis = axis};
  symmetry_t first = {.is_untested = true};
  for (; mirror.negated < 1U << MIN(mirror.undecided.count, MOST_UNDECIDED); mirror.negated++) {
    const program_t *image = lower_image(rig, &mirror);
    if (!image) break;
    symmetry_t found = try_image(rig, trial, image, axis);
    if (!found.evidence && !found.is_untested) return found;
    if (!first.evidence) first = found;
  }
  return first;
}

symmetry_t trial_symmetry(const rig_t *rig, mirror_trial_t trial) {
  symmetry_t all = {.is_proved = true};
  for (int axis = 0; axis < rig->request.dimensions && !all.evidence; axis++) {
    symmetry_t found = symmetry_along(rig, trial, axis);
    all =
        (symmetry_t){all.is_proved && found.is_proved, all.allows_rounding || found.allows_rounding,
                     found.evidence, all.is_untested || found.is_untested};
  }
  return all;
}
