/* An ESRI ASCII grid in; out, its values at the centres of its cells. The header is pairs of a key
 * and a number. The values follow row by row from the north, with line ends anywhere. */
#include "compiler/tables/cells.h"
#include "compiler/tables/readers.h"

#include <math.h>
#include <string.h>

/* Each key for x is followed by that for y. */
enum { COUNT = 0, CORNER = 2, CENTRE = 4, SPACING = 6, CELL_SIZE = 8, NO_DATA, KEY_COUNT };
static const char *const keys[KEY_COUNT] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                            "xllcenter", "yllcenter",   "dx",        "dy",
                                            "cellsize",  "nodata_value"};

typedef struct {
  double values[KEY_COUNT];
  bool given[KEY_COUNT];
} grid_header_t;

static bool next_word(span_t *word) {
  const char *text = word->source->text;
  word->begin = word->end + (int)strspn(text + word->end, " \t\n\x1A");
  word->end = word->begin + (int)strcspn(text + word->begin, " \t\n\x1A");
  return !is_empty(*word);
}

static bool word_is(span_t word, const char *text) {
  return (size_t)(word.end - word.begin) == strlen(text) &&
         g_ascii_strncasecmp(word.source->text + word.begin, text, strlen(text)) == 0;
}

static int key_of(span_t word) {
  for (int key = 0; key < KEY_COUNT; key++)
    if (word_is(word, keys[key])) return key;
  return word_is(word, "xllcentre")   ? CENTRE
         : word_is(word, "yllcentre") ? CENTRE + 1
         : word_is(word, "nodata")    ? NO_DATA
                                      : -1;
}

/* Keys are sought on any line, so that a grid below a title is not taken for a plain matrix. Two of
 * them could be notes above a table of columns. */
static span_t start_of_header(const source_t *text) {
  enum { MOST_LINES = 20, LEAST_KEYS = 3 };
  span_t line = {.source = text}, start = {0};
  int found = 0;
  for (int k = 0; k < MOST_LINES && next_line(&line); k++) {
    span_t word = {text, line.begin, line.begin};
    for (span_t before = word; next_word(&word) && word.end <= line.end && key_of(word) >= 0;
         next_word(&word))
      if (found++ == 0) start = before;
  }
  return found >= LEAST_KEYS ? start : (span_t){0};
}

bool is_esri_grid(const source_t *text) { return start_of_header(text).source; }

static bool read_value(const table_file_t *file, span_t word, double *value) {
  *value = read_cell(word).value;
  if (!isnan(*value) || word_is(word, "nan") || word_is(word, "-nan")) return true;
  report_error(file->log, word, "%s",
               is_empty(word) ? "a number is missing here" : "this is not a finite number");
  return false;
}

/* Leaves `word` at the first value. */
static bool read_header(const table_file_t *file, span_t *word, grid_header_t *header) {
  while (next_word(word) && g_ascii_isalpha(word->source->text[word->begin]) &&
         !word_is(*word, "nan")) {
    int key = key_of(*word);
    if (key < 0 || header->given[key]) {
      report_error(file->log, *word, "%s",
                   key < 0 ? "an ESRI grid has no such key" : "this key is given twice");
      report_help(file->log, "its keys are ncols, nrows, xllcorner and yllcorner (or xllcenter and "
                             "yllcenter), cellsize (or dx and dy), and NODATA_value");
      return false;
    }
    next_word(word);
    header->given[key] = true;
    if (!read_value(file, *word, &header->values[key])) return false;
  }
  return true;
}

static bool read_axis(const table_file_t *file, const grid_header_t *header, int axis,
                      samples_t *samples) {
  const bool *given = header->given;
  if (given[CORNER + axis] == given[CENTRE + axis] || given[SPACING + axis] == given[CELL_SIZE]) {
    bool is_origin = given[CORNER + axis] == given[CENTRE + axis];
    return refuse_table(file, "is an ESRI grid, and needs either %s or %s",
                        keys[is_origin ? CORNER + axis : CELL_SIZE],
                        keys[axis + (is_origin ? CENTRE : SPACING)]);
  }
  double count = header->values[COUNT + axis];
  double spacing = header->values[given[CELL_SIZE] ? CELL_SIZE : SPACING + axis];
  double origin = header->values[axis + (given[CORNER + axis] ? CORNER : CENTRE)];
  if (!(count >= 1 && count == floor(count)))
    return refuse_table(file, "is an ESRI grid, and needs a whole number from 1 up for %s",
                        keys[COUNT + axis]);
  if (count > (double)file->request.file->size)
    return refuse_table(file, "is cut short: its %s is %.0f", keys[COUNT + axis], count);
  if (!(origin + spacing > origin && isfinite(origin + count * spacing)))
    return refuse_table(file,
                        "is an ESRI grid, and needs a finite corner and a positive cell size");
  samples->shape[axis] = (ptrdiff_t)count;
  double *places = ARENA_NEW(file->log->arena, double, samples->shape[axis]);
  for (ptrdiff_t k = 0; k < samples->shape[axis]; k++)
    places[axis == 0 ? k : samples->shape[axis] - 1 - k] =
        origin + ((double)k + (given[CORNER + axis] ? 0.5 : 0)) * spacing;
  samples->places[axis] = places;
  /* GDAL prints the cell size to twelve decimals. */
  samples->rounding[axis] = 1e-12 * (1 + count / fmax(fabs(origin), count * spacing));
  samples->rounding[axis] = fmin(samples->rounding[axis], 1e-9);
  return true;
}

/* A grid of floats may print the mark and the values that bear it to different lengths. */
static bool is_no_data(double value, double mark) {
  return value == mark || (fabs(mark) > 1e30 && fabs(value / mark - 1) < 1e-5);
}

bool esri_open(table_file_t *file, const source_t *text) {
  grid_header_t header = {.values[NO_DATA] = -9999};
  samples_t samples = {0};
  span_t word = start_of_header(text);
  g_assert(word.source);
  if (!read_header(file, &word, &header) || !read_axis(file, &header, 0, &samples) ||
      !read_axis(file, &header, 1, &samples))
    return false;
  if (file->request.dimensions != 2 && !(file->request.dimensions == 1 && samples.shape[1] == 1))
    return refuse_table(file, "is an ESRI grid along x and y, but the problem's grid has %s",
                        file->request.dimensions == 1 ? "only x" : "z too");
  ptrdiff_t needed = samples.shape[0] * samples.shape[1];
  double *values = ARENA_NEW(file->log->arena, double, MIN(needed, text->length));
  for (; !is_empty(word); next_word(&word), samples.count++) {
    double value = 0;
    if (!read_value(file, word, &value)) return false;
    if (samples.count < needed)
      values[samples.count] = is_no_data(value, header.values[NO_DATA]) ? NAN : value;
  }
  if (samples.count != needed)
    return refuse_table(file, "has %td values, but its ncols and nrows make %td", samples.count,
                        needed);
  samples.values = values;
  return open_single_grid(file, &samples, "an ESRI grid");
}
