/* What lowering's files share. Lowering is an interpreter of checked syntax whose numbers are
 * IR. */
#ifndef COURANT_LOWER_LOWERING_H
#define COURANT_LOWER_LOWERING_H

#include "compiler/algebra/waves.h"
#include "compiler/ir/lists.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/problem.h"
#include "compiler/tables/table.h"

typedef struct callable callable_t;

/* A local's value; its kind says which members hold. A declaration's locals are its frame. */
typedef struct value {
  ir_t number; /* or a condition, or a list; a whole field is its value at i */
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

enum { NO_AXIS = -1 };

/* What the built-in values stand for at some place. Those that have no node are not known there. */
typedef struct {
  ir_t u, x, t, dt, dx;
  ir_t left,
      right; /* the states of an average; or two places, `across` apart, for a field's slope */
  ir_t across;
  ir_t guard;  /* a condition, the same in every cell, without which the value is not needed */
  int axis;    /* of `flux`, `dx` and a lone index; NO_AXIS if the grid has several and none was
                * named */
  int indices; /* of the scheme */
  const char *name; /* for the field that a step or a solve gives there */
  bool in_scheme;
  bool in_sweep; /* of one axis among several */
} surroundings_t;

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  ir_graph_t *graph;
  program_t *program;             /* or NULL, outside a scheme */
  const lower_request_t *request; /* likewise */
  const declaration_t *equation;
  const ast_expr_t *reference; /* to it, which gives its fields; or NULL */
  int dimensions;
  const problem_t *problem;   /* or NULL, outside a problem */
  const courant_axis *axes;   /* of the run, or NULL */
  const input_t *initial;     /* a file that takes the place of the initial lines, or NULL */
  const instance_t *instance; /* of the problem, or NULL */
  struct table_file *initial_contents; /* of `initial`, once it is open */
  LIST(table_request_t) tables;        /* from which the graph's came */
  ir_field_t **arrays; /* for each param, the host's array that it is, if any; or NULL */
  surroundings_t here;
  phase_t phase;             /* of the stages that are being made */
  waves_t waves[AXIS_COUNT]; /* each has no nodes until scalar_waves makes it */
  ir_t opened;               /* the variable by which a prime or a secant was last taken */
  ir_t no_place;             /* stands for a position that was not given */
  ir_t field_offset; /* if it has a node, fields are taken this far from the place that is asked */
  const system_t *solve;   /* whose relations are being lowered, or NULL */
  int coupled_axis;        /* along which those couple cells; NO_AXIS if none, or not yet known */
  bool wants_coupled_axis; /* they would be lowered otherwise if it were known */
  ir_t next;               /* the unknowns at level n+1 */
  ir_list_t carried;       /* the state of each carried field, once its shape is known */
  unsigned terms;          /* met in the statement that is being lowered */
  span_t term_uses[TERM_COUNT]; /* where each was first met */
  span_t statement;             /* the one that is being lowered, to blame for its size */
  int work;
  bool too_large, in_quantity, blamed_dimensions;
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
/* False after an error. */
bool operands_fit(lowering_t *lowering, ir_list_t operands, span_t where);
ir_t gap_along(lowering_t *lowering, int axis);
ir_t face_after(lowering_t *lowering, ir_t x, int axis);
shift_t shift_of(lowering_t *lowering, const int *cells, span_t where); /* of an index */

/* builtins.c */
ir_t builtin_value(lowering_t *lowering, const ast_expr_t *name);
ir_t apply_builtin(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments);
ir_t member_value(lowering_t *lowering, ir_t base, const ast_expr_t *member);
/* These two are false after an error. */
bool grid_has_axis(lowering_t *lowering, int axis, span_t where);
bool require_axis(lowering_t *lowering, span_t where);

/* call.c */
const callable_t *lower_callable(lowering_t *lowering, const value_t *frame,
                                 const ast_expr_t *expr);
/* It stops early once the graph has passed its limit, which lower_number then reports. */
ir_t derivative_of(ir_t e, ir_t variable, int primes);
ir_t lower_call(lowering_t *lowering, const value_t *frame, const ast_expr_t *call);

/* equation.c. `here` has the place, time and axis at which a line is wanted, and `where` is who
 * wants it. */
ir_t variable_state(lowering_t *lowering);
ir_t as_state(lowering_t *lowering, ir_t value, span_t where); /* a constant serves every unknown */
ir_t equation_line(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                   span_t where);
ir_t line_as_written(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                     span_t where);
ir_t equation_term(lowering_t *lowering, term_t term, ir_t state, surroundings_t here,
                   span_t where);                               /* 0 if it lacks it */
ir_t equation_admits(lowering_t *lowering, ir_t state, ir_t x); /* one condition */
ir_t equation_member_at(lowering_t *lowering, int member, ir_t state, ir_t x, span_t where);
ir_t equation_field(lowering_t *lowering, int param, ir_t x, span_t where);
ir_t equation_field_slope(lowering_t *lowering, const ast_expr_t *name);
ir_t equation_flow(lowering_t *lowering, const ast_expr_t *needed_by, const ir_t *v_x_t_h);
ir_t equation_constant_diffusivity(lowering_t *lowering, span_t where);
/* For a line that was lowered without a position. */
bool needs_place(lowering_t *lowering, ir_t value);
ir_t refuse_if_placeless(lowering_t *lowering, ir_t value, span_t definition, span_t where);

/* arrays.c: the fields that are the host's arrays. */
void add_arrays(lowering_t *lowering);
ir_t sample_of_array(lowering_t *lowering, int param, ir_t x);
void read_arrays_at_points(lowering_t *lowering); /* once the stages are complete */

/* mirror.c. These change nothing unless the request is for a mirror image. */
bool is_mirrored_along(const lowering_t *lowering, int axis);
ir_t mirrored_state(lowering_t *lowering, ir_t state, span_t where);
ir_t line_in_mirror(lowering_t *lowering, const ast_expr_t *line, ir_t state, surroundings_t here,
                    span_t where);
ir_t member_in_mirror(lowering_t *lowering, const char *name, ir_t value, bool is_field);

/* ghosts.c */
bool ghosts_copy_fields(const equation_t *equation);
ir_t orientation_at(lowering_t *lowering, int axis, int cell); /* -1 behind a wall */
ir_t copied_position(lowering_t *lowering, ir_t x); /* where the fields at `x` are to be taken */
ir_t mirrored_face(lowering_t *lowering, ir_t x);
/* `term` is a source or a flow in `variables`, for which this puts `state`. */
ir_t mirrored_behind_walls(lowering_t *lowering, ir_t term, ir_t variables, ir_t state,
                           surroundings_t there);
ir_t distance_across(lowering_t *lowering, surroundings_t there);
ir_t without_odd_ghosts(lowering_t *lowering, ir_t state);

/* boundary.c: also sets the side's profile in `instance`. */
courant_boundary lower_boundary(lowering_t *lowering, instance_t *instance, int axis, int side);

/* waves.c: all along lowering->here.axis. */
const waves_t *scalar_waves(lowering_t *lowering, span_t where);
const waves_t *sonic_waves(lowering_t *lowering, const ast_expr_t *needed_by); /* or NULL */
bool flux_varies_with_place(lowering_t *lowering);
ir_list_t flux_jacobian(lowering_t *lowering, ir_t state, ir_t x, span_t where); /* its columns */
ir_t speeds_at(lowering_t *lowering, ir_t state, ir_t x, span_t where);
ir_t eigenvectors_at(lowering_t *lowering, ir_t state, ir_t x, span_t where);
ir_t average_of(lowering_t *lowering, ir_t l, ir_t r, span_t where);
ir_t speeds_between(lowering_t *lowering, ir_t l, ir_t r, span_t where);
ir_t waves_between(lowering_t *lowering, ir_t l, ir_t r, ir_t jump, span_t where);
ir_t speed_between(lowering_t *lowering, ir_t l, ir_t r, ir_t x, span_t where);
ir_t courant_number(lowering_t *lowering, span_t where);

/* trusted.c, walls.c, measures.c */
void verify_trusted_lines(lowering_t *lowering, const double *given_params);
void find_reflections(lowering_t *lowering);
void add_measures(lowering_t *lowering);

/* measures.c: along lowering->here.axis. */
ir_t state_towards_next(lowering_t *lowering, long quarters);
ir_t speed_around_cell(lowering_t *lowering);
ir_t diffusivity_along_axis(lowering_t *lowering);

/* stable_step.c */
void add_step_rate(lowering_t *lowering);

/* host_facts.c. The first two give `with_source` and waves_between, unless fluxes are wanted. */
ir_t behind_source_switch(lowering_t *lowering, ir_t with_source, ir_t without, span_t where);
ir_t noted_waves(lowering_t *lowering, ir_t l, ir_t r, ir_t jump, span_t where);
void note_equation_for_host(lowering_t *lowering);

/* terms.c */
unsigned term_bit(term_t term, int axis);
void meet_term(lowering_t *lowering, term_t term, span_t where);
bool term_vanishes(lowering_t *lowering, term_t term, int axis, const double *params);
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
/* A field for each part of `shape`; in a state, each obeys the rules of its unknown. */
ir_t add_fields(lowering_t *lowering, const char *name, field_role_t role, ir_t shape, ir_t time);
ir_t lower_time(lowering_t *lowering, const value_t *frame, const ast_expr_t *expr);
field_list_t fields_of(ir_t reads);
const ir_field_t *as_field(ir_t value); /* NULL unless it is a field as it stands */
void add_update(lowering_t *lowering, ir_t reads, ir_t value);
void add_stage(lowering_t *lowering, stage_t stage);

/* solve.c: gives each unknown's local its value. */
void lower_solve(lowering_t *lowering, value_t *frame, const action_t *action);

/* problem.c: for a problem's lines. A profile reads the place and the state that these give. */
lowering_t lowering_for(diagnostics_t *log, const instance_t *instance);
ir_t profile_place(lowering_t *lowering);
ir_t profile_state(lowering_t *lowering);
profile_t profile_of(const instance_t *instance, ir_list_t values, span_t span);

/* profiles.c */
ir_t lower_at(lowering_t *lowering, const ast_expr_t *expr, ir_t x, ir_t t);
ir_list_t lower_state_lines(lowering_t *lowering, ast_list_t pairs, ir_t x,
                            ir_t t); /* no node for an unknown that they leave out */
ir_t lower_whole_state(lowering_t *lowering, bool initial, ir_t x, ir_t t, span_t where);
ir_t lower_problem_function(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments);

/* table.c */
ir_t lower_table(lowering_t *lowering, const ast_expr_t *call);

#endif
