/* Names and operations in; out, a spelling that C, C++, CUDA and OpenCL C all accept. */
#include "compiler/device/device.h"

#include <stdarg.h>

static void reserve(c_scope_t *scope, const char *prefix, const char *words) {
  char **each = g_strsplit(words, " ", -1);
  for (char **word = each; *word; word++)
    c_reserve(scope, arena_printf(scope->arena, "%s%s", prefix, *word));
  g_strfreev(each);
}

c_scope_t keywords_of_devices(arena_t *arena, const char *more) {
  c_scope_t scope = c_scope_create(arena, NULL);
  reserve(&scope, "",
          "constant generic global half kernel local pipe quad read_only read_write uchar uint "
          "ulong ushort vec_step write_only image1d_t image1d_array_t image1d_buffer_t image2d_t "
          "image2d_array_t image2d_depth_t image3d_t sampler_t event_t cl_khr_fp64 cl_khr_fp16");
  reserve(&scope, "", more);
  return scope;
}

c_scope_t reserved_on_devices(arena_t *arena, const char *kernel) {
  c_scope_t scope = keywords_of_devices(
      arena, "arrays dt isfinite iteration j params patch t top_speed value workspace");
  reserve(&scope, arena_printf(arena, "%s_", kernel), "temporary coordinate gap");
  return scope;
}

void device_print(const device_t *device, GString *out, const char *format, ...) {
  GString *filled = g_string_new(format);
  g_string_replace(filled, "@", device->name, 0);
  g_string_replace(filled, "~", real_type(device->program), 0);
  va_list arguments;
  va_start(arguments, format);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
  g_string_append_vprintf(out, filled->str, arguments);
#pragma GCC diagnostic pop
  va_end(arguments);
  g_string_free(filled, TRUE);
}

static const char *joined(arena_t *arena, const c_expr_t *operands, int count) {
  GString *text = arena_string(arena);
  for (int k = 0; k < count; k++)
    g_string_append_printf(text, "%s%s", k > 0 ? ", " : "", operands[k].text);
  return text->str;
}

static const char *table_call(block_t *block, ir_t e, const c_expr_t *operands) {
  int number = 0, slope = 0, dimensions = e.node->arity - 2;
  ir_as_integer(ir_operand(e, 0), &number);
  ir_as_integer(ir_operand(e, 1), &slope);
  GString *text = arena_string(block->arena);
  g_string_printf(text, "%s%s_table%d(%d, %s", block->in_floats ? "(float)" : "",
                  device_of(block)->name, number + 1, slope,
                  joined(block->arena, operands + 2, dimensions));
  for (int axis = dimensions; axis < AXIS_COUNT; axis++) g_string_append(text, ", 0");
  return g_string_append_c(text, ')')->str;
}

/* C++ has no array without a name. Only the host finds roots, since they are constants. */
static const char *root_call(block_t *block, ir_t e, const c_expr_t *operands) {
  const char *name = c_name(block->scope, "polynomial");
  g_string_append_printf(block->out, "%sconst double %s[] = {%s};\n", block->indent, name,
                         joined(block->arena, operands + 1, e.node->arity - 1));
  return arena_printf(block->arena, "real_root(%s, %d, %s)",
                      exact_to_text(block->arena, ir_operand(e, 0).node->value), e.node->arity - 2,
                      name);
}

static const char *device_call(block_t *block, ir_t e, const c_expr_t *operands) {
  static const char *const own[OP_COUNT] = {
      [OP_MIN] = "min",   [OP_QUICK_MIN] = "min", [OP_MAX] = "max",    [OP_QUICK_MAX] = "max",
      [OP_SIGN] = "sign", [OP_FLIP] = "flip",     [OP_MUL_ADD] = "fma"};
  op_t op = e.node->op;
  if (op == OP_TABLE) return table_call(block, e, operands);
  if (op == OP_ROOT) return root_call(block, e, operands);
  const char *arguments = joined(block->arena, operands, e.node->arity);
  if (own[op])
    return arena_printf(block->arena, "courant_%s%s(%s)", own[op], block->in_floats ? "f" : "",
                        arguments);
  return arena_printf(block->arena, block->in_floats ? "COURANT_F(%s)(%s)" : "%s(%s)",
                      op == OP_ABS ? "fabs" : libm_name(op), arguments);
}

block_t device_block(GString *out, const char *indent, c_scope_t *scope, bool in_floats,
                     block_input_t *input, void *context) {
  block_t block = block_create(out, indent, false, scope, input, context);
  block.in_floats = in_floats;
  block.call = device_call;
  return block;
}
