#include "library/report/scheme_summary.h"

#include "library/analyze/model/scheme.h"
#include "library/plots/gnuplot.h"
#include "library/report/stencil.h"

/* A picture for each panel, so that a narrow screen can put one below another. A failure counts
 * against the report. */
static pictures_t draw_panels(arena_t *arena, const scheme_summary_t *summary, figure_t figure,
                              const char *kind) {
  pictures_t pictures = {0};
  FOR_EACH (panel, figure.panels) {
    const GString *svg =
        gnuplot_draw(summary->audit->log, FORMAT_SVG, &(figure_t){figure.title, {panel, 1}}, 1);
    if (!svg) break;
    picture_t picture = {
        arena_printf(arena, "%s-%s-%d.svg", summary->slug, kind, pictures.count + 1),
        arena_printf(arena, "%s: %s", figure.title, panel->title ? panel->title : panel->y_label),
        svg->str};
    LIST_PUSH(arena, pictures, picture);
  }
  return pictures;
}

static const declaration_t *problem_that_uses(const audits_t *audits, const declaration_t *scheme) {
  FOR_EACH (audit, audits->list) {
    const declaration_t *other = audit->declaration;
    if (other->syntax->kind == DECL_PROBLEM && other->problem.scheme &&
        referenced_declaration(other->problem.scheme) == scheme)
      return other;
  }
  return NULL;
}

/* The nu or r at which it was studied, unless a range that was measured ends before that. */
static double suitable_number(const sheet_t *sheet) {
  const json_t *at = json_object_get(sheet->json, "at");
  double number = at ? json_number_value(at) : 0.4,
         highest = json_number_value(json_array_get(json_object_get(sheet->json, "stable"), 1));
  return highest > 0 && number > highest ? 0.8 * highest : number;
}

static void study_on_model(diagnostics_t *log, scheme_summary_t *summary, bool draws) {
  const ast_expr_t *scheme =
      default_reference(library_create(log, &(embedded_file_t){0}), summary->audit->declaration);
  const subject_t *subject = subject_create(log, scheme, (name_list_t){0}, NULL, 1);
  sheet_t sheet;
  if (!subject ||
      !describe_scheme(subject, (analysis_settings_t){.at = NAN, .draws = draws}, &sheet))
    return;
  if (subject->has_flux || subject->has_diffusion)
    add_all_branches(&sheet, subject->plain->program);
  summary->sheet = sheet;
  /* Rough data may need a shorter step than the analysis allows. */
  for (int divisor = 1; divisor <= 4; divisor *= 4) {
    diagnostics_t *attempt = diagnostics_create(log->arena);
    summary->showcase = showcase_run(
        attempt, model_problem(subject, suitable_number(&sheet) / divisor), scheme, summary->slug);
    log_copy_messages(log, attempt);
    if (!summary->showcase.code.source || summary->showcase.figure.panels.count > 0) break;
  }
}

void scheme_summary_compile(arena_t *arena, scheme_summary_t *summary, const audits_t *audits,
                            bool draws) {
  const audit_t *audit = summary->audit;
  diagnostics_t *log = diagnostics_create(arena);
  const declaration_t *problem = problem_that_uses(audits, audit->declaration);
  summary->showcase.speed = NAN;
  if (audit->built && !audit->skipped && !audit->is_particular)
    study_on_model(log, summary, draws);
  else if (audit->built && problem)
    summary->showcase = showcase_run(log, problem, problem->problem.scheme, summary->slug);
  summary->remarks = log->text->str;
  if (!draws) return;
  summary->wave_pictures = draw_panels(arena, summary, summary->sheet.figure, "waves");
  summary->solution_pictures = draw_panels(arena, summary, summary->showcase.figure, "solution");
}
