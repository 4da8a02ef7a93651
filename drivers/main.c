/* The courant command: picks the subcommand, loads the user's files, and prints what went wrong. */
#include "drivers/command.h"
#include "drivers/interrupt.h"

#include "compiler/support/exact.h"
#include "library/simulate/ranks.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

static const command_t *const commands[] = {
    &run_command,     &emit_command,   &analyze_command, &check_command, &converge_command,
    &compare_command, &report_command, &list_command,    &show_command,  NULL};

static void print_overview(FILE *out) {
  fputs("courant compiles numerical schemes for conservation laws, and runs them.\n\n"
        "Usage: courant COMMAND [OPTIONS]\n\nCommands:\n",
        out);
  for (const command_t *const *command = commands; *command; command++)
    fprintf(out, "  %-10s%s\n", (*command)->name, (*command)->summary);
  fputs("\n'courant COMMAND --help' gives a command's options; 'courant --version' the version.\n"
        "Exit status: 0 success, 1 a bad description or file or a false claim,\n"
        "2 a bad command line, 3 a numerical failure.\n",
        out);
}

static void print_help(const command_t *command) {
  printf("Usage: courant %s %s [OPTIONS]\n\n%c%s.\n\nOptions:\n", command->name, command->operands,
         g_ascii_toupper(command->summary[0]), command->summary + 1);
  options_print_help(stdout, command->options);
  printf("\nExample:\n  courant %s %s\n", command->name, command->example);
}

static courant_outcome warn_of_extra_word(invocation_t *call, const char *word) {
  if (word) report_warning(call->log, (span_t){0}, "'%s' has no effect here", word);
  return COURANT_DONE;
}

static const command_t *command_named(const char *word) {
  const command_t *const *command = commands;
  while (*command && g_strcmp0((*command)->name, word) != 0) command++;
  return *command;
}

static const command_t *find_command(invocation_t *call, const char *word) {
  const command_t *found = command_named(word);
  if (found) return found;
  name_list_t names = {0};
  for (const command_t *const *command = commands; *command; command++)
    LIST_PUSH(call->arena, names, (*command)->name);
  refuse_usage(call, "'%s' is not a command", word);
  if (!report_nearest(call->log, word, names))
    report_help(call->log, "'courant --help' lists them");
  return NULL;
}

static bool has_right_operands(invocation_t *call, const command_t *command) {
  name_list_t operands = call->options.operands;
  if (operands.count < command->least_operands)
    refuse_usage(call, "'courant %s' needs %s", command->name, command->operands);
  else if (operands.count > command->most_operands)
    refuse_usage(call, "'%s' is one word too many", operands.items[command->most_operands]);
  else
    return true;
  report_help(call->log, "for example: courant %s %s", command->name, command->example);
  return false;
}

/* The session has the messages of only one call, so this stops at the first file that fails. */
static bool load_files(invocation_t *call) {
  FOR_EACH (path, call->options.values[OPTION_FILE])
    if (courant_session_load_file(call->session, *path) != COURANT_DONE) return false;
  return true;
}

static void print_messages(invocation_t *call) {
  print_diagnostics(call);
  fputs(call->log->text->str, stderr);
}

/* All ranks end with the outcome of the first that failed, and only that one prints. */
static courant_outcome execute_on_ranks(invocation_t *call, const command_t *command) {
  courant_outcome outcome = ranks_join(call->session);
  if (outcome == COURANT_DONE)
    outcome = load_files(call) ? command->execute(call) : COURANT_BAD_INPUT;
  if (ranks_conclude(call->session, &outcome)) print_messages(call);
  call->printed = courant_session_diagnostic_count(call->session);
  log_rewind(call->log, 0);
  if (call->session->team) fflush(NULL);
  ranks_leave(call->session);
  if (outcome != COURANT_DONE) end_if_interrupted();
  return outcome;
}

static courant_outcome dispatch(invocation_t *call, int argc, char **argv) {
  if (argc < 2) {
    print_overview(stderr);
    return COURANT_BAD_USAGE;
  }
  if (strcmp(argv[1], "--version") == 0) {
    printf("courant %s\n", courant_version());
    return warn_of_extra_word(call, argv[2]);
  }
  if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
      strcmp(argv[1], "help") == 0) {
    const command_t *topic = command_named(argv[2]);
    if (topic)
      print_help(topic);
    else
      print_overview(stdout);
    return warn_of_extra_word(call, argv[topic ? 3 : 2]);
  }
  const command_t *command = find_command(call, argv[1]);
  if (!command || !options_parse(call->log, argc - 1, argv + 1, command->options, &call->options))
    return COURANT_BAD_USAGE;
  if (option_value(&call->options, OPTION_HELP)) {
    print_help(command);
    return COURANT_DONE;
  }
  if (!has_right_operands(call, command)) return COURANT_BAD_USAGE;
  if (command->shares_ranks) return execute_on_ranks(call, command);
  return load_files(call) ? command->execute(call) : COURANT_BAD_INPUT;
}

int main(int argc, char **argv) {
  /* A file that passes a size limit is then an error that we can report, and clean up after. */
  signal(SIGXFSZ, SIG_IGN);
  invocation_t call = {.arena = arena_create(), .session = courant_session_create()};
  call.log = diagnostics_create(call.arena);
  courant_outcome outcome = dispatch(&call, argc, argv);
  if ((fflush(stdout) != 0 || ferror(stdout)) && outcome == COURANT_DONE) {
    report_error(call.log, (span_t){0}, "cannot write to standard output: %s", g_strerror(errno));
    outcome = COURANT_BAD_INPUT;
  }
  print_messages(&call);
  courant_session_destroy(call.session);
  arena_destroy(call.arena);
  flint_cleanup_master();
  return outcome == COURANT_INTERRUPTED ? COURANT_BAD_INPUT : (int)outcome;
}
