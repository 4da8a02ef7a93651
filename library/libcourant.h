/* libcourant: all that the courant command does, as functions that return data.
 *
 * A session holds the user's descriptions. An operation, such as courant_run, takes a session and
 * a struct of options, and gives a result. Messages about it are then in the session.
 *
 * The options are named after the command's flags, and a member that is zero or NULL has its
 * default. A list of texts ends with NULL. Options are copied, so they need not outlive the call.
 *
 * Handles may be destroyed in any order, and destroying NULL does nothing. A session and what came
 * from it are for one thread at a time. Different sessions share nothing. */
#ifndef LIBCOURANT_H
#define LIBCOURANT_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __GNUC__
#define COURANT_API __attribute__((visibility("default")))
#else
#define COURANT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The first four are the command's exit statuses. */
typedef enum courant_outcome {
  COURANT_DONE = 0,
  COURANT_BAD_INPUT = 1,         /* a bad description or file, or a false claim */
  COURANT_BAD_USAGE = 2,         /* a bad argument or option */
  COURANT_NUMERICAL_FAILURE = 3, /* a run blew up, or a solve failed */
  COURANT_INTERRUPTED = 4        /* the progress function asked to stop */
} courant_outcome;

/* Such as "0.1.0". */
COURANT_API const char *courant_version(void);

/* ---- Sessions ---- */

typedef struct courant_session courant_session;

/* A new session knows the catalogue. */
COURANT_API courant_session *courant_session_create(void);
COURANT_API void courant_session_destroy(courant_session *session);

/* Adds a description, as -f does. The file is read now. Its mistakes are reported by the operations
 * that follow, since it may use names from a file that is loaded later. Loading the same path again
 * replaces it. */
COURANT_API courant_outcome courant_session_load_file(courant_session *session, const char *path);

/* The same for a description in memory. `name` serves as its path: in messages, in imports and
 * wherever an option takes a file. */
COURANT_API courant_outcome courant_session_load_text(courant_session *session, const char *name,
                                                      const char *text);

/* ---- Diagnostics ---- */

typedef enum courant_severity {
  COURANT_SEVERITY_NOTE = 0,
  COURANT_SEVERITY_WARNING = 1,
  COURANT_SEVERITY_ERROR = 2
} courant_severity;

/* Lines and columns count from 1, and columns count characters. */
typedef struct courant_location {
  const char *file; /* NULL if the message has no place, and then the numbers are 0 */
  int line, column;
  int end_line, end_column; /* just after the last character */
} courant_location;

typedef struct courant_note {
  const char *kind; /* "note" for another place; else its heading, such as "help" or "evidence" */
  const char *message;
  courant_location location;
} courant_note;

typedef struct courant_diagnostic {
  courant_severity severity;
  const char *message;
  courant_location location;
  const courant_note *notes;
  size_t note_count;
  const char *help, *evidence; /* the notes of that kind, one to a line; or NULL */
  const char *text;            /* all of it as the command prints it, with the source lines */
} courant_diagnostic;

/* The messages of the last call that gave an outcome, or of the call in progress. They last until
 * the next such call on this session or on one of its simulations. NULL if there are too few. */
COURANT_API size_t courant_session_diagnostic_count(const courant_session *session);
COURANT_API const courant_diagnostic *courant_session_diagnostic(const courant_session *session,
                                                                 size_t index);

/* ---- Results ---- */

/* An operation sets `*result` if it got far enough to have one, as a check with a false claim does,
 * and else to NULL. The caller destroys it. `result` may be NULL if none is wanted. */
typedef struct courant_result courant_result;

COURANT_API void courant_result_destroy(courant_result *result);

/* What the command prints with --json. The result owns this text, and the next. */
COURANT_API const char *courant_result_json(const courant_result *result);

/* The picture that the plot "terminal" asked for, or NULL. */
COURANT_API const char *courant_result_plot(const courant_result *result);

/* ---- Progress and interruption ---- */

typedef struct courant_progress {
  double fraction; /* of the work in hand that is done, from 0 to 1 */
  double seconds;  /* that it has taken */
  double t;        /* of a simulation; else 0 */
  long long steps; /* likewise */
} courant_progress;

/* It is called often during long work, on the caller's thread, and returns false to stop it. It may
 * read the session's diagnostics, but not start anything else on that session. */
typedef bool (*courant_progress_function)(void *data, const courant_progress *progress);

/* NULL removes the function. */
COURANT_API void courant_session_on_progress(courant_session *session,
                                             courant_progress_function function, void *data);

/* A value for a param of the equation. A list of them ends with a NULL name. */
typedef struct courant_setting {
  const char *name;
  double value;
} courant_setting;

/* ---- Checking, analysing and emitting ---- */

/* ---- Solving problems ---- */

#ifdef __cplusplus
}
#endif

#endif
