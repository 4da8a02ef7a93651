/* An axis's range and length in; out, ticks at round numbers whose labels do not overlap. Gnuplot's
 * own take no account of the length of an axis or of its labels. */
#ifndef COURANT_LIBRARY_PLOTS_TICKS_H
#define COURANT_LIBRARY_PLOTS_TICKS_H

#include "library/plots/figure.h"

enum { MOST_TICKS = 12 };

typedef struct {
  double value;
  char label[G_ASCII_DTOSTR_BUF_SIZE];
} tick_t;

typedef struct {
  tick_t items[MOST_TICKS];
  int count;
  int widest; /* label, in characters */
} ticks_t;

/* Neighbours are `gap` apart, and `character` more for each character of the widest label. All
 * three lengths are in one unit. */
typedef struct {
  double length, gap, character;
} tick_room_t;

ticks_t choose_ticks(range_t range, tick_room_t room);

#endif
