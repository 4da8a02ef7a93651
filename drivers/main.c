/* The courant command: picks the subcommand, loads the user's files, and prints what went wrong. */
#include "drivers/command.h"
#include "library/support/modules.h"

#include "compiler/support/exact.h"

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

static exit_status_t warn_of_extra_word(context_t *context, const char *word) {
  if (word) report_warning(context->log, (span_t){0}, "'%s' has no effect here", word);
  return EXIT_DONE;
}

static const command_t *command_named(const char *word) {
  const command_t *const *command = commands;
  while (*command && g_strcmp0((*command)->name, word) != 0) command++;
  return *command;
}

static const command_t *find_command(context_t *context, const char *word) {
  const command_t *found = command_named(word);
  if (found) return found;
  name_list_t names = {0};
  for (const command_t *const *command = commands; *command; command++)
    LIST_PUSH(context->arena, names, (*command)->name);
  fail(context, EXIT_BAD_USAGE, "'%s' is not a command", word);
  if (!report_nearest(context->log, word, names))
    report_help(context->log, "'courant --help' lists them");
  return NULL;
}

static bool has_right_operands(context_t *context, const command_t *command) {
  name_list_t operands = context->options.operands;
  if (operands.count < command->least_operands)
    fail(context, EXIT_BAD_USAGE, "'courant %s' needs %s", command->name, command->operands);
  else if (operands.count > command->most_operands)
    fail(context, EXIT_BAD_USAGE, "'%s' is one word too many",
         operands.items[command->most_operands]);
  else
    return true;
  report_help(context->log, "for example: courant %s %s", command->name, command->example);
  return false;
}

static exit_status_t dispatch(context_t *context, int argc, char **argv) {
  if (argc < 2) {
    print_overview(stderr);
    return EXIT_BAD_USAGE;
  }
  if (strcmp(argv[1], "--version") == 0) {
    puts("courant " COURANT_VERSION);
    return warn_of_extra_word(context, argv[2]);
  }
  if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
      strcmp(argv[1], "help") == 0) {
    const command_t *topic = command_named(argv[2]);
    if (topic)
      print_help(topic);
    else
      print_overview(stdout);
    return warn_of_extra_word(context, argv[topic ? 3 : 2]);
  }
  const command_t *command = find_command(context, argv[1]);
  if (!command ||
      !options_parse(context->log, argc - 1, argv + 1, command->options, &context->options))
    return EXIT_BAD_USAGE;
  if (option_value(&context->options, OPTION_HELP)) {
    print_help(command);
    return EXIT_DONE;
  }
  if (!has_right_operands(context, command)) return EXIT_BAD_USAGE;
  context->log->is_strict = option_value(&context->options, OPTION_STRICT);
  context->library = library_create(context->log, embedded_catalogue);
  context->library->load_netcdf = load_netcdf_reader;
  FOR_EACH (path, context->options.values[OPTION_FILE]) library_load(context->library, *path);
  return command->run(context);
}

int main(int argc, char **argv) {
  /* A file that passes a size limit is then an error that we can report, and clean up after. */
  signal(SIGXFSZ, SIG_IGN);
  context_t context = {.arena = arena_create()};
  context.log = diagnostics_create(context.arena);
  exit_status_t status = dispatch(&context, argc, argv);
  if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE)
    status =
        fail(&context, EXIT_BAD_INPUT, "cannot write to standard output: %s", g_strerror(errno));
  fputs(context.log->text->str, stderr);
  arena_destroy(context.arena);
  flint_cleanup_master();
  return (int)status;
}
