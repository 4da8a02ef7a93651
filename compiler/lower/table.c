/* A column of a user's file in; out, its value at a place, as IR. */
#include "compiler/lower/table.h"

/* Each is read once, however often it is used. */
static int table_number(lowering_t *lowering, table_request_t request) {
  FOR_EACH (known, lowering->tables)
    if (known->file == request.file && known->number == request.number &&
        g_strcmp0(known->name, request.name) == 0)
      return (int)(known - lowering->tables.items);
  request.dimensions = lowering->dimensions;
  request.axes = lowering->axes;
  const courant_table *table = table_read(lowering->log, &request);
  LIST_PUSH(lowering->arena, lowering->tables, request);
  LIST_PUSH(lowering->arena, lowering->graph->tables, table);
  return lowering->tables.count - 1;
}

ir_t table_value(lowering_t *lowering, table_request_t request, ir_t x) {
  int number = table_number(lowering, request);
  ir_t zero = lowering_zero(lowering), operands[2 + AXIS_COUNT] = {ir_integer(zero, number), zero};
  if (!lowering->graph->tables.items[number]) return zero;
  for (int axis = 0; axis < lowering->dimensions; axis++)
    operands[2 + axis] = ir_part(x, OP_VECTOR, axis);
  return ir_make(OP_TABLE, 2 + lowering->dimensions, operands);
}

ir_t lower_table(lowering_t *lowering, const ast_expr_t *call) {
  const ast_expr_t *column = call->args.items[call->args.count - 1];
  if (!lowering->here.x.node || lowering->here.in_scheme) {
    report_error(lowering->log, call->span,
                 "a table is a function of the place, and there is none here");
    return lowering_zero(lowering);
  }
  bool is_named = call->args.count > 1 && column->kind == AST_STRING;
  return table_value(lowering,
                     (table_request_t){call->meaning->table, call->span,
                                       is_named ? column->name.text : NULL,
                                       .number = call->meaning->slot},
                     lowering->here.x);
}
