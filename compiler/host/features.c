/* A lowered program in; out, the same with the stages that its host wants. */
#include "compiler/host/host.h"

static bool is_wanted(const program_t *program, const stage_t *stage) {
  if (stage->kind == STAGE_SPEED) return program_depends(program, ON_TOP_SPEED);
  return stage->kind != STAGE_FORECAST && stage->kind != STAGE_DIFFUSIVITY;
}

bool add_host_features(diagnostics_t *log, program_t *program) {
  stages_t kept = {0};
  FOR_EACH (stage, program->stages)
    if (is_wanted(program, stage)) LIST_PUSH(log->arena, kept, *stage);
  program->stages = kept;
  return true;
}
