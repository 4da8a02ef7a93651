/* A problem and a scheme in; out, the sheet of the spectrum of a step with the problem's
 * boundaries, and the cause of any growth.
 *
 * Three causes are told apart, in this order. The scheme is the cause if waves grow on an endless
 * grid. The equation is, if the growth is no faster than its own. A side is, if the growth comes
 * with that side's rule alone, while every other side holds its values. */
#include "compiler/support/words.h"
#include "library/advice/choice.h"
#include "library/analyze/analyses.h"
#include "library/analyze/equation/measured.h"
#include "library/analyze/problem/small_grids.h"
#include "library/simulate/points.h"
#include "library/simulate/setup.h"
#include "library/support/modules.h"

/* Eigenvalues that meet on the unit circle are moved this far by the error of the matrix. */
static const double TOLERANCE = 5e-5;

typedef enum { NO_CAUSE, BY_EQUATION, BY_INTERIOR, BY_SIDES, BY_SCHEME } cause_t;

typedef struct {
  original_t original;
  small_problem_t copies[2];
  spectrum_t spectra[2];
  double rates[2], natural[2]; /* of the equation's own growth, and what that allows in a step */
  disturbance_t endless;
  spectrum_t alone[AXIS_COUNT][2]; /* with one side's rule */
  bool is_blamed[AXIS_COUNT][2];
  cause_t cause;
} finding_t;

/* A flux that varies with the place gathers what it carries, at the rate -dA/dx. */
static void allow_for_equation(finding_t *finding, int grid) {
  const small_problem_t *copy = &finding->copies[grid];
  const rig_t *rig = copy->rig;
  double widths[AXIS_COUNT] = {0}, stiffness = 0;
  for (int axis = 0; axis < rig->instance.dimensions; axis++)
    widths[axis] = courant_narrowest_gap(&copy->axes[axis]);
  bool varies = varies_over_domain(finding->original.simulation);
  for (int point = 0; point < (varies ? count_grid_points(copy) : 1); point++) {
    double state[LIMIT_UNKNOWNS], next_state[LIMIT_UNKNOWNS];
    courant_place here = point_of_copy(copy, point, state);
    frozen_t frozen = freeze_equation(rig, state, here);
    for (int axis = 0, stride = 1; varies && axis < frozen.dimensions; axis++) {
      int points = (int)courant_points(&copy->axes[axis]),
          side = point / stride % points == points - 1 ? -1 : 1;
      courant_place place = point_of_copy(copy, point + side * stride, next_state);
      frozen_t next = freeze_equation(rig, next_state, place);
      for (int i = 0; i < frozen.size; i++)
        for (int j = 0; j < frozen.size; j++)
          frozen.source.at[i][j] -=
              side * (next.flux[axis].at[i][j] - frozen.flux[axis].at[i][j]) / widths[axis];
      stride *= points;
    }
    finding->rates[grid] = fmax(finding->rates[grid], frozen_growth_rate(&frozen, widths));
    stiffness = fmax(stiffness, frozen_stiffness(&frozen));
  }
  finding->natural[grid] = natural_growth(finding->rates[grid], stiffness, copy->dt);
}

/* On the run's own cells and step, at the point of the copy that has the largest Courant number.
 * Where the coefficients vary, the cells and the step are shrunk together, which freezes them. */
static disturbance_t disturb_endless_grid(const finding_t *finding) {
  const small_problem_t *copy = &finding->copies[1];
  rig_t *rig = copy->rig;
  torus_plan_t plan = {.dt = finding->original.dt};
  for (int axis = 0; axis < rig->instance.dimensions; axis++)
    plan.widths[axis] = courant_narrowest_gap(&rig->instance.axes[axis]);
  double state[LIMIT_UNKNOWNS], fastest = -1;
  int worst = 0;
  for (int point = 0; point < count_grid_points(copy); point++) {
    courant_place place = point_of_copy(copy, point, state);
    double rate = rate_at_state(rig, state, &place, plan.widths);
    if (rate > fastest) worst = point;
    fastest = fmax(fastest, rate);
  }
  courant_place place = point_of_copy(copy, worst, state);
  if (program_depends(rig->program, ON_POSITION)) {
    const double shrinking = 0x1p-20, at[] = {place.x, place.y, place.z};
    bool diffuses =
        rig_diffusivity(rig, state, &place) > rig_speed(rig, state, &place, 0) * plan.widths[0];
    plan.dt *= diffuses ? shrinking * shrinking : shrinking;
    for (int axis = 0; axis < rig->instance.dimensions; axis++) {
      plan.widths[axis] *= shrinking;
      plan.offsets[axis] = at[axis];
    }
  }
  return disturb_state(rig, state, plan, CLOSE_LOOK);
}

static bool grows_too_fast(const finding_t *finding, int grid) {
  return finding->spectra[grid].least > finding->natural[grid] + TOLERANCE;
}

/* The radius shows a growth, but rounding may be all of it. */
static bool is_in_doubt(const finding_t *finding) {
  for (int grid = 0; finding->cause <= BY_EQUATION && grid < 2; grid++)
    if (finding->spectra[grid].radius > finding->natural[grid] + TOLERANCE) return true;
  return false;
}

static bool is_side(const small_problem_t *problem, int k) {
  return k < 2 * problem->rig->instance.dimensions && !courant_is_periodic(&problem->axes[k / 2]);
}

/* Side k is side k % 2 of axis k / 2. Every other is held; -1 holds all. */
static spectrum_t spectrum_with_side(const lapack_module_t *lapack, small_problem_t problem,
                                     int kept) {
  for (int k = 0; k < 2 * AXIS_COUNT; k++)
    if (k != kept && is_side(&problem, k)) hold_side(&problem, k / 2, k % 2);
  return find_spectrum(lapack, &problem);
}

static void try_each_side(const lapack_module_t *lapack, finding_t *finding, int grid) {
  const small_problem_t *copy = &finding->copies[grid];
  spectrum_t held = spectrum_with_side(lapack, *copy, -1);
  double bound =
      fmax(finding->natural[grid], held.least > finding->natural[grid] ? held.most : 0) + TOLERANCE;
  finding->cause = finding->spectra[grid].least > bound ? BY_SIDES : BY_INTERIOR;
  for (int k = 0; finding->cause == BY_SIDES && k < 2 * AXIS_COUNT; k++) {
    if (!is_side(copy, k)) continue;
    finding->alone[k / 2][k % 2] = spectrum_with_side(lapack, *copy, k);
    finding->is_blamed[k / 2][k % 2] = finding->alone[k / 2][k % 2].least > bound;
  }
}

static const char *examine(const lapack_module_t *lapack, finding_t *finding, bool on_both_grids) {
  int cells = most_cells_of_copy(finding->original.simulation);
  for (int grid = 0; grid < 2; grid++) {
    finding->copies[grid] = copy_problem(&finding->original, grid ? cells : cells / 2);
    if (grid > 0 && !on_both_grids) break;
    finding->spectra[grid] = find_spectrum(lapack, &finding->copies[grid]);
    if (finding->spectra[grid].failure) return finding->spectra[grid].failure;
    allow_for_equation(finding, grid);
  }
  finding->endless = disturb_endless_grid(finding);
  double radius = fmax(finding->spectra[0].least, finding->spectra[1].least);
  if (finding->endless.is_known && finding->endless.excess > 0)
    finding->cause = BY_SCHEME;
  else if (grows_too_fast(finding, 0) || grows_too_fast(finding, 1))
    try_each_side(lapack, finding, grows_too_fast(finding, 0) ? 0 : 1);
  else if (radius > 1 + TOLERANCE && finding->rates[0] + finding->rates[1] > 0)
    finding->cause = BY_EQUATION;
  return NULL;
}

/* Of those that matter to the problem, the first with the gravest finding on the smaller grid. */
static const double *worst_state(const lapack_module_t *lapack, original_t original) {
  states_t states = states_of_problem(&original);
  const double *worst = states.items->values;
  int gravest = -1;
  FOR_EACH (state, states) {
    finding_t finding = {.original = original};
    finding.original.state = state->values;
    if (states.count == 1 || examine(lapack, &finding, false) || (int)finding.cause <= gravest)
      continue;
    gravest = (int)finding.cause;
    worst = state->values;
  }
  return worst;
}

static const char *cells_of(arena_t *arena, const small_problem_t *copy) {
  instance_t instance = copy->rig->instance;
  for (int axis = 0; axis < AXIS_COUNT; axis++) instance.axes[axis] = copy->axes[axis];
  return cells_text(arena, &instance);
}

static double radius_error(const spectrum_t *spectrum) {
  return fmax(spectrum->most - spectrum->radius, spectrum->radius - spectrum->least);
}

/* The decimals that are known, up to six; or bounds, if fewer than two are. */
static const char *radius_text(arena_t *arena, const spectrum_t *spectrum) {
  if (spectrum->failure) return "none";
  int decimals = (int)fmin(6, floor(-log10(2 * radius_error(spectrum))));
  if (decimals >= 2) return arena_printf(arena, "%.*f", decimals, spectrum->radius);
  double least = floor(100 * spectrum->least) / 100, most = ceil(100 * spectrum->most) / 100;
  return least >= 1 ? arena_printf(arena, "%.2f to %.2f", least, most)
                    : arena_printf(arena, "at most %.2f", most);
}

static void describe_spectra(sheet_t *sheet, const finding_t *finding) {
  arena_t *arena = sheet->arena;
  name_list_t cells =
      word_list(arena, (const char *[]){"cells", "eigenvalues", "spectral radius", NULL});
  json_t *grids = json_array();
  for (int grid = 0; grid < 2; grid++) {
    const spectrum_t *spectrum = &finding->spectra[grid];
    const small_problem_t *copy = &finding->copies[grid];
    LIST_PUSH(arena, cells, cells_of(arena, copy));
    LIST_PUSH(arena, cells, arena_printf(arena, "%d", spectrum->rows));
    LIST_PUSH(arena, cells, radius_text(arena, spectrum));
    json_t *eigenvalues = json_array();
    for (int k = 0; k < spectrum->rows; k++)
      json_array_append_new(eigenvalues, json_pack("[f, f]", creal(spectrum->eigenvalues[k]),
                                                   cimag(spectrum->eigenvalues[k])));
    json_array_append_new(
        grids, json_pack("{s:i, s:f, s:f, s:[f, f], s:o}", "cells", (int)copy->axes->cells, "dt",
                         copy->dt, "spectral_radius", spectrum->radius, "radius_bounds",
                         spectrum->least, spectrum->most, "eigenvalues", eigenvalues));
  }
  sheet_say(sheet, "spectrum", "of %s, on %s",
            finding->spectra->period > 1 ? "two steps, with the radius for one" : "a step",
            varies_over_domain(finding->original.simulation)
                ? "coarser cells at the same Courant number"
                : "fewer cells of the problem's size");
  sheet_table(sheet, 3, cells);
  if (fmax(radius_error(&finding->spectra[0]), radius_error(&finding->spectra[1])) > 5e-3)
    sheet_say(sheet, "rounding",
              "moves these eigenvalues far, since the matrix is far from normal");
  sheet_set(sheet, "period", json_integer(finding->spectra->period));
  sheet_set(sheet, "grids", grids);
}

static void describe_sides(sheet_t *sheet, const finding_t *finding) {
  static const char *const rules[] = {
      [COURANT_OUTFLOW] = "outflow", [COURANT_PERIODIC] = "periodic", [COURANT_INFLOW] = "inflow",
      [COURANT_FIXED] = "fixed",     [COURANT_GRADIENT] = "gradient", [COURANT_WALL] = "wall"};
  arena_t *arena = sheet->arena;
  const problem_t *problem = &finding->original.simulation->instance->problem->problem;
  name_list_t blamed = {0},
              cells = word_list(arena, (const char *[]){"side", "rule", "spectral radius", NULL});
  json_t *names = json_array(), *alone = json_object();
  for (int k = 0; finding->cause == BY_SIDES && k < 2 * AXIS_COUNT; k++) {
    if (!is_side(finding->copies, k)) continue;
    const char *name = side_name(k / 2, k % 2), *rule = rules[problem->sides[k / 2][k % 2].rule];
    const spectrum_t *spectrum = &finding->alone[k / 2][k % 2];
    LIST_PUSH(arena, cells, name);
    LIST_PUSH(arena, cells, rule);
    LIST_PUSH(arena, cells, radius_text(arena, spectrum));
    json_object_set_new(alone, name,
                        json_number_or_null(spectrum->failure ? NAN : spectrum->radius));
    if (!finding->is_blamed[k / 2][k % 2]) continue;
    LIST_PUSH(arena, blamed, arena_printf(arena, "the %s side (%s)", name, rule));
    json_array_append_new(names, json_string(name));
  }
  sheet_set(sheet, "sides", names);
  sheet_set(sheet, "radius_by_side", alone);
  if (finding->cause != BY_SIDES) return;
  if (blamed.count > 0)
    sheet_say(sheet, "stable", "no: %s cause%s the growth", join_words(arena, blamed, "and"),
              blamed.count == 1 ? "s" : "");
  else
    sheet_say(sheet, "stable", "no: the sides cause the growth together, and none does alone");
  sheet_say(sheet, "each side", "alone on %s cells, while the others hold their values",
            cells_of(arena, &finding->copies[grows_too_fast(finding, 0) ? 0 : 1]));
  sheet_table(sheet, 3, cells);
}

static void describe_cause(sheet_t *sheet, const finding_t *finding) {
  static const char *const words[] = {NULL, "equation", "interior", "boundary", "scheme"};
  bool is_unsettled =
      finding->cause == BY_INTERIOR && !finding->original.state &&
      (finding->original.rig->program->limiters.count > 0 || !finding->spectra[1].is_linear);
  sheet_set(sheet, "grows",
            is_unsettled || is_in_doubt(finding) ? json_null()
                                                 : json_boolean(finding->cause > BY_EQUATION));
  sheet_set(sheet, "cause", finding->cause ? json_string(words[finding->cause]) : json_null());
  if (is_in_doubt(finding))
    sheet_say(sheet, "stable",
              "not settled: the growth that was found is no larger than rounding could make it");
  else if (finding->cause == NO_CAUSE)
    sheet_say(sheet, "stable", "yes, on these grids: no mode grows%s",
              fmax(finding->spectra[0].least, finding->spectra[1].least) > 1 + TOLERANCE
                  ? " by more than the scheme's error in the source"
                  : "");
  else if (finding->cause == BY_EQUATION)
    sheet_say(sheet, "stable",
              "yes, on these grids: no mode grows faster than the equation makes it, at a rate of "
              "up to %.4g",
              fmax(finding->rates[0], finding->rates[1]));
  if (is_unsettled)
    sheet_say(sheet, "stable",
              "not settled: no side causes the growth, which may come from freezing a limiter on "
              "the initial data");
  else if (finding->cause == BY_INTERIOR)
    sheet_say(sheet, "stable",
              "no, and no side is the cause: a mode grows even if all of them hold their values");
  if (finding->cause == BY_SCHEME)
    sheet_say(sheet, "stable", "no, and no side is the cause: on an endless grid %s",
              disturbance_text(finding->original.rig, finding->endless));
  describe_sides(sheet, finding);
}

static void draw_spectra(sheet_t *sheet, const finding_t *finding) {
  enum { CORNERS = 180 };
  arena_t *arena = sheet->arena;
  panel_t panel = panel_create("real part", "imaginary part");
  panel.is_to_scale = true;
  panel.x = panel.y = (range_t){-1.1, 1.1};
  curve_t circle = {"unit circle", .kind = CURVE_REFERENCE};
  for (int k = 0; k <= CORNERS; k++)
    LIST_PUSH(arena, circle.points,
              (xy_t){cos(2 * G_PI * k / CORNERS), sin(2 * G_PI * k / CORNERS)});
  panel_add(arena, &panel, circle);
  for (int grid = 1; grid >= 0; grid--) {
    const spectrum_t *spectrum = &finding->spectra[grid];
    curve_t points = {arena_printf(arena, "%s cells", cells_of(arena, &finding->copies[grid])),
                      .kind = CURVE_POINTS};
    for (int k = 0; k < spectrum->rows; k++)
      LIST_PUSH(arena, points.points,
                (xy_t){creal(spectrum->eigenvalues[k]), cimag(spectrum->eigenvalues[k])});
    panel_add(arena, &panel, points);
  }
  LIST_PUSH(arena, sheet->figure.panels, panel);
}

static void describe_setting(sheet_t *sheet, const finding_t *finding, bool state_is_given) {
  const original_t *original = &finding->original;
  const simulation_t *simulation = original->simulation;
  const courant_solver *solver = simulation->solver;
  double cfl = original->dt *
               fmax(solver->largest.speed, solver->largest.diffusivity / solver->narrowest) /
               solver->narrowest;
  sheet_say(sheet, "step", "%s, at the %scfl %.6g",
            inline_formula(sheet->arena, sheet->notation,
                           arena_printf(sheet->arena, "dt = %.6g", original->dt)),
            simulation->step_is_chosen ? "chosen " : "", cfl);
  sheet_set(sheet, "dt", json_real(original->dt));
  sheet_set(sheet, "cfl", json_real(cfl));
  if (original->state) {
    describe_state(sheet, original->rig, original->state,
                   state_is_given ? "" : ", from the problem's data");
  } else {
    sheet_say(sheet, "state", "the initial data");
    sheet_set(sheet, "state", json_null());
  }
  sheet_say(sheet, "method",
            "nothing here is exact: the matrix of a step is measured on the kernel");
  if (!finding->spectra[1].is_linear)
    sheet_say(sheet, "not linear",
              "even on small disturbances, as with a limiter. The matrix is its response to single "
              "disturbed cells, at which a limiter is shut");
  sheet_set(sheet, "exact", json_false());
  sheet_set(sheet, "linear", json_boolean(finding->spectra[1].is_linear));
}

/* The run's warnings about its step are left out, since the sheet says the same. */
static courant_outcome prepare(context_t *context, const courant_analyze_options *options,
                               simulation_t *simulation) {
  const courant_run_options run = {.cfl = options->cfl, .dt = options->dt, .set = options->set};
  overrides_t overrides;
  if (!apply_options(context, &run, &overrides)) return COURANT_BAD_USAGE;
  const declaration_t *problem = find_problem(context, options->problem);
  if (!problem) return COURANT_BAD_INPUT;
  if (!apply_settings(context, problem, &overrides)) return COURANT_BAD_USAGE;
  if (!options->scheme && !problem->problem.scheme)
    return fail(context, COURANT_BAD_USAGE,
                "problem '%s' has no scheme, so 'courant analyze' needs a SCHEME",
                declaration_name(problem));
  const ast_expr_t *scheme = choose_scheme(context, problem, options->scheme);
  const instance_t *instance = scheme ? lower_problem(context->log, problem, overrides) : NULL;
  if (!instance) return COURANT_BAD_INPUT;
  int said = context->log->messages.count;
  courant_outcome status = simulation_prepare(context, instance, scheme, simulation);
  if (status == COURANT_DONE) log_rewind(context->log, said);
  return status;
}

courant_outcome analyze_on_problem(context_t *context, const courant_analyze_options *options,
                                   analysis_settings_t settings, sheet_t *sheet) {
  simulation_t *simulation = ARENA_NEW(context->arena, simulation_t, 1);
  courant_outcome status = prepare(context, options, simulation);
  if (status != COURANT_DONE) return status;
  const lapack_module_t *lapack = load_module(
      context->log, (optional_part_t){"lapack", "analyze --problem", "LAPACK", "liblapack-dev"});
  if (!lapack) return COURANT_BAD_INPUT;
  const char *scheme = simulation->program->scheme_text,
             *name = declaration_name(simulation->instance->problem);
  rig_t rig = rig_of_run(context->log, simulation);
  finding_t finding = {.original = {simulation, &rig, .dt = first_dt(simulation->solver)}};
  if (!isfinite(finding.original.dt)) {
    fail(context, COURANT_BAD_INPUT,
         "nothing moves at the start of problem '%s', so it has no first step", name);
    report_help(context->log, "give one with --dt, and a state with --state");
    return COURANT_BAD_INPUT;
  }
  double given[LIMIT_UNKNOWNS];
  bool state_is_given = options->state != NULL;
  if (state_is_given && !choose_state(context, &rig, options->state, given))
    return COURANT_BAD_USAGE;
  bool varies = varies_over_domain(simulation);
  /* On a constant a limiter is shut, while on other data it may be frozen in an unstable branch. */
  if (!state_is_given) given[0] = own_range(simulation, 0, 0).highest;
  if (state_is_given || (varies && rig.unknown_count == 1))
    finding.original.state = given;
  else if (!varies)
    finding.original.state = worst_state(lapack, finding.original);
  const char *failure = examine(lapack, &finding, true);
  if (failure) {
    fail(context, COURANT_BAD_INPUT, "%s cannot be analysed on problem '%s': %s", scheme, name,
         failure);
    report_help(context->log, "try another state with --state, or a shorter step with --cfl");
    return COURANT_BAD_INPUT;
  }
  *sheet = sheet_create(context->arena, settings.notation, scheme,
                        arena_printf(context->arena, " on the problem %s, with its boundaries",
                                     verbatim(context->arena, settings.notation, name)));
  sheet_set(sheet, "scheme", json_string(scheme));
  sheet_set(sheet, "problem", json_string(name));
  sheet_set(sheet, "dimensions", json_integer(simulation->instance->dimensions));
  describe_setting(sheet, &finding, state_is_given);
  describe_spectra(sheet, &finding);
  describe_cause(sheet, &finding);
  if (settings.draws) draw_spectra(sheet, &finding);
  sheet->figure.title = arena_printf(context->arena, "the spectrum of %s on %s", scheme, name);
  return COURANT_DONE;
}
