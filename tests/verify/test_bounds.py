"""The claims `tvd`, `bounded` and `positive`, against bounds that are known from mathematics."""

import json
import re

from harness import CourantCase, cell_values, variation

UPWIND = "u[i] - dt/dx * (flux(u[i]) - flux(u[i-1]))"

# Sweby's scheme for a wind from the left, with a limited jump that the proof cannot see into.
BY_HAND = """
  let v = flux'(u) * dt/dx
  let a[i] = u[i] - u[i-1]
  let b[i] = u[i+1] - u[i]
  let s[i] = {}
  u[n+1, i] = u[i] - v[i] * a[i] - v[i] * (1 - v[i]) / 2 * (s[i] - s[i-1])
"""


def superbee(cap):
    size = f"max(min(2*abs(a[i]), abs(b[i])), min(abs(a[i]), {cap}*abs(b[i])))"
    return BY_HAND.format(f"if a[i] * b[i] > 0 then sign(b[i]) * {size} else 0")


def limited_godunov(factor):
    """Godunov's flux and a correction limited by phi. `factor` may use the Courant number v."""
    return f"""
      let a[i+1/2] = secant(flux, u[i], u[i+1])
      let v[i+1/2] = dt/dx * abs(a[i+1/2])
      let jump[i+1/2] = u[i+1] - u[i]
      let behind[i+1/2] = if a[i+1/2] > 0 then jump[i-1/2] else jump[i+3/2]
      let slope[i+1/2] = limited(phi, behind[i+1/2], jump[i+1/2])
      let F[i+1/2] = godunov(u[i], u[i+1]) + abs(a[i+1/2]) * ({factor})/2 * slope[i+1/2]
      u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
    """


def step_of(scheme):
    return f"u[n+1] = step({scheme}, u, dt)"


class Bounds(CourantCase):
    def judge(self, body, expected, prelude=""):
        """`expected` gives the verdict on each line of claims. Returns the claims' records."""
        lines = "".join(f"  claims {claim}\n" for claim in expected)
        path = self.write(f"{prelude}\nscheme s {{\n{lines}  {body}\n}}\n")
        done = self.courant(
            "check", path, "--claims-only", "--json", status=int("false" in expected.values())
        )
        (result,) = (one for one in json.loads(done.stdout)["results"] if one["name"] == "s")
        self.assertEqual([one["verdict"] for one in result["claims"]], list(expected.values()))
        return result["claims"]


class Linear(Bounds):
    def test_crank_nicolson_keeps_its_bounds_up_to_three_halves(self):
        """The middle weight is 2/sqrt(1 + 2r) - 1."""
        expected = {"tvd 0 <= r <= 1": "proved"}
        for word in ("tvd", "bounded", "positive"):
            expected |= {f"{word} 0 <= r <= 1.5": "tested", f"{word} 0 <= r <= 1.501": "false"}
        self.judge(step_of("crank_nicolson"), expected)

    def test_a_step_that_damps_or_feeds_a_constant(self):
        tvd, bounded, positive = (f"{word} 0 <= nu <= 1" for word in ("tvd", "bounded", "positive"))
        self.judge(
            f"u[n+1, i] = ({UPWIND}) / 2", {tvd: "proved", bounded: "false", positive: "proved"}
        )
        self.judge(
            f"u[n+1, i] = ({UPWIND}) * 2", {tvd: "false", bounded: "false", positive: "proved"}
        )

    def test_a_limiter_just_outside_swebys_region(self):
        """With phi up to 2.02 it fails where (1 - nu) * 2.02 > 2."""
        self.judge(superbee(2), {"tvd 0 <= nu <= 1": "tested", "bounded 0 <= nu <= 1": "tested"})
        self.judge(superbee(2.02), {"tvd 0 <= nu <= 1": "false", "tvd 0.1 <= nu <= 1": "tested"})

    def test_a_breach_just_inside_the_end_of_the_range(self):
        """Harten's coefficient is nu (1 + 1.005 (1 - nu)), which passes 1 for 0.995 < nu < 1."""
        body = BY_HAND.format("if a[i] * b[i] > 0 then b[i] * min(2.01 * a[i] / b[i], 1) else 0")
        self.judge(body, {"tvd 0 <= nu <= 1": "false", "tvd 0 <= nu <= 0.995": "tested"})

    def test_a_breach_only_at_small_courant_numbers(self):
        """The values 6, 1, 0, 0 give the first 0 the value nu (1 - (1 - nu) cap/2). That is
        negative for nu < 1 - 2/cap, which is just under 1e-3 and 2e-4 here."""
        for cap in ("2.002", "2.0004"):
            self.judge(
                limited_godunov("1 - v[i+1/2]"),
                {
                    "bounded abs(nu) <= 1": "false",
                    "bounded 0 <= nu <= 0.5": "false",
                    "bounded 0.001 <= nu <= 1": "tested",
                },
                prelude=f"limiter phi(r) = max(0, min(3/2 * r, (2 + r)/3, {cap}))",
            )

    def test_a_breach_that_needs_a_staircase_with_flat_steps(self):
        """A separate brute-force search gains 8.6e-8 here, on jumps that differ by decades."""
        self.judge(
            step_of("ssprk2(kolgan(phi))"),
            {"tvd 0 <= nu <= 0.7803": "false"},
            prelude="limiter phi(r) = if r > 0 then 3/2 * (r^2 + r) / (r^2 + r + 1) else 0",
        )

    def test_a_guard_in_the_ratio(self):
        body = BY_HAND.format("max(0, min(2, 2 * a[i] / (b[i] + 1e-6))) * b[i]")
        self.judge(body, {"tvd 0 <= nu <= 1": "tested", "tvd 0 <= nu <= 1.01": "false"})

    def test_added_sweeps_share_their_limit(self):
        """The middle weight is 1 - |nu_x| - |nu_y|, but a plane wave sees only one."""
        self.judge(
            "u[n+1] = step(upwind, u, dt, along = x) + step(upwind, u, dt, along = y) - u",
            {
                "tvd abs(nu) <= 1": "tested",
                "bounded abs(nu) <= 0.5": "tested",
                "bounded abs(nu) <= 0.501": "false",
            },
        )

    def test_cells_that_are_not_square(self):
        body = """u[n+1, i, j] = u[i, j]
                  - dt/dx * (flux(u[i, j], along = x) - flux(u[i-1, j], along = x))
                  - dt/dx * (flux(u[i, j], along = y) - flux(u[i, j-1], along = y))"""
        self.judge(body, {"tvd 0 <= nu <= 1": "false"})

    def test_small_diffusion_beside_a_centred_flux(self):
        """The weights are not negative where |nu| <= 2r <= 1."""
        body = """u[n+1, i] = u[i] - dt/(2*dx) * (flux(u[i+1]) - flux(u[i-1]))
                  + diffusivity * dt/dx^2 * (u[i+1] - 2*u[i] + u[i-1])"""
        self.judge(
            body,
            {
                "tvd abs(nu) <= 0.5": "tested",
                "tvd 0.25 <= r <= 0.5": "tested",
                "bounded abs(nu) <= 0.5": "false",
                "bounded 0.249 <= r <= 0.5": "false",
            },
        )


class ProofsThatWouldBeWrong(Bounds):
    def test_a_zero_that_cancels(self):
        body = f"let v = flux'(u) * dt/dx\nu[n+1, i] = ({UPWIND}) * v[i] / v[i]"
        first, _ = self.judge(body, {"tvd 0 <= nu <= 1": "false", "tvd 0 < nu <= 1": "proved"})
        self.assertRegex(first["evidence"], r"^at nu = 0, .* not finite")

    def test_a_change_after_many_steps(self):
        self.judge(
            "u[n+1] = if n < 30 then step(upwind, u, dt) else step(lax_wendroff, u, dt)",
            {"tvd 0 <= nu <= 1": "false"},
        )

    def test_the_first_step_of_a_three_level_scheme(self):
        body = "start with {}\nu[n+1] = (step(upwind, u, dt) + u[n-1]) / 2"
        self.judge(body.format("upwind"), {"positive 0 <= nu <= 1": "tested"})
        self.judge(body.format("lax_wendroff"), {"positive 0 <= nu <= 1": "false"})

    def test_the_first_value_of_a_carried_field(self):
        body = f"carry g[i] = u[i+1] - u[i]\nu[n+1, i] = ({UPWIND} + g[i]) / 2\ng[n+1] = g / 2"
        self.judge(body, {"positive 0 <= nu <= 1": "false"})

    def test_a_viscosity_that_is_a_fixed_speed(self):
        self.judge(
            step_of("godunov(viscous)"),
            {"tvd abs(nu) <= 0.4": "false"},
            prelude="function viscous(l, r) = (flux(l) + flux(r))/2 - (r - l)/2",
        )

    def test_a_limiter_that_reads_the_step_at_large_ratios(self):
        self.judge(
            step_of("flux_limited(steep(k = 9 * nu))"),
            {"tvd 0 <= nu <= 1": "false"},
            prelude="limiter steep(r, k = 1) = if r > 4 then 2 + k else max(0, min(r, 1))",
        )


class Equations(Bounds):
    def test_flux_limited_on_burgers(self):
        """Harten's coefficient reaches nu + max(v (1 - v)), which is nu + 1/4."""
        *_, last = self.judge(
            step_of("flux_limited"),
            {
                "tvd abs(nu) <= 3/4 for burgers": "tested",
                "tvd abs(nu) <= 0.76 for burgers": "false",
            },
        )
        nu, values, after = re.fullmatch(
            r"at nu = (\S+), step 1 from the periodic values (.*) raises .* to (\S+)",
            last["evidence"],
        ).groups()
        values = [float(value) for value in values.split(",")]
        dt = float(nu) / max(map(abs, values))
        run = self.solve(equation="burgers", dt=dt, until=dt, **cell_values(values))
        self.assertGreater(variation(run.u), variation(values))
        self.assertAlmostEqual(variation(run.u) / float(after), 1, places=8)

    def test_a_breach_that_needs_a_tiny_jump_beside_an_extreme(self):
        """Harten's coefficient reaches nu + 0.99 max(v (1 - v^2))/2, which is nu + 0.99/sqrt(27).
        So the limit is 0.809474, and 17/21 passes it by 5e-5."""
        self.judge(
            limited_godunov("1 - v[i+1/2]^2"),
            {
                "bounded abs(nu) <= 17/21 for burgers": "false",
                "bounded abs(nu) <= 0.80947 for burgers": "tested",
            },
            prelude="limiter phi(r) = max(0, min(0.99 * r, (2 + r)/3, 3/2))",
        )

    def test_a_range_of_one_sign_is_about_waves_of_that_sign(self):
        records = self.judge(
            f"u[n+1, i] = {UPWIND}",
            {
                "tvd 0 <= nu <= 1 for burgers": "tested",
                "tvd -0.1 <= nu <= 1 for burgers": "false",
                "tvd -1 <= nu <= 0 for advection": "false",
            },
        )
        self.assertIn("no data", records[2]["evidence"])

    def test_both_numbers_on_viscous_burgers(self):
        """It is monotone where nu + 2r <= 1."""
        body = """u[n+1, i] = u[i] - dt/dx * (godunov(u[i], u[i+1]) - godunov(u[i-1], u[i]))
                  + diffusivity * dt/dx^2 * (u[i+1] - 2*u[i] + u[i-1])"""
        self.judge(
            body,
            {
                "tvd abs(nu) <= 0.5 for viscous_burgers": "tested",
                "tvd 0 <= r <= 0.25 for viscous_burgers": "tested",
                "bounded abs(nu) <= 0.5 for viscous_burgers": "false",
                "bounded 0 <= r <= 0.27 for viscous_burgers": "false",
            },
        )

    def test_rusanov_is_positive_and_roe_is_not(self):
        """Rusanov's step is a mean of the admissible states u and u +- f/speed."""
        self.judge(
            step_of("godunov(rusanov)"),
            {
                "positive abs(nu) <= 1 for euler": "tested",
                "positive abs(nu) <= 1.02 for euler": "false",
                "positive abs(nu) <= 1 for shallow_water": "tested",
            },
        )
        (roe,) = self.judge(step_of("upwind"), {"positive abs(nu) <= 1/4 for euler": "false"})
        self.assertIn("not admissible", roe["evidence"])

    def test_positive_takes_the_source(self):
        equation = "equation sink { unknown u; flux = u; source = -1000 * u; admissible u >= 0 }"
        claim = "positive 0 <= nu <= 1 for sink"
        self.judge(step_of("add_source(upwind)"), {claim: "false"}, equation)
        self.judge(step_of("add_source_implicit(upwind)"), {claim: "tested"}, equation)

    def test_positive_needs_an_admissible_line(self):
        path = self.write(f"scheme s {{ claims positive for burgers\n {step_of('upwind')} }}")
        self.assertIn("'admissible u >= 0'", self.courant("check", path, status=1).stderr)


class Survey(CourantCase):
    def notes(self, text):
        """The findings of kind `variation`, by their models."""
        done = self.courant("check", self.write(text), "--json")
        (result,) = json.loads(done.stdout)["results"]
        return {one["model"]: one for one in result["notes"] if one["kind"] == "variation"}

    def test_min_for_max_in_rusanovs_flux(self):
        notes = self.notes(
            "function weak(l, r) = (flux(l) + flux(r))/2 - min(speed(l), speed(r))/2 * (r - l)\n"
            f"scheme s {{ claims tvd, stable -1 <= nu <= 1\n {step_of('godunov(weak)')} }}"
        )
        self.assertIn("raises the variation", notes["transonic Burgers"]["evidence"])

    def test_the_number_at_which_a_gain_starts(self):
        notes = self.notes(f"scheme s {{ {step_of('flux_limited')} }}")
        onset = re.search(r"from about nu = (\S+)", notes["transonic Burgers"]["finding"])
        self.assertTrue(0.75 <= float(onset[1]) <= 0.8)

    def test_no_note_for_a_monotone_scheme_or_one_that_was_never_tvd(self):
        for scheme in ("godunov", "lax_wendroff"):
            self.assertEqual(self.notes(f"scheme s {{ {step_of(scheme)} }}"), {})
