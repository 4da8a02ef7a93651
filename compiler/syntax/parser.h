/* What the parts of the parser share. Text passes through three of them:
 *
 *   scanner.l  cuts it into tokens, and knows only the six reserved words;
 *   layout.c   decides which line ends end a statement, and which names are keywords;
 *   grammar.y  builds the tree.
 */
#ifndef COURANT_SYNTAX_PARSER_H
#define COURANT_SYNTAX_PARSER_H

#include "compiler/syntax/parse.h"

typedef struct {
  int kind; /* a TOKEN_ of the grammar */
  span_t span;
  bool unmatched; /* a bracket without its partner */
} token_t;
typedef LIST(token_t) tokens_t;

typedef struct {
  arena_t *arena;
  diagnostics_t *log;
  tokens_t tokens; /* from a token that selects the grammar's goal, to TOKEN_YYEOF */
  int next;
  bool lost_statement; /* in the declaration that is being read */
  ast_file_t file;
  ast_expr_t *expression;
} parser_t;

/* Appends the tokens of `source` to parser->tokens. */
void scan_tokens(parser_t *parser, const source_t *source);

void apply_layout(parser_t *parser);

/* Explains why the token that was read last does not fit; `expected` says what would. */
void report_syntax_error(parser_t *parser, name_list_t expected);

#endif
