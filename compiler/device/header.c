/* Lays out a device's header: what all such headers share, the kernel's types, the functions of one
 * cell, and last the functions that only a host calls. */
#include "compiler/device/device.h"

#include "runtime/vectors/table.h"

static bool has_operation(ir_list_t values, op_t op) {
  ir_list_t nodes = ir_nodes(values);
  FOR_EACH (e, nodes)
    if (ir_is(*e, op)) return true;
  return false;
}

static bool has_tables(const device_t *device) { return device->program->graph->tables.count > 0; }

/* A kernel in floats leaves doubles to the host if it can, since some devices have none. */
static void print_shared_parts(const device_t *device, GString *out) {
  bool in_floats = device->program->graph->in_floats;
  bool needs_doubles = !in_floats || device_reads_places(device) || has_tables(device) ||
                       device->precise.constants.count > 0;
  print_runtime_file(out, "device/dialect.h");
  print_status_type(out);
  if (in_floats) print_runtime_file(out, "device/floats.h");
  if (needs_doubles) print_runtime_file(out, "device/doubles.h");
  if (has_tables(device)) print_runtime_file(out, "device/lookup.h");
  g_string_append(out, "#ifndef COURANT_OPENCL\n\n");
  if (!needs_doubles) print_runtime_file(out, "device/doubles.h");
  print_patch_types(&device->rounded, out);
  print_runtime_file(out, "device/patches.h");
  if (has_operation(device->rounded.constants, OP_ROOT) ||
      has_operation(device->precise.constants, OP_ROOT)) {
    print_runtime_file(out, "interface/linkage.h");
    print_runtime_file(out, "vectors/roots.h");
  }
  g_string_append(out, "#endif\n\n");
}

static void print_arrays(const device_t *device, GString *out) {
  const program_t *program = device->program;
  if (device_reads_positions(device)) device_print(device, out, "#define @_has_positions 1\n\n");
  device_print(device, out,
               "/* Views of the device's memory. Set those that the routine reads or writes. */\n"
               "typedef struct @_arrays {\n");
  FOR_EACH (array, program->host.arrays) {
    g_string_append_printf(out, "  %s %s", view_type(program, array->is_output),
                           device->members.items[array - program->host.arrays.items]);
    if (array->is_list) g_string_append_printf(out, "[%d]", array->fields.count);
    append_comment(device->arena, g_string_append(out, "; "), array->meaning);
  }
  if (device_reads_positions(device))
    g_string_append(
        out,
        "  COURANT_GLOBAL const double *positions; /* a copy of the patch's, if it has any */\n");
  device_print(device, out, "} @_arrays;\n\n");
}

static void print_numbers(const device_t *device, GString *out, const double *numbers,
                          ptrdiff_t count) {
  enum { ON_A_LINE = 4 };
  for (ptrdiff_t k = 0; k < count; k++)
    g_string_append_printf(out, "%s%s,", k % ON_A_LINE ? " " : "\n  ",
                           c_double(device->arena, numbers[k]));
}

/* Along an axis that it lacks, a table has one place. */
static void print_table(const device_t *device, GString *out, int number) {
  const courant_table *table = device->program->graph->tables.items[number - 1];
  ptrdiff_t counts[AXIS_COUNT];
  device_print(device, out, "COURANT_NUMBERS(@_numbers%d) {", number);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    bool has_axis = axis < table->dimensions;
    counts[axis] = has_axis ? table->counts[axis] : 1;
    print_numbers(device, out, has_axis ? table->places[axis] : (const double[]){0}, counts[axis]);
  }
  print_numbers(device, out, table->values, counts[0] * counts[1] * counts[2]);
  device_print(device, out,
               "\n} COURANT_END_NUMBERS(@_numbers%d)\n\n"
               "COURANT_ANYWHERE double @_table%d(int slope, double x, double y, double z) {\n"
               "  return courant_table_at(@_numbers%d(), %td, %td, %td, slope, x, y, z);\n}\n\n",
               number, number, number, counts[0], counts[1], counts[2]);
}

static void print_places(const device_t *device, GString *out) {
  bool stretches = device_reads_positions(device);
  if (device->reads_coordinates)
    device_print(device, out,
                 "COURANT_ANYWHERE double @_coordinate(const @_constants *constants,\n"
                 "    const @_arrays *arrays, int axis, ptrdiff_t i) {\n"
                 "  COURANT_AS_WRITTEN\n  %s;\n"
                 "  return constants->lower[axis] + (constants->first[axis] + (double)i) * "
                 "constants->spacing[axis];\n}\n\n",
                 stretches ? "if (constants->stretched) return arrays->positions[i]"
                           : "(void)arrays");
  if (device->reads_gaps)
    device_print(device, out,
                 "/* From point i to the next. */\n"
                 "COURANT_ANYWHERE double @_gap(const @_constants *constants,\n"
                 "    const @_arrays *arrays, ptrdiff_t i) {\n"
                 "  %s;\n  return constants->spacing[0];\n}\n\n",
                 stretches ? "if (constants->stretched) return arrays->positions[i + 1] - "
                             "arrays->positions[i]"
                           : "(void)arrays, (void)i");
}

static device_t device_create(const program_t *program, const char *name) {
  arena_t *arena = program->graph->arena;
  device_t device = {arena,
                     program,
                     name,
                     emitter_create(program, name),
                     emitter_create(program, name),
                     .reserved = reserved_on_devices(arena, name)};
  c_scope_t constants = keywords_of_devices(arena, "cells first lower spacing stretched");
  c_reserve(&constants, arena_printf(arena, "%s_dimensions", name));
  device.rounded.constant_scope = device.precise.constant_scope = constants;
  device.rounded.file_scope = keywords_of_devices(arena, "positions");
  c_reserve(&device.rounded.file_scope, view_type(program, false));
  c_reserve(&device.rounded.file_scope, view_type(program, true));
  device.members = array_members(&device.rounded);
  /* A gap ends at the next point, which the host must give too. */
  const ir_field_t *gap = program_field(program, FIELD_SPACING, 0);
  if (gap) device.rounded.ghosts = MAX(device.rounded.ghosts, gap->halo.after[0] + 1);
  return device;
}

emitted_t emit_device(const program_t *program, const char *name) {
  device_t device = device_create(program, name);
  /* The types come first in the file, but are known only once all that uses them is printed. */
  GString *functions = arena_string(device.arena), *out = arena_string(device.arena);
  print_cell_functions(&device, functions);
  print_launches(&device, functions);

  print_summary(&device.rounded, out, true);
  device_print(&device, out,
               "#ifndef COURANT_DEVICE_KERNEL_@_H\n#define COURANT_DEVICE_KERNEL_@_H\n\n");
  print_banner(out, "What all kernels share; the scheme follows under \"The kernel\"");
  print_shared_parts(&device, out);
  print_banner(out, "The kernel");
  print_host_counts(&device.rounded, out);
  g_string_append_c(out, '\n');
  print_stage_ranges(&device, out);
  print_arrays(&device, out);
  print_constants_struct(&device, out);
  for (int k = 1; k <= program->graph->tables.count; k++) print_table(&device, out, k);
  print_places(&device, out);
  print_temporary_function(&device, out);
  g_string_append(out, functions->str);
  print_banner(out, "For the host");
  g_string_append(out, "#ifndef COURANT_OPENCL\n\n");
  print_host_functions(&device, out);
  g_string_append(out, "#endif\n\n#endif\n");
  return (emitted_t){out->str, NULL};
}
