/* A scheme's claims in; out, the measure from which a host takes its longest stable step:
 *
 *   rate = largest speed / (dx * the claimed Courant number)
 *          + largest diffusivity / (dx^2 * the claimed diffusion number)
 *
 * Each is the largest along any axis, because claims are judged that way. The two are added, which
 * is safe also where they share one explicit step.
 *
 * Claims are about a scheme's default arguments. A scheme that is given as an argument needs a
 * range of its own, and if that is shorter than the default's, the whole range shrinks in the same
 * ratio. A number other than the default leaves no evidence. */
#include "compiler/lower/lowering.h"

#include "compiler/check/library.h"
#include "compiler/ir/evaluate.h"

#include <math.h>
#include <string.h>

/* The share of a bound that is taken if the claim leaves the bound itself out. */
static const double BELOW_STRICT_BOUND = 0.99;

/* From -backward to forward. */
typedef struct {
  double backward, forward;
  const ast_expr_t *lacking; /* if there is no range: the scheme that should claim one */
  const char *changed;       /* and the number argument, if that is why its claim does not hold */
} range_t;

typedef struct {
  lowering_t *lowering;
  bool diffusive;
  GString *evidence; /* the claims that it has used */
  bool has_other_arguments;
} search_t;

static bool span_equal(span_t a, span_t b) {
  return a.source == b.source && a.begin == b.begin && a.end == b.end;
}

static bool takes_term(const lowering_t *lowering, unsigned terms, bool diffusive) {
  for (int axis = 0; axis < lowering->dimensions; axis++)
    if (terms & term_bit(diffusive ? TERM_DIFFUSIVITY : TERM_FLUX, axis)) return true;
  return false;
}

/* All the steps that were taken of one scheme, as one. */
typedef struct {
  bool takes_term, in_sweep, starts_sweep;
  double longest; /* as a multiple of dt; at least 1 */
} use_t;

static use_t use_of(const search_t *search, const ast_expr_t *reference) {
  use_t use = {.longest = 1};
  FOR_EACH (step, search->lowering->program->host.facts.steps) {
    if (!span_equal(step->scheme, reference->span)) continue;
    use.takes_term |= takes_term(search->lowering, step->terms, search->diffusive);
    use.in_sweep |= step->in_sweep;
    use.starts_sweep |= step->starts_sweep;
    bool is_multiple = step->dt.node->depends == ON_DT;
    use.longest =
        fmax(use.longest, is_multiple ? ir_evaluate(step->dt, &(ir_inputs_t){.dt = 1}) : INFINITY);
  }
  return use;
}

/* NULL unless the reference gives something other than the default. */
static const ast_expr_t *other_argument(arena_t *arena, const ast_expr_t *reference, int k) {
  const ast_expr_t *given = referenced_argument(reference, k),
                   *usual = referenced_declaration(reference)->parameters.items[k].default_value;
  bool is_usual = given && usual &&
                  referenced_declaration(given) == referenced_declaration(usual) &&
                  strcmp(span_text(arena, given->span), span_text(arena, usual->span)) == 0;
  return is_usual ? NULL : given;
}

/* The size of a bound, on the side of zero that has this sign. NaN if it is not a number. */
static double extent(lowering_t *lowering, const ast_expr_t *reference, claim_bound_t bound,
                     double side) {
  if (!bound.value) return INFINITY;
  ir_t value = lower_number(lowering, bind_parameters(lowering, (value_t){.scheme = reference}),
                            bound.value);
  if (value.node->depends || ir_is_list(value)) return NAN;
  return side * ir_evaluate(value, &(ir_inputs_t){0}) * (bound.strict ? BELOW_STRICT_BOUND : 1);
}

static void note_evidence(search_t *search, const declaration_t *scheme, const claim_t *claim) {
  arena_t *arena = search->lowering->arena;
  const char *equation = claim->equation ? span_text(arena, claim->equation->span) : NULL;
  const char *text =
      arena_printf(arena, "'%s%s%s' of %s", span_text(arena, claim->span), equation ? " for " : "",
                   equation ? equation : "", declaration_name(scheme));
  if (search->evidence && !strstr(search->evidence->str, text))
    g_string_append_printf(search->evidence, "%s%s", search->evidence->len ? "; " : "", text);
}

/* What the first range of each kind of claim allows, for this equation or for the linear one. */
static range_t claimed_range(search_t *search, const ast_expr_t *reference, bool for_equation,
                             bool tvd_counts) {
  lowering_t *lowering = search->lowering;
  const declaration_t *scheme = referenced_declaration(reference);
  range_t range = {INFINITY, INFINITY, .lacking = reference};
  bool met[CLAIM_KIND_COUNT] = {false};
  FOR_EACH (claim, scheme->scheme.claims) {
    bool is_about_growth = claim->kind == CLAIM_STABLE || claim->kind == CLAIM_BOUNDED ||
                           (claim->kind == CLAIM_TVD && tvd_counts);
    bool has_number =
        claim->has_range ? claim->diffusive == search->diffusive : claim->kind == CLAIM_STABLE;
    bool fits = claim->equation
                    ? for_equation && referenced_declaration(claim->equation) == lowering->equation
                    : !for_equation;
    if (!is_about_growth || !has_number || !fits || met[claim->kind]) continue;
    double backward = extent(lowering, reference, claim->lower, -1);
    double forward = extent(lowering, reference, claim->upper, 1);
    if (!(backward >= 0 && forward >= 0)) continue;
    met[claim->kind] = true;
    range = (range_t){fmin(range.backward, backward), .forward = fmin(range.forward, forward)};
    note_evidence(search, scheme, claim);
  }
  return range;
}

static range_t own_range(search_t *search, const ast_expr_t *reference, bool tvd_counts) {
  range_t range = claimed_range(search, reference, true, tvd_counts);
  return range.lacking ? claimed_range(search, reference, false, tvd_counts) : range;
}

static range_t unrecorded_range(const search_t *search, const ast_expr_t *reference,
                                bool diffusive) {
  if (!reference || !referenced_declaration(reference))
    return (range_t){.lacking = search->lowering->request->scheme};
  return own_range(&(search_t){search->lowering, .diffusive = diffusive}, reference, true);
}

/* A bound of the outer scheme, when its argument allows `inner` in place of `usual`. */
static double shrunk(double outer, double inner, double usual) {
  if (usual > 0 && isfinite(usual) && isfinite(outer)) return outer * fmin(1, inner / usual);
  return fmin(outer, inner);
}

/* tvd is about data that vary along one axis. On a grid of several it is evidence for one sweep, or
 * for a scheme that leaves the axes to its argument. */
static bool tvd_counts(const search_t *search, const ast_expr_t *reference) {
  const declaration_t *scheme = referenced_declaration(reference);
  if (search->lowering->dimensions == 1 || use_of(search, reference).in_sweep) return true;
  for (int k = 0; k < scheme->parameters.count; k++) {
    const ast_expr_t *argument = other_argument(search->lowering->arena, reference, k);
    use_t use = argument ? use_of(search, argument) : (use_t){0};
    if (use.takes_term && !use.starts_sweep) return true;
  }
  return false;
}

/* Whether it is u after some steps, each of which starts from the result of the one before. */
static bool is_chain_of_steps(const ast_expr_t *state) {
  ast_expr_t *const *parts = state->args.items;
  if (state->kind == AST_OPERATION && state->op == OP_SELECT)
    return is_chain_of_steps(parts[1]) && is_chain_of_steps(parts[2]);
  const meaning_t *name = (state->kind == AST_CALL ? state->base : state)->meaning;
  if (!name || name->tag != MEANS_BUILTIN) return false;
  return state->kind == AST_CALL ? name->builtin == BUILTIN_STEP && is_chain_of_steps(parts[1])
                                 : state->kind == AST_NAME && name->builtin == BUILTIN_U;
}

/* Sweeps that follow one another each have the whole range. Others may be added up, and share it.
 */
static int sweeps_sharing_range(const search_t *search, const scheme_t *scheme, use_t use) {
  const action_t *first = scheme->actions.items;
  bool is_chain = scheme->actions.count == 1 && first->kind == ACTION_UPDATE &&
                  is_chain_of_steps(first->syntax->value);
  return use.starts_sweep && !is_chain ? search->lowering->dimensions : 1;
}

static range_t range_of(search_t *search, const ast_expr_t *reference) {
  const declaration_t *scheme = referenced_declaration(reference);
  const range_t own = own_range(search, reference, tvd_counts(search, reference));
  /* A splitting that is stable for the one term is trusted to pass on the other's range. */
  bool passes_on = own.lacking && !unrecorded_range(search, reference, !search->diffusive).lacking;
  range_t range = own;
  for (int k = 0; k < scheme->parameters.count; k++) {
    const parameter_t *parameter = &scheme->parameters.items[k];
    const ast_expr_t *argument = other_argument(search->lowering->arena, reference, k);
    if (!argument) continue;
    if (parameter->kind == KIND_NUMBER || parameter->kind == KIND_CONDITION)
      return (range_t){.lacking = reference, .changed = parameter->name.text};
    search->has_other_arguments = true;
    use_t use = use_of(search, argument);
    if (parameter->kind != KIND_SCHEME || !use.takes_term) continue;
    range_t inner = range_of(search, argument);
    if (inner.lacking) return inner;
    range_t usual = unrecorded_range(search, parameter->default_value, search->diffusive);
    if (own.lacking || usual.lacking) {
      double share = 1 / (use.longest * sweeps_sharing_range(search, &scheme->scheme, use));
      if (!(share > 0) || (own.lacking && !passes_on)) return (range_t){.lacking = reference};
      inner = (range_t){inner.backward * share, .forward = inner.forward * share};
      usual = (range_t){0};
    }
    range = (range_t){fmin(range.backward, shrunk(own.backward, inner.backward, usual.backward)),
                      .forward =
                          fmin(range.forward, shrunk(own.forward, inner.forward, usual.forward))};
  }
  return range;
}

static void report_lack(lowering_t *lowering, range_t range, bool diffusive) {
  const declaration_t *scheme = referenced_declaration(range.lacking);
  const char *name = declaration_name(scheme),
             *claim = diffusive ? "stable 0 <= r <= 1/4" : "stable -1/2 <= nu <= 1/2";
  if (range.changed) {
    report_error(lowering->log, range.lacking->span,
                 "--stable-step rests on the claims of '%s', and they are about its default '%s'",
                 name, range.changed);
    report_help(lowering->log,
                "take this step in a scheme of your own that claims a range, as in 'claims %s'",
                claim);
    return;
  }
  report_error(lowering->log, range.lacking->span,
               "--stable-step needs a range of %s in which '%s' is stable%s, and it claims none",
               diffusive ? "r" : "nu", name, lowering->dimensions > 1 ? " on this grid" : "");
  report_note(lowering->log, scheme->syntax->name.span, "it is declared here");
  const ast_expr_t *whole = lowering->request->scheme;
  const scheme_t *body = &referenced_declaration(whole)->scheme;
  if (!scheme->module->in_catalogue)
    report_help(lowering->log, "add one, as in 'claims %s', and let 'courant check' judge it",
                claim);
  else if (body->starter || body->lasting.count > 1)
    report_help(lowering->log,
                "claim one in a scheme of your own, copied from '%s', as in 'claims %s', and let "
                "'courant check' judge it",
                declaration_name(referenced_declaration(whole)), claim);
  else
    report_help(lowering->log,
                "wrap the step in a scheme of your own that claims a range, as in 'scheme mine { "
                "claims %s; u[n+1] = step(%s, u, dt) }', and let 'courant check' judge it",
                claim, span_text(lowering->arena, whole->span));
}

/* Whether a wave of this sign of speed is in the cell, or in a jump beside it. */
static ir_t has_wave_towards(lowering_t *lowering, long side) {
  surroundings_t here = lowering->here;
  ir_t found = lowering_zero(lowering), face = face_after(lowering, here.x, here.axis);
  span_t where = lowering->equation->equation.along[here.axis][LINE_FLUX]->span;
  for (long quarters = 0; quarters <= 4; quarters++) {
    ir_t state = quarters == 4 ? ir_shifted(here.u, shift_along(here.axis, 1))
                               : state_towards_next(lowering, quarters);
    ir_t speeds = ir_mul(ir_integer(found, side), speeds_at(lowering, state, face, where));
    found = ir_binary(OP_OR, found,
                      ir_reduce(OP_OR, ir_binary(OP_LT, lowering_zero(lowering), speeds)));
  }
  return ir_binary(OP_OR, found, ir_shifted(found, shift_along(here.axis, -1)));
}

/* A bound of zero makes the rate infinite, so that no step is stable. */
static ir_t over_bound(ir_t rate, double bound) {
  ir_graph_t *graph = rate.node->graph;
  if (isinf(bound)) return ir_integer(rate, 0);
  if (bound > 0) return ir_div(rate, ir_double(graph, bound));
  return ir_div(ir_integer(rate, 1), ir_min(ir_abs(rate), ir_integer(rate, 0)));
}

static ir_t narrowest_gap(lowering_t *lowering) {
  ir_t gap = gap_along(lowering, lowering->here.axis);
  return ir_min(ir_moved(gap, -1), gap);
}

static ir_t rate_of_waves(lowering_t *lowering, range_t range) {
  ir_t zero = lowering_zero(lowering);
  if (!lowering->equation->equation.along[lowering->here.axis][LINE_FLUX]) return zero;
  ir_t speed = speed_around_cell(lowering), rate = ir_div(speed, narrowest_gap(lowering));
  if (range.backward == range.forward && range.forward > 0) return over_bound(rate, range.forward);
  ir_t backward = ir_select(has_wave_towards(lowering, -1), over_bound(rate, range.backward), zero);
  return ir_max(backward,
                ir_select(has_wave_towards(lowering, 1), over_bound(rate, range.forward), zero));
}

static ir_t rate_of_diffusion(lowering_t *lowering, range_t range) {
  ir_t size = diffusivity_along_axis(lowering);
  return over_bound(ir_div(size, ir_square(narrowest_gap(lowering))), range.forward);
}

static const char *purpose(const lowering_t *lowering, const search_t *search, bool one_sided) {
  GString *text = arena_string(lowering->arena);
  g_string_append(text, "Gives the longest stable step on this patch; take the least of all.");
  if (search->evidence->len > 0)
    g_string_append_printf(text, " It rests on what is claimed: %s.", search->evidence->str);
  if (search->has_other_arguments)
    g_string_append(text, " Claims are made for a scheme's default arguments, and some arguments "
                          "here are others, so leave a margin.");
  if (one_sided)
    g_string_append(text, " No step is stable if a wave runs in a direction that is not claimed: "
                          "the result is then reported as not finite.");
  g_string_append(text, " A stiff source is not covered, and may need a shorter step.");
  return text->str;
}

void add_step_rate(lowering_t *lowering) {
  program_t *program = lowering->program;
  search_t search = {lowering, .evidence = arena_string(lowering->arena)};
  ir_t rate = lowering_zero(lowering);
  bool one_sided = false;
  for (int diffusive = 0; diffusive <= 1; diffusive++) {
    if (!takes_term(lowering, program->terms, diffusive)) continue;
    search.diffusive = diffusive;
    lowering->here.axis = 0;
    range_t range = range_of(&search, lowering->request->scheme);
    if (range.lacking) {
      report_lack(lowering, range, diffusive);
      return;
    }
    one_sided |= !diffusive && fmin(range.backward, range.forward) == 0;
    ir_t largest = {0};
    for (int axis = 0; axis < lowering->dimensions; axis++) {
      lowering->here.axis = axis;
      ir_t along = diffusive ? rate_of_diffusion(lowering, range) : rate_of_waves(lowering, range);
      largest = largest.node ? ir_max(largest, along) : along;
    }
    rate = ir_add(rate, largest);
  }
  if (search.has_other_arguments) {
    report_warning(lowering->log, lowering->request->scheme->span,
                   "the stable step rests on claims for default arguments, and may be too long for "
                   "these");
    report_help(lowering->log,
                "take this step in a scheme of your own, claim a stable range there, "
                "and check it");
  }
  program->host.facts.stable_step_purpose = purpose(lowering, &search, one_sided);
  add_stage(lowering, stage_of(STAGE_STEP_RATE, PHASE_MEASURE,
                               program_field(program, FIELD_SCRATCH, 0), rate));
}
