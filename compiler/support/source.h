/* The text of a description, and places in it. */
#ifndef COURANT_SUPPORT_SOURCE_H
#define COURANT_SUPPORT_SOURCE_H

#include "compiler/support/arena.h"

typedef struct {
  const char *path; /* as messages show it */
  const char *text; /* UTF-8 with \n line ends */
  int length;
} source_t;

/* The bytes from `begin` up to `end`. A span without a source is nowhere. */
typedef struct {
  const source_t *source;
  int begin, end;
} span_t;

typedef struct {
  int line, column; /* from 1; columns count characters */
  span_t whole_line;
} position_t;

/* Decodes what editors really save: a byte-order mark, UTF-16 or UTF-32, CR or CRLF line ends.
 * Bytes that are no text become U+FFFD, which the scanner refuses outside comments and strings. */
const source_t *source_decode(arena_t *arena, const char *path, const char *bytes, size_t size);

span_t span_join(span_t first, span_t last);
char *span_text(arena_t *arena, span_t span);
position_t span_position(span_t span);

/* `span`, and the comment lines directly above it. */
span_t span_with_comment(span_t span);

#endif
