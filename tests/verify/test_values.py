"""The table of tests/cases/values.txt, through the evaluator and through a compiled kernel."""

import math

from harness import ROOT, CourantCase, cell_values

PRELUDE = """
function cube(z, k = 1) = k * z^3
function twice(f: function, z) = f(f(z))
function positive(z) = z > 0
"""


class Values(CourantCase):
    def test_every_line(self):
        lines = (ROOT / "tests/cases/values.txt").read_text(encoding="utf-8").splitlines()
        cases = [line.split("=>") for line in lines if "=>" in line and not line.startswith("#")]
        choices = "".join(
            f"if row < {k + 1} then ({text}) else\n" for k, (text, _) in enumerate(cases)
        )
        prelude = f"{PRELUDE}function case(row, v) =\n{choices} 0\n"
        prelude += "scheme cases { u[n+1, i] = case(x[i], flux(u[i])) }\n"
        grid = {"domain": f"0 .. {len(cases)}", "cells": len(cases), "scheme": "cases", "dt": 1}
        compiled = self.solve(prelude=prelude, initial=2, until=1, **grid).u
        evaluated = self.solve(
            prelude=prelude, initial="case(x, 2 + 0.001*floor(x/1000))", until=0, **grid
        ).u
        for (text, expected), *values in zip(cases, compiled, evaluated):
            for value in values:
                with self.subTest(expression=text):
                    self.assertAlmostEqual(value, float(expected), delta=1e-15 * abs(value))

    def mapped(self, expression, values):
        prelude = f"function f(v) = {expression}\nscheme s {{ u[n+1, i] = f(flux(u[i])) }}\n"
        return self.solve(prelude=prelude, scheme="s", dt=1, until=1, **cell_values(values)).u

    def test_square_roots_are_rounded_correctly(self):
        values = [0, 2, 1e-290, 3e300, *(k * k for k in range(40)), *(k / 7 for k in range(40))]
        self.assertEqual(self.mapped("sqrt(v)", values), [math.sqrt(v) for v in values])

    def test_subnormal_numbers_count_as_zero(self):
        self.assertEqual(self.mapped("v / 16", [1e-300, 1e-307]), [1e-300 / 16, 0])
