/* courant check: builds the equations, schemes and problems of some files, or of the catalogue, and
 * judges every claim. */
#include "compiler/support/exact.h"
#include "compiler/support/words.h"
#include "drivers/command.h"
#include "drivers/files.h"
#include "drivers/json.h"
#include "drivers/verify/audit.h"

#include <limits.h>
#include <pthread.h>

typedef struct {
  LIST(audit_t) audits;
  bool *done;
  int next; /* the first that no worker has taken */
  GMutex lock;
  GCond progress;
} queue_t;

static void *work(void *shared) {
  queue_t *queue = shared;
  for (int k = 0; (k = g_atomic_int_add(&queue->next, 1)) < queue->audits.count;) {
    audit_run(&queue->audits.items[k]);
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

static void add_module(context_t *context, queue_t *queue, const module_t *module) {
  FOR_EACH (audit, queue->audits)
    if (audit->declaration->module == module) return;
  FOR_EACH (declaration, module->declarations) {
    decl_kind_t kind = (*declaration)->syntax->kind;
    if (!check_declaration(context->library, *declaration) || kind == DECL_LIMITER ||
        kind == DECL_FUNCTION)
      continue;
    arena_t *arena = arena_adopt(context->arena, arena_create(), (GDestroyNotify)arena_destroy);
    LIST_PUSH(context->arena, queue->audits,
              (audit_t){*declaration, .log = diagnostics_create(arena)});
  }
}

/* The files that are named; without any, those of -f; and without those, the catalogue. */
static bool gather(context_t *context, queue_t *queue) {
  library_t *library = context->library;
  LIST(const module_t *) named = {0};
  FOR_EACH (path, context->options.operands)
    LIST_PUSH(context->arena, named, library_load(library, *path));
  if (!check_user_files(library)) return false;
  FOR_EACH (module, named) add_module(context, queue, *module);
  modules_t others = library->user_files.count > 0 ? library->user_files : library->catalogue;
  FOR_EACH (module, others)
    if (named.count == 0) add_module(context, queue, *module);
  return context->log->errors == 0;
}

static void print_audit(const audit_t *audit) {
  GString *line = arena_string(audit->log->arena);
  g_string_append_printf(line, "%s %s: ", decl_kind_word(audit->declaration->syntax->kind),
                         declaration_name(audit->declaration));
  if (audit->skipped)
    g_string_append_printf(line, "not built, since %s", audit->skipped);
  else
    g_string_append(line, audit->built ? "builds" : "FAILS to build");
  FOR_EACH (finding, audit->findings) {
    standing_t standing = finding->verdict.standing;
    g_string_append_printf(line, "\n  %-9s",
                           standing == REFUTED ? "FALSE" : standing_word(standing));
    append_printable(line, finding->claim, -1);
  }
  if (isfinite(audit->curved_order))
    g_string_append_printf(line, "\n  measured order %.1f on a non-linear equation%s",
                           audit->curved_order,
                           audit->curved_order_is_lower ? ", which is lower" : "");
  puts(line->str);
  fflush(stdout);
}

static json_t *audit_json(const audit_t *audit) {
  json_t *claims = json_array();
  FOR_EACH (finding, audit->findings)
    json_array_append_new(claims, json_pack("{s:s, s:s, s:s?}", "claim", finding->claim, "verdict",
                                            standing_word(finding->verdict.standing), "evidence",
                                            finding->verdict.evidence));
  return json_pack("{s:s, s:s, s:b, s:o, s:o}", "kind",
                   decl_kind_word(audit->declaration->syntax->kind), "name",
                   declaration_name(audit->declaration), "built", audit->built && !audit->skipped,
                   "claims", claims, "nonlinear_order", json_number_or_null(audit->curved_order));
}

static void print_total(context_t *context, const queue_t *queue) {
  int counts[REFUTED + 1] = {0}, unbuilt = 0;
  json_t *results = json_array();
  FOR_EACH (audit, queue->audits) {
    FOR_EACH (finding, audit->findings) counts[finding->verdict.standing]++;
    unbuilt += !audit->built;
    json_array_append_new(results, audit_json(audit));
  }
  if (option_value(&context->options, OPTION_JSON)) {
    json_print(json_pack("{s:b, s:o}", "passed", context->log->errors == 0, "results", results));
    return;
  }
  json_decref(results);
  printf("claims: %d proved, %d tested, %d false", counts[PROVED], counts[TESTED], counts[REFUTED]);
  if (unbuilt > 0) printf("; %d failed to build", unbuilt);
  putchar('\n');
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

/* Results are shown in the order of the files, whichever is done first. */
static void run_audits(context_t *context, queue_t *queue, int threads) {
  pthread_t *workers = ARENA_NEW(context->arena, pthread_t, threads);
  queue->done = ARENA_NEW(context->arena, bool, queue->audits.count);
  g_mutex_init(&queue->lock);
  g_cond_init(&queue->progress);
  int started = start_workers(queue, workers, threads);
  if (started == 0) work(queue);
  FOR_EACH (audit, queue->audits) {
    wait_for(queue, (int)(audit - queue->audits.items));
    if (!option_value(&context->options, OPTION_JSON)) print_audit(audit);
    g_string_append(context->log->text, audit->log->text->str);
    context->log->errors += audit->log->errors;
  }
  for (int k = 0; k < started; k++) pthread_join(workers[k], NULL);
  g_mutex_clear(&queue->lock);
  g_cond_clear(&queue->progress);
}

static exit_status_t run(context_t *context) {
  const char *threads = option_value(&context->options, OPTION_THREADS),
             *junit = option_value(&context->options, OPTION_JUNIT);
  ptrdiff_t most_threads = g_get_num_processors();
  if (threads && !read_count(context, OPTION_THREADS, threads, &most_threads))
    return EXIT_BAD_USAGE;
  queue_t queue = {0};
  if (!gather(context, &queue) || (junit && !file_can_be_written(context->log, junit)))
    return EXIT_BAD_INPUT;
  if (queue.audits.count > 0)
    run_audits(context, &queue, (int)MIN(most_threads, queue.audits.count));
  print_total(context, &queue);
  if (junit) junit_write(context->log, junit, queue.audits.items, queue.audits.count);
  return context->log->errors > 0 ? EXIT_BAD_INPUT : EXIT_DONE;
}

const command_t check_command = {
    .name = "check",
    .operands = "[FILE...]",
    .most_operands = INT_MAX,
    .summary = "build the schemes in files, or the catalogue, and verify their claims",
    .example = "mine.cfl --junit claims.xml",
    .options = (const option_t[]){OPTION_THREADS, OPTION_JUNIT, OPTION_JSON, OPTION_COUNT},
    .run = run,
};
