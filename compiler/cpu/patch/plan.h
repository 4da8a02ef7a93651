/* A program for patches in; out, what its driver (runtime/patch/driver.h) needs to know: the arrays
 * of each routine, where the fields of each stage are in them, and the size of a tile. */
#ifndef COURANT_CPU_PATCH_PLAN_H
#define COURANT_CPU_PATCH_PLAN_H

#include "compiler/ir/program.h"

/* In the order in which a routine lists its arrays. */
typedef enum {
  STORAGE_INPUT,
  STORAGE_OUTPUT,
  STORAGE_WIDE_OUTPUT, /* its stage computes more than the host has room for */
  STORAGE_TEMPORARY,
  STORAGE_ROW, /* a temporary that is the same along y and z, or that lasts for one row */
} storage_role_t;

typedef struct {
  const ir_field_t *field;
  storage_role_t role;
  int slot;      /* in the workspace */
  halo_t margin; /* around a tile: what is read of an input, and written of any other */
} storage_t;

/* A field of a stage is an array of its routine, some rows away. */
typedef struct {
  const ir_field_t *field;
  int array;
} link_t;

typedef struct {
  const stage_t *stage;
  LIST(link_t) links; /* the inputs come first */
  int inputs;
} task_t;

typedef struct {
  const routine_t *routine;
  LIST(storage_t) arrays;
  int given; /* so many of those are the host's */
  LIST(task_t) tasks;
  bool takes_t, takes_dt, takes_n, takes_top_speed;
} routine_plan_t;

typedef struct {
  LIST(routine_plan_t) routines;
  int ghosts;
  int most_arrays, most_slots; /* of any routine */
  int tile[AXIS_COUNT];
  bool accepts_positions;
} patch_plan_t;

patch_plan_t plan_patch(const program_t *program);

/* The place of a field among a routine's arrays, or -1. */
int array_of(const routine_plan_t *plan, const ir_field_t *field);

/* Whether the driver computes it from the patch: a coordinate, the spacing or a profile. */
static inline bool is_place(const ir_field_t *field) {
  return field->role == FIELD_POSITION || field->role == FIELD_SPACING;
}

#endif
