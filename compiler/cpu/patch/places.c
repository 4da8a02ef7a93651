/* The coordinates, spacings and profiles that routines read in; out, for each a function that
 * computes a row of it in doubles (courant_place_function in runtime/patch/driver.h). */
#include "compiler/cpu/patch/patch.h"

#include <stdlib.h>
#include <string.h>

/* A patch has no sides of its own, so no point of it is a ghost of a boundary rule. */
static const char *place_text(arena_t *arena, ir_t read) {
  const ir_field_t *field = read.node->field;
  int axis = field->slot, cells = read.shift.along[axis];
  const char *point = arena_printf(arena, "at[%d]%s", axis, axis == 0 ? " + i" : "");
  if (cells != 0) point = arena_printf(arena, "%s %c %d", point, cells < 0 ? '-' : '+', abs(cells));
  if (field->role == FIELD_SPACING)
    return arena_printf(arena, "courant_distance(patch, %s)", point);
  if (courant_is_coordinate(field->place))
    return arena_printf(arena, "courant_coordinate(patch, %d, %s)", axis, point);
  return field->place == COURANT_PLACE_ORIENTATION ? "1.0" : "0.0";
}

static c_expr_t place_input(block_t *block, ir_t e) {
  if (ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  if (!ir_varies(e))
    return c_atom(arena_printf(block->arena, ir_is_condition(e) ? "(k->%s != 0)" : "k->%s",
                               constant_member(block->context, e)));
  return ir_is(e, OP_READ) ? c_atom(place_text(block->arena, e)) : (c_expr_t){0};
}

const char *place_function(const emitter_t *emitter, const ir_field_t *field) {
  return arena_printf(emitter->arena, "give_field%d", program_field_index(emitter->program, field));
}

static void print_place(emitter_t *emitter, GString *out, const ir_field_t *field) {
  c_scope_t scope = c_scope_create(emitter->arena, &emitter->file_scope);
  c_reserve(&scope, "at");
  c_reserve(&scope, "patch");
  c_reserve(&scope, "values");
  GString *body = arena_string(emitter->arena);
  block_t block = block_create(body, "    ", false, &scope, place_input, emitter);
  const char *value = NULL;
  if (field->formula.node) {
    block_expect(&block, field->formula);
    value = block_value(&block, field->formula);
  } else {
    value = place_text(emitter->arena, field->read);
  }
  g_string_append_printf(body, "    values[i] = (courant_real)(%s);\n", value);
  append_comment(emitter->arena, out, arena_printf(emitter->arena, "Gives %s.", field->name));
  g_string_append_printf(
      out,
      "static void %s(const struct constants *k, const courant_patch *patch,\n"
      "    const ptrdiff_t *at, ptrdiff_t n, courant_real *values) {\n%s%s"
      "  for (ptrdiff_t i = 0; i < n; i++) {\n%s  }\n}\n\n",
      place_function(emitter, field), strstr(body->str, "k->") ? "" : "  (void)k;\n",
      strstr(body->str, "(patch, ") ? "" : "  (void)patch, (void)at;\n", body->str);
}

void print_places(emitter_t *emitter, GString *out, const patch_plan_t *plan) {
  FOR_EACH (field, emitter->program->fields) {
    bool is_read = false;
    FOR_EACH (routine, plan->routines) is_read |= array_of(routine, *field) >= 0;
    if (is_read && is_place(*field)) print_place(emitter, out, *field);
  }
}
