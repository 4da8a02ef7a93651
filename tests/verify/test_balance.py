"""The claims `entropy` and `well_balanced`, the `steady` line, and the note on units."""

import json

from harness import CourantCase

CUBIC = "equation cubic { unknown u; flux = u^3/3 - u/4; sonic = -1/2, 1/2 }\n"
DECAY = "equation decay { unknown u; flux = u; source = -u; steady u * exp(x) }\n"


def water(*lines):
    steady = "\n".join(f"steady {line}" for line in lines)
    return f"""equation water {{
      unknown h, q; param g = 9.81; field bed = 0
      let v = if h > 0 then q / h else 0
      flux = q, q * v + g * h^2 / 2
      source = 0, -g * h * bed'
      speeds = v - sqrt(g * h), v + sqrt(g * h)
      admissible h >= 0
      {steady}
    }}
    """


def stepping(scheme):
    return f"u[n+1] = step({scheme}, u, dt)"


class Claims(CourantCase):
    def check(self, claim, body, prelude, status):
        path = self.write(f"{prelude}\nscheme tried {{\n claims {claim}\n {body}\n}}")
        return self.courant("check", "--claims-only", path, status=status)

    def assert_upheld(self, claim, body, prelude=""):
        self.assertIn("1 tested, 0 false", self.check(claim, body, prelude, 0).stdout)

    def assert_refuted(self, claim, body, evidence, prelude=""):
        result = self.check(claim, body, prelude, 1)
        self.assertIn("0 tested, 1 false", result.stdout)
        self.assertRegex(result.stderr, evidence)


class Entropy(Claims):
    def test_monotone_fluxes_open_fans_whatever_the_flux(self):
        # Monotone schemes converge to the entropy solution (Crandall and Majda 1980).
        self.assert_upheld("entropy for cubic", stepping("godunov"), CUBIC)
        flat = "equation flat { unknown u; flux = -(u - 3)^4; sonic = 3 }"
        self.assert_upheld("entropy for flat", stepping("godunov(engquist_osher)"), flat)

    def test_a_jump_between_equal_fluxes_stays_without_a_fix(self):
        kept = "100% of the jump is still between two cells"
        self.assert_refuted("entropy for burgers", stepping("lax_wendroff"), "u = -1 on.*" + kept)
        self.assert_refuted("entropy for euler", stepping("godunov(roe)"), kept)

    def test_the_speeds_at_the_ends_miss_a_fan_of_a_flux_that_is_not_convex(self):
        # f' > 0 at both -3/4 and 0.95, where the fluxes are equal, so hll upwinds that jump.
        self.assert_refuted("entropy for cubic", stepping("godunov(hll)"), "0.75 on the", CUBIC)

    def test_each_family_of_a_system_needs_its_fix(self):
        half_fixed = """function half(l, r) =
          if l.v + r.v > 0 then roe_fixed(l, r) else roe(l, r)"""
        body = stepping("godunov(half)")
        self.assert_refuted("entropy for shallow_water", body, "q = -", half_fixed)

    def test_each_axis_needs_its_fix(self):
        plane = "equation plane { unknown u; flux_x = u^2/2; flux_y = u^2/2 }"
        body = "u[n+1] = step(upwind, step(godunov, u, dt, along = x), dt, along = y)"
        self.assert_refuted("entropy for plane", body, "along y", plane)

    def test_a_fix_that_only_shrinks_the_jump_is_refuted(self):
        weak = "function weak(l, r) = if r - l > 1/5 then godunov(l, r) else roe(l, r)"
        self.assert_refuted("entropy for burgers", stepping("godunov(weak)"), "still between", weak)

    def test_no_sonic_point_is_no_pass(self):
        # The speeds of the p-system are -c and c, and never 0.
        elastic = "equation elastic { unknown w, v; flux = -v, 1/w; admissible w > 0 }"
        for equation in ("advection", "elastic"):
            result = self.check(f"entropy for {equation}", stepping("lax_friedrichs"), elastic, 1)
            self.assertIn("would test nothing", result.stderr)


class WellBalanced(Claims):
    def test_a_source_at_points_moves_a_lake(self):
        body = stepping("add_source(godunov(hll))")
        self.assert_refuted("well_balanced for shallow_water", body, "over uneven fields.*changes")

    def test_every_family_must_be_kept(self):
        # Hydrostatic reconstruction keeps a lake, with or without shores, but not a river.
        claim, body = "well_balanced for water", stepping("hydrostatic")
        lakes = ("h + bed, q = 0", "h = max(0, 1/8 - bed), q = 0")
        self.assert_upheld(claim, body, water(*lakes))
        river = water(*lakes, "q, v^2/2 + g * (h + bed)")
        self.assert_refuted(claim, body, r"steady q, v\^2", river)

    def test_given_fields_are_used_wherever_they_vary(self):
        claim = "well_balanced for shallow_water(bed = max(0, 1/5 - (x + 5)^2 / 20))"
        self.assert_refuted(claim, stepping("add_source(godunov(hll))"), "at x = -[3-7]")

    def test_a_high_order_is_not_balance(self):
        body = """let d[i] = (45*(flux(u[i+1]) - flux(u[i-1])) - 9*(flux(u[i+2]) - flux(u[i-2]))
                              + flux(u[i+3]) - flux(u[i-3])) / (60*dx)
                  u[n+1, i] = u[i] + dt * (source(u[i], x[i], t) - d[i])"""
        self.assert_refuted("well_balanced for decay", body, "u changes", DECAY)

    def test_a_band_solve_is_judged_away_from_the_seam(self):
        body = """solve u[n+1, i]: u[n+1, i] = u[i] - dt/dx * (flux(u[n+1, i])
                    - flux(u[n+1, i-1] * FACTOR))"""
        slope = "source(1, x[i], t) * dx"
        claim = "well_balanced for decay"
        self.assert_upheld(claim, body.replace("FACTOR", f"exp({slope})"), DECAY)
        self.assert_refuted(claim, body.replace("FACTOR", f"(1 + {slope})"), "u changes", DECAY)

    def test_a_scheme_on_averages_starts_from_means(self):
        # The mean of the depth and the bed at the centre do not add up to the level.
        body = "on averages\n" + stepping("hydrostatic")
        self.assert_refuted("well_balanced for shallow_water", body, "cell means")

    def test_what_cannot_be_tested_is_no_pass(self):
        for claim, scheme, message in (
            ("burgers", "godunov", "declares none"),
            ("shallow_water", "godunov(hll)", "where they vary the scheme leaves out a term"),
            ("shallow_water(bed = exp(-(x - 9999)^2))", "hydrostatic", "could not be tested"),
            ("decay", "godunov", "leaves out the source"),
        ):
            result = self.check(f"well_balanced for {claim}", stepping(scheme), DECAY, 1)
            self.assertIn(message, result.stderr)


class SteadyLines(CourantCase):
    def test_true_lines_pass(self):
        equations = """
          equation air { unknown rho, m; param a = 2, g = 3; flux = m, m^2/rho + a^2 * rho
            source = 0, -g * rho; admissible rho > 0; steady rho * exp(g * x / a^2), m = 0 }
          equation rod { unknown u; diffusivity = 1 + u^2; steady u + u^3/3 - 2*x }
          equation plate { unknown u; diffusivity = 1; source = -4; steady u - x^2 - y^2 }
          equation pipe { unknown u; field c = 1; flux = c * u; steady c * u }
          equation named { unknown steady; flux = steady; source = 1; steady steady - x }
        """
        self.assertEqual(self.courant("check", self.write(equations)).stderr, "")

    def test_mistakes_are_explained(self):
        for line, message in (
            ("h, q = 0", "not steady where the field 'bed' varies"),
            ("h + bed, q", "not steady where the field 'bed' varies"),
            ("h + x, q = 0", "these states are not steady"),
            ("h + bed", "has 1 item, but the equation has 2 unknowns"),
            ("h + bed, q == 0", "cannot be a comparison"),
            ("h + bed, 0", "says nothing about the unknowns"),
            ("h + bed, 2 * h", "must be independent"),
            ("(h, q), q = 0", "this is a vector"),
            ("= h + bed, 0", "name one thing that is constant"),
            ("h + t, q = 0", "'t'"),
        ):
            with self.subTest(line=line):
                result = self.courant("check", self.write(water(line)), status=1)
                self.assertIn(message, result.stderr)

    def test_a_line_that_leaves_out_a_param_gets_a_warning(self):
        text = "equation e { unknown u; param k = 1; flux = u; source = -k*u; steady u * exp(x) }"
        self.assertIn("holds for k = 1, but not", self.courant("check", self.write(text)).stderr)


class Units(CourantCase):
    def findings(self, viscosity):
        path = self.write(f"""scheme tried {{
          let F[i+1/2] = rusanov(u[i], u[i+1]) - ({viscosity}) * (u[i+1] - u[i]) / 64
          u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
        }}""")
        text = json.dumps(json.loads(self.courant("check", "--json", path).stdout))
        return {what for what in ("length and time", "the unknowns") if f"units of {what}" in text}

    def test_a_viscosity_must_be_a_speed(self):
        self.assertEqual(self.findings("dx/dt"), set())
        self.assertIn("length and time", self.findings("dx * speed(u[i], u[i+1])"))
        self.assertEqual(self.findings("dx/dt * min(1, abs(u[i+1] - u[i]))"), {"the unknowns"})
