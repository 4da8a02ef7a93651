/* A measured amplification matrix in; out, the stencil of matrices C[j] of which it is the sum
 * G(b) = sum of C[j] exp(i j b), or else G itself at some waves. */
#include "library/analyze/equation/measured.h"

#include <string.h>

enum { WIDEST_STENCIL = 15, CELLS = 2 * MEASURED_WAVES };

/* Each has `size` rows one after another, in the members' own units. */
typedef double complex *entries_t;

static entries_t matrix_at(const linearisation_t *linearisation, double b) {
  const amplification_t *amplification = linearisation->amplification;
  int size = amplification->size;
  entries_t entries = ARENA_NEW(linearisation->sheet->arena, double complex, size *size);
  small_matrix_t matrix;
  amplification_matrix(amplification, (wave_t){{b}}, &matrix);
  for (int k = 0; k < size * size; k++) entries[k] = matrix.at[k / size][k % size];
  return entries;
}

/* Clears what is within the error of the measure, and gives the members their units. False if
 * nothing is left. */
static bool tidy(const amplification_t *amplification, entries_t entries) {
  double error = fmax(amplification->period * amplification->error, 1e-13);
  int size = amplification->size;
  bool has_entry = false;
  for (int k = 0; k < size * size; k++) {
    double real = creal(entries[k]), imaginary = cimag(entries[k]);
    entries[k] = ((fabs(real) > error ? real : 0) + I * (fabs(imaginary) > error ? imaginary : 0)) *
                 amplification->scales[k / size] / amplification->scales[k % size];
    has_entry |= entries[k] != 0;
  }
  return has_entry;
}

static const char *entry_text(arena_t *arena, double complex entry) {
  return cimag(entry) == 0 ? arena_printf(arena, "%.6g", creal(entry) + 0.0)
                           : arena_printf(arena, "%.4g%+.4gi", creal(entry) + 0.0, cimag(entry));
}

static void print_matrix(sheet_t *sheet, const char *name, int size,
                         const double complex *entries) {
  arena_t *arena = sheet->arena;
  GString *text = arena_string(arena);
  int width = 0;
  for (int k = 0; k < size * size; k++)
    width = MAX(width, (int)strlen(entry_text(arena, entries[k])));
  for (int k = 0; k < size * size; k++) {
    bool ends_row = k % size == size - 1;
    if (sheet->notation) {
      g_string_append_printf(text, "\\mbox{$%s$} %s ", entry_text(arena, entries[k]),
                             ends_row ? "\\\\" : "&");
      continue;
    }
    g_string_append_printf(text, "  %*s", width, entry_text(arena, entries[k]));
    if (!ends_row) continue;
    sheet_say(sheet, "", "%-8s%s", k < size ? name : "", text->str);
    g_string_truncate(text, 0);
  }
  if (sheet->notation)
    sheet_display(sheet, "", name,
                  arena_printf(arena, "\\left(\\begin{array}{*{%d}{r}} %s\\end{array}\\right)",
                               size, text->str));
}

static json_t *matrix_json(int size, const double complex *entries, bool is_real) {
  json_t *rows = json_array();
  for (int k = 0; k < size * size; k++) {
    if (k % size == 0) json_array_append_new(rows, json_array());
    json_array_append_new(json_array_get(rows, (size_t)(k / size)),
                          is_real ? json_real(creal(entries[k]))
                                  : json_pack("[f, f]", creal(entries[k]), cimag(entries[k])));
  }
  return rows;
}

static const char *describe_members(const linearisation_t *linearisation) {
  sheet_t *sheet = linearisation->sheet;
  const rig_t *rig = linearisation->rig;
  int present = courant_count_fields(rig->kernel, COURANT_FIELD_STATE);
  GString *text = arena_string(sheet->arena);
  json_t *names = json_array();
  for (int k = 0; k < linearisation->amplification->size; k++) {
    const ir_field_t *carried = program_field(rig->program, FIELD_STATE, k);
    const char *const *unknowns = rig->program->unknown_names.items;
    const char *name = k < rig->unknown_count ? unknowns[k]
                       : k >= present ? arena_printf(sheet->arena, "%s[n-1]", unknowns[k - present])
                       : carried      ? carried->name
                                      : "carried";
    g_string_append_printf(text, "%s%s", k ? ", " : "", name);
    json_array_append_new(names, json_string(name));
  }
  sheet_set(sheet, "members", names);
  return verbatim(sheet->arena, sheet->notation, arena_printf(sheet->arena, "U = (%s)", text->str));
}

typedef struct {
  int offset;
  entries_t entries;
} weight_t;
typedef LIST(weight_t) weights_t;

static weights_t find_stencil(const linearisation_t *linearisation) {
  arena_t *arena = linearisation->sheet->arena;
  int count = linearisation->amplification->size * linearisation->amplification->size;
  entries_t waves[CELLS];
  for (int k = 0; k < CELLS; k++) waves[k] = matrix_at(linearisation, G_PI * k / MEASURED_WAVES);
  weights_t stencil = {0};
  for (int offset = -MEASURED_WAVES; offset < MEASURED_WAVES; offset++) {
    entries_t sum = ARENA_NEW(arena, double complex, count);
    for (int k = 0; k < CELLS; k++) {
      double complex turn = cexp(-I * G_PI * (k * offset % CELLS) / MEASURED_WAVES) / CELLS;
      for (int entry = 0; entry < count; entry++) sum[entry] += creal(turn * waves[k][entry]);
    }
    if (tidy(linearisation->amplification, sum)) LIST_PUSH(arena, stencil, (weight_t){offset, sum});
  }
  return stencil;
}

void describe_matrices(const linearisation_t *linearisation) {
  sheet_t *sheet = linearisation->sheet;
  arena_t *arena = sheet->arena;
  const amplification_t *amplification = linearisation->amplification;
  int size = amplification->size;
  weights_t stencil = find_stencil(linearisation);
  bool is_narrow =
      stencil.count <= WIDEST_STENCIL && !program_stage(linearisation->rig->program, STAGE_SOLVE);
  is_narrow |= stencil.count <= 3;
  sheet_say(sheet, "update", "of a small disturbance %s, at %s", describe_members(linearisation),
            linearisation->at);
  json_t *weights = is_narrow ? json_array() : json_null(), *matrices = json_array();
  if (is_narrow) {
    sheet_display(
        sheet, "",
        arena_printf(arena, sheet->notation ? "U^{n+%d}_i" : "U[n+%d, i]", amplification->period),
        sheet->notation ? "\\sum_j C_j U^n_{i+j}" : "the sum of C[j] U[n, i+j]");
    FOR_EACH (weight, stencil) {
      print_matrix(sheet, arena_printf(arena, sheet->notation ? "C_{%d}" : "C[%d]", weight->offset),
                   size, weight->entries);
      json_array_append_new(weights, json_pack("{s:i, s:o}", "offset", weight->offset, "matrix",
                                               matrix_json(size, weight->entries, true)));
    }
  }
  sheet_say(sheet, "growth", "%s multiplies the wave %s by the matrix %s",
            amplification->period == 1
                ? "a step"
                : arena_printf(arena, "a cycle of %d steps", amplification->period),
            sheet->notation ? "$e^{i \\beta x/\\Delta x}$" : "exp(i*b*x/dx)",
            !is_narrow        ? inline_formula(arena, sheet->notation, "G")
            : sheet->notation ? "$G = \\sum_j C_j e^{i j \\beta}$"
                              : "G = the sum of C[j] exp(i*j*b)");
  for (int eighths = 1; eighths <= 8; eighths++) {
    entries_t entries = matrix_at(linearisation, G_PI * eighths / 8);
    tidy(amplification, entries);
    json_array_append_new(matrices, json_pack("{s:f, s:o}", "b", G_PI * eighths / 8, "matrix",
                                              matrix_json(size, entries, false)));
    if (!is_narrow && eighths % 4 == 0)
      print_matrix(
          sheet,
          arena_printf(arena, "G(%spi%s)", sheet->notation ? "\\" : "", eighths == 4 ? "/2" : ""),
          size, entries);
  }
  sheet_set(sheet, "period", json_integer(amplification->period));
  sheet_set(sheet, "stencil", weights);
  sheet_set(sheet, "amplification_matrix", matrices);
}
