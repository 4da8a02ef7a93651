/* By induction over the stages: if each field so far is the mirror image of its fellow, so is the
 * next. Each expression of the image is rewritten in the fields of the original, where i + k
 * becomes i - k, and the prover compares the two. */
#include "compiler/analysis/symmetry.h"

#include "compiler/lower/mirror.h"
#include "compiler/proof/periodic.h"
#include "compiler/proof/prover.h"

typedef struct {
  const program_t *program;
  int axis;
  prover_t *prover;
  ir_table_t reflections; /* of the image's unshifted nodes */
} comparison_t;

static ir_t with_sign(const comparison_t *comparison, const ir_field_t *field, ir_t value) {
  bool is_odd = mirror_sign(comparison->program, comparison->axis, field->unknown) < 0;
  return is_odd != field->is_gradient ? ir_neg(value) : value;
}

static bool is_coordinate_along(const ir_field_t *field, int axis) {
  return field->role == FIELD_POSITION && field->slot == axis;
}

static void pair_fields(comparison_t *comparison, const ir_field_t *own, const ir_field_t *image) {
  ir_t read = own->read;
  if (own->role == FIELD_SPACING)
    read = ir_moved(read, -1);
  else if (own->role != FIELD_POSITION)
    read = with_sign(comparison, own, read);
  else if (is_coordinate_along(own, comparison->axis))
    read = ir_sub(ir_integer(read, 1), read);
  *(ir_t *)ir_entry(&comparison->reflections, image->read) = read;
}

/* The fields that serve ghosts may have been made in another order. */
static field_list_t periodic_fields(const program_t *program) {
  field_list_t fields = {0};
  FOR_EACH (field, program->fields)
    if ((*field)->place == COURANT_PLACE_COORDINATE)
      LIST_PUSH(program->graph->arena, fields, *field);
  return fields;
}

static ir_t reflected(comparison_t *comparison, ir_t e) {
  ir_graph_t *graph = comparison->program->graph;
  const ir_node_t *node = e.node;
  ir_t *known = ir_entry(&comparison->reflections, ir_unshifted(e));
  if (!known->node) {
    ir_t *operands = ARENA_NEW(comparison->reflections.arena, ir_t, node->arity + 1);
    for (int k = 0; k < node->arity; k++) operands[k] = reflected(comparison, node->operands[k]);
    *known = node->arity > 0         ? ir_make(node->op, node->arity, operands)
             : ir_is(e, OP_CONSTANT) ? ir_constant(graph, node->value)
             : ir_is(e, OP_PARAM)
                 ? ir_param(graph, node->param, comparison->program->params.items[node->param].name)
                 : ir_leaf(graph, node->op);
  }
  e.shift.along[comparison->axis] = (int16_t)-e.shift.along[comparison->axis];
  return ir_shifted(*known, e.shift);
}

static bool holds_unknown(const stage_t *stage, ir_t e) {
  FOR_EACH (unknown, stage->outputs)
    if (ir_reach(e, *unknown).reads) return true;
  return false;
}

/* There two equal relations may have different derivatives. */
static bool is_linearised_at_kink(const stage_t *stage) {
  ir_list_t nodes = ir_nodes(stage->system->linearised ? stage->values : (ir_list_t){0});
  FOR_EACH (e, nodes) {
    op_t op = e->node->op;
    bool is_kink = op == OP_MIN || op == OP_MAX || op == OP_ABS || op == OP_SIGN || op == OP_FLIP ||
                   op_compares(op);
    if (is_kink && holds_unknown(stage, *e)) return true;
  }
  return false;
}

/* A relation means the same with either sign. One at i+1/2 is the image of that at i-1/2. */
static bool stages_mirror(comparison_t *comparison, const stage_t *own, const stage_t *image) {
  prover_t *prover = comparison->prover;
  if (own->kind != image->kind || own->values.count != image->values.count ||
      (own->kind == STAGE_SOLVE && is_linearised_at_kink(own)))
    return false;
  for (int k = 0; k < own->values.count; k++) {
    ir_t value = reflected(comparison, image->values.items[k]), wanted = own->values.items[k];
    if (own->kind == STAGE_SOLVE && own->system->on_faces) wanted = ir_moved(wanted, -1);
    wanted = with_sign(comparison, own->outputs.items[k], wanted);
    if (!prove_equal(prover, value, wanted) &&
        !(own->kind == STAGE_SOLVE && prove_equal(prover, value, ir_neg(wanted))))
      return false;
    if (own->kind == STAGE_SOLVE &&
        !prove_equal(prover, reflected(comparison, image->system->guesses.items[k]),
                     with_sign(comparison, own->outputs.items[k], own->system->guesses.items[k])))
      return false;
  }
  return true;
}

/* A carried field's two levels must have one sign in the mirror, or the induction would not close.
 * Tables are known by their place in a graph, which the two need not share. */
static bool has_fit_form(const program_t *program) {
  FOR_EACH (field, program->fields)
    if ((*field)->role == FIELD_STATE &&
        (*field)->is_gradient != program_field(program, FIELD_NEXT, (*field)->slot)->is_gradient)
      return false;
  return program->graph->tables.count == 0;
}

bool symmetry_is_proved(const program_t *program, const program_t *image, int axis,
                        bool *allows_rounding) {
  field_list_t fields = periodic_fields(program), image_fields = periodic_fields(image);
  if (fields.count != image_fields.count || program->stages.count != image->stages.count ||
      !has_fit_form(program))
    return false;
  ir_t gaps[AXIS_COUNT];
  for (int along = 0; along < AXIS_COUNT; along++) gaps[along] = gap_of_program(program, along);
  prover_t *prover = prover_create(gaps);
  comparison_t comparison = {program, axis, prover, IR_TABLE(prover->algebra.arena, ir_t)};
  for (int k = 0; k < fields.count; k++)
    pair_fields(&comparison, fields.items[k], image_fields.items[k]);
  stages_t stages = periodic_stages(program), image_stages = periodic_stages(image);
  bool holds = true;
  for (int k = 0; holds && k < stages.count; k++)
    holds = stages.items[k].phase == PHASE_MEASURE ||
            stages_mirror(&comparison, &stages.items[k], &image_stages.items[k]);
  *allows_rounding |= holds && prover->allowed_rounding;
  prover_destroy(prover);
  return holds;
}
