/* step(S, v, h, t0) in; out, stages for its input, its body and its result. Each of these gets the
 * boundary rules at its own time. Two exceptions keep the order of a splitting: a step that reads
 * no neighbours advances the ghosts too, and a step that takes its result keeps them. */
#include "compiler/lower/lowering.h"

#include "compiler/ir/derive.h"
#include "compiler/support/limits.h"

/* t + dt/2 + dt/2 must be seen to be t + dt. */
static ir_t normal_time(ir_t time) {
  ir_t dt = ir_leaf(time.node->graph, OP_DT), slope = ir_derive(time, dt);
  if (!ir_is(slope, OP_CONSTANT)) return time;
  ir_t start = ir_substitute(time, dt, ir_integer(time, 0));
  return ir_is(start, OP_TIME) ? ir_add(start, ir_mul(slope, dt)) : time;
}

ir_t add_fields(lowering_t *lowering, const char *name, field_role_t role, ir_t shape, ir_t time) {
  program_t *program = lowering->program;
  int count = ir_part_count(shape, OP_VECTOR), slot = 0;
  while (role != FIELD_TEMPORARY && program_field(program, role, slot)) slot++;
  ir_list_t reads = {0};
  for (int k = 0; k < count; k++) {
    const char *part = count > 1 ? program->unknown_names.items[k] : "u";
    bool of_u = name[0] == 'u' && (name[1] == '\0' || name[1] == '_');
    ir_field_t *field =
        program_add_field(program,
                          of_u        ? arena_printf(lowering->arena, "%s%s", part, name + 1)
                          : count > 1 ? arena_printf(lowering->arena, "%s_%s", name, part)
                                      : name,
                          role);
    field->unknown = k;
    field->slot = role == FIELD_TEMPORARY ? 0 : slot + k;
    if (time.node) field->time = normal_time(time);
    LIST_PUSH(lowering->arena, reads, field->read);
  }
  return ir_list(OP_VECTOR, reads);
}

field_list_t fields_of(ir_t reads) {
  field_list_t fields = {0};
  for (int k = 0; k < ir_part_count(reads, OP_VECTOR); k++)
    LIST_PUSH(reads.node->graph->arena, fields, ir_part(reads, OP_VECTOR, k).node->field);
  return fields;
}

void add_update(lowering_t *lowering, ir_t reads, ir_t value) {
  stage_t stage = {STAGE_UPDATE, lowering->phase, .outputs = fields_of(reads)};
  for (int k = 0; k < stage.outputs.count; k++)
    LIST_PUSH(lowering->arena, stage.values, ir_part(value, OP_VECTOR, k));
  add_stage(lowering, stage);
}

void add_stage(lowering_t *lowering, stage_t stage) {
  if (lowering->here.guard.node) stage.guard = ir_computed_form(lowering->here.guard);
  LIST_PUSH(lowering->arena, lowering->program->stages, stage);
  if (lowering->program->stages.count <= LIMIT_STAGES || lowering->too_large) return;
  report_error(lowering->log, program_scheme_span(lowering->program),
               "this scheme takes more than %d steps and solves", LIMIT_STAGES);
  lowering->too_large = true;
}

const ir_field_t *as_field(ir_t value) {
  return ir_is(value, OP_READ) && ir_same(value, value.node->field->read) ? value.node->field
                                                                          : NULL;
}

/* Whether every part is a field that has its own unknown's rules at this time, or else advanced
 * ghosts. */
static bool has_its_ghosts(ir_t state, ir_t time) {
  for (int k = 0; k < ir_part_count(state, OP_VECTOR); k++) {
    const ir_field_t *field = as_field(ir_part(state, OP_VECTOR, k));
    if (!field || field->unknown != k) return false;
    if (field->time.node ? field->is_gradient || !ir_same(field->time, normal_time(time))
                         : field->role != FIELD_TEMPORARY)
      return false;
  }
  return true;
}

static ir_t keep(lowering_t *lowering, const char *name, ir_t value, ir_t time) {
  ir_t reads = add_fields(lowering, name, FIELD_TEMPORARY, value, time);
  add_update(lowering, reads, value);
  return reads;
}

ir_t lower_time(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr) {
  ir_t time = lower_number(lowering, frame, expr);
  if (!ir_is_list(time)) return time;
  report_error(lowering->log, expr->span, "a time is one number, not a vector");
  return lowering->here.t;
}

value_t lower_plain_step(lowering_t *lowering, value_t scheme, const char *use) {
  const declaration_t *declaration = referenced_declaration(scheme.scheme);
  const scheme_t *body = &declaration->scheme;
  if (!body->starter && body->lasting.count == 1)
    return lower_scheme(lowering, scheme)[body->lasting.items[0].next_slot];
  report_error(lowering->log, scheme.scheme->span, "'%s' remembers earlier steps, so it cannot %s",
               declaration_name(declaration), use);
  report_note(lowering->log, body->starter ? body->previous_read : body->lasting.items[1].name.span,
              "it does so here");
  report_help(lowering->log, "use a scheme that needs only u at level n");
  return (value_t){.number = lowering->here.u};
}

static bool is_pointwise(const stage_t *stages, const stage_t *end) {
  for (const stage_t *stage = stages; stage < end; stage++)
    if (stage_reads_neighbours(stage) || (stage->system && stage->system->on_faces)) return false;
  return true;
}

/* Whether a reference to a scheme, or any of its arguments, may lead to a term of the equation. */
static bool may_take_terms(const value_t *frame, const ast_expr_t *expr) {
  FOR_EACH (argument, expr->args)
    if (may_take_terms(frame, *argument)) return true;
  if (expr->base) return may_take_terms(frame, expr->base);
  const meaning_t *meaning = expr->meaning;
  if (!meaning) return false;
  if (meaning->tag == MEANS_BUILTIN) return builtin_takes_term(meaning->builtin);
  if (meaning->tag == MEANS_DECLARATION) return meaning->declaration->takes_terms;
  if (meaning->tag != MEANS_LOCAL) return false;
  value_t local = frame[meaning->slot];
  return local.scheme ? may_take_terms(local.frame, local.scheme) : local.callable || local.terms;
}

/* Nothing moves along an axis that the grid lacks, nor among several along one that has no term.
 * A scheme that takes no term, such as a filter, still acts there. */
static bool is_idle_along(const lowering_t *lowering, value_t scheme, int axis) {
  const equation_t *equation = &lowering->equation->equation;
  return axis >= lowering->dimensions ||
         (lowering->dimensions > 1 && !equation->along[axis][LINE_FLUX] &&
          !equation->terms[TERM_DIFFUSIVITY] && may_take_terms(scheme.frame, scheme.scheme));
}

/* Otherwise a splitting within a splitting would advance each axis once for every outer sweep. */
static void refuse_second_axis(lowering_t *lowering, const ast_expr_t *call) {
  const surroundings_t *here = &lowering->here;
  if (!here->in_sweep || here->axis == call->along - 1) return;
  report_error(lowering->log, lowering->request->scheme->span,
               "%s takes a step along one axis inside a step along another",
               lowering->program->scheme_text);
  report_note(lowering->log, call->span, "this one is along %s, inside one along %s",
              axis_name(call->along - 1), axis_name(here->axis));
  report_help(lowering->log,
              "a step along an axis runs a scheme of one dimension; split only once");
}

ir_t lower_step(lowering_t *lowering, const value_t *frame, const ast_expr_t *call) {
  ast_expr_t *const *arguments = call->args.items;
  surroundings_t outside = lowering->here, inside = outside;
  value_t scheme = lower_value(lowering, frame, arguments[0], KIND_SCHEME);
  inside.u = as_state(lowering, lower_number(lowering, frame, arguments[1]), arguments[1]->span);
  inside.dt = lower_time(lowering, frame, arguments[2]);
  if (call->args.count > 3) inside.t = lower_time(lowering, frame, arguments[3]);
  if (call->along && is_idle_along(lowering, scheme, call->along - 1)) return inside.u;
  if (call->along) {
    refuse_second_axis(lowering, call);
    inside.axis = call->along - 1;
    inside.dx = ir_spacing(lowering->graph, inside.axis);
    inside.in_sweep = lowering->dimensions > 1;
  }
  if (!has_its_ghosts(inside.u, inside.t))
    inside.u = keep(lowering, inside.u.node->label.text ? inside.u.node->label.text : "input",
                    inside.u, inside.t);

  const stages_t *stages = &lowering->program->stages;
  int first_stage = stages->count;
  unsigned terms = lowering->terms;
  span_t statement = lowering->statement;
  lowering->here = inside;
  value_t next = lower_plain_step(lowering, scheme, "be part of another's step");
  lowering->here = outside;
  lowering->statement = statement;
  lowering->terms = terms | next.terms;
  LIST_PUSH(lowering->arena, lowering->program->host.facts.steps,
            (inner_step_t){scheme.scheme->span, next.terms, inside.dt, inside.in_sweep,
                           inside.in_sweep && !outside.in_sweep});

  const char *name = g_strcmp0(outside.name, "u") == 0 || !outside.name ? "stepped" : outside.name;
  ir_t result = keep(lowering, name, as_state(lowering, next.number, call->span),
                     ir_add(inside.t, inside.dt));
  if (is_pointwise(stages->items + first_stage, stages->items + stages->count))
    for (int k = first_stage; k < stages->count; k++)
      FOR_EACH (field, stages->items[k].outputs) (*field)->time = (ir_t){0};
  return result;
}
