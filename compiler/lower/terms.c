/* The terms that went into a scheme's result in; out, errors unless they are the equation's. */
#include "compiler/lower/lowering.h"

#include <math.h>

static bool vanishes(lowering_t *lowering, term_t term, const double *params) {
  ir_t v = lowering_variable(lowering), x = lowering_variable(lowering);
  ir_t value = equation_term(lowering, term, v, x, ir_leaf(lowering->graph, OP_TIME));
  for (int k = 0; params && k < lowering->equation->parameters.count; k++) {
    ir_t param = ir_param(lowering->graph, k, lowering->equation->parameters.items[k].name.text);
    if (isfinite(params[k]))
      value = ir_substitute(value, param, ir_double(lowering->graph, params[k]));
  }
  return ir_equals(value, 0);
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
    bool is_used = used & (1U << term);
    if (is_used && !definition && term != TERM_SOURCE) {
      report_error(lowering->log, reference->span, "%s needs a %s, and equation '%s' has none",
                   scheme, term_word(term), equation);
      report_note(lowering->log, lowering->term_uses[term], "it is used here");
      report_help(lowering->log, "add '%s = ...' to the equation, or choose another scheme",
                  term_word(term));
    } else if (!is_used && definition && !vanishes(lowering, term, params)) {
      report_error(lowering->log, reference->span, "%s leaves out the %s of equation '%s'", scheme,
                   term_word(term), equation);
      report_note(lowering->log, definition->span, "the %s is here", term_word(term));
      suggest_use(lowering, term, scheme);
    }
  }
}
