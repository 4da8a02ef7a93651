#include "library/simulate/formulas.h"

#include "library/compile/cache.h"

/* The evaluator does about this many operations in the time that the C compiler takes. */
static const double OPERATIONS_PER_COMPILATION = 1e7;

void compile_if_it_pays(const profile_t *profile, double places) {
  compiled_profile_t *compiled = profile->compiled;
  if (!compiled || compiled->was_tried ||
      !(places * compiled->operations >= OPERATIONS_PER_COMPILATION))
    return;
  compiled->was_tried = true;
  emitted_formulas_t code = emit_formulas(compiled->arena, compiled->formulas, &profile->inputs);
  if (!code.source) return;
  compiled->context = code.context;
  compiled->functions =
      load_symbol(diagnostics_create(compiled->arena), code.source, FORMULAS_SYMBOL);
}

void compile_sides_if_it_pays(const instance_t *instance, const courant_solver *solver) {
  const courant_layout *layout = courant_solver_layout(solver);
  double dt = solver->report.dt > 0 ? solver->report.dt : solver->timing.dt;
  if (!(dt > 0)) return;
  double steps = (instance->until - solver->report.t) / dt;
  for (int axis = 0; axis < instance->dimensions; axis++) {
    const courant_boundary *sides[] = {&instance->axes[axis].left, &instance->axes[axis].right};
    courant_box layer = courant_slice(layout->part, axis, 0, courant_solver_kernel(solver)->ghosts);
    for (int side = 0; side < 2; side++)
      if (sides[side]->function)
        compile_if_it_pays(&instance->sides[axis][side], steps * (double)courant_volume(&layer));
  }
}
