/* Variables of a .nc file, through the NetCDF module beside the command that $COURANT names. */
#include "library/formats/blocks.h"
#include "tests/unit/fixture.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
  arena_t *arena;
  const netcdf_module_t *nc;
  char *path;
  int file;
} scratch_t;

static int create_file(void **state) {
  scratch_t *scratch = *state = g_new0(scratch_t, 1);
  arena_t *arena = scratch->arena = arena_create();
  const char *folder = arena_adopt(arena, g_path_get_dirname(g_getenv("COURANT")), g_free);
  void *module = dlopen(arena_printf(arena, "%s/modules/netcdf.so", folder), RTLD_NOW);
  scratch->nc = module ? dlsym(module, "courant_netcdf") : NULL;
  close(g_file_open_tmp(NULL, &scratch->path, NULL));
  return !scratch->nc || scratch->nc->create(scratch->path, &scratch->file);
}

static int remove_file(void **state) {
  scratch_t *scratch = *state;
  int error = scratch->nc->close(scratch->file) || remove(scratch->path);
  arena_destroy(scratch->arena);
  g_free(scratch->path);
  g_free(scratch);
  return error;
}

static blocks_t define(const scratch_t *scratch, const char *name, netcdf_variable_t shape) {
  int ids[NETCDF_MOST_RANK] = {0};
  for (int k = 0; k < shape.rank; k++)
    assert_false(scratch->nc->add_dimension(
        scratch->file, arena_printf(scratch->arena, "%s_%d", name, k), shape.shape[k], &ids[k]));
  blocks_t blocks = blocks_of(scratch->arena, scratch->nc, scratch->file, shape);
  assert_false(scratch->nc->add_variable(scratch->file, name, false, shape.rank, ids, blocks.block,
                                         &blocks.variable.id));
  return blocks;
}

static blocks_t find(const scratch_t *scratch, const char *name) {
  netcdf_variable_t variable = {0};
  assert_false(scratch->nc->find(scratch->file, name, false, &variable));
  return blocks_of(scratch->arena, scratch->nc, scratch->file, variable);
}

/* Each value is its own index. The shapes are cut along each axis in turn, and never evenly. */
static void values_come_back_from_their_places(void **state) {
  static const size_t shapes[][3] = {{1001, 1, 7}, {7, 101, 103}, {2, 301, 307}, {1, 2, 140003}};
  const scratch_t *scratch = *state;
  for (size_t k = 0; k < G_N_ELEMENTS(shapes); k++) {
    const size_t *shape = shapes[k], size = shape[0] * shape[1] * shape[2];
    const char *name = arena_printf(scratch->arena, "u%zu", k);
    double *values = ARENA_NEW(scratch->arena, double, size);
    blocks_t blocks = define(
        scratch, name, (netcdf_variable_t){0, 3, {k == 0 ? 0 : shape[0], shape[1], shape[2]}});
    for (size_t i = 0; i < size; i++) values[i] = (double)i;
    for (size_t i = 0; i < size; i += 1000)
      assert_false(blocks_append(&blocks, values + i, MIN(1000, size - i)));
    assert_false(blocks_flush(&blocks));
    blocks = find(scratch, name);
    assert_int_equal(blocks.variable.shape[0], shape[0]);
    double *row = ARENA_NEW(scratch->arena, double, shape[2]);
    for (size_t r = 0; r < shape[0] * shape[1]; r++) {
      assert_true(
          blocks_read(&blocks, (size_t[]){r / shape[1], r % shape[1], 1}, shape[2] - 1, row));
      assert_memory_equal(row, values + r * shape[2] + 1, (shape[2] - 1) * sizeof *row);
    }
  }
}

/* Only the last value of each is written, so the file stays small. */
static void variables_may_be_larger_than_4_gib(void **state) {
  const scratch_t *scratch = *state;
  const size_t last[] = {999, 999, 999}, one[] = {1, 1, 1};
  netcdf_variable_t cube = {0, 3, {1000, 1000, 1000}};
  blocks_t cubes[] = {define(scratch, "u", cube), define(scratch, "v", cube)};
  assert_false(scratch->nc->end_definitions(scratch->file));
  for (int k = 0; k < 2; k++) {
    double value = 0;
    int id = cubes[k].variable.id;
    assert_false(scratch->nc->write(scratch->file, id, last, one, &(double){k + 0.5}));
    assert_false(scratch->nc->flush(scratch->file));
    assert_false(scratch->nc->read(scratch->file, id, last, one, &value));
    assert_true(value == k + 0.5);
    assert_false(blocks_read(&cubes[k], (size_t[]){0, 0, 0}, 1, &value));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(values_come_back_from_their_places, create_file, remove_file),
      cmocka_unit_test_setup_teardown(variables_may_be_larger_than_4_gib, create_file, remove_file),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
