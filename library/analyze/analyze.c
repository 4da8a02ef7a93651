/* courant_analyze: a scheme or a limiter in; out, the sheet that says what it really is. This
 * checks the options and picks the kind of analysis. */
#include "library/analyze/analyses.h"
#include "library/plots/targets.h"
#include "library/session/session.h"

#include <math.h>

enum { MOST_TERMS = 24 };

static name_list_t without_repeats(arena_t *arena, name_list_t names) {
  GHashTable *seen = arena_table(arena, g_str_hash, g_str_equal);
  name_list_t distinct = {0};
  FOR_EACH (name, names)
    if (g_hash_table_add(seen, (char *)*name)) LIST_PUSH(arena, distinct, *name);
  return distinct;
}

/* Each option belongs to some kinds of analysis, and is refused in the others. */
static bool options_suit_kind(context_t *context, const courant_analyze_options *options) {
  enum { MODEL = 1, EQUATION = 2, PROBLEM = 4 };
  const struct {
    const char *flag;
    int kinds;
    bool is_given, sets_step;
  } uses[] = {{"equation", EQUATION, .is_given = options->equation != NULL},
              {"limiter", MODEL, .is_given = options->limiter != NULL},
              {"symbolic", MODEL, .is_given = options->symbolic && *options->symbolic},
              {"terms", MODEL, .is_given = options->terms != 0},
              {"at", MODEL | EQUATION, .is_given = options->at != 0, .sets_step = true},
              {"dimensions", MODEL | EQUATION, .is_given = options->dimensions != 0},
              {"state", EQUATION | PROBLEM, .is_given = options->state != NULL},
              {"set", EQUATION | PROBLEM, .is_given = options->set && options->set->name},
              {"cfl", PROBLEM, .is_given = options->cfl != 0, .sets_step = true},
              {"dt", PROBLEM, .is_given = options->dt != 0, .sets_step = true}};
  int kind = options->problem ? PROBLEM : options->equation ? EQUATION : MODEL;
  for (size_t k = 0; k < G_N_ELEMENTS(uses); k++) {
    if (!uses[k].is_given || (uses[k].kinds & kind)) continue;
    if (uses[k].kinds & PROBLEM)
      fail(context, COURANT_BAD_USAGE, "--%s needs %s--problem P", uses[k].flag,
           uses[k].kinds & EQUATION ? "--equation E or " : "");
    else
      fail(context, COURANT_BAD_USAGE, "--%s does not go with --%s", uses[k].flag,
           kind == PROBLEM ? "problem" : "equation");
    if (uses[k].sets_step)
      report_help(context->log, "--cfl or --dt sets a problem's step, and --at any other");
    return false;
  }
  return true;
}

static const char *usage_fault(arena_t *arena, const courant_analyze_options *options,
                               name_list_t symbolic) {
  if (!options->problem && !options->scheme == !options->limiter)
    return "'courant analyze' needs either a SCHEME or --limiter L";
  if (options->limiter && (options->terms != 0 || options->at != 0 || symbolic.count > 0))
    return "--at, --symbolic and --terms are for a scheme, not a limiter";
  if (symbolic.count > MOST_SYMBOLIC_PARAMETERS)
    return arena_printf(arena, "at most %d parameters can be symbols", MOST_SYMBOLIC_PARAMETERS);
  if (!isfinite(options->at))
    return arena_printf(arena, "--at needs a finite number, not '%g'", options->at);
  for (const courant_setting *setting = options->set; setting && setting->name; setting++)
    if (isnan(setting->value)) return "--set needs a finite number, not 'nan'";
  if (options->terms > MOST_TERMS) return arena_printf(arena, "--terms goes up to %d", MOST_TERMS);
  return NULL;
}

static courant_outcome fill_sheet(context_t *context, const courant_analyze_options *options,
                                  name_list_t symbolic, sheet_t *sheet) {
  analysis_settings_t settings = {options->latex ? NOTATION_LATEX : NOTATION_PLAIN, options->terms,
                                  options->at != 0 ? options->at : NAN, plots_are_wanted(context)};
  if (options->problem) return analyze_on_problem(context, options, settings, sheet);
  if (options->equation) return analyze_on_equation(context, options, settings, sheet);
  if (options->limiter) return analyze_limiter(context, options, settings, sheet);
  return analyze_on_model(context, options, symbolic, settings, sheet);
}

static courant_outcome analyze(context_t *context, const void *data, courant_result *result) {
  const courant_analyze_options *options = data;
  name_list_t symbolic = without_repeats(context->arena, copy_texts(context, options->symbolic));
  if (!options_suit_kind(context, options) || !check_count(context, "terms", options->terms) ||
      !check_dimensions(context, options->dimensions))
    return COURANT_BAD_USAGE;
  const char *fault = usage_fault(context->arena, options, symbolic);
  if (fault) return fail(context, COURANT_BAD_USAGE, "%s", fault);
  context->plots = copy_texts(context, options->plot);
  courant_outcome outcome = plots_check(context, false);
  if (outcome != COURANT_DONE) return outcome;
  if (!check_user_files(context->library)) return COURANT_BAD_INPUT;

  sheet_t sheet;
  outcome = fill_sheet(context, options, symbolic, &sheet);
  if (outcome != COURANT_DONE) return outcome;
  result->json = json_incref(sheet.json);
  result->text = sheet_finish(&sheet);
  if (!plots_are_wanted(context)) return COURANT_DONE;
  if (sheet.figure.panels.count == 0)
    return fail(context, COURANT_BAD_INPUT,
                "there are no curves to plot: they need a scheme with a flux or a diffusivity that "
                "can be analysed exactly");
  return plots_draw(context, &sheet.figure, 1) ? COURANT_DONE : COURANT_BAD_INPUT;
}

courant_outcome courant_analyze(courant_session *session, const courant_analyze_options *options,
                                courant_result **result) {
  return operate(session, analyze, options, result);
}
