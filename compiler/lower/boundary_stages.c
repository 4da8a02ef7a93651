#include "compiler/lower/boundary_stages.h"

#include "compiler/ir/boundary_stages.h"
#include "runtime/interface/courant.h"

/* What a rule says of a field at a side. */
typedef enum {
  IS_CONSTANT_BEYOND, /* it keeps its last value */
  IS_GIVEN_BEYOND,    /* it has the given value in each ghost */
  HAS_VALUE,          /* it has the given value on the side, and is odd about that */
  HAS_SLOPE,          /* it has the given derivative there, and is otherwise even */
} condition_t;

static ir_t ghost_formula(program_t *program, condition_t condition) {
  ir_t inside = layer_input(program, LAYER_INSIDE, OWN_UNKNOWN),
       edge = layer_input(program, LAYER_EDGE, OWN_UNKNOWN),
       given = layer_input(program, LAYER_GIVEN, OWN_UNKNOWN),
       distance = layer_input(program, LAYER_DISTANCE, OWN_UNKNOWN), two = ir_integer(given, 2);
  switch (condition) {
  /* The sum is not folded, because it turns -0 into 0, and results keep even their signs. */
  case IS_CONSTANT_BEYOND: return ir_intern(OP_ADD, 2, (ir_t[]){edge, ir_integer(edge, 0)});
  case IS_GIVEN_BEYOND: return given;
  case HAS_VALUE: return ir_sub(ir_mul(two, given), inside);
  default: return ir_add(inside, ir_mul(ir_mul(two, distance), given));
  }
}

/* `stage` says where the condition holds, and whether its value is the boundary's or 0. */
static void add_condition(program_t *program, boundary_stage_t stage, condition_t condition) {
  arena_t *arena = program->graph->arena;
  stage.value = ghost_formula(program, condition);
  stage.at_ghost = condition == IS_GIVEN_BEYOND;
  /* The value on the side is halfway between a ghost and its mirror image. */
  if (stage.takes_value && !stage.of_gradient)
    stage.origin = condition == HAS_VALUE ? 0.5 : condition == HAS_SLOPE ? 1 : 0;
  LIST_PUSH(arena, program->boundaries->stages, stage);
  if (condition != HAS_VALUE) return;
  stage.value = layer_input(program, LAYER_GIVEN, OWN_UNKNOWN);
  stage.holds_node = true;
  stage.origin = 0;
  LIST_PUSH(arena, program->boundaries->stages, stage);
}

/* The derivative of what is odd about a side is even, and the other way round. Only a given slope
 * says anything of the derivative's value. */
static void add_gradient(program_t *program, boundary_stage_t stage, condition_t condition) {
  static const condition_t implied[] = {[IS_CONSTANT_BEYOND] = HAS_VALUE,
                                        [IS_GIVEN_BEYOND] = IS_CONSTANT_BEYOND,
                                        [HAS_VALUE] = HAS_SLOPE,
                                        [HAS_SLOPE] = HAS_VALUE};
  stage.of_gradient = true;
  stage.takes_value &= condition == HAS_SLOPE;
  add_condition(program, stage, implied[condition]);
}

static bool has_gradients(const program_t *program) {
  FOR_EACH (field, program->fields)
    if ((*field)->is_gradient) return true;
  return false;
}

static void add_rule(program_t *program, boundary_stage_t stage, condition_t condition) {
  add_condition(program, stage, condition);
  if (has_gradients(program)) add_gradient(program, stage, condition);
}

/* A wall is `fixed(0)` for the unknowns that it negates, and `gradient(0)` for those it keeps. */
static void add_wall(program_t *program, int axis, int sign) {
  boundary_stage_t stage = {"wall", .rule = COURANT_WALL, .axes = 1U << axis};
  for (int k = 0; k < program->unknown_names.count; k++)
    if (program->reflections.items[axis * program->unknown_names.count + k] == sign)
      stage.unknowns |= 1U << k;
  if (stage.unknowns) add_rule(program, stage, sign < 0 ? HAS_VALUE : HAS_SLOPE);
}

void add_boundary_stages(program_t *program) {
  static const struct {
    const char *name;
    courant_rule rule;
    condition_t condition;
  } rules[] = {{"outflow", COURANT_OUTFLOW, IS_CONSTANT_BEYOND},
               {"inflow", COURANT_INFLOW, IS_GIVEN_BEYOND},
               {"fixed", COURANT_FIXED, HAS_VALUE},
               {"gradient", COURANT_GRADIENT, HAS_SLOPE}};
  program->boundaries = ARENA_NEW(program->graph->arena, struct boundaries, 1);
  for (size_t k = 0; k < G_N_ELEMENTS(rules); k++) {
    boundary_stage_t stage = {rules[k].name, .rule = (int)rules[k].rule,
                              .axes = (1U << program->dimensions) - 1,
                              .unknowns = (unsigned)((1ULL << program->unknown_names.count) - 1),
                              .takes_value = rules[k].condition != IS_CONSTANT_BEYOND};
    add_rule(program, stage, rules[k].condition);
  }
  for (int axis = 0; axis < program->dimensions; axis++) {
    add_wall(program, axis, 1);
    add_wall(program, axis, -1);
  }
}
