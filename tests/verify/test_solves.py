"""What `solve`, `step`, `carry` and a third level mean, on cases that can be worked by hand."""

import cmath
import math

from harness import CIP, REFERENCE, CourantCase, cell_values

DESIGN = f'import "{REFERENCE / "implicit_and_split.cfl"}"\n'


def reaction(source, scheme, **settings):
    prelude = f"equation reaction {{ unknown u; source = {source} }}\n"
    return {
        "prelude": prelude,
        "equation": "reaction",
        "scheme": scheme,
        "dt": 1,
        "until": 1,
    } | settings


def relation(text, **settings):
    """One step of a scheme with this body, on unit cells."""
    prelude = f"equation still {{ unknown u; source = 0 }}\nscheme s {{\n{text}\n}}\n"
    return {"prelude": prelude, "equation": "still", "scheme": "s", "dt": 1, "until": 1} | settings


class Bands(CourantCase):
    def test_backward_euler_on_tiny_rings(self):
        cases = [([1, 0, 0, 0], [7 / 15, 3 / 15, 2 / 15, 3 / 15]), ([1, 0], [0.6, 0.4]), ([5], [5])]
        for start, end in cases:
            ours = self.solve(
                equation="heat", scheme="laasonen", dt=1, until=1, **cell_values(start)
            )
            self.assert_all_close(ours.u, end, 1e-15)

    def test_central_schemes_far_beyond_diagonal_dominance(self):
        for nu in (3, 50, 1e4, -1e6):
            for cells in (31, 64):
                with self.subTest(nu=nu, cells=cells):
                    dt = abs(nu) / cells
                    ours = self.solve(
                        equation=f"advection({math.copysign(1, nu)})",
                        cells=cells,
                        scheme="trapezoidal_implicit",
                        dt=dt,
                        until=3 * dt,
                    )
                    half = 0.5j * nu * math.sin(2 * math.pi / cells)
                    growth = ((1 - half) / (1 + half)) ** 3
                    exact = [(growth * cmath.exp(2j * math.pi * x)).imag for x in ours.x]
                    self.assert_all_close(ours.u, exact, 1e-14 * abs(nu))

    def test_a_zero_diagonal(self):
        settings = relation("solve u[n+1, i]: u[n+1, i+1] = u[i]", **cell_values([1, 2, 3, 4, 5]))
        self.assertEqual(self.solve(**settings).u, [5, 1, 2, 3, 4])

    def test_the_matrix_follows_a_shortened_last_step(self):
        ours = self.solve(equation="heat", scheme="laasonen", dt=0.004, until=0.01)
        rate = 4 * 50**2 * math.sin(math.pi / 50) ** 2
        growth = 1 / ((1 + 0.004 * rate) ** 2 * (1 + 0.002 * rate))
        self.assert_all_close(ours.u, [growth * math.sin(2 * math.pi * x) for x in ours.x], 1e-14)

    def test_a_million_cells_conserve(self):
        ours = self.courant(
            "run", "sine_wave", "-s", "trapezoidal_implicit", "--cells", 1e6, "--until", 4e-6
        )
        self.assertRegex(ours.stdout, r"max \d\.\d+e-1[4-6]")

    def test_newton_solves_a_band_that_is_not_linear(self):
        body = "solve u[n+1, i]: u[n+1, i]^3 + atan(9 * (u[n+1, i] - u[n+1, i-1])) = u[i]"
        start = [3, -2, 0.5, 8, -1, 0, 2]
        v = self.solve(**relation(body, **cell_values(start))).u
        self.assert_all_close(
            [v[i] ** 3 + math.atan(9 * (v[i] - v[i - 1])) for i in range(7)], start, 1e-13
        )

    def test_relations_on_faces_take_their_condition_from_either_end(self):
        """Wendroff's box scheme carries a straight line exactly."""
        box = """scheme box { solve u[n+1, i] on faces:
            u[n+1, i] + u[n+1, i+1] - u[i] - u[i+1]
            = -dt/dx * (flux(u[n+1, i+1]) - flux(u[n+1, i]) + flux(u[i+1]) - flux(u[i])) }
        """
        line = {"prelude": box, "scheme": "box", "initial": "x", "exact": "x - c*t"}
        for grid in ("nodes", "centres"):
            for rule in ("fixed", "inflow"):
                for c, sides in ((1, "left {}, right outflow"), (-1, "left outflow, right {}")):
                    boundary = sides.format(f"{rule}(x - c*t)")
                    ours = self.solve(
                        equation=f"advection({c})", grid=grid, boundary=boundary, **line
                    )
                    self.assertLess(ours.error("linf"), 1e-14)
        self.assertIn("rules give 2", self.failure(status=3, boundary="fixed(0)", **line))

    def test_singular_systems_are_placed(self):
        for body in (
            "u[n+1, i+1] - 2*u[n+1, i] + u[n+1, i-1] = u[i]",
            "(x[i] - 0.25) * u[n+1, i] = u[i]",
        ):
            message = self.failure(status=3, **relation(f"solve u[n+1, i]: {body}"))
            self.assertIn("singular", message)
            self.assertRegex(message, r"at x = [\d.]+ \(cell \d+\) in step 1")
        message = self.failure(status=3, **reaction("u * 10/3", "source_backward_euler", dt=0.3))
        self.assertIn("singular", message)

    def test_a_relation_without_a_solution_is_placed(self):
        data = cell_values([0.1, 0.1, 0.1, 3, 0.1])
        message = self.failure(status=3, **reaction("u^2", "source_backward_euler", **data))
        self.assertIn("does not converge at x = 3.5 (cell 3) in step 1", message)
        body = "solve u[n+1, i]: exp(u[n+1, i]) + u[n+1, i-1]^2 = -1"
        self.assertRegex(
            self.failure(status=3, **relation(body)), "does not converge at x = .* in step 1"
        )

    def test_a_nan_in_a_relation_is_traced(self):
        data = cell_values([1, 1, -1, 1])
        for body in ("u[n+1, i] + u[n+1, i-1]/3 = sqrt(u[i])", "u[n+1, i] = sqrt(u[n+1, i])"):
            message = self.failure(status=3, **relation(f"solve u[n+1, i]: {body}", **data))
            self.assertIn("(cell 2)", message)
            self.assertIn("sqrt(-1)", message)


class Cells(CourantCase):
    def test_newton_in_each_cell_meets_the_quadratic_formula(self):
        start = [0, 1e-30, 1e-3, 0.5, 1, 7, 1e3, 1e12, 0.25, 3]
        ours = self.solve(**reaction("-1000 * u^2", "source_backward_euler", **cell_values(start)))
        for before, after in zip(start, ours.u):
            self.assertAlmostEqual(
                after, 2 * before / (1 + math.sqrt(1 + 4000 * before)), delta=1e-14 * after
            )

    def test_newton_converges_among_subnormal_numbers(self):
        tail = cell_values([7 * 10.0**-power for power in range(300, 324)])
        bodies = ["(u[n+1, i] - u[i]) * 1000 = 137 * u[n+1, i] * (u[n+1, i] - 1)"]
        bodies += ["u[n+1, i] * 1.137 - u[n+1, i-1]^2 = u[i]"]
        for body in bodies:
            ours = self.solve(**relation(f"solve u[n+1, i]: {body}", **tail))
            self.assertAlmostEqual(ours.u[0] * 1e300, 7 / 1.137, delta=1e-13)

    def test_a_line_longer_than_its_stored_factors(self):
        """A sine between fixed ends is a mode of the second difference."""
        cells, r = 50000, 40
        for grid in ("nodes", None):
            ours = self.solve(
                equation="heat",
                scheme="crank_nicolson",
                boundary="fixed(0)",
                initial="sin(900*pi*x)",
                cells=cells,
                grid=grid,
                dt=f"{r} * dx^2",
                until=3 * r / cells**2,
            )
            half = 2 * r * math.sin(900 * math.pi / cells / 2) ** 2
            growth = ((1 - half) / (1 + half)) ** 3
            exact = [growth * math.sin(900 * math.pi * x) for x in ours.x]
            self.assert_all_close(ours.u, exact, 1e-11)

    def test_newton_retreats_from_outside_a_domain(self):
        ours = self.solve(
            **reaction("-50 * sqrt(u)", "source_backward_euler", **cell_values([1, 0, 9]))
        )
        exact = [(2 * u / (50 + math.sqrt(2500 + 4 * u))) ** 2 for u in (1, 0, 9)]
        self.assert_all_close(ours.u, exact, 1e-16)

    def test_one_root_of_a_system_may_be_exactly_zero(self):
        prelude = """equation pair { unknown p, q; source = 0, 0 }
            scheme s { solve v[i]: v[i] + sin(v[i])/5 + v[i].p/7 = (0, 1) * u[i]; u[n+1] = v }
            """
        settings = {"equation": "pair", "scheme": "s", "cells": 2000, "dt": 1, "until": 1}
        initial = ["p = cos(5*x)", "q = sin(7*x)"]
        ours = self.solve_system(prelude=prelude, initial=initial, **settings)
        self.assert_all_close(ours["p"], [0] * 2000, 1e-300)
        sides = [q + math.sin(q) / 5 for q in ours["q"]]
        self.assert_all_close(sides, [math.sin(7 * x) for x in ours["x"]], 1e-14)

    def test_l_stable_steps_damp_stiff_decay(self):
        for scheme in ("source_backward_euler", "source_sdirk2", "source_flow"):
            self.assertLess(abs(self.solve(**reaction("-1e9 * u", scheme, initial=1)).u[0]), 1e-8)

    def test_the_guarded_flow_stays_on_its_side(self):
        start = [-0.4, 0, 0.01, 0.2, 0.29, 0.3 - 1e-9, 0.3 + 1e-9, 0.31, 0.6, 0.75, 0.99, 1, 1.7]
        for mu in (1, 30, 1e3, 1e6, 1e12):
            source = f"{mu} * u * (1 - u) * (u - 0.3)"
            ours = self.solve(**reaction(source, "source_flow", **cell_values(start)))
            for before, after in zip(start, ours.u):
                goal = int(before > 0.3)
                self.assertTrue(min(before, goal) - 1e-15 <= after <= max(before, goal) + 1e-15)
                if mu >= 1e3 and abs(before - 0.3) > 0.05:
                    self.assertAlmostEqual(after, goal, delta=1e-9)

    def test_a_wrong_flow_is_refused(self):
        for flow in ("u * exp(dt)", "u * (1 - dt)", "2 * u * exp(-dt)"):
            message = self.failure(status=1, **reaction(f"-u; flow = {flow}", "source_flow"))
            self.assertIn("this flow", message)


class Steps(CourantCase):
    def test_a_line_stays_exact_through_runge_kutta_stages(self):
        for cells in (2, 50, 3000):
            for rule in ("inflow(x - t)", "fixed(x - t)", "gradient(1)"):
                for grid in ("nodes", "centres"):
                    ours = self.solve(
                        prelude=DESIGN,
                        cells=cells,
                        grid=grid,
                        boundary=rule,
                        initial="x",
                        exact="x - t",
                        scheme="ssprk3(kolgan)",
                        until=8 / cells,
                    )
                    self.assertLess(ours.error("linf"), 1e-14)

    def test_each_step_sees_its_own_time(self):
        """Simpson's rule, which ssprk3 becomes, is exact for a cubic."""
        settings = reaction("4 * t^3", "ssprk3(source_euler)", initial=0, dt=0.5, until=2)
        settings["prelude"] += DESIGN
        self.assertAlmostEqual(self.solve(**settings).u[0], 16, delta=1e-14)

    def test_a_pointwise_step_advances_the_ghosts(self):
        """Then the inflow keeps up with a uniform state that grows."""
        ours = self.solve(
            equation="advection_reaction(beta = 3)",
            boundary="inflow(exp(3*t))",
            initial=1,
            exact="exp(3*t)",
            scheme="strang(flux_limited, source_flow)",
        )
        self.assertLess(ours.error("linf"), 1e-14)

    def test_an_argument_sees_the_step_that_its_scheme_takes(self):
        prelude = """
            scheme add(k) { u[n+1] = u + k + 0 * source(u, x, t) }
            scheme thirds(S: scheme) { u[n+1] = step(S, u, dt/3) }
        """
        settings = reaction("u", "thirds(add(dt))", initial=0)
        settings["prelude"] += prelude
        self.assertAlmostEqual(self.solve(**settings).u[0], 1 / 3, delta=1e-16)


class History(CourantCase):
    def test_three_levels_take_equal_steps(self):
        ours = self.solve(scheme="leapfrog", dt=0.015, until=0.1)
        same = self.solve(scheme="leapfrog", dt="0.1/7", until=0.1)
        self.assertEqual((ours.report["steps"], ours.u), (7, same.u))
        self.assertEqual(self.solve(scheme="leapfrog", dt=0.01, until=0.07).report["steps"], 7)

    def test_fibonacci_by_a_third_level_and_by_a_carried_field(self):
        bodies = ["start with source_euler\nu[n+1] = u + u[n-1]"]
        bodies += ["carry old = 0\nold[n+1] = u\nu[n+1] = u + old"]
        for body in bodies:
            self.assertEqual(self.solve(**relation(body, initial=1, until=10)).u[0], 89)

    def test_a_carried_field_that_is_made_from_its_neighbours(self):
        settings = {"prelude": f"scheme cip {{{CIP}}}\n", "scheme": "cip"}
        self.assert_order(self.observed_order(50, exact="initial(x - t)", **settings), 3)

    def test_n_counts_the_steps(self):
        self.assertEqual(self.solve(**relation("u[n+1] = u + n", initial=0, until=10)).u[0], 45)

    def test_sweeps_have_their_amplification_factors(self):
        r, shift = 2.5, cmath.exp(2j * math.pi / 50)
        sweep = (1 + r * (shift - 1)) / (1 + r * (1 - 1 / shift))
        growths = {"saulyev": abs(sweep) ** 4 * sweep, "larkin": sweep.real**5}
        growths["barakat_clark"] = (sweep**5).real
        for scheme, growth in growths.items():
            ours = self.solve(equation="heat", scheme=scheme, cfl=r, until=5 * r / 2500)
            self.assert_all_close(
                ours.u, [(growth * cmath.exp(2j * math.pi * x)).imag for x in ours.x], 1e-14
            )
