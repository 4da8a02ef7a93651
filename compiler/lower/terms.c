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
  static const char *const uses[] = {"flux(u[i])", "dt * source(u[i], x[i], t)", "diffusivity"};
  report_help(lowering->log, "use %s in %s, or choose a scheme that does", uses[term], scheme);
}

void verify_terms(lowering_t *lowering, lower_request_t request, unsigned used) {
  const char *scheme = span_text(lowering->arena, request.scheme->span);
  const char *equation = declaration_name(request.equation);
  for (term_t term = 0; term < TERM_COUNT; term++) {
    const ast_expr_t *definition = request.equation->equation.terms[term];
    bool is_used = used & (1U << term);
    if (is_used && !definition && term != TERM_SOURCE) {
      report_error(lowering->log, request.scheme->span, "%s needs a %s, and equation '%s' has none",
                   scheme, term_word(term), equation);
      report_note(lowering->log, lowering->term_uses[term], "it is used here");
      report_help(lowering->log, "add '%s = ...' to the equation, or choose another scheme",
                  term_word(term));
    } else if (!is_used && definition && !vanishes(lowering, term, request.values)) {
      report_error(lowering->log, request.scheme->span, "%s leaves out the %s of equation '%s'",
                   scheme, term_word(term), equation);
      report_note(lowering->log, definition->span, "the %s is here", term_word(term));
      suggest_use(lowering, term, scheme);
    }
  }
}
