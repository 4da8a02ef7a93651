"""Claims of schemes that hold a speed of their own, and of schemes on which Newton fails."""

import json
import re

from harness import CourantCase

HARTEN = """function harten(l, r) {{
  let a = abs(speeds(l, r))
  let q = if a > {0} then a else (a^2 + ({0})^2) / (2 * {0})
  return (flux(l) + flux(r) - sum(q * waves(l, r))) / 2
}}
"""
HARTEN_STEP = "u[n+1] = step(godunov(harten), u, dt)"
LINEAR_CLAIMS = ["stable -0.9 <= nu <= 0.9", "tvd", "bounded", "positive"]


def viscous(viscosity):
    """The centred flux with a viscosity q, in terms of the speed a. It is stable for
    nu^2 <= q dt/dx <= 1, and keeps its bounds for |nu| <= q dt/dx <= 1."""
    return f"""let a[i+1/2] = max(speed(u[i]), speed(u[i+1]))
  let q = {viscosity}
  let F[i+1/2] = (flux(u[i]) + flux(u[i+1]) - q[i+1/2] * (u[i+1] - u[i])) / 2
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"""


def on(equation, claims=("stable -0.9 <= nu <= 0.9", "tvd", "bounded")):
    return [f"{claim} for {equation}" for claim in claims]


class Judged(CourantCase):
    def describe(self, body, claims=(), prelude=""):
        lines = "".join(f"  claims {claim}\n" for claim in claims)
        return self.write(f"{prelude}\nscheme s {{\n{lines}  {body}\n}}\n")

    def judge(self, body, claims, holds, prelude=""):
        path = self.describe(body, claims, prelude)
        done = self.courant("check", path, "--claims-only", "--json", status=int(not holds))
        (result,) = (one for one in json.loads(done.stdout)["results"] if one["name"] == "s")
        verdicts = [one["verdict"] != "false" for one in result["claims"]]
        self.assertEqual(verdicts, [holds] * len(claims), result["claims"])
        return result["claims"]


class FarScales(Judged):
    def test_an_entropy_fix_with_a_fixed_width_fails_for_slow_waves(self):
        for delta in (0.05, 0.0001):
            claims = LINEAR_CLAIMS + on("burgers")
            found = self.judge(HARTEN_STEP, claims, False, HARTEN.format(delta))[0]["evidence"]
            nu, c, growth = map(
                float, re.search(r"nu = (\S+),.* c = (\S+),.* grows (\S+)", found).groups()
            )
            q = (c**2 + delta**2) / (2 * delta)
            # The evidence has seven digits.
            self.assertAlmostEqual(growth / (2 * q * nu / c - 1), 1, places=5)

    def test_slow_states_of_systems_and_beside_a_sonic_point(self):
        stable = ["stable -0.9 <= nu <= 0.9"]
        claims = on("euler", stable) + on("shallow_water", stable) + on("cars")
        cars = "equation cars { unknown u; flux = u * (1 - u) }"
        self.judge(viscous("max(a, 1/50)"), claims, False, cars)
        self.judge(viscous("a"), claims, True, cars)

    def test_a_capped_viscosity_fails_for_fast_waves(self):
        self.judge(viscous("min(a, 100000)"), LINEAR_CLAIMS + on("burgers"), False)

    def test_a_floor_on_the_diffusivity_fails_for_slow_diffusion(self):
        body = "u[n+1, i] = u[i] + max(diffusivity, 1/20000) * dt/dx^2 * (u[i+1] - 2*u[i] + u[i-1])"
        self.judge(body, ["stable 0 <= r <= 1/2", "tvd"], False)

    def test_a_guard_stays_a_guard(self):
        for viscosity in ("max(a, 1e-6)", "sqrt(a^2 + 1e-12)", "a^2 / (a + 1e-14)"):
            with self.subTest(viscosity):
                self.judge(viscous(viscosity), LINEAR_CLAIMS + on("burgers")[:1], True)

    def test_analyze_says_for_which_speed_its_figures_hold(self):
        def analysis(body, prelude=""):
            path = self.describe(body, prelude=prelude)
            return json.loads(self.courant("analyze", "-f", path, "s", "--json").stdout)

        found = analysis(HARTEN_STEP, HARTEN.format(0.05))
        where = found["holds_for"]
        self.assertFalse(found["exact"])
        self.assertAlmostEqual(where["speed"] * where["dt"] / where["dx"], found["at"])
        for viscosity in ("a", "max(a, 1e-6)"):
            found = analysis(viscous(viscosity))
            self.assertTrue(found["exact"])
            self.assertNotIn("holds_for", found)


class SolverFailures(Judged):
    def test_backward_euler_with_a_monotone_flux_is_tvd_at_any_step(self):
        body = """solve u[n+1, i]: u[n+1, i] = u[i] - dt/dx * (
          engquist_osher(u[n+1, i], u[n+1, i+1]) - engquist_osher(u[n+1, i-1], u[n+1, i]))"""
        claims = ["tvd -50 <= nu <= 50 for burgers", "tvd -5 <= nu <= 5 for buckley_leverett"]
        for claim in self.judge(body, claims, True):
            self.assertRegex(claim["scope"], r"Newton's method failed on some data from \|nu\| = ")

    def test_a_relation_without_a_root_has_not_passed(self):
        body = """solve u[n+1, i]: (u[n+1, i] - u[i])^2 + 0.7 * (u[n+1, i] - u[i]) + 1 = -(
          flux(u[i]) - flux(u[i-1]))^2"""
        claims = ["stable 0 <= nu <= 1", "tvd"] + on("burgers")
        for claim in self.judge(body, claims, False):
            self.assertIn("nothing could be tried", claim["evidence"])

    def test_an_explicit_step_that_is_not_finite_is_a_counterexample(self):
        body = viscous("a").replace("(u[i+1] - u[i]))", "(u[i+1] - u[i])^2 / (u[i+1] - u[i]))")
        (claim,) = self.judge(body, ["tvd -1 <= nu <= 1 for burgers"], False)
        self.assertIn("not finite", claim["evidence"])
