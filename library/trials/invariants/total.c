#include "library/trials/invariants/total.h"

#include "compiler/proof/periodic.h"
#include "library/trials/invariants/mixed_states.h"

#include <math.h>
#include <string.h>

enum { MOST_CELLS = 17, STEPS = 4, STEPS_OF_LONG_RUN = 1100, VARIETIES = 4 };

/* Of the sum of the values' sizes. It leaves room for Newton's method and rounded coefficients. */
static const double ROUNDING = 1e-10;

typedef struct {
  rig_t *rig;
  const bool *may_change;
  GRand *random;
  torus_t *torus;
  double weights[MOST_CELLS]; /* along x */
  double *start;
  int steps_taken;
} search_t;

static double weighted_sum(const search_t *search, const double *values, int unknown,
                           double *size) {
  const torus_t *torus = search->torus;
  double sum = 0;
  for (int point = 0; point < torus->points; point++) {
    double term =
        search->weights[torus_index(torus, point, 0)] * values[unknown * torus->points + point];
    sum += term;
    *size += fabs(term);
  }
  return sum;
}

static const char *evidence_of(const search_t *search, int step, int unknown,
                               const double sums[2]) {
  const torus_t *torus = search->torus;
  const rig_t *rig = search->rig;
  GString *text = arena_string(rig->log->arena);
  g_string_append_printf(text, "with dt = %.6g on %s", torus->plan.dt,
                         periodic_grid_text(rig, torus->plan.cells, torus->plan.widths));
  for (int i = 0; torus->plan.positions && i < torus->points; i++)
    g_string_append_printf(text, "%s %.6g",
                           i ? "," : ", stretched to x =", torus->plan.positions[i]);
  g_string_append_printf(text, ", step %d from the values %s changes their sum", step,
                         grid_values_text(rig, search->start, torus->points));
  if (rig->unknown_count > 1)
    g_string_append_printf(text, " for %s", rig->program->unknown_names.items[unknown]);
  g_string_append_printf(text, "%s from %.12g to %.12g",
                         torus->plan.positions ? ", weighted by dx[i]," : "", sums[0], sums[1]);
  return text->str;
}

/* Rounding in one unknown comes from the sizes of all, and stays when they have decayed. A stage
 * may be far larger than the result if the step is long, which `slack` allows for. */
static const char *leak_from_start(search_t *search, int steps, double slack) {
  torus_t *torus = search->torus;
  int count = search->rig->unknown_count;
  double sums[LIMIT_UNKNOWNS][2], size = 0;
  for (int k = 0; k < count; k++) sums[k][0] = weighted_sum(search, search->start, k, &size);
  bool runs = torus_start(torus, search->start);
  for (int step = 1; runs && step <= steps && torus_step(torus, 1); step++) {
    search->steps_taken++;
    for (int k = 0; k < count; k++) sums[k][1] = weighted_sum(search, torus->values, k, &size);
    for (int k = 0; k < count; k++)
      if (!(search->may_change && search->may_change[k]) &&
          fabs(sums[k][1] - sums[k][0]) > slack * ROUNDING * size / 2)
        return evidence_of(search, step, k, sums[k]);
  }
  return NULL;
}

/* The equation's own states, or for one unknown a pair of this size, where it admits them. */
static states_t states_of_size(const rig_t *rig, double size) {
  states_t pair = {0};
  if (rig->unknown_count > 1 || size == 0) return rig->states;
  for (int sign = -1; sign <= 1; sign += 2)
    if (rig_admits(rig, &(double){sign * size}, NULL))
      LIST_PUSH(rig->log->arena, pair, (state_t){{sign * size}});
  return pair.count == 2 ? pair : rig->states;
}

static const char *leak_on_grid(search_t *search, int tries) {
  static const double numbers[] = {0.4, 0.1, 0.9, 0.01, 1.4, 3, 30}, sizes[] = {1, 0, 3, 1e-3, 1e3};
  rig_t *rig = search->rig;
  torus_t *torus = search->torus;
  const char *evidence = NULL;
  for (int k = 0; k < tries && !evidence; k++) {
    double number = numbers[(size_t)k % G_N_ELEMENTS(numbers)];
    fill_with_mixed_states(rig, states_of_size(rig, sizes[(size_t)k % G_N_ELEMENTS(sizes)]),
                           search->random, k, torus->points, search->start);
    torus_set_dt(torus,
                 step_for_data(rig, search->start, torus->points, torus->plan.widths, number));
    bool is_long = k < VARIETIES && torus->points <= MOST_CELLS * 2 &&
                   program_depends(rig->program, ON_STEP_COUNT | ON_TIME);
    evidence = leak_from_start(search, is_long ? STEPS_OF_LONG_RUN : STEPS, 1 + pow(number, 3));
  }
  return evidence;
}

static const char *leak_with_plan(search_t *search, torus_plan_t plan, bool is_stretched) {
  enum { TRIES = 140, WORK = 6000 };
  int cells = plan.cells[0];
  double positions[MOST_CELLS];
  for (int i = 0; i < cells; i++) {
    positions[i] = round(1e3 * (i + g_rand_double_range(search->random, 0.25, 0.75)) / cells) / 1e3;
    search->weights[i] = 1;
  }
  for (int i = 0; is_stretched && i < cells; i++)
    search->weights[i] =
        fmod(positions[(i + 1) % cells] - positions[(i + cells - 1) % cells] + 1, 1) / 2;
  plan.positions = is_stretched ? positions : NULL;
  search->torus = torus_open(search->rig, plan);
  if (!search->torus) return NULL;
  search->start = ARENA_NEW(search->rig->log->arena, double, search->torus->size);
  const char *evidence = leak_on_grid(search, MIN(TRIES, WORK / search->torus->points));
  torus_close(search->torus);
  return evidence;
}

/* Coefficients that vary are given on the unit cube, so only other equations leave it. */
const char *trial_total(rig_t *rig, const bool *may_change) {
  static const torus_plan_t plans[] = {{{5, 4, 3}, .dt = 1},
                                       {{MOST_CELLS, 2, 3}, .dt = 1},
                                       {{4, 7, 5}, .widths = {1e-4, 3e-4, 2e-4}, .dt = 1},
                                       {{6, 5, 4}, .widths = {300, 10, 200}, .dt = 1}};
  search_t search = {rig, may_change, .random = trial_random(rig)};
  size_t count = program_depends(rig->program, ON_POSITION) ? 2 : G_N_ELEMENTS(plans);
  const char *evidence = NULL;
  for (size_t k = 0; k < count && !evidence; k++)
    evidence = leak_with_plan(&search, plans[k], false);
  if (!evidence && accepts_stretched_grid(rig->program))
    evidence = leak_with_plan(&search, plans[0], true);
  return evidence || search.steps_taken > 0 ? evidence
                                            : "it breaks down on all the data that were tried";
}
