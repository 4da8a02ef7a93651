/* An equation's `wall` lines in; out, the sign that a wall gives each unknown, and a message if the
 * flux would then pass through the wall. With the signs as a matrix S, a wall is a mirror only if
 * S f(S u) = -f(u). */
#include "compiler/lower/demands.h"

#include <math.h>

enum { STATES_TRIED = 12 };

/* 0 if the line does not just keep or negate the unknown. */
static int sign_at_wall(lowering_t *lowering, const ast_expr_t *line, int unknown) {
  ir_t state = variable_state(lowering);
  ir_t mirrored = as_state(
      lowering, equation_line(lowering, line, state, (surroundings_t){0}, line->span), line->span);
  ir_t before = ir_part(state, OP_VECTOR, unknown), after = ir_part(mirrored, OP_VECTOR, unknown);
  return ir_same(after, before) - ir_same(after, ir_neg(before));
}

void find_reflections(lowering_t *lowering) {
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    const ast_expr_t *line = lowering->equation->equation.along[axis][LINE_WALL];
    for (int k = 0; k < lowering->equation->equation.unknown_count; k++) {
      int sign = line ? sign_at_wall(lowering, line, k) : 0;
      LIST_PUSH(lowering->arena, lowering->program->reflections, sign);
      if (sign != 0 || !line) continue;
      report_error(lowering->log, line->span, "a wall keeps or negates each unknown");
      report_help(lowering->log, "list them in their order, as in 'wall = h, -q'");
    }
  }
}

static trusted_line_t mirror_line(trial_t *trial, const ast_expr_t *syntax) {
  lowering_t *lowering = trial->lowering;
  trusted_line_t line = {TRUSTED_WALL, syntax, .axis = lowering->here.axis};
  surroundings_t there = {.x = trial->x, .axis = line.axis};
  ir_t flux = equation_term(lowering, TERM_FLUX, trial->state, there, syntax->span),
       image = equation_term(lowering, TERM_FLUX, ir_mul(trial->signs, trial->state), there,
                             syntax->span);
  demand_of_each_part(trial, &line,
                      (demand_t){ir_mul(trial->signs, image), ir_neg(flux),
                                 ir_add(ir_abs(flux), ir_abs(image)), NULL});
  return line;
}

/* A flux that varies need be mirrored only at the walls themselves. */
static void move_to_wall(trial_t *trial, int index, int axis) {
  move_trial(trial, index);
  if (!trial->lowering->axes) return;
  const courant_axis *along = &trial->lowering->axes[axis];
  bool left = along->left.rule == COURANT_WALL && (index % 2 || along->right.rule != COURANT_WALL);
  trial->values.at.place[axis] = left ? along->lower : along->upper;
}

/* `negated` has a bit for each unknown. A flux that is zero is mirrored by any signs. */
static outcome_t try_signs(trial_t *trial, trusted_line_t *line, unsigned negated) {
  for (int k = 0; k < trial->count; k++) trial->values.signs[k] = negated & (1U << k) ? -1 : 1;
  seeder_t *seeder = seeder_create(trial);
  outcome_t outcome = UNDECIDED;
  for (int index = 0; index < STATES_TRIED; index++) {
    move_to_wall(trial, index, line->axis);
    if (!draw_state(seeder, trial->values.at.state)) break;
    result_t result = try_line(trial, line, SEEDED_TOLERANCE);
    if (result.outcome == MISSED) return MISSED;
    if (result.is_finite) outcome = MET;
  }
  return outcome;
}

static const char *signs_text(const trial_t *trial, unsigned negated) {
  GString *text = arena_string(trial->lowering->arena);
  for (int k = 0; k < trial->count; k++)
    g_string_append_printf(text, "%s%s%s", k ? ", " : "", negated & (1U << k) ? "-" : "",
                           trial->lowering->equation->equation.members.items[k].name.text);
  return text->str;
}

/* The signs that mirror the flux and differ least from those given, or -1. Of two such, those that
 * keep the first unknown are the likelier. */
static int nearest_mirror(trial_t *trial, trusted_line_t *line, unsigned given) {
  int nearest = -1, least = INT_MAX;
  for (unsigned negated = 0; negated < 1U << trial->count; negated++) {
    int distance = 2 * __builtin_popcount(negated ^ given) + (int)(negated & 1);
    if (distance >= least || try_signs(trial, line, negated) != MET) continue;
    nearest = (int)negated;
    least = distance;
  }
  return nearest;
}

/* Where no signs would do, as for a wind, the line is merely a rule for ghosts, and is not refused.
 */
void verify_wall(trial_t *trial, bool may_refuse) {
  lowering_t *lowering = trial->lowering;
  int axis = lowering->here.axis;
  const ast_expr_t *const *given = lowering->equation->equation.along[axis];
  const courant_axis *along = lowering->axes ? &lowering->axes[axis] : NULL;
  if (!given[LINE_WALL] || !given[LINE_FLUX] ||
      (along && along->left.rule != COURANT_WALL && along->right.rule != COURANT_WALL))
    return;
  unsigned negated = 0;
  for (int k = 0; k < trial->count; k++)
    if (sign_at_wall(lowering, given[LINE_WALL], k) < 0) negated |= 1U << k;
  trusted_line_t line = mirror_line(trial, given[LINE_WALL]);
  outcome_t outcome = try_signs(trial, &line, negated);
  if (outcome == UNDECIDED) warn_untested(trial, &line);
  if (outcome != MISSED) return;
  int better = nearest_mirror(trial, &line, negated);
  if (better < 0 && !along) return;
  (may_refuse && better >= 0 && trial->count > 1 ? report_error : report_warning)(
      lowering->log, line.syntax->span,
      "these signs do not mirror the flux, so a wall would not reflect it");
  if (better >= 0)
    report_help(lowering->log, "'%s = %s' does", line_word(lowering->arena, LINE_WALL, axis),
                signs_text(trial, (unsigned)better));
  else
    report_help(lowering->log, "no other signs do either, so expect a flux through the wall");
}
