/* A scheme applied to an equation: what lowering makes, the optimiser refines and the emitter
 * prints. It is a list of stages, each of which gives whole fields from the fields before it. */
#ifndef COURANT_IR_PROGRAM_H
#define COURANT_IR_PROGRAM_H

#include "compiler/ir/walk.h"

typedef LIST(const ir_field_t *) field_list_t;

/* One pass over a strip of n cells, from i = first up to n + last. */
typedef struct {
  int first, last;
  ir_list_t stored; /* what it leaves in strip buffers for later loops */
} loop_t;

/* A stage's values for when a condition holds that is the same in every cell. */
typedef struct {
  ir_t condition;
  ir_list_t values;
  LIST(loop_t) loops; /* those before the one that gives the values */
} variant_t;

typedef enum {
  STAGE_UPDATE,      /* part of the step */
  STAGE_SPEED,       /* the fastest wave at each face */
  STAGE_FORECAST,    /* the fastest wave that a change of the source could start by t + dt */
  STAGE_DIFFUSIVITY, /* its size in each cell */
} stage_kind_t;

typedef struct {
  stage_kind_t kind;
  const char *name;
  field_list_t outputs;
  ir_list_t values;         /* of the outputs, as lowered; no pass changes these */
  LIST(variant_t) variants; /* the optimiser's; the first whose condition holds is run */
} stage_t;

typedef struct {
  const char *name;
  double value; /* its default; NaN if it has none */
} program_param_t;

typedef struct {
  ir_graph_t *graph;
  const char *scheme_text; /* as the user wrote it: flux_limited(mc) */
  span_t scheme_source, equation_source;
  const char *equation_name, *unknown_name;
  LIST(program_param_t) params;
  field_list_t
      fields; /* all that stages read or write; the runtime knows them by their place here */
  LIST(stage_t) stages;
  bool has_source;
  bool uses_sonic_list; /* the equation's own list of sonic points matters to it */
  double courant_limit; /* up to which a step counts as stable */
} program_t;

const ir_field_t *program_add_field(program_t *program, const char *name, field_role_t role);
int program_field_index(const program_t *program, const ir_field_t *field);
const ir_field_t *program_field(const program_t *program,
                                field_role_t role);                        /* the first, or NULL */
const stage_t *program_stage(const program_t *program, stage_kind_t kind); /* likewise */

/* Adds a stage with one output. */
stage_t *program_add_stage(program_t *program, stage_kind_t kind, const char *name,
                           const ir_field_t *output, ir_t value);

/* Where a stage reads a field, in any of its variants; as lowered, if it has none yet. */
reach_t stage_reach(const stage_t *stage, const ir_field_t *field);

/* The text that --dump shows: the stages as far as the passes have brought them. */
void program_print(GString *out, const program_t *program);

#endif
