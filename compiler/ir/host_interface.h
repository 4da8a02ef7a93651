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
  bool is_list; /* otherwise it has one field, and takes no subscript */
  bool is_output;
} host_array_t;

typedef enum {
  GIVES_ARRAYS,
  GIVES_LARGEST,       /* the largest value of its last stage, which is a measure */
  GIVES_LEAST_INVERSE, /* one over that value */
} routine_result_t;

/* A function that a host calls: some stages, in order. */
typedef struct {
  const char *name;    /* it follows the kernel's name, as in NAME_step */
  const char *purpose; /* whole sentences for the header */
  LIST(int) stages;    /* places in the program's list */
  routine_result_t result;
} routine_t;

typedef struct {
  host_features_t features;
  LIST(host_array_t) arrays;
  LIST(routine_t) routines;
} host_interface_t;

#endif
