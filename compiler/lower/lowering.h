/* What lowering's files share. Lowering is an interpreter of checked syntax whose numbers are IR.
 */
#ifndef COURANT_LOWER_LOWERING_H
#define COURANT_LOWER_LOWERING_H

#include "compiler/algebra/waves.h"
#include "compiler/lower/lower.h"

typedef struct callable callable_t;

/* A local's value; its kind says which members hold. A declaration's locals are its frame. */
typedef struct value {
  ir_t number; /* or a condition; a whole field is its value at i */
  const callable_t *callable;
  const ast_expr_t *scheme;  /* a reference, whose arguments are lowered when it takes a step... */
  const struct value *frame; /* ...among these locals */
  unsigned terms;            /* bits of the equation's terms that went into it */
} value_t;

/* A function with some of its parameters fixed. */
struct callable {
  const ast_expr_t *name; /* where it was named, and what that means */
  value_t *fixed;         /* of a declaration: one for each parameter, all zeros if open */
  int primes;
};

/* What the built-in values stand for at some place. Those that have no node are not known there. */
typedef struct {
  ir_t u, x, t, dt, dx;
  const char *name; /* for the field that a step or a solve gives there */
  bool in_scheme;
} surroundings_t;

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  ir_graph_t *graph;
  program_t *program;             /* or NULL, outside a scheme */
  const lower_request_t *request; /* likewise */
  const declaration_t *equation;
  const problem_t *problem; /* or NULL, outside a problem */
  surroundings_t here;
  phase_t phase;                /* of the stages that are being made */
  waves_t waves;                /* has no nodes until equation_waves makes it */
  unsigned terms;               /* met in the statement that is being lowered */
  span_t term_uses[TERM_COUNT]; /* where each was first met */
  span_t statement;             /* the one that is being lowered, to blame for its size */
  int work;
  bool too_large;
} lowering_t;

/* expression.c */
lowering_t lowering_create(diagnostics_t *log, const declaration_t *equation);
ir_t lower_number(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr);
ir_t lower_in(lowering_t *lowering, surroundings_t here, const value_t *frame,
              const ast_expr_t *expr);
value_t lower_value(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr,
                    kind_t kind);
ir_t lowering_zero(lowering_t *lowering); /* also what stands in for an error */
ir_t lowering_variable(lowering_t *lowering);
bool require_scheme(lowering_t *lowering, const ast_expr_t *name);

/* call.c */
const callable_t *lower_callable(lowering_t *lowering, const value_t *frame,
                                 const ast_expr_t *expr);
ir_t lower_call(lowering_t *lowering, const value_t *frame, const ast_expr_t *call);

/* equation.c */
ir_t equation_term(lowering_t *lowering, term_t term, ir_t v, ir_t x,
                   ir_t t); /* 0 if it lacks it */
void meet_term(lowering_t *lowering, term_t term, span_t where);
const waves_t *equation_waves(lowering_t *lowering);
const waves_t *equation_sonic_waves(lowering_t *lowering,
                                    const ast_expr_t *needed_by); /* or NULL */
ir_t equation_flow(lowering_t *lowering, const ast_expr_t *needed_by, const ir_t *v_x_t_h);
ir_t equation_mesh_number(lowering_t *lowering, builtin_t nu_or_r);

/* terms.c */
void verify_terms(lowering_t *lowering, const ast_expr_t *reference, const double *params,
                  unsigned used);

/* scheme.c */
value_t *bind_parameters(lowering_t *lowering, value_t scheme); /* a new frame for its body */
/* Takes one step of `scheme` from lowering->here, and returns its frame afterwards. */
const value_t *lower_scheme(lowering_t *lowering, value_t scheme);

/* step.c */
ir_t lower_step(lowering_t *lowering, const value_t *frame, const ast_expr_t *call);
/* The state after a step of a scheme that must have no history, as `use` demands. */
value_t lower_plain_step(lowering_t *lowering, value_t scheme, const char *use);
ir_field_t *add_temporary(lowering_t *lowering, const char *name, ir_t time);
void add_stage(lowering_t *lowering, stage_t stage);

/* solve.c: gives each unknown's local its value. */
void lower_solve(lowering_t *lowering, value_t *frame, const action_t *action);

/* problem.c */
ir_t lower_problem_function(lowering_t *lowering, const ast_expr_t *name, const ir_t *arguments);

#endif
