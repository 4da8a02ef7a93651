"""Programs use the installed library, in a tree that has been moved."""

import cmath
import math
import re
import shlex
import shutil
import unittest

from installing import BUILD, CMAKE, InstallCase

EXAMPLE = "share/doc/courant/examples/library"


def expected_run(weight, nu=0.5, cells=100):
    """Each step multiplies the sine's one mode by the scheme's amplification factor."""
    angle, steps = 2 * math.pi / cells, round(cells / nu)
    gain = (1 - 1j * nu * math.sin(angle) - 2 * weight * (1 - math.cos(angle))) ** steps
    first, error = (gain * cmath.exp(0.5j * angle)).imag, abs(gain - 1) / math.sqrt(2)
    return f"  after {steps} steps, u[0] = {first:.6f} and the L2 error is {error:.4e}"


@unittest.skipUnless((BUILD / "libcourant.so").exists(), "this build has no shared library")
class Library(InstallCase):
    def setUp(self):
        super().setUp()
        self.tree = self.install("first").rename(self.folder / "moved here")
        (self.library,) = self.tree.glob("lib*/**/libcourant.so")
        self.header = self.tree / "include/libcourant.h"

    def assert_output_is_the_examples_own(self, done):
        self.assertEqual(done.stderr, "")
        lines = done.stdout.splitlines()
        self.assertRegex(lines.pop(1), r"^  mine.cfl, line 2: .*order")
        typo = ["with nu[i]/2:", "  'order 2' is false", expected_run(0.5 / 2)]
        right = ["with nu[i]^2/2:", "  'order 2' is true", expected_run(0.5**2 / 2)]
        self.assertEqual(lines, typo + right)

    def test_the_example_builds_both_ways_and_leaks_nothing(self):
        shutil.copytree(self.tree / EXAMPLE, self.folder / "example")
        self.away(CMAKE, "-S", "example", "-B", "out", f"-DCMAKE_PREFIX_PATH={self.tree}")
        self.away(CMAKE, "--build", "out")
        self.assert_output_is_the_examples_own(self.away("out/check_and_run"))

        # LeakSanitizer replaces malloc for the library too. GLib must then not pool its memory.
        env = {
            "PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig"),
            "LD_LIBRARY_PATH": str(self.library.parent),
            "G_SLICE": "always-malloc",
        }
        flags = shlex.split(
            self.away("pkg-config", "--cflags", "--libs", "courant", env=env).stdout
        )
        strict = ["-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-fsanitize=leak"]
        self.away("gcc", *strict, "example/check_and_run.c", *flags, "-o", "plain")
        self.assert_output_is_the_examples_own(self.away("./plain", env=env))

    def test_it_exports_just_what_its_header_declares(self):
        declared = set(re.findall(r"COURANT_API[^;(#]*?(\w+)\(", self.header.read_text()))
        symbols = self.execute("nm", "-D", "--defined-only", "--format=posix", self.library).stdout
        exported = {line.split()[0] for line in symbols.splitlines()}
        self.assertIn("courant_run", exported)
        self.assertEqual(exported, declared - {"__attribute__"})

    def test_its_header_stands_beside_emitted_ones(self):
        emit = ["emit", "upwind", "--equation", "advection", "-o", "."]
        self.courant(*emit, "--name", "whole")
        self.courant(*emit, "--name", "patch", "--kernel-only")
        self.courant(*emit, "--name", "cell", "--target", "device")
        names = ["whole.h", self.header, "patch.h", "cell.h"]
        self.write("".join(f'#include "{name}"\n' for name in names), "all.h")
        for compiler in (["gcc", "-xc", "-std=c11"], ["g++", "-xc++", "-std=c++17"]):
            self.execute(*compiler, "-Wall", "-Wpedantic", "-Werror", "-fsyntax-only", "all.h")

    @unittest.skipUnless((BUILD / "modules/netcdf.so").exists(), "this build has no NetCDF")
    def test_it_finds_its_modules_when_another_program_loads_it(self):
        """By a relative path, and then from another folder."""
        self.write(
            """#include <libcourant.h>
            #include <unistd.h>
            int main(void) {
              courant_run_options options = {"sine_wave", .output = (const char *[]){"u.nc", 0}};
              return chdir("elsewhere") || courant_run(courant_session_create(), &options, 0);
            }""",
            "series.c",
        )
        (self.folder / "elsewhere").mkdir()
        self.away("cc", "series.c", "-I", self.header.parent, self.library, "-o", "series")
        folder = self.library.parent.relative_to(self.folder)
        self.away("./series", env={"LD_LIBRARY_PATH": str(folder)})
        self.assertEqual((self.folder / "elsewhere/u.nc").read_bytes()[:4], b"\x89HDF")
