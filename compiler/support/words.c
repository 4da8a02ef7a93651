#include "compiler/support/words.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 48 };

/* Edits between two words, where swapping two neighbours is one edit and case is none. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
  guint8 distance[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (int i = 0; i <= a_length; i++) distance[i][0] = i;
  for (int j = 0; j <= b_length; j++) distance[0][j] = j;
  for (int i = 1; i <= a_length; i++) {
    for (int j = 1; j <= b_length; j++) {
      int differ = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
      int best = MIN(distance[i - 1][j], distance[i][j - 1]) + 1;
      best = MIN(best, distance[i - 1][j - 1] + differ);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        best = MIN(best, distance[i - 2][j - 2] + 1);
      distance[i][j] = best;
    }
  }
  return distance[a_length][b_length];
}

const char *nearest_word(const char *word, name_list_t candidates) {
  int length = (int)strlen(word), best = (length + 1) / 3 + 1;
  const char *nearest = NULL;
  if (length > LONGEST_WORD) return NULL;
  FOR_EACH (candidate, candidates) {
    int candidate_length = (int)strlen(*candidate);
    if (candidate_length > LONGEST_WORD || abs(candidate_length - length) >= best ||
        strcmp(word, *candidate) == 0)
      continue;
    int distance = edit_distance(word, length, *candidate, candidate_length);
    if (distance < best) {
      best = distance;
      nearest = *candidate;
    }
  }
  return nearest;
}

const char *join_words(arena_t *arena, name_list_t words, const char *conjunction) {
  GString *joined = arena_string(arena);
  for (int k = 0; k < words.count; k++) {
    if (k > 0 && k + 1 < words.count) g_string_append(joined, ", ");
    if (k > 0 && k + 1 == words.count) g_string_append_printf(joined, " %s ", conjunction);
    g_string_append(joined, words.items[k]);
  }
  return joined->str;
}

name_list_t word_list(arena_t *arena, const char *const *words) {
  name_list_t list = {0};
  for (; *words; words++) LIST_PUSH(arena, list, *words);
  return list;
}

void append_printable(GString *out, const char *text, gssize length) {
  char *valid = g_utf8_make_valid(text, length);
  for (const char *c = valid; *c; c = g_utf8_next_char(c)) {
    gunichar character = g_utf8_get_char(c);
    bool printable = character == '\t' || g_unichar_isprint(character);
    g_string_append_unichar(out, printable ? character : ' ');
  }
  g_free(valid);
}

digits_t round_trip_digits(double value) {
  static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
  digits_t digits;
  for (size_t k = 0; k < G_N_ELEMENTS(formats); k++) {
    g_ascii_formatd(digits.text, sizeof digits.text, formats[k], value);
    if (g_ascii_strtod(digits.text, NULL) == value) break;
  }
  return digits;
}
