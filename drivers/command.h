/* What the subcommands share. Each is a file of its own, and main.c lists them. */
#ifndef COURANT_DRIVERS_COMMAND_H
#define COURANT_DRIVERS_COMMAND_H

#include "compiler/check/check.h"
#include "drivers/options.h"
#include "runtime/grid/layout.h"

typedef enum {
  EXIT_DONE = 0,
  EXIT_BAD_INPUT = 1, /* a description or a file, or a false claim */
  EXIT_BAD_USAGE = 2,
  EXIT_NUMERICAL_FAILURE = 3,
} exit_status_t;

/* One invocation. Errors go to the log, which main prints. */
typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  library_t *library; /* with the catalogue and every -f file */
  options_t options;
  courant_layout_options layout_options; /* from --threads and --no-tiles */
  const courant_team *team;              /* NULL without mpirun */
  int speaker;                           /* the rank whose log is printed */
  exit_status_t agreed_failure;          /* once all ranks know of one */
} context_t;

typedef struct {
  const char *name;
  const char *operands; /* for the usage line */
  int least_operands, most_operands;
  const char *summary;
  const char *example;
  const option_t *options; /* up to OPTION_COUNT; -f and --help need no mention */
  exit_status_t (*run)(context_t *context);
} command_t;

extern const command_t run_command, emit_command, analyze_command, check_command, converge_command,
    compare_command, report_command, list_command, show_command;

/* Logs an error that has no place in a description, and returns `status`. */
exit_status_t fail(context_t *context, exit_status_t status, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The declaration that a word on the command line names, checked; or NULL after an error. */
const declaration_t *find_named(context_t *context, decl_kind_t kind, const char *name);

/* Reads the number that `option` was given, which may be an expression such as 1/3. */
bool read_number(context_t *context, option_t option, const char *text, double *value);
bool read_positive(context_t *context, option_t option, const char *text, double *value);
bool read_dimensions(context_t *context, int *dimensions); /* leaves them if none are given */
bool read_count(context_t *context, option_t option, const char *text, ptrdiff_t *count);

#endif
