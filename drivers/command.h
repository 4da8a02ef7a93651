/* What the subcommands share. Each is a file of its own, and main.c lists them. A subcommand turns
 * its flags into the options of a function of libcourant, calls that, and prints the result. */
#ifndef COURANT_DRIVERS_COMMAND_H
#define COURANT_DRIVERS_COMMAND_H

#include "drivers/options.h"
#include "library/session/session.h"

/* One command line. Main prints the messages that are left in the session, and then the log. */
typedef struct {
  arena_t *arena;
  diagnostics_t *log; /* for mistakes in the command line */
  options_t options;
  courant_session *session; /* with every -f file */
  size_t printed;           /* how many of its diagnostics */
} invocation_t;

typedef struct {
  const char *name;
  const char *operands; /* for the usage line */
  int least_operands, most_operands;
  const char *summary;
  const char *example;
  const option_t *options; /* up to OPTION_COUNT; -f and --help need no mention */
  courant_outcome (*execute)(invocation_t *call);
  bool shares_ranks; /* whether the processes of mpirun work on it together */
} command_t;

extern const command_t run_command, emit_command, analyze_command, check_command, converge_command,
    compare_command, report_command, list_command, show_command;

/* Logs a mistake in the command line, and returns false. */
bool refuse_usage(invocation_t *call, const char *format, ...) G_GNUC_PRINTF(2, 3);

bool flag_is_given(const invocation_t *call, option_t option);
const char *flag_text(const invocation_t *call, option_t option); /* or NULL */

/* Lists that end with NULL, as the library takes them. */
const char *const *flag_texts(invocation_t *call, option_t option);
const char *const *operand_texts(invocation_t *call);

/* These read a flag's value, which may be an expression such as 1/3. They leave the variable alone
 * if the flag is not given, and are false after a mistake. */
bool flag_number(invocation_t *call, option_t option, double *value);
bool flag_positive(invocation_t *call, option_t option, double *value);
bool flag_count(invocation_t *call, option_t option, int *count); /* at most INT_MAX */
bool flag_dimensions(invocation_t *call, int *dimensions);

/* Reads each NAME=VALUE. Where a bare NAME is allowed, it has the value NaN. */
bool flag_settings(invocation_t *call, option_t option, bool allows_bare_names,
                   const courant_setting **settings);

/* Reads `text`, such as "400" or "400x200". NULL leaves the cells alone. */
bool parse_cells(invocation_t *call, const char *text, ptrdiff_t cells[AXIS_COUNT]);

/* Reads --cells, --cfl, --dt, --until, --set and --threads. */
bool read_run_flags(invocation_t *call, courant_run_options *options);

bool is_first_rank(const invocation_t *call); /* true without mpirun */

/* Prints the session's diagnostics that have not been printed yet, on standard error. */
void print_diagnostics(invocation_t *call);

/* The same before a run has ended, when the first rank speaks for all. */
void print_early_diagnostics(invocation_t *call);

/* Prints the result's picture for the terminal, if it has one. That goes to standard error when
 * standard output holds JSON or LaTeX. */
void print_plot(const invocation_t *call, const courant_result *result);

#endif
