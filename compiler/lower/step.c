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

ir_field_t *add_temporary(lowering_t *lowering, const char *name, ir_t time) {
  ir_field_t *field = program_add_field(lowering->program, name, FIELD_TEMPORARY);
  if (time.node) field->time = normal_time(time);
  return field;
}

void add_stage(lowering_t *lowering, stage_t stage) {
  LIST_PUSH(lowering->arena, lowering->program->stages, stage);
  if (lowering->program->stages.count <= LIMIT_STAGES || lowering->too_large) return;
  report_error(lowering->log, lowering->program->sources.items[1],
               "this scheme takes more than %d steps and solves", LIMIT_STAGES);
  lowering->too_large = true;
}

/* The field that `value` is, if it is one as it stands. */
static const ir_field_t *as_field(ir_t value) {
  return ir_is(value, OP_READ) && ir_same(value, value.node->field->read) ? value.node->field
                                                                          : NULL;
}

static bool has_rules_at(ir_t value, ir_t time) {
  const ir_field_t *field = as_field(value);
  return field && field->time.node && !field->is_gradient &&
         ir_same(field->time, normal_time(time));
}

static bool has_advanced_ghosts(ir_t value) {
  const ir_field_t *field = as_field(value);
  return field && field->role == FIELD_TEMPORARY && !field->time.node;
}

static ir_t keep(lowering_t *lowering, const char *name, ir_t value, ir_t time) {
  ir_field_t *field = add_temporary(lowering, name, time);
  add_stage(lowering, stage_of(STAGE_UPDATE, lowering->phase, field, value));
  return field->read;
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

ir_t lower_step(lowering_t *lowering, const value_t *frame, const ast_expr_t *call) {
  ast_expr_t *const *arguments = call->args.items;
  surroundings_t outside = lowering->here, inside = outside;
  value_t scheme = lower_value(lowering, frame, arguments[0], KIND_SCHEME);
  inside.u = lower_number(lowering, frame, arguments[1]);
  inside.dt = lower_number(lowering, frame, arguments[2]);
  if (call->args.count > 3) inside.t = lower_number(lowering, frame, arguments[3]);
  if (!has_advanced_ghosts(inside.u) && !has_rules_at(inside.u, inside.t))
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

  const char *name = g_strcmp0(outside.name, "u") == 0 || !outside.name ? "stepped" : outside.name;
  ir_t result = keep(lowering, name, next.number, ir_add(inside.t, inside.dt));
  if (is_pointwise(stages->items + first_stage, stages->items + stages->count))
    for (int k = first_stage; k < stages->count; k++)
      FOR_EACH (field, stages->items[k].outputs) (*field)->time = (ir_t){0};
  return result;
}
