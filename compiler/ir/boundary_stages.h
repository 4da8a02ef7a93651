/* A program's boundary rules. Each is a stage over a layer next to a side of the grid, with one
 * formula for the unknowns that it serves. Which of them a side runs is chosen at run time. They
 * are listed apart from the stages of a step, since no pass changes them. */
#ifndef COURANT_IR_BOUNDARY_STAGES_H
#define COURANT_IR_BOUNDARY_STAGES_H

#include "compiler/ir/program.h"

/* What a formula may read, besides params and cell widths. Each is a FIELD_VARIABLE that has its
 * kind as its slot. */
typedef enum {
  LAYER_INSIDE,   /* an unknown in the cell that mirrors the ghost */
  LAYER_EDGE,     /* an unknown in the last cell */
  LAYER_GIVEN,    /* the boundary's value */
  LAYER_DISTANCE, /* of the ghost from the side, along the axis; negative on the left */
  LAYER_X,
  LAYER_Y,
  LAYER_Z,
  LAYER_TIME, /* at which the field gets its rules */
} layer_input_t;

/* In place of an unknown's number: the one whose ghost is being computed. */
enum { OWN_UNKNOWN = -1 };

/* The members after `value` mean what they do in a courant_boundary_stage. A held node's value may
 * not read the state. */
typedef struct {
  const char *name;
  ir_t value;
  int rule;
  unsigned axes, unknowns;
  bool of_gradient, holds_node, takes_value, at_ghost;
  double origin;
} boundary_stage_t;

struct boundaries {
  LIST(boundary_stage_t) stages;
  field_list_t inputs;
};

/* Only LAYER_INSIDE and LAYER_EDGE can be of another unknown than OWN_UNKNOWN. */
ir_t layer_input(program_t *program, layer_input_t kind, int unknown);

/* The inputs that an expression of them reads. */
field_list_t layer_inputs_of(ir_t value);

/* The stage that gives a field's ghosts, or holds its end nodes, on a side with this rule; or
 * NULL. */
const boundary_stage_t *boundary_stage_for(const program_t *program, const ir_field_t *field,
                                           int rule, int axis, bool holds_node);

/* The text that --dump shows. */
void boundary_stages_print(GString *out, const program_t *program);

#endif
