/* A column of a user's file in; out, its value at a place, as IR. */
#include "compiler/lower/table.h"

#include "compiler/check/library.h"
#include "compiler/check/table.h"

table_request_t request_on_grid(const lowering_t *lowering, table_request_t request) {
  request.dimensions = lowering->dimensions;
  request.axes = lowering->axes;
  if (lowering->equation) request.load_netcdf = lowering->equation->module->library->load_netcdf;
  return request;
}

static bool same_choice(column_choice_t a, column_choice_t b) {
  return a.number == b.number && g_strcmp0(a.name, b.name) == 0;
}

/* Each has one number, however often it is used. */
static int known_table(const lowering_t *lowering, const table_request_t *request) {
  FOR_EACH (known, lowering->tables) {
    bool is_same = known->file == request->file && known->unknowns == request->unknowns &&
                   same_choice(known->column, request->column);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
      is_same &= same_choice(known->coordinates[axis], request->coordinates[axis]);
    if (is_same) return (int)(known - lowering->tables.items);
  }
  return -1;
}

static int add_table(lowering_t *lowering, table_request_t request, const courant_table *table) {
  LIST_PUSH(lowering->arena, lowering->tables, request);
  LIST_PUSH(lowering->arena, lowering->graph->tables, table);
  return lowering->tables.count - 1;
}

static ir_t value_at(lowering_t *lowering, int number, ir_t x) {
  ir_t zero = lowering_zero(lowering), operands[2 + AXIS_COUNT] = {ir_integer(zero, number), zero};
  if (!lowering->graph->tables.items[number]) return zero;
  for (int axis = 0; axis < lowering->dimensions; axis++)
    operands[2 + axis] = ir_part(x, OP_VECTOR, axis);
  return ir_make(OP_TABLE, 2 + lowering->dimensions, operands);
}

ir_t column_value(lowering_t *lowering, const table_file_t *file, const table_column_t *column,
                  ir_t x) {
  table_request_t request = file->request;
  request.column.number = column->number;
  int number = known_table(lowering, &request);
  if (number < 0) number = add_table(lowering, request, table_column(file, column));
  return value_at(lowering, number, x);
}

static const courant_table *read_table(lowering_t *lowering, const table_request_t *request) {
  if (!lowering->equation) return table_read(lowering->log, request);
  return table_cache_read(lowering->equation->module->library->tables, lowering->log, request);
}

ir_t lower_table(lowering_t *lowering, const ast_expr_t *call) {
  if (!lowering->here.x.node || lowering->here.in_scheme) {
    report_error(lowering->log, call->span,
                 "a table is a function of the place, and there is none here");
    return lowering_zero(lowering);
  }
  if (call->meaning->in_boundary && lowering->dimensions == 1) {
    report_warning(lowering->log, call->span,
                   "this table is read only at the end of the axis, so it gives one constant");
    report_help(
        lowering->log,
        "a table is a function of the place, and cannot be one of time; write a formula in t");
  }
  table_request_t request = request_on_grid(lowering, table_request_of(call));
  int number = known_table(lowering, &request);
  if (number < 0) number = add_table(lowering, request, read_table(lowering, &request));
  return value_at(lowering, number, lowering->here.x);
}
