#include "compiler/emit/names.h"

#include "compiler/ops.h"
#include "compiler/support/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Keywords of C and C++, and macros that the rule on capitals below does not cover. */
static const char keywords[] =
    " alignas alignof and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class co_await co_return co_yield compl complex concept const const_cast consteval"
    " constexpr constinit continue decltype default delete do double dynamic_cast enum errno"
    " explicit export extern false float for friend goto I i386 imaginary inline int linux long"
    " math_errhandling mutable namespace new noexcept noreturn not_eq nullptr operator or_eq"
    " private protected public register reinterpret_cast requires restrict return short signed"
    " sizeof static static_assert static_cast stderr stdin stdout struct switch template this"
    " thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned"
    " using virtual void volatile wchar_t while xor xor_eq ";

/* What the body of a generated function refers to, besides the operations of ops.h. */
static const char vocabulary[] =
    " alarm all_tables any both choose constants double_t each_lane each_pair either fabs"
    " float_t gathered i in k keep_largest largest_of load mask n nothing_yet pow ptrdiff_t row "
    "scalar_flip"
    " scalar_max scalar_min scalar_sign signgam size_t splat state_of store strip top vec watch ";

static bool listed(arena_t *arena, const char *list, const char *word) {
  return strstr(list, arena_printf(arena, " %s ", word)) != NULL;
}

/* NAN, M_PI, PRId64 and L_tmpnam, but not D, Re or T0. */
static bool looks_like_macro(const char *word) {
  return g_ascii_isupper(word[0]) &&
         (g_ascii_isupper(word[1]) || (word[1] == '_' && word[0] == 'M') ||
          strstr(word, "_tmp") != NULL);
}

static bool is_operation(const char *word) {
  if (g_str_has_prefix(word, "vec_")) word += strlen("vec_");
  for (int op = 0; op < OP_COUNT; op++)
    if (op_info[op].form >= FORM_LIBM && strcmp(op_info[op].spelling, word) == 0) return true;
  return false;
}

static char *ascii_spelling(arena_t *arena, const char *name) {
  static const char *const greek[] = {
      "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
      "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
  enum { SMALL_ALPHA = 0x3B1 };
  GString *spelt = arena_string(arena);
  if (name[0] == '_') g_string_append_c(spelt, 'v');
  for (const char *c = name; *c; c = g_utf8_next_char(c)) {
    gunichar letter = g_utf8_get_char(c), rank = g_unichar_tolower(letter) - SMALL_ALPHA;
    if (letter < 0x80)
      g_string_append_c(spelt, *c);
    else if (rank < G_N_ELEMENTS(greek))
      g_string_append(spelt, greek[rank]);
    else
      g_string_append_printf(spelt, "u%04x", letter);
  }
  return spelt->str;
}

static bool is_taken(const c_scope_t *scope, const char *name) {
  return scope && (g_hash_table_contains(scope->taken, name) || is_taken(scope->outer, name));
}

static const char *claim(c_scope_t *scope, const char *wanted, bool member) {
  arena_t *arena = scope->arena;
  char *stem = ascii_spelling(arena, wanted);
  if (listed(arena, keywords, stem) || looks_like_macro(stem) ||
      (!member && (listed(arena, vocabulary, stem) || is_operation(stem) ||
                   g_str_has_prefix(stem, "courant_"))))
    stem = arena_printf(arena, "%s_", stem);
  char *name = stem;
  for (int rank = 2; is_taken(scope, name); rank++) name = arena_printf(arena, "%s_%d", stem, rank);
  g_hash_table_add(scope->taken, name);
  return name;
}

c_scope_t c_scope_create(arena_t *arena, const c_scope_t *outer) {
  return (c_scope_t){arena, outer, arena_table(arena, g_str_hash, g_str_equal)};
}

void c_reserve(c_scope_t *scope, const char *identifier) {
  g_hash_table_add(scope->taken, (void *)identifier);
}

const char *c_name(c_scope_t *scope, const char *wanted) { return claim(scope, wanted, false); }

const char *c_member_name(c_scope_t *scope, const char *wanted) {
  return claim(scope, wanted, true);
}

const char *c_position_suffix(arena_t *arena, int cells, bool on_face) {
  int count = on_face ? 2 * cells + 1 : cells;
  char sign = count > 0 ? 'p' : 'm';
  if (count == 0) return "i";
  if (on_face && abs(count) == 1) return arena_printf(arena, "i%ch", sign);
  return arena_printf(arena, "i%c%d%s", sign, abs(count), on_face ? "h" : "");
}

const char *c_double(arena_t *arena, double value) {
  if (!isfinite(value)) return "NAN";
  digits_t digits = round_trip_digits(value);
  return arena_printf(arena, "%s%s", digits.text, strpbrk(digits.text, ".e") ? "" : ".0");
}

void append_comment_lines(GString *out, const char *indent, const char *text) {
  char **lines = g_strsplit(text, "\n", -1);
  for (char **line = lines; *line; line++) {
    GString *safe = g_string_new(indent);
    append_printable(safe, *line, -1);
    /* The ends of comments, trigraphs, and a backslash that would join the next line. */
    g_string_replace(safe, "*/", "* /", 0);
    g_string_replace(safe, "/*", "/ *", 0);
    while (g_string_replace(safe, "??", "? ?", 0) > 0) continue;
    g_strchomp(safe->str);
    g_string_append_printf(out, " *%s%s%s\n", safe->str[0] ? " " : "", safe->str,
                           g_str_has_suffix(safe->str, "\\") ? " ." : "");
    g_string_free(safe, TRUE);
  }
  g_strfreev(lines);
}

void append_comment(arena_t *arena, GString *out, const char *text) {
  enum { WIDTH = 93 };
  char *wrapped = arena_printf(arena, "%s", text), *line = wrapped, *space = NULL;
  for (char *c = wrapped; *c; c++) {
    if (*c == '\n') line = c + 1, space = NULL;
    if (*c == ' ') space = c;
    if (c - line < WIDTH || !space) continue;
    *space = '\n';
    line = space + 1;
    space = NULL;
  }
  size_t start = out->len;
  append_comment_lines(out, "", wrapped);
  out->str[start] = '/';
  g_string_append(g_string_truncate(out, out->len - 1), " */\n");
}
