/* The host's routines in; out, what lets a host run any of them without knowing the scheme: a
 * number for each of their stages, the cells on which each is launched, and one entry for all. */
#include "compiler/device/device.h"

halo_t cells_written(const stage_t *stage, const ir_field_t *output) {
  if (output->role != FIELD_NEXT && output->role != FIELD_RESULT) return stage->halo;
  halo_t halo = {0};
  for (int axis = 0; axis < AXIS_COUNT; axis++) halo.after[axis] = output->on_faces.along[axis];
  return halo;
}

bool gives_number(const stage_t *stage) {
  return stage->kind == STAGE_SPEED || stage->kind == STAGE_STEP_RATE;
}

static bool gives_next_state(const program_t *program, const routine_t *routine) {
  FOR_EACH (number, routine->stages)
    FOR_EACH (output, program->stages.items[*number].outputs)
      if ((*output)->role == FIELD_NEXT && (*output)->slot < program->unknown_names.count)
        return true;
  return false;
}

stage_list_t stages_launched(const program_t *program, const routine_t *routine) {
  stage_list_t stages = {0};
  FOR_EACH (number, routine->stages)
    LIST_PUSH(program->graph->arena, stages, &program->stages.items[*number]);
  const stage_t *test = program_stage(program, STAGE_ADMISSIBLE);
  if (test && gives_next_state(program, routine)) LIST_PUSH(program->graph->arena, stages, test);
  return stages;
}

void print_stage_ranges(const device_t *device, GString *out) {
  static const char *const reductions[] = {
      [GIVES_ARRAYS] = "",
      [GIVES_LARGEST] = " Take the largest `value` of its last stage.",
      [GIVES_LEAST_INVERSE] = " Take the least `value` of its last stage."};
  int count = 0;
  FOR_EACH (routine, device->program->host.routines) {
    int end = count + stages_launched(device->program, routine).count;
    append_comment(
        device->arena, out,
        arena_printf(device->arena, "%s%s", routine->purpose, reductions[routine->result]));
    device_print(device, out, "#define @_has_%s 1\nenum { @_%s_begin = %d, @_%s_end = %d };\n\n",
                 routine->name, routine->name, count, routine->name, end);
    count = end;
  }
}

static void print_region_case(device_t *device, GString *out, const stage_t *stage) {
  halo_t halo = stage->halo;
  if (stage->guard.node)
    g_string_append_printf(out, "\n    if (!(%s)) break;\n   ",
                           condition_text(device, stage->guard));
  g_string_append(out, " return courant_region_of(");
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (axis >= device->program->dimensions)
      g_string_append(out, "0, 1");
    else
      g_string_append_printf(out, "%d, n%s", -halo.before[axis], axis_name(axis));
    if (axis < device->program->dimensions && halo.after[axis] > 0)
      g_string_append_printf(out, " + %d", halo.after[axis]);
    g_string_append(out, axis + 1 < AXIS_COUNT ? ", " : ");\n");
  }
}

static void print_cell_case(const device_t *device, GString *out, const routine_t *routine,
                            const stage_t *stage) {
  static const char *const indices[] = {"i", "i, j", "i, j, k"};
  GString *call = arena_string(device->arena);
  device_print(device, call, "@_%s(constants, arrays, workspace, %s%s)",
               stage_name(device->program, stage), indices[device->program->dimensions - 1],
               gives_number(stage) ? ", value" : "");
  if (gives_number(stage) && routine->result == GIVES_LEAST_INVERSE)
    device_print(device, out,
                 " {\n    const courant_status status = %s;\n"
                 "    *value = *value == 0 ? (~)INFINITY : 1 / *value;\n"
                 "    return status;\n  }\n",
                 call->str);
  else
    g_string_append_printf(out, " return %s;\n", call->str);
}

void print_launches(device_t *device, GString *out) {
  const program_t *program = device->program;
  GString *regions = arena_string(device->arena), *cells = arena_string(device->arena);
  int count = 0;
  FOR_EACH (routine, program->host.routines) {
    stage_list_t stages = stages_launched(program, routine);
    FOR_EACH (stage, stages) {
      g_string_append_printf(regions, "  case %d:", count);
      g_string_append_printf(cells, "  case %d:", count++);
      print_region_case(device, regions, *stage);
      print_cell_case(device, cells, routine, *stage);
    }
  }
  device_print(device, out,
               "/* The cells on which to launch a stage. There are none if this step skips it. */\n"
               "COURANT_ANYWHERE courant_region @_region(int stage, const @_constants *constants) "
               "{\n");
  for (int axis = 0; axis < program->dimensions; axis++)
    g_string_append_printf(out, "  const ptrdiff_t n%s = constants->cells[%d];\n", axis_name(axis),
                           axis);
  device_print(device, out,
               "  switch (stage) {\n%s  default: break;\n  }\n"
               "  return courant_region_of(0, 0, 0, 0, 0, 0);\n}\n\n"
               "/* Computes a stage in one cell, and does nothing outside the stage's region. */\n"
               "COURANT_ANYWHERE courant_status @_cell(int stage, const @_constants *constants,\n"
               "    const @_arrays *arrays, COURANT_GLOBAL ~ *workspace,\n"
               "    ptrdiff_t i, ptrdiff_t j, ptrdiff_t k, ~ *value) {\n"
               "  (void)value;\n"
               "  if (stage < 0 || stage >= %d%s) return COURANT_BAD_ARGUMENT;\n"
               "  if (!courant_region_holds(@_region(stage, constants), i, j, k)) return "
               "COURANT_OK;\n"
               "  switch (stage) {\n%s  default: return COURANT_OK;\n  }\n}\n\n",
               regions->str, count,
               device_reads_positions(device) ? " || (constants->stretched && !arrays->positions)"
                                              : "",
               cells->str);
}
