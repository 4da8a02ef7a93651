/* The structs behind a session and a result, and the frame around every public call. */
#ifndef COURANT_LIBRARY_SESSION_SESSION_H
#define COURANT_LIBRARY_SESSION_SESSION_H

#include "library/session/context.h"

#include <fenv.h>
#include <jansson.h>
#include <locale.h>

/* We print and read numbers in the C locale, and compute with the default rounding and no traps,
 * whatever the caller has chosen. */
typedef struct {
  locale_t locale;
  fenv_t floating_point;
} thread_settings_t;

struct courant_session {
  int holders;             /* the caller, and each result that is alive */
  GPtrArray *descriptions; /* in the order of loading */
  arena_t *message_arena;  /* each call starts a new one */
  LIST(const courant_diagnostic *) diagnostics;
  courant_progress_function on_progress;
  void *progress_data;
  const courant_result *in_progress; /* what the call under way is making; else NULL */
  bool is_busy;
  locale_t c_locale; /* a thread that an operation starts passes this to uselocale */
  thread_settings_t callers;
  const courant_team *team;       /* NULL without mpirun */
  int speaker;                    /* the rank whose messages count */
  courant_outcome agreed_failure; /* once all ranks know of one */
};

struct courant_result {
  context_t context; /* its arena owns all that the operation made, and this struct too */
  json_t *json;      /* the result owns it; an operation that sets none has no result */
  void *data;        /* the operation's own struct, from which the command prints */
  char *json_text;
  GString *text; /* what the command prints without --json, if the library words that */
  LIST(courant_audit) audits;
  LIST(courant_file) files;
  courant_simulation *simulation; /* of a run; it lives in this arena, and holds the result */
  int holders;
};

typedef courant_outcome (*operation_t)(context_t *context, const void *options,
                                       courant_result *result);

/* The body of a public operation: validates the handles, makes a context, calls `operation`, and
 * hands its messages to the session. `options` must not be NULL. */
courant_outcome operate(courant_session *session, operation_t operation, const void *options,
                        courant_result **result);

/* The parts of that, for a simulation, whose result comes long after its context. The first gives
 * a result that has only its context, and is called after session_enter. The second gives the
 * caller a hold on it, if it has its JSON. */
courant_result *result_create(courant_session *session);
void result_hand_over(courant_result *made, courant_result **result);

/* The frame of any other public call that gives an outcome. session_enter is false if the session
 * is NULL or busy. session_leave takes the messages of `log`, and returns `outcome`. */
bool session_enter(courant_session *session);
courant_outcome session_leave(courant_session *session, diagnostics_t *log,
                              courant_outcome outcome);

/* Hands the context's new messages to the session, and calls its progress function. False if that
 * asks to stop; the operation then ends with an error and COURANT_INTERRUPTED. */
bool report_progress(context_t *context, courant_progress progress);

/* messages.c: copies the messages of `log` that the session has not had yet. */
void session_take_messages(courant_session *session, diagnostics_t *log);

#endif
