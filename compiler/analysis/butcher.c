/* The stages are told apart by evaluating them on fixed rough data, at two lengths of the step. So
 * it does not matter how the author has arranged them. */
#include "compiler/analysis/butcher.h"

#include "compiler/analysis/rounding.h"
#include "compiler/ir/evaluate.h"

#include <math.h>

enum { SAMPLES = 8, WIDTH = MOST_BUTCHER_STAGES + 1 };

/* Two evaluations of one thing agree as closely as this. */
static const double AGREEMENT = 1e-9;

/* own * u + dt (of[0] F_0 + of[1] F_1 + ...). */
typedef struct {
  bool known;
  double own, of[WIDTH];
} mixture_t;

typedef struct {
  ir_inputs_t inputs;
  ir_table_t mixtures; /* unshifted node -> mixture_t */
  double *rates;       /* F on the samples, as the first stage has it */
  bool has_rates;
  tableau_t tableau;
} reader_t;

static double rough_value(const void *sample, const ir_field_t *field, shift_t shift) {
  if (field->role == FIELD_SPACING) return 1;
  if (field->role == FIELD_POSITION) return shift.along[field->slot];
  double place = *(const int *)sample + shift.along[0] + 19 * shift.along[1] + 361 * shift.along[2];
  return 1 + sin(place * place + 1) / 2;
}

static mixture_t combined(double p, mixture_t a, double q, mixture_t b) {
  mixture_t sum = {a.known && b.known, .own = p * a.own + q * b.own};
  for (int k = 0; k < WIDTH; k++) sum.of[k] = p * a.of[k] + q * b.of[k];
  return sum;
}

static mixture_t mixture_of(reader_t *reader, ir_t e);

static mixture_t multiple(reader_t *reader, double factor, ir_t e) {
  return combined(factor, mixture_of(reader, e), 0, (mixture_t){.known = true});
}

static mixture_t mixture_of_operation(reader_t *reader, ir_t e) {
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  if (ir_is(e, OP_NEG)) return multiple(reader, -1, a);
  if (ir_is(e, OP_ADD) || ir_is(e, OP_SUB))
    return combined(1, mixture_of(reader, a), ir_is(e, OP_ADD) ? 1 : -1, mixture_of(reader, b));
  if (ir_is(e, OP_MUL) && !ir_varies(a))
    return multiple(reader, ir_evaluate(a, &reader->inputs), b);
  if (ir_is(e, OP_DIV) && !ir_varies(b))
    return multiple(reader, 1 / ir_evaluate(b, &reader->inputs), a);
  return (mixture_t){0};
}

static mixture_t mixture_of(reader_t *reader, ir_t e) {
  if (!ir_varies(e) || !ir_same(e, ir_unshifted(e))) return (mixture_t){0};
  const mixture_t *kept = ir_find(&reader->mixtures, e);
  if (kept) return *kept;
  mixture_t mixture = e.node->arity > 0 ? mixture_of_operation(reader, e) : (mixture_t){0};
  return *(mixture_t *)ir_entry(&reader->mixtures, e) = mixture;
}

/* The one field of data that a value reads, or NULL. */
static const ir_field_t *sole_input(ir_t value) {
  const ir_field_t *input = NULL;
  ir_list_t nodes = ir_nodes_of(value);
  FOR_EACH (e, nodes) {
    if (!e->node->field || !ir_depends(*e, ON_FIELDS)) continue;
    if (input) return NULL;
    input = e->node->field;
  }
  return input;
}

/* The h for which a value is its input plus h dt F; NaN if there is none. */
static double length_of_euler_step(reader_t *reader, ir_t value, const ir_field_t *input) {
  ir_tape_t *tape = ir_tape(value);
  ir_inputs_t inputs = reader->inputs;
  double rates[SAMPLES], along = 0, square = 0;
  for (int k = 0; k < SAMPLES; k++) {
    inputs.context = &k;
    rates[k] = (ir_run(tape, &inputs) - rough_value(&k, input, shift_by(0))) / inputs.dt;
    if (!reader->has_rates) reader->rates[k] = rates[k];
    along += rates[k] * reader->rates[k];
    square += reader->rates[k] * reader->rates[k];
  }
  reader->has_rates = true;
  for (int k = 0; k < SAMPLES; k++)
    if (!(fabs(rates[k] - along / square * reader->rates[k]) <= AGREEMENT * sqrt(square)))
      return NAN;
  return along / square;
}

/* False unless it is a row of a tableau. */
static bool set_row(tableau_t *tableau, mixture_t mixture) {
  for (int k = 0; k < WIDTH; k++) tableau->a[tableau->stages][k] = mixture.of[k];
  return mixture.known && fabs(mixture.own - 1) < 10 * ROUNDING_DEFECT;
}

/* Steps from one input evaluate F once, so they are one stage. This gives the first whose row is
 * the one just set. */
static int stage_of_new_row(const tableau_t *tableau) {
  for (int stage = 0; stage < tableau->stages; stage++) {
    double distance = 0, size = 0;
    for (int k = 0; k < tableau->stages; k++) {
      distance += fabs(tableau->a[stage][k] - tableau->a[tableau->stages][k]);
      size += fabs(tableau->a[stage][k]);
    }
    if (distance <= AGREEMENT * size) return stage;
  }
  return tableau->stages;
}

static mixture_t result_of_stage(reader_t *reader, ir_t value) {
  tableau_t *tableau = &reader->tableau;
  const ir_field_t *input = ir_depends(value, ON_DT) ? sole_input(value) : NULL;
  if (!input) return mixture_of(reader, value);
  mixture_t result = mixture_of(reader, input->read);
  if (!set_row(tableau, result)) return (mixture_t){0};
  int stage = stage_of_new_row(tableau);
  if (stage == MOST_BUTCHER_STAGES) return (mixture_t){0};
  if (stage == tableau->stages) tableau->stages++;
  double length = length_of_euler_step(reader, value, input);
  result.of[stage] += length;
  result.known = isfinite(length);
  return result;
}

static bool read_tableau(reader_t *reader, const program_t *program, double dt) {
  reader->inputs.dt = dt;
  reader->mixtures = IR_TABLE(program->graph->arena, mixture_t);
  reader->tableau.stages = 0;
  *(mixture_t *)ir_entry(&reader->mixtures, program_field(program, FIELD_STATE, 0)->read) =
      (mixture_t){true, .own = 1};
  FOR_EACH (stage, program->stages) {
    if (stage->phase != PHASE_STEP) continue;
    if (stage->kind != STAGE_UPDATE) return false;
    mixture_t result = result_of_stage(reader, stage->values.items[0]);
    *(mixture_t *)ir_entry(&reader->mixtures, stage->outputs.items[0]->read) = result;
  }
  return set_row(&reader->tableau, mixture_of(reader, program_field(program, FIELD_NEXT, 0)->read));
}

const tableau_t *butcher_tableau(const subject_t *subject) {
  static const double params[MODEL_PARAM_COUNT] = {0.8, 0.3, 0.6, 1, 1};
  arena_t *arena = subject->library->arena;
  const program_t *program =
      subject_lower_on_grid(subject, subject->dimensions, subject->has_source, true);
  reader_t *reader = ARENA_NEW(arena, reader_t, 1);
  reader->inputs = (ir_inputs_t){
      params, .dx = 1, .dy = 1, .dz = 1, .top_speed = params[MODEL_C], .read = rough_value};
  reader->rates = ARENA_NEW(arena, double, SAMPLES);
  if (!program || !read_tableau(reader, program, 0.25)) return NULL;
  tableau_t *tableau = ARENA_NEW(arena, tableau_t, 1);
  *tableau = reader->tableau;
  reader->inputs.n = 1;
  if (tableau->stages < 2 || !read_tableau(reader, program, 0.5)) return NULL;
  double sum = 0;
  for (int k = 0; k < tableau->stages; k++) sum += tableau->a[tableau->stages][k];
  for (int i = 0; i <= tableau->stages; i++) {
    for (int k = 0; k < i; k++) {
      if (!(fabs(tableau->a[i][k] - reader->tableau.a[i][k]) < AGREEMENT * fabs(sum))) return NULL;
      tableau->a[i][k] /= sum;
    }
  }
  return tableau;
}

/* A rooted tree, with its elementary weight at each stage, and the same without cancellation. */
typedef struct {
  int order;
  double density, weights[WIDTH], sizes[WIDTH];
} tree_t;

/* `branch` is joined to the root of `trunk`. */
static tree_t grafted(const tableau_t *tableau, const tree_t *trunk, const tree_t *branch) {
  tree_t tree = {.order = trunk->order + branch->order};
  tree.density = trunk->density / trunk->order * tree.order * branch->density;
  for (int i = 0; i < tableau->stages; i++) {
    for (int k = 0; k < i; k++) {
      tree.weights[i] += trunk->weights[i] * tableau->a[i][k] * branch->weights[k];
      tree.sizes[i] += trunk->sizes[i] * fabs(tableau->a[i][k]) * branch->sizes[k];
    }
  }
  return tree;
}

static bool meets_condition(const tableau_t *tableau, const tree_t *tree) {
  double defect = -1 / tree->density, scale = 1 / tree->density;
  for (int k = 0; k < tableau->stages; k++) {
    defect += tableau->a[tableau->stages][k] * tree->weights[k];
    scale += fabs(tableau->a[tableau->stages][k]) * tree->sizes[k];
  }
  return fabs(defect) <= ROUNDING_DEFECT * scale;
}

int butcher_order(arena_t *arena, const tableau_t *tableau) {
  LIST(tree_t) trees = {0};
  tree_t root = {1, .density = 1};
  for (int k = 0; k < WIDTH; k++) root.weights[k] = root.sizes[k] = 1;
  LIST_PUSH(arena, trees, root);
  for (int order = 2; order <= HIGHEST_BUTCHER_ORDER; order++) {
    int count = trees.count;
    for (int k = 0; k < count * count; k++) {
      const tree_t *trunk = &trees.items[k / count], *branch = &trees.items[k % count];
      if (trunk->order + branch->order != order) continue;
      tree_t tree = grafted(tableau, trunk, branch);
      if (!meets_condition(tableau, &tree)) return order - 1;
      LIST_PUSH(arena, trees, tree);
    }
  }
  return HIGHEST_BUTCHER_ORDER;
}

/* Whether every stage is a convex combination of u and of Euler steps of length dt/r. Their shares
 * are the entries of r A (I + r A)^-1. */
static bool is_convex_at(const tableau_t *tableau, double r) {
  double shares[WIDTH][WIDTH];
  for (int i = 0; i <= tableau->stages; i++) {
    double left_for_u = 1;
    for (int j = 0; j < i; j++) {
      double share = r * tableau->a[i][j];
      for (int k = j + 1; k < i; k++) share -= r * tableau->a[i][k] * shares[k][j];
      if (share < -ROUNDING_DEFECT * r * r) return false;
      left_for_u -= shares[i][j] = share;
    }
    if (left_for_u < -ROUNDING_DEFECT) return false;
  }
  return true;
}

/* It is at most the number of stages. The result has six decimals. */
double ssp_coefficient(const tableau_t *tableau) {
  double good = 0, bad = tableau->stages + 1;
  while (bad - good > 1e-8) {
    double middle = (good + bad) / 2;
    *(is_convex_at(tableau, middle) ? &good : &bad) = middle;
  }
  return round(1e6 * good) / 1e6;
}
