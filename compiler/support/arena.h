/* One arena owns everything that a compilation makes, and frees it all at once. */
#ifndef COURANT_SUPPORT_ARENA_H
#define COURANT_SUPPORT_ARENA_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct arena arena_t;

arena_t *arena_create(void);
void arena_destroy(arena_t *arena);

/* Zeroed memory. Like GLib, the arena aborts when there is none. */
void *arena_alloc(arena_t *arena, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, sizeof(type) * (size_t)(count)))

/* Returns `object`, which the arena will pass to `release` when it is destroyed. */
void *arena_adopt(arena_t *arena, void *object, GDestroyNotify release);

char *arena_printf(arena_t *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
char *arena_strndup(arena_t *arena, const char *text, size_t length);
GString *arena_string(arena_t *arena);
GHashTable *arena_table(arena_t *arena, GHashFunc hash, GEqualFunc equal);

/* A growing array in an arena; all zeros is an empty one. */
#define LIST(type)                                                                                 \
  struct {                                                                                         \
    type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot stand in parentheses */      \
    int count;                                                                                     \
  }

/* The pushed value must not itself push to the same list. */
#define LIST_PUSH(arena, list, ...)                                                                \
  ((list).items = arena_make_room(arena, (list).items, (list).count, sizeof *(list).items),        \
   (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

/* Runs with `item` pointing at each element in turn. */
#define FOR_EACH(item, list)                                                                       \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): a declared name cannot stand in parentheses */    \
  for (__typeof__((list).items + 0) item = (list).items;                                           \
       (item) && (item) < (list).items + (list).count; (item)++)

void *arena_make_room(arena_t *arena, void *items, int count, size_t item_size)
    __attribute__((returns_nonnull));

typedef LIST(const char *) name_list_t;

#endif
