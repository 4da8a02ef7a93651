#include "library/trials/kernel/lab.h"

#include "compiler/lower/lower.h"

extern const embedded_file_t embedded_models[];

struct tried_rig {
  rig_request_t request;
  rig_t *rig;
  diagnostics_t *refusals;
};

lab_t *lab_create(diagnostics_t *log, const ast_expr_t *scheme, const subject_t *subject) {
  lab_t *lab = ARENA_NEW(log->arena, lab_t, 1);
  *lab = (lab_t){log->arena,
                 log,
                 scheme,
                 subject,
                 .models = library_create(diagnostics_create(log->arena), embedded_models),
                 .equations = arena_table(log->arena, g_str_hash, g_str_equal)};
  return lab;
}

bool lab_has_failed(const lab_t *lab) {
  FOR_EACH (tried, lab->tried)
    if (tried->rig && tried->rig->failed) return true;
  return false;
}

bool lab_has_rig(const lab_t *lab) {
  FOR_EACH (tried, lab->tried)
    if (tried->rig) return true;
  return false;
}

static const ast_expr_t *remember(lab_t *lab, const char *text, const ast_expr_t *reference) {
  if (!reference) g_error("%s", lab->models->log->text->str);
  g_hash_table_insert(lab->equations, arena_printf(lab->arena, "%s", text), (void *)reference);
  return reference;
}

const ast_expr_t *lab_model(lab_t *lab, const char *reference) {
  const ast_expr_t *known = g_hash_table_lookup(lab->equations, reference);
  return known ? known
               : remember(lab, reference,
                          check_argument(lab->models, "a model", reference, KIND_EQUATION, NULL));
}

const ast_expr_t *lab_equation(lab_t *lab, const char *description) {
  const ast_expr_t *known = g_hash_table_lookup(lab->equations, description);
  if (known) return known;
  const module_t *module = check_private(lab->models, description);
  return remember(lab, description, default_reference(lab->models, module->declarations.items[0]));
}

static struct tried_rig try_rig(lab_t *lab, rig_request_t request) {
  if (!request.scheme) request.scheme = lab->scheme;
  request.without_source &=
      referenced_declaration(request.equation)->equation.terms[TERM_SOURCE] != NULL;
  FOR_EACH (tried, lab->tried)
    if (tried->request.scheme == request.scheme && tried->request.equation == request.equation &&
        tried->request.dimensions == request.dimensions &&
        tried->request.params == request.params &&
        tried->request.without_source == request.without_source)
      return *tried;
  struct tried_rig tried = {request, .refusals = diagnostics_create(lab->arena)};
  tried.rig = rig_create(lab->log, tried.refusals, request);
  LIST_PUSH(lab->arena, lab->tried, tried);
  return tried;
}

rig_t *lab_rig(lab_t *lab, rig_request_t request) { return try_rig(lab, request).rig; }

/* Those of its fluxes; an equation that has none suits any number. */
static bool has_dimensions(const equation_t *equation, int dimensions) {
  int most = AXIS_COUNT;
  while (most > 0 && !equation->along[most - 1][LINE_FLUX]) most--;
  return most == 0 || most == dimensions;
}

/* A scheme that reads no neighbour along the last axis does not work along it. */
static bool works_along_all(const rig_t *rig) {
  int last = rig->request.dimensions - 1;
  FOR_EACH (stage, rig->program->stages)
    FOR_EACH (field, rig->program->fields)
      if (stage->phase == PHASE_STEP && stage_width_along(stage, *field, last) > 0) return true;
  return last == 0;
}

rigs_t lab_rigs(lab_t *lab, rig_request_t request, diagnostics_t *refusals) {
  const equation_t *equation = &referenced_declaration(request.equation)->equation;
  const diagnostics_t *refusal = NULL;
  rigs_t rigs = {0};
  for (request.dimensions = 1; request.dimensions <= AXIS_COUNT; request.dimensions++) {
    if (!has_dimensions(equation, request.dimensions)) continue;
    struct tried_rig tried = try_rig(lab, request);
    if (tried.rig && (equation->terms[TERM_FLUX] || works_along_all(tried.rig)))
      LIST_PUSH(lab->arena, rigs, tried.rig);
    if (!tried.rig && (!refusal || request.dimensions == scheme_dimensions(lab->scheme)))
      refusal = tried.refusals;
  }
  if (rigs.count == 0 && refusal && refusals) {
    log_copy_messages(refusals, refusal);
    refusals->errors += refusal->errors;
  }
  return rigs;
}

/* An equation must have some term, so one without the others has a source that is then left out. */
static const ast_expr_t *linear_equation(lab_t *lab, int dimensions) {
  GString *text = arena_string(lab->arena);
  g_string_append(text, "equation linear { unknown u; param cx = 1, cy = 1, cz = 1, D = 1");
  for (int axis = 0; axis < dimensions && lab->subject->has_flux; axis++)
    g_string_append_printf(text, "; flux_%s = c%s * u", axis_name(axis), axis_name(axis));
  g_string_append(text, lab->subject->has_diffusion ? "; diffusivity = D }" : "; source = -u }");
  return lab_equation(lab, text->str);
}

rigs_t lab_linear_rigs(lab_t *lab) {
  const subject_t *subject = lab->subject;
  rigs_t rigs = {0};
  if (!subject) return rigs;
  const char *name = !subject->has_flux ? subject->has_diffusion ? "linear diffusion" : "no flux"
                     : subject->has_diffusion ? "linear advection and diffusion"
                                              : "linear advection";
  for (int dimensions = 1; dimensions <= AXIS_COUNT; dimensions++) {
    rig_t *rig = lab_rig(lab, (rig_request_t){.equation = linear_equation(lab, dimensions),
                                              .name = name,
                                              .dimensions = dimensions,
                                              .without_source = true});
    if (rig && works_along_all(rig)) LIST_PUSH(lab->arena, rigs, rig);
  }
  return rigs;
}
