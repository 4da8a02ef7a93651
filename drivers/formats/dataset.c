/* Writes a .nc file: the solution with its coordinates, and all that a restart needs. */
#include "drivers/formats/dataset.h"

#include "drivers/files.h"
#include "drivers/json.h"
#include "drivers/ranks.h"
#include "runtime/sides.h"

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
  int file, error;
  int coordinates[AXIS_COUNT], time, clock, inputs, seal, *columns, *kept_ids;
};

/* After an error, nothing more is tried. */
#define TRY(dataset, function, ...)                                                                \
  ((dataset)->nc && !(dataset)->error                                                              \
       ? (void)((dataset)->error = (dataset)->nc->function((dataset)->file, __VA_ARGS__))          \
       : (void)0)

kept_list_t kept_arrays(arena_t *arena, const simulation_t *simulation) {
  const courant_solver *solver = simulation->solver;
  name_list_t unknowns = simulation->program->unknown_names;
  kept_list_t kept = {0};
  for (int slot = 0; slot < solver->engine.state_count; slot++) {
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
  const char *initial = option_value(&context->options, OPTION_INITIAL);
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

static void define_solution(dataset_t *dataset, int *time) {
  const simulation_t *simulation = dataset->simulation;
  int count = simulation->instance->dimensions, dimensions[1 + AXIS_COUNT] = {0};
  if (dataset->is_series) TRY(dataset, add_dimension, time_name(simulation), 0, time);
  dimensions[0] = *time;
  TRY(dataset, add_variable, time_name(simulation), false, dataset->is_series, time,
      &dataset->time);
  TRY(dataset, add_text, dataset->time, "axis", "T");
  for (int axis = 0; axis < count; axis++) {
    int *dimension = &dimensions[count - axis];
    TRY(dataset, add_dimension, axis_name(axis),
        (size_t)courant_points(&simulation->instance->axes[axis]), dimension);
    TRY(dataset, add_variable, axis_name(axis), false, 1, dimension, &dataset->coordinates[axis]);
    TRY(dataset, add_text, dataset->coordinates[axis], "long_name", axis_name(axis));
  }
  name_list_t unknowns = simulation->program->unknown_names;
  dataset->columns =
      ARENA_NEW(dataset->context->arena, int, unknowns.count + dataset->quantities.count);
  for (int k = 0; k < unknowns.count + dataset->quantities.count; k++)
    TRY(dataset, add_variable,
        k < unknowns.count ? unknowns.items[k] : dataset->quantities.items[k - unknowns.count].name,
        false, count + dataset->is_series, dimensions + !dataset->is_series, &dataset->columns[k]);
}

static courant_box grid_with_ghosts(const courant_engine *engine) {
  return courant_with_ghosts(engine, engine->layout.grid, engine->kernel->ghosts);
}

/* The seal comes last in the file. The library reads what is missing of a file as zeros. */
static void define_restart(dataset_t *dataset, int time, size_t input_bytes) {
  arena_t *arena = dataset->context->arena;
  const courant_engine *engine = &dataset->simulation->solver->engine;
  courant_box box = grid_with_ghosts(engine);
  int count = engine->kernel->dimensions, dimensions[AXIS_COUNT] = {0}, dimension = 0;
  for (int axis = 0; axis < count && dataset->kept.count > 0; axis++)
    TRY(dataset, add_dimension, arena_printf(arena, "restart_%s", axis_name(axis)),
        (size_t)courant_width(&box, axis), &dimensions[count - 1 - axis]);
  dataset->kept_ids = ARENA_NEW(arena, int, dataset->kept.count);
  for (int k = 0; k < dataset->kept.count; k++)
    TRY(dataset, add_variable, dataset->kept.items[k].name, false, count, dimensions,
        &dataset->kept_ids[k]);
  TRY(dataset, add_dimension, "restart_number", CLOCK_COUNT, &dimension);
  TRY(dataset, add_variable, "restart_clock", false, 1, &dimension, &dataset->clock);
  TRY(dataset, add_dimension, "restart_byte", input_bytes, &dimension);
  TRY(dataset, add_variable, "restart_inputs", true, 1, &dimension, &dataset->inputs);
  TRY(dataset, add_variable, "restart_seal", false, dataset->is_series, &time, &dataset->seal);
}

static void write_coordinates(dataset_t *dataset) {
  for (int axis = 0; dataset->nc && axis < dataset->simulation->instance->dimensions; axis++) {
    const courant_axis *along = &dataset->simulation->instance->axes[axis];
    double places[PIECE_LENGTH];
    for (size_t first = 0, points = (size_t)courant_points(along); first < points;
         first += PIECE_LENGTH) {
      size_t n = MIN(PIECE_LENGTH, points - first);
      for (size_t i = 0; i < n; i++) places[i] = courant_position(along, (ptrdiff_t)(first + i));
      TRY(dataset, write, dataset->coordinates[axis], &first, &n, places);
    }
  }
}

static void close_file(dataset_t *dataset) {
  int error = dataset->nc && dataset->file >= 0 ? dataset->nc->close(dataset->file) : 0;
  if (!dataset->error) dataset->error = error;
  dataset->file = -1;
}

static void drop(void *owned) {
  dataset_t *dataset = owned;
  close_file(dataset);
  file_abandon(&dataset->pending);
  dataset->nc = NULL;
}

/* Whether all is well on this rank. */
static bool is_sound(dataset_t *dataset) {
  if (dataset->nc && dataset->error) {
    fail(dataset->context, EXIT_BAD_INPUT, "cannot write '%s': %s", dataset->pending.path,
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
  const char *settings = settings_text(dataset, every, entries);
  TRY(dataset, add_text, NETCDF_WHOLE_FILE, "source", "courant " COURANT_VERSION);
  TRY(dataset, add_text, NETCDF_WHOLE_FILE, "courant_format",
      arena_printf(context->arena, "%d", DATASET_VERSION));
  TRY(dataset, add_text, NETCDF_WHOLE_FILE, "courant_settings", settings);
  TRY(dataset, add_text, NETCDF_WHOLE_FILE, "description", description_text(dataset));
  int time = 0;
  define_solution(dataset, &time);
  define_restart(dataset, time, inputs->len);
  if (dataset->nc && !dataset->error) dataset->error = dataset->nc->end_definitions(dataset->file);
  TRY(dataset, write, dataset->inputs, &(size_t){0}, &inputs->len, inputs->str);
  write_coordinates(dataset);
  return dataset;
}

/* `at` counts from the variable's own first point. */
static void write_piece(dataset_t *dataset, int variable, bool in_record, const ptrdiff_t *at,
                        ptrdiff_t n, const double *values) {
  int axes = dataset->simulation->instance->dimensions;
  size_t start[1 + AXIS_COUNT] = {dataset->records - 1}, count[] = {1, 1, 1, 1};
  for (int axis = 0; axis < MIN(axes, AXIS_COUNT); axis++) start[axes - axis] = (size_t)at[axis];
  count[axes] = (size_t)n;
  TRY(dataset, write, variable, start + !in_record, count + !in_record, values);
}

void dataset_write(dataset_t *dataset, int column, const ptrdiff_t *at, ptrdiff_t n,
                   const double *values) {
  write_piece(dataset, dataset->columns[column], dataset->is_series, at, n, values);
}

void dataset_add_time(dataset_t *dataset, double t) {
  TRY(dataset, write, dataset->time, &dataset->records, &(size_t){1}, &t);
  TRY(dataset, write, dataset->seal, &dataset->records, &(size_t){1}, &(double){G_PI});
  dataset->records++;
  dataset->last_time = t;
}

bool dataset_add_state(dataset_t *dataset) {
  double t = dataset->simulation->solver->report.t, room[PIECE_LENGTH];
  if (dataset->records > 0 && t == dataset->last_time) return is_sound(dataset);
  dataset_add_time(dataset, t);
  for (int column = 0;
       column < dataset->simulation->program->unknown_names.count + dataset->quantities.count;
       column++)
    FOR_SOLUTION (piece, dataset->simulation)
      dataset_write(dataset, column, piece.at, piece.n,
                    column_values(&piece, dataset->quantities, column, room));
  return is_sound(dataset);
}

bool dataset_finish(dataset_t *dataset, const char *path) {
  const courant_solver *solver = dataset->simulation->solver;
  courant_box box = grid_with_ghosts(&solver->engine);
  dataset_add_state(dataset);
  for (int k = 0; k < dataset->kept.count; k++)
    FOR_PIECES (piece, dataset->simulation, dataset->kept.items[k].array, 1,
                solver->engine.kernel->ghosts)
      write_piece(dataset, dataset->kept_ids[k], false,
                  (ptrdiff_t[]){piece.at[0] - box.first[0], piece.at[1] - box.first[1],
                                piece.at[2] - box.first[2]},
                  piece.n, piece.values[0]);
  double clock[] = {[CLOCK_T] = solver->report.t,
                    [CLOCK_DT] = solver->report.dt,
                    [CLOCK_STEPS] = (double)solver->report.steps,
                    [CLOCK_RETAKEN] = (double)solver->report.retaken,
                    [CLOCK_START] = solver->clock.start_time,
                    [CLOCK_LOST] = solver->clock.lost_time,
                    [CLOCK_PREVIOUS_DT] = solver->clock.previous_dt,
                    [CLOCK_EQUAL_DT] = solver->clock.equal_dt,
                    [CLOCK_EQUAL_UNTIL] = solver->clock.equal_until};
  TRY(dataset, write, dataset->clock, &(size_t){0}, &(size_t){CLOCK_COUNT}, clock);
  close_file(dataset);
  if (!is_sound(dataset) || !dataset->nc) return own_rank(dataset->context) > 0;
  if (path) dataset->pending.path = dataset->pending.target = path;
  return file_close(dataset->context->log, &dataset->pending) &&
         file_publish(dataset->context->log, &dataset->pending);
}
