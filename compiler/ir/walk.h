/* Ways through the graph. Each visits a shared node once, so its time is linear in the graph. */
#ifndef COURANT_IR_WALK_H
#define COURANT_IR_WALK_H

#include "compiler/ir/ir.h"

/* A table from expressions, shift included, to zeroed records of one size. */
typedef struct {
  arena_t *arena;
  GHashTable *records;
  size_t record_size;
} ir_table_t;

#define IR_TABLE(arena, type) ir_table_create(arena, sizeof(type))
ir_table_t ir_table_create(arena_t *arena, size_t record_size);
void *ir_find(const ir_table_t *table, ir_t key); /* or NULL */
void *ir_entry(ir_table_t *table, ir_t key) __attribute__((returns_nonnull));

/* Every node below the roots, unshifted, operands first. */
ir_list_t ir_nodes(ir_list_t roots);
ir_list_t ir_nodes_of(ir_t root);

/* For each unshifted node, an int: how many operands and roots it is, under any shift. */
ir_table_t ir_count_uses(ir_list_t roots);

/* Gives what replaces `original`, an unshifted node whose operands have become `operands`. */
typedef ir_t ir_rule_t(void *context, ir_t original, const ir_t *operands);

/* Applies a rule from the leaves up, and keeps labels. The rule must not depend on the cell. */
ir_list_t ir_rewrite_all(ir_list_t values, ir_rule_t *rule, void *context);

/* What a rule returns to leave a node as it is. */
ir_t ir_rebuild(ir_t original, const ir_t *operands);

/* `root` with `value` wherever it has the leaf `leaf`; a field is replaced under every shift. */
ir_t ir_substitute(ir_t root, ir_t leaf, ir_t value);

/* `root` with every OP_TWO_FORMS replaced by the form that is to be computed. */
ir_t ir_computed_form(ir_t root);

/* The same for several values, whose shared nodes are visited once. */
ir_list_t ir_computed_forms(ir_list_t values);
ir_list_t ir_substitute_all(ir_list_t values, ir_t leaf, ir_t value);

/* The cells, counted from i, between which a field is read. */
typedef struct {
  bool reads;
  int lowest, highest;
} reach_t;
reach_t ir_reach_along(ir_t root, const ir_field_t *field, int axis);
static inline reach_t ir_reach(ir_t root, const ir_field_t *field) {
  return ir_reach_along(root, field, 0);
}
reach_t reach_union(reach_t a, reach_t b);
static inline int reach_width(reach_t reach) { return MAX(-reach.lowest, reach.highest); }

/* Answers many times whether something holds a given leaf, under any shift. */
typedef struct {
  const ir_node_t *leaf;
  ir_table_t known;
} ir_finder_t;
ir_finder_t ir_finder(ir_t leaf);
bool ir_holds(ir_finder_t *finder, ir_t e);

#endif
