"""A step follows a source that grows, turns or damps, and a brief pulse; or there is a warning."""

import math

from harness import CourantCase, on_ranks, problem

EQUATIONS = """
equation spin { unknown a, b; param w = 50; flux = a/100, b/100; source = w*b, -w*a }
equation cycle { unknown a, b, c; flux = a/100, b/100, c/100; source = 20*b, 20*c, 20*a }
equation fisher { unknown u; diffusivity = 1e-4; source = 10 * u * (1 - u) }
equation linear { unknown u; param c = 1, k = -0.1; flux = c * u; source = k * u }
equation flowing { unknown u; flux = u/100; source = 20 * u; flow = u * exp(20 * dt) }
scheme explicit_varying {
  let F[i+1/2] = diffusivity(u[i], x[i+1/2]) * (u[i+1] - u[i])
  u[n+1, i] = u[i] + dt/dx^2 * (F[i+1/2] - F[i-1/2])
}
equation patchy { unknown u; diffusivity = abs(x - 0.71) - 0.05 }
"""
SPIN = {"equation": "spin", "initial": ["a = 1, b = 0"], "until": 5}
HEUN, EULER = "strang(godunov(rusanov), source_rk2)", "add_source(godunov(rusanov))"
DECAY = {"equation": "linear", "scheme": "add_source", "until": 0.2}


class Case(CourantCase):
    def describe(self, **settings):
        return self.write(EQUATIONS + problem(**{"cfl": None, "initial": 1, **settings}))

    def warnings(self, *arguments, **settings):
        return self.courant("run", self.describe(**settings), *arguments).stderr


class ChosenStep(Case):
    """The step aims at an error of 2%."""

    def assert_turned(self, angle, **settings):
        ours = self.columns(self.describe(**{**SPIN, **settings}))
        self.assertLess(
            math.dist((ours["a"][0], -ours["b"][0]), (math.cos(angle), math.sin(angle))), 0.025
        )
        self.assertEqual(self.warnings(**{**SPIN, **settings}), "")

    def test_a_source_that_turns(self):
        self.assert_turned(250, scheme=HEUN)
        self.assert_turned(25, scheme=EULER, until=0.5)

    def test_a_scheme_that_no_step_makes_stable(self):
        """Euler's method grows by exp(z w t / 2), which is e at z = 0.001."""
        settings = {**SPIN, "scheme": EULER, "cells": 4, "until": 40}
        self.assertIn("turns at the rate 50", self.warnings(**settings))

    def test_a_source_too_fast_to_resolve(self):
        self.assertIn(
            "too fast", self.warnings("--set", "w=1e9", **{**SPIN, "until": 0.1}, scheme=HEUN)
        )

    def test_a_source_that_grows(self):
        logistic = {"equation": "fisher", "scheme": "strang(crank_nicolson)", "initial": 0.01}
        cycle = {"equation": "cycle", "scheme": HEUN, "initial": ["a = 1, b = 1, c = 1"]}
        for exact, settings in [
            (1 / (1 + 99 * math.exp(-8)), {**logistic, "until": 0.8}),
            (math.exp(10), {"equation": "linear(c = 0.01, k = 20)", "scheme": "strang"}),
            (math.exp(10), cycle),
        ]:
            with self.subTest(**settings):
                ours = self.run_problem(self.describe(**{"until": 0.5, **settings}))
                self.assertAlmostEqual(ours.u[0] / exact, 1, delta=0.025)

    def test_an_exact_flow_needs_no_cap(self):
        settings = {"equation": "flowing", "scheme": "strang(upwind, source_flow)", "until": 0.5}
        ours = self.run_problem(self.describe(**settings))
        self.assertEqual(ours.report["steps"], 1)
        self.assertAlmostEqual(ours.u[0] / math.exp(10), 1)

    def test_a_brief_pulse_into_water_at_rest(self):
        """The flux 25/2 enters for a time 0.01, and none has left by the end."""
        boundary = "left inflow(if 1 < t < 1.01 then 5 else 0), right outflow"
        settings = {"domain": "0 .. 10", "cells": 1000, "initial": 0, "until": 100}
        ours = self.solve(equation="burgers", scheme="godunov", boundary=boundary, **settings)
        # Each end of the pulse is met to within 100/65536.
        self.assertAlmostEqual(sum(ours.u) / 100, 0.125, delta=12.5 * 2 * 100 / 65536)


class GivenStep(Case):
    def test_turning_explains_no_growth(self):
        warnings = self.warnings("--dt", 0.1, scheme=HEUN, **SPIN)
        self.assertIn("is not stable", warnings)
        self.assertIn("the solution grows", warnings)

    def test_damping(self):
        """Upwinding with Euler's method needs 2 nu + z <= 2."""
        settings = {**DECAY, "scheme": "add_source(upwind)", "cfl": 0.9, "until": 1}
        for rate, is_stable in [(150, False), (50, False), (10, True)]:
            warnings = self.warnings("--set", f"k=-{rate}", **settings)
            self.assertEqual(f"damps at the rate {rate}" in warnings, not is_stable)
        self.assertEqual(
            self.warnings("--set", "k=-150", "-s", "add_source_implicit", **settings), ""
        )


class Restart(Case):
    def setUp(self):
        super().setUp()
        self.warnings("--until", 0.1, "-o", "a.nc", **DECAY)

    def test_a_chosen_step_is_chosen_again(self):
        self.courant("run", "--restart", "a.nc", "--until", 0.11, "-o", "b.nc")
        for path, left in [("a.nc", 0.1), ("b.nc", 0.09)]:
            ours = self.run_problem("--restart", path, "--set", "k=-150")
            self.assertTrue(0 <= ours.u[0] <= math.exp(-150 * left))
        ours = self.run_problem("--restart", "a.nc", "-s", "add_source(kolgan(superbee))")
        self.assertLessEqual(ours.report["cfl"], 0.5)

    def test_a_given_step_is_kept(self):
        self.warnings("--until", 0.1, "--cfl", 0.9, "-o", "b.nc", **DECAY)
        self.assertIn(
            "not stable", self.courant("run", "--restart", "b.nc", "--set", "k=-150").stderr
        )

    def test_an_edit_that_is_ignored(self):
        for edit, option in [
            ({"equation": "linear(c = 0.2)"}, "--set c=0.2"),
            ({"cfl": 0.1}, "--cfl 0.1"),
            ({"dt": 0.001}, "--dt 0.001"),
        ]:
            with self.subTest(**edit):
                settings = {**DECAY, **edit}
                self.assertIn(f"give {option}", self.warnings("--restart", "a.nc", **settings))
                self.assertEqual(
                    self.warnings("--restart", "a.nc", *option.split(), **settings), ""
                )
        self.assertIn("'cells' line", self.warnings("--restart", "a.nc", cells=60, **DECAY))

    def test_the_earlier_options_are_no_edit(self):
        options = ["--set", "c=2", "--dt", 0.001, "--cells", 20, "--until", 0.1]
        self.warnings(*options, "-o", "b.nc", cfl=0.5, **DECAY)
        self.assertEqual(self.warnings("--restart", "b.nc", cfl=0.5, **DECAY), "")


class IllPosed(Case):
    def test_a_negative_diffusivity(self):
        settings = {"scheme": "crank_nicolson", "initial": "sin(2*pi*x)", "until": 0.01}
        warnings = self.warnings(equation="heat(alpha = -1)", **settings)
        self.assertIn("the diffusivity is negative: it is -1 everywhere", warnings)
        self.assertNotIn("unstable", warnings)
        path = self.describe(equation="patchy", scheme="explicit_varying", until=1e-4)
        self.assertIn("it is -0.05 at x = 0.71", on_ranks(self, 2, path).stderr)

    def test_an_inflow_where_the_waves_leave(self):
        settings = {"scheme": "upwind", "boundary": "left outflow, right inflow(1)"}
        self.assertIn("every wave leaves by the right side", self.warnings(**settings))
        self.assertEqual(self.warnings(equation="advection(c = -1)", **settings), "")
        self.assertEqual(self.warnings(equation="burgers", **settings), "")
