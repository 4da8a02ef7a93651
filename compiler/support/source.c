#include "compiler/support/source.h"

#include <string.h>

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size) {
  return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* Without a mark, a description starts with an ASCII character, whose zero byte gives it away. */
static const char *wide_encoding(const char *bytes, size_t size) {
  if (starts_with(bytes, size, "\xFF\xFE\0\0", 4)) return "UTF-32LE";
  if (starts_with(bytes, size, "\0\0\xFE\xFF", 4)) return "UTF-32BE";
  if (starts_with(bytes, size, "\xFF\xFE", 2)) return "UTF-16LE";
  if (starts_with(bytes, size, "\xFE\xFF", 2)) return "UTF-16BE";
  if (size >= 2 && bytes[0] && !bytes[1]) return "UTF-16LE";
  if (size >= 2 && !bytes[0] && bytes[1]) return "UTF-16BE";
  return NULL;
}

const source_t *source_decode(arena_t *arena, const char *path, const char *bytes, size_t size) {
  const char *encoding = wide_encoding(bytes, size);
  gsize converted_size = 0;
  char *converted =
      encoding ? g_convert(bytes, (gssize)size, "UTF-8", encoding, NULL, &converted_size, NULL)
               : NULL;
  char *text = converted ? g_utf8_make_valid(converted, (gssize)converted_size)
                         : g_utf8_make_valid(bytes, (gssize)size);
  g_free(converted);

  char *out = text;
  for (const char *in = text + (g_str_has_prefix(text, "\xEF\xBB\xBF") ? 3 : 0); *in; in++) {
    if (*in != '\r')
      *out++ = *in;
    else if (in[1] != '\n')
      *out++ = '\n';
  }
  *out = '\0';

  source_t *source = ARENA_NEW(arena, source_t, 1);
  *source = (source_t){arena_printf(arena, "%s", path), text, (int)(out - text)};
  arena_adopt(arena, text, g_free);
  return source;
}

span_t span_join(span_t first, span_t last) {
  return (span_t){first.source, first.begin, last.end};
}

char *span_text(arena_t *arena, span_t span) {
  return arena_strndup(arena, span.source->text + span.begin, (size_t)(span.end - span.begin));
}

position_t span_position(span_t span) {
  const char *text = span.source->text;
  position_t position = {.line = 1, .whole_line = {span.source, 0, span.begin}};
  for (int k = 0; k < span.begin; k++) {
    if (text[k] != '\n') continue;
    position.line++;
    position.whole_line.begin = k + 1;
  }
  int begin = position.whole_line.begin;
  position.column = 1 + (int)g_utf8_strlen(text + begin, span.begin - begin);
  position.whole_line.end += (int)strcspn(text + span.begin, "\n");
  return position;
}

span_t span_with_comment(span_t span) {
  const char *text = span.source->text;
  while (span.begin > 0 && text[span.begin - 1] == '\n') {
    int above = span.begin - 1;
    while (above > 0 && text[above - 1] != '\n') above--;
    if (text[above] != '#') break;
    span.begin = above;
  }
  return span;
}
