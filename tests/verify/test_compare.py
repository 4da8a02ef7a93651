"""courant compare, against steps that can be taken by hand."""

import json

from harness import CourantCase, cell_values, problem
from pictures import texts


class Compare(CourantCase):
    def results(self, schemes, *arguments, status=0, **settings):
        path = self.write(problem(**settings))
        options = (f"--scheme={scheme}" for scheme in schemes)
        done = self.courant("compare", path, *options, *arguments, "--json", status=status)
        return json.loads(done.stdout)["results"]

    def assert_measures(self, result, overshoot, variation, drift):
        measures = [result[key]["u"] for key in ("overshoot", "total_variation", "mass_drift")]
        self.assert_all_close(measures, [overshoot, variation, drift], 1e-13)

    def test_one_step_on_a_ring(self):
        """At nu = 1/2 the weights are (1, 1, 0)/2 and (3, 6, -1)/8. The pulse crosses the seam."""
        settings = {"dt": 0.5, "until": 0.5, "exact": 0, **cell_values([0, 0, 0, 0, 1])}
        upwind, lax_wendroff = self.results(["upwind", "lax_wendroff"], **settings)
        self.assert_measures(upwind, 0, 1, 0)
        self.assert_measures(lax_wendroff, 1 / 8, 14 / 8, 0)
        self.assertEqual(lax_wendroff["error"]["u"]["l1"], 10 / 8)
        self.assertEqual((upwind["steps"], upwind["failed"]), (1, False))

    def test_what_flows_in_is_mass_but_no_overshoot(self):
        settings = {"initial": 0, "boundary": "left inflow(3), right outflow"}
        (result,) = self.results(["upwind"], "--cfl=1", "--set=c=2", "--until=0.2", **settings)
        self.assert_measures(result, 0, 3, 3 * 2 * 0.2)
        self.assertNotIn("error", result)

    def test_end_nodes_have_half_a_cell(self):
        """u = x^2 + 2t, which any consistent scheme follows exactly."""
        settings = {"equation": "heat", "grid": "nodes", "initial": "x^2", "dt": 0.05}
        (result,) = self.results(["theta_method"], boundary="fixed(x^2 + 2*t)", **settings)
        self.assert_measures(result, 0, 1, 2 * 0.25)

    def test_variation_in_a_plane_is_a_perimeter(self):
        box = "if 1 < x < 3 and 1 < y < 2 then 1 else 0"
        settings = {"equation": "heat", "domain": "0 .. 4, 0 .. 3", "cells": "8, 12", "until": 0}
        (result,) = self.results(["adi"], initial=box, **settings)
        self.assert_measures(result, 0, 6, 0)

    def test_a_failure_gets_a_row_and_the_others_run(self):
        arguments = ("sine_wave", "-s", "ftcs", "-s", "upwind", "--until", 100, "--cfl", 1)
        done = self.courant("compare", *arguments, "--plot", "a.svg", status=3)
        self.assertRegex(done.stdout, r"ftcs +FAILED after \d+ steps.*\n  upwind .* 10000 ")
        self.assertIn("not finite", done.stderr)
        self.assertEqual({"ftcs", "upwind"} & set(texts(self.folder / "a.svg")), {"upwind"})
        results = json.loads(self.courant("compare", *arguments, "--json", status=3).stdout)
        self.assertEqual([result["failed"] for result in results["results"]], [True, False])

    def test_a_mistake_gives_no_table(self):
        self.assertIn("-s SCHEME", self.courant("compare", "sine_wave", status=2).stderr)
        for mistake in ("upwnd", "crank_nicolson"):
            done = self.courant("compare", "sine_wave", "-s", "upwind", "-s", mistake, status=1)
            self.assertEqual(done.stdout, "")
