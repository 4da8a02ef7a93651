"""Emitted C stands alone, whatever the description calls things."""

import os
import re

from harness import COURANT, ROOT, CourantCase

STRICT = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror"]
AWKWARD_WORDS = """int double static return class new NAN errno M_PI I y0 j1 linux unix main exp pow
    i n k in vec mask load store splat flip choose alarm top fields buffers constants this_kernel
    LANES STRIDE u_i u_next t1 k1 FOR_VECTORS size_t ptrdiff_t bool true NULL _Bool __FILE__ stdin
    assert ν nu ß mul_add real_root NAN_ int_ COURANT_OK order left"""
C_NAMES = AWKWARD_WORDS.split()
DIFFUSION_SCHEMES = re.findall(r"^scheme (\w+)", (ROOT / "schemes/diffusion.cfl").read_text(), re.M)
DIFFUSION_SCHEMES += ["theta_varying", "heat_explicit_2d", "adi", "fractional_step", "douglas_gunn"]


class EmittedCode(CourantCase):
    def emit(self, scheme, equation, name, *options):
        self.courant("emit", scheme, "--equation", equation, "--name", name, "-o", "out", *options)
        return f"out/{name}.c"

    def assert_compiles(self, source, *flags):
        """Clang gives all its warnings before it makes code, and GCC does not."""
        self.execute("clang", *STRICT, *flags, "-fsyntax-only", source)
        self.execute("gcc", *STRICT, *flags, "-c", source, "-o", "kernel.o")

    def test_every_scheme_compiles_alone(self):
        self.write("equation reaction { unknown u; source = x * u^2 }")
        for scheme in self.catalogue("schemes"):
            with self.subTest(scheme=scheme):
                equation = "reaction" if scheme.startswith("source_") else "buckley_leverett"
                if scheme in DIFFUSION_SCHEMES:
                    equation = "heat"
                source = self.emit(scheme, equation, scheme, "-f", "case.cfl")
                self.execute("clang", *STRICT, "-fsyntax-only", source)
                # The runtime after the kernel is the same for all, and is compiled in other tests.
                self.execute("gcc", *STRICT, "-DCOURANT_KERNEL_ONLY", "-S", source)

    def test_systems_and_fields_compile_alone(self):
        for scheme, equation in [
            ("wave_propagation", "euler"),
            ("hydrostatic", "shallow_water(bed = sin(x))"),
            ("dimension_split(trapezoidal_implicit)", "shallow_water_2d"),
            ("dimension_split(flux_limited_varying)", "varying_advection_2d(cx = y)"),
        ]:
            self.assert_compiles(self.emit(scheme, equation, "system"), "-O1")

    def test_every_width_compiles_when_optimised(self):
        source = self.emit("lie(slic(van_leer), euler_implicit)", "buckley_leverett", "both")
        targets = ["-march=native", "-DCOURANT_PLAIN_C"]
        if os.uname().machine == "x86_64":
            targets += [f"-march=x86-64{level}" for level in ("", "-v3", "-v4")]
        for target in targets:
            with self.subTest(target=target):
                self.assert_compiles(source, "-O2", target)

    def test_names_and_text_stay_harmless(self):
        """Each name is a param, a number, a stage, and a field on cells and on faces in turn."""
        params = ", ".join(f"{name} = {k + 1}" for k, name in enumerate(C_NAMES))
        equation = f"""equation int {{
            "*/ #error ??/"  # /* a comment that ends in a backslash \\
            unknown float
            param {params}
            flux = float * ({" + ".join(C_NAMES)})
        }}\n"""
        forms = [
            ("{0} = dt * {1} + dx", "{0} * u[i]"),
            ("{0}[i] = sin(u[i] + {1}) / u[i+1]", "{0}[i-1] * {0}[i]"),
            ("{0} = step(source_backward_euler, u, dt/{1})", "{0}[i+1]"),
            ("{0}[i+1/2] = u[i] * u[i+1] + {1}", "{0}[i+1/2]"),
        ]
        for definition, use in forms:
            lets = "".join(
                f"let {definition.format(name, k + 1)}\n" for k, name in enumerate(C_NAMES)
            )
            total = " + ".join(use.format(name) for name in C_NAMES)
            scheme = (
                f'scheme static {{\n"*/ \u202e ??/"\n{lets}u[n+1, i] = flux(u[i]) + {total}\n}}'
            )
            source = self.emit("static", "int", "int", "-f", self.write(equation + scheme))
            self.assert_compiles(source)
            self.assert_compiles(source, "-std=gnu11")
            self.write('#include <cerrno>\n#include <cmath>\n#include "out/int.h"\n', "user.cpp")
            self.execute("clang", "-Wall", "-Werror", "-fsyntax-only", "user.cpp")

    def test_generated_files_are_fresh(self):
        self.execute(ROOT / "scripts/regenerate", self.folder, env={"COURANT": COURANT})
        fresh = {path.name: path.read_text() for path in self.folder.iterdir()}
        committed = {path.name: path.read_text() for path in (ROOT / "generated").glob("*.[ch]")}
        self.assertTrue(fresh and fresh == committed, "generated/ is stale: run scripts/regenerate")

    def test_options(self):
        floats = ["--type", "float"]
        sources = [
            self.emit("flux_limited(van_albada)", "advection", "single", *floats, "--fix", "c=-2"),
            self.emit("lie(euler_implicit, source_backward_euler)", "bistable", "stiff", *floats),
            self.emit("weno5_z", "advection", "weno", *floats),
            self.emit("adi", "heat", "plate", "--no-openmp"),
            ROOT / "tests/embedding/options.c",
        ]
        self.assertNotRegex((self.folder / "out/plate.c").read_text(), "(?i)openmp|\\bomp")
        self.assertNotIn("double c;", (self.folder / "out/single.h").read_text())
        for compiler, *flags in (["gcc", "-fopenmp", "-march=native"], ["clang"]):
            self.execute(compiler, *STRICT, *flags, "-I", "out", *sources, "-lm", "-o", "program")
            self.execute("./program")

    def test_a_number_that_no_float_holds_is_warned_of(self):
        self.write("scheme s { u[n+1, i] = flux(u[i]) / (1e-40 + abs(u[i])) }")
        arguments = ["s", "-f", "case.cfl", "--equation", "burgers", "--type", "float", "-o", "."]
        self.assertIn("1e-40 becomes zero", self.courant("emit", *arguments).stderr)
