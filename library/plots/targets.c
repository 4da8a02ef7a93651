#include "library/plots/targets.h"

#include "library/plots/gnuplot.h"
#include "library/simulate/ranks.h"
#include "library/support/files.h"

#include <string.h>

static bool read_format(const char *target, picture_format_t *format) {
  static const char *const extensions[] = {
      [FORMAT_PNG] = ".png", [FORMAT_SVG] = ".svg", [FORMAT_PDF] = ".pdf", [FORMAT_GIF] = ".gif"};
  for (*format = 0; *format < FORMAT_TEXT; ++*format)
    if (has_extension(target, extensions[*format])) return true;
  return strcmp(target, "terminal") == 0 || strcmp(target, "-") == 0;
}

static picture_format_t format_of(const char *target) {
  picture_format_t format;
  read_format(target, &format);
  return format;
}

bool plots_are_animated(const context_t *context) {
  FOR_EACH (target, context->plots)
    if (format_of(*target) == FORMAT_GIF) return true;
  return false;
}

courant_outcome plots_check(context_t *context, bool may_be_animated) {
  picture_format_t format;
  FOR_EACH (target, context->plots) {
    if (read_format(*target, &format) && (format != FORMAT_GIF || may_be_animated)) continue;
    fail(context, COURANT_BAD_USAGE,
         format == FORMAT_GIF ? "'%s' would be an animation, which only 'courant run' makes"
                              : "the format of the picture '%s' is not known",
         *target);
    report_help(context->log, "end its name with %s, or give --plot terminal",
                may_be_animated ? ".png, .svg, .pdf or .gif" : ".png, .svg or .pdf");
    return COURANT_BAD_USAGE;
  }
  if (!plots_are_wanted(context) || own_rank(context) > 0) return COURANT_DONE;
  if (!gnuplot_is_installed()) {
    fail(context, COURANT_BAD_INPUT, "--plot needs gnuplot, which is not on the PATH");
    report_help(context->log, "install the package " GNUPLOT_PACKAGE ", or leave out --plot");
    return COURANT_BAD_INPUT;
  }
  FOR_EACH (target, context->plots)
    if (format_of(*target) != FORMAT_TEXT && !file_can_be_written(context->log, *target))
      return COURANT_BAD_INPUT;
  return COURANT_DONE;
}

/* Gnuplot pads each line with spaces, and does not end the last. */
static void append_trimmed(GString *out, const char *text) {
  char **lines = g_strsplit(text, "\n", -1);
  for (char **line = lines; *line; line++) g_string_append_printf(out, "%s\n", g_strchomp(*line));
  g_strfreev(lines);
}

static bool draw(context_t *context, const char *target, const figure_t *frames, int count) {
  picture_format_t format = format_of(target);
  const GString *picture = gnuplot_draw(context->log, format, frames, count);
  if (!picture) return false;
  if (format != FORMAT_TEXT) return write_whole_file(context->log, target, picture);
  append_trimmed(context->terminal_plot, picture->str);
  return true;
}

/* The first pass gathers every range in the first frame, and the second hands them out. */
static void hold_axes_still(figure_t *frames, int count) {
  for (int k = 0; k < 2 * count; k++)
    for (int panel = 0; panel < frames->panels.count; panel++)
      panels_share_ranges(&frames->panels.items[panel], &frames[k % count].panels.items[panel]);
}

bool plots_draw(context_t *context, figure_t *frames, int count) {
  bool drawn = true;
  FOR_EACH (target, context->plots)
    if (format_of(*target) != FORMAT_GIF) drawn &= draw(context, *target, frames + count - 1, 1);
  hold_axes_still(frames, count);
  FOR_EACH (target, context->plots)
    if (format_of(*target) == FORMAT_GIF) drawn &= draw(context, *target, frames, count);
  return drawn;
}
