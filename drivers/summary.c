#include "drivers/summary.h"

#include "compiler/support/words.h"
#include "library/simulate/chunks.h"
#include "library/simulate/ranks.h"
#include "library/simulate/run.h"

enum { MOST_BARS = 64 };

/* The mean of each stretch of the middle row, as a bar. */
static void append_shape(GString *out, const simulation_t *simulation, int unknown, range_t range) {
  static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  enum { TOP = G_N_ELEMENTS(bars) - 1 };
  const ptrdiff_t *extent = courant_solver_layout(simulation->solver)->grid.end;
  ptrdiff_t count = MIN(extent[0], MOST_BARS), bar = 0;
  double height = 0;
  g_string_append(out, "  shape  ");
  FOR_CHUNKS(chunk, simulation, &simulation->solver->state[unknown], 1, 0) {
    for (ptrdiff_t i = 0;
         chunk.at[1] == extent[1] / 2 && chunk.at[2] == extent[2] / 2 && i < chunk.n; i++) {
      ptrdiff_t first = bar * extent[0] / count, end = (bar + 1) * extent[0] / count;
      height += (chunk.values[0][i] - range.lowest) / (range.highest - range.lowest);
      if (chunk.at[0] + i + 1 < end) continue;
      g_string_append(out,
                      bars[isfinite(height) ? lround(TOP * height / (double)(end - first)) : 0]);
      height = 0;
      bar++;
    }
  }
  g_string_append_c(out, '\n');
}

static void append_speed(GString *out, const simulation_t *simulation) {
  int threads = courant_solver_layout(simulation->solver)->threads;
  g_string_append_printf(out, "  speed  %.4g million cell updates a second (%.3g s)",
                         count_cells(simulation) * (double)simulation->steps_timed /
                             simulation->seconds / 1e6,
                         simulation->seconds);
  if (count_ranks(simulation) > 1)
    g_string_append_printf(out, ", on %d ranks", count_ranks(simulation));
  if (threads > 1) g_string_append_printf(out, ", with %d threads", threads);
  g_string_append_c(out, '\n');
}

static void append_chosen_step(GString *out, const simulation_t *simulation) {
  courant_step_caps caps = simulation->solver->caps;
  g_string_append_printf(out, " at the %s cfl %g", simulation->cfl_is_proved ? "safe" : "chosen",
                         simulation->chosen_cfl);
  if (caps.courant_number > 0) g_string_append_printf(out, ", nu <= %g", caps.courant_number);
  if (caps.diffusion_number > 0) g_string_append_printf(out, ", r <= %g", caps.diffusion_number);
  if (caps.dt > 0) g_string_append_printf(out, ", dt <= %g", caps.dt);
}

void print_run_summary(const courant_simulation *run) {
  const context_t *context = &run->owner->context;
  const simulation_t *simulation = &run->state;
  const norms_t *error = has_exact_solution(simulation->instance) ? &run->error : NULL;
  const courant_report *report = &simulation->solver->report;
  const program_t *program = simulation->program;
  GString *out = arena_string(context->arena);
  g_string_append_printf(out, "%s: %s on %s\n", declaration_name(simulation->instance->problem),
                         program->scheme_text, program->equation_name);
  g_string_append_printf(
      out, "  grid   %s cell%s%s\n", cells_text(context->arena, simulation->instance),
      plural((long)count_cells(simulation)), program->on_averages ? ", as averages" : "");
  g_string_append_printf(out, "  time   %lld step%s to t = %.10g", report->steps,
                         plural(report->steps), report->t);
  if (simulation->chosen_cfl > 0) append_chosen_step(out, simulation);
  if (report->retaken > 0) g_string_append_printf(out, " (%lld retaken shorter)", report->retaken);
  g_string_append_c(out, '\n');
  for (int k = 0; k < program->unknown_names.count; k++) {
    range_t range = state_range(context, simulation, k, 0);
    g_string_append_printf(out, "  range  %.6g <= %s <= %.6g\n", range.lowest,
                           program->unknown_names.items[k], range.highest);
    append_shape(out, simulation, k, range);
    if (error && is_measured(simulation->instance, k))
      g_string_append_printf(out, "  error  L1 %.4e, L2 %.4e, max %.4e\n", error->of[k][NORM_L1],
                             error->of[k][NORM_L2], error->of[k][NORM_MAX]);
  }
  if (simulation->steps_timed > 0) append_speed(out, simulation);
  if (own_rank(context) == 0) fputs(out->str, stdout);
}
