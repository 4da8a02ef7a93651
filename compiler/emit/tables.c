/* The tables that a program reads in; out, their numbers as C, so that the kernel needs no file. */
#include "compiler/emit/emitter.h"

#include "compiler/support/words.h"
#include "runtime/vectors/table.h"

#include <string.h>

static void print_numbers(GString *out, const char *name, const double *numbers, ptrdiff_t count) {
  enum { ON_A_LINE = 4 };
  g_string_append_printf(out, "static const double %s[] = {", name);
  for (ptrdiff_t k = 0; k < count; k++) {
    digits_t digits = round_trip_digits(numbers[k]);
    g_string_append_printf(out, "%s%s%s,", k % ON_A_LINE ? " " : "\n    ", digits.text,
                           strpbrk(digits.text, ".e") ? "" : ".0");
  }
  g_string_append(out, "};\n");
}

/* Prints the table's arrays, and adds its entry to the list of all tables. */
static void print_table(arena_t *arena, GString *out, GString *entries, const courant_table *table,
                        int number) {
  ptrdiff_t count = 1;
  g_string_append_printf(entries, "    {%d, {%td, %td, %td}, {", table->dimensions,
                         table->counts[0], table->counts[1], table->counts[2]);
  for (int axis = 0; axis < table->dimensions; count *= table->counts[axis++]) {
    const char *places = arena_printf(arena, "courant_table%d_%s", number, axis_name(axis));
    print_numbers(out, places, table->places[axis], table->counts[axis]);
    g_string_append_printf(entries, "%s%s", axis > 0 ? ", " : "", places);
  }
  const char *values = arena_printf(arena, "courant_table%d_values", number);
  print_numbers(out, values, table->values, count);
  g_string_append_printf(entries, "}, %s},\n", values);
}

void print_tables(const emitter_t *emitter, GString *out) {
  const ir_graph_t *graph = emitter->program->graph;
  if (graph->tables.count == 0) return;
  print_runtime_file(out, "vectors/table.h");
  GString *entries = arena_string(emitter->arena);
  for (int k = 0; k < graph->tables.count; k++)
    print_table(emitter->arena, out, entries, graph->tables.items[k], k);
  g_string_append_printf(out, "static const courant_table all_tables[] = {\n%s", entries->str);
  g_string_append_printf(
      out,
      "};\n\n"
      "static bool tables_cover(int along, double lower, double upper, double spacing) {\n"
      "  for (int k = 0; k < %d; k++)\n"
      "    if (!table_covers(&all_tables[k], along, lower, upper, spacing)) return false;\n"
      "  return true;\n}\n\n",
      graph->tables.count);
}
