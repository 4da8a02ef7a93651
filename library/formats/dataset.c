/* Writes a .nc file: the solution with its coordinates, and all that a restart needs. */
#include "library/formats/dataset.h"

#include "library/formats/blocks.h"
#include "library/formats/run_notes.h"
#include "library/simulate/ranks.h"
#include "library/support/files.h"
#include "library/support/json.h"
#include "runtime/stepping/inspect.h"

struct dataset {
  context_t *context;
  const simulation_t *simulation;
  columns_t quantities;
  kept_list_t kept;
  bool is_series;
  size_t records;
  double last_time;
  const netcdf_module_t *nc; /* NULL on a rank that does not write, and once it is closed */
  pending_file_t pending;
  int file, restart_group, error;
  blocks_t coordinates[AXIS_COUNT], time, clock, *columns, *kept_blocks;
  int inputs;
};

/* The dimensions of a variable, from the slowest to the fastest. */
typedef struct {
  netcdf_variable_t variable;
  int ids[NETCDF_MOST_RANK];
} dimensions_t;

/* After an error, nothing more is tried. */
#define TRY(dataset, call)                                                                         \
  ((dataset)->nc && !(dataset)->error ? (void)((dataset)->error = (call)) : (void)0)

kept_list_t kept_arrays(arena_t *arena, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  name_list_t unknowns = simulation->program->unknown_names;
  kept_list_t kept = {0};
  for (int slot = 0; slot < courant_solver_state_count(solver); slot++) {
    if (slot >= unknowns.count)
      LIST_PUSH(arena, kept,
                (kept_t){arena_printf(arena, "restart_carried_%d", slot - unknowns.count + 1),
                         &solver->state[slot]});
    else if (courant_is_three_level(solver))
      LIST_PUSH(
          arena, kept,
          (kept_t){arena_printf(arena, "restart_previous_%d", slot + 1), &solver->previous[slot]});
  }
  return kept;
}

const char *time_name(const simulation_t *simulation) {
  return equation_member(&simulation->instance->equation->equation, "time") < 0 ? "time" : "t";
}

static const char *valid_text(arena_t *arena, const char *text) {
  return arena_adopt(arena, g_utf8_make_valid(text, -1), g_free);
}

/* The paths go with the bytes, since they need not be text that JSON can hold. A file is known by
 * the first path to it, so that the user's folders are not given away. */
static const GString *pack_inputs(const context_t *context, json_t *entries) {
  GString *bytes = arena_string(context->arena);
  const char *initial = context->given.initial;
  FOR_EACH (input, context->library->inputs.files) {
    const char *role = g_strcmp0(initial, (*input)->path) == 0 ? "initial" : "other";
    FOR_EACH (module, context->library->user_files)
      if (g_strcmp0((*module)->source->path, (*input)->path) == 0) role = "description";
    json_array_append_new(
        entries, json_pack("{s:s, s:I}", "role", role, "size", (json_int_t)(*input)->size));
    g_string_append_c(g_string_append(bytes, (*input)->path), '\0');
    const input_t *const *first = context->library->inputs.files.items;
    while (strcmp((*first)->identity, (*input)->identity) != 0) first++;
    g_string_append_c(g_string_append(bytes, (*first)->path), '\0');
    g_string_append_len(bytes, (*input)->bytes, (gssize)(*input)->size);
  }
  return g_string_append_c(bytes, '\0');
}

/* Takes `inputs`. */
static const char *settings_text(const dataset_t *dataset, double every, json_t *inputs) {
  const instance_t *instance = dataset->simulation->instance;
  const courant_solver *solver = dataset->simulation->solver;
  arena_t *arena = dataset->context->arena;
  json_t *params = json_object(), *cells = json_array();
  FOR_EACH (param, dataset->simulation->program->params)
    if (!param->varies)
      json_object_set_new(
          params, param->name,
          json_real(instance->params[param - dataset->simulation->program->params.items]));
  for (int axis = 0; axis < instance->dimensions; axis++)
    json_array_append_new(cells, json_integer(instance->axes[axis].cells));
  json_t *settings =
      json_pack("{s:s, s:s, s:b, s:o, s:o, s:f, s:f, s:f, s:f, s:o}", "problem",
                declaration_name(instance->problem), "scheme",
                valid_text(arena, dataset->simulation->program->scheme_text), "scheme_is_problems",
                dataset->simulation->scheme == instance->problem->problem.scheme, "params", params,
                "cells", cells, "cfl", solver->timing.cfl, "dt", solver->timing.dt, "until",
                instance->until, "every", every, "inputs", inputs);
  json_object_set_new(settings, "notes", run_notes(arena, dataset->simulation));
  const char *text = arena_adopt(arena, json_dumps(settings, 0), free);
  json_decref(settings);
  return text;
}

static const char *description_text(const dataset_t *dataset) {
  arena_t *arena = dataset->context->arena;
  GString *text = g_string_append(
      arena_string(arena), span_text(arena, dataset->simulation->instance->problem->syntax->span));
  FOR_EACH (source, dataset->simulation->program->sources)
    g_string_append_printf(text, "\n\n%s", span_text(arena, *source));
  return text->str;
}

static void add_text(dataset_t *dataset, int variable, const char *name, const char *text) {
  TRY(dataset, dataset->nc->add_text(dataset->file, variable, name, text));
}

static dimensions_t add_dimension(dataset_t *dataset, int group, const char *name, size_t length) {
  dimensions_t added = {.variable = {.rank = 1, .shape = {length}}};
  TRY(dataset, dataset->nc->add_dimension(group, name, length, added.ids));
  return added;
}

static void append_dimension(dimensions_t *dimensions, dimensions_t faster) {
  dimensions->ids[dimensions->variable.rank] = faster.ids[0];
  dimensions->variable.shape[dimensions->variable.rank++] = faster.variable.shape[0];
}

static blocks_t add_variable(dataset_t *dataset, int group, const char *name, bool of_bytes,
                             dimensions_t dimensions) {
  blocks_t blocks = blocks_of(dataset->context->arena, dataset->nc, group, dimensions.variable);
  TRY(dataset, dataset->nc->add_variable(group, name, of_bytes, dimensions.variable.rank,
                                         dimensions.ids, blocks.block, &blocks.variable.id));
  return blocks;
}

static int column_count(const dataset_t *dataset) {
  return dataset->simulation->program->unknown_names.count + dataset->quantities.count;
}

/* A single state has the shape of the grid, so its time is a coordinate without a dimension. */
static void define_solution(dataset_t *dataset) {
  const simulation_t *simulation = dataset->simulation;
  const char *time = time_name(simulation);
  int file = dataset->file, count = simulation->instance->dimensions;
  dimensions_t all = dataset->is_series ? add_dimension(dataset, file, time, 0) : (dimensions_t){0};
  dimensions_t along[AXIS_COUNT] = {0};
  dataset->time = add_variable(dataset, file, time, false, all);
  add_text(dataset, dataset->time.variable.id, "axis", "T");
  for (int axis = 0; axis < count; axis++) {
    along[axis] = add_dimension(dataset, file, axis_name(axis),
                                (size_t)courant_points(&simulation->instance->axes[axis]));
    dataset->coordinates[axis] = add_variable(dataset, file, axis_name(axis), false, along[axis]);
    add_text(dataset, dataset->coordinates[axis].variable.id, "long_name", axis_name(axis));
  }
  for (int axis = count - 1; axis >= 0; axis--) append_dimension(&all, along[axis]);
  dataset->columns = ARENA_NEW(dataset->context->arena, blocks_t, column_count(dataset));
  for (int k = 0; k < column_count(dataset); k++) {
    const char *name = column_name(simulation, dataset->quantities, k);
    dataset->columns[k] = add_variable(dataset, file, name, false, all);
    if (!dataset->is_series)
      add_text(dataset, dataset->columns[k].variable.id, "coordinates", time);
  }
}

static void define_restart(dataset_t *dataset, size_t input_bytes) {
  arena_t *arena = dataset->context->arena;
  const courant_solver *solver = dataset->simulation->solver;
  courant_box box = courant_solver_with_ghosts(solver, courant_solver_layout(solver)->grid,
                                               courant_solver_kernel(solver)->ghosts);
  TRY(dataset,
      dataset->nc->add_group(dataset->file, DATASET_RESTART_GROUP, &dataset->restart_group));
  int group = dataset->restart_group;
  dimensions_t grid = {0};
  for (int axis = courant_solver_kernel(solver)->dimensions - 1;
       axis >= 0 && dataset->kept.count > 0; axis--)
    append_dimension(&grid, add_dimension(dataset, group,
                                          arena_printf(arena, "restart_%s", axis_name(axis)),
                                          (size_t)courant_width(&box, axis)));
  dataset->kept_blocks = ARENA_NEW(arena, blocks_t, dataset->kept.count);
  for (int k = 0; k < dataset->kept.count; k++)
    dataset->kept_blocks[k] =
        add_variable(dataset, group, dataset->kept.items[k].name, false, grid);
  dimensions_t numbers = add_dimension(dataset, group, "restart_number", CLOCK_COUNT);
  dataset->clock = add_variable(dataset, group, "restart_clock", false, numbers);
  dimensions_t bytes = add_dimension(dataset, group, "restart_byte", input_bytes);
  dataset->inputs = add_variable(dataset, group, "restart_inputs", true, bytes).variable.id;
}

static void write_coordinates(dataset_t *dataset) {
  for (int axis = 0; dataset->nc && axis < dataset->simulation->instance->dimensions; axis++) {
    const courant_axis *along = &dataset->simulation->instance->axes[axis];
    double places[CHUNK_LENGTH];
    for (size_t first = 0, points = (size_t)courant_points(along); first < points;
         first += CHUNK_LENGTH) {
      size_t n = MIN(CHUNK_LENGTH, points - first);
      for (size_t i = 0; i < n; i++) places[i] = courant_position(along, (ptrdiff_t)(first + i));
      TRY(dataset, blocks_append(&dataset->coordinates[axis], places, n));
    }
  }
}

static void close_file(dataset_t *dataset) {
  if (dataset->file < 0) return;
  TRY(dataset, dataset->nc->flush(dataset->file));
  TRY(dataset, dataset->nc->close(dataset->file));
  dataset->file = -1;
}

static void drop(void *owned) {
  dataset_t *dataset = owned;
  close_file(dataset);
  file_abandon(&dataset->pending);
  dataset->nc = NULL;
}

bool dataset_is_sound(dataset_t *dataset) {
  if (dataset->nc && dataset->error) {
    fail(dataset->context, COURANT_BAD_INPUT, "cannot write '%s': %s", dataset->pending.path,
         dataset->nc->explain(dataset->error));
    drop(dataset);
  }
  return dataset->nc || own_rank(dataset->context) > 0;
}

dataset_t *dataset_begin(context_t *context, const char *path, const simulation_t *simulation,
                         columns_t quantities, double every) {
  dataset_t *dataset = arena_adopt(context->arena, ARENA_NEW(context->arena, dataset_t, 1), drop);
  *dataset = (dataset_t){context,   simulation, quantities, kept_arrays(context->arena, simulation),
                         every > 0, .file = -1};
  const netcdf_module_t *nc = own_rank(context) == 0 ? load_netcdf(context->log) : NULL;
  if (nc && file_begin(context->log, path, &dataset->pending)) {
    dataset->nc = nc;
    dataset->error = nc->create(path_of_descriptor(context->arena, fileno(dataset->pending.stream)),
                                &dataset->file);
  }
  json_t *entries = json_array();
  const GString *inputs = pack_inputs(context, entries);
  add_text(dataset, NETCDF_WHOLE_FILE, "source", "courant " COURANT_VERSION);
  add_text(dataset, NETCDF_WHOLE_FILE, "courant_format",
           arena_printf(context->arena, "%d", DATASET_VERSION));
  add_text(dataset, NETCDF_WHOLE_FILE, "courant_settings", settings_text(dataset, every, entries));
  add_text(dataset, NETCDF_WHOLE_FILE, "description", description_text(dataset));
  define_solution(dataset);
  define_restart(dataset, inputs->len);
  TRY(dataset, dataset->nc->end_definitions(dataset->file));
  TRY(dataset, dataset->nc->write(dataset->restart_group, dataset->inputs, &(size_t){0},
                                  &inputs->len, inputs->str));
  write_coordinates(dataset);
  TRY(dataset, dataset->nc->flush(dataset->file));
  return dataset;
}

void dataset_append(dataset_t *dataset, int column, const double *values, ptrdiff_t n) {
  TRY(dataset, blocks_append(&dataset->columns[column], values, (size_t)n));
}

void dataset_add_time(dataset_t *dataset, double t) {
  TRY(dataset, blocks_append(&dataset->time, &t, 1));
  dataset->records++;
  dataset->last_time = t;
}

bool dataset_add_state(dataset_t *dataset) {
  double t = dataset->simulation->solver->report.t, room[CHUNK_LENGTH];
  if (dataset->records > 0 && t == dataset->last_time) return dataset_is_sound(dataset);
  dataset_add_time(dataset, t);
  FOR_SOLUTION (chunk, dataset->simulation)
    for (int column = 0; column < column_count(dataset); column++)
      dataset_append(dataset, column, column_values(&chunk, dataset->quantities, column, room),
                     chunk.n);
  return dataset_is_sound(dataset);
}

bool dataset_finish(dataset_t *dataset, const char *path) {
  const courant_solver *solver = dataset->simulation->solver;
  dataset_add_state(dataset);
  TRY(dataset, blocks_flush(&dataset->time));
  for (int k = 0; k < column_count(dataset); k++) TRY(dataset, blocks_flush(&dataset->columns[k]));
  for (int k = 0; k < dataset->kept.count; k++)
    FOR_CHUNKS(chunk, dataset->simulation, dataset->kept.items[k].array, 1,
               courant_solver_kernel(solver)->ghosts)
  TRY(dataset, blocks_append(&dataset->kept_blocks[k], chunk.values[0], (size_t)chunk.n));
  double clock[] = {[CLOCK_T] = solver->report.t,
                    [CLOCK_DT] = solver->report.dt,
                    [CLOCK_STEPS] = (double)solver->report.steps,
                    [CLOCK_RETAKEN] = (double)solver->report.retaken,
                    [CLOCK_START] = solver->clock.start_time,
                    [CLOCK_LOST] = solver->clock.lost_time,
                    [CLOCK_PREVIOUS_DT] = solver->clock.previous_dt,
                    [CLOCK_EQUAL_DT] = solver->clock.equal_dt,
                    [CLOCK_EQUAL_UNTIL] = solver->clock.equal_until};
  TRY(dataset, blocks_append(&dataset->clock, clock, CLOCK_COUNT));
  close_file(dataset);
  if (!dataset_is_sound(dataset) || !dataset->nc) return own_rank(dataset->context) > 0;
  if (path) dataset->pending.path = dataset->pending.target = path;
  return file_close(dataset->context->log, &dataset->pending) &&
         file_publish(dataset->context->log, &dataset->pending);
}
