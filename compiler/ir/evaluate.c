#include "compiler/ir/evaluate.h"

#include "compiler/ir/walk.h"
#include "runtime/vectors/roots.h"
#include "runtime/vectors/scalar.h"
#include "runtime/vectors/table.h"

#include <math.h>

typedef struct {
  ir_t e;
  int *operands; /* earlier instructions */
  double value;  /* in the last run; a constant's from the start */
  double error;  /* of that, once it is estimated */
} instruction_t;

struct ir_tape {
  LIST(instruction_t) instructions;
  LIST(int) roots;
};

static int lay_out(ir_tape_t *tape, ir_table_t *places, ir_t e) {
  arena_t *arena = e.node->graph->arena;
  while (ir_is(e, OP_TWO_FORMS)) e = ir_operand(e, 0);
  const int *known = ir_find(places, e);
  if (known) return *known;
  instruction_t instruction = {e, ARENA_NEW(arena, int, e.node->arity), .value = 0};
  for (int k = 0; k < e.node->arity; k++)
    instruction.operands[k] = lay_out(tape, places, ir_operand(e, k));
  if (e.node->value) instruction.value = exact_to_double(e.node->value);
  LIST_PUSH(arena, tape->instructions, instruction);
  return *(int *)ir_entry(places, e) = tape->instructions.count - 1;
}

ir_tape_t *ir_tape_of_all(ir_list_t roots) {
  arena_t *arena = roots.items[0].node->graph->arena, *scratch = arena_create();
  ir_tape_t *tape = ARENA_NEW(arena, ir_tape_t, 1);
  ir_table_t places = IR_TABLE(scratch, int);
  FOR_EACH (root, roots) LIST_PUSH(arena, tape->roots, lay_out(tape, &places, *root));
  arena_destroy(scratch);
  return tape;
}

ir_tape_t *ir_tape(ir_t root) { return ir_tape_of_all((ir_list_t){&root, 1}); }

static double leaf_value(const instruction_t *leaf, const ir_inputs_t *inputs) {
  const ir_node_t *node = leaf->e.node;
  switch (node->op) {
  case OP_PI: return G_PI;
  case OP_PARAM: return inputs->params[node->param];
  case OP_TIME: return inputs->t;
  case OP_DT: return inputs->dt;
  case OP_DX: return inputs->dx;
  case OP_DY: return inputs->dy;
  case OP_DZ: return inputs->dz;
  case OP_TOP_SPEED: return inputs->top_speed;
  case OP_STEP: return inputs->n;
  case OP_READ: return inputs->read(inputs->context, node->field, leaf->e.shift);
  default: return leaf->value;
  }
}

double ir_apply(op_t op, const double *v, int count) {
  switch (op) {
  case OP_ADD: return v[0] + v[1];
  case OP_SUB: return v[0] - v[1];
  case OP_MUL: return v[0] * v[1];
  case OP_DIV: return v[0] / v[1];
  case OP_POW: return pow(v[0], v[1]);
  case OP_NEG: return -v[0];
  case OP_LT: return v[0] < v[1];
  case OP_LE: return v[0] <= v[1];
  case OP_EQ: return v[0] == v[1];
  case OP_AND: return v[0] != 0 && v[1] != 0;
  case OP_OR: return v[0] != 0 || v[1] != 0;
  case OP_NOT: return v[0] == 0;
  case OP_SELECT: return v[0] != 0 ? v[1] : v[2];
  case OP_MIN: return scalar_min(v[0], v[1]);
  case OP_MAX: return scalar_max(v[0], v[1]);
  case OP_QUICK_MIN: return v[0] < v[1] ? v[0] : v[1];
  case OP_QUICK_MAX: return v[0] > v[1] ? v[0] : v[1];
  case OP_SIGN: return scalar_sign(v[0]);
  case OP_ATAN2: return atan2(v[0], v[1]);
  case OP_FLIP: return scalar_flip(v[0], v[1]);
  case OP_ROOT: return real_root((int)v[0], count - 2, v + 1);
  case OP_MUL_ADD: return fma(v[0], v[1], v[2]);
  default: return op_info[op].libm(v[0]);
  }
}

double ir_apply_node(const ir_node_t *node, const double *operands) {
  return node->op == OP_TABLE
             ? table_at(node->graph->tables.items[(int)operands[0]], (int)operands[1], operands + 2)
             : ir_apply(node->op, operands, node->arity);
}

double ir_run(ir_tape_t *tape, const ir_inputs_t *inputs) {
  double result = 0, operands[REAL_ROOT_MOST_DEGREE + 2] = {0};
  FOR_EACH (instruction, tape->instructions) {
    const ir_node_t *node = instruction->e.node;
    for (int k = 0; k < node->arity; k++)
      operands[k] = tape->instructions.items[instruction->operands[k]].value;
    result = node->arity == 0 ? leaf_value(instruction, inputs) : ir_apply_node(node, operands);
    instruction->value = result;
  }
  return result;
}

int ir_tape_length(const ir_tape_t *tape) { return tape->instructions.count; }

double ir_evaluate(ir_t root, const ir_inputs_t *inputs) { return ir_run(ir_tape(root), inputs); }

/* Moves each operand by its error, both ways. Constants and conditions are exact in themselves. */
static double error_of(const ir_tape_t *tape, const instruction_t *instruction) {
  const ir_node_t *node = instruction->e.node;
  double value = instruction->value, operands[REAL_ROOT_MOST_DEGREE + 2] = {0};
  double error = node->value || ir_is_condition(instruction->e) ? 0 : DBL_EPSILON * fabs(value);
  if (node->op == OP_READ) return error + DBL_MIN;
  for (int k = 0; k < node->arity; k++)
    operands[k] = tape->instructions.items[instruction->operands[k]].value;
  for (int k = 0; k < node->arity; k++) {
    const instruction_t *operand = &tape->instructions.items[instruction->operands[k]];
    double change = 0;
    for (int side = -1; side <= 1 && operand->error > 0; side += 2) {
      operands[k] = operand->value + side * operand->error;
      change = fmax(change, fabs(ir_apply_node(node, operands) - value));
    }
    operands[k] = operand->value;
    error += change;
  }
  return ir_is_condition(instruction->e) ? fmin(error, 1) : error;
}

void ir_estimate_errors(ir_tape_t *tape) {
  FOR_EACH (instruction, tape->instructions) instruction->error = error_of(tape, instruction);
}

double ir_result(const ir_tape_t *tape, int k) {
  return tape->instructions.items[tape->roots.items[k]].value;
}

double ir_error(const ir_tape_t *tape, int k) {
  return tape->instructions.items[tape->roots.items[k]].error;
}

static double read_only_field(const void *value, const ir_field_t *field, shift_t shift) {
  (void)field, (void)shift;
  return *(const double *)value;
}

double ir_run_at(ir_tape_t *tape, ir_inputs_t inputs, double at) {
  inputs.read = read_only_field;
  inputs.context = &at;
  return ir_run(tape, &inputs);
}

static const instruction_t *spoilt_operand(const ir_tape_t *tape, const instruction_t *user) {
  const instruction_t *all = tape->instructions.items;
  if (ir_is(user->e, OP_SELECT))
    return &all[user->operands[all[user->operands[0]].value != 0 ? 1 : 2]];
  for (int k = 0; k < user->e.node->arity; k++)
    if (!isfinite(all[user->operands[k]].value)) return &all[user->operands[k]];
  return NULL;
}

ir_culprit_t ir_blame(const ir_tape_t *tape) {
  g_assert(tape->instructions.items);
  const instruction_t *culprit = &tape->instructions.items[tape->instructions.count - 1];
  while (spoilt_operand(tape, culprit)) culprit = spoilt_operand(tape, culprit);
  ir_culprit_t found = {.node = culprit->e.node};
  for (int k = 0; k < MIN(found.node->arity, 2); k++)
    found.operands[k] = tape->instructions.items[culprit->operands[k]].value;
  return found;
}
