/* The values that are the same in every cell in; out, the struct in which they cross to a device,
 * and the host's functions that test a patch and fill that struct. The host computes in doubles. */
#include "compiler/device/device.h"

#include "compiler/ir/print.h"
#include "runtime/vectors/table.h"

#include <string.h>

static void print_members(emitter_t *keeper, GString *out, const char *type) {
  FOR_EACH (e, keeper->constants) {
    g_string_append_printf(out, "  %s %s;", type, constant_member(keeper, *e));
    const char *formula = e->node->arity > 0 ? ir_brief_text(*e) : NULL;
    g_string_append_printf(out, formula ? " /* %s */\n" : "\n", formula);
  }
}

/* The wider types come first, so that a host and a device lay it out alike. */
void print_constants_struct(device_t *device, GString *out) {
  device_print(device, out,
               "/* What is the same in every cell of a step. @_prepare fills it. */\n"
               "typedef struct @_constants {\n");
  if (device_reads_places(device))
    device_print(device, out,
                 "  double lower[@_dimensions], first[@_dimensions], spacing[@_dimensions];\n");
  print_members(&device->precise, out, "double");
  print_members(&device->rounded, out, real_type(device->program));
  device_print(device, out, "  int cells[@_dimensions];\n%s} @_constants;\n\n",
               device_reads_positions(device) ? "  int stretched;\n" : "");
}

static void print_params(const device_t *device, GString *out) {
  const program_t *program = device->program;
  name_list_t members = param_members(&device->rounded);
  GString *defaults = arena_string(device->arena);
  device_print(device, out, "typedef struct @_params {\n");
  for (int k = 0; k < members.count; k++) {
    if (!members.items[k]) continue;
    double value = k < program->params.count ? program->params.items[k].value : 0;
    g_string_append_printf(out, "  double %s;\n", members.items[k]);
    g_string_append_printf(defaults, "%s%s", defaults->len > 0 ? ", " : "",
                           c_double(device->arena, value));
  }
  device_print(device, out,
               "} @_params;\n\n"
               "COURANT_ON_HOST @_params @_default_params(void) {\n"
               "  const @_params params = {%s};\n  return params;\n}\n\n",
               defaults->str);
}

/* A table must come as near each end of the patch as its own points are to each other there. */
static void print_table_tests(const device_t *device, GString *out) {
  FOR_EACH (each, device->program->graph->tables) {
    const courant_table *table = *each;
    for (int axis = 0; axis < table->dimensions; axis++) {
      const double *first = table->places[axis], *last = first + table->counts[axis] - 1;
      const char *before = arena_printf(device->arena, "patch->spacing[%d]", axis), *after = before;
      if (*first < *last) {
        before = c_double(device->arena, first[first[1] > *first ? 1 : 2] - *first);
        after = c_double(device->arena, *last - last[last[-1] < *last ? -1 : -2]);
      }
      g_string_append_printf(out,
                             "  if (!courant_patch_lies_within(patch, %d, %s - 1.001 * %s,\n"
                             "      %s + 1.001 * %s)) return false;\n",
                             axis, c_double(device->arena, *first), before,
                             c_double(device->arena, *last), after);
    }
  }
}

static void print_patch_test(const device_t *device, GString *out) {
  const program_t *program = device->program;
  device_print(device, out,
               "/* Whether the scheme can run on a patch. */\n"
               "COURANT_ON_HOST bool @_accepts(const courant_patch *patch) {\n"
               "  if (!courant_patch_fits_device(patch, @_dimensions)) return false;\n");
  if (program->dimensions > 1 || program->equal_cells.source)
    g_string_append(out, "  if (patch->positions) return false; /* its cells must be equal */\n");
  print_table_tests(device, out);
  g_string_append(out, "  return true;\n}\n\n");
}

typedef struct {
  device_t *device;
  name_list_t params;
} preparation_t;

static c_expr_t host_input(block_t *block, ir_t e) {
  const preparation_t *preparation = block->context;
  op_t op = e.node->op;
  if (e.node->arity > 0 || e.node->depends == 0) return (c_expr_t){0};
  if (op == OP_PARAM)
    return c_atom(
        arena_printf(block->arena, "params->%s", preparation->params.items[e.node->param]));
  if (op == OP_DX || op == OP_DY || op == OP_DZ)
    return c_atom(arena_printf(block->arena, "patch->spacing[%d]", (int)(op - OP_DX)));
  return c_atom(op == OP_STEP ? "(double)n" : op_info[op].spelling);
}

static void print_assignments(block_t *block, emitter_t *keeper, bool rounds) {
  FOR_EACH (e, keeper->constants) {
    const char *value = block_value(block, *e);
    g_string_append_printf(block->out,
                           rounds ? "  constants->%s = (float)(%s);\n" : "  constants->%s = %s;\n",
                           constant_member(keeper, *e), value);
  }
}

static void print_prepare(device_t *device, GString *out) {
  preparation_t preparation = {device, param_members(&device->rounded)};
  device_print(device, out,
               "/* Works out the constants of a step from t to t + dt, after n earlier steps.\n"
               " * Pass 0 for a number that the routine does not need. */\n"
               "COURANT_ON_HOST courant_status @_prepare(const @_params *params, const "
               "courant_patch *patch,\n"
               "    double t, double dt, long long n, double top_speed, @_constants *constants) {\n"
               "  COURANT_AS_WRITTEN\n"
               "  if (!params || !constants || !@_accepts(patch) || !isfinite(t) || !isfinite(dt) "
               "||\n      dt < 0 || n < 0 || !isfinite(top_speed) || top_speed < 0");
  for (int k = 0; k < device->program->params.count; k++)
    if (preparation.params.items[k])
      g_string_append_printf(out, " ||\n      !isfinite(params->%s)", preparation.params.items[k]);
  device_print(device, out,
               ")\n    return COURANT_BAD_ARGUMENT;\n"
               "  for (int axis = 0; axis < @_dimensions; axis++) {\n"
               "    constants->cells[axis] = (int)patch->cells[axis];\n");
  if (device_reads_places(device))
    g_string_append(
        out, "    constants->lower[axis] = patch->lower[axis];\n"
             "    constants->first[axis] = (double)patch->first[axis] + (patch->nodes ? 0 : 0.5);\n"
             "    constants->spacing[axis] = patch->spacing[axis];\n");
  g_string_append(out, "  }\n");
  if (device_reads_positions(device))
    g_string_append(out, "  constants->stretched = patch->positions != NULL;\n");
  c_scope_t scope = c_scope_create(device->arena, &device->reserved);
  block_t block = device_block(out, "  ", &scope, false, host_input, &preparation);
  FOR_EACH (e, device->precise.constants) block_expect(&block, *e);
  FOR_EACH (e, device->rounded.constants) block_expect(&block, *e);
  print_assignments(&block, &device->precise, false);
  print_assignments(&block, &device->rounded, device->program->graph->in_floats);
  g_string_append(out, "  return COURANT_OK;\n}\n\n");
}

void print_host_functions(device_t *device, GString *out) {
  print_params(device, out);
  print_patch_test(device, out);
  print_workspace_size(device, out);
  print_prepare(device, out);
}
