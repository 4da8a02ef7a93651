/* A program on a linear equation in; out, the matrix by which a step multiplies a wave e^(i b j) on
 * an endless grid. A scheme that is not linear is linearised about smooth, monotone data. */
#ifndef COURANT_ANALYSIS_RECURRENCE_H
#define COURANT_ANALYSIS_RECURRENCE_H

#include "compiler/analysis/forms.h"

typedef enum {
  LINEAR,           /* exactly */
  PIECEWISE_LINEAR, /* exactly, on such data */
  CURVED,           /* only to first order in a perturbation of them */
} linearity_t;

enum { LONGEST_PERIOD = 2 };

/* The members of the state are u, then u at level n-1 or the carried fields. */
typedef struct {
  int size;
  const char **names;
  bool three_levels;
  int period;                  /* 2 for a scheme that alternates */
  rf_t *steps[LONGEST_PERIOD]; /* each step's matrix, by rows */
  const rf_t *whole;           /* their product */
  rf_t forcing;                /* what a step adds to u, for a unit wave in the source */
  linearity_t linearity;
  /* The irreducible factors, in G and E, of the characteristic polynomial of a whole period. */
  LIST(factor_t) factors;
  struct stability *stability; /* stability.c keeps here what it has worked out */
} recurrence_t;

typedef struct {
  const program_t *program;
  translator_t translator;
  former_t former;
  ir_table_t solutions;   /* a solve's residuals -> the fields that stand for its unknowns */
  ir_table_t recurrences; /* a period's results -> recurrence_t * */
} lineariser_t;

/* `params` gives each of the program's params as a symbol or a function of them. */
lineariser_t *lineariser_create(const program_t *program, ring_t *ring, const rf_t *params);

/* In the branch of the probe and the shape. Equal branches give the same pointer. NULL if the
 * scheme is beyond exact arithmetic: then the translator has the obstacle, or the ring is
 * overwhelmed. */
recurrence_t *linearise(lineariser_t *lineariser, probe_t *probe, shape_t shape, phase_t phase);

/* The different recurrences of a step at a probe, over all shapes; none on failure. */
typedef LIST(recurrence_t *) recurrences_t;
recurrences_t linearise_all(lineariser_t *lineariser, probe_t *probe);

/* Whether, at a probe's numbers, the matrix of a period is a root of a polynomial in G. */
bool recurrence_satisfies(const recurrence_t *recurrence, const probe_t *probe, rf_t polynomial);

/* Resolves the stages of a phase in turn, and gives a field's next level. */
void resolve_phase(lineariser_t *lineariser, resolver_t *resolver, phase_t phase);
ir_t resolved_next(lineariser_t *lineariser, resolver_t *resolver, int slot);

#endif
