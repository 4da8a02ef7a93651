/* The profiles of a kernel in floats (optimise/profiles.c) in; out, for each a function that
 * computes it in doubles on a few cells (runtime/interface/kernel.h). */
#include "compiler/cpu/emit/vector_code.h"

typedef struct {
  emitter_t *emitter;
  GString *fetches;  /* of the coordinates, before the loop */
  ir_table_t arrays; /* a shifted coordinate -> const char *, once it is fetched */
  bool has_constants;
} profile_t;

static c_expr_t profile_input(block_t *block, ir_t e) {
  profile_t *profile = block->context;
  if (ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  if (!ir_varies(e)) {
    profile->has_constants = true;
    return c_atom(arena_printf(block->arena, ir_is_condition(e) ? "(k->%s != 0)" : "k->%s",
                               constant_member(profile->emitter, e)));
  }
  if (!ir_is(e, OP_READ)) return (c_expr_t){0};
  const char **array = ir_entry(&profile->arrays, e);
  if (!*array) {
    *array = c_name(block->scope, arena_printf(block->arena, "all_%s", e.node->field->name));
    g_string_append_printf(profile->fetches,
                           "  double %s[COURANT_PROFILE_CELLS];\n"
                           "  strip->fetch(strip, %d, (const int[]){%d, %d, %d}, %s);\n",
                           *array, program_field_index(profile->emitter->program, e.node->field),
                           e.shift.along[0], e.shift.along[1], e.shift.along[2], *array);
  }
  return c_atom(arena_printf(block->arena, "%s[i]", *array));
}

static void print_profile(emitter_t *emitter, GString *out, const ir_field_t *field) {
  arena_t *arena = emitter->arena;
  profile_t profile = {emitter, arena_string(arena), .arrays = IR_TABLE(arena, const char *)};
  c_scope_t scope = c_scope_create(arena, NULL);
  GString *body = arena_string(arena);
  block_t block = block_create(body, "    ", false, &scope, profile_input, &profile);
  block_expect(&block, field->formula);
  const char *value = block_value(&block, field->formula);
  g_string_append_printf(
      out,
      "static void give_%s(const void *constants, const courant_profile_strip *strip) {\n"
      "  %s;\n%s"
      "  for (ptrdiff_t i = 0; i < strip->n; i++) {\n%s"
      "    strip->values[i] = (courant_real)(%s);\n  }\n}\n\n",
      field->name,
      profile.has_constants ? "const struct constants *k = constants" : "(void)constants",
      profile.fetches->str, body->str, value);
}

void print_profiles(emitter_t *emitter, GString *out) {
  FOR_EACH (field, emitter->program->fields)
    if ((*field)->formula.node && !(*field)->viewed) print_profile(emitter, out, *field);
}
