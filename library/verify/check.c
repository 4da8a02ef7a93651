/* courant_check: some files, or the catalogue, in; out, whether their equations, schemes and
 * problems build, and the verdict on every claim. */
#include "library/support/files.h"
#include "library/verify/audits.h"
#include "library/verify/results.h"

static courant_outcome check(context_t *context, const void *data, courant_result *result) {
  const courant_check_options *options = data;
  const char *junit = copy_text(context, options->junit);
  context->log->is_strict = options->strict;
  result->text = arena_string(context->arena);
  audits_t audits = {.claims_only = options->claims_only, .text = result->text};
  courant_outcome outcome = audits_gather(context, options->files, options->threads, &audits);
  if (outcome != COURANT_DONE) return outcome;
  if (junit && !file_can_be_written(context->log, junit)) return COURANT_BAD_INPUT;
  if (audits.list.count == 0) {
    report_warning(context->log, (span_t){0},
                   "nothing was built or judged: there is no equation, scheme or problem here");
    report_help(context->log, "name the file that declares them; imports are not judged. For a "
                              "limiter, use 'courant analyze --limiter L'");
  }
  diagnostics_t *about_files = diagnostics_create(context->arena);
  about_files->is_strict = options->strict;
  log_append(about_files, context->log);
  if (!audits_run(context, &audits, result)) return COURANT_INTERRUPTED;

  const audit_t *all = audits.list.items;
  int count = audits.list.count;
  result->json = audits_json(all, count, !log_has_failed(context->log));
  g_string_append_printf(result->text, "claims: %s\n", audits_total(context->arena, all, count));
  if (junit) junit_write(context->log, junit, all, count, about_files);
  return log_has_failed(context->log) ? COURANT_BAD_INPUT : COURANT_DONE;
}

courant_outcome courant_check(courant_session *session, const courant_check_options *options,
                              courant_result **result) {
  return operate(session, check, options, result);
}
