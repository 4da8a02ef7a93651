/* A lowered program in; out, the same program with each stage's variants ready to be printed as
 * C. */
#ifndef COURANT_OPTIMISE_OPTIMISE_H
#define COURANT_OPTIMISE_OPTIMISE_H

#include "compiler/ir/program.h"
#include "compiler/support/diagnostics.h"

/* A pass has one of the two functions. */
typedef struct {
  const char *name; /* of the program after it, for --dump */
  void (*on_program)(program_t *program);
  void (*on_stage)(stage_t *stage);
  unsigned skipped_for; /* a bit for each target_t that does without it */
} pass_t;

/* In the order in which they run; the last has no name. */
extern const pass_t passes[];

void run_pass(const pass_t *pass, program_t *program);

/* After the passes: whether the runtime can hold the program. False after an error. */
bool program_fits(diagnostics_t *log, const program_t *program);

/* Every pass, and then program_fits. */
bool optimise(diagnostics_t *log, program_t *program);

#endif
