/* What the lowering of table(...) shares with that of a file of initial data. */
#ifndef COURANT_LOWER_TABLE_H
#define COURANT_LOWER_TABLE_H

#include "compiler/lower/lowering.h"

/* The request needs no grid. */
ir_t table_value(lowering_t *lowering, table_request_t request, ir_t x);

#endif
