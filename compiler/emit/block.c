#include "compiler/emit/block.h"

#include <math.h>
#include <string.h>

/* A longer expression gets a name, to keep lines readable. */
enum { LONGEST_INLINE = 56, LARGEST_SPELT_DENOMINATOR = 10000 };

typedef struct {
  int uses;
  c_expr_t code;
  bypass_t bypass; /* of a choice, if it has one */
} known_t;

block_t block_create(GString *out, const char *indent, bool vectors, c_scope_t *scope,
                     block_input_t *input, void *context) {
  return (block_t){scope->arena, out,   indent,  vectors,
                   scope,        input, context, .values = IR_TABLE(scope->arena, known_t)};
}

void block_expect(block_t *block, ir_t e) {
  known_t *known = ir_entry(&block->values, e);
  if (known->uses++ > 0 || block->input(block, e).text) return;
  for (int k = 0; k < e.node->arity; k++) block_expect(block, ir_operand(e, k));
}

void block_bypass(block_t *block, bypass_t bypass, shift_t shift) {
  bypass.choice = ir_shifted(bypass.choice, shift);
  if (bypass.early_test.node) bypass.early_test = ir_shifted(bypass.early_test, shift);
  ((known_t *)ir_entry(&block->values, bypass.choice))->bypass = bypass;
}

static c_expr_t number(block_t *block, double value) {
  if (block->in_floats && fabs(value) < FLT_MIN) value = (float)value;
  const char *digits = c_double(block->arena, value);
  if (block->in_floats)
    digits = fabs(value) <= FLT_MAX ? arena_printf(block->arena, "%sf", digits)
             : value < 0            ? "-INFINITY"
                                    : "INFINITY";
  return (c_expr_t){digits, digits[0] == '-' ? BINDS_SIGN : BINDS_ATOM, true};
}

/* A third is written as a quotient, which C rounds correctly, and not as sixteen threes. */
static c_expr_t literal(block_t *block, const fmpq *value) {
  c_expr_t digits = number(block, exact_to_double(value));
  const char *suffix = block->in_floats ? "f" : "";
  const fmpz *numerator = fmpq_numref(value), *denominator = fmpq_denref(value);
  if (strlen(digits.text) > 12 && fmpz_bits(numerator) < (block->in_floats ? 24U : 30U) &&
      fmpz_cmp_si(denominator, LARGEST_SPELT_DENOMINATOR) <= 0)
    return (c_expr_t){arena_printf(block->arena, "%ld.0%s / %ld.0%s", fmpz_get_si(numerator),
                                   suffix, fmpz_get_si(denominator), suffix),
                      BINDS_PRODUCT, true};
  return digits;
}

static c_expr_t code_of(block_t *block, ir_t e);

static const char *bound(block_t *block, c_expr_t code, int least_binding) {
  return code.binding < least_binding ? arena_printf(block->arena, "(%s)", code.text) : code.text;
}

static const char *as_argument(block_t *block, c_expr_t code) {
  return code.is_literal && block->vectors ? arena_printf(block->arena, "splat(%s)", code.text)
                                           : code.text;
}

bool calls_vector_libm(op_t op) {
  bool rounds = op == OP_FLOOR || op == OP_CEIL || op == OP_ROUND;
  return op == OP_POW || (op_info[op].form == FORM_LIBM && op != OP_SQRT && !rounds);
}

const char *libm_name(op_t op) { return op == OP_POW ? "pow" : op_info[op].spelling; }

static const char *function_name(block_t *block, op_t op) {
  static const char *const own[OP_COUNT][2] = {
      [OP_MIN] = {"scalar_min(", "vec_min("}, [OP_MAX] = {"scalar_max(", "vec_max("},
      [OP_ABS] = {"fabs(", "vec_abs("},       [OP_SIGN] = {"scalar_sign(", "vec_sign("},
      [OP_SQRT] = {"sqrt(", "vec_sqrt("},     [OP_FLIP] = {"scalar_flip(", "flip("},
      [OP_SELECT] = {NULL, "choose("}};
  if (own[op][block->vectors]) return own[op][block->vectors];
  if (block->vectors && calls_vector_libm(op))
    return arena_printf(block->arena, "vec_%s(", libm_name(op));
  bool by_lane = block->vectors && op_info[op].form == FORM_LIBM;
  return arena_printf(block->arena, by_lane ? "each_lane(%s, " : "%s(", libm_name(op));
}

/* Declares an array of these operands, since C++ has no compound literals. Returns its name. */
static const char *array_of(block_t *block, const char *wanted, const c_expr_t *operands,
                            int count) {
  const char *name = c_name(block->scope, wanted);
  g_string_append_printf(block->out, "%sconst %s %s[] = {", block->indent,
                         block->vectors ? "vec" : "double", name);
  for (int k = 0; k < count; k++)
    g_string_append_printf(block->out, "%s%s", k > 0 ? ", " : "", as_argument(block, operands[k]));
  g_string_append(block->out, "};\n");
  return name;
}

static c_expr_t table_call(block_t *block, ir_t e, const c_expr_t *operands) {
  int number = 0, slope = 0;
  ir_as_integer(ir_operand(e, 0), &number);
  ir_as_integer(ir_operand(e, 1), &slope);
  return c_atom(arena_printf(block->arena, "%stable_at(&all_tables[%d], %d, %s)",
                             block->vectors ? "vec_" : "", number, slope,
                             array_of(block, "place", operands + 2, e.node->arity - 2)));
}

static c_expr_t call(block_t *block, ir_t e, const c_expr_t *operands) {
  int arity = e.node->arity;
  GString *text = arena_string(block->arena);
  g_string_append(text, function_name(block, e.node->op));
  if (ir_is(e, OP_ROOT))
    g_string_append_printf(text, "%s, %d, %s",
                           exact_to_text(block->arena, ir_operand(e, 0).node->value), arity - 2,
                           array_of(block, "coefficients", operands + 1, arity - 1));
  for (int k = 0; !ir_is(e, OP_ROOT) && k < arity; k++)
    g_string_append_printf(text, "%s%s", k > 0 ? ", " : "", as_argument(block, operands[k]));
  return c_atom(g_string_append_c(text, ')')->str);
}

/* Conditions inside conditions are always bracketed, as the compilers' warnings want. */
static c_expr_t infix(block_t *block, op_t op, c_expr_t a, c_expr_t b) {
  int binding = (int)op_info[op].binding;
  const char *symbol = op_info[op].spelling;
  bool logical = op == OP_AND || op == OP_OR;
  if (logical && block->vectors)
    return c_atom(
        arena_printf(block->arena, "%s(%s, %s)", op == OP_AND ? "both" : "either", a.text, b.text));
  if (logical) symbol = op == OP_AND ? "&&" : "||";
  const char *left = bound(block, a, logical ? BINDS_ATOM : binding);
  const char *right = bound(block, b, logical ? BINDS_ATOM : binding + 1);
  return (c_expr_t){arena_printf(block->arena, "%s %s %s", left, symbol, right), binding, false};
}

static c_expr_t define(block_t *block, ir_t e, c_expr_t code);

/* Of a bypass only the test is printed first. The C compiler moves the branch's work behind it. */
static c_expr_t choice(block_t *block, ir_t e, c_expr_t *operands) {
  bypass_t bypass = ((const known_t *)ir_entry(&block->values, e))->bypass;
  if (!bypass.choice.node) return call(block, e, operands);
  bool expensive_yes = bypass.expensive == 1;
  int cheap = expensive_yes ? 2 : 1;
  for (int k = 0; k <= cheap; k += cheap)
    if (!operands[k].is_literal && strpbrk(operands[k].text, " ("))
      operands[k] = define(block, ir_operand(e, k), operands[k]);
  const char *early_test =
      bypass.early_test.node
          ? arena_printf(block->arena, "any(%s) && ", code_of(block, bypass.early_test).text)
          : "";
  return (c_expr_t){arena_printf(block->arena, "%sany(%s%s) ? %s : %s", early_test,
                                 operands[0].text, expensive_yes ? "" : " == 0",
                                 call(block, e, operands).text,
                                 as_argument(block, operands[cheap])),
                    BINDS_CHOICE, false};
}

static c_expr_t operation(block_t *block, ir_t e) {
  arena_t *arena = block->arena;
  op_t op = e.node->op;
  c_expr_t *operands = ARENA_NEW(arena, c_expr_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++) operands[k] = code_of(block, ir_operand(e, k));
  if (op == OP_NEG)
    return (c_expr_t){arena_printf(arena, "-%s", bound(block, operands[0], BINDS_ATOM)), BINDS_SIGN,
                      false};
  if (op == OP_NOT)
    return (c_expr_t){arena_printf(arena, "%s == 0", bound(block, operands[0], BINDS_ATOM)),
                      BINDS_COMPARISON, false};
  if (op == OP_SELECT && !block->vectors)
    return (c_expr_t){arena_printf(arena, "%s ? %s : %s", operands[0].text,
                                   bound(block, operands[1], BINDS_SUM),
                                   bound(block, operands[2], BINDS_SUM)),
                      BINDS_CHOICE, false};
  bool is_infix = op_info[op].form == FORM_INFIX && op != OP_POW;
  if (block->call && !is_infix) return c_atom(block->call(block, e, operands));
  if (op == OP_TABLE) return table_call(block, e, operands);
  if (op == OP_SELECT) return choice(block, e, operands);
  /* A double does not mix with a vector of floats. */
  for (int k = 0; e.node->graph->in_floats && k < e.node->arity; k++)
    if (operands[k].is_literal && block->vectors)
      operands[k] = c_atom(as_argument(block, operands[k]));
  return is_infix ? infix(block, op, operands[0], operands[1]) : call(block, e, operands);
}

/* A label does not say across which axis its faces lie, but the cells that it reads lean that way.
 */
static int axis_of_faces(const ir_node_t *node) {
  shift_t lean = shift_sum(shift_sum(node->lowest, node->label.shift),
                           shift_sum(node->highest, node->label.shift));
  int across = 0;
  for (int axis = 1; axis < AXIS_COUNT; axis++)
    if (lean.along[axis] > lean.along[across]) across = axis;
  return across;
}

/* F_iph for F[i+1/2], and u_i_jm1 for u[i, j-1]. */
static const char *name_in_cell(block_t *block, ir_t e) {
  ir_label_t label = e.node->label;
  shift_t cells = shift_difference(e.shift, label.shift);
  int across = !label.on_faces ? -1 : block->vectors ? 0 : axis_of_faces(e.node);
  const char *name = label.text;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (axis == 0 || axis == across || cells.along[axis] != 0)
      name = arena_printf(block->arena, "%s_%c%s", name, 'i' + axis,
                          c_position_suffix(block->arena, cells.along[axis], axis == across) + 1);
  return name;
}

static c_expr_t define(block_t *block, ir_t e, c_expr_t code) {
  arena_t *arena = block->arena;
  ir_label_t label = e.node->label;
  const char *wanted = label.text ? label.text : arena_printf(arena, "t%d", ++block->temporaries);
  if (label.text && ir_varies(e)) wanted = name_in_cell(block, e);
  const char *name = c_name(block->scope, wanted);
  const char *real = block->vectors ? "vec" : block->in_floats ? "float" : "double";
  const char *type = !ir_is_condition(e) ? real : block->vectors ? "mask" : "bool";
  g_string_append_printf(block->out, "%sconst %s %s = %s;\n", block->indent, type, name, code.text);
  return c_atom(name);
}

static c_expr_t code_of(block_t *block, ir_t e) {
  known_t *known = ir_entry(&block->values, e);
  if (known->code.text) return known->code;
  if (ir_is(e, OP_CONSTANT)) return literal(block, e.node->value);
  if (ir_is(e, OP_PI)) return number(block, G_PI);
  c_expr_t code = block->input(block, e);
  bool named = code.text ? ir_varies(e) : known->uses > 1 || e.node->label.text;
  if (!code.text) code = operation(block, e);
  if (named || strlen(code.text) > LONGEST_INLINE) code = define(block, e, code);
  return known->code = code;
}

/* Without the name that a long or labelled expression would get, for one that has a line anyway. */
static c_expr_t unnamed_code_of(block_t *block, ir_t e) {
  const known_t *known = ir_entry(&block->values, e);
  bool computed_here = e.node->arity > 0 && !known->code.text && !block->input(block, e).text;
  return computed_here ? operation(block, e) : code_of(block, e);
}

const char *block_value(block_t *block, ir_t e) {
  const known_t *known = ir_entry(&block->values, e);
  return as_argument(block, known->uses == 1 ? unnamed_code_of(block, e) : code_of(block, e));
}

void block_assign(block_t *block, const char *place, ir_t e) {
  const char *value = unnamed_code_of(block, e).text;
  g_string_append_printf(block->out, "%s%s = %s;\n", block->indent, place, value);
  ((known_t *)ir_entry(&block->values, e))->code = c_atom(place);
}
