/* Tokens in, syntax tree out. Actions only build nodes.
 *
 * All blocks share one list of statement forms, and most statements are a word followed by items.
 * So the grammar knows few keywords; the checker says which words belong in which block, and can
 * offer the nearest one for a misspelling. After an error, parsing resumes at the next
 * statement. */
%require "3.6"
%define api.pure full
%define api.prefix {cfl_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {span_t}
%define parse.error custom
%define parse.lac full
%locations
%param {parser_t *parser}
%expect 0

%code requires {
#include "compiler/syntax/parser.h"
}

%code {
#include "compiler/support/limits.h"

#define YYLLOC_DEFAULT(result, rhs, count)                                                         \
  ((result) = (count) ? span_join(YYRHSLOC(rhs, 1), YYRHSLOC(rhs, count)) : YYRHSLOC(rhs, 0))

#define OPERATION(op, span, a, b, c) bounded(parser, ast_operation(parser->arena, op, span, a, b, c))
#define BRANCH(kind, span, base, args) bounded(parser, ast_branch(parser->arena, kind, span, base, args))
#define PUSH(list, item) LIST_PUSH(parser->arena, list, item)

static int cfl_lex(CFL_STYPE *value, span_t *span, parser_t *parser) {
  (void)value;
  const token_t *token = &parser->tokens.items[MIN(parser->next, parser->tokens.count - 1)];
  parser->next = (int)(token - parser->tokens.items) + 1;
  *span = token->span;
  return token->kind;
}

/* Bison calls this only when its stack is full. */
static void cfl_error(const span_t *span, parser_t *parser, const char *message) {
  (void)message;
  report_error(parser->log, *span, "this is nested more than %d deep", LIMIT_NESTING);
  report_help(parser->log, "name its parts with 'let' or with functions");
}

/* Every later pass recurses over the tree, so its depth is bounded here. */
static ast_expr_t *bounded(parser_t *parser, ast_expr_t *expr) {
  if (expr->depth <= LIMIT_NESTING) return expr;
  if (!parser->lost_statement) cfl_error(&expr->span, parser, "");
  parser->lost_statement = true;
  return ast_leaf(parser->arena, AST_NUMBER, (ast_name_t){"0", expr->span});
}

static ast_name_t name_at(parser_t *parser, span_t span) {
  return (ast_name_t){span_text(parser->arena, span), span};
}

static ast_list_t list_of(parser_t *parser, ast_expr_t *first, ast_expr_t *second) {
  ast_list_t list = {0};
  PUSH(list, first);
  if (second) PUSH(list, second);
  return list;
}

static ast_statement_t *statement(parser_t *parser, span_t span, ast_statement_t parts) {
  ast_statement_t *made = ARENA_NEW(parser->arena, ast_statement_t, 1);
  *made = parts;
  made->span = span;
  return made;
}

static void declare(parser_t *parser, decl_kind_t kind, span_t span, ast_name_t name,
                    ast_params_t params, ast_decl_t body) {
  ast_decl_t *made = ARENA_NEW(parser->arena, ast_decl_t, 1);
  *made = body;
  made->kind = kind;
  made->span = span;
  made->name = name;
  made->params = params;
  made->incomplete |= parser->lost_statement;
  parser->lost_statement = false;
  PUSH(parser->file.decls, made);
}
}

%token FILE_GOAL EXPRESSION_GOAL STRAY OPEN_STRING
%token NEWLINE "the end of the line" NAME "a name" NUMBER "a number" STRING "a string"
%token IMPORT "'import'" EQUATION "'equation'" LIMITER "'limiter'" FUNCTION "'function'"
%token SCHEME "'scheme'" PROBLEM "'problem'" LET "'let'" SOLVE "'solve'" CLAUSE_WORD "'claims'"
%token FOR "'for'"
%token IF "'if'" THEN "'then'" ELSE "'else'" AND "'and'" OR "'or'" NOT "'not'"
%token PLUS "'+'" MINUS "'-'" TIMES "'*'" OVER "'/'" POWER "'^'"
%token LT "'<'" LE "'<='" GT "'>'" GE "'>='" EQ "'=='" NE "'!='"
%token ASSIGN "'='" PRIME "a prime" RANGE "'..'" DOT "'.'" COMMA "','" COLON "':'"
%token OPEN "'('" CLOSE "')'" OPEN_INDEX "'['" CLOSE_INDEX "']'" OPEN_BLOCK "'{'" CLOSE_BLOCK "'}'"

%type <decl_kind_t> block_kind function_kind
%type <ast_name_t> name string param_kind
%type <ast_decl_t> block function_body
%type <ast_params_t> params param_list
%type <ast_param_t> param
%type <ast_statements_t> statements lines
%type <ast_statement_t *> line statement
%type <ast_clauses_t> clauses
%type <ast_clause_t> clause
%type <ast_unknowns_t> unknowns
%type <ast_unknown_t> unknown marked_target
%type <ast_list_t> items exprs args named_args
%type <ast_expr_t *> item target indexed_name expr postfix primed arg named_arg

%precedence ELSE
%left OR
%left AND
%precedence NOT
%left LT LE GT GE EQ NE
%left PLUS MINUS
%left TIMES OVER
%precedence SIGN
%right POWER

%%

goal
  : FILE_GOAL declarations
  | EXPRESSION_GOAL expr NEWLINE       { parser->expression = $expr; }
  ;

declarations
  : %empty
  | declarations declaration NEWLINE
  | declarations error block NEWLINE   { yyerrok; parser->lost_statement = false; }
  | declarations error NEWLINE         { yyerrok; }
  ;

declaration
  : IMPORT string                      { PUSH(parser->file.imports, $string); }
  | block_kind name params block       { declare(parser, $1, @$, $name, $params, $block); }
  | function_kind name params function_body { declare(parser, $1, @$, $name, $params, $4); }
  ;

block_kind
  : EQUATION                           { $$ = DECL_EQUATION; }
  | SCHEME                             { $$ = DECL_SCHEME; }
  | PROBLEM                            { $$ = DECL_PROBLEM; }
  ;

function_kind
  : LIMITER                            { $$ = DECL_LIMITER; }
  | FUNCTION                           { $$ = DECL_FUNCTION; }
  ;

function_body
  : ASSIGN expr                        { $$ = (ast_decl_t){.value = $expr}; }
  | ASSIGN error                       { $$ = (ast_decl_t){.incomplete = true}; }
  | block
  ;

params
  : %empty                             { $$ = (ast_params_t){0}; }
  | OPEN CLOSE                         { $$ = (ast_params_t){0}; }
  | OPEN param_list CLOSE              { $$ = $param_list; }
  ;

param_list
  : param                              { $$ = (ast_params_t){0}; PUSH($$, $param); }
  | param_list COMMA param             { $$ = $1; PUSH($$, $param); }
  ;

param
  : name param_kind                    { $$ = (ast_param_t){$name, $param_kind, NULL}; }
  | name param_kind ASSIGN expr        { $$ = (ast_param_t){$name, $param_kind, $expr}; }
  ;

param_kind
  : %empty                             { $$ = (ast_name_t){0}; }
  | COLON name                         { $$ = $name; }
  ;

block
  : OPEN_BLOCK statements CLOSE_BLOCK  { $$ = (ast_decl_t){.statements = $statements}; }
  | OPEN_BLOCK string NEWLINE statements CLOSE_BLOCK
      { $$ = (ast_decl_t){.description = $string.text, .statements = $statements}; }
  ;

statements
  : %empty                             { $$ = (ast_statements_t){0}; }
  | lines
  ;

lines
  : line                               { $$ = (ast_statements_t){0}; if ($line) PUSH($$, $line); }
  | lines line                         { $$ = $1; if ($line) PUSH($$, $line); }
  ;

line
  : statement NEWLINE
  | error NEWLINE                      { $$ = NULL; yyerrok; parser->lost_statement = true; }
  ;

statement
  : LET target ASSIGN expr
      { $$ = statement(parser, @$, (ast_statement_t){AST_LET, .word = name_at(parser, @1),
                                                     .target = $target, .value = $expr}); }
  | SOLVE unknowns COLON items
      { $$ = statement(parser, @$, (ast_statement_t){AST_SOLVE, .word = name_at(parser, @1),
                                                     .unknowns = $unknowns, .items = $items}); }
  | indexed_name ASSIGN expr
      { $$ = statement(parser, @$, (ast_statement_t){AST_UPDATE, .target = $1, .value = $expr}); }
  | name ASSIGN exprs
      { $$ = statement(parser, @$, (ast_statement_t){AST_DEFINITION, .word = $name, .items = $exprs}); }
  | name items
      { $$ = statement(parser, @$, (ast_statement_t){AST_SETTING, .word = $name, .items = $items}); }
  | CLAUSE_WORD clauses
      { $$ = statement(parser, @$, (ast_statement_t){AST_CLAUSES, .word = name_at(parser, @1),
                                                     .clauses = $clauses}); }
  | CLAUSE_WORD clauses FOR expr
      { $$ = statement(parser, @$, (ast_statement_t){AST_CLAUSES, .word = name_at(parser, @1),
                                                     .clauses = $clauses, .equation = $expr}); }
  ;

target
  : name                               { $$ = ast_leaf(parser->arena, AST_NAME, $name); }
  | indexed_name
  ;

indexed_name
  : name OPEN_INDEX exprs CLOSE_INDEX
      { $$ = BRANCH(AST_INDEX, @$, ast_leaf(parser->arena, AST_NAME, $name), $exprs); }
  ;

unknowns
  : unknown                            { $$ = (ast_unknowns_t){0}; PUSH($$, $unknown); }
  | unknowns COMMA unknown             { $$ = $1; PUSH($$, $unknown); }
  ;

unknown
  : marked_target
  | unknown name expr
      { $$ = $1; PUSH($$.clauses, ((ast_clause_t){$name, $expr, span_join(@name, @expr)})); }
  ;

marked_target
  : indexed_name                       { $$ = (ast_unknown_t){.target = $1}; }
  | name marked_target                 { $$ = $2; PUSH($$.marks, $name); }
  ;

items
  : item                               { $$ = list_of(parser, $item, NULL); }
  | items COMMA item                   { $$ = $1; PUSH($$, $item); }
  ;

item
  : expr
  | expr ASSIGN expr                   { $$ = BRANCH(AST_PAIR, @$, NULL, list_of(parser, $1, $3)); }
  | expr RANGE expr                    { $$ = BRANCH(AST_RANGE, @$, NULL, list_of(parser, $1, $3)); }
  ;

clauses
  : clause                             { $$ = (ast_clauses_t){0}; PUSH($$, $clause); }
  | clauses COMMA clause               { $$ = $1; PUSH($$, $clause); }
  ;

clause
  : name                               { $$ = (ast_clause_t){$name, NULL, @$}; }
  | name expr                          { $$ = (ast_clause_t){$name, $expr, @$}; }
  | name OPEN named_args CLOSE
      { $$ = (ast_clause_t){$name, BRANCH(AST_VECTOR, span_join(@2, @4), NULL, $named_args), @$}; }
  ;

/* At least one has a name, as in `inflow(h = 2, q = 1)`, so that they are not a vector. */
named_args
  : named_arg                          { $$ = list_of(parser, $named_arg, NULL); }
  | exprs COMMA named_arg              { $$ = $1; PUSH($$, $named_arg); }
  | named_args COMMA arg               { $$ = $1; PUSH($$, $arg); }
  ;

expr
  : postfix
  | NUMBER                             { $$ = ast_leaf(parser->arena, AST_NUMBER, name_at(parser, @1)); }
  | IF expr THEN expr ELSE expr        { $$ = OPERATION(OP_SELECT, @$, $2, $4, $6); }
  | expr OR expr                       { $$ = OPERATION(OP_OR, @$, $1, $3, NULL); }
  | expr AND expr                      { $$ = OPERATION(OP_AND, @$, $1, $3, NULL); }
  | NOT expr                           { $$ = OPERATION(OP_NOT, @$, $2, NULL, NULL); }
  | expr LT expr                       { $$ = OPERATION(OP_LT, @$, $1, $3, NULL); }
  | expr LE expr                       { $$ = OPERATION(OP_LE, @$, $1, $3, NULL); }
  | expr GT expr                       { $$ = OPERATION(OP_GT, @$, $1, $3, NULL); }
  | expr GE expr                       { $$ = OPERATION(OP_GE, @$, $1, $3, NULL); }
  | expr EQ expr                       { $$ = OPERATION(OP_EQ, @$, $1, $3, NULL); }
  | expr NE expr                       { $$ = OPERATION(OP_NE, @$, $1, $3, NULL); }
  | expr PLUS expr                     { $$ = OPERATION(OP_ADD, @$, $1, $3, NULL); }
  | expr MINUS expr                    { $$ = OPERATION(OP_SUB, @$, $1, $3, NULL); }
  | expr TIMES expr                    { $$ = OPERATION(OP_MUL, @$, $1, $3, NULL); }
  | expr OVER expr                     { $$ = OPERATION(OP_DIV, @$, $1, $3, NULL); }
  | MINUS expr %prec SIGN              { $$ = OPERATION(OP_NEG, @$, $2, NULL, NULL); }
  | PLUS expr %prec SIGN               { $$ = $2; }
  | expr POWER expr                    { $$ = OPERATION(OP_POW, @$, $1, $3, NULL); }
  ;

postfix
  : primed
  | OPEN expr CLOSE                    { $$ = $expr; $$->parenthesised = true; $$->span = @$; }
  | OPEN exprs COMMA expr CLOSE        { PUSH($exprs, $expr); $$ = BRANCH(AST_VECTOR, @$, NULL, $exprs); }
  | postfix DOT name                   { $$ = BRANCH(AST_MEMBER, @$, $1, (ast_list_t){0}); $$->name = $name; }
  | primed OPEN CLOSE                  { $$ = BRANCH(AST_CALL, @$, $1, (ast_list_t){0}); }
  | primed OPEN args CLOSE             { $$ = BRANCH(AST_CALL, @$, $1, $args); }
  | postfix OPEN_INDEX exprs CLOSE_INDEX { $$ = BRANCH(AST_INDEX, @$, $1, $exprs); }
  ;

primed
  : name                               { $$ = ast_leaf(parser->arena, AST_NAME, $name); }
  | primed PRIME                       { $$ = $1; $$->primes++; $$->span = @$; }
  ;

exprs
  : expr                               { $$ = list_of(parser, $expr, NULL); }
  | exprs COMMA expr                   { $$ = $1; PUSH($$, $expr); }
  ;

args
  : arg                                { $$ = list_of(parser, $arg, NULL); }
  | args COMMA arg                     { $$ = $1; PUSH($$, $arg); }
  ;

arg
  : expr
  | string                             { $$ = ast_leaf(parser->arena, AST_STRING, $string); }
  | named_arg
  ;

named_arg
  : name ASSIGN expr                   { $$ = $expr; $$->label = $name; }
  | name ASSIGN string                 { $$ = ast_leaf(parser->arena, AST_STRING, $string); $$->label = $name; }
  ;

name
  : NAME                               { $$ = name_at(parser, @1); }
  ;

string
  : STRING { $$ = (ast_name_t){span_text(parser->arena, (span_t){@1.source, @1.begin + 1, @1.end - 1}), @1}; }
  ;

%%

/* Whole families of tokens are named by one phrase, so that the list stays short. */
static int yyreport_syntax_error(const yypcontext_t *context, parser_t *parser) {
  yysymbol_kind_t symbols[YYNTOKENS];
  int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
  bool fits[YYNTOKENS] = {false};
  for (int k = 0; k < count; k++) fits[symbols[k]] = true;

  name_list_t expected = {0};
  if (fits[YYSYMBOL_NUMBER]) {
    PUSH(expected, "an expression");
  } else if (fits[YYSYMBOL_LET]) {
    PUSH(expected, "a statement");
    PUSH(expected, "'}'");
  } else {
    bool after_operand = fits[YYSYMBOL_TIMES];
    if (after_operand) PUSH(expected, "an operator");
    for (int k = 0; k < count; k++) {
      yysymbol_kind_t symbol = symbols[k];
      bool is_operator = (symbol >= YYSYMBOL_AND && symbol <= YYSYMBOL_NE) || symbol == YYSYMBOL_PRIME ||
                         symbol == YYSYMBOL_DOT ||
                         symbol == YYSYMBOL_OPEN || symbol == YYSYMBOL_OPEN_INDEX || symbol == YYSYMBOL_RANGE;
      if (symbol != YYSYMBOL_YYEOF && symbol != YYSYMBOL_FOR && !(after_operand && is_operator))
        PUSH(expected, yysymbol_name(symbol));
    }
  }
  report_syntax_error(parser, expected);
  return 0;
}
