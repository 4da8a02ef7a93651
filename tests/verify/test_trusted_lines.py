"""The lines that the compiler takes on trust: a wrong one is refused, a right one is not, and the
user hears of one that could not be tested. Each right line follows from its flux by hand."""

from harness import CourantCase, on_ranks, problem

NOT_EIGENVALUES = "error: these are not the eigenvalues"
ROE_MEAN = "(sqrt(left.h) * left.v + sqrt(right.h) * right.v) / (sqrt(left.h) + sqrt(right.h))"


def gas(speeds="v - 1, v + 1", admissible="rho > 10"):
    """An isothermal gas whose sound speed is 1."""
    return (
        "equation e { unknown rho, m; let v = m / rho; flux = m, m * v + rho\n"
        f"speeds = {speeds}; admissible {admissible} }}\n"
    )


def water(*lines, v="q / h"):
    return (
        f"equation e {{ unknown h, q; param g = 1; let v = {v}; let c = sqrt(g * h)\n"
        f"flux = q, q * v + g * h^2 / 2; admissible h >= 0; {'; '.join(lines)} }}\n"
    )


def scalar(*lines):
    return f"equation e {{ unknown u; {'; '.join(lines)} }}\n"


class Case(CourantCase):
    def said(self, *arguments, status=0):
        return self.courant(*arguments, status=status).stderr

    def checked(self, text, status=0):
        return self.said("check", self.write(text), status=status)

    def emitted(self, text, *arguments, scheme="lax_friedrichs", status=0):
        path = self.write(text)
        return self.said(
            "emit", scheme, "--equation", "e", "-f", path, "-o", ".", *arguments, status=status
        )

    def described(self, text, **settings):
        defaults = {"equation": "e", "scheme": "lax_friedrichs", "cells": 40, "until": 0.01}
        return self.write(text + problem(**{**defaults, **settings}))

    def ran(self, text, status=0, **settings):
        return self.said("run", self.described(text, **settings), status=status)


class Waves(Case):
    def test_speeds_are_tested_where_no_state_of_unit_size_is_admissible(self):
        wrong = gas("v - 1/2, v + 1/2")
        settings = {"initial": ["rho = 1000 + sin(2*pi*x)", "v = 0"], "scheme": "godunov(hll)"}
        path = self.described(wrong, **settings)
        for command in (["run"], ["converge"], ["compare", "-s", "force"], ["check"]):
            self.assertIn(NOT_EIGENVALUES, self.said(*command, path, status=1))
        self.assertIn(NOT_EIGENVALUES, self.emitted(wrong, status=1))
        self.assertEqual(self.ran(gas(), **settings), "")

    def test_admissible_states_are_found_at_any_scale(self):
        for states in ("rho > 1e12", "0 < rho < 1e-12", "998 < rho < 1002, abs(v) < 3"):
            with self.subTest(states):
                self.assertEqual(self.checked(gas(admissible=states)), "")
                self.assertIn(NOT_EIGENVALUES, self.checked(gas("v - 2, v + 2", states), 1))

    def test_a_line_that_is_wrong_only_at_the_run_s_states(self):
        text = gas("v - 1, v + (if rho > 500 then 2 else 1)", "rho > 0")
        self.assertEqual(self.ran(text, initial=["rho = 100", "v = 0"]), "")
        spike = ["rho = if abs(x - 0.7) < 0.001 then 1000 else 100", "v = 0"]
        self.assertIn(NOT_EIGENVALUES, self.ran(text, 1, initial=spike, cells=1000))
        inflow = "left inflow(100 + 90000 * t, 0), right outflow"
        settings = {"initial": ["rho = 100", "v = 0"], "boundary": inflow}
        self.assertIn(NOT_EIGENVALUES, self.ran(text, 1, **settings))
        path = self.described(text, initial=spike, cells=1000)
        self.assertEqual(on_ranks(self, 2, path, status=1).stderr.count(NOT_EIGENVALUES), 1)
        path = self.described(text, initial=spike[1:] + ["rho = 600"], scheme=None)
        self.assertIn(NOT_EIGENVALUES, self.said("check", path, status=1))

    def test_units_do_not_hide_an_error(self):
        """Sound in steel: the vector's second part is 1e-7 of its first."""
        text = """equation e { unknown p, v; param rho = 7800, K = 2e11; let c = sqrt(K / rho)
            flux = K * v, p / rho; speeds = -c + %s, c + %s; eigenvectors = (-rho * c, 1), %s }"""
        self.assertEqual(self.checked(text % (0, 0, "(rho * c, 1)")), "")
        self.assertIn("vector 2 is not", self.checked(text % (0, 0, "(1.5 * rho * c, 1)"), 1))
        self.assertIn(NOT_EIGENVALUES, self.checked(text % (1, 1, "(rho * c, 1)"), 1))

    def test_states_are_also_drawn_at_the_size_of_a_param(self):
        """Tait's law for water, whose sound speed is next to nothing at a density of 1."""
        text = """equation e { unknown rho, m; param B = 3e8, rest = 1000; let v = m / rho
            let c = sqrt(%d * B / rest * (rho / rest)^8); flux = m, m * v + B * (rho / rest)^9
            speeds = v - c, v + c; admissible rho > 0 }"""
        self.assertEqual(self.checked(text % 9), "")
        self.assertIn(NOT_EIGENVALUES, self.checked(text % 8, 1))

    def test_fields_are_taken_all_over_the_run_s_domain(self):
        text = "equation e { unknown p, v; field c = 1; flux = c^2 * v, p; speeds = %s }\n"
        text += (
            "scheme s { u[n+1, i] = u[i] - dt/dx * (flux(u[i+1], x[i+1]) - flux(u[i], x[i])) }\n"
        )
        settings = {"domain": "1000 .. 1001", "initial": ["p = 0", "v = 0"], "scheme": "s"}
        layered = "e(c = if x < 1000.9 then 1 else 2)"
        self.assertIn("x = 100", self.ran(text % "-c^2, c^2", 1, equation=layered, **settings))
        self.assertNotIn("error", self.ran(text % "-c, c", equation="e(c = x - 999)", **settings))

    def test_each_axis_has_its_own_lines(self):
        text = """equation e { unknown p, a, b; flux_x = a, p, 0; flux_y = 4 * b, 0, p
            speeds_x = -1, 0, 1; speeds_y = %s; admissible p > 100 }"""
        self.assertEqual(self.checked(text % "-2, 0, 2"), "")
        self.assertIn(NOT_EIGENVALUES, self.checked(text % "-1, 0, 1", 1))

    def test_an_average_is_tested_at_admissible_pairs(self):
        deep = "admissible h > 100"
        roe = f"average = (left.h + right.h) / 2 * (1, {ROE_MEAN})"
        self.assertEqual(self.checked(water(deep, roe)), "")
        self.assertIn("at this average", self.checked(water(deep, "average = left"), 1))

    def test_eigenvectors_must_be_independent(self):
        text = (
            "equation e { unknown a, b, c; flux = a, b, 2*c; speeds = 1, 1, 2; eigenvectors = %s }"
        )
        self.assertEqual(self.checked(text % "(1, 1, 0), (1, -1, 0), (0, 0, 1)"), "")
        for vectors in ("(1, 1, 0), (3, 3, 0), (0, 0, 1)", "(1, 0, 0), (0, 1, 0), (0, 0, 0)"):
            self.assertIn("independent", self.checked(text % vectors, 1))

    def test_a_line_may_be_bent_where_the_water_ends(self):
        text = water("speeds = v - sqrt(g*h + 1e-9), v + sqrt(g*h + 1e-9)", v="q*h / (h^2 + 1e-9)")
        initial = ["h = if x < 1/2 then 0.01 else 0", "q = 0"]
        self.assertEqual(self.ran(text, initial=initial, until=0.5), "")

    def test_a_state_on_a_kink_refutes_nothing(self):
        text = scalar("flux = max(u, 0)", "speeds = if u >= 0 then 1 else 0")
        self.assertEqual(
            self.ran(text, initial="if x < 1/3 then -1 else if x < 2/3 then 0 else 1"), ""
        )

    def test_the_speed_of_one_unknown(self):
        wrong = "error: this speed is not the derivative"
        self.assertEqual(self.checked(scalar("flux = u^2/2", "speeds = u")), "")
        self.assertIn(wrong, self.checked(scalar("flux = u^2/2", "speeds = u/2"), 1))
        self.assertIn(wrong, self.emitted(scalar("flux = u^2/2", "speeds = u/2"), status=1))
        self.assertIn("has 2 parts", self.checked(scalar("flux = u", "speeds = (1, 2)"), 1))
        one_sided = scalar("flux = u^2/2", "speeds = abs(u)")
        self.assertIn("warning: this speed", self.checked(one_sided))
        self.assertEqual(self.ran(one_sided, initial="2 + sin(2*pi*x)"), "")
        self.assertIn(wrong, self.ran(one_sided, 1))

    def test_a_param_that_is_left_out_while_it_is_1(self):
        text = water("speeds = v - sqrt(h), v + sqrt(h)")
        self.assertIn("holds for g = 1, but not for g = 1.125", self.checked(text))
        self.assertIn("holds for g = 1", self.emitted(text))
        self.assertEqual(self.emitted(text, "--fix", "g"), "")
        path = self.described(text, initial=["h = 1", "q = 0"])
        self.assertIn(NOT_EIGENVALUES, self.said("run", path, "--set", "g=9.81", status=1))

    def test_the_user_hears_when_nothing_was_tested(self):
        untested = "warning: 'speeds' could not be tested"
        self.assertIn(untested, self.checked(gas(admissible="rho > 1, rho < 0")))
        self.assertIn(untested, self.emitted(gas("v - sqrt(-rho), v + sqrt(-rho)")))


class Walls(Case):
    def test_wrong_signs_are_refused_where_there_is_a_wall(self):
        settings = {"initial": ["h = 1 + x", "q = 0"]}
        self.assertIn("'wall = h, -q' does", self.checked(water("wall = h, q"), 1))
        self.assertIn(
            "do not mirror", self.ran(water("wall = h, q"), 1, boundary="wall", **settings)
        )
        self.assertEqual(self.ran(water("wall = h, q"), **settings), "")
        self.assertEqual(self.ran(water("wall = h, -q"), boundary="wall", **settings), "")

    def test_either_kind_of_mirror_is_right(self):
        """A rigid end and an open one; a wall at which the fluid slips, and one where it sticks."""
        for signs in ("p, -a, b", "-p, a, b", "p, -a, -b"):
            text = f"equation e {{ unknown p, a, b; flux = a, p, 0; wall = {signs} }}"
            self.assertEqual(self.checked(text), "")

    def test_no_wall_stops_a_wind(self):
        said = self.ran(scalar("flux = u", "wall = u"), boundary="wall")
        self.assertIn("expect a flux through the wall", said)


class FlowsAndSonicPoints(Case):
    def test_a_flow_is_checked_without_a_run(self):
        self.assertEqual(self.checked(scalar("source = -u^2", "flow = u / (1 + u * dt)")), "")
        wrong = scalar("param k = 1e-9", "source = -k * u", "flow = u * (1 - k * dt)")
        self.assertIn("error: this flow", self.checked(wrong, 1))
        self.assertIn("error: this flow", self.emitted(wrong, scheme="source_flow", status=1))
        self.assertEqual(self.emitted(wrong, scheme="source_rk2"), "")

    def test_a_flow_is_checked_from_zero_and_in_small_units(self):
        settings = {"scheme": "source_flow", "dt": 0.1, "until": 1}
        right = scalar("source = t", "flow = u + t * dt + dt^2/2")
        self.assertEqual(self.ran(right, initial=0, **settings), "")
        wrong = scalar("source = t", "flow = u + t * dt")
        self.assertIn("error: this flow", self.ran(wrong, 1, initial=0, **settings))
        offset = scalar("source = -u", "flow = u * exp(-dt) + 1e-13")
        self.assertIn("in no time", self.ran(offset, 1, initial="1e-12", **settings))

    def test_a_flow_that_is_never_a_number_is_not_passed(self):
        text = scalar("source = -u", "flow = u * exp(-dt) * sqrt(-1 - u^2)")
        self.assertIn("'flow' could not be tested", self.checked(text))

    def test_sonic_points_are_checked_without_a_run(self):
        cubic = "flux = u^3/3 - u/4"
        self.assertEqual(self.checked(scalar(cubic, "sonic = -1/2, 1/2")), "")
        self.assertEqual(self.checked(scalar(cubic, "sonic = 1/2", "admissible u >= 0")), "")
        self.assertIn("warning: flux' also", self.checked(scalar(cubic, "sonic = 1/2")))
        wrong = scalar(cubic, "sonic = -1/4, 1/4")
        self.assertIn("error: flux' is not zero", self.emitted(wrong, scheme="godunov", status=1))
        self.assertIn("not zero at 1", self.checked(scalar("flux = u^2/2", "sonic = 1"), 1))

    def test_a_sonic_point_between_the_first_state_and_the_last(self):
        text = scalar("flux = u^3/3 - u/4", "sonic = -1/2", "source = 1")
        settings = {"scheme": "lie(godunov, source_rk2)", "initial": "0.1 + sin(2*pi*x)/10"}
        self.assertIn("sign at u = 0.5", self.ran(text, 1, dt=0.01, until=0.7, **settings))
