#include "runtime/boundaries/admissible.h"

#include "runtime/boundaries/layers.h"

/* The largest result of the admissibility stage on a box, with these arrays as the state. */
static double worst_breach(courant_engine *engine, const courant_array *unknowns,
                           const courant_box *box) {
  courant_array state[COURANT_MOST_UNKNOWNS];
  for (int k = 0; k < engine->kernel->unknown_count; k++) {
    state[k] = engine->arrays[engine->state_fields[k]];
    engine->arrays[engine->state_fields[k]] = unknowns[k];
  }
  double breach = courant_sweep(engine, engine->admissible, box);
  for (int k = 0; k < engine->kernel->unknown_count; k++)
    engine->arrays[engine->state_fields[k]] = state[k];
  return breach;
}

/* Of the state that lies `share` of the way from the point `at` to the point `towards`. */
static bool is_admissible_between(courant_engine *engine, const courant_array *unknowns,
                                  const ptrdiff_t *at, const ptrdiff_t *towards, double share) {
  courant_real values[COURANT_MOST_UNKNOWNS];
  courant_array trial[COURANT_MOST_UNKNOWNS];
  for (int k = 0; k < engine->kernel->unknown_count; k++) {
    double start = *courant_at(&unknowns[k], at);
    values[k] = (courant_real)(start + share * (*courant_at(&unknowns[k], towards) - start));
    trial[k] = (courant_array){&values[k], .pitch = {1}, .origin = -at[0], .length = 1};
  }
  courant_box point = courant_box_at(at);
  return worst_breach(engine, trial, &point) == 0;
}

/* Where the ghosts at an index of an axis are extrapolated from, as a stage's `origin`. One that
 * starts from its mirror image stays there if the boundary's value is 0. */
static double origin_at(const courant_engine *engine, int along, ptrdiff_t ghost) {
  const courant_boundary *side = courant_side_near(engine, along, ghost);
  for (int k = 0; k < engine->kernel->unknown_count; k++) {
    double origin = courant_stage_at(engine, engine->state_fields[k], along, ghost)->origin;
    if (origin > 0 && (origin < 1 || side->function || side->value != 0)) return origin;
  }
  return 0;
}

/* Diffusion needs the extrapolated ghost for its gradient, and takes no flux of that state. */
bool courant_extrapolates(const courant_engine *engine, int along, ptrdiff_t ghost) {
  return engine->admissible && !engine->diffuses && origin_at(engine, along, ghost) > 0;
}

/* A `fixed` ghost starts from the boundary's value, which is halfway to its mirror image, and a
 * `gradient` ghost from that image. A ghost that is only just admissible would be nearly dry or
 * empty, with a huge speed, so the state that is tested lies twice as far out. */
void courant_rein_in_ghosts(courant_engine *engine, const courant_array *unknowns, int along,
                            const courant_box *layer) {
  const courant_axis *axis = &engine->axes[along];
  ptrdiff_t ghost = layer->first[along];
  double start = origin_at(engine, along, ghost);
  COURANT_FOR_ROWS (row, *layer) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < layer->end[0]; at[0]++) {
      ptrdiff_t image[] = {at[0], at[1], at[2]};
      image[along] = courant_mirror(axis, ghost);
      if (is_admissible_between(engine, unknowns, at, image, -start)) continue;
      for (int k = 0; k < engine->kernel->unknown_count; k++) {
        courant_real *value = courant_at(&unknowns[k], at);
        *value = (courant_real)((1 - start) * *value + start * *courant_at(&unknowns[k], image));
      }
    }
  }
}

/* A state on the very edge of what is admissible, such as no inflow of a positive density, is let
 * through: it is tested a little way towards the point inside. */
static courant_status verify_layer(courant_engine *engine, const courant_array *levels, int along,
                                   const courant_box *layer, int inward) {
  if (worst_breach(engine, levels, layer) == 0) return COURANT_OK;
  COURANT_FOR_ROWS (row, *layer) {
    for (ptrdiff_t at[] = {row[0], row[1], row[2]}; at[0] < layer->end[0]; at[0]++) {
      ptrdiff_t inside[] = {at[0], at[1], at[2]};
      inside[along] += inward;
      if (is_admissible_between(engine, levels, at, inside, 0) ||
          is_admissible_between(engine, levels, at, inside, sqrt(COURANT_EPSILON)))
        continue;
      for (int k = 0; k < engine->kernel->unknown_count; k++)
        engine->arrays[engine->state_fields[k]] = levels[k];
      return courant_fail(engine, COURANT_INADMISSIBLE, engine->admissible, at);
    }
  }
  return COURANT_OK;
}

/* Whether these ghosts hold a state that the boundary gives, or have been reined in to one. */
static bool gives_state(const courant_engine *engine, int along, ptrdiff_t ghost) {
  for (int k = 0; k < engine->kernel->unknown_count; k++) {
    const courant_boundary_stage *stage =
        courant_stage_at(engine, engine->state_fields[k], along, ghost);
    if (stage && stage->takes_value && stage->anchors)
      return stage->origin == 0 || courant_extrapolates(engine, along, ghost);
  }
  return false;
}

courant_status courant_verify_given_states(courant_engine *engine, const courant_array *levels) {
  const courant_layout *layout = &engine->layout;
  courant_status status = COURANT_OK;
  for (int k = 0; engine->admissible && k < 2 * engine->kernel->dimensions; k++) {
    int along = k / 2, inward = k % 2 ? -1 : 1;
    ptrdiff_t ghost = k % 2 ? layout->grid.end[along] : -1;
    bool is_here = (k % 2 ? layout->part.end[along] : layout->part.first[along] - 1) == ghost;
    courant_box layer = courant_slice(layout->part, along, ghost, ghost + 1);
    if (status == COURANT_OK && is_here && gives_state(engine, along, ghost))
      status = verify_layer(engine, levels, along, &layer, inward);
  }
  return status;
}
