#include "library/report/showcase.h"

#include "library/plots/snapshot.h"

#include <time.h>

/* A long problem is shown as far as this many cell updates take it. */
static const double MOST_UPDATES = 2e8;

static const char *model_equation(const subject_t *subject, double number) {
  GString *text = arena_string(subject->library->arena);
  g_string_append(text, "equation linear {\n  unknown u\n");
  if (subject->has_flux) g_string_append_printf(text, "  param c = %d\n", number < 0 ? -1 : 1);
  for (int axis = 0; subject->has_flux && axis < subject->dimensions; axis++)
    g_string_append_printf(text, "  flux%s%s = c * u\n", subject->dimensions > 1 ? "_" : "",
                           subject->dimensions > 1 ? axis_name(axis) : "");
  if (subject->has_diffusion) g_string_append(text, "  param D = 1/200\n  diffusivity = D\n");
  if (subject->has_source)
    g_string_append(text, "  param lambda = 1\n  source = -lambda * u\n"
                          "  flow = u * exp(-lambda * dt)\n");
  else if (!subject->has_flux && !subject->has_diffusion)
    g_string_append(text, "  source = 0\n");
  return g_string_append(text, "}\n")->str;
}

/* A hump and a square wave, where those just move; else two sines, which stay positive. */
static const char *model_profiles(const subject_t *subject) {
  static const char *const sums[] = {"x", "x + y", "x + y + z"};
  arena_t *arena = subject->library->arena;
  const char *decay = subject->has_source ? "exp(-lambda*t) * " : "";
  int axes = subject->dimensions;
  if (axes == 1 && !subject->has_diffusion)
    return arena_printf(
        arena,
        "  initial u = if x < 0.6 then exp(-200 * (x - 0.3)^2) else if x <= 0.8 then 1 else 0\n"
        "  exact u = %sinitial(%s)\n",
        decay, subject->has_flux ? "wrap(x - c*t)" : "x");
  const char *place = sums[axes - 1],
             *moved = subject->has_flux ? arena_printf(arena, "%s - %d*c*t", place, axes) : place;
  GString *text = arena_string(arena);
  g_string_append_printf(text,
                         "  initial u = 2 + sin(2*pi*(%s)) + sin(6*pi*(%s))\n  exact u = %s(2",
                         place, place, decay);
  for (int k = 2; k <= 6; k += 4) {
    g_string_append_printf(text, " + sin(%d*pi*(%s))", k, moved);
    if (subject->has_diffusion) g_string_append_printf(text, " * exp(-%d*pi^2*D*t)", axes * k * k);
  }
  return g_string_append(text, ")\n")->str;
}

const declaration_t *model_problem(const subject_t *subject, double number) {
  static const char *const grids[] = {"0 .. 1\n  cells 100", "0 .. 1, 0 .. 1\n  cells 48, 48",
                                      "0 .. 1, 0 .. 1, 0 .. 1\n  cells 24, 24, 24"};
  arena_t *arena = subject->library->arena;
  /* The number suits each term alone, so two get half of it. */
  const char *step = subject->has_flux || subject->has_diffusion
                         ? arena_printf(arena, "cfl %.3g",
                                        fabs(number) / (subject->has_flux + subject->has_diffusion))
                         : "dt 0.1";
  const char *text = arena_printf(
      arena,
      "%s\nproblem model {\n  equation linear\n  domain %s\n  boundary periodic\n%s  %s\n"
      "  until 1\n}\n",
      model_equation(subject, number), grids[subject->dimensions - 1], model_profiles(subject),
      step);
  return check_private(subject->library, text)->declarations.items[1];
}

/* Other threads are at work too, so only this one's time counts. */
static double thread_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* The best of a few short spells, on a grid that fits the cache. A fixed step shrinks as dx^2, to
 * stay stable. */
static void measure_speed(context_t *context, const instance_t *shown, const ast_expr_t *scheme,
                          showcase_t *showcase) {
  enum { SPELLS = 4, STEPS = 16 };
  static const ptrdiff_t sides[] = {4096, 128, 32};
  ptrdiff_t side = sides[shown->dimensions - 1];
  overrides_t overrides = {{side}, .timing = shown->timing};
  overrides.timing.dt *= pow(fmin(1, (double)shown->axes[0].cells / (double)side), 2);
  const instance_t *instance = lower_problem(context->log, shown->problem, overrides);
  simulation_t simulation;
  if (!instance || simulation_prepare(context, instance, scheme, &simulation) != COURANT_DONE)
    return;
  for (int spell = 0; spell < SPELLS; spell++) {
    long long before = simulation.solver->report.steps;
    double start = thread_seconds();
    if (courant_solver_advance(simulation.solver, instance->until, STEPS) != COURANT_OK) break;
    double updates = count_cells(&simulation) * (double)(simulation.solver->report.steps - before);
    if (updates > 0)
      showcase->speed = fmax(showcase->speed, updates / (thread_seconds() - start) / 1e6);
  }
  showcase->cells = cells_text(context->arena, instance);
}

showcase_t showcase_run(diagnostics_t *log, const declaration_t *problem, const ast_expr_t *scheme,
                        const char *name) {
  arena_t *arena = log->arena;
  context_t context = {arena, log, .layout_options.threads = 1};
  showcase_t showcase = {problem, .speed = NAN};
  const instance_t *instance = lower_problem(log, problem, (overrides_t){0});
  simulation_t simulation;
  if (!instance || simulation_prepare(&context, instance, scheme, &simulation) != COURANT_DONE)
    return showcase;
  showcase.code = emit(simulation.program, name);
  showcase.ghosts = program_ghosts(simulation.program);
  courant_status status = courant_solver_advance(
      simulation.solver, instance->until, 1 + (long long)(MOST_UPDATES / count_cells(&simulation)));
  if (status == COURANT_OK)
    showcase.figure = (figure_t){snapshot_title(arena, &simulation),
                                 snapshot(arena, &simulation, (columns_t){0}, true)};
  else
    explain_failure(&context, &simulation, status);
  /* Its warnings would only repeat those of the first run. */
  context.log = diagnostics_create(arena);
  measure_speed(&context, instance, scheme, &showcase);
  return showcase;
}
