/* Stands in for libFuzzer: gives a target each file that is named, and then each quarter of it from
 * the start, as a file that was cut short would be. */
#include "tests/fuzz/target.h"

#include <stdio.h>

int main(int argc, char **argv) {
  for (int k = 1; k < argc; k++) {
    char *bytes = NULL;
    gsize size = 0;
    if (!g_file_get_contents(argv[k], &bytes, &size, NULL)) return 1;
    for (gsize quarters = 4; quarters > 0; quarters--)
      LLVMFuzzerTestOneInput((const uint8_t *)bytes, size * quarters / 4);
    g_free(bytes);
  }
  printf("%d inputs\n", argc - 1);
  return 0;
}
