/* "SCHEME@EQUATION" in, as the command line gives them, with the whole catalogue in view. */
#include "tests/fuzz/target.h"

#include <string.h>

/* Reading the catalogue takes longer than most inputs do, so one library serves many. */
static library_t *shared_library(void) {
  enum { USES = 200 };
  static library_t *library;
  static int uses;
  if (uses++ % USES == 0) {
    if (library) arena_destroy(library->arena);
    library = library_create(diagnostics_create(arena_create()), embedded_catalogue);
    library->inputs.is_closed = true;
  }
  *library->log = *diagnostics_create(library->arena);
  return library;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  library_t *library = shared_library();
  char *text = arena_strndup(library->arena, (const char *)bytes, size),
       *second = strchr(text, '@');
  if (second) *second++ = '\0';
  const ast_expr_t *reference =
      check_argument(library, "<equation>", second ? second : "burgers", KIND_EQUATION, NULL);
  const declaration_t *equation = reference ? referenced_declaration(reference) : NULL;
  const ast_expr_t *scheme = check_argument(library, "<scheme>", text, KIND_SCHEME, equation);
  if (scheme && equation)
    lower_program(
        library->log,
        (lower_request_t){scheme, equation, reference, scheme_dimensions(scheme),
                          .defaults = lower_params(library->log, equation, reference, NULL)});
  return 0;
}
