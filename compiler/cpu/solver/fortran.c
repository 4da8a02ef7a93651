/* A program in; out, a Fortran module that binds to the public functions of its kernel. In the
 * templates, @ stands for the kernel's name, and ^ and % for the declarations of a state that is
 * read and of one that is written. # is the type of a value. */
#include "compiler/cpu/solver/solver_code.h"

#include "compiler/cpu/emit/fortran_module.h"

#include <string.h>

static const char shared_types[] =
    "  integer(c_int), parameter :: courant_outflow = 0, courant_periodic = 1, &\n"
    "    courant_inflow = 2, courant_fixed = 3, courant_gradient = 4, courant_wall = 5, &\n"
    "    courant_host = 6\n"
    "\n"
    "  type, bind(c) :: courant_place\n"
    "    real(c_double) :: x, t, y, z\n"
    "    integer(c_int) :: unknown\n"
    "  end type\n"
    "\n"
    "  type, bind(c) :: courant_boundary\n"
    "    integer(c_int) :: rule = courant_outflow\n"
    "    real(c_double) :: value = 0\n"
    "    type(c_funptr) :: function = c_null_funptr\n"
    "    type(c_ptr) :: context = c_null_ptr\n"
    "  end type\n"
    "\n"
    "  type, bind(c) :: courant_axis\n"
    "    real(c_double) :: lower = 0, upper = 0\n"
    "    integer(c_intptr_t) :: cells = 0\n"
    "    logical(c_bool) :: nodes = .false.\n"
    "    type(courant_boundary) :: left = courant_boundary(), right = courant_boundary()\n"
    "    type(c_ptr) :: positions = c_null_ptr\n"
    "  end type\n"
    "\n"
    "  type, bind(c) :: courant_timing\n"
    "    real(c_double) :: cfl = 0, dt = 0\n"
    "  end type\n"
    "\n"
    "  type, bind(c) :: courant_report\n"
    "    real(c_double) :: t, dt\n"
    "    integer(c_long_long) :: steps, retaken\n"
    "    real(c_double) :: failed_x, failed_y, failed_z\n"
    "  end type\n"
    "\n";

typedef struct {
  const char *suffix, *result; /* no result for a subroutine */
  const char *arguments, *declarations;
  bool is_bare;
} binding_t;

#define PARAMS "type(@_params), intent(in) :: params\n"
#define AXIS "type(courant_axis), intent(in) :: axis$\n"
#define SOLVER "type(c_ptr), value :: solver\n"
#define STATUS "integer(c_int)"

static const binding_t bindings[] = {
    {"default_params", "type(@_params)", "", "", false},
    {"workspace_size", "integer(c_size_t)", "axis", AXIS, true},
    {"step", STATUS, "params, axis, t, dt, u, u_next, workspace",
     PARAMS AXIS "real(c_double), value :: t, dt\n^ :: u(*)\n% :: u_next(*)\n"
                 "real(c_double), intent(inout) :: workspace(*)\n",
     true},
    {"create", STATUS, "params, axis, timing, solver",
     PARAMS AXIS "type(courant_timing), value :: timing\ntype(c_ptr), intent(out) :: solver\n",
     false},
    {"destroy", NULL, "solver", SOLVER, false},
    {"set_state", STATUS, "solver, t, u", SOLVER "real(c_double), value :: t\n^ :: u(*)\n", false},
    {"advance", STATUS, "solver, until", SOLVER "real(c_double), value :: until\n", false},
    {"get_state", STATUS, "solver, u", SOLVER "% :: u(*)\n", false},
    {"report", STATUS, "solver, report", SOLVER "type(courant_report), intent(out) :: report\n",
     false},
};

/* For a kernel with fields that are the host's arrays. */
static const binding_t step_with_fields = {
    "step", STATUS, "params, axis, t, dt, u, u_next, fields, workspace",
    PARAMS AXIS "real(c_double), value :: t, dt\n^ :: u(*)\n% :: u_next(*)\n"
                "type(c_ptr), intent(in) :: fields(*)\n"
                "real(c_double), intent(inout) :: workspace(*)\n",
    true};
static const binding_t set_field = {
    "set_field", STATUS, "solver, field, values",
    SOLVER "integer(c_int), value :: field\n#, intent(in) :: values(*)\n", false};

static void print_lines(const emitter_t *emitter, GString *out, const char *template) {
  const program_t *program = emitter->program;
  for (const char *c = template; *c; c++) {
    if (c == template || c[-1] == '\n') g_string_append(out, "      ");
    if (*c == '@')
      g_string_append(out, emitter->name);
    else if (*c == '$')
      g_string_append(out, program->dimensions > 1 ? "(*)" : "");
    else if (*c == '#')
      g_string_append_printf(out, "real(c_%s)", real_type(program));
    else if (*c != '^' && *c != '%')
      g_string_append_c(out, *c);
    else if (program->unknown_names.count > 1)
      g_string_append(out, "type(c_ptr), intent(in)");
    else
      g_string_append_printf(out, "real(c_%s), intent(%s)", real_type(program),
                             *c == '^' ? "in" : "inout");
  }
}

static void print_binding(const emitter_t *emitter, GString *out, const binding_t *binding) {
  const char *kind = binding->result ? "function" : "subroutine";
  const char *name = arena_printf(emitter->arena, "%s_%s", emitter->name, binding->suffix);
  g_string_append_printf(out, "    %s %s(%s) &\n        %sbind(c, name=\"%s\")\n      import\n",
                         kind, name, binding->arguments, binding->result ? "result(answer) " : "",
                         name);
  print_lines(emitter, out, binding->declarations);
  if (binding->result)
    print_lines(emitter, out, arena_printf(emitter->arena, "%s :: answer\n", binding->result));
  g_string_append_printf(out, "    end %s\n", kind);
}

/* Fortran does not tell capitals apart, and its names are short. */
static void print_field_numbers(const emitter_t *emitter, GString *out) {
  enum { LONGEST_STEM = 59 };
  arena_t *arena = emitter->arena;
  GHashTable *taken = arena_table(arena, g_str_hash, g_str_equal);
  int number = 0;
  FOR_EACH (array, emitter->program->host.arrays) {
    const char *whole = arena_printf(arena, "%s_field_%s", emitter->name, array->name),
               *name = arena_printf(arena, "%.*s", LONGEST_STEM, whole);
    for (int rank = 2;
         !g_hash_table_add(taken, arena_adopt(arena, g_ascii_strdown(name, -1), g_free)); rank++)
      name = arena_printf(arena, "%.*s_%d", LONGEST_STEM, whole, rank);
    g_string_append_printf(out, "  integer(c_int), parameter :: %s = %d\n", name, number++);
  }
  g_string_append_printf(out, "  integer, parameter :: %s_array_count = %d\n\n", emitter->name,
                         number);
}

const char *emit_solver_module(const program_t *program, const char *name) {
  emitter_t emitter = emitter_create(program, name);
  GString *out = arena_string(emitter.arena);
  print_module_opening(&emitter, out);
  g_string_append(out, shared_types);
  print_module_params(&emitter, out);
  bool has_arrays = program->host.arrays.count > 0;
  if (has_arrays) print_field_numbers(&emitter, out);
  g_string_append(out, "  interface\n");
  for (size_t k = 0; k < G_N_ELEMENTS(bindings); k++) {
    bool takes_fields = has_arrays && strcmp(bindings[k].suffix, step_with_fields.suffix) == 0;
    if (!bindings[k].is_bare || has_bare_step(program))
      print_binding(&emitter, out, takes_fields ? &step_with_fields : &bindings[k]);
  }
  if (has_arrays) print_binding(&emitter, out, &set_field);
  return g_string_append(out, "  end interface\nend module\n")->str;
}
