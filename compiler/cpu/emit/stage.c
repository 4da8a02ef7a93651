/* A scheduled stage in; out, its strip function (runtime/interface/strip.h), with a function for
 * each variant. */
#include "compiler/cpu/emit/vector_code.h"

#include "compiler/ir/print.h"
#include "compiler/support/words.h"

#include <stdlib.h>

/* Where a field or a stored node is, for the function that is being printed. */
typedef struct {
  const char *pointer;
  const loop_t *filled_by; /* NULL for a field */
} array_t;

typedef struct {
  emitter_t *emitter;
  const stage_t *stage;
  bool watches; /* for values that are not finite */
  c_scope_t scope;
  GString *pointers, *splats; /* declarations that go before the loops */
  ir_table_t arrays;          /* unshifted node -> array_t */
  ir_table_t uniforms;        /* expression -> const char *, once it is spread over a vector */
  const loop_t *loop;         /* the one that is being printed */
  const char *indent, *inner_indent; /* of a loop, and of its body */
} function_t;

static bool has_rows(const emitter_t *emitter) { return emitter->program->dimensions > 1; }

static const char *offset_text(arena_t *arena, const char *base, int offset) {
  return offset == 0 ? base
                     : arena_printf(arena, "%s %c %d", base, offset < 0 ? '-' : '+', abs(offset));
}

static const char *field_pointer(function_t *function, const ir_field_t *field, bool writes) {
  array_t *array = ir_entry(&function->arrays, field->read);
  if (array->pointer) return array->pointer;
  array->pointer = c_name(&function->scope, field->name);
  int index = program_field_index(function->emitter->program, field);
  g_string_append_printf(function->pointers, "%s%scourant_real *restrict %s = strip->fields[%d]",
                         function->indent, writes ? "" : "const ", array->pointer, index);
  if (has_rows(function->emitter))
    g_string_append_printf(function->pointers, " + row * strip->pitches[%d]", index);
  g_string_append(function->pointers, ";\n");
  return array->pointer;
}

static const char *uniform_vector(function_t *function, ir_t e) {
  const char **name = ir_entry(&function->uniforms, e);
  if (*name) return *name;
  const char *member = constant_member(function->emitter, e);
  *name = c_name(&function->scope, member);
  g_string_append_printf(function->splats,
                         ir_is_condition(e) ? "  const mask %s = splat(k->%s) != splat(0.0);\n"
                                            : "  const vec %s = splat(k->%s);\n",
                         *name, member);
  return *name;
}

/* A buffer is indexed as its author's field is, so F + i is F[i+1/2]. */
static const char *address(function_t *function, ir_t e) {
  arena_t *arena = function->emitter->arena;
  const array_t *array = ir_find(&function->arrays, ir_unshifted(e));
  int cells = shift_difference(e.shift, e.node->label.shift).along[0];
  return offset_text(arena, arena_printf(arena, "%s + i", array->pointer), cells);
}

static c_expr_t vector_input(block_t *block, ir_t e) {
  function_t *function = block->context;
  if (ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  if (!ir_varies(e)) return c_atom(uniform_vector(function, e));
  if (ir_is(e, OP_READ)) field_pointer(function, e.node->field, false);
  const array_t *array = ir_find(&function->arrays, ir_unshifted(e));
  if (!array || (array->filled_by && array->filled_by == function->loop)) return (c_expr_t){0};
  return c_atom(arena_printf(block->arena,
                             ir_is_condition(e) ? "(load(%s) != splat(0.0))" : "load(%s)",
                             address(function, e)));
}

static void declare_buffers(function_t *function, const variant_t *variant) {
  emitter_t *emitter = function->emitter;
  int count = 0;
  FOR_EACH (loop, variant->loops) {
    FOR_EACH (e, loop->stored) {
      ir_label_t label = e->node->label;
      const char *wanted =
          label.text ? label.text : arena_printf(emitter->arena, "buffer%d", count + 1);
      array_t *array = ir_entry(&function->arrays, ir_unshifted(*e));
      *array = (array_t){c_name(&function->scope, wanted), loop};
      /* The loop's first store lands on the buffer's start, which is aligned. */
      const char *start = count > 0
                              ? arena_printf(emitter->arena, "strip->buffers + %d * STRIDE", count)
                              : "strip->buffers";
      g_string_append_printf(
          function->pointers, "%scourant_real *restrict %s = %s;\n", function->indent,
          array->pointer,
          offset_text(emitter->arena, start,
                      label.shift.along[0] - e->shift.along[0] - loop->first.along[0]));
      count++;
    }
  }
}

static const char *loop_macro(const loop_t *loop) {
  return loop->unrolled ? "FOR_VECTORS_UNROLLED" : "FOR_VECTORS";
}

/* The loop counts cells as its first stored field does, so that the author's indices reappear. */
static void print_loop(function_t *function, GString *out, const loop_t *loop) {
  arena_t *arena = function->emitter->arena;
  shift_t shift = loop->stored.items[0].node->label.shift;
  c_scope_t scope = c_scope_create(arena, &function->scope);
  block_t block = block_create(out, function->inner_indent, true, &scope, vector_input, function);
  function->loop = loop;
  FOR_EACH (e, loop->stored) block_expect(&block, ir_shifted(*e, shift));
  FOR_EACH (bypass, loop->bypasses) block_bypass(&block, *bypass, shift);
  g_string_append_printf(out, "%s%s(%d, %s) {\n", function->indent, loop_macro(loop),
                         loop->first.along[0] - shift.along[0],
                         offset_text(arena, "n", loop->last.along[0] - shift.along[0]));
  FOR_EACH (e, loop->stored) {
    const char *value = block_value(&block, ir_shifted(*e, shift));
    if (ir_is_condition(*e))
      value = arena_printf(arena, "choose(%s, splat(1.0), splat(0.0))", value);
    g_string_append_printf(out, "%sstore(%s, %s);\n", block.indent,
                           address(function, ir_shifted(*e, shift)), value);
  }
  g_string_append_printf(out, "%s}\n", function->indent);
}

static bool gives_largest(const stage_t *stage) {
  return stage->phase == PHASE_MEASURE || stage->kind == STAGE_NEWTON;
}

static void print_last_loop(function_t *function, GString *out, const stage_t *stage,
                            const variant_t *variant) {
  const char *indent = function->inner_indent;
  c_scope_t scope = c_scope_create(function->emitter->arena, &function->scope);
  block_t block = block_create(out, indent, true, &scope, vector_input, function);
  function->loop = NULL;
  FOR_EACH (value, variant->values) block_expect(&block, *value);
  FOR_EACH (bypass, variant->last_loop.bypasses) block_bypass(&block, *bypass, shift_by(0));
  FOR_EACH (field, stage->outputs) field_pointer(function, *field, true);
  g_string_append_printf(out, "%s%s(0, n) {\n", function->indent, loop_macro(&variant->last_loop));
  for (int k = 0; k < stage->outputs.count; k++) {
    const ir_field_t *field = stage->outputs.items[k];
    const char *value = block_value(&block, variant->values.items[k]);
    const char *name = c_name(&scope, arena_printf(scope.arena, "%s_i", field->name));
    g_string_append_printf(out, "%sconst vec %s = %s;\n", indent, name, value);
    g_string_append_printf(out, "%sstore(%s%s, %s);\n", indent,
                           field_pointer(function, field, true),
                           stage->phase == PHASE_MEASURE ? "" : " + i", name);
    if (function->watches && !field->unchecked)
      g_string_append_printf(out, "%salarm = watch(alarm, %s);\n", indent, name);
    if (gives_largest(stage) && k + 1 == stage->outputs.count)
      g_string_append_printf(out, "%stop = keep_largest(top, %s);\n", indent, name);
  }
  g_string_append_printf(out, "%s}\n", function->indent);
}

static void print_signature(GString *out, const char *name) {
  g_string_append_printf(
      out, "static double %s(const void *constants, const courant_strip *strip) {\n", name);
}

static void print_body(emitter_t *emitter, GString *out, const stage_t *stage,
                       const variant_t *variant, bool watches) {
  arena_t *arena = emitter->arena;
  bool rows = has_rows(emitter);
  function_t function = {emitter,
                         stage,
                         watches,
                         c_scope_create(arena, &emitter->file_scope),
                         arena_string(arena),
                         arena_string(arena),
                         IR_TABLE(arena, array_t),
                         IR_TABLE(arena, const char *),
                         .indent = rows ? "    " : "  ",
                         .inner_indent = rows ? "      " : "    "};
  GString *body = arena_string(arena);
  declare_buffers(&function, variant);
  FOR_EACH (loop, variant->loops) print_loop(&function, body, loop);
  print_last_loop(&function, body, stage, variant);

  g_string_append(out, function.splats->len > 0
                           ? "  const struct constants *k = (const struct constants *)constants;\n"
                           : "  (void)constants;\n");
  g_string_append_printf(out, "  const ptrdiff_t n = strip->n;\n%s", function.splats->str);
  if (watches) g_string_append(out, "  gathered alarm = nothing_yet();\n");
  if (gives_largest(stage)) g_string_append(out, "  gathered top = nothing_yet();\n");
  if (rows) g_string_append(out, "  for (ptrdiff_t row = 0; row < strip->rows; row++) {\n");
  g_string_append_printf(out, "%s%s%s  return %s%s;\n}\n\n", function.pointers->str, body->str,
                         rows ? "  }\n" : "", watches ? "state_of(alarm)" : "0",
                         gives_largest(stage) ? " + largest_of(top)" : "");
}

static void print_variant(emitter_t *emitter, GString *out, const stage_t *stage,
                          const variant_t *variant, const char *name) {
  const char *shortcut = "";
  if (stage->watches_last_step_only) {
    const char *unwatched = arena_printf(emitter->arena, "%s_unwatched", name);
    print_signature(out, unwatched);
    print_body(emitter, out, stage, variant, false);
    g_string_append(
        out, "/* A value that is not finite stays so, and is seen in a tile's last step. */\n");
    shortcut = arena_printf(
        emitter->arena, "  if (strip->has_steps_ahead) return %s(constants, strip);\n", unwatched);
  }
  print_signature(out, name);
  g_string_append(out, shortcut);
  print_body(emitter, out, stage, variant, true);
}

static void print_purpose(const emitter_t *emitter, GString *out, const stage_t *stage) {
  static const char *const purposes[] = {[STAGE_UPDATE] = "Gives",
                                         [STAGE_SHARED] = "Gives",
                                         [STAGE_NEWTON] =
                                             "One step of Newton's method in each cell, for",
                                         [STAGE_MATRIX] = "The rows of the band matrix for",
                                         [STAGE_RESIDUAL] = "The residual of the relation for"};
  static const char *const phases[] = {[PHASE_STEP] = "",
                                       [PHASE_FIRST_STEP] = ", in the first step",
                                       [PHASE_SETUP] = ", before the first step",
                                       [PHASE_ONCE] = ", once",
                                       [PHASE_RHS] = ", for the right-hand side",
                                       [PHASE_JACOBIAN] = ", for the Jacobian product"};
  if (stage->phase == PHASE_MEASURE) return;
  field_list_t fields = stage->system ? stage->system->unknowns : stage->outputs;
  name_list_t names = {0};
  FOR_EACH (field, fields) LIST_PUSH(emitter->arena, names, (*field)->name);
  g_string_append_printf(out, "/* %s %s%s. */\n", purposes[stage->kind],
                         join_words(emitter->arena, names, "and"), phases[stage->phase]);
}

void print_stage(emitter_t *emitter, GString *out, const stage_t *stage) {
  const char *function = stage_name(emitter->program, stage);
  print_purpose(emitter, out, stage);
  if (stage->variants.count == 1) {
    print_variant(emitter, out, stage, stage->variants.items, function);
    return;
  }
  GString *choice = arena_string(emitter->arena);
  for (int k = 0; k < stage->variants.count; k++) {
    const variant_t *variant = &stage->variants.items[k];
    const char *name = arena_printf(emitter->arena, "%s_case%d", function, k + 1);
    const char *condition = ir_brief_text(variant->condition);
    if (condition) g_string_append_printf(out, "/* When %s. */\n", condition);
    print_variant(emitter, out, stage, variant, name);
    g_string_append(choice, "  ");
    if (k + 1 < stage->variants.count)
      g_string_append_printf(choice, "if (k->%s != 0) ",
                             constant_member(emitter, variant->condition));
    g_string_append_printf(choice, "return %s(k, strip);\n", name);
  }
  print_signature(out, function);
  g_string_append_printf(
      out, "  const struct constants *k = (const struct constants *)constants;\n%s}\n\n",
      choice->str);
}
