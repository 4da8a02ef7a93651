/* A program in; out, the declarations that its stages need before them. */
#include "compiler/cpu/emit/vector_code.h"

void print_vector_functions(const emitter_t *emitter, GString *out) {
  bool used[OP_COUNT] = {0}, any = false;
  FOR_EACH (stage, emitter->program->stages) {
    FOR_EACH (variant, stage->variants) {
      ir_list_t nodes = ir_nodes(variant->values);
      FOR_EACH (e, nodes)
        any |= used[e->node->op] |= ir_varies(*e) && calls_vector_libm(e->node->op);
    }
  }
  if (!any) return;
  print_runtime_file(out, "vectors/vector_math.h");
  for (int op = 0; op < OP_COUNT; op++)
    if (used[op])
      g_string_append_printf(out, "VECTOR_FUNCTION%s(%s)\n",
                             op_info[op].arity == 2 ? "_OF_TWO" : "", libm_name((op_t)op));
  g_string_append_c(out, '\n');
}

void print_sizes(const emitter_t *emitter, GString *out) {
  g_string_append_printf(out,
                         "/* The most cells in a strip, and the values in a buffer. */\n"
                         "enum { STRIP = %d, STRIDE = STRIP + %d };\n\n",
                         emitter->program->strips.length, emitter->program->strips.padding);
}
