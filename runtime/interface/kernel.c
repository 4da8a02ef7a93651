/* Questions about a kernel's description of itself. */
#include "runtime/interface/kernel.h"

int courant_find_field(const courant_kernel *kernel, courant_field_role role, int slot) {
  for (int field = 0; field < kernel->field_count; field++)
    if (kernel->fields[field].role == role && kernel->fields[field].slot == slot) return field;
  return -1;
}

int courant_count_fields(const courant_kernel *kernel, courant_field_role role) {
  int count = 0;
  for (int field = 0; field < kernel->field_count; field++)
    count += kernel->fields[field].role == role;
  return count;
}

const courant_stage *courant_find_stage(const courant_kernel *kernel, courant_stage_kind kind) {
  COURANT_FOR_STAGES (stage, kernel)
    if (stage->kind == kind) return stage;
  return NULL;
}

bool courant_has_phase(const courant_kernel *kernel, courant_phase phase) {
  COURANT_FOR_STAGES (stage, kernel)
    if (stage->phase == phase) return true;
  return false;
}

bool courant_reads_state(const courant_kernel *kernel, const courant_stage *stage) {
  for (int k = 0; stage && k < stage->read_count; k++) {
    courant_field_role role = kernel->fields[stage->accesses[k].field].role;
    if (role == COURANT_FIELD_STATE || role == COURANT_FIELD_VIEW) return true;
  }
  return false;
}

int courant_stage_reach(const courant_kernel *kernel, const courant_stage *stage, int along) {
  int reach = 0;
  for (int k = 0; stage && k < stage->read_count; k++) {
    const courant_access *access = &stage->accesses[k];
    int ahead = along == 0 ? access->highest : kernel->fields[access->field].rows[along];
    if (ahead > reach) reach = ahead;
  }
  return reach;
}
