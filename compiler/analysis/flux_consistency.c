/* Take a smooth solution u, whose values lie in a compact set of admissible states, and cells of
 * width h. Write e0(u) for what an expression e gives on the constant data u, and D for the
 * difference between neighbouring cells. Each node of the flux is put in one of three classes:
 *
 *   smooth     e = e0(u) + r, where e0 is smooth, r = O(h) and D r = O(h^2)
 *   Lipschitz  e = e0(u) + O(h), where e0 is continuous, and D e = O(h)
 *   rough      nothing is known
 *
 * A smooth function keeps the class of its operands. A Lipschitz factor times a smooth one with
 * e0 = 0 is smooth, by the product rule for D. If F is smooth and F0 = f, then D F / h is
 * f(u)_x + O(h), which is first order. A divisor whose e0 is zero at no admissible state stays away
 * from zero once h is small, so signs need to be known on constant data only. */
#include "compiler/analysis/flux_consistency.h"

#include "compiler/lower/demands.h"
#include "compiler/proof/periodic.h"
#include "compiler/proof/prover.h"

#include <math.h>

/* How many operations may lie between an update and the difference of its fluxes. */
enum { DEEPEST_DIFFERENCE = 4 };

typedef enum { UNCLASSIFIED, ROUGH, LIPSCHITZ, SMOOTH } regularity_t;

typedef struct {
  const program_t *program;
  const double *params;
  prover_t *prover; /* it assumes that the state in cell i is admissible */
  ir_table_t constant_forms, regularities;
} flux_study_t;

static bool reads_unknown(const flux_study_t *study, ir_t e) {
  return ir_is(e, OP_READ) && e.node->field->role == FIELD_STATE &&
         e.node->field->slot < study->program->unknown_names.count;
}

static ir_t on_constant_data(flux_study_t *study, ir_t e);

static ir_t constant_form(flux_study_t *study, ir_t e) {
  ir_graph_t *graph = study->program->graph;
  const ir_node_t *node = e.node;
  if (reads_unknown(study, e))
    return program_field(study->program, FIELD_STATE, node->field->slot)->read;
  if (ir_is(e, OP_READ) || ir_is(e, OP_TABLE)) return (ir_t){0};
  if (ir_is(e, OP_CONSTANT)) return ir_constant(graph, node->value);
  if (ir_is(e, OP_PARAM))
    return isfinite(study->params[node->param]) ? ir_double(graph, study->params[node->param])
                                                : (ir_t){0};
  if (node->arity == 0) return ir_leaf(graph, node->op);
  ir_t *operands = ARENA_NEW(graph->arena, ir_t, node->arity);
  for (int k = 0; k < node->arity; k++) {
    operands[k] = on_constant_data(study, node->operands[k]);
    if (!operands[k].node) return (ir_t){0};
  }
  return ir_make(node->op, node->arity, operands);
}

/* An expression of any graph, rewritten in the program's, with the state of cell i in every cell.
 * No node if it reads anything but the unknowns, such as the place or a carried field. */
static ir_t on_constant_data(flux_study_t *study, ir_t e) {
  const ir_t *known = ir_find(&study->constant_forms, ir_unshifted(e));
  if (known) return *known;
  ir_t form = constant_form(study, e);
  return *(ir_t *)ir_entry(&study->constant_forms, ir_unshifted(e)) = form;
}

/* A condition of any other form is left out, which only makes the proof cover more states. */
static void assume_condition(flux_study_t *study, ir_t condition) {
  if (ir_is(condition, OP_AND)) {
    assume_condition(study, ir_operand(condition, 0));
    assume_condition(study, ir_operand(condition, 1));
  }
  if (!ir_is(condition, OP_LT) && !ir_is(condition, OP_LE)) return;
  ir_t margin = on_constant_data(study, ir_sub(ir_operand(condition, 1), ir_operand(condition, 0)));
  case_t *known = &study->prover->general, narrower;
  if (margin.node && case_within(known, normal_form(known, margin),
                                 ir_is(condition, OP_LT) ? POSITIVE : POSITIVE | ZERO, &narrower))
    *known = narrower;
}

static signs_t signs_on_constant_data(flux_study_t *study, ir_t e) {
  case_t *known = &study->prover->general;
  return signs_of(known, normal_form(known, on_constant_data(study, e)));
}

static bool is_never_zero(flux_study_t *study, ir_t e) {
  return !(signs_on_constant_data(study, e) & ZERO);
}

static bool is_always_positive(flux_study_t *study, ir_t e) {
  return signs_on_constant_data(study, e) == POSITIVE;
}

static regularity_t regularity_of(flux_study_t *study, ir_t e);

static bool is_smooth_jump(flux_study_t *study, ir_t e) {
  return regularity_of(study, e) == SMOOTH && signs_on_constant_data(study, e) == ZERO;
}

static regularity_t classify(flux_study_t *study, ir_t e) {
  if (e.node->arity == 0)
    return ir_depends(e, ON_TIME | ON_TOP_SPEED | ON_STEP_COUNT) ? ROUGH : SMOOTH;
  regularity_t least = SMOOTH;
  for (int k = 0; k < e.node->arity; k++) {
    regularity_t operand = regularity_of(study, ir_operand(e, k));
    least = MIN(least, operand);
  }
  if (least == ROUGH) return ROUGH;
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  int exponent = 0;
  switch (e.node->op) {
  case OP_ADD:
  case OP_SUB:
  case OP_NEG:
  case OP_EXP:
  case OP_SIN:
  case OP_COS:
  case OP_ATAN:
  case OP_TANH:
  case OP_ERF: return least;
  case OP_MUL:
    return least == SMOOTH || is_smooth_jump(study, a) || is_smooth_jump(study, b) ? SMOOTH : least;
  case OP_DIV: return is_never_zero(study, b) ? least : ROUGH;
  case OP_POW:
    return (ir_as_integer(b, &exponent) && exponent >= 0) || is_always_positive(study, a) ? least
                                                                                          : ROUGH;
  case OP_SQRT:
  case OP_LOG: return is_always_positive(study, a) ? least : ROUGH;
  case OP_ABS:
  case OP_MIN:
  case OP_MAX: return ir_varies(e) ? LIPSCHITZ : SMOOTH;
  /* A condition is rough unless it is the same all over the solution. */
  case OP_LT:
  case OP_LE:
  case OP_EQ: return !ir_varies(e) || is_never_zero(study, ir_sub(a, b)) ? SMOOTH : ROUGH;
  case OP_AND:
  case OP_OR:
  case OP_NOT:
  case OP_SELECT: return least;
  default: return ROUGH;
  }
}

static regularity_t regularity_of(flux_study_t *study, ir_t e) {
  regularity_t *known = ir_entry(&study->regularities, ir_unshifted(e));
  if (*known == UNCLASSIFIED) *known = classify(study, e);
  return *known;
}

/* The flux may depend on dt and dx through their ratio only. With dx = 1, dt is that ratio. */
static bool is_smooth_at_fixed_ratio(flux_study_t *study, ir_t flux) {
  ir_graph_t *graph = study->program->graph;
  ir_t dt = ir_leaf(graph, OP_DT), dx = ir_spacing(graph, 0);
  ir_t scaled = ir_substitute(flux, dx, ir_integer(dx, 1));
  return prove_equal(study->prover, flux, ir_substitute(scaled, dt, ir_div(dt, dx))) &&
         regularity_of(study, scaled) == SMOOTH;
}

/* The next value of an unknown in terms of level n. No node unless every step is the same explicit
 * one. */
static ir_t explicit_update(const program_t *program, stages_t stages, int unknown) {
  if (program_has_phase(program, PHASE_FIRST_STEP)) return (ir_t){0};
  ir_t update = program_field(program, FIELD_NEXT, unknown)->read;
  for (int k = stages.count - 1; k >= 0; k--) {
    const stage_t *stage = &stages.items[k];
    if (stage->phase != PHASE_STEP) continue;
    if (stage->kind != STAGE_UPDATE || stage->guard.node) return (ir_t){0};
    for (int j = 0; j < stage->outputs.count; j++)
      update = ir_substitute(update, stage->outputs.items[j]->read, stage->values.items[j]);
  }
  return update;
}

/* Looks in `part` for an F with update = u - dt/dx (F - F one cell back). No node if none is found.
 */
static ir_t find_flux(prover_t *prover, ir_t update, ir_t u, ir_t part, int depth) {
  ir_graph_t *graph = u.node->graph;
  if (ir_is(part, OP_SUB) && ir_same(ir_moved(ir_operand(part, 0), -1), ir_operand(part, 1))) {
    ir_t ratio = ir_div(ir_leaf(graph, OP_DT), ir_spacing(graph, 0));
    return prove_equal(prover, update, ir_sub(u, ir_mul(ratio, part))) ? ir_operand(part, 0)
                                                                       : (ir_t){0};
  }
  ir_t flux = {0};
  for (int k = 0; k < part.node->arity && depth > 0 && !flux.node; k++)
    flux = find_flux(prover, update, u, ir_operand(part, k), depth - 1);
  return flux;
}

static double read_sample(const void *state, const ir_field_t *field, shift_t shift) {
  (void)shift;
  return ((const state_t *)state)->values[field->slot];
}

static bool is_finite_at(const flux_study_t *study, ir_t flux, states_t samples) {
  ir_tape_t *tape = ir_tape(flux);
  FOR_EACH (state, samples)
    if (!isfinite(ir_run(tape, &(ir_inputs_t){study->params, .dt = 1e-3, .dx = 1e-2, .top_speed = 1,
                                              .read = read_sample, .context = state})))
      return false;
  return true;
}

/* A result counts only if the prover had work left, and made no allowance. */
static bool is_exact(const prover_t *prover) {
  return prover->algebra.work_left >= 0 && !prover->allowed_rounding;
}

static flux_proof_t study_unknown(flux_study_t *study, ir_t update, int unknown, ir_t true_flux,
                                  states_t samples) {
  ir_t u = program_field(study->program, FIELD_STATE, unknown)->read;
  ir_t flux = find_flux(study->prover, update, u, update, DEEPEST_DIFFERENCE);
  if (!flux.node) return FLUX_UNPROVED;
  ir_t found = on_constant_data(study, flux), wanted = on_constant_data(study, true_flux);
  if (!found.node || !wanted.node || !is_finite_at(study, flux, samples) ||
      !prove_equal(study->prover, found, wanted) || !is_exact(study->prover))
    return FLUX_UNPROVED;
  return is_smooth_at_fixed_ratio(study, flux) && is_exact(study->prover) ? FLUX_FIRST_ORDER
                                                                          : FLUX_CONSISTENT;
}

flux_proof_t prove_flux_consistency(const program_t *program, const instance_t *instance,
                                    states_t samples) {
  const equation_t *equation = &instance->equation->equation;
  if (program->dimensions > 1 || !equation->along[0][LINE_FLUX]) return FLUX_UNPROVED;
  arena_t *arena = program->graph->arena;
  lowering_t lowering = lowering_for(diagnostics_create(arena), instance);
  ir_t state = profile_state(&lowering);
  surroundings_t here = {.x = profile_place(&lowering), .t = ir_leaf(lowering.graph, OP_TIME)};
  ir_t true_flux = equation_term(&lowering, TERM_FLUX, state, here, (span_t){0});
  ir_t admitted = equation_admits(&lowering, state, here.x);
  stages_t stages = periodic_stages(program);

  /* The argument for first order is about u_t + f(u)_x = 0 alone. */
  flux_proof_t proof = equation->terms[TERM_SOURCE] || equation->terms[TERM_DIFFUSIVITY]
                           ? FLUX_CONSISTENT
                           : FLUX_FIRST_ORDER;
  for (int k = 0; k < program->unknown_names.count && proof != FLUX_UNPROVED; k++) {
    ir_t update = explicit_update(program, stages, k);
    if (!update.node) return FLUX_UNPROVED;
    flux_study_t study = {program, instance->params, prover_create(NULL), IR_TABLE(arena, ir_t),
                          IR_TABLE(arena, regularity_t)};
    /* The conditions come in any order, and p > 0 is of use only once rho > 0 is known. */
    for (int pass = 0; pass < 2; pass++) assume_condition(&study, admitted);
    flux_proof_t own = study_unknown(&study, update, k, ir_part(true_flux, OP_VECTOR, k), samples);
    proof = MIN(proof, own);
    prover_destroy(study.prover);
  }
  return proof;
}
