/* IR in, text out. In a program, whatever is labelled, shared or stored gets a `let` of its own. */
#include "compiler/ir/print.h"

#include "compiler/ir/program.h"

typedef struct {
  arena_t *arena;
  GString *out;
  ir_table_t names; /* unshifted node -> ir_label_t, once its `let` is printed */
  GHashTable *taken;
} printer_t;

const char *index_text(arena_t *arena, int cells, bool on_face) {
  if (on_face) return arena_printf(arena, "i%+d/2", 2 * cells + 1);
  return cells == 0 ? "i" : arena_printf(arena, "i%+d", cells);
}

static void print_named(printer_t *printer, ir_t e, ir_label_t label) {
  g_string_append(printer->out, label.text);
  if (!ir_varies(e)) return;
  shift_t shift = shift_difference(e.shift, label.shift);
  const int16_t *cells = shift.along;
  g_string_append_printf(printer->out, "[%s", index_text(printer->arena, cells[0], label.on_faces));
  for (int axis = 1; axis < AXIS_COUNT; axis++)
    if (cells[axis] != 0) g_string_append_printf(printer->out, ", %c%+d", 'i' + axis, cells[axis]);
  g_string_append_c(printer->out, ']');
}

static op_binding_t binding_of(ir_t e) {
  if (!e.node->value) return op_info[e.node->op].binding;
  if (!fmpz_is_one(fmpq_denref(e.node->value))) return BINDS_PRODUCT;
  return fmpq_sgn(e.node->value) < 0 ? BINDS_SIGN : BINDS_ATOM;
}

static void print_operation(printer_t *printer, ir_t e);

static void print_operand(printer_t *printer, ir_t e, int least_binding) {
  const ir_label_t *name = ir_find(&printer->names, ir_unshifted(e));
  if (name || (e.node->arity == 0 && e.node->label.text)) {
    print_named(printer, e, name ? *name : e.node->label);
    return;
  }
  bool bracket = (int)binding_of(e) < least_binding;
  if (bracket) g_string_append_c(printer->out, '(');
  print_operation(printer, e);
  if (bracket) g_string_append_c(printer->out, ')');
}

static void print_operation(printer_t *printer, ir_t e) {
  static const char *const choice_words[] = {"if ", " then ", " else "};
  const op_info_t *info = &op_info[e.node->op];
  int binding = (int)info->binding;
  GString *out = printer->out;
  switch (info->form) {
  case FORM_LEAF:
    g_string_append(out,
                    e.node->value ? exact_to_text(printer->arena, e.node->value) : info->spelling);
    break;
  case FORM_PREFIX:
    g_string_append(out, info->spelling);
    print_operand(printer, ir_operand(e, 0), binding + 1);
    break;
  case FORM_INFIX:
    print_operand(printer, ir_operand(e, 0), binding + ir_is(e, OP_POW));
    g_string_append_printf(out, ir_is(e, OP_POW) ? "%s" : " %s ", info->spelling);
    print_operand(printer, ir_operand(e, 1), binding + 1);
    break;
  case FORM_CHOICE:
    for (int k = 0; k < 3; k++) {
      g_string_append(out, choice_words[k]);
      print_operand(printer, ir_operand(e, k), binding + (k < 2));
    }
    break;
  default:
    g_string_append(out, info->spelling);
    for (int k = 0; k < e.node->arity; k++) {
      g_string_append(out, k == 0 ? "(" : ", ");
      print_operand(printer, ir_operand(e, k), 0);
    }
    g_string_append_c(out, ')');
  }
}

static printer_t printer_create(arena_t *arena, GString *out) {
  return (printer_t){arena, out, IR_TABLE(arena, ir_label_t),
                     arena_table(arena, g_str_hash, g_str_equal)};
}

const char *ir_brief_text(ir_t e) {
  enum { MOST_NODES = 14 };
  if (ir_nodes_of(e).count > MOST_NODES) return NULL;
  printer_t printer = printer_create(e.node->graph->arena, arena_string(e.node->graph->arena));
  print_operand(&printer, e, 0);
  return printer.out->str;
}

static void print_let(printer_t *printer, ir_t e, const char *keyword) {
  ir_label_t label = e.node->label;
  if (!label.text || !g_hash_table_add(printer->taken, (char *)label.text)) {
    label.text = arena_printf(printer->arena, "%s_%u", label.text ? label.text : "",
                              g_hash_table_size(printer->names.records) + 1);
    g_hash_table_add(printer->taken, (char *)label.text);
  }
  ir_t defined = ir_shifted(e, label.shift);
  g_string_append_printf(printer->out, "  %s ", keyword);
  print_named(printer, defined, label);
  g_string_append(printer->out, " = ");
  print_operation(printer, defined);
  g_string_append_c(printer->out, '\n');
  *(ir_label_t *)ir_entry(&printer->names, e) = label;
}

static void print_choices(printer_t *printer, const loop_t *loop, const char *name) {
  if (loop->unrolled) g_string_append_printf(printer->out, "  # %s is unrolled\n", name);
  FOR_EACH (bypass, loop->bypasses) {
    g_string_append_printf(printer->out, "  # %s skips a branch when %s cell of a vector has ",
                           name, bypass->expensive == 1 ? "no" : "every");
    print_operand(printer, ir_operand(bypass->choice, 0), 0);
    g_string_append_c(printer->out, '\n');
  }
}

static void print_variant(printer_t printer, const stage_t *stage, const variant_t *variant) {
  ir_table_t uses = ir_count_uses(variant->values), stored = IR_TABLE(printer.arena, bool);
  FOR_EACH (loop, variant->loops)
    FOR_EACH (e, loop->stored) ir_entry(&stored, ir_unshifted(*e));
  ir_list_t nodes = ir_nodes(variant->values);
  FOR_EACH (e, nodes) {
    bool is_stored = ir_find(&stored, *e) != NULL;
    if (e->node->arity > 0 && (e->node->label.text || is_stored || *(int *)ir_entry(&uses, *e) > 1))
      print_let(&printer, *e, is_stored ? "store" : "let");
  }
  for (int k = 0; k < stage->outputs.count; k++) {
    const ir_field_t *output = stage->outputs.items[k];
    g_string_append_printf(
        printer.out,
        stage->kind == STAGE_SOLVE ? "  solve %s[i]: 0 = " : "  %s[i] = ", output->name);
    print_operand(&printer, variant->values.items[k], 0);
    const char *time = output->time.node ? ir_brief_text(output->time) : NULL;
    if (time && output->role == FIELD_TEMPORARY)
      g_string_append_printf(printer.out, "  # boundary rules at %s", time);
    g_string_append_c(printer.out, '\n');
  }
  for (int k = 0; k < variant->loops.count; k++)
    print_choices(&printer, &variant->loops.items[k],
                  arena_printf(printer.arena, "loop %d", k + 1));
  print_choices(&printer, &variant->last_loop, variant->loops.count ? "the last loop" : "the loop");
  if (stage->watches_last_step_only)
    g_string_append(printer.out, "  # only a tile's last step checks that values are finite\n");
}

static void print_stage(GString *out, const program_t *program, const stage_t *stage,
                        const variant_t *variant) {
  static const char *const phases[] = {[PHASE_STEP] = "",
                                       [PHASE_FIRST_STEP] = " of the first step",
                                       [PHASE_SETUP] = " before the first step",
                                       [PHASE_MEASURE] = "",
                                       [PHASE_ONCE] = " once",
                                       [PHASE_RHS] = " of the right-hand side",
                                       [PHASE_JACOBIAN] = " of the Jacobian product"};
  g_string_append_printf(out, "stage %s%s", stage_name(program, stage), phases[stage->phase]);
  if (stage->variants.count > 1) {
    const char *condition = ir_brief_text(variant->condition);
    g_string_append_printf(out, " if %s", condition ? condition : "...");
  }
  g_string_append(out, " {\n");
  print_variant(printer_create(program->graph->arena, out), stage, variant);
  g_string_append(out, "}\n");
}

void program_print(GString *out, const program_t *program) {
  FOR_EACH (stage, program->stages) {
    if (stage->variants.count == 0)
      print_stage(out, program, stage, &(variant_t){.values = stage->values});
    FOR_EACH (variant, stage->variants) print_stage(out, program, stage, variant);
  }
  strips_t strips = program->strips;
  if (strips.length > 0)
    g_string_append_printf(out, "# strip length %d, buffers %d, cost of a step %d\n", strips.length,
                           strips.buffer_count, strips.step_cost);
}
