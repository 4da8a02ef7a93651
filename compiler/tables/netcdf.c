/* A NetCDF file in; out, each of its variables along x, y and z, in the last of its states. This
 * follows the CF conventions, which xarray and GDAL write, and so does `courant run`. */
#include "compiler/support/words.h"
#include "compiler/tables/headings.h"
#include "compiler/tables/netcdf_file.h"
#include "compiler/tables/readers.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* What a dimension or a variable stands for: an axis, or one of these. */
enum { NO_ROLE = -1, TIME = AXIS_COUNT };

static int role_by_attributes(const table_file_t *file, const variable_t *variable) {
  static const struct {
    const char *attribute, *pattern;
    int role;
  } signs[] = {
      {"axis", "^X$", 0},
      {"axis", "^Y$", 1},
      {"axis", "^Z$", 2},
      {"axis", "^T$", TIME},
      {"standard_name", "^(grid_)?longitude$|^projection_x_coordinate$", 0},
      {"standard_name", "^(grid_)?latitude$|^projection_y_coordinate$", 1},
      {"standard_name", "^time$", TIME},
      {"units", "^degrees?_?e(ast)?$", 0},
      {"units", "^degrees?_?n(orth)?$", 1},
      {"units", " since ", TIME},
  };
  for (size_t k = 0; k < G_N_ELEMENTS(signs); k++)
    if (has_pattern(attribute_text(file, variable->id, signs[k].attribute), signs[k].pattern))
      return signs[k].role;
  return NO_ROLE;
}

static int chosen_role(const table_file_t *file, const char *name) {
  for (int axis = 0; axis < file->request.dimensions; axis++)
    if (g_strcmp0(file->request.coordinates[axis].name, name) == 0) return axis;
  return NO_ROLE;
}

/* The user's choice for an axis displaces whatever else would stand for it. */
static int unless_displaced(const table_file_t *file, int role) {
  return role != NO_ROLE && role != TIME && is_chosen(file->request.coordinates[role]) ? NO_ROLE
                                                                                       : role;
}

static int role_of_variable(const table_file_t *file, const variable_t *variable) {
  int role = chosen_role(file, variable->name);
  if (role != NO_ROLE) return role;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (match_heading(variable->name, axis_name(axis)) != MATCH_NONE) role = axis;
  if (role == NO_ROLE) role = geographic_axis(variable->name);
  return unless_displaced(file, role != NO_ROLE ? role : role_by_attributes(file, variable));
}

static bool is_axis(const table_file_t *file, int role) {
  return role != NO_ROLE && role < file->request.dimensions;
}

static int role_of_dimension(const table_file_t *file, const char *name) {
  static const char *const names[] = {
      "^(n?x[ct]?|x_.*|n?lon(_.*)?|longitude|easting|west_east|n?col(umn)?s?)$",
      "^(n?y[ct]?|y_.*|n?lat(_.*)?|latitude|northing|south_north|n?rows?)$",
      "^(n?z[ct]?|z_.*|lev(el)?|depth|height|altitude)$", "^(t|.*time.*)$"};
  int role = chosen_role(file, name);
  for (int k = 0; k <= TIME && role == NO_ROLE; k++)
    if (has_pattern(name, names[k])) return unless_displaced(file, k);
  return role;
}

typedef struct {
  const variable_t *coordinate; /* or NULL */
  int role;
} dimension_t;

/* A dimension's coordinate has its name; failing that, it is such as x(nx) or x(index). */
static dimension_t describe_dimension(const table_file_t *file, const char *name) {
  const dataset_t *dataset = file->contents;
  dimension_t found = {.role = role_of_dimension(file, name)};
  const variable_t *other = NULL;
  FOR_EACH (variable, dataset->variables) {
    if (variable->rank != 1 || strcmp(variable->dimensions[0].name, name) != 0) continue;
    int role = role_of_variable(file, variable);
    if (chosen_role(file, variable->name) != NO_ROLE) return (dimension_t){variable, role};
    if (strcmp(variable->name, name) == 0)
      found = (dimension_t){variable, role != NO_ROLE ? role : found.role};
    else if (is_axis(file, role) && !other)
      other = variable;
  }
  if (!other || found.role == TIME || (found.coordinate && found.role != NO_ROLE)) return found;
  return (dimension_t){other, role_of_variable(file, other)};
}

/* How one variable lies: its dimension along each axis, and which is time. */
typedef struct {
  const variable_t *variable;
  dimension_t dimensions[READER_MOST_RANK];
  int along[AXIS_COUNT], time; /* -1 where it has none */
} layout_t;

static bool refuse_dimensions(const table_file_t *file, const layout_t *layout, bool can_choose) {
  name_list_t names = {0}, spatial = {0};
  for (int k = layout->variable->rank - 1; k >= 0; k--) {
    const reader_dimension_t *dimension = &layout->variable->dimensions[k];
    LIST_PUSH(file->log->arena, names, dimension->name);
    if (k != layout->time) LIST_PUSH(file->log->arena, spatial, dimension->name);
  }
  refuse_table(file, "gives '%s' along %s, but the grid runs along %s", layout->variable->name,
               join_words(file->log->arena, names, "and"),
               (const char *[]){"x", "x and y", "x, y and z"}[file->request.dimensions - 1]);
  if (can_choose)
    help_with_coordinates(file, spatial);
  else
    report_help(file->log, "save a variable with one dimension for each axis, and perhaps time");
  return false;
}

/* Dimensions whose names say nothing take the axes that are left, x last. That would be a guess if
 * there were several and they had coordinates, or if it made a y of an x. */
static bool match_axes(const table_file_t *file, layout_t *layout) {
  int left[READER_MOST_RANK], count = 0, open = file->request.dimensions;
  for (int k = layout->variable->rank - 1; k >= 0; k--) {
    int role = layout->dimensions[k].role;
    if (is_axis(file, role) && layout->along[role] < 0) {
      layout->along[role] = k;
      open--;
    } else if (k != layout->time && layout->variable->dimensions[k].length != 1) {
      left[count++] = k;
    }
  }
  if (count != open) return refuse_dimensions(file, layout, false);
  for (int axis = 0, next = 0; next < count; axis++) {
    if (layout->along[axis] >= 0) continue;
    dimension_t dimension = layout->dimensions[left[next]];
    if (is_chosen(file->request.coordinates[axis]) || (count > 1 && dimension.coordinate) ||
        (dimension.role != NO_ROLE && file->request.dimensions > 1 && dimension.role != axis + 1))
      return refuse_dimensions(file, layout, true);
    layout->along[axis] = left[next++];
  }
  return true;
}

static bool find_last_state(const table_file_t *file, const layout_t *layout, size_t *last) {
  const dataset_t *dataset = file->contents;
  const variable_t *clock = layout->dimensions[layout->time].coordinate;
  size_t count = layout->variable->dimensions[layout->time].length;
  if (count == 0) return refuse_table(file, "has no values of '%s'", layout->variable->name);
  const double *times = clock ? read_values(file, clock, -1, 0) : NULL;
  if (clock && !times) return false;
  *last = count - 1;
  for (size_t k = 0; times && k < count; k++)
    if (times[k] > times[*last]) *last = k;
  if (count > 1 && !dataset->is_ours)
    warn_of_table(file, "holds %zu times, and the last is taken", count);
  return true;
}

static bool read_places(const table_file_t *file, const variable_t *coordinate, ptrdiff_t count,
                        int axis, samples_t *samples) {
  const double *places = samples->places[axis] = read_values(file, coordinate, -1, 0);
  samples->rounding[axis] = coordinate->is_single ? FLT_EPSILON : 8 * DBL_EPSILON;
  for (ptrdiff_t k = 0; places && k < count; k++)
    if (isnan(places[k]))
      return refuse_table(file, "lacks a value of its coordinate '%s'", coordinate->name);
  return places;
}

/* A variable for this axis that has a value at each point, as in a list of points or a meshgrid. */
static const variable_t *pointwise_coordinate(const table_file_t *file, const layout_t *layout,
                                              int axis) {
  const dataset_t *dataset = file->contents;
  const variable_t *variable = layout->variable;
  FOR_EACH (other, dataset->variables) {
    bool is_alike = other->rank == variable->rank - (layout->time >= 0);
    for (int k = 0; is_alike && k < other->rank; k++)
      is_alike =
          strcmp(other->dimensions[k].name,
                 variable->dimensions[k + (layout->time >= 0 && k >= layout->time)].name) == 0;
    if (is_alike && role_of_variable(file, other) == axis) return other;
  }
  return NULL;
}

static bool is_scattered(const table_file_t *file, const layout_t *layout) {
  int located = 0;
  for (int k = 0; k < layout->variable->rank; k++)
    located += layout->dimensions[k].coordinate && is_axis(file, layout->dimensions[k].role);
  for (int axis = 0; axis < file->request.dimensions; axis++)
    if (!pointwise_coordinate(file, layout, axis)) return false;
  return located < file->request.dimensions;
}

static bool read_grid(const table_file_t *file, const layout_t *layout, samples_t *samples) {
  const reader_dimension_t *dimensions = layout->variable->dimensions;
  ptrdiff_t strides[AXIS_COUNT] = {0};
  for (int axis = 0; axis < file->request.dimensions; axis++) {
    const variable_t *coordinate = layout->dimensions[layout->along[axis]].coordinate;
    samples->shape[axis] = (ptrdiff_t)dimensions[layout->along[axis]].length;
    if (coordinate && !read_places(file, coordinate, samples->shape[axis], axis, samples))
      return false;
    strides[axis] = 1;
    for (int k = layout->along[axis] + 1; k < layout->variable->rank; k++)
      if (k != layout->time) strides[axis] *= (ptrdiff_t)dimensions[k].length;
  }
  double *values = ARENA_NEW(file->log->arena, double, samples->count);
  for (ptrdiff_t k = 0; k < samples->count; k++)
    values[k] =
        samples->values[strided_offset(k, file->request.dimensions, samples->shape, strides)];
  samples->values = values;
  return true;
}

static bool read_variable(const table_file_t *file, int position, samples_t *samples) {
  const dataset_t *dataset = file->contents;
  const variable_t *variable = &dataset->variables.items[position];
  layout_t layout = {variable, .along = {-1, -1, -1}, .time = -1};
  for (int k = 0; k < variable->rank; k++) {
    layout.dimensions[k] = describe_dimension(file, variable->dimensions[k].name);
    if (layout.dimensions[k].role == TIME && layout.time < 0) layout.time = k;
  }
  size_t last = 0;
  samples->is_scattered = is_scattered(file, &layout);
  if ((!samples->is_scattered && !match_axes(file, &layout)) ||
      (layout.time >= 0 && !find_last_state(file, &layout, &last)))
    return false;
  samples->values = read_values(file, variable, layout.time, last);
  if (!samples->values) return false;
  samples->count = 1;
  for (int k = 0; k < variable->rank; k++)
    if (k != layout.time) samples->count *= (ptrdiff_t)variable->dimensions[k].length;
  if (!samples->is_scattered) return read_grid(file, &layout, samples);
  for (int axis = 0; axis < file->request.dimensions; axis++)
    if (!read_places(file, pointwise_coordinate(file, &layout, axis), samples->count, axis,
                     samples))
      return false;
  return true;
}

static bool holds_values(const table_file_t *file, const variable_t *variable) {
  const dataset_t *dataset = file->contents;
  return variable->rank > 0 && strcmp(variable->name, variable->dimensions[0].name) != 0 &&
         !(dataset->is_ours && g_str_has_prefix(variable->name, "restart_"));
}

/* Such as the bounds of cells, or a coordinate that is not named after its dimension. */
static bool describes_others(const table_file_t *file, const variable_t *variable,
                             name_list_t bounds) {
  FOR_EACH (name, bounds)
    if (strcmp(*name, variable->name) == 0) return true;
  int role = role_of_variable(file, variable);
  return is_axis(file, role) || role == TIME ||
         (variable->rank == 1 && role_of_dimension(file, variable->dimensions[0].name) == TIME) ||
         (variable->rank < file->request.dimensions &&
          role_of_dimension(file, variable->dimensions[0].name) != NO_ROLE);
}

static bool has_chosen_coordinates(const table_file_t *file) {
  const dataset_t *dataset = file->contents;
  for (int axis = 0; axis < file->request.dimensions; axis++) {
    column_choice_t choice = file->request.coordinates[axis];
    bool is_found = !is_chosen(choice);
    name_list_t names = {0};
    FOR_EACH (variable, dataset->variables) {
      is_found |= g_strcmp0(choice.name, variable->name) == 0;
      for (int k = 0; k < variable->rank; k++)
        is_found |= g_strcmp0(choice.name, variable->dimensions[k].name) == 0;
      LIST_PUSH(file->log->arena, names, variable->name);
    }
    if (is_found) continue;
    refuse_table(file, "has no variable or dimension of the name that is given for %s",
                 axis_name(axis));
    report_help(file->log, "it has %s",
                names.count ? join_words(file->log->arena, names, "and") : "none");
    return false;
  }
  return true;
}

bool netcdf_open(table_file_t *file) {
  if (!open_dataset(file)) return false;
  const dataset_t *dataset = file->contents;
  file->read = read_variable;
  file->noun = "variable";
  name_list_t bounds = {0};
  FOR_EACH (variable, dataset->variables)
    LIST_PUSH(file->log->arena, bounds, attribute_text(file, variable->id, "bounds"));
  for (int k = 0; k < dataset->variables.count; k++) {
    const variable_t *variable = &dataset->variables.items[k];
    if (!holds_values(file, variable)) continue;
    table_column_t column = {variable->name, file->columns.count + 1, k,
                             describes_others(file, variable, bounds)};
    LIST_PUSH(file->log->arena, file->columns, column);
  }
  if (file->columns.count == 0 || (file->columns.count == 1 && file->columns.items[0].is_unlikely &&
                                   !file->request.column.name))
    return refuse_table(file, "has no variable of values in its root group");
  return has_chosen_coordinates(file);
}
