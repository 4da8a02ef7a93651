/* A program in; out, the public functions of its kernel (docs/embedding.md). In the templates, @
 * stands for the kernel's name, ^ and % for the types of a state that is read and of one that is
 * written, and ~ for what makes either a list of arrays. # is the type of a value. With fields that
 * are the host's arrays, ? declares the bare step's argument for them, and ` passes it on. */
#include "compiler/cpu/solver/solver_code.h"

#include "compiler/support/words.h"

const char *const public_suffixes[] = {"params",     "default_params", "ghosts",    "unknowns",
                                       "dimensions", "workspace_size", "step",      "solver",
                                       "create",     "destroy",        "set_state", "get_state",
                                       "advance",    "report",         NULL};

static const char step_declarations[] =
    "/* One step on your own arrays. It allocates nothing.\n"
    " *\n"
    " * `u` and `u_next` point at the first point inside the grid, and do not overlap.\n"
    " * Fill @_ghosts values beyond each side of `u`. The boundaries of `axis` serve\n"
    " * the step's inner stages, and hold the end nodes of `u_next`. Beyond a\n"
    " * COURANT_HOST side, the inner stages are computed from your values instead.\n"
    " * `workspace` holds @_workspace_size(axis) doubles. */\n"
    "size_t @_workspace_size(const courant_axis *axis);\n"
    "courant_status @_step(const @_params *params, const courant_axis *axis,\n"
    "    double t, double dt, ^u, %u_next, ?double *workspace);\n"
    "\n";

static const char solver_declarations[] =
    "/* A solver that owns the state, the boundaries and the time loop.\n"
    " *\n"
    " * It copies `params` and `axis`. States are arrays of the grid's points, without ghosts. */\n"
    "typedef struct @_solver @_solver;\n"
    "courant_status @_create(const @_params *params, const courant_axis *axis,\n"
    "    courant_timing timing, @_solver **solver);\n"
    "void @_destroy(@_solver *solver);\n"
    "courant_status @_set_state(@_solver *solver, double t, ^u);\n"
    "courant_status @_advance(@_solver *solver, double until);\n"
    "courant_status @_get_state(const @_solver *solver, %u);\n"
    "courant_status @_report(const @_solver *solver, courant_report *report);\n";

static const char fields_comment[] =
    "/* The fields of the equation that are your arrays, with values at the grid's points.\n"
    " * The bare step, if there is one, takes them in this order, each with ghosts like `u`. */\n";

static const char field_declarations[] =
    "\n/* Copies in the points of a field, without ghosts. Set every field before @_advance,\n"
    " * and set one again whenever it changes. */\n"
    "courant_status @_set_field(@_solver *solver, int field, const # *values);\n";

static const char field_definitions[] =
    "\ncourant_status @_set_field(@_solver *solver, int field, const # *values) {\n"
    "  return courant_host_set_field((courant_host *)solver, field, values);\n"
    "}\n";

/* In these, $ stands for the params as an array. */
static const char step_definitions[] =
    "size_t @_workspace_size(const courant_axis *axis) {\n"
    "  return courant_host_workspace_size(&this_kernel, axis);\n"
    "}\n"
    "\n"
    "courant_status @_step(const @_params *params, const courant_axis *axis,\n"
    "    double t, double dt, ^u, %u_next, ?double *workspace) {\n"
    "  if (!params) return COURANT_BAD_ARGUMENT;\n"
    "  const double values[] = {$};\n"
    "  return courant_host_step(&this_kernel, values, axis, t, dt, ~u, ~u_next, `, workspace);\n"
    "}\n"
    "\n";

static const char solver_definitions[] =
    "courant_status @_create(const @_params *params, const courant_axis *axis,\n"
    "    courant_timing timing, @_solver **solver) {\n"
    "  if (!params || !solver) return COURANT_BAD_ARGUMENT;\n"
    "  const double values[] = {$};\n"
    "  courant_host *made = NULL;\n"
    "  courant_status status = courant_host_create(&this_kernel, values, axis, timing, &made);\n"
    "  *solver = (@_solver *)made;\n"
    "  return status;\n"
    "}\n"
    "\n"
    "void @_destroy(@_solver *solver) {\n"
    "  courant_host_destroy((courant_host *)solver);\n"
    "}\n"
    "\n"
    "courant_status @_set_state(@_solver *solver, double t, ^u) {\n"
    "  return courant_host_set_state((courant_host *)solver, t, ~u);\n"
    "}\n"
    "\n"
    "courant_status @_advance(@_solver *solver, double until) {\n"
    "  return courant_host_advance((courant_host *)solver, until);\n"
    "}\n"
    "\n"
    "courant_status @_get_state(const @_solver *solver, %u) {\n"
    "  if (!solver) return COURANT_BAD_ARGUMENT;\n"
    "  return courant_solver_get_state(((const courant_host *)solver)->solver, ~u);\n"
    "}\n"
    "\n"
    "courant_status @_report(const @_solver *solver, courant_report *report) {\n"
    "  if (!solver || !report) return COURANT_BAD_ARGUMENT;\n"
    "  *report = ((const courant_host *)solver)->solver->report;\n"
    "  return COURANT_OK;\n"
    "}\n";

static void print_template(const emitter_t *emitter, GString *out, const char *template,
                           const char *params) {
  bool system = emitter->program->unknown_names.count > 1;
  bool has_arrays = emitter->program->host.arrays.count > 0;
  const char *real = real_type(emitter->program);
  for (const char *c = template; *c; c++) {
    switch (*c) {
    case '@': g_string_append(out, emitter->name); break;
    case '$': g_string_append(out, params); break;
    case '^': g_string_append_printf(out, system ? "const %s *const *" : "const %s *", real); break;
    case '%': g_string_append_printf(out, system ? "%s *const *" : "%s *", real); break;
    case '~': g_string_append(out, system ? "" : "&"); break;
    case '#': g_string_append(out, real); break;
    case '?':
      if (has_arrays) g_string_append_printf(out, "const %s *const *fields, ", real);
      break;
    case '`': g_string_append(out, has_arrays ? "fields" : "NULL"); break;
    default: g_string_append_c(out, *c);
    }
  }
}

static void print_field_numbers(const emitter_t *emitter, GString *out) {
  g_string_append_printf(out, "%senum { ", fields_comment);
  FOR_EACH (array, emitter->program->host.arrays)
    g_string_append_printf(out, "%s_field_%s, ", emitter->name, array->name);
  g_string_append_printf(out, "%s_array_count };\n\n", emitter->name);
}

bool has_bare_step(const program_t *program) {
  return !program_has_phase(program, PHASE_FIRST_STEP) &&
         !program_has_phase(program, PHASE_SETUP) && !program_depends(program, ON_STEP_COUNT);
}

void print_declarations(const emitter_t *emitter, GString *out) {
  const program_t *program = emitter->program;
  name_list_t members = param_members(emitter);
  if (program->unknown_names.count > 1)
    g_string_append_printf(out, "/* A state is a list of arrays: %s. */\n",
                           join_words(emitter->arena, program->unknown_names, "and"));
  if (program->dimensions > 1)
    g_string_append(
        out, "/* `axis` points at one for each dimension. In an array, x runs fastest. */\n");
  g_string_append_printf(out,
                         "enum { %s_ghosts = %d, %s_unknowns = %d, %s_dimensions = %d };\n\n"
                         "typedef struct %s_params {\n",
                         emitter->name, emitter->ghosts, emitter->name,
                         program->unknown_names.count, emitter->name, program->dimensions,
                         emitter->name);
  FOR_EACH (member, members)
    if (*member) g_string_append_printf(out, "  double %s;\n", *member);
  print_template(emitter, out, "} @_params;\n\n@_params @_default_params(void);\n\n", "");
  if (emitter->program->host.arrays.count > 0) print_field_numbers(emitter, out);
  if (has_bare_step(emitter->program)) print_template(emitter, out, step_declarations, "");
  print_template(emitter, out, solver_declarations, "");
  if (emitter->program->host.arrays.count > 0) print_template(emitter, out, field_declarations, "");
}

void print_definitions(const emitter_t *emitter, GString *out) {
  name_list_t members = param_members(emitter);
  GString *defaults = arena_string(emitter->arena), *values = arena_string(emitter->arena);
  for (int k = 0; k < members.count; k++) {
    double value = k < emitter->program->params.count ? emitter->program->params.items[k].value : 0;
    const char *member = members.items[k];
    if (member)
      g_string_append_printf(defaults, "%s.%s = %s", defaults->len ? ", " : "", member,
                             c_double(emitter->arena, value));
    g_string_append_printf(values, "%s%s%s", k ? ", " : "", member ? "params->" : "0",
                           member ? member : "");
  }
  print_template(emitter, out, "@_params @_default_params(void) {\n  return (@_params){$};\n}\n\n",
                 defaults->str);
  if (has_bare_step(emitter->program)) print_template(emitter, out, step_definitions, values->str);
  print_template(emitter, out, solver_definitions, values->str);
  if (emitter->program->host.arrays.count > 0) print_template(emitter, out, field_definitions, "");
}
