/* Runs catalogue schemes, with each limiter or function that they take, on every equation and
 * boundary rule that they accept, and tests the properties that need no exact solution.
 *
 *   sweep                 all of them
 *   sweep SHARE [SEED]    a seeded sample of one in SHARE
 *   sweep PATTERN         those whose "SCHEME on EQUATION" matches, as 'kolgan* on euler*' does */
#include "compiler/check/check.h"
#include "compiler/support/exact.h"
#include "tests/sweep/exceptions.h"
#include "tests/sweep/trial.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const property_words[PROPERTY_COUNT] = {
    "keep a steady state", "conserve",          "mirror", "swap a plane wave's axes", "swap axes",
    "ignore the units",    "ignore the origin", "finish"};

typedef struct {
  arena_t *arena;
  library_t *library;
  const char *pattern;
  int share;
  GRand *random;
  int pairs, comparisons, excused, faults;
} sweep_t;

static const char *description_of(const sweep_t *sweep, const char *name, decl_kind_t kind) {
  const declaration_t *found = library_find(sweep->library, NULL, kind, (ast_name_t){.text = name});
  return found ? decl_description(sweep->arena, found->syntax) : "";
}

static bool description_has(const sweep_t *sweep, const char *name, const char *words) {
  return strstr(description_of(sweep, name, DECL_SCHEME), words) ||
         strstr(description_of(sweep, name, DECL_FUNCTION), words);
}

/* An exception counts only for a name in the scheme whose description tells of it. */
static bool is_excused(const sweep_t *sweep, const char *scheme, finding_t finding) {
  char **names = g_strsplit_set(scheme, "(), =", -1);
  bool excused = false;
  for (const exception_t *exception = exceptions; exception->names; exception++) {
    if (!(exception->lacks & finding.property) ||
        (!isfinite(finding.defect) && finding.property != FINISHES) ||
        (exception->rules && !strstr(exception->rules, finding.rule)))
      continue;
    for (char **name = names; *name; name++)
      excused |= **name && strstr(exception->names, arena_printf(sweep->arena, " %s ", *name)) &&
                 description_has(sweep, *name, exception->words);
  }
  g_strfreev(names);
  return excused;
}

static void report(sweep_t *sweep, const char *scheme, const model_t *model, verdict_t verdict) {
  for (int bit = 0; bit < PROPERTY_COUNT; bit++) {
    GString *cases = arena_string(sweep->arena);
    FOR_EACH (finding, verdict.findings) {
      if (finding->property != 1U << bit) continue;
      if (is_excused(sweep, scheme, *finding))
        sweep->excused++;
      else
        g_string_append_printf(cases, " %s%s %.0e", finding->rule,
                               finding->on_nodes ? "/nodes" : "", finding->defect);
    }
    if (cases->len == 0) continue;
    sweep->faults++;
    printf("%s on %s in %d-D does not %s:%s\n", scheme, model->equation, model->dimensions,
           property_words[bit], cases->str);
    fflush(stdout);
  }
}

static bool is_model_of(const model_t *model, const char *equation) {
  return strcspn(model->equation, "(") == strlen(equation) &&
         g_str_has_prefix(model->equation, equation);
}

static bool claims_balance(const sweep_t *sweep, const char *name, const model_t *model) {
  const declaration_t *scheme =
      library_find(sweep->library, NULL, DECL_SCHEME, (ast_name_t){.text = name});
  FOR_EACH (claim, scheme->scheme.claims)
    if (claim->kind == CLAIM_WELL_BALANCED &&
        is_model_of(model, declaration_name(referenced_declaration(claim->equation))))
      return true;
  return false;
}

/* False if the scheme does not accept the equation. */
static bool try_pair(sweep_t *sweep, const char *scheme, const model_t *model) {
  arena_t *arena = arena_create();
  const char *outermost = arena_strndup(arena, scheme, strcspn(scheme, "("));
  verdict_t verdict = try_scheme(arena, scheme, model, claims_balance(sweep, outermost, model));
  sweep->pairs += verdict.comparisons > 0;
  sweep->comparisons += verdict.comparisons;
  report(sweep, scheme, model, verdict);
  arena_destroy(arena);
  return verdict.comparisons > 0;
}

static void try_on_models(sweep_t *sweep, const char *scheme) {
  for (const model_t *model = models; model->equation; model++) {
    const char *title = arena_printf(sweep->arena, "%s on %s", scheme, model->equation);
    if (g_rand_int_range(sweep->random, 0, sweep->share) != 0 ||
        !g_pattern_match_simple(sweep->pattern, title) || try_pair(sweep, scheme, model) ||
        !model->wrapper)
      continue;
    GString *wrapped = g_string_append(arena_string(sweep->arena), model->wrapper);
    g_string_replace(wrapped, "%s", scheme, 0);
    try_pair(sweep, wrapped->str, model);
  }
}

static const char *signature(const sweep_t *sweep, const declaration_t *function) {
  GString *names = arena_string(sweep->arena);
  FOR_EACH (param, function->syntax->params) g_string_append_printf(names, "%s ", param->name.text);
  return names->str;
}

/* Every limiter, or else the functions that have the parameters of the default. */
static name_list_t choices_for(const sweep_t *sweep, const parameter_t *parameter) {
  name_list_t names = {0};
  if (parameter->kind != KIND_LIMITER && parameter->kind != KIND_FUNCTION) return names;
  const char *usual = parameter->default_value->name.text;
  const declaration_t *declared = referenced_declaration(parameter->default_value);
  const char *wanted = declared ? signature(sweep, declared) : "l r ";
  if (declared && strcmp(wanted, "l r ") == 0) LIST_PUSH(sweep->arena, names, "godunov");
  declarations_t functions = library_visible(sweep->library, NULL, DECL_FUNCTION);
  FOR_EACH (function, functions) {
    const char *name = declaration_name(*function);
    bool fits = parameter->kind == KIND_LIMITER
                    ? (*function)->syntax->kind == DECL_LIMITER
                    : strcmp(signature(sweep, *function), wanted) == 0 &&
                          strcmp(name, "leftward_speeds") != 0; /* it is no flux */
    if (fits && name[0] != '_' && strcmp(name, usual) != 0) LIST_PUSH(sweep->arena, names, name);
  }
  return names;
}

static void try_catalogue(sweep_t *sweep) {
  declarations_t schemes = library_visible(sweep->library, NULL, DECL_SCHEME);
  FOR_EACH (scheme, schemes) {
    const char *name = declaration_name(*scheme);
    check_declaration(sweep->library, *scheme);
    try_on_models(sweep, name);
    FOR_EACH (parameter, (*scheme)->parameters) {
      name_list_t choices = choices_for(sweep, parameter);
      FOR_EACH (choice, choices)
        try_on_models(
            sweep, arena_printf(sweep->arena, "%s(%s = %s)", name, parameter->name.text, *choice));
    }
  }
}

/* A new equation of the catalogue must get a model. */
static void find_unmodelled(sweep_t *sweep) {
  declarations_t equations = library_visible(sweep->library, NULL, DECL_EQUATION);
  FOR_EACH (equation, equations) {
    const char *name = declaration_name(*equation);
    const model_t *model = models;
    while (model->equation && !is_model_of(model, name)) model++;
    if (model->equation) continue;
    printf("equation %s has no model\n", name);
    sweep->faults++;
  }
}

int main(int argc, char **argv) {
  int share = argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : 0;
  sweep_t sweep = {arena_create(), .pattern = argc > 1 && share == 0 ? argv[1] : "*",
                   .share = MAX(share, 1)};
  sweep.random = g_rand_new_with_seed(argc > 2 ? (guint32)g_ascii_strtoull(argv[2], NULL, 10) : 1);
  sweep.library = library_create(diagnostics_create(sweep.arena), embedded_catalogue);
  find_unmodelled(&sweep);
  try_catalogue(&sweep);
  printf("%d pairs of a scheme and an equation, %d comparisons, %d excused, %d faults\n",
         sweep.pairs, sweep.comparisons, sweep.excused, sweep.faults);
  g_rand_free(sweep.random);
  arena_destroy(sweep.arena);
  flint_cleanup_master();
  return sweep.faults > 0 || sweep.comparisons == 0;
}
