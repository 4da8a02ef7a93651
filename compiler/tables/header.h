/* The text of a table in; out, where its rows start, what separates their cells, and what its
 * columns are called. */
#ifndef COURANT_TABLES_HEADER_H
#define COURANT_TABLES_HEADER_H

#include "compiler/tables/cells.h"
#include "compiler/tables/table.h"

typedef struct {
  span_t first_row;
  char separator;
  int width;
  span_t line;       /* of the header; or, without names, the last remark or title, if any */
  name_list_t names; /* one for each column, or none */
  bool may_be_prose; /* the names could also be read as a title, as "Bed profile" could */
} header_t;

/* False after an error. */
bool find_header(const table_file_t *file, const source_t *text, header_t *header);

/* The cells of a line that may be a header: a unit in brackets stays with the word before it. */
name_list_t split_headings(arena_t *arena, span_t line, char separator);

/* Whether one of the names is a column that the request asks for by name. */
bool names_wanted_column(const table_request_t *request, name_list_t names);

#endif
