/* The table of all passes, in the order in which they run. Each row has the name that --dump takes,
 * the targets that run the pass, and its function. The passes of this folder take shifts along
 * every axis. Those that only CPU vectors need are in compiler/cpu/passes. */
#include "compiler/optimise/optimise.h"

#include "compiler/cpu/passes/passes.h"
#include "compiler/host/host.h"
#include "compiler/ir/boundary_stages.h"
#include "compiler/optimise/passes.h"
#include "compiler/support/limits.h"
#include "runtime/interface/kernel.h"

enum {
  SOLVER = 1 << TARGET_SOLVER,
  PATCH = 1 << TARGET_PATCH,
  DEVICE = 1 << TARGET_DEVICE,
  CPU = SOLVER | PATCH,
  ANY = CPU | DEVICE,
};

const pass_t passes[] = {
    /* What each stage computes. Solvers are chosen first, because a solve that becomes a formula
     * can then be fused. Only a solver has a place to keep what is hoisted. */
    {"solved", ANY, .on_program = choose_solvers},
    {"fused", ANY, .on_program = fuse},
    {"cut", PATCH | DEVICE, .on_program = cut_at_inner_states},
    {"division-free", ANY, .on_stage = take_computed_forms},
    {"weighted", ANY, .on_stage = collapse_to_weights},
    {"masked", PATCH | DEVICE, .on_program = mask_skipped_fields},
    {"balanced", ANY, .on_stage = balance},
    {"profiled", ANY, .on_program = find_profiles},
    {"hoisted", SOLVER, .on_program = hoist},
    {"shared", ANY, .on_program = share_across_rows},

    /* Only the loops over CPU vectors need this pass, and the arithmetic is right without it. It
     * stands here because it settles how steps are rounded: a product that is wanted in two rows
     * becomes two, and each may then be fused into its sum. Moved down to the loops, it would
     * change the last bits of results in two and three dimensions. */
    {"rows", CPU, .on_program = view_rows},

    /* The arithmetic. Unswitching comes first, because a factor can leave a branch only when the
     * test is gone. The two passes that choose instructions follow all algebra, which does not know
     * their operations. Halos are found from the reads that are then left. */
    {"unswitched", ANY, .on_stage = unswitch},
    {"guarded", DEVICE, .on_program = guard_shared_work},
    {"regrouped", ANY, .on_stage = regroup},
    {"inverted", ANY, .on_stage = share_reciprocals},
    {"ordered", ANY, .on_stage = order_extremes},
    {"contracted", ANY, .on_stage = contract},
    {"tiled", ANY, .on_program = find_halos},

    /* The loops over CPU vectors. These passes weigh exactly the operations that will run. */
    {"scheduled", CPU, .on_stage = schedule},
    {"packed", ANY, .on_program = share_storage},
    {"unrolled", CPU, .on_stage = unroll_short_loops},
    {"bypassed", CPU, .on_stage = bypass_expensive_branches},
    {"watched", SOLVER, .on_program = relax_watches},
    {"sized", CPU, .on_program = size_strips},

    /* The functions that a host calls. */
    {"routines", PATCH | DEVICE, .on_program = find_routines},
    {0},
};

bool pass_runs_for(const pass_t *pass, target_t target) { return pass->targets & 1U << target; }

void run_pass(const pass_t *pass, program_t *program) {
  if (!pass_runs_for(pass, program->target)) return;
  if (pass->on_program)
    pass->on_program(program);
  else
    FOR_EACH (stage, program->stages) pass->on_stage(stage);
}

bool program_fits(diagnostics_t *log, const program_t *program) {
  span_t scheme = program_scheme_span(program);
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
  if (program->target == TARGET_SOLVER && g_strcmp0(dump.stage, "lowered") == 0)
    boundary_stages_print(dump.text, program);
  for (const pass_t *pass = passes; pass->name; pass++) {
    run_pass(pass, program);
    dump_after(pass->name, program, dump);
  }
  return program_fits(log, program);
}

bool optimise(diagnostics_t *log, program_t *program) {
  return optimise_and_dump(log, program, (dump_t){0});
}
