"""A kernel for patches gives the solver's bits in any layout, and is plain C and C++."""

import os
import re
import shutil
import unittest

from harness import CIP, ROOT, CourantCase, problem
from test_emitted_code import C_NAMES

HOSTS = ROOT / "tests/embedding"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]
AS_C = ["-std=c11", "-x", "c"]
AS_CPP = ["-std=c++17", "-x", "c++"]
# The flags of `courant run`, with which a step has its bits.
SAME_BITS = ["-march=native", "-ffp-contract=off"]

DESCRIPTIONS = """
scheme uneven_diffusion {
  let slope[i+1/2] = (u[i+1] - u[i]) / dx[i+1/2]
  u[n+1, i] = u[i] + dt * diffusivity * (slope[i+1/2] - slope[i-1/2]) / dx[i]
}
scheme unsplit { u[n+1] = step(kolgan, u, dt, along = x) + step(kolgan, u, dt, along = y) - u }
equation advection_3d { unknown u; flux_x = u; flux_y = -u / 2; flux_z = u^2 / 4 }
equation runaway { unknown u; source = 1 + u^2 }
equation terrain {
  unknown u
  param a = 1/2
  flux = u^4 / 4 - a * u^2 - u / 8
  source = table("bed.csv") * exp(-u) + sin(x - t) + floor(u)
}
"""
DESCRIPTIONS += f"scheme cip {{ {CIP} }}"
WAVE = "u = 1/2 + sin(3*x) / 3 + (if sin(5*x) > 1/2 then 1/7 else 0)"
GAS = ["rho = 1 + sin(3*x + y) / 3", "vx = cos(2*y)", "vy = sin(x)", "p = if x > y then 1 else 2"]


class PatchCase(CourantCase):
    def setUp(self):
        super().setUp()
        self.write("x,bed\n-1,0\n2,1\n400,-3\n", "bed.csv")
        self.write(DESCRIPTIONS, "parts.cfl")

    def emit(self, scheme, equation, name, *options):
        arguments = [scheme, "--equation", equation, "-f", "parts.cfl", "--name", name, *options]
        self.courant("emit", *arguments, "--kernel-only", "-o", ".")
        return f"{name}.c"


class Steps(PatchCase):
    """patch_layouts.c compares its layouts with each other, and these tests with the solver."""

    def build_host(self, scheme, equation, *options):
        self.emit(scheme, equation, "k", *options)
        header = (self.folder / "k.h").read_text()
        macros = ["-DIN_FLOATS"] * ("float" in options) + ["-DWITH_FLUXES"] * (
            "--fluxes" in options
        )
        for routine, arguments in re.findall(r"courant_status k_(\w+)\(.*\n(.*?workspace)", header):
            names = re.findall(r"(\w+)(?:,|$)", arguments)
            macros.append(f"-D{routine}_takes={','.join(names)}")
        flags = [*SAME_BITS, "-fsanitize=address", "-pthread", "-I.", *macros]
        self.execute("gcc", *flags, HOSTS / "patch_layouts.c", "k.c", "-lm", "-o", "host")
        self.ghosts = int(re.search(r"k_ghosts = (\d+)", header)[1])

    def both_ways(self, scheme, equation, cells, initial=(WAVE,), steps=3, lower=0, **settings):
        """Gives the values from patches and from the solver, on a ring of cells 1/8 wide."""
        dt = 1 / 64
        text = problem(
            equation=equation,
            scheme=scheme,
            domain=", ".join(f"{lower} .. {lower + count / 8}" for count in cells),
            cells=", ".join(map(str, cells)),
            initial=list(initial),
            dt=dt,
            until=steps * dt,
            **settings,
        )
        run = [self.write(text), "-f", "parts.cfl"]
        start, end = self.columns(*run, "--until", 0), self.columns(*run)
        unknowns = list(start)[len(cells) :][: len(initial)]
        numbers = [value for name in unknowns for value in start[name]]
        numbers += start["x"] if "stretch" in settings else []
        sizes = [*cells, 1, 1][:3]
        state = "".join(f"{number!r}\n" for number in numbers)
        printed = self.execute("./host", steps, dt, lower, *sizes, input=state).stdout
        expected = [value for name in unknowns for value in end[name]]
        self.assertNotEqual(expected, numbers[: len(expected)])
        return [float(line) for line in printed.split()], expected

    def assert_solvers_bits(self, scheme, equation, *grids, **settings):
        """A large grid takes several tiles, and a small one is also cut into single cells."""
        self.build_host(scheme, equation)
        for cells in grids:
            actual, expected = self.both_ways(scheme, equation, cells, **settings)
            self.assertEqual(sum(a != b for a, b in zip(actual, expected, strict=True)), 0)

    def away_from_seam(self, values):
        """At the seam of a ring the solver's places jump back, and a patch's go on."""
        return values[3 * self.ghosts : -3 * self.ghosts]

    def test_several_stages(self):
        self.assert_solvers_bits("ssprk3(kolgan(mc))", "burgers", [2700], [41])

    def test_gas_in_sweeps_that_change_their_order(self):
        scheme = "dimension_split(godunov(rusanov))"
        self.assert_solvers_bits(scheme, "euler_2d", [200, 40], [21, 5], initial=GAS, steps=2)

    def test_fluxes_have_one_more_face(self):
        """Storing the fluxes changes how a step is rounded, and its values are at most 1."""
        initial = ["u = sin(3*x + y) * cos(2*y)"]
        self.build_host("unsplit", "advection_2d", "--fluxes")
        for cells in ([31, 9], [700, 3]):
            values = self.both_ways("unsplit", "advection_2d", cells, initial, steps=1)
            self.assert_all_close(*values, 1e-15)

    def test_three_dimensions(self):
        initial = ["u = sin(3*x + y) * cos(2*z + x)"]
        scheme = "dimension_split(lax_wendroff)"
        grids = [[9, 21, 20], [7, 4, 5]]
        self.assert_solvers_bits(scheme, "advection_3d", *grids, initial=initial, steps=2)

    def test_an_earlier_level(self):
        self.assert_solvers_bits("leapfrog", "burgers", [41])

    def test_a_carried_field(self):
        self.assert_solvers_bits("cip", "advection", [41])

    def test_the_top_speed(self):
        self.assert_solvers_bits("burstein_mirin(4*nu^2 - nu^4)", "burgers", [41])

    def test_places_tables_roots_and_newtons_method(self):
        scheme = "lie(godunov(rusanov), source_backward_euler)"
        self.build_host(scheme, "terrain")
        self.assertIn("real_root", (self.folder / "k.c").read_text())
        for cells in ([1700], [41]):
            actual, expected = self.both_ways(scheme, "terrain", cells)
            self.assertEqual(self.away_from_seam(actual), self.away_from_seam(expected))

    def test_a_stretched_grid(self):
        self.build_host("uneven_diffusion", "heat")
        stretch = "x + sin(2*pi*x / 5) / 2"
        actual, expected = self.both_ways("uneven_diffusion", "heat", [40], stretch=stretch)
        self.assertEqual(self.away_from_seam(actual), self.away_from_seam(expected))

    def test_floats_far_from_the_origin(self):
        """Floats are 1/2 apart there. The tolerance is a few roundings of values near 1."""
        equation = "varying_advection(c = 1 + sin(x - 5000000) / 2)"
        self.build_host("flux_limited_varying", equation, "--type", "float")
        actual, expected = self.both_ways("flux_limited_varying", equation, [41], lower=5000000)
        self.assert_all_close(self.away_from_seam(actual), self.away_from_seam(expected), 5e-7)


class Code(PatchCase):
    def test_arguments_failures_and_the_hosts_environment(self):
        """Also under -ffast-math, as C++, and beside a whole solver."""
        gas = self.emit("godunov(rusanov)", "euler", "patch_gas")
        wave = self.emit("flux_limited(van_leer)", "advection", "patch_wave", "--type", "float")
        stiff = self.emit("source_backward_euler", "runaway", "patch_stiff")
        self.courant("emit", "upwind", "--equation", "advection", "--name", "whole", "-o", ".")
        self.execute("gcc", *STRICT, "-Ofast", "-march=native", "-c", gas)
        self.execute("clang++", *STRICT, *AS_CPP, "-O1", "-c", wave)
        self.execute("g++", *STRICT, *AS_CPP, "-DCOURANT_PLAIN_C", "-c", stiff)
        objects = ["patch_gas.o", "patch_wave.o", "patch_stiff.o"]
        host = HOSTS / "patch_contract.c"
        self.execute("clang", "-I.", host, "whole.c", *objects, "-lm", "-o", "host")
        self.execute("./host")

    def test_it_is_c_and_cpp_at_every_width(self):
        scheme = "lie(godunov(rusanov), source_backward_euler)"
        sources = [
            self.emit(scheme, "terrain", "a"),
            self.emit(scheme, "terrain", "b", "--type", "float"),
        ]
        targets = ["-DCOURANT_PLAIN_C", "-march=native"]
        if os.uname().machine == "x86_64":
            targets[1:] = [f"-march=x86-64{level}" for level in ("", "-v3", "-v4")]
        for k, target in enumerate(targets):
            for compiler in ("gcc", "clang"):
                for language, source in zip([AS_C, AS_CPP], sources[:: (-1) ** k]):
                    self.execute(compiler, *STRICT, *language, target, "-fsyntax-only", source)

    def test_names_stay_harmless(self):
        names = [*C_NAMES, "k_ghosts", "k_arrays", "courant_input", "at", "patch", "values", "tile"]
        names += ["gather", "place", "coefficients", "TILE", "restrict", "signgam", "update"]
        params = ", ".join(f"{name} = {k + 1}" for k, name in enumerate(names))
        terms = " + ".join(f"sin(x - {name})" for name in names)
        lets = "".join(
            f"let {name}[i] = sin(u[i] + {k}) / u[i+1]\n" for k, name in enumerate(names)
        )
        total = " + ".join(f"{name}[i-1] * {name}[i]" for name in names)
        self.write(
            f"equation e {{ unknown float; param {params}; source = float * ({terms}) }}\n"
            f"scheme s {{\n{lets}u[n+1, i] = source(u[i], x[i], t) + {total}\n}}",
            "parts.cfl",
        )
        source = self.emit("s", "e", "k", "--type", "float", "--fortran")
        self.execute("g++", *STRICT, *AS_CPP, "-fsyntax-only", source)
        self.execute("clang", *STRICT, *AS_C, "-fsyntax-only", source)

    @unittest.skipUnless(shutil.which("gfortran"), "needs gfortran")
    def test_fortran(self):
        self.emit("upwind", "advection", "patch", "--fortran", "--stable-step")
        self.execute("gfortran", "patch.f90", HOSTS / "patch_row.f90", "patch.c")
        self.execute("./a.out")

    def test_a_limited_scheme_is_short(self):
        self.emit("flux_limited(mc)", "burgers", "k")
        text = "".join((self.folder / name).read_text() for name in ("k.c", "k.h"))
        self.assertLessEqual(text.count("\n"), 600)
        self.assertNotRegex(text, r"alloc|vec_sqrt|(?i:openmp)")
