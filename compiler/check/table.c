/* table("FILE", COLUMN, x = COLUMN ...) in; out, the same with its file read and each argument in
 * its place. */
#include "compiler/check/table.h"

#include "compiler/check/scope.h"
#include "compiler/support/limits.h"

#include <string.h>

enum { ARGUMENT_FILE, ARGUMENT_COLUMN, ARGUMENT_X, ARGUMENT_COUNT = ARGUMENT_X + AXIS_COUNT };
static const char *const labels[ARGUMENT_COUNT] = {"file", "column", "x", "y", "z"};

/* No choice, if the argument is absent or is neither a name nor a number from 1 up. */
static column_choice_t choice_of(const ast_expr_t *argument) {
  guint64 number = 0;
  if (argument && argument->kind == AST_STRING)
    return (column_choice_t){.name = argument->name.text};
  if (argument && argument->kind == AST_NUMBER)
    g_ascii_string_to_unsigned(argument->name.text, 10, 1, G_MAXINT, &number, NULL);
  return (column_choice_t){.number = (int)number};
}

table_request_t table_request_of(const ast_expr_t *call) {
  ast_expr_t *const *arguments = call->meaning->arguments;
  table_request_t request = {call->meaning->table, call->span,
                             .column = choice_of(arguments[ARGUMENT_COLUMN])};
  for (int axis = 0; axis < AXIS_COUNT; axis++)
    request.coordinates[axis] = choice_of(arguments[ARGUMENT_X + axis]);
  return request;
}

static bool refuse_argument(scope_t *scope, span_t where, const char *fault) {
  report_error(scope->log, where, "%s", fault);
  report_help(scope->log, "write table(\"bed.csv\"), table(\"state.csv\", \"h\") or "
                          "table(\"dem.csv\", x = \"lon\", y = \"lat\"); it is taken at the place "
                          "where it is used");
  return false;
}

static bool place_argument(scope_t *scope, ast_expr_t *argument, ast_expr_t **arguments) {
  const char *label = argument->label.text;
  int slot = !label && arguments[ARGUMENT_FILE] ? ARGUMENT_COLUMN : ARGUMENT_FILE;
  while (label && slot < ARGUMENT_COUNT && strcmp(label, labels[slot]) != 0) slot++;
  if (slot == ARGUMENT_COUNT)
    return refuse_argument(scope, argument->label.span,
                           arena_printf(scope->arena, "'table' has no parameter '%s'", label));
  if (arguments[slot])
    return refuse_argument(
        scope, argument->span,
        arena_printf(scope->arena, "the table's %s is already given", labels[slot]));
  arguments[slot] = argument;
  return (slot == ARGUMENT_FILE ? argument->kind == AST_STRING : is_chosen(choice_of(argument))) ||
         refuse_argument(scope, argument->span,
                         "a table takes a file's name, and perhaps a column's name or number");
}

type_t check_table(scope_t *scope, ast_expr_t *call) {
  ast_expr_t **arguments = ARENA_NEW(scope->arena, ast_expr_t *, ARGUMENT_COUNT);
  FOR_EACH (argument, call->args)
    if (!place_argument(scope, *argument, arguments)) return BAD_TYPE;
  const ast_expr_t *file = arguments[ARGUMENT_FILE];
  if (!file || call->along) {
    refuse_argument(scope, call->span,
                    file ? "a table has a coordinate for each axis, so it takes no 'along'"
                         : "a table needs a file's name");
    return BAD_TYPE;
  }
  const char *path = path_beside(scope->arena, call->span.source->path, file->name.text),
             *why = NULL;
  const input_t *input =
      input_read(scope->arena, &scope->library->inputs, path, LIMIT_TABLE_BYTES, &why);
  if (!input) {
    report_error(scope->log, file->span, "cannot read '%s': %s", path, why);
    report_help(scope->log, "a table's path is relative to the file that names it");
    return BAD_TYPE;
  }
  give_meaning(scope, call,
               (meaning_t){MEANS_BUILTIN, .builtin = BUILTIN_TABLE, .table = input,
                           .in_boundary = scope->place & IN_BOUNDARY, .arguments = arguments});
  return (type_t){KIND_NUMBER, CENTRING_NONE};
}
