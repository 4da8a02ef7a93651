/* Fields of the equation that are the host's arrays (emit --array) in; out, reads of those arrays.
 *
 * An array has values only at the grid's points, but a scheme may move a place, or take a slope by
 * it, long after it has named the field. So lowering keeps such a field as an unknown function of
 * the place, OP_SAMPLE, and at the end each sample is written in the values at the points:
 *
 *   bed at x[i+1]        ->    bed[i+1]
 *   bed at x[i+1/2]      ->    (bed[i] + bed[i+1]) / 2
 *   bed' at x[i+1/2]     ->    (bed[i+1] - bed[i]) / dx
 *   bed' at x[i]         ->    the mean of that on the cell's two faces: the centred difference
 *
 * Any other place that is a fixed number of cells from a point is interpolated linearly, and a
 * place that an `if` chooses among such places becomes an `if` among their values. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/host_facts.h"
#include "compiler/support/limits.h"
#include "compiler/support/words.h"

#include <math.h>
#include <string.h>

enum { MOST_CHOICES = 10 };

int find_array_field(diagnostics_t *log, const declaration_t *equation, const char *name) {
  name_list_t fields = {0};
  bool is_param = false;
  for (int k = 0; k < equation->parameters.count; k++) {
    const parameter_t *param = &equation->parameters.items[k];
    bool is_named = strcmp(param->name.text, name) == 0;
    if (is_named && param->varies) return k;
    is_param |= is_named;
    if (param->varies) LIST_PUSH(log->arena, fields, param->name.text);
  }
  report_error(log, (span_t){0}, "--array needs a field, and equation '%s' has no field '%s'",
               declaration_name(equation), name);
  if (is_param)
    report_help(log, "'%s' is a param, which is one number; declare it with 'field' to let it vary",
                name);
  else if (!report_nearest(log, name, fields))
    report_help(log, "it has %s", fields.count ? join_words(log->arena, fields, "and") : "none");
  return -1;
}

void add_arrays(lowering_t *lowering) {
  const bool *wanted = lowering->request->features.arrays;
  program_t *program = lowering->program;
  if (!wanted) return;
  lowering->arrays = ARENA_NEW(lowering->arena, ir_field_t *, program->params.count);
  for (int k = 0; k < program->params.count; k++) {
    if (!wanted[k]) continue;
    ir_field_t *field = program_add_field(program, program->params.items[k].name, FIELD_GIVEN);
    field->slot = program->host.arrays.count;
    field->read.node->depends = ON_POSITION | ON_COEFFICIENTS;
    lowering->arrays[k] = field;
    host_array_t array = {field->name, .meaning = "a field of the equation, at the points"};
    LIST_PUSH(lowering->arena, array.fields, field);
    LIST_PUSH(lowering->arena, program->host.arrays, array);
  }
}

ir_t sample_of_array(lowering_t *lowering, int param, ir_t x) {
  ir_t operands[1 + 2 * AXIS_COUNT] = {ir_integer(x, param)};
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    operands[1 + 2 * axis] = ir_part(x, OP_VECTOR, axis);
    operands[2 + 2 * axis] = lowering_zero(lowering);
  }
  return ir_make(OP_SAMPLE, 1 + 2 * lowering->dimensions, operands);
}

/* A coordinate, as a weighted sum of the coordinates of points, some gaps and a number. */
typedef struct {
  double weight, index; /* the sum of the points' weights, and of each times its index */
  double gaps, number;
  bool is_copied;   /* the points are those which ghosts copy or mirror (ghosts.c) */
  bool is_mirrored; /* and it is known that they mirror them, so lengths run backwards */
} linear_t;

typedef struct {
  ir_t condition;
  bool holds;
} choice_t;

typedef struct {
  lowering_t *lowering;
  ir_t sample;
  choice_t choices[MOST_CHOICES];
  int choice_count;
  ir_t undecided; /* a condition on which the place still depends */
  int work;
  bool has_failed;
} resolver_t;

static bool is_number(linear_t a) { return a.weight == 0 && a.index == 0 && a.gaps == 0; }

static linear_t scaled(linear_t a, double by) {
  a.weight *= by;
  a.index *= by;
  a.gaps *= by;
  a.number *= by;
  return a;
}

static linear_t sum_of(linear_t a, linear_t b) {
  return (linear_t){
      a.weight + b.weight, a.index + b.index,          a.gaps + b.gaps,
      a.number + b.number, a.is_copied || b.is_copied, a.is_mirrored || b.is_mirrored};
}

static const linear_t NOT_LINEAR = {.number = NAN};

static linear_t linear_leaf(ir_t e, int axis) {
  const ir_field_t *field = e.node->field;
  if (e.node->value) return (linear_t){.number = exact_to_double(e.node->value)};
  if (ir_same(e, ir_spacing(e.node->graph, axis)) || (field && field->role == FIELD_SPACING))
    return (linear_t){.gaps = 1};
  if (!field || field->role != FIELD_POSITION || field->slot != axis ||
      !courant_is_coordinate(field->place))
    return NOT_LINEAR;
  return (linear_t){1, e.shift.along[axis],
                    .is_copied = field->place == COURANT_PLACE_COPIED_COORDINATE};
}

static linear_t linear_form(resolver_t *resolver, ir_t e, int axis);

/* ghosts.c chooses a copied coordinate by an `if` only in a mirror image. */
static linear_t chosen_branch(resolver_t *resolver, ir_t e, int axis) {
  for (int k = 0; k < resolver->choice_count; k++) {
    if (!ir_same(resolver->choices[k].condition, ir_operand(e, 0))) continue;
    linear_t branch =
        linear_form(resolver, ir_operand(e, resolver->choices[k].holds ? 1 : 2), axis);
    branch.is_mirrored = branch.is_copied;
    return branch;
  }
  resolver->undecided = ir_operand(e, 0);
  return NOT_LINEAR;
}

static linear_t linear_form(resolver_t *resolver, ir_t e, int axis) {
  if (resolver->work++ > LIMIT_INLINED_SIZE) return NOT_LINEAR;
  if (e.node->arity == 0) return linear_leaf(e, axis);
  if (ir_is(e, OP_SELECT)) return chosen_branch(resolver, e, axis);
  if (ir_is(e, OP_NEG)) return scaled(linear_form(resolver, ir_operand(e, 0), axis), -1);
  if (!ir_is(e, OP_ADD) && !ir_is(e, OP_SUB) && !ir_is(e, OP_MUL) && !ir_is(e, OP_DIV))
    return NOT_LINEAR;
  linear_t a = linear_form(resolver, ir_operand(e, 0), axis),
           b = linear_form(resolver, ir_operand(e, 1), axis);
  if (ir_is(e, OP_ADD) || ir_is(e, OP_SUB)) return sum_of(a, scaled(b, ir_is(e, OP_ADD) ? 1 : -1));
  if (is_number(b)) return scaled(a, ir_is(e, OP_MUL) ? b.number : 1 / b.number);
  return is_number(a) && ir_is(e, OP_MUL) ? scaled(b, a.number) : NOT_LINEAR;
}

/* Weights such as 1/3 and 2/3 add up only to rounding. */
static const double SLACK = 1e-12;

static bool is_on_grid(linear_t place) {
  return fabs(place.weight - 1) < SLACK && place.number == 0 &&
         fabs(place.index) + fabs(place.gaps) <= LIMIT_REACH;
}

static ir_t interpolated(ir_t values, int axis, double index) {
  if (fabs(2 * index - round(2 * index)) < SLACK) index = round(2 * index) / 2;
  double share = index - floor(index);
  ir_t before = ir_shifted(values, shift_along(axis, (int)floor(index))),
       after = ir_shifted(before, shift_along(axis, 1));
  if (share == 0) return before;
  if (share == 0.5) return ir_div(ir_add(before, after), ir_integer(values, 2));
  return ir_add(before, ir_mul(ir_double(values.node->graph, share), ir_sub(after, before)));
}

/* Each difference moves the values on by half a cell. */
static ir_t derivative_at(lowering_t *lowering, ir_t values, int axis, int order, linear_t place) {
  for (int k = 0; k < order; k++) {
    ir_t gap = lowering->program->equal_cells.source || lowering->dimensions > 1
                   ? ir_spacing(lowering->graph, axis)
                   : interpolated(gap_along(lowering, axis), axis, k / 2.0);
    values = ir_div(ir_sub(ir_shifted(values, shift_along(axis, 1)), values), gap);
  }
  double index = place.index + (place.is_mirrored ? -place.gaps : place.gaps);
  return interpolated(values, axis, index - order / 2.0);
}

static void refuse_place(resolver_t *resolver, const ir_field_t *field, ir_t coordinate) {
  lowering_t *lowering = resolver->lowering;
  if (resolver->has_failed) return;
  resolver->has_failed = true;
  span_t where = coordinate.node->origin, use = resolver->sample.node->origin;
  report_error(lowering->log, where.source ? where : lowering->request->scheme->span,
               "field '%s' is an array of values at the grid's points, but this takes it at a "
               "place that is not a fixed number of cells from one",
               field->name);
  if (use.source) report_note(lowering->log, use, "it is used here");
  report_help(lowering->log,
              "take it at a place such as x[i], x[i+1/2] or x[i] + dx/4; or leave out --array %s, "
              "and give its formula in --equation",
              field->name);
}

static ir_t resolved(resolver_t *resolver, const ir_t *operands);

static ir_t resolved_if(resolver_t *resolver, const ir_t *operands, ir_t condition, bool holds) {
  resolver->choices[resolver->choice_count++] = (choice_t){condition, holds};
  ir_t value = resolved(resolver, operands);
  resolver->choice_count--;
  return value;
}

/* The array's ghosts hold what they copy, so a copied point is read in the ghost itself. In a
 * mirror image a slope then has the wrong sign. */
static ir_t resolved(resolver_t *resolver, const ir_t *operands) {
  lowering_t *lowering = resolver->lowering;
  int param = 0, order = 0;
  ir_as_integer(operands[0], &param);
  ir_field_t *field = lowering->arrays[param];
  ir_t value = field->read, sign = ir_integer(value, 1);
  for (int axis = 0; axis < lowering->dimensions && !resolver->has_failed; axis++) {
    resolver->undecided = (ir_t){0};
    linear_t place = linear_form(resolver, operands[1 + 2 * axis], axis);
    ir_t condition = resolver->undecided;
    if (condition.node && resolver->choice_count < MOST_CHOICES) {
      ir_t yes = resolved_if(resolver, operands, condition, true);
      return ir_select(condition, yes, resolved_if(resolver, operands, condition, false));
    }
    if (!is_on_grid(place)) {
      refuse_place(resolver, field, operands[1 + 2 * axis]);
      break;
    }
    ir_as_integer(operands[2 + 2 * axis], &order);
    value = derivative_at(lowering, value, axis, order, place);
    if (place.is_copied || ghosts_copy_fields(&lowering->equation->equation))
      field->place = COURANT_PLACE_COPIED_COORDINATE;
    if (place.is_copied && order % 2)
      sign = place.is_mirrored ? ir_neg(sign)
                               : ir_mul(sign, orientation_at(lowering, axis, (int)place.index));
  }
  return ir_mul(sign, value);
}

static ir_t resolve_sample(void *context, ir_t original, const ir_t *operands) {
  resolver_t *resolver = context;
  if (!ir_is(original, OP_SAMPLE)) return ir_rebuild(original, operands);
  resolver->sample = original;
  resolver->work = 0;
  return resolved(resolver, operands);
}

static void resolve_in(resolver_t *resolver, ir_list_t *values) {
  if (values->count > 0) *values = ir_rewrite_all(*values, resolve_sample, resolver);
}

static void warn_if_idle(lowering_t *lowering, int param) {
  const ir_field_t *field = lowering->arrays[param];
  const ast_expr_t *given =
      lowering->reference ? referenced_argument(lowering->reference, param) : NULL;
  if (given)
    report_warning(lowering->log, given->span, "--array %s takes the place of this formula",
                   field->name);
  FOR_EACH (stage, lowering->program->stages)
    if (stage_reach(stage, field).reads) return;
  report_warning(lowering->log, lowering->equation->parameters.items[param].name.span,
                 "%s never reads this field, so its array has no effect",
                 lowering->program->scheme_text);
}

void read_arrays_at_points(lowering_t *lowering) {
  program_t *program = lowering->program;
  resolver_t resolver = {.lowering = lowering};
  if (program->host.arrays.count == 0) return;
  FOR_EACH (stage, program->stages) {
    resolve_in(&resolver, &stage->values);
    /* A time has no cell, so a sample in one is refused. */
    FOR_EACH (output, stage->outputs)
      if ((*output)->time.node) resolve_in(&resolver, &(ir_list_t){&(*output)->time, 1});
    if (stage->kind != STAGE_SOLVE) continue;
    resolve_in(&resolver, &stage->system->guesses);
    resolve_in(&resolver, &stage->system->relations);
  }
  rewrite_host_facts(&program->host.facts, resolve_sample, &resolver);
  for (int k = 0; k < program->params.count && !resolver.has_failed; k++)
    if (lowering->arrays[k]) warn_if_idle(lowering, k);
}
