/* courant analyze: says what a scheme or a limiter really is. */
#include "compiler/lower/lower.h"
#include "compiler/support/words.h"
#include "drivers/analyze/sections.h"
#include "drivers/command.h"
#include "drivers/verify/claims.h"

#include <math.h>
#include <string.h>

enum { MOST_TERMS = 24 };

typedef struct {
  notation_t notation;
  ptrdiff_t degree; /* 0 for the default */
  double at;        /* NaN likewise */
  int dimensions;   /* 0 likewise */
} wishes_t;

static bool read_wishes(context_t *context, wishes_t *wishes) {
  const options_t *options = &context->options;
  const char *terms = option_value(options, OPTION_TERMS), *at = option_value(options, OPTION_AT);
  bool limiter = option_value(options, OPTION_LIMITER);
  *wishes =
      (wishes_t){option_value(options, OPTION_LATEX) ? NOTATION_LATEX : NOTATION_PLAIN, .at = NAN};
  if ((terms && !read_count(context, OPTION_TERMS, terms, &wishes->degree)) ||
      (at && !read_number(context, OPTION_AT, at, &wishes->at)))
    return false;
  if (!read_dimensions(context, &wishes->dimensions)) return false;
  const char *fault = NULL;
  if (wishes->degree > MOST_TERMS)
    fault = arena_printf(context->arena, "--terms goes up to %d", MOST_TERMS);
  if (wishes->at == 0) fault = "--at needs a number other than 0";
  if (options->values[OPTION_SYMBOLIC].count > MOST_SYMBOLIC_PARAMETERS)
    fault = arena_printf(context->arena, "at most %d parameters can be symbols",
                         MOST_SYMBOLIC_PARAMETERS);
  if (limiter && (terms || at || option_value(options, OPTION_SYMBOLIC)))
    fault = "--at, --symbolic and --terms are for a scheme, not a limiter";
  if (wishes->notation == NOTATION_LATEX && option_value(options, OPTION_JSON))
    fault = "give --json or --latex, not both";
  if (limiter == (options->operands.count == 1))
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

static sheet_t open_sheet(const subject_t *subject, notation_t notation) {
  arena_t *arena = subject->library->arena;
  const char *equation = arena_printf(arena, "%s = %s", equation_side(subject, notation, false),
                                      equation_side(subject, notation, true));
  name_list_t numbers = {0};
  if (subject->has_flux)
    LIST_PUSH(arena, numbers, notation ? "$\\nu = c \\Delta t/\\Delta x$" : "nu = c*dt/dx");
  if (subject->has_diffusion)
    LIST_PUSH(arena, numbers, notation ? "$r = D \\Delta t/\\Delta x^2$" : "r = D*dt/dx^2");
  const char *name = subject->plain->program->scheme_text;
  sheet_t sheet = sheet_create(
      arena, notation, name,
      arena_printf(arena, " on %s%s%s", inline_formula(arena, notation, equation),
                   numbers.count ? ", where " : "", join_words(arena, numbers, "and")));
  sheet_set(&sheet, "scheme", json_string(name));
  sheet_set(&sheet, "dimensions", json_integer(subject->dimensions));
  sheet_set(&sheet, "number", json_string(subject_number_name(subject)));
  return sheet;
}

/* Well inside the stable range, and positive if that may be. */
static double typical_number(const subject_t *subject, extent_t stable) {
  double usual = subject->number == SYMBOL_R ? 0.4 : 0.8;
  if (stable.is_empty) return usual;
  if (stable.upper.value > 0) return usual <= stable.upper.value ? usual : stable.upper.value / 2;
  return -usual >= stable.lower.value ? -usual : stable.lower.value / 2;
}

static void describe_scope(const study_t *study) {
  sheet_t *sheet = study->sheet;
  const subject_t *subject = study->subject;
  const recurrence_t *here = study->branches.items[0];
  double number = probe_number(&study->probe, study->probe.values[subject->number]);
  bool changes = false;
  for (int k = subject->has_flux ? -1 : 1; k <= 1; k += 2) {
    probe_t other = subject_probe(subject, subject->plain, k * 0.1);
    const recurrence_t *there = linearise(subject->plain, &other, shapes[0], PHASE_STEP);
    changes |= !there || !rf_equal(there->steps[0][0], here->steps[0][0]);
  }
  if (subject->dimensions > 1)
    sheet_say(sheet, "dimensions",
              "%d, with cells of equal sides and the same speed along each. The formulas are for "
              "data that vary along x alone; the order and the stable range cover %d directions",
              subject->dimensions, subject->directions.count);
  if (here->linearity != LINEAR)
    sheet_say(
        sheet, "not linear",
        "so its update, growth, modified equation and order are those on smooth monotone data");
  if (changes)
    sheet_say(sheet, "branch",
              "it switches with the step or the wind; the formulas are those near %s",
              inline_formula(sheet->arena, sheet->notation,
                             arena_printf(sheet->arena, "%s = %g",
                                          formula(rf_symbol(study->probe.ring, subject->number),
                                                  sheet->notation),
                                          number)));
  FOR_EACH (name, subject->symbolic)
    sheet_say(sheet, "symbolic", "%s; ranges and waves take it as %g",
              verbatim(sheet->arena, sheet->notation, *name),
              subject->plain->program->symbolic_values.items[name - subject->symbolic.items]);
  sheet_set(sheet, "linear", json_boolean(here->linearity == LINEAR));
}

/* False if the scheme proves to be beyond exact arithmetic. */
static bool describe_exactly(const subject_t *subject, bench_t *bench, sheet_t *sheet,
                             wishes_t wishes) {
  ranges_t ranges = find_ranges(subject);
  study_t study = {subject, sheet,
                   .probe = subject_probe(subject, subject->plain,
                                          isnan(wishes.at) ? typical_number(subject, ranges.stable)
                                                           : wishes.at)};
  study.branches = linearise_all(subject->plain, &study.probe);
  if (study.branches.count == 0) return false;
  sheet_set(sheet, "exact", json_true());
  if (subject->has_flux || subject->has_diffusion) {
    describe_scope(&study);
    describe_update(&study);
    describe_growth(&study);
    describe_waves(&study);
    describe_modified_equation(&study, wishes.degree                 ? (int)wishes.degree
                                       : subject->number == SYMBOL_R ? 6
                                                                     : 5);
    describe_order(&study, bench);
    describe_ranges(&study, bench, ranges);
  } else {
    describe_order(&study, bench);
    sheet_set(sheet, "modified_equation", json_object());
    sheet_set(sheet, "stable", range_json(ranges.stable));
  }
  if (subject->sourced && subject->dimensions == 1) describe_source(&study);
  span_t obstacle;
  return !subject_obstacle(subject, &obstacle);
}

static void describe_conservation(sheet_t *sheet, bench_t *bench) {
  verdict_t verdict = judge_claim(bench, &(claim_t){.kind = CLAIM_CONSERVATIVE});
  if (verdict.evidence)
    sheet_say(sheet, "conservative", "no: %s",
              verbatim(sheet->arena, sheet->notation, verdict.evidence));
  else
    sheet_say(sheet, "conservative", "yes, %s",
              verdict.standing == PROVED ? "for any flux" : "as tested");
  sheet_set(sheet, "conservative", json_boolean(!verdict.evidence));
}

static exit_status_t analyze_scheme(context_t *context, wishes_t wishes, sheet_t *sheet) {
  const ast_expr_t *scheme = check_argument(context->library, "<scheme>",
                                            context->options.operands.items[0], KIND_SCHEME, NULL);
  if (!scheme) return EXIT_BAD_INPUT;
  if (!names_number_parameters(context, referenced_declaration(scheme))) return EXIT_BAD_USAGE;
  name_list_t symbolic = context->options.values[OPTION_SYMBOLIC];
  const subject_t *subject =
      subject_create(context->log, scheme, symbolic, NULL, wishes.dimensions);
  if (!subject) return EXIT_BAD_INPUT;
  if (subject->number == SYMBOL_R && wishes.at < 0)
    return fail(context, EXIT_BAD_USAGE, "--at needs a positive r");
  bench_t bench = {.subject = symbolic.count > 0
                                  ? subject_create(context->log, scheme, (name_list_t){0}, NULL,
                                                   wishes.dimensions)
                                  : subject};
  if (!bench.subject) return EXIT_BAD_INPUT;
  *sheet = open_sheet(subject, wishes.notation);
  if (!describe_exactly(subject, &bench, sheet, wishes)) {
    span_t where;
    const char *why = subject_obstacle(subject, &where);
    *sheet = open_sheet(subject, wishes.notation);
    sheet_say(sheet, "method", "its kernel was run, since %s%s",
              verbatim(sheet->arena, sheet->notation, why ? why : "it is singular"),
              where.source ? arena_printf(context->arena, " (line %d)", span_position(where).line)
                           : "");
    sheet_set(sheet, "exact", json_false());
    describe_by_trials(sheet, &bench);
  }
  describe_conservation(sheet, &bench);
  return context->log->errors > 0 ? EXIT_BAD_INPUT : EXIT_DONE;
}

static exit_status_t analyze_limiter(context_t *context, wishes_t wishes, sheet_t *sheet) {
  const char *text = option_value(&context->options, OPTION_LIMITER);
  const ast_expr_t *reference =
      check_argument(context->library, "<limiter>", text, KIND_LIMITER, NULL);
  ir_t ratio = {0}, phi = reference ? lower_limiter(context->log, reference, &ratio) : ratio;
  if (!phi.node) return EXIT_BAD_INPUT;
  text = span_text(context->arena, reference->span);
  *sheet = sheet_create(context->arena, wishes.notation, text, ", a limiter");
  sheet_set(sheet, "limiter", json_string(text));
  describe_limiter(sheet, phi, ratio);
  return EXIT_DONE;
}

static exit_status_t run(context_t *context) {
  wishes_t wishes;
  sheet_t sheet;
  if (!read_wishes(context, &wishes)) return EXIT_BAD_USAGE;
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  exit_status_t status = (context->options.operands.count > 0 ? analyze_scheme : analyze_limiter)(
      context, wishes, &sheet);
  if (status == EXIT_DONE) sheet_print(&sheet, option_value(&context->options, OPTION_JSON));
  return status;
}

const command_t analyze_command = {
    .name = "analyze",
    .operands = "[SCHEME]",
    .most_operands = 1,
    .summary = "find a scheme's order, stable range and modified equation, or a limiter's region",
    .example = "theta_method --symbolic theta",
    .options = (const option_t[]){OPTION_LIMITER, OPTION_SYMBOLIC, OPTION_TERMS, OPTION_AT,
                                  OPTION_AXES, OPTION_LATEX, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
