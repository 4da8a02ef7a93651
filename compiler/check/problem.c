/* A problem's statements in, a problem_t out. Its lines may come in any order. */
#include "compiler/check/scope.h"

#include <string.h>

typedef enum {
  SETTING_EQUATION,
  SETTING_DOMAIN,
  SETTING_CELLS,
  SETTING_BOUNDARY,
  SETTING_INITIAL,
  SETTING_UNTIL,
  SETTING_CFL,
  SETTING_DT,
  SETTING_SCHEME,
  SETTING_EXACT,
  SETTING_GRID,
  SETTING_STRETCH,
  SETTING_COUNT,
  FIRST_OPTIONAL_SETTING = SETTING_CFL,
} setting_t;

static const char *const setting_words[] = {"equation", "domain",  "cells", "boundary", "initial",
                                            "until",    "cfl",     "dt",    "scheme",   "exact",
                                            "grid",     "stretch", NULL};
static const char *const setting_examples[] = {"equation advection(c = 1)",
                                               "domain 0 .. 1",
                                               "cells 200",
                                               "boundary periodic",
                                               "initial u = sin(2*pi*x)",
                                               "until 1",
                                               "cfl 0.8",
                                               "dt 0.01",
                                               "scheme flux_limited(mc)",
                                               "exact u = initial(wrap(x - c*t))",
                                               "grid nodes",
                                               "stretch x + sin(2*pi*x)/(4*pi)"};

static void report_form(scope_t *scope, const ast_statement_t *statement, setting_t setting) {
  report_error(scope->log, statement->span, "this is not how '%s' is written",
               setting_words[setting]);
  report_help(scope->log, "write it like this: %s", setting_examples[setting]);
}

static bool read_rule(scope_t *scope, ast_name_t word, ast_expr_t *value, span_t span,
                      boundary_clause_t *clause) {
  static const char *const words[] = {"outflow", "periodic", "inflow", "fixed", "gradient", NULL};
  static const courant_rule rules[] = {COURANT_OUTFLOW, COURANT_PERIODIC, COURANT_INFLOW,
                                       COURANT_FIXED, COURANT_GRADIENT};
  if (strcmp(word.text, "wall") == 0) {
    report_error(scope->log, word.span, "a wall reflects a system; this equation has one unknown");
    report_help(scope->log, "write gradient(0) to mirror the unknown, or fixed(0) to negate it");
    return false;
  }
  for (size_t k = 0; k < G_N_ELEMENTS(rules); k++) {
    if (strcmp(words[k], word.text) != 0) continue;
    bool takes_value = rules[k] != COURANT_OUTFLOW && rules[k] != COURANT_PERIODIC;
    if (takes_value != (value != NULL)) {
      report_error(scope->log, span, "'%s' takes %s", word.text,
                   takes_value ? "one value" : "no value");
      report_help(scope->log, "write %s%s", word.text,
                  takes_value ? "(g), with g in x and t" : " alone");
      return false;
    }
    if (value) check_kind(scope, value, KIND_NUMBER);
    *clause = (boundary_clause_t){rules[k], value, span};
    return true;
  }
  report_unknown_word(scope, word, "a boundary rule", words);
  return false;
}

/* The rule after `left` or `right`, which the grammar has read as a name or a call. */
static bool read_side_rule(scope_t *scope, const ast_clause_t *clause, boundary_clause_t *rule) {
  const ast_expr_t *value = clause->value;
  const ast_expr_t *name = value && value->kind == AST_CALL ? value->base : value;
  if (name && ast_is_name(name, NULL) && value->args.count <= 1)
    return read_rule(scope, name->name, value->args.count ? value->args.items[0] : NULL,
                     clause->span, rule);
  report_error(scope->log, clause->span, "'%s' is followed by one rule", clause->word.text);
  report_help(scope->log, "write it like this: boundary left fixed(0), right outflow");
  return false;
}

static void set_side(scope_t *scope, boundary_clause_t *side, boundary_clause_t rule,
                     const char *what) {
  if (side->span.source) report_repeated(scope, rule.span, side->span, what);
  *side = rule;
}

static void check_boundary_clause(scope_t *scope, const ast_clause_t *clause) {
  problem_t *problem = &scope->owner->problem;
  bool left = strcmp(clause->word.text, "left") == 0;
  bool right = strcmp(clause->word.text, "right") == 0;
  boundary_clause_t rule;
  scope_enter(scope, IN_BOUNDARY, "a boundary value");
  if (left || right ? !read_side_rule(scope, clause, &rule)
                    : !read_rule(scope, clause->word, clause->value, clause->span, &rule))
    return;
  if (!right) set_side(scope, &problem->left, rule, "the left boundary");
  if (!left) set_side(scope, &problem->right, rule, "the right boundary");
}

static void check_both_sides(scope_t *scope, const ast_statement_t *statement) {
  const problem_t *problem = &scope->owner->problem;
  if (!problem->left.span.source || !problem->right.span.source) {
    const char *side = problem->left.span.source ? "right" : "left";
    report_error(scope->log, statement->span, "the %s boundary has no rule", side);
    report_help(scope->log, "add one, as in '%s outflow'", side);
  } else if ((problem->left.rule == COURANT_PERIODIC) !=
             (problem->right.rule == COURANT_PERIODIC)) {
    report_error(scope->log, statement->span, "only one side is periodic");
    report_help(scope->log, "a ring has no ends: write 'boundary periodic'");
  }
}

static const ast_expr_t *check_profile(scope_t *scope, ast_expr_t *pair, setting_t setting) {
  const ast_expr_t *name = pair->args.items[0];
  const char *unknown = scope->equation->equation.unknown.text;
  if (!ast_is_name(name, unknown)) {
    report_error(scope->log, name->span, "the unknown of equation '%s' is %s",
                 declaration_name(scope->equation), unknown);
    report_help(scope->log, "write %s %s = ...", setting_words[setting], unknown);
  }
  bool initial = setting == SETTING_INITIAL;
  scope_enter(scope, initial ? IN_INITIAL : IN_EXACT,
              initial ? "initial data" : "an exact solution");
  check_kind(scope, pair->args.items[1], KIND_NUMBER);
  return pair->args.items[1];
}

static const ast_expr_t *check_constant(scope_t *scope, ast_expr_t *value, setting_t setting) {
  scope_enter(scope, setting == SETTING_DT ? IN_STEP_SIZE : IN_CONSTANT,
              arena_printf(scope->arena, "'%s'", setting_words[setting]));
  check_kind(scope, value, KIND_NUMBER);
  return value;
}

static bool has_form(const ast_statement_t *statement, setting_t setting) {
  if (setting == SETTING_BOUNDARY) return statement->kind == AST_CLAUSES;
  if (statement->kind != AST_SETTING || statement->items.count != 1) return false;
  const ast_expr_t *item = statement->items.items[0];
  if (setting == SETTING_GRID)
    return ast_is_name(item, "nodes") || ast_is_name(item, "centres") ||
           ast_is_name(item, "centers");
  return (item->kind == AST_RANGE) == (setting == SETTING_DOMAIN) &&
         (item->kind == AST_PAIR) == (setting == SETTING_INITIAL || setting == SETTING_EXACT);
}

static void check_setting(scope_t *scope, const ast_statement_t *statement, setting_t setting) {
  problem_t *problem = &scope->owner->problem;
  if (setting == SETTING_BOUNDARY) {
    FOR_EACH (clause, statement->clauses) check_boundary_clause(scope, clause);
    return;
  }
  ast_expr_t *item = statement->items.items[0];
  switch (setting) {
  case SETTING_DOMAIN:
    problem->lower = check_constant(scope, item->args.items[0], setting);
    problem->upper = check_constant(scope, item->args.items[1], setting);
    break;
  case SETTING_CELLS: problem->cells = check_constant(scope, item, setting); break;
  case SETTING_UNTIL: problem->until = check_constant(scope, item, setting); break;
  case SETTING_CFL: problem->cfl = check_constant(scope, item, setting); break;
  case SETTING_DT: problem->dt = check_constant(scope, item, setting); break;
  case SETTING_INITIAL: problem->initial = check_profile(scope, item, setting); break;
  case SETTING_EXACT: problem->exact = check_profile(scope, item, setting); break;
  case SETTING_GRID: problem->nodes = ast_is_name(item, "nodes"); break;
  case SETTING_STRETCH:
    scope_enter(scope, IN_STRETCH, "a stretch");
    check_kind(scope, item, KIND_NUMBER);
    problem->stretch = item;
    break;
  case SETTING_SCHEME:
    scope_enter(scope, IN_CONSTANT, "a scheme's argument");
    check_kind(scope, item, KIND_SCHEME);
    problem->scheme = item;
    break;
  default: break;
  }
}

/* The setting that a statement makes, or SETTING_COUNT. */
static setting_t setting_of(const ast_statement_t *statement) {
  int setting = 0;
  while (setting < SETTING_COUNT && g_strcmp0(setting_words[setting], statement->word.text) != 0)
    setting++;
  return (setting_t)setting;
}

/* Finds the first statement of each setting, and reports those that are no setting at all. */
static void gather(scope_t *scope, const ast_statement_t *given[SETTING_COUNT]) {
  FOR_EACH (item, scope->owner->syntax->statements) {
    const ast_statement_t *statement = *item;
    setting_t setting = setting_of(statement);
    if (!statement->word.text)
      report_error(scope->log, statement->span, "an update belongs in a scheme, not in a problem");
    else if (setting == SETTING_COUNT)
      report_unknown_word(scope, statement->word, "part of a problem", setting_words);
    else if (!has_form(statement, setting))
      report_form(scope, statement, setting);
    else if (!given[setting])
      given[setting] = statement;
    else if (setting != SETTING_BOUNDARY)
      report_repeated(scope, statement->span, given[setting]->span, setting_words[setting]);
  }
}

static void report_missing(scope_t *scope, const ast_statement_t *given[SETTING_COUNT]) {
  ast_name_t name = scope->owner->syntax->name;
  for (int setting = 0; setting < FIRST_OPTIONAL_SETTING; setting++) {
    if (given[setting]) continue;
    report_error(scope->log, name.span, "problem '%s' has no '%s'", name.text,
                 setting_words[setting]);
    report_help(scope->log, "add a line such as: %s", setting_examples[setting]);
  }
}

void check_problem(scope_t *scope) {
  const ast_decl_t *syntax = scope->owner->syntax;
  const ast_statement_t *given[SETTING_COUNT] = {0};
  int errors = scope->log->errors;
  gather(scope, given);
  bool all_read = scope->log->errors == errors && !syntax->incomplete;
  if (all_read) report_missing(scope, given);
  if (given[SETTING_CFL] && given[SETTING_DT]) {
    report_error(scope->log, given[SETTING_DT]->span, "'cfl' and 'dt' both set the time step");
    report_help(scope->log,
                "keep 'cfl' for a step that follows the waves, or 'dt' for a fixed one");
  }

  /* Every other line may use the equation's params. */
  if (!given[SETTING_EQUATION]) return;
  ast_expr_t *equation = given[SETTING_EQUATION]->items.items[0];
  scope_enter(scope, IN_CONSTANT, "a param's value");
  check_kind(scope, equation, KIND_EQUATION);
  scope->owner->problem.equation = equation;
  scope->equation = referenced_declaration(equation);
  if (!scope->equation) return;
  scope->visible_params = scope->equation->parameters.count;

  errors = scope->log->errors;
  FOR_EACH (statement, syntax->statements) {
    setting_t setting = setting_of(*statement);
    if (setting != SETTING_COUNT && has_form(*statement, setting))
      check_setting(scope, *statement, setting);
  }
  if (given[SETTING_BOUNDARY] && all_read && scope->log->errors == errors)
    check_both_sides(scope, given[SETTING_BOUNDARY]);
}
