#include "library/advice/consistency.h"

#include "library/advice/frozen.h"

#include <math.h>

/* Over these steps of a wave of this many cells, a scheme of first order errs by about 1%. */
enum { CELLS = 128, STEPS = 4 };
static const double TOLERANCE = 0.1, HEIGHT = 0x1p-16, COURANT_NUMBER = 0.2, LARGEST_Z = 0.002;

typedef struct {
  own_equation_t *own;
  const double *state;
  frozen_t frozen;
  double scales[LIMIT_UNKNOWNS], dt;
} experiment_t;

/* The rates at which the wave cos(2 pi i / CELLS) in one unknown gives rise to that cosine,
 * and to the sine, in each. `drift` is the rate of change of the mean. */
typedef struct {
  double cosine[LIMIT_UNKNOWNS], sine[LIMIT_UNKNOWNS], drift[LIMIT_UNKNOWNS];
} rates_t;

static bool measure_rates(const experiment_t *experiment, torus_t *torus, int axis, int from,
                          rates_t *rates) {
  double cosines[CELLS], sines[CELLS], height = HEIGHT * experiment->scales[from];
  for (int i = 0; i < CELLS; i++) {
    cosines[i] = cos(2 * G_PI * i / CELLS);
    sines[i] = sin(2 * G_PI * i / CELLS);
  }
  for (int k = 0; k < torus->size; k++) {
    int unknown = k / torus->points, i = torus_index(torus, k % torus->points, axis);
    torus->values[k] = experiment->state[unknown] + (unknown == from ? height * cosines[i] : 0);
  }
  if (!torus_start(torus, torus->values) || !torus_step(torus, STEPS)) return false;
  *rates = (rates_t){.cosine = {0}};
  double per_time = 1 / (STEPS * experiment->dt * torus->points);
  for (int k = 0; k < torus->size; k++) {
    int unknown = k / torus->points, i = torus_index(torus, k % torus->points, axis);
    double change =
        torus->values[k] - experiment->state[unknown] - (unknown == from ? height * cosines[i] : 0);
    rates->cosine[unknown] += 2 * per_time * change * cosines[i] / height;
    rates->sine[unknown] += 2 * per_time * change * sines[i] / height;
    rates->drift[unknown] += per_time * change;
  }
  return true;
}

/* A matrix against what it should be, with each unknown in its scale. */
typedef struct {
  double size, miss; /* the largest entry, and the largest error */
  int of, by;        /* where that is */
  double found, wanted;
} comparison_t;

static void compare_entry(const experiment_t *experiment, comparison_t *so_far,
                          comparison_t entry) {
  double scale = experiment->scales[entry.by] / experiment->scales[entry.of];
  entry.miss = scale * fabs(entry.found - entry.wanted);
  entry.size = so_far->size = fmax(so_far->size, scale * fabs(entry.wanted));
  if (entry.miss > so_far->miss) *so_far = entry;
}

static const char *evidence_against_flux(const experiment_t *experiment, int axis,
                                         comparison_t flux) {
  const rig_t *rig = &experiment->own->rig;
  const char *const *names = rig->program->unknown_names.items;
  arena_t *arena = rig->log->arena;
  const char *along =
      rig->instance.dimensions > 1 ? arena_printf(arena, " along %s", axis_name(axis)) : "";
  double found = fabs(flux.found) < flux.miss / 1000 ? 0 : flux.found;
  if (rig->unknown_count == 1)
    return arena_printf(arena, "at %s it moves long waves%s at the speed %.2g, and not %.3g",
                        rig_state_text(rig, experiment->state), along, found, flux.wanted);
  return arena_printf(arena,
                      "at %s its flux of %s%s changes with %s at the rate %.2g, and not %.3g",
                      rig_state_text(rig, experiment->state), names[flux.of], along, names[flux.by],
                      found, flux.wanted);
}

/* A flux shows in the sine. Diffusion and the source show in the cosine, and so does the scheme's
 * own damping, so there a miss is no evidence against it. */
static consistency_t try_axis(const experiment_t *experiment, int axis) {
  const frozen_t *frozen = &experiment->frozen;
  rig_t *rig = &experiment->own->rig;
  torus_plan_t plan = {{2, 2, 2}, .dt = experiment->dt};
  for (int along = 0; along < frozen->dimensions; along++)
    plan.widths[along] = experiment->own->widths[along];
  plan.cells[axis] = CELLS;
  torus_t *torus = torus_open(rig, plan);
  double k = 2 * G_PI / (CELLS * plan.widths[axis]);
  comparison_t flux = {0}, others = {0}, source = {0};
  bool runs = true;
  for (int by = 0; by < frozen->size; by++) {
    rates_t rates;
    runs = measure_rates(experiment, torus, axis, by, &rates);
    if (!runs) break;
    for (int of = 0; of < frozen->size; of++) {
      courant_place place = {.unknown = of};
      compare_entry(
          experiment, &flux,
          (comparison_t){.of = of, by, rates.sine[of] / k, frozen->flux[axis].at[of][by]});
      compare_entry(experiment, &others,
                    (comparison_t){.of = of,
                                   by,
                                   rates.cosine[of],
                                   frozen->source.at[of][by] -
                                       (of == by ? k * k * frozen->diffusivity[of] : 0)});
      compare_entry(experiment, &source,
                    (comparison_t){.of = of,
                                   of,
                                   rates.drift[of] / experiment->scales[of],
                                   profile_at(&rig->terms->source, &place, experiment->state) /
                                       experiment->scales[of]});
    }
  }
  torus_close(torus);
  if (!runs) return (consistency_t){false};
  /* The slowest speed that these steps can tell from none. */
  double least = 1e-3 * plan.widths[axis] / experiment->dt;
  if (flux.miss > TOLERANCE * flux.size + least)
    return (consistency_t){.evidence = evidence_against_flux(experiment, axis, flux)};
  bool has_flux = flux.size > 0;
  return (consistency_t){.is_consistent =
                             (!has_flux || TOLERANCE * flux.size > least) &&
                             (others.size == 0 || others.miss <= TOLERANCE * others.size) &&
                             (source.size == 0 || source.miss <= TOLERANCE * source.size)};
}

/* How fast the source changes the state, or a disturbance of it. */
static double pace_of_source(const experiment_t *experiment) {
  double pace = frozen_coupling(&experiment->frozen, experiment->scales);
  for (courant_place place = {0}; place.unknown < experiment->frozen.size; place.unknown++)
    pace = fmax(pace,
                fabs(profile_at(&experiment->own->rig.terms->source, &place, experiment->state)) /
                    experiment->scales[place.unknown]);
  return pace;
}

consistency_t consistency_on_own_equation(own_equation_t *own) {
  consistency_t all = {.is_consistent = own->states.count > 0};
  FOR_EACH (state, own->states) {
    experiment_t experiment = {own, state->values,
                               .frozen =
                                   freeze_equation(&own->rig, state->values, (courant_place){0})};
    scales_of_state(&own->rig, state->values, experiment.scales);
    experiment.dt =
        fmin(COURANT_NUMBER / rate_at_state(&own->rig, state->values, NULL, own->widths),
             LARGEST_Z / pace_of_source(&experiment));
    if (!(experiment.dt > 0 && isfinite(experiment.dt))) return (consistency_t){false};
    for (int axis = 0; axis < experiment.frozen.dimensions; axis++) {
      /* At a jump in the flux, its differences are no derivative. */
      if (frozen_top_speed(&experiment.frozen, axis) >
          2 * rig_speed(&own->rig, state->values, NULL, axis))
        return (consistency_t){false};
      consistency_t found = try_axis(&experiment, axis);
      if (found.evidence) return found;
      all.is_consistent &= found.is_consistent;
    }
    if (experiment.frozen.dimensions > 1) break; /* which keeps a run quick to start */
  }
  return all;
}
