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

/* What the command prints without --json, for the operations of this section; else NULL. The result
 * owns it, as it owns all else that these operations give. */
COURANT_API const char *courant_result_text(const courant_result *result);

/* The names that the session knows, by kind, each with a line about it. */
COURANT_API courant_outcome courant_list(courant_session *session, courant_result **result);

/* The source of each declaration that has this name. */
COURANT_API courant_outcome courant_show(courant_session *session, const char *name,
                                         courant_result **result);

typedef struct courant_check_options {
  const char *const *files; /* by default all that the session has loaded, or else the catalogue */
  bool strict;              /* a warning fails the check */
  bool claims_only;         /* try no wider models */
  int threads;
  const char *junit; /* a file for the results as JUnit XML */
} courant_check_options;

/* Builds the equations, schemes and problems of the files, and judges every claim. A false claim
 * gives COURANT_BAD_INPUT and a result. If it is interrupted, it first finishes the declarations
 * that it has begun. */
COURANT_API courant_outcome courant_check(courant_session *session,
                                          const courant_check_options *options,
                                          courant_result **result);

typedef enum courant_verdict {
  COURANT_VERDICT_FALSE = 0,
  COURANT_VERDICT_TESTED = 1, /* a search found no counterexample */
  COURANT_VERDICT_PROVED = 2
} courant_verdict;

typedef struct courant_claim {
  const char *claim;    /* as it was written, such as "order 2" */
  const char *equation; /* after its `for`, or NULL */
  courant_location location;
  courant_verdict verdict;
  const char *scope;    /* what the verdict covers, such as "linear advection, 1-D, periodic" */
  const char *evidence; /* against a false claim; else NULL */
  bool allows_rounding; /* a defect was taken for the rounding of published coefficients */
  bool allows_guard;    /* a small epsilon was taken for a guard against division by zero */
} courant_claim;

/* What a scheme does beyond its claims. It reads "on MODEL it FINDING: EVIDENCE". */
typedef struct courant_remark {
  courant_severity severity; /* a note or a warning */
  const char *kind;          /* one word, for scripts */
  const char *model, *finding, *evidence;
} courant_remark;

/* What a check found out about one declaration. */
typedef struct courant_audit {
  const char *kind; /* "equation", "scheme" or "problem" */
  const char *name;
  courant_location location;
  bool built;
  const char *skipped; /* why building it was not tried, or NULL */
  const courant_claim *claims;
  size_t claim_count;
  const courant_remark *remarks;
  size_t remark_count;
  double nonlinear_order; /* as measured on a non-linear equation; NaN if it was not */
} courant_audit;

/* Of a check or a report, in the order of the files. NULL if there are too few. */
COURANT_API size_t courant_result_audit_count(const courant_result *result);
COURANT_API const courant_audit *courant_result_audit(const courant_result *result, size_t index);

typedef struct courant_write_report_options {
  const char *const *files; /* as for a check */
  const char *output;       /* the folder; required */
  int threads;
} courant_write_report_options;

/* Checks the files, and writes a static site about their schemes. */
COURANT_API courant_outcome courant_write_report(courant_session *session,
                                                 const courant_write_report_options *options,
                                                 courant_result **result);

/* A scheme is analysed on the scalar linear equation, unless there is an `equation` or a `problem`.
 * An option that does not belong to that kind of analysis is an error. */
typedef struct courant_analyze_options {
  const char *scheme;  /* with a problem, by default the problem's own */
  const char *limiter; /* in place of a scheme */
  const char *equation, *problem;
  const char *const *symbolic; /* parameters of the scheme that stay symbols */
  int terms;                   /* the highest derivative of the modified equation */
  double at;                   /* the nu or r at which branches and waves are taken */
  int dimensions;
  const char *state; /* to linearise about, such as "rho = 1, v = 0.5, p = 1" */
  const courant_setting *set;
  double cfl, dt; /* the step of a problem */
  const char *const *plot;
  bool latex; /* the result's text is LaTeX; the formulas in its JSON stay plain */
} courant_analyze_options;

COURANT_API courant_outcome courant_analyze(courant_session *session,
                                            const courant_analyze_options *options,
                                            courant_result **result);

typedef enum courant_type { COURANT_TYPE_DOUBLE = 0, COURANT_TYPE_FLOAT = 1 } courant_type;
typedef enum courant_target { COURANT_TARGET_CPU = 0, COURANT_TARGET_DEVICE = 1 } courant_target;

typedef struct courant_emit_options {
  const char *scheme, *equation; /* both are required */
  const char *name;
  const char *output;  /* the folder for the files; by default nothing is written */
  const char *depfile; /* it needs `output` */
  int dimensions;
  courant_type type;
  const courant_setting *fix; /* a NaN fixes the value that the param has already */
  const char *const *array;   /* fields of the equation that come from the caller's arrays */
  bool fortran, no_openmp;
  bool kernel_only;
  courant_target target;                           /* a device implies `kernel_only` */
  bool fluxes, stable_step, rhs, jacobian, stages; /* these need `kernel_only` */
  const char *dump; /* a stage of the compiler, which becomes the result's text */
} courant_emit_options;

/* Turns a scheme for an equation into C. If a stage was dumped before an error, there is a result
 * with that text and no files. */
COURANT_API courant_outcome courant_emit(courant_session *session,
                                         const courant_emit_options *options,
                                         courant_result **result);

typedef struct courant_file {
  const char *name; /* such as "upwind_advection.c" */
  const char *path; /* to which it was written, or NULL */
  const char *text;
} courant_file;

/* Of an emit: the source unless it is for a device, the header, and any Fortran module. NULL if
 * there are too few. */
COURANT_API size_t courant_result_file_count(const courant_result *result);
COURANT_API const courant_file *courant_result_file(const courant_result *result, size_t index);

/* ---- Solving problems ---- */

typedef struct courant_run_options {
  const char *problem; /* a name, or a file that declares one; a restart needs none */
  const char *scheme;  /* such as "flux_limited(mc)"; by default the problem's */
  ptrdiff_t cells[3];  /* the first alone serves every axis */
  double cfl, dt;      /* at most one of the two */
  double until;
  bool has_until; /* needed only to stop at t = 0 */
  const courant_setting *set;
  int threads;
  bool no_tiles;
  const char *initial, *restart;
  const char *const *output;
  const char *const *plot;
  const char *const *quantity;
  double every;
  /* An interrupted run then saves its state for a restart: in its .nc outputs or, if it has none,
   * in PROBLEM.stopped.nc. */
  bool save_if_interrupted;
} courant_run_options;

/* Creates a simulation and finishes it. */
COURANT_API courant_outcome courant_run(courant_session *session,
                                        const courant_run_options *options,
                                        courant_result **result);

/* A list of them ends with one whose first number is 0. */
typedef struct courant_grid_size {
  ptrdiff_t cells[3];
} courant_grid_size;

typedef struct courant_converge_options {
  const char *problem, *scheme;
  const courant_grid_size *cells; /* by default 1, 2, 4 and 8 times the problem's */
  double cfl, dt, until;
  bool has_until;
  const courant_setting *set;
  int threads;
  const char *const *plot;
} courant_converge_options;

COURANT_API courant_outcome courant_converge(courant_session *session,
                                             const courant_converge_options *options,
                                             courant_result **result);

typedef struct courant_compare_options {
  const char *problem;
  const char *const *scheme; /* at least one */
  ptrdiff_t cells[3];
  double cfl, dt, until;
  bool has_until;
  const courant_setting *set;
  int threads;
  const char *const *plot;
} courant_compare_options;

/* If a scheme blows up, the outcome is COURANT_NUMERICAL_FAILURE, and there is still a result. */
COURANT_API courant_outcome courant_compare(courant_session *session,
                                            const courant_compare_options *options,
                                            courant_result **result);

/* ---- Simulations ---- */

/* A run that the caller steps through. Its messages and its progress go to its session. */
typedef struct courant_simulation courant_simulation;

/* Compiles the scheme and sets the initial data. `*simulation` is NULL after a failure. */
COURANT_API courant_outcome courant_simulation_create(courant_session *session,
                                                      const courant_run_options *options,
                                                      courant_simulation **simulation);
COURANT_API void courant_simulation_destroy(courant_simulation *simulation);

/* The simulation of a run, at its end; NULL for any other result. It is valid as long as the
 * result is, and must not be destroyed through this pointer. */
COURANT_API const courant_simulation *courant_result_simulation(const courant_result *result);

/* Steps to time t, which is at most the end time. The last step is shortened to land on t. After an
 * interruption, the simulation can go on. */
COURANT_API courant_outcome courant_simulation_advance(courant_simulation *simulation, double t);

/* Takes `count` steps, or fewer if it reaches the end time. They are the steps of an unbroken run,
 * bit for bit. */
COURANT_API courant_outcome courant_simulation_step(courant_simulation *simulation,
                                                    long long count);

/* Steps to the end time, and writes the outputs and plots. From then on it can only be read. */
COURANT_API courant_outcome courant_simulation_finish(courant_simulation *simulation,
                                                      courant_result **result);

/* For a NULL simulation, or an axis or unknown that it lacks, these give NaN, 0 or NULL. Axes and
 * unknowns count from 0. A grid of nodes has one more point than cells, unless it is periodic. */
COURANT_API double courant_simulation_time(const courant_simulation *simulation);
COURANT_API double courant_simulation_end_time(const courant_simulation *simulation);
COURANT_API long long courant_simulation_steps(const courant_simulation *simulation);
COURANT_API int courant_simulation_dimensions(const courant_simulation *simulation);
COURANT_API size_t courant_simulation_cells(const courant_simulation *simulation, int axis);
COURANT_API size_t courant_simulation_points(const courant_simulation *simulation, int axis);
COURANT_API int courant_simulation_unknown_count(const courant_simulation *simulation);
COURANT_API const char *courant_simulation_unknown_name(const courant_simulation *simulation,
                                                        int unknown);

/* In the next three, `count` is the length of the caller's array, which must be just right. */

/* Where each point along an axis is. */
COURANT_API courant_outcome courant_simulation_coordinates(const courant_simulation *simulation,
                                                           int axis, double *coordinates,
                                                           size_t count);

/* An unknown or a quantity of the equation at every point, with x running fastest. A NULL name
 * gives all the unknowns, one after another. */
COURANT_API courant_outcome courant_simulation_values(const courant_simulation *simulation,
                                                      const char *name, double *values,
                                                      size_t count);

/* Takes all the unknowns, one after another, as initial data at the present time. The count of
 * steps starts again, and so does a scheme that remembers earlier steps. If the values are refused,
 * nothing changes. */
COURANT_API courant_outcome courant_simulation_set_values(courant_simulation *simulation,
                                                          const double *values, size_t count);

typedef struct courant_norms {
  double l1, l2, max;
} courant_norms;

/* An unknown's distance from the problem's exact solution at the present time. That solution takes
 * no account of values that the caller has set. */
COURANT_API courant_outcome courant_simulation_error(const courant_simulation *simulation,
                                                     const char *name, courant_norms *norms);

#ifdef __cplusplus
}
#endif

#endif
