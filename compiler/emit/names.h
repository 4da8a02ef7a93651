/* An author's names and text, made safe to stand in C. */
#ifndef COURANT_EMIT_NAMES_H
#define COURANT_EMIT_NAMES_H

#include "compiler/support/arena.h"

/* The identifiers of one C scope. */
typedef struct c_scope {
  arena_t *arena;
  const struct c_scope *outer; /* or NULL */
  GHashTable *taken;
} c_scope_t;

c_scope_t c_scope_create(arena_t *arena, const c_scope_t *outer);

/* Keeps the scope, and those inside it, from giving out an identifier. It is not copied. */
void c_reserve(c_scope_t *scope, const char *identifier);

/* An identifier like `wanted` that is new in the scope, and that neither C, C++, a system header
 * nor the emitted code has a use for. */
const char *c_name(c_scope_t *scope, const char *wanted);

/* The same, but for a struct member, which cannot hide a function. */
const char *c_member_name(c_scope_t *scope, const char *wanted);

/* "i", "ip1", "im2"; on faces "iph" for i+1/2 and "im3h" for i-3/2. */
const char *c_position_suffix(arena_t *arena, int cells, bool on_face);

const char *c_double(arena_t *arena, double value);

/* Appends each line of `text` as a line of a block comment that it cannot end. */
void append_comment_lines(GString *out, const char *indent, const char *text);

/* Appends a whole comment with this text, which is not empty, in lines of the usual width. */
void append_comment(arena_t *arena, GString *out, const char *text);

#endif
