/* An optimised program in; out, the files that the back end of its target prints. */
#include "compiler/emit/emit.h"

#include "compiler/cpu/patch/patch.h"
#include "compiler/cpu/solver/solver_code.h"
#include "compiler/device/device.h"

#include <string.h>

enum { LONGEST_NAME = 200 };

const char *emit_name_fault(arena_t *arena, const char *name) {
  if (!g_ascii_isalpha(name[0]) || name[strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")])
    return "it must start with a letter and hold only letters, digits and underscores";
  if (strlen(name) > LONGEST_NAME) return "it is too long";
  for (const char *const *suffix = public_suffixes; *suffix; suffix++) {
    const char *identifier = arena_printf(arena, "%s_%s", name, *suffix);
    if (runtime_uses_identifier(identifier))
      return arena_printf(arena, "the emitted code has its own use for %s", identifier);
  }
  return NULL;
}

emitted_t emit(const program_t *program, const char *name) {
  if (program->target == TARGET_PATCH) return emit_patch(program, name);
  if (program->target == TARGET_DEVICE) return emit_device(program, name);
  return emit_solver(program, name);
}

const char *emit_fortran(const program_t *program, const char *name) {
  if (program->target == TARGET_PATCH) return emit_patch_module(program, name);
  return emit_solver_module(program, name);
}
