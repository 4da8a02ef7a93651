#include "compiler/lower/mirror.h"

#include "compiler/lower/lowering.h"

#include <string.h>

static mirror_image_t *mirror_of(const lowering_t *lowering) {
  return lowering->request ? lowering->request->mirror : NULL;
}

int mirror_sign(const program_t *program, int axis, int unknown) {
  return program->reflections.items[axis * program->unknown_names.count + unknown] < 0 ? -1 : 1;
}

bool is_mirrored_along(const lowering_t *lowering, int axis) {
  return mirror_of(lowering) && mirror_of(lowering)->axis == axis;
}

ir_t mirrored_state(lowering_t *lowering, ir_t state, span_t where) {
  if (!mirror_of(lowering)) return state;
  ir_list_t parts = ir_parts(as_state(lowering, state, where), OP_VECTOR);
  for (int k = 0; k < parts.count; k++)
    if (mirror_sign(lowering->program, mirror_of(lowering)->axis, k) < 0)
      parts.items[k] = ir_neg(parts.items[k]);
  return ir_list(OP_VECTOR, parts);
}

/* The speeds change sign, so the waves come in the reverse order. */
static ir_t mirrored_waves(lowering_t *lowering, ir_t value, const ast_expr_t *line, line_t kind,
                           bool reverses) {
  ir_list_t parts = ir_parts(value, OP_VECTOR), images = {0};
  for (int k = 0; k < parts.count; k++) {
    ir_t part = parts.items[reverses ? parts.count - 1 - k : k];
    ir_t image = kind == LINE_EIGENVECTORS ? mirrored_state(lowering, part, line->span)
                 : reverses                ? ir_neg(part)
                                           : part;
    LIST_PUSH(lowering->arena, images, image);
  }
  return ir_list(OP_VECTOR, images);
}

ir_t line_in_mirror(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                    span_t where) {
  const equation_t *equation = &lowering->equation->equation;
  bool is_wall = false;
  for (int axis = 0; axis < AXIS_COUNT; axis++) is_wall |= line == equation->along[axis][LINE_WALL];
  if (!mirror_of(lowering) || is_wall) return line_as_written(lowering, line, state, here, where);
  if (line == equation->average) {
    bool swaps = is_mirrored_along(lowering, lowering->here.axis);
    ir_t left = swaps ? here.right : here.left, right = swaps ? here.left : here.right;
    here.left = mirrored_state(lowering, left, where);
    here.right = mirrored_state(lowering, right, where);
  }
  ir_t value = line_as_written(lowering, line, mirrored_state(lowering, state, where), here, where);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    bool reverses = is_mirrored_along(lowering, axis);
    if (line == equation->along[axis][LINE_FLUX])
      return mirrored_state(lowering, reverses ? ir_neg(value) : value, line->span);
    for (line_t kind = LINE_SPEEDS; kind <= LINE_EIGENVECTORS; kind++)
      if (line == equation->along[axis][kind])
        return mirrored_waves(lowering, value, line, kind, reverses);
  }
  bool is_state =
      line == equation->terms[TERM_SOURCE] || line == equation->flow || line == equation->average;
  return is_state ? mirrored_state(lowering, value, line->span) : value;
}

ir_t member_in_mirror(lowering_t *lowering, const char *name, ir_t value, bool is_field) {
  mirror_image_t *mirror = mirror_of(lowering);
  if (!mirror || !lowering->here.in_scheme ||
      (!is_field && lowering->equation->equation.along[mirror->axis][LINE_WALL]))
    return value;
  int index = 0;
  while (index < mirror->undecided.count && strcmp(mirror->undecided.items[index], name) != 0)
    index++;
  if (index == mirror->undecided.count) LIST_PUSH(lowering->arena, mirror->undecided, name);
  return index < CHAR_BIT && (mirror->negated >> index & 1U) ? ir_neg(value) : value;
}
