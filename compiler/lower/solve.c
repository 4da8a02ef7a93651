/* A checked `solve` in; out, a stage whose values are the residuals of its relations. How it is to
 * be solved is for the optimiser to find. */
#include "compiler/lower/lowering.h"

#include "compiler/support/limits.h"

#include <string.h>

/* An increment is solved for as the state that it leads to, which is what obeys the boundary
 * rules. */
static void add_unknown(lowering_t *lowering, value_t *frame, const unknown_t *unknown,
                        system_t *system) {
  surroundings_t here = lowering->here;
  ir_t time = unknown->time ? lower_time(lowering, frame, unknown->time) : ir_add(here.t, here.dt);
  bool is_level = unknown->old_slot >= 0 || strcmp(unknown->name, "u") == 0;
  ir_t guess = unknown->mark == MARK_GRADIENT ? lowering_zero(lowering) : here.u;
  if (unknown->old_slot >= 0 && unknown->mark != MARK_INCREMENT)
    guess = frame[unknown->old_slot].number;
  ir_t reads = add_fields(
      lowering, is_level ? arena_printf(lowering->arena, "%s_new", unknown->name) : unknown->name,
      FIELD_TEMPORARY, here.u, time);
  field_list_t fields = fields_of(reads);
  for (int k = 0; k < fields.count; k++) {
    fields.items[k]->is_gradient = unknown->mark == MARK_GRADIENT;
    LIST_PUSH(lowering->arena, system->unknowns, fields.items[k]);
    LIST_PUSH(lowering->arena, system->guesses, ir_part(guess, OP_VECTOR, k));
  }
  frame[unknown->slot] =
      (value_t){.number = unknown->mark == MARK_INCREMENT ? ir_sub(reads, here.u) : reads};
}

static void lower_relations(lowering_t *lowering, const value_t *frame, const action_t *action,
                            stage_t *stage, int coupled_axis) {
  lowering->solve = stage->system;
  lowering->coupled_axis = coupled_axis;
  lowering->wants_coupled_axis = false;
  stage->values = (ir_list_t){0};
  FOR_EACH (relation, action->syntax->items) {
    ir_t left = lower_number(lowering, frame, (*relation)->args.items[0]);
    ir_t sides[] = {left, lower_number(lowering, frame, (*relation)->args.items[1])};
    operands_fit(lowering, (ir_list_t){sides, 2}, (*relation)->span);
    ir_list_t residuals =
        ir_parts(as_state(lowering, ir_sub(sides[0], sides[1]), (*relation)->span), OP_VECTOR);
    FOR_EACH (residual, residuals) LIST_PUSH(lowering->arena, stage->values, *residual);
  }
  lowering->solve = NULL;
}

/* Returns how many there are, and notes the last in the system. */
static int find_coupled_axes(const lowering_t *lowering, const stage_t *stage) {
  int coupled = 0;
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    int width = 0;
    FOR_EACH (unknown, stage->outputs) width = MAX(width, stage_width_along(stage, *unknown, axis));
    if (width > 0) stage->system->along = axis;
    coupled += width > 0;
  }
  return coupled;
}

/* A band runs along one axis. */
static void find_axis(lowering_t *lowering, const stage_t *stage) {
  if (find_coupled_axes(lowering, stage) > 1) {
    report_error(lowering->log, stage->system->span,
                 "this solve couples cells along more than one axis");
    report_help(
        lowering->log,
        "solve along each axis in turn, by alternating directions (ADI): see 'courant show adi'");
  } else if (stage->system->on_faces && lowering->dimensions > 1) {
    report_error(lowering->log, stage->system->span,
                 "relations on faces need a grid of one dimension");
  }
}

static void verify_coupling(lowering_t *lowering, const action_t *action, const stage_t *stage) {
  int count = stage->outputs.count, parts = count / action->unknowns.count;
  g_assert(stage->values.items && stage->values.count == count);
  for (int k = 0; k < count; k++) {
    bool unknown_appears = false, relation_binds = false;
    for (int other = 0; other < count; other++) {
      unknown_appears |= ir_reach(stage->values.items[other], stage->outputs.items[k]).reads;
      relation_binds |= ir_reach(stage->values.items[k], stage->outputs.items[other]).reads;
    }
    const unknown_t *unknown = &action->unknowns.items[k / parts];
    if (!unknown_appears) {
      report_error(lowering->log, unknown->span, "no relation depends on this unknown");
      report_help(lowering->log, "write %s where the new value is meant",
                  span_text(lowering->arena, unknown->span));
    } else if (!relation_binds) {
      report_error(lowering->log, action->syntax->items.items[k / parts]->span,
                   "this relation holds none of the unknowns");
    }
  }
}

/* Otherwise the first or last face would need a ghost, and the boundary rule would count twice. */
static void verify_face_relations(lowering_t *lowering, const action_t *action,
                                  const stage_t *stage) {
  for (int k = 0; k < stage->values.count; k++) {
    FOR_EACH (unknown, stage->outputs) {
      reach_t reach = ir_reach(stage->values.items[k], *unknown);
      if (reach.lowest >= 0 && reach.highest <= 1) continue;
      report_error(lowering->log,
                   action->syntax->items.items[k / lowering->program->unknown_names.count]->span,
                   "a relation on faces reads its unknowns only at i and i+1");
    }
  }
}

void lower_solve(lowering_t *lowering, value_t *frame, const action_t *action) {
  int errors = lowering->log->errors;
  system_t *system = ARENA_NEW(lowering->arena, system_t, 1);
  *system = (system_t){.span = span_join(action->syntax->word.span,
                                         action->unknowns.items[action->unknowns.count - 1].span),
                       .linearised = action->linearised,
                       .on_faces = action->on_faces};
  FOR_EACH (unknown, action->unknowns) add_unknown(lowering, frame, unknown, system);
  stage_t stage = {STAGE_SOLVE, lowering->phase, system->unknowns, .system = system};
  lower_relations(lowering, frame, action, &stage, NO_AXIS);
  if (lowering->wants_coupled_axis && lowering->log->errors == errors && !action->on_faces &&
      find_coupled_axes(lowering, &stage) == 1)
    lower_relations(lowering, frame, action, &stage, system->along);
  FOR_EACH (unknown, action->unknowns) frame[unknown->slot].terms = lowering->terms;
  if (stage.outputs.count > LIMIT_UNKNOWNS)
    report_error(lowering->log, system->span, "a solve has at most %d unknowns", LIMIT_UNKNOWNS);
  else if (!lowering->too_large && lowering->log->errors == errors)
    verify_coupling(lowering, action, &stage);
  find_axis(lowering, &stage);
  if (action->on_faces) verify_face_relations(lowering, action, &stage);
  LIST_PUSH(lowering->arena, lowering->program->solves, system->span);
  add_stage(lowering, stage);
}
