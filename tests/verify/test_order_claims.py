"""The claims `order` and `time_order`, and what check says unasked of a scheme's accuracy."""

import json

from harness import CIP, CourantCase
from shared_schemes import GALERKIN

PARTS = """
function _hll(l, r, a = 1) {
  let SL = min(min(speeds(l)), min(speeds(r)))
  let SR = max(max(speeds(l)), max(speeds(r)))
  return if SL >= 0 then flux(l) else if SR <= 0 then flux(r)
         else (SR * flux(l) - a * SL * flux(r) + SL * SR * (r - l)) / (SR - SL)
}
function _volume(v, s) = flux(v - s/sqrt(3)) + flux(v + s/sqrt(3))
equation awkward {
  unknown u
  flux = exp(u/4) + atan(u) + (2 + u^2)^0.7 / (3 + sin(u)) + u
  source = tanh(u) * log(2 + x) * cos(t) + sqrt(1 + u^2)
}
"""

SHORT_SWEEP = """let a = step(flux_limited, u, dt/2, along = x)
let b = step(flux_limited, a, dt/2, along = y)
u[n+1] = step(flux_limited, b, dt/2, along = x)"""

SQUARE_CELLS_ONLY = """let F[i+1/2, j] = godunov(u[i, j], u[i+1, j], along = x)
let G[i, j+1/2] = godunov(u[i, j], u[i, j+1], along = y)
u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j])
               - dt/dx * (G[i, j+1/2] - G[i, j-1/2])"""

GALERKIN_P1 = "claims stable -1/3 <= nu <= 1/3\n" + GALERKIN

# Its growth factor is that of RK4, but it meets the non-linear conditions only to second order.
LINEAR_RK4 = """let a = u + (step(ftcs, u, dt) - u) / 4
let b = u + (step(ftcs, a, dt) - a) / 3
let c = u + (step(ftcs, b, dt) - b) / 2
u[n+1] = u + step(ftcs, c, dt) - c"""

FOURTH_DIFFERENCES = """
scheme wide_euler {
  let f = flux(u)
  u[n+1, i] = u[i] - dt/(12*dx) * (8 * (f[i+1] - f[i-1]) - f[i+2] + f[i-2])
              + dt * source(u[i], x[i], t)
}
"""

# Lax and Wendroff's scheme with the speed frozen in each cell.
FROZEN_SPEED = """let v[i] = flux'(u[i]) * dt/dx
u[n+1, i] = u[i] - v[i]/2 * (u[i+1] - u[i-1]) + v[i]^2/2 * (u[i+1] - 2*u[i] + u[i-1])"""

# Van Albada's slope, with an epsilon beside the squares of the jumps.
GUARDED = """let D[i+1/2] = u[i+1] - u[i]
let s[i] = D[i-1/2] * D[i+1/2] * (D[i-1/2] + D[i+1/2]) / (D[i-1/2]^2 + D[i+1/2]^2 + 1e-12)
let d[i] = dt/(2*dx) * (flux(u[i] + s[i]/2) - flux(u[i] - s[i]/2))
let F[i+1/2] = rusanov(u[i] + s[i]/2 - d[i], u[i+1] - s[i+1]/2 - d[i+1])
u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"""

VISCOUS = "u[n+1] = step(strang(lax_wendroff, {}), u, dt)"


def step(scheme):
    return f"u[n+1] = step({scheme}, u, dt)"


class OrderCase(CourantCase):
    def results(self, schemes, *options):
        self.write(
            PARTS
            + FOURTH_DIFFERENCES
            + "".join(f"scheme s{k} {{\n{text}\n}}\n" for k, text in enumerate(schemes))
        )
        done = self.courant("check", "case.cfl", "--json", *options, status=self.status)
        self.messages = done.stderr
        results = {result["name"]: result for result in json.loads(done.stdout)["results"]}
        return [results[f"s{k}"] for k in range(len(schemes))]


class Verdicts(OrderCase):
    status = 1

    def assert_verdicts(self, *cases):
        """Each case is a body, and a verdict for each of some claims."""
        schemes = ["".join(f"claims {c}\n" for c in claims) + body for body, claims in cases]
        for (body, claims), result in zip(cases, self.results(schemes, "--claims-only")):
            for (claim, verdict), found in zip(claims.items(), result["claims"]):
                with self.subTest(body=body, claim=claim):
                    self.assertEqual(found["verdict"], verdict, found)

    def test_every_linear_case_counts(self):
        self.assert_verdicts(
            (SHORT_SWEEP, {"order 2": "false"}),
            (SQUARE_CELLS_ONLY, {"order 1": "false"}),
            (step("dimension_split(lax_wendroff)"), {"order 2": "tested"}),
            (GALERKIN_P1, {"order 2": "tested", "order 2 for burgers": "tested"}),
        )

    def test_an_error_at_the_start_counts_once(self):
        leapfrog = "start with {}\nu[n+1, i] = u[n-1, i] - dt/dx * (flux(u[i+1]) - flux(u[i-1]))"
        claims = "order {} for burgers"
        self.assert_verdicts(
            ("claims stable 0 <= nu <= 1" + CIP, {"order 3": "tested", "order 4": "false"}),
            (leapfrog.format("upwind"), {claims.format(2): "tested", claims.format(3): "false"}),
            (
                "carry old = u\nold[n+1] = u\nu[n+1] = step(upwind, u, dt) + (u - old) * dx^2",
                {claims.format(1): "tested", claims.format(2): "false"},
            ),
        )

    def test_a_proof_covers_every_branch(self):
        switched = "u[n+1] = if {} then step(lax_wendroff, u, dt) else step(upwind, u, dt)"
        self.assert_verdicts(
            (switched.format("u > 0"), {"order 2": "false"}),
            (switched.format("u < 1000"), {"order 2": "tested"}),
            (
                "let jump[i] = abs(u[i+1] - u[i-1])\n" + switched.format("jump < 10"),
                {"order 2": "tested"},
            ),
            (
                "claims stable -2 <= nu <= 2\n"
                "u[n+1] = step(beam_warming, u, dt) * (if speed(u)*dt/dx > 1.99 then 0.9 else 1)",
                {"order 2": "false"},
            ),
        )

    def test_order_on_an_equation(self):
        self.assert_verdicts(
            (
                step("rk4(wide_euler)"),
                {"order 4 for awkward": "tested", "order 5 for awkward": "false"},
            ),
            (FROZEN_SPEED, {"order 2": "proved", "order 2 for burgers": "false"}),
            (GUARDED, {"order 2": "tested", "order 3 for burgers": "false"}),
            (step("richtmyer"), {"order 2 for euler": "tested", "order 3 for euler": "false"}),
            (step("ader5"), {"order 5 for advection": "tested", "order 6 for advection": "false"}),
        )

    def test_a_flux_with_diffusion(self):
        claims = "order {} for viscous_burgers"
        self.assert_verdicts(
            (VISCOUS.format("crank_nicolson"), {"order 2": "proved", claims.format(2): "tested"}),
            (
                VISCOUS.format("laasonen"),
                {"order 2": "false", claims.format(1): "tested", claims.format(2): "false"},
            ),
        )

    def test_order_in_time(self):
        self.assert_verdicts(
            (
                step("ssprk3(upwind)"),
                {
                    "time_order 3": "proved",
                    "time_order 3 for burgers": "tested",
                    "time_order 4 for burgers": "false",
                },
            ),
            (
                LINEAR_RK4,
                {
                    "time_order 4": "proved",
                    "time_order 2 for burgers": "tested",
                    "time_order 3 for burgers": "false",
                },
            ),
            (
                step("lax_friedrichs"),
                {"time_order 1": "false", "time_order 1 for burgers": "false"},
            ),
            ("u[n+1] = step(ssprk2(upwind), u, 0.9*dt)", {"time_order 2": "false"}),
        )


class NumericalFluxes(OrderCase):
    """`order 1 for E`, on steps in conservation form."""

    status = 1
    CONSISTENT = "tested, with F(u, u) = f(u)"

    def assert_fluxes(self, *cases):
        """Each case is a flux between the states l and r, an equation and a verdict."""
        schemes = [
            f"claims order 1 for {equation}\n"
            "let l[i+1/2] = u[i]\nlet r[i+1/2] = u[i+1]\n"
            f"let F = {flux}\n"
            "u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"
            for flux, equation, _ in cases
        ]
        for case, result in zip(cases, self.results(schemes, "--claims-only")):
            (found,) = result["claims"]
            note = ", with F(u, u) = f(u)" if "F(u, u) = f(u) is proved" in found["scope"] else ""
            with self.subTest(case=case):
                self.assertEqual(found["verdict"] + note, case[2], found)

    def test_the_classical_fluxes(self):
        self.assert_fluxes(
            # These are a smooth flux plus a Lipschitz viscosity times the jump.
            ("rusanov(l, r)", "burgers", "proved"),
            ("rusanov(l, r)", "euler", "proved"),
            ("roe(l, r)", "euler", "proved"),
            ("force(l, r)", "burgers", "proved"),
            # These choose a branch by the data.
            ("roe(l, r)", "burgers", self.CONSISTENT),
            ("hll(l, r)", "burgers", self.CONSISTENT),
            ("hll(l, r)", "euler", self.CONSISTENT),
            # The speed sqrt(g h) is not Lipschitz at h = 0, which is admissible.
            ("rusanov(l, r)", "shallow_water", self.CONSISTENT),
            ("hll(l, r)", "shallow_water", self.CONSISTENT),
            ("roe(l, r)", "shallow_water", self.CONSISTENT),
            # Each of these has F(u, u) - f(u) that varies with u.
            ("rusanov(l, r) - speed(l, r) * l", "burgers", "false"),
            ("_hll(l, r, -1)", "euler", "false"),
            ("1.01 * roe(l, r)", "shallow_water", "false"),
        )

    def test_a_consistent_flux_need_not_be_of_first_order(self):
        self.assert_fluxes(
            # The trials do not reach u = 1000. There the first two have an error of size 1 in one
            # cell, and the third has one of size sqrt(dx).
            ("rusanov(l, r) + (if l > 1000 then l - r else 0)", "burgers", self.CONSISTENT),
            ("rusanov(l, r) + max(l, 1000) - max(r, 1000)", "burgers", self.CONSISTENT),
            ("rusanov(l, r) - sqrt(max(l - 1000, 0)) * (r - l)", "burgers", self.CONSISTENT),
            # This adds a viscosity that does not vanish with dx, but only above u = 1000.
            ("rusanov(l, r) - max(l - 1000, 0) * (r - l) / dx", "burgers", self.CONSISTENT),
            # This one adds it everywhere.
            ("rusanov(l, r) - (r - l) / dx", "burgers", "false"),
        )

    def test_a_proof_covers_every_state(self):
        self.assert_fluxes(
            ("rusanov(l, r) + max(l - 1000, 0)", "burgers", "tested"),
            # This is 0/0 on constant data.
            ("rusanov(l, r) + (r - l)^3 / abs(r - l)", "burgers", "tested"),
            ("2 * rusanov(l, r)", "burgers", "false"),
        )


class Remarks(OrderCase):
    status = 0

    def test_only_the_faulty_schemes_get_remarks(self):
        wrong, frozen, averaging = self.results(
            [step("godunov(_hll(a = -1))"), FROZEN_SPEED, step("lax_friedrichs")]
        )

        def said(result, key):
            return {
                (remark["model"], remark["finding"])
                for remark in result[key]
                if remark["kind"] in ("consistency", "order")
            }

        self.assertIn(("a gas", "is not consistent"), said(wrong, "warnings"))
        # With SL = -1/2 and SR = 1, the wrong sign leaves (SR + SL)/(SR - SL) = 1/3 of the flux.
        self.assertIn(
            "a = 1, b = 0.25 its flux of a is 0.0833333, but the equation's is 0.25",
            wrong["warnings"][0]["evidence"],
        )
        self.assertRegex(self.messages, r"case\.cfl:6:\d+: warning: on a gas, .* not consistent")
        self.assertIn(("transonic Burgers", "has only order 1"), said(frozen, "notes"))
        self.assertEqual(said(frozen, "warnings"), set())
        self.assertEqual(said(averaging, "warnings") | said(averaging, "notes"), set())
