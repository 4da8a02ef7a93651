/* What the lowering of tables, of `initial` lines and of a file of initial data share. */
#ifndef COURANT_LOWER_TABLE_H
#define COURANT_LOWER_TABLE_H

#include "compiler/lower/lowering.h"

/* table.c */
table_request_t request_on_grid(const lowering_t *lowering, table_request_t request);
ir_t column_value(lowering_t *lowering, const table_file_t *file, const table_column_t *column,
                  ir_t x);

/* profiles.c. A state is built up from `open`, a variable for each unknown. */
typedef struct {
  ir_t *unknown; /* in the state; NULL if the member does not give one */
  ir_t member;   /* as a function of it */
} opening_t;
opening_t find_opening(lowering_t *lowering, int member, ir_t x, ir_list_t state, ir_t open,
                       span_t where);
void settle_unknown(lowering_t *lowering, opening_t opening, ir_t value);

/* initial_file.c */
ir_t state_from_file(lowering_t *lowering, ir_t x);

#endif
