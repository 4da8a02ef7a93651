#include "compiler/emit/formulas.h"

#include "compiler/emit/block.h"

#include <math.h>

static const char preamble[] = "#include <stdbool.h>\n\n"
                               "typedef struct {\n"
                               "  const double *numbers;\n"
                               "  double (*const *libm)(double);\n"
                               "  const struct ir_node *const *nodes;\n"
                               "  double (*apply)(const struct ir_node *, const double *);\n"
                               "} courant_context;\n\n"
                               "typedef void courant_formula(const courant_context *, double, "
                               "double, double, double, double *);\n\n";

typedef struct {
  arena_t *arena;
  const ir_inputs_t *inputs;
  ir_table_t names; /* of the numbers: expression -> const char * */
  LIST(double) numbers;
  LIST(libm_function_t *) libm;
  LIST(const ir_node_t *) nodes;
} printer_t;

static bool is_uniform(ir_t e) { return !ir_depends(e, ON_CELL | ON_TIME); }

static c_expr_t formula_input(block_t *block, ir_t e) {
  printer_t *printer = block->context;
  if (ir_is(e, OP_TIME)) return c_atom("t");
  if (ir_is(e, OP_READ)) return c_atom(axis_name(e.node->field->slot));
  if (!is_uniform(e) || ir_is(e, OP_CONSTANT) || ir_is(e, OP_PI)) return (c_expr_t){0};
  const char **name = ir_entry(&printer->names, e);
  if (!*name) {
    *name = arena_printf(printer->arena,
                         ir_is_condition(e) ? "(k->numbers[%d] != 0)" : "k->numbers[%d]",
                         printer->numbers.count);
    LIST_PUSH(printer->arena, printer->numbers, ir_evaluate(e, printer->inputs));
  }
  return c_atom(*name);
}

static const char *formula_call(block_t *block, ir_t e, const c_expr_t *operands) {
  printer_t *printer = block->context;
  if (ir_is(e, OP_TWO_FORMS)) return arena_printf(printer->arena, "(%s)", operands[0].text);
  if (op_info[e.node->op].libm) {
    LIST_PUSH(printer->arena, printer->libm, op_info[e.node->op].libm);
    return arena_printf(printer->arena, "k->libm[%d](%s)", printer->libm.count - 1,
                        operands[0].text);
  }
  GString *text = arena_string(printer->arena);
  g_string_printf(text, "k->apply(k->nodes[%d], (const double[]){", printer->nodes.count);
  LIST_PUSH(printer->arena, printer->nodes, e.node);
  for (int k = 0; k < e.node->arity; k++)
    g_string_append_printf(text, "%s%s", k ? ", " : "", operands[k].text);
  return g_string_append(text, "})")->str;
}

/* It gives the formulas from `first` up to `end`. */
static void print_function(printer_t *printer, GString *out, int number, ir_list_t formulas,
                           int first, int end) {
  static const char *const arguments[] = {"k", "x", "y", "z", "t", "values"};
  c_scope_t scope = c_scope_create(printer->arena, NULL);
  for (size_t k = 0; k < G_N_ELEMENTS(arguments); k++) c_name(&scope, arguments[k]);
  g_string_append_printf(out,
                         "static void formula%d(const courant_context *k, double x, double y, "
                         "double z, double t,\n    double *values) {\n"
                         "  (void)k, (void)x, (void)y, (void)z, (void)t, (void)values;\n",
                         number);
  block_t block = block_create(out, "  ", false, &scope, formula_input, printer);
  block.call = formula_call;
  for (int k = first; k < end; k++)
    if (formulas.items[k].node) block_expect(&block, formulas.items[k]);
  for (int k = first; k < end; k++) {
    if (!formulas.items[k].node) continue;
    const char *value = block_value(&block, formulas.items[k]);
    g_string_append_printf(out, "  values[%d] = %s;\n", k, value);
  }
  g_string_append(out, "}\n\n");
}

/* A run takes subnormal numbers as zero, so they cannot be worked out ahead of it. An infinite
 * number has no literal. */
static bool can_be_compiled(arena_t *arena, ir_list_t formulas, const ir_inputs_t *inputs) {
  ir_list_t roots = {0}, uniform = {0};
  FOR_EACH (formula, formulas)
    if (formula->node) LIST_PUSH(arena, roots, *formula);
  ir_list_t nodes = ir_nodes(roots);
  FOR_EACH (e, nodes) {
    if (e->node->field && e->node->field->role != FIELD_POSITION) return false;
    if (is_uniform(*e)) LIST_PUSH(arena, uniform, *e);
  }
  if (uniform.count == 0) return true;
  ir_tape_t *tape = ir_tape_of_all(uniform);
  ir_run(tape, inputs);
  for (int k = 0; k < uniform.count; k++)
    if (fpclassify(ir_result(tape, k)) == FP_SUBNORMAL ||
        (uniform.items[k].node->value && !isfinite(ir_result(tape, k))))
      return false;
  return true;
}

emitted_formulas_t emit_formulas(arena_t *arena, ir_list_t formulas, const ir_inputs_t *inputs) {
  if (!can_be_compiled(arena, formulas, inputs)) return (emitted_formulas_t){0};
  printer_t printer = {arena, inputs, .names = IR_TABLE(arena, const char *)};
  GString *out = g_string_append(arena_string(arena), preamble);
  print_function(&printer, out, 0, formulas, 0, formulas.count);
  for (int k = 0; k < formulas.count; k++) print_function(&printer, out, 1 + k, formulas, k, k + 1);
  g_string_append(out, "courant_formula *const " FORMULAS_SYMBOL "[] = {");
  for (int k = 0; k <= formulas.count; k++) g_string_append_printf(out, "formula%d, ", k);
  return (emitted_formulas_t){
      g_string_append(out, "};\n")->str,
      {printer.numbers.items, printer.libm.items, printer.nodes.items, ir_apply_node}};
}
