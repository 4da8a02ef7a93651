#include "library/plots/snapshot.h"

#include "compiler/support/words.h"

enum { MOST_STRETCHES = 1000, MOST_PIXELS = 320, MOST_MARKS = 100 };

typedef struct {
  arena_t *arena;
  const simulation_t *simulation;
  columns_t quantities;
  int column, unknowns; /* the quantities are the columns after the unknowns */
} view_t;

static const char *name_of(const view_t *view) {
  return column_name(view->simulation, view->quantities, view->column);
}

/* A quantity is known exactly only if every unknown is. */
static bool has_exact(const view_t *view) {
  const profile_t *exact = &view->simulation->instance->exact;
  if (view->column < view->unknowns) return exact->tapes[view->column];
  for (int k = 0; k < view->unknowns; k++)
    if (!exact->tapes[k]) return false;
  return true;
}

static double exact_at(const view_t *view, courant_place place) {
  const profile_t *exact = &view->simulation->instance->exact;
  double state[LIMIT_UNKNOWNS];
  place.unknown = view->column;
  if (view->column < view->unknowns) return profile_at(exact, &place, NULL);
  for (place.unknown = 0; place.unknown < view->unknowns; place.unknown++)
    state[place.unknown] = profile_at(exact, &place, NULL);
  place.unknown = 0;
  return profile_at(&view->quantities.items[view->column - view->unknowns].profile, &place, state);
}

/* Keeps the lowest and the highest point of each stretch, so that no spike or wiggle is lost. */
typedef struct {
  ptrdiff_t total, seen, stretch;
  xy_t lowest, highest;
  polyline_t kept;
} thinner_t;

static void thin(arena_t *arena, thinner_t *thinner, xy_t point) {
  ptrdiff_t stretches = MIN(thinner->total, MOST_STRETCHES);
  if (thinner->seen++ == thinner->stretch * thinner->total / stretches)
    thinner->lowest = thinner->highest = point;
  if (point.y < thinner->lowest.y || isnan(thinner->lowest.y)) thinner->lowest = point;
  if (point.y > thinner->highest.y || isnan(thinner->highest.y)) thinner->highest = point;
  if (thinner->seen < (thinner->stretch + 1) * thinner->total / stretches) return;
  bool rises = thinner->lowest.x < thinner->highest.x;
  LIST_PUSH(arena, thinner->kept, rises ? thinner->lowest : thinner->highest);
  if (thinner->lowest.x != thinner->highest.x)
    LIST_PUSH(arena, thinner->kept, rises ? thinner->highest : thinner->lowest);
  thinner->stretch++;
}

/* Between the points of a coarse grid too, or a jump would look like a slope. */
static polyline_t exact_line(const view_t *view) {
  const courant_axis *axis = view->simulation->instance->axes;
  thinner_t thinner = {.total = MAX(courant_points(axis), MOST_STRETCHES)};
  courant_place place = grid_point(view->simulation, (ptrdiff_t[AXIS_COUNT]){0}).place;
  for (ptrdiff_t i = 0; i < thinner.total; i++) {
    place.x = thinner.total == courant_points(axis)
                  ? courant_position(axis, i)
                  : axis->lower + (axis->upper - axis->lower) * ((double)i + 0.5) / MOST_STRETCHES;
    thin(view->arena, &thinner, (xy_t){place.x, exact_at(view, place)});
  }
  return thinner.kept;
}

static range_t domain_of(const courant_axis *axis) { return (range_t){axis->lower, axis->upper}; }

static panel_t line_panel(const view_t *view) {
  const courant_axis *axis = view->simulation->instance->axes;
  thinner_t thinner = {.total = courant_points(axis)};
  double room[CHUNK_LENGTH];
  FOR_SOLUTION (chunk, view->simulation) {
    const double *values = column_values(&chunk, view->quantities, view->column, room);
    for (ptrdiff_t i = 0; i < chunk.n; i++)
      thin(view->arena, &thinner, (xy_t){courant_position(axis, chunk.at[0] + i), values[i]});
  }
  panel_t panel = panel_create("x", name_of(view));
  panel.x = domain_of(axis);
  if (thinner.seen > 0 && has_exact(view))
    panel_add(view->arena, &panel, (curve_t){"exact", CURVE_REFERENCE, exact_line(view)});
  panel_add(view->arena, &panel,
            (curve_t){view->simulation->program->scheme_text,
                      thinner.total <= MOST_MARKS ? CURVE_MARKED : CURVE_LINE, thinner.kept});
  return panel;
}

/* Gnuplot needs two pixels along each side of an image. */
static int pixels_along(const courant_axis *axis) {
  return axis->positions ? MOST_PIXELS : (int)CLAMP(courant_points(axis), 2, MOST_PIXELS);
}

/* The pixel at which a point's cell begins. */
static int first_pixel(const courant_axis *axis, ptrdiff_t point) {
  ptrdiff_t points = courant_points(axis);
  if (!axis->positions || point == 0 || point == points)
    return (int)(point * pixels_along(axis) / points);
  double face = (courant_position(axis, point - 1) + courant_position(axis, point)) / 2;
  return (int)fmin(MOST_PIXELS - 1,
                   MOST_PIXELS * (face - axis->lower) / (axis->upper - axis->lower));
}

static void paint(range_t *pixels, const courant_axis *axes, const ptrdiff_t *at, double value) {
  int left = first_pixel(&axes[0], at[0]), right = first_pixel(&axes[0], at[0] + 1),
      bottom = first_pixel(&axes[1], at[1]), top = first_pixel(&axes[1], at[1] + 1);
  for (int row = bottom; row < MAX(top, bottom + 1); row++)
    for (int column = left; column < MAX(right, left + 1); column++)
      range_include(&pixels[row * pixels_along(axes) + column], value);
}

static ptrdiff_t middle_slice(const simulation_t *simulation) {
  return courant_solver_layout(simulation->solver)->grid.end[2] / 2;
}

/* Of the values that fall in a pixel, it shows the one that is farthest from the mean of all. */
static void choose_colours(colour_map_t *map, const range_t *pixels) {
  int count = map->width * map->height;
  double mean = 0;
  for (int k = 0; k < count; k++) {
    range_join(&map->range, pixels[k]);
    if (isfinite(pixels[k].lowest)) mean += (pixels[k].lowest / 2 + pixels[k].highest / 2) / count;
  }
  for (int k = 0; k < count; k++)
    map->values[k] =
        pixels[k].highest - mean > mean - pixels[k].lowest ? pixels[k].highest : pixels[k].lowest;
}

static panel_t map_panel(const view_t *view, bool of_error) {
  const courant_axis *axes = view->simulation->instance->axes;
  int width = pixels_along(&axes[0]), height = pixels_along(&axes[1]), count = width * height;
  range_t *pixels = g_new(range_t, count);
  for (int k = 0; k < count; k++) pixels[k] = EMPTY_RANGE;
  double room[CHUNK_LENGTH];
  FOR_SOLUTION (chunk, view->simulation) {
    if (chunk.at[2] != middle_slice(view->simulation)) continue;
    const double *values = column_values(&chunk, view->quantities, view->column, room);
    for (ptrdiff_t i = 0; i < chunk.n; i++) {
      point_t point = point_in(&chunk, i, NULL);
      paint(pixels, axes, point.at,
            of_error ? fabs(values[i] - exact_at(view, point.place)) : values[i]);
    }
  }
  panel_t panel = {of_error ? arena_printf(view->arena, "|%s - exact|", name_of(view))
                            : name_of(view),
                   "x",
                   "y",
                   domain_of(&axes[0]),
                   domain_of(&axes[1]),
                   .map = {width, height, ARENA_NEW(view->arena, double, count), EMPTY_RANGE}};
  choose_colours(&panel.map, pixels);
  g_free(pixels);
  return panel;
}

panels_t snapshot(arena_t *arena, const simulation_t *simulation, columns_t quantities,
                  bool with_errors) {
  view_t view = {arena, simulation, quantities,
                 .unknowns = simulation->program->unknown_names.count};
  bool is_line = simulation->instance->dimensions == 1;
  panels_t panels = {0};
  for (; view.column < view.unknowns + quantities.count; view.column++) {
    LIST_PUSH(arena, panels, is_line ? line_panel(&view) : map_panel(&view, false));
    if (!is_line && with_errors && has_exact(&view))
      LIST_PUSH(arena, panels, map_panel(&view, true));
  }
  return panels;
}

const char *snapshot_title(arena_t *arena, const simulation_t *simulation) {
  const instance_t *instance = simulation->instance;
  const char *slice =
      instance->dimensions < AXIS_COUNT
          ? ""
          : arena_printf(arena, ", z = %.4g",
                         courant_position(&instance->axes[2], middle_slice(simulation)));
  return arena_printf(arena, "%s at t = %.4g%s, %s cell%s", declaration_name(instance->problem),
                      simulation->solver->report.t, slice, cells_text(arena, instance),
                      plural((long)count_cells(simulation)));
}
