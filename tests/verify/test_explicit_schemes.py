"""What mathematics says of each explicit scheme: order, conservation, variation and entropy."""

import json
import math
import re

from harness import CourantCase, cell_values, variation

# On linear advection. ftcs is left out because it is unstable.
ORDERS = {
    1: ["forward_space", "lax_friedrichs", "upwind", "godunov", "upwind_nonconservative", "force",
        "kolgan", "godunov(rusanov)", "godunov(engquist_osher)", "godunov(lax_friedrichs)"],
    2: ["lax_wendroff", "richtmyer", "maccormack", "maccormack(-1)", "maccormack_viscous",
        "beam_warming", "beam_warming(steps = 2)", "fromm", "flux_limited", "waf", "muscl_hancock",
        "muscl_hancock(van_leer, godunov)", "slic", "mpdata", "mpdata(van_leer)"],
    3: ["burstein_mirin", "burstein_mirin(2)", "burstein_mirin_tuned(least_dispersion)",
        "warming_kutler_lomax", "warming_kutler_lomax_tuned(least_dispersion)"],
    4: ["burstein_mirin_tuned", "warming_kutler_lomax_tuned", "burstein_mirin(4*nu^2 - nu^4)"],
}  # fmt: skip
SCHEMES = [scheme for schemes in ORDERS.values() for scheme in schemes]
TVD_LIMITERS = ["minmod", "superbee", "van_leer", "van_albada", "mc", "koren", "ospre", "umist"]
TVD_LIMITERS += ["sweby", "sweby(beta = 1.2)"]
LIMITED_SCHEMES = ["flux_limited", "waf", "muscl_hancock", "slic", "kolgan", "mpdata"]
ROUGH = "if x < 0.3 then 1 else if x < 0.5 then -1/2 else sin(40 * x^2)"

# Before its characteristics cross, u = u0(x - u t); each substitution gains a factor |u0'| t < 1/6.
BURGERS_WAVE = """
function u0(x, side) = side * (1 + sin(2*pi*x) / 4)
function once(v, x, t, side) = u0(x - v*t, side)
function four(v, x, t, side) =
  once(once(once(once(v, x, t, side), x, t, side), x, t, side), x, t, side)
function wave(x, t, side) =
  four(four(four(four(0, x, t, side), x, t, side), x, t, side), x, t, side)
"""


class ExplicitSchemes(CourantCase):
    def test_order_on_advection_in_both_directions(self):
        for order, schemes in ORDERS.items():
            for scheme in schemes:
                for c in [-1] if scheme == "forward_space" else [1, -1]:
                    with self.subTest(scheme=scheme, c=c):
                        observed = self.observed_order(
                            320 if order < 3 else 80,
                            equation=f"advection(c = {c})",
                            initial="1 + sin(2*pi*x) / 4",
                            exact="initial(x - c*t)",
                            scheme=scheme,
                        )
                        self.assert_order(observed, order)

    def test_order_on_burgers_in_both_directions(self):
        for order, schemes in ORDERS.items():
            for scheme in schemes:
                for side in [-1] if scheme == "forward_space" else [1, -1]:
                    with self.subTest(scheme=scheme, side=side):
                        observed = self.observed_order(
                            640,
                            prelude=BURGERS_WAVE,
                            equation="burgers",
                            initial=f"u0(x, {side})",
                            exact=f"wave(x, t, {side})",
                            scheme=scheme,
                            until=0.1,
                        )
                        self.assert_order(observed, min(order, 3))

    def test_order_under_every_limiter(self):
        for limiter in set(self.catalogue("limiters")) - {"donor_cell"}:
            for c in (1, -1):
                with self.subTest(limiter=limiter, c=c):
                    observed = self.observed_order(
                        640,
                        equation=f"advection(c = {c})",
                        exact="initial(x - c*t)",
                        scheme=f"flux_limited({limiter})",
                    )
                    self.assert_order(observed, 2)

    def test_conservation(self):
        settings = {"equation": "burgers", "initial": ROUGH, "cfl": 0.1}
        mass = math.fsum(self.solve(until=0, **settings).u)
        for scheme in [*SCHEMES, "ftcs"]:
            with self.subTest(scheme=scheme):
                drift = abs(math.fsum(self.solve(scheme=scheme, until=0.04, **settings).u) - mass)
                if scheme == "upwind_nonconservative":
                    self.assertGreater(drift, 0.1)
                else:
                    self.assertLess(drift, 1e-13)  # 50 cells, each rounded in some 30 steps

    def test_constant_data_stay_constant(self):
        limiters = self.catalogue("limiters")
        schemes = [f"{scheme}({limiter})" for scheme in LIMITED_SCHEMES for limiter in limiters]
        for scheme in schemes + SCHEMES:
            for value in (0, -0.7):
                with self.subTest(scheme=scheme, value=value):
                    ours = self.solve(equation="burgers", initial=value, scheme=scheme, dt=0.005)
                    self.assertEqual(set(ours.u), {value})

    def test_variation_does_not_grow(self):
        runs = [(f"flux_limited({limiter})", 0.9) for limiter in TVD_LIMITERS]
        runs += [(name, 0.9) for name in ("lax_friedrichs", "force", "waf", "muscl_hancock")]
        for scheme, cfl in [*runs, ("kolgan", 2 / 3)]:
            with self.subTest(scheme=scheme):
                settings = {"initial": ROUGH, "scheme": scheme, "cfl": cfl}
                history = [self.solve(until=k * cfl / 50, **settings).u for k in (0, 1, 2, 3, 40)]
                for before, after in zip(history, history[1:]):
                    self.assertLessEqual(variation(after), variation(before) + 1e-13)

    def test_scaled_data_give_the_scaled_result(self):
        for limiter in TVD_LIMITERS:
            scheme = f"flux_limited({limiter})"
            plain = self.solve(initial=ROUGH, scheme=scheme).u
            for scale in (1e-150, 1e150):
                with self.subTest(limiter=limiter, scale=scale):
                    scaled = self.solve(initial=f"{scale} * ({ROUGH})", scheme=scheme).u
                    self.assert_all_close([u / scale for u in scaled], plain, 1e-13)

    def test_limiters_keep_a_falling_line_and_survive_tiny_jumps(self):
        for limiter in set(self.catalogue("limiters")) - {"donor_cell"}:
            with self.subTest(limiter=limiter):
                settings = {"scheme": f"flux_limited({limiter})", "dt": 0.5, "until": 0.5}
                line = self.solve(**cell_values([9, 3, 2, 1, 0, -9]), **settings).u
                self.assertAlmostEqual(line[3], 1.5, delta=1e-15)
                tail = self.solve(**cell_values([1, 1, 1e-310, 0, 0]), **settings).u
                self.assertAlmostEqual(sum(tail), 2, delta=1e-15)

    def test_claims_and_descriptions_tell_the_truth_about_sonic_fans(self):
        told = {}
        for name, description in self.catalogue("schemes").items():
            source = self.courant("show", name).stdout
            opens = re.search(r"claims .*entropy.* for burgers", source)
            if opens or "Does not open sonic fans" in description:
                told[name] = bool(opens)
        self.assertGreater(len(told), 10)
        for scheme, opens in told.items():
            with self.subTest(scheme=scheme):
                ours = self.solve(
                    equation="burgers",
                    domain="-1 .. 1",
                    cells=400,
                    boundary="outflow",
                    initial="sign(x)",
                    exact="max(-1, min(1, x/t))",
                    scheme=scheme,
                    until=0.5,
                )
                # The jump that stays is 1/2 away from the fan.
                expected = 0 if opens else 0.5
                self.assertAlmostEqual(ours.error(), expected, delta=0.06)

    def test_mpdata_keeps_the_sign_of_either_kind_of_data(self):
        for sign in (1, -1):
            ours = self.solve(initial=f"if 0.2 < x < 0.4 then {sign} else 0", scheme="mpdata")
            self.assertGreaterEqual(min(sign * u for u in ours.u), 0)

    def test_every_problem_of_the_catalogue_converges(self):
        """A lake at rest has nothing but rounding to lose."""
        for name in self.catalogue("problems"):
            with self.subTest(problem=name):
                start = json.loads(self.courant("run", name, "--until", 0, "--json").stdout)
                if "error" not in start:
                    self.courant("run", name, "--cells", 40)
                    continue
                cells = start["cells"]
                grids = "20,60" if isinstance(cells, list) else f"{cells},{4 * cells}"
                done = self.courant("converge", name, "--cells", grids, "--json")
                coarse, fine = (grid["error"] for grid in json.loads(done.stdout)["grids"])
                for unknown, errors in fine.items():
                    self.assertLess(errors["l1"], 0.6 * coarse[unknown]["l1"] + 1e-13)
