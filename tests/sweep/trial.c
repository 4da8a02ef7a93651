#include "tests/sweep/trial.h"

#include "compiler/check/check.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/problem.h"
#include "compiler/optimise/optimise.h"
#include "library/compile/cache.h"
#include "runtime/stepping/inspect.h"

#include <string.h>

/* Some steps of some hundred roundings each, which an unstable scheme amplifies. */
static const double TOLERANCE = 1e-11;

/* Enough for a scheme of three levels, and too few for most unstable ones to fail. */
enum { STEPS = 3 };

/* Counts, units and origins are powers of two, so that every frame starts from the same digits. */
static const int CELLS[AXIS_COUNT] = {16, 8, 4};

/* One way to pose a problem. */
typedef struct {
  bool mirrored, swapped, rescaled, moved;
} frame_t;

enum { PLAIN, MIRRORED, SWAPPED, RESCALED, MOVED, FRAME_COUNT };
static const frame_t frames[FRAME_COUNT] = {[MIRRORED].mirrored = true,
                                            [SWAPPED].swapped = true,
                                            [RESCALED].rescaled = true,
                                            [MOVED].moved = true};

typedef enum { ROUGH, PLANE, STEADY } data_t;

typedef struct {
  const char *name, *lower, *upper; /* %s stands for the state */
} rule_t;

static const rule_t rules[] = {
    {"periodic", "periodic", "periodic"},       {"outflow", "outflow", "outflow"},
    {"inflow", "inflow(%s)", "inflow(%s)"},     {"fixed", "fixed(%s)", "fixed(%s)"},
    {"gradient", "gradient(0)", "gradient(0)"}, {"wall", "wall", "wall"},
    {"mixed", "fixed(%s)", "outflow"}};

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  library_t *library;
  const char *scheme;
  const model_t *model;
  const courant_kernel *kernels[FRAME_COUNT];
  int problem_count;
  /* Of the comparison that is under way: */
  const rule_t *rule;
  bool on_nodes;
  verdict_t verdict;
} trial_t;

typedef struct {
  const instance_t *instance;
  const courant_kernel *kernel;
  frame_t frame;
  courant_box grid;
  courant_status status;
  double *start[LIMIT_UNKNOWNS], *end[LIMIT_UNKNOWNS];
} run_t;

/* A swap exchanges the first axis and the last. */
static int axis_in(frame_t frame, int dimensions, int axis) {
  return frame.swapped && (axis == 0 || axis == dimensions - 1) ? dimensions - 1 - axis : axis;
}

static const char *replaced(arena_t *arena, const char *text, const char *word, const char *value) {
  GString *result = g_string_append(arena_string(arena), text);
  g_string_replace(result, word, value, 0);
  return result->str;
}

static const char *filled_in(const trial_t *trial, const char *text, frame_t frame, data_t data) {
  int dimensions = trial->model->dimensions;
  const char *jumps = "(sin(7*$X^2)/2 + (if 1.3 < $X < 1.7 then 2/5 else -1/3))";
  const char *values[][2] = {
      {"$W", data == STEADY                     ? "0"
             : data == PLANE || dimensions == 1 ? "$J"
             : dimensions == 2                  ? "($J * cos(3*$X + 5*$Y))"
                                                : "($J * cos(3*$X + 5*$Y + 7*$Z))"},
      {"$J", jumps},
      {"$M", data == STEADY && strcmp(trial->rule->name, "wall") == 0 ? "0" : "1"},
      {"$X", "($S * ($x - $O) / $L)"},
      {"$Y", "(($y - $O) / $L)"},
      {"$Z", "(($z - $O) / $L)"},
      {"$V", "($L / $T)"},
      {"$S", frame.mirrored ? "(-1)" : "1"},
      {"$O", frame.moved ? "(-4096)" : "0"},
      {"$L", frame.rescaled ? "1024" : "1"},
      {"$T", frame.rescaled ? "(2^30)" : "1"},
      {"$U", frame.rescaled ? "(1/2^60)" : "1"},
      {"$x", axis_name(axis_in(frame, dimensions, 0))},
      {"$y", axis_name(axis_in(frame, dimensions, 1))},
      {"$z", axis_name(axis_in(frame, dimensions, 2))}};
  for (size_t k = 0; k < G_N_ELEMENTS(values); k++)
    text = replaced(trial->arena, text, values[k][0], values[k][1]);
  return text;
}

/* A plane wave has the rule at the ends of its own axis alone. */
static void describe_axes(const trial_t *trial, GString *out, frame_t frame, data_t data,
                          const char *state) {
  static const rule_t *const periodic = rules;
  GString *domain = arena_string(trial->arena), *cells = arena_string(trial->arena);
  for (int axis = 0; axis < trial->model->dimensions; axis++) {
    int original = axis_in(frame, trial->model->dimensions, axis);
    bool mirrored = frame.mirrored && original == 0;
    const rule_t *rule = data == PLANE && original > 0 ? periodic : trial->rule;
    g_string_append_printf(domain, "%s%s", axis ? ", " : "",
                           mirrored ? "-2 * $L .. -$L" : "$O + $L .. $O + 2 * $L");
    g_string_append_printf(cells, "%s%d", axis ? ", " : "", CELLS[original]);
    for (int side = 0; side < 2; side++)
      g_string_append_printf(
          out, "  boundary %s %s\n", side_name(axis, side),
          replaced(trial->arena, side == mirrored ? rule->lower : rule->upper, "%s", state));
  }
  g_string_append_printf(out, "  domain %s; cells %s\n", domain->str, cells->str);
}

static const instance_t *pose(trial_t *trial, frame_t frame, data_t data) {
  const model_t *model = trial->model;
  const char *state = data == STEADY && model->steady ? model->steady : model->state;
  const char *name = arena_printf(trial->arena, "posed%d", trial->problem_count++);
  GString *text = arena_string(trial->arena);
  g_string_append_printf(text, "problem %s {\n  equation %s; initial %s\n", name, model->equation,
                         state);
  describe_axes(trial, text, frame, data, state);
  g_string_append_printf(text, "  grid %s; scheme %s; until 100 * $T; dt $T / 64\n}\n",
                         trial->on_nodes ? "nodes" : "centres", trial->scheme);
  const char *description = filled_in(trial, text->str, frame, data);
  library_add(trial->library, source_decode(trial->arena, name, description, strlen(description)));
  if (!check_user_files(trial->library)) return NULL;
  return lower_problem(trial->log,
                       library_find(trial->library, NULL, DECL_PROBLEM, (ast_name_t){.text = name}),
                       (overrides_t){0});
}

static bool has_fields(const declaration_t *equation) {
  FOR_EACH (parameter, equation->parameters)
    if (parameter->varies) return true;
  return false;
}

/* NULL if the scheme does not accept the equation. Only fields make a kernel depend on the frame.
 */
static const courant_kernel *kernel_for(trial_t *trial, const instance_t *instance, int frame) {
  const courant_kernel **kernel = &trial->kernels[has_fields(instance->equation) ? frame : PLAIN];
  if (*kernel) return *kernel;
  const problem_t *problem = &instance->problem->problem;
  program_t *program = lower_program(
      trial->log, (lower_request_t){problem->scheme, instance->equation, problem->equation,
                                    instance->dimensions, .values = instance->params});
  if (!program || !optimise(trial->log, program)) return NULL;
  if (!(*kernel = load_kernel(trial->log, program))) g_error("%s", trial->log->text->str);
  return *kernel;
}

static ptrdiff_t index_of(const run_t *run, const ptrdiff_t *at) {
  return at[0] + run->grid.end[0] * (at[1] + run->grid.end[1] * at[2]);
}

/* Runs its body with `at` at each point of a box. */
#define FOR_POINTS(at, box)                                                                        \
  COURANT_FOR_ROWS (at, box)                                                                       \
    for ((at)[0] = (box).first[0]; (at)[0] < (box).end[0]; (at)[0]++)

static void take_steps(const trial_t *trial, run_t *run, courant_solver *solver) {
  run->grid = courant_solver_layout(solver)->grid;
  for (courant_place place = {0}; place.unknown < run->kernel->unknown_count; place.unknown++) {
    double *start = run->start[place.unknown] =
        ARENA_NEW(trial->arena, double, courant_volume(&run->grid));
    run->end[place.unknown] = ARENA_NEW(trial->arena, double, courant_volume(&run->grid));
    FOR_POINTS (at, run->grid) {
      courant_solver_place(solver, at, &place);
      start[index_of(run, at)] = profile_at(&run->instance->initial, &place, NULL);
    }
  }
  run->status = courant_solver_set_state(solver, 0, (const double *const *)run->start);
  if (run->status == COURANT_OK)
    run->status = courant_solver_advance(solver, run->instance->until, STEPS);
  courant_solver_get_state(solver, run->end);
}

/* Steps follow the waves and the diffusion, so that the choice of a step is under test too. */
static run_t run_in(trial_t *trial, int frame, data_t data) {
  run_t run = {pose(trial, frames[frame], data), .frame = frames[frame]};
  if (run.instance) run.kernel = kernel_for(trial, run.instance, frame);
  if (!run.kernel) g_error("%s", trial->log->text->str);
  bool has_rate = courant_find_stage(run.kernel, COURANT_STAGE_SPEED) ||
                  courant_find_stage(run.kernel, COURANT_STAGE_DIFFUSIVITY);
  courant_solver *solver = NULL;
  run.status = courant_solver_create(run.kernel, run.instance->params, run.instance->axes,
                                     has_rate ? (courant_timing){.cfl = 0.2} : run.instance->timing,
                                     (courant_layout_options){0}, &solver);
  if (solver) take_steps(trial, &run, solver);
  courant_solver_destroy(solver);
  return run;
}

static const char *unknown_name(const run_t *run, int unknown) {
  return run->instance->equation->equation.members.items[unknown].name.text;
}

/* A swap of the axes makes qx of qy. */
static int counterpart(const trial_t *trial, const run_t *run, int unknown) {
  const char *name = unknown_name(run, unknown);
  int length = (int)strlen(name) - 1;
  if (!run->frame.swapped || length == 0 || !strchr("xy", name[length])) return unknown;
  return equation_member(
      &run->instance->equation->equation,
      arena_printf(trial->arena, "%.*s%c", length, name, name[length] == 'x' ? 'y' : 'x'));
}

static ptrdiff_t image_of(const run_t *run, const ptrdiff_t *at) {
  ptrdiff_t image[AXIS_COUNT];
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    image[axis] = at[axis_in(run->frame, run->instance->dimensions, axis)];
  if (run->frame.mirrored) image[0] = run->grid.end[0] - 1 - image[0];
  return index_of(run, image);
}

static double worse(double defect, double next) { return next <= defect ? defect : next; }

/* Each unknown's unit and sign in the other frame are read off the initial data, at a point inside.
 */
static double difference(const trial_t *trial, const run_t *plain, const run_t *other) {
  if (plain->status != COURANT_OK || other->status != COURANT_OK) return INFINITY;
  const ptrdiff_t inside[AXIS_COUNT] = {3};
  double defect = 0;
  for (int k = 0; k < plain->kernel->unknown_count; k++) {
    int same = counterpart(trial, other, k);
    double unit =
        other->start[same][image_of(other, inside)] / plain->start[k][index_of(plain, inside)];
    FOR_POINTS (at, plain->grid)
      defect = worse(defect, fabs(other->end[same][image_of(other, at)] / unit -
                                  plain->end[k][index_of(plain, at)]));
  }
  return defect;
}

static double drift(const run_t *run) {
  double defect = run->status == COURANT_OK ? 0 : INFINITY;
  for (int k = 0; k < run->kernel->unknown_count; k++)
    for (ptrdiff_t i = 0; i < courant_volume(&run->grid); i++)
      defect = worse(defect, fabs(run->end[k][i] - run->start[k][i]));
  return defect;
}

/* A node at the end of an axis has half a cell. */
static double change_of_mean(const run_t *run, int unknown) {
  double change = 0;
  FOR_POINTS (at, run->grid) {
    double weight = 1;
    for (int along = 0; along < run->instance->dimensions; along++) {
      const courant_axis *axis = &run->instance->axes[along];
      bool is_end = axis->nodes && !courant_is_periodic(axis) && at[along] % axis->cells == 0;
      weight *= (is_end ? 0.5 : 1) / (double)axis->cells;
    }
    ptrdiff_t i = index_of(run, at);
    change += weight * (run->end[unknown][i] - run->start[unknown][i]);
  }
  return run->status == COURANT_OK ? fabs(change) : INFINITY;
}

/* A wall stops the flux of what it does not negate, and no gradient stops diffusion. */
static bool is_shut_in(const trial_t *trial, const run_t *run, int unknown) {
  const courant_kernel *kernel = run->kernel;
  if (!strstr(trial->model->conserved,
              arena_printf(trial->arena, "%s ", unknown_name(run, unknown))))
    return false;
  bool is_even = true;
  for (int k = 0; k < kernel->boundaries->count; k++) {
    const courant_boundary_stage *stage = &kernel->boundaries->stages[k];
    if (stage->rule == COURANT_WALL && !stage->of_gradient && (stage->unknowns & 1U << unknown))
      is_even &= !stage->anchors;
  }
  switch (run->instance->axes[0].left.rule) {
  case COURANT_PERIODIC: return true;
  case COURANT_WALL: return is_even;
  case COURANT_GRADIENT: return !run->instance->equation->equation.terms[TERM_FLUX];
  default: return false;
  }
}

static void judge(trial_t *trial, property_t property, double defect) {
  trial->verdict.comparisons++;
  if (defect <= TOLERANCE) return;
  LIST_PUSH(trial->arena, trial->verdict.findings,
            (finding_t){property, trial->rule->name, trial->on_nodes, defect});
}

static void compare(trial_t *trial, property_t property, const run_t *plain, int frame,
                    data_t data) {
  if (trial->model->lacks & property) return;
  run_t other = run_in(trial, frame, data);
  judge(trial, other.status == COURANT_OK ? property : FINISHES, difference(trial, plain, &other));
}

/* Relations on faces need one boundary value for each unknown, and `run` refuses other rules. */
static bool refuses_rule(const run_t *run) {
  const courant_stage *band = courant_find_stage(run->kernel, COURANT_STAGE_RESIDUAL);
  return run->status == COURANT_SINGULAR && band && band->system->on_faces;
}

static void try_rule(trial_t *trial, bool is_well_balanced) {
  const model_t *model = trial->model;
  run_t plain = run_in(trial, PLAIN, ROUGH);
  if (refuses_rule(&plain)) return;
  judge(trial, FINISHES, plain.status == COURANT_OK ? 0 : INFINITY);
  if (plain.status != COURANT_OK) return;
  for (int k = 0; k < plain.kernel->unknown_count; k++)
    if (is_shut_in(trial, &plain, k)) judge(trial, CONSERVES, change_of_mean(&plain, k));
  compare(trial, MIRRORS, &plain, MIRRORED, ROUGH);
  compare(trial, IGNORES_UNITS, &plain, RESCALED, ROUGH);
  compare(trial, IGNORES_ORIGIN, &plain, MOVED, ROUGH);
  if (!(model->lacks & KEEPS_STEADY) && (!model->steady || is_well_balanced)) {
    run_t steady = run_in(trial, PLAIN, STEADY);
    judge(trial, KEEPS_STEADY, drift(&steady));
  }
  if (model->dimensions == 1) return;
  compare(trial, SWAPS_AXES, &plain, SWAPPED, ROUGH);
  /* Coefficients that vary would bend a plane wave. */
  if (has_fields(plain.instance->equation)) return;
  run_t plane = run_in(trial, PLAIN, PLANE);
  judge(trial, FINISHES, plane.status == COURANT_OK ? 0 : INFINITY);
  if (plane.status == COURANT_OK) compare(trial, SWAPS_PLANES, &plane, SWAPPED, PLANE);
}

verdict_t try_scheme(arena_t *arena, const char *scheme, const model_t *model,
                     bool is_well_balanced) {
  trial_t trial = {arena, diagnostics_create(arena), .scheme = scheme, model, .rule = rules};
  trial.library = library_create(trial.log, embedded_catalogue);
  library_add(trial.library,
              source_decode(arena, "extra.cfl", extra_equations, strlen(extra_equations)));
  const instance_t *instance = pose(&trial, frames[PLAIN], ROUGH);
  if (!instance) g_error("%s", trial.log->text->str);
  if (!kernel_for(&trial, instance, PLAIN)) return trial.verdict;
  for (; trial.rule < rules + G_N_ELEMENTS(rules); trial.rule++) {
    if (strcmp(trial.rule->name, "wall") == 0 && !instance->equation->equation.along[0][LINE_WALL])
      continue;
    /* The nodes of a ring differ from its cells only in their coordinates. */
    for (int nodes = 0; nodes <= (trial.rule != rules); nodes++) {
      trial.on_nodes = nodes;
      try_rule(&trial, is_well_balanced);
    }
  }
  return trial.verdict;
}
