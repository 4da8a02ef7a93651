/* Finds how far beyond a tile of u[n+1] each stage must compute, and so how many ghosts a field
 * needs.
 *
 * A step without a band solve runs all its stages on one tile after another, each stage on a halo
 * wide enough for those after it, so its temporaries are no larger than a tile. A band solve, a
 * carried field or a second dimension makes the whole grid the one tile; then a field with boundary
 * rules needs no margin computed. Assumes the variants' final reads. Changes no value. */
#include "compiler/optimise/passes.h"

#include "compiler/support/limits.h"

#include <stdlib.h>

static bool covers_grid(const program_t *program, phase_t phase) {
  FOR_EACH (stage, program->stages)
    if (stage->phase == phase && stage->kind == STAGE_RESIDUAL) return true;
  return program_has_phase(program, PHASE_SETUP) || program->dimensions > 1;
}

/* A carried field's ghosts are computed with it, a step before they are read. */
static int halo_wanted(const program_t *program, const ir_field_t *output) {
  if (output->feeds) return output->feeds->halo;
  if (output->role == FIELD_NEXT && output->slot >= program->unknown_names.count)
    return program_field(program, FIELD_STATE, output->slot)->halo;
  return output->halo;
}

static bool widen(const program_t *program, stage_t *stage) {
  bool whole = stage->covers_grid = covers_grid(program, stage->phase), widened = false;
  FOR_EACH (output, stage->outputs) {
    stage->halo = MAX(stage->halo, halo_wanted(program, *output));
    (*output)->covers_grid = whole && (*output)->role == FIELD_TEMPORARY;
  }
  int margin = whole && stage_results(stage).items[0]->time.node ? 0 : stage->halo;
  if (stage->kind == STAGE_SPEED && program->dimensions > 1) margin = 1;
  field_list_t inputs = stage_inputs(stage);
  FOR_EACH (input, inputs) {
    ir_field_t *field = (*input)->viewed ? (*input)->viewed : *input;
    int across = MAX(abs((*input)->rows.along[1]), abs((*input)->rows.along[2]));
    int halo = margin + MAX(across, reach_width(stage_reach(stage, *input)));
    widened |= halo > field->halo && halo <= 2 * LIMIT_GHOSTS;
    field->halo = MAX(field->halo, halo);
  }
  return widened;
}

void find_halos(program_t *program) {
  for (bool widened = true; widened;) {
    widened = false;
    for (int k = program->stages.count - 1; k >= 0; k--)
      widened |= widen(program, &program->stages.items[k]);
  }
}
