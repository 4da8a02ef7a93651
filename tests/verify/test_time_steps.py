"""How steps are chosen: landing on the end, and waves that no cell shows."""

import math

from harness import CourantCase

FORCED = """
equation forced {{ unknown u; flux = u^2/2; source = {} }}
scheme forced_godunov {{
  let F[i+1/2] = godunov(u[i], u[i+1])
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2]) + dt * source(u[i], x[i], t)
}}
"""
NONLINEAR_HEAT = """
equation warm {{ unknown u; diffusivity = {} }}
scheme explicit {{
  let G[i+1/2] = diffusivity((u[i] + u[i+1])/2, x[i+1/2]) * (u[i+1] - u[i]) / dx
  u[n+1, i] = u[i] + dt/dx * (G[i+1/2] - G[i-1/2])
}}
"""


class Landing(CourantCase):
    def test_rounding_adds_no_sliver(self):
        for dt, until, steps in [
            (0.1, 1, 10),
            (0.001, 0.3, 300),
            (0.07, 0.21, 3),
            (1e-5, 3, 300000),
        ]:
            report = self.solve(cells=4, dt=dt, until=until).report
            self.assertEqual((report["steps"], report["t"]), (steps, until))

    def test_adaptive_steps_add_no_sliver(self):
        for cells in (7, 30, 200, 1001):
            self.assertEqual(self.solve(cells=cells, cfl=0.7, until=7).report["steps"], 10 * cells)

    def test_the_last_step_is_shortened(self):
        line = {"initial": "x", "exact": "x - t", "boundary": "inflow(x - t)"}
        ours = self.solve(dt=0.015, until=0.1, **line)
        self.assertEqual((ours.report["steps"], ours.report["t"]), (7, 0.1))
        self.assertLess(ours.error("linf"), 1e-15)

    def test_a_run_to_zero_takes_no_step(self):
        ours = self.solve(until=0)
        self.assertEqual(ours.report["steps"], 0)
        self.assert_all_close(ours.u, [math.sin(2 * math.pi * x) for x in ours.x], 1e-15)

    def test_diffusion_sets_the_step(self):
        prelude = """
            equation warm { unknown u; param k = 2; diffusivity = k }
            scheme explicit { u[n+1, i] = u[i] + diffusivity*dt/dx^2 * (u[i+1] - 2*u[i] + u[i-1]) }
        """
        ours = self.solve(prelude=prelude, equation="warm", scheme="explicit", until=0.008)
        growth = 1 - 4 * 0.4 * math.sin(math.pi / 50) ** 2
        self.assertEqual(ours.report["steps"], 100)
        self.assert_all_close(
            ours.u, [growth**100 * math.sin(2 * math.pi * x) for x in ours.x], 1e-14
        )


class HiddenWaves(CourantCase):
    def test_a_non_convex_flux(self):
        """Both states are at rest. Welge's tangent puts the shock at x = (1 + sqrt 3)/2 t."""
        for scheme in ("godunov", "godunov(rusanov)", "muscl_hancock(minmod)", "lax_friedrichs"):
            with self.subTest(scheme=scheme):
                ours = self.run_problem("water_flood", "-s", scheme, "--cells", 800, "--cfl", 0.9)
                front = next(x for x, u in zip(ours.x, ours.u) if u < 0.3)
                self.assertAlmostEqual(front, (1 + math.sqrt(3)) / 4, delta=0.015)
                self.assertTrue(min(ours.u) >= -1e-12 and max(ours.u) <= 1 + 1e-12)

    def test_a_flux_that_is_not_rational(self):
        """f' = sin u is 0 at both states, and 1 between them."""
        ours = self.solve(
            prelude="equation wavy { unknown u; flux = -cos(u) }\n",
            equation="wavy",
            boundary="outflow",
            initial="if x < 0.3 then pi else 0",
            scheme="godunov(rusanov)",
            cfl=0.9,
        )
        self.assertGreaterEqual(ours.report["steps"], 13)
        self.assertTrue(min(ours.u) >= 0 and max(ours.u) <= math.pi + 1e-12)

    def test_a_non_convex_system(self):
        """The same shock as above, beside an unknown that sets a speed twenty times too low."""
        prelude = "equation two { unknown s, b; flux = s^2 / (s^2 + (1 - s)^2/2), b/10 }\n"
        settings = {"prelude": prelude, "equation": "two", "initial": ["s = 0, b = 0"]}
        settings |= {"boundary": "left inflow(1, 0), right outflow", "scheme": "lax_friedrichs"}
        ours = self.solve_system(cells=800, cfl=0.9, until=0.5, **settings)
        front = next(x for x, s in zip(ours["x"], ours["s"]) if s < 0.3)
        self.assertAlmostEqual(front, (1 + math.sqrt(3)) / 4, delta=0.015)
        self.assertLessEqual(max(ours["s"]), 1 + 1e-12)

    def test_a_field_that_peaks_on_a_face(self):
        peak = "if abs(x - 1/2) < 0.001 then 10 else 1"
        for equation, scheme, steps in [
            (f"varying_advection(c = {peak})", "flux_limited_varying", 0.01 * 10 * 50 / 0.4),
            (f"varying_heat(alpha = {peak})", "theta_varying(0)", 0.01 * 10 * 50**2 / 0.4),
        ]:
            ours = self.solve(equation=equation, scheme=scheme, until=0.01)
            self.assertEqual(ours.report["steps"], math.ceil(steps - 1e-9))

    def test_a_speed_at_a_place(self):
        """Sound of speed 2 is shifted a cell a step by Rusanov's flux at a Courant number of 1."""
        prelude = """
            equation layers { unknown e, m; field K = 4 + floor((x + 1)/9); flux = -m, -K * e }
            scheme local {
              let F[i+1/2] = (flux(u[i], x[i]) + flux(u[i+1], x[i+1]))/2
                             - speed(u[i], u[i+1], x[i+1/2])/2 * (u[i+1] - u[i])
              u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
            }
        """
        initial = ["e = sin(2*pi*x), m = -2 * sin(2*pi*x)"]
        ours = self.solve_system(
            prelude=prelude, equation="layers", scheme="local", initial=initial, cfl=1
        )
        self.assert_all_close(ours["e"], [-math.sin(2 * math.pi * x) for x in ours["x"]], 1e-13)

    def diffuse(self, diffusivity, **settings):
        prelude = NONLINEAR_HEAT.format(diffusivity)
        return self.solve(prelude=prelude, equation="warm", scheme="explicit", **settings)

    def test_diffusion_that_starts_at_a_boundary(self):
        """u = max(0, t - x) solves u_t = (u u_x)_x."""
        settings = {"initial": 0, "boundary": "left fixed(t), right outflow", "until": 0.5}
        self.assertLess(self.diffuse("u", **settings).distance(lambda x: max(0, 0.5 - x)), 1e-3)

    def test_diffusion_keeps_its_maximum_principle(self):
        pulse = "left fixed(if 0.1 < t < 0.15 then 1 else 0), right outflow"
        for diffusivity, initial, boundary in [
            ("u^2", 0, "left fixed(1), right fixed(0)"),
            ("u^2", 0, pulse),
            ("u * (1 - u)", "if x < 1/2 then 1 else 0", "outflow"),
            ("u^(3/2)", "sin(pi*x)", "fixed(0)"),
        ]:
            with self.subTest(diffusivity=diffusivity, boundary=boundary):
                u = self.diffuse(diffusivity, initial=initial, boundary=boundary).u
                self.assertTrue(min(u) >= 0 and 0.1 < max(u) <= 1, u)

    def inflow(self, value):
        boundary = f"left inflow({value}), right outflow"
        return self.solve(
            equation="burgers",
            cells=400,
            boundary=boundary,
            initial=0,
            scheme="godunov",
            cfl=0.9,
            until=1,
        )

    def test_inflow_into_rest(self):
        self.assertLess(self.inflow(1).distance(lambda x: x < 0.5), 0.005)

    def test_inflow_that_starts_and_stops_between_the_ends_of_the_run(self):
        """The mass that enters is the integral of g^2/2."""
        for value, mass in [("if 0.3 < t < 0.5 then 1 else 0", 0.1), ("sin(pi*t)^2", 3 / 16)]:
            ours = self.inflow(value)
            self.assertAlmostEqual(sum(ours.u) / 400, mass, delta=0.004)
            self.assertTrue(min(ours.u) >= 0 and max(ours.u) <= 1)

    def test_a_source_that_starts_the_motion(self):
        """Against the same scheme with a fixed step, short enough for any wave."""
        for source in ("sin(2*pi*x)", "4 * sin(2*pi*x) * sin(pi*t)^2", "exp(-u^2) * sin(2*pi*x)"):
            with self.subTest(source=source):
                settings = {"prelude": FORCED.format(source), "equation": "forced", "initial": 0}
                settings |= {"scheme": "forced_godunov", "cells": 400, "until": 1}
                fine = self.solve(dt=0.0002, **settings)
                ours = self.solve(cfl=0.9, **settings)
                self.assertLess(sum(abs(a - b) for a, b in zip(ours.u, fine.u)) / 400, 0.03)
                self.assertLess(ours.report["steps"], fine.report["steps"] / 5)

    def test_a_source_alone_needs_dt(self):
        prelude = """
            equation decay { unknown u; source = -u }
            scheme forward { u[n+1, i] = u[i] + dt * source(u[i], x[i], t) }
        """
        settings = {"prelude": prelude, "equation": "decay", "scheme": "forward", "initial": 1}
        self.assertIn("--dt", self.failure(status=1, **settings))
        self.assertAlmostEqual(self.solve(dt=0.05, **settings).u[0], 0.95**5, delta=1e-15)
