/* The text of a scheme or of a limiter in; out, the sheet of its exact analysis. A scheme is taken
 * on the model, which is the scalar linear equation. */
#include "compiler/check/unused.h"
#include "compiler/lower/lower.h"
#include "compiler/support/words.h"
#include "library/analyze/analyses.h"
#include "library/analyze/equation/measured.h"
#include "library/analyze/model/scheme.h"
#include "library/analyze/model/sections.h"

#include <string.h>

static void warn_of_idle(context_t *context, const char *flag, const char *cause) {
  report_warning(context->log, (span_t){0}, "--%s has no effect, since %s", flag, cause);
}

static bool names_number_parameters(context_t *context, const declaration_t *scheme,
                                    name_list_t symbolic) {
  name_list_t names = {0};
  FOR_EACH (parameter, scheme->parameters)
    if (parameter->kind == KIND_NUMBER) LIST_PUSH(context->arena, names, parameter->name.text);
  FOR_EACH (wanted, symbolic) {
    bool found = false;
    FOR_EACH (name, names) found |= strcmp(*name, *wanted) == 0;
    if (found) continue;
    fail(context, COURANT_BAD_USAGE, "scheme '%s' has no number parameter '%s'",
         declaration_name(scheme), *wanted);
    if (!report_nearest(context->log, *wanted, names))
      report_help(context->log, "it has %s",
                  names.count ? join_words(context->arena, names, "and") : "none");
    return false;
  }
  return true;
}

static void warn_of_idle_options(context_t *context, const courant_analyze_options *options,
                                 const subject_t *subject, const sheet_t *sheet) {
  bool is_exact = json_is_true(json_object_get(sheet->json, "exact"));
  if (is_exact && (subject->has_flux || subject->has_diffusion)) return;
  const char *cause = is_exact ? "the scheme takes neither a flux nor a diffusivity"
                               : "the scheme is beyond exact arithmetic";
  if (options->terms != 0) warn_of_idle(context, "terms", cause);
  if (options->at != 0) warn_of_idle(context, "at", cause);
  if (!is_exact && options->symbolic && *options->symbolic)
    warn_of_idle(context, "symbolic", cause);
}

static bool reads_quantities(const ast_expr_t *reference) {
  const declaration_t *declaration = referenced_declaration(reference);
  bool reads = declaration && declaration->reads_members;
  FOR_EACH (argument, reference->args)
    if ((*argument)->kind == AST_NAME || (*argument)->kind == AST_CALL)
      reads |= reads_quantities(*argument);
  return reads;
}

/* For a scheme that has no meaning on the scalar model. What the log has from `said` on tells why;
 * an error for each use of a quantity would only hide the remedy. */
static courant_outcome ask_for_equation(context_t *context, const ast_expr_t *scheme, int said) {
  bool reads = reads_quantities(scheme);
  if (reads) {
    log_rewind(context->log, said);
    context->log->distinct_errors = 0;
  }
  const char *equation = "E";
  FOR_EACH (claim, referenced_declaration(scheme)->scheme.claims)
    if (claim->equation) equation = span_text(context->arena, claim->equation->span);
  report_error(context->log, (span_t){0}, "%s cannot be analysed on the scalar linear equation, %s",
               span_text(context->arena, scheme->span),
               reads ? "since it reads named quantities" : "which is the default");
  report_help(context->log, "name an equation that it suits, with --equation %s",
              strchr(equation, '(') ? arena_printf(context->arena, "'%s'", equation) : equation);
  return COURANT_BAD_INPUT;
}

courant_outcome analyze_on_model(context_t *context, const courant_analyze_options *options,
                                 name_list_t symbolic, analysis_settings_t settings,
                                 sheet_t *sheet) {
  const ast_expr_t *scheme =
      check_argument(context->library, "<scheme>", options->scheme, KIND_SCHEME, NULL);
  if (!scheme) return COURANT_BAD_INPUT;
  if (!names_number_parameters(context, referenced_declaration(scheme), symbolic))
    return COURANT_BAD_USAGE;
  if (options->dimensions > 0 && options->dimensions < scheme_dimensions(scheme))
    return fail(context, COURANT_BAD_USAGE, "%s is for %d dimensions, so leave out --dimensions %d",
                span_text(context->arena, scheme->span), scheme_dimensions(scheme),
                options->dimensions);
  warn_of_unused_replacements(context->library);
  int said = context->log->messages.count;
  const subject_t *subject =
      subject_create(context->log, scheme, symbolic, NULL, options->dimensions);
  if (!subject && symbolic.count > 0) return COURANT_BAD_INPUT;
  if (!subject) return ask_for_equation(context, scheme, said);
  if (subject->number == SYMBOL_R && settings.at < 0)
    return fail(context, COURANT_BAD_USAGE, "--at needs a positive r");
  if (!describe_scheme(subject, settings, sheet)) return COURANT_BAD_INPUT;
  describe_plane_of_model(subject, options->dimensions, settings.draws, sheet);
  warn_of_idle_options(context, options, subject, sheet);
  return COURANT_DONE;
}

courant_outcome analyze_limiter(context_t *context, const courant_analyze_options *options,
                                analysis_settings_t settings, sheet_t *sheet) {
  const ast_expr_t *reference =
      check_argument(context->library, "<limiter>", options->limiter, KIND_LIMITER, NULL);
  ir_t ratio = {0}, phi = reference ? lower_limiter(context->log, reference, &ratio) : ratio;
  if (!phi.node) return COURANT_BAD_INPUT;
  if (options->dimensions != 0)
    warn_of_idle(context, "dimensions", "a limiter is the same on any grid");
  warn_of_unused_replacements(context->library);
  const char *text = span_text(context->arena, reference->span);
  *sheet = sheet_create(context->arena, settings.notation, text, ", a limiter");
  sheet_set(sheet, "limiter", json_string(text));
  describe_limiter(sheet, phi, ratio);
  if (settings.draws) draw_limiter(sheet, text, phi, ratio);
  return COURANT_DONE;
}
