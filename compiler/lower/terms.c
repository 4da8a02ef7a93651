/* The terms that went into a scheme's result in; out, errors unless they are the equation's. */
#include "compiler/lower/lowering.h"

#include <math.h>

unsigned term_bit(term_t term, int axis) { return 1U << (term + TERM_COUNT * axis); }

/* A scheme of several dimensions that takes the diffusivity is trusted to use it along them all. */
void meet_term(lowering_t *lowering, term_t term, span_t where) {
  const surroundings_t *here = &lowering->here;
  for (int axis = 0; axis < lowering->dimensions; axis++)
    if (term == TERM_SOURCE ? axis == 0 : axis == here->axis || here->axis == NO_AXIS)
      lowering->terms |= term_bit(term, axis);
  if (!lowering->term_uses[term].source) lowering->term_uses[term] = where;
  if (term != TERM_SOURCE || !here->in_sweep) return;
  lowering->program->sweeps_source = true;
  if (term_vanishes(lowering, term, 0, lowering->request->values)) return;
  report_error(
      lowering->log, where,
      "a step along an axis cannot take the source, which would then act once for each axis");
  report_help(lowering->log,
              "give the source a step of its own, as in strang(dimension_split(S), source_rk2)");
}

bool term_vanishes(lowering_t *lowering, term_t term, int axis, const double *params) {
  surroundings_t anywhere = {.t = ir_leaf(lowering->graph, OP_TIME), .axis = axis};
  ir_t value = equation_term(lowering, term, variable_state(lowering), anywhere, (span_t){0});
  for (int k = 0; params && k < lowering->equation->parameters.count; k++) {
    ir_t param = ir_param(lowering->graph, k, lowering->equation->parameters.items[k].name.text);
    if (isfinite(params[k]))
      value = ir_substitute(value, param, ir_double(lowering->graph, params[k]));
  }
  for (int k = 0; k < ir_part_count(value, OP_VECTOR); k++)
    if (!ir_equals(ir_part(value, OP_VECTOR, k), 0)) return false;
  return true;
}

static void suggest_use(lowering_t *lowering, term_t term, const char *scheme) {
  report_help(
      lowering->log,
      "compose it with a step for the %s, as in strang(%s, %s) where S is a scheme for that term",
      term_word(term), term == TERM_FLUX ? "S" : scheme, term == TERM_FLUX ? scheme : "S");
}

void verify_terms(lowering_t *lowering, const ast_expr_t *reference, const double *params,
                  unsigned used) {
  const char *scheme = span_text(lowering->arena, reference->span);
  const char *equation = declaration_name(lowering->equation);
  for (term_t term = 0; term < TERM_COUNT && !lowering->request->any_terms; term++) {
    const ast_expr_t *definition = lowering->equation->equation.terms[term];
    int missed = -1;
    bool is_used = false;
    for (int axis = (term == TERM_SOURCE ? 1 : lowering->dimensions) - 1; axis >= 0; axis--) {
      is_used |= (used & term_bit(term, axis)) != 0;
      if (!(used & term_bit(term, axis)) && !term_vanishes(lowering, term, axis, params))
        missed = axis;
    }
    if (is_used && !definition && term != TERM_SOURCE) {
      report_error(lowering->log, reference->span, "%s needs a %s, and equation '%s' has none",
                   scheme, term_word(term), equation);
      report_note(lowering->log, lowering->term_uses[term], "it is used here");
      report_help(lowering->log, "add '%s = ...' to the equation, or choose another scheme",
                  term_word(term));
    } else if (missed >= 0 && is_used) {
      report_error(lowering->log, reference->span, "%s leaves out the %s along %s", scheme,
                   term_word(term), axis_name(missed));
      report_help(lowering->log,
                  "add a step with 'along = %s'; dimension_split takes one along each axis",
                  axis_name(missed));
    } else if (missed >= 0 && definition) {
      report_error(lowering->log, reference->span, "%s leaves out the %s of equation '%s'", scheme,
                   term_word(term), equation);
      report_note(lowering->log, definition->span, "the %s is here", term_word(term));
      suggest_use(lowering, term, scheme);
    }
  }
}
