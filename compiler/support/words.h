/* Small services for text that people read. */
#ifndef COURANT_SUPPORT_WORDS_H
#define COURANT_SUPPORT_WORDS_H

#include "compiler/support/arena.h"

/* The candidate that `word` most likely misspells, or NULL if none is close. */
const char *nearest_word(const char *word, name_list_t candidates);

/* "a, b or c", with `conjunction` before the last. */
const char *join_words(arena_t *arena, name_list_t words, const char *conjunction);

/* The words of a NULL-terminated array. */
name_list_t word_list(arena_t *arena, const char *const *words);

/* Appends text with each control or direction-changing character as a space, so that it cannot
 * steer a terminal or an editor. A negative length means up to the NUL. */
void append_printable(GString *out, const char *text, gssize length);

typedef struct {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
} digits_t;

/* Few digits that read back as exactly `value`, in any locale. */
digits_t round_trip_digits(double value);

static inline const char *plural(long count) { return count == 1 ? "" : "s"; }

#endif
