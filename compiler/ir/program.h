/* A scheme applied to an equation: what lowering makes, the optimiser refines and the emitter
 * prints. It is a list of stages, each of which gives whole fields from the fields before it. */
#ifndef COURANT_IR_PROGRAM_H
#define COURANT_IR_PROGRAM_H

#include "compiler/ir/host_interface.h"
#include "compiler/ir/walk.h"

/* A choice whose expensive branch is not computed when no cell of a vector takes it. */
typedef struct {
  ir_t choice;
  int expensive;   /* which operand that branch is */
  ir_t early_test; /* a part of the condition that is tested first, if there is one */
} bypass_t;

/* One pass over a strip of n cells, from i = first up to n + last; or likewise over a tile's
 * rows. */
typedef struct {
  shift_t first, last;
  ir_list_t stored; /* what it leaves in buffers for later loops, as it computes each at i */
  bool unrolled;
  LIST(bypass_t) bypasses;
} loop_t;

/* A stage's values for when a condition holds that is the same in every cell. */
typedef struct {
  ir_t condition;
  ir_list_t values;
  LIST(loop_t) loops; /* those before the one that gives the values */
  loop_t last_loop;   /* that one, which covers the strip and stores nothing in buffers */
} variant_t;

typedef enum {
  STAGE_UPDATE, /* its outputs are its values */
  STAGE_SHARED, /* likewise, for work that the optimiser has taken out of later stages */
  STAGE_SOLVE,  /* its outputs make its values zero; the optimiser turns it into the next three */

  STAGE_NEWTON,   /* one iteration in each cell, repeated until its last output is zero */
  STAGE_MATRIX,   /* the Jacobian's entries, for the stage after it */
  STAGE_RESIDUAL, /* the relations of a band solve */

  STAGE_SPEED,       /* the fastest wave at each face */
  STAGE_FORECAST,    /* the fastest wave that a change of the source could start by t + dt */
  STAGE_DIFFUSIVITY, /* its size in each cell, and on its faces */
  STAGE_ADMISSIBLE,  /* 0, or the number of the equation's first condition that a cell breaks */
  STAGE_STEP_RATE,   /* one over the longest stable step, for a host */
} stage_kind_t;

/* When a stage runs. */
typedef enum {
  PHASE_STEP,
  PHASE_FIRST_STEP, /* in place of a step that would need level n-1 */
  PHASE_SETUP,      /* before the first step, to start the carried fields */
  PHASE_MEASURE,    /* when the runtime asks */
  PHASE_ONCE,       /* when the grid is made */
  PHASE_RHS,        /* when a host asks for the right-hand side */
  PHASE_JACOBIAN,   /* or for the product of its Jacobian with a vector */
} phase_t;

/* The derivative of a relation by an unknown at i + offset. */
typedef struct {
  int relation, unknown, offset;
} entry_t;

/* What the stages of one `solve` share. */
typedef struct {
  span_t span;
  field_list_t unknowns;
  ir_list_t guesses;   /* their values at level n */
  ir_list_t relations; /* their residuals, kept to explain a failure */
  bool linearised;     /* one Newton step is wanted, and no more */
  bool on_faces;       /* the relations stand at i+1/2 */
  int along;           /* the axis on which it couples cells */
  /* For a band, the optimiser finds: */
  LIST(entry_t) entries;
  bool iterates;
  bool steady;  /* the matrix changes only with dt */
  bool uniform; /* and is the same in every cell */
} system_t;

typedef struct {
  stage_kind_t kind;
  phase_t phase;
  field_list_t outputs;
  ir_list_t values;         /* with limiters and secants as they are defined */
  system_t *system;         /* if it is or was a solve */
  ir_t guard;               /* if it has one, it is needed only in the steps in which this holds */
  halo_t halo;              /* the cells around those of u[n+1] on which it is needed */
  bool covers_grid;         /* its phase takes the whole grid as one tile */
  LIST(variant_t) variants; /* the optimiser's; the first whose condition holds is run */
  bool watches_last_step_only; /* of a tile's steps, for values that are not finite */
} stage_t;
typedef LIST(stage_t) stages_t;

typedef struct {
  const char *name;
  double value;          /* its default; NaN if it has none */
  bool varies, is_fixed; /* a field of the equation, and a number, that are compiled in */
} program_param_t;

/* A `limited` that lowering met: value = phi(up/local) * local, for phi an expression in
 * `ratio`. */
typedef struct {
  ir_t value, phi, ratio, up, local;
} limited_use_t;

/* How a kernel on CPU vectors cuts a row of cells into strips. */
typedef struct {
  int length;       /* the most cells in a strip */
  int padding;      /* how many more values a buffer holds */
  int buffer_count; /* the most that a stage needs */
  int step_cost;    /* of one cell, in additions; the runtime chooses its tiles by it */
} strips_t;

typedef struct {
  ir_graph_t *graph;
  const char *scheme_text; /* as the user wrote it: flux_limited(mc) */
  LIST(span_t) sources;    /* of the equation, and of each scheme that went into it */
  const char *equation_name;
  name_list_t unknown_names;
  int dimensions;
  LIST(int) reflections; /* for each axis, the sign that a wall gives each unknown; 0 without one */
  bool on_averages;      /* its values stand for the means of cells */
  LIST(program_param_t) params;
  field_list_t fields; /* all that stages use; the runtime knows them by their place here */
  stages_t stages;
  struct boundaries *boundaries; /* see boundary_stages.h */
  LIST(span_t) solves;           /* where each was written */
  LIST(limited_use_t) limiters;
  LIST(double) symbolic_values; /* what the parameters that were kept as symbols would have been */
  unsigned terms;               /* bits of the equation's terms that it uses */
  LIST(int) differenced_fields; /* the params whose change from cell to cell stands for a source */
  bool has_source;
  bool takes_slopes;  /* it, or a source that it leaves out, has a prime by the place or the time */
  bool sweeps_source; /* it takes the source, which is zero, in a step along an axis */
  bool uses_sonic_list, uses_flow; /* these lines of the equation matter to it */
  span_t equal_cells;              /* where it assumes them, if it does */
  bool without_openmp;             /* in its emitted code */
  double courant_limit;            /* up to which a step counts as stable */
  target_t target;
  host_interface_t host;
  strips_t strips;
} program_t;

/* Where the outermost scheme was written. It follows the equation among the sources. */
static inline span_t program_scheme_span(const program_t *program) {
  return program->sources.items[1];
}

ir_field_t *program_add_field(program_t *program, const char *name, field_role_t role);
int program_field_index(const program_t *program, const ir_field_t *field);

/* These give the first that fits, or NULL. */
ir_field_t *program_field(const program_t *program, field_role_t role, int slot);
const stage_t *program_stage(const program_t *program, stage_kind_t kind);

bool program_has_phase(const program_t *program, phase_t phase);

/* Whether a phase has a band solve, and so cannot be cut into tiles. */
bool program_covers_grid(const program_t *program, phase_t phase);

/* Whether any stage, other than a measure, depends on these ON_ flags. */
bool program_depends(const program_t *program, unsigned on);

/* A stage with one output. */
stage_t stage_of(stage_kind_t kind, phase_t phase, ir_field_t *output, ir_t value);

/* One that has been optimised so far as to have a variant. */
stage_t stage_computing(phase_t phase, field_list_t outputs, ir_list_t values);

/* The ghosts that its widest halo needs; at least the one that a wave speed takes in. */
int program_ghosts(const program_t *program);

/* Where a stage reads a field: in any of its variants or, if it has none yet, in its values. */
reach_t stage_reach_along(const stage_t *stage, const ir_field_t *field, int axis);
static inline reach_t stage_reach(const stage_t *stage, const ir_field_t *field) {
  return stage_reach_along(stage, field, 0);
}

/* The most cells away that it reads a field along an axis, before rows have become views. */
int stage_width_along(const stage_t *stage, const ir_field_t *field, int axis);
bool stage_reads_around(const stage_t *stage, const ir_field_t *field); /* along any */

/* The fields that it reads, likewise. */
field_list_t stage_inputs(const stage_t *stage);

/* The fields whose final values it gives: a solve's unknowns, or else its outputs. */
field_list_t stage_results(const stage_t *stage);

/* Whether it reads a field, other than the grid's own, anywhere but at i. */
bool stage_reads_neighbours(const stage_t *stage);

/* Its function's name in C, and its own in a dump. */
const char *stage_name(const program_t *program, const stage_t *stage);

/* The text that --dump shows: the stages as far as the passes have brought them. */
void program_print(GString *out, const program_t *program);

#endif
