#include "compiler/ir/boundary_stages.h"

#include "compiler/ir/print.h"
#include "compiler/support/words.h"

ir_t layer_input(program_t *program, layer_input_t kind, int unknown) {
  static const char *const names[] = {[LAYER_INSIDE] = "inside", [LAYER_EDGE] = "edge",
                                      [LAYER_GIVEN] = "given",   [LAYER_DISTANCE] = "distance",
                                      [LAYER_X] = "x",           [LAYER_Y] = "y",
                                      [LAYER_Z] = "z",           [LAYER_TIME] = "t"};
  arena_t *arena = program->graph->arena;
  FOR_EACH (input, program->boundaries->inputs)
    if ((*input)->slot == (int)kind && (*input)->unknown == unknown) return (*input)->read;
  const char *name = unknown == OWN_UNKNOWN ? names[kind]
                                            : arena_printf(arena, "%s_%s", names[kind],
                                                           program->unknown_names.items[unknown]);
  ir_field_t *input = ir_field_create(program->graph, name, FIELD_VARIABLE);
  input->slot = (int)kind;
  input->unknown = unknown;
  LIST_PUSH(arena, program->boundaries->inputs, input);
  return input->read;
}

field_list_t layer_inputs_of(ir_t value) {
  field_list_t inputs = {0};
  ir_list_t nodes = ir_nodes_of(value);
  FOR_EACH (e, nodes)
    if (e->node->field) LIST_PUSH(e->node->graph->arena, inputs, e->node->field);
  return inputs;
}

const boundary_stage_t *boundary_stage_for(const program_t *program, const ir_field_t *field,
                                           int rule, int axis, bool holds_node) {
  FOR_EACH (stage, program->boundaries->stages)
    if (stage->rule == rule && stage->holds_node == holds_node &&
        stage->of_gradient == field->is_gradient && (stage->axes & 1U << axis) &&
        (stage->unknowns & 1U << field->unknown))
      return stage;
  return NULL;
}

/* Prints nothing if all have their bit. */
static void print_chosen(GString *out, arena_t *arena, const char *word, name_list_t names,
                         unsigned bits) {
  name_list_t chosen = {0};
  for (int k = 0; k < names.count; k++)
    if (bits & 1U << k) LIST_PUSH(arena, chosen, names.items[k]);
  if (chosen.count < names.count)
    g_string_append_printf(out, " %s %s", word, join_words(arena, chosen, "and"));
}

void boundary_stages_print(GString *out, const program_t *program) {
  arena_t *arena = program->graph->arena;
  name_list_t axes = {0};
  for (int axis = 0; axis < program->dimensions; axis++) LIST_PUSH(arena, axes, axis_name(axis));
  FOR_EACH (stage, program->boundaries->stages) {
    g_string_append_printf(out, "boundary %s%s", stage->name,
                           stage->of_gradient ? " of a gradient" : "");
    print_chosen(out, arena, "along", axes, stage->axes);
    print_chosen(out, arena, "for", program->unknown_names, stage->unknowns);
    ir_t value = stage->value;
    FOR_EACH (input, program->boundaries->inputs)
      if ((*input)->slot == LAYER_GIVEN && !stage->takes_value)
        value = ir_substitute(value, (*input)->read, ir_integer(value, 0));
    const char *formula = ir_brief_text(value);
    g_string_append_printf(out, " {\n  %s[i] = %s\n}\n", stage->holds_node ? "end_node" : "ghost",
                           formula ? formula : "...");
  }
}
