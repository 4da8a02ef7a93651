/* courant show: the source of everything that has a name, ready to be copied and changed. */
#include "drivers/command.h"

static const decl_kind_t name_spaces[] = {DECL_SCHEME, DECL_FUNCTION, DECL_EQUATION, DECL_PROBLEM};

static exit_status_t report_unknown(context_t *context, const char *name) {
  name_list_t names = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(name_spaces); k++) {
    declarations_t visible = library_visible(context->library, NULL, name_spaces[k]);
    FOR_EACH (declaration, visible)
      LIST_PUSH(context->arena, names, declaration_name(*declaration));
  }
  fail(context, EXIT_BAD_INPUT, "nothing is named '%s'", name);
  if (!report_nearest(context->log, name, names))
    report_help(context->log, "'courant list' shows every name");
  return EXIT_BAD_INPUT;
}

static exit_status_t run(context_t *context) {
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  ast_name_t name = {.text = context->options.operands.items[0]};
  int shown = 0;
  for (size_t k = 0; k < G_N_ELEMENTS(name_spaces); k++) {
    const declaration_t *declaration = library_find(context->library, NULL, name_spaces[k], name);
    if (!declaration) continue;
    span_t span = declaration->syntax->span;
    printf("%s# %s:%d\n%s\n", shown++ ? "\n" : "", span.source->path, span_position(span).line,
           span_text(context->arena, span_with_comment(span)));
  }
  if (shown == 0) return report_unknown(context, name.text);
  return context->log->errors > 0 ? EXIT_BAD_INPUT : EXIT_DONE;
}

const command_t show_command = {
    .name = "show",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print the source of a declaration",
    .example = "flux_limited",
    .options = (const option_t[]){OPTION_COUNT},
    .run = run,
};
