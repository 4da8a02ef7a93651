/* Tokens in, tokens out. Afterwards every NEWLINE ends a statement, every statement has one, and a
 * name that opens a declaration or a statement with a form of its own is that keyword. Everywhere
 * else the same word stays a name. */
#include "compiler/syntax/parser.h"
#include "grammar.h"

#include <string.h>

typedef struct {
  const char *word;
  int kind;
  bool in_block;
} keyword_t;

static const keyword_t keywords[] = {
    {"import", TOKEN_IMPORT, false},
    {"equation", TOKEN_EQUATION, false},
    {"limiter", TOKEN_LIMITER, false},
    {"function", TOKEN_FUNCTION, false},
    {"scheme", TOKEN_SCHEME, false},
    {"problem", TOKEN_PROBLEM, false},
    {"let", TOKEN_LET, true},
    {"claims", TOKEN_CLAUSE_WORD, true},
    {"boundary", TOKEN_CLAUSE_WORD, true},
    {"start", TOKEN_CLAUSE_WORD, true},
    {"carry", TOKEN_LET, true},
    {"solve", TOKEN_SOLVE, true},
};

static bool opens(int kind) { return kind == TOKEN_OPEN || kind == TOKEN_OPEN_INDEX; }
static bool closes(int kind) { return kind == TOKEN_CLOSE || kind == TOKEN_CLOSE_INDEX; }

/* A token that joins what stands before it to what stands after it. */
static bool joins(int kind) {
  switch (kind) {
  case TOKEN_PLUS:
  case TOKEN_MINUS:
  case TOKEN_TIMES:
  case TOKEN_OVER:
  case TOKEN_POWER:
  case TOKEN_LT:
  case TOKEN_LE:
  case TOKEN_GT:
  case TOKEN_GE:
  case TOKEN_EQ:
  case TOKEN_NE:
  case TOKEN_AND:
  case TOKEN_OR:
  case TOKEN_NOT:
  case TOKEN_IF:
  case TOKEN_THEN:
  case TOKEN_ELSE:
  case TOKEN_ASSIGN:
  case TOKEN_RANGE:
  case TOKEN_COMMA:
  case TOKEN_COLON: return true;
  default: return false;
  }
}

static bool starts_statement(int previous) {
  return previous == TOKEN_NEWLINE || previous == TOKEN_OPEN_BLOCK || previous == TOKEN_FILE_GOAL;
}

static bool is_word(const token_t *name, const char *word) {
  size_t length = (size_t)(name->span.end - name->span.begin);
  return strlen(word) == length &&
         memcmp(word, name->span.source->text + name->span.begin, length) == 0;
}

static int keyword_kind(const token_t *name, bool in_block) {
  if (name[1].kind == TOKEN_OPEN_INDEX || name[1].kind == TOKEN_ASSIGN) return TOKEN_NAME;
  for (const keyword_t *keyword = keywords; keyword < keywords + G_N_ELEMENTS(keywords); keyword++)
    if (keyword->in_block == in_block && is_word(name, keyword->word)) return keyword->kind;
  return TOKEN_NAME;
}

/* No bracket stays open across a brace, or into a line that begins `let name`. */
static bool ends_brackets(const token_t *token) {
  if (token->kind == TOKEN_OPEN_BLOCK || token->kind == TOKEN_CLOSE_BLOCK) return true;
  return token->kind == TOKEN_NAME && token[-1].kind == TOKEN_NEWLINE &&
         token[1].kind == TOKEN_NAME && keyword_kind(token, true) != TOKEN_NAME;
}

/* An unmatched bracket must not swallow the statements after it, so they are found first. */
static void mark_unmatched(parser_t *parser) {
  LIST(token_t *) open = {0};
  FOR_EACH (token, parser->tokens) {
    token->unmatched = opens(token->kind) || closes(token->kind);
    if (opens(token->kind)) LIST_PUSH(parser->arena, open, token);
    if (ends_brackets(token)) open.count = 0;
    if (!closes(token->kind) || open.count == 0) continue;
    token_t *partner = open.items[--open.count];
    if ((partner->kind == TOKEN_OPEN) == (token->kind == TOKEN_CLOSE))
      partner->unmatched = token->unmatched = false;
  }
}

static bool line_goes_on(int previous, int next) {
  if (next == TOKEN_YYEOF) return false;
  return joins(previous) || (joins(next) && next != TOKEN_IF) || next == TOKEN_OPEN_BLOCK;
}

void apply_layout(parser_t *parser) {
  mark_unmatched(parser);
  tokens_t kept = {0};
  LIST_PUSH(parser->arena, kept, parser->tokens.items[0]);
  int brackets = 0;
  bool in_block = false, in_claims = false;
  for (int k = 1; k < parser->tokens.count; k++) {
    token_t *token = &parser->tokens.items[k];
    int previous = kept.items[kept.count - 1].kind;
    if (token->kind == TOKEN_NEWLINE) {
      while (parser->tokens.items[k + 1].kind == TOKEN_NEWLINE) k++;
      int next = parser->tokens.items[k + 1].kind;
      if (brackets > 0 || starts_statement(previous) || line_goes_on(previous, next)) continue;
    }
    if (token->kind == TOKEN_NAME && starts_statement(previous))
      token->kind = keyword_kind(token, in_block);
    if (starts_statement(previous))
      in_claims = token->kind == TOKEN_CLAUSE_WORD && is_word(token, "claims");
    if (in_claims && token->kind == TOKEN_NAME && is_word(token, "for") &&
        token[1].kind == TOKEN_NAME)
      token->kind = TOKEN_FOR;
    if (token->kind == TOKEN_CLOSE_BLOCK && in_block && !starts_statement(previous))
      LIST_PUSH(parser->arena, kept, (token_t){.kind = TOKEN_NEWLINE, .span = token->span});
    if (token->kind == TOKEN_OPEN_BLOCK || token->kind == TOKEN_CLOSE_BLOCK)
      in_block = token->kind == TOKEN_OPEN_BLOCK;
    if (!token->unmatched) brackets += opens(token->kind) - closes(token->kind);
    LIST_PUSH(parser->arena, kept, *token);
  }
  parser->tokens = kept;
}
