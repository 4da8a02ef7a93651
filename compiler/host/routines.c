/* Lists the arrays that a host passes, and groups the stages into the functions that it calls.
 * Assumes the final stages. Changes no value. */
#include "compiler/host/host.h"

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
  program->host = (host_interface_t){.features = asked_for.features};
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

void find_routines(program_t *program) {
  add_arrays(program);
  add_routine(program, (routine_t){"step", .purpose = "Takes one step, from u to u_next."},
              PHASE_STEP, STAGE_UPDATE);
  add_routine(program,
              (routine_t){"first_step", .purpose = "Takes the first step, without u_previous."},
              PHASE_FIRST_STEP, STAGE_UPDATE);
  add_routine(program,
              (routine_t){"start", .purpose = "Gives the first carried fields, in carried_next."},
              PHASE_SETUP, STAGE_UPDATE);
  add_routine(program,
              (routine_t){"top_speed",
                          "Gives this patch's share of top_speed, which is the largest of all.",
                          .result = GIVES_LARGEST},
              PHASE_MEASURE, STAGE_SPEED);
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
