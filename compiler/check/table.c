/* table("FILE") or table("FILE", COLUMN) in; out, the same with its file read. */
#include "compiler/check/scope.h"

#include "compiler/support/limits.h"

type_t check_table(scope_t *scope, ast_expr_t *call) {
  const ast_expr_t *file = call->args.items[0],
                   *column = call->args.count > 1 ? call->args.items[1] : NULL;
  guint64 number = 0;
  if (file->kind != AST_STRING ||
      (column && column->kind != AST_STRING &&
       !(column->kind == AST_NUMBER &&
         g_ascii_string_to_unsigned(column->name.text, 10, 1, G_MAXINT, &number, NULL)))) {
    report_error(scope->log, (file->kind != AST_STRING || !column ? file : column)->span,
                 "a table takes a file's name, and perhaps a column's name or number");
    report_help(scope->log, "write table(\"bed.csv\") or table(\"state.csv\", \"h\"); it is taken "
                            "at the place where it is used");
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
  give_meaning(
      scope, call,
      (meaning_t){MEANS_BUILTIN, .builtin = BUILTIN_TABLE, .slot = (int)number, .table = input});
  return (type_t){KIND_NUMBER, HOME_NONE};
}
