/* A checked call of `table` in; out, the file and the columns that it asks for. */
#ifndef COURANT_CHECK_TABLE_H
#define COURANT_CHECK_TABLE_H

#include "compiler/syntax/ast.h"
#include "compiler/tables/table.h"

/* The request has no grid yet. */
table_request_t table_request_of(const ast_expr_t *call);

#endif
