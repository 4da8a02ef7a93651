/* courant_emit: a scheme and an equation in; out, the files of their kernel, in memory and on
 * request in a folder. */
#include "library/emit/request.h"
#include "library/session/session.h"
#include "library/support/files.h"

#include <errno.h>
#include <string.h>

typedef LIST(courant_file) files_t;

static files_t files_of(arena_t *arena, const char *name, code_t code) {
  const struct {
    const char *extension, *text;
  } parts[] = {{"c", code.c.source}, {"h", code.c.header}, {"f90", code.fortran}};
  files_t files = {0};
  for (size_t k = 0; k < G_N_ELEMENTS(parts); k++)
    if (parts[k].text)
      LIST_PUSH(arena, files,
                (courant_file){arena_printf(arena, "%s.%s", name, parts[k].extension),
                               .text = parts[k].text});
  return files;
}

/* No file appears until all are whole. */
static bool write_all(context_t *context, const char *folder, files_t files) {
  enum { FOLDER_MODE = 0777 };
  if (g_mkdir_with_parents(folder, FOLDER_MODE) != 0)
    return !fail(context, COURANT_BAD_INPUT, "cannot make the folder '%s': %s", folder,
                 g_strerror(errno));
  pending_file_t *pending = ARENA_NEW(context->arena, pending_file_t, files.count);
  bool written = true;
  for (int k = 0; k < files.count && written; k++) {
    written = file_begin(context->log, files.items[k].path, &pending[k]);
    if (written) fputs(files.items[k].text, pending[k].stream);
    written = written && file_close(context->log, &pending[k]);
  }
  for (int k = 0; k < files.count; k++) {
    written = written && file_publish(context->log, &pending[k]);
    file_abandon(&pending[k]);
  }
  return written;
}

static void append_for_make(GString *out, const char *path) {
  for (const char *c = path; *c; c++)
    g_string_append_printf(out, "%s%c", *c == '$' ? "$" : strchr(" \t#:", *c) ? "\\" : "", *c);
}

/* A description that was loaded as text has no file for Make to watch. */
static const char *dependency_rule(context_t *context, files_t files) {
  GString *rule = arena_string(context->arena);
  FOR_EACH (file, files) {
    append_for_make(rule, file->path);
    g_string_append_c(rule, file + 1 < files.items + files.count ? ' ' : ':');
  }
  FOR_EACH (input, context->library->inputs.files)
    if (g_file_test((*input)->identity, G_FILE_TEST_EXISTS))
      append_for_make(g_string_append_c(rule, ' '), (*input)->identity);
  return g_string_append_c(rule, '\n')->str;
}

static const char *full_path(arena_t *arena, const char *path) {
  return arena_adopt(arena, g_canonicalize_filename(path, NULL), g_free);
}

/* Gives each file its path. */
static courant_outcome write_files(context_t *context, const char *folder, const char *depfile,
                                   files_t files) {
  arena_t *arena = context->arena;
  files_t all = {0};
  FOR_EACH (file, files) {
    file->path = arena_printf(arena, "%s/%s", folder, file->name);
    if (depfile && strcmp(full_path(arena, depfile), full_path(arena, file->path)) == 0)
      return fail(context, COURANT_BAD_USAGE, "--depfile would replace '%s'; give it another name",
                  file->path);
    LIST_PUSH(arena, all, *file);
  }
  if (depfile)
    LIST_PUSH(arena, all, (courant_file){.path = depfile, .text = dependency_rule(context, files)});
  return write_all(context, folder, all) ? COURANT_DONE : COURANT_BAD_INPUT;
}

static courant_outcome emit_files(context_t *context, const void *data, courant_result *result) {
  const courant_emit_options *options = data;
  code_request_t request;
  courant_outcome outcome = make_code_request(context, options, &request);
  if (outcome != COURANT_DONE) return outcome;
  code_t code;
  if (!compile_code(context->log, request, &code)) outcome = COURANT_BAD_INPUT;
  files_t files = files_of(context->arena, request.name, code);
  if (outcome == COURANT_DONE && options->output)
    outcome = write_files(context, options->output, options->depfile, files);
  if (outcome != COURANT_DONE && !code.dump) return outcome;

  json_t *names = json_array();
  result->json = json_pack("{s:s, s:o}", "name", request.name, "files", names);
  result->text = g_string_append(arena_string(context->arena), code.dump ? code.dump : "");
  if (outcome != COURANT_DONE) return outcome;
  FOR_EACH (file, files) {
    LIST_PUSH(context->arena, result->files, *file);
    json_array_append_new(names, json_string(file->name));
    if (file->path && !options->dump) g_string_append_printf(result->text, "%s\n", file->path);
  }
  return COURANT_DONE;
}

courant_outcome courant_emit(courant_session *session, const courant_emit_options *options,
                             courant_result **result) {
  return operate(session, emit_files, options, result);
}

size_t courant_result_file_count(const courant_result *result) {
  return result ? (size_t)result->files.count : 0;
}

const courant_file *courant_result_file(const courant_result *result, size_t index) {
  return index < courant_result_file_count(result) ? &result->files.items[index] : NULL;
}
