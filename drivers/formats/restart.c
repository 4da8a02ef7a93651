#include "drivers/formats/restart.h"

#include "drivers/ranks.h"
#include "runtime/sides.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static bool refuse(const restart_t *restart, const char *fault) {
  return !fail(restart->context, EXIT_BAD_INPUT, "cannot restart from '%s': %s", restart->path,
               fault);
}

static const char DAMAGED[] = "it is cut short or damaged";

static void release_json(void *value) { json_decref(value); }

static void close_restart(void *owned) {
  const restart_t *restart = owned;
  restart->nc->close(restart->file);
}

static bool read_settings_of(restart_t *restart) {
  arena_t *arena = restart->context->arena;
  const char *format =
      arena_adopt(arena, restart->nc->text(restart->file, "courant_format"), g_free);
  const char *text =
      arena_adopt(arena, restart->nc->text(restart->file, "courant_settings"), g_free);
  if (!format || !text) return refuse(restart, "courant did not write it");
  if (!g_ascii_string_to_unsigned(format, 10, 1, DATASET_VERSION, NULL, NULL))
    return refuse(
        restart,
        arena_printf(arena, "its format is newer than version %d, the last that this courant knows",
                     DATASET_VERSION));
  json_t *settings = arena_adopt(arena, json_loads(text, 0, NULL), release_json);
  int is_problems = 0;
  bool whole =
      json_unpack(settings, "{s:s, s:s, s:b, s:o, s:o, s:F, s:F, s:F, s:F, s:o}", "problem",
                  &restart->problem, "scheme", &restart->scheme, "scheme_is_problems", &is_problems,
                  "params", &restart->params, "cells", &restart->cells, "cfl", &restart->timing.cfl,
                  "dt", &restart->timing.dt, "until", &restart->until, "every", &restart->every,
                  "inputs", &restart->inputs) == 0;
  restart->scheme_is_problems = is_problems;
  return whole || refuse(restart, DAMAGED);
}

static bool read_clock(restart_t *restart) {
  const netcdf_module_t *nc = restart->nc;
  netcdf_variable_t seal = {0}, clock = {0};
  double value = 0;
  if (nc->find(restart->file, "restart_seal", false, &seal) || seal.rank > 1 ||
      nc->find(restart->file, "restart_clock", false, &clock) || clock.rank != 1)
    return refuse(restart, DAMAGED);
  restart->records = seal.rank ? seal.shape[0] : 0;
  bool whole =
      !nc->read(restart->file, seal.id, &(size_t){restart->records - seal.rank}, &(size_t){1},
                &value) &&
      value == G_PI &&
      !nc->read(restart->file, clock.id, &(size_t){0}, &(size_t){CLOCK_COUNT}, restart->clock);
  for (int k = 0; k < CLOCK_COUNT; k++)
    whole &= k == CLOCK_STEPS || k == CLOCK_RETAKEN
                 ? restart->clock[k] >= 0 && restart->clock[k] < 0x1p60
                 : isfinite(restart->clock[k]) != 0;
  return whole || refuse(restart, DAMAGED);
}

restart_t *restart_open(context_t *context, const char *path) {
  restart_t *restart = ARENA_NEW(context->arena, restart_t, 1);
  *restart = (restart_t){context, path, .nc = load_netcdf(context->log)};
  if (!restart->nc) return NULL;
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  int error = descriptor < 0 ? errno
                             : restart->nc->open(path_of_descriptor(context->arena, descriptor),
                                                 &restart->file);
  if (descriptor >= 0) close(descriptor);
  if (error) {
    refuse(restart, restart->nc->explain(error));
    return NULL;
  }
  arena_adopt(context->arena, restart, close_restart);
  return read_settings_of(restart) && read_clock(restart) ? restart : NULL;
}

bool restart_unpack(const restart_t *restart) {
  context_t *context = restart->context;
  netcdf_variable_t packed = {0};
  if (restart->nc->find(restart->file, "restart_inputs", true, &packed) || packed.rank != 1)
    return refuse(restart, DAMAGED);
  char *bytes = ARENA_NEW(context->arena, char, packed.shape[0] + 2),
       *end = bytes + packed.shape[0];
  if (restart->nc->read(restart->file, packed.id, &(size_t){0}, packed.shape, bytes))
    return refuse(restart, DAMAGED);
  name_list_t descriptions = {0};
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
    LIST_PUSH(context->arena, context->library->inputs.files, input);
    if (strcmp(role, "description") == 0) LIST_PUSH(context->arena, descriptions, input->path);
    if (strcmp(role, "initial") == 0)
      LIST_PUSH(context->arena, context->options.values[OPTION_INITIAL], input->path);
  }
  context->library->inputs.is_closed = true;
  FOR_EACH (path, descriptions) library_load(context->library, *path);
  return true;
}

bool restart_settle(const restart_t *restart, const declaration_t *problem,
                    overrides_t *overrides) {
  arena_t *arena = restart->context->arena;
  if (strcmp(declaration_name(problem), restart->problem) != 0)
    return refuse(restart, arena_printf(arena, "it is a run of problem '%s', not of '%s'",
                                        restart->problem, declaration_name(problem)));
  const declaration_t *equation = referenced_declaration(problem->problem.equation);
  for (int k = 0; k < equation->parameters.count; k++) {
    const json_t *value = json_object_get(restart->params, equation->parameters.items[k].name.text);
    if (value && isnan(overrides->params[k])) overrides->params[k] = json_number_value(value);
  }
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
static bool read_piece(const restart_t *restart, const netcdf_variable_t *variable, size_t record,
                       const courant_box *grid, int axes, const ptrdiff_t *at, ptrdiff_t n,
                       double *values) {
  size_t start[NETCDF_MOST_RANK] = {record}, count[] = {1, 1, 1, 1};
  ptrdiff_t skipped = 0, inside = n;
  for (int axis = 0; axis < MIN(axes, AXIS_COUNT); axis++) {
    int k = variable->rank - 1 - axis;
    ptrdiff_t length = (ptrdiff_t)variable->shape[k],
              first = at[axis] + (length - grid->end[axis]) / 2;
    if (length < grid->end[axis]) return false;
    start[k] = (size_t)CLAMP(first, 0, length - 1);
    if (axis > 0) continue;
    skipped = MAX(0, -first);
    count[k] = (size_t)(inside = MIN(n - skipped, length - (ptrdiff_t)start[k]));
  }
  if (restart->nc->read(restart->file, variable->id, start, count, values + skipped)) return false;
  for (ptrdiff_t i = 0; i < skipped; i++) values[i] = values[skipped];
  for (ptrdiff_t i = skipped + inside; i < n; i++) values[i] = values[i - 1];
  return true;
}

static bool find_field(const restart_t *restart, const char *name, int rank,
                       netcdf_variable_t *variable) {
  return (!restart->nc->find(restart->file, name, false, variable) && variable->rank == rank) ||
         refuse(restart, arena_printf(restart->context->arena,
                                      "it has no variable '%s' on this grid", name));
}

static bool load_array(const restart_t *restart, const courant_engine *engine, kept_t kept,
                       bool is_unknown) {
  netcdf_variable_t variable = {0};
  int axes = engine->kernel->dimensions;
  if (!find_field(restart, kept.name, axes + (is_unknown && restart->records > 0), &variable))
    return false;
  courant_box box =
      courant_with_ghosts(engine, engine->layout.part, is_unknown ? 0 : engine->kernel->ghosts);
  COURANT_FOR_ROWS (at, box)
    if (!read_piece(restart, &variable, restart->records - 1, &engine->layout.grid, axes, at,
                    courant_width(&box, 0), courant_at(kept.array, at)))
      return refuse(restart, DAMAGED);
  return true;
}

static bool has_same_grid(const restart_t *restart, const instance_t *instance) {
  bool same = json_array_size(restart->cells) == (size_t)instance->dimensions;
  for (int axis = 0; axis < instance->dimensions && same; axis++) {
    const courant_axis *along = &instance->axes[axis];
    netcdf_variable_t places = {0};
    same = !restart->nc->find(restart->file, axis_name(axis), false, &places) && places.rank == 1 &&
           places.shape[0] == (size_t)courant_points(along);
    for (size_t i = 0; same && i < places.shape[0]; i += places.shape[0] / 16 + 1) {
      double place = NAN;
      restart->nc->read(restart->file, places.id, &i, &(size_t){1}, &place);
      same = fabs(place - courant_position(along, (ptrdiff_t)i)) <= 1e-6 * courant_spacing(along);
    }
  }
  return same ||
         refuse(
             restart,
             "its grid is not that of this run; --initial FILE.csv starts one grid from another");
}

bool restart_load(const restart_t *restart, simulation_t *simulation) {
  arena_t *arena = restart->context->arena;
  courant_solver *solver = simulation->solver;
  const double *clock = restart->clock;
  kept_list_t kept = kept_arrays(arena, simulation);
  if (!has_same_grid(restart, simulation->instance)) return false;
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
    if (!load_array(restart, &solver->engine,
                    (kept_t){simulation->program->unknown_names.items[k], &solver->state[k]}, true))
      return false;
  FOR_EACH (each, kept)
    if (!load_array(restart, &solver->engine, *each, false)) return false;
  bool same_timing =
      solver->timing.cfl == restart->timing.cfl && solver->timing.dt == restart->timing.dt;
  solver->report = (courant_report){clock[CLOCK_T], clock[CLOCK_DT], (long long)clock[CLOCK_STEPS],
                                    .retaken = (long long)clock[CLOCK_RETAKEN]};
  solver->clock =
      (courant_clock){clock[CLOCK_START], clock[CLOCK_LOST], clock[CLOCK_PREVIOUS_DT],
                      same_timing ? clock[CLOCK_EQUAL_DT] : 0, clock[CLOCK_EQUAL_UNTIL]};
  return true;
}

/* Quantities are worked out again, so they need not be those of the earlier run. */
static bool copy_record(const restart_t *restart, const simulation_t *simulation,
                        const netcdf_variable_t *unknowns, size_t record, columns_t quantities,
                        dataset_t *dataset) {
  const courant_box *grid = &simulation->solver->engine.layout.grid;
  piece_t piece = {.simulation = simulation, .count = simulation->program->unknown_names.count};
  double *values = g_new(double, (gsize)(piece.count + 1) * PIECE_LENGTH),
         *room = values + (ptrdiff_t)piece.count * PIECE_LENGTH;
  bool read = true;
  COURANT_FOR_ROWS (row, *grid) {
    for (memcpy(piece.at, row, sizeof row); piece.at[0] < grid->end[0] && read;
         piece.at[0] += piece.n) {
      piece.n = MIN(PIECE_LENGTH, grid->end[0] - piece.at[0]);
      for (int k = 0; k < piece.count; k++) {
        piece.values[k] = values + (ptrdiff_t)k * PIECE_LENGTH;
        read &= read_piece(restart, &unknowns[k], record, grid, simulation->instance->dimensions,
                           piece.at, piece.n, values + (ptrdiff_t)k * PIECE_LENGTH);
      }
      for (int k = 0; read && k < piece.count + quantities.count; k++)
        dataset_write(dataset, k, piece.at, piece.n, column_values(&piece, quantities, k, room));
    }
  }
  g_free(values);
  return read;
}

bool restart_copy_records(const restart_t *restart, const simulation_t *simulation,
                          columns_t quantities, dataset_t *dataset) {
  netcdf_variable_t times = {0}, unknowns[LIMIT_UNKNOWNS] = {0};
  if (restart->records == 0 || own_rank(restart->context) > 0) return true;
  if (!find_field(restart, time_name(simulation), 1, &times)) return false;
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    if (!find_field(restart, simulation->program->unknown_names.items[k],
                    simulation->instance->dimensions + 1, &unknowns[k]))
      return false;
  for (size_t record = 0; record + 1 < restart->records; record++) {
    double t = 0;
    if (restart->nc->read(restart->file, times.id, &record, &(size_t){1}, &t))
      return refuse(restart, DAMAGED);
    dataset_add_time(dataset, t);
    if (!copy_record(restart, simulation, unknowns, record, quantities, dataset))
      return refuse(restart, DAMAGED);
  }
  return true;
}
