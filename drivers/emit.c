/* courant emit: writes a scheme for an equation as standalone C, or shows a stage on the way there.
 */
#include "compiler/emit/emit.h"
#include "compiler/lower/lower.h"
#include "compiler/optimise/optimise.h"
#include "compiler/support/words.h"
#include "drivers/command.h"
#include "drivers/files.h"

#include <errno.h>
#include <string.h>

static bool is_stage(context_t *context, const char *word) {
  name_list_t stages = word_list(context->arena, (const char *const[]){"syntax", "lowered", NULL});
  for (const pass_t *pass = passes; pass->name; pass++)
    LIST_PUSH(context->arena, stages, pass->name);
  LIST_PUSH(context->arena, stages, "c");
  FOR_EACH (stage, stages)
    if (strcmp(*stage, word) == 0) return true;
  fail(context, EXIT_BAD_USAGE, "'%s' is not a stage of the compiler", word);
  report_help(context->log, "the stages are %s", join_words(context->arena, stages, "and"));
  return false;
}

static bool usage_is_right(context_t *context) {
  const options_t *options = &context->options;
  const char *name = option_value(options, OPTION_NAME),
             *stage = option_value(options, OPTION_DUMP);
  const char *folder = option_value(options, OPTION_FOLDER);
  const char *fault = name ? emit_name_fault(context->arena, name) : NULL;
  if (fault) return !fail(context, EXIT_BAD_USAGE, "'%s' cannot name a kernel: %s", name, fault);
  if (!option_value(options, OPTION_EQUATION))
    return !fail(context, EXIT_BAD_USAGE, "'courant emit' needs --equation E");
  if (folder ? !*folder : !stage)
    return !fail(context, EXIT_BAD_USAGE, "'courant emit' needs -o DIR, or --dump STAGE");
  return !stage || is_stage(context, stage);
}

static const char *default_name(context_t *context, const ast_expr_t *scheme,
                                const program_t *program) {
  char *name =
      arena_printf(context->arena, "%s_%s", declaration_name(referenced_declaration(scheme)),
                   program->equation_name);
  g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
  return emit_name_fault(context->arena, name) ? "scheme" : name;
}

/* Neither file appears until both are whole. */
static bool write_files(context_t *context, const char *folder, const char *name, emitted_t code) {
  enum { FOLDER_MODE = 0777 };
  if (g_mkdir_with_parents(folder, FOLDER_MODE) != 0)
    return !fail(context, EXIT_BAD_INPUT, "cannot make the folder '%s': %s", folder,
                 g_strerror(errno));
  const char *const texts[] = {code.header, code.source};
  pending_file_t files[2] = {{0}};
  bool written = true;
  for (int k = 0; k < 2 && written; k++) {
    written = file_begin(
        context->log, arena_printf(context->arena, "%s/%s.%c", folder, name, "hc"[k]), &files[k]);
    if (written) fputs(texts[k], files[k].stream);
    written = written && file_close(context->log, &files[k]);
  }
  for (int k = 0; k < 2; k++) {
    written = written && file_publish(context->log, &files[k]);
    file_abandon(&files[k]);
  }
  return written;
}

static void dump_if(context_t *context, const char *stage, const program_t *program) {
  if (g_strcmp0(option_value(&context->options, OPTION_DUMP), stage) != 0) return;
  GString *text = arena_string(context->arena);
  program_print(text, program);
  fputs(text->str, stdout);
}

static exit_status_t run(context_t *context) {
  if (!usage_is_right(context)) return EXIT_BAD_USAGE;
  if (!check_user_files(context->library)) return EXIT_BAD_INPUT;
  const options_t *options = &context->options;
  const char *stage = option_value(options, OPTION_DUMP),
             *folder = option_value(options, OPTION_FOLDER);
  const ast_expr_t *reference = check_argument(
      context->library, "<equation>", option_value(options, OPTION_EQUATION), KIND_EQUATION, NULL);
  const declaration_t *equation = reference ? referenced_declaration(reference) : NULL;
  const ast_expr_t *scheme = check_argument(context->library, "<scheme>",
                                            options->operands.items[0], KIND_SCHEME, equation);
  if (!scheme || !equation) return EXIT_BAD_INPUT;
  if (g_strcmp0(stage, "syntax") == 0) {
    GString *text = arena_string(context->arena);
    ast_print(text, equation->syntax);
    ast_print(text, referenced_declaration(scheme)->syntax);
    fputs(text->str, stdout);
  }

  int dimensions = scheme_dimensions(scheme);
  for (int axis = dimensions; axis < AXIS_COUNT; axis++)
    if (equation->equation.along[axis][LINE_FLUX]) dimensions = axis + 1;
  if (!read_dimensions(context, &dimensions)) return EXIT_BAD_USAGE;
  const double *defaults = lower_params(context->log, equation, reference, NULL);
  program_t *program =
      lower_program(context->log, (lower_request_t){scheme, equation, reference, dimensions,
                                                    .defaults = defaults});
  if (context->log->errors > 0) return EXIT_BAD_INPUT;
  dump_if(context, "lowered", program);
  for (const pass_t *pass = passes; pass->name; pass++) {
    run_pass(pass, program);
    dump_if(context, pass->name, program);
  }
  if (!program_fits(context->log, program)) return EXIT_BAD_INPUT;
  const char *name = option_value(options, OPTION_NAME);
  if (!name) name = default_name(context, scheme, program);
  emitted_t code = emit(program, name);
  if (g_strcmp0(stage, "c") == 0) fputs(code.source, stdout);
  if (folder && !write_files(context, folder, name, code)) return EXIT_BAD_INPUT;
  if (!stage) printf("%s/%s.c\n%s/%s.h\n", folder, name, folder, name);
  return EXIT_DONE;
}

const command_t emit_command = {
    .name = "emit",
    .operands = "SCHEME",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a scheme as standalone C",
    .example = "'flux_limited(mc)' --equation burgers --name burgers_mc -o kernels",
    .options = (const option_t[]){OPTION_EQUATION, OPTION_AXES, OPTION_NAME, OPTION_FOLDER,
                                  OPTION_DUMP, OPTION_COUNT},
    .run = run,
};
