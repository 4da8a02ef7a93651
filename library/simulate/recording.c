#include "library/simulate/recording.h"

#include "drivers/interrupt.h"
#include "library/plots/solution.h"
#include "library/plots/targets.h"
#include "library/simulate/ranks.h"
#include "library/support/files.h"

#include <string.h>

/* Of an animation without --every. They fall between steps, and so do not change the run. */
enum { DEFAULT_FRAMES = 50 };

typedef LIST(dataset_t *) datasets_t;

/* The same text for any two paths to one file, which need not exist yet. */
static const char *identity_of(arena_t *arena, const char *path) {
  const char *whole = arena_adopt(arena, realpath(path, NULL), free);
  if (whole) return whole;
  const char *folder = arena_adopt(arena, g_path_get_dirname(path), g_free),
             *real_folder = arena_adopt(arena, realpath(folder, NULL), free);
  return real_folder ? arena_printf(arena, "%s/%s", real_folder,
                                    (char *)arena_adopt(arena, g_path_get_basename(path), g_free))
                     : path;
}

/* One file cannot hold two formats. In one format, the second name is probably a slip. */
static bool outputs_are_distinct(context_t *context) {
  name_list_t paths = {0}, identities = {0};
  FOR_EACH (path, context->options.values[OPTION_OUTPUT]) LIST_PUSH(context->arena, paths, *path);
  FOR_EACH (path, context->options.values[OPTION_PLOT]) LIST_PUSH(context->arena, paths, *path);
  FOR_EACH (path, paths) {
    const char *identity = identity_of(context->arena, *path), *extension = strrchr(*path, '.');
    bool is_device =
        g_file_test(*path, G_FILE_TEST_EXISTS) && !g_file_test(*path, G_FILE_TEST_IS_REGULAR);
    for (int k = 0; k < identities.count && extension && !is_device; k++) {
      if (strcmp(identities.items[k], identity) != 0) continue;
      if (!has_extension(paths.items[k], extension))
        return !fail(context, EXIT_BAD_USAGE,
                     "'%s' and '%s' are one file, which cannot hold both; rename one of them",
                     paths.items[k], *path);
      report_warning(context->log, (span_t){0}, "the output '%s' is named twice", *path);
      break;
    }
    LIST_PUSH(context->arena, identities, identity);
  }
  return true;
}

static const char *first_dataset_path(const context_t *context) {
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (has_extension(*path, ".nc")) return *path;
  return NULL;
}

/* These are not errors, since the run's result is right. */
static void warn_of_idle_options(context_t *context) {
  const options_t *options = &context->options;
  bool has_file = option_value(options, OPTION_OUTPUT);
  if (option_value(options, OPTION_EVERY) && !first_dataset_path(context) &&
      !plots_are_animated(context)) {
    report_warning(context->log, (span_t){0},
                   "--every makes steps land on its times, but no output keeps those states%s",
                   has_file ? ": a .csv or .npy holds only the last" : "");
    report_help(context->log, "add -o FILE.nc for a series, or --plot FILE.gif for an animation");
  }
  if (option_value(options, OPTION_QUANTITY) && !has_file && !plots_are_wanted(context)) {
    report_warning(context->log, (span_t){0}, "--quantity has no effect without an output");
    report_help(context->log, "add -o FILE or --plot OUT");
  }
}

exit_status_t check_outputs(context_t *context) {
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (!output_has_known_format(context, *path)) return EXIT_BAD_USAGE;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (own_rank(context) == 0 && (!file_can_be_written(context->log, *path) ||
                                   (has_extension(*path, ".nc") && !load_netcdf(context->log))))
      return EXIT_BAD_INPUT;
  if (agree(context, EXIT_DONE) != EXIT_DONE) return EXIT_BAD_INPUT;
  exit_status_t status = run_plots_check(context);
  if (status == EXIT_DONE && own_rank(context) == 0 && !outputs_are_distinct(context))
    status = EXIT_BAD_USAGE;
  return agree(context, status);
}

static double in_15_digits(double value) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  return g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", value), NULL);
}

/* Three times 0.1 is the 0.3 that a user would type. */
static double multiple_of(double every, double count) {
  return in_15_digits(every) == every ? in_15_digits(count * every) : count * every;
}

static bool is_multiple(double t, double every) {
  return multiple_of(every, round(t / every)) == t;
}

static double next_multiple(double t, double every, double until) {
  double count = floor(t / every);
  while (multiple_of(every, count) <= t * (1 + 4 * DBL_EPSILON)) count++;
  return multiple_of(every, count) < until * (1 - 4 * DBL_EPSILON) ? multiple_of(every, count)
                                                                   : until;
}

/* STEM.KIND.nc, or with a number before the extension if that is taken. */
static const char *unused_path(arena_t *arena, const char *stem, int stem_length,
                               const char *kind) {
  const char *path = arena_printf(arena, "%.*s.%s.nc", stem_length, stem, kind);
  for (int rank = 2; g_file_test(path, G_FILE_TEST_EXISTS); rank++)
    path = arena_printf(arena, "%.*s.%s-%d.nc", stem_length, stem, kind, rank);
  return path;
}

static exit_status_t add_to_series(context_t *context, datasets_t series) {
  bool written = true;
  FOR_EACH (dataset, series) written &= dataset_add_state(*dataset);
  return agree(context, written ? EXIT_DONE : EXIT_BAD_INPUT);
}

/* A file that is written again must not lose the earlier run's quantities. */
static columns_t dataset_quantities(const recording_t *recording) {
  return recording->restart && recording->quantities.count == 0
             ? restart_quantities(recording->restart, recording->simulation)
             : recording->quantities;
}

static exit_status_t begin_datasets(context_t *context, const recording_t *recording,
                                    datasets_t *datasets) {
  const restart_t *restart = recording->restart;
  bool begun = true;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT]) {
    if (!has_extension(*path, ".nc")) continue;
    columns_t quantities = dataset_quantities(recording);
    dataset_t *dataset =
        dataset_begin(context, *path, recording->simulation, quantities, recording->every);
    LIST_PUSH(context->arena, *datasets, dataset);
    if (restart && recording->every > 0)
      begun = begun && restart_copy_records(restart, recording->simulation, quantities, dataset);
    begun &= dataset_is_sound(dataset);
  }
  exit_status_t status = agree(context, begun ? EXIT_DONE : EXIT_BAD_INPUT);
  /* The earlier series' last record stays too, unless it only marks where that run stopped. */
  bool was_due =
      restart && restart->every > 0 && is_multiple(restart->clock[CLOCK_T], restart->every);
  return status == EXIT_DONE && was_due ? add_to_series(context, *datasets) : status;
}

static exit_status_t take_all_steps(context_t *context, const recording_t *recording,
                                    datasets_t datasets, run_plots_t *plots) {
  simulation_t *simulation = recording->simulation;
  const double *t = &simulation->solver->report.t, until = simulation->instance->until,
               every = recording->every;
  double frame_time =
      run_plots_are_animated(plots) && every == 0 ? (until - *t) / DEFAULT_FRAMES : INFINITY;
  for (exit_status_t status = EXIT_DONE;;) {
    if (every > 0 && is_multiple(*t, every)) status = add_to_series(context, datasets);
    if (run_plots_are_animated(plots) && status == EXIT_DONE) run_plots_add_frame(plots);
    if (status != EXIT_DONE || *t >= until) return status;
    double goal = every > 0 ? next_multiple(*t, every, until) : until;
    status = simulation_advance(context, simulation, goal, fmin(goal, *t + frame_time));
    if (status != EXIT_DONE || simulation->interrupted) return status;
  }
}

static exit_status_t save_interrupted(context_t *context, const recording_t *recording,
                                      datasets_t datasets) {
  const courant_report *report = &recording->simulation->solver->report;
  const char *path = first_dataset_path(context),
             *problem = declaration_name(recording->simulation->instance->problem);
  fail(context, EXIT_BAD_INPUT, "the run was stopped at t = %.10g, after %lld steps", report->t,
       report->steps);
  if (!path) {
    path = unused_path(context->arena, problem, (int)strlen(problem), "stopped");
    LIST_PUSH(context->arena, datasets,
              dataset_begin(context, path, recording->simulation, dataset_quantities(recording),
                            recording->every));
  }
  bool saved = true;
  FOR_EACH (dataset, datasets) saved &= dataset_finish(*dataset, NULL);
  const char *quoted = arena_adopt(context->arena, g_shell_quote(path), g_free);
  if (saved) report_help(context->log, "to go on: courant run --restart %s -o %s", quoted, quoted);
  return EXIT_BAD_INPUT;
}

/* What led up to a failure is worth keeping, but not in the place of an earlier run's file. */
static void save_failed(context_t *context, dataset_t *series) {
  const char *given = first_dataset_path(context);
  const char *path =
      unused_path(context->arena, given, (int)(strlen(given) - strlen(".nc")), "failed");
  if (dataset_finish(series, path))
    report_detail(
        context->log, "kept",
        arena_printf(context->arena, "the series up to the last good step is in '%s'", path));
}

exit_status_t record_run(context_t *context, const recording_t *recording) {
  datasets_t datasets = {0};
  warn_of_idle_options(context);
  defer_interrupts();
  run_plots_t *plots = run_plots_begin(context, recording->simulation, recording->quantities);
  exit_status_t status = begin_datasets(context, recording, &datasets);
  if (status == EXIT_DONE)
    status = agree(context, take_all_steps(context, recording, datasets, plots));
  if (status == EXIT_NUMERICAL_FAILURE && recording->every > 0 && datasets.items)
    save_failed(context, datasets.items[0]);
  if (status != EXIT_DONE) return status;
  if (recording->simulation->interrupted) return save_interrupted(context, recording, datasets);
  if (!simulation_confirm(context, recording->simulation)) return EXIT_BAD_INPUT;
  bool written = true;
  FOR_EACH (dataset, datasets) written &= dataset_finish(*dataset, NULL);
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (!has_extension(*path, ".nc"))
      written &= output_write(context, *path, recording->simulation, recording->quantities);
  written &= run_plots_finish(plots);
  return agree(context, written ? EXIT_DONE : EXIT_BAD_INPUT);
}
