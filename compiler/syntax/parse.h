/* Text in, syntax tree out. Syntax errors go to the log, and parsing goes on after each. */
#ifndef COURANT_SYNTAX_PARSE_H
#define COURANT_SYNTAX_PARSE_H

#include "compiler/support/diagnostics.h"
#include "compiler/syntax/ast.h"

ast_file_t parse_file(diagnostics_t *log, const source_t *source);

/* One expression, as on the command line. Returns NULL after an error. */
ast_expr_t *parse_expression(diagnostics_t *log, const source_t *source);

#endif
