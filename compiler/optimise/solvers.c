/* Chooses how each `solve` is solved, and replaces it by stages that do so. A relation that has its
 * unknowns only at i, and is linear or linearised, becomes a formula, which is fused like any
 * other:
 *
 *   solve v[i]: v[i] = u[i] - dt * k * v[i]    ->    v[i] = u[i] / (1 + dt * k)
 *
 * If it is not linear, it becomes a first guess and a stage that is repeated in each cell:
 *
 *   solve v[i]: g(v[i]) = 0    ->    v[i] = u[i];  repeat v[i] = v[i] - g(v[i]) / g'(v[i])
 *
 * If it has unknowns at other cells too, it becomes a first guess, the entries of its Jacobian and
 * its residual, for the runtime's band solver.
 *
 * Gives a program without STAGE_SOLVE. Changes results within the tolerance of Newton's method. */
#include "compiler/optimise/passes.h"

#include "compiler/algebra/linear_system.h"

typedef struct {
  program_t *program;
  arena_t *arena;
  stages_t stages; /* the new ones */
} expansion_t;

static void add_output(expansion_t *expansion, stage_t *stage, ir_field_t *field, ir_t value) {
  LIST_PUSH(expansion->arena, stage->outputs, field);
  LIST_PUSH(expansion->arena, stage->values, value);
}

static stage_t guess_stage(expansion_t *expansion, const stage_t *solve) {
  stage_t guess = {STAGE_UPDATE, .phase = solve->phase};
  for (int k = 0; k < solve->outputs.count; k++)
    add_output(expansion, &guess, solve->outputs.items[k], solve->system->guesses.items[k]);
  return guess;
}

/* A linear relation is solved from zero, which keeps a result accurate that is far below level
 * n. */
static void solve_by_formula(expansion_t *expansion, const stage_t *solve, bool linear) {
  const system_t *system = solve->system;
  ir_list_t steps = solve_with_jacobian(solve->values, solve->outputs, solve->values, system->span),
            values = {0};
  for (int k = 0; k < steps.count; k++)
    LIST_PUSH(expansion->arena, values, ir_sub(solve->outputs.items[k]->read, steps.items[k]));
  for (int k = 0; k < steps.count; k++)
    values = ir_substitute_all(values, solve->outputs.items[k]->read,
                               linear ? ir_integer(steps.items[k], 0) : system->guesses.items[k]);
  LIST_PUSH(expansion->arena, expansion->stages,
            (stage_t){STAGE_UPDATE, solve->phase, solve->outputs, .values = values});
}

static void iterate(expansion_t *expansion, stage_t *newton, ir_field_t *field, ir_t value) {
  const char *name = arena_printf(expansion->arena, "%s_after", field->name);
  ir_field_t *after = program_add_field(expansion->program, name, FIELD_SCRATCH);
  after->feeds = field;
  add_output(expansion, newton, after, value);
}

/* Whether a relation holds as closely as rounding and the spacing of the doubles let it. */
static ir_t holds(ir_t relation, field_list_t unknowns) {
  ir_graph_t *graph = relation.node->graph;
  precision_t precision = ir_precision(graph);
  /* One more step is taken from a residual this small, so the error is about its square. */
  double tolerance = graph->in_floats ? 1e-5 : 1e-12;
  /* Below the least normal number, the next is zero. */
  ir_t least = ir_double(graph, 4 * precision.tiny / tolerance),
       scale = ir_add(size_of_terms(relation), least);
  FOR_EACH (unknown, unknowns)
    scale = ir_add(scale, ir_mul(ir_abs(newton_slope(relation, (*unknown)->read)),
                                 ir_max(least, ir_abs((*unknown)->read))));
  ir_t small = ir_binary(OP_LE, ir_div(ir_abs(relation), ir_double(graph, tolerance)), scale);
  return ir_binary(OP_AND, small, ir_binary(OP_LT, scale, ir_double(graph, precision.huge)));
}

/* Each cell keeps the last point at which its residual fell, and goes halfway back to it from one
 * that is worse or not finite. Every such retreat doubles the residual that will be accepted, so
 * that a dip without a root does not trap it. `misfit` is that residual, and zero once the cell is
 * done; a cell that is done stands still, so its result does not depend on its neighbours in the
 * vector. */
static void solve_by_newton(expansion_t *expansion, const stage_t *solve) {
  stage_t start = guess_stage(expansion, solve),
          newton = {STAGE_NEWTON, solve->phase, .system = solve->system};
  ir_field_t *misfit = program_add_field(expansion->program, "misfit", FIELD_TEMPORARY);
  ir_t zero = ir_integer(misfit->read, 0), two = ir_integer(zero, 2), size = zero, unmet = zero,
       converged = ir_integer(zero, 1);
  FOR_EACH (relation, solve->values) {
    size = ir_add(size, ir_abs(*relation));
    ir_t is_met = holds(*relation, solve->outputs);
    converged = ir_binary(OP_AND, converged, is_met);
    /* The rounding of a relation that holds would hide the progress of one whose terms are tiny. */
    unmet =
        solve->values.count == 1 ? size : ir_add(unmet, ir_select(is_met, zero, ir_abs(*relation)));
  }
  ir_t done = ir_binary(OP_OR, ir_binary(OP_EQ, misfit->read, zero), ir_binary(OP_EQ, size, zero));
  ir_t better = ir_binary(OP_OR, converged, ir_binary(OP_LT, unmet, misfit->read));
  ir_list_t steps =
      solve_with_jacobian(solve->values, solve->outputs, solve->values, solve->system->span);
  for (int k = 0; k < steps.count; k++) {
    ir_field_t *unknown = solve->outputs.items[k];
    ir_field_t *anchor = program_add_field(
        expansion->program, arena_printf(expansion->arena, "%s_anchor", unknown->name),
        FIELD_TEMPORARY);
    ir_t v = unknown->read, retreat = ir_div(ir_add(v, anchor->read), two);
    add_output(expansion, &start, anchor, solve->system->guesses.items[k]);
    iterate(expansion, &newton, unknown,
            ir_select(done, v, ir_select(better, ir_sub(v, steps.items[k]), retreat)));
    iterate(expansion, &newton, anchor, ir_select(better, v, anchor->read));
  }
  ir_t largest = ir_double(zero.node->graph, ir_precision(zero.node->graph).huge);
  ir_t relaxed = ir_min(ir_mul(two, misfit->read), largest);
  add_output(expansion, &start, misfit, largest);
  iterate(expansion, &newton, misfit,
          ir_select(ir_binary(OP_OR, done, converged), zero, ir_select(better, unmet, relaxed)));
  LIST_PUSH(expansion->arena, expansion->stages, start);
  LIST_PUSH(expansion->arena, expansion->stages, newton);
}

static void add_entries(expansion_t *expansion, stage_t *matrix, ir_t relation, entry_t entry) {
  const ir_field_t *unknown = matrix->system->unknowns.items[entry.unknown];
  int along = matrix->system->along;
  reach_t reach = ir_reach_along(relation, unknown, along);
  for (entry.offset = reach.lowest; reach.reads && entry.offset <= reach.highest; entry.offset++) {
    ir_t derivative =
        newton_slope(relation, ir_shifted(unknown->read, shift_along(along, entry.offset)));
    /* A matrix of zeros still has a stage, and is found singular when it runs. */
    if (ir_equals(derivative, 0) && (matrix->values.count > 0 || entry.offset < reach.highest))
      continue;
    const char *name =
        arena_printf(expansion->arena, "by_%s_%d", unknown->name, matrix->values.count + 1);
    add_output(expansion, matrix, program_add_field(expansion->program, name, FIELD_LINES),
               derivative);
    LIST_PUSH(expansion->arena, matrix->system->entries, entry);
    if (ir_depends(derivative, ON_FIELDS | (ON_STEP & ~ON_DT))) matrix->system->steady = false;
    if (ir_varies(derivative)) matrix->system->uniform = false;
  }
}

static void solve_by_band(expansion_t *expansion, const stage_t *solve, bool linear) {
  system_t *system = solve->system;
  stage_t matrix = {STAGE_MATRIX, solve->phase, .system = system},
          residual = {STAGE_RESIDUAL, solve->phase, .system = system};
  system->iterates = !linear && !system->linearised;
  system->steady = system->uniform = true;
  for (int relation = 0; relation < solve->values.count; relation++) {
    for (int unknown = 0; unknown < solve->outputs.count; unknown++)
      add_entries(expansion, &matrix, solve->values.items[relation],
                  (entry_t){relation, unknown, 0});
    add_output(expansion, &residual, program_add_field(expansion->program, "mismatch", FIELD_LINES),
               solve->values.items[relation]);
  }
  stage_t guess = guess_stage(expansion, solve);
  LIST_PUSH(expansion->arena, expansion->stages, guess);
  LIST_PUSH(expansion->arena, expansion->stages, matrix);
  LIST_PUSH(expansion->arena, expansion->stages, residual);
}

static bool couples_cells(const stage_t *solve) {
  FOR_EACH (unknown, solve->outputs)
    if (stage_reads_around(solve, *unknown)) return true;
  return solve->system->on_faces;
}

void choose_solvers(program_t *program) {
  expansion_t expansion = {.program = program, .arena = program->graph->arena};
  FOR_EACH (stage, program->stages) {
    bool linear = stage->kind == STAGE_SOLVE && are_affine(stage->values, stage->outputs);
    if (!stage->system) {
      LIST_PUSH(expansion.arena, expansion.stages, *stage);
      continue;
    }
    stage->system->relations = stage->values;
    int first = expansion.stages.count;
    if (couples_cells(stage))
      solve_by_band(&expansion, stage, linear);
    else if (linear || stage->system->linearised)
      solve_by_formula(&expansion, stage, linear);
    else
      solve_by_newton(&expansion, stage);
    while (first < expansion.stages.count) expansion.stages.items[first++].guard = stage->guard;
  }
  program->stages = expansion.stages;
}
