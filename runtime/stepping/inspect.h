/* What the library asks of a solver, to save a run or to explain its failure. It is apart from
 * solver.h because no emitted file needs it. */
#ifndef COURANT_RUNTIME_STEPPING_INSPECT_H
#define COURANT_RUNTIME_STEPPING_INSPECT_H

#include "runtime/bands/lines.h"
#include "runtime/boundaries/sides.h"
#include "runtime/stepping/measures.h"
#include "runtime/stepping/solver.h"

/* One for each of x, y and z. */
COURANT_INLINE const courant_axis *courant_solver_axes(const courant_solver *solver) {
  return solver->engine.axes;
}

/* Sets x, y and z; those of axes that the grid lacks are 0. */
COURANT_INLINE void courant_solver_place(const courant_solver *solver, const ptrdiff_t *at,
                                         courant_place *place) {
  courant_place_of(&solver->engine, at, place);
}

/* The box, with this many ghosts on each of its sides that has boundary rules. */
COURANT_INLINE courant_box courant_solver_with_ghosts(const courant_solver *solver, courant_box box,
                                                      ptrdiff_t ghosts) {
  return courant_with_ghosts(&solver->engine, box, ghosts);
}

/* Measures the state again, whether or not its steps depend on that. */
COURANT_INLINE void courant_solver_measure(courant_solver *solver) {
  courant_bind_whole(solver, solver->state);
  solver->largest.speed = courant_measure(&solver->engine, COURANT_STAGE_SPEED);
  solver->largest.diffusivity = courant_measure(&solver->engine, COURANT_STAGE_DIFFUSIVITY);
}

/* The following tell of the last failure. */

/* The point, which may be a ghost. */
COURANT_INLINE const ptrdiff_t *courant_failed_point(const courant_solver *solver) {
  return solver->engine.failed_at;
}

/* The stage's place among the kernel's; -1 if the failure was outside any. */
COURANT_INLINE int courant_failed_stage(const courant_solver *solver) {
  const courant_stage *stage = solver->engine.failed_stage;
  return stage ? (int)(stage - solver->engine.kernel->stages) : -1;
}

COURANT_INLINE const courant_scalars *courant_failed_scalars(const courant_solver *solver) {
  return &solver->engine.scalars;
}

/* A field as the failure left it. Its values are NULL if it has no array. */
COURANT_INLINE const courant_array *courant_failed_field(const courant_solver *solver, int field) {
  return &solver->engine.arrays[field];
}

/* How many values the boundary rules gave a failed solve on faces; -1 if it needed none. */
COURANT_INLINE int courant_failed_end_conditions(const courant_solver *solver) {
  const courant_engine *engine = &solver->engine;
  const courant_system *band = engine->failed_stage->system;
  if (!band || !band->on_faces || courant_is_periodic(&engine->axes[0])) return -1;
  return courant_end_conditions(engine, band, true) + courant_end_conditions(engine, band, false);
}

#endif
