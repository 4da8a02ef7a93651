/* A name in; out, what it stands for. The use decides where it is sought, so `flux` can be a field
 * in flux[i+1/2] and the equation's term in flux(v). An author's names hide the built-in ones. */
#include "compiler/check/scope.h"

#include "compiler/support/words.h"

#include <string.h>

static bool is_value(kind_t kind) { return kind <= KIND_CONDITION; }

static const module_t *module_of(const scope_t *scope) {
  return scope->owner ? scope->owner->module : NULL;
}

static builtin_t find_builtin(const char *name) {
  int builtin = 0;
  while (builtin < BUILTIN_COUNT && strcmp(builtin_info[builtin].spelling, name) != 0) builtin++;
  return (builtin_t)builtin;
}

static bool builtin_fits(const scope_t *scope, builtin_t builtin, bool called) {
  return builtin != BUILTIN_COUNT && (builtin_info[builtin].places & scope->place) &&
         (called ? builtin_info[builtin].most_arguments > 0
                 : builtin_info[builtin].least_arguments == 0);
}

bool builtin_takes_term(builtin_t builtin) {
  switch (builtin) {
  case BUILTIN_NU:
  case BUILTIN_R:
  case BUILTIN_DIFFUSIVITY:
  case BUILTIN_FLUX:
  case BUILTIN_SOURCE:
  case BUILTIN_FLOW:
  case BUILTIN_SPEED:
  case BUILTIN_SPEEDS:
  case BUILTIN_WAVES:
  case BUILTIN_GODUNOV:
  case BUILTIN_VARIATION: return true;
  default: return false;
  }
}

static op_t find_op(const char *name) {
  int op = 0;
  while (op < OP_COUNT && !(op_is_function((op_t)op) && strcmp(op_info[op].spelling, name) == 0))
    op++;
  return (op_t)op;
}

static int find_param(const scope_t *scope, const char *name) {
  for (int k = 0; k < scope->visible_params; k++)
    if (strcmp(scope->equation->parameters.items[k].name.text, name) == 0) return k;
  return -1;
}

static declaration_t *find_declaration(scope_t *scope, decl_kind_t kind, ast_name_t name) {
  return library_find(scope->library, module_of(scope), kind, name);
}

static decl_kind_t declared_as(kind_t kind) {
  return kind == KIND_SCHEME ? DECL_SCHEME : kind == KIND_EQUATION ? DECL_EQUATION : DECL_FUNCTION;
}

static gint by_slot(gconstpointer a, gconstpointer b) {
  return ((const local_t *)a)->slot - ((const local_t *)b)->slot;
}

static name_list_t candidates(scope_t *scope, kind_t wanted) {
  name_list_t names = {0};
  bool called = wanted == KIND_FUNCTION || wanted == KIND_LIMITER;
  GList *locals = g_list_sort(g_hash_table_get_values(scope->locals), by_slot);
  for (const GList *link = locals; link; link = link->next) {
    const local_t *local = link->data;
    if (is_value(local->type.kind) == is_value(wanted))
      LIST_PUSH(scope->arena, names, local->name.text);
  }
  g_list_free(locals);
  for (int k = 0; is_value(wanted) && k < scope->visible_params; k++)
    LIST_PUSH(scope->arena, names, scope->equation->parameters.items[k].name.text);
  if (!is_value(wanted)) {
    declarations_t visible = library_visible(scope->library, module_of(scope), declared_as(wanted));
    FOR_EACH (declaration, visible) LIST_PUSH(scope->arena, names, declaration_name(*declaration));
  }
  for (int k = 0; k < BUILTIN_COUNT && (called || is_value(wanted)); k++)
    if (builtin_fits(scope, (builtin_t)k, called))
      LIST_PUSH(scope->arena, names, builtin_info[k].spelling);
  for (int op = 0; op < OP_COUNT && called; op++)
    if (op_is_function((op_t)op)) LIST_PUSH(scope->arena, names, op_info[op].spelling);
  return names;
}

/* Names that papers use and the language does not give. */
static const struct {
  const char *name;
  unsigned places;
  const char *advice;
} customs[] = {
    {"nu", IN_METHOD, "define it, as in let nu[i] = flux'(u[i]) * dt/dx"},
    {"r", IN_SCHEME, "define it, as in let r = diffusivity * dt/dx^2"},
    {"c", IN_METHOD, "a scheme serves any equation: write flux(u[i]) for c*u, flux'(u[i]) for c"},
    {"f", IN_METHOD, "the equation's flux is flux(v)"},
    {"h", IN_METHOD, "the cell width is dx"},
    {"Δx", IN_METHOD | IN_STEP_SIZE, "the cell width is dx"},
    {"k", IN_SCHEME, "the time step is dt; any other number needs a 'let' above"},
    {"Δt", IN_METHOD, "the time step is dt"},
    {"u_i", IN_SCHEME, "an index stands in square brackets: u[i]"},
    {"i", IN_SCHEME, "i stands only in an index; the position of cell i is x[i]"},
    {"y", IN_SCHEME, "in a scheme x is the whole position, and x.y its second coordinate"},
    {"u", IN_FUNCTION, "a function sees no fields; pass the values as arguments"},
    {"x", IN_FUNCTION, "a function sees no fields; pass the position as an argument"},
    {"e", IN_ANY, "write exp(x) for e^x"},
    {"ln", IN_ANY, "the natural logarithm is log(x)"},
    {"sgn", IN_ANY, "write sign(x)"},
    {"fabs", IN_ANY, "write abs(x)"},
    {"pow", IN_ANY, "write a^b"},
};

static const char *defining_line(const scope_t *scope, const char *name) {
  if (!scope->owner) return NULL;
  FOR_EACH (statement, scope->owner->syntax->statements) {
    const ast_expr_t *target = (*statement)->kind == AST_LET ? (*statement)->target : NULL;
    if (target && ast_is_name(target->base ? target->base : target, name))
      return arena_printf(scope->arena, "%d", span_position(target->span).line);
  }
  return NULL;
}

static void suggest(scope_t *scope, const char *name, kind_t wanted) {
  if (scope->log->muted) return;
  const char *line = is_value(wanted) ? defining_line(scope, name) : NULL;
  if (line) {
    report_help(scope->log, "line %s defines it; a name is known only below its definition", line);
    return;
  }
  for (size_t k = 0; k < G_N_ELEMENTS(customs); k++) {
    if (strcmp(customs[k].name, name) != 0 || !(customs[k].places & scope->place)) continue;
    report_help(scope->log, "%s", customs[k].advice);
    return;
  }
  name_list_t known = candidates(scope, wanted);
  if (report_nearest(scope->log, name, known)) return;
  if (is_value(wanted) && find_builtin(name) != BUILTIN_COUNT)
    report_help(scope->log, "the numbers that are known here are %s",
                join_words(scope->arena, known, "and"));
  else if (!is_value(wanted))
    report_help(scope->log, "'courant list' shows the catalogue; -f FILE loads your own");
  else if (scope->place & IN_SCHEME)
    report_help(scope->log, "define it above with 'let'; in a scheme the state is always u");
  else if (scope->equation)
    report_help(scope->log, "an equation declares a number with 'param %s = ...'", name);
}

/* What else the name is, if it exists but not as what was wanted. */
static kind_t other_kind(scope_t *scope, ast_name_t name) {
  const local_t *local = scope_local(scope, name.text);
  builtin_t builtin = find_builtin(name.text);
  if (local) return local->type.kind;
  if (find_param(scope, name.text) >= 0 || builtin_fits(scope, builtin, false)) return KIND_NUMBER;
  if (builtin_fits(scope, builtin, true) || find_op(name.text) != OP_COUNT) return KIND_FUNCTION;
  const declaration_t *function = find_declaration(scope, DECL_FUNCTION, name);
  if (function) return function->syntax->kind == DECL_LIMITER ? KIND_LIMITER : KIND_FUNCTION;
  if (find_declaration(scope, DECL_SCHEME, name)) return KIND_SCHEME;
  return find_declaration(scope, DECL_EQUATION, name) ? KIND_EQUATION : KIND_BAD;
}

static void report_misuse(scope_t *scope, ast_name_t name, kind_t found, kind_t wanted) {
  const local_t *local = scope_local(scope, name.text);
  builtin_t builtin = local ? BUILTIN_COUNT : find_builtin(name.text);
  bool field = local ? local->type.centring != CENTRING_NONE
                     : (scope->place & IN_SCHEME) && (builtin == BUILTIN_U || builtin == BUILTIN_X);
  report_error(scope->log, name.span, "'%s' is %s, but %s is needed here", name.text,
               field ? "a field" : kind_phrase(found), kind_phrase(wanted));
  if (field && wanted == KIND_FUNCTION)
    report_help(scope->log, "an index stands in square brackets: %s[i]", name.text);
  else if (is_value(found) && wanted == KIND_FUNCTION)
    report_help(scope->log, "a product needs '*'; a parameter that is a function is marked "
                            "': function' or ': limiter'");
  else if (is_value(found) && local)
    report_help(scope->log, "mark the parameter, as in '%s: %s'", name.text,
                wanted == KIND_SCHEME ? "scheme" : "limiter");
  else if (is_value(wanted) && builtin != BUILTIN_COUNT)
    report_help(scope->log, "write %s", builtin_info[builtin].usage);
  else if (is_value(wanted) && found == KIND_LIMITER)
    report_help(scope->log,
                "apply it, as in limited(%s, up, local), or mark the parameter that "
                "takes it ': limiter'",
                name.text);
  else
    suggest(scope, name.text, wanted);
}

static void report_unresolved(scope_t *scope, ast_name_t name, kind_t wanted) {
  kind_t found = other_kind(scope, name);
  if (found != KIND_BAD) {
    report_misuse(scope, name, found, wanted);
    return;
  }
  /* The statement that a syntax error cost may have defined it. */
  if (is_value(wanted) && scope->owner && scope->owner->syntax->incomplete) return;
  if (find_builtin(name.text) != BUILTIN_COUNT && (is_value(wanted) || wanted == KIND_FUNCTION))
    report_error(scope->log, name.span, "'%s' is not known in %s", name.text, scope->place_name);
  else
    report_error(scope->log, name.span, "unknown %s '%s'",
                 is_value(wanted) ? "name" : strchr(kind_phrase(wanted), ' ') + 1, name.text);
  suggest(scope, name.text, wanted);
}

static bool use_builtin(scope_t *scope, ast_expr_t *expr, builtin_t builtin) {
  if (scope->owner) scope->owner->takes_terms |= builtin_takes_term(builtin);
  return give_meaning(scope, expr, (meaning_t){MEANS_BUILTIN, .builtin = builtin});
}

type_t resolve_value(scope_t *scope, ast_expr_t *expr) {
  const local_t *local = scope_local(scope, expr->name.text);
  int param = find_param(scope, expr->name.text);
  builtin_t builtin = find_builtin(expr->name.text);
  if (local && is_value(local->type.kind)) {
    scope_read(scope, expr);
    return local->type;
  }
  if (!local && param >= 0) {
    give_meaning(scope, expr, (meaning_t){MEANS_PARAM, .slot = param});
    return (type_t){KIND_NUMBER, CENTRING_NONE};
  }
  if (!local && builtin_fits(scope, builtin, false)) {
    use_builtin(scope, expr, builtin);
    bool field = (scope->place & IN_SCHEME) && (builtin == BUILTIN_U || builtin == BUILTIN_X);
    return (type_t){builtin == BUILTIN_HAS_FLOW || builtin == BUILTIN_IS_SYSTEM ? KIND_CONDITION
                                                                                : KIND_NUMBER,
                    field ? CENTRING_CELLS : CENTRING_NONE};
  }
  report_unresolved(scope, expr->name, KIND_NUMBER);
  return BAD_TYPE;
}

static bool use_declaration(scope_t *scope, ast_expr_t *expr, declaration_t *declaration) {
  if (declaration->state == BEING_CHECKED) {
    report_error(scope->log, expr->span, "'%s' is defined in terms of itself", expr->name.text);
    report_help(scope->log, "everything is inlined, so nothing may lead back to its own name");
    return false;
  }
  if (!check_declaration(scope->library, declaration)) {
    scope->met_fault = true;
    return false;
  }
  if (scope->owner) {
    scope->owner->most_indices = MAX(scope->owner->most_indices, declaration->most_indices);
    scope->owner->reads_members |= declaration->reads_members;
    scope->owner->takes_terms |= declaration->takes_terms;
  }
  declaration->is_named = true;
  give_meaning(scope, expr, (meaning_t){MEANS_DECLARATION, .declaration = declaration});
  return true;
}

bool resolve_function(scope_t *scope, ast_expr_t *expr, kind_t wanted) {
  const local_t *local = scope_local(scope, expr->name.text);
  if (local && local->type.kind == KIND_BAD) return false;
  if (local && (local->type.kind == KIND_FUNCTION || local->type.kind == KIND_LIMITER)) {
    scope_read(scope, expr);
    return true;
  }
  declaration_t *declaration = find_declaration(scope, DECL_FUNCTION, expr->name);
  if (declaration) return use_declaration(scope, expr, declaration);
  builtin_t builtin = find_builtin(expr->name.text);
  if (builtin_fits(scope, builtin, true)) return use_builtin(scope, expr, builtin);
  op_t op = find_op(expr->name.text);
  if (op != OP_COUNT) return give_meaning(scope, expr, (meaning_t){MEANS_OP, .op = op});
  report_unresolved(scope, expr->name, wanted);
  return false;
}

bool resolve_block(scope_t *scope, ast_expr_t *expr, kind_t wanted) {
  const local_t *local = scope_local(scope, expr->name.text);
  if (local && local->type.kind == KIND_BAD) return false;
  if (local && local->type.kind == wanted) {
    scope_read(scope, expr);
    return true;
  }
  declaration_t *declaration = find_declaration(scope, declared_as(wanted), expr->name);
  if (declaration) return use_declaration(scope, expr, declaration);
  report_unresolved(scope, expr->name, wanted);
  return false;
}
