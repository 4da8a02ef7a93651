/* courant analyze: says what a scheme or a limiter really is. */
#include "compiler/check/unused.h"
#include "compiler/lower/lower.h"
#include "compiler/support/words.h"
#include "library/analyze/measured.h"
#include "library/analyze/sections.h"
#include "library/plots/targets.h"

#include <math.h>
#include <string.h>

enum { MOST_TERMS = 24 };

typedef struct {
  analysis_settings_t sheet;
  int dimensions; /* 0 for the default */
  name_list_t symbolic;
} settings_t;

static name_list_t without_repeats(arena_t *arena, name_list_t names) {
  GHashTable *seen = arena_table(arena, g_str_hash, g_str_equal);
  name_list_t distinct = {0};
  FOR_EACH (name, names)
    if (g_hash_table_add(seen, (char *)*name)) LIST_PUSH(arena, distinct, *name);
  return distinct;
}

static void warn_if_given(context_t *context, option_t option, const char *cause) {
  if (option_value(&context->options, option))
    report_warning(context->log, (span_t){0}, "--%s has no effect, since %s", option_name(option),
                   cause);
}

static bool is_given(const context_t *context, option_t option) {
  return option_value(&context->options, option) != NULL;
}

/* Each option belongs to some kinds of analysis, and is refused in the others. */
static bool options_suit_kind(context_t *context) {
  enum { MODEL = 1, EQUATION = 2, PROBLEM = 4 };
  static const struct {
    option_t option;
    int kinds;
  } uses[] = {{OPTION_EQUATION, EQUATION},
              {OPTION_LIMITER, MODEL},
              {OPTION_SYMBOLIC, MODEL},
              {OPTION_TERMS, MODEL},
              {OPTION_AT, MODEL | EQUATION},
              {OPTION_AXES, MODEL | EQUATION},
              {OPTION_STATE, EQUATION | PROBLEM},
              {OPTION_SET, EQUATION | PROBLEM},
              {OPTION_CFL, PROBLEM},
              {OPTION_DT, PROBLEM}};
  int kind = is_given(context, OPTION_PROBLEM)    ? PROBLEM
             : is_given(context, OPTION_EQUATION) ? EQUATION
                                                  : MODEL;
  for (size_t k = 0; k < G_N_ELEMENTS(uses); k++) {
    if (!is_given(context, uses[k].option) || (uses[k].kinds & kind)) continue;
    const char *name = option_name(uses[k].option);
    if (uses[k].kinds >= PROBLEM)
      fail(context, EXIT_BAD_USAGE, "--%s needs %s--problem P", name,
           uses[k].kinds & EQUATION ? "--equation E or " : "");
    else
      fail(context, EXIT_BAD_USAGE, "--%s does not go with --%s", name,
           kind == PROBLEM ? "problem" : "equation");
    if (uses[k].option == OPTION_AT || uses[k].kinds == PROBLEM)
      report_help(context->log, "--cfl or --dt sets a problem's step, and --at any other");
    return false;
  }
  return true;
}

static bool read_settings(context_t *context, settings_t *settings) {
  const options_t *options = &context->options;
  const char *terms = option_value(options, OPTION_TERMS), *at = option_value(options, OPTION_AT);
  bool limiter = option_value(options, OPTION_LIMITER);
  *settings =
      (settings_t){.sheet = {option_value(options, OPTION_LATEX) ? NOTATION_LATEX : NOTATION_PLAIN,
                             .at = NAN, .draws = plots_are_wanted(context)}};
  if (!options_suit_kind(context) ||
      (terms && !read_count(context, OPTION_TERMS, terms, &settings->sheet.degree)) ||
      (at && !read_number(context, OPTION_AT, at, &settings->sheet.at)))
    return false;
  if (!read_dimensions(context, &settings->dimensions)) return false;
  settings->symbolic = without_repeats(context->arena, options->values[OPTION_SYMBOLIC]);
  const char *fault = NULL;
  if (settings->sheet.degree > MOST_TERMS)
    fault = arena_printf(context->arena, "--terms goes up to %d", MOST_TERMS);
  if (settings->sheet.at == 0) fault = "--at needs a number other than 0";
  if (settings->symbolic.count > MOST_SYMBOLIC_PARAMETERS)
    fault = arena_printf(context->arena, "at most %d parameters can be symbols",
                         MOST_SYMBOLIC_PARAMETERS);
  if (limiter && (terms || at || option_value(options, OPTION_SYMBOLIC)))
    fault = "--at, --symbolic and --terms are for a scheme, not a limiter";
  if (settings->sheet.notation == NOTATION_LATEX && option_value(options, OPTION_JSON))
    fault = "give --json or --latex, not both";
  if (limiter == (options->operands.count == 1) && !is_given(context, OPTION_PROBLEM))
    fault = "'courant analyze' needs either a SCHEME or --limiter L";
  return !fault || !fail(context, EXIT_BAD_USAGE, "%s", fault);
}

static bool names_number_parameters(context_t *context, const declaration_t *scheme) {
  name_list_t names = {0};
  FOR_EACH (parameter, scheme->parameters)
    if (parameter->kind == KIND_NUMBER) LIST_PUSH(context->arena, names, parameter->name.text);
  FOR_EACH (wanted, context->options.values[OPTION_SYMBOLIC]) {
    bool found = false;
    FOR_EACH (name, names) found |= strcmp(*name, *wanted) == 0;
    if (found) continue;
    fail(context, EXIT_BAD_USAGE, "scheme '%s' has no number parameter '%s'",
         declaration_name(scheme), *wanted);
    if (!report_nearest(context->log, *wanted, names))
      report_help(context->log, "it has %s",
                  names.count ? join_words(context->arena, names, "and") : "none");
    return false;
  }
  return true;
}

static void warn_of_idle_options(context_t *context, const subject_t *subject,
                                 const sheet_t *sheet) {
  bool is_exact = json_is_true(json_object_get(sheet->json, "exact"));
  if (is_exact && (subject->has_flux || subject->has_diffusion)) return;
  const char *cause = is_exact ? "the scheme takes neither a flux nor a diffusivity"
                               : "the scheme is beyond exact arithmetic";
  warn_if_given(context, OPTION_TERMS, cause);
  warn_if_given(context, OPTION_AT, cause);
  if (!is_exact) warn_if_given(context, OPTION_SYMBOLIC, cause);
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
static exit_status_t ask_for_equation(context_t *context, const ast_expr_t *scheme, int said) {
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
  return EXIT_BAD_INPUT;
}

static exit_status_t analyze_scheme(context_t *context, settings_t settings, sheet_t *sheet) {
  const ast_expr_t *scheme = check_argument(context->library, "<scheme>",
                                            context->options.operands.items[0], KIND_SCHEME, NULL);
  if (!scheme) return EXIT_BAD_INPUT;
  if (!names_number_parameters(context, referenced_declaration(scheme))) return EXIT_BAD_USAGE;
  if (settings.dimensions > 0 && settings.dimensions < scheme_dimensions(scheme))
    return fail(context, EXIT_BAD_USAGE, "%s is for %d dimensions, so leave out --dimensions %d",
                span_text(context->arena, scheme->span), scheme_dimensions(scheme),
                settings.dimensions);
  warn_of_unused_replacements(context->library);
  int said = context->log->messages.count;
  const subject_t *subject =
      subject_create(context->log, scheme, settings.symbolic, NULL, settings.dimensions);
  if (!subject && settings.symbolic.count > 0) return EXIT_BAD_INPUT;
  if (!subject) return ask_for_equation(context, scheme, said);
  if (subject->number == SYMBOL_R && settings.sheet.at < 0)
    return fail(context, EXIT_BAD_USAGE, "--at needs a positive r");
  if (!describe_scheme(subject, settings.sheet, sheet)) return EXIT_BAD_INPUT;
  describe_plane_of_model(subject, settings.dimensions, settings.sheet.draws, sheet);
  warn_of_idle_options(context, subject, sheet);
  return EXIT_DONE;
}

static exit_status_t analyze_limiter(context_t *context, settings_t settings, sheet_t *sheet) {
  const char *text = option_value(&context->options, OPTION_LIMITER);
  const ast_expr_t *reference =
      check_argument(context->library, "<limiter>", text, KIND_LIMITER, NULL);
  ir_t ratio = {0}, phi = reference ? lower_limiter(context->log, reference, &ratio) : ratio;
  if (!phi.node) return EXIT_BAD_INPUT;
  warn_if_given(context, OPTION_AXES, "a limiter is the same on any grid");
  warn_of_unused_replacements(context->library);
  text = span_text(context->arena, reference->span);
  *sheet = sheet_create(context->arena, settings.sheet.notation, text, ", a limiter");
  sheet_set(sheet, "limiter", json_string(text));
  describe_limiter(sheet, phi, ratio);
  if (settings.sheet.draws) draw_limiter(sheet, text, phi, ratio);
  return EXIT_DONE;
}

static exit_status_t run(context_t *context) {
  settings_t settings;
  sheet_t sheet;
  if (!read_settings(context, &settings)) return EXIT_BAD_USAGE;
  exit_status_t status = plots_check(context, false);
  if (status != EXIT_DONE) return status;
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  if (is_given(context, OPTION_PROBLEM))
    status = analyze_on_problem(context, settings.sheet, &sheet);
  else if (is_given(context, OPTION_EQUATION))
    status = analyze_on_equation(context, settings.sheet, settings.dimensions, &sheet);
  else if (context->options.operands.count > 0)
    status = analyze_scheme(context, settings, &sheet);
  else
    status = analyze_limiter(context, settings, &sheet);
  if (status != EXIT_DONE) return status;
  sheet_print(&sheet, option_value(&context->options, OPTION_JSON));
  if (!plots_are_wanted(context)) return EXIT_DONE;
  if (sheet.figure.panels.count == 0)
    return fail(context, EXIT_BAD_INPUT,
                "there are no curves to plot: they need a scheme with a flux or a diffusivity that "
                "can be analysed exactly");
  return plots_draw(context, &sheet.figure, 1) ? EXIT_DONE : EXIT_BAD_INPUT;
}

const command_t analyze_command = {
    .name = "analyze",
    .operands = "[SCHEME]",
    .most_operands = 1,
    .summary = "find a scheme's order, stable range and modified equation, or a limiter's region",
    .example = "theta_method --symbolic theta",
    .options =
        (const option_t[]){OPTION_LIMITER, OPTION_SYMBOLIC, OPTION_TERMS, OPTION_AT, OPTION_AXES,
                           OPTION_EQUATION, OPTION_STATE, OPTION_SET, OPTION_PROBLEM, OPTION_CFL,
                           OPTION_DT, OPTION_PLOT, OPTION_LATEX, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
