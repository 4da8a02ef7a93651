/* Finds the kernel's boundary stage for a ghost or an end node, and what that stage reads there. */
#ifndef COURANT_RUNTIME_BOUNDARIES_LAYERS_H
#define COURANT_RUNTIME_BOUNDARIES_LAYERS_H

#include "runtime/grid/engine.h"

/* Whether the kernel can serve a side of this axis with this rule. */
COURANT_INTERNAL bool courant_knows_rule(const courant_kernel *kernel, int along,
                                         courant_rule rule);

/* Fills in the engine's `side_stages`. */
COURANT_INTERNAL void courant_choose_side_stages(courant_engine *engine);

/* The stage that sets a field at an index of an axis. NULL for a point of the grid that is not
 * held, and beyond a periodic side or a host's. */
COURANT_INLINE const courant_boundary_stage *
courant_stage_at(const courant_engine *engine, int field, int along, ptrdiff_t point) {
  const courant_field *described = &engine->kernel->fields[field];
  const courant_side_stages *side =
      &engine->side_stages[described->rules == COURANT_RULES_OF_GRADIENT][described->unknown][along]
                          [point > 0];
  ptrdiff_t last = engine->layout.grid.end[along] - 1;
  return point < 0 || point > last ? side->ghost : point == 0 || point == last ? side->node : NULL;
}

COURANT_INLINE const courant_boundary *courant_side_near(const courant_engine *engine, int along,
                                                         ptrdiff_t point) {
  return point > 0 ? &engine->axes[along].right : &engine->axes[along].left;
}

/* Whether the stage's inputs differ along its layer, so that each point must be located. */
COURANT_INLINE bool courant_varies_on_side(const courant_boundary_stage *stage,
                                           const courant_boundary *side) {
  return stage->reads_place || (stage->takes_value && side->function);
}

/* One point of the layer at an index of an axis, in arrays that have this pitch along it. The
 * caller adds the pointers, the time and the unknown. On a grid narrower than the stencil the
 * mirror image can be a ghost too, but one nearer the grid. */
COURANT_INLINE courant_layer courant_layer_at(const courant_engine *engine,
                                              const courant_boundary_stage *stage, int along,
                                              ptrdiff_t point, ptrdiff_t pitch) {
  const courant_axis *axis = &engine->axes[along];
  courant_layer layer = {stage->formula, .count = 1, .pitch = 1};
  if (stage->takes_value) layer.given = courant_side_near(engine, along, point)->value;
  if (stage->holds_node) return layer;
  layer.inside = (courant_mirror(axis, point) - point) * pitch;
  layer.edge = ((point > 0 ? engine->layout.grid.end[along] - 1 : 0) - point) * pitch;
  if (stage->reads_distance)
    layer.distance = courant_position(axis, point) - (point > 0 ? axis->upper : axis->lower);
  return layer;
}

/* Gives a layer the coordinates of the point `at`, and the boundary's value there. */
COURANT_INTERNAL void courant_locate(const courant_engine *engine,
                                     const courant_boundary_stage *stage, int along,
                                     const ptrdiff_t *at, courant_layer *layer);

#endif
