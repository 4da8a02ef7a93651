#include "library/trials/bounds/bounds.h"

#include "library/trials/bounds/bounds_evidence.h"

#include <math.h>
#include <string.h>

enum { SHORT_CELLS = 8, LONGEST_CELLS = 2048, LONG_RUN = 40, LONGEST_RUN = 300 };
enum { STEP_WORK = 900, CLIMB_LENGTH = 400, DRAWS_FOR_CLIMB = 40 };

/* With a non-linear flux, a step that is too long by the share e may gain only about e^2, and from
 * a jump of about e. So a climb goes on until that gain would be lost in rounding. */
static const double LEAST_BEYOND = 1e-6;

static bool has_band_solve(const rig_t *rig) {
  FOR_EACH (stage, rig->program->stages)
    if (stage->kind == STAGE_SOLVE && stage_reads_neighbours(stage)) return true;
  return false;
}

static bool changes_with_time(const rig_t *rig) {
  return program_depends(rig->program, ON_STEP_COUNT | ON_TIME);
}

bounds_search_t bounds_search(bounds_test_t test, rough_data_t data) {
  const program_t *program = test.rig->program;
  bool remembers = program_has_phase(program, PHASE_FIRST_STEP) ||
                   program_field(program, FIELD_STATE, test.rig->unknown_count);
  double work = 20.0 * test.rig->unknown_count;
  FOR_EACH (stage, program->stages)
    work += ir_nodes(stage->values).count / 6.0 + (stage->kind == STAGE_SOLVE ? 60 : 0);
  return (bounds_search_t){test, data,
                           remembers                     ? 4
                           : changes_with_time(test.rig) ? 2
                                                         : 1,
                           .point_work = work * test.rig->request.dimensions};
}

bounds_case_t plain_case(double nu, double r) {
  return (bounds_case_t){{nu}, r, {1, 1, 1}, .pace = 1};
}

/* Data on a grid, and room for a variant of them. */
typedef struct {
  bounds_search_t *search;
  bounds_grid_t *grid;
  double *data, *variant;
  int steps;
} attempt_t;

static bool is_constant(const torus_t *torus, const double *data) {
  for (int k = 1; k < torus->size; k++)
    if (k % torus->points > 0 && data[k] != data[k - 1]) return false;
  return true;
}

static bounds_result_t try_data(const attempt_t *attempt, const double *data, double stretch) {
  bounds_search_t *search = attempt->search;
  bounds_result_t result = bounds_step(attempt->grid, data, attempt->steps, stretch);
  extent_t range = attempt->grid->setting.nu_range;
  bool needs_signs = range.lower.value != -range.upper.value;
  search->work_left -= attempt->steps *
                       (STEP_WORK + attempt->grid->torus->points * search->point_work) *
                       (needs_signs ? 4 : 1);
  search->tested += result.is_tested && stretch == 1;
  if (stretch == 1 && result.is_unsolved) count_failure(&search->failures, result.nu, result.r);
  /* The first guess solves a step from constant data, or one whose numbers are 0. */
  search->failures.solved += stretch == 1 && result.is_tested &&
                             (result.nu != 0 || result.r != 0) &&
                             !is_constant(attempt->grid->torus, data);
  return result;
}

/* Each of these searches returns true if it leaves a breach in the attempt's data. */

static bool try_block(attempt_t *attempt, int pair, bool inverted, int width) {
  fill_with_block(&attempt->search->data, attempt->grid->torus, pair, inverted, width,
                  attempt->data);
  return try_data(attempt, attempt->data, 1).is_breach;
}

/* The widest first, then a spike, and flat data, on which a scheme may divide by zero. */
static bool try_plain_blocks(attempt_t *attempt, int cells) {
  return try_block(attempt, 0, false, cells / 2) || try_block(attempt, 0, false, 1) ||
         try_block(attempt, 0, true, 1) || try_block(attempt, 0, false, 0) ||
         try_block(attempt, 0, true, 0);
}

static bool try_blocks(attempt_t *attempt, int cells) {
  if (try_plain_blocks(attempt, cells)) return true;
  for (int pair = 0; pair < level_pairs(&attempt->search->data); pair++) {
    for (int width = cells / 2; width > 0 && attempt->search->work_left > 0;
         width = width > SHORT_CELLS ? width / 2 : MIN(width - 1, pair > 0 ? 2 : width))
      if (try_block(attempt, pair, false, width) || try_block(attempt, pair, true, width))
        return true;
  }
  return false;
}

/* A run makes the data that the scheme itself prefers, and reaches what it does only later. */
static bool try_runs(attempt_t *attempt, int cells) {
  attempt->steps = changes_with_time(attempt->search->test.rig) && attempt->search->work_left > 1e6
                       ? LONGEST_RUN
                       : LONG_RUN;
  if (try_block(attempt, 0, false, cells / 2)) return true;
  while (attempt->search->work_left > 0) {
    fill_at_random(&attempt->search->data, attempt->grid->torus, attempt->data);
    if (try_data(attempt, attempt->data, 1).is_breach) return true;
  }
  return false;
}

static bool try_at_random(attempt_t *attempt, int cells) {
  (void)cells;
  while (attempt->search->work_left > 0) {
    fill_at_random(&attempt->search->data, attempt->grid->torus, attempt->data);
    if (try_data(attempt, attempt->data, 1).is_breach) return true;
  }
  return false;
}

static void adopt_variant(attempt_t *attempt) {
  double *old = attempt->data;
  attempt->data = attempt->variant;
  attempt->variant = old;
}

/* The data fail with a step that is longer by the share `beyond`. Variants that fail by as much
 * replace them, and the step is shortened whenever they still fail then. */
static bool climb(attempt_t *attempt, double beyond, double excess) {
  const torus_t *torus = attempt->grid->torus;
  for (int idle = 0; idle < CLIMB_LENGTH / 2 && attempt->search->work_left > 0; idle++) {
    memcpy(attempt->variant, attempt->data, (size_t)torus->size * sizeof(double));
    for (int changes = idle % 3 / 2; changes >= 0; changes--)
      mutate_data(&attempt->search->data, torus, attempt->variant);
    bounds_result_t result = try_data(attempt, attempt->variant, 1 + beyond);
    if (!result.is_breach || result.excess < excess) continue;
    adopt_variant(attempt);
    if (result.excess == excess && excess < 1) continue;
    if (try_data(attempt, attempt->data, 1).is_breach) return true;
    excess = result.excess;
    while (beyond > LEAST_BEYOND &&
           (result = try_data(attempt, attempt->data, 1 + 0.7 * beyond)).is_breach) {
      beyond *= 0.7;
      excess = result.excess;
      idle = 0;
    }
  }
  return false;
}

/* Each climb starts from the shortest of a few longer steps at which some data fail. */
static bool try_climbs(attempt_t *attempt, int cells) {
  (void)cells;
  for (double beyond = 1.0 / 64; attempt->search->work_left > 0;) {
    bounds_result_t result = {0};
    for (int draw = 0; draw < DRAWS_FOR_CLIMB && !result.is_breach; draw++) {
      fill_at_random(&attempt->search->data, attempt->grid->torus, attempt->data);
      result = try_data(attempt, attempt->data, 1 + beyond);
      if (attempt->search->work_left <= 0) break;
    }
    if (result.is_breach &&
        (try_data(attempt, attempt->data, 1).is_breach || climb(attempt, beyond, result.excess)))
      return true;
    beyond = result.is_breach || beyond > 4 ? 1.0 / 64 : 2.5 * beyond;
  }
  return false;
}

static bool try_last_breach(attempt_t *attempt, int cells) {
  (void)cells;
  bounds_search_t *search = attempt->search;
  const bounds_case_t *then = &search->last.setting, *now = &attempt->grid->setting;
  double stretch = (fabs(then->nu[0]) + then->r) / (fabs(now->nu[0]) + now->r);
  while (search->last.data && search->work_left > 0 && stretch > 1 && isfinite(stretch)) {
    memcpy(attempt->data, search->last.data, (size_t)attempt->grid->torus->size * sizeof(double));
    if (try_data(attempt, attempt->data, 1).is_breach) return true;
    bounds_result_t result = try_data(attempt, attempt->data, stretch);
    if (!result.is_breach) break;
    if (climb(attempt, stretch - 1, result.excess)) return true;
  }
  return false;
}

static void remember_breach(const attempt_t *attempt, int cells) {
  bounds_search_t *search = attempt->search;
  int size = attempt->grid->torus->size;
  search->last.setting = attempt->grid->setting;
  search->last.cells = cells;
  search->last.data = ARENA_NEW(search->test.rig->log->arena, double, size);
  memcpy(search->last.data, attempt->data, (size_t)size * sizeof(double));
}

/* Two plateaus that a step does not wear down, and a ramp. A grid of several axes is smaller. */
static int usual_cells(const rig_t *rig, bounds_case_t setting) {
  int reach = MIN(rig->kernel->ghosts, 6);
  if (setting.axis == EVERY_AXIS) return MIN(2 * reach + 4, rig->request.dimensions == 2 ? 10 : 6);
  return RAMP_CELLS + 2 * (2 * reach + 1);
}

/* A band solve spreads a jump over many cells. */
static int cells_for_solve(const rig_t *rig, bounds_case_t setting) {
  if (setting.axis == EVERY_AXIS) return rig->request.dimensions == 2 ? 24 : 10;
  double spread = sqrt(fabs(setting.r));
  for (int axis = 0; axis < AXIS_COUNT; axis++) spread += fabs(setting.nu[axis]);
  return 64 * (int)fmin(LONGEST_CELLS / 64.0, 1 + spread / 2);
}

const char *search_case(bounds_search_t *search, bounds_case_t setting, double work) {
  rig_t *rig = search->test.rig;
  if (!rig_kernel(rig)) return NULL;
  int usual = usual_cells(rig, setting), few = setting.axis == EVERY_AXIS ? 4 : SHORT_CELLS;
  bool is_system = rig->unknown_count > 1, solves = has_band_solve(rig);
  const struct {
    bool (*run)(attempt_t *, int);
    int cells;
    double share;
  } parts[] = {
      {try_last_breach, search->last.cells,
       search->last.data && search->last.setting.axis == setting.axis ? 1 : 0},

      {try_blocks, is_system ? MAX(few, usual - RAMP_CELLS) : usual, is_system ? 0.3 : 0.1},
      {try_blocks, cells_for_solve(rig, setting), solves ? 0.1 : 0},
      {try_at_random, few, 0.15},
      {try_at_random, usual, is_system ? 0.1 : 0.25},
      {try_at_random, cells_for_solve(rig, setting), solves ? 0.1 : 0},
      {try_runs, usual, work > 1e6 ? 0.05 : 0},
      {try_climbs, is_system ? few : usual, work > 1e6 ? 0.45 : 0}};
  const char *evidence = NULL;
  for (size_t k = 0; k < G_N_ELEMENTS(parts) && !evidence; k++) {
    if (parts[k].share == 0 || (work == 0 && parts[k].run != try_blocks)) continue;
    attempt_t attempt = {search, bounds_grid_open(search->test, setting, parts[k].cells),
                         .steps = search->steps};
    attempt.data = g_new(double, (size_t)attempt.grid->torus->size);
    attempt.variant = g_new(double, (size_t)attempt.grid->torus->size);
    search->work_left = work * parts[k].share;
    if (parts[k].run(&attempt, parts[k].cells)) {
      remember_breach(&attempt, parts[k].cells);
      evidence = breach_evidence(attempt.grid, attempt.data, attempt.steps);
    }
    g_free(attempt.data);
    g_free(attempt.variant);
    bounds_grid_close(attempt.grid);
  }
  return evidence;
}

const char *search_variation(rig_t *rig, double nu, double r) {
  bounds_search_t search =
      bounds_search((bounds_test_t){rig, KEEPS_VARIATION, true, .slack = ROUNDING_SLACK},
                    rough_linear_data(rig, -INFINITY));
  const char *evidence = search_case(&search, plain_case(nu, r), 1e7);
  return evidence ? evidence : nothing_solved(search.failures);
}
