/* Summed over a ring, a field is the same under every shift. So each expression's sum is a
 * combination of the sums of its parts that are not linear, and the scheme conserves if in u[n+1]
 * all cancel but that of u. The flux is a function about which the compiler knows nothing that it
 * could use. */
#include "compiler/analysis/conservation.h"

#include <math.h>

/* A sum is a form_t, whose "fields" stand for such parts. */
typedef struct {
  translator_t translator;
  resolver_t resolver;
  ir_table_t sums; /* unshifted node -> form_t */
  ir_graph_t *graph;
} summer_t;

static ring_t *ring_of(const summer_t *summer) { return summer->translator.ring; }

static form_t own_sum(summer_t *summer, const ir_field_t *field) {
  form_t form = {0};
  LIST_PUSH(ring_of(summer)->arena, form.shares,
            (share_t){field ? field : ir_field_create(summer->graph, "part", FIELD_VARIABLE),
                      rf_integer(ring_of(summer), 1)});
  return form;
}

static void set_sum(summer_t *summer, const ir_field_t *field, form_t sum) {
  *(form_t *)ir_entry(&summer->sums, field->read) = sum;
}

static form_t sum_of(summer_t *summer, ir_t e);

static form_t multiple(summer_t *summer, rf_t factor, ir_t e) {
  return form_plus((form_t){0}, factor, sum_of(summer, e));
}

static form_t sum_of_operation(summer_t *summer, ir_t e) {
  ring_t *ring = ring_of(summer);
  resolver_t *resolver = &summer->resolver;
  ir_t a = ir_operand(e, 0), b = ir_operand(e, e.node->arity - 1);
  if (ir_is(e, OP_NEG)) return multiple(summer, rf_integer(ring, -1), a);
  if (ir_is(e, OP_ADD) || ir_is(e, OP_SUB))
    return form_plus(sum_of(summer, a), rf_integer(ring, ir_is(e, OP_ADD) ? 1 : -1),
                     sum_of(summer, b));
  if (ir_is(e, OP_MUL) && !ir_varies(a)) return multiple(summer, resolve_uniform(resolver, a), b);
  if (ir_is(e, OP_DIV) && !ir_varies(b))
    return multiple(summer, rf_power(resolve_uniform(resolver, b), -1), a);
  if (ir_is(e, OP_SELECT) && !ir_varies(a))
    return sum_of(summer, ir_equals(resolve(resolver, a), 0) ? b : ir_operand(e, 1));
  return own_sum(summer, NULL);
}

static form_t sum_of(summer_t *summer, ir_t e) {
  ir_t node = ir_unshifted(e);
  const form_t *known = ir_find(&summer->sums, node);
  if (known) return *known;
  if (ir_equals(e, 0)) return (form_t){0};
  form_t sum = ir_varies(e) && e.node->arity > 0 ? sum_of_operation(summer, node)
                                                 : own_sum(summer, e.node->field);
  return *(form_t *)ir_entry(&summer->sums, node) = sum;
}

/* A relation whose sum holds one unknown gives that unknown's sum. Linearising a term that cancels
 * leaves terms that cancel, so this holds for a linearised solve too. */
static void sum_solve(summer_t *summer, const stage_t *stage) {
  ring_t *ring = ring_of(summer);
  FOR_EACH (relation, stage->values) {
    form_t sum = sum_of(summer, *relation);
    const ir_field_t *held = NULL;
    int count = 0;
    FOR_EACH (unknown, stage->outputs) {
      if (rf_is_zero(form_factor(ring, sum, *unknown))) continue;
      held = *unknown;
      count++;
    }
    if (held && count == 1)
      set_sum(summer, held,
              form_plus(own_sum(summer, held), rf_neg(rf_power(form_factor(ring, sum, held), -1)),
                        sum));
  }
  /* Their linear parts were summed before the unknowns' sums were known. */
  ir_list_t nodes = ir_nodes(stage->values);
  FOR_EACH (e, nodes) {
    form_t *sum = ir_find(&summer->sums, *e);
    FOR_EACH (unknown, stage->outputs) {
      if (!sum || e->node->field) continue;
      form_t solved = sum_of(summer, (*unknown)->read);
      rf_t factor = form_factor(ring, *sum, *unknown);
      *sum = form_plus(form_plus(*sum, rf_neg(factor), own_sum(summer, *unknown)), factor, solved);
    }
  }
}

static void sum_phase(summer_t *summer, const program_t *program, phase_t phase) {
  FOR_EACH (stage, program->stages) {
    if (stage->phase == phase && stage->kind == STAGE_SOLVE) sum_solve(summer, stage);
    if (stage->phase == phase && stage->kind == STAGE_UPDATE)
      set_sum(summer, stage->outputs.items[0], sum_of(summer, stage->values.items[0]));
  }
}

static bool keeps_sum(summer_t *summer, const program_t *program, int slot) {
  form_t next = sum_of(summer, program_field(program, FIELD_NEXT, slot)->read);
  return form_plus(next, rf_integer(ring_of(summer), -1),
                   own_sum(summer, program_field(program, FIELD_STATE, 0)))
             .shares.count == 0;
}

typedef struct {
  const program_t *program;
  const rf_t *params;
} proof_t;

/* By induction, level n-1 has the sum of u, and so has a carried field that starts with it and
 * keeps it. */
static bool conserves_in_step(const proof_t *proof, probe_t *probe, int step) {
  const program_t *program = proof->program;
  summer_t summer = {translator_create(probe->ring, proof->params),
                     .sums = IR_TABLE(probe->ring->arena, form_t), .graph = program->graph};
  summer.resolver = resolver_create(&summer.translator, probe, shapes[0]);
  summer.resolver.step_count = step;
  form_t total = own_sum(&summer, program_field(program, FIELD_STATE, 0));
  set_sum(&summer, program_field(program, FIELD_PREVIOUS, 0), total);
  sum_phase(&summer, program, PHASE_FIRST_STEP);
  if (program_has_phase(program, PHASE_FIRST_STEP) && !keeps_sum(&summer, program, 0)) return false;
  sum_phase(&summer, program, PHASE_SETUP);
  LIST(int) slots = {0};
  for (int slot = 0; program_field(program, FIELD_STATE, slot); slot++) {
    if (slot > 0 && !keeps_sum(&summer, program, slot)) continue;
    set_sum(&summer, program_field(program, FIELD_STATE, slot), total);
    LIST_PUSH(probe->ring->arena, slots, slot);
  }
  sum_phase(&summer, program, PHASE_STEP);
  FOR_EACH (slot, slots)
    if (!keeps_sum(&summer, program, *slot)) return false;
  return !summer.translator.obstacle && !probe->ring->overwhelmed;
}

static bool conserves_at(void *context, probe_t *probe) {
  const proof_t *proof = context;
  enum { STEPS_TRIED = 12 };
  for (int step = 0; step < (program_depends(proof->program, ON_STEP_COUNT) ? STEPS_TRIED : 1);
       step++)
    if (!conserves_in_step(proof, probe, step)) return false;
  return true;
}

bool conservation_is_proved(const subject_t *subject) {
  /* In so steep a direction, different cells of a stencil stay different. */
  subject_t steep = *subject;
  steep.direction = (shift_t){{1, 19, 361}};
  program_t *program = subject_lower(&steep, (model_terms_t){"erf(u)", .sonic = "k"});
  if (!program) return false;
  const lineariser_t *lineariser = subject_lineariser(subject, program);
  ir_t gap = program_field(program, FIELD_SPACING, 0)->read,
       top_speed = ir_leaf(program->graph, OP_TOP_SPEED);
  FOR_EACH (stage, program->stages) {
    stage->values = ir_substitute_all(stage->values, gap, ir_leaf(program->graph, OP_DX));
    stage->values = ir_substitute_all(stage->values, top_speed, ir_param(program->graph, 0, "c"));
  }
  proof_t proof = {program, lineariser->translator.params};
  line_set_t set = set_where(subject_probe(subject, lineariser, 0), true, conserves_at, &proof);
  return !set_gap_in(&set, (extent_t){.upper.value = INFINITY});
}
