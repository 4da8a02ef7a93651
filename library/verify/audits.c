#include "library/verify/audits.h"

#include "compiler/support/exact.h"
#include "compiler/support/words.h"

#include <pthread.h>

typedef struct {
  const audits_t *audits;
  bool *done;
  int next; /* the first that no worker has taken */
  GMutex lock;
  GCond progress;
} queue_t;

static void *work(void *shared) {
  queue_t *queue = shared;
  const audits_t *audits = queue->audits;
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

static void wait_for(queue_t *queue, int k) {
  g_mutex_lock(&queue->lock);
  while (!queue->done[k]) g_cond_wait(&queue->progress, &queue->lock);
  g_mutex_unlock(&queue->lock);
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
    audit_t audit = {*declaration, diagnostics_create(arena),
                     .claims_only = option_value(&context->options, OPTION_CLAIMS_ONLY)};
    audit.log->is_strict = context->log->is_strict;
    LIST_PUSH(context->arena, audits->list, audit);
  }
}

exit_status_t audits_gather(context_t *context, audits_t *audits) {
  const char *threads = option_value(&context->options, OPTION_THREADS);
  ptrdiff_t most_threads = g_get_num_processors();
  if (threads && !read_count(context, OPTION_THREADS, threads, &most_threads))
    return EXIT_BAD_USAGE;
  library_t *library = context->library;
  LIST(const module_t *) named = {0};
  FOR_EACH (path, context->options.operands)
    LIST_PUSH(context->arena, named, library_load(library, *path));
  if (!check_user_files(library)) return EXIT_BAD_INPUT;
  FOR_EACH (module, named) add_module(context, audits, *module);
  modules_t others = library->user_files.count > 0 ? library->user_files : library->catalogue;
  FOR_EACH (module, others)
    if (named.count == 0) add_module(context, audits, *module);
  audits->threads = (int)MIN(most_threads, audits->list.count);
  return context->log->errors > 0 ? EXIT_BAD_INPUT : EXIT_DONE;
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

void audits_run(context_t *context, const audits_t *audits) {
  if (audits->list.count == 0) return;
  pthread_t *workers = ARENA_NEW(context->arena, pthread_t, audits->threads);
  queue_t queue = {audits, .done = ARENA_NEW(context->arena, bool, audits->list.count)};
  g_mutex_init(&queue.lock);
  g_cond_init(&queue.progress);
  int started = start_workers(&queue, workers, audits->threads);
  if (started == 0) work(&queue);
  FOR_EACH (audit, audits->list) {
    wait_for(&queue, (int)(audit - audits->list.items));
    if (audits->show) audits->show(audit);
    log_append(context->log, audit->log);
  }
  for (int k = 0; k < started; k++) pthread_join(workers[k], NULL);
  g_mutex_clear(&queue.lock);
  g_cond_clear(&queue.progress);
}

static void add_count(GString *text, int count, const char *noun) {
  if (count > 0) g_string_append_printf(text, "; %d %s%s", count, noun, plural(count));
}

const char *audits_total(arena_t *arena, const audit_t *audits, int count) {
  int claims[REFUTED + 1] = {0}, remarks[REMARK_WARNING + 1] = {0}, unbuilt = 0;
  for (int k = 0; k < count; k++) {
    FOR_EACH (finding, audits[k].findings) claims[finding->verdict.standing]++;
    FOR_EACH (remark, audits[k].remarks) remarks[remark->severity]++;
    unbuilt += !audits[k].built;
  }
  GString *text = arena_string(arena);
  g_string_append_printf(text, "%d proved, %d tested, %d false", claims[PROVED], claims[TESTED],
                         claims[REFUTED]);
  if (unbuilt > 0) g_string_append_printf(text, "; %d failed to build", unbuilt);
  add_count(text, remarks[REMARK_WARNING], "warning");
  add_count(text, remarks[REMARK_NOTE], "note");
  return text->str;
}
