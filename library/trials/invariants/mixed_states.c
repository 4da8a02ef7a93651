#include "library/trials/invariants/mixed_states.h"

#include <math.h>

enum { TRIES_FOR_A_STATE = 8, SHAPES = 4 };

static const double JITTER = 0.125, SLOWEST_RATE = 4;

static const double *any_state(states_t states, GRand *random) {
  return states.items[g_rand_int_range(random, 0, states.count)].values;
}

/* Noise; a slope whose jumps differ widely, to reach every part of a limiter; a jump; or ripples.
 */
static double next_share(GRand *random, int shape, double share, double along) {
  double draw = g_rand_double(random);
  if (shape == 1) return fmod(share + exp2(-6 * draw) / 2, 1);
  if (shape == 2) return (along < 0.5 ? 0 : 0.9) + draw / 10;
  return shape == 3 ? draw / 16 : draw;
}

/* So that evidence can give it in full. */
static double shortened(double value) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  return g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.6g", value), NULL);
}

void fill_with_mixed_states(const rig_t *rig, states_t states, GRand *random, int variety,
                            int points, double *values) {
  const double *one = any_state(states, random), *other = any_state(states, random);
  for (int k = 0; k < TRIES_FOR_A_STATE && other == one; k++) other = any_state(states, random);
  double share = 0, state[LIMIT_UNKNOWNS] = {0};
  for (int point = 0; point < points; point++) {
    share = next_share(random, variety % SHAPES, share, (double)point / points);
    for (int tries = 0; tries <= TRIES_FOR_A_STATE; tries++) {
      for (int k = 0; k < rig->unknown_count; k++) {
        double size = fabs(other[k] - one[k]) + fabs(one[k]) / 4,
               jitter = variety % SHAPES ? JITTER / 32 : JITTER;
        state[k] = shortened(one[k] + share * (other[k] - one[k]) +
                             jitter * size * g_rand_double_range(random, -1, 1));
        if (tries == TRIES_FOR_A_STATE) state[k] = one[k];
      }
      if (rig_admits(rig, state, NULL)) break;
    }
    for (int k = 0; k < rig->unknown_count; k++) values[k * points + point] = state[k];
  }
}

double step_for_data(const rig_t *rig, const double *values, int points, const double *widths,
                     double number) {
  double rate = 0, state[LIMIT_UNKNOWNS];
  for (int point = 0; point < points; point++) {
    double along = (point + 0.5) / points;
    courant_place place = {.x = along, .y = along, .z = along};
    for (int k = 0; k < rig->unknown_count; k++) state[k] = values[k * points + point];
    for (int axis = 0; axis < rig->request.dimensions; axis++)
      rate = fmax(rate, fmax(rig_speed(rig, state, &place, axis) / widths[axis],
                             2 * rig_diffusivity(rig, state, &place) / pow(widths[axis], 2)));
  }
  if (rig->program->has_source || !(rate > 0 && isfinite(rate)))
    rate = isfinite(rate) ? fmax(rate, SLOWEST_RATE) : SLOWEST_RATE;
  return shortened(number / rate);
}

const char *grid_values_text(const rig_t *rig, const double *values, int points) {
  GString *text = arena_string(rig->log->arena);
  for (int k = 0; k < rig->unknown_count; k++) {
    g_string_append_printf(text, "%s%s =", k ? "; " : "", rig->program->unknown_names.items[k]);
    for (int point = 0; point < points; point++)
      g_string_append_printf(text, "%s %.6g", point ? "," : "", values[k * points + point]);
  }
  return text->str;
}

const char *periodic_grid_text(const rig_t *rig, const int *cells, const double *widths) {
  GString *text = arena_string(rig->log->arena);
  for (int axis = 0; axis < rig->request.dimensions; axis++)
    g_string_append_printf(text, "%s%d", axis ? " by " : "", cells[axis]);
  g_string_append(text, " periodic cells of size ");
  for (int axis = 0; axis < rig->request.dimensions; axis++)
    g_string_append_printf(text, "%s%.6g", axis ? " by " : "", widths[axis]);
  return text->str;
}
