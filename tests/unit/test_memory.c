/* The limits of control groups, in a folder that stands in for the system's. */
#include "library/support/memory.h"
#include "tests/unit/fixture.h"

#include <ftw.h>
#include <stdio.h>

static void put(const char *root, const char *name, const char *text) {
  char *path = g_build_filename(root, name, NULL), *folder = g_path_get_dirname(path);
  assert_int_equal(g_mkdir_with_parents(folder, 0700), 0);
  assert_true(g_file_set_contents(path, text, -1, NULL));
  g_free(folder);
  g_free(path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static void the_least_limit_above_a_job_binds_it(void **state) {
  (void)state;
  char *root = g_dir_make_tmp(NULL, NULL);
  double whole = memory_at_hand(root);
  put(root, "proc/self/cgroup", "0::/batch/job\n");
  put(root, "sys/fs/cgroup/batch/job/memory.max", "max\n");
  assert_true(whole > 1e8 && memory_at_hand(root) == whole);
  put(root, "sys/fs/cgroup/batch/memory.max", "5000\n");
  put(root, "sys/fs/cgroup/memory.max", "7000\n");
  assert_true(memory_at_hand(root) == 5000);
  put(root, "proc/self/cgroup", "5:cpu:/batch\n4:memory:/old\n0::/\n");
  assert_true(memory_at_hand(root) == 7000);
  put(root, "sys/fs/cgroup/memory/old/memory.limit_in_bytes", "3000\n");
  assert_true(memory_at_hand(root) == 3000);
  nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  g_free(root);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_least_limit_above_a_job_binds_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
