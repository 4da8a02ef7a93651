#include "compiler/tables/cache.h"

#include "compiler/tables/samples.h"
#include "runtime/grid/grid.h"

typedef struct {
  courant_table table;
  diagnostics_t *warnings;
} entry_t;

/* It has an arena of its own, since its owner's is not locked. */
struct table_cache {
  GMutex lock;
  arena_t *arena;
  GHashTable *entries;
};

static void destroy_cache(void *owned) {
  table_cache_t *cache = owned;
  arena_destroy(cache->arena);
  g_mutex_clear(&cache->lock);
  g_free(cache);
}

table_cache_t *table_cache_create(arena_t *arena) {
  table_cache_t *cache = g_new(table_cache_t, 1);
  g_mutex_init(&cache->lock);
  cache->arena = arena_create();
  cache->entries = arena_table(cache->arena, (GHashFunc)g_string_hash, (GEqualFunc)g_string_equal);
  return arena_adopt(arena, cache, destroy_cache);
}

static void append_choice(GString *key, column_choice_t choice) {
  g_string_append_printf(key, " %d %s\n", choice.name ? -1 : choice.number,
                         choice.name ? choice.name : "");
}

/* All that a table depends on. */
static GString *key_of(arena_t *arena, const table_request_t *request) {
  GString *key = arena_string(arena);
  g_string_printf(key, "%p %d", (const void *)request->file, request->dimensions);
  append_choice(key, request->column);
  for (int axis = 0; axis < AXIS_COUNT; axis++) append_choice(key, request->coordinates[axis]);
  for (int k = 0; request->axes && k < request->dimensions; k++) {
    const courant_axis *axis = &request->axes[k];
    g_string_append_printf(key, " %a %a %td %td %d", axis->lower, axis->upper, axis->cells,
                           courant_points(axis), axis->nodes);
    if (axis->positions)
      g_string_append_len(key, (const char *)axis->positions,
                          courant_points(axis) * (gssize)sizeof(double));
  }
  return key;
}

static entry_t *keep(table_cache_t *cache, const table_request_t *request,
                     const courant_table *table, const diagnostics_t *warnings) {
  entry_t *entry = ARENA_NEW(cache->arena, entry_t, 1);
  *entry = (entry_t){*table, diagnostics_create(cache->arena)};
  log_copy_messages(entry->warnings, warnings);
  ptrdiff_t count = 1;
  for (int axis = 0; axis < table->dimensions; count *= table->counts[axis++])
    entry->table.places[axis] =
        series_copy(cache->arena, (series_t){table->places[axis], table->counts[axis], 1});
  entry->table.values = series_copy(cache->arena, (series_t){table->values, count, 1});
  g_hash_table_insert(cache->entries, key_of(cache->arena, request), entry);
  return entry;
}

/* Parsing takes far more memory than its result, so it has an arena that is freed at once. The lock
 * also keeps threads out of the NetCDF library. */
const courant_table *table_cache_read(table_cache_t *cache, diagnostics_t *log,
                                      const table_request_t *request) {
  arena_t *scratch = arena_create();
  diagnostics_t *own = diagnostics_create(scratch);
  g_mutex_lock(&cache->lock);
  const entry_t *entry = g_hash_table_lookup(cache->entries, key_of(scratch, request));
  const courant_table *table = entry ? NULL : table_read(own, request);
  if (table) entry = keep(cache, request, table, own);
  const diagnostics_t *messages = entry ? entry->warnings : own;
  char *said = arena_printf(log->arena, "%s", messages->text->str);
  if (*said && !log_is_full(log) && g_hash_table_add(log->said, said))
    log_copy_messages(log, messages);
  log->errors += own->errors;
  arena_destroy(scratch);
  g_mutex_unlock(&cache->lock);
  return entry ? &entry->table : NULL;
}
