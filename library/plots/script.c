#include "library/plots/script.h"

#include "compiler/support/words.h"
#include "library/plots/ticks.h"

/* Sizes are in pixels, but for a terminal, where they are in characters. */
enum { LINE_HEIGHT = 22, CHARACTER_WIDTH = 10, KEY_SAMPLE_WIDTH = 90, PIXELS_PER_INCH = 96 };
enum { TICK_GAP = 30, LABEL_GAP = 16, COLOUR_BAR_WIDTH = 16, COLOUR_BAR_GAP = 12 };
enum { LONGEST_LABEL = 160 }; /* in characters; the rest is cut */
enum { TEXT_WIDTH = 79, TEXT_HEIGHT = 24, TEXT_MAP_WIDTH = 72, TEXT_MAP_HEIGHT = 32 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart. The dashes and the marks
 * differ too, and repeat at other lengths than the colours do. */
static const char *const colours[] = {"0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9"};
static const char *const dashes[] = {"solid", "(8,4)", "(3,2)", "(10,3,2,3)", "(4,6)"};
static const int marks[] = {7, 5, 9, 13, 11, 6, 4};
#define NTH(choices, k) (choices)[(size_t)(k) % G_N_ELEMENTS(choices)]

static const char VIRIDIS[] = "0 '#440154', 1 '#472d7b', 2 '#3b528b', 3 '#2c728e', 4 '#21918c', "
                              "5 '#28ae80', 6 '#5ec962', 7 '#addc30', 8 '#fde725'";
static const char SHADES[] = ".:-=+*#%@";

typedef struct {
  int columns, rows, panel_width, panel_height;
  int key_columns, key_height; /* of the key that the panels share, below them */
  int width, height;
} page_t;

/* A rectangle of the page, from its lower left corner. */
typedef struct {
  double left, bottom, width, height;
} area_t;

/* Every byte is an octal escape, which gnuplot decodes only after it has looked for backticks,
 * macros and the end of the string. */
static void print_text(FILE *out, const char *before, const char *text, const char *after) {
  char *valid = g_utf8_make_valid(text ? text : "", -1);
  GString *printable = g_string_new(NULL);
  bool is_cut = g_utf8_strlen(valid, -1) > LONGEST_LABEL;
  append_printable(printable, valid,
                   is_cut ? g_utf8_offset_to_pointer(valid, LONGEST_LABEL - 3) - valid : -1);
  g_string_append(printable, is_cut ? "..." : "");
  fprintf(out, "%s \"", before);
  for (const char *c = printable->str; *c; c++) {
    fprintf(out, "\\%03o", (unsigned char)*c);
    /* Gnuplot would take "&#x" and "\U+" as the start of a character's code. A word joiner, which
     * is not seen, keeps them apart. */
    if ((c[0] == '&' && c[1] == '#') || (c[0] == '\\' && c[1] == 'U'))
      fputs("\\342\\201\\240", out);
  }
  fprintf(out, "\" %s", after);
  g_string_free(printable, true);
  g_free(valid);
}

/* Gnuplot refuses an empty range, and cannot put ticks on one that is only rounding errors. */
static range_t drawable(range_t range, double margin) {
  if (range.lowest > range.highest) return (range_t){0, 1};
  range = (range_t){CLAMP(range.lowest, -1e300, 1e300), CLAMP(range.highest, -1e300, 1e300)};
  double size = fmax(fabs(range.lowest), fabs(range.highest)), span = range.highest - range.lowest;
  margin = size < 1e-290 ? 1 : span < 1e-9 * size ? size / 10 : margin * span;
  return (range_t){range.lowest - margin, range.highest + margin};
}

static void print_range(FILE *out, const char *axis, range_t range) {
  fprintf(out, "set %srange [%.17e:%.17e]\n", axis, range.lowest, range.highest);
}

static void print_ticks(FILE *out, const char *axis, const ticks_t *ticks) {
  fprintf(out, "set %stics (", axis);
  for (int k = 0; k < ticks->count; k++)
    fprintf(out, "%s'%s' %.17e", k ? ", " : "", ticks->items[k].label, ticks->items[k].value);
  fputs(")\n", out);
}

static ticks_t ticks_across(range_t range, double width) {
  return choose_ticks(range, (tick_room_t){width, LABEL_GAP, CHARACTER_WIDTH});
}

static ticks_t ticks_up(range_t range, double height) {
  return choose_ticks(range, (tick_room_t){height, TICK_GAP, 0});
}

/* The ticks along x are at the points themselves: the grids of a study. One that is too close to
 * the last label has none. */
static void print_logarithmic_axes(FILE *out, const panel_t *panel, double width) {
  range_t x = {panel->x.lowest / 1.2, panel->x.highest * 1.2};
  range_t y = panel->y.lowest <= panel->y.highest ? panel->y : (range_t){1e-16, 1e-15};
  print_range(out, "x", x);
  print_range(out, "y",
              (range_t){pow(10, floor(log10(y.lowest) - 0.3)), pow(10, ceil(log10(y.highest)))});
  fputs("set logscale xy\nset format y '%.0e'\nset xtics (", out);
  polyline_t points = panel->curves.items[0].points;
  double labelled = 0;
  FOR_EACH (point, points) {
    bool has_room =
        labelled == 0 || width * fabs(log(point->x / labelled)) / log(x.highest / x.lowest) >=
                             CHARACTER_WIDTH * (floor(log10(point->x)) + 2);
    fprintf(out, "%s%s%.17e", point == points.items ? "" : ", ", has_room ? "" : "'' ", point->x);
    if (has_room) labelled = point->x;
  }
  fputs(")\n", out);
}

/* Gnuplot sets the margin on the left, and would cut the last label on the right. */
static void print_linear_axes(FILE *out, range_t x, range_t y, area_t area) {
  ticks_t up = ticks_up(y, area.height - 4 * LINE_HEIGHT);
  double width = area.width - CHARACTER_WIDTH * (up.widest + 5);
  int overhang = ticks_across(x, width).widest / 2 + 2;
  ticks_t across = ticks_across(x, width - CHARACTER_WIDTH * overhang);
  print_range(out, "x", x);
  print_range(out, "y", y);
  print_ticks(out, "x", &across);
  print_ticks(out, "y", &up);
  fprintf(out, "set rmargin %d\n", overhang);
}

static void print_style(FILE *out, curve_kind_t kind, int nth, bool as_text) {
  if (kind == CURVE_POINTS && as_text)
    fprintf(out, "with points pt '%c'", NTH("ox+*", nth % 4));
  else if (kind == CURVE_POINTS)
    fprintf(out, "with points lc rgb '#%s' pt %d ps 0.6", NTH(colours, nth), NTH(marks, nth));
  else if (as_text)
    fprintf(out, "with lines lt %d", kind == CURVE_LINE || kind == CURVE_MARKED ? nth + 1 : 0);
  else if (kind == CURVE_REGION)
    fprintf(out, "with filledcurves closed fs solid noborder fc rgb '%s'",
            nth ? "#c4c4c4" : "#e6e6e6");
  else if (kind == CURVE_REFERENCE)
    fputs("with lines lc rgb 'black' lw 1", out);
  else
    fprintf(out, "with %s lc rgb '#%s' dt %s lw 2", kind == CURVE_LINE ? "lines" : "linespoints",
            NTH(colours, nth), NTH(dashes, nth));
  if (kind == CURVE_MARKED && !as_text) fprintf(out, " pt %d ps 0.7", NTH(marks, nth));
}

/* The points go in named blocks, since gnuplot 6 does not support '-' in a multiplot. */
static void print_curves(FILE *out, const panel_t *panel, area_t area, bool as_text) {
  if (panel->logarithmic)
    print_logarithmic_axes(out, panel, area.width - 12 * CHARACTER_WIDTH);
  else
    print_linear_axes(out, drawable(panel->x, 0), drawable(panel->y, 0.05), area);
  if (!as_text && panel->is_to_scale) fputs("set size ratio -1\n", out);
  if (!as_text) fputs("set grid back lt 1 lc rgb '#e4e4e4'\n", out);
  FOR_EACH (curve, panel->curves) {
    fprintf(out, "$curve%td << END\n", curve - panel->curves.items);
    FOR_EACH (point, curve->points)
      if (isfinite(point->y))
        fprintf(out, "%.15g %.12g\n", point->x, point->y);
      else
        fputc('\n', out);
    fputs("END\n", out);
  }
  int lines = 0, regions = 0;
  FOR_EACH (curve, panel->curves) {
    fprintf(out, "%s $curve%td ", curve == panel->curves.items ? "plot" : ",",
            curve - panel->curves.items);
    print_text(out, "title", curve->label, "");
    int nth = curve->kind == CURVE_REFERENCE ? 0
              : curve->kind == CURVE_REGION  ? regions++
                                             : lines++;
    print_style(out, curve->kind, nth, as_text);
  }
  fputc('\n', out);
}

static double centre_of(range_t range, int pixel, int count) {
  return range.lowest + (range.highest - range.lowest) * (pixel + 0.5) / count;
}

/* A terminal has no colours, so a character stands for each. */
static void print_shades(FILE *out, const panel_t *panel, range_t scale) {
  enum { LAST = sizeof SHADES - 2 };
  const colour_map_t *map = &panel->map;
  fprintf(out, "set key below\nplot '-' with labels title '%s from %.4g to %.4g'\n", SHADES,
          scale.lowest, scale.highest);
  for (int row = 0; row < TEXT_MAP_HEIGHT; row++) {
    for (int column = 0; column < TEXT_MAP_WIDTH; column++) {
      double value = map->values[(2 * row + 1) * map->height / (2 * TEXT_MAP_HEIGHT) * map->width +
                                 (2 * column + 1) * map->width / (2 * TEXT_MAP_WIDTH)];
      double share = (value - scale.lowest) / (scale.highest - scale.lowest);
      if (isfinite(share))
        fprintf(out, "%.15g %.15g \"%c\"\n", centre_of(panel->x, column, TEXT_MAP_WIDTH),
                centre_of(panel->y, row, TEXT_MAP_HEIGHT),
                SHADES[lround(LAST * CLAMP(share, 0, 1))]);
    }
  }
  fputs("e\n", out);
}

/* Lengths are true, unless that would leave only a sliver. */
static double height_over_width(const panel_t *panel) {
  double ratio = (panel->y.highest - panel->y.lowest) / (panel->x.highest - panel->x.lowest);
  return CLAMP(ratio, 0.25, 4);
}

/* The map, its colour bar and their labels are centred in the area. A lower map has fewer labels,
 * and those are no wider, so the room for them is found at the full height. */
static void print_map_frame(FILE *out, const panel_t *panel, range_t scale, area_t area,
                            page_t page) {
  double most_height = area.height - 5 * LINE_HEIGHT, ratio = height_over_width(panel);
  double before = CHARACTER_WIDTH * (ticks_up(panel->y, most_height).widest + 6),
         after = COLOUR_BAR_GAP + COLOUR_BAR_WIDTH +
                 CHARACTER_WIDTH * (ticks_up(scale, most_height).widest + 3);
  area_t map = {.width = fmin(fmax(area.width - before - after, TICK_GAP), most_height / ratio)};
  map.height = map.width * ratio;
  map.left = area.left + (area.width + before - after - map.width) / 2;
  map.bottom = area.bottom + 3.5 * LINE_HEIGHT + (most_height - map.height) / 2;
  fprintf(out,
          "set lmargin at screen %g\nset rmargin at screen %g\n"
          "set bmargin at screen %g\nset tmargin at screen %g\n",
          map.left / page.width, (map.left + map.width) / page.width, map.bottom / page.height,
          (map.bottom + map.height) / page.height);
  fprintf(out, "set colorbox vertical user origin screen %g,%g size screen %g,%g\nset tics out\n",
          (map.left + map.width + COLOUR_BAR_GAP) / page.width, map.bottom / page.height,
          (double)COLOUR_BAR_WIDTH / page.width, map.height / page.height);
  const char *const axes[] = {"x", "y", "cb"};
  const range_t ranges[] = {panel->x, panel->y, scale};
  for (size_t k = 0; k < G_N_ELEMENTS(axes); k++) {
    ticks_t ticks = k == 0 ? ticks_across(ranges[k], map.width) : ticks_up(ranges[k], map.height);
    print_range(out, axes[k], ranges[k]);
    print_ticks(out, axes[k], &ticks);
  }
}

static void print_map(FILE *out, const panel_t *panel, area_t area, const page_t *page) {
  const colour_map_t *map = &panel->map;
  range_t scale = drawable(map->range, 0);
  double across = panel->x.highest - panel->x.lowest, up = panel->y.highest - panel->y.lowest;
  if (!page) {
    print_linear_axes(out, panel->x, panel->y, area);
    print_shades(out, panel, scale);
    return;
  }
  print_map_frame(out, panel, scale, area, *page);
  /* Gnuplot 5 keeps a matrix in single precision, so what that would spoil goes as shares of the
   * scale. */
  double span = scale.highest - scale.lowest, size = fmax(-scale.lowest, scale.highest);
  bool fits_floats = span > 1e-3 * size && size > 1e-30 && size < 1e30;
  double zero = fits_floats ? 0 : scale.lowest, unit = fits_floats ? 1 : span;
  fputs("$map << END\n", out);
  for (int k = 0; k < map->width * map->height; k++)
    fprintf(out, "%.10g%c", isfinite(map->values[k]) ? (map->values[k] - zero) / unit : NAN,
            (k + 1) % map->width ? ' ' : '\n');
  fprintf(out,
          "END\nplot $map matrix using (%.17e + %.17e * $1):(%.17e + %.17e * $2):"
          "(%.17e + %.17e * $3) with image notitle\n",
          centre_of(panel->x, 0, map->width), across / map->width,
          centre_of(panel->y, 0, map->height), up / map->height, zero, unit);
}

/* There is no page on a terminal. */
static void print_panel(FILE *out, const panel_t *panel, area_t area, const page_t *page) {
  fputs("set tics nomirror scale 0.6\nset format '%.10g'\n", out);
  if (panel->title) print_text(out, "set title", panel->title, "offset 0,-0.5\n");
  print_text(out, "set xlabel", panel->x_label,
             page && panel->map.values ? "offset 0,0.6\n" : "\n");
  if (page) print_text(out, "set ylabel", panel->y_label, "\n");
  if (panel->map.values)
    print_map(out, panel, area, page);
  else
    print_curves(out, panel, area, !page);
  fputs("unset title\nunset label\n", out);
}

static int width_of(const char *text) {
  return CHARACTER_WIDTH * (int)MIN(LONGEST_LABEL, g_utf8_strlen(text, -1));
}

/* The page widens for a long label, since gnuplot drops a key that does not fit. Maps of a long
 * domain stand one below another. */
static page_t lay_out(const figure_t *figure) {
  const panel_t *first = figure->panels.items;
  int count = figure->panels.count, entry_width = KEY_SAMPLE_WIDTH;
  page_t page = {.columns = count == 4 ? 2 : MIN(count, 3),
                 .panel_height = first->map.values ? 440 : 380};
  bool is_long = first->map.values && height_over_width(first) <= 0.4;
  if (is_long) page.columns = 1;
  page.rows = (count + page.columns - 1) / page.columns;
  FOR_EACH (curve, first->curves)
    entry_width = MAX(entry_width, KEY_SAMPLE_WIDTH + width_of(curve->label));
  page.width = is_long ? 960 : count == 1 ? 640 : 480 * page.columns;
  if (is_long) page.panel_height = (int)(760 * height_over_width(first)) + 5 * LINE_HEIGHT;
  page.width = MAX(page.width, MAX(entry_width, width_of(figure->title)));
  page.panel_width = page.width / page.columns;
  page.key_columns = MAX(1, page.width / entry_width);
  if (!first->logarithmic && first->curves.count > 0)
    page.key_height = LINE_HEIGHT * ((first->curves.count - 1) / page.key_columns + 1) + 10;
  page.height = page.rows * page.panel_height + page.key_height + LINE_HEIGHT + 10;
  return page;
}

static void print_page(FILE *out, const figure_t *figure, page_t page) {
  double width = page.width, height = page.height;
  fputs("set multiplot\n", out);
  print_text(out, "set label", figure->title, "center ");
  fprintf(out, "at screen 0.5,%g\n", 1 - 0.8 * LINE_HEIGHT / height);
  for (int k = 0; k < figure->panels.count; k++) {
    int rows_below = page.rows - 1 - k / page.columns;
    area_t area = {k % page.columns * page.panel_width,
                   page.key_height + rows_below * page.panel_height, page.panel_width,
                   page.panel_height};
    fprintf(out, "set origin %g,%g\nset size %g,%g\n", area.left / width, area.bottom / height,
            area.width / width, area.height / height);
    if (figure->panels.items[k].logarithmic)
      fputs("set key bottom left Left reverse\n", out);
    else if (k == 0 && page.key_height > 0)
      fprintf(out, "set key at screen 0.5,%g center top vertical maxrows %d Left reverse\n",
              page.key_height / height, page.key_height / LINE_HEIGHT);
    else
      fputs("unset key\n", out);
    print_panel(out, &figure->panels.items[k], area, &page);
  }
  fputs("unset multiplot\n", out);
}

/* One panel below another. A terminal cannot turn the label of y, so it joins the title. */
static void print_as_text(FILE *out, const figure_t *figure) {
  fprintf(out, "set terminal dumb nofeed noenhanced size %d,%d\n", TEXT_WIDTH, TEXT_HEIGHT);
  FOR_EACH (panel, figure->panels) {
    panel_t titled = *panel;
    char *title = g_strdup_printf("%s%s%s", panel == figure->panels.items ? figure->title : "",
                                  panel == figure->panels.items ? ": " : "",
                                  panel->title ? panel->title : panel->y_label);
    titled.title = title;
    fputs("set key below Left reverse\n", out);
    print_panel(out, &titled,
                (area_t){0, 0, TEXT_WIDTH * CHARACTER_WIDTH, (TEXT_HEIGHT - 4) * LINE_HEIGHT},
                NULL);
    g_free(title);
  }
}

void script_print(FILE *out, picture_format_t format, const figure_t *frames, int count) {
  static const char *const terminals[] = {[FORMAT_PNG] = "pngcairo dashlength 2 font 'sans,11'",
                                          [FORMAT_SVG] = "svg font 'sans-serif,17'",
                                          [FORMAT_PDF] = "pdfcairo font 'sans,16'",
                                          [FORMAT_GIF] =
                                              "gif animate delay 8 loop 0 font 'sans,11'"};
  fputs("set encoding utf8\n", out);
  if (format == FORMAT_TEXT) {
    print_as_text(out, frames);
    return;
  }
  page_t page = lay_out(frames);
  double unit = format == FORMAT_PDF ? PIXELS_PER_INCH : 1;
  fprintf(out, "set terminal %s noenhanced background '#ffffff' size %g,%g\n", terminals[format],
          page.width / unit, page.height / unit);
  /* Once for all panels, since a GIF has room for only one palette. */
  fprintf(out, "set palette defined (%s) maxcolors 128\n", VIRIDIS);
  for (int k = 0; k < count; k++) print_page(out, &frames[k], page);
  fputs("unset output\n", out);
}
