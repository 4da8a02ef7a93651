/* A stage in; out, the function that computes it in one cell.
 *
 *   u_next = u[i] - nu * (u[i] - u[i-1])    ->    const courant_input u = arrays->u[0];
 *                                                 const double u_i = COURANT_AT1(u, i);
 *                                                 const double u_im1 = COURANT_AT1(u, i - 1);
 *                                                 ...
 *
 * Each variant is a block of that function. Newton's method runs to its end in one call. */
#include "compiler/device/device.h"

#include "compiler/ir/print.h"
#include "compiler/support/words.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS_IN_A_CELL = 200 };

typedef struct {
  device_t *device;
  bool tests_next; /* it reads the next level where its stage has the state */
  bool is_profile; /* it computes in doubles, whatever the fields' type */
  c_scope_t scope;
  GString *views;      /* declarations that open the function */
  ir_table_t names;    /* of those: a field's read -> const char * */
  ir_table_t iterates; /* likewise for the variables in which Newton's method keeps fields */
  bool uses_constants, uses_arrays, uses_workspace, uses_index[AXIS_COUNT];
} function_t;

static function_t function_create(device_t *device) {
  arena_t *arena = device->arena;
  return (function_t){device, .scope = c_scope_create(arena, &device->reserved),
                      .views = arena_string(arena), .names = IR_TABLE(arena, const char *),
                      .iterates = IR_TABLE(arena, const char *)};
}

static const char *index_along(function_t *function, shift_t shift, int axis) {
  int cells = shift.along[axis];
  function->uses_index[axis] = true;
  if (cells == 0) return arena_printf(function->device->arena, "%c", 'i' + axis);
  return arena_printf(function->device->arena, "%c %c %d", 'i' + axis, cells < 0 ? '-' : '+',
                      abs(cells));
}

static const char *indices(function_t *function, shift_t shift) {
  GString *text = arena_string(function->device->arena);
  for (int axis = 0; axis < function->device->program->dimensions; axis++)
    g_string_append_printf(text, "%s%s", axis > 0 ? ", " : "", index_along(function, shift, axis));
  return text->str;
}

static const char *view_of(function_t *function, const ir_field_t *field) {
  const device_t *device = function->device;
  const char **name = ir_entry(&function->names, field->read);
  if (*name) return *name;
  *name = c_name(&function->scope, field->name);
  int index = 0;
  const host_array_t *array = host_array_of(device->program, field, &index);
  g_string_append_printf(function->views,
                         "  const %s %s = ", view_type(device->program, !array || array->is_output),
                         *name);
  if (array) {
    function->uses_arrays = true;
    g_string_append_printf(function->views, "arrays->%s",
                           device->members.items[array - device->program->host.arrays.items]);
    if (array->is_list) g_string_append_printf(function->views, "[%d]", index);
  } else {
    function->uses_constants = function->uses_workspace = true;
    device_print(device, function->views, "@_temporary(constants, workspace, %d)", field->slot);
  }
  g_string_append(function->views, ";\n");
  return *name;
}

static const char *element(function_t *function, const ir_field_t *field, shift_t shift) {
  const char *view = view_of(function, field);
  return arena_printf(function->device->arena, "COURANT_AT%d(%s, %s)",
                      function->device->program->dimensions, view, indices(function, shift));
}

static const char *place_text(function_t *function, ir_t e, bool in_floats) {
  device_t *device = function->device;
  const ir_field_t *field = e.node->field;
  if (field->role == FIELD_POSITION && !courant_is_coordinate(field->place))
    return field->place == COURANT_PLACE_ORIENTATION ? "1" : "0";
  function->uses_constants = function->uses_arrays = true;
  GString *text = arena_string(device->arena);
  if (in_floats && !field->formula.node) g_string_append(text, "(float)");
  if (field->formula.node) {
    device_print(device, text, "@_%s(constants, arrays, %s)", field->name,
                 indices(function, e.shift));
  } else if (field->role == FIELD_SPACING) {
    device->reads_gaps = true;
    device_print(device, text, "@_gap(constants, arrays, %s)", index_along(function, e.shift, 0));
  } else {
    device->reads_coordinates = true;
    device_print(device, text, "@_coordinate(constants, arrays, %d, %s)", field->slot,
                 index_along(function, e.shift, field->slot));
  }
  return text->str;
}

const char *condition_text(device_t *device, ir_t uniform) {
  return arena_printf(device->arena, "constants->%s != 0",
                      constant_member(&device->rounded, uniform));
}

static c_expr_t cell_input(block_t *block, ir_t e) {
  function_t *function = block->context;
  device_t *device = function->device;
  if (ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  if (!ir_varies(e)) {
    function->uses_constants = true;
    if (ir_is_condition(e)) return (c_expr_t){condition_text(device, e), BINDS_COMPARISON, false};
    emitter_t *keeper = function->is_profile ? &device->precise : &device->rounded;
    return c_atom(arena_printf(block->arena, "constants->%s", constant_member(keeper, e)));
  }
  if (!ir_is(e, OP_READ)) return (c_expr_t){0};
  const ir_field_t *field = e.node->field;
  const char *const *iterate = ir_find(&function->iterates, e);
  if (iterate) return c_atom(*iterate);
  if (field->role == FIELD_POSITION || field->role == FIELD_SPACING)
    return c_atom(place_text(function, e, block->in_floats));
  if (function->tests_next && field->role == FIELD_STATE)
    field = program_field(device->program, FIELD_NEXT, field->slot);
  return c_atom(element(function, field, e.shift));
}

static void print_function(const function_t *function, GString *out, const char *name,
                           const stage_t *stage, const GString *body) {
  const device_t *device = function->device;
  device_print(device, out,
               "COURANT_ANYWHERE %s @_%s(const @_constants *constants,\n"
               "    const @_arrays *arrays",
               stage ? "courant_status" : "float", name);
  if (stage) device_print(device, out, ", COURANT_GLOBAL ~ *workspace");
  for (int axis = 0; axis < device->program->dimensions; axis++)
    g_string_append_printf(out, ", ptrdiff_t %c", 'i' + axis);
  if (stage && gives_number(stage)) device_print(device, out, ", ~ *value");
  g_string_append(out, ") {\n  COURANT_AS_WRITTEN\n");
  if (!function->uses_constants) g_string_append(out, "  (void)constants;\n");
  if (!function->uses_arrays) g_string_append(out, "  (void)arrays;\n");
  if (stage && !function->uses_workspace) g_string_append(out, "  (void)workspace;\n");
  for (int axis = 0; axis < device->program->dimensions; axis++)
    if (!function->uses_index[axis]) g_string_append_printf(out, "  (void)%c;\n", 'i' + axis);
  g_string_append_printf(out, "%s%s}\n\n", function->views->str, body->str);
}

static void print_profile(device_t *device, GString *out, const ir_field_t *field) {
  function_t function = function_create(device);
  function.is_profile = true;
  GString *body = arena_string(device->arena);
  block_t block = device_block(body, "  ", &function.scope, false, cell_input, &function);
  block_expect(&block, field->formula);
  const char *value = block_value(&block, field->formula);
  g_string_append_printf(body, "  return (float)(%s);\n", value);
  g_string_append(out, "/* A function of the place, which is rounded only at the end. */\n");
  print_function(&function, out, field->name, NULL, body);
}

/* Prints the work, and returns the variable that holds each value. */
static name_list_t print_values(function_t *function, GString *out, const char *indent,
                                const stage_t *stage, const variant_t *variant) {
  device_t *device = function->device;
  c_scope_t scope = c_scope_create(device->arena, &function->scope);
  block_t block =
      device_block(out, indent, &scope, device->program->graph->in_floats, cell_input, function);
  FOR_EACH (value, variant->values) block_expect(&block, *value);
  name_list_t names = {0};
  g_assert(stage->outputs.count > 0);
  for (int k = 0; k < stage->outputs.count; k++) {
    const char *value = block_value(&block, variant->values.items[k]);
    const char *name =
        c_name(&scope, arena_printf(device->arena, "%s_i", stage->outputs.items[k]->name));
    device_print(device, out, "%sconst ~ %s = %s;\n", indent, name, value);
    LIST_PUSH(device->arena, names, name);
  }
  return names;
}

/* The test that the stage's values are finite; or NULL, if it is for later stages to tell. */
static const char *all_finite(arena_t *arena, const stage_t *stage, name_list_t values,
                              const char *indent) {
  enum { ON_A_LINE = 3 };
  GString *test = arena_string(arena);
  for (int k = 0, count = 0; k < values.count; k++) {
    if (stage->outputs.items[k]->unchecked) continue;
    if (count > 0) g_string_append_printf(test, count % ON_A_LINE ? " && " : " &&\n%s    ", indent);
    g_string_append_printf(test, "isfinite(%s)", values.items[k]);
    count++;
  }
  return test->len > 0 ? test->str : NULL;
}

/* An output of the host's may have fewer cells than the stage computes. */
static const char *is_within(function_t *function, halo_t wanted, halo_t computed) {
  GString *test = arena_string(function->device->arena);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (wanted.before[axis] < computed.before[axis])
      g_string_append_printf(test, " && %c >= %d", 'i' + axis, -wanted.before[axis]);
    if (wanted.after[axis] < computed.after[axis]) {
      function->uses_constants = true;
      g_string_append_printf(test, " && %s < constants->cells[%d]",
                             index_along(function, shift_along(axis, -wanted.after[axis]), axis),
                             axis);
    }
  }
  return test->len > 0
             ? arena_printf(function->device->arena, "if (%s) ", test->str + strlen(" && "))
             : "";
}

static void print_update(function_t *function, GString *out, const char *indent,
                         const stage_t *stage, const variant_t *variant) {
  FOR_EACH (output, stage->outputs)
    if ((*output)->role != FIELD_SCRATCH) view_of(function, *output);
  name_list_t values = print_values(function, out, indent, stage, variant);
  const char *last = values.items[values.count - 1];
  if (stage->kind == STAGE_ADMISSIBLE) {
    g_string_append_printf(out, "%sreturn %s == 0 ? COURANT_OK : COURANT_INADMISSIBLE;\n", indent,
                           last);
    return;
  }
  for (int k = 0; k < values.count; k++) {
    const ir_field_t *output = stage->outputs.items[k];
    if (output->role == FIELD_SCRATCH) continue;
    const char *test = is_within(function, cells_written(stage, output), stage->halo);
    g_string_append_printf(out, "%s%s%s = %s;\n", indent, test,
                           element(function, output, shift_by(0)), values.items[k]);
  }
  if (gives_number(stage)) g_string_append_printf(out, "%s*value = %s;\n", indent, last);
  const char *finite = all_finite(function->device->arena, stage, values, indent);
  if (finite)
    g_string_append_printf(out, "%sreturn %s ? COURANT_OK : COURANT_NOT_FINITE;\n", indent, finite);
  else
    g_string_append_printf(out, "%sreturn COURANT_OK;\n", indent);
}

static const char *iterate_of(const function_t *function, const ir_field_t *output) {
  return *(const char **)ir_find(&function->iterates, output->feeds->read);
}

static void declare_iterates(function_t *function, GString *out, const stage_t *stage) {
  arena_t *arena = function->device->arena;
  FOR_EACH (output, stage->outputs) {
    const ir_field_t *field = (*output)->feeds;
    const char *name = c_name(&function->scope, arena_printf(arena, "%s_so_far", field->name));
    *(const char **)ir_entry(&function->iterates, field->read) = name;
    device_print(function->device, out, "  ~ %s = %s;\n", name,
                 element(function, field, shift_by(0)));
  }
}

/* The stage's last output is zero once the cell is done. */
static void print_iteration(function_t *function, GString *out, const char *indent,
                            const stage_t *stage, const variant_t *variant) {
  arena_t *arena = function->device->arena;
  const char *inner = arena_printf(arena, "%s  ", indent);
  g_string_append_printf(out, "%sfor (int iteration = 0; iteration < %d; iteration++) {\n", indent,
                         MOST_ITERATIONS_IN_A_CELL);
  name_list_t values = print_values(function, out, inner, stage, variant);
  g_string_append_printf(out, "%sif (!(%s)) return COURANT_SINGULAR;\n", inner,
                         all_finite(arena, stage, values, inner));
  for (int k = 0; k < values.count; k++)
    g_string_append_printf(out, "%s%s = %s;\n", inner,
                           iterate_of(function, stage->outputs.items[k]), values.items[k]);
  g_string_append_printf(out, "%sif (%s != 0) continue;\n", inner, values.items[values.count - 1]);
  FOR_EACH (output, stage->outputs)
    FOR_EACH (unknown, stage->system->unknowns)
      if ((*output)->feeds == *unknown)
        g_string_append_printf(out, "%s%s = %s;\n", inner, element(function, *unknown, shift_by(0)),
                               iterate_of(function, *output));
  g_string_append_printf(out, "%sreturn COURANT_OK;\n%s}\n%sreturn COURANT_NO_CONVERGENCE;\n",
                         inner, indent, indent);
}

static void print_purpose(const device_t *device, GString *out, const stage_t *stage) {
  name_list_t names = {0};
  field_list_t results = stage_results(stage);
  FOR_EACH (field, results) LIST_PUSH(device->arena, names, (*field)->name);
  if (stage->kind == STAGE_ADMISSIBLE)
    g_string_append(out, "/* Tests the equation's conditions on u_next. */\n");
  else if (gives_number(stage))
    g_string_append(out, "/* Gives one cell's value, for the host to reduce. */\n");
  else
    g_string_append_printf(out, "/* Gives %s%s. */\n", join_words(device->arena, names, "and"),
                           stage->kind == STAGE_NEWTON ? ", by Newton's method" : "");
}

static void print_stage_function(device_t *device, GString *out, const stage_t *stage) {
  function_t function = function_create(device);
  GString *body = arena_string(device->arena);
  function.tests_next = stage->kind == STAGE_ADMISSIBLE;
  if (stage->kind == STAGE_NEWTON) declare_iterates(&function, body, stage);
  FOR_EACH (variant, stage->variants) {
    bool is_alone = stage->variants.count == 1;
    if (variant + 1 < stage->variants.items + stage->variants.count) {
      const char *formula = ir_brief_text(variant->condition);
      function.uses_constants = true;
      g_string_append_printf(body, "%sif (%s) {", variant > stage->variants.items ? " else " : "  ",
                             condition_text(device, variant->condition));
      g_string_append_printf(body, formula ? " /* %s */\n" : "\n", formula);
    } else if (!is_alone) {
      g_string_append(body, " else {\n");
    }
    (stage->kind == STAGE_NEWTON ? print_iteration : print_update)(
        &function, body, is_alone ? "  " : "    ", stage, variant);
    if (!is_alone) g_string_append(body, "  }");
  }
  if (stage->variants.count > 1) g_string_append_c(body, '\n');
  print_purpose(device, out, stage);
  print_function(&function, out, stage_name(device->program, stage), stage, body);
}

static bool is_launched(const program_t *program, const stage_t *stage) {
  FOR_EACH (routine, program->host.routines) {
    stage_list_t stages = stages_launched(program, routine);
    FOR_EACH (launched, stages)
      if (*launched == stage) return true;
  }
  return false;
}

void print_cell_functions(device_t *device, GString *out) {
  const program_t *program = device->program;
  FOR_EACH (field, program->fields)
    if ((*field)->formula.node) print_profile(device, out, *field);
  FOR_EACH (stage, program->stages)
    if (is_launched(program, stage)) print_stage_function(device, out, stage);
}
