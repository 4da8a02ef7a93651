/* An equation and a scheme that is being lowered in; out, the notes from which compiler/host/ finds
 * a step's fluxes. Inlining would otherwise hide which terms are the source, and what waves add up
 * to. Without --fluxes, nothing here changes a value or makes a note. */
#include "compiler/lower/lowering.h"

static bool wants_fluxes(const lowering_t *lowering) {
  return lowering->program && lowering->program->host.features.fluxes;
}

static ir_t source_switch(const program_t *program) {
  return ir_param(program->graph, program->params.count, "source");
}

ir_t behind_source_switch(lowering_t *lowering, ir_t with_source, ir_t without, span_t where) {
  if (!wants_fluxes(lowering)) return with_source;
  ir_t is_on = ir_binary(OP_LT, lowering_zero(lowering), source_switch(lowering->program));
  return ir_select(is_on, with_source, as_state(lowering, without, where));
}

static void note_sum(lowering_t *lowering, ir_t speeds, ir_t waves, ir_t sum, ir_t value) {
  for (int k = 0; k < ir_part_count(value, OP_VECTOR); k++) {
    wave_sum_t noted = {k, .sum = ir_part(sum, OP_VECTOR, k),
                        .value = ir_part(value, OP_VECTOR, k)};
    noted.speeds = ir_parts(speeds, OP_WAVES);
    for (int family = 0; family < ir_part_count(waves, OP_WAVES); family++)
      LIST_PUSH(lowering->arena, noted.waves,
                ir_part(ir_part(waves, OP_WAVES, family), OP_VECTOR, k));
    LIST_PUSH(lowering->arena, lowering->program->host.facts.wave_sums, noted);
  }
}

static ir_t sum_of_waves(ir_t e) { return ir_is(e, OP_WAVES) ? ir_reduce(OP_ADD, e) : e; }

ir_t noted_waves(lowering_t *lowering, ir_t l, ir_t r, ir_t jump, span_t where) {
  int errors = lowering->log->errors;
  ir_t waves = waves_between(lowering, l, r, jump, where);
  const equation_t *equation = &lowering->equation->equation;
  if (!wants_fluxes(lowering) || lowering->log->errors > errors ||
      flux_varies_with_place(lowering) ||
      (equation->unknown_count > 2 && !equation->along[lowering->here.axis][LINE_SPEEDS]))
    return waves;
  ir_t speeds = speeds_between(lowering, l, r, where);
  note_sum(lowering, speeds, waves, sum_of_waves(waves), as_state(lowering, jump, where));
  if (!ir_same(jump, ir_sub(r, l))) return waves;
  surroundings_t there = {.axis = lowering->here.axis};
  ir_t left = equation_term(lowering, TERM_FLUX, l, there, where);
  ir_t right = equation_term(lowering, TERM_FLUX, r, there, where);
  note_sum(lowering, speeds, waves, sum_of_waves(ir_mul(speeds, waves)), ir_sub(right, left));
  return waves;
}

void note_equation_for_host(lowering_t *lowering) {
  if (!wants_fluxes(lowering)) return;
  host_facts_t *facts = &lowering->program->host.facts;
  const surroundings_t *here = &lowering->here;
  facts->source_switch = source_switch(lowering->program);
  facts->source = equation_term(lowering, TERM_SOURCE, variable_state(lowering),
                                (surroundings_t){.t = here->t}, (span_t){0});
  for (int axis = 0; axis < lowering->dimensions; axis++) {
    lowering->here.axis = axis;
    facts->flux[axis] = equation_term(lowering, TERM_FLUX, here->u,
                                      (surroundings_t){.x = here->x, .axis = axis}, (span_t){0});
    facts->flux_varies |= flux_varies_with_place(lowering);
  }
}
