/* One phase of a lowered program on a grid without boundaries, through the evaluator. A value is
 * worked out when it is first wanted, so this knows nothing of halos. The levels that the phase
 * reads hold random numbers. */
#ifndef COURANT_TESTS_PATCH_ORACLE_H
#define COURANT_TESTS_PATCH_ORACLE_H

#include "compiler/ir/evaluate.h"
#include "compiler/ir/program.h"
#include "runtime/interface/patch.h"

typedef struct patch_oracle patch_oracle_t;

/* The program has no solve that couples cells, and its arena owns the result. Of `inputs`, the
 * params, t, dt, n and top_speed are taken. */
patch_oracle_t *patch_oracle_create(const program_t *program, phase_t phase, courant_patch patch,
                                    ir_inputs_t inputs, GRand *random);

/* Whether a stage of the phase computes this field. */
bool patch_oracle_gives(const patch_oracle_t *oracle, const ir_field_t *field);

/* `point` counts from the patch's first point. */
double patch_oracle_value(patch_oracle_t *oracle, const ir_field_t *field, shift_t point);

#endif
