#include "drivers/trials/ring.h"

#include "compiler/optimise/optimise.h"
#include "drivers/cache.h"

#include <math.h>

enum { SEED = 1928 };

/* The sources are made for the wave U. They move it on by w, besides what c does. */
#define PHASE "(k*(x - c*t) + w*t)"
#define HEIGHT "(2/5 * exp(-D*k^2*t))"
#define U "(1 + " HEIGHT " * sin" PHASE ")"
#define RATE "lambda * (3*cos(k*x + 2*t + 1) - 1)"
#define CURVED_FLUX "c * (u^2/4 + u^4/24)"

static const model_terms_t models[MODEL_COUNT] = {
    [MODEL_LINEAR] = {"c * u", NULL, NULL},
    [MODEL_CURVED] = {CURVED_FLUX, "0", NULL},
    [MODEL_LINEAR_SOURCED] = {"c * u", NULL, RATE " * (u - " U ") + w * " HEIGHT " * cos" PHASE},
    [MODEL_CURVED_SOURCED] = {CURVED_FLUX, "0",
                              RATE " * (u^2 - " U "^2) + (w + k*c * ((" U " + " U
                                   "^3/3)/2 - 1)) * " HEIGHT " * cos" PHASE},
};

double model_solution(const double *params, double x, double t) {
  double k = params[MODEL_K], phase = k * (x - params[MODEL_C] * t) + params[MODEL_W] * t;
  return 1 + 0.4 * exp(-params[MODEL_D] * k * k * t) * sin(phase);
}

numbers_t numbers_along(const subject_t *subject, double number) {
  return subject->number == SYMBOL_R ? (numbers_t){0, number} : (numbers_t){number, 0};
}

const char *numbers_text(const subject_t *subject, numbers_t numbers) {
  arena_t *arena = subject->library->arena;
  if (subject->has_flux && subject->has_diffusion)
    return arena_printf(arena, "nu = %.6g and r = %.6g", numbers.nu, numbers.r);
  return arena_printf(arena, "%s = %.6g", subject_number_name(subject),
                      subject->number == SYMBOL_R ? numbers.r : numbers.nu);
}

static const courant_kernel *kernel_of(bench_t *bench, model_t model) {
  if (bench->kernels[model] || bench->failed) return bench->kernels[model];
  diagnostics_t *log = bench->subject->library->log;
  program_t *program = subject_lower(bench->subject, models[model]);
  if (program && optimise(log, program)) bench->kernels[model] = load_kernel(log, program);
  bench->failed = !bench->kernels[model];
  return bench->kernels[model];
}

static void destroy_solver(void *solver) { courant_solver_destroy(solver); }

ring_run_t ring_open(bench_t *bench, model_t model, int cells, double dt, numbers_t numbers) {
  const subject_t *subject = bench->subject;
  const courant_kernel *kernel = kernel_of(bench, model);
  double dx = 1.0 / cells;
  ring_run_t ring = {.cells = cells, .dt = dt};
  ring.params[MODEL_C] = subject->has_flux ? numbers.nu * dx / dt : 0;
  ring.params[MODEL_D] = subject->has_diffusion ? numbers.r * dx * dx / dt : 0;
  ring.params[MODEL_LAMBDA] = 1;
  ring.params[MODEL_K] = 2 * G_PI;
  ring.params[MODEL_W] = models[model].source ? 3 : 0;
  courant_axis axis = {0, 1, cells, .left.rule = COURANT_PERIODIC, .right.rule = COURANT_PERIODIC};
  if (kernel && courant_solver_create(kernel, ring.params, &axis, (courant_timing){.dt = dt},
                                      (courant_wishes){.threads = 1}, &ring.solver) != COURANT_OK)
    g_error("no memory for a ring of %d cells", cells);
  arena_adopt(subject->library->arena, ring.solver, destroy_solver);
  return ring;
}

bool ring_start(const ring_run_t *ring, const double *values) {
  return courant_solver_set_state(ring->solver, 0, &values) == COURANT_OK;
}

/* The end stays put, and far off, so that no step is shortened to meet it. */
bool ring_step(const ring_run_t *ring, int steps) {
  return courant_solver_advance(ring->solver, 0x1p20 * ring->dt, steps) == COURANT_OK;
}

GRand *seeded_random(const bench_t *bench) {
  return arena_adopt(bench->subject->library->arena, g_rand_new_with_seed(SEED),
                     (GDestroyNotify)g_rand_free);
}
