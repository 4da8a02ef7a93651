/* Values that are the same in every cell in; out, the struct that holds them and the functions that
 * fill it. A solver has one for a run and one for a step. A kernel for patches keeps nothing
 * between calls, and so has only one. */
#include "compiler/emit/emitter.h"

#include "compiler/ir/print.h"

#include <string.h>

static const char *natural_name(arena_t *arena, ir_t e) {
  if (e.node->label.text) return e.node->label.text;
  if (ir_is(e, OP_STEP)) return "step_count";
  if (e.node->arity == 0) return op_info[e.node->op].spelling;
  const char *negated = ir_is(e, OP_NEG) ? natural_name(arena, ir_operand(e, 0)) : NULL;
  return negated ? arena_printf(arena, "minus_%s", negated) : NULL;
}

const char *constant_member(emitter_t *emitter, ir_t e) {
  const char **name = ir_entry(&emitter->constant_names, e);
  if (*name) return *name;
  const char *wanted = natural_name(emitter->arena, e);
  if (!wanted) wanted = arena_printf(emitter->arena, "k%d", emitter->constants.count + 1);
  LIST_PUSH(emitter->arena, emitter->constants, e);
  return *name = c_name(&emitter->constant_scope, wanted);
}

bool constants_depend(const emitter_t *emitter, unsigned on) {
  FOR_EACH (e, emitter->constants)
    if (ir_depends(*e, on)) return true;
  return false;
}

bool constants_need_roots(const emitter_t *emitter) {
  FOR_EACH (e, emitter->constants)
    if (ir_is(*e, OP_ROOT)) return true;
  return false;
}

typedef enum { FOR_RUN, FOR_STEP, FOR_CALL } occasion_t;

typedef struct {
  emitter_t *emitter;
  occasion_t occasion;
} preparation_t;

static c_expr_t scalar_input(block_t *block, ir_t e) {
  const preparation_t *preparation = block->context;
  const char *const *member = ir_find(&preparation->emitter->constant_names, e);
  if (member && preparation->occasion == FOR_STEP && !ir_depends(e, ON_STEP))
    return c_atom(arena_printf(block->arena, "k->%s", *member));
  if (ir_is(e, OP_PARAM))
    return c_atom(arena_printf(block->arena, "in->params[%d]", e.node->param));
  if (e.node->arity > 0 || e.node->depends == 0) return (c_expr_t){0};
  return c_atom(arena_printf(block->arena, "in->%s", op_info[e.node->op].spelling));
}

static void print_preparation(emitter_t *emitter, GString *out, ir_list_t members,
                              occasion_t occasion) {
  static const char *const names[] = {
      [FOR_RUN] = "run", [FOR_STEP] = "step", [FOR_CALL] = "constants"};
  GString *body = arena_string(emitter->arena);
  c_scope_t scope = c_scope_create(emitter->arena, &emitter->file_scope);
  preparation_t preparation = {emitter, occasion};
  block_t block = block_create(body, "  ", false, &scope, scalar_input, &preparation);
  ir_list_t due = {0};
  FOR_EACH (e, members) {
    if (occasion == (ir_depends(*e, ON_STEP) ? FOR_RUN : FOR_STEP)) continue;
    LIST_PUSH(emitter->arena, due, *e);
    block_expect(&block, *e);
  }
  FOR_EACH (e, due) {
    const char *member = arena_printf(emitter->arena, "k->%s", constant_member(emitter, *e));
    block_assign(&block, member, *e);
  }
  g_string_append_printf(out,
                         "static void prepare_%s(const courant_scalars *in, void *constants) {\n",
                         names[occasion]);
  g_string_append(out, due.count > 0 ? "  struct constants *k = (struct constants *)constants;\n"
                                     : "  (void)constants;\n");
  if (!strstr(body->str, "in->")) g_string_append(out, "  (void)in;\n");
  g_string_append_printf(out, "%s}\n\n", body->str);
}

void print_constants(emitter_t *emitter, GString *out) {
  ir_list_t members = {0}, nodes = ir_nodes(emitter->constants);
  FOR_EACH (e, nodes) {
    /* Finding a root is too slow to repeat at every step, and a param is worth its name. */
    if (ir_is(*e, OP_ROOT) || ir_is(*e, OP_PARAM)) constant_member(emitter, *e);
    if (ir_find(&emitter->constant_names, *e)) LIST_PUSH(emitter->arena, members, *e);
  }
  g_string_append(out, "/* What is the same in every cell. */\nstruct constants {\n");
  FOR_EACH (e, members) {
    g_string_append_printf(out, "  double %s;", constant_member(emitter, *e));
    const char *formula = e->node->arity > 0 ? ir_brief_text(*e) : NULL;
    if (formula) g_string_append_printf(out, " /* %s */", formula);
    g_string_append_c(out, '\n');
  }
  g_string_append(out, members.count > 0 ? "};\n\n" : "  double none;\n};\n\n");
  if (emitter->program->target == TARGET_PATCH) {
    print_preparation(emitter, out, members, FOR_CALL);
  } else {
    print_preparation(emitter, out, members, FOR_RUN);
    print_preparation(emitter, out, members, FOR_STEP);
  }
}
