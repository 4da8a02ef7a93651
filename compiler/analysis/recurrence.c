#include "compiler/analysis/recurrence.h"

#include "compiler/analysis/rounding.h"

lineariser_t *lineariser_create(const program_t *program, ring_t *ring, const rf_t *params) {
  lineariser_t *lineariser = ARENA_NEW(ring->arena, lineariser_t, 1);
  lineariser->program = program;
  lineariser->translator = translator_create(ring, params);
  lineariser->former = former_create(&lineariser->translator);
  lineariser->solutions = IR_TABLE(ring->arena, field_list_t);
  lineariser->recurrences = IR_TABLE(ring->arena, recurrence_t *);
  return lineariser;
}

/* One node that stands for a list, so that a table can be keyed on the list. */
static ir_t joined(ir_t so_far, ir_t next) {
  return so_far.node ? ir_intern(OP_TWO_FORMS, 2, (ir_t[]){so_far, next}) : next;
}

static void set_standin(lineariser_t *lineariser, const ir_field_t *field, ir_t value) {
  ir_t *kept = ARENA_NEW(lineariser->translator.ring->arena, ir_t, 1);
  *kept = value;
  g_hash_table_insert(lineariser->translator.standins, (void *)field, kept);
}

static void become(resolver_t *resolver, const ir_field_t *field, ir_t value) {
  *(ir_t *)ir_entry(&resolver->resolved, field->read) = value;
}

/* Gauss-Jordan elimination. Afterwards row k is unknown k, less its solution. */
static void eliminate(ring_t *ring, form_t *rows, field_list_t unknowns) {
  for (int k = 0; k < unknowns.count; k++) {
    int pivot = k;
    while (pivot + 1 < unknowns.count &&
           rf_is_zero(form_factor(ring, rows[pivot], unknowns.items[k])))
      pivot++;
    form_t row = form_plus(
        (form_t){0}, rf_power(form_factor(ring, rows[pivot], unknowns.items[k]), -1), rows[pivot]);
    rows[pivot] = rows[k];
    for (int other = 0; other < unknowns.count; other++)
      rows[other] = other == k
                        ? row
                        : form_plus(rows[other],
                                    rf_neg(form_factor(ring, rows[other], unknowns.items[k])), row);
  }
}

static field_list_t solution_fields(lineariser_t *lineariser, const stage_t *stage,
                                    ir_list_t residuals) {
  ring_t *ring = lineariser->translator.ring;
  form_t *rows = ARENA_NEW(ring->arena, form_t, residuals.count);
  for (int k = 0; k < residuals.count; k++)
    rows[k] = form_of(&lineariser->former, residuals.items[k]);
  eliminate(ring, rows, stage->outputs);
  field_list_t fields = {0};
  for (int k = 0; k < residuals.count; k++) {
    const ir_field_t *unknown = stage->outputs.items[k];
    ir_field_t *field = ir_field_create(lineariser->program->graph, unknown->name, FIELD_VARIABLE);
    *(form_t *)ir_entry(&lineariser->former.forms, field->read) =
        form_plus(form_of(&lineariser->former, unknown->read), rf_integer(ring, -1), rows[k]);
    set_standin(lineariser, field,
                *(ir_t *)g_hash_table_lookup(lineariser->translator.standins, unknown));
    LIST_PUSH(ring->arena, fields, field);
  }
  return fields;
}

/* Where branches are chosen, an unknown is taken to look like its guess. */
static void resolve_solve(lineariser_t *lineariser, resolver_t *resolver, const stage_t *stage) {
  arena_t *arena = lineariser->translator.ring->arena;
  ir_list_t residuals = {0};
  ir_t key = {0};
  for (int k = 0; k < stage->outputs.count; k++)
    set_standin(lineariser, stage->outputs.items[k],
                resolve(resolver, stage->system->guesses.items[k]));
  FOR_EACH (value, stage->values) {
    LIST_PUSH(arena, residuals, resolve(resolver, *value));
    key = joined(key, residuals.items[residuals.count - 1]);
  }
  field_list_t *fields = ir_entry(&lineariser->solutions, key);
  if (fields->count == 0) *fields = solution_fields(lineariser, stage, residuals);
  /* What was resolved with the unknowns in it must now be resolved with their solutions. */
  ir_list_t nodes = ir_nodes(stage->values);
  FOR_EACH (e, nodes)
    if (e->node->arity > 0 && ir_varies(*e)) *(ir_t *)ir_entry(&resolver->resolved, *e) = (ir_t){0};
  for (int k = 0; k < fields->count; k++)
    become(resolver, stage->outputs.items[k], fields->items[k]->read);
}

void resolve_phase(lineariser_t *lineariser, resolver_t *resolver, phase_t phase) {
  const program_t *program = lineariser->program;
  become(resolver, program_field(program, FIELD_SPACING, 0), ir_leaf(program->graph, OP_DX));
  FOR_EACH (stage, program->stages) {
    if (stage->phase == phase && stage->kind == STAGE_SOLVE)
      resolve_solve(lineariser, resolver, stage);
    if (stage->phase == phase && stage->kind == STAGE_UPDATE)
      become(resolver, stage->outputs.items[0], resolve(resolver, stage->values.items[0]));
  }
}

ir_t resolved_next(lineariser_t *lineariser, resolver_t *resolver, int slot) {
  return resolve(resolver, program_field(lineariser->program, FIELD_NEXT, slot)->read);
}

static field_list_t members_of(const program_t *program, phase_t phase) {
  field_list_t members = {0};
  for (int slot = 0; program_field(program, FIELD_STATE, slot); slot++)
    LIST_PUSH(program->graph->arena, members, program_field(program, FIELD_STATE, slot));
  if (phase == PHASE_STEP && program_has_phase(program, PHASE_FIRST_STEP))
    LIST_PUSH(program->graph->arena, members, program_field(program, FIELD_PREVIOUS, 0));
  return members;
}

/* A carried field is taken to look like its first value. */
static ir_list_t resolve_step(lineariser_t *lineariser, resolver_t *resolver, phase_t phase,
                              field_list_t members) {
  ir_list_t results = {0};
  resolve_phase(lineariser, resolver, PHASE_SETUP);
  FOR_EACH (member, members)
    if ((*member)->slot > 0)
      set_standin(lineariser, *member, resolved_next(lineariser, resolver, (*member)->slot));
  resolve_phase(lineariser, resolver, phase);
  FOR_EACH (member, members) {
    ir_t next = (*member)->role == FIELD_PREVIOUS
                    ? members.items[0]->read
                    : resolved_next(lineariser, resolver, (*member)->slot);
    LIST_PUSH(lineariser->translator.ring->arena, results, next);
  }
  return results;
}

static rf_t *matrix_product(const rf_t *a, const rf_t *b, int n) {
  ring_t *ring = a[0]->ring;
  rf_t *product = ARENA_NEW(ring->arena, rf_t, n * n);
  for (int k = 0; k < n * n; k++) {
    product[k] = rf_integer(ring, 0);
    for (int j = 0; j < n; j++)
      product[k] = rf_add(product[k], rf_mul(a[k / n * n + j], b[j * n + k % n]));
  }
  return product;
}

/* Faddeev and LeVerrier's recursion, which divides only by integers. */
static rf_t characteristic_polynomial(const rf_t *matrix, int n) {
  ring_t *ring = matrix[0]->ring;
  rf_t polynomial = rf_integer(ring, 1), *power = ARENA_NEW(ring->arena, rf_t, n * n);
  for (int k = 0; k < n * n; k++) power[k] = matrix[k];
  for (int k = 1; k <= n; k++) {
    rf_t coefficient = rf_integer(ring, 0);
    for (int j = 0; j < n; j++)
      coefficient = rf_add(coefficient, rf_scale(power[j * n + j], -1, (unsigned long)k));
    polynomial = rf_add(rf_mul(polynomial, rf_symbol(ring, SYMBOL_G)), coefficient);
    for (int j = 0; j < n && k < n; j++) power[j * n + j] = rf_add(power[j * n + j], coefficient);
    if (k < n) power = matrix_product(matrix, power, n);
  }
  return polynomial;
}

bool recurrence_satisfies(const recurrence_t *recurrence, const probe_t *probe, rf_t polynomial) {
  int n = recurrence->size;
  ring_t *ring = probe->ring;
  rf_t *matrix = ARENA_NEW(ring->arena, rf_t, n * n), *value = ARENA_NEW(ring->arena, rf_t, n * n);
  for (int k = 0; k < n * n; k++) {
    if (rf_is_zero(probe_at(probe, rf_denominator(recurrence->whole[k])))) return false;
    matrix[k] = probe_at(probe, recurrence->whole[k]);
    value[k] = rf_integer(ring, 0);
  }
  powers_t powers = rf_powers(polynomial, SYMBOL_G);
  for (int power = powers.lowest + powers.coefficients.count - 1; power >= 0; power--) {
    value = matrix_product(value, matrix, n);
    for (int k = 0; k < n * n; k += n + 1)
      value[k] = rf_add(value[k], rf_coefficient(polynomial, SYMBOL_G, power));
  }
  for (int k = 0; k < n * n; k++)
    if (!rf_is_zero(value[k])) return false;
  return true;
}

static void find_factors(recurrence_t *recurrence) {
  int n = recurrence->size;
  const rf_t *whole = recurrence->whole =
      recurrence->period == 1 ? recurrence->steps[0]
                              : matrix_product(recurrence->steps[1], recurrence->steps[0], n);
  rf_t polynomial = rf_numerator(characteristic_polynomial(whole, n));
  factored_t factored = {0};
  if (n == 1)
    LIST_PUSH(polynomial->ring->arena, factored.factors, (factor_t){polynomial, 1});
  else
    factored = rf_factor(polynomial);
  FOR_EACH (factor, factored.factors)
    if (rf_has(factor->base, SYMBOL_G))
      LIST_PUSH(polynomial->ring->arena, recurrence->factors, *factor);
}

/* Weights that add up to 1 but for rounding are made to do so exactly. */
static rf_t keeping_constants(rf_t factor) {
  ring_t *ring = factor->ring;
  if (!ring->has_long_numbers) return factor;
  rf_t one = rf_integer(ring, 1), below = rf_substitute(rf_denominator(factor), SYMBOL_E, one);
  if (rf_is_zero(below)) return factor;
  rf_t sum = rf_substitute(factor, SYMBOL_E, one), defect = rf_sub(sum, one);
  fmpq *number = exact_create(ring->arena);
  if (!rf_to_exact(rf_denominator(sum), number) ||
      !rf_is_zero(rf_without_defects(defect, rf_substitute(rf_magnitude(factor), SYMBOL_E, one))))
    return factor;
  return rf_to_exact(sum, number) ? rf_div(factor, sum) : rf_sub(factor, defect);
}

static recurrence_t *make_recurrence(lineariser_t *lineariser, field_list_t members,
                                     const ir_list_t *results, int period, bool read_data) {
  ring_t *ring = lineariser->translator.ring;
  int n = members.count;
  g_assert(members.items && n > 0);
  recurrence_t *recurrence = ARENA_NEW(ring->arena, recurrence_t, 1);
  *recurrence = (recurrence_t){n, ARENA_NEW(ring->arena, const char *, n),
                               members.items[n - 1]->role == FIELD_PREVIOUS, period,
                               .linearity = read_data ? PIECEWISE_LINEAR : LINEAR};
  for (int step = 0; step < period; step++) {
    recurrence->steps[step] = ARENA_NEW(ring->arena, rf_t, n * n);
    for (int row = 0; row < n; row++) {
      form_t form = form_of(&lineariser->former, results[step].items[row]);
      for (int column = 0; column < n; column++)
        recurrence->steps[step][row * n + column] = form_factor(ring, form, members.items[column]);
      if (form.curved) recurrence->linearity = CURVED;
      if (row == 0) recurrence->forcing = form_factor(ring, form, NULL);
      recurrence->names[row] = members.items[row]->name;
    }
    if (n == 1) recurrence->steps[step][0] = keeping_constants(recurrence->steps[step][0]);
  }
  find_factors(recurrence);
  return recurrence;
}

/* A scheme that reads n must repeat itself every two steps, over this many. */
enum { STEPS_COMPARED = 12 };

recurrence_t *linearise(lineariser_t *lineariser, probe_t *probe, shape_t shape, phase_t phase) {
  const program_t *program = lineariser->program;
  translator_t *translator = &lineariser->translator;
  if (translator->obstacle || translator->ring->overwhelmed) return NULL;
  allowances_t *allowances = translator->ring->allowances;
  bool had_rounded = allowances->rounding;
  allowances->rounding = translator->has_rounded;
  field_list_t members = members_of(program, phase);
  ir_list_t results[LONGEST_PERIOD];
  ir_t keys[LONGEST_PERIOD] = {{0}};
  bool read_data = false, counts = program_depends(program, ON_STEP_COUNT);
  for (int step = 0; step < (counts ? STEPS_COMPARED : 1); step++) {
    resolver_t resolver = resolver_create(translator, probe, shape);
    resolver.step_count = step;
    ir_list_t next = results[step % LONGEST_PERIOD] =
        resolve_step(lineariser, &resolver, phase, members);
    ir_t key = {0};
    FOR_EACH (result, next) key = joined(key, *result);
    if (step >= LONGEST_PERIOD && !ir_same(key, keys[step % LONGEST_PERIOD]))
      translator->obstacle = ir_leaf(program->graph, OP_STEP).node;
    keys[step % LONGEST_PERIOD] = key;
    read_data |= resolver.read_data;
  }
  int period = counts && !ir_same(keys[0], keys[1]) ? 2 : 1;
  recurrence_t **known = ir_entry(&lineariser->recurrences, joined(keys[0], keys[period - 1]));
  if (!*known) *known = make_recurrence(lineariser, members, results, period, read_data);
  translator->has_rounded = allowances->rounding;
  allowances->rounding |= had_rounded;
  return translator->obstacle || translator->ring->overwhelmed ? NULL : *known;
}

static bool same_steps(const recurrence_t *a, const recurrence_t *b) {
  for (int k = 0; a != b && k < a->size * a->size; k++)
    if (!rf_equal(a->steps[0][k], b->steps[0][k])) return false;
  return a->period == b->period;
}

recurrences_t linearise_all(lineariser_t *lineariser, probe_t *probe) {
  recurrences_t found = {0};
  for (int k = 0; k < SHAPE_COUNT; k++) {
    recurrence_t *recurrence = linearise(lineariser, probe, shapes[k], PHASE_STEP);
    if (!recurrence) return (recurrences_t){0};
    bool is_new = true;
    FOR_EACH (other, found) is_new = is_new && !same_steps(*other, recurrence);
    if (is_new) LIST_PUSH(probe->ring->arena, found, recurrence);
    if (recurrence->linearity == LINEAR) break;
  }
  return found;
}
