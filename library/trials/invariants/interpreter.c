#include "library/trials/invariants/interpreter.h"

#include "compiler/ir/derive.h"
#include "compiler/ir/evaluate.h"
#include "compiler/proof/periodic.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 20 };

/* Of Newton's last change. The next would be of the size of its square. */
static const double CONVERGED = 1e-11;

typedef struct {
  const stage_t *stage;
  ir_tape_t *tape;       /* of its values, and then the entries of a solve */
  LIST(entry_t) entries; /* of the Jacobian */
  int operations;
} taped_stage_t;

struct interpreter {
  const program_t *program;
  int points;
  GHashTable *arrays; /* field -> its values */
  LIST(taped_stage_t) stages;
  const interpreted_grid_t *grid;
  int point; /* that is being computed */
  ir_inputs_t inputs;
  double work;
};

static double *array_of(const interpreter_t *interpreter, const ir_field_t *field) {
  return g_hash_table_lookup(interpreter->arrays, field);
}

static int wrapped(int index, int cells) { return (index % cells + cells) % cells; }

static int point_at(const interpreter_t *interpreter, shift_t shift) {
  int point = 0;
  for (int axis = 0, stride = 1; axis < AXIS_COUNT; axis++) {
    int cells = interpreter->grid->cells[axis];
    if (cells > 1)
      point += wrapped(interpreter->point / stride + shift.along[axis], cells) * stride;
    stride *= cells;
  }
  return point;
}

static double coordinate_at(const interpreter_t *interpreter, int axis, int offset) {
  const interpreted_grid_t *grid = interpreter->grid;
  int index = interpreter->point, cells = grid->cells[axis];
  for (int faster = 0; faster < axis; faster++) index /= grid->cells[faster];
  index = index % cells + offset;
  if (!grid->positions) return (index + 0.5) * grid->widths[axis];
  return grid->positions[wrapped(index, cells)] + (index - wrapped(index, cells)) * grid->widths[0];
}

static double read_field(const void *context, const ir_field_t *field, shift_t shift) {
  const interpreter_t *interpreter = context;
  if (field->role == FIELD_POSITION)
    return coordinate_at(interpreter, field->slot, shift.along[field->slot]);
  if (field->role == FIELD_SPACING)
    return coordinate_at(interpreter, 0, shift.along[0] + 1) -
           coordinate_at(interpreter, 0, shift.along[0]);
  return array_of(interpreter, field)[point_at(interpreter, shift)];
}

static taped_stage_t taped(arena_t *arena, const stage_t *stage) {
  taped_stage_t result = {.stage = stage};
  ir_list_t roots = {0};
  FOR_EACH (value, stage->values) LIST_PUSH(arena, roots, *value);
  for (int relation = 0; stage->kind == STAGE_SOLVE && relation < stage->values.count; relation++) {
    for (int unknown = 0; unknown < stage->outputs.count; unknown++) {
      const ir_field_t *field = stage->outputs.items[unknown];
      ir_t value = stage->values.items[relation];
      reach_t reach = ir_reach_along(value, field, stage->system->along);
      for (int offset = reach.lowest; reach.reads && offset <= reach.highest; offset++) {
        LIST_PUSH(arena, result.entries, (entry_t){relation, unknown, offset});
        LIST_PUSH(
            arena, roots,
            ir_derive(value, ir_shifted(field->read, shift_along(stage->system->along, offset))));
      }
    }
  }
  result.tape = ir_tape_of_all(roots);
  result.operations = 2 * ir_nodes(roots).count;
  return result;
}

interpreter_t *interpreter_create(arena_t *arena, const program_t *program, int points) {
  interpreter_t *interpreter = ARENA_NEW(arena, interpreter_t, 1);
  *interpreter = (interpreter_t){program, points, .arrays = arena_table(arena, NULL, NULL)};
  FOR_EACH (field, program->fields)
    g_hash_table_insert(interpreter->arrays, *field, ARENA_NEW(arena, double, points));
  stages_t stages = periodic_stages(program);
  FOR_EACH (stage, stages)
    if (stage->phase != PHASE_MEASURE) LIST_PUSH(arena, interpreter->stages, taped(arena, stage));
  return interpreter;
}

double interpreter_work(const interpreter_t *interpreter) { return interpreter->work; }

static void run_at(interpreter_t *interpreter, const taped_stage_t *stage, int point) {
  interpreter->point = point;
  interpreter->work += stage->operations;
  ir_run(stage->tape, &interpreter->inputs);
}

/* Each row ends with its right-hand side, where the solution is left. Most entries are zero. */
static void eliminate(double *matrix, ptrdiff_t size) {
  ptrdiff_t width = size + 1;
  for (ptrdiff_t column = 0; column < size; column++) {
    double *top = matrix + column * width, *best = top;
    for (double *row = top; row < matrix + size * width; row += width)
      if (fabs(row[column]) > fabs(best[column])) best = row;
    for (ptrdiff_t k = column; best != top && k < width; k++) {
      double kept = top[k];
      top[k] = best[k];
      best[k] = kept;
    }
    for (double *row = matrix; row < matrix + size * width; row += width) {
      if (row == top || row[column] == 0) continue;
      double factor = row[column] / top[column];
      for (ptrdiff_t k = column + 1; k < width; k++) row[k] -= factor * top[k];
    }
  }
  for (ptrdiff_t k = 0; k < size; k++) matrix[k * width + size] /= matrix[k * width + k];
}

/* Returns the largest change, as a share of the largest value. */
static double newton_step(interpreter_t *interpreter, const taped_stage_t *solve) {
  const stage_t *stage = solve->stage;
  ptrdiff_t count = stage->outputs.count, size = count * interpreter->points, width = size + 1;
  double *matrix = g_new0(double, (size_t)(size * width)), change = 0, largest = DBL_MIN;
  for (int point = 0; point < interpreter->points; point++) {
    run_at(interpreter, solve, point);
    double *rows = matrix + point * count * width;
    for (int k = 0; k < count; k++) rows[k * width + size] = ir_result(solve->tape, k);
    for (int k = 0; k < solve->entries.count; k++) {
      entry_t entry = solve->entries.items[k];
      int other = point_at(interpreter, shift_along(stage->system->along, entry.offset));
      rows[entry.relation * width + other * count + entry.unknown] +=
          ir_result(solve->tape, (int)count + k);
    }
  }
  eliminate(matrix, size);
  interpreter->work += (double)(size * size);
  for (ptrdiff_t k = 0; k < size; k++) {
    double *value = &array_of(interpreter, stage->outputs.items[k % count])[k / count];
    *value -= matrix[k * width + size];
    change += fabs(matrix[k * width + size]);
    largest += fabs(*value);
  }
  g_free(matrix);
  return change / largest;
}

static bool run_solve(interpreter_t *interpreter, const taped_stage_t *solve) {
  const system_t *system = solve->stage->system;
  for (int k = 0; k < system->unknowns.count; k++) {
    ir_t guess = system->guesses.items[k];
    for (interpreter->point = 0; interpreter->point < interpreter->points; interpreter->point++)
      array_of(interpreter, system->unknowns.items[k])[interpreter->point] =
          guess.node->field ? read_field(interpreter, guess.node->field, guess.shift) : 0;
  }
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double change = newton_step(interpreter, solve);
    if (system->linearised || !(change > CONVERGED)) return isfinite(change);
  }
  return false;
}

static bool run_phase(interpreter_t *interpreter, phase_t phase) {
  FOR_EACH (taped_stage, interpreter->stages) {
    const stage_t *stage = taped_stage->stage;
    if (stage->phase != phase ||
        (stage->guard.node && ir_evaluate(stage->guard, &interpreter->inputs) == 0))
      continue;
    if (stage->kind == STAGE_SOLVE && !run_solve(interpreter, taped_stage)) return false;
    for (int point = 0; stage->kind != STAGE_SOLVE && point < interpreter->points; point++) {
      run_at(interpreter, taped_stage, point);
      for (int k = 0; k < stage->outputs.count; k++)
        array_of(interpreter, stage->outputs.items[k])[point] = ir_result(taped_stage->tape, k);
    }
  }
  return true;
}

static double *level_of(const interpreter_t *interpreter, field_role_t role, int slot) {
  return array_of(interpreter, program_field(interpreter->program, role, slot));
}

static void advance_levels(interpreter_t *interpreter, int first_slot) {
  size_t bytes = sizeof(double) * (size_t)interpreter->points;
  for (int slot = first_slot; level_of(interpreter, FIELD_STATE, slot); slot++) {
    double *previous = level_of(interpreter, FIELD_PREVIOUS, slot),
           *state = level_of(interpreter, FIELD_STATE, slot);
    if (previous) memcpy(previous, state, bytes);
    memcpy(state, level_of(interpreter, FIELD_NEXT, slot), bytes);
  }
}

steps_result_t interpret_steps(interpreter_t *interpreter, const interpreted_grid_t *grid,
                               int steps, double *values) {
  int count = interpreter->program->unknown_names.count;
  ptrdiff_t points = interpreter->points;
  interpreter->grid = grid;
  interpreter->inputs = (ir_inputs_t){grid->params,          .dt = grid->dt,
                                      .dx = grid->widths[0], .top_speed = grid->top_speed,
                                      .read = read_field,    .context = interpreter,
                                      .dy = grid->widths[1], .dz = grid->widths[2]};
  for (int k = 0; k < count; k++)
    memcpy(level_of(interpreter, FIELD_STATE, k), values + k * points,
           sizeof(double) * (size_t)points);
  if (!run_phase(interpreter, PHASE_SETUP)) return STEPS_UNSOLVED;
  advance_levels(interpreter, count);
  for (int step = 0; step < steps; step++) {
    interpreter->inputs.n = step;
    interpreter->inputs.t = step * grid->dt;
    bool starts = step == 0 && program_has_phase(interpreter->program, PHASE_FIRST_STEP);
    if (!run_phase(interpreter, starts ? PHASE_FIRST_STEP : PHASE_STEP)) return STEPS_UNSOLVED;
    advance_levels(interpreter, 0);
  }
  for (ptrdiff_t k = 0; k < count * points; k++) {
    values[k] = level_of(interpreter, FIELD_STATE, (int)(k / points))[k % points];
    if (!isfinite(values[k])) return STEPS_NOT_FINITE;
  }
  return STEPS_TAKEN;
}
