/* For --stages, moves to the host's arrays each inner state to which a solver would apply boundary
 * rules. The host fills their ghosts, so no stage computes on the halo of a later one.
 *
 *   v = step(S, u, dt)    on 3 more cells       state_1 = step(S, u, dt)    in stage_1
 *   u_next = step(S, v, dt)                 ->  u_next = step(S, state_1, dt)    in stage_2
 *
 * Assumes fused stages, in which the states that are left have their times. Changes no value. */
#include "compiler/host/host.h"

#include "compiler/ir/print.h"

static bool is_in_a_step(const stage_t *stage) {
  return stage->phase == PHASE_STEP || stage->phase == PHASE_FIRST_STEP;
}

/* Whether a stage is computed beyond the patch. */
static bool has_halo(const stage_t *stage, GHashTable *with_ghosts) {
  field_list_t results = stage_results(stage);
  FOR_EACH (field, results)
    if (!shift_equal((*field)->on_faces, shift_by(0)) ||
        ((*field)->role == FIELD_TEMPORARY && g_hash_table_contains(with_ghosts, *field)))
      return true;
  return false;
}

static bool is_among(field_list_t fields, const ir_field_t *wanted) {
  FOR_EACH (field, fields)
    if (*field == wanted) return true;
  return false;
}

/* A stage gives all its outputs on one halo, so if one needs the rules, all go to the host. */
static void cut_after(const stage_t *stage, GHashTable *with_ghosts, field_list_t *cut,
                      arena_t *arena) {
  field_list_t results = stage_results(stage);
  bool needs_rules = false;
  FOR_EACH (field, results)
    needs_rules |= (*field)->role == FIELD_TEMPORARY && (*field)->time.node &&
                   g_hash_table_contains(with_ghosts, *field);
  FOR_EACH (field, results) {
    if (!needs_rules || !(*field)->time.node) continue;
    (*field)->role = FIELD_RESULT;
    LIST_PUSH(arena, *cut, *field);
  }
}

const char *guard_phrase(ir_t guard) {
  ir_graph_t *graph = guard.node->graph;
  ir_t n = ir_leaf(graph, OP_STEP), two = ir_integer(n, 2);
  ir_t parity = ir_sub(n, ir_mul(two, ir_unary(OP_FLOOR, ir_div(n, two))));
  bool is_negated = ir_is(guard, OP_NOT);
  for (int rest = 0; rest < 2; rest++)
    if (ir_same(is_negated ? ir_operand(guard, 0) : guard,
                ir_binary(OP_EQ, parity, ir_integer(n, rest))))
      return rest == is_negated ? "if n is even" : "if n is odd";
  const char *text = ir_brief_text(is_negated ? ir_operand(guard, 0) : guard);
  if (!text) return "in the steps that need it";
  return arena_printf(graph->arena, is_negated ? "if %s is false" : "if %s", text);
}

static const char *meaning_of(arena_t *arena, const stage_t *stage, const ir_field_t *field) {
  const char *time = ir_brief_text(field->time);
  const char *meaning =
      arena_printf(arena, "%s%s%s, with ghosts that the host fills once it is written",
                   field->is_gradient ? "the derivative of an inner state" : "an inner state",
                   time ? " at " : "", time ? time : "");
  if (!stage->guard.node) return meaning;
  return arena_printf(arena, "%s; it must always be given, but is written only %s", meaning,
                      guard_phrase(stage->guard));
}

static void add_arrays(program_t *program, field_list_t cut) {
  arena_t *arena = program->graph->arena;
  field_list_t listed = {0};
  int count = 0;
  FOR_EACH (stage, program->stages) {
    FOR_EACH (field, stage->outputs) {
      if (!is_among(cut, *field) || is_among(listed, *field)) continue;
      if ((*field)->unknown == 0)
        LIST_PUSH(arena, program->host.arrays,
                  (host_array_t){arena_printf(arena, "state_%d", ++count),
                                 meaning_of(arena, stage, *field), .is_list = true,
                                 .is_output = true});
      LIST_PUSH(arena, program->host.arrays.items[program->host.arrays.count - 1].fields, *field);
      LIST_PUSH(arena, listed, *field);
    }
  }
}

void cut_at_inner_states(program_t *program) {
  if (!program->host.features.separate_stages) return;
  arena_t *arena = program->graph->arena;
  GHashTable *with_ghosts = arena_table(arena, g_direct_hash, g_direct_equal);
  field_list_t cut = {0};
  for (int k = program->stages.count - 1; k >= 0; k--) {
    const stage_t *stage = &program->stages.items[k];
    if (!is_in_a_step(stage)) continue;
    cut_after(stage, with_ghosts, &cut, arena);
    bool is_wide = has_halo(stage, with_ghosts);
    field_list_t inputs = stage_inputs(stage);
    FOR_EACH (input, inputs)
      if (is_wide || stage_reads_around(stage, *input)) g_hash_table_add(with_ghosts, *input);
  }
  add_arrays(program, cut);
}
