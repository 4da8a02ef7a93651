/* A term of the equation that a scheme takes at some cell in; out, the same term, made to agree
 * with the boundary rule if that cell is a ghost. Inside the grid no value changes.
 *
 *   a field        is that of the cell which the ghost copies or mirrors, so a lake stays level
 *   the source     is mirrored behind a wall, so that gravity pushes no water through it
 *   a diffusivity  sees the boundary's value in place of the odd ghost of a `fixed` side, and is
 *                  mirrored with the state, so that an insulated end node loses nothing
 *
 * The rules are chosen when the kernel runs, so it reads what they mean for each point from
 * position fields of the kinds in `courant_place_kind`. */
#include "compiler/lower/lowering.h"

static ir_t place_read(lowering_t *lowering, courant_place_kind kind, int axis, shift_t shift) {
  static const char *const suffixes[] = {[COURANT_PLACE_COPIED_COORDINATE] = "copied",
                                         [COURANT_PLACE_ORIENTATION] = "orientation",
                                         [COURANT_PLACE_FIXED_SIDE] = "fixed_side"};
  FOR_EACH (field, lowering->program->fields)
    if ((*field)->role == FIELD_POSITION && (*field)->place == kind && (*field)->slot == axis)
      return ir_shifted((*field)->read, shift);
  ir_field_t *field = program_add_field(
      lowering->program, arena_printf(lowering->arena, "%s_%s", axis_name(axis), suffixes[kind]),
      FIELD_POSITION);
  field->slot = axis;
  field->place = kind;
  return ir_shifted(field->read, shift);
}

static bool is_coordinate(ir_t e, int axis) {
  const ir_field_t *field = e.node->field;
  return field && field->role == FIELD_POSITION && field->slot == axis &&
         field->place == COURANT_PLACE_COORDINATE;
}

/* A lone conservation law has no balance for a ghost to upset, and is more accurate with the
 * ghost's own coefficient. */
bool ghosts_copy_fields(const equation_t *equation) {
  bool has_wall = false;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    has_wall |= equation->along[axis][LINE_WALL] != NULL;
  return has_wall || equation->unknown_count > 1 || equation->terms[TERM_SOURCE];
}

ir_t orientation_at(lowering_t *lowering, int axis, int cell) {
  return place_read(lowering, COURANT_PLACE_ORIENTATION, axis, shift_along(axis, cell));
}

ir_t copied_position(lowering_t *lowering, ir_t x) {
  ir_list_t place = ir_parts(x, OP_VECTOR);
  for (int axis = 0; lowering->program && axis < place.count; axis++)
    if (is_coordinate(place.items[axis], axis))
      place.items[axis] =
          place_read(lowering, COURANT_PLACE_COPIED_COORDINATE, axis, place.items[axis].shift);
  return ir_list(OP_VECTOR, place);
}

/* False unless the coordinate is that of the face after some cell. */
static bool is_face(lowering_t *lowering, ir_t coordinate, int axis, shift_t *cell) {
  ir_t gap = gap_along(lowering, axis);
  ir_t face = ir_add(program_field(lowering->program, FIELD_POSITION, axis)->read,
                     ir_div(gap, ir_integer(gap, 2)));
  *cell = shift_difference(coordinate.shift, face.shift);
  return coordinate.node == face.node;
}

/* A face is in a mirror image if the points that its two cells copy are in the reverse order. The
 * seam of a ring is reversed too, but its cells are their own. */
ir_t mirrored_face(lowering_t *lowering, ir_t x) {
  ir_list_t place = ir_parts(x, OP_VECTOR);
  for (int axis = 0; axis < MIN(place.count, lowering->dimensions); axis++) {
    shift_t cell, next = shift_along(axis, 1);
    if (!is_face(lowering, place.items[axis], axis, &cell)) continue;
    ir_t own = ir_shifted(program_field(lowering->program, FIELD_POSITION, axis)->read, cell);
    ir_t before = place_read(lowering, COURANT_PLACE_COPIED_COORDINATE, axis, cell),
         after = ir_shifted(before, next), is_ghost = ir_binary(OP_NE, before, own);
    is_ghost = ir_binary(OP_OR, is_ghost, ir_shifted(is_ghost, next));
    place.items[axis] =
        ir_select(ir_binary(OP_AND, is_ghost, ir_binary(OP_LT, after, before)),
                  ir_div(ir_add(before, after), ir_integer(own, 2)), place.items[axis]);
  }
  return ir_list(OP_VECTOR, place);
}

/* Of the face between two cells: 0 on a wall. */
static ir_t orientation_between(lowering_t *lowering, int axis, shift_t one, shift_t other) {
  ir_t first = place_read(lowering, COURANT_PLACE_ORIENTATION, axis, one);
  if (shift_equal(one, other)) return first;
  return ir_unary(OP_SIGN,
                  ir_add(first, place_read(lowering, COURANT_PLACE_ORIENTATION, axis, other)));
}

static ir_t if_behind_wall(ir_t orientation, ir_t behind, ir_t otherwise) {
  return ir_select(ir_binary(OP_LT, orientation, ir_integer(orientation, 0)), behind, otherwise);
}

/* How a place lies to the walls of one axis. */
typedef struct {
  ir_t orientation; /* no node unless the place is a cell, a face, or a pair of cells */
  ir_t coordinate;  /* what stands for that of cell i, so that the place is its mirror image */
} mirror_t;

static mirror_t mirror_at(lowering_t *lowering, surroundings_t there, int axis) {
  if (!lowering->equation->equation.along[axis][LINE_WALL] ||
      ir_part_count(there.x, OP_VECTOR) != lowering->dimensions)
    return (mirror_t){0};
  shift_t here = shift_by(0), next = shift_along(axis, 1);
  ir_t own = program_field(lowering->program, FIELD_POSITION, axis)->read,
       image = place_read(lowering, COURANT_PLACE_COPIED_COORDINATE, axis, here);
  ir_t one = ir_part(there.across.node ? there.left : there.x, OP_VECTOR, axis),
       other = ir_part(there.across.node ? there.right : there.x, OP_VECTOR, axis);
  if (is_coordinate(one, axis) && is_coordinate(other, axis))
    return (mirror_t){orientation_between(lowering, axis, one.shift, other.shift),
                      if_behind_wall(orientation_between(lowering, axis, here, here), image, own)};
  shift_t cell;
  if (!is_face(lowering, one, axis, &cell) || !ir_same(one, other)) return (mirror_t){0};
  ir_t gap = gap_along(lowering, axis);
  return (mirror_t){
      orientation_between(lowering, axis, cell, shift_sum(cell, next)),
      if_behind_wall(orientation_between(lowering, axis, here, next), ir_sub(image, gap), own)};
}

/* The state with each unknown that a wall negates multiplied by the orientation. */
static ir_t oriented(lowering_t *lowering, ir_t state, int axis, ir_t orientation) {
  ir_list_t parts = ir_parts(state, OP_VECTOR);
  for (int k = 0; k < parts.count; k++)
    if (lowering->program->reflections.items[axis * parts.count + k] < 0)
      parts.items[k] = ir_mul(orientation, parts.items[k]);
  return ir_list(OP_VECTOR, parts);
}

static ir_t substitute_parts(ir_t e, ir_t variables, ir_t values) {
  for (int k = 0; k < ir_part_count(variables, OP_VECTOR); k++)
    e = ir_substitute(e, ir_part(variables, OP_VECTOR, k), ir_part(values, OP_VECTOR, k));
  return e;
}

/* Friction, say, is its own mirror image already. */
static bool commutes_with_wall(lowering_t *lowering, ir_t term, ir_t variables, int axis) {
  ir_t minus_one = ir_integer(term, -1), others = variable_state(lowering);
  ir_t image = substitute_parts(term, variables, oriented(lowering, others, axis, minus_one));
  image = substitute_parts(oriented(lowering, image, axis, minus_one), others, variables);
  return !ir_depends(term, ON_POSITION) && ir_same(image, term);
}

/* The slope of a field between two ghosts is that of the mirror image already. */
ir_t distance_across(lowering_t *lowering, surroundings_t there) {
  ir_t distance = there.across;
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    mirror_t mirror = mirror_at(lowering, there, axis);
    if (mirror.orientation.node &&
        !ir_same(ir_part(there.left, OP_VECTOR, axis), ir_part(there.right, OP_VECTOR, axis)))
      distance = if_behind_wall(mirror.orientation, ir_neg(distance), distance);
  }
  return distance;
}

ir_t mirrored_behind_walls(lowering_t *lowering, ir_t term, ir_t variables, ir_t state,
                           surroundings_t there) {
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    if (commutes_with_wall(lowering, term, variables, axis)) continue;
    mirror_t mirror = mirror_at(lowering, there, axis);
    if (!mirror.orientation.node) continue;
    term = ir_substitute(term, program_field(lowering->program, FIELD_POSITION, axis)->read,
                         mirror.coordinate);
    term = oriented(lowering, term, axis, mirror.orientation);
    state = oriented(lowering, state, axis, mirror.orientation);
  }
  return substitute_parts(term, variables, state);
}

typedef struct {
  lowering_t *lowering;
  const ir_field_t *field;
  int axis;
  reach_t reach;
  ir_table_t known;
} odd_ghosts_t;

/* The boundary's value is the mean of an odd ghost and the cell next to it. A read at one end of
 * the reach can be a ghost only on that side, so the stencil of a face does not grow. */
static ir_t boundary_value_for(const odd_ghosts_t *ghosts, ir_t read) {
  int axis = ghosts->axis, offset = read.shift.along[axis];
  ir_t side = place_read(ghosts->lowering, COURANT_PLACE_FIXED_SIDE, axis, read.shift), seen = read;
  for (int inward = -1; inward <= 1; inward += 2) {
    if (ghosts->reach.lowest < ghosts->reach.highest &&
        offset == (inward > 0 ? ghosts->reach.highest : ghosts->reach.lowest))
      continue;
    ir_t sum = ir_add(read, ir_shifted(read, shift_along(axis, inward)));
    seen = ir_select(ir_binary(OP_EQ, side, ir_integer(side, inward)),
                     ir_div(sum, ir_integer(sum, 2)), seen);
  }
  return seen;
}

static ir_t replace_reads(odd_ghosts_t *ghosts, ir_t e) {
  if (e.node->field == ghosts->field) return boundary_value_for(ghosts, e);
  if (e.node->arity == 0 || !ir_depends(e, ON_FIELDS)) return e;
  ir_t *known = ir_entry(&ghosts->known, e);
  if (known->node) return *known;
  ir_t *operands = ARENA_NEW(ghosts->known.arena, ir_t, e.node->arity);
  for (int k = 0; k < e.node->arity; k++) operands[k] = replace_reads(ghosts, ir_operand(e, k));
  return *known = ir_is_list(e) ? ir_list(e.node->op, (ir_list_t){operands, e.node->arity})
                                : ir_make(e.node->op, e.node->arity, operands);
}

static bool is_being_solved_for(const lowering_t *lowering, const ir_field_t *field) {
  if (lowering->solve)
    FOR_EACH (unknown, lowering->solve->unknowns)
      if (*unknown == field) return true;
  return false;
}

/* A state in a single cell must look at both neighbours. For the unknown of a solve that is allowed
 * only along the axis on which its cells are coupled anyway. */
static bool may_look_at_neighbours(lowering_t *lowering, const ir_field_t *field, int axis) {
  if (!is_being_solved_for(lowering, field))
    return lowering->here.axis == axis || lowering->here.axis == NO_AXIS;
  lowering->wants_coupled_axis = true;
  return lowering->coupled_axis == axis;
}

static bool holds_state(const ir_field_t *field) {
  return !field->is_gradient && (field->role == FIELD_STATE || field->role == FIELD_PREVIOUS ||
                                 field->role == FIELD_TEMPORARY);
}

ir_t without_odd_ghosts(lowering_t *lowering, ir_t state) {
  ir_list_t nodes = ir_nodes_of(state);
  ir_t result = state;
  FOR_EACH (node, nodes) {
    const ir_field_t *field = node->node->field;
    if (!field || !holds_state(field)) continue;
    bool is_one_cell = true;
    reach_t reaches[AXIS_COUNT];
    for (int axis = 0; axis < lowering->dimensions; axis++) {
      reaches[axis] = ir_reach_along(state, field, axis);
      is_one_cell &= reaches[axis].lowest == reaches[axis].highest;
    }
    for (int axis = 0; axis < lowering->dimensions; axis++) {
      if (is_one_cell ? !may_look_at_neighbours(lowering, field, axis)
                      : reaches[axis].lowest == reaches[axis].highest)
        continue;
      odd_ghosts_t ghosts = {lowering, field, axis, reaches[axis], IR_TABLE(lowering->arena, ir_t)};
      result = replace_reads(&ghosts, result);
    }
  }
  return result;
}
