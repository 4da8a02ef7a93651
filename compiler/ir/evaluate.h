/* The evaluator: one operation at a time, in doubles, exactly as the graph has them. It gives a
 * problem its numbers, explains a failed step, and is the tests' oracle for every pass. */
#ifndef COURANT_IR_EVALUATE_H
#define COURANT_IR_EVALUATE_H

#include "compiler/ir/ir.h"

typedef struct {
  const double *params;
  double t, dt, dx, top_speed, n;
  double (*read)(const void *context, const ir_field_t *field, shift_t shift);
  const void *context;
  double dy, dz;
} ir_inputs_t;

/* One operation, on `count` operands. */
double ir_apply(op_t op, const double *v, int count);

/* The same for a node, which may be a table. */
double ir_apply_node(const ir_node_t *node, const double *operands);

/* An expression laid out to be run many times. The graph's arena owns it. */
typedef struct ir_tape ir_tape_t;

ir_tape_t *ir_tape(ir_t root);
double ir_run(ir_tape_t *tape, const ir_inputs_t *inputs);
double ir_evaluate(ir_t root, const ir_inputs_t *inputs);

/* The operations in a run. */
int ir_tape_length(const ir_tape_t *tape);

/* Runs the tape of a function of at most one field, which has the value `at`. */
double ir_run_at(ir_tape_t *tape, ir_inputs_t inputs, double at);

/* One tape for several expressions. After a run, ir_result gives the value of the kth. */
ir_tape_t *ir_tape_of_all(ir_list_t roots);
double ir_result(const ir_tape_t *tape, int k);

/* Finds how far rounding, of the inputs and of each operation, may have moved the last run's
 * results. On a tie of some test that includes the jump between its branches. ir_error then gives
 * the kth. */
void ir_estimate_errors(ir_tape_t *tape);
double ir_error(const ir_tape_t *tape, int k);

/* The operation that first made a value which is not finite, and its operands. */
typedef struct {
  const ir_node_t *node;
  double operands[2];
} ir_culprit_t;

/* Follows the last run, whose result was not finite, back through the branches that it took. */
ir_culprit_t ir_blame(const ir_tape_t *tape);

#endif
