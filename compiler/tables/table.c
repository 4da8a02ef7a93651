/* Picks the reader for a file by its contents, and the column for a request. */
#include "compiler/tables/table.h"

#include "compiler/support/words.h"
#include "compiler/tables/headings.h"
#include "compiler/tables/readers.h"

#include <string.h>

bool refuse_table(const table_file_t *file, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *fault = arena_adopt(file->log->arena, g_strdup_vprintf(format, arguments), g_free);
  va_end(arguments);
  report_error(file->log, file->request.wanted_at, "'%s' %s", file->request.file->path, fault);
  return false;
}

void warn_of_table(const table_file_t *file, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *doubt = arena_adopt(file->log->arena, g_strdup_vprintf(format, arguments), g_free);
  va_end(arguments);
  report_warning(file->log, file->request.wanted_at, "'%s' %s", file->request.file->path, doubt);
}

void warn_of_other_case(const table_file_t *file, const table_column_t *column, const char *name) {
  warn_of_table(file, "has no %s '%s', so '%s' is taken for it", file->noun, name, column->name);
  report_help(file->log, "if they are the same quantity, write both in the same case");
}

bool chooses_coordinates(const table_request_t *request) {
  bool chooses = false;
  for (int axis = 0; axis < AXIS_COUNT; axis++) chooses |= is_chosen(request->coordinates[axis]);
  return chooses;
}

void help_with_coordinates(const table_file_t *file, name_list_t headings) {
  name_list_t names = {0};
  FOR_EACH (heading, headings)
    if (match_heading(*heading, "t") == MATCH_NONE &&
        match_heading(*heading, "time") == MATCH_NONE &&
        !has_pattern(*heading, "^(t|time)_(s|h|min)$"))
      LIST_PUSH(file->log->arena, names, *heading);
  if (names.count < headings.count) {
    report_help(file->log, "a table is a function of the place, and cannot be one of time");
    if (names.count <= file->request.dimensions) return;
  }
  GString *example = arena_string(file->log->arena);
  for (int axis = 0; axis < file->request.dimensions; axis++) {
    const char *name = axis < names.count ? names.items[axis] : "NAME";
    FOR_EACH (each, names)
      if (geographic_axis(*each) == axis) name = *each;
    g_string_append_printf(example, ", %s = \"%s\"", axis_name(axis), name);
  }
  if (file->request.unknowns > 0)
    report_help(file->log,
                "rename them, or choose them in the problem: initial %s = table(FILE, COLUMN%s)",
                file->request.members.items[0], example->str);
  else
    report_help(file->log, "say which are the coordinates, as in table(FILE%s)", example->str);
}

static bool copy_samples(const table_file_t *file, int position, samples_t *samples) {
  (void)position;
  *samples = *(const samples_t *)file->contents;
  return true;
}

bool open_single_grid(table_file_t *file, const samples_t *samples, const char *what) {
  if (chooses_coordinates(&file->request))
    return refuse_table(file, "is %s, so it has no columns of coordinates to choose", what);
  samples_t *kept = ARENA_NEW(file->log->arena, samples_t, 1);
  *kept = *samples;
  file->contents = kept;
  file->read = copy_samples;
  file->noun = "grid";
  LIST_PUSH(file->log->arena, file->columns, (table_column_t){.number = 1});
  return true;
}

static bool open_by_format(table_file_t *file) {
  const input_t *input = file->request.file;
  if (is_npy(input)) return npy_open(file);
  if (is_netcdf(input)) return netcdf_open(file);
  const source_t *text = source_decode(file->log->arena, input->path, input->bytes, input->size);
  if (!is_readable_format(file, text)) return false;
  return is_esri_grid(text) ? esri_open(file, text) : csv_open(file, text);
}

table_file_t *table_open(diagnostics_t *log, const table_request_t *request) {
  table_file_t *file = ARENA_NEW(log->arena, table_file_t, 1);
  *file = (table_file_t){log, *request, .noun = "column"};
  for (int axis = request->dimensions; axis < AXIS_COUNT; axis++) {
    if (!is_chosen(request->coordinates[axis])) continue;
    refuse_table(file, "is given a coordinate %s, but the grid has %d dimension%s", axis_name(axis),
                 request->dimensions, plural(request->dimensions));
    return NULL;
  }
  return open_by_format(file) ? file : NULL;
}

const courant_table *table_column(const table_file_t *file, const table_column_t *column) {
  samples_t samples = {0};
  return file->read(file, column->position, &samples) ? table_of_samples(file, samples) : NULL;
}

const char *table_column_list(const table_file_t *file) {
  enum { MOST_SHOWN = 12 };
  arena_t *arena = file->log->arena;
  name_list_t names = {0};
  FOR_EACH (column, file->columns)
    if (names.count < MOST_SHOWN)
      LIST_PUSH(arena, names,
                column->name ? column->name : arena_printf(arena, "%d", column->number));
  if (file->columns.count > MOST_SHOWN)
    LIST_PUSH(arena, names, arena_printf(arena, "%d more", file->columns.count - MOST_SHOWN));
  return names.count > 0 ? join_words(arena, names, "and") : "none";
}

/* A heading that names another member of the state better, as H does beside h, belongs to that. */
static match_t match_column(const table_file_t *file, const table_column_t *column,
                            const char *name) {
  match_t match = column->name ? match_heading(column->name, name) : MATCH_NONE;
  FOR_EACH (member, file->request.members)
    if (match != MATCH_NONE && match_heading(column->name, *member) > match) return MATCH_NONE;
  return match;
}

const table_column_t *table_find(const table_file_t *file, const char *name, bool *is_other_case) {
  const table_column_t *found = NULL, *rival = NULL;
  match_t best = MATCH_NONE;
  FOR_EACH (column, file->columns) {
    match_t match = match_column(file, column, name);
    if (match == MATCH_NONE || match < best) continue;
    rival = match == best ? column : NULL;
    if (match > best) found = column;
    best = match;
  }
  *is_other_case = best == MATCH_OTHER_CASE;
  if (!rival) return found;
  refuse_table(file, "has two %ss that could be '%s': '%s' and '%s'", file->noun, name, found->name,
               rival->name);
  report_help(file->log, "rename one of them");
  return NULL;
}

const table_column_t *table_only_column(const table_file_t *file) {
  if (file->columns.count == 1) return file->columns.items;
  const table_column_t *only = NULL;
  FOR_EACH (column, file->columns) {
    if (column->is_unlikely) continue;
    if (only) return NULL;
    only = column;
  }
  return only;
}

static const table_column_t *chosen_column(const table_file_t *file) {
  column_choice_t choice = file->request.column;
  int errors = file->log->errors;
  bool is_other_case = false;
  const table_column_t *chosen = choice.name ? table_find(file, choice.name, &is_other_case) : NULL;
  if (!is_chosen(choice)) chosen = table_only_column(file);
  FOR_EACH (column, file->columns)
    if (column->number == choice.number) chosen = column;
  if (chosen && is_other_case) warn_of_other_case(file, chosen, choice.name);
  if (chosen || file->log->errors > errors) return chosen;
  if (choice.name)
    refuse_table(file, "has no %s '%s'", file->noun, choice.name);
  else if (choice.number > 0)
    refuse_table(file, "has no %s %d of values", file->noun, choice.number);
  else
    refuse_table(file, "has %d %ss of values", file->columns.count, file->noun);
  if (file->columns.count > 0)
    report_help(file->log, "choose with table(FILE, COLUMN) among %s", table_column_list(file));
  return NULL;
}

const courant_table *table_read(diagnostics_t *log, const table_request_t *request) {
  const table_file_t *file = table_open(log, request);
  const table_column_t *column = file ? chosen_column(file) : NULL;
  return column ? table_column(file, column) : NULL;
}
