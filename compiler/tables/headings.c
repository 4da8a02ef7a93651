#include "compiler/tables/headings.h"

#include <string.h>

bool has_pattern(const char *text, const char *pattern) {
  return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

bool is_unit(const char *text) {
  return strlen(text) < 32 &&
         has_pattern(text,
                     "^(met(er|re)s?|feet|ft|deg(rees?)?|bar|per|sec|µm|[kcmu]?(m|g|s|Pa|J|N|W)"
                     "|K|°C?|²|³|[-0-9^*/._% ])+$");
}

/* What follows an underscore is more often a subscript, as in q_s or u_1, so few letters are taken
 * for a unit there. */
static bool is_unit_suffix(const char *rest) {
  if (!strchr("_./, ", *rest)) return false;
  rest += strspn(rest, "_./, ");
  if (g_str_has_prefix(rest, "in ") || g_str_has_prefix(rest, "in_")) rest += 3;
  return is_unit(rest) && has_pattern(rest, "^(?-i)(m[._]*$|K$|[^-0-9][^._]|m[._]+[a-z])");
}

match_t match_heading(const char *heading, const char *name) {
  size_t length = strlen(name);
  if (length == 0 || g_ascii_strncasecmp(heading, name, length) != 0) return MATCH_NONE;
  const char *rest = heading + length, *note = rest;
  while (g_unichar_isspace(g_utf8_get_char_validated(note, -1))) note = g_utf8_next_char(note);
  match_t match = !*rest                                                         ? MATCH_EXACT
                  : *note == '(' || *note == '[' || g_str_has_prefix(note, "（") ? MATCH_WITH_NOTE
                  : is_unit_suffix(rest)                                         ? MATCH_WITH_UNIT
                                                                                 : MATCH_NONE;
  return match != MATCH_NONE && strncmp(heading, name, length) != 0 ? MATCH_OTHER_CASE : match;
}

int find_heading(name_list_t headings, const char *name) {
  int found = -1;
  match_t best = MATCH_NONE;
  for (int k = 0; k < headings.count; k++) {
    match_t match = match_heading(headings.items[k], name);
    if (match > best) found = k;
    best = MAX(best, match);
  }
  return found;
}

int geographic_axis(const char *heading) {
  static const char *const words[] = {"lon",     "lat",      "longitude", "latitude",
                                      "easting", "northing", "long"};
  for (int k = 0; k < (int)G_N_ELEMENTS(words); k++)
    if (match_heading(heading, words[k]) != MATCH_NONE) return k % 2;
  return -1;
}
