#include "compiler/optimise/optimise.h"

#include "compiler/host/host.h"
#include "compiler/optimise/passes.h"
#include "compiler/support/limits.h"
#include "runtime/interface/kernel.h"

/* Makes the stage's one variant, from the forms of limiters, secants and Riemann fluxes that
 * lowering offered beside their definitions. */
static void take_computed_forms(stage_t *stage) {
  ir_graph_t *graph = stage->values.items[0].node->graph;
  variant_t variant = {ir_fraction(graph, 1, 1), .values = ir_computed_forms(stage->values)};
  LIST_PUSH(graph->arena, stage->variants, variant);
}

enum { SOLVER = 1 << TARGET_SOLVER, PATCH = 1 << TARGET_PATCH, DEVICE = 1 << TARGET_DEVICE };

/* Solvers are chosen first, because a solve that becomes a formula can then be fused. Weights are
 * found before unswitching, which they often make needless. Work moves to stages of its own while
 * shifts still have all their axes. Unswitching comes before regrouping, because a factor can leave
 * a branch only when the test is gone. The two passes that choose instructions follow all algebra,
 * which does not know their operations. Scheduling and halos are last, since they weigh exactly the
 * operations and reads that will run. */
const pass_t passes[] = {
    {"solved", .on_program = choose_solvers},
    {"fused", .on_program = fuse},
    {"division-free", .on_stage = take_computed_forms},
    {"weighted", .on_stage = collapse_to_weights},
    {"balanced", .on_stage = balance},
    {"profiled", .on_program = find_profiles},
    {"hoisted", .on_program = hoist, .skipped_for = PATCH | DEVICE},
    {"shared", .on_program = share_across_rows, .skipped_for = DEVICE},
    {"rows", .on_program = view_rows, .skipped_for = DEVICE},
    {"unswitched", .on_stage = unswitch},
    {"regrouped", .on_stage = regroup},
    {"inverted", .on_stage = share_reciprocals},
    {"ordered", .on_stage = order_extremes},
    {"contracted", .on_stage = contract},
    {"scheduled", .on_stage = schedule, .skipped_for = DEVICE},
    {"tiled", .on_program = find_halos},
    {"packed", .on_program = share_storage, .skipped_for = DEVICE},
    {"routines", .on_program = find_routines, .skipped_for = SOLVER},
    {NULL},
};

bool pass_runs_for(const pass_t *pass, target_t target) {
  return !(pass->skipped_for & 1U << target);
}

void run_pass(const pass_t *pass, program_t *program) {
  if (!pass_runs_for(pass, program->target)) return;
  if (pass->on_program)
    pass->on_program(program);
  else
    FOR_EACH (stage, program->stages) pass->on_stage(stage);
}

bool program_fits(diagnostics_t *log, const program_t *program) {
  span_t scheme = program->sources.items[1];
  int bands = 0;
  FOR_EACH (stage, program->stages) bands += stage->kind == STAGE_RESIDUAL;
  if (program_ghosts(program) > LIMIT_GHOSTS) {
    report_error(log, scheme, "through all its stages, this scheme needs more than %d ghost cells",
                 LIMIT_GHOSTS);
    if (program_has_phase(program, PHASE_SETUP))
      report_help(log, "a carried field that is made from its own neighbours needs boundary rules: "
                       "give it with 'solve'");
    return false;
  }
  if (bands <= COURANT_MOST_BANDS && program->fields.count <= COURANT_MOST_FIELDS &&
      !program_field(program, FIELD_STATE, COURANT_MOST_STATES))
    return true;
  report_error(log, scheme,
               "a scheme has at most %d band solves, %d unknowns and carried fields, and %d fields "
               "and matrix entries",
               COURANT_MOST_BANDS, COURANT_MOST_STATES, COURANT_MOST_FIELDS);
  return false;
}

static void dump_after(const char *stage, const program_t *program, dump_t dump) {
  if (g_strcmp0(stage, dump.stage) == 0) program_print(dump.text, program);
}

bool optimise_and_dump(diagnostics_t *log, program_t *program, dump_t dump) {
  if (program->target != TARGET_SOLVER && !add_host_features(log, program)) return false;
  dump_after("lowered", program, dump);
  for (const pass_t *pass = passes; pass->name; pass++) {
    run_pass(pass, program);
    dump_after(pass->name, program, dump);
  }
  return program_fits(log, program);
}

bool optimise(diagnostics_t *log, program_t *program) {
  return optimise_and_dump(log, program, (dump_t){0});
}
