/* Text or a .npy file in, which is read in each way that a description can ask for it. */
#include "compiler/tables/table.h"
#include "tests/fuzz/target.h"

static void read_table(arena_t *arena, const table_request_t *request) {
  diagnostics_t *log = diagnostics_create(arena);
  const courant_table *table = table_read(log, request);
  g_assert((table != NULL) == (log->errors == 0));
  for (int slope = 0; table && slope <= table->dimensions; slope++) {
    volatile double value = table_at(table, slope, (double[]){0.25, 0.5, 1});
    (void)value;
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  arena_t *arena = arena_create();
  input_t file = {"fuzzed", "fuzzed", (const char *)bytes, size};
  courant_axis axis = {.upper = 1, .cells = 2}, axes[] = {axis, axis, axis};
  const char *members[] = {"h", "u", "H"};
  const table_request_t requests[] = {
      {.dimensions = 1},
      {.dimensions = 2},
      {.dimensions = 1, .axes = axes},
      {.dimensions = 2, .axes = axes},
      {.dimensions = 3, .axes = axes, .column.name = "u"},
      {.dimensions = 1, .axes = axes, .column.number = 2},
      {.dimensions = 2, .axes = axes, .coordinates = {{.number = 2}, {.name = "u"}}},
      {.dimensions = 1, .axes = axes, .column.name = "u", .unknowns = 2, .members = {members, 3}},
  };
  for (size_t k = 0; k < G_N_ELEMENTS(requests); k++) {
    table_request_t request = requests[k];
    request.file = &file;
    read_table(arena, &request);
  }
  arena_destroy(arena);
  return 0;
}
