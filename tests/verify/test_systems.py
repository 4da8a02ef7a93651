"""Systems in one dimension, against Clawpack, exact Riemann solutions and steady states."""

import json
import math
from statistics import fmean

import riemann
from harness import REFERENCE, ROOT, CourantCase, problem, table

TUBES = {
    "sod": ((1, 0, 1), (0.125, 0, 0.1), 0.2),
    "lax": ((0.445, 0.698, 3.528), (0.5, 0, 0.571), 0.13),
    "transonic": ((1, 0.75, 1), (0.125, 0, 0.1), 0.15),
    "colliding": ((1, 2, 1), (1, -2, 1), 0.3),
}


def tube(left, right, until):
    values = zip(("rho", "v", "p"), left, right)
    lines = [f"{name} = if x < 1/2 then {a} else {b}" for name, a, b in values]
    return {
        "equation": "euler",
        "boundary": "outflow",
        "initial": lines,
        "until": until,
        "cfl": 0.6,
    }


class Clawpack(CourantCase):
    def test_wave_propagation(self):
        for name in ("sod", "dam_break"):
            found, expected = self.columns(name), table(REFERENCE / f"{name}.csv")
            self.assertEqual(list(found), list(expected[0]))
            for column, values in found.items():
                self.assert_all_close(values, [float(row[column]) for row in expected], 1e-10)


class RiemannProblems(CourantCase):
    def density_error(self, name, scheme, cells):
        left, right, until = TUBES[name]
        found, exact = (
            self.solve_system(scheme=scheme, cells=cells, **tube(*TUBES[name])),
            riemann.density(left, right),
        )
        return [abs(rho - exact((x - 0.5) / until)) for x, rho in zip(found["x"], found["rho"])]

    def test_they_converge(self):
        """A first-order scheme smears a contact like the root of dx."""
        for scheme, order in {
            "wave_propagation": 0.6,
            "muscl_hancock(minmod, hllc)": 0.6,
            "weno5(hll)": 0.6,
            "godunov(hll)": 0.45,
            "godunov(roe_fixed)": 0.45,
        }.items():
            for name in TUBES:
                with self.subTest(scheme=scheme, tube=name):
                    coarse, fine = (fmean(self.density_error(name, scheme, n)) for n in (200, 3200))
                    self.assertGreater(math.log(coarse / fine, 16), order)

    def test_the_entropy_fix_leaves_no_expansion_shock(self):
        """The fan is sonic at the middle."""
        at_middle = {
            scheme: max(self.density_error("transonic", scheme, 1600)[790:810])
            for scheme in ("wave_propagation", "godunov(roe_fixed)", "godunov(roe)")
        }
        self.assertLess(at_middle["wave_propagation"], 0.005)
        self.assertLess(at_middle["godunov(roe_fixed)"], 0.01)
        self.assertGreater(at_middle["godunov(roe)"], 0.05)

    def test_hllc_keeps_a_standing_contact(self):
        found = self.solve_system(scheme="godunov(hllc)", **tube((1, 0, 1), (0.1, 0, 1), 0.1))
        self.assert_all_close(found["rho"], 25 * [1] + 25 * [0.1], 1e-14)

    def test_a_dam_breaks_onto_a_dry_bed(self):
        """A negative depth in any step would end the run."""
        errors = []
        for cells in (400, 1600, 6400):
            h = self.columns("dry_dam_break", "--cells", cells)["h"]
            self.assertGreaterEqual(min(h), 0)
            errors.append(abs(fmean(h[cells // 2 - 1 : cells // 2 + 1]) - 4 / 9))
        self.assertLess(errors[2], min(errors[1] / 2, errors[0] / 4, 1e-3))


class Beds(CourantCase):
    def test_a_lake_stays_at_rest(self):
        for scheme in ("hydrostatic", "upwinded_source"):
            done = self.courant(
                "run", "lake_at_rest", "-s", scheme, "--dt", "1/400", "--until", 25, "--json"
            )
            report = json.loads(done.stdout)
            self.assertEqual(report["steps"], 10000)
            self.assertLess(max(error["linf"] for error in report["error"].values()), 1e-13)

    def test_so_does_one_around_an_island(self):
        found = self.solve_system(
            equation="shallow_water(bed = x + exp(-90*(x - 1/2)^2))",
            boundary="wall",
            initial=["h = max(0, 1.1 - bed)", "q = 0"],
            scheme="hydrostatic",
            until=20,
        )
        self.assertEqual(min(found["h"]), 0)
        self.assertLess(max(map(abs, found["q"])), 1e-13)

    def test_flow_over_a_bump_keeps_bernoulli_s_head(self):
        for scheme in ("hydrostatic", "upwinded_source", "strang(wave_propagation, source_rk2)"):
            found = self.solve_system(
                "--quantity",
                "surface",
                "--quantity",
                "v",
                equation="shallow_water(bed = exp(-90*(x - 1/2)^2) / 10)",
                boundary="inflow(1, 0.3)",
                initial=["surface = 1", "q = 0.3"],
                scheme=scheme,
                cells=400,
                until=20,
            )
            heads = [s + v**2 / 2 for s, v in zip(found["surface"], found["v"])]
            self.assertLess(max(heads) - min(heads), (1 - min(found["surface"])) / 10, scheme)


class ScalarSchemesUnchanged(CourantCase):
    def test_orders_on_sound_between_walls(self):
        for scheme, order in {
            "lax_friedrichs": 1,
            "richtmyer": 2,
            "maccormack": 2,
            "muscl_hancock(fromm)": 2,
            "leapfrog": 2,
            "weno5": 3,
            "trapezoidal_implicit": 2,
            "euler_implicit": 1,
            "rk4": 2,
            "ssprk3(godunov(roe))": 1,
        }.items():
            done = self.courant(
                "converge", "standing_wave", "-s", scheme, "--cells", "200,400", "--json"
            )
            with self.subTest(scheme=scheme):
                self.assert_order(json.loads(done.stdout)["grids"][1]["order"]["v"]["l1"], order)

    def test_orders_on_a_gas_that_carries_a_wave_of_density(self):
        wave = ["rho = 2 + sin(2*pi*(x - t))", "v = 1", "p = 1"]
        settings = {
            "equation": "euler",
            "initial": [line.replace(" - t", "") for line in wave],
            "exact": wave,
        }
        for scheme, order in {
            "maccormack": 2,
            "trapezoidal_implicit": 2,
            "wave_propagation(fromm)": 2,
            "burstein_mirin": 3,
        }.items():
            with self.subTest(scheme=scheme):
                self.assert_order(self.observed_order(200, "rho", scheme=scheme, **settings), order)

    def test_a_coupled_source_and_a_carried_state(self):
        prelude = """
        equation turning { unknown a, b; flux = a, b; source = b, -a }
        scheme adams {
          let change = step(add_source(ftcs), u, dt) - u
          carry old = change
          old[n+1] = change
          u[n+1] = u + (3 * change - old) / 2
        }
        """
        exact = ["a = sin(2*pi*(x - t)) * cos(t)", "b = -sin(2*pi*(x - t)) * sin(t)"]
        settings = {
            "equation": "turning",
            "initial": ["a = sin(2*pi*x)", "b = 0"],
            "exact": exact,
            "until": 0.2,
        }
        for scheme in ("strang(richtmyer)", "strang(richtmyer, source_sdirk2)", "adams"):
            with self.subTest(scheme=scheme):
                self.assert_order(
                    self.observed_order(100, "b", prelude=prelude, scheme=scheme, **settings), 2
                )

    def test_walls_keep_mass_and_energy(self):
        found = self.columns("colliding_blasts", "--cells", 200)
        self.assertAlmostEqual(fmean(found["rho"]), 1, places=13)
        self.assertAlmostEqual(fmean(found["E"]) / (110.008 / 0.4), 1, places=13)

    def test_an_even_unknown_sees_that_a_wall_held_an_odd_one(self):
        """The step gives q = dt, but for the end nodes; p then takes q's value."""
        prelude = """
            equation pushed { unknown p, q; flux = q, p; source = 0, 1; wall = p, -q }
            scheme push { u[n+1, i] = (u[i-1] + u[i+1])/2 + dt * source(u[i], x[i], t) }
            scheme taken { let v = step(push, u, dt); u[n+1] = u + flux(v) }
        """
        settings = {"equation": "pushed", "scheme": "taken", "boundary": "wall", "grid": "nodes"}
        settings |= {"cells": 4, "initial": ["p = 0, q = 0"], "dt": 0.125, "until": 0.125}
        found = self.solve_system(prelude=prelude, **settings)
        self.assertEqual(found["p"], [0, 0.125, 0.125, 0.125, 0])

    def test_the_example_s_gas(self):
        """Between the fan and the shock, log(3/rho) = (rho - 1)/sqrt(rho)."""
        path = ROOT / "examples" / "isothermal.cfl"
        self.assertLessEqual(len(path.read_text(encoding="utf-8").splitlines()), 20)
        for scheme in ("muscl_hancock", "godunov(hll)", "weno5"):
            rho = self.columns(path, "-s", scheme, "--cells", 800)["rho"][450]
            self.assertAlmostEqual(math.log(3 / rho), (rho - 1) / math.sqrt(rho), delta=2e-3)


class HighOrder(CourantCase):
    def test_orders_on_advection(self):
        for scheme, dt, order in [
            ("weno5", "dx^(5/3)", 5),
            ("weno5_z", "dx^(5/3)", 5),
            ("ader5", "0.7*dx", 5),
            ("eno3", "dx/2", 3),
        ]:
            with self.subTest(scheme=scheme):
                self.assert_order(
                    self.observed_order(80, scheme=scheme, dt=dt, exact="sin(2*pi*(x - t))"), order
                )

    def test_fifth_order_on_burgers_needs_averages(self):
        path = self.write(
            problem(
                equation="burgers",
                initial="1 + sin(2*pi*x)/4",
                scheme="rk4(weno5_z_euler)",
                cfl=0.1,
                until=0.2,
            )
        )
        grids = json.loads(
            self.courant("converge", path, "--cells", "80,160,320", "--json").stdout
        )["grids"]
        self.assert_order(grids[1]["order"]["u"]["l1"], 5)

    def test_a_run_starts_from_the_means_of_its_cells(self):
        found = self.solve(scheme="weno5", initial="x^5", cells=4, until=0)
        self.assert_all_close(found.u, [((k + 1) ** 6 - k**6) / 6 / 4**5 for k in range(4)], 1e-15)


class VaryingCoefficients(CourantCase):
    def test_a_speed_that_varies(self):
        """With c = x, u(x, t) = exp(-t) u(x exp(-t), 0)."""
        settings = {
            "equation": "varying_advection(c = x)",
            "domain": "1 .. 2",
            "boundary": "inflow(exact(x, t))",
        }
        self.assert_order(
            self.observed_order(
                100,
                scheme="flux_limited_varying(fromm)",
                exact="exp(-t) * initial(x * exp(-t))",
                **settings,
            ),
            2,
        )

    def test_a_diffusivity_that_varies(self):
        prelude = "equation porous { unknown u; diffusivity = u }\n"
        for equation, initial, exact in [
            ("varying_heat(alpha = x^2)", "x^2", "x^2 * exp(6*t)"),
            ("porous", "x^2", "x^2 / (1 - 6*t)"),
        ]:
            settings = {
                "domain": "1 .. 2",
                "boundary": "fixed(exact(x, t))",
                "dt": "dx/10",
                "until": 0.05,
            }
            self.assert_order(
                self.observed_order(
                    40,
                    prelude=prelude,
                    equation=equation,
                    scheme="theta_varying",
                    initial=initial,
                    exact=exact,
                    **settings,
                ),
                2,
            )


class Failures(CourantCase):
    def test_a_negative_pressure(self):
        message = self.failure(
            status=3, scheme="godunov(roe)", **tube((1, -2, 0.4), (1, 2, 0.4), 0.1)
        )
        self.assertRegex(
            message, r"p = -\S+ is not admissible at x = 0\.(49|51) \(cell 2[45]\) in step \d"
        )

    def test_a_negative_depth(self):
        message = self.courant(
            "run", "dry_dam_break", "-s", "lax_friedrichs", "--cfl", "1.5", status=3
        ).stderr
        self.assertRegex(message, r"h = -\S+ is not admissible at x = \S+ \(cell \d+\) in step 1")
