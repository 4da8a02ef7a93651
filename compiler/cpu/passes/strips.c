/* Chooses how many cells a stage takes at a time, so that all the arrays of such a strip stay in
 * the first-level cache. It also counts the buffers, and estimates the cost of a step:
 *
 *   store F[i+1/2] = ...
 *   u_next[i] = u[i] - s * (F[i+1/2] - F[i-1/2])    ->    strip length 1024, buffers 1
 *
 * Assumes scheduled loops, halos and shared storage. Changes no value. */
#include "compiler/cpu/passes/passes.h"

#include "compiler/cpu/passes/work.h"

/* A strip of every buffer and field should fit the first-level cache with room to spare. */
enum {
  CACHE_DOUBLES = 3072,
  SHORTEST_STRIP = 128,
  LONGEST_STRIP = 1536,
  STRIP_UNIT = 64,
  LINE_VALUES = 16
};

/* Stages repeat the work of their halos in every tile, so a tile is much longer than those. */
enum { LEAST_STRIP_PER_GHOST = 16 };

enum { COST_OF_BAND = 100 };

static int count_buffers(const program_t *program) {
  int most = 0;
  FOR_EACH (stage, program->stages) {
    FOR_EACH (variant, stage->variants) {
      int count = 0;
      FOR_EACH (loop, variant->loops) count += loop->stored.count;
      most = MAX(most, count);
    }
  }
  return most;
}

static int strip_length(const program_t *program, int buffers, int ghosts) {
  enum { LEVELS = 2 };
  int temporaries = 0;
  while (program->dimensions == 1 && program_field(program, FIELD_TEMPORARY, temporaries))
    temporaries++;
  int fitting =
      CLAMP(CACHE_DOUBLES / (temporaries + buffers + LEVELS), SHORTEST_STRIP, LONGEST_STRIP);
  return MAX(fitting, LEAST_STRIP_PER_GHOST * ghosts) / STRIP_UNIT * STRIP_UNIT;
}

/* Of each stage's first variant, with its loads and stores. */
static int step_cost(const program_t *program) {
  int cost = 1;
  FOR_EACH (stage, program->stages)
    if (stage->phase == PHASE_STEP)
      cost += cost_of_variant(stage->variants.items) + stage->outputs.count +
              (stage->kind == STAGE_RESIDUAL ? COST_OF_BAND : 0);
  return cost;
}

void size_strips(program_t *program) {
  int buffers = count_buffers(program), ghosts = program_ghosts(program);
  program->strips = (strips_t){.length = strip_length(program, buffers, ghosts),
                               .padding = 2 * (ghosts / LINE_VALUES + 1) * LINE_VALUES,
                               .buffer_count = buffers,
                               .step_cost = step_cost(program)};
}
