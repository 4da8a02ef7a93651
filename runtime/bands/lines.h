/* A few neighbouring lines of the grid, on which a band solve is at work. Each line has a band of
 * its own, in which the unknowns of a point stand together, and so do its relations. */
#ifndef COURANT_RUNTIME_BANDS_LINES_H
#define COURANT_RUNTIME_BANDS_LINES_H

#include "runtime/grid/engine.h"

typedef struct {
  courant_engine *engine;
  const courant_stage *stage; /* the residual's */
  const courant_system *system;
  courant_factors *factors;
  courant_box box;
  int along, across; /* the axis of a line, and the one on which the next line lies */
  ptrdiff_t points, lines;
  bool ring;
  bool closed;     /* the relations are on the faces between two ends */
  ptrdiff_t count; /* of the points or faces that have relations */
  int lead;        /* rows before theirs, for the left end's conditions */
  bool monotone;   /* the matrix is made monotone before it is factored */
  courant_sides mismatch;
} courant_lines;

COURANT_INLINE ptrdiff_t courant_column(const courant_lines *lines, ptrdiff_t point, int unknown) {
  return (lines->ring ? courant_fold(point, lines->points) : point) * lines->system->unknown_count +
         unknown;
}

/* A field on these lines, with a row for each point. */
COURANT_INLINE courant_sides courant_on_lines(const courant_lines *lines, int field) {
  const courant_array *array = &lines->engine->arrays[field];
  return (courant_sides){courant_at(array, lines->box.first), array->pitch[lines->along],
                         array->pitch[lines->across], lines->lines};
}

COURANT_INTERNAL courant_status courant_fail_in_row(const courant_lines *lines,
                                                    courant_status status,
                                                    const courant_stage *stage, ptrdiff_t row,
                                                    ptrdiff_t line);

/* How many unknowns the rule of one end gives a value. */
COURANT_INTERNAL int courant_end_conditions(const courant_engine *engine,
                                            const courant_system *system, bool left);

/* Sets the mismatch of the conditions at the ends of a closed line. */
COURANT_INTERNAL void courant_close_mismatch(const courant_lines *lines);

COURANT_INLINE bool courant_lines_share_matrix(const courant_lines *lines) {
  return lines->system->uniform || lines->engine->kernel->dimensions == 1;
}

/* Whether these are the relations of a non-linear diffusion, whose matrix should be monotone. */
COURANT_INLINE bool courant_iterates_diffusion(const courant_lines *lines) {
  return lines->system->iterates && lines->engine->diffuses && lines->system->unknown_count == 1 &&
         !lines->closed;
}

/* Factors that matrix, unless its factors still hold. */
COURANT_INTERNAL courant_status courant_factor_shared(const courant_lines *lines);

/* Replaces the mismatch by the correction that Newton's method subtracts. */
COURANT_INTERNAL courant_status courant_invert(const courant_lines *lines);

#endif
