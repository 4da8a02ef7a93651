#include "library/simulate/recording.h"

#include "library/plots/solution.h"
#include "library/plots/targets.h"
#include "library/simulate/ranks.h"
#include "library/support/files.h"

#include <limits.h>
#include <string.h>

/* Of an animation without --every. They fall between steps, and so do not change the run. */
enum { DEFAULT_FRAMES = 50 };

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
static bool outputs_are_distinct(context_t *context, name_list_t outputs) {
  name_list_t paths = {0}, identities = {0};
  FOR_EACH (path, outputs) LIST_PUSH(context->arena, paths, *path);
  FOR_EACH (path, context->plots) LIST_PUSH(context->arena, paths, *path);
  FOR_EACH (path, paths) {
    const char *identity = identity_of(context->arena, *path), *extension = strrchr(*path, '.');
    bool is_device =
        g_file_test(*path, G_FILE_TEST_EXISTS) && !g_file_test(*path, G_FILE_TEST_IS_REGULAR);
    for (int k = 0; k < identities.count && extension && !is_device; k++) {
      if (strcmp(identities.items[k], identity) != 0) continue;
      if (!has_extension(paths.items[k], extension))
        return !fail(context, COURANT_BAD_USAGE,
                     "'%s' and '%s' are one file, which cannot hold both; rename one of them",
                     paths.items[k], *path);
      report_warning(context->log, (span_t){0}, "the output '%s' is named twice", *path);
      break;
    }
    LIST_PUSH(context->arena, identities, identity);
  }
  return true;
}

static const char *first_dataset_path(name_list_t outputs) {
  FOR_EACH (path, outputs)
    if (has_extension(*path, ".nc")) return *path;
  return NULL;
}

/* These are not errors, since the run's result is right. */
static void warn_of_idle_options(context_t *context, name_list_t outputs) {
  bool has_file = outputs.count > 0;
  if (context->given.every > 0 && !first_dataset_path(outputs) && !plots_are_animated(context)) {
    report_warning(context->log, (span_t){0},
                   "--every makes steps land on its times, but no output keeps those states%s",
                   has_file ? ": a .csv or .npy holds only the last" : "");
    report_help(context->log, "add -o FILE.nc for a series, or --plot FILE.gif for an animation");
  }
  if (context->given.quantity[0] && !has_file && !plots_are_wanted(context)) {
    report_warning(context->log, (span_t){0}, "--quantity has no effect without an output");
    report_help(context->log, "add -o FILE or --plot OUT");
  }
}

courant_outcome check_outputs(context_t *context, name_list_t outputs) {
  FOR_EACH (path, outputs)
    if (!output_has_known_format(context, *path)) return COURANT_BAD_USAGE;
  FOR_EACH (path, outputs)
    if (own_rank(context) == 0 && (!file_can_be_written(context->log, *path) ||
                                   (has_extension(*path, ".nc") && !load_netcdf(context->log))))
      return COURANT_BAD_INPUT;
  if (agree(context, COURANT_DONE) != COURANT_DONE) return COURANT_BAD_INPUT;
  courant_outcome status = run_plots_check(context);
  if (status == COURANT_DONE && own_rank(context) == 0 && !outputs_are_distinct(context, outputs))
    status = COURANT_BAD_USAGE;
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

/* A caller's 3 * 0.1 is not quite 0.3, and landing on it would lose that state of the series. */
static double nearby_multiple(double t, double every, double now, double until) {
  double multiple = every > 0 ? multiple_of(every, round(t / every)) : t;
  bool is_near = fabs(multiple - t) <= 8 * DBL_EPSILON * t;
  return is_near && t < until && multiple >= now && multiple < until ? multiple : t;
}

/* STEM.KIND.nc, or with a number before the extension if that is taken. */
static const char *unused_path(arena_t *arena, const char *stem, int stem_length,
                               const char *kind) {
  const char *path = arena_printf(arena, "%.*s.%s.nc", stem_length, stem, kind);
  for (int rank = 2; g_file_test(path, G_FILE_TEST_EXISTS); rank++)
    path = arena_printf(arena, "%.*s.%s-%d.nc", stem_length, stem, kind, rank);
  return path;
}

static courant_outcome add_to_series(context_t *context, const recording_t *recording) {
  bool written = true;
  FOR_EACH (dataset, recording->datasets) written &= dataset_add_state(*dataset);
  return agree(context, written ? COURANT_DONE : COURANT_BAD_INPUT);
}

/* A file that is written again must not lose the earlier run's quantities. */
static columns_t dataset_quantities(const recording_t *recording) {
  return recording->restart && recording->quantities.count == 0
             ? restart_quantities(recording->restart, recording->simulation)
             : recording->quantities;
}

static courant_outcome begin_datasets(context_t *context, recording_t *recording) {
  const restart_t *restart = recording->restart;
  bool begun = true;
  FOR_EACH (path, recording->outputs) {
    if (!has_extension(*path, ".nc")) continue;
    columns_t quantities = dataset_quantities(recording);
    dataset_t *dataset =
        dataset_begin(context, *path, recording->simulation, quantities, recording->every);
    LIST_PUSH(context->arena, recording->datasets, dataset);
    if (restart && recording->every > 0)
      begun = begun && restart_copy_records(restart, recording->simulation, quantities, dataset);
    begun &= dataset_is_sound(dataset);
  }
  courant_outcome status = agree(context, begun ? COURANT_DONE : COURANT_BAD_INPUT);
  /* The earlier series' last record stays too, unless it only marks where that run stopped. */
  bool was_due =
      restart && restart->every > 0 && is_multiple(restart->clock[CLOCK_T], restart->every);
  return status == COURANT_DONE && was_due ? add_to_series(context, recording) : status;
}

/* This waits for the first step, since until then the caller may replace the initial data. */
static courant_outcome begin_recording(context_t *context, recording_t *recording) {
  const simulation_t *simulation = recording->simulation;
  if (recording->plots) return COURANT_DONE;
  warn_of_idle_options(context, recording->outputs);
  recording->plots = run_plots_begin(context, simulation, recording->quantities);
  recording->frame_interval =
      run_plots_are_animated(recording->plots) && recording->every == 0
          ? (simulation->instance->until - simulation->solver->report.t) / DEFAULT_FRAMES
          : INFINITY;
  return begin_datasets(context, recording);
}

static courant_outcome keep_state_if_due(context_t *context, recording_t *recording) {
  double t = recording->simulation->solver->report.t;
  bool is_due = recording->every > 0 && is_multiple(t, recording->every);
  courant_outcome status = is_due ? add_to_series(context, recording) : COURANT_DONE;
  if (status == COURANT_DONE && (is_due || t >= recording->next_frame)) {
    run_plots_add_frame(recording->plots);
    recording->next_frame = t + recording->frame_interval;
  }
  return status;
}

/* A state is kept just before the step that leaves it, so a series has what the caller has set. */
static courant_outcome take_steps(context_t *context, recording_t *recording, double t,
                                  long long last_step) {
  simulation_t *simulation = recording->simulation;
  const courant_report *report = &simulation->solver->report;
  courant_outcome status = COURANT_DONE;
  simulation->interrupted = false;
  t = nearby_multiple(t, recording->every, report->t, simulation->instance->until);
  while (status == COURANT_DONE && report->t < t && report->steps < last_step &&
         !simulation->interrupted) {
    status = keep_state_if_due(context, recording);
    double goal = recording->every > 0 ? next_multiple(report->t, recording->every, t) : t;
    if (status == COURANT_DONE)
      status = simulation_advance(context, simulation, goal, fmin(goal, recording->next_frame),
                                  last_step);
  }
  return status;
}

static void save_interrupted(context_t *context, recording_t *recording) {
  const char *path = first_dataset_path(recording->outputs),
             *problem = declaration_name(recording->simulation->instance->problem);
  if (!path) {
    path = unused_path(context->arena, problem, (int)strlen(problem), "stopped");
    LIST_PUSH(context->arena, recording->datasets,
              dataset_begin(context, path, recording->simulation, dataset_quantities(recording),
                            recording->every));
  }
  bool saved = true;
  FOR_EACH (dataset, recording->datasets) saved &= dataset_finish(*dataset, NULL);
  const char *quoted = arena_adopt(context->arena, g_shell_quote(path), g_free);
  if (saved) report_help(context->log, "to go on: courant run --restart %s -o %s", quoted, quoted);
  recording->is_over = true;
}

/* What led up to a failure is worth keeping, but not in the place of an earlier run's file. */
static void save_failed(context_t *context, recording_t *recording) {
  const char *given = first_dataset_path(recording->outputs);
  const char *path =
      unused_path(context->arena, given, (int)(strlen(given) - strlen(".nc")), "failed");
  if (dataset_finish(recording->datasets.items[0], path))
    report_detail(
        context->log, "kept",
        arena_printf(context->arena, "the series up to the last good step is in '%s'", path));
  recording->is_over = true;
}

courant_outcome record_until(context_t *context, recording_t *recording, double t,
                             long long last_step) {
  const simulation_t *simulation = recording->simulation;
  courant_outcome status = begin_recording(context, recording);
  if (status == COURANT_DONE) status = agree(context, take_steps(context, recording, t, last_step));
  if (status == COURANT_DONE && simulation->interrupted) {
    status = report_interruption(context, simulation);
    if (context->given.save_if_interrupted) save_interrupted(context, recording);
  }
  if (status == COURANT_DONE && simulation->solver->report.t >= simulation->instance->until &&
      !simulation_confirm(context, simulation))
    status = COURANT_BAD_INPUT;
  if (status == COURANT_NUMERICAL_FAILURE && recording->every > 0 && recording->datasets.items)
    save_failed(context, recording);
  recording->is_over |= status == COURANT_BAD_INPUT;
  return status;
}

courant_outcome record_to_end(context_t *context, recording_t *recording) {
  const simulation_t *simulation = recording->simulation;
  courant_outcome status = record_until(context, recording, simulation->instance->until, LLONG_MAX);
  if (status != COURANT_DONE) return status;
  recording->is_over = true;
  bool written = true;
  FOR_EACH (dataset, recording->datasets) written &= dataset_finish(*dataset, NULL);
  FOR_EACH (path, recording->outputs)
    if (!has_extension(*path, ".nc"))
      written &= output_write(context, *path, simulation, recording->quantities);
  written &= run_plots_finish(recording->plots);
  return agree(context, written ? COURANT_DONE : COURANT_BAD_INPUT);
}
