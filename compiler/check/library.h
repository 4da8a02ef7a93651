/* The files of a compilation, and which declarations each can see.
 *
 * A name is sought in the file that uses it, then in what that file imports, then in the other
 * files that the user loaded, and last in the catalogue. The catalogue sees only itself. */
#ifndef COURANT_CHECK_LIBRARY_H
#define COURANT_CHECK_LIBRARY_H

#include "compiler/check/declarations.h"
#include "compiler/support/diagnostics.h"
#include "compiler/support/embedded.h"
#include "compiler/support/inputs.h"
#include "compiler/tables/cache.h"

typedef LIST(declaration_t *) declarations_t;
typedef LIST(module_t *) modules_t;

struct module {
  const source_t *source;
  const char *real_path; /* NULL in the catalogue */
  bool in_catalogue;
  bool is_private;
  bool loading;
  modules_t visible; /* all that it imports, directly or not */
  declarations_t declarations;
  GHashTable *by_name[DECL_KIND_COUNT];
  const struct library *library;
};

typedef struct library {
  arena_t *arena;
  diagnostics_t *log;
  modules_t catalogue, user_files;
  inputs_t inputs;
  table_cache_t *tables;
  netcdf_loader_t load_netcdf; /* the caller sets it, if tables may be NetCDF files */
  int check_depth;             /* of declarations whose checks wait on one another */
} library_t;

library_t *library_create(diagnostics_t *log, const embedded_file_t *catalogue);

/* Reads a user's file and its imports. Returns NULL, after an error, if it cannot be read. */
const module_t *library_load(library_t *library, const char *path);

/* Adds a user's file from memory. */
const module_t *library_add(library_t *library, const source_t *source);

/* Adds a description of the compiler's own, which sees only itself and which nothing else sees. */
const module_t *library_add_private(library_t *library, const char *text);

/* What `name` means in module `from` (NULL: on the command line), or NULL. Limiters are found as
 * DECL_FUNCTION. Two equally near declarations are an error at `name`. */
declaration_t *library_find(library_t *library, const module_t *from, decl_kind_t kind,
                            ast_name_t name);

/* Every declaration of a kind that `from` can see and that no other hides. */
declarations_t library_visible(library_t *library, const module_t *from, decl_kind_t kind);

#endif
