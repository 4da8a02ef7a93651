#include "library/session/context.h"

#include "compiler/support/words.h"
#include "runtime/grid/grid.h"

#include <math.h>
#include <string.h>

courant_outcome fail(context_t *context, courant_outcome outcome, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report_error_list(context->log, (span_t){0}, format, arguments);
  va_end(arguments);
  return outcome;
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
  fail(context, COURANT_BAD_INPUT, "unknown %s '%s'", decl_kind_word(kind), name);
  if (!report_nearest(context->log, name, names))
    report_help(context->log, "'courant list' shows the catalogue; -f FILE loads your own");
  return NULL;
}

const char *copy_text(context_t *context, const char *text) {
  return text ? arena_strndup(context->arena, text, strlen(text)) : NULL;
}

name_list_t copy_texts(context_t *context, const char *const *texts) {
  name_list_t copies = {0};
  for (; texts && *texts; texts++) LIST_PUSH(context->arena, copies, copy_text(context, *texts));
  return copies;
}

bool check_positive(context_t *context, const char *flag, double value) {
  return (isfinite(value) && value >= 0) ||
         !fail(context, COURANT_BAD_USAGE, "--%s needs a positive number, not '%g'", flag, value);
}

bool check_count(context_t *context, const char *flag, ptrdiff_t count) {
  return (count >= 0 && count <= COURANT_MOST_CELLS) ||
         !fail(context, COURANT_BAD_USAGE, "--%s needs %s, not '%td'", flag,
               count < 0 ? "a whole number from 1 up" : "a number that memory can hold", count);
}

bool check_dimensions(context_t *context, int dimensions) {
  return (dimensions >= 0 && dimensions <= AXIS_COUNT) ||
         !fail(context, COURANT_BAD_USAGE, "--dimensions needs 1, 2 or 3, not '%d'", dimensions);
}

double *no_params(context_t *context, const declaration_t *equation) {
  double *params = ARENA_NEW(context->arena, double, equation->parameters.count);
  for (int k = 0; k < equation->parameters.count; k++) params[k] = NAN;
  return params;
}

static bool set_value(context_t *context, const char *flag, courant_setting setting,
                      double *value) {
  if (isnan(setting.value)) return true;
  if (isinf(setting.value))
    return !fail(context, COURANT_BAD_USAGE, "--%s needs a finite number, not '%g'", flag,
                 setting.value);
  if (isnan(*value) || *value == setting.value) {
    *value = setting.value;
    return true;
  }
  fail(context, COURANT_BAD_USAGE, "--%s gives '%s' two different values", flag, setting.name);
  report_help(context->log, "remove one of them");
  return false;
}

int set_param(context_t *context, const char *flag, const declaration_t *equation,
              courant_setting setting, double *params) {
  name_list_t names = {0};
  for (int k = 0; k < equation->parameters.count; k++) {
    LIST_PUSH(context->arena, names, equation->parameters.items[k].name.text);
    if (strcmp(names.items[k], setting.name) != 0) continue;
    if (!equation->parameters.items[k].varies)
      return set_value(context, flag, setting, &params[k]) ? k : -1;
    fail(context, COURANT_BAD_USAGE, "'%s' is a field; give it %s%s(%s = ...)'", setting.name,
         strcmp(flag, "set") == 0 ? "in the problem, as in 'equation " : "as in --equation '",
         declaration_name(equation), setting.name);
    return -1;
  }
  fail(context, COURANT_BAD_USAGE, "equation '%s' has no param '%s'", declaration_name(equation),
       setting.name);
  if (!report_nearest(context->log, setting.name, names))
    report_help(context->log, "it has %s",
                names.count ? join_words(context->arena, names, "and") : "none");
  return -1;
}
