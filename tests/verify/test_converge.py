"""courant converge, and what a run takes from the analysis."""

import json

from harness import CourantCase, problem

SINE = {"exact": "sin(2*pi*(x - t))"}
ROD = {"equation": "heat", "domain": "0 .. 1", "until": 0.01}


class Converge(CourantCase):
    def grids(self, cells, *arguments, **settings):
        done = self.courant(
            "converge", self.write(problem(**settings)), "--cells", cells, *arguments, "--json"
        )
        return json.loads(done.stdout)["grids"]

    def assert_orders(self, grid, order):
        for norm in ("l1", "l2", "linf"):
            self.assert_order(grid["order"]["u"][norm], order)

    def test_errors_are_those_of_a_run(self):
        grids = self.grids("40,80", scheme="lax_wendroff", **SINE)
        self.assertEqual(
            grids[1]["error"], self.solve(cells=80, scheme="lax_wendroff", **SINE).report["error"]
        )
        self.assert_orders(grids[1], 2)

    def test_orders_with_and_without_an_exact_solution(self):
        for scheme, order in {
            "upwind": 1,
            "fromm": 2,
            "burstein_mirin": 3,
            "burstein_mirin_tuned": 4,
        }.items():
            for cells in ("80,160,320", "80,120,400"):
                with self.subTest(scheme=scheme, cells=cells):
                    self.assert_orders(self.grids(cells, scheme=scheme, **SINE)[1], order)
                    self.assert_orders(self.grids(cells, scheme=scheme)[1], order)

    def test_refinement_between_fixed_ends(self):
        settings = {**ROD, "boundary": "fixed 0", "scheme": "crank_nicolson", "dt": "dx/20"}
        self.assert_orders(self.grids("40,80,160", **settings)[1], 2)

    def test_a_constant_step_shrinks_with_the_cells(self):
        self.assertEqual([grid["steps"] for grid in self.grids("25,50,100", dt=0.01)], [13, 25, 50])
        self.assertEqual(
            [
                grid["steps"]
                for grid in self.grids("10,20", "--dt", "0.001", scheme="laasonen", **ROD)
            ],
            [10, 40],
        )

    def test_bad_grids(self):
        for cells in ("40", "40,20", "20,,40", "20,4.5"):
            self.assertIn(
                "--cells needs",
                self.courant("converge", "sine_wave", "--cells", cells, status=2).stderr,
            )


class Advice(CourantCase):
    def warnings(self, *arguments, prelude="", **settings):
        return self.courant(
            "run", self.write(prelude + problem(**{"until": 0.02, **settings})), *arguments
        ).stderr

    def test_no_step_is_safe_against_a_wind_that_the_author_rules_out(self):
        prelude = """scheme one_way {
            claims stable 0 <= nu <= 1
            u[n+1] = step(mpdata, u, dt)
        }\n"""
        settings = {"prelude": prelude, "scheme": "one_way", "cfl": None}
        self.assertEqual(self.solve(**settings).report["cfl"], 0.9)
        self.assertIn("no step was found", self.warnings("--set", "c=-1", **settings))

    def test_a_safe_courant_number_is_chosen(self):
        for limit, settings in [
            (1, {}),
            (1, {"scheme": "leapfrog"}),
            (2 / 3, {"scheme": "kolgan", "equation": "burgers"}),
            ((2 - 2**0.5) ** 0.5, {"scheme": "burstein_mirin(2)"}),
            (1, {"scheme": "forward_space", "equation": "advection(c = -1)"}),
            (1 / 2, {"scheme": "heat_explicit", **ROD}),
        ]:
            self.assertAlmostEqual(
                self.solve(cfl=None, **settings).report["cfl"], 0.9 * limit, delta=0.005
            )

    def test_an_unstable_scheme_gets_a_short_step_and_a_warning(self):
        for scheme in ("ftcs", "forward_space"):
            self.assertIn("no step was found", self.warnings(cfl=None, scheme=scheme))

    def test_a_run_outside_the_stable_range_is_warned_and_goes_on(self):
        self.assertIn("not stable at nu = 1.01", self.warnings(cfl=1.01))
        self.assertIn(
            "not stable at nu = -1.5", self.warnings(dt=0.03, equation="advection(c = -1)")
        )
        self.assertIn(
            "not stable at r = 0.6",
            self.warnings(cfl=0.6, scheme="heat_explicit", **{**ROD, "until": 0.001}),
        )

    def test_a_stable_run_is_not(self):
        for settings in [
            {"cfl": 1},
            {"dt": "dx"},
            {"cfl": 2, "scheme": "beam_warming"},
            {"cfl": 0.6, "scheme": "kolgan"},
            {"cfl": 0.8, "scheme": "eno3"},
            {"cfl": 50, "scheme": "implicit_upwind"},
        ]:
            self.assertEqual(self.warnings(**settings), "")

    def test_a_source_that_is_applied_twice(self):
        self.assertIn(
            "not consistent", self.warnings(equation="advection_reaction", scheme="strang(ader2)")
        )
        self.assertEqual(self.warnings(scheme="strang(ader2)"), "")
