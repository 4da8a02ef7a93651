/* The tables that a program reads in; out, their numbers as C, so that the kernel needs no file. */
#include "compiler/emit/emitter.h"

#include "compiler/support/words.h"
#include "runtime/vectors/table.h"

#include <string.h>

static void print_numbers(GString *out, const double *numbers, ptrdiff_t count) {
  enum { ON_A_LINE = 4 };
  g_string_append(out, "(const double[]){");
  for (ptrdiff_t k = 0; k < count; k++) {
    digits_t digits = round_trip_digits(numbers[k]);
    g_string_append_printf(out, "%s%s%s,", k % ON_A_LINE ? " " : "\n      ", digits.text,
                           strpbrk(digits.text, ".e") ? "" : ".0");
  }
  g_string_append(out, "},");
}

void print_tables(const emitter_t *emitter, GString *out) {
  const ir_graph_t *graph = emitter->program->graph;
  if (graph->tables.count == 0) return;
  print_runtime_file(out, "vectors/table.h");
  g_string_append(out, "static const courant_table all_tables[] = {\n");
  FOR_EACH (each, graph->tables) {
    const courant_table *table = *each;
    ptrdiff_t count = 1;
    g_string_append_printf(out, "    {%d, {%td, %td, %td}, {", table->dimensions, table->counts[0],
                           table->counts[1], table->counts[2]);
    for (int axis = 0; axis < table->dimensions; count *= table->counts[axis++])
      print_numbers(out, table->places[axis], table->counts[axis]);
    print_numbers(g_string_append(out, "},\n     "), table->values, count);
    g_string_append(out, "},\n");
  }
  g_string_append_printf(
      out,
      "};\n\n"
      "static bool tables_cover(int along, double lower, double upper, double spacing) {\n"
      "  for (int k = 0; k < %d; k++)\n"
      "    if (!table_covers(&all_tables[k], along, lower, upper, spacing)) return false;\n"
      "  return true;\n}\n\n",
      graph->tables.count);
}
