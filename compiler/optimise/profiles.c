/* Keeps coordinates and times out of single precision, where x = 5e6 is known only to within 0.25.
 *
 * A profile is a field with a formula in the place and the time, which the kernel computes in
 * doubles and only then rounds. Each part of a stage that subtracts or compares coordinates, or
 * looks one up, becomes a profile:
 *
 *   u * exp(-(x - x0)^2)    ->    u * exp(-profile1^2),  where profile1 = x - x0
 *
 * The rest stays in vectors of floats. Assumes one variant. Does nothing to a kernel in doubles,
 * and changes values within rounding only. */
#include "compiler/optimise/passes.h"

enum { MOST_TERMS = 64 };

/* What is stored in floats, and so cannot be part of a profile. */
enum { ON_ARRAYS = ON_FIELDS | ON_COEFFICIENTS };

typedef struct {
  bool is_judged, is_coordinate;
  ir_t replacement;
} known_t;

typedef struct {
  program_t *program;
  ir_table_t known; /* by unshifted node */
  int count;
} finder_t;

/* Whether its value is of the same size wherever the origin is. */
static bool forgets_origin(op_t op) {
  return op == OP_SIN || op == OP_COS || op == OP_TANH || op == OP_ERF || op == OP_ERFC ||
         op == OP_EXP || op == OP_SIGN || op == OP_TABLE || op_has(op, OP_TRUTH);
}

/* Whether a small relative error in its operands makes only a small one in its value. */
static bool bears_rounding(op_t op) {
  return op == OP_MUL || op == OP_DIV || op == OP_NEG || op == OP_ABS || op == OP_MIN ||
         op == OP_MAX || op == OP_SELECT || op == OP_POW || op == OP_SQRT || op == OP_CBRT ||
         op == OP_EXP || op == OP_TANH || op == OP_ERF || op == OP_ERFC || op == OP_ATAN;
}

/* Whether `e` reads no unknown, and may be large only because the origin is far away. A term that
 * is scaled by dt, such as a Courant number, is not. */
static bool is_coordinate(finder_t *finder, ir_t e) {
  if (ir_depends(e, ON_ARRAYS) || !ir_depends(e, ON_POSITION | ON_TIME)) return false;
  if (e.node->arity == 0)
    return !e.node->field ||
           (e.node->field->role == FIELD_POSITION && courant_is_coordinate(e.node->field->place));
  known_t *known = ir_entry(&finder->known, ir_unshifted(e));
  if (known->is_judged) return known->is_coordinate;
  bool has_coordinate = false, has_step = false;
  for (int k = 0; k < e.node->arity; k++) {
    bool is_one = is_coordinate(finder, ir_operand(e, k));
    has_coordinate |= is_one;
    has_step |= !is_one && ir_depends(ir_operand(e, k), ON_DT);
  }
  known->is_judged = true;
  return known->is_coordinate =
             has_coordinate && !forgets_origin(e.node->op) && !(has_step && ir_is(e, OP_MUL));
}

static bool needs_doubles(finder_t *finder, ir_t e) {
  if (ir_depends(e, ON_ARRAYS) || bears_rounding(e.node->op)) return false;
  for (int k = 0; k < e.node->arity; k++)
    if (is_coordinate(finder, ir_operand(e, k))) return true;
  return false;
}

static ir_t profile_of(finder_t *finder, ir_t formula) {
  if (!ir_varies(formula)) return formula;
  const char *name = arena_printf(finder->known.arena, "profile%d", ++finder->count);
  ir_field_t *field = program_add_field(finder->program, name, FIELD_POSITION);
  field->formula = formula;
  field->read.node->depends = formula.node->depends;
  return field->read;
}

/* Of a sine only the angle needs doubles, until its whole turns are taken off. */
static ir_t in_doubles(finder_t *finder, ir_t e) {
  if (ir_is_condition(e)) {
    ir_t zero = ir_integer(e, 0);
    return ir_binary(OP_GT, profile_of(finder, ir_select(e, ir_integer(e, 1), zero)), zero);
  }
  if (!ir_is(e, OP_SIN) && !ir_is(e, OP_COS)) return profile_of(finder, e);
  ir_t angle = ir_operand(e, 0), turn = ir_mul(ir_integer(e, 2), ir_leaf(e.node->graph, OP_PI));
  ir_t turns = ir_unary(OP_FLOOR, ir_add(ir_div(angle, turn), ir_fraction(e.node->graph, 1, 2)));
  return ir_unary(e.node->op, profile_of(finder, ir_sub(angle, ir_mul(turn, turns))));
}

/* A sum, as the terms that read unknowns and those that do not. */
typedef struct {
  ir_t with_fields, without;
  int terms, terms_without;
} sum_t;

static void add_terms(sum_t *sum, ir_t e, bool negated) {
  bool reads = ir_depends(e, ON_ARRAYS);
  if (reads && (ir_is(e, OP_ADD) || ir_is(e, OP_SUB)) && sum->terms++ < MOST_TERMS) {
    add_terms(sum, ir_operand(e, 0), negated);
    add_terms(sum, ir_operand(e, 1), negated != ir_is(e, OP_SUB));
    return;
  }
  ir_t *part = reads ? &sum->with_fields : &sum->without;
  *part = negated ? ir_sub(*part, e) : ir_add(*part, e);
  sum->terms_without += !reads;
}

/* u + x - x0 becomes u + (x - x0). */
static ir_t with_coordinates_together(finder_t *finder, ir_t e) {
  sum_t sum = {ir_integer(e, 0), .without = ir_integer(e, 0)};
  add_terms(&sum, e, false);
  return sum.terms_without > 1 && is_coordinate(finder, sum.without)
             ? ir_add(sum.with_fields, sum.without)
             : e;
}

/* From the results down, so that the largest parts are found first. */
static ir_t with_profiles(finder_t *finder, ir_t e) {
  if (!ir_varies(e) || !ir_depends(e, ON_POSITION | ON_TIME) || e.node->arity == 0) return e;
  ir_t node = ir_unshifted(e), *result = &((known_t *)ir_entry(&finder->known, node))->replacement;
  if (result->node) return ir_shifted(*result, e.shift);
  if (needs_doubles(finder, node)) return ir_shifted(*result = in_doubles(finder, node), e.shift);
  ir_t gathered = with_coordinates_together(finder, node);
  ir_t *operands = ARENA_NEW(finder->known.arena, ir_t, gathered.node->arity);
  for (int k = 0; k < gathered.node->arity; k++)
    operands[k] = with_profiles(finder, ir_operand(gathered, k));
  *result = gathered.node->arity > 0 ? ir_rebuild(gathered, operands) : gathered;
  return ir_shifted(ir_inherit(*result, node), e.shift);
}

void find_profiles(program_t *program) {
  if (!program->graph->in_floats) return;
  finder_t finder = {program, .known = IR_TABLE(program->graph->arena, known_t)};
  FOR_EACH (stage, program->stages)
    FOR_EACH (value, stage->variants.items[0].values) *value = with_profiles(&finder, *value);
}
