#include "compiler/support/arena.h"

#include <string.h>

enum { BLOCK_SIZE = 1 << 16, FIRST_CAPACITY = 4 };

typedef struct {
  void *object;
  GDestroyNotify release;
} possession_t;

struct arena {
  GArray *possessions;
  char *free_space;
  size_t free_size;
};

arena_t *arena_create(void) {
  arena_t *arena = g_new0(arena_t, 1);
  arena->possessions = g_array_new(FALSE, FALSE, sizeof(possession_t));
  return arena;
}

void arena_destroy(arena_t *arena) {
  /* Newest first, because an object may live in a block that was adopted before it. */
  for (guint k = arena->possessions->len; k-- > 0;) {
    possession_t possession = g_array_index(arena->possessions, possession_t, k);
    possession.release(possession.object);
  }
  g_array_free(arena->possessions, TRUE);
  g_free(arena);
}

void *arena_adopt(arena_t *arena, void *object, GDestroyNotify release) {
  possession_t possession = {object, release};
  if (object) g_array_append_val(arena->possessions, possession);
  return object;
}

void *arena_alloc(arena_t *arena, size_t size) {
  size_t unit = _Alignof(max_align_t);
  size = (MAX(size, 1) + unit - 1) / unit * unit;
  if (size > BLOCK_SIZE / 4) return arena_adopt(arena, g_malloc0(size), g_free);
  if (size > arena->free_size) {
    arena->free_space = arena_adopt(arena, g_malloc0(BLOCK_SIZE), g_free);
    arena->free_size = BLOCK_SIZE;
  }
  void *memory = arena->free_space;
  arena->free_space += size;
  arena->free_size -= size;
  return memory;
}

char *arena_printf(arena_t *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return arena_adopt(arena, text, g_free);
}

char *arena_strndup(arena_t *arena, const char *text, size_t length) {
  return memcpy(arena_alloc(arena, length + 1), text, length);
}

static void release_string(void *string) { g_string_free(string, TRUE); }

GString *arena_string(arena_t *arena) {
  return arena_adopt(arena, g_string_new(NULL), release_string);
}

static void release_table(void *table) { g_hash_table_destroy(table); }

GHashTable *arena_table(arena_t *arena, GHashFunc hash, GEqualFunc equal) {
  return arena_adopt(arena, g_hash_table_new(hash, equal), release_table);
}

/* The capacity is not stored: it is the first power of two that holds `count`. */
void *arena_make_room(arena_t *arena, void *items, int count, size_t item_size) {
  if (!items) return arena_alloc(arena, FIRST_CAPACITY * item_size);
  bool full = count >= FIRST_CAPACITY && (count & (count - 1)) == 0;
  if (!full) return items;
  size_t used = (size_t)count * item_size;
  return memcpy(arena_alloc(arena, 2 * used), items, used);
}
