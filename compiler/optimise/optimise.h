/* A lowered program in; out, the same program with each stage's variants ready to be printed as C.
 */
#ifndef COURANT_OPTIMISE_OPTIMISE_H
#define COURANT_OPTIMISE_OPTIMISE_H

#include "compiler/ir/program.h"

typedef struct {
  const char *name; /* of the program after it, for --dump */
  void (*run)(stage_t *stage);
} pass_t;

/* In the order in which they run; the last has no name. */
extern const pass_t passes[];

void run_pass(const pass_t *pass, program_t *program);
void optimise(program_t *program);

#endif
