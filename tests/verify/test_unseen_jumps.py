"""The warning about a derivative that does not see a jump, and so leaves a term out."""

from harness import CourantCase, problem

SPLIT = "strang(godunov(hll), source_euler)"
STEP = "if x < 1/2 then 0 else 1/2"


class Case(CourantCase):
    def messages(self, *arguments, prelude="", **settings):
        path = self.write(prelude + problem(**{"until": 0.01, **settings}))
        return self.courant("run", path, *arguments).stderr


class Lakes(Case):
    def lake(self, bed, *arguments, **settings):
        still = {"boundary": "wall", "initial": ["surface = 3, q = 0"], "scheme": SPLIT}
        equation = f"shallow_water(bed = {bed})"
        return self.messages(*arguments, equation=equation, **{**still, **settings})

    def test_it_names_the_jump_and_schemes_that_keep_the_lake_at_rest(self):
        message = self.lake(STEP)
        self.assertIn("bed jumps by 0.5 at x = 0.5;", message)
        suggested = message.strip().rpartition(": ")[2].split(" or ")
        self.assertIn("hydrostatic", suggested)
        for scheme in suggested:
            self.assertEqual(self.lake(STEP, scheme=scheme), "")
            self.assertLess(max(map(abs, self.columns("case.cfl")["q"])), 1e-13)

    def test_any_way_to_write_a_jump(self):
        self.write("x,bed\n0,0\n0.3,0.1\n0.3,0.6\n1,0\n", "bed.csv")
        for bed, words in [
            ('table("bed.csv")', "by 0.5 at x = 0.3;"),
            ("floor(x + 0.7) / 2", "by 0.5 at x = 0.3;"),
            ("sin(9*x) - sign(x - 0.3) / 200", "by -0.01 at x = 0.3;"),
            ("abs(x - 1/2) / (x - 1/2)", "by 2 at x = 0.5;"),
        ]:
            with self.subTest(bed=bed):
                self.assertIn(words, self.lake(bed))

    def test_a_jump_in_a_rough_table(self):
        rows = [(k / 20000, k * k % 17 / 2000 + (k > 15000) / 2) for k in range(20001)]
        rows.insert(15001, (0.75, 0.5))
        self.write("x,bed\n" + "".join(f"{x},{bed}\n" for x, bed in rows), "bed.csv")
        self.assertIn("at x = 0.75;", self.lake('table("bed.csv")'))

    def test_a_periodic_seam(self):
        self.assertIn("by -0.2 at x = 1, where the periodic", self.lake("x/5", boundary="periodic"))
        self.assertEqual(self.lake("x/5"), "")

    def test_a_source_that_seems_to_be_zero_and_is_left_out(self):
        self.assertIn("bed jumps by 0.5", self.lake(STEP, scheme="godunov(hll)"))

    def test_steep_beds_and_kinks_are_no_jumps(self):
        for bed in [
            "if x > 0 then tanh(1e6 * (x - 0.3)) else -1",
            "(if x < 0.4 then x else 0.4) + sqrt(max(0, 0.04 - (x - 1/2)^2)) + cbrt(x - 0.7)",
            "if x < 1 then 0 else 1",
        ]:
            with self.subTest(bed=bed):
                self.assertEqual(self.lake(bed, until=0), "")
        self.assertEqual(self.lake("exp(-50 * (x - 0.4)^2)", boundary="periodic"), "")

    def test_a_derivative_that_has_no_effect(self):
        prelude = f"""equation e {{
            unknown u; param k = 1; field z = {STEP}; field w = {STEP}
            let unused = w'
            flux = u; source = k * z' + w
        }}\n"""
        settings = {"prelude": prelude, "equation": "e", "scheme": "add_source(upwind)"}
        self.assertEqual(self.messages(**settings).count("does not see"), 1)
        self.assertNotIn("does not see", self.messages("--set", "k=0", **settings))


class OtherDerivatives(Case):
    def sourced(self, source, field="0", **settings):
        prelude = f"""
            function ledge(s) = if s < 0.3 then 0 else 2
            function square(s) = s^2
            equation e {{ unknown u; field z = {field}; flux = u; source = z + {source} }}
        """
        return self.messages(
            prelude=prelude,
            equation="e",
            **{"scheme": "add_source(upwind)", "boundary": "outflow", **settings},
        )

    def test_the_second_derivative_of_a_kink(self):
        self.assertIn("z' jumps by 2 at x = 0.3; z'' does", self.sourced("z''", "abs(x - 0.3)"))

    def test_a_function_of_the_place_or_the_time(self):
        self.assertIn("ledge jumps by 2 at x = 0.6;", self.sourced("ledge'(x/2)"))
        self.assertIn("ledge jumps by 2 at t = 0.3;", self.sourced("ledge'(t)", until=0.5))

    def test_a_smooth_function_of_what_jumps(self):
        self.assertEqual(self.sourced("square'(z)", STEP), "")

    def test_the_y_axis(self):
        plane = {"domain": "0 .. 1, 0 .. 1", "cells": "8, 8"}
        scheme = "add_source(dimension_split(upwind))"
        self.assertIn("y = 0.3;", self.sourced("ledge'(y)", scheme=scheme, **plane))

    def test_a_scheme_that_drops_the_slope_of_a_field(self):
        message = self.sourced("z'", "x^2", scheme="hydrostatic")
        self.assertIn("as if z were constant", message)
        self.assertTrue(message.strip().endswith("upwinded_source"), message)

    def test_a_flux_that_jumps_with_the_state(self):
        prelude = "equation e { unknown u; param k = 1; flux = if u < 1/2 then u else 2*u - k }\n"
        settings = {"prelude": prelude, "equation": "e", "scheme": "lax_friedrichs"}
        self.assertIn("the flux jumps by -0.5 at u = 0.5;", self.messages(**settings))
        self.assertEqual(self.messages("--set", "k=1/2", **settings), "")
