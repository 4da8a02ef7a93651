"""Headers of `emit --target device`: against the solver, and in each of their four languages."""

import os
import re
import shutil
import unittest

from harness import CIP, ROOT, CourantCase

HOST = ROOT / "tests" / "embedding" / "device_host.c"
WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Wdouble-promotion", "-Werror"]
C = ["-x", "c", "-std=c11", "-pedantic"]
CXX = ["-x", "c++", "-std=c++17", "-pedantic"]
OPENCL = ["clang", "-x", "cl", "-cl-std=CL1.2", "-target", "spir64", "-fsyntax-only", *WARNINGS]
BAD_ARGUMENT, NOT_FINITE, NO_CONVERGENCE, INADMISSIBLE = 1, 3, 7, 8
STEPS = 4

# The grids are tiny, so the solver's kernels are not worth optimising.
os.environ["COURANT_CFLAGS"] = "-O0 -DCOURANT_PLAIN_C"

DESCRIPTIONS = f"""
scheme cip {{ {CIP} }}
scheme unsplit {{
  let F[i+1/2, j] = hll(u[i, j], u[i+1, j], along = x)
  let G[i, j+1/2] = hll(u[i, j], u[i, j+1], along = y)
  u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j]) - dt/dy * (G[i, j+1/2] - G[i, j-1/2])
}}
scheme uneven {{
  let G[i+1/2] = (u[i+1] - u[i]) / dx[i+1/2]
  u[n+1, i] = u[i] + dt / dx[i] * (G[i+1/2] - G[i-1/2]) / 50 + dt * x[i]
}}
scheme keywords {{
  let global = 2 * dt
  let half = global / 2
  solve kernel[i]: kernel[i] + half * kernel[i]^3 = u[i-1]
  solve workspace[i]: workspace[i] + global * workspace[i]^3 = kernel[i+1]
  u[n+1] = workspace
}}
scheme cut {{ u[n+1, i] = min(1, max(sqrt(u[i-1]), 0)) }}
scheme root {{ solve u[n+1, i]: u[n+1, i]^2 = u[i] - 1 }}
equation bare {{
  unknown u
  source = 0
}}
equation rippled {{
  unknown u
  field bed = table("bed.csv")
  flux = u
  source = bed + bed' + sin(2*pi*(x - t))
}}
equation tabulated {{
  unknown u
  field height = table("hill.csv")
  flux_x = u
  flux_y = u / 2
  source = height
}}
equation space {{
  unknown u
  flux_x = u
  flux_y = -u
  flux_z = u^2 / 2
}}
"""
# One place of the jump is the centre of a cell.
BED = "x,bed\n0,0\n0.2,0\n0.3125,0.5\n0.53125,0.25\n0.53125,1\n0.8,0\n1,0\n"
HILL = "x,y,height\n" + "".join(
    f"{x},{y},{x * y + (x == 0.5)}\n" for y in (0, 0.3, 1) for x in (0, 0.5, 0.7, 1)
)
WAVE = "1/2 + sin(2*pi*x)/3"
PLANE = {"domain": "0 .. 1, 0 .. 1", "cells": "6, 5"}
GAS = ["rho = 1 + sin(2*pi*x)/2", "vx = cos(2*pi*y)", "vy = sin(2*pi*(x + y))", "p = 1"]

CASES = {
    "variants": {"scheme": "flux_limited(mc)", "equation": "advection(c = -1)"},
    "stages": {"scheme": "weno5", "equation": "burgers"},
    "roots": {"scheme": "godunov(rusanov)", "equation": "buckley_leverett"},
    "newton": {"scheme": "strang(upwind, source_sdirk2)", "equation": "bistable(mu = 100)"},
    "levels": {"scheme": "leapfrog"},
    "carried": {"scheme": "cip"},
    "speed": {"scheme": "burstein_mirin(least_dissipation(nu))", "equation": "burgers"},
    "stretched": {"scheme": "uneven", "equation": "bare", "stretch": "x + sin(2*pi*x)/20"},
    "names": {"scheme": "keywords", "equation": "bare"},
    "table": {"scheme": "add_source(upwind)", "equation": "rippled"},
    "hill": {"scheme": "add_source(dimension_split(upwind))", "equation": "tabulated", **PLANE},
    "gas": {"scheme": "ssprk2(unsplit)", "equation": "euler_2d", "initial": GAS, **PLANE},
    "split": {
        "scheme": "dimension_split(lax_wendroff)",
        "equation": "space",
        "domain": "0 .. 1, 0 .. 1, 0 .. 1",
        "cells": "4, 5, 3",
        "initial": "sin(2*pi*x) + cos(2*pi*y) * sin(2*pi*z)",
    },
}
IN_FLOATS = ["stages", "newton", "table"]

# Each line of its output is the largest error in one identity.
FEATURES = r"""
#include "plane.h"
#include "euler.h"
#include "whole.h"
#include "apart.h"
#include <stdio.h>

enum { N = 5, G = 4, W = N + 2 * G };
static double memory[12][W * W], workspace[4096];
#define AT(a, i, j) memory[a][((j) + G) * W + (i) + G]
#define VIEW(a) {{&AT(a, 0, 0), {1, W, 0}}}
#define RUN(kernel, routine, dt, ...) do { \
  const kernel##_params params = kernel##_default_params(); \
  const kernel##_arrays arrays = {__VA_ARGS__}; \
  kernel##_constants constants; \
  if (kernel##_prepare(&params, &patch, 0, dt, 1, 0, &constants)) return 1; \
  for (int s = kernel##_##routine##_begin; s < kernel##_##routine##_end; s++) \
    for (int c = 0; c < W * W; c++) { \
      double value = INFINITY; \
      if (kernel##_cell(s, &constants, &arrays, workspace, c % W - G, c / W - G, 0, &value)) \
        return 2; \
      least = fmin(least, value); \
    } \
} while (0)
#define ERROR(rows, difference) do { \
  double worst = 0; \
  for (int j = 0; j < rows; j++) \
    for (int i = 0; i < N; i++) worst = courant_max(worst, fabs(difference)); \
  printf("%g\n", worst); \
} while (0)

int main(void) {
  const courant_patch patch = {.cells = {N, N}, .spacing = {0.5, 0.25}};
  const double dt = 1.0 / 32;
  double least = INFINITY;
  for (int c = 0; c < W * W; c++) memory[0][c] = sin(c % W % N + 2 * (c / W));

  RUN(plane, step, dt, .u = VIEW(0), .u_next = VIEW(1), .flux_x = VIEW(2), .flux_y = VIEW(3));
  ERROR(N, AT(1, i, j) - AT(0, i, j) + dt / 0.5 * (AT(2, i + 1, j) - AT(2, i, j)) +
           dt / 0.25 * (AT(3, i, j + 1) - AT(3, i, j)));
  RUN(plane, stable_step, 0, .u = VIEW(0));
  printf("%g\n", fabs(least - 0.25 / 2));

  RUN(euler, step, dt, .u = VIEW(0), .u_next = VIEW(4));
  RUN(euler, rhs, 0, .u = VIEW(0), .rhs = VIEW(5));
  ERROR(1, AT(4, i, j) - AT(0, i, j) - dt * AT(5, i, j));
  /* On Burgers' equation the right-hand side is homogeneous of degree 2. */
  RUN(euler, jacobian_product, 0, .u = VIEW(0), .direction = VIEW(0), .product = VIEW(6));
  ERROR(1, AT(6, i, j) - 2 * AT(5, i, j));

  RUN(whole, step, dt, .u = VIEW(0), .u_next = VIEW(7));
  RUN(apart, stage_1, dt, .u = VIEW(0), .state_1 = VIEW(8));
  for (int i = -G; i < N + G; i++) AT(8, i, 0) = AT(8, (i + N) % N, 0);
  RUN(apart, stage_2, dt, .u = VIEW(0), .state_1 = VIEW(8), .u_next = VIEW(9));
  ERROR(1, AT(9, i, j) - AT(7, i, j));
  return 0;
}
"""


def settings_of(case):
    defaults = {"equation": "advection", "cells": 16, "initial": WAVE}
    return {**defaults, "dt": 1 / 128, "until": STEPS / 128, **CASES[case]}


class Device(CourantCase):
    def setUp(self):
        super().setUp()
        self.write(DESCRIPTIONS, "own.cfl")
        self.write(BED, "bed.csv")
        self.write(HILL, "hill.csv")

    def emit(self, scheme, equation, *options, name="cell"):
        arguments = ["--file", "own.cfl", "--equation", equation, "--name", name, *options]
        self.courant("emit", scheme, *arguments, "--target", "device", "-o", ".")
        return (self.folder / f"{name}.h").read_text(encoding="utf-8")

    def build(self, scheme, equation, *options, compiler=("gcc", *C)):
        self.emit(scheme, equation, *options)
        floats = ["-DIN_FLOATS"] if "float" in options else []
        self.execute(*compiler, *WARNINGS, *floats, "-I.", HOST, "-lm", "-o", "host")

    def drive(self, cells, dt, steps, values, positions=(), status=0):
        words = [*cells, dt, steps, int(bool(positions)), *positions, *values]
        done = self.execute("./host", input=" ".join(map(str, words)), status=status)
        return [float(word) for word in done.stdout.split()]

    def compare(self, case, *options, tolerance, compiler):
        settings = settings_of(case)
        start = self.solve_system(prelude=DESCRIPTIONS, **{**settings, "until": 0})
        end = self.solve_system(prelude=DESCRIPTIONS, **settings)
        unknowns = ["u"] if "u" in end else ["rho", "mx", "my", "E"]
        self.build(settings["scheme"], settings["equation"], *options, compiler=compiler)
        values = self.drive(
            str(settings["cells"]).split(", "),
            settings["dt"],
            STEPS,
            [value for name in unknowns for value in start[name]],
            start["x"] if "stretch" in settings else (),
        )
        self.assert_all_close(
            values, [value for name in unknowns for value in end[name]], tolerance
        )

    def test_steps_agree_with_the_solver(self):
        """To some tens of roundings of values of size 1."""
        for number, case in enumerate(CASES):
            compiler = ("gcc", *(CXX if number % 3 == 2 else C))
            with self.subTest(case):
                self.compare(case, tolerance=2e-14, compiler=compiler)

    def test_steps_in_floats_agree_with_the_solver(self):
        for case in IN_FLOATS:
            with self.subTest(case):
                self.compare(case, "--type", "float", tolerance=2e-6, compiler=("gcc", *C))

    def test_all_headers_stand_in_one_file_in_each_language(self):
        names = []
        for case, real in [(c, "double") for c in CASES] + [(c, "float") for c in IN_FLOATS]:
            names.append((f"{case}_{real}", real))
            settings = settings_of(case)
            self.emit(settings["scheme"], settings["equation"], "--type", real, name=names[-1][0])
        includes = "".join(f'#include "{name}.h"\n' for name, _ in reversed(names))
        self.execute(*OPENCL, self.write(includes, "all.cl"))
        self.courant("emit", "upwind", "--equation", "advection", "--name", "whole", "-o", ".")
        self.courant("emit", "upwind", "--equation", "advection", "--kernel-only", "-o", "cpu")
        patch = next((self.folder / "cpu").glob("*.h"))
        self.write(f'#include "whole.h"\n{includes}#include "{patch}"\n', "all.c")
        for compiler in (["clang", *C], ["clang", *CXX], ["gcc", *CXX]):
            self.execute(*compiler, *WARNINGS, "-fsyntax-only", "all.c")
        if shutil.which("nvcc"):
            kernels = "".join(
                f"__global__ void run_{name}({name}_constants c, {name}_arrays a, {real} *w) {{\n"
                f"  {name}_cell(0, &c, &a, w, threadIdx.x, 0, 0, w);\n}}\n"
                for name, real in names
            )
            source = self.write(includes + kernels, "all.cu")
            self.execute("nvcc", "-std=c++17", "--Werror", "all-warnings", "--ptx", source)

    def test_what_a_host_asks_for_obeys_its_definition(self):
        split, wind = "dimension_split(flux_limited)", "advection_2d(cx = 1, cy = -2)"
        self.emit(split, wind, "--fluxes", "--stable-step", name="plane")
        self.emit("kolgan", "burgers", "--jacobian", name="euler")
        self.emit("ssprk2(kolgan)", "burgers", name="whole")
        self.emit("ssprk2(kolgan)", "burgers", "--stages", name="apart")
        self.execute("gcc", *C, self.write(FEATURES, "main.c"), "-lm", "-o", "main")
        errors = [float(word) for word in self.execute("./main").stdout.split()]
        self.assertEqual([error < 1e-14 for error in errors], [True] * 5, errors)

    def test_floats_need_no_doubles_on_the_device(self):
        self.emit("weno5", "euler", "--type", "float")
        self.execute(
            *OPENCL, "-Xclang", "-cl-ext=-cl_khr_fp64", self.write('#include "cell.h"\n', "one.cl")
        )

    def test_failures_are_reported(self):
        self.build("cut", "bare")
        self.assertEqual(self.drive([3], 0.1, 1, [4, 0.25, 0]), [0, 1, 0.5])
        self.drive([3], 0.1, 1, [4, -1, 0], status=NOT_FINITE)
        self.drive([3], "nan", 1, [4, 1, 0], status=BAD_ARGUMENT)

        self.build("root", "bare")
        self.assert_all_close(self.drive([1], 0.1, 1, [5]), [2], 1e-15)
        self.drive([1], 0.1, 1, [0.7], status=NO_CONVERGENCE)

        self.build("ftcs", "shallow_water")
        self.drive([3], 1, 1, [1, 1, 1, -1, 0, 1], status=INADMISSIBLE)
        self.drive(
            [3], 0.01, 1, [1, 1, 1, -1, 0, 1], positions=[0.1, 0.5, 0.9], status=BAD_ARGUMENT
        )

    def test_a_table_must_cover_the_patch(self):
        self.write("x,bed\n0,0\n0.1,1\n0.2,0\n", "bed.csv")
        self.build("add_source(upwind)", "rippled")
        self.drive([4], 0.1, 1, [0] * 4, status=BAD_ARGUMENT)

    def test_neighbours_share_expensive_work(self):
        """Inlined, the first exp would be taken in 9 cells, and all of them 25 times."""
        lines = [f"let v{k + 1}[i] = exp(v{k}[i-1] - v{k}[i+1]) + v{k}[i]" for k in range(5)]
        body = "\n".join(["let v0 = u", *lines, "u[n+1] = v5"])
        self.write(f"{DESCRIPTIONS}scheme deep {{\n{body}\n}}", "own.cfl")
        self.assertLessEqual(len(re.findall(r"\bexp\((?!v\d\[)", self.emit("deep", "bare"))), 10)

    def test_a_split_step_launches_only_one_order_of_the_axes(self):
        """All stages have a guard but the last update and the test of its result."""
        header = self.emit("dimension_split(muscl_hancock(minmod, hll))", "euler_2d")
        stages = int(re.search(r"cell_step_end = (\d+)", header)[1])
        self.assertEqual(header.count("!= 0)) break;"), stages - 2)


if __name__ == "__main__":
    unittest.main()
