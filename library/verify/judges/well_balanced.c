/* The claim `well_balanced` in; out, whether the kernel keeps the equation's steady states.
 *
 * Members of each declared family are laid on several grids, and take a few steps. The grids are
 * coarse, so that the error of a scheme of high order is far above rounding. A steady state need
 * not be periodic, so a change counts only in cells that the seam of the grid cannot reach. */
#include "compiler/lower/lower.h"
#include "compiler/lower/steady_lines.h"
#include "library/verify/judges/claims.h"
#include "library/verify/judges/ranges.h"

#include <math.h>

enum {
  STEPS = 3,        /* enough for a scheme with a first step of its own, or one that alternates */
  MOST_MEMBERS = 6, /* of a family, on each grid */
  POINTS_BUDGET = 8192, /* which those members share */
};

/* Of the size of the terms of a step. */
static const double ROUNDING = 1e-11;

/* Of a field. The tail of a bump may vary by so little that any scheme keeps the state. */
static const double LEAST_VARIATION = 1e-6;

/* These are sums of powers of two, so the kernel finds exactly the same places as we do. */
static const struct domain {
  double lower, length;
  enum { ALWAYS, FOR_GIVEN_FIELDS, AS_LAST_RESORT } use;
} domains[] = {{0, 1, ALWAYS},
               {1, 2, ALWAYS},
               {1, 8, ALWAYS},
               {1, 32, ALWAYS},
               {-1, 2, FOR_GIVEN_FIELDS},
               {-16, 32, FOR_GIVEN_FIELDS},
               {-1024, 4096, FOR_GIVEN_FIELDS},
               {0, 0x1p-8, AS_LAST_RESORT}};

typedef struct {
  lab_t *lab;
  rig_t *rig;
  const ast_statement_t *line;
  steady_family_t *family;
  const char *fields;      /* what to say of those that were chosen */
  int margins[AXIS_COUNT]; /* the cells at each end that the seam can reach */
  torus_t *torus;
  double *start; /* the steady state on it */
  int kept;      /* how many have been kept so far */
} balance_t;

static double *coordinate(courant_place *place, int axis) {
  return axis == 0 ? &place->x : axis == 1 ? &place->y : &place->z;
}

/* By Gauss's rule of four points along this axis and those after it, as a run starts. */
static bool add_mean(const balance_t *balance, steady_state_t member, int axis, double weight,
                     state_t *mean) {
  static const double nodes[] = {0.1699905217924281324, 0.4305681557970262876},
                      weights[] = {0.3260725774312730713, 0.1739274225687269287};
  if (axis == balance->rig->request.dimensions) {
    for (int k = 0; k < LIMIT_UNKNOWNS; k++) mean->values[k] += weight * member.state.values[k];
    return true;
  }
  for (int k = 0; k < 4; k++) {
    steady_state_t moved = member;
    courant_place place = member.place;
    *coordinate(&place, axis) +=
        (k % 2 ? 1 : -1) * nodes[k / 2] * balance->torus->plan.widths[axis];
    if (!steady_move(balance->family, &moved, place) ||
        !add_mean(balance, moved, axis + 1, weight * weights[k / 2], mean))
      return false;
  }
  return true;
}

/* False unless the member is admissible on the whole grid. */
static bool lay_out(balance_t *balance, state_t seed) {
  const torus_t *torus = balance->torus;
  steady_state_t member;
  if (!steady_through(balance->family, torus_place(torus, 0), seed, &member)) return false;
  steady_state_t row_start = member;
  for (int point = 0; point < torus->points; point++) {
    bool starts_row = torus_index(torus, point, 0) == 0;
    if (starts_row) member = row_start;
    if (!steady_move(balance->family, &member, torus_place(torus, point))) return false;
    if (starts_row) row_start = member;
    bool on_averages = balance->rig->program->on_averages;
    state_t state = on_averages ? (state_t){{0}} : member.state;
    if (on_averages && !add_mean(balance, member, 0, 1, &state)) return false;
    for (int k = 0; k < balance->rig->unknown_count; k++)
      balance->start[k * torus->points + point] = state.values[k];
  }
  return true;
}

static state_t state_at(const balance_t *balance, int point) {
  state_t state = {{0}};
  for (int k = 0; k < balance->rig->unknown_count; k++)
    state.values[k] = balance->start[k * balance->torus->points + point];
  return state;
}

static double term_at(const balance_t *balance, const profile_t *term, int unknown, int point) {
  courant_place place = torus_place(balance->torus, point);
  place.unknown = unknown;
  return term->tapes[unknown] ? fabs(profile_at(term, &place, state_at(balance, point).values)) : 0;
}

/* The longest step that the scheme's ranges allow, and at which the source is not stiff. */
static double longest_step(const balance_t *balance) {
  const rig_t *rig = balance->rig;
  claimed_ranges_t ranges = working_ranges(balance->lab, rig, NULL);
  double nu = fmin(1, fmax(ranges.nu.upper.value, -ranges.nu.lower.value)),
         r = fmin(0.5, ranges.r.upper.value), dx = balance->torus->plan.widths[0], rate = 0;
  for (int point = 0; point < balance->torus->points; point++) {
    courant_place place = torus_place(balance->torus, point);
    state_t state = state_at(balance, point);
    for (int axis = 0; axis < rig->request.dimensions; axis++)
      rate = fmax(rate, rig_speed(rig, state.values, &place, axis) / (dx * (nu > 0 ? nu : 0.25)));
    rate = fmax(rate, rig_diffusivity(rig, state.values, &place) / (dx * dx * (r > 0 ? r : 0.125)));
    for (int k = 0; k < rig->unknown_count; k++)
      rate = fmax(rate, term_at(balance, &rig->terms->source_slopes[k], k, point));
  }
  return rate > 0 ? 1 / rate : dx;
}

/* Of the terms of an unknown's update, in the cells along x that go into it. */
static double size_near(const balance_t *balance, int unknown, int centre) {
  const torus_t *torus = balance->torus;
  const term_profiles_t *terms = balance->rig->terms;
  double size = 0;
  for (int cells = -balance->margins[0]; cells <= balance->margins[0]; cells++) {
    int index = torus_index(torus, centre, 0) + cells, point = centre + cells;
    if (index < 0 || index >= torus->plan.cells[0]) continue;
    double rate = term_at(balance, &terms->source, unknown, point);
    for (int axis = 0; axis < balance->rig->request.dimensions; axis++)
      rate += term_at(balance, &terms->flux[axis], unknown, point) / torus->plan.widths[axis];
    size =
        fmax(size, fabs(balance->start[unknown * torus->points + point]) + torus->plan.dt * rate);
  }
  return size;
}

static bool has_band_solve(const rig_t *rig) {
  return courant_find_stage(rig->kernel, COURANT_STAGE_RESIDUAL) != NULL;
}

static bool is_inside(const balance_t *balance, courant_place place) {
  const torus_plan_t *plan = &balance->torus->plan;
  for (int axis = 0; axis < balance->rig->request.dimensions; axis++) {
    double cells = (*coordinate(&place, axis) - plan->lower) / plan->widths[axis];
    if (cells < balance->margins[axis] || cells > plan->cells[axis] - balance->margins[axis])
      return false;
  }
  return true;
}

/* A band solve carries the seam's disturbance to every cell, though it soon fades. This gives the
 * result with the first cell along each axis made like the last, which moves the seam. */
static double *result_with_moved_seam(const balance_t *balance, int steps) {
  const torus_t *torus = balance->torus;
  torus_t *other = torus_open(balance->rig, torus->plan);
  for (int point = 0; point < torus->points; point++) {
    int source = point;
    for (int axis = 0; axis < balance->rig->request.dimensions; axis++)
      if (torus_index(torus, point, axis) == 0) source = torus_neighbour(torus, source, axis, -1);
    for (int k = 0; k < balance->rig->unknown_count; k++)
      other->values[k * torus->points + point] = balance->start[k * torus->points + source];
  }
  bool ran = torus_start(other, other->values) && torus_step(other, steps);
  double *result = ran ? g_memdup2(other->values, sizeof(double) * (size_t)other->size) : NULL;
  torus_close(other);
  return result;
}

static const char *evidence_at(const balance_t *balance, int point, const char *event) {
  const torus_plan_t *plan = &balance->torus->plan;
  arena_t *arena = balance->lab->arena;
  return arena_printf(arena,
                      "from %s of '%s'%s, with dx = %.6g and dt = %.3g, %s at x = %.6g, where %s",
                      balance->rig->program->on_averages ? "the cell means of a state" : "a state",
                      span_text(arena, balance->line->span), balance->fields, plan->widths[0],
                      plan->dt, event, torus_place(balance->torus, point).x,
                      rig_state_text(balance->rig, state_at(balance, point).values));
}

typedef struct {
  bool is_conclusive;
  const char *evidence;
} outcome_of_steps_t;

static outcome_of_steps_t compare_with_start(const balance_t *balance, int steps) {
  const torus_t *torus = balance->torus;
  bool has_band = has_band_solve(balance->rig), has_changed = false;
  double *moved = has_band ? result_with_moved_seam(balance, steps) : NULL, largest = 0;
  int worst = 0;
  for (int k = 0; k < torus->size; k++) {
    int point = k % torus->points;
    double change = fabs(torus->values[k] - balance->start[k]);
    if (!is_inside(balance, torus_place(torus, point))) continue;
    double from_seam = !has_band ? 0 : moved ? 100 * fabs(moved[k] - torus->values[k]) : INFINITY;
    if (change <= ROUNDING * fabs(balance->start[k]) ||
        change <= ROUNDING * size_near(balance, k / torus->points, point))
      continue;
    has_changed = true;
    if (change <= from_seam || change <= largest) continue;
    largest = change;
    worst = k;
  }
  g_free(moved);
  if (largest == 0) return (outcome_of_steps_t){.is_conclusive = !has_changed};
  return (outcome_of_steps_t){
      true,
      evidence_at(balance, worst % torus->points,
                  arena_printf(balance->lab->arena, "%s changes by %.3g in %s",
                               balance->rig->program->unknown_names.items[worst / torus->points],
                               torus->values[worst] - balance->start[worst],
                               steps == 1 ? "one step"
                                          : arena_printf(balance->lab->arena, "%d steps", steps)))};
}

static outcome_of_steps_t take_steps(balance_t *balance, double dt) {
  torus_t *torus = balance->torus;
  outcome_of_steps_t outcome = {.is_conclusive = isfinite(dt) && dt > 0};
  if (!outcome.is_conclusive) return outcome;
  torus_set_dt(torus, dt);
  bool runs = torus_start(torus, balance->start);
  for (int step = 1; step <= STEPS && runs && outcome.is_conclusive && !outcome.evidence; step++) {
    runs = torus_step(torus, 1);
    if (runs) outcome = compare_with_start(balance, step);
  }
  if (runs) return outcome;
  const courant_report *report = &torus->solver->report;
  courant_place place = {.x = report->failed_x, .y = report->failed_y, .z = report->failed_z};
  if (!is_inside(balance, place)) return (outcome_of_steps_t){0};
  int point = (int)((place.x - torus->plan.lower) / torus->plan.widths[0]);
  return (outcome_of_steps_t){true, evidence_at(balance, point, "the scheme breaks down")};
}

/* Seeds are of about unit size, which may be too shallow for the bed. */
static const char *try_members(balance_t *balance) {
  static const double shares[] = {0.73, 0.21}, sizes[] = {1, 32, 1024, 32768};
  int wanted = CLAMP(POINTS_BUDGET / balance->torus->points, 1, MOST_MEMBERS), members = 0;
  for (size_t size = 0; size < G_N_ELEMENTS(sizes) && members == 0; size++) {
    FOR_EACH (drawn, balance->rig->states) {
      state_t seed = *drawn;
      for (int k = 0; k < LIMIT_UNKNOWNS; k++) seed.values[k] *= sizes[size];
      if (members == wanted || !lay_out(balance, seed)) continue;
      outcome_of_steps_t outcome =
          take_steps(balance, shares[members++ % 2] * longest_step(balance));
      if (outcome.evidence) return outcome.evidence;
      balance->kept += outcome.is_conclusive;
    }
  }
  return NULL;
}

static int reach_of_step(const program_t *program, int axis) {
  int reach = 0;
  FOR_EACH (stage, program->stages) {
    int widest = 0;
    FOR_EACH (field, program->fields) widest = MAX(widest, stage_width_along(stage, *field, axis));
    if (stage->phase != PHASE_MEASURE) reach += widest;
  }
  return reach;
}

/* At least half of the cells along x are judged, and a few along the other axes. */
static torus_plan_t plan_grid(balance_t *balance, struct domain domain) {
  torus_plan_t plan = {.dt = 1, .lower = domain.lower};
  int dimensions = balance->rig->request.dimensions;
  for (int axis = 0; axis < dimensions; axis++) {
    int margin = STEPS * reach_of_step(balance->rig->program, axis);
    if (has_band_solve(balance->rig)) margin = MAX(margin, dimensions == 1 ? 64 : 16);
    balance->margins[axis] = margin;
    plan.cells[axis] = axis == 0 ? 64 : 2 * margin + 4;
    while (axis == 0 && plan.cells[0] < 4 * margin) plan.cells[0] *= 2;
    plan.widths[axis] = domain.length / plan.cells[0] * (1 << axis);
  }
  return plan;
}

static bool gives_fields(const ast_expr_t *reference) {
  const declaration_t *equation = referenced_declaration(reference);
  for (int k = 0; k < equation->parameters.count; k++)
    if (equation->parameters.items[k].varies && referenced_argument(reference, k)) return true;
  return false;
}

/* A field that the claim gives may vary only somewhere else, and then this grid tests nothing. */
static bool misses_given_fields(const balance_t *balance, const claim_t *claim) {
  const instance_t *instance = &balance->rig->instance;
  diagnostics_t *quiet = diagnostics_create(balance->lab->arena);
  bool should_vary = false;
  for (int k = 0; k < instance->equation->parameters.count; k++) {
    const ast_expr_t *given = referenced_argument(claim->equation, k);
    if (!given || !isnan(lower_constant(quiet, given, instance->equation, instance->params)))
      continue;
    should_vary = true;
    profile_t field = lower_field(quiet, instance, k);
    double first = NAN;
    for (int point = 0; point < balance->torus->points; point++) {
      courant_place place = torus_place(balance->torus, point);
      if (!is_inside(balance, place)) continue;
      double value = profile_at(&field, &place, NULL);
      if (isnan(first)) first = value;
      if (fabs(value - first) > LEAST_VARIATION * fmax(1, fabs(first))) return false;
    }
  }
  return should_vary;
}

static const char *try_family(balance_t *balance, const claim_t *claim) {
  const char *evidence = NULL;
  balance->kept = 0;
  if (!rig_kernel(balance->rig)) return NULL;
  for (size_t k = 0; k < G_N_ELEMENTS(domains) && !evidence; k++) {
    if (domains[k].use == FOR_GIVEN_FIELDS ? !gives_fields(claim->equation)
                                           : domains[k].use == AS_LAST_RESORT && balance->kept > 0)
      continue;
    balance->torus = torus_open(balance->rig, plan_grid(balance, domains[k]));
    balance->start = g_new(double, (size_t)balance->torus->size);
    if (!misses_given_fields(balance, claim)) evidence = try_members(balance);
    g_free(balance->start);
    torus_close(balance->torus);
  }
  if (evidence || balance->kept > 0) return evidence;
  report_error(balance->lab->log, claim->span, "this claim could not be tested");
  report_note(balance->lab->log, balance->line->span,
              "no grid was found on which one of these states is admissible, and on which the "
              "given fields vary");
  report_help(balance->lab->log,
              "after 'for', give milder params, or fields that vary between x = 0 and 1");
  return NULL;
}

static steady_setting_t setting_of(const rig_t *rig) {
  return (steady_setting_t){rig->instance.equation, rig->request.equation, rig->instance.params,
                            rig->request.dimensions};
}

/* NULL after an error. */
static rig_t *rig_with_uneven_fields(lab_t *lab, const claim_t *claim, rig_t *plain) {
  diagnostics_t *faults = diagnostics_create(lab->arena);
  if (!verify_steady_lines(faults, setting_of(plain))) {
    verify_steady_lines(lab->log, setting_of(plain));
    return NULL;
  }
  rig_request_t request = plain->request;
  request.equation = with_uneven_fields(lab->arena, setting_of(plain));
  if (request.equation == plain->request.equation) return plain;
  request.params = plain->instance.params;
  rig_t *rig = lab_rig(lab, request);
  if (rig) return rig;
  report_error(lab->log, claim->span,
               "this claim covers any fields of equation '%s', but where they vary the scheme "
               "leaves out a term, or takes it as constant",
               declaration_name(plain->instance.equation));
  report_help(lab->log, "give the fields after 'for', as in shallow_water(bed = 0)");
  return NULL;
}

verdict_t judge_well_balanced(lab_t *lab, const claim_t *claim) {
  rigs_t rigs = claim_rigs(lab, claim, true);
  if (rigs.count == 0) {
    report_error(lab->log, claim->span, "the scheme leaves out the source that it is to balance");
    report_help(lab->log, "add it with source(v, x[i], x[i+1], t), or with add_source");
    return verdict_of_trial("the scheme does not run");
  }
  const char *evidence = NULL;
  bool is_uneven = false;
  rigs_t tried = {0};
  FOR_EACH (plain, rigs) {
    balance_t balance = {lab, .rig = rig_with_uneven_fields(lab, claim, *plain)};
    if (!balance.rig) return verdict_of_trial("it could not be tested");
    LIST_PUSH(lab->arena, tried, balance.rig);
    is_uneven |= balance.rig != *plain;
    balance.fields = balance.rig != *plain ? " over uneven fields" : "";
    FOR_EACH (line, balance.rig->instance.equation->equation.steady) {
      balance.line = *line;
      balance.family = lower_steady_family(lab->log, setting_of(balance.rig), *line);
      if (balance.family && !evidence) evidence = try_family(&balance, claim);
    }
  }
  verdict_t verdict = verdict_of_trial(evidence);
  verdict.scope = scope_with_sides(
      lab, tried, is_uneven ? "uneven fields, away from the sides" : "away from the sides");
  return verdict;
}
