/* A description in; every scheme of it on every equation, and every problem, is taken to C. */
#include "compiler/emit/emit.h"
#include "compiler/lower/problem.h"
#include "compiler/optimise/optimise.h"
#include "tests/fuzz/target.h"

enum { MOST_COMPILATIONS = 4 };

/* The real catalogue would take most of the time. */
static const embedded_file_t catalogue[] = {
    {"catalogue.cfl", "equation advection { unknown u; param c = 1; flux = c*u; source = x*u^2 }\n"
                      "equation heat { unknown u; diffusivity = 1 }\n"
                      "limiter mc(r) = max(0, min(2*r, (1 + r)/2, 2))\n"
                      "scheme upwind { u[n+1, i] = u[i] - dt/dx * (flux(u[i]) - flux(u[i-1])) }\n"},
    {0}};

static const input_t table = {"t.csv", "t.csv", "x,u\n0,1\n1,2", 11};

/* As far as a description goes without a C compiler. */
static void compile_to_text(diagnostics_t *log, lower_request_t request) {
  program_t *program = lower_program(log, request);
  if (program && optimise(log, program)) emit(program, "fuzzed");
}

static void compile_problem(library_t *library, const declaration_t *problem) {
  const instance_t *instance = lower_problem(library->log, problem, (overrides_t){.cells = {8}});
  if (!instance) return;
  profile_at(&instance->initial, &(courant_place){0}, NULL);
  if (problem->problem.scheme)
    compile_to_text(library->log,
                    (lower_request_t){problem->problem.scheme, instance->equation,
                                      problem->problem.equation, instance->dimensions,
                                      .values = instance->params, .axes = instance->axes});
}

static void compile_scheme(library_t *library, const declaration_t *scheme) {
  declarations_t equations = library_visible(library, NULL, DECL_EQUATION);
  const ast_expr_t *reference =
      check_argument(library, "<scheme>", declaration_name(scheme), KIND_SCHEME, NULL);
  for (int k = 0; reference && k < MIN(equations.count, 2); k++)
    if (check_declaration(library, equations.items[k]))
      compile_to_text(diagnostics_create(library->arena),
                      (lower_request_t){reference, equations.items[k],
                                        .dimensions = scheme_dimensions(reference),
                                        .any_terms = true});
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  arena_t *arena = arena_create();
  library_t *library = library_create(diagnostics_create(arena), catalogue);
  library->inputs.is_closed = true;
  LIST_PUSH(arena, library->inputs.files, &table);
  const module_t *module =
      library_add(library, source_decode(arena, "fuzzed.cfl", (const char *)bytes, size));
  int left = check_user_files(library) ? MOST_COMPILATIONS : 0;
  FOR_EACH (declaration, module->declarations) {
    decl_kind_t kind = (*declaration)->syntax->kind;
    if ((kind == DECL_PROBLEM || kind == DECL_SCHEME) && left-- > 0)
      (kind == DECL_PROBLEM ? compile_problem : compile_scheme)(library, *declaration);
  }
  arena_destroy(arena);
  return 0;
}
