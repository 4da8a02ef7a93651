/* What a program offers to a host, which is the code that owns the arrays and calls a kernel on its
 * patches. compiler/host/ works this out, and each back end prints it. */
#ifndef COURANT_IR_HOST_INTERFACE_H
#define COURANT_IR_HOST_INTERFACE_H

#include "compiler/ir/ir.h"

typedef LIST(ir_field_t *) field_list_t;

typedef enum {
  TARGET_SOLVER, /* stages on CPU vectors, driven by our runtime */
  TARGET_PATCH,  /* the same stages, behind functions that a host calls on a patch */
  TARGET_DEVICE, /* a plain function of one cell for each stage */
} target_t;

/* What is emitted only on request. */
typedef struct {
  bool fluxes, stable_step, rhs, jacobian, separate_stages;
  const bool *arrays; /* for each param, whether it is a field in the host's array; or NULL */
} host_features_t;

/* Some of the host's arrays under one name, such as `u` with an array for each unknown. */
typedef struct {
  const char *name;
  const char *meaning; /* a phrase for the header */
  field_list_t fields;
  bool is_list;   /* otherwise it has one field, and takes no subscript */
  bool is_output; /* of some routine; an inner state is also an input of later ones */
} host_array_t;

typedef enum {
  GIVES_ARRAYS,
  GIVES_LARGEST,       /* the largest value of its last stage, which is a measure */
  GIVES_LEAST_INVERSE, /* one over that value */
} routine_result_t;

/* A function that a host calls: some stages, in order, each on the patch grown by its halo. A stage
 * may be in several routines. The halo of one whose outputs are on faces includes the last face,
 * and its value at i is that of the face before cell i. */
typedef struct {
  const char *name;    /* it follows the kernel's name, as in NAME_step */
  const char *purpose; /* whole sentences for the header */
  LIST(int) stages;    /* places in the program's list */
  routine_result_t result;
  bool takes_dt; /* it is a step, or a part of one */
} routine_t;

/* One `step` that the scheme takes inside its own. */
typedef struct {
  span_t scheme; /* where that was named */
  unsigned terms;
  ir_t dt;
  bool in_sweep, starts_sweep; /* along one axis of several */
} inner_step_t;

/* One unknown's part of the waves of a Riemann problem. `sum` is written in the speeds and the
 * waves, and the equation promises that it equals `value`. */
typedef struct {
  int unknown;
  ir_list_t speeds, waves;
  ir_t sum, value;
} wave_sum_t;

/* What lowering knows, and the stages no longer show. */
typedef struct {
  LIST(inner_step_t) steps;
  const char *stable_step_purpose;
  span_t starter; /* the scheme after `start with` */
  /* With --fluxes: */
  ir_t flux[AXIS_COUNT]; /* the equation's, in cell i */
  bool flux_varies;      /* with the place */
  ir_t source;           /* at some state; a part is 0 if that unknown has none */
  ir_t source_switch; /* a leaf: the stages have the source where it is 1, and not where it is 0 */
  LIST(wave_sum_t) wave_sums;
} host_facts_t;

typedef struct {
  host_features_t features;
  host_facts_t facts;
  LIST(host_array_t) arrays;
  LIST(routine_t) routines;
} host_interface_t;

#endif
