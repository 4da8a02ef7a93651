"""analyze on an equation, on a problem and in the plane; and the like warnings of a run."""

import cmath
import json
import math

import numpy as np
from harness import CourantCase, problem

SCHEMES = """
scheme added_sweeps {
  u[n+1] = step(upwind, u, dt, along = x) + step(upwind, u, dt, along = y) - u
}
scheme forward_forward {
  let f = flux(u, along = x)
  let g = flux(u, along = y)
  let p[i, j] = u[i, j] - dt/dx * (f[i+1, j] - f[i, j]) - dt/dy * (g[i, j+1] - g[i, j])
  let fp = flux(p, along = x)
  let gp = flux(p, along = y)
  u[n+1, i, j] = (u[i, j] + p[i, j] - dt/dx * (fp[i, j] - fp[i-1, j])
                  - dt/dy * (gp[i, j] - gp[i, j-1])) / 2
}
function wrong_hll(l, r, a = 1, b = 1) {
  let SL = min(min(speeds(l)), min(speeds(r)))
  let SR = max(max(speeds(l)), max(speeds(r)))
  return if SL >= 0 then flux(l) else if SR <= 0 then flux(r)
         else (SR * flux(l) - a * SL * flux(r) + b * SL * SR * (r - l)) / (SR - SL)
}
scheme backward { u[n+1, i] = u[i] - dt/dx * (flux(u[i]) - flux(u[i-1])) }

# Upwinding for Burgers' equation alone, whose speed is u.
scheme own_speed { u[n+1, i] = u[i] - dt/dx * 2 * flux(u[i]) * (1 - u[i-1] / u[i]) }
"""

OPEN = {"boundary": "left inflow(0), right outflow", "cfl": 0.8}
SQUARE = {"equation": "advection_2d", "domain": "0 .. 1, 0 .. 1", "cells": 16, "until": 0.05}


class Case(CourantCase):
    def analysis(self, *arguments):
        done = self.courant("analyze", "-f", self.write(SCHEMES, "s.cfl"), *arguments, "--json")
        return json.loads(done.stdout)


class OnAnEquation(Case):
    def test_roe_upwinds_each_field_of_acoustics(self):
        found = self.analysis(
            "godunov(roe)", "--equation", "acoustics", "--set", "K=4", "--at", 0.6
        )
        jacobian, ratio = np.array([[0, 4], [1, 0]]), 0.6 / 2
        rightward, leftward = (jacobian + 2 * np.eye(2)) / 2, (jacobian - 2 * np.eye(2)) / 2
        stencil = {weight["offset"]: weight["matrix"] for weight in found["stencil"]}
        self.assertEqual(sorted(stencil), [-1, 0, 1])
        np.testing.assert_allclose(stencil[-1], ratio * rightward, atol=1e-12)
        np.testing.assert_allclose(stencil[0], 0.4 * np.eye(2), atol=1e-12)
        np.testing.assert_allclose(stencil[1], -ratio * leftward, atol=1e-12)
        self.assertEqual((found["stable"], found["exact"]), ([0, 1], False))

    def test_hllc_upwinds_each_field_of_a_gas(self):
        found = self.analysis(
            "godunov(hllc)", "--equation", "euler", "--state", "rho = 1, v = 0.5, p = 1"
        )
        self.assertAlmostEqual(found["state"]["E"], 2.625)
        speeds = [0.5 - math.sqrt(1.4), 0.5, 0.5 + math.sqrt(1.4)]
        for speed, family in zip(speeds, found["families"], strict=True):
            self.assertAlmostEqual(family["speed"], speed, places=8)
            nu = 0.8 * speed / speeds[2]
            for wave in family["waves"][:-1]:
                factor = 1 - abs(nu) * (1 - cmath.exp(-1j * math.copysign(wave["b"], nu)))
                # The step is not linear, so its derivative is measured to six digits.
                self.assertAlmostEqual(wave["amplitude"], abs(factor), places=5)
                self.assertAlmostEqual(
                    wave["phase_speed"], -cmath.phase(factor) / (nu * wave["b"]) * speed, places=4
                )

    def test_a_three_level_scheme_has_both_levels(self):
        found = self.analysis("leapfrog", "--equation", "advection")
        self.assertEqual(found["members"], ["u", "u[n-1]"])
        for wave in found["families"][0]["waves"]:
            speed = math.asin(0.8 * math.sin(wave["b"])) / (0.8 * wave["b"])
            self.assertAlmostEqual(wave["phase_speed"], speed, places=9)

    def test_bad_input_is_refused(self):
        gas = ["godunov(hllc)", "--equation", "euler"]
        for arguments, status, message in [
            ([*gas, "--state", "rho = 1, v = 0"], 2, "gives no value for E"),
            ([*gas, "--state", "rho = 1, v = 0, p = -1"], 2, "is not admissible"),
            ([*gas, "--state", "rho = 1, w = 0, p = 1"], 2, "no unknown or quantity 'w'"),
            ([*gas, "--terms", 4], 2, "--terms does not go with --equation"),
            (["upwind", "--state", "u = 1"], 2, "--state needs --equation E or --problem P"),
            (["--problem", "sod", "--at", 1], 2, "--at does not go with --problem"),
            (["godunov(hllc)"], 1, "with --equation"),
        ]:
            self.assertIn(message, self.courant("analyze", *arguments, status=status).stderr)


class InThePlane(Case):
    def test_added_sweeps_share_one_limit(self):
        plane = self.analysis("added_sweeps")["stable_plane"]
        self.assertEqual((plane["region"], plane["limit"]), ("|nu_x| + |nu_y| <= 1", 0.5))
        text = self.courant("analyze", "-f", "s.cfl", "added_sweeps").stdout
        self.assertIn("for -1 <= nu <= 1, in one dimension", text)

    def test_splitting_keeps_the_square(self):
        plane = self.analysis("dimension_split(upwind)", "--dimensions", 2)["stable_plane"]
        self.assertEqual(plane["region"], "max(|nu_x|, |nu_y|) <= 1")

    def test_forward_differences_fail_where_the_signs_differ(self):
        for ray in self.analysis("forward_forward")["stable_plane"]["rays"]:
            x, y = ray["direction"]
            limit = 0 if x * y < 0 else 1 / (abs(x) + abs(y))
            self.assertAlmostEqual(ray["limit"], limit, delta=0.01)


class OnAProblem(Case):
    def spectrum(self, scheme, **settings):
        return self.analysis(scheme, "--problem", self.write(problem(**settings)))

    def test_leapfrog_grows_at_an_outflow(self):
        found = self.spectrum("leapfrog", **OPEN)
        self.assertEqual((found["cause"], found["sides"]), ("boundary", ["right"]))
        for grid in found["grids"]:
            n = grid["cells"]
            difference = np.eye(n, k=1) - np.eye(n, k=-1)
            difference[-1, -1] = 1
            step = np.block([[-0.8 * difference, np.eye(n)], [np.eye(n), np.zeros((n, n))]])
            self.assertAlmostEqual(grid["spectral_radius"], max(abs(np.linalg.eigvals(step))))

    def test_the_side_follows_the_wind(self):
        found = self.spectrum(
            "leapfrog", equation="advection(c = -1)", boundary="left outflow, right inflow(0)"
        )
        self.assertEqual(found["sides"], ["left"])

    def test_damped_schemes_do_not(self):
        for scheme in ("upwind", "lax_wendroff"):
            self.assertIsNone(self.spectrum(scheme, **OPEN)["cause"])

    def test_a_matrix_that_is_far_from_normal(self):
        """Dividing cell j by 3^j makes the bands of Lax-Wendroff 0.24, 0.36 and -0.24."""
        for grid in self.spectrum("lax_wendroff", **OPEN)["grids"]:
            n = grid["cells"]
            step = 0.36 * np.eye(n) + 0.24 * (np.eye(n, k=-1) - np.eye(n, k=1))
            step[-1, -1] -= 0.08
            radius = max(abs(np.linalg.eigvals(step)))
            for found in (grid["spectral_radius"], *grid["radius_bounds"]):
                self.assertAlmostEqual(found, radius, places=6)

    def test_digits_that_rounding_spoils_are_not_printed(self):
        """Each family is upwinded, so every eigenvalue is 1 - nu."""
        held = {"equation": "acoustics", "initial": ["p = 1, v = 0"], "cfl": 0.7}
        held["boundary"] = "inflow(p = 1, v = 0)"
        found = self.spectrum("godunov(roe)", **held)
        self.assertIs(found["grows"], False)
        for grid in found["grids"]:
            self.assertTrue(grid["radius_bounds"][0] <= 0.3 <= grid["radius_bounds"][1])
        sheet = self.courant("analyze", "godunov(roe)", "--problem", self.write(problem(**held)))
        self.assertRegex(sheet.stdout, r"64 +128 +at most")

    def test_a_step_that_is_too_long_is_found_although_its_waves_leave(self):
        found = self.spectrum("upwind", **{**OPEN, "cfl": 1.3})
        self.assertAlmostEqual(found["grids"][0]["spectral_radius"], 0.3)
        self.assertEqual((found["cause"], found["sides"]), ("scheme", []))

    def test_a_source_is_not_blamed_on_a_side(self):
        found = self.spectrum(
            "add_source(upwind)", equation="advection_reaction(beta = 2)", boundary="outflow"
        )
        self.assertAlmostEqual(found["grids"][0]["spectral_radius"], 1 + 2 * found["dt"])
        self.assertEqual((found["cause"], found["grows"]), ("equation", False))


class WarningsOfARun(CourantCase):
    def warnings(self, *arguments, **settings):
        return self.courant("run", self.write(SCHEMES + problem(**settings)), *arguments).stderr

    def on_sod(self, scheme, *arguments):
        path = self.write(SCHEMES)
        return self.courant(
            "run", "-f", path, "sod", "-s", scheme, "--until", 1e-5, *arguments
        ).stderr

    def test_a_flux_that_is_wrong_only_on_a_system(self):
        self.assertIn("is not stable", self.on_sod("godunov(wrong_hll(b = -1))"))
        self.assertIn("is not consistent", self.on_sod("godunov(wrong_hll(a = -1))"))

    def test_a_flux_that_reads_named_quantities(self):
        self.assertIn("grows 1.6 times", self.on_sod("godunov(hllc)", "--cfl", 1.3))
        self.assertEqual(self.on_sod("godunov(hllc)", "--cfl", 1), "")

    def test_two_dimensions_take_both_speeds(self):
        settings = {**SQUARE, "scheme": "added_sweeps", "cfl": 0.9}
        self.assertIn("grows 2.6 times", self.warnings(**settings))
        self.assertEqual(self.warnings("--set", "cy=0.1", **settings), "")

    def test_one_wind_is_enough_for_a_supersonic_flow(self):
        settings = {"equation": "euler", "scheme": "backward", "until": 0.001}
        self.assertEqual(self.warnings(initial=["rho = 1, v = 3, p = 1"], **settings), "")
        self.assertIn("not stable", self.warnings(initial=["rho = 1, v = 0.5, p = 1"], **settings))

    def test_a_scheme_for_one_equation_is_consistent_with_it(self):
        settings = {"scheme": "own_speed", "initial": "2 + sin(2*pi*x)", "until": 0.01}
        self.assertEqual(self.warnings(equation="burgers", **settings), "")
        self.assertIn("is not consistent", self.warnings(**settings))
