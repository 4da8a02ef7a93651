#include "library/compile/pipeline.h"

#include "compiler/optimise/optimise.h"
#include "library/compile/cache.h"

#include <float.h>
#include <math.h>

int default_dimensions(const ast_expr_t *scheme, const declaration_t *equation) {
  int dimensions = scheme_dimensions(scheme);
  for (int axis = dimensions; axis < AXIS_COUNT; axis++)
    if (equation->equation.along[axis][LINE_FLUX]) dimensions = axis + 1;
  return dimensions;
}

name_list_t pipeline_stages(arena_t *arena, target_t target) {
  name_list_t stages = {0};
  LIST_PUSH(arena, stages, "syntax");
  LIST_PUSH(arena, stages, "lowered");
  for (const pass_t *pass = passes; pass->name; pass++)
    if (pass_runs_for(pass, target)) LIST_PUSH(arena, stages, pass->name);
  LIST_PUSH(arena, stages, "c");
  return stages;
}

/* A constant such as a paper's epsilon of 1e-40 does not survive in single precision. */
static void warn_beyond_floats(diagnostics_t *log, const program_t *program) {
  FOR_EACH (stage, program->stages) {
    ir_list_t nodes = ir_nodes(stage->values);
    FOR_EACH (e, nodes) {
      for (int k = 0; e->node->origin.source && k < e->node->arity; k++) {
        const fmpq *value = e->node->operands[k].node->value;
        double size = value ? fabs(exact_to_double(value)) : 0;
        if (size > FLT_MAX || (size > 0 && size < FLT_MIN))
          report_warning(log, e->node->origin, "in a float, %g becomes %s", size,
                         size < 1 ? "zero" : "infinite");
      }
    }
  }
}

static program_t *optimised_program(diagnostics_t *log, code_request_t request, dump_t dump) {
  if (g_strcmp0(dump.stage, "syntax") == 0) {
    ast_print(dump.text, request.lowering.equation->syntax);
    ast_print(dump.text, referenced_declaration(request.lowering.scheme)->syntax);
  }
  program_t *program = lower_program(log, request.lowering);
  if (!program || log->errors > 0) return NULL;
  if (request.lowering.in_floats) warn_beyond_floats(log, program);
  program->without_openmp = request.without_openmp;
  return optimise_and_dump(log, program, dump) ? program : NULL;
}

bool compile_code(diagnostics_t *log, code_request_t request, code_t *code) {
  dump_t dump = {request.dumped_stage, arena_string(log->arena)};
  const program_t *program = optimised_program(log, request, dump);
  *code = (code_t){.dump = dump.text->len > 0 ? dump.text->str : NULL};
  if (!program) return false;
  code->c = emit(program, request.name);
  if (request.with_fortran) code->fortran = emit_fortran(program, request.name);
  if (g_strcmp0(dump.stage, "c") == 0)
    code->dump = code->c.source ? code->c.source : code->c.header;
  return true;
}

const courant_kernel *compile_shared_kernel(diagnostics_t *log, program_t *program,
                                            GString *entry) {
  return program && optimise(log, program) ? load_shared_kernel(log, program, entry) : NULL;
}

const courant_kernel *compile_kernel(diagnostics_t *log, program_t *program) {
  return compile_shared_kernel(log, program, arena_string(log->arena));
}
