#include "compiler/ir/walk.h"

static guint hash_key(gconstpointer key) {
  const ir_t *e = key;
  return (guint)e->node->id * 257U + (guint)e->shift.along[0] + 17U * (guint)e->shift.along[1];
}

static gboolean equal_keys(gconstpointer a, gconstpointer b) {
  return ir_same(*(const ir_t *)a, *(const ir_t *)b);
}

ir_table_t ir_table_create(arena_t *arena, size_t record_size) {
  return (ir_table_t){arena, arena_table(arena, hash_key, equal_keys), record_size};
}

void *ir_find(const ir_table_t *table, ir_t key) {
  return g_hash_table_lookup(table->records, &key);
}

void *ir_entry(ir_table_t *table, ir_t key) {
  void *record = ir_find(table, key);
  if (record) return record;
  ir_t *kept = ARENA_NEW(table->arena, ir_t, 1);
  *kept = key;
  record = arena_alloc(table->arena, table->record_size);
  g_hash_table_insert(table->records, kept, record);
  return record;
}

typedef struct {
  arena_t *arena;
  GHashTable *seen;
  int oldest;
  ir_list_t found;
} collector_t;

static void collect(collector_t *collector, ir_t e) {
  if (e.node->id < collector->oldest || !g_hash_table_add(collector->seen, e.node)) return;
  for (int k = 0; k < e.node->arity; k++) collect(collector, e.node->operands[k]);
  LIST_PUSH(collector->arena, collector->found, ir_unshifted(e));
}

/* The nodes that are no older than `oldest`; one that is older cannot hold a younger leaf. */
static ir_list_t nodes_since(arena_t *arena, ir_list_t roots, int oldest) {
  collector_t collector = {arena, g_hash_table_new(g_direct_hash, g_direct_equal),
                           .oldest = oldest};
  FOR_EACH (root, roots) collect(&collector, *root);
  g_hash_table_destroy(collector.seen);
  return collector.found;
}

ir_list_t ir_nodes(ir_list_t roots) {
  return roots.count > 0 ? nodes_since(roots.items[0].node->graph->arena, roots, 0) : roots;
}

ir_list_t ir_nodes_of(ir_t root) { return ir_nodes((ir_list_t){&root, 1}); }

ir_table_t ir_count_uses(ir_list_t roots) {
  ir_table_t uses = IR_TABLE(roots.items[0].node->graph->arena, int);
  ir_list_t nodes = ir_nodes(roots);
  FOR_EACH (root, roots) ++*(int *)ir_entry(&uses, ir_unshifted(*root));
  FOR_EACH (e, nodes)
    for (int k = 0; k < e->node->arity; k++)
      ++*(int *)ir_entry(&uses, ir_unshifted(ir_operand(*e, k)));
  return uses;
}

static ir_t rewritten(const ir_table_t *results, ir_t e) {
  const ir_t *result = ir_find(results, ir_unshifted(e));
  return result ? ir_shifted(*result, e.shift) : e;
}

static ir_list_t rewrite_since(ir_list_t roots, int oldest, ir_rule_t *rule, void *context) {
  arena_t *scratch = arena_create();
  ir_table_t results = IR_TABLE(scratch, ir_t);
  ir_list_t nodes = nodes_since(scratch, roots, oldest), made = {0};
  FOR_EACH (original, nodes) {
    ir_t *operands = ARENA_NEW(scratch, ir_t, original->node->arity);
    for (int k = 0; k < original->node->arity; k++)
      operands[k] = rewritten(&results, ir_operand(*original, k));
    *(ir_t *)ir_entry(&results, *original) =
        ir_inherit(rule(context, *original, operands), *original);
  }
  FOR_EACH (root, roots) LIST_PUSH(root->node->graph->arena, made, rewritten(&results, *root));
  arena_destroy(scratch);
  return made;
}

static ir_t only(ir_list_t list) {
  g_assert(list.items);
  return list.items[0];
}

ir_list_t ir_rewrite_all(ir_list_t values, ir_rule_t *rule, void *context) {
  return rewrite_since(values, 0, rule, context);
}

ir_t ir_rebuild(ir_t original, const ir_t *operands) {
  const ir_node_t *node = original.node;
  return node->arity == 0 ? original : ir_make(node->op, node->arity, operands);
}

static ir_t replace_leaf(void *leaf_and_value, ir_t original, const ir_t *operands) {
  const ir_t *pair = leaf_and_value;
  return original.node == pair[0].node ? pair[1] : ir_rebuild(original, operands);
}

ir_list_t ir_substitute_all(ir_list_t values, ir_t leaf, ir_t value) {
  return rewrite_since(values, leaf.node->id, replace_leaf, (ir_t[]){leaf, value});
}

ir_t ir_substitute(ir_t root, ir_t leaf, ir_t value) {
  return only(ir_substitute_all((ir_list_t){&root, 1}, leaf, value));
}

static ir_t take_computed(void *context, ir_t original, const ir_t *operands) {
  (void)context;
  return ir_is(original, OP_TWO_FORMS) ? operands[1] : ir_rebuild(original, operands);
}

ir_list_t ir_computed_forms(ir_list_t values) {
  return ir_rewrite_all(values, take_computed, NULL);
}

ir_t ir_computed_form(ir_t root) { return only(ir_computed_forms((ir_list_t){&root, 1})); }

reach_t reach_union(reach_t a, reach_t b) {
  if (!a.reads || !b.reads) return a.reads ? a : b;
  return (reach_t){true, MIN(a.lowest, b.lowest), MAX(a.highest, b.highest)};
}

/* For each field below a node, the box in which it is read. */
typedef struct {
  const ir_field_t *field;
  reach_t along[AXIS_COUNT];
} box_t;
struct reads {
  LIST(box_t) boxes;
};

static box_t *box_of(const struct reads *reads, const ir_field_t *field) {
  FOR_EACH (box, reads->boxes)
    if (box->field == field) return box;
  return NULL;
}

static void add_box(arena_t *arena, struct reads *reads, box_t box, shift_t shift) {
  box_t *known = box_of(reads, box.field);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    box.along[axis] = (reach_t){true, box.along[axis].lowest + shift.along[axis],
                                box.along[axis].highest + shift.along[axis]};
    if (known) known->along[axis] = reach_union(known->along[axis], box.along[axis]);
  }
  if (!known) LIST_PUSH(arena, reads->boxes, box);
}

static const struct reads *reads_of(ir_node_t *node) {
  if (node->reads) return node->reads;
  arena_t *arena = node->graph->arena;
  struct reads *reads = ARENA_NEW(arena, struct reads, 1);
  if (node->field) add_box(arena, reads, (box_t){.field = node->field}, shift_by(0));
  for (int k = 0; k < node->arity; k++) {
    const struct reads *below = reads_of(node->operands[k].node);
    FOR_EACH (box, below->boxes) add_box(arena, reads, *box, node->operands[k].shift);
  }
  return node->reads = reads;
}

reach_t ir_reach_along(ir_t root, const ir_field_t *field, int axis) {
  const box_t *box = box_of(reads_of(root.node), field);
  if (!box) return (reach_t){0};
  return (reach_t){true, box->along[axis].lowest + root.shift.along[axis],
                   box->along[axis].highest + root.shift.along[axis]};
}

ir_finder_t ir_finder(ir_t leaf) {
  return (ir_finder_t){leaf.node, IR_TABLE(leaf.node->graph->arena, bool)};
}

bool ir_holds(ir_finder_t *finder, ir_t e) {
  if (e.node->id <= finder->leaf->id) return e.node == finder->leaf;
  const bool *known = ir_find(&finder->known, ir_unshifted(e));
  if (known) return *known;
  bool holds = false;
  for (int k = 0; k < e.node->arity && !holds; k++) holds = ir_holds(finder, e.node->operands[k]);
  return *(bool *)ir_entry(&finder->known, ir_unshifted(e)) = holds;
}
