/* A planned program in; out, its public functions. Each routine becomes a table of its arrays, a
 * function that runs its stages on a tile, and the function that a host calls, which hands both to
 * the driver (runtime/patch/driver.h). */
#include "compiler/cpu/patch/patch.h"

static const char *margin_text(arena_t *arena, halo_t margin) {
  const int *before = margin.before, *after = margin.after;
  return arena_printf(arena, "{{%d, %d, %d}, {%d, %d, %d}}", -before[0], -before[1], -before[2],
                      after[0], after[1], after[2]);
}

static void print_storage(const emitter_t *emitter, GString *out, const routine_plan_t *plan) {
  static const char *const roles[] = {[STORAGE_INPUT] = "INPUT",
                                      [STORAGE_OUTPUT] = "OUTPUT",
                                      [STORAGE_WIDE_OUTPUT] = "WIDE_OUTPUT",
                                      [STORAGE_TEMPORARY] = "TEMPORARY",
                                      [STORAGE_ROW] = "ROW"};
  g_string_append_printf(out, "static const courant_storage %s_storage[] = {\n",
                         plan->routine->name);
  FOR_EACH (array, plan->arrays) {
    g_string_append_printf(out, "    {%s, %d, %s}, ", roles[array->role], array->slot,
                           margin_text(emitter->arena, array->margin));
    append_comment(emitter->arena, out, array->field->name);
  }
  g_string_append(out, "};\n");
}

static void print_task(const emitter_t *emitter, GString *out, const routine_plan_t *plan,
                       const task_t *task) {
  enum { LINKS_ON_A_LINE = 5 };
  const char *name = stage_name(emitter->program, task->stage);
  g_string_append_printf(out, "  static const courant_link %s_links[] = {", name);
  for (int k = 0; k < task->links.count; k++) {
    const link_t *link = &task->links.items[k];
    bool breaks = task->links.count > 3 && k % LINKS_ON_A_LINE == 0;
    g_string_append_printf(out, "%s%s{%d, %d, %d, %d}", k > 0 ? "," : "",
                           breaks  ? "\n      "
                           : k > 0 ? " "
                                   : "",
                           program_field_index(emitter->program, link->field), link->array,
                           link->field->rows.along[1], link->field->rows.along[2]);
  }
  g_string_append_printf(
      out, "};\n  static const courant_task %s_task = {%s, %s_links, %d, %d, %s};\n", name, name,
      name, task->inputs, task->links.count, margin_text(emitter->arena, task->stage->halo));
  if (task->stage->kind != STAGE_NEWTON) return;
  g_string_append_printf(out, "  static const int %s_feeds[] = {", name);
  FOR_EACH (output, task->stage->outputs)
    g_string_append_printf(out, "%s%d", output == task->stage->outputs.items ? "" : ", ",
                           array_of(plan, (*output)->feeds));
  g_string_append(out, "};\n");
}

static void print_run(emitter_t *emitter, GString *out, const routine_t *routine,
                      const stage_t *stage) {
  arena_t *arena = emitter->arena;
  bool gives_result =
      routine->result != GIVES_ARRAYS &&
      stage == &emitter->program->stages.items[routine->stages.items[routine->stages.count - 1]];
  const char *name = stage_name(emitter->program, stage);
  const char *run = arena_printf(arena, "courant_run_stage(tile, &%s_task)", name);
  const char *indent = stage->guard.node ? "    " : "  ";
  if (stage->guard.node)
    g_string_append_printf(out, "  if (tile->constants.%s != 0) {\n",
                           constant_member(emitter, stage->guard));
  g_string_append(out, indent);
  if (stage->kind == STAGE_SHARED)
    g_string_append_printf(out, "%s;\n", run);
  else if (stage->kind == STAGE_NEWTON)
    g_string_append_printf(
        out,
        "const courant_status %s_status = courant_iterate(tile, &%s_task, %s_feeds);\n"
        "%sif (%s_status != COURANT_OK) return %s_status;\n",
        name, name, name, indent, name, name);
  else if (stage->kind == STAGE_ADMISSIBLE)
    g_string_append_printf(out, "if (%s != 0) return COURANT_INADMISSIBLE;\n", run);
  else if (gives_result)
    g_string_append_printf(out, "return courant_measure_tile(call, tile, &%s_task, %s);\n", name,
                           routine->result == GIVES_LEAST_INVERSE ? "true" : "false");
  else
    g_string_append_printf(out, "if (isnan(%s)) return COURANT_NOT_FINITE;\n", run);
  if (stage->guard.node) g_string_append(out, "  }\n");
}

/* The driver must not copy out an output whose stages are all skipped. */
static void print_skipping(emitter_t *emitter, GString *out, const routine_plan_t *plan,
                           int array) {
  GString *test = arena_string(emitter->arena);
  FOR_EACH (task, plan->tasks) {
    for (int k = task->inputs; k < task->links.count; k++) {
      if (task->links.items[k].array != array) continue;
      if (!task->stage->guard.node) return;
      g_string_append_printf(test, "%stile->constants.%s == 0", test->len > 0 ? " && " : "",
                             constant_member(emitter, task->stage->guard));
    }
  }
  if (test->len > 0)
    g_string_append_printf(out, "  tile->is_skipped[%d] = %s;\n", array, test->str);
}

static void print_tile_function(emitter_t *emitter, GString *out, const routine_plan_t *plan) {
  const routine_t *routine = plan->routine;
  bool uses_call = routine->result != GIVES_ARRAYS;
  g_string_append_printf(
      out, "static courant_status %s_on_tile(courant_call *call, courant_work *tile) {\n",
      routine->name);
  FOR_EACH (task, plan->tasks) print_task(emitter, out, plan, task);
  FOR_EACH (array, plan->arrays) {
    if (!is_place(array->field)) continue;
    g_string_append_printf(out, "  courant_fill(call, tile, %d, %s);\n",
                           array_of(plan, array->field), place_function(emitter, array->field));
    uses_call = true;
  }
  if (!uses_call) g_string_append(out, "  (void)call;\n");
  for (int k = 0; k < plan->given; k++) print_skipping(emitter, out, plan, k);
  FOR_EACH (task, plan->tasks) print_run(emitter, out, routine, task->stage);
  g_string_append(out, routine->result == GIVES_ARRAYS ? "  return COURANT_OK;\n}\n\n" : "}\n\n");
}

static const char *host_array_text(const emitter_t *emitter, const ir_field_t *field) {
  name_list_t members = array_members(emitter);
  for (int k = 0; k < members.count; k++) {
    const host_array_t *array = &emitter->program->host.arrays.items[k];
    for (int place = 0; place < array->fields.count; place++)
      if (array->fields.items[place] == field)
        return array->is_list ? arena_printf(emitter->arena, "%s[%d]", members.items[k], place)
                              : members.items[k];
  }
  g_assert_not_reached();
}

static void print_given(const emitter_t *emitter, GString *out, const routine_plan_t *plan) {
  g_string_append(out, "  const courant_view given[] = {");
  for (int k = 0; k < plan->given; k++) {
    const storage_t *array = &plan->arrays.items[k];
    const char *text = host_array_text(emitter, array->field);
    g_string_append_printf(out, "%s{(courant_real *)arrays->%s.data, arrays->%s.stride}",
                           k > 0 ? ",\n                                " : "", text, text);
  }
  g_string_append(out, "};\n");
}

static void print_param_values(const emitter_t *emitter, GString *out) {
  name_list_t members = param_members(emitter);
  int count = emitter->program->params.count;
  g_string_append(out, count > 0 ? "  const double values[] = {" : "  const double values[] = {0");
  for (int k = 0; k < count; k++) {
    const char *member = members.items[k];
    g_string_append_printf(out, "%s%s%s", k > 0 ? ", " : "", member ? "params->" : "0",
                           member ? member : "");
  }
  g_string_append(out, "};\n");
}

/* The driver fills in the spacings. A routine that takes no dt gets one that it will accept. */
static void print_public_function(const emitter_t *emitter, GString *out,
                                  const routine_plan_t *plan) {
  const char *name = plan->routine->name;
  bool has_result = plan->routine->result != GIVES_ARRAYS;
  print_routine_signature(emitter, out, plan);
  g_string_append_printf(out, " {\n  if (!params || !arrays%s) return COURANT_BAD_ARGUMENT;\n",
                         has_result ? " || !result" : "");
  print_param_values(emitter, out);
  if (plan->given > 0) print_given(emitter, out, plan);
  g_string_append_printf(
      out,
      "  courant_call call = {%s_on_tile, %s_storage, %d, %d, %s, patch,\n"
      "                       {values, 1, 1, 1, %s, %s, %s, %s}, workspace, 0, %s};\n"
      "  return courant_serve(&call);\n}\n\n",
      name, name, plan->arrays.count, plan->given, plan->given > 0 ? "given" : "NULL",
      plan->takes_t ? "t" : "0", plan->takes_dt ? "dt" : "1",
      plan->takes_top_speed ? "top_speed" : "0", plan->takes_n ? "(double)n" : "0",
      has_result ? "result" : "NULL");
}

static void print_defaults(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  const char *name = emitter->name, *separator = "";
  name_list_t members = param_members(emitter);
  g_string_append_printf(out, "%s_params %s_default_params(void) {\n  const %s_params params = {",
                         name, name, name);
  for (int k = 0; k < members.count; k++) {
    if (!members.items[k]) continue;
    double value = k < program->params.count ? program->params.items[k].value : 0;
    g_string_append_printf(out, "%s%s", separator, c_double(emitter->arena, value));
    separator = ", ";
  }
  g_string_append(out, "};\n  return params;\n}\n\n");
}

void print_routines(emitter_t *emitter, GString *out, const patch_plan_t *plan) {
  FOR_EACH (routine, plan->routines) {
    print_storage(emitter, out, routine);
    print_tile_function(emitter, out, routine);
    print_public_function(emitter, out, routine);
  }
  print_defaults(emitter, out);
  g_string_append_printf(
      out,
      "size_t %s_workspace_size(const courant_patch *patch) {\n"
      "  ptrdiff_t stride[4];\n  return courant_lay_out_slots(patch, stride);\n}\n",
      emitter->name);
}
