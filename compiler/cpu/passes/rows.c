/* Makes a stage of several dimensions one of a single row. What it reads in another row becomes a
 * view: a field of its own, which the caller points at that row.
 *
 *   u[i+1, j] + u[i, j+1] + u[i, j-1]    ->    u[i+1] + u_jp1[i] + u_jm1[i]
 *
 * The passes for CPU vectors and their emitter then know only shifts along x. Assumes that no
 * loops are scheduled yet. Changes no value. */
#include "compiler/cpu/passes/passes.h"

#include <stdlib.h>

static const char *view_name(arena_t *arena, const char *name, shift_t rows) {
  for (int axis = 1; axis < AXIS_COUNT; axis++)
    if (rows.along[axis] != 0)
      name = arena_printf(arena, "%s_%c%c%d", name, 'i' + axis, rows.along[axis] < 0 ? 'm' : 'p',
                          abs(rows.along[axis]));
  return name;
}

/* A coordinate changes only along its own axis. */
static ir_t view_of(program_t *program, ir_field_t *field, shift_t rows) {
  bool is_position = field->role == FIELD_POSITION;
  for (int axis = 0; axis < AXIS_COUNT && is_position && !field->formula.node; axis++)
    if (axis != field->slot) rows.along[axis] = 0;
  if (shift_equal(rows, shift_by(0))) return field->read;
  FOR_EACH (known, program->fields)
    if ((*known)->viewed == field && shift_equal((*known)->rows, rows)) return (*known)->read;
  ir_field_t *view = program_add_field(program, view_name(program->graph->arena, field->name, rows),
                                       is_position ? FIELD_POSITION : FIELD_VIEW);
  view->viewed = field;
  view->rows = rows;
  view->slot = field->slot;
  view->place = field->place;
  view->formula = field->formula;
  if (field->formula.node) view->read.node->depends = field->read.node->depends;
  return view->read;
}

static ir_t in_one_row(program_t *program, ir_table_t *known, ir_t e) {
  if (!ir_varies(e)) return e;
  int cells = e.shift.along[0];
  e = ir_moved(e, -cells);
  ir_t *result = ir_entry(known, e);
  if (result->node) return ir_moved(*result, cells);
  if (e.node->field) return ir_moved(*result = view_of(program, e.node->field, e.shift), cells);
  ir_t *operands = ARENA_NEW(known->arena, ir_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++)
    operands[k] = in_one_row(program, known, ir_operand(e, k));
  *result = ir_intern(e.node->op, e.node->arity, operands);
  ir_label_t label = e.node->label;
  if (label.text) {
    shift_t rows = shift_difference(e.shift, label.shift);
    rows.along[0] = 0;
    ir_label(ir_moved(*result, label.shift.along[0]), view_name(known->arena, label.text, rows),
             label.on_faces);
  }
  return ir_moved(*result, cells);
}

void view_rows(program_t *program) {
  if (program->dimensions == 1) return;
  ir_table_t known = IR_TABLE(program->graph->arena, ir_t);
  FOR_EACH (stage, program->stages)
    FOR_EACH (variant, stage->variants)
      FOR_EACH (value, variant->values) *value = in_one_row(program, &known, *value);
}
