#include "library/plots/figure.h"

void range_include(range_t *range, double value) {
  if (isfinite(value)) range_join(range, (range_t){value, value});
}

void range_join(range_t *range, range_t other) {
  *range = (range_t){fmin(range->lowest, other.lowest), fmax(range->highest, other.highest)};
}

panel_t panel_create(const char *x_label, const char *y_label) {
  return (panel_t){NULL, x_label, y_label, EMPTY_RANGE, EMPTY_RANGE, .map.range = EMPTY_RANGE};
}

void panel_add(arena_t *arena, panel_t *panel, curve_t curve) {
  FOR_EACH (point, curve.points) {
    if (panel->logarithmic && !(point->y > 0)) point->y = NAN;
    range_include(&panel->x, point->x);
    range_include(&panel->y, point->y);
  }
  LIST_PUSH(arena, panel->curves, curve);
}

void panels_share_ranges(panel_t *a, panel_t *b) {
  range_join(&a->x, b->x);
  range_join(&a->y, b->y);
  range_join(&a->map.range, b->map.range);
  b->x = a->x;
  b->y = a->y;
  b->map.range = a->map.range;
}
