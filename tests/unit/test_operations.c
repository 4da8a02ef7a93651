/* Checking, analysing and emitting, through the library's public header alone. */
#include "library/libcourant.h"

#include <glib.h>
#include <jansson.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#define TEXTS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Lax-Friedrichs is conservative and of the first order, so the second claim is false. */
static const char MINE[] =
    "scheme mine {\n"
    "  \"Averages its neighbours.\"\n"
    "  claims conservative, order 2\n"
    "  u[n+1, i] = (u[i-1] + u[i+1]) / 2 - dt/dx * (flux(u[i+1]) - flux(u[i-1])) / 2\n"
    "}\n"
    "scheme needy(k) { u[n+1] = k * u }\n";

typedef struct {
  courant_session *session;
  courant_result *result;
  json_t *json;
  char *folder;
} bench_t;

static int setup(void **state) {
  bench_t *bench = *state = g_new0(bench_t, 1);
  bench->session = courant_session_create();
  bench->folder = g_dir_make_tmp("courant-XXXXXX", NULL);
  return !bench->folder || courant_session_load_text(bench->session, "mine.cfl", MINE);
}

static void remove_tree(const char *path) {
  GDir *folder = g_dir_open(path, 0, NULL);
  for (const char *name = NULL; folder && (name = g_dir_read_name(folder));) {
    char *inner = g_build_filename(path, name, NULL);
    remove_tree(inner);
    g_free(inner);
  }
  if (folder) g_dir_close(folder);
  remove(path);
}

static int teardown(void **state) {
  bench_t *bench = *state;
  courant_session_destroy(bench->session);
  courant_result_destroy(bench->result);
  json_decref(bench->json);
  remove_tree(bench->folder);
  g_free(bench->folder);
  g_free(bench);
  return 0;
}

static courant_result **next_result(bench_t *bench) {
  courant_result_destroy(bench->result);
  bench->result = NULL;
  return &bench->result;
}

static json_t *member(bench_t *bench, const char *key) {
  json_decref(bench->json);
  bench->json = json_loads(courant_result_json(bench->result), 0, NULL);
  assert_non_null(json_object_get(bench->json, key));
  return json_object_get(bench->json, key);
}

static void assert_contains(const char *text, const char *part) {
  if (!text || !strstr(text, part)) fail_msg("'%s' is not in '%s'", part, text ? text : "NULL");
}

static void assert_refused(bench_t *bench, courant_outcome outcome, const char *cause) {
  assert_int_equal(outcome, COURANT_BAD_USAGE);
  assert_null(bench->result);
  assert_int_equal(courant_session_diagnostic_count(bench->session), 1);
  assert_contains(courant_session_diagnostic(bench->session, 0)->message, cause);
}

static void a_check_gives_verdicts_that_outlive_the_session(void **state) {
  bench_t *bench = *state;
  courant_check_options options = {.claims_only = true};
  assert_int_equal(courant_check(bench->session, &options, &bench->result), COURANT_BAD_INPUT);
  assert_contains(courant_session_diagnostic(bench->session, 0)->message, "'order 2'");
  courant_session_destroy(bench->session);
  bench->session = NULL;

  assert_int_equal(courant_result_audit_count(bench->result), 2);
  assert_null(courant_result_audit(bench->result, 2));
  const courant_audit *mine = courant_result_audit(bench->result, 0);
  assert_string_equal(mine->kind, "scheme");
  assert_string_equal(mine->name, "mine");
  assert_true(mine->built);
  assert_int_equal(mine->claim_count, 2);
  assert_int_equal(mine->claims[0].verdict, COURANT_VERDICT_PROVED);
  assert_null(mine->claims[0].evidence);
  const courant_claim *order = &mine->claims[1];
  assert_string_equal(order->claim, "order 2");
  assert_int_equal(order->verdict, COURANT_VERDICT_FALSE);
  assert_non_null(order->evidence);
  assert_string_equal(order->location.file, "mine.cfl");
  assert_int_equal(order->location.line, 3);
  assert_int_equal(order->location.column, 24);
  assert_int_equal(order->location.end_column, 31);

  const courant_audit *needy = courant_result_audit(bench->result, 1);
  assert_false(needy->built);
  assert_contains(needy->skipped, "no default");
  assert_true(json_is_false(member(bench, "passed")));
  assert_contains(courant_result_text(bench->result), "claims: 1 proved, 0 tested, 1 false\n");
}

static void a_strict_check_fails_on_a_warning(void **state) {
  bench_t *bench = *state;
  courant_session_load_text(bench->session, "mine.cfl", "limiter flat(r) = 0");
  courant_check_options options = {.files = TEXTS("mine.cfl")};
  assert_int_equal(courant_check(bench->session, &options, NULL), COURANT_DONE);
  options.strict = true;
  assert_int_equal(courant_check(bench->session, &options, NULL), COURANT_BAD_INPUT);
  options.strict = false;
  assert_int_equal(courant_check(bench->session, &options, NULL), COURANT_DONE);
}

static bool stop(void *calls, const courant_progress *progress) {
  assert_true(progress->fraction >= 0 && progress->fraction <= 1);
  ++*(int *)calls;
  return false;
}

static void an_interrupted_check_writes_nothing(void **state) {
  bench_t *bench = *state;
  int calls = 0;
  char *junit = g_build_filename(bench->folder, "claims.xml", NULL);
  courant_check_options options = {.claims_only = true, .threads = 1, .junit = junit};
  courant_session_on_progress(bench->session, stop, &calls);
  assert_int_equal(courant_check(bench->session, &options, &bench->result), COURANT_INTERRUPTED);
  assert_int_equal(calls, 1);
  assert_null(bench->result);
  assert_false(g_file_test(junit, G_FILE_TEST_EXISTS));
  g_free(junit);
}

static void a_report_writes_its_index(void **state) {
  bench_t *bench = *state;
  courant_session_load_text(bench->session, "mine.cfl", "scheme needy(k) { u[n+1] = k * u }");
  courant_write_report_options options = {.output = bench->folder};
  assert_int_equal(courant_write_report(bench->session, &options, &bench->result), COURANT_DONE);
  assert_string_equal(courant_result_audit(bench->result, 0)->name, "needy");
  char *index = g_build_filename(bench->folder, "index.html", NULL), *page = NULL;
  assert_contains(courant_result_text(bench->result), index);
  assert_true(g_file_get_contents(index, &page, NULL, NULL));
  assert_contains(page, "needy");
  g_free(page);
  g_free(index);
}

/* Lax-Friedrichs is stable for |nu| <= 1. */
static void an_analysis_has_the_same_json_in_latex(void **state) {
  bench_t *bench = *state;
  courant_analyze_options options = {.scheme = "mine"};
  assert_int_equal(courant_analyze(bench->session, &options, &bench->result), COURANT_DONE);
  const json_t *range = member(bench, "stable");
  assert_true(json_number_value(json_array_get(range, 0)) == -1);
  assert_true(json_number_value(json_array_get(range, 1)) == 1);
  assert_contains(courant_result_text(bench->result), "-1 <= nu <= 1");

  courant_result *in_latex = NULL;
  options.latex = true;
  assert_int_equal(courant_analyze(bench->session, &options, &in_latex), COURANT_DONE);
  assert_true(g_str_has_suffix(courant_result_text(in_latex), "\\end{description}\n"));
  assert_string_equal(courant_result_json(in_latex), courant_result_json(bench->result));
  courant_result_destroy(in_latex);
}

static void an_analysis_takes_its_settings(void **state) {
  bench_t *bench = *state;
  courant_analyze_options options = {"upwind", .equation = "advection", .at = 0.25,
                                     .state = "u = 3",
                                     .set = (courant_setting[]){{"c", -2}, {NULL, 0}}};
  assert_int_equal(courant_analyze(bench->session, &options, &bench->result), COURANT_DONE);
  assert_true(json_number_value(member(bench, "at")) == 0.25);
  assert_true(json_number_value(json_object_get(member(bench, "state"), "u")) == 3);
  const json_t *family = json_array_get(member(bench, "families"), 0);
  /* The speed of a linear flux comes from a derivative that is exact. */
  assert_true(json_number_value(json_object_get(family, "speed")) == -2);
}

static void files_in_memory_are_those_that_are_written(void **state) {
  bench_t *bench = *state;
  courant_emit_options options = {"mine", "burgers", .fortran = true};
  assert_int_equal(courant_emit(bench->session, &options, &bench->result), COURANT_DONE);
  courant_result *written = NULL;
  char *depfile = g_build_filename(bench->folder, "rule", NULL), *text = NULL;
  options.output = bench->folder;
  options.depfile = depfile;
  assert_int_equal(courant_emit(bench->session, &options, &written), COURANT_DONE);

  const char *const names[] = {"mine_burgers.c", "mine_burgers.h", "mine_burgers.f90"};
  assert_int_equal(courant_result_file_count(bench->result), 3);
  assert_null(courant_result_file(bench->result, 3));
  for (size_t k = 0; k < 3; k++) {
    const courant_file *file = courant_result_file(bench->result, k);
    assert_string_equal(file->name, names[k]);
    assert_null(file->path);
    assert_true(g_file_get_contents(courant_result_file(written, k)->path, &text, NULL, NULL));
    assert_string_equal(text, file->text);
    g_free(text);
  }
  /* Make could not find a description that was only in memory. */
  assert_true(g_file_get_contents(depfile, &text, NULL, NULL));
  assert_true(g_str_has_suffix(text, "mine_burgers.f90:\n"));
  g_free(text);
  g_free(depfile);
  courant_result_destroy(written);
}

static void a_device_gets_one_header(void **state) {
  bench_t *bench = *state;
  courant_emit_options options = {"mine", "burgers", "cell", .target = COURANT_TARGET_DEVICE,
                                  .dump = "c"};
  assert_int_equal(courant_emit(bench->session, &options, &bench->result), COURANT_DONE);
  assert_int_equal(courant_result_file_count(bench->result), 1);
  assert_string_equal(courant_result_file(bench->result, 0)->name, "cell.h");
  assert_string_equal(courant_result_file(bench->result, 0)->text,
                      courant_result_text(bench->result));
  assert_int_equal(courant_result_audit_count(bench->result), 0);
}

static void what_is_loaded_is_listed_and_shown(void **state) {
  bench_t *bench = *state;
  assert_int_equal(courant_list(bench->session, &bench->result), COURANT_DONE);
  assert_contains(courant_result_text(bench->result), "\n  needy(k)\n");
  assert_contains(courant_result_json(bench->result), "\"Averages its neighbours.\"");
  assert_int_equal(courant_show(bench->session, "needy", next_result(bench)), COURANT_DONE);
  assert_string_equal(courant_result_text(bench->result),
                      "# mine.cfl:6\nscheme needy(k) { u[n+1] = k * u }\n");
  const json_t *shown = json_array_get(member(bench, "declarations"), 0);
  assert_string_equal(json_string_value(json_object_get(shown, "kind")), "scheme");
  assert_int_equal(json_integer_value(json_object_get(shown, "line")), 6);
  assert_int_equal(courant_show(bench->session, "neddy", next_result(bench)), COURANT_BAD_INPUT);
  assert_contains(courant_session_diagnostic(bench->session, 0)->help, "'needy'");
}

static void bad_options_of_an_emit_are_refused(void **state) {
  bench_t *bench = *state;
  const struct {
    courant_emit_options options;
    const char *cause;
  } cases[] = {
      {{.equation = "burgers"}, "SCHEME"},
      {{.scheme = "mine"}, "--equation"},
      {{"mine", "burgers", .name = ""}, "cannot name"},
      {{"mine", "burgers", .output = ""}, "-o DIR"},
      {{"mine", "burgers", .depfile = "rule"}, "--depfile"},
      {{"mine", "burgers", .dimensions = -1}, "--dimensions"},
      {{"mine", "burgers", .type = (courant_type)2}, "type"},
      {{"mine", "burgers", .target = (courant_target)2}, "target"},
      {{"mine", "burgers", .jacobian = true}, "--jacobian"},
      {{"mine", "advection", .fix = (courant_setting[]){{"c", INFINITY}, {NULL, 0}}}, "finite"},
      {{"mine", "advection", .array = TEXTS("c")}, "no field"}};
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++)
    assert_refused(bench, courant_emit(bench->session, &cases[k].options, &bench->result),
                   cases[k].cause);
}

static void bad_options_of_an_analysis_are_refused(void **state) {
  bench_t *bench = *state;
  const struct {
    courant_analyze_options options;
    const char *cause;
  } cases[] = {
      {{.equation = "burgers"}, "either"},
      {{"mine", .limiter = "mc"}, "either"},
      {{"mine", .terms = -1}, "--terms"},
      {{"mine", .at = NAN}, "finite"},
      {{"mine", .dimensions = 4}, "--dimensions"},
      {{"mine", .cfl = 0.5}, "--problem"},
      {{"mine", .plot = TEXTS("a.bmp")}, "a.bmp"},
      {{"mine", .equation = "advection", .set = (courant_setting[]){{"c", NAN}, {NULL, 0}}},
       "finite"},
      {{.problem = "pulse_and_square", .dt = -1}, "positive"},
      {{.problem = "pulse_and_square", .cfl = 1, .dt = 1}, "both"}};
  for (size_t k = 0; k < G_N_ELEMENTS(cases); k++)
    assert_refused(bench, courant_analyze(bench->session, &cases[k].options, &bench->result),
                   cases[k].cause);
}

static void missing_arguments_are_refused(void **state) {
  bench_t *bench = *state;
  courant_session *session = bench->session;
  courant_result **result = &bench->result;
  assert_refused(bench, courant_emit(session, NULL, result), "NULL");
  assert_refused(bench, courant_check(session, NULL, result), "NULL");
  assert_refused(bench, courant_analyze(session, NULL, result), "NULL");
  assert_refused(bench, courant_write_report(session, NULL, result), "NULL");
  assert_refused(bench, courant_show(session, NULL, result), "NAME");
  assert_refused(bench, courant_check(session, &(courant_check_options){.threads = -1}, result),
                 "--threads");
  assert_refused(bench, courant_write_report(session, &(courant_write_report_options){0}, result),
                 "-o DIR");
  assert_int_equal(courant_list(NULL, result), COURANT_BAD_USAGE);
  assert_null(courant_result_text(NULL));
  assert_null(courant_result_file(NULL, 0));
  assert_null(courant_result_audit(NULL, 0));
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, setup, teardown)

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_check_gives_verdicts_that_outlive_the_session),
                                     TEST(a_strict_check_fails_on_a_warning),
                                     TEST(an_interrupted_check_writes_nothing),
                                     TEST(a_report_writes_its_index),
                                     TEST(an_analysis_has_the_same_json_in_latex),
                                     TEST(an_analysis_takes_its_settings),
                                     TEST(files_in_memory_are_those_that_are_written),
                                     TEST(a_device_gets_one_header),
                                     TEST(what_is_loaded_is_listed_and_shown),
                                     TEST(bad_options_of_an_emit_are_refused),
                                     TEST(bad_options_of_an_analysis_are_refused),
                                     TEST(missing_arguments_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
