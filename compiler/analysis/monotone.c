/* A continuous step is monotone if its derivative by each cell is nowhere negative, apart from
 * ties.
 *
 * The cells and the sonic point are put in each possible order. Each value is then the sonic point
 * plus or minus a sum of positive gaps, so most signs can be read from a polynomial's coefficients.
 * A derivative must be such a polynomial plus a multiple of some cell's room below the Courant
 * limit. */
#include "compiler/analysis/monotone.h"

#include "compiler/analysis/conservation.h"
#include "compiler/ir/derive.h"
#include "compiler/proof/periodic.h"
#include "compiler/proof/prover.h"

#include <math.h>

enum { MOST_CELLS = 4, MOST_SPLITS = 12 };

typedef struct {
  prover_t *prover;
  const ir_field_t *state;
  int first, cells; /* of the stencil */
  ir_t slopes[MOST_CELLS], room, pivot, gaps[MOST_CELLS];
  int order[MOST_CELLS + 1]; /* of the cells, rising; `cells` stands for the pivot */
} monotony_t;

static ir_t substituted(const monotony_t *proof, ir_table_t *known, ir_t e, const ir_t *values) {
  if (e.node->field == proof->state)
    return values[CLAMP(e.shift.along[0] - proof->first, 0, proof->cells - 1)];
  if (!ir_varies(e)) return e;
  ir_t *result = ir_entry(known, e);
  if (result->node) return *result;
  ir_t *operands = ARENA_NEW(known->arena, ir_t, e.node->arity + 1);
  for (int k = 0; k < e.node->arity; k++)
    operands[k] = substituted(proof, known, ir_operand(e, k), values);
  return *result = ir_make(e.node->op, e.node->arity, operands);
}

static ir_t at_values(const monotony_t *proof, ir_t e, const ir_t *values) {
  ir_table_t known = IR_TABLE(proof->prover->algebra.arena, ir_t);
  return substituted(proof, &known, e, values);
}

static ir_t at_constant(const monotony_t *proof, ir_t e, ir_t value) {
  ir_t values[MOST_CELLS];
  for (int k = 0; k < MOST_CELLS; k++) values[k] = value;
  return at_values(proof, e, values);
}

/* The branches of a choice must agree where its comparison is a tie. */
static bool is_continuous(prover_t *prover, ir_t step) {
  ir_list_t nodes = ir_nodes_of(step);
  FOR_EACH (e, nodes) {
    if (!ir_varies(*e) || ir_is(*e, OP_READ)) continue;
    ir_t first = ir_operand(*e, 0), last = ir_operand(*e, e->node->arity - 1);
    int exponent = 0;
    switch (e->node->op) {
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_NEG:
    case OP_MIN:
    case OP_MAX:
    case OP_ABS:
    case OP_LT:
    case OP_LE: continue;
    case OP_DIV:
      if (ir_varies(last)) return false;
      continue;
    case OP_POW:
      if (!ir_as_integer(last, &exponent) || exponent < 0) return false;
      continue;
    case OP_SELECT: break;
    default: return false;
    }
    if (!ir_varies(first)) continue;
    if (!ir_is(first, OP_LT) && !ir_is(first, OP_LE)) return false;
    ir_t tie = ir_binary(OP_EQ, ir_operand(first, 0), ir_operand(first, 1));
    if (!prove_equal(prover, ir_select(tie, ir_operand(*e, 1), last), last)) return false;
  }
  return true;
}

static bool is_never_negative(case_t *known, poly_t value) {
  return !(signs_of(known, value) & NEGATIVE);
}

/* Tries each positive multiple of `room` that cancels a term. */
static bool fits_in(case_t *known, poly_t value, poly_t room) {
  algebra_t *algebra = known->algebra;
  FOR_EACH (term, value->terms) {
    FOR_EACH (match, room->terms) {
      if (match->monomial != term->monomial) continue;
      fmpq *multiple = exact_create(algebra->arena);
      fmpq_div(multiple, term->coefficient, match->coefficient);
      poly_t rest =
          poly_sub(algebra, value, poly_mul(algebra, room, poly_exact(algebra, multiple)));
      if (fmpq_sgn(multiple) > 0 && is_never_negative(known, rest)) return true;
    }
  }
  return false;
}

/* Then it is zero only on a set of measure zero. */
static bool is_in_gaps_alone(const monotony_t *proof, poly_t value) {
  FOR_EACH (term, value->terms) {
    FOR_EACH (power, term->monomial->powers) {
      bool is_gap = false;
      for (int k = 0; k < proof->cells; k++)
        is_gap |= power->atom == poly_as_atom(normal_form(&proof->prover->general, proof->gaps[k]));
      if (!is_gap) return false;
    }
  }
  return true;
}

static bool slope_holds(const monotony_t *proof, case_t *known, ir_t slope, const ir_t *rooms,
                        int splits) {
  poly_t value = normal_form(known, slope), inside = innermost_kink(known, value);
  if (is_never_negative(known, value)) return true;
  for (int k = 0; k < proof->cells; k++) {
    poly_t room = normal_form(known, rooms[k]);
    if (fits_in(known, value, room)) return true;
    if (!inside) inside = innermost_kink(known, room);
  }
  if (!inside || splits == MOST_SPLITS) return false;
  for (signs_t sign = NEGATIVE; sign <= POSITIVE; sign <<= 1) {
    case_t inner;
    if (sign == ZERO && is_in_gaps_alone(proof, inside)) continue;
    if (case_within(known, inside, sign, &inner) &&
        !slope_holds(proof, &inner, slope, rooms, splits + 1))
      return false;
  }
  return true;
}

static bool holds_in_order(const monotony_t *proof) {
  ir_t values[MOST_CELLS + 1] = {0}, rooms[MOST_CELLS] = {0};
  int middle = 0;
  while (proof->order[middle] != proof->cells) middle++;
  values[proof->cells] = proof->pivot;
  for (int k = middle; k < proof->cells; k++)
    values[proof->order[k + 1]] = ir_add(values[proof->order[k]], proof->gaps[k]);
  for (int k = middle - 1; k >= 0; k--)
    values[proof->order[k]] = ir_sub(values[proof->order[k + 1]], proof->gaps[k]);
  for (int k = 0; k < proof->cells; k++) rooms[k] = at_constant(proof, proof->room, values[k]);
  for (int k = 0; k < proof->cells; k++)
    if (!slope_holds(proof, &proof->prover->general, at_values(proof, proof->slopes[k], values),
                     rooms, 0))
      return false;
  return true;
}

static bool holds_in_every_order(monotony_t *proof, int placed, unsigned used) {
  if (placed > proof->cells) return holds_in_order(proof);
  for (int next = 0; next <= proof->cells; next++) {
    proof->order[placed] = next;
    if (!(used >> next & 1U) && !holds_in_every_order(proof, placed + 1, used | 1U << next))
      return false;
  }
  return true;
}

/* The sonic point, if f' is linear. Any other constant would be sound too. */
static ir_t pivot_of(const monotony_t *proof, ir_t speed) {
  ir_t zero = ir_integer(speed, 0);
  if (!ir_is(speed, OP_ABS)) return zero;
  ir_t at_zero = at_constant(proof, ir_operand(speed, 0), zero),
       at_one = at_constant(proof, ir_operand(speed, 0), ir_integer(speed, 1)),
       pivot = ir_div(at_zero, ir_sub(at_zero, at_one));
  return ir_is(pivot, OP_CONSTANT) ? pivot : zero;
}

static bool step_is_monotone(monotony_t *proof, ir_t step, ir_t speed, double courant_number) {
  ir_graph_t *graph = step.node->graph;
  ir_t u = proof->state->read;
  for (int k = 0; k < proof->cells; k++) {
    proof->slopes[k] = ir_derive(step, ir_moved(u, proof->first + k));
    proof->gaps[k] = ir_unary(OP_EXP, ir_field_create(graph, "gap", FIELD_VARIABLE)->read);
  }
  proof->pivot = pivot_of(proof, speed);
  proof->room = ir_sub(ir_double(graph, courant_number),
                       ir_mul(speed, ir_div(ir_leaf(graph, OP_DT), ir_spacing(graph, 0))));
  return is_continuous(proof->prover, step) &&
         prove_equal(proof->prover, at_constant(proof, step, u), u) &&
         holds_in_every_order(proof, 0, 0) && !proof->prover->allowed_rounding &&
         proof->prover->algebra.work_left >= 0;
}

/* The step in terms of level n, and the speed. False if it has a solve or a history. */
static bool find_formulas(const program_t *program, const double *params, ir_t *step, ir_t *speed) {
  stages_t stages = periodic_stages(program);
  *step = program_field(program, FIELD_NEXT, 0)->read;
  for (int k = stages.count - 1; k >= 0; k--) {
    const stage_t *stage = &stages.items[k];
    if (stage->kind == STAGE_SPEED) *speed = stage->values.items[0];
    if (stage->phase == PHASE_MEASURE && stage->kind != STAGE_DIFFUSIVITY) continue;
    if (stage->kind != STAGE_UPDATE || stage->phase != PHASE_STEP) return false;
    *step = ir_substitute(*step, stage->outputs.items[0]->read, stage->values.items[0]);
    reach_t reach = ir_reach(stage->values.items[0], program_field(program, FIELD_STATE, 0));
    if (reach.highest - reach.lowest >= MOST_CELLS) return false;
  }
  for (int k = 0; speed->node && k < program->params.count; k++) {
    ir_t param = ir_param(program->graph, k, program->params.items[k].name),
         value = ir_double(program->graph, params[k]);
    *step = ir_substitute(*step, param, value);
    *speed = ir_substitute(*speed, param, value);
  }
  return speed->node && !ir_depends(*speed, ON_POSITION) &&
         !ir_depends(*step, ON_POSITION | ON_TOP_SPEED);
}

bool monotonicity_is_proved(const program_t *program, const double *params, double courant_number) {
  ir_t step = {0}, speed = {0};
  bool is_rounded = false;
  if (program->dimensions > 1 || program->unknown_names.count > 1 || !isfinite(courant_number) ||
      !find_formulas(program, params, &step, &speed))
    return false;
  const ir_field_t *state = program_field(program, FIELD_STATE, 0);
  reach_t reach = ir_reach(step, state);
  int cells = reach.highest - reach.lowest + 1;
  if (cells > MOST_CELLS || !conservation_is_proved(program, &is_rounded) || is_rounded)
    return false;
  monotony_t proof = {prover_create(NULL), state, reach.lowest, .cells = cells};
  bool holds = step_is_monotone(&proof, step, speed, courant_number);
  prover_destroy(proof.prover);
  return holds;
}
