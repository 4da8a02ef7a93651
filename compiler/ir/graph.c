#include "compiler/ir/lists.h"

#include <string.h>

shift_t shift_sum(shift_t a, shift_t b) {
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    a.along[axis] = (int16_t)(a.along[axis] + b.along[axis]);
  return a;
}

shift_t shift_difference(shift_t a, shift_t b) {
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    a.along[axis] = (int16_t)(a.along[axis] - b.along[axis]);
  return a;
}

bool shift_equal(shift_t a, shift_t b) { return memcmp(&a, &b, sizeof a) == 0; }

ir_t ir_shifted(ir_t e, shift_t shift) {
  if (ir_varies(e)) e.shift = shift_sum(e.shift, shift);
  return e;
}

static uint64_t mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
  return hash ^ (hash >> 29);
}

static uint64_t fingerprint_of(const ir_node_t *node) {
  enum { PRIME = 1000000007 };
  uint64_t hash = mix(g_str_hash(op_info[node->op].spelling), (uint64_t)node->param);
  if (node->field) hash = mix(hash, g_str_hash(node->field->name));
  if (node->value) hash = mix(hash, fmpz_fdiv_ui(fmpq_numref(node->value), PRIME));
  if (node->value) hash = mix(hash, fmpz_fdiv_ui(fmpq_denref(node->value), PRIME));
  for (int k = 0; k < node->arity; k++) {
    hash = mix(hash, node->operands[k].node->fingerprint);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
      hash = mix(hash, (uint16_t)node->operands[k].shift.along[axis]);
  }
  return hash;
}

/* Variables share their names, and so do the nodes over them; ids tell those apart. */
static guint hash_node(gconstpointer key) {
  const ir_node_t *node = key;
  uint64_t hash = mix(node->fingerprint, (uintptr_t)node->field);
  for (int k = 0; k < node->arity; k++) hash = mix(hash, (uint64_t)node->operands[k].node->id);
  return (guint)hash;
}

static gboolean equal_nodes(gconstpointer first, gconstpointer second) {
  const ir_node_t *a = first, *b = second;
  if (a->op != b->op || a->arity != b->arity || a->field != b->field || a->param != b->param)
    return FALSE;
  for (int k = 0; k < a->arity; k++)
    if (!ir_same(a->operands[k], b->operands[k])) return FALSE;
  return !a->value || fmpq_equal(a->value, b->value);
}

ir_graph_t *ir_graph_create(arena_t *arena) {
  ir_graph_t *graph = ARENA_NEW(arena, ir_graph_t, 1);
  graph->arena = arena;
  graph->nodes = arena_table(arena, hash_node, equal_nodes);
  graph->scratch = exact_create(arena);
  return graph;
}

static void absorb_operand(ir_node_t *node, ir_t operand) {
  shift_t lowest = shift_sum(operand.node->lowest, operand.shift);
  shift_t highest = shift_sum(operand.node->highest, operand.shift);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (lowest.along[axis] < node->lowest.along[axis])
      node->lowest.along[axis] = lowest.along[axis];
    if (highest.along[axis] > node->highest.along[axis])
      node->highest.along[axis] = highest.along[axis];
  }
  node->depends |= operand.node->depends;
  node->depth = MAX(node->depth, operand.node->depth + 1);
}

/* `wanted` may point at memory that does not last; the node that is kept has its own. */
static ir_t find_or_add(ir_graph_t *graph, ir_node_t wanted) {
  wanted.fingerprint = fingerprint_of(&wanted);
  ir_node_t *node = g_hash_table_lookup(graph->nodes, &wanted);
  if (node) return (ir_t){.node = node};
  node = ARENA_NEW(graph->arena, ir_node_t, 1);
  *node = wanted;
  node->graph = graph;
  node->id = graph->node_count++;
  if (wanted.value) {
    fmpq *value = exact_create(graph->arena);
    fmpq_set(value, wanted.value);
    node->value = value;
  }
  ir_t *operands = ARENA_NEW(graph->arena, ir_t, wanted.arity);
  for (int k = 0; k < wanted.arity; k++) absorb_operand(node, operands[k] = wanted.operands[k]);
  node->operands = operands;
  g_hash_table_add(graph->nodes, node);
  return (ir_t){.node = node};
}

ir_t ir_constant(ir_graph_t *graph, const fmpq_t value) {
  return find_or_add(graph, (ir_node_t){.op = OP_CONSTANT, .value = value});
}

ir_t ir_fraction(ir_graph_t *graph, long numerator, unsigned long denominator) {
  fmpq_set_si(graph->scratch, numerator, denominator);
  return ir_constant(graph, graph->scratch);
}

ir_t ir_double(ir_graph_t *graph, double finite_value) {
  exact_from_double(graph->scratch, finite_value);
  return ir_constant(graph, graph->scratch);
}

ir_t ir_leaf(ir_graph_t *graph, op_t op) {
  static const unsigned depends[OP_COUNT] = {
      [OP_TIME] = ON_TIME,      [OP_DT] = ON_DT,   [OP_DX] = ON_GRID,
      [OP_DY] = ON_GRID,        [OP_DZ] = ON_GRID, [OP_TOP_SPEED] = ON_TOP_SPEED,
      [OP_STEP] = ON_STEP_COUNT};
  return find_or_add(graph, (ir_node_t){.op = op, .depends = depends[op]});
}

ir_t ir_param(ir_graph_t *graph, int index, const char *name) {
  return find_or_add(
      graph, (ir_node_t){.op = OP_PARAM, .param = index, .depends = ON_PARAMS, .label.text = name});
}

ir_field_t *ir_field_create(ir_graph_t *graph, const char *name, field_role_t role) {
  ir_field_t *field = ARENA_NEW(graph->arena, ir_field_t, 1);
  unsigned depends = role == FIELD_POSITION || role == FIELD_SPACING || role == FIELD_FIXED
                         ? ON_POSITION
                         : ON_FIELDS;
  *field = (ir_field_t){.name = name, .role = role};
  field->read = find_or_add(
      graph, (ir_node_t){.op = OP_READ, .field = field, .depends = depends, .label.text = name});
  return field;
}

/* An order that a common shift does not change, with what is the same in every cell first. */
static bool comes_after(ir_t a, ir_t b) {
  if (ir_varies(a) != ir_varies(b)) return ir_varies(a);
  if (ir_is(a, OP_CONSTANT) != ir_is(b, OP_CONSTANT)) return ir_is(b, OP_CONSTANT);
  if (a.node->depth != b.node->depth) return a.node->depth < b.node->depth;
  if (a.node->fingerprint != b.node->fingerprint) return a.node->fingerprint > b.node->fingerprint;
  if (a.node != b.node) return a.node->id > b.node->id;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (a.shift.along[axis] != b.shift.along[axis])
      return a.shift.along[axis] > b.shift.along[axis];
  return false;
}

ir_t ir_intern(op_t op, int arity, const ir_t *operands) {
  ir_graph_t *graph = operands[0].node->graph;
  ir_t few[3], *normal = arity <= 3 ? few : ARENA_NEW(graph->arena, ir_t, arity);
  bool swap = op_has(op, OP_COMMUTES) && arity == 2 && comes_after(operands[0], operands[1]);
  shift_t anchor = {{0}};
  for (int k = arity - 1; k >= 0; k--) {
    normal[k] = operands[swap ? 1 - k : k];
    if (ir_varies(normal[k])) anchor = normal[k].shift;
  }
  for (int k = 0; k < arity; k++)
    normal[k] = ir_shifted(normal[k], shift_difference((shift_t){{0}}, anchor));
  /* A sample of an array is no constant, even at a place that is one. */
  unsigned depends = op == OP_SAMPLE ? ON_POSITION : 0;
  ir_t made = find_or_add(
      graph, (ir_node_t){.op = op, .arity = arity, .operands = normal, .depends = depends});
  return ir_shifted(made, anchor);
}

bool ir_is_condition(ir_t e) { return op_has(e.node->op, OP_TRUTH); }

ir_t ir_label(ir_t e, const char *text, bool on_faces) {
  for (int k = 0; ir_is_list(e) && k < e.node->arity; k++)
    ir_label(ir_operand(e, k), arena_printf(e.node->graph->arena, "%s_%d", text, k + 1), on_faces);
  if (e.node->arity > 0 && !e.node->label.text && !ir_is_list(e))
    e.node->label = (ir_label_t){text, e.shift, on_faces};
  return e;
}

ir_t ir_inherit(ir_t to, ir_t from) {
  ir_label_t label = from.node->label;
  if (from.node->arity == 0) return to;
  if (label.text)
    ir_label(ir_shifted(to, shift_difference(label.shift, from.shift)), label.text, label.on_faces);
  if (!to.node->origin.source) to.node->origin = from.node->origin;
  return to;
}

bool ir_as_integer(ir_t e, int *value) {
  return ir_is(e, OP_CONSTANT) && exact_to_int(e.node->value, value);
}
