#include "drivers/recording.h"

#include "drivers/files.h"
#include "drivers/interrupt.h"
#include "drivers/plots/solution.h"
#include "drivers/ranks.h"

#include <string.h>

/* Of an animation without --every. They fall between steps, and so do not change the run. */
enum { DEFAULT_FRAMES = 50 };

typedef LIST(dataset_t *) datasets_t;

exit_status_t check_outputs(context_t *context) {
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (!output_has_known_format(context, *path)) return EXIT_BAD_USAGE;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (own_rank(context) == 0 && (!file_can_be_written(context->log, *path) ||
                                   (has_extension(*path, ".nc") && !load_netcdf(context->log))))
      return EXIT_BAD_INPUT;
  return agree(context, EXIT_DONE) == EXIT_DONE ? run_plots_check(context) : EXIT_BAD_INPUT;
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

static exit_status_t begin_datasets(context_t *context, const recording_t *recording,
                                    datasets_t *datasets) {
  bool copied = true;
  FOR_EACH (path, context->options.values[OPTION_OUTPUT]) {
    if (!has_extension(*path, ".nc")) continue;
    dataset_t *dataset = dataset_begin(context, *path, recording->simulation, recording->quantities,
                                       recording->every);
    LIST_PUSH(context->arena, *datasets, dataset);
    if (recording->restart && recording->every > 0)
      copied &= restart_copy_records(recording->restart, recording->simulation,
                                     recording->quantities, dataset);
  }
  return agree(context, copied ? EXIT_DONE : EXIT_BAD_INPUT);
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

static const char *first_dataset_path(const context_t *context) {
  FOR_EACH (path, context->options.values[OPTION_OUTPUT])
    if (has_extension(*path, ".nc")) return *path;
  return NULL;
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
              dataset_begin(context, path, recording->simulation, recording->quantities,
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
