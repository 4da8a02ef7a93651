#include "runtime/boundaries/layers.h"

#include "runtime/grid/threads.h"

bool courant_knows_rule(const courant_kernel *kernel, int along, courant_rule rule) {
  for (int k = 0; k < kernel->boundaries->count; k++)
    if (kernel->boundaries->stages[k].rule == (int)rule &&
        (kernel->boundaries->stages[k].axes & 1U << along))
      return true;
  return rule == COURANT_PERIODIC || rule == COURANT_HOST;
}

void courant_choose_side_stages(courant_engine *engine) {
  const courant_kernel *kernel = engine->kernel;
  for (int side = 0; side < 2 * kernel->dimensions; side++) {
    const courant_axis *axis = &engine->axes[side / 2];
    int rule = (int)(side % 2 ? axis->right.rule : axis->left.rule);
    for (int k = 0; k < kernel->boundaries->count; k++) {
      const courant_boundary_stage *stage = &kernel->boundaries->stages[k];
      if (stage->rule != rule || !(stage->axes & 1U << side / 2) ||
          (stage->holds_node && !axis->nodes))
        continue;
      for (int unknown = 0; unknown < kernel->unknown_count; unknown++) {
        courant_side_stages *chosen =
            &engine->side_stages[stage->of_gradient][unknown][side / 2][side % 2];
        if (stage->unknowns & 1U << unknown)
          *(stage->holds_node ? &chosen->node : &chosen->ghost) = stage;
      }
    }
  }
}

/* The user's function need not be safe to call from two threads at once. The lock is the solver's
 * own, since that function may have a critical section, or run another solver. */
static double value_from(const courant_engine *engine, const courant_boundary *boundary,
                         const courant_place *place) {
  if (engine->layout.threads == 1) return boundary->function(boundary->context, place);
  courant_acquire(engine->boundary_lock);
  double value = boundary->function(boundary->context, place);
  courant_release(engine->boundary_lock);
  return value;
}

void courant_locate(const courant_engine *engine, const courant_boundary_stage *stage, int along,
                    const ptrdiff_t *at, courant_layer *layer) {
  const courant_axis *axis = &engine->axes[along];
  const courant_boundary *side = courant_side_near(engine, along, at[along]);
  courant_place *place = &layer->place;
  courant_place_of(engine, at, place);
  if (!stage->at_ghost)
    *(along == 0   ? &place->x
      : along == 1 ? &place->y
                   : &place->z) = at[along] > 0 ? axis->upper : axis->lower;
  if (stage->takes_value && side->function) layer->given = value_from(engine, side, place);
}
