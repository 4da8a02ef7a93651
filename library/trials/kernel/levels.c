#include "library/trials/kernel/levels.h"

#include <math.h>
#include <string.h>

enum { MOST_HALVINGS = 60 };

int count_members(const torus_t *torus) {
  return courant_solver_state_count(torus->solver) +
         (courant_is_three_level(torus->solver) ? torus->rig->unknown_count : 0);
}

/* Of `from` and `to`, one is NULL, and the solver's levels stand in for it. */
static void copy_levels(const torus_t *torus, const double *from, double *to) {
  const courant_solver *solver = torus->solver;
  int present = courant_solver_state_count(solver), row = torus->plan.cells[0];
  ptrdiff_t done = 0;
  for (int member = 0; member < count_members(torus); member++) {
    const courant_array *level =
        member < present ? &solver->state[member] : &solver->previous[member - present];
    COURANT_FOR_ROWS (at, courant_solver_layout(solver)->part) {
      double *own = courant_at(level, at);
      memcpy(to ? to + done : own, from ? from + done : own, (size_t)row * sizeof *own);
      done += row;
    }
  }
}

bool write_levels(torus_t *torus, const double *members, int n) {
  copy_levels(torus, members, NULL);
  torus->solver->report = (courant_report){.steps = n};
  torus->solver->clock = (courant_clock){.previous_dt = torus->plan.dt};
  torus->status = courant_solver_resume(torus->solver);
  return torus->status == COURANT_OK;
}

void read_levels(const torus_t *torus, double *members) { copy_levels(torus, NULL, members); }

bool constant_members(torus_t *torus, const double *state, double *members) {
  static const ptrdiff_t origin[AXIS_COUNT] = {0};
  int unknowns = torus->rig->unknown_count, present = courant_solver_state_count(torus->solver);
  for (int k = 0; k < torus->size; k++) torus->values[k] = state[k / torus->points];
  if (present > unknowns && !(torus_start(torus, torus->values) && torus_step(torus, 1)))
    return false;
  for (int member = 0; member < count_members(torus); member++)
    members[member] = member < unknowns  ? state[member]
                      : member < present ? *courant_at(&torus->solver->state[member], origin)
                                         : state[member - present];
  return true;
}

static bool admits_change(const rig_t *rig, const double *state, int unknown, double change) {
  double changed[LIMIT_UNKNOWNS] = {0};
  memcpy(changed, state, (size_t)rig->unknown_count * sizeof *state);
  changed[unknown] += change;
  return rig_admits(rig, changed, NULL);
}

void scales_of_state(const rig_t *rig, const double *state, double *scales) {
  double largest = 0;
  for (int k = 0; k < rig->unknown_count; k++) largest = fmax(largest, fabs(state[k]));
  for (int k = 0; k < rig->unknown_count; k++) {
    scales[k] = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      if (admits_change(rig, state, k, scales[k] / 4) &&
          admits_change(rig, state, k, -scales[k] / 4))
        break;
      scales[k] /= 2;
    }
  }
}
