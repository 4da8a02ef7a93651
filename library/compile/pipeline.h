/* The way from checked declarations to C, and to a kernel that runs in this process:
 *
 *   lower_program -> optimise -> emit -> load_kernel
 *
 * `optimise` adds what a host has asked for, runs the passes of the program's target and checks
 * that the result fits the runtime. `emit` picks the back end of that target. */
#ifndef COURANT_LIBRARY_COMPILE_PIPELINE_H
#define COURANT_LIBRARY_COMPILE_PIPELINE_H

#include "compiler/emit/emit.h"
#include "compiler/lower/lower.h"
#include "runtime/interface/kernel.h"

typedef struct {
  lower_request_t lowering;
  const char *name; /* of the kernel */
  bool without_openmp, with_fortran;
  const char *dumped_stage; /* one of pipeline_stages, or NULL */
} code_request_t;

/* The log's arena owns the texts. */
typedef struct {
  emitted_t c;
  const char *fortran; /* if it was requested */
  const char *dump;    /* the requested stage, if it was reached, even if a later one failed */
} code_t;

/* As many as the scheme's indices and the equation's fluxes have. */
int default_dimensions(const ast_expr_t *scheme, const declaration_t *equation);

/* The stages that can be dumped for a target, from "syntax" to "c". */
name_list_t pipeline_stages(arena_t *arena, target_t target);

/* False after an error. */
bool compile_code(diagnostics_t *log, code_request_t request, code_t *code);

/* Optimises a lowered program in place, compiles it and loads it. The kernel stays loaded as long
 * as the log's arena lives. NULL after an error, or if `program` is NULL. */
const courant_kernel *compile_kernel(diagnostics_t *log, program_t *program);

/* The same, with the object passed between processes in `entry`: see load_shared_kernel. */
const courant_kernel *compile_shared_kernel(diagnostics_t *log, program_t *program, GString *entry);

#endif
