#include "library/formats/restart.h"

#include "compiler/lower/lower.h"
#include "compiler/support/child.h"
#include "library/formats/blocks.h"
#include "library/formats/restart_edits.h"
#include "library/formats/run_notes.h"
#include "library/simulate/ranks.h"
#include "runtime/stepping/inspect.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static bool refuse(const restart_t *restart, const char *fault) {
  return !fail(restart->context, COURANT_BAD_INPUT, "cannot restart from '%s': %s", restart->path,
               fault);
}

static const char DAMAGED[] = "it is cut short or damaged";

static void release_json(void *value) { json_decref(value); }

static void close_restart(void *owned) {
  const restart_t *restart = owned;
  restart->nc->close(restart->file);
}

static bool read_version(const restart_t *restart, guint64 *version) {
  arena_t *arena = restart->context->arena;
  const char *format =
      arena_adopt(arena, restart->nc->text(restart->file, "courant_format"), g_free);
  if (!format) {
    refuse(restart, "courant did not write it, or it is damaged");
    report_help(restart->context->log, "--initial FILE starts a run from another program's data");
    return false;
  }
  if (!g_ascii_string_to_unsigned(format, 10, 1, G_MAXINT, version, NULL))
    return refuse(restart, DAMAGED);
  if (*version <= DATASET_VERSION) return true;
  refuse(restart, arena_printf(arena,
                               "its format is version %d, which is newer than version %d, the last "
                               "that this courant knows",
                               (int)*version, DATASET_VERSION));
  report_help(restart->context->log, "use the release of courant that wrote it, or a later one");
  return false;
}

static bool read_settings_of(restart_t *restart) {
  arena_t *arena = restart->context->arena;
  const char *text =
      arena_adopt(arena, restart->nc->text(restart->file, "courant_settings"), g_free);
  json_t *settings = arena_adopt(arena, json_loads(text ? text : "", 0, NULL), release_json);
  int is_problems = 0;
  bool whole =
      json_unpack(settings, "{s:s, s:s, s:b, s:o, s:o, s:F, s:F, s:F, s:F, s:o}", "problem",
                  &restart->problem, "scheme", &restart->scheme, "scheme_is_problems", &is_problems,
                  "params", &restart->params, "cells", &restart->cells, "cfl", &restart->timing.cfl,
                  "dt", &restart->timing.dt, "until", &restart->until, "every", &restart->every,
                  "inputs", &restart->inputs) == 0;
  restart->scheme_is_problems = is_problems;
  restart->notes = json_object_get(settings, "notes");
  return whole || refuse(restart, DAMAGED);
}

/* False if there is no such variable of doubles. */
static bool find_blocks(const restart_t *restart, int group, const char *name, int rank,
                        blocks_t *blocks) {
  netcdf_variable_t variable = {0};
  if (restart->nc->find(group, name, false, &variable) || variable.rank != rank) return false;
  *blocks = blocks_of(restart->context->arena, restart->nc, group, variable);
  return true;
}

/* Version 1 is in the classic format, where what is missing of a file reads as zeros. So its last
 * value is a seal. */
static bool read_seal(restart_t *restart) {
  netcdf_variable_t seal = {0};
  double value = 0;
  restart->group = restart->file;
  if (restart->nc->find(restart->file, "restart_seal", false, &seal) || seal.rank > 1)
    return refuse(restart, DAMAGED);
  restart->records = seal.rank ? seal.shape[0] : 0;
  return (!restart->nc->read(restart->file, seal.id, &(size_t){restart->records - seal.rank},
                             &(size_t){1}, &value) &&
          value == G_PI) ||
         refuse(restart, DAMAGED);
}

static bool find_restart_group(restart_t *restart) {
  if (restart->nc->find_group(restart->file, DATASET_RESTART_GROUP, &restart->group)) {
    refuse(restart, "it is a copy without the group '" DATASET_RESTART_GROUP "'");
    report_help(restart->context->log,
                "restart from the file that courant wrote, or start a new run with --initial");
    return false;
  }
  if (restart->every == 0) return true;
  blocks_t times = {0};
  if (find_blocks(restart, restart->file, "t", 1, &times) ||
      find_blocks(restart, restart->file, "time", 1, &times))
    restart->records = times.variable.shape[0];
  return restart->records > 0 || refuse(restart, DAMAGED);
}

static bool read_clock(restart_t *restart) {
  blocks_t clock = {0};
  bool whole = find_blocks(restart, restart->group, "restart_clock", 1, &clock) &&
               blocks_read(&clock, &(size_t){0}, CLOCK_COUNT, restart->clock);
  for (int k = 0; k < CLOCK_COUNT; k++)
    whole &= k == CLOCK_STEPS || k == CLOCK_RETAKEN
                 ? restart->clock[k] >= 0 && restart->clock[k] < 0x1p60
                 : isfinite(restart->clock[k]) != 0;
  return whole || refuse(restart, DAMAGED);
}

static bool read_inputs(restart_t *restart) {
  context_t *context = restart->context;
  netcdf_variable_t packed = {0};
  if (restart->nc->find(restart->group, "restart_inputs", true, &packed) || packed.rank != 1)
    return refuse(restart, DAMAGED);
  char *bytes = ARENA_NEW(context->arena, char, packed.shape[0] + 2),
       *end = bytes + packed.shape[0];
  if (restart->nc->read(restart->group, packed.id, &(size_t){0}, packed.shape, bytes))
    return refuse(restart, DAMAGED);
  for (size_t k = 0; k < json_array_size(restart->inputs); k++) {
    const char *role = NULL;
    json_int_t size = 0;
    input_t *input = ARENA_NEW(context->arena, input_t, 1);
    input->path = bytes;
    input->identity = bytes += strlen(bytes) + 1;
    input->bytes = bytes += strlen(bytes) + 1;
    if (json_unpack(json_array_get(restart->inputs, k), "{s:s, s:I}", "role", &role, "size",
                    &size) != 0 ||
        size < 0 || size >= end - bytes)
      return refuse(restart, DAMAGED);
    bytes += input->size = (size_t)size;
    if (strcmp(role, "initial") == 0) {
      context->given.initial = input->path;
      LIST_PUSH(context->arena, context->library->inputs.files, input);
    } else {
      LIST_PUSH(context->arena, restart->files, input);
    }
    if (strcmp(role, "description") == 0)
      LIST_PUSH(context->arena, restart->descriptions, input->path);
  }
  return true;
}

typedef struct {
  const netcdf_module_t *nc;
  const char *path;
} survey_t;

static bool survey(const void *context) {
  const survey_t *wanted = context;
  int file = 0;
  return !wanted->nc->open(wanted->path, &file) && !wanted->nc->survey(file);
}

static bool open_file(restart_t *restart) {
  context_t *context = restart->context;
  int descriptor = open(restart->path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return refuse(restart, g_strerror(errno));
  const char *path = path_of_descriptor(context->arena, descriptor);
  bool sound = own_rank(context) > 0 || succeeds_in_child(survey, &(survey_t){restart->nc, path});
  bool opened = agree(context, sound ? COURANT_DONE : COURANT_BAD_INPUT) == COURANT_DONE &&
                !restart->nc->open(path, &restart->file);
  close(descriptor);
  if (opened) arena_adopt(context->arena, restart, close_restart);
  return opened || refuse(restart, "it is not a NetCDF file, or it is cut short or damaged");
}

restart_t *restart_open(context_t *context, const char *path) {
  restart_t *restart = ARENA_NEW(context->arena, restart_t, 1);
  *restart = (restart_t){context, path, .nc = load_netcdf(context->log)};
  if (!restart->nc || !open_file(restart)) return NULL;
  guint64 version = 0;
  bool read = read_version(restart, &version) && read_settings_of(restart) &&
              (version == 1 ? read_seal(restart) : find_restart_group(restart)) &&
              read_clock(restart) && read_inputs(restart);
  return read ? restart : NULL;
}

bool restart_unpack(const restart_t *restart) {
  library_t *library = restart->context->library;
  FOR_EACH (input, restart->files)
    LIST_PUSH(restart->context->arena, library->inputs.files, *input);
  library->inputs.is_closed = true;
  FOR_EACH (path, restart->descriptions) library_load(library, *path);
  return restart->context->log->errors == 0;
}

/* Whether the description alone gives param k its earlier value, from those of the others. */
static bool follows_description(arena_t *arena, const declaration_t *problem, double *earlier,
                                int k) {
  const ast_expr_t *reference = problem->problem.equation;
  double value = earlier[k];
  earlier[k] = NAN;
  const double *found = lower_params(diagnostics_create(arena), referenced_declaration(reference),
                                     reference, earlier);
  earlier[k] = value;
  return found && found[k] == value;
}

/* With `param c = 1, k = 2*c`, --set c=3 changes k too, as it would in a new run. */
static void settle_params(const restart_t *restart, const declaration_t *problem, double *params) {
  arena_t *arena = restart->context->arena;
  const declaration_t *equation = referenced_declaration(problem->problem.equation);
  bool is_changed = restart->context->given.set->name != NULL;
  double *earlier = ARENA_NEW(arena, double, equation->parameters.count);
  for (int k = 0; k < equation->parameters.count; k++) {
    const json_t *value = json_object_get(restart->params, equation->parameters.items[k].name.text);
    earlier[k] = value ? json_number_value(value) : NAN;
  }
  for (int k = 0; k < equation->parameters.count; k++)
    if (isnan(params[k]) && !(is_changed && follows_description(arena, problem, earlier, k)))
      params[k] = earlier[k];
}

bool restart_settle(const restart_t *restart, const declaration_t *problem,
                    overrides_t *overrides) {
  arena_t *arena = restart->context->arena;
  if (strcmp(declaration_name(problem), restart->problem) != 0)
    return refuse(restart, arena_printf(arena, "it is a run of problem '%s', not of '%s'",
                                        restart->problem, declaration_name(problem)));
  settle_params(restart, problem, overrides->params);
  overrides->has_state = true;
  bool has_cells = overrides->cells[0] > 0;
  for (size_t axis = 0; axis < MIN(json_array_size(restart->cells), AXIS_COUNT) && !has_cells;
       axis++)
    overrides->cells[axis] =
        MAX(0, (ptrdiff_t)json_integer_value(json_array_get(restart->cells, axis)));
  if (overrides->timing.cfl == 0 && overrides->timing.dt == 0) overrides->timing = restart->timing;
  if (!overrides->has_until && restart->until > restart->clock[CLOCK_T]) {
    overrides->has_until = true;
    overrides->until = restart->until;
  }
  return true;
}

/* Reads n values of a row. A variable with fewer ghosts than are wanted repeats its outermost. */
static bool read_chunk(blocks_t *field, size_t record, const courant_box *grid, int axes,
                       const ptrdiff_t *at, ptrdiff_t n, double *values) {
  size_t start[NETCDF_MOST_RANK] = {record};
  ptrdiff_t skipped = 0, inside = n;
  for (int axis = 0; axis < MIN(axes, AXIS_COUNT); axis++) {
    int k = field->variable.rank - 1 - axis;
    ptrdiff_t length = (ptrdiff_t)field->variable.shape[k],
              first = at[axis] + (length - grid->end[axis]) / 2;
    if (length < grid->end[axis]) return false;
    start[k] = (size_t)CLAMP(first, 0, length - 1);
    if (axis > 0) continue;
    skipped = MAX(0, -first);
    inside = MIN(n - skipped, length - (ptrdiff_t)start[k]);
  }
  if (!blocks_read(field, start, (size_t)inside, values + skipped)) return false;
  for (ptrdiff_t i = 0; i < skipped; i++) values[i] = values[skipped];
  for (ptrdiff_t i = skipped + inside; i < n; i++) values[i] = values[i - 1];
  return true;
}

static bool refuse_without(const restart_t *restart, const char *name) {
  return refuse(
      restart, arena_printf(restart->context->arena, "it has no variable '%s' on this grid", name));
}

/* An unknown or a quantity. */
static bool find_column(const restart_t *restart, const simulation_t *simulation, const char *name,
                        blocks_t *column) {
  return find_blocks(restart, restart->file, name,
                     simulation->instance->dimensions + (restart->records > 0), column);
}

static bool load_array(const restart_t *restart, const simulation_t *simulation, kept_t kept,
                       bool is_unknown) {
  const courant_solver *solver = simulation->solver;
  blocks_t field = {0};
  int axes = courant_solver_kernel(solver)->dimensions;
  if (is_unknown ? !find_column(restart, simulation, kept.name, &field)
                 : !find_blocks(restart, restart->group, kept.name, axes, &field))
    return refuse_without(restart, kept.name);
  courant_box box =
      courant_solver_with_ghosts(solver, courant_solver_layout(solver)->part,
                                 is_unknown ? 0 : courant_solver_kernel(solver)->ghosts);
  COURANT_FOR_ROWS (at, box)
    if (!read_chunk(&field, restart->records - 1, &courant_solver_layout(solver)->grid, axes, at,
                    courant_width(&box, 0), courant_at(kept.array, at)))
      return refuse(restart, DAMAGED);
  return true;
}

/* A series that was cut or extended elsewhere no longer ends at the state that the clock is of. */
static bool ends_at_clock(const restart_t *restart, const simulation_t *simulation) {
  blocks_t times = {0};
  double t = NAN;
  if (restart->records == 0) return true;
  if (!find_blocks(restart, restart->file, time_name(simulation), 1, &times))
    return refuse_without(restart, time_name(simulation));
  return (blocks_read(&times, &(size_t){restart->records - 1}, 1, &t) &&
          t == restart->clock[CLOCK_T]) ||
         refuse(restart, DAMAGED);
}

static bool has_same_grid(const restart_t *restart, const instance_t *instance) {
  bool same = json_array_size(restart->cells) == (size_t)instance->dimensions;
  for (int axis = 0; axis < instance->dimensions && same; axis++) {
    const courant_axis *along = &instance->axes[axis];
    blocks_t places = {0};
    size_t points = (size_t)courant_points(along);
    same = find_blocks(restart, restart->file, axis_name(axis), 1, &places) &&
           places.variable.shape[0] == points;
    for (size_t i = 0; same && i < points; i++) {
      double place = NAN;
      if (!blocks_read(&places, &i, 1, &place)) return refuse(restart, DAMAGED);
      same = fabs(place - courant_position(along, (ptrdiff_t)i)) <= 1e-6 * courant_spacing(along);
    }
  }
  return same ||
         refuse(restart,
                "its grid is not that of this run; --initial FILE starts one grid from another");
}

static bool solves_the_same(const restart_t *restart, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  for (int k = 0; k < instance->equation->parameters.count; k++) {
    const json_t *earlier =
        json_object_get(restart->params, instance->equation->parameters.items[k].name.text);
    if (earlier && json_number_value(earlier) != instance->params[k]) return false;
  }
  return strcmp(simulation->program->scheme_text, restart->scheme) == 0 &&
         notes_have_same_texts(restart->context->arena, restart->notes, simulation);
}

bool restart_load(const restart_t *restart, simulation_t *simulation) {
  arena_t *arena = restart->context->arena;
  courant_solver *solver = simulation->solver;
  const double *clock = restart->clock;
  kept_list_t kept = kept_arrays(arena, simulation);
  if (!has_same_grid(restart, simulation->instance) || !ends_at_clock(restart, simulation))
    return false;
  if (simulation->instance->until < clock[CLOCK_T])
    return refuse(restart,
                  arena_printf(arena,
                               "it is at t = %.10g, past the end of this run; give a later --until",
                               clock[CLOCK_T]));
  if (kept.count > 0 && strcmp(simulation->program->scheme_text, restart->scheme) != 0)
    return refuse(restart,
                  arena_printf(arena, "%s remembers earlier steps, and those were taken by %s",
                               simulation->program->scheme_text, restart->scheme));
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    if (!load_array(restart, simulation,
                    (kept_t){simulation->program->unknown_names.items[k], &solver->state[k]}, true))
      return false;
  FOR_EACH (each, kept)
    if (!load_array(restart, simulation, *each, false)) return false;
  const courant_run_options *given = &restart->context->given;
  simulation->step_is_chosen =
      notes_have_chosen_step(restart->notes) && given->cfl == 0 && given->dt == 0;
  simulation->step_is_outdated =
      simulation->step_is_chosen && !solves_the_same(restart, simulation);
  if (own_rank(restart->context) == 0) warn_of_ignored_edits(restart, simulation);
  bool same_timing = !simulation->step_is_outdated && solver->timing.cfl == restart->timing.cfl &&
                     solver->timing.dt == restart->timing.dt;
  solver->report = (courant_report){clock[CLOCK_T], clock[CLOCK_DT], (long long)clock[CLOCK_STEPS],
                                    .retaken = (long long)clock[CLOCK_RETAKEN]};
  solver->clock =
      (courant_clock){clock[CLOCK_START], clock[CLOCK_LOST], clock[CLOCK_PREVIOUS_DT],
                      same_timing ? clock[CLOCK_EQUAL_DT] : 0, clock[CLOCK_EQUAL_UNTIL]};
  adopt_run_notes(simulation, restart->notes, same_timing);
  return true;
}

columns_t restart_quantities(const restart_t *restart, const simulation_t *simulation) {
  const equation_t *equation = &simulation->instance->equation->equation;
  columns_t quantities = {0};
  for (int k = equation->unknown_count; k < equation->members.count; k++) {
    const char *name = equation->members.items[k].name.text;
    if (find_column(restart, simulation, name, &(blocks_t){0}))
      LIST_PUSH(restart->context->arena, quantities,
                (column_t){name, lower_member(restart->context->log, simulation->instance, k)});
  }
  return quantities;
}

/* A quantity that the earlier run did not write has no variable in `columns`, and is worked out. */
static bool copy_record(const simulation_t *simulation, blocks_t *columns, size_t record,
                        columns_t quantities, dataset_t *dataset) {
  const courant_box *grid = &courant_solver_layout(simulation->solver)->grid;
  chunk_t chunk = {.simulation = simulation, .count = simulation->program->unknown_names.count};
  double *room = g_new(double, (gsize)(chunk.count + 1) * CHUNK_LENGTH);
  bool read = true;
  COURANT_FOR_ROWS (row, *grid) {
    for (memcpy(chunk.at, row, sizeof row); chunk.at[0] < grid->end[0] && read;
         chunk.at[0] += chunk.n) {
      chunk.n = MIN(CHUNK_LENGTH, grid->end[0] - chunk.at[0]);
      for (int k = 0; read && k < chunk.count + quantities.count; k++) {
        double *values = room + (ptrdiff_t)MIN(k, chunk.count) * CHUNK_LENGTH;
        if (k < chunk.count) chunk.values[k] = values;
        if (columns[k].nc)
          read = read_chunk(&columns[k], record, grid, simulation->instance->dimensions, chunk.at,
                            chunk.n, values);
        else
          column_values(&chunk, quantities, k, values);
        if (read) dataset_append(dataset, k, values, chunk.n);
      }
    }
  }
  g_free(room);
  return read;
}

bool restart_copy_records(const restart_t *restart, const simulation_t *simulation,
                          columns_t quantities, dataset_t *dataset) {
  if (restart->records == 0 || own_rank(restart->context) > 0) return true;
  int count = simulation->program->unknown_names.count + quantities.count;
  blocks_t times = {0}, *columns = ARENA_NEW(restart->context->arena, blocks_t, count);
  /* restart_load has found the time and the unknowns. */
  find_blocks(restart, restart->file, time_name(simulation), 1, &times);
  for (int k = 0; k < count; k++)
    find_column(restart, simulation, column_name(simulation, quantities, k), &columns[k]);
  for (size_t record = 0; record + 1 < restart->records; record++) {
    double t = 0;
    if (!blocks_read(&times, &record, 1, &t)) return refuse(restart, DAMAGED);
    dataset_add_time(dataset, t);
    if (!copy_record(simulation, columns, record, quantities, dataset))
      return refuse(restart, DAMAGED);
  }
  return true;
}
