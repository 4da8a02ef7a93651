#include "compiler/cpu/solver/boundary_stages.h"

#include "compiler/ir/boundary_stages.h"
#include "compiler/ir/derive.h"

#include <string.h>

static bool is_unknown(const ir_field_t *input) {
  return input->slot == LAYER_INSIDE || input->slot == LAYER_EDGE;
}

static const char *point_of(const ir_field_t *unknown) {
  return unknown->slot == LAYER_INSIDE ? "inside" : "edge";
}

static c_expr_t layer_code(block_t *block, ir_t e) {
  static const char *const members[] = {
      [LAYER_GIVEN] = "given", [LAYER_DISTANCE] = "distance", [LAYER_X] = "place.x",
      [LAYER_Y] = "place.y",   [LAYER_Z] = "place.z",         [LAYER_TIME] = "place.t"};
  if (ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  if (!ir_varies(e))
    return c_atom(arena_printf(block->arena, ir_is_condition(e) ? "(k->%s != 0)" : "k->%s",
                               constant_member(block->context, e)));
  const ir_field_t *input = e.node->field;
  if (!input) return (c_expr_t){0};
  if (!is_unknown(input)) return c_atom(arena_printf(block->arena, "in.%s", members[input->slot]));
  const char *array = input->unknown == OWN_UNKNOWN
                          ? "values"
                          : arena_printf(block->arena, "state[%d]", input->unknown);
  return c_atom(arena_printf(block->arena, "in.%s[i + in.%s]", array, point_of(input)));
}

static block_t begin_block(emitter_t *emitter, const char *indent) {
  c_scope_t *scope = ARENA_NEW(emitter->arena, c_scope_t, 1);
  *scope = c_scope_create(emitter->arena, NULL);
  c_name(scope, "weights");
  c_name(scope, "ghost");
  return block_create(arena_string(emitter->arena), indent, false, scope, layer_code, emitter);
}

static const char *ghost_case(emitter_t *emitter, ir_t value) {
  block_t block = begin_block(emitter, "      ");
  block_expect(&block, value);
  const char *ghost = block_value(&block, value);
  g_string_append_printf(block.out, "      ghost = %s;\n    ", ghost);
  return block.out->str;
}

static const char *weights_case(emitter_t *emitter, ir_t value) {
  block_t block = begin_block(emitter, "    ");
  field_list_t inputs = layer_inputs_of(value);
  FOR_EACH (input, inputs)
    if (is_unknown(*input)) block_expect(&block, ir_derive(value, (*input)->read));
  FOR_EACH (input, inputs) {
    if (!is_unknown(*input)) continue;
    const char *weight = block_value(&block, ir_derive(value, (*input)->read));
    g_string_append_printf(block.out, "    weights->%s[%s] += %s;\n", point_of(*input),
                           (*input)->unknown == OWN_UNKNOWN
                               ? "in.place.unknown"
                               : arena_printf(block.arena, "%d", (*input)->unknown),
                           weight);
  }
  return g_string_append(block.out, "  ")->str;
}

static const char *constants_line(const GString *cases) {
  return strstr(cases->str, "k->") ? "const struct constants *k = constants" : "(void)constants";
}

static void print_ghosts(emitter_t *emitter, GString *out, ir_list_t formulas) {
  GString *cases = arena_string(emitter->arena);
  for (int k = 0; k < formulas.count; k++)
    g_string_append_printf(cases, "    case %d: {\n%s} break;\n", k,
                           ghost_case(emitter, formulas.items[k]));
  g_string_append_printf(
      out,
      "static bool apply_boundary_rule(const void *constants, const courant_layer *layer) {\n"
      "  %s;\n  const courant_layer in = *layer;\n  long long spoilt = 0;\n"
      "  for (ptrdiff_t n = in.count, i = 0; n > 0; n--, i += in.pitch) {\n"
      "    double ghost = 0;\n    switch (in.formula) {\n%s    }\n"
      "    spoilt |= courant_set_ghost(&in.values[i], ghost);\n  }\n"
      "  return spoilt == 0;\n}\n\n",
      constants_line(cases), cases->str);
}

static void print_weights(emitter_t *emitter, GString *out, ir_list_t formulas) {
  GString *cases = arena_string(emitter->arena);
  for (int k = 0; k < formulas.count; k++)
    g_string_append_printf(cases, "  case %d: {\n%s} break;\n", k,
                           weights_case(emitter, formulas.items[k]));
  g_string_append_printf(
      out,
      "static void weigh_boundary_rule(const void *constants, const courant_layer *layer,\n"
      "    courant_ghost_weights *weights) {\n"
      "  %s;\n  const courant_layer in = *layer;\n%s  switch (in.formula) {\n%s  }\n}\n\n",
      constants_line(cases), strstr(cases->str, "[i + ") ? "  const ptrdiff_t i = 0;\n" : "",
      cases->str);
}

/* What the runtime must know of a formula. */
typedef struct {
  bool reads_distance, reads_place, couples, weights_vary, anchors;
} traits_t;

static traits_t traits_of(ir_t value) {
  traits_t traits = {0};
  ir_t own_weight = ir_integer(value, 0);
  field_list_t inputs = layer_inputs_of(value);
  FOR_EACH (input, inputs) {
    traits.reads_distance |= (*input)->slot == LAYER_DISTANCE;
    traits.reads_place |= (*input)->slot >= LAYER_X;
    if (!is_unknown(*input)) continue;
    ir_t weight = ir_derive(value, (*input)->read);
    if ((*input)->unknown == OWN_UNKNOWN)
      own_weight = ir_add(own_weight, weight);
    else
      traits.couples = true;
    field_list_t causes = layer_inputs_of(weight);
    FOR_EACH (cause, causes) traits.weights_vary |= (*cause)->slot != LAYER_DISTANCE;
  }
  traits.anchors = !ir_equals(own_weight, 1);
  return traits;
}

static void print_entry(GString *out, const boundary_stage_t *stage, int formula) {
  traits_t traits = traits_of(stage->value);
  const struct {
    const char *member;
    bool holds;
  } flags[] = {{"of_gradient", stage->of_gradient},
               {"holds_node", stage->holds_node},
               {"takes_value", stage->takes_value},
               {"at_ghost", stage->at_ghost},
               {"reads_distance", traits.reads_distance},
               {"reads_place", traits.reads_place},
               {"couples", traits.couples},
               {"weights_vary", traits.weights_vary},
               {"anchors", traits.anchors}};
  g_string_append_printf(
      out, "    /* %s */\n    {.rule = %d, .axes = %#x, .unknowns = %#x, .formula = %d",
      stage->name, stage->rule, stage->axes, stage->unknowns, formula);
  if (stage->origin != 0)
    g_string_append_printf(out, ", .origin = %s",
                           c_double(stage->value.node->graph->arena, stage->origin));
  const char *separator = ",\n     ";
  for (size_t k = 0; k < G_N_ELEMENTS(flags); k++) {
    if (!flags[k].holds) continue;
    g_string_append_printf(out, "%s.%s = true", separator, flags[k].member);
    separator = ", ";
  }
  g_string_append(out, "},\n");
}

void print_boundary_stages(emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  ir_list_t formulas = {0};
  g_string_append(out, "static const courant_boundary_stage all_boundary_rules[] = {\n");
  FOR_EACH (stage, program->boundaries->stages) {
    int formula = 0;
    while (formula < formulas.count && !ir_same(formulas.items[formula], stage->value)) formula++;
    if (formula == formulas.count) LIST_PUSH(emitter->arena, formulas, stage->value);
    print_entry(out, stage, formula);
  }
  g_string_append(out, "};\n\n");
  print_ghosts(emitter, out, formulas);
  bool has_bands = program_stage(program, STAGE_RESIDUAL) != NULL;
  if (has_bands) print_weights(emitter, out, formulas);
  g_string_append_printf(out,
                         "static const courant_boundaries all_boundaries = {\n"
                         "    all_boundary_rules, %d, apply_boundary_rule, %s};\n\n",
                         program->boundaries->stages.count,
                         has_bands ? "weigh_boundary_rule" : "NULL");
}
