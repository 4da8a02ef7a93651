#include "library/verify/audits.h"

#include "compiler/support/exact.h"
#include "library/verify/results.h"

#include <pthread.h>

typedef struct {
  const audits_t *audits;
  locale_t locale;
  bool *done;
  int next; /* the first that no worker has taken */
  GMutex lock;
  GCond progress;
} queue_t;

static void *work(void *shared) {
  queue_t *queue = shared;
  const audits_t *audits = queue->audits;
  uselocale(queue->locale);
  for (int k = 0; (k = g_atomic_int_add(&queue->next, 1)) < audits->list.count;) {
    audit_run(&audits->list.items[k]);
    if (audits->follow_up) audits->follow_up(audits->data, k);
    g_mutex_lock(&queue->lock);
    queue->done[k] = true;
    g_cond_signal(&queue->progress);
    g_mutex_unlock(&queue->lock);
  }
  flint_cleanup();
  return NULL;
}

/* It gives up after a moment, so that the caller can be asked whether to go on. */
static bool wait_for(queue_t *queue, int k) {
  gint64 deadline = g_get_monotonic_time() + G_TIME_SPAN_SECOND / 10;
  g_mutex_lock(&queue->lock);
  while (!queue->done[k] && g_cond_wait_until(&queue->progress, &queue->lock, deadline)) continue;
  bool is_done = queue->done[k];
  g_mutex_unlock(&queue->lock);
  return is_done;
}

static void add_module(context_t *context, audits_t *audits, const module_t *module) {
  FOR_EACH (audit, audits->list)
    if (audit->declaration->module == module) return;
  FOR_EACH (declaration, module->declarations) {
    decl_kind_t kind = (*declaration)->syntax->kind;
    if (!check_declaration(context->library, *declaration) || kind == DECL_LIMITER ||
        kind == DECL_FUNCTION)
      continue;
    arena_t *arena = arena_adopt(context->arena, arena_create(), (GDestroyNotify)arena_destroy);
    audit_t audit = {*declaration, diagnostics_create(arena), .claims_only = audits->claims_only};
    audit.log->is_strict = context->log->is_strict;
    LIST_PUSH(context->arena, audits->list, audit);
  }
}

courant_outcome audits_gather(context_t *context, const char *const *paths, int threads,
                              audits_t *audits) {
  if (!check_count(context, "threads", threads)) return COURANT_BAD_USAGE;
  name_list_t files = copy_texts(context, paths);
  library_t *library = context->library;
  LIST(const module_t *) named = {0};
  FOR_EACH (path, files) LIST_PUSH(context->arena, named, library_load(library, *path));
  if (!check_user_files(library)) return COURANT_BAD_INPUT;
  FOR_EACH (module, named) add_module(context, audits, *module);
  modules_t others = library->user_files.count > 0 ? library->user_files : library->catalogue;
  FOR_EACH (module, others)
    if (named.count == 0) add_module(context, audits, *module);
  audits->threads = MIN(threads > 0 ? threads : (int)g_get_num_processors(), audits->list.count);
  return context->log->errors > 0 ? COURANT_BAD_INPUT : COURANT_DONE;
}

/* Lowering recurses as deeply in a worker as in the main thread. */
static int start_workers(queue_t *queue, pthread_t *workers, int count) {
  enum { STACK_BYTES = 16 << 20 };
  pthread_attr_t attributes;
  int started = 0;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  while (started < count && pthread_create(&workers[started], &attributes, work, queue) == 0)
    started++;
  pthread_attr_destroy(&attributes);
  return started;
}

static bool collect(context_t *context, queue_t *queue, courant_result *result) {
  const audits_t *audits = queue->audits;
  gint64 start = g_get_monotonic_time();
  for (int k = 0; k < audits->list.count;) {
    if (wait_for(queue, k)) {
      const audit_t *audit = &audits->list.items[k++];
      LIST_PUSH(context->arena, result->audits, public_audit(context->arena, audit));
      if (audits->text) append_audit(context->arena, audits->text, audit);
      log_append(context->log, audit->log);
    }
    courant_progress progress = {.fraction = (double)k / audits->list.count,
                                 .seconds = 1e-6 * (double)(g_get_monotonic_time() - start)};
    if (report_progress(context, progress)) continue;
    g_atomic_int_set(&queue->next, audits->list.count);
    fail(context, COURANT_INTERRUPTED, "interrupted after %d of %d declarations", k,
         audits->list.count);
    return false;
  }
  return true;
}

bool audits_run(context_t *context, const audits_t *audits, courant_result *result) {
  if (audits->list.count == 0) return true;
  pthread_t *workers = ARENA_NEW(context->arena, pthread_t, audits->threads);
  queue_t queue = {audits, context->session->c_locale,
                   .done = ARENA_NEW(context->arena, bool, audits->list.count)};
  g_mutex_init(&queue.lock);
  g_cond_init(&queue.progress);
  int started = start_workers(&queue, workers, audits->threads);
  if (started == 0) work(&queue);
  bool is_whole = collect(context, &queue, result);
  for (int k = 0; k < started; k++) pthread_join(workers[k], NULL);
  g_mutex_clear(&queue.lock);
  g_cond_clear(&queue.progress);
  return is_whole;
}
