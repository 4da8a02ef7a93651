"""A run that goes wrong stops, says where and why, and spoils nothing."""

import os
import resource

from harness import CourantCase, cell_values

SOURCED = """
equation sourced {{ unknown u; source = {} }}
scheme forward {{ u[n+1, i] = u[i] + dt * source(u[i], x[i], t) }}
"""


def sourced(source, bad_cell=13):
    values = [-1 if k == bad_cell else 1 for k in range(21)]
    settings = {"prelude": SOURCED.format(source), "equation": "sourced", "scheme": "forward"}
    return settings | cell_values(values) | {"dt": 0.125}


class NumericalFailures(CourantCase):
    def test_a_nan_is_placed_in_any_lane(self):
        for cell in range(21):
            message = self.failure(status=3, **sourced("sqrt(u)", cell))
            self.assertIn(f"at x = {cell}.5 (cell {cell}) in step 1", message)
            self.assertIn("sqrt(-1)", message)

    def test_min_and_max_hide_no_nan(self):
        for source in (
            "min(sqrt(u), 1)",
            "min(1, sqrt(u))",
            "max(log(u), u)",
            "max(sqrt(u), log(u + 3))",
        ):
            with self.subTest(source=source):
                self.assertIn("(cell 13)", self.failure(status=3, **sourced(source)))

    def test_a_branch_not_taken_spoils_nothing(self):
        self.assertEqual(self.solve(**sourced("if u > 0 then sqrt(u) else 0")).u[13], -1)

    def test_a_later_step_is_named(self):
        message = self.failure("--until", 1, status=3, **sourced("1 / (t - 1/2)"))
        self.assertIn("in step 5, from t = 0.5", message)

    def test_a_failure_inside_a_time_tile_has_its_own_step(self):
        """A cell that loses 1/8 a step, from 5/16, is first negative when step 4 reads it."""
        settings = sourced("-1 + 1e-300*sqrt(u)") | {"domain": "0 .. 400000", "cells": 400000}
        settings |= {"initial": "if 300000 < x < 300001 then 5/16 else 100", "until": 8}
        message = self.failure(status=3, **settings)
        self.assertIn("(cell 300000) in step 4", message)
        self.assertIn("sqrt(-0.0625)", message)
        self.assertEqual(self.failure("--no-tiles", status=3, **settings), message)

    def test_an_overflow_inside_a_time_tile_has_its_own_step(self):
        """A cell that is multiplied by 2^100 a step overflows in step 11, even if a later step
        would mend it."""
        grids = [
            ("0 .. 400000", 400000, "300000 < x < 300001"),
            ("0 .. 700, 0 .. 700", "700, 700", "300 < x < 301 and 9 < y < 10"),
        ]
        for update in ("u + 2^100*u", "if u > 2^1010 then 0 else 2^100*u"):
            for domain, cells, place in grids:
                with self.subTest(update=update, cells=cells):
                    settings = sourced("0") | {"domain": domain, "cells": cells, "until": 8}
                    settings["prelude"] += f"scheme growing {{ u[n+1] = {update} }}\n"
                    settings |= {"scheme": "growing", "initial": f"if {place} then 1 else 0"}
                    message = self.failure(status=3, **settings)
                    self.assertRegex(message, r"at x = 300.* in step 11,")
                    self.assertEqual(self.failure("--no-tiles", status=3, **settings), message)

    def test_instability_is_named(self):
        message = self.failure(status=3, scheme="upwind", cfl=1.5, until=100)
        self.assertIn("unstable at Courant number 1.5", message)

    def test_a_step_that_shrinks_to_nothing_ends_the_run(self):
        message = self.failure(status=3, equation="burgers", scheme="ftcs", until=100)
        self.assertIn("too short", message)
        self.assertIn("unstable", message)
        self.assertIn("too short", self.failure(status=3, dt=1e-300))

    def test_a_speed_that_is_no_number_is_traced(self):
        """Centred differences undershoot zero however short the step."""
        prelude = "equation root { unknown u, b; flux = u^(3/2), b }\n"
        settings = {"equation": "root", "scheme": "ftcs"}
        settings["initial"] = ["u = if x < 1/2 then 0 else 1, b = 0"]
        message = self.failure(status=3, prelude=prelude, boundary="outflow", **settings)
        self.assertRegex(message, r"the cause is -\S+ \^ 0.5")
        self.assertIn("wave speed is not finite at x = 0.4", message)

    def test_a_step_must_be_positive(self):
        for word in ("dt", "cfl"):
            for value in ("0", "-1", "0/0"):
                self.assertIn("positive", self.failure(status=1, **{word: value}))
                self.assertIn("positive", self.failure(f"--{word}={value}", status=2))

    def test_bad_data_are_placed(self):
        self.assertIn("infinite", self.failure(status=3, initial="9^9^9^9"))
        self.assertIn("case.cfl:6:15", self.failure(status=3, initial="log(x - 1/2)"))
        message = self.failure(status=3, boundary="inflow(sqrt(0.1 - t))")
        self.assertIn("boundary value is the likely cause", message)

    def test_a_missing_sonic_point_is_found(self):
        prelude = "equation cubic { unknown u; flux = u^3/3 - u/4; sonic = 1/2 }\n"
        self.assertIn("u = -0.5", self.failure(status=1, prelude=prelude, equation="cubic"))

    def test_too_many_cells_are_refused(self):
        self.assertIn("memory", self.failure("--cells", "1e13", status=1))


class Outputs(CourantCase):
    def test_a_failed_run_leaves_an_earlier_file(self):
        self.write("earlier", "u.csv")
        self.failure("-o", "u.csv", status=3, **sourced("sqrt(u)"))
        self.assertEqual((self.folder / "u.csv").read_text(), "earlier")
        self.assertEqual(sorted(os.listdir(self.folder)), ["case.cfl", "u.csv"])

    def test_a_full_disk_leaves_an_earlier_file(self):
        self.courant("run", "sine_wave")
        self.write("earlier", "u.csv")
        done = self.courant(
            *("run", "sine_wave", "-o", "u.csv"),
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
        self.assertIn("cannot write 'u.csv'", done.stderr)
        self.assertEqual((self.folder / "u.csv").read_text(), "earlier")
        self.assertEqual(os.listdir(self.folder), ["u.csv"])

    def test_a_link_is_written_through(self):
        self.write("earlier", "real.csv")
        (self.folder / "link.csv").symlink_to("real.csv")
        self.courant("run", "sine_wave", "-o", "link.csv")
        self.assertTrue((self.folder / "link.csv").is_symlink())
        self.assertTrue((self.folder / "real.csv").read_text().startswith("x,u\n0.005,"))
