#include "drivers/command.h"

#include "compiler/lower/lower.h"
#include "runtime/grid/grid.h"

#include <math.h>

exit_status_t fail(context_t *context, exit_status_t status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_error_list(context->log, (span_t){0}, format, arguments);
  va_end(arguments);
  return status;
}

const declaration_t *find_named(context_t *context, decl_kind_t kind, const char *name) {
  int errors = context->log->errors;
  declaration_t *found = library_find(context->library, NULL, kind, (ast_name_t){.text = name});
  if (found)
    return context->log->errors == errors && check_declaration(context->library, found) ? found
                                                                                        : NULL;
  name_list_t names = {0};
  declarations_t visible = library_visible(context->library, NULL, kind);
  FOR_EACH (declaration, visible) LIST_PUSH(context->arena, names, declaration_name(*declaration));
  fail(context, EXIT_BAD_INPUT, "unknown %s '%s'", decl_kind_word(kind), name);
  if (!report_nearest(context->log, name, names))
    report_help(context->log, "'courant list' shows the catalogue; -f FILE loads your own");
  return NULL;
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

static bool refuse(context_t *context, option_t option, const char *text, const char *needed) {
  fail(context, EXIT_BAD_USAGE, "--%s needs %s, not '%s'", option_name(option), needed, text);
  return false;
}

bool read_number(context_t *context, option_t option, const char *text, double *value) {
  *value = number_in(text);
  return isfinite(*value) || refuse(context, option, text, "a finite number");
}

bool read_positive(context_t *context, option_t option, const char *text, double *value) {
  *value = number_in(text);
  return (isfinite(*value) && *value > 0) || refuse(context, option, text, "a positive number");
}

bool read_count(context_t *context, option_t option, const char *text, ptrdiff_t *count) {
  double value = number_in(text);
  if (!(value >= 1 && value == floor(value)))
    return refuse(context, option, text, "a whole number from 1 up");
  if (value > (double)COURANT_MOST_CELLS)
    return refuse(context, option, text, "a number that memory can hold");
  *count = (ptrdiff_t)value;
  return true;
}

bool read_dimensions(context_t *context, int *dimensions) {
  const char *text = option_value(&context->options, OPTION_AXES);
  double value = text ? number_in(text) : NAN;
  if (value == 1 || value == 2 || value == AXIS_COUNT) *dimensions = (int)value;
  return !text || value == *dimensions || refuse(context, OPTION_AXES, text, "1, 2 or 3");
}
