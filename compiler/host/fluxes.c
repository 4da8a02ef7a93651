/* Adds the stages that give a step's face fluxes, one for each axis.
 *
 *   u_next = u - dt/dx (G(u)[i+1/2] - G(u)[i-1/2])
 *
 * becomes
 *
 *   F = G(u);    u_next = u - dt/dx (F[i+1/2] - F[i-1/2]);    flux_x = F[i-1/2]
 *
 * so that a Riemann problem is solved once. telescope.c finds the terms of the flux, and gauge.c
 * its constant. Assumes a lowered program with the source behind its switch. Changes no value. */
#include "compiler/host/host.h"

#include "compiler/host/telescope.h"
#include "compiler/ir/lists.h"
#include "compiler/proof/periodic.h"
#include "compiler/proof/sums.h"

/* In additions. Anything cheaper is computed again, which leaves the step as it was. */
enum { COST_OF_STORING = 6 };

/* Where the fluxes read a node. */
typedef struct {
  int axis;
  shift_t lowest, highest;
} need_t;

typedef struct {
  diagnostics_t *log;
  program_t *program;
  arena_t *arena;
  simplifier_t simplifier;
  phase_t phase;
  ir_list_t fluxes[AXIS_COUNT]; /* for each unknown, on the face after cell i */
  ir_table_t needs;             /* by unshifted node */
  ir_table_t reads;             /* likewise, of those that have been stored */
} flux_finder_t;

static void note_need(flux_finder_t *finder, ir_t e, int axis) {
  bool is_new = !ir_find(&finder->needs, ir_unshifted(e));
  need_t *need = ir_entry(&finder->needs, ir_unshifted(e));
  if (is_new) *need = (need_t){axis, e.shift, e.shift};
  for (int along = 0; along < AXIS_COUNT; along++) {
    need->lowest.along[along] = MIN(need->lowest.along[along], e.shift.along[along]);
    need->highest.along[along] = MAX(need->highest.along[along], e.shift.along[along]);
  }
}

/* A branch that is not taken may hold anything, so it is chosen away and not multiplied by 0. */
static ir_t weighted_value(weighted_t term) {
  ir_t product = ir_mul(term.weight, term.value), zero = ir_integer(product, 0);
  ir_list_t nodes = ir_nodes_of(term.weight);
  FOR_EACH (e, nodes)
    if (ir_is(*e, OP_SELECT)) return ir_select(ir_binary(OP_EQ, term.weight, zero), zero, product);
  return product;
}

/* Terms whose weights are equal or opposite share a product, so that a difference stays exact. */
static ir_t sum_of_terms(flux_finder_t *finder, weighted_list_t terms, ir_t scale, int axis) {
  weighted_list_t groups = {0};
  FOR_EACH (term, terms) {
    ir_t weight = simplified(&finder->simplifier, ir_mul(scale, term->weight));
    if (ir_equals(weight, 0)) continue;
    note_need(finder, term->value, axis);
    ir_t negated = simplified(&finder->simplifier, ir_neg(weight));
    weighted_t *group = NULL;
    FOR_EACH (known, groups)
      if (ir_same(known->weight, weight) || ir_same(known->weight, negated)) group = known;
    if (group)
      group->value =
          ir_binary(ir_same(group->weight, weight) ? OP_ADD : OP_SUB, group->value, term->value);
    else
      LIST_PUSH(finder->arena, groups, (weighted_t){term->value, weight});
  }
  ir_t sum = ir_integer(scale, 0);
  FOR_EACH (group, groups) sum = ir_add(sum, weighted_value(*group));
  return sum;
}

static void report_left_over(const flux_finder_t *finder, int unknown, ir_t left_over) {
  const program_t *program = finder->program;
  const ir_field_t *field = left_over.node->field;
  report_error(finder->log, program_scheme_span(program),
               "--fluxes needs conservation form, and %s of %s cannot be shown to change '%s' by "
               "differences across faces and the source alone",
               finder->phase == PHASE_STEP ? "a step" : "the first step", program->scheme_text,
               program->unknown_names.items[unknown]);
  if (left_over.node->origin.source)
    report_note(finder->log, left_over.node->origin, "no neighbouring cell takes this term back");
  bool remembers =
      program_has_phase(program, PHASE_FIRST_STEP) || program_has_phase(program, PHASE_SETUP);
  report_help(finder->log,
              "%swrite the step as u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2]), and take any "
              "other term from source(...)",
              field && remembers ? "start from u and not from an earlier level or a carried field: "
                                 : "");
}

static void report_inconsistency(const flux_finder_t *finder, int unknown, int axis) {
  const program_t *program = finder->program;
  report_error(finder->log, program_scheme_span(program),
               "on a constant state, the flux of '%s' along %s in %s is not that of equation '%s'",
               program->unknown_names.items[unknown], axis_name(axis), program->scheme_text,
               program->equation_name);
  report_help(finder->log, "--fluxes needs a consistent scheme: F[i+1/2] must be flux(u) where the "
                           "neighbours are equal, and the steps must add up to dt");
}

static bool find_fluxes_of(flux_finder_t *finder, int unknown) {
  const program_t *program = finder->program;
  telescoped_t found =
      telescope_step(program, &finder->simplifier, finder->phase, unknown, cell_weight(program));
  if (found.left_over.node) {
    report_left_over(finder, unknown, found.left_over);
    return false;
  }
  for (int axis = 0; axis < program->dimensions; axis++) {
    ir_t width = accepts_stretched_grid(program) ? ir_fraction(program->graph, 1, 1)
                                                 : ir_spacing(program->graph, axis);
    ir_t scale = ir_neg(ir_div(width, ir_leaf(program->graph, OP_DT)));
    ir_t flux = sum_of_terms(finder, found.along[axis], scale, axis);
    ir_t constant = missing_constant(program, finder->phase, flux,
                                     ir_part(program->host.facts.flux[axis], OP_VECTOR, unknown));
    if (!constant.node) {
      report_inconsistency(finder, unknown, axis);
      return false;
    }
    LIST_PUSH(finder->arena, finder->fluxes[axis], ir_add(flux, constant));
  }
  return true;
}

static ir_t read_instead(void *reads, ir_t original, const ir_t *operands) {
  const ir_t *read = ir_find(reads, original);
  return read ? *read : ir_rebuild(original, operands);
}

static bool is_worth_storing(ir_t e) {
  int cost = 0;
  ir_list_t nodes = ir_nodes_of(e);
  FOR_EACH (node, nodes) cost += ir_depends(*node, ON_FIELDS) ? op_info[node->node->op].cost : 0;
  return cost >= COST_OF_STORING;
}

static const need_t *unmet_need(const flux_finder_t *finder, ir_t node) {
  const need_t *need = ir_find(&finder->needs, node);
  return need && !ir_find(&finder->reads, node) && is_worth_storing(node) ? need : NULL;
}

/* Values that share a stage share its halo, so each must be needed on as many faces. */
static bool may_share_stage(const need_t *a, const need_t *b) {
  return a->axis == b->axis && shift_equal(shift_difference(a->highest, a->lowest),
                                           shift_difference(b->highest, b->lowest));
}

/* A stage for the needed nodes that are like `model`. */
static stage_t storing_stage(flux_finder_t *finder, ir_list_t nodes, const need_t *model) {
  stage_t stage = {STAGE_UPDATE, .phase = finder->phase};
  ir_list_t stored = {0};
  FOR_EACH (node, nodes) {
    const need_t *need = unmet_need(finder, *node);
    if (need && may_share_stage(need, model))
      LIST_PUSH(finder->arena, stored, ir_shifted(*node, need->highest));
  }
  stage.values = ir_rewrite_all(stored, read_instead, &finder->reads);
  FOR_EACH (e, stored) {
    const char *name =
        arena_printf(finder->arena, "%s_%s%d", e->node->label.text ? e->node->label.text : "face",
                     axis_name(model->axis), finder->program->fields.count);
    ir_field_t *field = program_add_field(finder->program, name, FIELD_TEMPORARY);
    field->unchecked = true;
    LIST_PUSH(finder->arena, stage.outputs, field);
    *(ir_t *)ir_entry(&finder->reads, ir_unshifted(*e)) =
        ir_shifted(field->read, shift_difference(shift_by(0), e->shift));
  }
  return stage;
}

/* A stored value that stages with different guards read is needed in every step. */
static void widen_guards(stages_t stages, const bool *stores) {
  for (int k = stages.count - 1; k >= 0; k--) {
    stage_t *stage = &stages.items[k];
    for (int later = k + 1; stores[k] && later < stages.count; later++)
      FOR_EACH (output, stage->outputs)
        if (stage_reach(&stages.items[later], *output).reads &&
            !ir_same(stages.items[later].guard, stage->guard))
          stage->guard = (ir_t){0};
  }
}

static stages_t with_terms_stored(flux_finder_t *finder) {
  stages_t stages = {0};
  LIST(bool) stores = {0};
  FOR_EACH (stage, finder->program->stages) {
    ir_list_t nodes = stage->phase == finder->phase ? ir_nodes(stage->values) : (ir_list_t){0};
    FOR_EACH (node, nodes) {
      const need_t *need = unmet_need(finder, *node);
      if (!need) continue;
      stage_t storing = storing_stage(finder, nodes, need);
      storing.guard = stage->guard;
      LIST_PUSH(finder->arena, stages, storing);
      LIST_PUSH(finder->arena, stores, true);
    }
    if (nodes.count > 0)
      stage->values = ir_rewrite_all(stage->values, read_instead, &finder->reads);
    LIST_PUSH(finder->arena, stages, *stage);
    LIST_PUSH(finder->arena, stores, false);
  }
  widen_guards(stages, stores.items);
  return stages;
}

static bool add_fluxes_of_phase(diagnostics_t *log, program_t *program, phase_t phase,
                                const field_list_t *outputs) {
  arena_t *arena = program->graph->arena;
  flux_finder_t finder = {log,
                          program,
                          arena,
                          simplifier_create(arena),
                          phase,
                          .needs = IR_TABLE(arena, need_t),
                          .reads = IR_TABLE(arena, ir_t)};
  for (int unknown = 0; unknown < program->unknown_names.count; unknown++)
    if (!find_fluxes_of(&finder, unknown)) return false;
  program->stages = with_terms_stored(&finder);
  g_assert(program->stages.items);
  int place = program->stages.count;
  while (program->stages.items[place - 1].phase != phase) place--;
  for (int axis = 0; axis < program->dimensions; axis++) {
    stage_t stage = {STAGE_UPDATE, phase, outputs[axis],
                     .values = ir_rewrite_all(finder.fluxes[axis], read_instead, &finder.reads)};
    FOR_EACH (value, stage.values) *value = ir_shifted(*value, shift_along(axis, -1));
    LIST_PUSH(arena, program->stages, stage);
    for (int k = program->stages.count - 1; k > place; k--)
      program->stages.items[k] = program->stages.items[k - 1];
    program->stages.items[place++] = stage;
  }
  return true;
}

bool add_fluxes(diagnostics_t *log, program_t *program) {
  arena_t *arena = program->graph->arena;
  field_list_t outputs[AXIS_COUNT];
  for (int axis = 0; axis < program->dimensions; axis++) {
    const char *name = arena_printf(arena, "flux_%s", axis_name(axis));
    const char *meaning =
        arena_printf(arena,
                     "the step's mean flux through the face before each cell along %s, and "
                     "through the last face",
                     axis_name(axis));
    outputs[axis] = add_host_array(program, name, meaning, FIELD_RESULT);
    FOR_EACH (field, outputs[axis]) (*field)->on_faces = shift_along(axis, 1);
  }
  if (!add_fluxes_of_phase(log, program, PHASE_STEP, outputs) ||
      (program_has_phase(program, PHASE_FIRST_STEP) &&
       !add_fluxes_of_phase(log, program, PHASE_FIRST_STEP, outputs)))
    return false;
  ir_t source = program->host.facts.source_switch, one = ir_integer(source, 1);
  FOR_EACH (stage, program->stages) {
    stage->values = ir_substitute_all(stage->values, source, one);
    if (stage->guard.node) stage->guard = ir_substitute(stage->guard, source, one);
    if (stage->system)
      stage->system->guesses = ir_substitute_all(stage->system->guesses, source, one);
  }
  return true;
}
