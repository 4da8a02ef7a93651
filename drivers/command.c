#include "drivers/command.h"

#include "compiler/lower/lower.h"
#include "runtime/grid/grid.h"

#include <limits.h>
#include <math.h>
#include <string.h>

bool refuse_usage(invocation_t *call, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_error_list(call->log, (span_t){0}, format, arguments);
  va_end(arguments);
  return false;
}

bool flag_is_given(const invocation_t *call, option_t option) {
  return flag_text(call, option) != NULL;
}

const char *flag_text(const invocation_t *call, option_t option) {
  return option_value(&call->options, option);
}

static const char *const *ended_by_null(arena_t *arena, name_list_t words) {
  const char **texts = ARENA_NEW(arena, const char *, words.count + 1);
  for (int k = 0; k < words.count; k++) texts[k] = words.items[k];
  return texts;
}

const char *const *flag_texts(invocation_t *call, option_t option) {
  return ended_by_null(call->arena, call->options.values[option]);
}

const char *const *operand_texts(invocation_t *call) {
  return ended_by_null(call->arena, call->options.operands);
}

/* NaN if `text` is no constant. Its own errors are dropped: they would speak of a description. */
static double number_in(const char *text) {
  arena_t *arena = arena_create();
  diagnostics_t *log = diagnostics_create(arena);
  library_t *empty = library_create(log, &(embedded_file_t){0});
  const ast_expr_t *expr = check_argument(empty, "", text, KIND_NUMBER, NULL);
  double value = expr ? lower_constant(log, expr, NULL, NULL) : NAN;
  arena_destroy(arena);
  return value;
}

static bool refuse_value(invocation_t *call, option_t option, const char *text,
                         const char *needed) {
  return refuse_usage(call, "--%s needs %s, not '%s'", option_name(option), needed, text);
}

static bool parse_number(invocation_t *call, option_t option, const char *text, double *value) {
  *value = number_in(text);
  return isfinite(*value) || refuse_value(call, option, text, "a finite number");
}

static bool parse_count(invocation_t *call, option_t option, const char *text, ptrdiff_t *count) {
  double value = number_in(text);
  if (!(value >= 1 && value == floor(value)))
    return refuse_value(call, option, text, "a whole number from 1 up");
  if (value > (double)COURANT_MOST_CELLS)
    return refuse_value(call, option, text, "a number that memory can hold");
  *count = (ptrdiff_t)value;
  return true;
}

bool flag_number(invocation_t *call, option_t option, double *value) {
  const char *text = flag_text(call, option);
  return !text || parse_number(call, option, text, value);
}

bool flag_positive(invocation_t *call, option_t option, double *value) {
  const char *text = flag_text(call, option);
  if (!text) return true;
  *value = number_in(text);
  return (isfinite(*value) && *value > 0) || refuse_value(call, option, text, "a positive number");
}

bool flag_count(invocation_t *call, option_t option, int *count) {
  const char *text = flag_text(call, option);
  ptrdiff_t given = *count;
  if (text && !parse_count(call, option, text, &given)) return false;
  *count = (int)MIN(given, INT_MAX);
  return true;
}

bool flag_dimensions(invocation_t *call, int *dimensions) {
  const char *text = flag_text(call, OPTION_AXES);
  if (!text) return true;
  double value = number_in(text);
  if (value != 1 && value != 2 && value != AXIS_COUNT)
    return refuse_value(call, OPTION_AXES, text, "1, 2 or 3");
  *dimensions = (int)value;
  return true;
}

bool flag_settings(invocation_t *call, option_t option, bool allows_bare_names,
                   const courant_setting **settings) {
  name_list_t texts = call->options.values[option];
  courant_setting *setting = ARENA_NEW(call->arena, courant_setting, texts.count + 1);
  *settings = setting;
  FOR_EACH (text, texts) {
    size_t length = strcspn(*text, "=");
    bool has_value = (*text)[length] == '=';
    if (!has_value && !allows_bare_names) return refuse_value(call, option, *text, "NAME=VALUE");
    *setting = (courant_setting){g_strstrip(arena_strndup(call->arena, *text, length)), NAN};
    if (has_value && !parse_number(call, option, *text + length + 1, &setting->value)) return false;
    setting++;
  }
  return true;
}

bool parse_cells(invocation_t *call, const char *text, ptrdiff_t cells[AXIS_COUNT]) {
  if (!text) return true;
  char **words = arena_adopt(call->arena, g_regex_split_simple("(?<=[0-9)])x", text, 0, 0),
                             (GDestroyNotify)g_strfreev);
  bool is_split = words && words[0] && g_strv_length(words) <= AXIS_COUNT;
  bool read = is_split || parse_count(call, OPTION_CELLS, text, cells);
  for (int axis = 0; is_split && read && words[axis]; axis++)
    read = parse_count(call, OPTION_CELLS, words[axis], &cells[axis]);
  if (!read && strpbrk(text, ", xX"))
    report_help(call->log, "one grid is written 100, 100x50 or 100x50x20");
  return read;
}

bool read_run_flags(invocation_t *call, courant_run_options *options) {
  options->has_until = flag_is_given(call, OPTION_UNTIL);
  return parse_cells(call, flag_text(call, OPTION_CELLS), options->cells) &&
         flag_count(call, OPTION_THREADS, &options->threads) &&
         flag_positive(call, OPTION_CFL, &options->cfl) &&
         flag_positive(call, OPTION_DT, &options->dt) &&
         flag_number(call, OPTION_UNTIL, &options->until) &&
         flag_settings(call, OPTION_SET, false, &options->set);
}

bool is_first_rank(const invocation_t *call) {
  return !call->session->team || call->session->team->rank == 0;
}

void print_early_diagnostics(invocation_t *call) {
  if (is_first_rank(call)) print_diagnostics(call);
  call->printed = courant_session_diagnostic_count(call->session);
}

/* One write keeps them together among the output of other processes. */
void print_diagnostics(invocation_t *call) {
  GString *text = arena_string(call->log->arena);
  for (; call->printed < courant_session_diagnostic_count(call->session); call->printed++)
    g_string_append(text, courant_session_diagnostic(call->session, call->printed)->text);
  fputs(text->str, stderr);
}

void print_plot(const invocation_t *call, const courant_result *result) {
  bool output_is_data = flag_is_given(call, OPTION_JSON) || flag_is_given(call, OPTION_LATEX);
  const char *plot = courant_result_plot(result);
  if (plot) fputs(plot, output_is_data ? stderr : stdout);
}
