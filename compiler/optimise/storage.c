/* Lets a tile's temporaries share arrays when they are never needed at the same time, so that a
 * tile takes less of the cache. Each gets its array's number as its slot:
 *
 *   a = f(u);  b = g(a);  c = h(b);  u_next = k(c)    ->    a and c in array 0, b in array 1
 *
 * A temporary lives as long as a stage's definition reads it, since a failure is explained from
 * that. Assumes the final stages and reads. Changes no value. */
#include "compiler/optimise/passes.h"

static bool lives_in_tile(const ir_field_t *field) {
  return field->role == FIELD_TEMPORARY && !field->covers_grid;
}

static void note_use(GHashTable *last_uses, const ir_field_t *field, const stage_t *stage) {
  if (field->viewed || field->feeds) field = field->viewed ? field->viewed : field->feeds;
  g_hash_table_insert(last_uses, (void *)field, (void *)stage);
}

void share_storage(program_t *program) {
  arena_t *arena = program->graph->arena;
  GHashTable *last_uses = arena_table(arena, g_direct_hash, g_direct_equal);
  FOR_EACH (stage, program->stages) {
    field_list_t inputs = stage_inputs(stage);
    ir_list_t defined = ir_nodes(stage->values);
    FOR_EACH (field, inputs) note_use(last_uses, *field, stage);
    FOR_EACH (field, stage->outputs) note_use(last_uses, *field, stage);
    FOR_EACH (e, defined)
      if (e->node->field) note_use(last_uses, e->node->field, stage);
  }
  LIST(const stage_t *) busy_until = {0};
  FOR_EACH (stage, program->stages) {
    FOR_EACH (output, stage->outputs) {
      if (!lives_in_tile(*output)) continue;
      int slot = 0;
      while (slot < busy_until.count && busy_until.items[slot] >= stage) slot++;
      if (slot == busy_until.count) LIST_PUSH(arena, busy_until, stage);
      busy_until.items[slot] = g_hash_table_lookup(last_uses, *output);
      (*output)->slot = slot;
    }
  }
}
