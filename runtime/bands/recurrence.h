/* Substitution with the factors of a tridiagonal matrix, which is compiled with the kernel, for its
 * processor. Each row waits for the one before, so other work must fill the wait: other lines, or
 * rows further on. */
#ifndef COURANT_RUNTIME_BANDS_RECURRENCE_H
#define COURANT_RUNTIME_BANDS_RECURRENCE_H

#include "runtime/interface/kernel.h"
#include "runtime/vectors/vector.h"

#ifdef FP_FAST_FMA
#define COURANT_FMA fma
#elif defined(__FMA__) && defined(__GNUC__)
#define COURANT_FMA __builtin_fma
#else
#define COURANT_FMA(a, b, c) ((a) * (b) + (c))
#endif

/* Four rows are worked out as if the y before them were 0, and then all put right at once. */
COURANT_INLINE void recur_in_line(const courant_recurrence *r, courant_real *values, ptrdiff_t ds,
                                  ptrdiff_t dm) {
  const double *restrict s = r->scales, *restrict m = r->multipliers;
  ptrdiff_t step = r->row_pitch, rows = r->rows;
  double y = r->continues ? values[-step] : 0;
  for (; rows >= 4; rows -= 4, values += 4 * step, s += 4 * ds, m += 4 * dm) {
    double m0 = -m[0], m1 = -m[dm], m2 = -m[2 * dm], m3 = -m[3 * dm];
    double y0 = s[0] * values[0], y1 = COURANT_FMA(m1, y0, s[ds] * values[step]);
    double y2 = COURANT_FMA(m2, y1, s[2 * ds] * values[2 * step]);
    double y3 = COURANT_FMA(m3, y2, s[3 * ds] * values[3 * step]);
    values[0] = (courant_real)COURANT_FMA(m0, y, y0);
    values[step] = (courant_real)COURANT_FMA(m0 * m1, y, y1);
    values[2 * step] = (courant_real)COURANT_FMA(m0 * m1 * m2, y, y2);
    values[3 * step] = (courant_real)(y = COURANT_FMA(m0 * m1 * m2 * m3, y, y3));
  }
  for (; rows > 0; rows--, values += step, s += ds, m += dm)
    *values = (courant_real)(y = COURANT_FMA(-*m, y, *s * *values));
}

/* Four lines, each of which lies along memory. */
COURANT_INLINE void recur_in_rows(const courant_recurrence *r, courant_real *a) {
  ptrdiff_t step = r->row_pitch, ds = r->scale_step, dm = r->multiplier_step;
  courant_real *b = a + r->line_pitch, *c = b + r->line_pitch, *d = c + r->line_pitch;
  double ya = 0, yb = 0, yc = 0, yd = 0;
  if (r->continues) ya = a[-step], yb = b[-step], yc = c[-step], yd = d[-step];
  const double *s = r->scales, *m = r->multipliers;
  for (ptrdiff_t at = 0, end = r->rows * step; at != end; at += step, s += ds, m += dm) {
    double scale = *s, multiplier = -*m;
    a[at] = (courant_real)(ya = COURANT_FMA(multiplier, ya, scale * a[at]));
    b[at] = (courant_real)(yb = COURANT_FMA(multiplier, yb, scale * b[at]));
    c[at] = (courant_real)(yc = COURANT_FMA(multiplier, yc, scale * c[at]));
    d[at] = (courant_real)(yd = COURANT_FMA(multiplier, yd, scale * d[at]));
  }
}

/* Lines that lie across memory, a vector of them at a time. */
COURANT_INLINE void recur_in_columns(const courant_recurrence *r, ptrdiff_t lines) {
  courant_real *values = r->values;
  for (ptrdiff_t row = 0, step = r->row_pitch, rows = r->rows; row < rows; row++, values += step) {
    vec scale = splat(r->scales[row * r->scale_step]);
    vec multiplier = splat(-r->multipliers[row * r->multiplier_step]);
    for (ptrdiff_t i = 0; i < lines; i += LANES) {
      vec before = row > 0 || r->continues ? load(values - step + i) : splat(0.0);
      store(values + i, mul_add(multiplier, before, scale * load(values + i)));
    }
  }
}

COURANT_INLINE void run_recurrence(const courant_recurrence *r) {
  ptrdiff_t done = r->line_pitch == 1 && r->lines > 1 ? r->lines / LANES * LANES : 0;
  if (done > 0) recur_in_columns(r, done);
  for (; done + 4 <= r->lines; done += 4) recur_in_rows(r, r->values + done * r->line_pitch);
  for (; done < r->lines; done++) {
    if (r->multiplier_step == 0)
      recur_in_line(r, r->values + done * r->line_pitch, 0, 0); /* its products leave the loop */
    else
      recur_in_line(r, r->values + done * r->line_pitch, r->scale_step, r->multiplier_step);
  }
}

COURANT_INLINE bool subtract_values(courant_real *values, const courant_real *amounts,
                                    ptrdiff_t n) {
  gathered alarm = nothing_yet();
  ptrdiff_t i = 0;
  for (; i + LANES <= n; i += LANES) {
    vec difference = load(values + i) - load(amounts + i);
    store(values + i, difference);
    alarm = watch(alarm, difference);
  }
  for (; i < n; i++) alarm = watch(alarm, splat(values[i] -= amounts[i]));
  return state_of(alarm) == 0;
}

#endif
