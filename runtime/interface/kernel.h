/* How a generated kernel describes itself to the runtime. The kernel computes strips of cells; the
 * runtime owns the grid, the boundaries and time. */
#ifndef COURANT_RUNTIME_INTERFACE_KERNEL_H
#define COURANT_RUNTIME_INTERFACE_KERNEL_H

#include "runtime/interface/strip.h"

#include <stdbool.h>
#include <stddef.h>

enum {
  COURANT_AXES = 3,
  COURANT_MOST_UNKNOWNS = 8,
  COURANT_MOST_STATES = 32,
  COURANT_MOST_BANDS = 64
};

/* An emitted file makes room for its own fields only. */
#ifndef COURANT_MOST_FIELDS
#define COURANT_MOST_FIELDS 1024
#endif

typedef enum {
  COURANT_FIELD_STATE,    /* an unknown, or a carried field, at the start of the step */
  COURANT_FIELD_NEXT,     /* the same at its end */
  COURANT_FIELD_PREVIOUS, /* an unknown a step earlier */
  COURANT_FIELD_GIVEN,    /* a field of the equation whose values the host gives */
  COURANT_FIELD_GRID,     /* a temporary that covers the grid */
  COURANT_FIELD_FIXED,    /* a function of the place alone, computed once */
  COURANT_FIELD_TILE,     /* a temporary that covers a tile and its halo */
  COURANT_FIELD_LINES,    /* one that covers the lines that a band solve is at */
  COURANT_FIELD_VIEW,     /* another field, some rows away */
  COURANT_FIELD_SCRATCH,  /* lasts until the next strip */
  COURANT_FIELD_POSITION, /* a coordinate, made for one strip at a time */
  COURANT_FIELD_SPACING,  /* from a point to the next, likewise */
} courant_field_role;

typedef enum {
  COURANT_NO_RULES,          /* its stage computes its ghosts too */
  COURANT_RULES_OF_STATE,    /* the axis's boundary rules give them */
  COURANT_RULES_OF_GRADIENT, /* the rules that these imply for the derivative */
} courant_field_rules;

/* What a kernel can know of a point's place on an axis. */
typedef enum {
  COURANT_PLACE_COORDINATE,
  /* The coordinate of the point whose state a ghost copies or mirrors; elsewhere its own. */
  COURANT_PLACE_COPIED_COORDINATE,
  /* -1 in the mirror image behind a wall, 0 at a node on a wall, and 1 elsewhere. */
  COURANT_PLACE_ORIENTATION,
  /* In the ghost cell next to a `fixed` side, the direction of the grid from it: 1 or -1. It is 0
   * elsewhere. */
  COURANT_PLACE_FIXED_SIDE,
} courant_place_kind;

COURANT_INLINE bool courant_is_coordinate(courant_place_kind kind) {
  return kind == COURANT_PLACE_COORDINATE || kind == COURANT_PLACE_COPIED_COORDINATE;
}

/* A profile is a function of the place and the time that a kernel in floats computes in doubles. */
enum { COURANT_PROFILE_CELLS = 128 };

typedef struct courant_profile_strip {
  courant_real *values;
  ptrdiff_t n; /* at most COURANT_PROFILE_CELLS */
  /* Gives n values of a coordinate or of the spacing, so many cells away along each axis. */
  void (*fetch)(const struct courant_profile_strip *strip, int field, const int *shift,
                double *places);
  const void *engine;
  ptrdiff_t at[COURANT_AXES];
} courant_profile_strip;

typedef struct {
  courant_field_role role;
  int slot;    /* of a level: the unknowns', then the carried fields'. Of a position, its axis.
                * Temporaries of a tile that have the same slot share an array */
  int unknown; /* whose boundary rules it obeys */
  int viewed;  /* of a view */
  int rows[COURANT_AXES]; /* how far away along y and z a view or a position is */
  int feeds;   /* of a Newton stage's output: the field of which it is the next iterate */
  int becomes; /* if not 0, the next level that is a mere copy of this temporary */
  courant_place_kind place; /* of a position: what it shows */
  /* Of a position that is a profile. */
  void (*profile)(const void *constants, const courant_profile_strip *strip);
  courant_field_rules rules;
  size_t time; /* where among the constants the time of those rules is, in bytes */
} courant_field;

/* To give cell i, a stage reads a field from i + lowest to i + highest, or writes it at i. */
typedef struct {
  int field;
  int lowest, highest;
} courant_access;

typedef enum {
  COURANT_STAGE_UPDATE,
  COURANT_STAGE_SHARED,   /* work that later stages share; they may not use every value of it */
  COURANT_STAGE_NEWTON,   /* one iteration in each cell, repeated until its last output is zero */
  COURANT_STAGE_MATRIX,   /* an output for each entry of the next stage's system */
  COURANT_STAGE_RESIDUAL, /* an output for each relation of its system */
  COURANT_STAGE_SPEED,    /* of the fastest wave between i and the next cell that it reads */
  COURANT_STAGE_FORECAST, /* of the fastest wave that the source's change could start by t + dt */
  COURANT_STAGE_DIFFUSIVITY, /* its size, in a cell and on its faces */
  COURANT_STAGE_ADMISSIBLE,  /* 0, or the number of a condition that the state breaks */
} courant_stage_kind;

typedef enum {
  COURANT_PHASE_STEP,
  COURANT_PHASE_FIRST_STEP, /* in place of a step that would need a previous level */
  COURANT_PHASE_SETUP,      /* before the first step: its next levels start the carried fields */
  COURANT_PHASE_MEASURE,
  COURANT_PHASE_ONCE, /* when the grid is made: it gives the fixed fields */
} courant_phase;

/* The derivative of a relation at i by an unknown at i + offset. */
typedef struct {
  int relation, unknown, offset;
} courant_entry;

/* Relations that couple cells, as many as there are unknowns. Three stages in a row give a guess
 * for these, the matrix and the residual. */
typedef struct {
  const int *unknowns; /* fields */
  int unknown_count;
  const courant_entry *entries;
  int entry_count;
  bool on_faces; /* the relations stand between the points, and the boundary rules close them */
  bool iterates; /* one step of Newton's method is not enough */
  bool steady;   /* the matrix changes only with dt */
  bool uniform;  /* and is the same on every line */
  int along;     /* the axis of the lines on which its cells are coupled */
} courant_system;

typedef struct {
  courant_stage_kind kind;
  courant_phase phase;
  courant_strip_function *run;
  const courant_access *accesses;
  int read_count, access_count;                  /* the reads come first */
  int before[COURANT_AXES], after[COURANT_AXES]; /* cells around a tile that need its results */
  bool covers_grid;                              /* its phase takes the whole grid as one tile */
  const courant_system *system;                  /* of a residual stage */
  ptrdiff_t guard; /* it runs only if the constant at this byte is not zero; -1 for always */
} courant_stage;

/* y = scale * value - multiplier * (the y before) takes the place of each value of some lines. */
typedef struct {
  courant_real *values;
  ptrdiff_t rows, row_pitch, lines, line_pitch;
  bool continues; /* there is a y before the first row; else it is 0 */
  const double *scales, *multipliers;
  ptrdiff_t scale_step, multiplier_step; /* from a row to the next; both or neither are 0 */
} courant_recurrence;

typedef void courant_recur(const courant_recurrence *recurrence);

typedef struct {
  int dimensions, unknown_count;
  const struct courant_boundaries *boundaries; /* see boundary_stage.h */
  int lanes, strip;
  int ghosts;       /* that any field needs on each side */
  int stride;       /* the values in a buffer: a strip and its ghosts */
  int buffer_count; /* that the strip functions need */
  int cost;         /* of a step in one cell, in additions */
  int param_count;
  size_t constants_size;
  /* Fill in the constants: those that hold for a run, then those that hold for a step. */
  void (*prepare_run)(const courant_scalars *scalars, void *constants);
  void (*prepare_step)(const courant_scalars *scalars, void *constants);
  const courant_field *fields;
  int field_count;
  const courant_stage *stages;
  int stage_count;
  /* With a band solve: its inner loops. The second returns whether what it leaves is finite. */
  courant_recur *recur;
  bool (*subtract)(courant_real *values, const courant_real *amounts, ptrdiff_t n);
  /* With tables: whether they all reach over this axis. */
  bool (*tables_cover)(int along, double lower, double upper, double spacing);
  bool has_source;
  bool needs_top_speed; /* scalars.top_speed must be measured before each step */
  bool needs_equal_cells;
  double courant_limit; /* up to which a step counts as stable */
} courant_kernel;

#ifndef COURANT_KERNEL_ONLY

#define COURANT_FOR_STAGES(stage, kernel)                                                          \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name cannot stand in parentheses */    \
  for (const courant_stage *stage = (kernel)->stages;                                              \
       (stage) < (kernel)->stages + (kernel)->stage_count; (stage)++)

/* The first that fits, or else -1 or NULL. */
COURANT_INTERNAL int courant_find_field(const courant_kernel *kernel, courant_field_role role,
                                        int slot);
COURANT_INTERNAL const courant_stage *courant_find_stage(const courant_kernel *kernel,
                                                         courant_stage_kind kind);

COURANT_INTERNAL int courant_count_fields(const courant_kernel *kernel, courant_field_role role);
COURANT_INTERNAL bool courant_has_phase(const courant_kernel *kernel, courant_phase phase);

/* For a measure, which may be NULL: whether it changes with the state, and the most cells ahead
 * that it reads. */
COURANT_INTERNAL bool courant_reads_state(const courant_kernel *kernel, const courant_stage *stage);
COURANT_INTERNAL int courant_stage_reach(const courant_kernel *kernel, const courant_stage *stage,
                                         int along);

#endif

#endif
