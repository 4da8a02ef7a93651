/* Adds the stage that gives the derivative of the right-hand side along a direction.
 *
 *   rhs = -(u[i]^2 - u[i-1]^2) / (2 dx)    ->    product = -(u[i] v[i] - u[i-1] v[i-1]) / dx
 *
 * Each read of u becomes u + e v, and the derivative by e is taken at e = 0. At a kink it is that
 * of one branch (see ties.c), so the product is linear in v. The unknown w of a solve
 * R(w, u) = 0 moves by -(dR/dw)^-1 (dR/du) v. Assumes limiters in their division-free form. */
#include "compiler/host/host.h"

#include "compiler/algebra/linear_system.h"
#include "compiler/host/ties.h"

typedef struct {
  ir_t distance;
  ir_table_t directions; /* by the read of a field */
} tangent_t;

static ir_t displaced(void *context, ir_t original, const ir_t *operands) {
  const tangent_t *tangent = context;
  const ir_t *direction = ir_find(&tangent->directions, original);
  return direction ? ir_add(original, ir_mul(tangent->distance, *direction))
                   : ir_rebuild(original, operands);
}

static ir_list_t derivatives_of(tangent_t *tangent, ir_list_t values) {
  values = ir_rewrite_all(values, displaced, tangent);
  FOR_EACH (value, values) *value = newton_slope(*value, tangent->distance);
  return ir_substitute_all(values, tangent->distance, ir_integer(tangent->distance, 0));
}

void add_jacobian_product(program_t *program, stages_t solves, ir_list_t rhs) {
  arena_t *arena = program->graph->arena;
  tangent_t tangent = {ir_param(program->graph, program->params.count + 1, "distance"),
                       IR_TABLE(arena, ir_t)};
  field_list_t direction = add_host_array(
      program, "direction", "the vector that the Jacobian multiplies, with ghosts", FIELD_GIVEN);
  for (int k = 0; k < direction.count; k++)
    *(ir_t *)ir_entry(&tangent.directions, program_field(program, FIELD_STATE, k)->read) =
        direction.items[k]->read;
  FOR_EACH (solve, solves) {
    ir_list_t relations = break_ties(program, solve->values);
    ir_list_t moves = solve_with_jacobian(relations, solve->outputs,
                                          derivatives_of(&tangent, relations), solve->system->span);
    for (int k = 0; k < moves.count; k++)
      *(ir_t *)ir_entry(&tangent.directions, solve->outputs.items[k]->read) =
          ir_neg(moves.items[k]);
  }
  stage_t stage = {
      STAGE_UPDATE, PHASE_JACOBIAN,
      add_host_array(program, "product", "the derivative of rhs along direction", FIELD_RESULT),
      .values = derivatives_of(&tangent, break_ties(program, rhs))};
  LIST_PUSH(arena, program->stages, stage);
}
