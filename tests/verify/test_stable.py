"""The claim `stable`, and the warning of instability on a wider model."""

import cmath
import json
import math
import re

from harness import CourantCase
from shared_schemes import GALERKIN

ADDED_SWEEPS = "u[n+1] = step(upwind, u, dt, along = x) + step(upwind, u, dt, along = y) - u"
FORWARD_FORWARD = """let f = flux(u, along = x)
let g = flux(u, along = y)
let p[i, j] = u[i, j] - dt/dx * (f[i+1, j] - f[i, j]) - dt/dy * (g[i, j+1] - g[i, j])
let fp = flux(p, along = x)
let gp = flux(p, along = y)
u[n+1, i, j] = (u[i, j] + p[i, j] - dt/dx * (fp[i, j] - fp[i-1, j])
                - dt/dy * (gp[i, j] - gp[i, j-1])) / 2"""
SQUARE_CELLS_ONLY = """let F[i+1/2, j] = godunov(u[i, j], u[i+1, j], along = x)
let G[i, j+1/2] = godunov(u[i, j], u[i, j+1], along = y)
u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j] + G[i, j+1/2] - G[i, j-1/2])"""
COMPACT_LEAPFROG = """start with richtmyer
solve w[i]: (w[i-1] + 4*w[i] + w[i+1]) / 6 = (flux(u[i+1]) - flux(u[i-1])) / (2*dx)
u[n+1] = u[n-1] - 2*dt * w"""
CENTRED_IMEX = """solve u[n+1, i]: u[n+1, i] = (u[i] - dt/(2*dx) * (flux(u[i+1]) - flux(u[i-1]))
  + diffusivity * dt/dx^2 * (u[n+1, i+1] - 2*u[n+1, i] + u[n+1, i-1]))"""
FITTED = """let P[i+1/2] = secant(flux, u[i], u[i+1]) * dx / diffusivity
let J[i+1/2] = diffusivity/dx * (_bernoulli(-P[i+1/2]) * u[i] - _bernoulli(P[i+1/2]) * u[i+1])
u[n+1, i] = u[i] - dt/dx * (J[i+1/2] - J[i-1/2])"""
WEDGE = """
equation windy {
  unknown p, q
  flux_x = p, -q
  flux_y = q - p/2, p - q/2
  speeds_x = -1, 1
  speeds_y = -3/2, 1/2
}
function across_x(l, r) = (flux(l + r, along = x) - 4/5 * (r - l)) / 2
function across_y(l, r) = (flux(l + r, along = y) - 6/5 * (r - l)) / 2
scheme corners {
  claims stable -19019/24000 <= nu <= 19019/24000 for windy
  let Fu[i+1/2, j] = across_x(u[i, j], u[i+1, j])
  let Gu[i, j+1/2] = across_y(u[i, j], u[i, j+1])
  let wy[i, j] = u[i, j] - 2/5 * dt/dx * (Fu[i+1/2, j] - Fu[i-1/2, j])
  let wx[i, j] = u[i, j] - 2/5 * dt/dy * (Gu[i, j+1/2] - Gu[i, j-1/2])
  let F[i+1/2, j] = across_x(wx[i, j], wx[i+1, j])
  let G[i, j+1/2] = across_y(wy[i, j], wy[i, j+1])
  u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j]) - dt/dy * (G[i, j+1/2] - G[i, j-1/2])
}
"""
FUNCTIONS = """
function _bernoulli(z) = if z == 0 then 1 else z / expm1(z)
function _volume(v, s) = flux(v - s/sqrt(3)) + flux(v + s/sqrt(3))
function _guarded(a, b) = max(a*b, 0) * (a + b) / (a^2 + b^2 + 1e-12)
function _hll(l, r, b = 1) {
  let SL = min(min(speeds(l)), min(speeds(r)))
  let SR = max(max(speeds(l)), max(speeds(r)))
  return if SL >= 0 then flux(l) else if SR <= 0 then flux(r)
         else (SR * flux(l) - SL * flux(r) + b * SL * SR * (r - l)) / (SR - SL)
}
"""
ANTIDIFFUSIVE_HLL = "u[n+1] = step(godunov(_hll(b = -1)), u, dt)"


class Stable(CourantCase):
    def check(self, body, claims, *options, status):
        used = [
            text
            for text in re.split(r"(?=^function)", FUNCTIONS, flags=re.MULTILINE)[1:]
            if re.search(r"_\w+", text).group() in body
        ]
        name = self.write("".join(used) + f"scheme s {{\nclaims {claims}\n{body}\n}}\n")
        return self.courant("check", name, *options, status=status)

    def upheld(self, body, claims):
        done = self.check(body, claims, "--claims-only", status=0)
        return re.findall(r"(proved|tested) +stable", done.stdout)[0]

    def evidence(self, body, claims):
        done = self.check(body, claims, "--claims-only", status=1)
        self.assertIn("FALSE", done.stdout)
        return re.search(r"evidence: (.*)", done.stderr).group(1)

    def test_added_sweeps_share_one_limit(self):
        # The shortest wave has the factor 1 - 2 |nu_x| - 2 |nu_y|.
        self.assertIn("grows 3 times", self.evidence(ADDED_SWEEPS, "stable -1 <= nu <= 1"))
        self.assertIn("1 + 4e-07", self.evidence(ADDED_SWEEPS, "stable 0 <= nu <= 0.5000001"))
        self.assertEqual(self.upheld(ADDED_SWEEPS, "stable -1/2 <= nu <= 1/2"), "tested")

    def test_opposite_speeds(self):
        evidence = self.evidence(FORWARD_FORWARD, "stable -1/2 <= nu <= 1/2")
        nx, ny, bx, by, growth = map(float, re.findall(r"-?[\d.]+", evidence))
        self.assertLess(nx * ny, 0)
        forward = nx * (cmath.exp(1j * math.pi * bx) - 1) + ny * (cmath.exp(1j * math.pi * by) - 1)
        factor = (1 + (1 - forward) * (1 + forward.conjugate())) / 2
        self.assertAlmostEqual(growth, abs(factor), delta=1e-4)  # The wave has three digits.

    def test_cells_of_any_shape(self):
        self.assertIn("wide", self.evidence(SQUARE_CELLS_ONLY, "stable -1/2 <= nu <= 1/2"))

    def test_double_root_at_an_irrational_end(self):
        ends = "stable -1/sqrt(3) {0} nu {0} 1/sqrt(3)"
        self.assertIn("two roots meet", self.evidence(COMPACT_LEAPFROG, ends.format("<=")))
        self.assertEqual(self.upheld(COMPACT_LEAPFROG, ends.format("<")), "proved")

    def test_double_root_on_a_system(self):
        body = """start with richtmyer
        u[n+1, i] = u[n-1, i] - dt/dx * (flux(u[i+1]) - flux(u[i-1]))"""
        evidence = self.evidence(body, "stable -1 <= nu <= 1 for shallow_water")
        self.assertIn("b = 0.5 pi grows in proportion", evidence)
        self.assertEqual(self.upheld(body, "stable -1 < nu < 1 for shallow_water"), "tested")

    def test_growth_in_a_narrow_wedge_beside_an_axis(self):
        # NumPy's eigenvalues give 1 + 1.4e-6 at b = (-0.081, 0.0135), and at most 1 along the axes.
        path = self.write(WEDGE)
        self.assertIn("grows 1 + ", self.courant("check", "--claims-only", path, status=1).stderr)

    def test_small_diffusion_numbers(self):
        # It is stable exactly where nu^2 <= 2 r.
        self.evidence(CENTRED_IMEX, "stable -1 <= nu <= 1, stable 0 <= r")
        self.evidence(CENTRED_IMEX, "stable -1/100 <= nu <= 1/100, stable 0 < r")
        self.evidence(CENTRED_IMEX, "stable -1 <= nu <= 1, stable 0.49 <= r")
        self.assertEqual(
            self.upheld(CENTRED_IMEX, "stable -1 <= nu <= 1, stable 1/2 <= r"), "tested"
        )

    def test_a_kernel_that_gives_nan_is_not_proved(self):
        self.assertIn("not finite", self.evidence(FITTED, "stable -100 <= nu <= 100"))

    def test_carried_fields(self):
        self.assertEqual(self.upheld(GALERKIN, "stable -1/3 <= nu <= 1/3"), "proved")
        self.assertEqual(self.upheld(GALERKIN, "stable -1/3 <= nu <= 1/3 for burgers"), "tested")
        self.evidence(GALERKIN, "stable -0.34 <= nu <= 0.34 for burgers")

    def test_slow_growth_under_a_limiter(self):
        body = "u[n+1] = step(flux_limited, u, dt)"
        evidence = self.evidence(body, "stable -1 <= nu <= 1.0000005")
        self.assertRegex(evidence, r"b = 1 pi grows 1 \+ \S+e-0[67] times")

    def test_a_guarded_limiter_is_not_judged_by_its_smooth_branch(self):
        body = """let slope[i] = _guarded(u[i] - u[i-1], u[i+1] - u[i])
        let F[i+1/2] = godunov(u[i] + slope[i]/2, u[i+1] - slope[i+1]/2)
        u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"""
        self.upheld(body, "stable -1/2 <= nu <= 1/2")

    def test_a_weight_with_units_is_not_proved(self):
        # Its viscosity is enough only while dt is short.
        body = "u[n+1] = step(lax_friedrichs, u, dt) + 10 * dt * (u - step(lax_friedrichs, u, dt))"
        self.evidence(body, "stable -1/2 <= nu <= 1/2")

    def test_claims_for_a_gas(self):
        body = "u[n+1] = step(godunov(_hll), u, dt)"
        self.assertEqual(self.upheld(body, "stable -1 <= nu <= 1 for euler"), "tested")
        self.assertIn("near rho", self.evidence(body, "stable -1.01 <= nu <= 1.01 for euler"))
        self.evidence(ANTIDIFFUSIVE_HLL, "stable -1 <= nu <= 1 for euler")

    def test_a_range_that_no_state_fits(self):
        body = "u[n+1] = step(lax_friedrichs, u, dt)"
        evidence = self.evidence(body, "stable 0 <= nu <= 1 for acoustics")
        self.assertIn("nothing could be tried", evidence)

    def test_warning_on_a_wider_model(self):
        done = self.check(ANTIDIFFUSIVE_HLL, "stable -1 <= nu <= 1", "--json", status=0)
        self.assertIn('"unstable"', json.dumps(json.loads(done.stdout)))
        # HLL gives a wave of speed c the viscosity c/3 + 2/3. With the wrong sign that is
        # c/3 - 2/3, and the shortest wave of c = -1/2 has the factor 1 + 5/3.
        self.assertIn("b = 1 pi grows 2.666667 times", done.stdout + done.stderr)

    def test_no_warning_repeats_a_false_claim(self):
        done = self.check(ANTIDIFFUSIVE_HLL, "stable -2 <= nu <= 2", status=1)
        self.assertNotIn("is unstable", done.stdout)

    def test_no_warning_repeats_a_false_claim_for_the_model(self):
        body = "u[n+1] = step(upwind, u, dt)"
        done = self.check(body, "stable -1.1 <= nu <= 1.1 for burgers", status=1)
        self.assertNotIn("WARNING", done.stdout)
