"""The warning about a solution that grows a thousandfold, and honest problems that get none."""

import re

from harness import CourantCase, on_ranks, problem

# Leapfrog's short wave is amplified each time that it meets the outflow side.
EXIT = {
    "cells": 100,
    "boundary": "left inflow(0), right outflow",
    "initial": "exp(-200 * (x - 1/2)^2)",
    "scheme": "leapfrog",
    "cfl": 0.9,
    "until": 20,
}
# The shortest wave grows by 1.4 a step.
TOO_LONG = {"cells": 100, "initial": "if 0.2 < x < 0.5 then 1 else 0", "cfl": 1.2, "until": 1}
EQUATIONS = """
equation fed {{ unknown u; param a = 0, b = 0; flux = u; source = a + b * u + ({}) }}
equation ringing {{ unknown u, w; flux = u, w; source = 1e6 * w, -1e-4 * u }}
equation burning {{
  unknown a, b, c, d; flux = a, b, c, d; source = 0, 0, 0, a * (1 - a) * b * (1 - c)
}}
"""
WARNING = re.compile(
    r"warning: the solution grows at x = (\S+?)[:,].* is (\S+) there in step (\d+)"
)


class Case(CourantCase):
    def describe(self, source="0", **settings):
        return self.write(EQUATIONS.format(source) + problem(**settings))

    def warnings(self, *arguments, status=0, **settings):
        done = self.courant("run", self.describe(**settings), *arguments, status=status)
        return WARNING.findall(done.stderr)


class Unstable(Case):
    def test_it_says_where_and_goes_on(self):
        ((x, size, _),) = self.warnings(**EXIT)
        self.assertGreater(float(x), 0.95)
        self.assertTrue(990 < abs(float(size)) < 2000)
        self.assertEqual(self.run_problem(self.describe(**EXIT)).report["t"], 20)

    def test_it_changes_no_result(self):
        """Leapfrog's recurrence, after the first step that the run itself takes."""
        settings = {**EXIT, "dt": 2**-7, "cfl": None, "cells": 64, "until": 40}
        old, now = (self.solve(**{**settings, "until": until}).u for until in (0, 2**-7))
        for _ in range(40 * 2**7 - 1):
            ghosted = [0, *now, now[-1]]
            old, now = now, [u - (b - a) / 2 for u, a, b in zip(old, ghosted, ghosted[2:])]
        self.assertGreater(max(map(abs, now)), 1e4)
        self.assert_all_close(self.solve(**settings).u, now, 1e-10 * max(map(abs, now)))

    def test_small_sources_and_boundary_values_explain_nothing(self):
        upwind = {**TOO_LONG, "scheme": "add_source(upwind)"}
        for settings in [
            {**EXIT, "boundary": "left inflow(1e-3 * sin(t)), right outflow"},
            {**EXIT, "boundary": "left inflow(0), right gradient(1e-3)"},
            {**upwind, "equation": "fed(a = 1)"},
            {**upwind, "equation": "fed(b = 1)"},
            {**upwind, "equation": "fed(b = -300)", "cfl": 0.9},
        ]:
            with self.subTest(**settings):
                self.assertEqual(len(self.warnings(**settings)), 1)

    def test_a_system_in_any_units(self):
        initial = ["p = if x < 1/2 then 1e-9 else 0, v = 0"]
        settings = {**TOO_LONG, "initial": initial, "scheme": "godunov(roe)", "until": 1e-3}
        water = {"equation": "acoustics(rho = 1000, K = 2.2e9)", **settings}
        self.assertEqual(len(self.warnings(**water)), 1)
        self.assertEqual(self.warnings(**{**water, "cfl": 0.9}), [])

    def test_two_dimensions(self):
        settings = {"equation": "heat", "scheme": "heat_explicit_2d", "cfl": 0.4, "until": 0.01}
        initial = "if abs(x - 0.71) < 0.01 and abs(y - 0.31) < 0.01 then 1 else 0"
        path = self.describe(domain="0 .. 1, 0 .. 1", cells="50, 50", initial=initial, **settings)
        self.assertIn("grows at x = 0.71, y = 0.31:", self.courant("run", path).stderr)

    def test_a_run_that_then_fails(self):
        self.assertEqual(len(self.warnings(status=3, **{**EXIT, "until": 2000})), 1)
        sudden = {**TOO_LONG, "cfl": None, "dt": 1e20, "until": 1e22, "scheme": "upwind"}
        self.assertEqual(len(self.warnings(status=3, **sudden)), 1)

    def test_on_ranks(self):
        overflowing = {**TOO_LONG, "scheme": "upwind", "cfl": 20, "until": 1000}
        for settings, status in ((EXIT, 0), (overflowing, 3)):
            alone = self.warnings(status=status, **settings)
            done = on_ranks(self, 2, self.describe(**settings), status=status)
            self.assertEqual(len(alone), 1)
            self.assertEqual(WARNING.findall(done.stderr), alone)

    def test_growth_counts_across_a_restart(self):
        """The shortest wave is all there is: it grows 57 times in 12 steps, and 1171 in 21."""
        settings = {**TOO_LONG, "scheme": "upwind", "initial": "sin(100*pi*x)", "until": 0.144}
        self.assertEqual(self.warnings("-o", "u.nc", **settings), [])
        done = self.courant("run", "--restart", "u.nc", "--until", 0.252)
        ((_, size, step),) = WARNING.findall(done.stderr)
        self.assertEqual((abs(float(size)), step), (1170, "21"))

    def test_converge_and_compare(self):
        path = self.describe(**EXIT)
        messages = self.courant("converge", path, "--cells", "50,100").stderr
        self.assertEqual(re.findall(r"on these (\d+) cells", messages), ["50", "100"])
        messages = self.courant("compare", path, "-s", "upwind", "-s", "leapfrog").stderr
        self.assertEqual(re.findall(r"(\w+) is likely unstable", messages), ["leapfrog"])


class Honest(Case):
    def assert_grows_quietly(self, size, unknown="u", **settings):
        """The unknown ends larger than `size`, which is over 1000 times its first."""
        path = self.describe(**{"cells": 100, "cfl": 0.8, "until": 0.5, **settings})
        self.assertEqual(self.courant("run", path).stderr, "")
        self.assertGreater(max(map(abs, self.columns(path)[unknown])), size)

    def test_inflow(self):
        for value in ("1", "t^6 * 100", "if 0.3 < t < 0.31 then 10 else 0"):
            for initial in (0, 1e-12):
                with self.subTest(value=value, initial=initial):
                    boundary = f"left inflow({value}), right outflow"
                    self.assert_grows_quietly(0.5, boundary=boundary, initial=initial)

    def test_heat_that_flows_in(self):
        settings = {"equation": "heat", "scheme": "laasonen", "cfl": None, "dt": 10, "until": 1e4}
        boundary = "left gradient(-1), right gradient(0)"
        self.assert_grows_quietly(9999, boundary=boundary, initial=1e-9, **settings)

    def test_sources(self):
        settings = {"scheme": "add_source(upwind)", "initial": 1e-9}
        self.assert_grows_quietly(0.4, equation="fed(a = 1)", **settings)
        self.assert_grows_quietly(1e30, equation="fed(b = 10)", until=10, **settings)
        brief = "if abs(x - 0.555) < 0.004 and 0.3 < t < 0.31 then 1e4 else 0"
        self.assert_grows_quietly(1, equation="fed", source=brief, **settings)

    def test_an_unknown_that_the_source_of_another_drives(self):
        settings = {"equation": "ringing", "scheme": "strang(lax_friedrichs, source_rk4)"}
        self.assert_grows_quietly(9e4, initial=["u = 1e-9, w = 1"], **settings)

    def test_a_source_that_is_zero_at_the_extremes(self):
        initial = ["a = if x < 0.2 then 0 else if x < 0.4 then 1 else 1/2"]
        initial += ["b = if x < 0.2 then 0 else 1, c = if x < 0.2 then 1 else 0, d = 1e-20"]
        settings = {"equation": "burning", "scheme": "add_source(lax_friedrichs)", "cfl": 1}
        self.assert_grows_quietly(0.1, "d", initial=initial, **settings)

    def test_momentum_that_starts_at_rounding(self):
        initial = ["rho = 1, v = 1e-17, p = if abs(x - 1/2) < 0.01 then 1e9 else 1e-3"]
        settings = {"equation": "euler", "scheme": "godunov(hllc)", "until": 1e-5}
        self.assert_grows_quietly(1e3, "m", initial=initial, **settings)

    def test_water_that_fills_a_dry_basin(self):
        settings = {"equation": "shallow_water", "scheme": "hydrostatic", "until": 2}
        boundary = "left inflow(1, 2), right wall"
        self.assert_grows_quietly(
            1, "h", boundary=boundary, initial=["h = 1e-9, q = 0"], **settings
        )

    def test_a_flow_that_gathers_a_density(self):
        settings = {"equation": "varying_advection(c = 1/2 - x)", "scheme": "flux_limited_varying"}
        self.assert_grows_quietly(9e3, boundary="inflow(1)", initial=1, until=200, **settings)

    def test_blast_waves_and_a_lake(self):
        for name in ("colliding_blasts", "dry_dam_break", "lake_at_rest"):
            self.assertEqual(self.courant("run", name, "--cells", 200).stderr, "")
