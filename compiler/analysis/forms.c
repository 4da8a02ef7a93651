#include "compiler/analysis/forms.h"

#include "compiler/analysis/rounding.h"

former_t former_create(translator_t *translator) {
  arena_t *arena = translator->ring->arena;
  return (former_t){translator, IR_TABLE(arena, form_t), IR_TABLE(arena, rf_t)};
}

rf_t form_factor(ring_t *ring, form_t form, const ir_field_t *field) {
  FOR_EACH (share, form.shares)
    if (share->field == field) return share->factor;
  return rf_integer(ring, 0);
}

form_t form_plus(form_t a, rf_t factor, form_t b) {
  ring_t *ring = factor->ring;
  form_t sum = {.curved = a.curved || b.curved};
  FOR_EACH (share, a.shares) {
    rf_t total = rf_add_rounded(share->factor, rf_mul(factor, form_factor(ring, b, share->field)));
    if (!rf_is_zero(total)) LIST_PUSH(ring->arena, sum.shares, (share_t){share->field, total});
  }
  FOR_EACH (share, b.shares)
    if (rf_is_zero(form_factor(ring, a, share->field)) && !rf_is_zero(factor))
      LIST_PUSH(ring->arena, sum.shares, (share_t){share->field, rf_mul(factor, share->factor)});
  return sum;
}

static rf_t moved_to(rf_t a, int cells) {
  return cells == 0
             ? a
             : rf_substitute(a, SYMBOL_CELL,
                             rf_add(rf_symbol(a->ring, SYMBOL_CELL), rf_integer(a->ring, cells)));
}

static bool is_forcing(ir_t e) {
  return ir_is(e, OP_EXP) && ir_varies(e) && !ir_depends(e, ON_FIELDS);
}

static rf_t baseline(former_t *former, ir_t e);

static rf_t baseline_of_field(former_t *former, const ir_field_t *field) {
  ring_t *ring = former->translator->ring;
  rf_t cell = rf_symbol(ring, SYMBOL_CELL), dx = rf_symbol(ring, SYMBOL_DX);
  const ir_t *standin = g_hash_table_lookup(former->translator->standins, field);
  if (standin) return baseline(former, *standin);
  if (field->role == FIELD_POSITION) return rf_mul(cell, dx);
  return rf_add(rf_integer(ring, 1), rf_mul(rf_symbol(ring, SYMBOL_SLOPE), cell));
}

/* Such a root is the true one only on rising data, or only on falling data. */
static bool turns_with_slope(rf_t root) {
  return (rf_powers(rf_numerator(root), SYMBOL_SLOPE).lowest +
          rf_powers(rf_denominator(root), SYMBOL_SLOPE).lowest) %
             2 !=
         0;
}

static rf_t baseline(former_t *former, ir_t e) {
  if (!ir_varies(e)) return translate_uniform(former->translator, e);
  ir_t node = ir_unshifted(e);
  rf_t *known = ir_entry(&former->baselines, node);
  if (!*known && e.node->field) *known = baseline_of_field(former, e.node->field);
  if (!*known && is_forcing(e)) *known = rf_integer(former->translator->ring, 0);
  if (!*known) {
    rf_t a = baseline(former, ir_operand(node, 0));
    *known = translate_operation(former->translator, node, a,
                                 baseline(former, ir_operand(node, e.node->arity - 1)));
    if (ir_is(e, OP_SQRT) && turns_with_slope(*known) && !former->translator->obstacle)
      former->translator->obstacle = e.node;
  }
  return moved_to(*known, e.shift.along[0]);
}

static form_t single(ring_t *ring, const ir_field_t *field, rf_t factor) {
  form_t form = {0};
  LIST_PUSH(ring->arena, form.shares, (share_t){field, factor});
  return form;
}

/* The forcing is a wave too. Where and when it is sampled turns into a phase. */
static form_t forcing_form(former_t *former, ir_t e) {
  ring_t *ring = former->translator->ring;
  rf_t phase = rf_substitute(baseline(former, ir_operand(e, 0)), SYMBOL_CELL, rf_integer(ring, 0)),
       series = rf_integer(ring, 1);
  for (int power = FORCING_DEGREE; power > 0; power--)
    series = rf_add(rf_integer(ring, 1), rf_scale(rf_mul(phase, series), 1, (unsigned long)power));
  return single(ring, NULL, series);
}

static form_t exact_form(former_t *former, ir_t e);

/* By the chain rule. A baseline is worked out only where the expression is not linear. */
static form_t form_of_operation(former_t *former, ir_t e) {
  ring_t *ring = former->translator->ring;
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  form_t sum = {.curved = ir_varies(a) && ir_varies(b)};
  switch (e.node->op) {
  case OP_NEG: return form_plus((form_t){0}, rf_integer(ring, -1), exact_form(former, a));
  case OP_ADD:
  case OP_SUB:
    return form_plus(exact_form(former, a), rf_integer(ring, ir_is(e, OP_ADD) ? 1 : -1),
                     exact_form(former, b));
  case OP_MUL:
    if (ir_varies(a)) sum = form_plus(sum, baseline(former, b), exact_form(former, a));
    return form_plus(sum, baseline(former, a), exact_form(former, b));
  case OP_DIV: {
    rf_t inverse =
        translate_operation(former->translator, e, rf_integer(ring, 1), baseline(former, b));
    if (ir_varies(a)) sum = form_plus(sum, inverse, exact_form(former, a));
    sum.curved |= ir_varies(b);
    return ir_varies(b)
               ? form_plus(sum, rf_neg(rf_mul(baseline(former, e), inverse)), exact_form(former, b))
               : sum;
  }
  default: {
    /* A power or a root; the baseline of anything else is an obstacle. */
    rf_t exponent = ir_is(e, OP_POW) ? baseline(former, b) : rf_fraction(ring, 1, 2),
         value = baseline(former, e);
    rf_t slope = rf_is_zero(value) && ir_is(e, OP_POW)
                     ? value
                     : rf_div(rf_mul(exponent, value), baseline(former, a));
    return form_plus((form_t){.curved = true}, slope, exact_form(former, a));
  }
  }
}

/* With the slope and the cell still in it. */
static form_t exact_form(former_t *former, ir_t e) {
  translator_t *translator = former->translator;
  ring_t *ring = translator->ring;
  if (!ir_varies(e)) return (form_t){.curved = !rf_is_zero(translate_uniform(translator, e))};
  ir_t node = ir_unshifted(e);
  const form_t *known = ir_find(&former->forms, node);
  if (!known && ir_is(e, OP_READ) && !ir_depends(e, ON_FIELDS) && !translator->obstacle)
    translator->obstacle = e.node;
  form_t form = known           ? *known
                : is_forcing(e) ? forcing_form(former, node)
                : e.node->field ? single(ring, e.node->field, rf_integer(ring, 1))
                                : form_of_operation(former, node);
  *(form_t *)ir_entry(&former->forms, node) = form;
  int cells = e.shift.along[0];
  if (cells == 0) return form;
  form_t moved = {.curved = form.curved};
  rf_t shift = rf_power(rf_symbol(ring, SYMBOL_E), cells);
  FOR_EACH (share, form.shares)
    LIST_PUSH(ring->arena, moved.shares,
              (share_t){share->field, rf_mul(shift, moved_to(share->factor, cells))});
  return moved;
}

form_t form_of(former_t *former, ir_t e) {
  ring_t *ring = former->translator->ring;
  rf_t zero = rf_integer(ring, 0);
  form_t exact = exact_form(former, e), form = {.curved = exact.curved};
  FOR_EACH (share, exact.shares)
    form = form_plus(
        form, rf_substitute(rf_substitute(share->factor, SYMBOL_CELL, zero), SYMBOL_SLOPE, zero),
        single(ring, share->field, rf_integer(ring, 1)));
  return form;
}
