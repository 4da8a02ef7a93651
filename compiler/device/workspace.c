/* A program's temporaries in; out, their places in the one workspace that the host allocates. Each
 * array there covers the patch and the widest halo, with x running fastest. */
#include "compiler/device/device.h"

const host_array_t *host_array_of(const program_t *program, const ir_field_t *field, int *index) {
  FOR_EACH (array, program->host.arrays)
    for (*index = 0; *index < array->fields.count; ++*index)
      if (array->fields.items[*index] == field) return array;
  return NULL;
}

typedef struct {
  int arrays, margin;
} layout_t;

static layout_t layout_of(const program_t *program) {
  layout_t layout = {0};
  FOR_EACH (stage, program->stages) {
    FOR_EACH (output, stage->outputs) {
      int index = 0;
      if ((*output)->role != FIELD_TEMPORARY || host_array_of(program, *output, &index)) continue;
      layout.arrays = MAX(layout.arrays, (*output)->slot + 1);
      for (int axis = 0; axis < AXIS_COUNT; axis++)
        layout.margin = MAX(layout.margin, MAX(stage->halo.before[axis], stage->halo.after[axis]));
    }
  }
  return layout;
}

void print_temporary_function(const device_t *device, GString *out) {
  static const char *const sizes[] = {"row", "plane", "volume"};
  static const char *const strides[] = {"1, 0, 0", "1, row, 0", "1, row, plane"};
  static const char *const diagonals[] = {"", " * (1 + row)", " * (1 + row + plane)"};
  layout_t layout = layout_of(device->program);
  if (layout.arrays == 0) return;
  int last = device->program->dimensions - 1;
  g_assert(last >= 0 && last < AXIS_COUNT);
  const char *view = view_type(device->program, true);
  device_print(device, out,
               "/* One of the arrays in the workspace. */\n"
               "COURANT_ANYWHERE %s @_temporary(const @_constants *constants,\n"
               "    COURANT_GLOBAL ~ *workspace, int number) {\n",
               view);
  for (int axis = 0; axis <= last; axis++)
    g_string_append_printf(out, "  const ptrdiff_t %s = %s%s(constants->cells[%d] + %d);\n",
                           sizes[axis], axis > 0 ? sizes[axis - 1] : "", axis > 0 ? " * " : "",
                           axis, 2 * layout.margin);
  g_string_append_printf(
      out, "  const %s view = {workspace + number * %s + %d%s, {%s}};\n  return view;\n}\n\n", view,
      sizes[last], layout.margin, diagonals[last], strides[last]);
}

void print_workspace_size(const device_t *device, GString *out) {
  layout_t layout = layout_of(device->program);
  device_print(device, out,
               "/* How many ~s the workspace holds; 0 if the patch is not valid. */\n"
               "COURANT_ON_HOST size_t @_workspace_size(const courant_patch *patch) {\n"
               "  if (!@_accepts(patch)) return 0;\n");
  if (layout.arrays == 0) {
    g_string_append(out, "  return 1;\n}\n\n");
    return;
  }
  device_print(device, out,
               "  size_t size = %d;\n"
               "  for (int axis = 0; axis < @_dimensions; axis++) size *= "
               "(size_t)(patch->cells[axis] + %d);\n"
               "  return size;\n}\n\n",
               layout.arrays, 2 * layout.margin);
}
