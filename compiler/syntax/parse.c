#include "compiler/syntax/parser.h"
#include "grammar.h"

static parser_t parse(diagnostics_t *log, const source_t *source, int goal) {
  parser_t parser = {.arena = log->arena, .log = log};
  LIST_PUSH(parser.arena, parser.tokens, (token_t){.kind = goal, .span = {source, 0, 0}});
  scan_tokens(&parser, source);
  apply_layout(&parser);
  cfl_parse(&parser);
  return parser;
}

ast_file_t parse_file(diagnostics_t *log, const source_t *source) {
  return parse(log, source, TOKEN_FILE_GOAL).file;
}

ast_expr_t *parse_expression(diagnostics_t *log, const source_t *source) {
  int errors = log->errors;
  ast_expr_t *expr = parse(log, source, TOKEN_EXPRESSION_GOAL).expression;
  return log->errors == errors ? expr : NULL;
}
