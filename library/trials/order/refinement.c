/* A scheme of order p makes an error of dt dx^p in each step. So the order is read from how the
 * error after a fixed, small number of steps falls as the grid is refined. Then an unstable scheme
 * has an order too, and what a limiter does at the crests stays there. */
#include "library/trials/order/refinement.h"

#include "library/trials/order/local_error.h"
#include "library/verify/judges/ranges.h"

/* On the grid of level j, the data's phase changes by about 2^-j from cell to cell. */
enum { COARSEST_LEVEL = 2, FIRST_LEVEL = 9, FINEST_LEVEL = 19, LAST = CHECKPOINT_COUNT - 1 };

/* Refining on to this error in a step shows a small term of low order beside a large one. A finer
 * grid would bring the jumps down to the epsilons that guard divisions. */
static const double SMALL_ERROR = 1e-9;

/* Where rounding has grown to this, the scheme has amplified it. */
static const double AMPLIFIED_ROUNDING = 1e-8;

static const double LARGEST_GUARD = 1e-8, LARGEST_ALLOWANCE = 1e-6;

static const measured_order_t TOO_HIGH = {INFINITY, .evidence = "its errors are those of rounding"};

typedef struct {
  patch_t patch;
  double allowance; /* the error in a step that is not held against the scheme */
  bool has_run[FINEST_LEVEL + 1];
  patch_errors_t levels[FINEST_LEVEL + 1];
} ladder_t;

static double width_at(const smooth_case_t *smooth, int level) {
  return ldexp(1, -level) / smooth->wave_number;
}

static const patch_errors_t *errors_at(ladder_t *ladder, int level) {
  double dx = width_at(ladder->patch.smooth, level);
  if (!ladder->has_run[level])
    ladder->levels[level] = run_patch(&ladder->patch, dx, case_step(ladder->patch.smooth, dx));
  ladder->has_run[level] = true;
  return &ladder->levels[level];
}

static bool is_clear(const patch_errors_t *errors) {
  return errors->size > CLEAR_OF_ROUNDING * errors->noise;
}

static const char *numbers_of(const smooth_case_t *smooth, double dx, double dt) {
  arena_t *arena = smooth->rig->log->arena;
  const char *nu = arena_printf(arena, "|nu| = %.3g", smooth->speed * dt / dx),
             *r = arena_printf(arena, "r = %.3g", smooth->diffusivity * dt / (dx * dx));
  if (smooth->speed > 0 && smooth->diffusivity > 0) return arena_printf(arena, "%s and %s", nu, r);
  return smooth->speed > 0         ? nu
         : smooth->diffusivity > 0 ? r
                                   : arena_printf(arena, "dt = %.3g", dt);
}

/* For a case in which no error stood clear of the noise. `errors` are those of the first level. */
static measured_order_t without_order(const patch_t *patch, const patch_errors_t *errors) {
  const smooth_case_t *smooth = patch->smooth;
  if (!errors->broke_down && patch->rounding < AMPLIFIED_ROUNDING)
    return errors->noise < AMPLIFIED_ROUNDING ? TOO_HIGH : NO_ORDER;
  double dx = width_at(smooth, FIRST_LEVEL);
  return (measured_order_t){
      0, true,
      arena_printf(smooth->rig->log->arena, "on smooth data %s, at %s, it %s by step %d",
                   case_text(smooth), numbers_of(smooth, dx, case_step(smooth, dx)),
                   errors->broke_down ? "breaks down"
                                      : "is so unstable that rounding hides its order",
                   patch->steps[LAST])};
}

/* A scheme with a history may make an error as it starts that it does not make again. Only the
 * error that keeps growing costs a power of dt, so the two are taken apart. NaN if neither shows.
 */
static double order_with_history(const patch_errors_t *coarse, const patch_errors_t *fine,
                                 double power_of_dt) {
  double order = NAN, gain = error_gain(fine, LAST), start = starting_error(fine);
  if (gain > 1.4 * error_gain(fine, LAST - 1) && gain > CLEAR_OF_ROUNDING / 3 * fine->noise)
    order = log2(error_gain(coarse, LAST) / gain) - power_of_dt;
  if (start < fine->size / 3) return order;
  /* Beside a starting error the gain is small, and shows no more than its nearest whole power. */
  double power = log2(starting_error(coarse) / start);
  return power + fmin(0, round(order - power));
}

/* From this level and the one before. */
static measured_order_t order_at(ladder_t *ladder, int level) {
  const smooth_case_t *smooth = ladder->patch.smooth;
  arena_t *arena = smooth->rig->log->arena;
  const patch_errors_t *coarse = errors_at(ladder, level - 1), *fine = errors_at(ladder, level);
  int steps = ladder->patch.steps[LAST];
  double dx = width_at(smooth, level - 1), dt = case_step(smooth, dx),
         fine_dt = case_step(smooth, dx / 2);
  double before = coarse->size / (steps * dt), after = fine->size / (steps * fine_dt);
  double order = log2(before / after), least = order;
  if (ladder->patch.steps[0] > 0)
    order = fmax(least, order_with_history(coarse, fine, log2(dt / fine_dt)));
  return (measured_order_t){
      order,
      .evidence = arena_printf(
          arena,
          "on smooth data %s, at %s, the relative error in a unit of time is %.2e for dx = %.3g "
          "and %.2e for half that, over %d step%s, which is order %.2f%s",
          case_text(smooth), numbers_of(smooth, dx, dt), before, dx, after, steps,
          steps > 1 ? "s" : "", fabs(order) < 0.005 ? 0 : order,
          order > least + 0.05 ? " if what it does only at the start is counted once" : "")};
}

/* On the finest pair of grids whose errors are more than rounding. */
static measured_order_t order_by_halving(ladder_t *ladder, double wanted) {
  int level = FIRST_LEVEL, steps = ladder->patch.steps[LAST];
  double small = ladder->patch.steps[0] > 0 ? SMALL_ERROR : SMALL_ERROR * steps;
  while (level < FINEST_LEVEL &&
         (!(errors_at(ladder, level)->size < small) || errors_at(ladder, level - 1)->broke_down))
    level += 2;
  const patch_errors_t *first = errors_at(ladder, level);
  if (first->broke_down) return without_order(&ladder->patch, first);
  while (level > COARSEST_LEVEL && !is_clear(errors_at(ladder, level))) level--;
  if (level == COARSEST_LEVEL || errors_at(ladder, level - 1)->broke_down)
    return without_order(&ladder->patch, first);
  measured_order_t measured = order_at(ladder, level);
  while (falls_short(measured, wanted) &&
         errors_at(ladder, level)->size < ladder->allowance * steps) {
    if (--level == COARSEST_LEVEL || !is_clear(errors_at(ladder, level - 1)))
      return measured.order < 1 ? TOO_HIGH : measured;
    measured_order_t coarser = order_at(ladder, level);
    if (coarser.order > measured.order + ORDER_SHORTFALL / 2) measured = coarser;
  }
  return measured;
}

enum { FITTED_POWERS = 7 };

/* Turns the values of a polynomial at 1, 2, 3 ... into its coefficients, by way of Newton's form.
 */
static void fit_polynomial(double *c) {
  for (int k = 1; k < FITTED_POWERS; k++)
    for (int j = FITTED_POWERS - 1; j >= k; j--) c[j] = (c[j] - c[j - 1]) / k;
  for (int k = FITTED_POWERS - 2; k >= 0; k--)
    for (int j = k; j < FITTED_POWERS - 1; j++) c[j] -= (k + 1) * c[j + 1];
}

/* With a flux and a diffusivity, r doubles when dx and dt are halved, and soon leaves the working
 * range. Until then terms of different orders are alike in size, and may cancel. So dx and dt are
 * multiplied by s = 1, 2, 3 ..., and the error in a unit of time is fitted by a polynomial in s.
 * The order is its lowest power. */
static measured_order_t order_by_fitting(ladder_t *ladder) {
  static const double LEAST_SHARE = 0.03, CLEAR_FOR_A_FIT = 1e5;
  patch_t *patch = &ladder->patch;
  const smooth_case_t *smooth = patch->smooth;
  int level = FIRST_LEVEL + 2;
  const patch_errors_t *first = errors_at(ladder, level);
  while (level > COARSEST_LEVEL + 3 && !(error_gain(errors_at(ladder, level), LAST) >
                                         CLEAR_FOR_A_FIT * errors_at(ladder, level)->noise))
    level--;
  if (first->broke_down || level == COARSEST_LEVEL + 3) return without_order(patch, first);
  double dx = width_at(smooth, level), dt = case_step(smooth, dx);
  double rates[MOST_PATCH_ERRORS][FITTED_POWERS] = {{0}}, sizes[FITTED_POWERS] = {0}, total = 0;
  for (int s = 1; s <= FITTED_POWERS; s++) {
    patch_errors_t errors = run_patch(patch, s * dx, s * dt);
    if (!isfinite(errors.size)) return NO_ORDER;
    for (int k = 0; k < errors.count; k++)
      rates[k][s - 1] = (errors.errors[LAST][k] - errors.errors[LAST - 1][k]) / s;
  }
  for (int k = 0; k < first->count; k++) {
    fit_polynomial(rates[k]);
    for (int power = 0; power < FITTED_POWERS; power++) {
      sizes[power] += fabs(rates[k][power]);
      total += fabs(rates[k][power]);
    }
  }
  int order = 0;
  while (sizes[order] < LEAST_SHARE * total) order++;
  return (measured_order_t){
      order,
      .evidence = arena_printf(smooth->rig->log->arena,
                               "on smooth data %s, at dx = %.3g with %s, %.0f%% of the error "
                               "is of order %d when dt shrinks with dx",
                               case_text(smooth), dx, numbers_of(smooth, dx, dt),
                               100 * sizes[order] / total, order)};
}

/* The largest constant of a scheme that is small enough to be a guard against division by zero. */
static double largest_epsilon(const program_t *program) {
  double epsilon = 0;
  FOR_EACH (stage, program->stages) {
    ir_list_t nodes = ir_nodes(stage->phase == PHASE_MEASURE ? (ir_list_t){0} : stage->values);
    FOR_EACH (e, nodes) {
      double size = ir_is(*e, OP_CONSTANT) ? fabs(exact_to_double(e->node->value)) : 0;
      if (size <= LARGEST_GUARD) epsilon = fmax(epsilon, size);
    }
  }
  return epsilon;
}

/* A guard that is added to a jump, or to its square, makes an error that no refinement removes. */
static double allowance_for(const smooth_case_t *smooth, double epsilon) {
  double height = 1;
  for (int k = 0; k < smooth->rig->unknown_count; k++)
    height = fmin(height, smooth->data.heights[k]);
  return CLAMP(10 * epsilon / (height * height), PUBLISHED_ROUNDING, LARGEST_ALLOWANCE);
}

/* A case is run quickly at first, and again while it falls short. Many steps outlast what a scheme
 * does at its start, and few keep the higher terms of the error small. */
typedef enum { QUICK_RUN, LONG_RUN, SHORT_RUN } run_kind_t;

/* A quick run takes as few steps as it can, and counts every error as one that grows. So it may
 * find too low an order for a scheme with a history. */
static void choose_steps(lab_t *lab, patch_t *patch, run_kind_t kind) {
  const rig_t *rig = patch->smooth->rig;
  int dimensions = rig->request.dimensions;
  bool is_stable = false;
  working_ranges(lab, rig, &is_stable);
  if (!has_history(rig)) {
    patch->steps[LAST] = 1;
  } else if (kind == QUICK_RUN) {
    patch->steps[LAST] = dimensions == 1 && is_stable ? 12 : dimensions < 3 ? 4 : 2;
  } else {
    int first = kind == SHORT_RUN || !is_stable || dimensions == 3 ? 2 : dimensions == 2 ? 4 : 12;
    for (int k = 0; k < CHECKPOINT_COUNT; k++) patch->steps[k] = first << k;
  }
}

static measured_order_t measure_case(lab_t *lab, expander_t *expander, const smooth_case_t *smooth,
                                     run_kind_t kind, double wanted) {
  arena_t *scratch = arena_create();
  ladder_t *ladder = ARENA_NEW(scratch, ladder_t, 1);
  ladder->patch =
      (patch_t){smooth, expand_solution(scratch, expander, smooth->params, &smooth->data),
                .is_wide = kind != QUICK_RUN};
  choose_steps(lab, &ladder->patch, kind);
  ladder->allowance = allowance_for(smooth, largest_epsilon(smooth->rig->program));
  measured_order_t measured = smooth->speed > 0 && smooth->diffusivity > 0
                                  ? order_by_fitting(ladder)
                                  : order_by_halving(ladder, wanted);
  arena_destroy(scratch);
  return measured;
}

/* Once a case has fallen short, only a lower order is worth a second look. */
static double aim_after(measured_order_t lowest, double wanted) {
  return falls_short(lowest, wanted) ? floor(lowest.order + ORDER_SHORTFALL) : wanted;
}

/* Terms of two orders may cancel by chance in one case, but hardly in its neighbour too. */
measured_order_t measure_order(lab_t *lab, const specimen_t *specimen, double wanted) {
  measured_order_t lowest = NO_ORDER;
  if (!rig_kernel(specimen->rig)) return lowest;
  expander_t *expander = expander_create(lab->arena, &specimen->rig->instance);
  smooth_cases_t cases = smooth_cases(lab, specimen);
  FOR_EACH (smooth, cases) {
    double aim = aim_after(lowest, wanted);
    measured_order_t here = measure_case(lab, expander, smooth, QUICK_RUN, aim);
    smooth_case_t nearby = *smooth;
    run_kind_t last = has_history(specimen->rig) ? SHORT_RUN : LONG_RUN;
    for (run_kind_t kind = LONG_RUN; kind <= last && falls_short(here, aim); kind++) {
      nearby = nearby_case(&nearby);
      measured_order_t again = measure_case(lab, expander, &nearby, kind, aim);
      if (here.broke_down || (isfinite(again.order) && again.order > here.order)) here = again;
    }
    lowest = lower_order(lowest, here);
    if (falls_short(lowest, ORDER_SHORTFALL * 2)) break;
  }
  return lowest;
}

measured_order_t measure_linear_order(lab_t *lab, double wanted) {
  measured_order_t lowest = NO_ORDER;
  specimens_t specimens = linear_specimens(lab);
  FOR_EACH (specimen, specimens) {
    lowest = lower_order(lowest, measure_order(lab, specimen, aim_after(lowest, wanted)));
    if (isfinite(wanted) && falls_short(lowest, wanted)) break;
  }
  return lowest;
}

double expected_order(lab_t *lab) {
  double order = 0;
  FOR_EACH (claim, referenced_declaration(lab->scheme)->scheme.claims)
    if (claim->kind == CLAIM_ORDER && !claim->equation) order = fmax(order, claim->order);
  if (order > 0) return order;
  if (!lab->linear_order) {
    double *measured = ARENA_NEW(lab->arena, double, 1);
    *measured = measure_linear_order(lab, INFINITY).order;
    lab->linear_order = measured;
  }
  return floor(*lab->linear_order + ORDER_SHORTFALL);
}
