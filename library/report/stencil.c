#include "library/report/stencil.h"

typedef LIST(stencil_point_t) points_t;

typedef struct {
  arena_t *arena;
  ir_table_t sources; /* for the read of each field that a stage gives, its points_t */
  points_t coupled;   /* the points of the new level that a solve ties together */
  bool has_branches;
} tracer_t;

static void include(arena_t *arena, points_t *points, stencil_point_t point) {
  FOR_EACH (known, *points)
    if (known->step == point.step && known->offset == point.offset) return;
  LIST_PUSH(arena, *points, point);
}

static bool is_branch(op_t op) {
  return op == OP_SELECT || op == OP_MIN || op == OP_MAX || op == OP_ABS || op == OP_SIGN ||
         op == OP_FLOOR || op == OP_CEIL || op == OP_ROUND || op == OP_SQRT ||
         (op >= OP_LT && op <= OP_NE);
}

static void trace_read(tracer_t *tracer, const stage_t *stage, ir_t read, points_t *points) {
  const ir_field_t *field = read.node->field;
  int offset = read.shift.along[0];
  field_list_t unknowns = stage->system ? stage->system->unknowns : (field_list_t){0};
  FOR_EACH (unknown, unknowns) {
    if (*unknown != field) continue;
    include(tracer->arena, &tracer->coupled, (stencil_point_t){1, offset});
    return;
  }
  if (field->role == FIELD_STATE || field->role == FIELD_PREVIOUS)
    include(tracer->arena, points, (stencil_point_t){field->role == FIELD_STATE ? 0 : -1, offset});
  const points_t *earlier = ir_entry(&tracer->sources, field->read);
  FOR_EACH (point, *earlier)
    include(tracer->arena, points, (stencil_point_t){point->step, point->offset + offset});
}

/* The points of the old levels that some values of a stage depend on. */
static points_t trace(tracer_t *tracer, const stage_t *stage, ir_list_t values) {
  ir_table_t seen = IR_TABLE(tracer->arena, bool);
  ir_list_t pending = {0};
  points_t points = {0};
  FOR_EACH (value, values) LIST_PUSH(tracer->arena, pending, *value);
  while (pending.count > 0) {
    ir_t e = pending.items[--pending.count];
    bool *is_seen = ir_entry(&seen, e);
    if (*is_seen) continue;
    *is_seen = true;
    tracer->has_branches |= is_branch(e.node->op);
    if (ir_is(e, OP_READ)) trace_read(tracer, stage, e, &points);
    for (int k = 0; k < e.node->arity; k++) LIST_PUSH(tracer->arena, pending, ir_operand(e, k));
  }
  return points;
}

void add_all_branches(sheet_t *sheet, const program_t *program) {
  tracer_t tracer = {sheet->arena, .sources = IR_TABLE(sheet->arena, points_t)};
  points_t all = {0};
  FOR_EACH (stage, program->stages) {
    field_list_t results = stage->phase == PHASE_STEP ? stage_results(stage) : (field_list_t){0};
    for (int k = 0; k < results.count; k++) {
      points_t points = trace(
          &tracer, stage, stage->system ? stage->values : (ir_list_t){&stage->values.items[k], 1});
      *(points_t *)ir_entry(&tracer.sources, results.items[k]->read) = points;
      if (results.items[k]->role == FIELD_NEXT)
        FOR_EACH (point, points) include(sheet->arena, &all, *point);
    }
  }
  if (!tracer.has_branches) return;
  LIST_PUSH(sheet->arena, sheet->stencil, (stencil_point_t){1, 0});
  FOR_EACH (point, all) LIST_PUSH(sheet->arena, sheet->stencil, *point);
  FOR_EACH (point, tracer.coupled) LIST_PUSH(sheet->arena, sheet->stencil, *point);
}
