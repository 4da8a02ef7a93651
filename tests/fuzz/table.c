/* A CSV or .npy file in, which is read in each way that a description can ask for it. */
#include "compiler/tables/table.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  arena_t *arena = arena_create();
  input_t file = {"fuzzed", "fuzzed", (const char *)bytes, size};
  courant_axis axis = {.upper = 1, .cells = 2}, axes[] = {axis, axis, axis};
  for (int way = 0; way < 6; way++) {
    table_request_t request = {&file, .column = {way / 2 == 1 ? "u" : NULL, way / 2 == 2 ? 2 : 0},
                               .dimensions = 1 + way % 3, .axes = way > 0 ? axes : NULL};
    diagnostics_t *log = diagnostics_create(arena);
    const courant_table *table = table_read(log, &request);
    g_assert((table != NULL) == (log->errors == 0));
    for (int slope = 0; table && slope <= table->dimensions; slope++) {
      volatile double value = table_at(table, slope, (double[]){0.25, 0.5, 1});
      (void)value;
    }
  }
  arena_destroy(arena);
  return 0;
}
