/* courant report: checks some files, or the catalogue, and writes a static site about their
 * schemes. */
#include "drivers/progress.h"
#include "drivers/results.h"

#include <limits.h>
#include <string.h>

typedef struct {
  const courant_session *session;
  size_t named; /* how many audits */
} printer_t;

static bool name_finished_schemes(void *data, const courant_progress *progress) {
  (void)progress;
  printer_t *printer = data;
  const courant_result *result = printer->session->in_progress;
  for (; printer->named < courant_result_audit_count(result); printer->named++) {
    const courant_audit *audit = courant_result_audit(result, printer->named);
    if (strcmp(audit->kind, "scheme") == 0) fprintf(stderr, "scheme %s\n", audit->name);
  }
  return true;
}

static courant_outcome execute(invocation_t *call) {
  courant_write_report_options options = {.files = operand_texts(call),
                                          .output = flag_text(call, OPTION_FOLDER)};
  if (!flag_count(call, OPTION_THREADS, &options.threads)) return COURANT_BAD_USAGE;
  printer_t printer = {.session = call->session};
  courant_result *result = NULL;
  if (progress_can_be_shown())
    courant_session_on_progress(call->session, name_finished_schemes, &printer);
  courant_outcome outcome = courant_write_report(call->session, &options, &result);
  courant_session_on_progress(call->session, NULL, NULL);
  print_result(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t report_command = {
    .name = "report",
    .operands = "[FILE...]",
    .most_operands = INT_MAX,
    .summary = "write a static site about the schemes in files, or the catalogue",
    .example = "mine.cfl -o site",
    .options = (const option_t[]){OPTION_FOLDER, OPTION_THREADS, OPTION_COUNT},
    .execute = execute,
};
