"""The step of a problem that gives none: the scheme keeps its promises, and the words are true."""

import json
import math

from harness import CourantCase, on_ranks, problem

SQUARE = "if 0.2 < x < 0.5 then 1 else 0"
BLOCK = "if 0.2 < x < 0.5 and 0.2 < y < 0.5 then 1 else 0"
PLANE = {"domain": "0 .. 1, 0 .. 1", "cells": "30, 30", "initial": BLOCK}
SCHEMES = """
scheme unsplit(S: scheme = upwind) {
  u[n+1] = step(S, u, dt, along = x) + step(S, u, dt, along = y) + step(S, u, dt, along = z) - 2*u
}
function slope(a, b) = if a*b <= 0 then 0 else sign(a) * min(2*abs(a), 2*abs(b), abs(a + b)/2)
scheme by_hand {
  let s[i] = slope(u[i] - u[i-1], u[i+1] - u[i])
  let F[i+1/2] = godunov(u[i] + s[i]/2, u[i+1] - s[i+1]/2)
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
scheme viscous {
  let F[i+1/2] = godunov(u[i], u[i+1]) - diffusivity * (u[i+1] - u[i]) / dx
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
scheme smoothed {
  u[n+1, i] = u[i] - dt/dx * (flux(u[i]) - flux(u[i-1]))
              + dt/dx^2 / 100 * (u[i+1] - 2*u[i] + u[i-1])
}
# Twice Rusanov's viscosity, which halves the stable step.
scheme thick_gas {
  let a[i+1/2] = max(abs(u[i].v) + u[i].c, abs(u[i+1].v) + u[i+1].c)
  let F[i+1/2] = (flux(u[i]) + flux(u[i+1]))/2 - a[i+1/2] * (u[i+1] - u[i])
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
equation drift_3d { unknown u; flux_x = u; flux_y = u; flux_z = -u }
equation damped_burgers { unknown u; flux = u^2/2; source = -50 * u }
"""
DAMPED = {"equation": "damped_burgers", "scheme": "add_source(godunov)", "until": 1}


class Case(CourantCase):
    def describe(self, **settings):
        defaults = {"cfl": None, "cells": 100, "initial": SQUARE, "until": 0.3}
        return self.write(SCHEMES + problem(**{**defaults, **settings}))

    def chosen(self, **settings):
        return self.run_problem(self.describe(**settings))

    def assert_within(self, values, lowest=0, highest=1):
        self.assertGreaterEqual(min(values), lowest - 1e-12)
        self.assertLessEqual(max(values), highest + 1e-12)


class Bounds(Case):
    def test_limited_schemes_inside_runge_kutta_methods(self):
        """Their Euler steps are TVD up to 1/2, so no step need be shorter than that one's."""
        for scheme in ("ssprk3(kolgan(superbee))", "ssprk2(kolgan(mc))", "rk4(kolgan(superbee))"):
            with self.subTest(scheme=scheme):
                ours = self.chosen(scheme=scheme)
                self.assert_within(ours.u)
                self.assertGreater(ours.report["cfl"], 0.44)

    def test_a_limiter_that_is_written_out_and_claims_nothing(self):
        ours = self.chosen(scheme="by_hand")
        self.assert_within(ours.u)
        self.assertAlmostEqual(ours.report["cfl"], 0.9 / 2, delta=0.01)

    def test_a_scheme_with_a_viscosity_of_its_own(self):
        """It needs nu + 2 r <= 1, where r = nu cells/100."""
        for cells, limit in [(50, 1 / 2), (400, 1 / 9)]:
            ours = self.chosen(scheme="smoothed", cells=cells)
            self.assert_within(ours.u)
            self.assertAlmostEqual(ours.report["cfl"], 0.9 * limit, delta=0.005)

    def test_a_fixed_value_where_the_wind_enters(self):
        boundary = "left fixed(1), right outflow"
        self.assert_within(self.chosen(boundary=boundary, initial=0, until=0.01).u)

    def test_a_shock(self):
        """Sweby's scheme is TVD only up to 3/4 if the speed changes from face to face."""
        self.assertGreater(max(self.chosen(equation="burgers", cfl=0.9, until=0.5).u), 1 + 1e-6)
        self.assert_within(self.chosen(equation="burgers", until=0.5).u)

    def test_a_step_that_does_no_harm_is_kept(self):
        for settings in [
            {"equation": "burgers", "initial": "1/2 + sin(2*pi*x)", "until": 0.5},
            {
                "equation": "advection_reaction",
                "scheme": "add_source",
                "initial": "2 + sin(2*pi*x)",
            },
            {"equation": "advection_2d", "scheme": "dimension_split", **PLANE},
            {"equation": "bistable", "scheme": "sharp_front"},
        ]:
            with self.subTest(**settings):
                self.assertEqual(self.chosen(**settings).report["cfl"], 0.9)

    def test_unsplit_schemes(self):
        """The Courant numbers of the axes add up, and their sum may be at most 1."""
        space = {"domain": "0 .. 1, 0 .. 1, 0 .. 1", "cells": "12, 12, 12", "equation": "drift_3d"}
        for limit, settings in [
            (1 / 2, {"equation": "advection_2d(cy = -1)"}),
            (4 / 5, {"equation": "advection_2d", "cells": "15, 60"}),
            (1 / 3, space),
        ]:
            with self.subTest(**settings):
                ours = self.chosen(scheme="unsplit", **{**PLANE, **settings})
                self.assert_within(ours.u)
                self.assertAlmostEqual(ours.report["cfl"], 0.9 * limit, delta=0.01)

    def test_a_limited_unsplit_scheme(self):
        scheme = "ssprk2(unsplit(kolgan(mc)))"
        self.assert_within(self.chosen(scheme=scheme, equation="advection_2d", **PLANE).u)


class Systems(Case):
    def density(self, scheme):
        """A contact, which moves almost as fast as the fastest wave, keeps its bounds."""
        initial = [f"rho = 1 + ({SQUARE}), v = 20, p = 1"]
        path = self.describe(equation="euler", scheme=scheme, initial=initial, until=0.02)
        self.assert_within(self.columns(path)["rho"], 1, 2)
        return json.loads(self.courant("run", path, "--json").stdout)["cfl"]

    def test_a_flux_that_reads_named_quantities(self):
        self.assertEqual(self.density("godunov(hllc)"), 0.9)
        self.assertLess(self.density("ssprk3(kolgan(superbee, hllc))"), 0.9)

    def test_a_scheme_that_reads_them(self):
        self.assertAlmostEqual(self.density("thick_gas"), 0.9 / 2, delta=0.01)

    def test_a_shock_tube(self):
        initial = ["rho = 1, v = 0, p = if x < 1/2 then 1 else 0.1"]
        settings = {"equation": "euler", "boundary": "outflow", "initial": initial, "until": 0.1}
        self.assertEqual(self.chosen(scheme="godunov(hllc)", **settings).report["cfl"], 0.9)


class OtherTerms(Case):
    def test_diffusion_that_outlasts_the_waves(self):
        """The scheme needs nu + 2 r <= 1, and r/nu rises as the sine decays to below 1/(2 t)."""
        settings = {"initial": "sin(2*pi*x)", "scheme": "viscous", "until": 10}
        ours = self.chosen(equation="viscous_burgers(alpha = 0.002)", **settings)
        self.assert_within(ours.u, -1 / 20, 1 / 20)

    def test_a_stiff_source(self):
        """Upwinding keeps u positive only while nu + z <= 1, and here z = 10 nu."""
        settings = {"equation": "advection_reaction(beta = -1000)", "until": 0.01}
        ours = self.chosen(scheme="add_source(upwind)", **settings)
        self.assert_within(ours.u, 0, math.exp(-10))
        self.assertAlmostEqual(ours.report["cfl"], 0.9 / 11, delta=0.002)
        self.assertEqual(self.chosen(scheme="add_source_implicit", **settings).report["cfl"], 0.9)

    def test_a_source_that_stops_the_waves(self):
        """The step would grow as fast as u decays, until the source is unstable."""
        self.assert_within(self.chosen(**DAMPED).u, 0, math.exp(-50))

    def test_a_restart_takes_the_same_steps(self):
        path = self.describe(**DAMPED)
        whole = self.columns(path, "--every", 0.5, "-o", "whole.nc")
        self.courant("run", path, "--until", 0.5, "-o", "half.nc")
        self.assertEqual(self.columns("--restart", "half.nc", "--until", 1), whole)

    def test_ranks_take_the_same_steps(self):
        path = self.describe(**DAMPED)
        self.courant("run", path, "-o", "one.csv")
        on_ranks(self, 2, path, "-o", "two.csv")
        self.assertEqual(
            (self.folder / "one.csv").read_text(), (self.folder / "two.csv").read_text()
        )


class Words(Case):
    def test_safe_is_said_only_with_a_proof(self):
        open_ends = {"boundary": "left inflow(0), right outflow"}
        for is_proved, settings in [
            (True, {}),
            (True, open_ends),
            (True, {"scheme": "leapfrog"}),
            (True, {"scheme": "viscous", "equation": "advection_diffusion"}),
            (False, {"scheme": "leapfrog", **open_ends}),
            (False, {"scheme": "ssprk3(kolgan(superbee))"}),
            (False, {"equation": "burgers"}),
            (False, {"equation": "advection_reaction", "scheme": "add_source"}),
            (False, {"equation": "advection_2d", "scheme": "dimension_split", **PLANE}),
        ]:
            with self.subTest(**settings):
                path = self.describe(**settings)
                self.assertEqual("safe" in self.courant("run", path).stdout, is_proved)
                self.assertEqual(self.run_problem(path).report["cfl_proved"], is_proved)

    def test_a_warning_says_no_more(self):
        self.assertIn("--cfl 0.9 is safe", self.courant("run", self.describe(cfl=1.01)).stderr)
        warning = self.courant("run", self.describe(cfl=3, until=0.1, scheme="by_hand")).stderr
        self.assertIn("try --cfl 0.4", warning)
        self.assertNotIn("safe", warning)

    def test_a_source_alone_suggests_no_step(self):
        settings = {"prelude": "equation decay { unknown u; source = -u }\n", "equation": "decay"}
        self.assertIn("--dt", self.failure(status=1, cfl=None, scheme="source_euler", **settings))
