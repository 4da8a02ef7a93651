"""The table of tests/cases/values.txt, through the evaluator and through a compiled kernel."""

from harness import ROOT, CourantCase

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
