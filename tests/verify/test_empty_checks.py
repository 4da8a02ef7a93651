"""A check that had nothing to measure says so, and does not pass."""

from harness import CourantCase, problem


class Converge(CourantCase):
    def said(self, cells="10,20,40", **settings):
        path = self.write(problem(**{"scheme": "upwind", **settings}))
        return self.courant("converge", path, "--cells", cells).stderr

    def test_errors_of_rounding_show_no_order(self):
        """Upwind is exact for a constant, and for any data at the Courant number 1."""
        self.assertIn("show no order", self.said(initial=0, exact=0))
        self.assertIn("show no order", self.said(initial="1/3"))
        self.assertIn("show no order", self.said(exact="initial(x - t)", cfl=1, until=0.5))
        self.assertEqual(self.said(initial="1e-30 * sin(2*pi*x)", exact="initial(x - t)"), "")

    def test_no_step_measures_no_scheme(self):
        self.assertIn("no step was taken", self.said(until=0))

    def test_two_grids_need_an_exact_solution(self):
        self.assertIn("one difference and no order", self.said("10,20"))
        self.assertEqual(self.said("10,20", exact="initial(x - t)"), "")


class Claims(CourantCase):
    def test_nothing_is_proved_on_an_empty_range(self):
        for claim in ("stable 5 < nu < 5", "tvd 5 <= nu < 5", "stable abs(nu) < 0"):
            path = self.write(f"scheme s {{ claims {claim}\n u[n+1] = step(upwind, u, dt) }}")
            self.assertIn("its range is empty", self.courant("check", path, status=1).stderr)
