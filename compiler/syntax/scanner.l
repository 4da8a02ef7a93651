/* Text in, tokens out. Every line end is a token; layout.c drops those that end nothing. */
%option reentrant noyywrap nounput noinput nodefault never-interactive 8bit warn
%option prefix="cfl_" extra-type="span_t *"

%top{
#include "compiler/syntax/parser.h"
#include "grammar.h"
#define YY_DECL static int next_kind(yyscan_t yyscanner)
#define YY_USER_ACTION yyextra->begin = yyextra->end, yyextra->end += (int)yyleng;
}

/* Accented Latin letters, Greek and Cyrillic, in UTF-8. */
LETTER    [A-Za-z_]|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4\xC5\xCE-\xD1][\x80-\xBF]|\xC2\xB5
/* No-break, thin and zero-width spaces, which come with text that is pasted from a PDF. */
BLANK     [ \t\f\v]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xEF\xBB\xBF
DIGITS    [0-9]+
EXPONENT  [eE][-+]?{DIGITS}

%%

({BLANK})+                                  ;
"#".*                                       ;
\n|";"                                      return TOKEN_NEWLINE;

"if"                                        return TOKEN_IF;
"then"                                      return TOKEN_THEN;
"else"                                      return TOKEN_ELSE;
"and"                                       return TOKEN_AND;
"or"                                        return TOKEN_OR;
"not"                                       return TOKEN_NOT;
({LETTER})({LETTER}|[0-9])*                 return TOKEN_NAME;

{DIGITS}/".."                               return TOKEN_NUMBER;
({DIGITS}("."[0-9]*)?|"."{DIGITS}){EXPONENT}? return TOKEN_NUMBER;
\"[^"\n]*\"                                 return TOKEN_STRING;
\"[^"\n]*                                   return TOKEN_OPEN_STRING;

"+"                                         return TOKEN_PLUS;
"-"|\xE2\x88\x92|\xE2\x80[\x90-\x93]        return TOKEN_MINUS; /* also a minus sign or dash */
"*"|\xC3\x97|\xC2\xB7|\xE2\x8B\x85          return TOKEN_TIMES; /* also a cross or centred dot */
"/"                                         return TOKEN_OVER;
"^"                                         return TOKEN_POWER;
"<"                                         return TOKEN_LT;
"<="|\xE2\x89\xA4                           return TOKEN_LE;
">"                                         return TOKEN_GT;
">="|\xE2\x89\xA5                           return TOKEN_GE;
"=="                                        return TOKEN_EQ;
"!="|\xE2\x89\xA0                           return TOKEN_NE;
"="                                         return TOKEN_ASSIGN;
"'"|\xE2\x80[\x99\xB2]                      return TOKEN_PRIME; /* also an apostrophe or prime */
".."                                        return TOKEN_RANGE;
"."                                         return TOKEN_DOT;
","                                         return TOKEN_COMMA;
":"                                         return TOKEN_COLON;
"("                                         return TOKEN_OPEN;
")"                                         return TOKEN_CLOSE;
"["                                         return TOKEN_OPEN_INDEX;
"]"                                         return TOKEN_CLOSE_INDEX;
"{"                                         return TOKEN_OPEN_BLOCK;
"}"                                         return TOKEN_CLOSE_BLOCK;

"."("gt"|"lt"|"ge"|"le"|"eq"|"ne"|"and"|"or"|"not")"."   return TOKEN_STRAY;
".*"|"./"|".^"|":="|"+="|"-="               return TOKEN_STRAY;
(({LETTER})+"_"|"^")"{"[-+/, 0-9ijkn]+"}"    return TOKEN_STRAY;
{DIGITS}("."[0-9]*)?[dD][-+]?{DIGITS}        return TOKEN_STRAY;
"**"|"&&"|"||"|"//"|"/*"|"<>"|"/="|"~="     return TOKEN_STRAY;
[\xC0-\xFF][\x80-\xBF]*|.                   return TOKEN_STRAY;

%%

void scan_tokens(parser_t *parser, const source_t *source) {
  span_t span = {.source = source};
  yyscan_t scanner = NULL;
  if (cfl_lex_init_extra(&span, &scanner) != 0) g_error("out of memory");
  cfl__scan_bytes(source->text, source->length, scanner);
  for (int kind = next_kind(scanner); kind != TOKEN_YYEOF; kind = next_kind(scanner))
    LIST_PUSH(parser->arena, parser->tokens, (token_t){.kind = kind, .span = span});
  cfl_lex_destroy(scanner);

  /* The end stands just after the last visible character, where a message can point at it. */
  int end = source->length;
  while (end > 0 && g_ascii_isspace(source->text[end - 1])) end--;
  span = (span_t){source, end, end};
  LIST_PUSH(parser->arena, parser->tokens, (token_t){.kind = TOKEN_NEWLINE, .span = span});
  LIST_PUSH(parser->arena, parser->tokens, (token_t){.kind = TOKEN_YYEOF, .span = span});
}
