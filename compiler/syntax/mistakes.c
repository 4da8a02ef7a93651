/* A token that does not fit in; out, a message about what its author probably meant. */
#include "compiler/support/words.h"
#include "compiler/syntax/parser.h"
#include "grammar.h"

#include <string.h>

/* Each pattern is a regular expression for a whole token. */
static const struct {
  const char *pattern, *advice;
} habits[] = {
    {"\\*\\*", "write a power with '^', as in u^2"},
    {"\\.[a-z]+\\.", "compare with < <= > >= == !=, and join with 'and', 'or' and 'not'"},
    {"\\.[*/^]", "leave out the point; every operation acts on each cell"},
    {":=", "write '='"},
    {"[-+]=", "write the whole value, as in u[n+1, i] = u[i] - ..."},
    {".*\\{.*",
     "levels and cells stand in square brackets, as in u[n+1, i-1]; group with round ones"},
    {"[0-9.]+[dD].*", "numbers are exact, and an exponent is written with 'e', as in 0.5 or 1e-3"},
    {"²", "write a power with '^', as in u^2"},
    {"&&", "write 'and'"},
    {"&", "write 'and'; a line goes on by itself after an operator"},
    {"\\|\\|", "write 'or'"},
    {"\\|", "write abs(a) for |a|"},
    {"!", "write 'not'; a comment starts with '#'"},
    {"<>", "write '!='"},
    {"/=", "write '!='"},
    {"~=", "write '!='"},
    {"//", "a comment starts with '#'"},
    {"/\\*", "a comment starts with '#'"},
    {"%", "write mod(a, b) for a remainder; a comment starts with '#'"},
    {"\\?", "write 'if condition then a else b'"},
    {"\\\\", "a line goes on by itself if it ends, or the next begins, with an operator"},
    {"“", "a string stands between straight quotes, \"like this\""},
    {"\xEF\xBF\xBD", "these bytes are not UTF-8; save the file as UTF-8"},
};

static void report_stray(parser_t *parser, const token_t *token) {
  const char *text = span_text(parser->arena, token->span);
  gunichar first = g_utf8_get_char(text);
  if (g_unichar_isgraph(first))
    report_error(parser->log, token->span, "'%s' has no meaning here", text);
  else
    report_error(parser->log, token->span, "the character U+%04X has no meaning here", first);
  for (size_t k = 0; k < G_N_ELEMENTS(habits); k++)
    if (g_regex_match_simple(arena_printf(parser->arena, "^%s$", habits[k].pattern), text, 0, 0))
      report_help(parser->log, "%s", habits[k].advice);
}

/* The last bracket of the statement, up to `token`, that has no partner. */
static const token_t *unclosed_bracket(const parser_t *parser, const token_t *token) {
  for (token--; token > parser->tokens.items && token->kind != TOKEN_NEWLINE; token--)
    if (token->unmatched) return token;
  return NULL;
}

static bool opens_with(const parser_t *parser, const token_t *token, int kind) {
  for (token--; token > parser->tokens.items && token->kind != TOKEN_NEWLINE; token--)
    if (token->kind == kind) return true;
  return false;
}

static bool expects(name_list_t expected, const char *phrase) {
  FOR_EACH (item, expected)
    if (strcmp(*item, phrase) == 0) return true;
  return false;
}

static bool is_in_a_loop(const parser_t *parser, const token_t *token) {
  while (token > parser->tokens.items + 1 && token[-1].kind != TOKEN_NEWLINE &&
         token[-1].kind != TOKEN_OPEN_BLOCK)
    token--;
  return g_regex_match_simple("^(for|do|while|end)$", span_text(parser->arena, token->span),
                              G_REGEX_CASELESS, 0);
}

static void suggest_mend(parser_t *parser, const token_t *token, name_list_t expected) {
  static const char *const declarations[] = {"equation", "limiter", "function", "scheme",
                                             "problem",  "import",  NULL};
  diagnostics_t *log = parser->log;
  const char *text = span_text(parser->arena, token->span);
  bool starts_operand =
      token->kind == TOKEN_NAME || token->kind == TOKEN_NUMBER || token->kind == TOKEN_OPEN;
  if (expects(expected, "'scheme'")) {
    report_nearest(log, text, word_list(parser->arena, declarations));
  } else if (is_in_a_loop(parser, token)) {
    report_help(log, "there are no loops: u[n+1, i] = ... holds in every cell and step");
  } else if (token->kind == TOKEN_COMMA && token[-1].kind == TOKEN_NUMBER &&
             token[1].kind == TOKEN_NUMBER) {
    report_help(log, "the decimal mark is a point, as in 0.5");
  } else if (token->kind == TOKEN_OPEN && token[-2].kind == TOKEN_DOT) {
    report_help(log, "a function needs no prefix: write sin(a)");
  } else if ((token->kind == TOKEN_TIMES || token->kind == TOKEN_PRIME) &&
             token[-2].kind == TOKEN_LET) {
    report_help(log, "a name has only letters, digits and '_', as in let u_star[i] = ...");
  } else if (expects(expected, "a statement") && token->kind != TOKEN_IF &&
             token->kind != TOKEN_STRING) {
    report_help(log,
                "a statement starts with a name; a relation is written solve u[n+1, i]: lhs = rhs");
  } else if (expects(expected, "'then'") || expects(expected, "'else'")) {
    report_help(log, token->kind == TOKEN_ASSIGN ? "compare with '=='"
                                                 : "a choice reads 'if condition then a else b'");
  } else if (opens_with(parser, token, TOKEN_SOLVE) && !expects(expected, "an operator")) {
    report_help(log, "name the unknown, then the relation: solve u[n+1, i]: lhs = rhs");
  } else if (expects(expected, "an operator") && starts_operand) {
    report_help(log, "a product needs '*', as in 2*u[i]");
  } else if (token->kind == TOKEN_STRING) {
    report_help(log, "a description is one string, on the first line of its block");
  } else if (token->kind == TOKEN_OPEN_BLOCK && token[-1].kind != TOKEN_POWER) {
    report_help(log, "a function is one expression after '='; blocks do not nest");
  } else if (token->kind == TOKEN_OPEN && token[-2].kind == TOKEN_LET) {
    report_help(log, "an index stands in square brackets, as in let F[i+1/2] = ...");
  } else if (token->kind == TOKEN_OPEN_INDEX && token[-1].kind == TOKEN_CLOSE_INDEX) {
    report_help(log, "write one index with the time level first, as in u[n+1, i]");
  } else if (token->kind == TOKEN_OPEN_INDEX || token->kind == TOKEN_OPEN_BLOCK) {
    report_help(log, "group with round brackets; an index reads u[n+1, i]");
  } else if (token->kind == TOKEN_IF && expects(expected, "a statement")) {
    report_help(log, "'if' is an expression: u[n+1, i] = if condition then a else b");
  }
}

void report_syntax_error(parser_t *parser, name_list_t expected) {
  if (log_is_full(parser->log)) return;
  const token_t *token = &parser->tokens.items[parser->next - 1];
  const char *text = span_text(parser->arena, token->span);
  const token_t *bracket = unclosed_bracket(parser, token);
  bool at_end = token->kind == TOKEN_NEWLINE || token->kind == TOKEN_YYEOF;
  if (token->kind == TOKEN_STRAY) {
    report_stray(parser, token);
  } else if (token->kind == TOKEN_OPEN_STRING) {
    report_error(parser->log, token->span, "this string is never closed");
    report_help(parser->log, "end it with '\"' on the same line");
  } else if (bracket && (at_end || token->unmatched)) {
    bool round = bracket->kind == TOKEN_OPEN;
    report_error(parser->log, bracket->span, "this '%c' is never closed", round ? '(' : '[');
    report_help(parser->log, "add its '%c'", round ? ')' : ']');
  } else if (expected.count == 0) {
    report_error(parser->log, token->span, "one expression is needed here, but a second follows");
    report_help(parser->log, "leave out all from the ';' or the line end on");
  } else if (token->kind == TOKEN_YYEOF && expects(expected, "'}'")) {
    while (token->kind != TOKEN_OPEN_BLOCK) token--;
    report_error(parser->log, token->span, "this '{' is never closed");
    report_help(parser->log, "add its '}'");
  } else if (token->unmatched && (*text == ')' || *text == ']')) {
    report_error(parser->log, token->span, "this '%s' closes nothing", text);
    report_help(parser->log, "remove it, or add the bracket that it was to close");
  } else {
    const char *found = token->kind == TOKEN_YYEOF ? "the end of the file"
                        : at_end && *text != '}'   ? "the end of the line"
                                                   : arena_printf(parser->arena, "'%s'", text);
    report_error(parser->log, token->span, "expected %s, but found %s",
                 join_words(parser->arena, expected, "or"), found);
    suggest_mend(parser, token, expected);
  }
}
