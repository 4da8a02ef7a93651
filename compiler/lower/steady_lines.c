#include "compiler/lower/steady_lines.h"

#include "compiler/check/check.h"
#include "compiler/lower/demands.h"
#include "compiler/lower/open_fields.h"

#include <math.h>

enum { STATES_TRIED = 24, MOST_STATES_DRAWN = 200, ROUNDING_MARGIN = 16 };

/* The default of each field here is a shape, which lies between -1/4 and 1/4. Its jumps miss the
 * cells and the faces of a grid whose width is a power of two. */
static const char SHAPES[] = "function _uneven(s) = if s < 1/3 then sin(6*pi*s) / 4\n"
                             "  else if s < 2/3 then sin(211*s) * cos(67*s) / 4 else "
                             "(mod(5*floor(23*s + 0.3), 7) - 3) / 12\n"
                             "function _shape(x) = _uneven(mod(x + %d/64, 1))\n"
                             "equation shapes {\n"
                             "  unknown u; flux = u\n"
                             "  field along_x = _shape(x), in_plane = (_shape(x) + _shape(y)) / 2\n"
                             "  field in_space = (_shape(x) + _shape(y) + _shape(z)) / 3\n"
                             "}\n";

static ast_expr_t *shape_for(arena_t *arena, int field, int dimensions) {
  library_t *library = library_create(diagnostics_create(arena), &(embedded_file_t){0});
  declarations_t declared =
      check_private(library, arena_printf(arena, SHAPES, 5 * field))->declarations;
  return declared.items[declared.count - 1]->parameters.items[dimensions - 1].default_value;
}

/* The field varies along the first `dimensions` axes. */
static steady_setting_t with_uneven_field(arena_t *arena, steady_setting_t setting, int field,
                                          int dimensions) {
  setting.reference = with_shaped_field(arena, setting.equation, setting.reference, field,
                                        shape_for(arena, field, dimensions));
  return setting;
}

typedef struct {
  int met;
  const char *evidence; /* of the first miss */
} tally_t;

static const char *text_of_miss(arena_t *arena, steady_setting_t setting,
                                const steady_state_t *member, int unknown, double rate) {
  const equation_t *equation = &setting.equation->equation;
  GString *text = arena_string(arena);
  for (int k = 0; k < equation->unknown_count; k++)
    g_string_append_printf(text, "%s = %.6g, ", equation->members.items[k].name.text,
                           member->state.values[k] + 0);
  return arena_printf(arena, "at %sx = %.6g, the equation changes %s at the rate %.3g", text->str,
                      member->place.x, equation->members.items[unknown].name.text, rate);
}

static tally_t try_steady_line(diagnostics_t *log, steady_setting_t setting,
                               const ast_statement_t *line) {
  tally_t tally = {0};
  steady_family_t *family = lower_steady_family(log, setting, line);
  if (!family) return tally;
  lowering_t lowering = lowering_create(log, setting.equation);
  lowering.reference = setting.reference;
  lowering.dimensions = setting.dimensions;
  trial_t *trial = trial_create(&lowering, setting.params);
  seeder_t *seeder = seeder_create(trial);
  for (int drawn = 0; drawn < MOST_STATES_DRAWN && tally.met < STATES_TRIED; drawn++) {
    move_trial(trial, drawn);
    const placed_state_t *at = &trial->values.at;
    courant_place place = {.x = at->place[0], .y = at->place[1], .z = at->place[2], .t = at->t};
    state_t seed = {{0}};
    steady_state_t member;
    if (drawn >= 4 * STATES_TRIED) widen_draws(seeder);
    if (!draw_state(seeder, seed.values)) break;
    if (!steady_through(family, place, seed, &member)) continue;
    imbalance_t imbalance = steady_imbalance(family, &member);
    bool is_finite = true;
    for (int k = 0; k < trial->count; k++) {
      double rate = imbalance.rates[k];
      is_finite &= isfinite(rate);
      if (fabs(rate) >
          SEEDED_TOLERANCE * imbalance.sizes[k] + ROUNDING_MARGIN * imbalance.errors[k])
        return (tally_t){tally.met, text_of_miss(log->arena, setting, &member, k, rate)};
    }
    tally.met += is_finite;
  }
  return tally;
}

/* One of several fields may be tied to another, as a slope is to a height, so it proves nothing
 * that a line fails when that one varies alone. */
static void try_uneven_fields(diagnostics_t *log, steady_setting_t setting,
                              const ast_statement_t *line) {
  int count = setting.equation->parameters.count, free_fields = 0;
  for (int k = 0; k < count; k++)
    free_fields += is_open_field(setting.equation, setting.reference, k);
  for (int k = 0; k < count; k++) {
    if (!is_open_field(setting.equation, setting.reference, k)) continue;
    tally_t tally = try_steady_line(diagnostics_create(log->arena),
                                    with_uneven_field(log->arena, setting, k, 1), line);
    if (!tally.evidence) continue;
    const char *name = setting.equation->parameters.items[k].name.text;
    (free_fields == 1 ? report_error : report_warning)(
        log, line->span, "these states are not steady where the field '%s' varies", name);
    report_detail(log, "evidence", tally.evidence);
    report_help(log, "say what is constant for any '%s', as h + bed is in a lake, and h is not",
                name);
    return;
  }
}

static bool follows_others(const declaration_t *equation, const parameter_t *param) {
  FOR_EACH (other, equation->parameters)
    if (param->default_value && ast_mentions(param->default_value, other->name.text)) return true;
  return false;
}

static void try_other_params(diagnostics_t *log, steady_setting_t setting,
                             const ast_statement_t *line) {
  const declaration_t *equation = setting.equation;
  const double *usual = setting.params;
  double *given = ARENA_NEW(log->arena, double, equation->parameters.count);
  for (int k = 0; k < equation->parameters.count; k++) {
    const parameter_t *param = &equation->parameters.items[k];
    if (param->varies || follows_others(equation, param)) continue;
    for (int other = 0; other < equation->parameters.count; other++)
      given[other] = equation->parameters.items[other].default_value ? NAN : usual[other];
    given[k] = usual[k] == 0 ? 0.125 : 1.125 * usual[k];
    diagnostics_t *quiet = diagnostics_create(log->arena);
    setting.params = lower_params(quiet, equation, NULL, given);
    if (!try_steady_line(quiet, setting, line).evidence) continue;
    report_warning(log, line->span, "'steady' holds for %s = %.6g, but not for %s = %.6g",
                   param->name.text, usual[k], param->name.text, given[k]);
    report_help(log, "write it in terms of '%s', or never change that param", param->name.text);
  }
}

bool verify_steady_lines(diagnostics_t *log, steady_setting_t setting) {
  int errors = log->errors;
  FOR_EACH (line, setting.equation->equation.steady) {
    tally_t tally = try_steady_line(log, setting, *line);
    if (log->errors > errors) break;
    if (tally.evidence) {
      report_error(log, (*line)->span, "these states are not steady");
      report_detail(log, "evidence", tally.evidence);
      report_help(log, "the change of the flux along them must balance the source");
    } else if (tally.met == 0) {
      report_error(log, (*line)->span, "no admissible state was found that this line fixes");
      report_help(log, "its items must be independent, so that together they give every unknown");
    } else {
      try_uneven_fields(log, setting, *line);
      if (!setting.reference && log->errors == errors) try_other_params(log, setting, *line);
    }
  }
  return log->errors == errors;
}

static bool all_lines_hold(arena_t *arena, steady_setting_t setting) {
  FOR_EACH (line, setting.equation->equation.steady) {
    tally_t tally = try_steady_line(diagnostics_create(arena), setting, *line);
    if (tally.evidence || tally.met == 0) return false;
  }
  return true;
}

const ast_expr_t *with_uneven_fields(arena_t *arena, steady_setting_t setting) {
  for (int k = 0; k < setting.equation->parameters.count; k++) {
    for (int axes = setting.dimensions;
         axes > 0 && is_open_field(setting.equation, setting.reference, k); axes--) {
      steady_setting_t uneven = with_uneven_field(arena, setting, k, axes);
      if (all_lines_hold(arena, uneven)) setting = uneven;
    }
  }
  return setting.reference;
}
