/* A program for patches in; out, a Fortran module that binds to the functions of its header. */
#include "compiler/cpu/patch/patch.h"

#include "compiler/cpu/emit/fortran_module.h"

static const char patch_type[] = "\n"
                                 "  type, bind(c) :: courant_patch\n"
                                 "    integer(c_intptr_t) :: cells(3) = 0, first(3) = 0\n"
                                 "    real(c_double) :: lower(3) = 0, spacing(3) = 0\n"
                                 "    logical(c_bool) :: nodes = .false.\n"
                                 "    type(c_ptr) :: positions = c_null_ptr\n"
                                 "  end type\n\n";

static void print_array_types(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  for (int is_output = 0; is_output < 2; is_output++)
    g_string_append_printf(out,
                           "  type, bind(c) :: %s\n    type(c_ptr) :: data = c_null_ptr\n"
                           "    integer(c_intptr_t) :: stride(3) = 0\n  end type\n\n",
                           view_type(program, is_output));
  name_list_t members = fortran_members(emitter->arena, array_members(emitter));
  g_string_append_printf(out, "  type, bind(c) :: %s_arrays\n", emitter->name);
  for (int k = 0; k < members.count; k++) {
    const host_array_t *array = &program->host.arrays.items[k];
    g_string_append_printf(out, "    type(%s) :: %s", view_type(program, array->is_output),
                           members.items[k]);
    if (array->is_list) g_string_append_printf(out, "(%d)", array->fields.count);
    g_string_append_c(out, '\n');
  }
  g_string_append(out, "  end type\n\n");
}

static void print_function(const emitter_t *emitter, GString *out, const char *suffix,
                           const char *arguments, const char *declarations, const char *result) {
  g_string_append_printf(
      out,
      "    function %s_%s(%s) &\n        result(answer) bind(c, name=\"%s_%s\")\n"
      "      import\n%s      %s :: answer\n    end function\n",
      emitter->name, suffix, arguments, emitter->name, suffix, declarations, result);
}

#define PATCH "      type(courant_patch), intent(in) :: patch\n"

static void print_routine(const emitter_t *emitter, GString *out, const routine_plan_t *plan) {
  const struct {
    bool is_taken;
    const char *name, *type;
  } arguments[] = {
      {plan->takes_t, "t", "real(c_double), value"},
      {plan->takes_dt, "dt", "real(c_double), value"},
      {plan->takes_n, "n", "integer(c_long_long), value"},
      {plan->takes_top_speed, "top_speed", "real(c_double), value"},
      {true, "arrays", arena_printf(emitter->arena, "type(%s_arrays), intent(in)", emitter->name)},
      {true, "workspace", "real(c_double), dimension(*), intent(inout)"},
      {plan->routine->result != GIVES_ARRAYS, "result", "real(c_double), intent(out)"}};
  GString *names = arena_string(emitter->arena), *declarations = arena_string(emitter->arena);
  g_string_append(names, "params, &\n        patch");
  g_string_printf(declarations, "      type(%s_params), intent(in) :: params\n" PATCH,
                  emitter->name);
  for (size_t k = 0; k < G_N_ELEMENTS(arguments); k++) {
    if (!arguments[k].is_taken) continue;
    g_string_append_printf(names, ", %s", arguments[k].name);
    g_string_append_printf(declarations, "      %s :: %s\n", arguments[k].type, arguments[k].name);
  }
  print_function(emitter, out, plan->routine->name, names->str, declarations->str,
                 "integer(c_int)");
}

const char *emit_patch_module(const program_t *program, const char *name) {
  patch_plan_t plan = plan_patch(program);
  emitter_t emitter = patch_emitter(program, name, &plan);
  GString *out = arena_string(emitter.arena);
  print_module_opening(&emitter, out);
  if (carried_count(program) > 0)
    g_string_append_printf(out, "  integer, parameter :: %s_carried = %d\n", name,
                           carried_count(program));
  g_string_append(out, patch_type);
  print_module_params(&emitter, out);
  print_array_types(&emitter, out);
  g_string_append(out, "  interface\n");
  print_function(&emitter, out, "default_params", "", "",
                 arena_printf(emitter.arena, "type(%s_params)", name));
  print_function(&emitter, out, "workspace_size", "patch", PATCH, "integer(c_size_t)");
  FOR_EACH (routine, plan.routines) print_routine(&emitter, out, routine);
  return g_string_append(out, "  end interface\nend module\n")->str;
}
