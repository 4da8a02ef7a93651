/* A scheme that works in two dimensions in; out, where it is stable in the plane of its two Courant
 * numbers. The region is traced along rays from the origin, which pass through the points of a
 * square, so that the distance along a ray is the larger Courant number. */
#include "library/analyze/equation/measured.h"
#include "library/trials/kernel/lab.h"

enum { RAYS_PER_SIDE = 8, RAYS = 4 * RAYS_PER_SIDE, DIGITS = 2 };

typedef struct {
  int count; /* the rays go anticlockwise from the x axis: all round, or to the y axis */
  xy_t rays[RAYS];
  double limits[RAYS];
  bool is_by_noise;
} plane_t;

static xy_t ray_at(int k) {
  int along = (k + RAYS_PER_SIDE / 2) % RAYS;
  xy_t ray = {1, 2.0 * (along % RAYS_PER_SIDE) / RAYS_PER_SIDE - 1};
  for (int turn = 0; turn < along / RAYS_PER_SIDE; turn++) ray = (xy_t){0 - ray.y, ray.x};
  return ray;
}

static plane_t trace(step_line_t line, int count) {
  plane_t plane = {.count = count};
  for (int k = 0; k < count; k++) {
    plane.rays[k] = ray_at(k);
    line.direction[0] = plane.rays[k].x;
    line.direction[1] = plane.rays[k].y;
    plane.limits[k] = stable_limit(&line, DIGITS);
  }
  plane.is_by_noise = line.is_by_noise;
  return plane;
}

/* A shape |nu_x|^power + |nu_y|^power <= size^power. */
typedef struct {
  double power;
  const char *plain, *latex;
} outline_t;

static const outline_t outlines[] = {
    {INFINITY, "max(|nu_x|, |nu_y|) <= ", "\\max(|\\nu_x|, |\\nu_y|) \\le "},
    {1, "|nu_x| + |nu_y| <= ", "|\\nu_x| + |\\nu_y| \\le "},
    {2, "sqrt(nu_x^2 + nu_y^2) <= ", "\\sqrt{\\nu_x^2 + \\nu_y^2} \\le "},
    {2.0 / 3,
     "(|nu_x|^(2/3) + |nu_y|^(2/3))^(3/2) <= ", "(|\\nu_x|^{2/3} + |\\nu_y|^{2/3})^{3/2} \\le "},
};

/* NULL if the region has none of those shapes, to the digits that were measured. */
static const outline_t *find_outline(const plane_t *plane) {
  for (const outline_t *outline = outlines; outline < outlines + G_N_ELEMENTS(outlines);
       outline++) {
    bool fits = true;
    for (int k = 0; k < plane->count; k++) {
      double lesser = fmin(fabs(plane->rays[k].x), fabs(plane->rays[k].y)),
             limit = plane->limits[0] / pow(1 + pow(lesser, outline->power), 1 / outline->power);
      fits &= plane->limits[k] == limit || fabs(plane->limits[k] - limit) < 0.0125;
    }
    if (fits) return outline;
  }
  return NULL;
}

static void tabulate(sheet_t *sheet, const plane_t *plane) {
  arena_t *arena = sheet->arena;
  name_list_t cells = {0};
  LIST_PUSH(arena, cells, sheet->notation ? "$\\nu_x : \\nu_y$" : "nu_x : nu_y");
  LIST_PUSH(arena, cells, "largest Courant number");
  for (int k = 0; k < plane->count; k += 2) {
    double limit = plane->limits[k];
    LIST_PUSH(arena, cells,
              inline_formula(arena, sheet->notation,
                             arena_printf(arena, "%g : %g", plane->rays[k].x, plane->rays[k].y)));
    LIST_PUSH(arena, cells,
              limit == 0     ? "none"
              : isinf(limit) ? "any"
                             : arena_printf(arena, "%g", limit));
  }
  sheet_table(sheet, 2, cells);
}

static void draw(sheet_t *sheet, const plane_t *plane) {
  double edge = 1;
  for (int k = 0; k < plane->count; k++)
    edge = fmax(edge, isinf(plane->limits[k]) ? 4 : plane->limits[k]);
  curve_t region = {"stable", .kind = CURVE_REGION};
  bool is_whole = plane->count == RAYS;
  if (!is_whole) LIST_PUSH(sheet->arena, region.points, (xy_t){0, 0});
  for (int k = 0; k < plane->count; k++) {
    double limit = fmin(plane->limits[k], 1.1 * edge);
    LIST_PUSH(sheet->arena, region.points,
              (xy_t){limit * plane->rays[k].x, limit * plane->rays[k].y});
  }
  xy_t start = region.points.items[0];
  LIST_PUSH(sheet->arena, region.points, start);
  panel_t panel = panel_create("nu_x", "nu_y");
  panel.title = "stable region";
  panel.is_to_scale = true;
  panel.x = panel.y = (range_t){is_whole ? -1.1 * edge : 0, 1.1 * edge};
  panel_add(sheet->arena, &panel, region);
  panel_add(sheet->arena, &panel, (curve_t){"", CURVE_REFERENCE, region.points});
  LIST_PUSH(sheet->arena, sheet->figure.panels, panel);
}

static void describe(sheet_t *sheet, const plane_t *plane, bool draws) {
  arena_t *arena = sheet->arena;
  const outline_t *outline = find_outline(plane);
  double size = plane->limits[0], any_direction = INFINITY;
  json_t *rays = json_array();
  for (int k = 0; k < plane->count; k++) {
    any_direction = fmin(any_direction, plane->limits[k]);
    json_array_append_new(rays, json_pack("{s:[f, f], s:o}", "direction", plane->rays[k].x,
                                          plane->rays[k].y, "limit",
                                          json_number_or_null(plane->limits[k])));
  }
  bool has_formula = outline && size > 0 && isfinite(size);
  if (has_formula)
    sheet_say(
        sheet, "in 2-D", "stable for %s",
        inline_formula(
            arena, sheet->notation,
            arena_printf(arena, "%s%g", sheet->notation ? outline->latex : outline->plain, size)));
  else if (outline)
    sheet_say(sheet, "in 2-D", "stable at %s pair of Courant numbers", size > 0 ? "every" : "no");
  else if (any_direction > 0)
    sheet_say(sheet, "in 2-D", "stable in every direction up to the Courant number %g",
              any_direction);
  else
    sheet_say(sheet, "in 2-D", "in some directions no step is stable");
  sheet_say(sheet, "", "as measured %s, in %d directions",
            plane->is_by_noise ? "by runs on small noise" : "on the kernel", plane->count);
  if (!outline) tabulate(sheet, plane);
  sheet_set(sheet, "stable_plane",
            json_pack("{s:s?, s:o, s:o}", "region",
                      has_formula ? arena_printf(arena, "%s%g", outline->plain, size) : NULL,
                      "limit", json_number_or_null(any_direction), "rays", rays));
  if (draws) draw(sheet, plane);
}

static torus_plan_t plan_of_model(step_line_t *line, double x) {
  torus_plan_t plan = plan_with_longer_step(line, x);
  line->params[LINEAR_CX] = line->direction[0];
  line->params[LINEAR_CY] = line->direction[1];
  plan.params = line->params;
  return plan;
}

void describe_plane_of_model(const subject_t *subject, int dimensions, bool draws, sheet_t *sheet) {
  const double width = 1.0 / 128;
  rigs_t rigs =
      lab_linear_rigs(lab_create(diagnostics_create(sheet->arena), subject->scheme, subject));
  rig_t **rig = rigs.items;
  while (rig < rigs.items + rigs.count && (*rig)->request.dimensions == 1) rig++;
  if (rig == rigs.items + rigs.count) return;
  if (subject->dimensions == 1)
    sheet_amend(sheet, "stable", ", in one dimension");
  else if (subject->has_flux)
    sheet_amend(sheet, "stable", ", with the same speed along each axis");
  if (!subject->has_flux || dimensions == 1) return;
  if (!rig_kernel(*rig)) {
    sheet_say(sheet, "in 2-D", "not measured, since its kernel could not be compiled");
    return;
  }
  plane_t plane = trace((step_line_t){*rig, (const double[LIMIT_UNKNOWNS]){1}, plan_of_model,
                                      .unit = {.widths = {width, width, width}, .dt = width}},
                        RAYS);
  describe(sheet, &plane, draws);
  if (subject->has_diffusion || (*rig)->request.dimensions > 2)
    sheet_say(sheet, "", "%s",
              subject->has_diffusion ? "without diffusion" : "with no speed along z");
  if (!sheet->figure.title) sheet->figure.title = subject->plain->program->scheme_text;
}

/* The state fixes the speeds, so the shape of the cells sets the ratio. `params` has the speeds. */
static torus_plan_t plan_of_state(step_line_t *line, double x) {
  torus_plan_t plan = plan_with_longer_step(line, x);
  for (int axis = 0; axis < 2; axis++)
    plan.widths[axis] = line->params[axis] * line->unit.dt / fmax(line->direction[axis], 0x1p-20);
  return plan;
}

void describe_plane_of_state(const linearisation_t *linearisation, bool draws) {
  step_line_t line = {linearisation->rig, linearisation->state, plan_of_state,
                      .unit = linearisation->plan};
  for (int axis = 0; axis < 2; axis++)
    line.params[axis] = frozen_top_speed(&linearisation->frozen, axis);
  if (!(line.params[0] > 0 && line.params[1] > 0)) return;
  plane_t plane = trace(line, RAYS_PER_SIDE + 1);
  describe(linearisation->sheet, &plane, draws);
}
