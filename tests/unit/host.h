/* A host for any kernel of --kernel-only or --target device. It compiles the emitted code together
 * with a few lines that call it as the manual says, and loads the result. */
#ifndef COURANT_TESTS_HOST_H
#define COURANT_TESTS_HOST_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"
#include "runtime/interface/courant.h"
#include "runtime/interface/patch.h"

typedef struct {
  size_t (*workspace_size)(const courant_patch *patch);
  /* Runs program->host.routines[routine], which gives arrays, with the default params. `views` has
   * one for each field of each of program->host.arrays, in order. */
  courant_status (*run)(int routine, const courant_patch *patch, double t, double dt, long long n,
                        double top_speed, const courant_output *views, double *workspace);
} host_t;

/* The program is optimised. The host lasts as long as the log's arena. NULL after an error. */
const host_t *host_load(diagnostics_t *log, const program_t *program);

#endif
