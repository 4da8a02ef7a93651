/* The text of a table as people save it: its lines, the cells of a line, and the number in a
 * cell. */
#ifndef COURANT_TABLES_CELLS_H
#define COURANT_TABLES_CELLS_H

#include "compiler/support/source.h"

enum { MOST_CELLS = 256 };

/* A line's cells, without quotes, blanks around them, or empty ones at its end. */
typedef struct {
  span_t line, cells[MOST_CELLS];
  int count;
} row_t;

/* The separator ' ' is any run of blanks, and '\n' makes the line one cell. */
void split_line(span_t line, char separator, row_t *row);

/* The line after `line`, which may be empty at the start of its source. False at the end. */
bool next_line(span_t *line);

typedef struct {
  double value;   /* NaN if the cell is no number */
  char mark;      /* '.' or ',' if it has one, which was taken as the decimal mark */
  bool may_group; /* as in 1,234, the mark could also set off thousands */
} reading_t;

reading_t read_cell(span_t cell);

/* Whether a heading is this name, perhaps with a unit in brackets after it. */
bool heading_is(span_t cell, const char *name, bool in_any_case);

#endif
