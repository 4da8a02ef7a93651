#include "compiler/ir/lists.h"

ir_t ir_list(op_t kind, ir_list_t parts) {
  g_assert(parts.items && parts.count > 0);
  return parts.count == 1 ? parts.items[0] : ir_intern(kind, parts.count, parts.items);
}

int ir_part_count(ir_t e, op_t kind) { return ir_is(e, kind) ? e.node->arity : 1; }

ir_t ir_part(ir_t e, op_t kind, int k) {
  return ir_is(e, kind) ? ir_operand(e, MIN(k, e.node->arity - 1)) : e;
}

ir_list_t ir_parts(ir_t e, op_t kind) {
  ir_list_t parts = {0};
  for (int k = 0; k < ir_part_count(e, kind); k++)
    LIST_PUSH(e.node->graph->arena, parts, ir_part(e, kind, k));
  return parts;
}

/* The operand whose parts an operation runs over first, or NULL if all are numbers. */
static const ir_t *outermost(const ir_t *operands, int count) {
  const ir_t *found = NULL;
  for (int k = count - 1; k >= 0; k--)
    if (ir_is(operands[k], OP_WAVES) ||
        (ir_is(operands[k], OP_VECTOR) && !(found && ir_is(*found, OP_WAVES))))
      found = &operands[k];
  return found;
}

static ir_t *parts_at(const ir_t *operands, int count, op_t kind, int place) {
  ir_t *parts = ARENA_NEW(operands[0].node->graph->arena, ir_t, count);
  for (int k = 0; k < count; k++) parts[k] = ir_part(operands[k], kind, place);
  return parts;
}

bool ir_lists_fit(const ir_t *operands, int count, int lengths[2]) {
  const ir_t *list = outermost(operands, count);
  if (!list) return true;
  op_t kind = list->node->op;
  for (int k = 0; k < count; k++) {
    lengths[0] = list->node->arity;
    lengths[1] = operands[k].node->arity;
    if (ir_is(operands[k], kind) && lengths[0] != lengths[1]) return false;
  }
  for (int place = 0; place < list->node->arity; place++)
    if (!ir_lists_fit(parts_at(operands, count, kind, place), count, lengths)) return false;
  return true;
}

ir_t ir_map(const ir_t *operands, int count, ir_action_t *apply, void *context) {
  const ir_t *list = outermost(operands, count);
  if (!list) return apply(context, operands, count);
  ir_list_t results = {0};
  for (int place = 0; place < list->node->arity; place++) {
    ir_t result = ir_map(parts_at(operands, count, list->node->op, place), count, apply, context);
    LIST_PUSH(list->node->graph->arena, results, result);
  }
  return ir_list(list->node->op, results);
}

ir_t ir_reduce(op_t op, ir_t e) {
  if (!ir_is_list(e)) return e;
  ir_t result = ir_operand(e, 0);
  for (int k = 1; k < e.node->arity; k++) result = ir_binary(op, result, ir_operand(e, k));
  return result;
}

ir_t ir_dot(ir_t a, ir_t b) {
  ir_list_t products = ir_parts(ir_mul(a, b), OP_WAVES);
  FOR_EACH (product, products) *product = ir_reduce(OP_ADD, *product);
  return ir_list(OP_WAVES, products);
}
