/* Sessions, diagnostics and simulations, through the library's public header alone. */
#include "library/libcourant.h"

#include <fenv.h>
#include <glib.h>
#include <jansson.h>
#include <malloc.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#define TEXTS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define assert_done(call) assert_int_equal(call, COURANT_DONE)

enum { CELLS = 16, WATER = 2 * CELLS };

/* At Courant number 1, each step of upwinding moves the values by just one cell. */
static const courant_run_options SHIFT = {"sine_wave", "upwind", {CELLS}, .cfl = 1};
static const courant_run_options DAM = {"dam_break", .cells = {CELLS}};

static int setup(void **state) { return !(*state = courant_session_create()); }

static int teardown(void **state) {
  courant_session_destroy(*state);
  return 0;
}

static courant_simulation *create(courant_session *session, courant_run_options options) {
  courant_simulation *simulation = NULL;
  assert_done(courant_simulation_create(session, &options, &simulation));
  return simulation;
}

static void assert_said(const courant_session *session, const char *words) {
  const courant_diagnostic *diagnostic = courant_session_diagnostic(session, 0);
  assert_non_null(diagnostic);
  if (!strstr(diagnostic->message, words)) fail_msg("%s", diagnostic->text);
}

#define assert_refused(session, call, words)                                                       \
  (assert_int_equal(call, COURANT_BAD_USAGE), assert_said(session, words))

static void a_mistake_has_its_place_and_is_forgotten_once_mended(void **state) {
  courant_session *session = *state;
  courant_run_options options = SHIFT;
  options.scheme = "mine";
  assert_done(courant_session_load_text(session, "a.cfl",
                                        "scheme mine {\n  u[n+1] = u + 0 * flix(u)\n}\n"));
  courant_result *result = (courant_result *)session;
  assert_int_equal(courant_run(session, &options, &result), COURANT_BAD_INPUT);
  assert_null(result);
  assert_int_equal(courant_session_diagnostic_count(session), 1);
  const courant_diagnostic *error = courant_session_diagnostic(session, 0);
  assert_int_equal(error->severity, COURANT_SEVERITY_ERROR);
  assert_string_equal(error->location.file, "a.cfl");
  assert_true(error->location.line == 2 && error->location.column == 20);
  assert_true(error->location.end_line == 2 && error->location.end_column == 24);
  assert_string_equal(error->help, "did you mean 'flux'?");
  assert_true(g_str_has_prefix(error->text, "a.cfl:2:20: error: "));

  assert_done(courant_session_load_text(session, "a.cfl", "function f(u) = u\nfunction f(u) = u"));
  assert_int_equal(courant_run(session, &SHIFT, NULL), COURANT_BAD_INPUT);
  error = courant_session_diagnostic(session, 0);
  assert_string_equal(error->notes[0].kind, "note");
  assert_true(error->location.line == 2 && error->notes[0].location.line == 1);

  assert_done(courant_session_load_text(session, "a.cfl", ""));
  assert_done(courant_run(session, &SHIFT, NULL));
  assert_null(courant_session_diagnostic(session, 0));
}

static void new_values_move_with_the_flow(void **state) {
  courant_simulation *simulation = create(*state, SHIFT);
  double x[CELLS], given[CELLS], u[CELLS];
  assert_done(courant_simulation_coordinates(simulation, 0, x, CELLS));
  for (int i = 0; i < CELLS; i++) assert_true(x[i] == (i + 0.5) / CELLS);
  for (int round = 1; round <= 2; round++) {
    for (int i = 0; i < CELLS; i++) given[i] = round * i * i;
    assert_done(courant_simulation_set_values(simulation, given, CELLS));
    assert_done(courant_simulation_step(simulation, 3));
    assert_done(courant_simulation_values(simulation, "u", u, CELLS));
    for (int i = 0; i < CELLS; i++) assert_true(u[(i + 3) % CELLS] == given[i]);
    assert_true(courant_simulation_time(simulation) == 3.0 * round / CELLS);
  }
  assert_done(courant_simulation_advance(simulation, 0.7));
  assert_true(courant_simulation_time(simulation) == 0.7);
  courant_simulation_destroy(simulation);
}

static void single_steps_and_refused_values_keep_the_bits_of_a_run(void **state) {
  courant_result *result = NULL;
  double whole[WATER], stepped[WATER], bad[WATER], speed[CELLS];
  assert_done(courant_run(*state, &DAM, &result));
  assert_done(courant_simulation_values(courant_result_simulation(result), NULL, whole, WATER));
  courant_result_destroy(result);

  courant_simulation *simulation = create(*state, DAM);
  for (int i = 0; i < WATER; i++) bad[i] = i == 5 ? -1 : 1;
  while (courant_simulation_time(simulation) < courant_simulation_end_time(simulation)) {
    assert_done(courant_simulation_step(simulation, 1));
    assert_int_equal(courant_simulation_set_values(simulation, bad, WATER), COURANT_BAD_INPUT);
    assert_int_equal(courant_session_diagnostic_count(*state), 1);
  }
  assert_int_equal(courant_simulation_steps(simulation), 8); /* of 0.4 dx, to t = 2 */
  assert_done(courant_simulation_values(simulation, NULL, stepped, WATER));
  assert_memory_equal(whole, stepped, sizeof whole);
  assert_string_equal(courant_simulation_unknown_name(simulation, 1), "q");
  assert_done(courant_simulation_values(simulation, "v", speed, CELLS));
  for (int i = 0; i < CELLS; i++) assert_true(fabs(speed[i] - whole[CELLS + i] / whole[i]) < 1e-15);
  courant_simulation_destroy(simulation);
}

static bool stop_after_a_step(void *session, const courant_progress *progress) {
  assert_int_equal(fegetround(), FE_UPWARD);
  assert_int_equal(courant_run(session, &SHIFT, NULL), COURANT_BAD_USAGE);
  return progress->steps == 0;
}

/* The caller's rounding is in force in its own function, and has no effect on the run. */
static void an_interrupted_run_goes_on(void **state) {
  courant_run_options options = SHIFT;
  options.until = 1e4;
  courant_simulation *simulation = create(*state, options);
  courant_result *result = NULL;
  courant_session_on_progress(*state, stop_after_a_step, *state);
  fesetround(FE_UPWARD);
  assert_int_equal(courant_simulation_finish(simulation, &result), COURANT_INTERRUPTED);
  assert_said(*state, "the run was stopped");
  assert_in_range(courant_simulation_steps(simulation), 1, 10000 * CELLS - 1);
  courant_session_on_progress(*state, NULL, NULL);
  assert_done(courant_simulation_finish(simulation, &result));
  assert_int_equal(fegetround(), FE_UPWARD);
  fesetround(FE_TONEAREST);
  courant_norms error;
  assert_done(courant_simulation_error(simulation, "u", &error));
  assert_true(error.max < 1e-10); /* the exact solution rounds x - 10000 */
  assert_refused(*state, courant_simulation_step(simulation, 1), "has ended");

  /* Each handle keeps alive what it needs. */
  courant_session_destroy(*state);
  *state = NULL;
  courant_simulation_destroy(simulation);
  assert_int_equal(courant_simulation_steps(courant_result_simulation(result)), 10000 * CELLS);
  courant_result_destroy(result);
}

static double number_at(const courant_result *result, const char *list, const char *key) {
  json_t *json = json_loads(courant_result_json(result), 0, NULL);
  json_t *entry = json_object_get(json_array_get(json_object_get(json, list), 1), key);
  double number = json_number_value(json_object_get(json_object_get(entry, "u"), "l2"));
  json_decref(json);
  return number;
}

static void converge_and_compare_give_data(void **state) {
  courant_result *result = NULL;
  const courant_grid_size grids[] = {{{200}}, {{400}}, {{0}}};
  const courant_converge_options converge = {"sine_wave", "upwind", grids, .cfl = 0.5};
  assert_done(courant_converge(*state, &converge, &result));
  assert_true(fabs(number_at(result, "grids", "order") - 1) < 0.03);
  courant_result_destroy(result);

  /* At nu = 1/2, upwinding damps a wave by cos(angle/2) in each step, and keeps its phase. */
  const courant_compare_options compare = {
      "sine_wave", TEXTS("upwind", "upwind"), {CELLS}, .cfl = 0.5};
  assert_done(courant_compare(*state, &compare, &result));
  double expected = (1 - pow(cos(G_PI / CELLS), 2 * CELLS)) / sqrt(2);
  assert_true(fabs(number_at(result, "results", "error") - expected) < 1e-13);
  courant_result_destroy(result);
}

static void bad_arguments_are_refused(void **state) {
  courant_session *session = *state;
  const courant_setting no_value[] = {{"c", NAN}, {NULL, 0}};
  const struct {
    courant_run_options options;
    const char *words;
  } cases[] = {
      {{.scheme = "upwind"}, "needs a problem"},     {{"sine_wave", .cells = {0, 4}}, "none for x"},
      {{"sine_wave", .cells = {-4}}, "--cells"},     {{"sine_wave", .cfl = NAN}, "--cfl"},
      {{"sine_wave", .until = INFINITY}, "--until"}, {{"sine_wave", .every = -1}, "--every"},
      {{"sine_wave", .threads = -1}, "--threads"},   {{"sine_wave", .set = no_value}, "--set"}};
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++)
    assert_refused(session, courant_run(session, &cases[k].options, NULL), cases[k].words);
  assert_refused(session, courant_run(session, NULL, NULL), "NULL");
  assert_refused(session, courant_converge(session, &(courant_converge_options){0}, NULL), "needs");
  assert_refused(session, courant_compare(session, &(courant_compare_options){0}, NULL), "needs");
  assert_refused(session, courant_session_load_text(session, "a", NULL), "needs");
  assert_int_equal(courant_run(NULL, &SHIFT, NULL), COURANT_BAD_USAGE);
  assert_int_equal(courant_simulation_step(NULL, 1), COURANT_BAD_USAGE);

  courant_simulation *simulation = create(session, SHIFT);
  double u[CELLS] = {NAN};
  assert_int_equal(courant_simulation_set_values(simulation, u, CELLS), COURANT_BAD_INPUT);
  assert_refused(session, courant_simulation_values(simulation, "u", u, 3), "16 values, not 3");
  assert_refused(session, courant_simulation_values(simulation, "w", u, CELLS), "no quantity");
  assert_refused(session, courant_simulation_coordinates(simulation, 1, u, CELLS), "no axis");
  for (int k = 0; k < 2; k++)
    assert_refused(session, courant_simulation_advance(simulation, 2), "ends at t = 1");
  assert_done(courant_simulation_finish(simulation, NULL));
  courant_simulation_destroy(simulation);
}

static size_t memory_in_use(void) { return mallinfo2().uordblks + mallinfo2().hblkhd; }

/* One reading of the catalogue that stayed would take many times this slack. */
static void neither_a_session_nor_a_simulation_grows(void **state) {
  enum { SLACK = 100000 };
  size_t before = 0;
  for (int k = 0; k < 12; k++) {
    if (k == 2) before = memory_in_use();
    assert_done(courant_session_load_text(*state, "a.cfl", "function f(u) = u"));
    assert_done(courant_run(*state, &SHIFT, NULL));
  }
  assert_true(memory_in_use() < before + SLACK);

  courant_run_options options = DAM;
  options.until = 1e4;
  courant_simulation *simulation = create(*state, options);
  double values[WATER];
  for (int k = 0; k < 2000; k++) {
    if (k == 2) before = memory_in_use();
    assert_done(courant_simulation_step(simulation, 1));
    assert_done(courant_simulation_values(simulation, "v", values, CELLS));
    assert_done(courant_simulation_values(simulation, NULL, values, WATER));
    assert_done(courant_simulation_set_values(simulation, values, WATER));
  }
  assert_true(memory_in_use() < before + SLACK);
  courant_simulation_destroy(simulation);
}

int main(void) {
#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)
  const struct CMUnitTest tests[] = {TEST(a_mistake_has_its_place_and_is_forgotten_once_mended),
                                     TEST(new_values_move_with_the_flow),
                                     TEST(single_steps_and_refused_values_keep_the_bits_of_a_run),
                                     TEST(an_interrupted_run_goes_on),
                                     TEST(converge_and_compare_give_data),
                                     TEST(bad_arguments_are_refused),
                                     TEST(neither_a_session_nor_a_simulation_grows)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
