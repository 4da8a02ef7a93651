/* courant check: builds the equations, schemes and problems of some files, or of the catalogue, and
 * judges every claim. */
#include "drivers/results.h"

#include <limits.h>
#include <string.h>

/* A check takes a while, so its text is printed as it grows. */
typedef struct {
  const courant_session *session;
  size_t printed;
} printer_t;

static void print_rest(printer_t *printer, const courant_result *result) {
  const char *text = courant_result_text(result);
  if (!text) return;
  fputs(text + printer->printed, stdout);
  fflush(stdout);
  printer->printed = strlen(text);
}

static bool print_so_far(void *data, const courant_progress *progress) {
  (void)progress;
  printer_t *printer = data;
  print_rest(printer, printer->session->in_progress);
  return true;
}

static courant_outcome execute(invocation_t *call) {
  courant_check_options options = {.files = operand_texts(call),
                                   .strict = flag_is_given(call, OPTION_STRICT),
                                   .claims_only = flag_is_given(call, OPTION_CLAIMS_ONLY),
                                   .junit = flag_text(call, OPTION_JUNIT)};
  if (!flag_count(call, OPTION_THREADS, &options.threads)) return COURANT_BAD_USAGE;
  bool as_json = flag_is_given(call, OPTION_JSON);
  printer_t printer = {.session = call->session};
  courant_result *result = NULL;
  if (!as_json) courant_session_on_progress(call->session, print_so_far, &printer);
  courant_outcome outcome = courant_check(call->session, &options, &result);
  courant_session_on_progress(call->session, NULL, NULL);
  if (as_json)
    print_result(call, result);
  else
    print_rest(&printer, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t check_command = {
    .name = "check",
    .operands = "[FILE...]",
    .most_operands = INT_MAX,
    .summary = "build the schemes in files, or the catalogue, and verify their claims",
    .example = "mine.cfl --junit claims.xml",
    .options = (const option_t[]){OPTION_STRICT, OPTION_CLAIMS_ONLY, OPTION_THREADS, OPTION_JUNIT,
                                  OPTION_JSON, OPTION_COUNT},
    .execute = execute,
};
