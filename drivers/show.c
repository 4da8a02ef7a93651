/* courant show: the source of everything that has a name, ready to be copied and changed. */
#include "drivers/results.h"

static courant_outcome execute(invocation_t *call) {
  courant_result *result = NULL;
  courant_outcome outcome = courant_show(call->session, *operand_texts(call), &result);
  print_result(call, result);
  courant_result_destroy(result);
  return outcome;
}

const command_t show_command = {
    .name = "show",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print the source of a declaration",
    .example = "flux_limited",
    .options = (const option_t[]){OPTION_COUNT},
    .execute = execute,
};
