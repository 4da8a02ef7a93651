#include "compiler/check/library.h"

#include "compiler/support/limits.h"
#include "compiler/syntax/parse.h"

#include <string.h>

enum { RANK_COUNT = 4 };

static decl_kind_t name_space(decl_kind_t kind) {
  return kind == DECL_LIMITER ? DECL_FUNCTION : kind;
}

static declaration_t *find_in(const module_t *module, decl_kind_t kind, const char *name) {
  return g_hash_table_lookup(module->by_name[name_space(kind)], name);
}

static void declare(library_t *library, module_t *module, const ast_decl_t *syntax) {
  const declaration_t *earlier = find_in(module, syntax->kind, syntax->name.text);
  if (earlier) {
    report_error(library->log, syntax->name.span, "there is already a %s named '%s' in this file",
                 decl_kind_word(earlier->syntax->kind), syntax->name.text);
    report_note(library->log, earlier->syntax->name.span, "it is here");
    report_help(library->log, "rename one of them");
    return;
  }
  declaration_t *declaration = ARENA_NEW(library->arena, declaration_t, 1);
  *declaration = (declaration_t){.syntax = syntax, .module = module};
  LIST_PUSH(library->arena, module->declarations, declaration);
  g_hash_table_insert(module->by_name[name_space(syntax->kind)], (char *)syntax->name.text,
                      declaration);
}

static void make_visible(library_t *library, module_t *module, module_t *imported) {
  FOR_EACH (known, module->visible)
    if (*known == imported) return;
  LIST_PUSH(library->arena, module->visible, imported);
}

static module_t *load(library_t *library, const char *path, span_t wanted_at, int depth);

static void import(library_t *library, module_t *module, ast_name_t file, int depth) {
  const char *path = path_beside(library->arena, module->source->path, file.text);
  if (depth >= LIMIT_IMPORT_DEPTH) {
    report_error(library->log, file.span, "imports are nested more than %d deep",
                 LIMIT_IMPORT_DEPTH);
    return;
  }
  module_t *imported = load(library, path, file.span, depth + 1);
  if (!imported) return;
  if (imported->loading) {
    report_error(library->log, file.span, "'%s' imports itself through this line", file.text);
    report_help(library->log, "move what the files share into a file of its own");
    return;
  }
  make_visible(library, module, imported);
  FOR_EACH (indirect, imported->visible) make_visible(library, module, *indirect);
}

static module_t *add(library_t *library, module_t identity, int depth) {
  module_t *module = ARENA_NEW(library->arena, module_t, 1);
  *module = identity;
  module->library = library;
  for (int kind = 0; kind < DECL_KIND_COUNT; kind++)
    module->by_name[kind] = arena_table(library->arena, g_str_hash, g_str_equal);
  modules_t *layer = module->in_catalogue ? &library->catalogue : &library->user_files;
  if (!module->is_private) LIST_PUSH(library->arena, *layer, module);

  ast_file_t file = parse_file(library->log, module->source);
  FOR_EACH (syntax, file.decls) declare(library, module, *syntax);
  module->loading = true;
  FOR_EACH (name, file.imports) import(library, module, *name, depth);
  module->loading = false;
  return module;
}

static module_t *load(library_t *library, const char *path, span_t wanted_at, int depth) {
  const char *why = NULL;
  const input_t *file = input_read(library->arena, &library->inputs, path, LIMIT_FILE_BYTES, &why);
  FOR_EACH (module, library->user_files)
    if (file && g_strcmp0((*module)->real_path, file->identity) == 0) return *module;
  if (file)
    return add(library,
               (module_t){source_decode(library->arena, path, file->bytes, file->size),
                          .real_path = file->identity},
               depth);
  report_error(library->log, wanted_at, "cannot read '%s': %s", path, why);
  if (wanted_at.source) report_help(library->log, "an import is relative to the importing file");
  return NULL;
}

library_t *library_create(diagnostics_t *log, const embedded_file_t *catalogue) {
  library_t *library = ARENA_NEW(log->arena, library_t, 1);
  *library = (library_t){.arena = log->arena, .log = log, .tables = table_cache_create(log->arena)};
  for (const embedded_file_t *file = catalogue; file->path; file++) {
    const source_t *source = source_decode(log->arena, file->path, file->text, strlen(file->text));
    add(library, (module_t){.source = source, .in_catalogue = true}, 0);
  }
  return library;
}

const module_t *library_load(library_t *library, const char *path) {
  return load(library, path, (span_t){0}, 0);
}

const module_t *library_add(library_t *library, const source_t *source) {
  return add(library, (module_t){.source = source}, 0);
}

const module_t *library_add_private(library_t *library, const char *text) {
  return add(
      library,
      (module_t){source_decode(library->arena, "<model>", text, strlen(text)), .is_private = true},
      0);
}

/* The modules that `from` sees, in ranks from the nearest. */
static void rank_modules(library_t *library, const module_t *from, modules_t ranks[RANK_COUNT]) {
  memset(ranks, 0, RANK_COUNT * sizeof *ranks);
  if (from && from->is_private) {
    LIST_PUSH(library->arena, ranks[0], (module_t *)from);
    return;
  }
  ranks[3] = library->catalogue;
  if (from && from->in_catalogue) return;
  ranks[2] = library->user_files;
  if (!from) return;
  LIST_PUSH(library->arena, ranks[0], (module_t *)from);
  ranks[1] = from->visible;
}

static bool imports(const module_t *importer, const module_t *imported) {
  FOR_EACH (module, importer->visible)
    if (*module == imported) return true;
  return false;
}

/* Within a rank, a file's declaration hides those of the files that it imports. */
static bool hidden_in_rank(modules_t rank, const module_t *module, decl_kind_t kind,
                           const char *name) {
  FOR_EACH (other, rank)
    if (find_in(*other, kind, name) && imports(*other, module)) return true;
  return false;
}

declaration_t *library_find(library_t *library, const module_t *from, decl_kind_t kind,
                            ast_name_t name) {
  modules_t ranks[RANK_COUNT];
  rank_modules(library, from, ranks);
  declaration_t *found = NULL;
  for (int rank = 0; rank < RANK_COUNT && !found; rank++) {
    FOR_EACH (module, ranks[rank]) {
      declaration_t *here = find_in(*module, kind, name.text);
      if (!here || hidden_in_rank(ranks[rank], *module, kind, name.text)) continue;
      if (found) {
        report_error(library->log, name.span, "two files declare a %s named '%s'",
                     decl_kind_word(here->syntax->kind), name.text);
        report_note(library->log, found->syntax->name.span, "one is here");
        report_note(library->log, here->syntax->name.span, "the other is here");
        report_help(library->log, "rename one of them");
        break;
      }
      found = here;
    }
  }
  return found;
}

declarations_t library_visible(library_t *library, const module_t *from, decl_kind_t kind) {
  modules_t ranks[RANK_COUNT];
  rank_modules(library, from, ranks);
  GHashTable *seen = g_hash_table_new(g_str_hash, g_str_equal);
  declarations_t visible = {0};
  for (int rank = 0; rank < RANK_COUNT; rank++)
    FOR_EACH (module, ranks[rank])
      FOR_EACH (declaration, (*module)->declarations)
        if (name_space((*declaration)->syntax->kind) == name_space(kind) &&
            g_hash_table_add(seen, (char *)declaration_name(*declaration)))
          LIST_PUSH(library->arena, visible, *declaration);
  g_hash_table_destroy(seen);
  return visible;
}
