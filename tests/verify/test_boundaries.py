"""A boundary keeps what a scheme promises inside the grid. The sweep tries the catalogue; these are
the cases with a known answer, and schemes and equations of a user's own."""

import math

from harness import CourantCase, on_ranks, problem

WATER = {"equation": "shallow_water(g = 9.81)", "scheme": "godunov(hll)", "cfl": 0.8}
DAM = {**WATER, "boundary": "wall", "initial": ["h = if x < 1/2 then 2 else 1/2, q = 0"]}
GAS = {"equation": "euler", "scheme": "godunov(hll)", "initial": ["rho = 1.4, v = 3, p = 10"]}

# It has no `wall` line.
CHANNEL = """equation channel {
  unknown h, q; field bed = 0
  let v = q / h; let surface = h + bed
  flux = q, q * v + h^2 / 2; source = 0, -h * bed'
}
"""

ONE_SLOPE = """scheme one_slope {
  let slope[i] = limited(koren, u[i] - u[i-1], u[i+1] - u[i])
  let F[i+1/2] = rusanov(u[i] + slope[i]/2, u[i+1] - slope[i+1]/2)
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
"""

POROUS = """equation porous { unknown u; param m = 1; diffusivity = u^m }
equation rooted { unknown u; diffusivity = sqrt(u) }
function heat_flow(l, r, a, b) = (diffusivity(l, a) + diffusivity(r, b)) / 2 * (r - l) / dx
scheme from_cells {
  let G[i+1/2] = heat_flow(u[i], u[i+1], x[i], x[i+1])
  u[n+1, i] = u[i] + dt/dx * (G[i+1/2] - G[i-1/2])
}
scheme from_new_cells {
  solve w[i]: w[i] = u[i] + dt/dx * (heat_flow(w[i], w[i+1], x[i], x[i+1])
                                     - heat_flow(w[i-1], w[i], x[i-1], x[i]))
  u[n+1] = w
}
"""

# Sums of some hundred numbers near 1, after some thousand steps.
ROUNDING = 1e-12


def mean(values):
    return math.fsum(values) / len(values)


class NamedValues(CourantCase):
    def test_names_give_a_state_in_any_order(self):
        for rule in ("left inflow(q = 1, h = 2), right outflow", "fixed(2, v = 1/2)"):
            state = self.solve_system(**WATER, boundary=rule, initial=["h = 2, q = 1"], until=2)
            self.assert_all_close(state["h"] + state["q"], [2] * 50 + [1] * 50, ROUNDING)

    def test_a_supersonic_inflow_fills_the_tube_with_its_quantities(self):
        rule = "left inflow(p = 2, rho = 1, v = 5), right outflow"
        state = self.solve_system("--quantity", "p", **GAS, boundary=rule, until=3)
        self.assert_all_close(state["p"] + state["m"], [2] * 50 + [5] * 50, 1e-9)


class Rest(CourantCase):
    def test_a_lake_stays_at_rest_between_open_sides(self):
        level = "(surface = 1, q = 0)"
        for equation in ("shallow_water", "channel"):
            for rule in ("outflow", "gradient(0, 0)", "inflow" + level, "fixed" + level):
                with self.subTest(equation=equation, rule=rule):
                    state = self.solve_system(
                        prelude=CHANNEL,
                        equation=equation + "(bed = x/5 + x^2/7)",
                        boundary=rule,
                        initial=["surface = 1, q = 0"],
                        scheme="hydrostatic",
                        until=5,
                    )
                    self.assert_all_close(state["q"], [0] * 50, ROUNDING)

    def test_a_river_that_backs_up_at_an_open_side_gets_a_warning(self):
        """A frictionless sheet of water on a slope of 1/10 gains g/10 of speed in unit time."""
        sheet = "(h = 1, q = t/10)"
        river = {"equation": "shallow_water(bed = -x/10)", "scheme": "hydrostatic", "until": 1}
        for outlet, warns in (("outflow", True), ("inflow" + sheet, False)):
            rules = f"left inflow{sheet}, right {outlet}"
            path = self.write(problem(**river, boundary=rules, initial=["h = 1, q = 0"]))
            self.assertEqual("bed slopes at the right" in self.courant("run", path).stderr, warns)
        # The scheme is of first order, and the bed falls by 1/500 of the depth in each cell.
        self.assert_all_close(self.columns(path)["q"], [0.1] * 50, 1e-3)
        lake = problem(**river, boundary="outflow", initial=["surface = 1, q = 0"])
        self.assertEqual(self.courant("run", self.write(lake)).stderr, "")


class Walls(CourantCase):
    def test_a_limiter_that_is_not_symmetric_conserves_and_mirrors(self):
        settings = {**DAM, "scheme": "muscl_hancock(koren)", "until": 5}
        depth = self.solve_system(**settings)["h"]
        self.assertAlmostEqual(mean(depth), 1.25, delta=ROUNDING)
        settings["initial"] = ["h = if x > 1/2 then 2 else 1/2, q = 0"]
        self.assert_all_close(self.solve_system(**settings)["h"][::-1], depth, 1e-10)

    def test_a_source_pushes_nothing_through(self):
        for scheme in ("strang(wave_propagation, source_rk2)", "muscl_hancock_source"):
            settings = {**DAM, "equation": "shallow_water(bed = x/3)", "scheme": scheme, "until": 2}
            self.assertAlmostEqual(mean(self.solve_system(**settings)["h"]), 1.25, delta=ROUNDING)

    def test_a_scheme_that_leaks_gets_a_warning(self):
        path = self.write(ONE_SLOPE + problem(**{**DAM, "cfl": 0.3, "until": 1}))
        self.assertNotIn("closed", self.courant("run", path).stderr)
        lost = mean(self.columns(path, "-s", "one_slope")["h"]) - 1.25
        warning = f"the total of h has changed by {lost / 1.25:.2g} of its size"
        self.assertIn(warning, self.courant("run", path, "-s", "one_slope").stderr)
        self.assertEqual(on_ranks(self, 2, path, "-s", "one_slope").stderr.count(warning), 1)


class AdmissibleStates(CourantCase):
    def test_water_drains_to_a_low_fixed_level(self):
        tide = {**WATER, "boundary": "left fixed(0.4, 0), right wall", "initial": ["h = 1, q = 0"]}
        for scheme in ("godunov(hll)", "weno5(hll)"):
            depth = self.solve_system(**{**tide, "scheme": scheme}, until=20)["h"]
            self.assert_all_close(depth, [0.4] * 50, 0.02)

    def test_ghosts_are_reined_in_alike_on_any_tiles_and_ranks(self):
        path = self.write(
            problem(
                equation="shallow_water_2d",
                domain="0 .. 1, 0 .. 1",
                cells="300, 200",
                boundary="fixed(h = 0.2 + x*y/2, vx = 0, vy = 0)",
                initial=["h = 1, qx = 0, qy = 0"],
                scheme="dimension_split(godunov(hll))",
                until=0.01,
            )
        )
        self.courant("run", path, "--no-tiles", "--threads", 1, "-o", "whole.npy")
        on_ranks(self, 2, path, "-o", "cut.npy")
        self.execute("cmp", "whole.npy", "cut.npy")

    def test_a_state_that_turns_inadmissible_names_its_side(self):
        rule = "left outflow, right inflow(rho = 1, v = -9, p = 1 - 10*t)"
        message = self.failure(status=3, **GAS, boundary=rule)
        self.assertIn("the right boundary's state breaks p > 0", message)
        self.assertRegex(message, r"from t = 0\.099")

    def test_a_state_on_the_edge_is_let_in(self):
        dye = "equation dye { unknown u; flux = u; admissible u > 0 }\n"
        flushed = self.solve(
            prelude=dye, equation="dye", boundary="inflow(0)", initial=1, scheme="upwind"
        )
        self.assertAlmostEqual(mean(flushed.u), 0.75, delta=1e-9)


class NonLinearDiffusion(CourantCase):
    def test_an_aquifer_drains_through_dry_ends(self):
        """Boussinesq's solution tends to 1 / (1 + 4.4621 t) times a profile whose mean is 0.7731,
        so the inverse of the mean grows at the rate 5.772."""
        aquifer = {"prelude": POROUS, "equation": "porous", "boundary": "fixed(0)", "initial": 1}
        for scheme, dt in (("theta_varying", 5e-4), ("from_new_cells", 5e-4), ("from_cells", 5e-5)):
            early, late = (
                mean(self.solve(**aquifer, scheme=scheme, dt=dt, until=until).u) for until in (1, 2)
            )
            self.assertAlmostEqual(early, 0.1446, delta=0.002)
            self.assertAlmostEqual(1 / late - 1 / early, 5.772, delta=0.05)

    def test_a_front_wets_dry_ground_at_any_step(self):
        """At the steady state u^(m + 1) is linear in x."""
        wetting = {"prelude": POROUS, "boundary": "left fixed(1), right fixed(0)", "initial": 0}
        for equation, m in (("rooted", 0.5), ("porous(1/4)", 0.25), ("porous(3)", 3)):
            for dt in (0.001, 0.1):
                settings = {**wetting, "equation": equation, "scheme": "theta_varying(1)", "dt": dt}
                u = self.solve(**settings, until=0.1).u
                self.assertEqual(u, sorted(u, reverse=True))
                self.assertTrue(0 <= u[-1] < 0.5 < u[5] < 1)
            steady = self.solve(**settings, until=20)
            self.assertLess(steady.distance(lambda x, m=m: (1 - x) ** (1 / (m + 1))), 0.01)

    def test_a_source_leaves_the_vertical_point_of_a_root(self):
        """u' = 1 - sqrt(u) reaches 1/4 at t = 2 log 2 - 1."""
        tank = "equation tank { unknown u; source = 1 - sqrt(u) }\n"
        for scheme in ("source_trapezoidal", "source_sdirk2", "source_flow"):
            level = self.solve(
                prelude=tank, equation="tank", initial=0, scheme=scheme, dt=1e-3, until="log(4) - 1"
            )
            self.assertAlmostEqual(level.u[0], 0.25, delta=1e-4, msg=scheme)


class VaryingSpeed(CourantCase):
    def test_a_density_piles_up_where_it_slows(self):
        for place in (0.497, 0.5, 0.503):
            queue = self.solve(
                equation=f"varying_advection(c = if x < {place} then 1 else 0.1)",
                cells=100,
                boundary="outflow",
                initial=1,
                scheme="flux_limited_varying",
                cfl=0.9,
                until=3,
            )
            self.assertGreater(min(queue.u), 1 - ROUNDING)
            self.assert_all_close(queue.u[52:60], [10] * 8, 1e-6)

    def test_an_empty_cell_gives_nothing(self):
        pulse = self.solve(
            equation="varying_advection(c = 1 + sin(2*pi*x)/2)",
            initial="if 0.2 < x < 0.5 then 1 else 0",
            scheme="flux_limited_varying",
            cfl=0.8,
        )
        self.assertGreater(min(pulse.u), -ROUNDING)
