"""courant check: true claims pass, and false ones are refused with evidence."""

import json
import re
from xml.etree import ElementTree

from harness import CIP, REFERENCE, CourantCase, cell_values, variation

UPWIND = "u[n+1] = step(upwind, u, dt)"
HEAT = "u[n+1] = step(heat_explicit, u, dt)"
BOTH = "u[n+1] = step(upwind, u, dt) + step(heat_explicit, u, dt) - u"
CENTRED = "u[n+1] = step(ftcs, u, dt) + step(heat_explicit, u, dt) - u"

# Gourlay's hopscotch, if the last factor is 2.
HOPSCOTCH = """let r = diffusivity * dt/dx^2
let e = step(heat_explicit, u, dt)
u[n+1, i] = if mod(floor(x[i]/dx) + n, 2) == 0 then e[i]
            else (u[i] + r * (e[i+1] + e[i-1])) / (1 + r * {})"""
WENO = """
function weight(jump) = 1 / (1e-6 + jump^2)^2
function reconstructed(a, b, c) = b + (weight(b - a) * (b - a) + 2 * weight(c - b) * (c - b))
                                      / (2 * weight(b - a) + 4 * weight(c - b))
scheme weno_euler {
  let F[i+1/2] = godunov(reconstructed(u[i-1], u[i], u[i+1]), reconstructed(u[i+2], u[i+1], u[i]))
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
scheme one_slope {
  let slope[i] = limited(koren, u[i] - u[i-1], u[i+1] - u[i])
  let F[i+1/2] = godunov(u[i] + slope[i]/2, u[i+1] - slope[i+1]/2)
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
scheme rk3(euler: scheme) {
  let a = step(euler, u, dt)
  let b = 3/4 * u + step(euler, a, dt) / 4
  u[n+1] = u/3 + 2/3 * step(euler, b, dt)
}
"""

# A body, a claim, and its verdict.
CASES = [
    (UPWIND, "order 2", "false"),
    (UPWIND, "stable -1 <= nu <= 1.0001", "false"),
    (UPWIND, "stable 0 < nu < 1/2", "proved"),
    (UPWIND, "stable", "false"),
    (UPWIND + " + dt * dx * x", "stable -1 <= nu <= 1", "tested"),
    (UPWIND, "stable 0 <= r <= 1", "false"),
    (UPWIND, "stable 1 <= nu <= 0", "false"),
    (UPWIND, "tvd nu <= 1", "false"),
    (HEAT, "stable r <= 1/2", "proved"),
    (HEAT, "stable r <= 0.51", "false"),
    (HEAT, "order 3", "false"),
    (BOTH, "stable -1/2 <= nu <= 1/2, stable 0 <= r <= 1/4", "tested"),
    (BOTH, "stable -1 <= nu <= 1, stable 0 <= r <= 1/2", "false"),
    (BOTH, "tvd 0 <= nu <= 1, tvd 0 <= r <= 1/2", "false"),
    (CENTRED, "tvd -1/2 <= nu <= 1/2, tvd 1/4 <= r <= 1/2", "tested"),
    (HOPSCOTCH.format(2), "order 2, stable 0 <= r <= 4", "tested"),
    (HOPSCOTCH.format(1), "order 2", "false"),
    (CIP, "stable 0 <= nu <= 1", "proved"),
    (CIP, "stable 0 <= nu <= 1.01", "false"),
    (CIP, "order 3, stable 0 <= nu <= 1", "tested"),
    (
        "start with upwind\nu[n+1, i] = u[n-1, i] - dt/dx * (flux(u[i+1]) - flux(u[i-1]))",
        "order 2",
        "proved",
    ),
    (
        "start with upwind\nu[n+1, i] = u[n-1, i] - dt/dx * (flux(u[i+1]) - flux(u[i-1]))",
        "stable -1 <= nu <= 1",
        "false",
    ),
    ("u[n+1] = step(theta_method(1/2 - 1/(12*r)), u, dt)", "order 4, stable 0 < r", "proved"),
    ("u[n+1] = step(crank_nicolson, u, dt)", "stable 0 <= r, tvd", "false"),
    ("u[n+1] = step(flux_limited(sweby(beta = 2.1)), u, dt)", "tvd -1 <= nu <= 1", "false"),
    ("u[n+1] = step(flux_limited(superbee), u, dt)", "stable -1.1 <= nu <= 1.1", "false"),
    ("u[n+1] = step(flux_limited(one_sided), u, dt)", "order 2", "false"),
    ("u[n+1] = step(kolgan, u, dt)", "tvd -0.7 <= nu <= 0.7", "false"),
    ("u[n+1] = step(lie, u, dt)", "order 2", "false"),
    ("u[n+1] = step(lie(reaction = source_flow), u, dt)", "order 2", "false"),
    ("u[n+1] = u + dt * source(u + dt/2 * source(u, x, t), x, t)", "order 2", "false"),
    ("u[n+1] = flow(u, x, t, dt)", "order 2", "tested"),
    ("u[n+1] = step(rk3(weno_euler), u, dt)", "order 2, stable -1 <= nu <= 1", "tested"),
    ("u[n+1] = step(rk3(weno_euler), u, dt)", "order 4", "false"),
    ("u[n+1] = step(rk3(kolgan(koren)), u, dt)", "order 3", "proved"),
    ("u[n+1] = step(rk3(one_slope), u, dt)", "order 2", "proved"),
    # Koren's slope is of third order only at the face on its right.
    ("u[n+1] = step(rk3(one_slope), u, dt)", "order 3", "false"),
    ("u[n+1] = step(heat_explicit_2d, u, dt)", "stable 0 <= r <= 0.26", "false"),
    # Without its cross term, Lax-Wendroff is second order only along the axes.
    (
        "u[n+1, i, j] = step(fromm, u, dt, along = x)[i, j]"
        " + step(fromm, u, dt, along = y)[i, j] - u[i, j]",
        "order 2",
        "false",
    ),
    # Conservative for Burgers' flux, and for no other that is curved.
    (
        "u[n+1, i] = u[i] - dt/dx * flux'((u[i] + u[i-1])/2) * (u[i] - u[i-1])",
        "conservative",
        "false",
    ),
    (
        "u[n+1, i] = u[i] - dt/dx * secant(flux, u[i-1], u[i]) * (u[i] - u[i-1])",
        "conservative",
        "tested",
    ),
]


class Claims(CourantCase):
    def check(self, *arguments, status):
        done = self.courant("check", *arguments, "--json", status=status)
        results = json.loads(done.stdout)["results"]
        return {r["name"]: r for r in results if r["kind"] == "scheme"}, done.stderr

    def test_misprints_are_refused_with_evidence(self):
        path = REFERENCE / "misprints.cfl"
        results, messages = self.check(path, "--junit", "claims.xml", status=1)
        expected = {
            "colak_3_26": "a constant does not stay",
            "colak_4_16": "leading error is -nu * c*dx*u_xx",
            "toro_20": "raises the variation",
            "toro_21": "raises the variation",
            "toro_86": "its order is 1",
            "hudson_3_9": "its order is 1",
            "hudson_3_14": "its order is 1",
            "hudson_4_16": "its order is 1: near nu = -",
            "hudson_2_10": "leading error is nu * c*dx*u_xx",
            "upwind_claimed_conservative": "changes their sum",
        }
        self.assertEqual(results.keys(), expected.keys())
        for name, evidence in expected.items():
            self.assertIn(evidence, results[name]["claims"][0]["evidence"], name)
        lines = path.read_text(encoding="utf-8").splitlines()
        blamed = {int(line) for line in re.findall(r"misprints\.cfl:(\d+):\d+: error", messages)}
        self.assertEqual(
            blamed, {k + 1 for k, line in enumerate(lines) if line.startswith("  claims")}
        )
        self.assertEqual(
            len(ElementTree.parse(self.folder / "claims.xml").findall(".//failure")),
            messages.count(": error:"),
        )

    def test_evidence_against_tvd_can_be_replayed(self):
        self.write("scheme s { claims tvd 0 <= nu <= 1; u[n+1] = step(lax_wendroff, u, dt) }\n")
        evidence = self.check("case.cfl", status=1)[0]["s"]["claims"][0]["evidence"]
        nu, steps, values, after = re.fullmatch(
            r"at nu = (\S+), step (\d) from the periodic values (.*) raises .* to (\S+)", evidence
        ).groups()
        solution = self.solve(
            scheme="lax_wendroff",
            dt=nu,
            until=f"{steps} * {nu}",
            **cell_values(json.loads(f"[{values}]")),
        )
        self.assertAlmostEqual(variation(solution.u), float(after))

    def test_verdicts(self):
        schemes = "".join(
            f"scheme s{k} {{\nclaims {claim}\n{body}\n}}\n"
            for k, (body, claim, _) in enumerate(CASES)
        )
        self.write(WENO + "limiter one_sided(r) = if r < 1 then max(0, r) else 1.2\n" + schemes)
        results, _ = self.check("case.cfl", status=1)
        for k, (body, claim, verdict) in enumerate(CASES):
            with self.subTest(body=body, claim=claim):
                found = results[f"s{k}"]["claims"]
                self.assertEqual(
                    max((c["verdict"] for c in found), key=["proved", "tested", "false"].index),
                    verdict,
                    found,
                )

    def test_a_lower_order_on_a_curved_flux_is_told(self):
        self.write(
            "scheme s { claims order 2\n let v[i] = flux'(u[i]) * dt/dx\n"
            " u[n+1, i] = u[i] - v[i]/2 * (u[i+1] - u[i-1])\n"
            "   + v[i]^2/2 * (u[i+1] - 2*u[i] + u[i-1]) }\n"
        )
        self.assertIn(
            "order 1.0 on a non-linear equation, which is lower",
            self.courant("check", "case.cfl").stdout,
        )

    def test_junit_keeps_text_as_text(self):
        name = self.write("scheme s { claims stable 0 < nu < 2\n" + UPWIND + " }\n", 'a<b>&"c.cfl')
        self.courant("check", name, "--junit", "claims.xml", status=1)
        case = ElementTree.parse(self.folder / "claims.xml").find(".//testcase[failure]")
        self.assertEqual((case.get("name"), case.get("file")), ("stable 0 < nu < 2", name))

    def test_without_a_compiler_nothing_passes_unseen(self):
        self.write("scheme s { claims order 2; u[n+1] = step(strang, u, dt) }\n")
        done = self.courant("check", "case.cfl", status=1, env={"COURANT_CC": "no-such-compiler"})
        self.assertIn("0 proved, 0 tested, 0 false; 1 failed to build", done.stdout)
