#include "compiler/analysis/branches.h"

#include "compiler/analysis/guards.h"
#include "compiler/analysis/rounding.h"
#include "compiler/ir/evaluate.h"

#include <math.h>

enum { MOST_POWER = 64 };

/* Differences of the data below are less than this, even over dx. The data themselves are near 1.
 */
static const double LARGEST_JUMP = 0.5;

const shape_t shapes[SHAPE_COUNT] = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}};

translator_t translator_create(ring_t *ring, const rf_t *params) {
  return (translator_t){ring,
                        params,
                        IR_TABLE(ring->arena, rf_t),
                        arena_table(ring->arena, g_direct_hash, g_direct_equal),
                        NULL,
                        false};
}

static rf_t obstructed(translator_t *translator, ir_t e) {
  if (!translator->obstacle) translator->obstacle = e.node;
  return rf_integer(translator->ring, 1);
}

rf_t translate_operation(translator_t *translator, ir_t e, rf_t a, rf_t b) {
  int exponent = 0;
  switch (e.node->op) {
  case OP_ADD: return rf_add(a, b);
  case OP_SUB: return rf_sub(a, b);
  case OP_MUL: return rf_mul(a, b);
  case OP_NEG: return rf_neg(a);
  case OP_DIV: return rf_is_zero(b) ? obstructed(translator, e) : rf_div(a, b);
  case OP_POW:
    if (!ir_as_integer(ir_operand(e, 1), &exponent) || abs(exponent) > MOST_POWER ||
        (exponent < 0 && rf_is_zero(a)))
      break;
    return rf_power(a, exponent);
  case OP_SQRT: a = rf_square_root(a); return a ? a : obstructed(translator, e);
  default: break;
  }
  return obstructed(translator, e);
}

static rf_t translate_leaf(translator_t *translator, ir_t e) {
  ring_t *ring = translator->ring;
  switch (e.node->op) {
  case OP_CONSTANT: return rf_published(ring, e.node->value);
  case OP_PARAM: return translator->params[e.node->param];
  case OP_TIME: return rf_integer(ring, 0);
  case OP_DX: return rf_symbol(ring, SYMBOL_DX);
  case OP_DT: return rf_mul(rf_symbol(ring, SYMBOL_S), rf_symbol(ring, SYMBOL_DX));
  default: return obstructed(translator, e);
  }
}

rf_t translate_uniform(translator_t *translator, ir_t e) {
  rf_t *known = ir_entry(&translator->uniforms, e);
  if (*known) return *known;
  if (e.node->arity == 0) return *known = translate_leaf(translator, e);
  rf_t a = translate_uniform(translator, ir_operand(e, 0));
  return *known = translate_operation(
             translator, e, a, translate_uniform(translator, ir_operand(e, e.node->arity - 1)));
}

resolver_t resolver_create(translator_t *translator, probe_t *probe, shape_t shape) {
  arena_t *arena = translator->ring->arena;
  return (resolver_t){translator,
                      probe,
                      shape,
                      .resolved = IR_TABLE(arena, ir_t),
                      .samples = IR_TABLE(arena, double),
                      .unguarded = IR_TABLE(arena, ir_t)};
}

/* Each derivative is far below the one before it, and far above rounding. */
static double data_at(shape_t shape, double i) {
  return 1 + shape.slope * 1e-3 * i + shape.curvature * 0.7e-6 * i * i + 0.3e-9 * i * i * i;
}

/* A kink-free expression on those data. The forcing, the only function of x, is infinitely weak. */
static double sample(resolver_t *resolver, ir_t e) {
  const double *known = ir_find(&resolver->samples, e);
  if (known) return *known;
  double value = 0;
  if (!ir_varies(e)) {
    value = probe_number(resolver->probe, translate_uniform(resolver->translator, e));
  } else if (ir_depends(e, ON_FIELDS) && e.node->field) {
    const ir_t *standin = g_hash_table_lookup(resolver->translator->standins, e.node->field);
    value = standin ? sample(resolver, ir_shifted(*standin, e.shift))
                    : data_at(resolver->shape, e.shift.along[0]);
  } else if (ir_depends(e, ON_FIELDS)) {
    double operands[] = {sample(resolver, ir_operand(e, 0)),
                         sample(resolver, ir_operand(e, e.node->arity - 1))};
    value = ir_apply(e.node->op, operands, e.node->arity);
  }
  return *(double *)ir_entry(&resolver->samples, e) = value;
}

static int sign_of(resolver_t *resolver, ir_t kink_free) {
  if (!ir_varies(kink_free))
    return probe_sign(resolver->probe, translate_uniform(resolver->translator, kink_free));
  resolver->read_data = true;
  double value = sample(resolver, kink_free);
  return (value > 0) - (value < 0);
}

/* The data's jumps are small, but they stand for jumps that are far above any epsilon. */
static int order_of(resolver_t *resolver, ir_t e) {
  ir_t a = resolve(resolver, ir_operand(e, 0)), b = resolve(resolver, ir_operand(e, 1));
  ir_t other = is_epsilon(a) ? b : a;
  if (is_epsilon(a) != is_epsilon(b) && ir_depends(other, ON_FIELDS) &&
      sample(resolver, other) != 0) {
    resolver->translator->ring->allowances->guard |= fabs(sample(resolver, other)) < LARGEST_JUMP;
    return sign_of(resolver, is_epsilon(a) ? ir_neg(b) : a);
  }
  return sign_of(resolver, ir_sub(a, b));
}

/* A guard stays where it is all that keeps a value from zero, as across the data's direction. */
static ir_t unguarded(resolver_t *resolver, ir_t kink_free) {
  ir_t bare = without_guards(&resolver->unguarded, kink_free);
  if (ir_same(bare, kink_free) || !(fabs(sample(resolver, bare)) > 0)) return kink_free;
  resolver->translator->ring->allowances->guard = true;
  return bare;
}

/* A guarded quotient may have the epsilon above the line too, so that 0/0 is 1. */
static ir_t resolve_quotient(resolver_t *resolver, ir_t a, ir_t b) {
  ir_t above = resolve(resolver, a), below = resolve(resolver, b),
       bare = unguarded(resolver, below);
  return ir_div(ir_same(bare, below) ? above : without_guards(&resolver->unguarded, above), bare);
}

/* The exact root has no sign of its own. */
static ir_t resolve_root(resolver_t *resolver, ir_t root) {
  return ir_varies(root) || sign_of(resolver, root) >= 0 ? root : ir_neg(root);
}

static ir_t resolve_operation(resolver_t *resolver, ir_t e) {
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  switch (e.node->op) {
  case OP_TWO_FORMS: return resolve(resolver, b);
  case OP_SELECT:
    return resolve(resolver, ir_equals(resolve(resolver, a), 0) ? b : ir_operand(e, 1));
  case OP_AND: return resolve(resolver, ir_equals(resolve(resolver, a), 0) ? a : b);
  case OP_OR: return resolve(resolver, ir_equals(resolve(resolver, a), 0) ? b : a);
  case OP_LT: return ir_integer(e, order_of(resolver, e) < 0);
  case OP_LE: return ir_integer(e, order_of(resolver, e) <= 0);
  case OP_EQ: return ir_integer(e, order_of(resolver, e) == 0);
  case OP_MIN: return resolve(resolver, order_of(resolver, e) < 0 ? a : b);
  case OP_MAX: return resolve(resolver, order_of(resolver, e) > 0 ? a : b);
  case OP_SIGN: return ir_integer(e, sign_of(resolver, resolve(resolver, a)));
  case OP_ABS:
  case OP_FLIP:
    a = resolve(resolver, a);
    return sign_of(resolver, resolve(resolver, b)) < 0 ? ir_neg(a) : a;
  case OP_SQRT:
    a = unguarded(resolver, resolve(resolver, a));
    return resolve_root(resolver, ir_inherit(ir_unary(OP_SQRT, a), e));
  case OP_DIV: return ir_inherit(resolve_quotient(resolver, a, b), e);
  case OP_POW:
    a = resolve(resolver, a);
    b = resolve(resolver, b);
    if (ir_is(b, OP_CONSTANT) && fmpq_sgn(b.node->value) < 0) a = unguarded(resolver, a);
    return ir_inherit(ir_binary(OP_POW, a, b), e);
  case OP_ROOT: return e;
  default:
    a = resolve(resolver, a);
    return ir_inherit(ir_make(e.node->op, e.node->arity, (ir_t[]){a, resolve(resolver, b)}), e);
  }
}

ir_t resolve(resolver_t *resolver, ir_t e) {
  ir_t node = ir_unshifted(e), *known = ir_entry(&resolver->resolved, node);
  if (!known->node && resolver->intercept) *known = resolver->intercept(resolver, node);
  if (!known->node && ir_is(e, OP_STEP)) *known = ir_integer(e, resolver->step_count);
  if (!known->node) *known = e.node->arity == 0 ? node : resolve_operation(resolver, node);
  return ir_shifted(*known, e.shift);
}

rf_t resolve_uniform(resolver_t *resolver, ir_t e) {
  return translate_uniform(resolver->translator, resolve(resolver, e));
}
