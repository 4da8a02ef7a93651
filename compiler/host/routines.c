/* Lists the arrays that a host passes, and groups the stages into the functions that it calls.
 * Assumes the final stages. Changes no value. */
#include "compiler/host/host.h"

field_list_t add_host_array(program_t *program, const char *name, const char *meaning,
                            field_role_t role) {
  arena_t *arena = program->graph->arena;
  host_array_t array = {name, meaning, .is_list = true, .is_output = role == FIELD_RESULT};
  for (int k = 0; k < program->unknown_names.count; k++) {
    const char *part = arena_printf(arena, "%s_%s", name, program->unknown_names.items[k]);
    ir_field_t *field = program_add_field(program, part, role);
    field->unknown = k;
    LIST_PUSH(arena, array.fields, field);
  }
  LIST_PUSH(arena, program->host.arrays, array);
  return array.fields;
}

static void add_levels(program_t *program, host_array_t array, field_role_t role, bool carried) {
  arena_t *arena = program->graph->arena;
  array.is_list = true;
  FOR_EACH (field, program->fields)
    if ((*field)->role == role && ((*field)->slot >= program->unknown_names.count) == carried)
      LIST_PUSH(arena, array.fields, *field);
  if (array.fields.count > 0) LIST_PUSH(arena, program->host.arrays, array);
}

static void add_arrays(program_t *program) {
  host_interface_t asked_for = program->host;
  program->host = (host_interface_t){asked_for.features, .facts = asked_for.facts};
  add_levels(program, (host_array_t){"u", .meaning = "the state at t"}, FIELD_STATE, false);
  add_levels(program, (host_array_t){"u_next", "the state at t + dt", .is_output = true},
             FIELD_NEXT, false);
  add_levels(program, (host_array_t){"u_previous", .meaning = "the state at t - dt"},
             FIELD_PREVIOUS, false);
  add_levels(program, (host_array_t){"carried", .meaning = "the carried fields at t"}, FIELD_STATE,
             true);
  add_levels(program,
             (host_array_t){"carried_next", "the carried fields at t + dt", .is_output = true},
             FIELD_NEXT, true);
  FOR_EACH (array, asked_for.arrays) LIST_PUSH(program->graph->arena, program->host.arrays, *array);
}

static void add_routine(program_t *program, routine_t routine, phase_t phase,
                        stage_kind_t measure) {
  for (int k = 0; k < program->stages.count; k++) {
    const stage_t *stage = &program->stages.items[k];
    if (stage->phase == phase && (phase != PHASE_MEASURE || stage->kind == measure))
      LIST_PUSH(program->graph->arena, routine.stages, k);
  }
  routine.takes_dt = phase == PHASE_STEP || phase == PHASE_FIRST_STEP || phase == PHASE_SETUP;
  if (routine.stages.count > 0) LIST_PUSH(program->graph->arena, program->host.routines, routine);
}

static bool gives(const stage_t *stage, const ir_field_t *field) {
  FOR_EACH (output, stage->outputs)
    if (*output == field || (*output)->feeds == field) return true;
  return false;
}

/* A field of a role that `writer` gives and `reader` reads, or NULL. */
static const ir_field_t *field_between(const stage_t *writer, field_list_t read,
                                       field_role_t role) {
  FOR_EACH (input, read) {
    const ir_field_t *field = (*input)->viewed ? (*input)->viewed : *input;
    if (field->role == role && gives(writer, field)) return field;
  }
  return NULL;
}

static bool is_inner_state(const ir_field_t *field) {
  return field->role == FIELD_RESULT && field->time.node;
}

static const ir_field_t *inner_state_of(const stage_t *stage) {
  field_list_t results = stage_results(stage);
  FOR_EACH (field, results)
    if (is_inner_state(*field)) return *field;
  return NULL;
}

static bool ends_step(const stage_t *stage) {
  FOR_EACH (field, stage->outputs)
    if ((*field)->role == FIELD_NEXT || ((*field)->role == FIELD_RESULT && !is_inner_state(*field)))
      return true;
  return false;
}

/* For each stage, how many times the host must have filled ghosts before it can run. A guess goes
 * with the iteration that starts from it. Returns the largest. */
static int find_calls(const program_t *program, phase_t phase, int *call) {
  const stage_t *stages = program->stages.items;
  int last = 0;
  for (int k = 0; k < program->stages.count; k++) {
    if (stages[k].phase != phase) continue;
    field_list_t read = stage_inputs(&stages[k]);
    for (int j = 0; j < k; j++) {
      const ir_field_t *state = field_between(&stages[j], read, FIELD_RESULT);
      if (state || field_between(&stages[j], read, FIELD_TEMPORARY))
        call[k] = MAX(call[k], call[j] + (state && !gives(&stages[k], state)));
    }
    for (int j = 0; j < k && inner_state_of(&stages[k]); j++)
      if (gives(&stages[j], inner_state_of(&stages[k]))) call[j] = call[k];
    last = MAX(last, call[k]);
  }
  return last;
}

/* The stages that give this call's arrays, and all that they need from the workspace, which does
 * not last from one call to the next. */
static bool *stages_of_call(const program_t *program, phase_t phase, const int *call, int number,
                            bool is_last) {
  const stage_t *stages = program->stages.items;
  bool *runs = ARENA_NEW(program->graph->arena, bool, program->stages.count);
  for (int k = program->stages.count - 1; k >= 0; k--) {
    if (stages[k].phase != phase) continue;
    runs[k] |= ends_step(&stages[k]) ? is_last : inner_state_of(&stages[k]) && call[k] == number;
    field_list_t read = runs[k] ? stage_inputs(&stages[k]) : (field_list_t){0};
    for (int j = 0; j < k; j++) runs[j] |= field_between(&stages[j], read, FIELD_TEMPORARY) != NULL;
  }
  return runs;
}

static const char *purpose_of_call(const program_t *program, const routine_t *routine, int number,
                                   int count) {
  GString *text = arena_string(program->graph->arena);
  g_string_printf(text, "Takes part %d of %d of a step from t to t + dt.", number + 1, count);
  FOR_EACH (array, program->host.arrays) {
    const stage_t *writer = NULL;
    FOR_EACH (k, routine->stages)
      if (gives(&program->stages.items[*k], array->fields.items[0]))
        writer = &program->stages.items[*k];
    if (!writer || !is_inner_state(array->fields.items[0])) continue;
    g_string_append_printf(text, " It writes %s", array->name);
    if (writer->guard.node) g_string_append_printf(text, " only %s", guard_phrase(writer->guard));
    g_string_append(text, ": fill its ghosts before the next part.");
  }
  if (number == count - 1) g_string_append(text, " It writes u_next.");
  return text->str;
}

static void add_calls(program_t *program, const char *prefix, phase_t phase) {
  arena_t *arena = program->graph->arena;
  int *call = ARENA_NEW(arena, int, program->stages.count);
  int count = program_has_phase(program, phase) ? find_calls(program, phase, call) + 1 : 0;
  for (int number = 0; number < count; number++) {
    routine_t routine = {arena_printf(arena, "%s_%d", prefix, number + 1), .takes_dt = true};
    const bool *runs = stages_of_call(program, phase, call, number, number == count - 1);
    for (int k = 0; k < program->stages.count; k++)
      if (runs[k]) LIST_PUSH(arena, routine.stages, k);
    routine.purpose = purpose_of_call(program, &routine, number, count);
    LIST_PUSH(arena, program->host.routines, routine);
  }
}

static void add_steps(program_t *program) {
  if (program->host.features.separate_stages) {
    add_calls(program, "stage", PHASE_STEP);
    add_calls(program, "first_stage", PHASE_FIRST_STEP);
    return;
  }
  add_routine(program, (routine_t){"step", .purpose = "Takes one step, from u to u_next."},
              PHASE_STEP, STAGE_UPDATE);
  add_routine(program,
              (routine_t){"first_step", .purpose = "Takes the first step, without u_previous."},
              PHASE_FIRST_STEP, STAGE_UPDATE);
}

void find_routines(program_t *program) {
  add_arrays(program);
  add_steps(program);
  add_routine(program,
              (routine_t){"start", .purpose = "Gives the first carried fields, in carried_next."},
              PHASE_SETUP, STAGE_UPDATE);
  add_routine(program, (routine_t){"rhs", .purpose = "Gives rhs, of which a step is u + dt * rhs."},
              PHASE_RHS, STAGE_UPDATE);
  const char *product =
      arena_printf(program->graph->arena,
                   "Gives product, the Jacobian of rhs at u times direction. At a kink it is that "
                   "of one side.%s",
                   program_depends(program, ON_TOP_SPEED) ? " It holds top_speed fixed." : "");
  add_routine(program, (routine_t){"jacobian_product", .purpose = product}, PHASE_JACOBIAN,
              STAGE_UPDATE);
  add_routine(program,
              (routine_t){"top_speed",
                          "Gives this patch's share of top_speed, which is the largest of all.",
                          .result = GIVES_LARGEST},
              PHASE_MEASURE, STAGE_SPEED);
  add_routine(program,
              (routine_t){"stable_step", program->host.facts.stable_step_purpose,
                          .result = GIVES_LEAST_INVERSE},
              PHASE_MEASURE, STAGE_STEP_RATE);
}

unsigned routine_depends(const program_t *program, const routine_t *routine) {
  unsigned depends = 0;
  FOR_EACH (number, routine->stages) {
    const stage_t *stage = &program->stages.items[*number];
    if (stage->guard.node) depends |= stage->guard.node->depends;
    FOR_EACH (variant, stage->variants) {
      depends |= variant->condition.node->depends;
      FOR_EACH (value, variant->values) depends |= value->node->depends;
    }
  }
  return depends;
}
