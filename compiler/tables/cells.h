/* The text of a table as people save it: its lines, the cells of a line, and the number in a
 * cell. */
#ifndef COURANT_TABLES_CELLS_H
#define COURANT_TABLES_CELLS_H

#include "compiler/support/source.h"

/* A line's cells, without quotes, blanks around them, or empty ones at its end. One row serves for
 * line after line; a new one needs only its arena. */
typedef struct {
  arena_t *arena;
  span_t line;
  LIST(span_t) cells;
  int room;
} row_t;

static inline bool is_empty(span_t cell) { return cell.begin == cell.end; }

bool has_character(span_t span, char character);

/* The separator ' ' is any run of blanks and tabs, and '\n' makes the line one cell. */
void split_line(span_t line, char separator, row_t *row);

span_t cell_at(const row_t *row, int column); /* an empty one beyond the last */
int count_numbers(const row_t *row);

bool is_remark(span_t line);
span_t without_remark(span_t line); /* at its end */

/* The line after `line`, which may be empty at the start of its source. False at the end. */
bool next_line(span_t *line);

typedef struct {
  double value;   /* NaN if the cell is no number */
  char mark;      /* '.' or ',' if it has one, which was taken as the decimal mark */
  bool may_group; /* as in 1,234, the mark could also set off thousands */
} reading_t;

reading_t read_cell(span_t cell);

#endif
