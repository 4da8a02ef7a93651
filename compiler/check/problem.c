/* A problem's statements in, a problem_t out. Its lines may come in any order. */
#include "compiler/check/scope.h"

#include "compiler/support/words.h"

#include <limits.h>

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

static void check_profile(scope_t *scope, ast_expr_t *pair, setting_t setting) {
  const equation_t *equation = &scope->equation->equation;
  const ast_expr_t *name = pair->args.items[0];
  bool initial = setting == SETTING_INITIAL;
  ast_list_t *pairs = initial ? &scope->owner->problem.initial : &scope->owner->problem.exact;
  if (!ast_is_name(name, NULL) || equation_member(equation, name->name.text) < 0) {
    name_list_t names = {0};
    FOR_EACH (member, equation->members) LIST_PUSH(scope->arena, names, member->name.text);
    report_error(scope->log, name->span,
                 names.count == 1 ? "the unknown of equation '%s' is %s" : "equation '%s' has %s",
                 declaration_name(scope->equation), join_words(scope->arena, names, "and"));
    report_help(scope->log, "write %s %s = ...", setting_words[setting],
                equation->members.items[0].name.text);
    return;
  }
  FOR_EACH (earlier, *pairs)
    if (ast_is_name((*earlier)->args.items[0], name->name.text))
      report_repeated(scope, pair->span, (*earlier)->span,
                      arena_printf(scope->arena, "%s %s", setting_words[setting], name->name.text));
  scope_enter(scope, initial ? IN_INITIAL : IN_EXACT,
              initial ? "initial data" : "an exact solution");
  check_kind(scope, pair->args.items[1], KIND_NUMBER);
  LIST_PUSH(scope->arena, *pairs, pair);
}

static const ast_expr_t *check_constant(scope_t *scope, ast_expr_t *value, setting_t setting) {
  scope_enter(scope, setting == SETTING_DT ? IN_STEP_SIZE : IN_CONSTANT,
              arena_printf(scope->arena, "'%s'", setting_words[setting]));
  check_kind(scope, value, KIND_NUMBER);
  return value;
}

static bool has_form(const ast_statement_t *statement, setting_t setting) {
  if (setting == SETTING_BOUNDARY) return statement->kind == AST_CLAUSES;
  bool is_profile = setting == SETTING_INITIAL || setting == SETTING_EXACT;
  int most = is_profile                                              ? INT_MAX
             : setting == SETTING_DOMAIN || setting == SETTING_CELLS ? AXIS_COUNT
                                                                     : 1;
  if (statement->kind != AST_SETTING || statement->items.count > most) return false;
  FOR_EACH (item, statement->items)
    if (((*item)->kind == AST_RANGE) != (setting == SETTING_DOMAIN) ||
        ((*item)->kind == AST_PAIR) != is_profile)
      return false;
  const ast_expr_t *word = statement->items.items[0];
  return setting != SETTING_GRID || ast_is_name(word, "nodes") || ast_is_name(word, "centres") ||
         ast_is_name(word, "centers");
}

/* One number serves every axis. */
static void check_cells(scope_t *scope, ast_list_t items) {
  problem_t *problem = &scope->owner->problem;
  if (items.count != 1 && items.count != problem->dimensions)
    report_error(scope->log, items.items[items.count - 1]->span,
                 "the domain has %d range%s, but there are %d numbers of cells",
                 problem->dimensions, plural(problem->dimensions), items.count);
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    problem->cells[axis] = axis < items.count
                               ? check_constant(scope, items.items[axis], SETTING_CELLS)
                               : problem->cells[0];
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
    for (int axis = 0; axis < statement->items.count; axis++) {
      problem->lower[axis] =
          check_constant(scope, statement->items.items[axis]->args.items[0], setting);
      problem->upper[axis] =
          check_constant(scope, statement->items.items[axis]->args.items[1], setting);
    }
    break;
  case SETTING_CELLS: check_cells(scope, statement->items); break;
  case SETTING_UNTIL: problem->until = check_constant(scope, item, setting); break;
  case SETTING_CFL: problem->cfl = check_constant(scope, item, setting); break;
  case SETTING_DT: problem->dt = check_constant(scope, item, setting); break;
  case SETTING_INITIAL:
  case SETTING_EXACT:
    FOR_EACH (pair, statement->items) check_profile(scope, *pair, setting);
    break;
  case SETTING_GRID: problem->nodes = ast_is_name(item, "nodes"); break;
  case SETTING_STRETCH:
    scope_enter(scope, IN_STRETCH, "a stretch");
    check_kind(scope, item, KIND_NUMBER);
    problem->stretch = item;
    if (problem->dimensions > 1)
      report_error(scope->log, statement->span, "only a grid of one dimension can be stretched");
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
    else if (setting != SETTING_BOUNDARY && setting != SETTING_INITIAL && setting != SETTING_EXACT)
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

  scope->owner->problem.dimensions = given[SETTING_DOMAIN] ? given[SETTING_DOMAIN]->items.count : 1;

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
    check_all_sides(scope, given[SETTING_BOUNDARY]);
}
