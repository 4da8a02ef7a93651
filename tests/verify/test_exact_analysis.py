"""Rounded coefficients, epsilon guards, stiff decay and Runge-Kutta methods, against the values
that their papers give."""

import json

from harness import CourantCase

# Spiteri and Ruuth's SSPRK(5,4), Carpenter and Kennedy's low-storage method, Ketcheson's
# SSPRK(10,4), and Horner's rule for the Taylor polynomial of degree 4.
METHODS = """
scheme ssprk54(E: scheme = upwind) {
  let a = u + 0.391752226571890 * (step(E, u, dt) - u)
  let b = 0.444370493651235 * u + 0.555629506348765 * a
          + 0.368410593050371 * (step(E, a, dt) - a)
  let c = 0.620101851488403 * u + 0.379898148511597 * b
          + 0.251891774271694 * (step(E, b, dt) - b)
  let L = step(E, c, dt) - c
  let d = 0.178079954393132 * u + 0.821920045606868 * c + 0.544974750228521 * L
  u[n+1] = 0.517231671970585 * b + 0.096059710526147 * c + 0.063692468666290 * L
           + 0.386708617503269 * d + 0.226007483236906 * (step(E, d, dt) - d)
}
scheme ck(E: scheme = ftcs) {
  let k1 = step(E,u,dt) - u
  let u1 = u + 1432997174477/9575080441755*k1
  let k2 = -567301805773/1357537059087*k1 + step(E,u1,dt) - u1
  let u2 = u1 + 5161836677717/13612068292357*k2
  let k3 = -2404267990393/2016746695238*k2 + step(E,u2,dt) - u2
  let u3 = u2 + 1720146321549/2090206949498*k3
  let k4 = -3550918686646/2091501179385*k3 + step(E,u3,dt) - u3
  let u4 = u3 + 3134564353537/4481467310338*k4
  let k5 = -1275806237668/842570457699*k4 + step(E,u4,dt) - u4
  u[n+1] = u4 + 2277821191437/14882151754819*k5
}
scheme ssp104(E: scheme = upwind) {
  let a = step(E, step(E, step(E, step(E, u, dt/6), dt/6), dt/6), dt/6)
  let b = step(E, a, dt/6)
  let c = 3/5*u + 2/5*b
  let d = step(E, step(E, step(E, step(E, c, dt/6), dt/6), dt/6), dt/6)
  u[n+1] = u/25 + 9/25*b + 3/5*step(E, d, dt/6)
}
scheme lin4(E: scheme = ftcs) {
  let k1 = (step(E,u,dt) - u)/dt
  let a = u + dt/4*k1
  let b = u + (step(E,a,dt) - a)/3
  let c = u + (step(E,b,dt) - b)/2
  u[n+1] = u + step(E,c,dt) - c
}
"""

# Bogey and Bailly's optimised differences on nine points, of fourth order.
DRP = """
scheme drp {
  let f = flux(u)
  u[n+1, i] = u[i] - dt/dx * (0.841570125482 * (f[i+1] - f[i-1])
    - 0.244678631765 * (f[i+2] - f[i-2]) + 0.059463584768 * (f[i+3] - f[i-3])
    - 0.007650904064 * (f[i+4] - f[i-4]))
}
"""

# Alexander's SDIRK of third order. Its last weight differs from the diagonal in the last digit.
SDIRK = """
  let g = 0.435866521508459
  solve a[i]: a[i] = u[i] + g*dt * source(a[i], x[i], t)
  let p = (a - u)/g
  solve b[i]: b[i] = u[i] + 0.282066739245771 * p[i] + g*dt * source(b[i], x[i], t)
  let known = u + 1.20849664917601 * p - 0.644363170684469 * (b - u - 0.282066739245771 * p)/g
  solve c[i]: c[i] = known[i] + g*dt * source(c[i], x[i], t)
  u[n+1] = known + 0.435866521508458 * dt * source(c, x, t)
"""

SLIP = "solve u[n+1, i]: u[n+1, i] = u[i] - {}*dt * source(u[n+1, i], x[i], t + dt)"

SLOPED = """
  let a[i] = u[i] - u[i-1]
  let b[i] = u[i+1] - u[i]
  let s = {}
  let drift = dt/(2*dx) * (flux(u + s/2) - flux(u - s/2))
  let F[i+1/2] = rusanov(u[i] + s[i]/2 - drift[i], u[i+1] - s[i+1]/2 - drift[i+1])
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
"""

# Colella and Woodward's PPM.
PARABOLIC = """
function _monotone_edge(near, mean, far) =
  if (far - mean) * (mean - near) <= 0 then mean
  else if (far - near) * (mean - (near + far)/2) > (far - near)^2 / 6
  then 3*mean - 2*far else near
function _swept(v, near, mean, far) =
  near - v/2 * (near - far - (1 - 2*v/3) * (6*mean - 3 * (near + far)))
scheme parabolic {
  let slope[i] = limited(mc, u[i] - u[i-1], u[i+1] - u[i])
  let face[i+1/2] = (u[i] + u[i+1])/2 - (slope[i+1] - slope[i])/6
  let l[i] = _monotone_edge(face[i-1/2], u[i], face[i+1/2])
  let r[i] = _monotone_edge(face[i+1/2], u[i], face[i-1/2])
  let v[i+1/2] = dt/dx * secant(flux, u[i], u[i+1])
  let F[i+1/2] = flux(if v[i+1/2] > 0 then _swept(v[i+1/2], r[i], u[i], l[i])
                      else _swept(-v[i+1/2], l[i+1], u[i+1], r[i+1]))
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
"""


def step_of(scheme):
    return f"u[n+1] = step({scheme}, u, dt)"


class Case(CourantCase):
    def judge(self, claims, body, holds=True, prelude=METHODS + DRP):
        """The lines of `check` that give the verdicts, and then its errors."""
        path = self.write(f"{prelude}\nscheme s {{\n  claims {claims}\n  {body}\n}}\n")
        done = self.courant("check", path, "--claims-only", status=int(not holds))
        return done.stdout.split("scheme s:")[1] + done.stderr

    def analysis(self, scheme, text=METHODS + DRP):
        return json.loads(self.courant("analyze", scheme, "-f", self.write(text), "--json").stdout)

    def analysis_of(self, body):
        return self.analysis("s", f"scheme s {{\n{body}\n}}\n")


class Rounding(Case):
    def test_printed_digits_are_enough_for_a_proof(self):
        text = self.judge("conservative, order 1, tvd -1.5 <= nu <= 1.5", step_of("ssprk54"))
        self.assertNotIn("tested  ", text)
        self.assertRegex(text, "order 1 .*rounded")

    def test_long_waves_do_not_grow_by_rounding(self):
        """Carpenter and Kennedy give 3.34 for the reach along the imaginary axis."""
        found = self.analysis("ck")
        self.assertAlmostEqual(found["stable"][1], 3.34, delta=0.005)
        self.assertEqual(found["order"], 2)

    def test_the_ends_of_a_range_hold(self):
        """Gill's method has the stability polynomial of the classical one."""
        body = """
          let a = step(ftcs, u, dt) - u
          let v = u + a/2
          let b = step(ftcs, v, dt) - v
          let w = u + 0.207106781186548 * a + 0.292893218813452 * b
          let c = step(ftcs, w, dt) - w
          let last = u - 0.707106781186548 * b + 1.70710678118655 * c
          u[n+1] = u + (a + 0.585786437626905 * b + 3.4142135623731 * c
                        + step(ftcs, last, dt) - last) / 6"""
        text = self.judge("stable -2*sqrt(2) <= nu <= 2*sqrt(2)", body)
        self.assertRegex(text, "proved +stable")
        self.assertIn("<= nu <=", self.analysis_of(body)["stable_range"])

    def test_rounded_stencils_keep_their_order(self):
        for scheme in ("rk4(drp)", "ck(drp)"):
            found = self.analysis(scheme)
            self.assertEqual((found["exact"], found["order"]), (True, 4))

    def test_six_digits_are_not_enough(self):
        body = "let a = step(ftcs, u, dt)\nu[n+1] = {} * u + 2/3 * a + (a - u)/3"
        for third, order in (("0.3", 0), ("0.333333", 0), ("0.333333333333333", 1)):
            self.assertEqual(self.analysis_of(body.format(third))["order"], order)

    def test_an_exact_scheme_is_allowed_nothing(self):
        text = self.judge("conservative, order 2, stable -2 <= nu <= 2", step_of("rk4"))
        self.assertNotRegex(text, "rounded|guard")

    def test_an_irrational_limit_is_itself_stable(self):
        # For a one-step scheme |G| <= 1 is a closed condition. Fourth-order differences have the
        # symbol i (8 sin b - sin 2b)/6, of size at most 1.3722, and SSPRK(5,4) is stable on the
        # imaginary axis up to 3.2784. So the limit is 2.389.
        wide = """
scheme fourth_order {
  let f = flux(u)
  u[n+1, i] = u[i] - dt/(12*dx) * (8 * (f[i+1] - f[i-1]) - f[i+2] + f[i-2])
}
"""
        done = self.courant("analyze", "ssprk54(fourth_order)", "-f", self.write(METHODS + wide))
        self.assertRegex(done.stdout, r"stable +for -2\.389\d* <= nu <= 2\.389")

    def test_formulas_are_readable(self):
        text = self.courant("analyze", "ssprk54", "-f", self.write(METHODS)).stdout
        self.assertNotRegex(text, r"[1-9]\d{11}")
        self.assertIn("O(dx, dt^4)", text)


class Guards(Case):
    def test_each_way_to_guard_a_slope_keeps_second_order(self):
        for slope in (
            "(a * abs(b) + abs(a) * b) / (abs(a) + abs(b) + 1e-30)",
            "(a * abs(b) + abs(a) * b) / max(abs(a) + abs(b), 1e-12)",
            "((a^2 + 1e-6) * b + (b^2 + 1e-6) * a) / (a^2 + b^2 + 2e-6)",
            "a * b * (a + b) / (1e-6 + a^2 + b^2)",
            "b * max(0, min(1, a / (b + 1e-12)))",
            "sign(b) * sqrt(2) * a * b / sqrt(a^2 + b^2 + 1e-12)",
            "if a * b < 1e-5 then 0 else 2 * a * b / (a + b)",
            "if abs(b) < 1e-12 then 0 else b * minmod(a / b)",
        ):
            with self.subTest(slope):
                self.assertEqual(self.analysis_of(SLOPED.format(slope))["order"], 2)

    def test_a_guard_hides_no_mistake(self):
        self.assertEqual(self.analysis_of(SLOPED.format("a * b / (a + b + 1e-30)"))["order"], 1)
        upwind = "u[n+1, i] = u[i] - dt/(dx + 1e-6) * (flux(u[i]) - flux(u[i-1]))"
        self.assertEqual(self.analysis_of(upwind)["order"], 0)


class RungeKutta(Case):
    def test_orders_and_ssp_coefficients(self):
        for scheme, order, coefficient in (
            ("ssprk2(upwind)", 2, 1),
            ("ssprk3(upwind)", 3, 1),
            ("rk4", 4, 0),
            ("ssprk54", 4, 1.508),
            ("ssp104", 4, 6),
            ("ck", 4, 0),
            ("lin4", 2, 0),
        ):
            with self.subTest(scheme):
                found = self.analysis(scheme)
                self.assertEqual(found["time_order"], order)
                self.assertAlmostEqual(found["ssp_coefficient"], coefficient, places=3)

    def test_a_repeated_step_is_one_stage(self):
        """Heun's method, which takes the step from u three times."""
        path = self.write("""scheme heun {
          let a = step(upwind, u, dt)
          u[n+1] = step(upwind, u, dt/2) + (step(upwind, a, dt) - step(upwind, u, dt))/2
        }""")
        sheet = self.courant("analyze", "-f", path, "heun").stdout
        self.assertIn("2, as a Runge-Kutta method of 2 stages", sheet)

    def test_other_schemes_have_an_order_but_no_coefficient(self):
        for scheme, order in (
            ("laasonen", 1),
            ("crank_nicolson", 2),
            ("leapfrog", 2),
            ("source_sdirk2", 2),
            ("ssprk3(lax_wendroff)", 1),
            ("lax_friedrichs", None),
        ):
            with self.subTest(scheme):
                found = self.analysis(scheme)
                self.assertEqual((found["time_order"], found["ssp_coefficient"]), (order, None))


class LimitedSchemes(Case):
    def test_the_range_is_that_of_the_kernel(self):
        """At extrema PPM is the upwind scheme, whose limit is 1."""
        self.assertEqual(self.analysis("parabolic", PARABOLIC)["stable"], [-1, 1])


class StiffDecay(Case):
    def test_linear_schemes_are_proved(self):
        for body in (step_of("laasonen"), step_of("source_sdirk2"), SDIRK):
            self.assertRegex(self.judge("l_stable", body), "proved +l_stable")

    def test_the_evidence_gives_the_limit(self):
        """That of the theta method is (1 - theta)/theta."""
        for scheme, evidence in (
            ("theta_method(4/5)", "by 0.25 in size"),
            ("source_trapezoidal", "by 1 in size"),
            ("upwind", "neither a source nor a diffusivity"),
        ):
            self.assertIn(evidence, self.judge("l_stable", step_of(scheme), holds=False))

    def test_a_factor_must_not_pass_one_on_the_way(self):
        """(1 - 9z)/(1 + z)^2 is -2 at z = 1."""
        body = "let v = u + 9*dt * source(u, x, t)\n" + (
            "u[n+1] = step(source_backward_euler, step(source_backward_euler, v, dt), dt)"
        )
        self.assertNotIn("tend to 0", self.judge("l_stable", body, holds=False))

    def test_a_pole_is_growth(self):
        """With a slip of sign, backward Euler has 1/(1 - z), which is 2 at z = 1/2."""
        self.assertIn("by 2 in size", self.judge("l_stable", SLIP.format(1), holds=False))
        body = "solve u[n+1, i]: u[n+1, i] = u[i] - diffusivity*dt/dx^2 * ({})"
        for difference in ("u[n+1, i+1] - 2*u[n+1, i] + u[n+1, i-1]", "-u[n+1, i]"):
            self.assertIn("at r = ", self.judge("l_stable", body.format(difference), holds=False))

    def test_growth_is_measured_at_any_stiffness(self):
        """1/(1 - 30z) passes 1 only for z < 1/15, and the SDIRK method only near z = 9.7."""
        sdirk = """let g = 0.1462
          solve a[i]: a[i] = u[i] + g*dt * source(a[i], x[i], t)
          solve u[n+1, i]:
            u[n+1, i] = u[i] + (1 - g)/g * (a[i] - u[i]) + g*dt * source(u[n+1, i], x[i], t)"""
        for terms in (
            "unknown u; source = -u - u^3",
            "unknown u; source = sin(t) - u",
            "unknown a, b; source = (0, a/2 - b)",
        ):
            for body in (SLIP.format(30), sdirk):
                with self.subTest(terms=terms, body=body):
                    text = self.judge("l_stable for e", body, False, f"equation e {{ {terms} }}")
                    self.assertRegex(text, r"multiplies a decaying mode by [1-9]")

    def test_a_system_is_measured_beside_what_it_conserves(self):
        relaxing = "equation relax { unknown a, b; flux = (b, a); source = (0, 9 * (a*a/4 - b)) }"
        for source, holds in (("source_backward_euler", True), ("source_trapezoidal", False)):
            body = step_of(f"lie(godunov(rusanov), {source})")
            text = self.judge("l_stable for relax", body, holds, relaxing)
            self.assertRegex(text, "tested +l_stable" if holds else "by 1 in size")
