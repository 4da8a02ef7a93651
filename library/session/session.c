#include "library/session/session.h"

#include "compiler/support/exact.h"
#include "compiler/support/limits.h"
#include "library/support/modules.h"

#include <stdlib.h>
#include <string.h>

/* A loaded description. It has an arena of its own, so that replacing it frees it. */
typedef struct {
  arena_t *arena;
  input_t input;
} description_t;

const char *courant_version(void) { return COURANT_VERSION; }

static void destroy_description(void *description) {
  arena_destroy(((description_t *)description)->arena);
}

courant_session *courant_session_create(void) {
  courant_session *session = g_new(courant_session, 1);
  *session = (courant_session){.holders = 1,
                               .descriptions = g_ptr_array_new_with_free_func(destroy_description),
                               .message_arena = arena_create(),
                               .c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
  return session;
}

static void release(courant_session *session) {
  if (!g_atomic_int_dec_and_test(&session->holders)) return;
  g_ptr_array_unref(session->descriptions);
  arena_destroy(session->message_arena);
  if (session->c_locale) freelocale(session->c_locale);
  g_free(session);
  flint_cleanup(); /* of this thread's spare numbers */
}

void courant_session_destroy(courant_session *session) {
  if (!session) return;
  session->on_progress = NULL; /* a simulation may live on, and the function's data may not */
  release(session);
}

void courant_session_on_progress(courant_session *session, courant_progress_function function,
                                 void *data) {
  if (!session) return;
  session->on_progress = function;
  session->progress_data = data;
}

static void use_own_settings(courant_session *session) {
  session->callers.locale = uselocale(session->c_locale);
  fegetenv(&session->callers.floating_point);
  fesetenv(FE_DFL_ENV);
}

static void use_callers_settings(const courant_session *session) {
  uselocale(session->callers.locale);
  fesetenv(&session->callers.floating_point);
}

bool session_enter(courant_session *session) {
  if (!session || session->is_busy) return false;
  session->is_busy = true;
  arena_destroy(session->message_arena);
  session->message_arena = arena_create();
  memset(&session->diagnostics, 0, sizeof session->diagnostics);
  use_own_settings(session);
  return true;
}

courant_outcome session_leave(courant_session *session, diagnostics_t *log,
                              courant_outcome outcome) {
  session_take_messages(session, log);
  use_callers_settings(session);
  session->in_progress = NULL;
  session->is_busy = false;
  return outcome;
}

bool report_progress(context_t *context, courant_progress progress) {
  courant_session *session = context->session;
  if (!session) return true;
  session_take_messages(session, context->log);
  if (!session->on_progress) return true;
  use_callers_settings(session);
  bool goes_on = session->on_progress(session->progress_data, &progress);
  use_own_settings(session);
  return goes_on;
}

static input_t copy_input(arena_t *arena, const input_t *input) {
  return (input_t){arena_printf(arena, "%s", input->path),
                   arena_printf(arena, "%s", input->identity),
                   arena_strndup(arena, input->bytes, input->size), input->size};
}

static void keep_description(courant_session *session, const input_t *input) {
  arena_t *arena = arena_create();
  description_t *description = ARENA_NEW(arena, description_t, 1);
  *description = (description_t){arena, copy_input(arena, input)};
  for (guint k = 0; k < session->descriptions->len; k++) {
    description_t *known = session->descriptions->pdata[k];
    if (strcmp(known->input.path, input->path) != 0 &&
        strcmp(known->input.identity, input->identity) != 0)
      continue;
    destroy_description(known);
    session->descriptions->pdata[k] = description;
    return;
  }
  g_ptr_array_add(session->descriptions, description);
}

/* Without a text, it is read from the disk. */
static courant_outcome load(context_t *context, const char *path, const char *text) {
  const char *why = NULL;
  const input_t given = {path, path, text, text ? strlen(text) : 0};
  const input_t *input =
      text ? &given : input_read(context->arena, &(inputs_t){0}, path, LIMIT_FILE_BYTES, &why);
  if (!input) return fail(context, COURANT_BAD_INPUT, "cannot read '%s': %s", path, why);
  if (input->size > LIMIT_FILE_BYTES)
    return fail(context, COURANT_BAD_INPUT, "'%s' is too long: a description has at most %zu bytes",
                path, (size_t)LIMIT_FILE_BYTES);
  keep_description(context->session, input);
  return COURANT_DONE;
}

static courant_outcome load_in_session(courant_session *session, const char *path, const char *text,
                                       const char *misuse) {
  if (!session_enter(session)) return COURANT_BAD_USAGE;
  arena_t *arena = arena_create();
  context_t context = {arena, diagnostics_create(arena), .session = session};
  courant_outcome outcome =
      misuse ? fail(&context, COURANT_BAD_USAGE, "%s", misuse) : load(&context, path, text);
  session_leave(session, context.log, outcome);
  arena_destroy(arena);
  return outcome;
}

courant_outcome courant_session_load_file(courant_session *session, const char *path) {
  return load_in_session(session, path, NULL,
                         path ? NULL : "courant_session_load_file needs a path, not NULL");
}

courant_outcome courant_session_load_text(courant_session *session, const char *name,
                                          const char *text) {
  return load_in_session(
      session, name, text,
      name && *name && text ? NULL : "courant_session_load_text needs a name and a text");
}

/* All are listed before any is parsed, since one may import another. The context has copies, since
 * a result may outlive a description that is replaced. */
static void read_descriptions(context_t *context) {
  const GPtrArray *descriptions = context->session->descriptions;
  library_t *library = context->library = library_create(context->log, embedded_catalogue);
  library->load_netcdf = load_netcdf_reader;
  input_t *inputs = ARENA_NEW(context->arena, input_t, descriptions->len);
  for (guint k = 0; k < descriptions->len; k++) {
    inputs[k] = copy_input(context->arena, &((description_t *)descriptions->pdata[k])->input);
    LIST_PUSH(context->arena, library->inputs.files, &inputs[k]);
  }
  for (guint k = 0; k < descriptions->len; k++) library_load(library, inputs[k].path);
}

courant_result *result_create(courant_session *session) {
  arena_t *arena = arena_create();
  courant_result *result = ARENA_NEW(arena, courant_result, 1);
  result->context = (context_t){arena, diagnostics_create(arena), .session = session,
                                .terminal_plot = arena_string(arena), .team = session->team};
  result->holders = 1;
  g_atomic_int_inc(&session->holders);
  read_descriptions(&result->context);
  return result;
}

void result_hand_over(courant_result *made, courant_result **result) {
  if (!made->json || !result) return;
  made->json_text = arena_adopt(made->context.arena, json_dumps(made->json, JSON_INDENT(2)), free);
  g_atomic_int_inc(&made->holders);
  *result = made;
}

courant_outcome operate(courant_session *session, operation_t operation, const void *options,
                        courant_result **result) {
  if (result) *result = NULL;
  if (!session_enter(session)) return COURANT_BAD_USAGE;
  courant_result *made = result_create(session);
  context_t *context = &made->context;
  session->in_progress = made;
  courant_outcome outcome =
      options ? operation(context, options, made)
              : fail(context, COURANT_BAD_USAGE, "the options are NULL; pass a struct of them");
  result_hand_over(made, result);
  session_leave(session, context->log, outcome);
  courant_result_destroy(made);
  return outcome;
}

void courant_result_destroy(courant_result *result) {
  if (!result || !g_atomic_int_dec_and_test(&result->holders)) return;
  courant_session *session = result->context.session;
  json_decref(result->json);
  arena_destroy(result->context.arena);
  release(session);
}

const char *courant_result_json(const courant_result *result) {
  return result ? result->json_text : NULL;
}

const char *courant_result_text(const courant_result *result) {
  return result && result->text ? result->text->str : NULL;
}

const char *courant_result_plot(const courant_result *result) {
  const GString *plot = result ? result->context.terminal_plot : NULL;
  return plot && plot->len > 0 ? plot->str : NULL;
}
