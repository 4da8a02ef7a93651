#include "library/compile/toolchain.h"

#include "compiler/emit/emit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>

#if defined(__x86_64__) || defined(__i386__)
#define THIS_PROCESSOR "-march=native"
#else
#define THIS_PROCESSOR ""
#endif

/* The kernel says where multiply-adds are fused; the compiler must add none of its own. It also
 * says where vectors and unrolling pay, and looking for more would take a third of the compiler's
 * time. */
static const char own_flags[] = "-std=c11 -O2 " THIS_PROCESSOR " -ffp-contract=off -fno-math-errno "
                                "-fno-unroll-loops -fno-tree-vectorize -fno-tree-slp-vectorize "
                                "-fPIC -shared -D" EMIT_KERNEL_ONLY_MACRO;

/* These follow the user's flags. A kernel must see values that are not finite. */
static const char strict_flags[] = "-fno-fast-math -fno-math-errno -ffp-contract=off";

/* A sanitized command builds its kernels likewise. They link no sanitizer's library but use the
 * command's, so either compiler serves. */
#ifdef COURANT_SANITIZER_FLAGS
static const char sanitizer_flags[] = COURANT_SANITIZER_FLAGS " -nodefaultlibs";
#else
static const char sanitizer_flags[] = "";
#endif

static bool append_words(diagnostics_t *log, name_list_t *list, const char *text) {
  char **words = NULL;
  if (!text || !text[strspn(text, " \t")]) return true;
  if (!g_shell_parse_argv(text, NULL, &words, NULL)) {
    report_error(log, (span_t){0}, "cannot split '%s' into words: a quote is not closed", text);
    return false;
  }
  for (char **word = words; *word; word++)
    LIST_PUSH(log->arena, *list, arena_printf(log->arena, "%s", *word));
  g_strfreev(words);
  return true;
}

static const char *program_path(arena_t *arena, const char *name) {
  return arena_adopt(arena, g_find_program_in_path(name), g_free);
}

static const char *setting(const char *variable) {
  const char *value = g_getenv(variable);
  return value && value[strspn(value, " \t")] ? value : NULL;
}

/* An upgrade changes a program's size or date. Every word is tried, for wrappers such as ccache. */
static void describe_command(arena_t *arena, GString *identity, name_list_t command) {
  FOR_EACH (word, command) {
    const char *path = (*word)[0] == '-' ? NULL : program_path(arena, *word);
    struct stat status;
    g_string_append_printf(identity, "%s\n", *word);
    if (path && stat(path, &status) == 0)
      g_string_append_printf(
          identity, "%s %lld %lld.%ld\n", (char *)arena_adopt(arena, realpath(path, NULL), free),
          (long long)status.st_size, (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  }
  static const char *const variables[] = {"CPATH",           "C_INCLUDE_PATH",
                                          "LIBRARY_PATH",    "COMPILER_PATH",
                                          "GCC_EXEC_PREFIX", "CCC_OVERRIDE_OPTIONS"};
  for (size_t k = 0; k < G_N_ELEMENTS(variables); k++)
    if (setting(variables[k]))
      g_string_append_printf(identity, "%s=%s\n", variables[k], setting(variables[k]));
}

/* Where the processor cannot be learnt, the machine's name keeps a shared cache safe. */
static void describe_processor(GString *identity) {
  static const char *const keys[] = {"vendor_id", "cpu family", "model",
                                     "flags",     "Features",   "CPU "};
  struct utsname system;
  FILE *info = fopen("/proc/cpuinfo", "r");
  if (uname(&system) == 0)
    g_string_append_printf(identity, "%s %s\n", system.machine, info ? "" : system.nodename);
  if (!info) return;
  char *line = NULL;
  size_t capacity = 0;
  while (getline(&line, &capacity, info) > 1)
    for (size_t k = 0; k < G_N_ELEMENTS(keys); k++)
      if (g_str_has_prefix(line, keys[k])) g_string_append(identity, line);
  free(line);
  fclose(info);
}

bool toolchain_find(diagnostics_t *log, toolchain_t *toolchain) {
  const char *compiler = setting("COURANT_CC");
  if (!compiler && program_path(log->arena, "clang")) compiler = "clang";
  if (!compiler) compiler = setting("CC") ? setting("CC") : "cc";
  name_list_t command = {0};
  if (!append_words(log, &command, compiler)) return false;
  if (command.count == 0 || !program_path(log->arena, command.items[0])) {
    report_error(log, (span_t){0}, "a run needs a C compiler, and '%s' was not found", compiler);
    report_help(log, "install the package clang or gcc, or name a compiler in COURANT_CC");
    return false;
  }
  if (!append_words(log, &command, own_flags) || !append_words(log, &command, sanitizer_flags) ||
      !append_words(log, &command, setting("COURANT_CFLAGS")) ||
      !append_words(log, &command, strict_flags))
    return false;
  GString *identity = arena_string(log->arena);
  describe_command(log->arena, identity, command);
  describe_processor(identity);
  *toolchain = (toolchain_t){command, identity->str};
  return true;
}

bool toolchain_compile(diagnostics_t *log, const toolchain_t *toolchain, const char *source_path,
                       const char *object_path) {
  const char *const ending[] = {source_path, "-o", object_path, "-lm", NULL};
  name_list_t words = {0};
  FOR_EACH (word, toolchain->command) LIST_PUSH(log->arena, words, *word);
  for (size_t k = 0; k < G_N_ELEMENTS(ending); k++) LIST_PUSH(log->arena, words, ending[k]);

  char *complaint = NULL;
  int status = 0;
  GError *error = NULL;
  bool compiled = g_spawn_sync(NULL, (char **)words.items, NULL,
                               G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL,
                               &complaint, &status, &error) &&
                  g_spawn_check_wait_status(status, &error);
  if (!compiled) {
    report_error(log, (span_t){0}, "the C compiler '%s' failed: %s", words.items[0],
                 error->message);
    report_help(
        log, "check that it can build a shared library, and check COURANT_CC and COURANT_CFLAGS");
    if (complaint) report_output(log, complaint);
  }
  g_clear_error(&error);
  g_free(complaint);
  return compiled;
}
