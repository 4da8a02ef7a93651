/* A program in; out, the comment that opens its files: the scheme, its reach and what a cell
 * costs. */
#include "compiler/emit/emitter.h"

#include "compiler/ir/print.h"
#include "compiler/support/words.h"

typedef enum { ADDS, MULTIPLIES, FUSED, DIVISIONS, ROOTS, CALLS, LOGIC, TALLY_COUNT } tally_t;

static tally_t tally_of(op_t op) {
  switch (op) {
  case OP_ADD:
  case OP_SUB: return ADDS;
  case OP_MUL: return MULTIPLIES;
  case OP_MUL_ADD: return FUSED;
  case OP_DIV: return DIVISIONS;
  case OP_SQRT: return ROOTS;
  default: return op == OP_POW || op_info[op].form == FORM_LIBM ? CALLS : LOGIC;
  }
}

typedef struct {
  ir_table_t stored; /* by the loops before this one */
  ir_table_t seen;   /* in this loop */
  int counts[TALLY_COUNT];
} counter_t;

static void count(counter_t *counter, ir_t e, bool negates_for_free) {
  if (!ir_varies(e) || e.node->arity == 0 || ir_find(&counter->stored, ir_unshifted(e)) ||
      ir_find(&counter->seen, e))
    return;
  ir_entry(&counter->seen, e);
  if (!(negates_for_free && ir_is(e, OP_NEG))) counter->counts[tally_of(e.node->op)]++;
  for (int k = 0; k < e.node->arity; k++) count(counter, ir_operand(e, k), ir_is(e, OP_MUL_ADD));
}

static void count_loop(counter_t *counter, ir_list_t values) {
  counter->seen = IR_TABLE(counter->stored.arena, bool);
  FOR_EACH (value, values) count(counter, *value, false);
}

/* Of the variant that has the most. */
static void add_stage_counts(arena_t *arena, const stage_t *stage, int totals[TALLY_COUNT]) {
  counter_t costliest = {0};
  int most = -1;
  FOR_EACH (variant, stage->variants) {
    counter_t counter = {.stored = IR_TABLE(arena, bool)};
    FOR_EACH (loop, variant->loops) {
      count_loop(&counter, loop->stored);
      FOR_EACH (e, loop->stored) ir_entry(&counter.stored, ir_unshifted(*e));
    }
    count_loop(&counter, variant->values);
    int sum = 0;
    for (int tally = 0; tally < TALLY_COUNT; tally++) sum += counter.counts[tally];
    if (sum > most) costliest = counter;
    most = MAX(most, sum);
  }
  for (int tally = 0; tally < TALLY_COUNT; tally++) totals[tally] += costliest.counts[tally];
}

static void print_costs(const emitter_t *emitter, GString *out) {
  static const char *const words[] = {"additions",
                                      "multiplications",
                                      "fused multiply-adds",
                                      "divisions",
                                      "square roots",
                                      "calls of libm",
                                      "others (min, max, signs, tests)"};
  int totals[TALLY_COUNT] = {0};
  FOR_EACH (stage, emitter->program->stages)
    if (stage->phase == PHASE_STEP) add_stage_counts(emitter->arena, stage, totals);
  bool solves = program_stage(emitter->program, STAGE_RESIDUAL) ||
                program_stage(emitter->program, STAGE_NEWTON);
  g_string_append_printf(out, " * Operations a cell and step%s:\n",
                         solves ? ", with one Newton step and without the band solver" : "");
  for (int tally = 0; tally < TALLY_COUNT; tally++)
    if (totals[tally] > 0 || tally <= DIVISIONS)
      g_string_append_printf(out, " *   %3d %s\n", totals[tally], words[tally]);
}

static void print_reach(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  /* Where rows are not views, the reach along x would tell only a part. */
  bool is_whole = program->dimensions == 1 || program->target != TARGET_DEVICE;
  FOR_EACH (stage, program->stages) {
    if (!is_whole || stage->phase != PHASE_STEP || stage->kind == STAGE_MATRIX) continue;
    field_list_t inputs = stage_inputs(stage);
    name_list_t ranges = {0};
    FOR_EACH (field, inputs) {
      reach_t reach = stage_reach(stage, *field);
      const char *name = (*field)->name, *first = index_text(emitter->arena, reach.lowest, false);
      if (!ir_depends((*field)->read, ON_FIELDS)) continue;
      LIST_PUSH(emitter->arena, ranges,
                reach.lowest == reach.highest
                    ? arena_printf(emitter->arena, "%s[%s]", name, first)
                    : arena_printf(emitter->arena, "%s[%s] to %s[%s]", name, first, name,
                                   index_text(emitter->arena, reach.highest, false)));
    }
    if (ranges.count > 0)
      g_string_append_printf(out, " * Reach of %s: %s.\n", stage_name(program, stage),
                             join_words(emitter->arena, ranges, "and"));
  }
  g_string_append_printf(out, " * It needs %d ghost cell%s on each side.\n", emitter->ghosts,
                         plural(emitter->ghosts));
}

void print_summary(const emitter_t *emitter, GString *out, bool with_description) {
  arena_t *arena = emitter->arena;
  const program_t *program = emitter->program;
  g_string_append(out, "/*\n");
  append_comment_lines(out, "",
                       arena_printf(arena, "%s: the scheme %s for the equation %s.", emitter->name,
                                    program->scheme_text, program->equation_name));
  g_string_append(out, " * Generated by courant " COURANT_VERSION
                       ". Edit the description, not this file.\n"
                       " * This code is yours, to use under any licence.\n *\n");
  FOR_EACH (param, program->params)
    if (param->is_fixed)
      append_comment_lines(out, "",
                           arena_printf(arena, "The param %s is fixed at %s.", param->name,
                                        c_double(arena, param->value)));
  print_reach(emitter, out);
  if (with_description) {
    print_costs(emitter, out);
    FOR_EACH (source, program->sources) {
      g_string_append(out, " *\n");
      append_comment_lines(out, "  ", span_text(arena, *source));
    }
  }
  g_string_append(out, " */\n");
}
