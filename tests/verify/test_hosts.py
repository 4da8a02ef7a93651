"""Emitted code is right under its host's compiler flags, floating-point traps and threads."""

import os

from harness import ROOT, CourantCase, problem

HOST = ROOT / "tests/embedding/host.c"
STRICT = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror"]
BAD_ARGUMENT = 1

COVERAGE = """
#include "bed.h"
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  static double u[40][40], next[40][40];
  courant_axis axes[2] = {{.cells = 4}, {.cells = 4}};
  for (int k = 1; k < argc; k++)
    *(k % 2 ? &axes[k / 2].lower : &axes[k / 2 - 1].upper) = atof(argv[k]);
  bed_params params = bed_default_params();
  bed_solver *solver = NULL;
  double *workspace = malloc(bed_workspace_size(axes) * sizeof *workspace);
  printf("%d ", bed_create(&params, axes, (courant_timing){.dt = 0.1}, &solver));
  printf("%d", bed_step(&params, axes, 0, 0.1, u[20], next[20], workspace));
}
"""


class Hosts(CourantCase):
    def compile_kernel(self, compiler, *flags, status=0):
        scheme = "flux_limited(van_leer)"
        self.courant("emit", scheme, "--equation", "advection", "--name", "wave", "-o", ".")
        return self.execute(compiler, *STRICT, *flags, "-c", "wave.c", status=status)

    def build_host(self, compiler, *flags, link=()):
        """The flags are the kernel's alone, so that the host's own tests stay sound."""
        self.compile_kernel(compiler, *flags)
        self.execute(compiler, *link, "-I.", HOST, "wave.o", "-lm", "-o", "host")

    def test_fast_math_hides_no_failure(self):
        native = ["-march=native"] if os.uname().machine == "x86_64" else []
        for case in [
            ["gcc", "-Ofast", *native],
            ["gcc", "-O1", "-ffinite-math-only", "-DCOURANT_PLAIN_C"],
            ["clang", "-O2", "-ffast-math", "-fno-finite-math-only", *native],
        ]:
            with self.subTest(case=case):
                self.build_host(*case)
                self.execute("./host")

    def test_clang_refuses_what_it_cannot_switch_off(self):
        for flag in ("-ffast-math", "-ffinite-math-only"):
            complaint = self.compile_kernel("clang", flag, status=1).stderr
            self.assertIn("Add -fno-finite-math-only", complaint)
        # No macro shows this flag, so the kernel finds out when it is called.
        self.build_host("clang", "-O1", "-fno-honor-nans", "-w")
        self.assertIn("3) == COURANT_OK", self.execute("./host", status=1).stdout)

    def test_fast_math_changes_no_run(self):
        path = self.write(problem(scheme="flux_limited(van_leer)"))
        strict = self.run_problem(path)
        for compiler, flags in [("gcc", "-Ofast"), ("clang", "-ffast-math")]:
            env = {"COURANT_CC": compiler, "COURANT_CFLAGS": flags}
            self.assertEqual(self.run_problem(path, env=env).u, strict.u)
            self.courant("run", path, "--cfl", 50, "--until", 1000, status=3, env=env)

    def test_traps_flags_rounding_and_locks_stay_the_hosts(self):
        """Van Leer's limiter divides 0 by 0 in a branch that it drops."""
        for compiler in ("gcc", "clang"):
            self.build_host(compiler, "-O1", "-fopenmp", link=["-fopenmp"])
            self.execute("./host", "environment", env={"OMP_NUM_THREADS": "2"})

    def test_a_table_must_cover_each_axis(self):
        rows = [f"{x / 4},{y / 4},1\n" for x in range(5) for y in range(9)]
        self.write("x,y,c\n" + "".join(rows), "c.csv")
        equation = 'varying_advection_2d(cx = table("c.csv"))'
        path = self.write(
            "scheme s { u[n+1] = u - dt * (flux(u, x, along = x) + flux(u, x, along = y)) }"
        )
        self.courant("emit", "s", "-f", path, "--equation", equation, "--name", "bed", "-o", ".")
        self.execute("clang", self.write(COVERAGE, "main.c"), "bed.c", "-lm", "-o", "main")
        for ends, status in [
            ((0, 1, 0, 2), 0),
            ((0.2, 0.7, -0.2, 2.2), 0),
            ((0, 1000, 0, 2), BAD_ARGUMENT),
            ((0, 1, -1, 2), BAD_ARGUMENT),
        ]:
            self.assertEqual(self.execute("./main", *ends).stdout, f"{status} {status}")
