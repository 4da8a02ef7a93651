/* Files of runtime/ in; out, only those parts of them that some code uses. For code that calls
 * `both`, in doubles:
 *
 *   #ifdef COURANT_FLOAT
 *   typedef float courant_real;
 *   #else
 *   typedef double courant_real;                ->    typedef double courant_real;
 *   #endif
 *   COURANT_INLINE mask both(...) { ... }             COURANT_INLINE mask both(...) { ... }
 *   COURANT_INLINE mask either(...) { ... }
 *
 * It cuts the text into parts: a directive or a declaration, with the comment before it. A
 * function, a macro or a typedef is kept if a part that is kept names it; every other part is kept
 * anyway. It relies on the layout that clang-format gives the runtime. */
#include "compiler/emit/excerpt.h"

#include "compiler/emit/emitter.h"

#include <string.h>

#define IDENTIFIER_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_"

typedef enum { DECLARATION, OPENS_CONDITION, CONTINUES_CONDITION, CLOSES_CONDITION } part_kind_t;

typedef struct {
  part_kind_t kind;
  const char *text, *code; /* with its comments, and without */
  const char *name;        /* that it defines; NULL if it is always kept */
  bool follows_blank, is_kept;
} part_t;

typedef struct {
  arena_t *arena;
  const known_macro_t *macros;
  LIST(part_t) parts;
  GHashTable *used; /* identifiers */
} excerpt_t;

static part_kind_t kind_of(const char *code) {
  return g_str_has_prefix(code, "#if")      ? OPENS_CONDITION
         : g_str_has_prefix(code, "#el")    ? CONTINUES_CONDITION
         : g_str_has_prefix(code, "#endif") ? CLOSES_CONDITION
                                            : DECLARATION;
}

typedef enum { UNKNOWN, HOLDS, FAILS } verdict_t;

/* Each file is printed once, so its guard is not defined yet. */
static verdict_t judge_condition(const excerpt_t *excerpt, const char *line) {
  bool wants_defined = g_str_has_prefix(line, "#ifdef ");
  if (!wants_defined && !g_str_has_prefix(line, "#ifndef ")) return UNKNOWN;
  const char *name = strchr(line, ' ') + 1;
  if (g_str_has_prefix(name, "COURANT_RUNTIME_")) return HOLDS;
  for (const known_macro_t *macro = excerpt->macros; macro->name; macro++)
    if (strcmp(macro->name, name) == 0) return macro->is_defined == wants_defined ? HOLDS : FAILS;
  return UNKNOWN;
}

/* The lines after a file's opening comment, without the branches that known macros rule out. */
static name_list_t live_lines(const excerpt_t *excerpt, const char *file) {
  char **lines = arena_adopt(excerpt->arena, g_strsplit(runtime_text(file), "\n", -1),
                             (GDestroyNotify)g_strfreev);
  while (**lines != '#') lines++;
  name_list_t live = {0};
  LIST(verdict_t) open = {0};
  for (; *lines; lines++) {
    part_kind_t kind = kind_of(*lines);
    if (kind == OPENS_CONDITION) LIST_PUSH(excerpt->arena, open, judge_condition(excerpt, *lines));
    if (open.count == 0) continue;
    verdict_t *innermost = &open.items[open.count - 1];
    bool is_live = kind == DECLARATION ? !g_str_has_prefix(*lines, "#include \"runtime/")
                                       : *innermost == UNKNOWN;
    FOR_EACH (verdict, open) is_live &= *verdict != FAILS;
    if (is_live) LIST_PUSH(excerpt->arena, live, *lines);
    if (kind == CONTINUES_CONDITION && *innermost != UNKNOWN)
      *innermost = *innermost == HOLDS ? FAILS : HOLDS;
    if (kind == CLOSES_CONDITION) open.count--;
  }
  return live;
}

/* NULL if the text ends inside a comment. */
static char *without_comments(arena_t *arena, const char *text) {
  GString *code = arena_string(arena);
  for (const char *opening; (opening = strstr(text, "/*")); text += strlen("*/")) {
    g_string_append_len(code, text, opening - text);
    text = strstr(opening, "*/");
    if (!text) return NULL;
  }
  return g_strstrip(g_string_append(code, text)->str);
}

static bool is_whole(const char *code) {
  if (!code || !*code) return false;
  char last = code[strlen(code) - 1];
  if (*code == '#') return last != '\\';
  int depth = 0;
  for (const char *c = code; *c; c++) depth += (*c == '{') - (*c == '}');
  return depth == 0 && (last == ';' || last == '}');
}

static const char *identifier_before(arena_t *arena, const char *code, const char *end) {
  const char *start = end;
  while (start > code && strchr(IDENTIFIER_CHARACTERS, start[-1])) start--;
  return arena_strndup(arena, start, (size_t)(end - start));
}

static const char *defined_name(arena_t *arena, const char *code) {
  if (g_str_has_prefix(code, "#define ")) {
    code += strlen("#define ");
    return arena_strndup(arena, code, strspn(code, IDENTIFIER_CHARACTERS));
  }
  if (g_str_has_prefix(code, "typedef struct {") || g_str_has_prefix(code, "typedef enum"))
    return identifier_before(arena, code, strrchr(code, ';'));
  bool is_function = g_str_has_prefix(code, "COURANT_INLINE ") ||
                     g_str_has_prefix(code, "static ") || g_str_has_prefix(code, "typedef void ");
  return is_function ? identifier_before(arena, code, strchr(code, '(')) : NULL;
}

static void add_parts(excerpt_t *excerpt, const char *file) {
  arena_t *arena = excerpt->arena;
  name_list_t lines = live_lines(excerpt, file);
  GString *text = arena_string(arena);
  bool follows_blank = true;
  FOR_EACH (line, lines) {
    if (text->len == 0 && !**line) {
      follows_blank = true;
      continue;
    }
    g_string_append_printf(text, "%s\n", *line);
    const char *code = without_comments(arena, text->str);
    if (!is_whole(code)) continue;
    LIST_PUSH(
        arena, excerpt->parts,
        (part_t){kind_of(code), text->str, code, defined_name(arena, code), follows_blank, false});
    text = arena_string(arena);
    follows_blank = false;
  }
}

static void note_uses(excerpt_t *excerpt, const char *code) {
  while (*code) {
    size_t length = strspn(code, IDENTIFIER_CHARACTERS);
    if (length > 0 && !g_ascii_isdigit(*code))
      g_hash_table_add(excerpt->used, arena_strndup(excerpt->arena, code, length));
    code += MAX(length, 1);
  }
}

static void keep_what_is_used(excerpt_t *excerpt) {
  for (bool grew = true; grew;) {
    grew = false;
    FOR_EACH (part, excerpt->parts) {
      if (part->is_kept || (part->name && !g_hash_table_contains(excerpt->used, part->name)))
        continue;
      note_uses(excerpt, part->code);
      grew = part->is_kept = true;
    }
  }
}

/* Drops each condition with nothing left in it, and each system header that is included already. */
static void drop_leftovers(excerpt_t *excerpt) {
  GHashTable *included = arena_table(excerpt->arena, g_str_hash, g_str_equal);
  LIST(part_t *) open = {0};
  FOR_EACH (part, excerpt->parts) {
    if (part->kind == OPENS_CONDITION) LIST_PUSH(excerpt->arena, open, part);
    if (open.count == 0 && g_str_has_prefix(part->code, "#include"))
      part->is_kept = g_hash_table_add(included, (void *)part->code);
    if (part->kind != CLOSES_CONDITION || open.count == 0) continue;
    part_t *opening = open.items[--open.count];
    bool is_empty = true;
    for (part_t *inner = opening; inner < part; inner++)
      is_empty &= inner->kind != DECLARATION || !inner->is_kept;
    for (part_t *inner = opening; is_empty && inner <= part; inner++) inner->is_kept = false;
  }
}

/* What is left of a paragraph is often very little, so only a comment or a function of several
 * lines starts a new one. */
static bool starts_paragraph(const part_t *part) {
  return g_str_has_prefix(part->text, "/*") || g_str_has_suffix(part->text, "\n}\n");
}

const char *runtime_excerpt(arena_t *arena, name_list_t files, const known_macro_t *macros,
                            const char *users) {
  excerpt_t excerpt = {arena, macros, .used = arena_table(arena, g_str_hash, g_str_equal)};
  FOR_EACH (file, files) add_parts(&excerpt, *file);
  note_uses(&excerpt, without_comments(arena, users));
  keep_what_is_used(&excerpt);
  drop_leftovers(&excerpt);
  GString *out = arena_string(arena);
  bool follows_blank = false;
  FOR_EACH (part, excerpt.parts) {
    follows_blank |= part->follows_blank;
    if (!part->is_kept) continue;
    if (out->len > 0 && follows_blank && starts_paragraph(part)) g_string_append_c(out, '\n');
    g_string_append(out, part->text);
    follows_blank = false;
  }
  return out->str;
}
