"""courant analyze, against exact power series, the textbooks, and the compiled kernels."""

import cmath
import itertools
import json
import math
import random
import re
from fractions import Fraction

from harness import REFERENCE, CourantCase, cell_values, table

# The catalogue's name for a row of the reference, with its parameters where it gives none.
SCHEMES = {
    "euler-forward-space": "forward_space",
    "richtmyer-two-step": "richtmyer",
    "beam-warming-two-step": "beam_warming(steps = 2)",
    "euler-implicit-centred": "euler_implicit",
    "euler-implicit-centred-damped": "euler_implicit",
    "trapezoidal-implicit-damped": "trapezoidal_implicit",
    "rusanov-burstein-mirin": "burstein_mirin",
    "kolgan-linear": "kolgan",
    "muscl-hancock-force": "slic",
    "heat-ftcs": "heat_explicit",
    "richtmyer-morton-three-level": "richtmyer_morton",
    "keller-box-modified": "modified_box",
    "heat2d-explicit": "heat_explicit_2d",
    "heat2d-peaceman-rachford": "adi",
    "heat2d-fractional-step": "fractional_step",
}
SLOPES = {"backward": "beam_warming", "forward": "lax_wendroff", "centred": "fromm"}
SAMPLES = {
    "0<=omega<=1": ["0", "1/3", "1"],
    "0<omega<=3": ["1/2", "7/4", "3"],
    "0<=theta<1/2": ["0", "1/5", "2/5"],
    "1/2<=theta<=1": ["1/2", "3/4", "1"],
    "theta>=0": ["0", "1/3", "4"],
}
# The reference holds each stencil fixed; these switch with the wind.
MIRRORED = {"upwind", "beam-warming", "beam-warming-two-step", "fromm", "implicit-upwind"}


def value(expression, **symbols):
    """Exact, unless it takes a root."""
    python = re.sub(r"\d+", r"Fraction(\g<0>)", expression).replace("^", "**")
    return eval(python, {"Fraction": Fraction, "inf": math.inf, **symbols})


class AnalysisCase(CourantCase):
    def analyze(self, *arguments):
        return json.loads(self.courant("analyze", *arguments, "--json").stdout)

    def assert_same_function(self, actual, expected):
        """At more points than either's degree."""
        for k in range(1, 20):
            symbols = {
                name: Fraction(k + j, 23 + j)
                for j, name in enumerate(("nu", "r", "omega", "theta"))
            }
            self.assertEqual(
                value(actual, **symbols), value(expected, **symbols), f"{actual} is not {expected}"
            )


class Reference(AnalysisCase):
    def check_range(self, found, row, symbols):
        if row["stable_min"] == "none":
            self.assertIsNone(found["stable"])
            return
        lowest, highest = (value(row[end], **symbols) for end in ("stable_min", "stable_max"))
        lowest = -highest if row["scheme"] in MIRRORED else lowest
        for actual, expected in zip(found["stable"], (lowest, highest)):
            self.assertAlmostEqual(
                math.copysign(math.inf, expected) if actual is None else actual,
                float(expected),
                places=14,
            )

    def check_row(self, row):
        name, given = SCHEMES.get(row["scheme"], row["scheme"].replace("-", "_")), row["parameters"]
        given = given.removeprefix("dx=dy")
        symbol = "omega" if "omega" in given else "theta"
        if given in SAMPLES:
            cases = [
                (f"{name}({symbol} = {sample})", {symbol: value(sample)})
                for sample in SAMPLES[given]
            ]
            series = self.analyze(name, "--symbolic", symbol)
        else:
            argument = SLOPES.get(given.removeprefix("slope="), given)
            cases = [(f"{name}({argument})" if given else name, {})]
            series = self.analyze(cases[0][0])
        for scheme, symbols in cases:
            found = self.analyze(scheme)
            self.assertEqual(found["order"], int(row["order"]))
            self.assertTrue(found["conservative"])
            self.check_range(found, row, symbols)
        for column in ("a2", "a3", "a4", "a5", "b4", "b6"):
            if row[column]:
                self.assert_same_function(series["modified_equation"][column[1]], row[column])

    def test_every_row(self):
        rows = table(REFERENCE / "linear_analysis.csv")
        self.assertEqual(len(rows), 52)
        for row in rows:
            with self.subTest(scheme=row["scheme"], parameters=row["parameters"]):
                self.check_row(row)

    def test_hudson_s_table_4_1(self):
        """Each row is alpha, and then where the scheme is stable and where it is positive."""
        rows = [
            ("0", lambda v, z: v + z / 2 <= 1, lambda v, z: v + z <= 1),
            ("nu", lambda v, z: z / 2 <= 1, lambda v, z: z <= 1),
            (
                "nu/2",
                lambda v, z: z / 2 <= 1,
                lambda v, z: z / 2 < 1 and v <= (1 - z) / (1 - z / 2),
            ),
            ("1/2", lambda v, z: z / 2 <= 1, lambda v, z: v + z / 2 <= 1 and z / 2 <= v),
        ]
        for alpha, stable, positive in rows:
            source = self.analyze(f"roe_source(donor_cell, {alpha})")["source"]
            self.assertTrue(source["stable_region"]["sufficient"])
            for v, z in itertools.product(
                [Fraction(k, 11) for k in range(1, 22, 2)],
                [Fraction(k, 7) for k in range(1, 22, 2)],
            ):
                holds = [
                    all(value(c, nu=v, z=z) >= 0 for c in conditions)
                    for conditions in (source["stable_region"]["conditions"], source["positive"])
                ]
                # For alpha = v the table's v <= 1 is only sufficient.
                if alpha != "nu" or v <= 1:
                    self.assertEqual(
                        holds, [v <= 1 and stable(v, z), v <= 1 and positive(v, z)], (alpha, v, z)
                    )


class Findings(AnalysisCase):
    def test_ends_of_ranges_are_exact(self):
        self.assertEqual(self.analyze("leapfrog")["stable_range"], "-1 < nu < 1")
        self.assertEqual(
            self.analyze("burstein_mirin(2)")["stable_range"],
            "-sqrt(2 - sqrt(2)) <= nu <= sqrt(2 - sqrt(2))",
        )

    def test_the_two_steps_apart(self):
        for scheme, powers in {
            "crank_nicolson": {(2, 0), (0, 2)},
            "laasonen": {(1, 0), (0, 2)},
            "dufort_frankel": {(2, -2), (0, 2)},
            "lax_friedrichs": {(1, 0), (-1, 2)},
        }.items():
            found = self.analyze(scheme)
            self.assertEqual(
                {(power["dt"], power["dx"]) for power in found["error_powers"]}, powers
            )
            self.assertEqual(found["conditionally_consistent"], min(map(min, powers)) < 0)

    def test_what_the_leading_error_means(self):
        for arguments, meaning in {
            ("upwind",): "is diffusion",
            ("upwind", "--at=-0.5"): "is diffusion",
            ("ftcs",): "negative diffusion",
            ("lax_wendroff",): "waves lag",
            ("lax_wendroff", "--at=-0.5"): "waves lag",
            ("beam_warming",): "waves lead",
            ("flux_limited",): "smooth monotone data",
        }.items():
            self.assertIn(meaning, self.courant("analyze", *arguments).stdout)

    def test_phase_and_amplitude_of_leapfrog(self):
        for wave in self.analyze("leapfrog", "--at", "1/2")["waves"][:-1]:
            self.assertAlmostEqual(wave["amplitude"], 1)
            self.assertAlmostEqual(
                wave["speed"], 2 * math.asin(math.sin(wave["b"]) / 2) / wave["b"]
            )

    def test_harten_s_limit(self):
        """Kolgan's C is nu (1 + phi/(2r) - phi/2)."""
        self.assertEqual(self.analyze("kolgan(minmod)")["tvd"], [-2 / 3, 2 / 3])
        self.assertEqual(self.analyze("kolgan(superbee)")["tvd"], [-1 / 2, 1 / 2])
        self.assertEqual(self.analyze("crank_nicolson")["monotone"], [0, 1])
        self.assertIsNone(self.analyze("flux_limited(eno)")["monotone"])

    def test_limiters(self):
        self.write(
            "limiter smooth(r) = if r > 0 then sqrt(r) * min(1, 2*sqrt(r), 2/sqrt(r)) else 0\n"
            "limiter late(r) = max(0, min(r, 1 + log(max(r, 1)) / 10))\n"
        )
        for limiter, expected in {
            "minmod": (True, True, True),
            "van_leer": (True, True, True),
            "koren": (True, True, False),
            "donor_cell": (True, False, True),
            "lax_wendroff": (False, True, False),
            "fromm": (False, True, True),
            "sweby(beta = 2.01)": (False, True, True),
            "smooth": (True, True, True),
            "late": (False, True, False),
        }.items():
            found = self.analyze("--limiter", limiter, "-f", "case.cfl")
            self.assertEqual(
                (found["tvd"], found["second_order"], found["symmetric"]), expected, limiter
            )

    def test_flux_and_diffusion_together(self):
        """FTCS is stable for nu^2 <= 2r <= 1."""
        self.write("scheme both { u[n+1] = step(ftcs, u, dt) + step(heat_explicit, u, dt) - u }\n")
        region = self.analyze("both", "-f", "case.cfl")["stable_region"]
        for nu, r in itertools.product(
            [Fraction(k, 7) for k in range(-9, 9, 2)], [Fraction(k, 13) for k in range(1, 9)]
        ):
            self.assertEqual(
                all(value(c, nu=nu, r=r) >= 0 for c in region["conditions"]), nu**2 <= 2 * r <= 1
            )

    def test_beyond_exact_arithmetic_the_kernel_is_run(self):
        """The viscosity q is stable for nu^2 <= q <= 1."""
        self.write(
            "scheme odd { let v[i] = flux'(u[i]) * dt/dx\n"
            "  u[n+1, i] = u[i] - v[i]/2 * (u[i+1] - u[i-1])\n"
            "    + abs(sin(v[i]))/2 * (u[i+1] - 2*u[i] + u[i-1]) }\n"
        )
        found = self.analyze("odd", "-f", "case.cfl")
        self.assertEqual((found["exact"], found["order"], found["conservative"]), (False, 1, False))
        self.assert_all_close(found["stable"], [-0.8767, 0.8767], 0.01)

    def test_two_dimensions(self):
        """Donor cell needs the sum of the two Courant numbers below 1; splitting only each."""
        self.write(
            "scheme donor { u[n+1] = step(upwind, u, dt, along = x)\n"
            "  + step(upwind, u, dt, along = y) - u }\n"
        )
        for scheme, limit in {"donor": 1 / 2, "dimension_split(upwind)": 1}.items():
            found = self.analyze(scheme, "-f", "case.cfl", "--dimensions", 2)
            self.assertEqual((found["order"], found["stable"]), (1, [-limit, limit]))

    def test_an_inconsistent_scheme_has_order_0(self):
        self.assertEqual(self.analyze("strang(ader2)")["order"], 0)
        self.assertEqual(self.analyze("colak_3_26", "-f", REFERENCE / "misprints.cfl")["order"], 0)

    def test_latex_keeps_names_as_text(self):
        text = self.courant(
            "analyze", "theta_method(2^-1)", "--symbolic", "theta", "--latex"
        ).stdout
        self.assertIn(r"\texttt{theta\symbol{95}method(2\symbol{94}-1)}", text)
        self.assertIn(r"\frac{1 - 6 r + 12 \theta r}{12}", text)
        self.assertEqual((text.count("{"), text.count("$") % 2), (text.count("}"), 0))


class RandomStencils(AnalysisCase):
    CELLS, NU = 16, 0.625

    def stencil(self, chance, field, size):
        terms = [
            f"({chance.randint(-9, 9)} + {chance.randint(-9, 9)} * v[i]^{chance.randint(1, 2)})"
            f" / {size} * {field}i{offset:+}]"
            for offset in chance.sample(range(-3, 4), chance.randint(1, 4))
        ]
        return " + ".join(terms)

    def description(self, chance, kind):
        old, other = (
            self.stencil(chance, "u[", 10),
            {"stages": "p[", "implicit": "u[n+1, ", "levels": "u[n-1, "},
        )
        extra = self.stencil(chance, other.get(kind, "u["), 80)
        opening = {
            "stages": f"let p[i] = {self.stencil(chance, 'u[', 3)}\n",
            "implicit": "solve u[n+1, i]: ",
            "levels": "start with upwind\n",
        }.get(kind, "")
        update = f"u[n+1, i] = {old} + {extra} - dt/dx * flux(u[i+1])"
        return f"scheme s {{\nlet v = flux'(u) * dt/dx\n{opening}{update}\n}}\n"

    def spectrum(self, prelude, values, steps):
        u = self.solve(
            prelude=prelude, scheme="s", dt=self.NU, until=steps * self.NU, **cell_values(values)
        ).u
        return [
            sum(v * cmath.exp(-2j * math.pi * k * i / self.CELLS) for i, v in enumerate(u))
            for k in range(1, 9)
        ]

    def test_predicted_factors_are_those_of_the_kernel(self):
        chance = random.Random(4)
        for kind in 3 * ["explicit", "stages", "implicit", "levels"]:
            prelude = self.description(chance, kind)
            values = [chance.random() for _ in range(self.CELLS)]
            levels = [self.spectrum(prelude, values, steps) for steps in (1, 2, 3)]
            found = self.analyze("s", "-f", "case.cfl", "--at", self.NU)
            for wave, first, second, third in zip(found["waves"], *levels):
                roots = [complex(*root) for root in wave["factors"]]
                g, h = roots if kind == "levels" else (*roots, 0)
                self.assertAlmostEqual(
                    third,
                    (g + h) * second - g * h * first,
                    delta=1e-11 * (1 + abs(third)),
                    msg=prelude,
                )
                for sign in "+-":
                    printed = found["amplification"][0].removeprefix("G = ").replace("+-", sign)
                    root = value(
                        printed,
                        nu=self.NU,
                        b=wave["b"],
                        i=1j,
                        cos=math.cos,
                        sin=math.sin,
                        sqrt=cmath.sqrt,
                    )
                    self.assertLess(min(abs(root - other) for other in roots), 1e-7, prelude)
