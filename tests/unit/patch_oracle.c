#include "tests/unit/patch_oracle.h"

#include "tests/unit/oracle.h"

#include <math.h>

enum { NEWTON_STEPS = 12 };

/* A central difference is then right to about 1e-11. */
static const double PERTURBATION = 1e-5;

struct patch_oracle {
  const program_t *program;
  phase_t phase;
  courant_patch patch;
  ir_inputs_t inputs;
  GRand *random;
  GHashTable *tapes; /* of the stages' expressions, by their address */
  ir_table_t values; /* a field's read, shifted to a point -> double */
};

typedef struct {
  patch_oracle_t *oracle;
  shift_t point;
} reader_t;

static double read_field(const void *context, const ir_field_t *field, shift_t shift) {
  const reader_t *reader = context;
  return patch_oracle_value(reader->oracle, field, shift_sum(reader->point, shift));
}

static double evaluated(patch_oracle_t *oracle, const ir_t *e, shift_t point) {
  ir_tape_t *tape = g_hash_table_lookup(oracle->tapes, e);
  if (!tape) g_hash_table_insert(oracle->tapes, (void *)e, tape = ir_tape(*e));
  reader_t reader = {oracle, point};
  ir_inputs_t inputs = oracle->inputs;
  inputs.read = read_field;
  inputs.context = &reader;
  return ir_run(tape, &inputs);
}

static double *record_of(patch_oracle_t *oracle, const ir_field_t *field, shift_t point) {
  return ir_entry(&oracle->values, ir_shifted(field->read, point));
}

/* Gives the largest change. */
static double newton_step(patch_oracle_t *oracle, const stage_t *solve, shift_t point) {
  int size = solve->outputs.count, one = 1, info = 0, *pivots = g_new(int, size);
  double *matrix = g_new0(double, (size + 1) * (gsize)size),
         *right = matrix + (ptrdiff_t)size * size, largest = 0;
  for (int column = 0; column < size; column++) {
    double *unknown = record_of(oracle, solve->outputs.items[column], point), centre = *unknown;
    for (int side = -1; side <= 1; side += 2) {
      *unknown = centre + side * PERTURBATION;
      for (int row = 0; row < size; row++)
        matrix[column * size + row] +=
            side * evaluated(oracle, &solve->values.items[row], point) / (2 * PERTURBATION);
    }
    *unknown = centre;
  }
  for (int row = 0; row < size; row++)
    right[row] = evaluated(oracle, &solve->values.items[row], point);
  dgesv_(&size, &one, matrix, &size, pivots, right, &size, &info);
  for (int k = 0; k < size; k++) {
    *record_of(oracle, solve->outputs.items[k], point) -= info == 0 ? right[k] : NAN;
    largest = fmax(largest, fabs(right[k]));
  }
  g_free(matrix);
  g_free(pivots);
  return largest;
}

static void run_stage(patch_oracle_t *oracle, const stage_t *stage, shift_t point) {
  bool solves = stage->kind == STAGE_SOLVE;
  const ir_t *first_values = solves ? stage->system->guesses.items : stage->values.items;
  for (int k = 0; k < stage->outputs.count; k++) {
    double value = evaluated(oracle, &first_values[k], point);
    *record_of(oracle, stage->outputs.items[k], point) = value;
  }
  for (int step = 0; solves && step < NEWTON_STEPS; step++)
    if (newton_step(oracle, stage, point) < 1e-9 || stage->system->linearised) return;
}

static const stage_t *stage_giving(const patch_oracle_t *oracle, const ir_field_t *field) {
  FOR_EACH (stage, oracle->program->stages)
    FOR_EACH (output, stage->outputs)
      if (*output == field && stage->phase == oracle->phase) return stage;
  return NULL;
}

/* No point is a mirror image or lies beyond a side. */
static double place_value(const courant_patch *patch, const ir_field_t *field, shift_t point) {
  if (field->place == COURANT_PLACE_ORIENTATION) return 1;
  if (field->place == COURANT_PLACE_FIXED_SIDE) return 0;
  int axis = field->slot;
  double cells = (double)(patch->first[axis] + point.along[axis]) + (patch->nodes ? 0 : 0.5);
  return patch->lower[axis] + cells * patch->spacing[axis];
}

patch_oracle_t *patch_oracle_create(const program_t *program, phase_t phase, courant_patch patch,
                                    ir_inputs_t inputs, GRand *random) {
  arena_t *arena = program->graph->arena;
  patch_oracle_t *oracle = ARENA_NEW(arena, patch_oracle_t, 1);
  inputs.dx = patch.spacing[0];
  inputs.dy = patch.spacing[1];
  inputs.dz = patch.spacing[2];
  *oracle = (patch_oracle_t){program,
                             phase,
                             patch,
                             inputs,
                             random,
                             arena_table(arena, g_direct_hash, g_direct_equal),
                             IR_TABLE(arena, double)};
  return oracle;
}

bool patch_oracle_gives(const patch_oracle_t *oracle, const ir_field_t *field) {
  return stage_giving(oracle, field) != NULL;
}

double patch_oracle_value(patch_oracle_t *oracle, const ir_field_t *field, shift_t point) {
  if (field->role == FIELD_SPACING) return oracle->patch.spacing[0];
  if (field->role == FIELD_POSITION) return place_value(&oracle->patch, field, point);
  const double *known = ir_find(&oracle->values, ir_shifted(field->read, point));
  if (known) return *known;
  if (field->role == FIELD_STATE || field->role == FIELD_PREVIOUS)
    return *record_of(oracle, field, point) = g_rand_double_range(oracle->random, -0.5, 1.3);
  const stage_t *stage = stage_giving(oracle, field);
  g_assert(stage);
  run_stage(oracle, stage, point);
  return *record_of(oracle, field, point);
}
