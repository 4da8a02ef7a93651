/* courant list: the names that a command line can use, each with a line about it. */
#include "drivers/results.h"

static courant_outcome execute(invocation_t *call) {
  courant_result *result = NULL;
  courant_outcome outcome = courant_list(call->session, &result);
  print_result(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t list_command = {
    .name = "list",
    .operands = "",
    .summary = "list the equations, limiters, functions, schemes and problems",
    .example = "-f mine.cfl",
    .options = (const option_t[]){OPTION_JSON, OPTION_COUNT},
    .execute = execute,
};
