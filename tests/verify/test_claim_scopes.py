"""Claims on equations that have fields, and orders that rounded coefficients spoil."""

import json
import re
from fractions import Fraction

from harness import CourantCase

UPWIND = "u[n+1, i] = u[i] - dt/dx * (flux(u[i], x[i]) - flux(u[i-1], {}))"
WATER = """let F[i+1/2] = rusanov(u[i], u[i+1])
u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2]) + dt * {}"""
BED = "source(u[i], x[i], t)"

# Ralston's method of fourth order, to eight digits.
A = [["0.4"], ["0.29697761", "0.15875964"], ["0.21810040", "-3.05096516", "3.83286476"]]
B = ["0.17476028", "-0.55148066", "1.20553560", "0.17118478"]


def runge_kutta(rows, weights):
    def stage(row):
        return "u" + "".join(f" + ({a}) * k{j}" for j, a in enumerate(row))

    lines = [
        f"let v{k} = {stage(row)}\nlet k{k} = step(ftcs, v{k}, dt) - v{k}\n"
        for k, row in enumerate([[], *rows])
    ]
    return "".join(lines) + f"u[n+1] = {stage(weights)}"


class ScopeCase(CourantCase):
    def judged(self, claims, body, status):
        self.write(f"scheme s {{\nclaims {claims}\n{body}\n}}\n")
        done = self.courant("check", "case.cfl", "--json", "--claims-only", status=status)
        return json.loads(done.stdout)["results"][0]["claims"]


class Fields(ScopeCase):
    def test_the_advective_form_is_not_the_conservative_one(self):
        """c u_x differs from (c u)_x by c' u."""
        claims = "conservative, order 1 for varying_advection"
        for claim in self.judged(claims, UPWIND.format("x[i]"), 1):
            self.assertEqual(claim["verdict"], "false")
            self.assertIn("where c = 1 - ", claim["evidence"])
        for claim in self.judged(claims, UPWIND.format("x[i-1]"), 0):
            self.assertIn("varying_advection with an uneven c,", claim["scope"])

    def test_a_field_that_is_given_stays_as_it_is(self):
        claims = "conservative, order 1 for varying_advection(c = 2)"
        for claim in self.judged(claims, UPWIND.format("x[i]"), 0):
            self.assertIn("varying_advection(c = 2), 1-D", claim["scope"])

    def test_a_wrong_bed_source_has_no_order(self):
        (claim,) = self.judged("order 1 for shallow_water", WATER.format(f"(-7) * {BED}"), 1)
        self.assertIn("where bed = ", claim["evidence"])

    def test_a_bed_may_change_the_discharge_but_not_the_volume(self):
        for claim in self.judged("conservative, order 1 for shallow_water", WATER.format(BED), 0):
            self.assertIn("with an uneven bed", claim["scope"])
        leak = WATER.format(f"({BED} + (sum({BED}), 0))")
        (claim,) = self.judged("conservative for shallow_water", leak, 1)
        self.assertIn("their sum for h", claim["evidence"])

    def test_constant_fields_are_named(self):
        claims = "stable 0 <= nu <= 1, tvd 0 <= nu <= 1, time_order 1 for varying_advection"
        for claim in self.judged(claims, UPWIND.format("x[i]"), 0):
            self.assertIn("varying_advection with c = 1,", claim["scope"])

    def test_a_scheme_that_refuses_uneven_fields_is_judged_without(self):
        claims = "conservative, order 1 for shallow_water"
        for claim in self.judged(claims, "u[n+1] = step(lax_friedrichs, u, dt)", 0):
            self.assertIn("shallow_water with bed = 0,", claim["scope"])


class RoundedCoefficients(ScopeCase):
    def test_the_defect_in_time_is_given(self):
        """The step has (sum b) z + (sum b c) z^2, where its limit has (sum b)^2 z^2 / 2."""
        b = [Fraction(weight) for weight in B]
        c = [sum(map(Fraction, row)) for row in [[], *A]]
        defect = float(abs(sum(x * y for x, y in zip(b, c)) / sum(b) ** 2 - Fraction(1, 2)))
        claims = "time_order 4, time_order 5\nclaims time_order 4 for burgers"
        fourth, fifth, burgers = self.judged(claims, runge_kutta(A, B), 1)
        found = float(re.search(r"dt\^2 in a step is off by (\S+)\. ", fourth["evidence"])[1])
        self.assertAlmostEqual(found / defect, 1, delta=0.05)  # It is given to two digits.
        self.assertIn("rounded coefficients", fourth["evidence"])
        self.assertNotIn("rounded", fifth["evidence"])  # No four stages give fifth order.
        self.assertIn("false on the linear equation", burgers["scope"])

    def test_a_large_defect_is_not_put_down_to_rounding(self):
        (claim,) = self.judged("time_order 2", "u[n+1] = step(ftcs, u, dt)", 1)
        self.assertTrue(claim["evidence"].endswith("dt^2 in a step is off by 0.5"), claim)

    def test_weights_that_miss_one(self):
        body = "u[n+1] = 0.3333333 * u + 0.6666666 * step(upwind, u, 1.5 * dt)"
        for claim in self.judged("order 1, time_order 1", body, 1):
            self.assertRegex(claim["evidence"], "by 1e-07 of .* rounded coefficients")

    def test_the_defect_in_space_is_given(self):
        body = "u[n+1] = step(upwind, u, 3 * 0.3333333 * dt)"
        first, second = self.judged("order 1, order 2", body, 1)
        self.assertRegex(first["evidence"], "about 1e-07.* rounded coefficients")
        self.assertNotIn("rounded", second["evidence"])
