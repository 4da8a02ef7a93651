#include "compiler/check/scope.h"

#include "compiler/support/limits.h"
#include "compiler/syntax/parse.h"

#include <string.h>

static kind_t parameter_kind(scope_t *scope, const ast_param_t *param) {
  static const char *const words[] = {"number", "limiter", "function", "scheme", NULL};
  static const kind_t kinds[] = {KIND_NUMBER, KIND_LIMITER, KIND_FUNCTION, KIND_SCHEME};
  if (!param->kind.text) return KIND_NUMBER;
  for (size_t k = 0; k < G_N_ELEMENTS(kinds); k++) {
    if (strcmp(words[k], param->kind.text) != 0) continue;
    if (kinds[k] != KIND_SCHEME || scope->owner->syntax->kind == DECL_SCHEME) return kinds[k];
    report_error(scope->log, param->kind.span, "only a scheme can take a scheme");
    return KIND_BAD;
  }
  report_unknown_word(scope, param->kind, "a kind of parameter", words);
  return KIND_BAD;
}

/* A default sees the parameters before it. */
static void check_parameters(scope_t *scope) {
  declaration_t *owner = scope->owner;
  FOR_EACH (param, owner->syntax->params) {
    parameter_t parameter = {param->name, parameter_kind(scope, param),
                             .default_value = param->default_value};
    if (parameter.default_value && parameter.kind != KIND_BAD)
      check_kind(scope, parameter.default_value, parameter.kind);
    scope_define(scope, parameter.name, (type_t){parameter.kind, CENTRING_NONE});
    LIST_PUSH(scope->arena, owner->parameters, parameter);
  }
}

static void check_function(scope_t *scope) {
  declaration_t *owner = scope->owner;
  const ast_decl_t *syntax = owner->syntax;
  bool limiter = syntax->kind == DECL_LIMITER;
  scope_enter(scope, IN_FUNCTION, limiter ? "a limiter" : "a function");
  check_parameters(scope);
  if (limiter && (syntax->params.count == 0 || owner->parameters.items[0].kind > KIND_NUMBER)) {
    report_error(scope->log, syntax->name.span, "a limiter's first parameter is the ratio");
    report_help(scope->log, "write limiter %s(r) = ...", syntax->name.text);
  }
  check_function_body(scope);
}

static void check_block(scope_t *scope) {
  const ast_decl_t *syntax = scope->owner->syntax;
  if (syntax->kind == DECL_SCHEME) {
    scope_enter(scope, IN_SCHEME_ARGUMENT, "a scheme's argument");
    check_parameters(scope);
    check_scheme(scope);
    return;
  }
  if (syntax->params.count > 0) {
    report_error(scope->log, syntax->params.items[0].name.span, "this %s takes no parameters",
                 decl_kind_word(syntax->kind));
    report_help(scope->log, "an equation declares numbers inside its block, as in param c = 1");
  }
  if (syntax->kind == DECL_EQUATION)
    check_equation(scope);
  else
    check_problem(scope);
}

bool check_declaration(library_t *library, declaration_t *declaration) {
  if (declaration->state != UNCHECKED) return declaration->state == SOUND;
  const ast_decl_t *syntax = declaration->syntax;
  if (library->check_depth >= LIMIT_CALL_DEPTH) {
    report_error(library->log, syntax->name.span,
                 "'%s' ends a chain of more than %d declarations that use one another",
                 syntax->name.text, LIMIT_CALL_DEPTH);
    declaration->state = FAULTY;
    return false;
  }
  int errors = library->log->errors;
  scope_t scope = scope_create(library, declaration);
  declaration->state = BEING_CHECKED;
  library->check_depth++;
  if (syntax->kind == DECL_LIMITER || syntax->kind == DECL_FUNCTION)
    check_function(&scope);
  else
    check_block(&scope);
  library->check_depth--;
  bool sound = library->log->errors == errors && !scope.met_fault && !syntax->incomplete;
  declaration->state = sound ? SOUND : FAULTY;
  if (sound) review_declaration(&scope);
  return sound;
}

bool check_user_files(library_t *library) {
  FOR_EACH (module, library->user_files)
    FOR_EACH (declaration, (*module)->declarations)
      if (!log_is_full(library->log)) check_declaration(library, *declaration);
  return library->log->errors == 0;
}

const module_t *check_private(library_t *library, const char *text) {
  const module_t *module = library_add_private(library, text);
  FOR_EACH (declaration, module->declarations)
    if (!check_declaration(library, *declaration)) g_error("%s", library->log->text->str);
  return module;
}

const ast_expr_t *default_reference(library_t *library, const declaration_t *scheme) {
  ast_expr_t *reference = ast_leaf(library->arena, AST_NAME, scheme->syntax->name);
  scope_t scope = scope_create(library, NULL);
  give_meaning(&scope, reference, (meaning_t){MEANS_DECLARATION, .declaration = scheme});
  return reference;
}

const ast_expr_t *check_argument(library_t *library, const char *origin, const char *text,
                                 kind_t kind, const declaration_t *equation) {
  int errors = library->log->errors;
  const source_t *source = source_decode(library->arena, origin, text, strlen(text));
  ast_expr_t *expr = parse_expression(library->log, source);
  if (!expr) return NULL;
  scope_t scope = scope_create(library, NULL);
  scope.equation = equation;
  scope.visible_params = equation ? equation->parameters.count : 0;
  bool sound = check_kind(&scope, expr, kind).kind != KIND_BAD;
  return sound && library->log->errors == errors ? expr : NULL;
}
