/* The claim `entropy` in; out, whether the kernel opens the equation's sonic fans.
 *
 * A Riemann problem has no length of its own, so four times the steps are the same as a grid that
 * is four times finer. In a fan, the jump between the two cells around the sonic state then
 * shrinks, to a quarter for a convex flux. An expansion shock keeps its size. */
#include "library/trials/bounds/sonic.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/ranges.h"

#include <math.h>

enum { CELLS = 128, FEWEST_STEPS = 32, MOST_STEPS = 8192, REFINEMENT = 4 };

/* A jump that is this share of the data's, and shrinks as a fan's does, needs no finer grid. */
static const double SMALL_JUMP = 0.03, SHRINKS_FAST = 0.5;

/* On the finest grid it must shrink to this. The fan of the flux u^8 still does. */
static const double SHRINKS = 0.85;

typedef struct {
  lab_t *lab;
  rig_t *rig;
  int axis;
  sonic_fan_t fan;
  double nu;
} fan_trial_t;

/* It is 0 at the sonic state, and rises through the fan. */
static double level_of(const sonic_fan_t *fan, const double *values, int stride, int count) {
  double level = 0;
  for (int k = 0; k < count; k++)
    level += fan->gradient.values[k] * (values[(ptrdiff_t)k * stride] - fan->sonic.values[k]);
  return level;
}

/* The largest rise through the sonic state between two cells, as a share of that of the data. NaN
 * if there is none. The grid is one line of cells. */
static double sonic_jump(const fan_trial_t *trial, const torus_t *torus) {
  const sonic_fan_t *fan = &trial->fan;
  int count = trial->rig->unknown_count;
  double largest = NAN;
  for (int cell = 1; cell < CELLS; cell++) {
    double before = level_of(fan, torus->values + cell - 1, CELLS, count),
           after = level_of(fan, torus->values + cell, CELLS, count);
    if (before <= 0 && after > 0) largest = fmax(largest, after - before);
  }
  return largest /
         (level_of(fan, fan->right.values, 1, count) - level_of(fan, fan->left.values, 1, count));
}

/* The jump is in the middle of the cube. If the flux varies, the grid is so short that it does not
 * vary there. Cells are wide along the other axes, so that their waves do not limit the step. */
static torus_t *open_line(const fan_trial_t *trial) {
  const rig_t *rig = trial->rig;
  double dx = rig->terms->flux_varies_with_place ? 0x1p-30 : 1.0 / CELLS;
  torus_plan_t plan = {
      .dt = trial->nu * dx / trial->fan.top_speed, .lower = 0.5 - dx * CELLS / 2, .is_open = true};
  for (int axis = 0; axis < rig->request.dimensions; axis++) {
    plan.cells[axis] = axis == trial->axis ? CELLS : 1;
    plan.widths[axis] = dx * CELLS / plan.cells[axis];
  }
  double diffusivity = fmax(rig_diffusivity(rig, trial->fan.left.values, NULL),
                            rig_diffusivity(rig, trial->fan.right.values, NULL));
  double r = fmin(0.25, working_ranges(trial->lab, rig, NULL).r.upper.value / 2);
  if (diffusivity > 0) plan.dt = fmin(plan.dt, (r > 0 ? r : 0.125) * dx * dx / diffusivity);
  return torus_open(trial->rig, plan);
}

static const char *evidence_of(const fan_trial_t *trial, const torus_t *torus, const char *event) {
  const rig_t *rig = trial->rig;
  arena_t *arena = trial->lab->arena;
  return arena_printf(
      arena, "%s on the left and %s on the right should open into a fan%s, but at nu = %.3g %s",
      rig_state_text(rig, trial->fan.left.values), rig_state_text(rig, trial->fan.right.values),
      rig->request.dimensions > 1 ? arena_printf(arena, " along %s", axis_name(trial->axis)) : "",
      trial->fan.top_speed * torus->plan.dt / torus->plan.widths[trial->axis], event);
}

/* A jump that moves may leave the grid, and is then judged by what it did before. */
static const char *refine(const fan_trial_t *trial, torus_t *torus) {
  arena_t *arena = trial->lab->arena;
  for (int k = 0; k < torus->size; k++)
    torus->values[k] =
        (k % CELLS < CELLS / 2 ? trial->fan.left : trial->fan.right).values[k / CELLS];
  bool runs = torus_start(torus, torus->values);
  double coarse = NAN, fine = NAN;
  int taken = 0;
  for (int steps = FEWEST_STEPS; steps <= MOST_STEPS; steps *= REFINEMENT) {
    if (!runs || !torus_step(torus, steps - taken))
      return evidence_of(trial, torus,
                         arena_printf(arena, "the scheme breaks down in step %lld",
                                      torus->solver->report.steps + 1));
    double jump = sonic_jump(trial, torus);
    if (isnan(jump)) break;
    coarse = fine;
    fine = jump;
    taken = steps;
    if (fine < SMALL_JUMP && fine < SHRINKS_FAST * coarse) return NULL;
  }
  if (isnan(coarse) ? fine < 4 * SMALL_JUMP : fine < SHRINKS * coarse || fine < SMALL_JUMP / 100)
    return NULL;
  if (isnan(coarse))
    return evidence_of(trial, torus,
                       "the jump moves away, and no cell is left near the sonic state");
  return evidence_of(trial, torus,
                     arena_printf(arena,
                                  "%.3g%% of the jump is still between two cells after %d steps, "
                                  "and %.3g%% after %d",
                                  100 * coarse, taken / REFINEMENT, 100 * fine, taken));
}

static const char *try_fan(fan_trial_t trial) {
  static const double shares[] = {0.8, 0.35};
  bool is_claimed;
  extent_t range = working_ranges(trial.lab, trial.rig, &is_claimed).nu;
  double limit = is_claimed ? fmin(1, fmax(range.upper.value, -range.lower.value)) : 0;
  const char *evidence = NULL;
  for (size_t k = 0; k < G_N_ELEMENTS(shares) && !evidence; k++) {
    trial.nu = shares[k] * (limit > 0 ? limit : 0.5);
    torus_t *torus = open_line(&trial);
    if (torus) evidence = refine(&trial, torus);
    torus_close(torus);
  }
  return evidence;
}

verdict_t judge_entropy(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, false);
  const char *evidence = NULL;
  int tried = 0;
  FOR_EACH (rig, rigs) {
    for (int axis = 0; axis < (*rig)->request.dimensions && !evidence; axis++) {
      sonic_fans_t fans = find_sonic_fans(*rig, axis);
      tried += fans.count;
      FOR_EACH (fan, fans)
        if (!evidence) evidence = try_fan((fan_trial_t){lab, *rig, axis, .fan = *fan});
    }
  }
  if (tried == 0) {
    report_error(lab->log, claim->span,
                 "this claim would test nothing, since no sonic point of equation '%s' was found",
                 declaration_name(referenced_declaration(claim->equation)));
    report_help(lab->log, "claim it for an equation in which the speed of some wave passes through "
                          "0 at an admissible state, such as burgers");
  }
  verdict_t verdict = verdict_of_trial(evidence);
  verdict.scope = scope_with_sides(lab, rigs, "Riemann data");
  return verdict;
}
