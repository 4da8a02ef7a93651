/* name(arguments) in; out, its arguments matched to parameters. Where a value is needed it is a
 * call. Where a limiter, function, scheme or equation is needed, it is a reference to that
 * declaration with some parameters fixed. */
#include "compiler/check/scope.h"

#include "compiler/support/limits.h"
#include "compiler/support/words.h"

#include <limits.h>
#include <string.h>

const declaration_t *referenced_declaration(const ast_expr_t *reference) {
  const meaning_t *meaning = (reference->base ? reference->base : reference)->meaning;
  return meaning && meaning->tag == MEANS_DECLARATION ? meaning->declaration : NULL;
}

const ast_expr_t *referenced_argument(const ast_expr_t *reference, int parameter) {
  return reference->kind == AST_CALL ? reference->meaning->arguments[parameter] : NULL;
}

static bool names_builtin(const ast_expr_t *expr, builtin_t builtin) {
  return expr->kind == AST_NAME && expr->meaning && expr->meaning->tag == MEANS_BUILTIN &&
         expr->meaning->builtin == builtin;
}

static bool uses_builtin(const ast_expr_t *expr, builtin_t builtin) {
  FOR_EACH (argument, expr->args)
    if (uses_builtin(*argument, builtin)) return true;
  return names_builtin(expr, builtin) || (expr->base && uses_builtin(expr->base, builtin));
}

static name_list_t parameter_names(scope_t *scope, const declaration_t *callee, int first) {
  name_list_t names = {0};
  for (int k = first; k < callee->parameters.count; k++)
    LIST_PUSH(scope->arena, names, callee->parameters.items[k].name.text);
  return names;
}

static void help_with_parameters(scope_t *scope, const declaration_t *callee, int first) {
  name_list_t names = parameter_names(scope, callee, first);
  report_help(scope->log, "'%s' takes %s", declaration_name(callee),
              names.count ? join_words(scope->arena, names, "and") : "no arguments");
}

/* The parameter that an argument is for, or -1 after an error. */
static int find_parameter(scope_t *scope, const declaration_t *callee, const ast_expr_t *argument,
                          int first, int position) {
  const char *label = argument->label.text;
  if (!label && position < callee->parameters.count) return position;
  for (int k = first; label && k < callee->parameters.count; k++)
    if (strcmp(callee->parameters.items[k].name.text, label) == 0) return k;
  if (label)
    report_error(scope->log, argument->label.span, "'%s' has no parameter '%s'",
                 declaration_name(callee), label);
  else
    report_error(scope->log, argument->span, "this is one argument too many for '%s'",
                 declaration_name(callee));
  if (!label && first == 0 && callee->syntax->kind == DECL_LIMITER)
    report_help(scope->log,
                "a limiter takes a ratio; to limit two jumps, write limited(%s, up, local)",
                declaration_name(callee));
  else if (!label || !report_nearest(scope->log, label, parameter_names(scope, callee, first)))
    help_with_parameters(scope, callee, first);
  return -1;
}

static type_t check_argument_of(scope_t *scope, const declaration_t *callee, int parameter,
                                ast_expr_t *argument) {
  kind_t kind = callee->parameters.items[parameter].kind;
  bool varies = callee->parameters.items[parameter].varies;
  if (callee->syntax->kind != DECL_SCHEME && !varies) return check_kind(scope, argument, kind);

  unsigned place = scope->place;
  bool indexed = scope->indexed;
  scope->place |= varies ? IN_TERM : IN_SCHEME_ARGUMENT;
  scope->indexed = false;
  type_t type = check_kind(scope, argument, kind);
  scope->place = place;
  scope->indexed = indexed;
  if (type.centring == CENTRING_NONE) return type;
  report_error(scope->log, argument->span, "a scheme's argument cannot be a field");
  report_help(scope->log, "it is one value for the whole grid, which may use nu, r, dt and dx");
  return BAD_TYPE;
}

/* Parameters before `first` are left open. */
static type_t match_arguments(scope_t *scope, ast_expr_t *call, const declaration_t *callee,
                              int first, kind_t result) {
  ast_expr_t **arguments = ARENA_NEW(scope->arena, ast_expr_t *, callee->parameters.count);
  give_meaning(scope, call, (meaning_t){MEANS_DECLARATION, .arguments = arguments});
  type_t type = {result, CENTRING_NONE};
  int position = first;
  FOR_EACH (item, call->args) {
    ast_expr_t *argument = *item;
    int parameter = find_parameter(scope, callee, argument, first, position);
    position += !argument->label.text;
    if (parameter >= 0 && arguments[parameter])
      report_repeated(
          scope, argument->span, arguments[parameter]->span,
          arena_printf(scope->arena, "'%s'", callee->parameters.items[parameter].name.text));
    if (parameter < 0 || arguments[parameter]) {
      type = BAD_TYPE;
      continue;
    }
    arguments[parameter] = argument;
    warn_if_unread(scope, callee, &callee->parameters.items[parameter], argument);
    type_t found = check_argument_of(scope, callee, parameter, argument);
    type = join_centrings(scope, type, found, argument->span);
  }
  return type;
}

static bool has_all_arguments(scope_t *scope, const ast_expr_t *use, const declaration_t *callee,
                              int first) {
  for (int k = first; k < callee->parameters.count; k++) {
    const parameter_t *parameter = &callee->parameters.items[k];
    if (parameter->default_value || referenced_argument(use, k)) continue;
    report_error(scope->log, use->span, "'%s' needs %s for '%s'", declaration_name(callee),
                 kind_phrase(parameter->kind), parameter->name.text);
    if (first > 0 && callee->syntax->kind != DECL_LIMITER)
      report_help(scope->log, "a limiter is given only its ratio, and '%s' takes more",
                  declaration_name(callee));
    else
      help_with_parameters(scope, callee, first);
    return false;
  }
  return true;
}

static bool is_table(const meaning_t *callee) {
  return callee->tag == MEANS_BUILTIN && callee->builtin == BUILTIN_TABLE;
}

static kind_t builtin_parameter_kind(const meaning_t *callee, int position) {
  if (callee->tag != MEANS_BUILTIN || position > 0) return KIND_NUMBER;
  if (callee->builtin == BUILTIN_SECANT) return KIND_FUNCTION;
  if (callee->builtin == BUILTIN_STEP) return KIND_SCHEME;
  return callee->builtin == BUILTIN_LIMITED ? KIND_LIMITER : KIND_NUMBER;
}

static bool takes_count(scope_t *scope, const ast_expr_t *call) {
  const meaning_t *callee = call->base->meaning;
  const char *name = call->base->name.text;
  int least = 1, most = INT_MAX;
  if (callee->tag == MEANS_BUILTIN) {
    most = builtin_info[callee->builtin].most_arguments;
    least = callee->builtin == BUILTIN_DIFFUSIVITY ? most
                                                   : builtin_info[callee->builtin].least_arguments;
  } else if (callee->tag == MEANS_LOCAL) {
    if (scope_local(scope, name)->type.kind == KIND_LIMITER) most = 1;
  } else if (callee->op != OP_MIN && callee->op != OP_MAX) {
    least = most = op_info[callee->op].arity;
  }
  int given = call->args.count, needed = CLAMP(given, least, most);
  if (given == needed) return true;
  report_error(scope->log, call->span, "'%s' takes %d argument%s, not %d", name, needed,
               plural(needed), given);
  if (callee->tag == MEANS_BUILTIN)
    report_help(scope->log, "write %s", builtin_info[callee->builtin].usage);
  else if (callee->tag == MEANS_LOCAL)
    report_help(scope->log, "to limit two jumps, write limited(%s, up, local)", name);
  return false;
}

/* A step takes a whole field and gives one, whatever statement it stands in. */
static type_t check_step_argument(scope_t *scope, ast_expr_t *argument, int position) {
  bool indexed = scope->indexed;
  scope->indexed = false;
  type_t type = {KIND_NUMBER, CENTRING_NONE};
  if (position > 1)
    check_single_number(scope, argument, "the time of a step");
  else
    type = check_kind(scope, argument, position == 0 ? KIND_SCHEME : KIND_NUMBER);
  scope->indexed = indexed;
  if (!is_on_faces(type.centring)) return (type_t){type.kind, CENTRING_CELLS};
  report_error(scope->log, argument->span,
               "this lives on faces, but a step advances a field on cells");
  return BAD_TYPE;
}

/* flux(v, x) takes a place there, so speed(v, x) is an easy slip; it would take x for a state. */
static void check_last_state(scope_t *scope, const ast_expr_t *call) {
  const ast_expr_t *name = call->base, *last = call->args.items[call->args.count - 1];
  if (!names_builtin(last->kind == AST_INDEX ? last->base : last, BUILTIN_X)) return;
  bool of_speed = names_builtin(name, BUILTIN_SPEED) || names_builtin(name, BUILTIN_SPEEDS);
  if (of_speed ? call->args.count != 2
               : !names_builtin(name, BUILTIN_WAVES) && !names_builtin(name, BUILTIN_GODUNOV) &&
                     !names_builtin(name, BUILTIN_VARIATION))
    return;
  report_error(scope->log, last->span, "this is a place, but '%s' takes a %s here", name->name.text,
               call->args.count == 2 ? "second state" : "jump");
  if (of_speed)
    report_help(scope->log, "the speed of one state at a place is speed(v, v, x)");
  else
    report_help(scope->log, "write %s", builtin_info[name->meaning->builtin].usage);
}

/* wrap(y - t) folds y, whether or not it says so. */
static void infer_wrapped_axis(ast_expr_t *call) {
  int mentioned = 0, along = 0;
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    if (!uses_builtin(call->args.items[0], (builtin_t)(BUILTIN_X + axis))) continue;
    mentioned++;
    along = axis + 1;
  }
  if (mentioned == 1) call->along = along;
}

static bool has_use_for_axis(const ast_expr_t *call) {
  const meaning_t *callee = call->base->meaning;
  if (callee->tag != MEANS_BUILTIN) return callee->tag != MEANS_OP;
  if (callee->builtin == BUILTIN_SOURCE) return call->args.count == 4;
  return builtin_parameter_kind(callee, 0) != KIND_NUMBER || callee->builtin == BUILTIN_WRAP ||
         (builtin_takes_term(callee->builtin) && callee->builtin != BUILTIN_FLOW);
}

static void settle_axis(scope_t *scope, ast_expr_t *call) {
  if (!call->along && names_builtin(call->base, BUILTIN_WRAP)) infer_wrapped_axis(call);
  if (!call->along || has_use_for_axis(call)) return;
  report_warning(scope->log, call->span, "'along' has no effect on '%s', nor on its arguments",
                 call->base->name.text);
  report_help(scope->log, "give it to the call that needs an axis, as in flux(v, along = y)");
}

/* A call of a built-in or of a parameter. */
static type_t check_positional_call(scope_t *scope, ast_expr_t *call) {
  if (!takes_count(scope, call)) return BAD_TYPE;
  if (is_table(call->base->meaning)) return check_table(scope, call);
  type_t type = {KIND_NUMBER, CENTRING_NONE};
  for (int k = 0; k < call->args.count; k++) {
    ast_expr_t *argument = call->args.items[k];
    if (argument->label.text) {
      report_error(scope->log, argument->label.span, "'%s' takes its arguments by position",
                   call->base->name.text);
      report_help(scope->log, "leave out '%s ='", argument->label.text);
      type = BAD_TYPE;
    }
    const meaning_t *callee = call->base->meaning;
    type_t found = builtin_parameter_kind(callee, 0) == KIND_SCHEME
                       ? check_step_argument(scope, argument, k)
                       : check_kind(scope, argument, builtin_parameter_kind(callee, k));
    type = join_centrings(scope, type, found, argument->span);
  }
  check_last_state(scope, call);
  if (type.kind == KIND_BAD) return type;
  settle_axis(scope, call);
  warn_of_idle_reduction(scope, call, type.centring);
  return type;
}

static bool takes_number_first(const ast_expr_t *name) {
  const declaration_t *declaration = referenced_declaration(name);
  if (!declaration)
    return builtin_parameter_kind(name->meaning, 0) == KIND_NUMBER && !is_table(name->meaning);
  return declaration->result == KIND_NUMBER && declaration->parameters.count > 0 &&
         declaration->parameters.items[0].kind == KIND_NUMBER;
}

static bool check_primes(scope_t *scope, const ast_expr_t *name) {
  if (name->primes > LIMIT_PRIMES)
    report_error(scope->log, name->span, "a name takes at most %d primes", LIMIT_PRIMES);
  if (name->primes == 0 || takes_number_first(name)) return name->primes <= LIMIT_PRIMES;
  report_error(scope->log, name->span, "'%s' cannot take a prime", name->name.text);
  report_help(scope->log, "a prime is the derivative of a number by the first argument, a number");
  return false;
}

/* Any call may end with `along = AXIS`, unless the callee has a parameter of that name. */
static bool take_axis(scope_t *scope, ast_expr_t *call, const declaration_t *callee) {
  const ast_expr_t *last = call->args.count > 0 ? call->args.items[call->args.count - 1] : NULL;
  if (!last || g_strcmp0(last->label.text, "along") != 0) return true;
  for (int k = 0; callee && k < callee->parameters.count; k++)
    if (strcmp(callee->parameters.items[k].name.text, "along") == 0) return true;
  call->args.count--;
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    if (ast_is_name(last, axis_name(axis))) call->along = axis + 1;
  if (!call->along) report_error(scope->log, last->span, "an axis is x, y or z");
  return call->along;
}

type_t check_call(scope_t *scope, ast_expr_t *call) {
  if (!resolve_function(scope, call->base, KIND_FUNCTION) || !check_primes(scope, call->base))
    return BAD_TYPE;
  const declaration_t *callee = referenced_declaration(call);
  if (!take_axis(scope, call, callee)) return BAD_TYPE;
  if (!callee) return check_positional_call(scope, call);
  type_t type = match_arguments(scope, call, callee, 0, callee->result);
  return type.kind != KIND_BAD && has_all_arguments(scope, call, callee, 0) ? type : BAD_TYPE;
}

static bool can_be_passed(scope_t *scope, const ast_expr_t *name, kind_t kind) {
  const declaration_t *declaration = referenced_declaration(name);
  bool fits = declaration && kind == KIND_FUNCTION ? declaration->result == KIND_NUMBER
                                                   : takes_number_first(name);
  if (fits) return true;
  report_error(scope->log, name->span, "'%s' cannot stand for %s", name->name.text,
               kind_phrase(kind));
  report_help(scope->log, "it must take numbers and give a number");
  return false;
}

/* In sweby(1.5) the ratio stays open; in a function only named arguments can be fixed. */
static int first_fixed_parameter(const declaration_t *callee, kind_t kind) {
  return kind == KIND_LIMITER || callee->syntax->kind == DECL_LIMITER ? 1 : 0;
}

static bool fixes_by_name(scope_t *scope, const ast_expr_t *reference) {
  FOR_EACH (argument, reference->args) {
    if ((*argument)->label.text) continue;
    report_error(scope->log, (*argument)->span, "a function is needed here, not its value");
    report_help(scope->log, "write its name alone, or fix a parameter by name, as in f(k = 2)");
    return false;
  }
  return true;
}

type_t check_reference(scope_t *scope, ast_expr_t *reference, kind_t kind) {
  ast_expr_t *name = reference->kind == AST_CALL ? reference->base : reference;
  bool callable = kind == KIND_LIMITER || kind == KIND_FUNCTION;
  if (name->kind != AST_NAME || (name->primes > 0 && !callable)) {
    report_error(scope->log, reference->span, "%s is needed here", kind_phrase(kind));
    report_help(scope->log, "declare one, and give its name");
    return BAD_TYPE;
  }
  bool found = callable ? resolve_function(scope, name, kind) && check_primes(scope, name) &&
                              can_be_passed(scope, name, kind)
                        : resolve_block(scope, name, kind);
  if (!found) return BAD_TYPE;

  const declaration_t *callee = referenced_declaration(name);
  type_t type = {kind, CENTRING_NONE};
  if (!callee && reference == name) return type;
  if (!callee) {
    report_error(scope->log, reference->span, "%s is needed here, not a call", kind_phrase(kind));
    report_help(scope->log, "write '%s' alone", name->name.text);
    return BAD_TYPE;
  }
  int first = first_fixed_parameter(callee, kind);
  if (kind == KIND_FUNCTION && first == 0 && !fixes_by_name(scope, reference)) return BAD_TYPE;
  if (reference != name) type = match_arguments(scope, reference, callee, first, kind);
  if (type.kind == KIND_BAD || kind == KIND_FUNCTION || kind == KIND_EQUATION) return type;
  return has_all_arguments(scope, reference, callee, first) ? type : BAD_TYPE;
}
