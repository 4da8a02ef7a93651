#include "library/plots/ticks.h"

#include <string.h>

/* A label may have ten digits, or as many more as tell it from its neighbours. */
static ticks_t multiples_of(double step, range_t range) {
  const double slack = 1e-6;
  double first = ceil(range.lowest / step - slack), last = floor(range.highest / step + slack);
  int digits = (int)CLAMP(3 + log10(1 + fmax(fabs(first), fabs(last))), 10, 17);
  ticks_t ticks = {0};
  for (; ticks.count < MOST_TICKS && first + ticks.count <= last; ticks.count++) {
    tick_t *tick = &ticks.items[ticks.count];
    tick->value = (first + ticks.count) * step;
    g_snprintf(tick->label, sizeof tick->label, "%.*g", digits, tick->value);
    tick->value = CLAMP(tick->value, range.lowest, range.highest);
    ticks.widest = MAX(ticks.widest, (int)strlen(tick->label));
  }
  return ticks;
}

static bool has_room(const ticks_t *ticks, range_t range, tick_room_t room) {
  double share = (ticks->items[1].value - ticks->items[0].value) / (range.highest - range.lowest);
  return share * room.length >= room.gap + room.character * ticks->widest;
}

ticks_t choose_ticks(range_t range, tick_room_t room) {
  static const double steps[] = {1, 2, 5, 10, 20, 50};
  double least = (range.highest - range.lowest) / (MOST_TICKS - 2);
  double unit = pow(10, floor(log10(least)));
  ticks_t ticks = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(steps); k++) {
    if (steps[k] * unit < 0.999 * least) continue;
    ticks_t wider = multiples_of(steps[k] * unit, range);
    if (wider.count < 2) break;
    ticks = wider;
    if (has_room(&ticks, range, room)) return ticks;
  }
  /* A short axis keeps the outer two, or only one. */
  if (ticks.count < 2) return ticks;
  ticks.items[1] = ticks.items[ticks.count - 1];
  ticks.count = has_room(&ticks, range, room) ? 2 : 1;
  return ticks;
}
