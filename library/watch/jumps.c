#include "library/watch/jumps.h"

#include "compiler/lower/jump_search.h"
#include "compiler/lower/slopes.h"
#include "compiler/lower/term_profiles.h"
#include "compiler/support/words.h"
#include "library/simulate/points.h"

#include <math.h>

/* The time is searched as if it were one more axis. */
enum { TIME_AXIS = AXIS_COUNT, MOST_LINES = 64, MOST_SUGGESTIONS = 3 };

/* The tails of a bump may differ by this share of its height at the seam of a periodic axis. */
static const double LEAST_SEAM_JUMP = 1e-3;

/* One part of a slope's body, on a line along one axis. */
typedef struct {
  const instance_t *instance;
  const slope_t *slope;
  ir_tape_t *body, *at;
  int axis;
  double place[TIME_AXIS + 1];
  double variable;
} line_of_slope_t;

/* If the body has other arguments, they get a value that is nothing special. */
static double read_on_line(const void *context, const ir_field_t *field, shift_t shift) {
  const line_of_slope_t *line = context;
  (void)shift;
  if (field == line->slope->variable.node->field) return line->variable;
  if (field->role == FIELD_SPACING) return 0;
  if (field->role != FIELD_POSITION) return 0.7309;
  return line->place[field->slot];
}

/* Without the cells' widths the argument is that at the place itself, and not at a face beside it.
 */
static double argument_at(line_of_slope_t line, double x) {
  line.place[line.axis] = x;
  return ir_run(line.at, &(ir_inputs_t){line.instance->params, line.place[TIME_AXIS],
                                        .read = read_on_line, .context = &line});
}

static double body_at(line_of_slope_t line, double x, double argument) {
  const courant_axis *axes = line.instance->axes;
  line.place[line.axis] = x;
  line.variable = argument;
  return ir_run(line.body, &(ir_inputs_t){line.instance->params, line.place[TIME_AXIS],
                                          .dx = courant_spacing(axes), .read = read_on_line, &line,
                                          courant_spacing(axes + 1), courant_spacing(axes + 2)});
}

static double value_on_line(const void *context, double x) {
  const line_of_slope_t *line = context;
  return body_at(*line, x, argument_at(*line, x));
}

typedef struct {
  enum { SEEN_WHOLE, JUMPS_INSIDE, JUMPS_AT_SEAM, SLOPE_DROPPED } kind;
  double size;
  const char *where;
} finding_t;

static range_t extent_of(const instance_t *instance, int axis) {
  return axis == TIME_AXIS ? (range_t){0, instance->until}
                           : (range_t){instance->axes[axis].lower, instance->axes[axis].upper};
}

static const char *text_of_place(arena_t *arena, line_of_slope_t line, double x) {
  range_t extent = extent_of(line.instance, line.axis);
  line.place[line.axis] = fabs(x) < 1e-12 * (extent.highest - extent.lowest) ? 0 : x;
  if (line.axis == TIME_AXIS) return arena_printf(arena, "t = %.6g", line.place[TIME_AXIS]);
  return place_text(arena, line.instance,
                    &(courant_place){.x = line.place[0], .y = line.place[1], line.place[2]});
}

/* A jump of the argument itself, or of the body's other arguments, is none of this derivative's. */
static finding_t search_line(arena_t *arena, const line_of_slope_t *line, int samples,
                             bool can_jump) {
  range_t extent = extent_of(line->instance, line->axis);
  jump_t jump = find_jump(
      (jump_search_t){value_on_line, line, extent.lowest, extent.highest, samples, can_jump});
  if (line->slope->is_dropped)
    return (finding_t){jump.spread > 0 ? SLOPE_DROPPED : SEEN_WHOLE, .size = 0};
  double from = argument_at(*line, jump.before), to = argument_at(*line, jump.after),
         middle = (jump.before + jump.after) / 2;
  double own = body_at(*line, jump.after, to) - body_at(*line, jump.after, from),
         nearby = argument_at(*line, jump.after + 1024 * (jump.after - jump.before)) - to;
  if (jump.size != 0 && fabs(own) > fabs(jump.size) / 2 && fabs(to - from) <= fabs(nearby))
    return (finding_t){JUMPS_INSIDE, jump.size, text_of_place(arena, *line, middle)};
  if (line->axis != TIME_AXIS && courant_is_periodic(&line->instance->axes[line->axis]) &&
      jump.spread > 0 && fabs(jump.first - jump.last) > LEAST_SEAM_JUMP * jump.spread)
    return (finding_t){JUMPS_AT_SEAM, jump.first - jump.last,
                       text_of_place(arena, *line, extent.highest)};
  return (finding_t){SEEN_WHOLE, .size = 0};
}

static bool reads_axis(ir_t e, int axis) {
  if (axis == TIME_AXIS) return ir_depends(e, ON_TIME);
  ir_list_t nodes = ir_nodes_of(e);
  FOR_EACH (part, nodes)
    if (part->node->field && part->node->field->role == FIELD_POSITION &&
        part->node->field->slot == axis)
      return true;
  return false;
}

/* Along each axis that the argument follows, on lines that are spread over the others. */
static finding_t search_part(arena_t *arena, const instance_t *instance, const slope_t *slope,
                             ir_t body) {
  static const double strides[] = {0.7548776662466927, 0.6180339887498949, 0.4142135623730951,
                                   0.7320508075688772};
  line_of_slope_t line = {instance, slope, ir_tape(body), .at = ir_tape(slope->at)};
  bool can_jump = may_jump(body);
  for (line.axis = 0; line.axis <= TIME_AXIS; line.axis++) {
    if (!reads_axis(slope->at, line.axis)) continue;
    int lines = 1;
    for (int other = 0; other <= TIME_AXIS; other++)
      if (other != line.axis && (reads_axis(slope->at, other) || reads_axis(body, other)))
        lines = MOST_LINES;
    ptrdiff_t cells = line.axis == TIME_AXIS ? 0 : instance->axes[line.axis].cells;
    int samples = !can_jump   ? 64
                  : lines > 1 ? (int)CLAMP(cells, 256, 512)
                              : (int)CLAMP(4 * cells, 1024, 4096);
    for (int k = 0; k < lines; k++) {
      for (int axis = 0; axis <= TIME_AXIS; axis++) {
        range_t extent = extent_of(instance, axis);
        double share = fmod((axis == TIME_AXIS ? 0 : 0.5) + k * strides[axis], 1);
        line.place[axis] = extent.lowest + share * (extent.highest - extent.lowest);
      }
      finding_t finding = search_line(arena, &line, samples, can_jump);
      if (finding.kind != SEEN_WHOLE) return finding;
    }
  }
  return (finding_t){SEEN_WHOLE, .size = 0};
}

static finding_t search_slope(arena_t *arena, const instance_t *instance, const slope_t *slope) {
  finding_t finding = {SEEN_WHOLE, .size = 0};
  ir_list_t parts = ir_parts(slope->body, OP_VECTOR);
  FOR_EACH (part, parts)
    if (finding.kind == SEEN_WHOLE && !ir_is_list(*part))
      finding = search_part(arena, instance, slope, *part);
  return finding;
}

static bool has_only_defaults(const declaration_t *scheme) {
  FOR_EACH (parameter, scheme->parameters)
    if (!parameter->default_value) return false;
  return true;
}

static bool runs_without(arena_t *arena, const instance_t *instance, const ast_expr_t *scheme,
                         const slope_t *slope) {
  slopes_t used = {0};
  if (!find_used_slopes(arena, instance, scheme, &used)) return false;
  FOR_EACH (other, used)
    if (other->name == slope->name) return false;
  return true;
}

/* The catalogue's schemes that run on this equation and do without this derivative. They are tried
 * on the default fields first, since the problem's own may be large tables. */
static name_list_t schemes_without(context_t *context, const instance_t *instance,
                                   const slope_t *slope) {
  library_t *library = context->library;
  name_list_t names = {0};
  if (!library) return names;
  declaration_t problem = *instance->problem;
  instance_t plain = *instance;
  problem.problem.equation = NULL;
  plain.problem = &problem;
  declarations_t schemes = library_visible(library, NULL, DECL_SCHEME);
  FOR_EACH (scheme, schemes) {
    if (names.count == MOST_SUGGESTIONS || !(*scheme)->module->in_catalogue ||
        declaration_name(*scheme)[0] == '_' || !check_declaration(library, *scheme) ||
        !has_only_defaults(*scheme))
      continue;
    const ast_expr_t *reference = default_reference(library, *scheme);
    if (runs_without(context->arena, &plain, reference, slope) &&
        runs_without(context->arena, instance, reference, slope))
      LIST_PUSH(context->arena, names, declaration_name(*scheme));
  }
  return names;
}

static void warn_of(context_t *context, const simulation_t *simulation, const slope_t *slope,
                    finding_t finding) {
  arena_t *arena = context->arena;
  const char *name = slope->name->name.text, *scheme = simulation->program->scheme_text;
  const char *jumping =
      arena_printf(arena, "%s%s", name,
                   (char *)arena_adopt(arena, g_strnfill((gsize)slope->primes, '\''), g_free));
  if (finding.kind == SLOPE_DROPPED)
    report_warning(context->log, slope->name->span,
                   "%s takes %s' between a place and itself, where it is 0, and so solves the "
                   "problem as if %s were constant",
                   scheme, name, name);
  else
    report_warning(context->log, slope->name->span,
                   "%s jumps by %.3g at %s%s; %s' does not see that, so %s leaves the jump out",
                   jumping, finding.size, finding.where,
                   finding.kind == JUMPS_AT_SEAM ? ", where the periodic sides meet" : "", jumping,
                   scheme);
  name_list_t others = schemes_without(context, simulation->instance, slope);
  bool is_field = slope->name->meaning->tag == MEANS_PARAM;
  if (others.count > 0)
    report_help(context->log, "use a scheme that takes the change of %s from cell to cell: %s",
                name, join_words(arena, others, "or"));
  else
    report_help(context->log,
                "spread the jump over several cells, or %stake the source between two places, as "
                "in source(v, x[i], x[i+1], t)",
                is_field && slope->primes == 0 ? ""
                                               : "make what jumps a field of the equation and ");
}

static bool is_same_slope(const slope_t *a, const slope_t *b) {
  return a->name == b->name && a->primes == b->primes && a->is_dropped == b->is_dropped &&
         ir_substitute(a->body, a->variable, a->at).node ==
             ir_substitute(b->body, b->variable, b->at).node;
}

static void warn_of_slopes(context_t *context, const simulation_t *simulation) {
  slopes_t used = {0};
  if (!simulation->program->takes_slopes ||
      !find_used_slopes(context->arena, simulation->instance, simulation->scheme, &used))
    return;
  GHashTable *blamed = arena_table(context->arena, g_direct_hash, g_direct_equal);
  FOR_EACH (slope, used) {
    bool is_known = g_hash_table_contains(blamed, slope->name);
    for (const slope_t *earlier = used.items; earlier < slope; earlier++)
      is_known = is_known || is_same_slope(earlier, slope);
    if (is_known) continue;
    finding_t finding = search_slope(context->arena, simulation->instance, slope);
    if (finding.kind == SEEN_WHOLE) continue;
    g_hash_table_add(blamed, (void *)slope->name);
    warn_of(context, simulation, slope, finding);
  }
}

typedef struct {
  const profile_t *flux;
  courant_place place;
} flux_at_place_t;

static double flux_of_state(const void *context, double state) {
  const flux_at_place_t *there = context;
  return profile_at(there->flux, &there->place, &state);
}

/* The step of every scheme relies on flux'. It is searched at the first point of the grid. */
static void warn_of_flux(context_t *context, const simulation_t *simulation, range_t states) {
  enum { SAMPLES = 256 };
  const equation_t *equation = &simulation->instance->equation->equation;
  if (equation->unknown_count > 1 || !equation->terms[TERM_FLUX] || states.lowest == states.highest)
    return;
  const term_profiles_t *terms = lower_term_profiles(context->arena, simulation->instance);
  for (int axis = 0; axis < simulation->instance->dimensions && terms->flux_may_jump; axis++) {
    flux_at_place_t there = {&terms->flux[axis],
                             grid_point(simulation, (ptrdiff_t[AXIS_COUNT]){0}).place};
    if (!there.flux->tapes[0]) continue;
    jump_t jump = find_jump(
        (jump_search_t){flux_of_state, &there, states.lowest, states.highest, SAMPLES, true});
    if (jump.size == 0) continue;
    double state = (jump.before + jump.after) / 2;
    report_warning(
        context->log, equation->along[axis][LINE_FLUX]->span,
        "the flux jumps by %.3g at %s = %.6g; flux' does not see that, so the waves there are "
        "faster than any step allows for",
        jump.size, simulation->program->unknown_names.items[0],
        fabs(state) < 1e-12 * (states.highest - states.lowest) ? 0 : state);
    report_help(context->log, "join its two branches by a steep line");
  }
}

void warn_of_unseen_jumps(context_t *context, const simulation_t *simulation, range_t states) {
  warn_of_slopes(context, simulation);
  warn_of_flux(context, simulation, states);
}
