/* A request for a table in; out, the table, which is parsed only the first time. A run lowers its
 * problem several times, perhaps on several threads. */
#ifndef COURANT_TABLES_CACHE_H
#define COURANT_TABLES_CACHE_H

#include "compiler/tables/table.h"

typedef struct table_cache table_cache_t;

/* The arena owns the cache and its tables. */
table_cache_t *table_cache_create(arena_t *arena);

/* As table_read. Each log gets the table's warnings once. */
const courant_table *table_cache_read(table_cache_t *cache, diagnostics_t *log,
                                      const table_request_t *request);

#endif
