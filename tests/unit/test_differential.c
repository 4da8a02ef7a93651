/* Random descriptions, compiled by either compiler at any vector width, against the evaluator. Each
 * runs as a solver on random tiles and threads. Unless it has a solve that couples cells, it also
 * runs as a kernel for a host's patches and as one for a device.
 *
 * The arguments are the first seed, how many to try, and perhaps just one of those forms. */
#include "compiler/lower/lower.h"
#include "compiler/optimise/optimise.h"
#include "compiler/optimise/passes.h"
#include "compiler/support/limits.h"
#include "library/compile/cache.h"
#include "runtime/stepping/solver.h"
#include "tests/unit/fixture.h"
#include "tests/unit/generator.h"
#include "tests/unit/oracle.h"
#include "tests/unit/patches.h"

#include <stdlib.h>

enum { GRIDS = 4, STEPS = 3 };
static const double START = 0.25, DT = 1.0 / 128;

/* Some hundreds of roundings, which a few steps magnify; the oracle's Jacobians are differences. */
static const double EXPLICIT_TOLERANCE = 1e-10, IMPLICIT_TOLERANCE = 1e-7;

static int first_seed = 1, seed_count = 24;

static const char *const forms[] = {
    [TARGET_SOLVER] = "solver", [TARGET_PATCH] = "patch", [TARGET_DEVICE] = "device"};
static const char *only_form;
static bool tries_all_forms;

/* The forms for hosts are mostly compiled without optimising, which saves time. */
static void choose_toolchain(fixture_t *fixture) {
  GRand *random = fixture->random;
#ifdef __x86_64__
  static const char *const widths[] = {"", "", "-DCOURANT_PLAIN_C", "-march=x86-64",
                                       "-mno-avx512f"};
#else
  static const char *const widths[] = {"", "-DCOURANT_PLAIN_C"};
#endif
  bool is_gcc = g_rand_boolean(random);
  GString *flags = arena_string(fixture->arena);
  g_string_assign(flags, widths[g_rand_int_range(random, 0, G_N_ELEMENTS(widths))]);
  if (fixture->target != TARGET_SOLVER) {
    g_string_append(flags, " -Wall -Wextra -Werror");
    if (g_rand_int_range(random, 0, 6) > 0) g_string_append(flags, " -O0");
    if (!is_gcc && g_rand_boolean(random)) g_string_append(flags, " -x c++ -std=c++17");
  }
  g_setenv("COURANT_CC", is_gcc ? "gcc" : "clang", TRUE);
  g_setenv("COURANT_CFLAGS", flags->str, TRUE);
}

/* Takes the steps on a copy of the state, and gives NULL if they fail. */
static double **advanced(fixture_t *fixture, const program_t *program, const courant_kernel *kernel,
                         const courant_axis *axes, courant_layout_options layout_options,
                         double **state, ptrdiff_t points) {
  courant_solver *solver = NULL;
  assert_int_equal(courant_solver_create(kernel, fixture_params(fixture, program), axes,
                                         (courant_timing){.dt = DT}, layout_options, &solver),
                   COURANT_OK);
  courant_status status = courant_solver_set_state(solver, START, (const double *const *)state);
  if (status == COURANT_OK) status = courant_solver_advance(solver, START + STEPS * DT, STEPS);
  double **result = ARENA_NEW(fixture->arena, double *, program->unknown_names.count);
  for (int k = 0; k < program->unknown_names.count; k++)
    result[k] = ARENA_NEW(fixture->arena, double, points);
  courant_solver_get_state(solver, result);
  if (status != COURANT_OK)
    printf("Step %lld failed with the status %d.\n", solver->report.steps + 1, (int)status);
  courant_solver_destroy(solver);
  return status == COURANT_OK ? result : NULL;
}

/* The largest difference, relative to 1 + |value|. Tiles and threads may make none at all. */
static double compare_on_a_grid(fixture_t *fixture, const program_t *program,
                                const courant_kernel *kernel, oracle_t *oracle) {
  GRand *random = fixture->random;
  bool dense = program_stage(program, STAGE_RESIDUAL) != NULL;
  int most = (int[2][AXIS_COUNT]){{90, 22, 11}, {14, 6, 4}}[dense][program->dimensions - 1];
  courant_axis axes[AXIS_COUNT];
  ptrdiff_t points = 1;
  for (int axis = 0; axis < program->dimensions; axis++) {
    axes[axis] = fixture_axis(fixture, axis == 0 ? most : MIN(most, 7), true);
    points *= courant_points(&axes[axis]);
  }
  double *state[LIMIT_UNKNOWNS] = {0}, worst = 0;
  for (int k = 0; k < program->unknown_names.count; k++) {
    state[k] = ARENA_NEW(fixture->arena, double, points);
    for (ptrdiff_t i = 0; i < points; i++) state[k][i] = fixture_random(fixture, -0.5, 1.3);
  }
  courant_layout_options plainest = {.threads = 1, .depth = 1};
  courant_layout_options layout_options = {.threads = g_rand_int_range(random, 1, 3)};
  layout_options.depth = g_rand_int_range(random, 1, STEPS + 1);
  layout_options.tile = g_rand_int_range(random, 0, most);
  double **plain = advanced(fixture, program, kernel, axes, plainest, state, points);
  double **tiled = advanced(fixture, program, kernel, axes, layout_options, state, points);
  if (!plain || !tiled) return INFINITY;
  oracle_run(oracle, axes, START, DT, STEPS, state);
  for (int k = 0; k < program->unknown_names.count; k++)
    for (ptrdiff_t i = 0; i < points; i++) {
      if (courant_bits_of(plain[k][i]) != courant_bits_of(tiled[k][i])) return INFINITY;
      worst = scalar_max(worst, fabs(tiled[k][i] - state[k][i]) / (1 + fabs(state[k][i])));
    }
  return worst;
}

static double compare_solver(fixture_t *fixture, const program_t *lowered, program_t *program) {
  const courant_kernel *kernel = load_kernel(fixture->log, program);
  if (!kernel) return INFINITY;
  oracle_t *oracle = oracle_create(lowered, fixture_params(fixture, program));
  double worst = 0;
  for (int grid = 0; grid < GRIDS && isfinite(worst); grid++)
    worst = scalar_max(worst, compare_on_a_grid(fixture, program, kernel, oracle));
  return worst;
}

/* The largest difference, in units of the tolerance. */
static double compare_form(fixture_t *fixture) {
  choose_toolchain(fixture);
  program_t *program = fixture_try_lower(fixture, "s", "e");
  if (!program || !optimise(fixture->log, program)) return INFINITY;
  const program_t *lowered = fixture_lower(fixture, "s", "e");
  double tolerance = program->solves.count > 0 ? IMPLICIT_TOLERANCE : EXPLICIT_TOLERANCE;
  if (program->target == TARGET_SOLVER)
    return compare_solver(fixture, lowered, program) / tolerance;
  const host_t *host = host_load(fixture->log, program);
  return host ? compare_on_patches(fixture, lowered, program, host) / tolerance : INFINITY;
}

static bool has_band_solve(fixture_t *fixture) {
  program_t *program = fixture_try_lower(fixture, "s", "e");
  if (!program) return false;
  choose_solvers(program);
  fuse(program);
  return program_stage(program, STAGE_RESIDUAL) != NULL;
}

typedef enum { AGREES, DIFFERS, NOT_TRIED } outcome_t;

static outcome_t try_form(fixture_t *fixture, int seed, target_t target) {
  g_rand_set_seed(fixture->random, (guint32)seed);
  description_t description = random_description(fixture->arena, fixture->random);
  library_add(fixture->library, source_decode(fixture->arena, "random.cfl", description.text,
                                              strlen(description.text)));
  fixture->dimensions = description.dimensions;
  fixture->any_terms = true;
  bool is_valid = check_user_files(fixture->library);
  if (is_valid && target != TARGET_SOLVER && has_band_solve(fixture)) return NOT_TRIED;
  fixture->target = target;
  double worst = is_valid ? compare_form(fixture) : INFINITY;
  if (worst <= 1) return AGREES;
  printf("Seed %d, in the %s form with %s %s, is out by %g tolerances:\n%s%s", seed, forms[target],
         g_getenv("COURANT_CC"), g_getenv("COURANT_CFLAGS"), worst, description.text,
         fixture->log->text->str);
  fflush(stdout);
  /* If the scheme could not be lowered, this says why. */
  if (fixture->log->errors == 0) fixture_lower(fixture, "s", "e");
  return DIFFERS;
}

/* Without arguments, only every other seed is tried for a host, on patches and a device in turn. */
static bool is_wanted(int seed, target_t target) {
  if (only_form) return strcmp(only_form, forms[target]) == 0;
  return tries_all_forms || target == TARGET_SOLVER || seed % 4 == (target == TARGET_PATCH ? 1 : 3);
}

static void kernels_agree_with_the_oracle(void **state) {
  int counts[NOT_TRIED + 1] = {0};
  for (int seed = first_seed; seed < first_seed + seed_count; seed++) {
    for (target_t target = TARGET_SOLVER; target <= TARGET_DEVICE; target++) {
      if (!is_wanted(seed, target)) continue;
      fixture_setup(state);
      counts[try_form(*state, seed, target)]++;
      fixture_teardown(state);
    }
  }
  printf("%d kernels agree, and %d differ.\n", counts[AGREES], counts[DIFFERS]);
  assert_int_equal(counts[DIFFERS], 0);
  assert_true(counts[AGREES] > 0);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_agree_with_the_oracle)};
  if (argc > 1) first_seed = (int)strtol(argv[1], NULL, 10);
  if (argc > 2) seed_count = (int)strtol(argv[2], NULL, 10);
  tries_all_forms = argc > 1;
  if (argc > 3) only_form = argv[3];
  return cmocka_run_group_tests(tests, NULL, NULL);
}
