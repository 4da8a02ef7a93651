#include "drivers/options.h"

#include <getopt.h>
#include <string.h>

enum { OPERAND = 1, FIRST_LONG_CODE = 256 };

typedef struct {
  const char *name;
  char letter;
  bool repeats;
  const char *value;
  const char *help;
} option_info_t;

#define OPTION_ROW(name, ...) [OPTION_##name] = {__VA_ARGS__},
static const option_info_t option_info[OPTION_COUNT] = {OPTIONS(OPTION_ROW)};

static bool is_allowed(const option_t *allowed, int option) {
  while (*allowed != OPTION_COUNT && (int)*allowed != option) allowed++;
  return *allowed != OPTION_COUNT || option == OPTION_FILE || option == OPTION_HELP;
}

const char *option_name(option_t option) { return option_info[option].name; }

const char *option_value(const options_t *options, option_t option) {
  return options->values[option].count > 0 ? options->values[option].items[0] : NULL;
}

static int option_of_code(const option_t *allowed, int code) {
  for (int option = 0; option < OPTION_COUNT; option++)
    if (is_allowed(allowed, option) &&
        (code == option_info[option].letter || code == FIRST_LONG_CODE + option))
      return option;
  return OPTION_COUNT;
}

static void report_unknown(diagnostics_t *log, const char *command, const char *word,
                           const option_t *allowed) {
  name_list_t names = {0};
  for (int option = 0; option < OPTION_COUNT; option++)
    if (is_allowed(allowed, option))
      LIST_PUSH(log->arena, names, arena_printf(log->arena, "--%s", option_name((option_t)option)));
  report_error(log, (span_t){0}, "'%s' is not an option of 'courant %s'", word, command);
  if (!report_nearest(log, word, names))
    report_help(log, "'courant %s --help' lists them", command);
}

/* getopt_long would take --ce for --cells, and a later option could make that mean something
 * else. */
static bool is_spelt_out(const char *word, int option) {
  size_t length = strlen(option_info[option].name);
  return word[1] != '-' || (strcspn(word + 2, "=") == length);
}

bool options_parse(diagnostics_t *log, int argc, char **argv, const option_t *allowed,
                   options_t *options) {
  struct option table[OPTION_COUNT + 1] = {{0}}, *entry = table;
  GString *letters = g_string_append(arena_string(log->arena), "-:");
  for (int option = 0; option < OPTION_COUNT; option++) {
    const option_info_t *info = &option_info[option];
    if (!is_allowed(allowed, option)) continue;
    *entry++ = (struct option){info->name, info->value ? required_argument : no_argument, NULL,
                               FIRST_LONG_CODE + option};
    if (info->letter) g_string_append_printf(letters, "%c%s", info->letter, info->value ? ":" : "");
  }
  for (;;) {
    const char *word = argv[optind];
    int code = getopt_long(argc, argv, letters->str, table, NULL);
    int option = option_of_code(allowed, code);
    if (code == -1) break;
    if (code == OPERAND) {
      LIST_PUSH(log->arena, options->operands, optarg);
      continue;
    }
    if (code == ':')
      report_error(log, (span_t){0}, "%s needs a value", word);
    else if (option == OPTION_COUNT || !is_spelt_out(word, option))
      report_unknown(log, argv[0], word, allowed);
    else if (options->values[option].count > 0 && option_info[option].value &&
             !option_info[option].repeats)
      report_error(log, (span_t){0}, "--%s is given twice", option_name((option_t)option));
    else
      LIST_PUSH(log->arena, options->values[option], optarg ? optarg : "");
    if (log->errors > 0) return false;
  }
  for (; optind < argc; optind++) LIST_PUSH(log->arena, options->operands, argv[optind]);
  return true;
}

void options_print_help(FILE *out, const option_t *allowed) {
  for (int option = 0; option < OPTION_COUNT; option++) {
    const option_info_t *info = &option_info[option];
    if (!is_allowed(allowed, option)) continue;
    char letter[] = {'-', info->letter, ',', '\0'};
    char *form = g_strdup_printf("%3s --%s %s", info->letter ? letter : "", info->name,
                                 info->value ? info->value : "");
    fprintf(out, "  %-24s%s%s\n", form, info->help, info->repeats ? " (repeatable)" : "");
    g_free(form);
  }
}
