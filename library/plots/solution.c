#include "library/plots/solution.h"

#include "library/plots/snapshot.h"
#include "library/plots/targets.h"
#include "library/simulate/ranks.h"

struct run_plots {
  context_t *context;
  const simulation_t *simulation;
  columns_t quantities;
  LIST(figure_t) frames;
  double last_time; /* of the last frame */
};

courant_outcome run_plots_check(context_t *context) { return plots_check(context, true); }

run_plots_t *run_plots_begin(context_t *context, const simulation_t *simulation,
                             columns_t quantities) {
  run_plots_t *plots = ARENA_NEW(context->arena, run_plots_t, 1);
  *plots = (run_plots_t){context, simulation, quantities, .last_time = NAN};
  return plots;
}

bool run_plots_are_animated(const run_plots_t *plots) { return plots_are_animated(plots->context); }

static void take_frame(run_plots_t *plots) {
  arena_t *arena = plots->context->arena;
  const simulation_t *simulation = plots->simulation;
  if (simulation->solver->report.t == plots->last_time) return;
  plots->last_time = simulation->solver->report.t;
  figure_t frame = {snapshot_title(arena, simulation),
                    snapshot(arena, simulation, plots->quantities, true)};
  /* A map has no key to name the scheme. */
  if (simulation->instance->dimensions > 1)
    frame.title = arena_printf(arena, "%s: %s", simulation->program->scheme_text, frame.title);
  LIST_PUSH(arena, plots->frames, frame);
}

void run_plots_add_frame(run_plots_t *plots) {
  if (run_plots_are_animated(plots)) take_frame(plots);
}

bool run_plots_finish(run_plots_t *plots) {
  if (!plots_are_wanted(plots->context)) return true;
  take_frame(plots);
  return own_rank(plots->context) > 0 ||
         plots_draw(plots->context, plots->frames.items, plots->frames.count);
}
