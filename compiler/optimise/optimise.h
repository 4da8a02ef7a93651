/* A lowered program in; out, the same program with each stage's variants ready to be printed as
 * C. */
#ifndef COURANT_OPTIMISE_OPTIMISE_H
#define COURANT_OPTIMISE_OPTIMISE_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"

/* A pass has one of the two functions. */
typedef struct {
  const char *name; /* of the program after it, for --dump */
  unsigned targets; /* a bit for each target_t that runs it */
  void (*on_program)(program_t *program);
  void (*on_stage)(stage_t *stage);
} pass_t;

/* In the order in which they run; the last has no name. */
extern const pass_t passes[];

bool pass_runs_for(const pass_t *pass, target_t target);
void run_pass(const pass_t *pass, program_t *program);

/* After the passes: whether the runtime can hold the program. False after an error. */
bool program_fits(diagnostics_t *log, const program_t *program);

/* What a host has asked for, every pass of the program's target, and then program_fits. */
bool optimise(diagnostics_t *log, program_t *program);

/* The same, and the program is printed into `text` after the pass called `stage`; "lowered" is the
 * program before the first. */
typedef struct {
  const char *stage; /* or NULL */
  GString *text;
} dump_t;
bool optimise_and_dump(diagnostics_t *log, program_t *program, dump_t dump);

#endif
