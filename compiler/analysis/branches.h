/* IR in; out, IR without kinks: each min, max, abs, sign and `if` is replaced by the branch that is
 * taken at a probe's numbers, on smooth and monotone data. Every cell of such data takes the same
 * one. Epsilons that guard against division by zero are left out: see guards.h. */
#ifndef COURANT_ANALYSIS_BRANCHES_H
#define COURANT_ANALYSIS_BRANCHES_H

#include "compiler/analysis/probe.h"
#include "compiler/ir/program.h"

/* The signs of the data's first two derivatives. Between them they reach both sides of r = 1. */
typedef struct {
  int slope, curvature;
} shape_t;

enum { SHAPE_COUNT = 4 };
extern const shape_t shapes[SHAPE_COUNT];

/* Turns IR into rational functions. It lasts for all probes of a program. */
typedef struct {
  ring_t *ring;
  const rf_t *params;        /* what each of the program's params is */
  ir_table_t uniforms;       /* kink-free node -> rf_t */
  GHashTable *standins;      /* field -> ir_t *, the expression whose values it has, or nearly */
  const ir_node_t *obstacle; /* the first operation that was beyond exact arithmetic, or NULL */
  bool has_rounded;          /* a value that it or its former keeps has allowed for rounding */
} translator_t;

translator_t translator_create(ring_t *ring, const rf_t *params);

/* Of a kink-free expression that is the same in every cell, at t = 0. */
rf_t translate_uniform(translator_t *translator, ir_t e);

/* The rational operations, on translated operands; any other is an obstacle. */
rf_t translate_operation(translator_t *translator, ir_t e, rf_t a, rf_t b);

typedef struct resolver resolver_t;
struct resolver {
  translator_t *translator;
  probe_t *probe;
  shape_t shape;
  int step_count;
  /* Gives what an unshifted expression becomes, or no node to leave that to the resolver. */
  ir_t (*intercept)(resolver_t *resolver, ir_t e);
  void *context;
  bool read_data; /* a branch was chosen by the data */
  ir_table_t resolved, samples, unguarded;
};

resolver_t resolver_create(translator_t *translator, probe_t *probe, shape_t shape);
ir_t resolve(resolver_t *resolver, ir_t e);

/* The value, in the resolver's branch, of what is the same in every cell. */
rf_t resolve_uniform(resolver_t *resolver, ir_t e);

#endif
