/* NumPy's format 1.0: an array of doubles whose last axis is x. If there are several unknowns and
 * quantities, they run along a first axis. */
#include "library/formats/output.h"

static void print_header(FILE *out, const simulation_t *simulation, int columns) {
  enum { PREAMBLE = 10, ALIGNMENT = 64 };
  GString *header = g_string_new(NULL);
  g_string_printf(header, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                  G_BYTE_ORDER == G_LITTLE_ENDIAN ? '<' : '>');
  if (columns > 1) g_string_append_printf(header, "%d, ", columns);
  for (int axis = simulation->instance->dimensions - 1; axis >= 0; axis--)
    g_string_append_printf(header, "%td, ", courant_points(&simulation->instance->axes[axis]));
  g_string_append(header, "), }");
  while ((PREAMBLE + header->len + 1) % ALIGNMENT != 0) g_string_append_c(header, ' ');
  fprintf(out, "\x93NUMPY%c%c%c%c%s\n", 1, 0, (int)((header->len + 1) % 256),
          (int)((header->len + 1) / 256), header->str);
  g_string_free(header, TRUE);
}

void npy_print(FILE *out, const simulation_t *simulation, columns_t quantities) {
  int columns = simulation->program->unknown_names.count + quantities.count;
  double room[CHUNK_LENGTH];
  if (out) print_header(out, simulation, columns);
  for (int column = 0; column < columns; column++)
    FOR_SOLUTION (chunk, simulation)
      if (out)
        fwrite(column_values(&chunk, quantities, column, room), sizeof *room, (size_t)chunk.n, out);
}
