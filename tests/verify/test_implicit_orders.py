"""The order of each implicit, three-level, diffusion and source scheme, on known solutions.

Each is tried on a ring, and between boundaries whose values depend on t.
"""

import itertools

from harness import CourantCase

FLUX_SCHEMES = {
    1: ["euler_implicit", "euler_implicit(1/2)", "implicit_lax_wendroff"],
    2: ["leapfrog", "trapezoidal_implicit", "trapezoidal_implicit(1/2)", "maccormack_limited"],
}
SOURCE_SCHEMES = {
    1: ["add_source", "add_source_implicit(lax_wendroff)", "lie", "roe_source(donor_cell)",
        "roe_source(mc)", "bermudez_vazquez(donor_cell)", "bermudez_vazquez(mc)", "implicit_upwind",
        "implicit_upwind_tridiagonal", "implicit_upwind_tridiagonal(minmod)",
        "implicit_upwind_pentadiagonal", "strang(reaction = source_euler)",
        "strang(reaction = source_backward_euler)"],
    2: ["lax_wendroff_source", "lax_wendroff_source(lax_wendroff)", "mpdata_source",
        "mpdata_source(van_leer)", "implicit_upwind_second_order", "ader2", "muscl_hancock_source",
        "waf_source", "sharp_front", "strang", "strang(richtmyer, source_sdirk2)",
        "strang(richtmyer, source_rk2)", "strang(richtmyer, source_flow)",
        *(f"maccormack_{kind}(yee_{q})" for kind in ("source", "semi_implicit", "split")
          for q in ("plain", "q1", "q2", "q3"))],
}  # fmt: skip
SOURCE_STEPS = {
    1: ["source_euler", "source_backward_euler"],
    2: ["source_rk2", "source_trapezoidal", "source_sdirk2", "source_flow"],
    4: ["source_rk4"],
}

# `made` has a source, in u, x and t, that makes `solution` solve it.
MANUFACTURED = """
function solution(x, t, side) = side * (1 + sin(2*pi*(x - side*t)) * exp(-t) / 4 + t^2/2)
function in_time(t, x, side) = solution(x, t, side)
function f(u, side, curved) = if curved > 0 then u^2/2 else side * u
equation made {{
  unknown u
  param side
  flux = f(u, side, {0})
  source = in_time'(t, x, side) + f'(solution(x, t, side), side, {0}) * solution'(x, t, side)
           + side * (2 + cos(2*pi*x)) * (1 + t) * (solution(x, t, side)^2 - u^2) / 2
}}
"""
# Burgers' equation keeps a straight line straight.
UNFORCED = {
    ("advection(c = {})", "periodic"): "sin(2*pi*(x - c*t))",
    ("advection(c = {})", "inflow(exact(x, t))"): "sin(2*pi*(x - c*t))",
    ("burgers", "inflow(exact(x, t))"): "(x - 1/2 + 1.5 * {}) / (1 + t)",
}
HEAT = "exp(-4*t) * sin(2*x + 1) + x^2 + 2*t"
HEAT_SLOPE = "2 * exp(-4*t) * cos(2*x + 1) + 2*x"
RING_HEAT = "exp(-4*pi^2*t) * sin(2*pi*x)"
AT_FIXED_R = ["heat_explicit", "laasonen", "crank_nicolson", "theta_method(1/4)", "dufort_frankel",
              "richtmyer_morton", "richtmyer_morton(0)", "saulyev", "barakat_clark", "larkin",
              "keller_box", "modified_box"]  # fmt: skip


def each(orders):
    return [(scheme, order) for order, schemes in orders.items() for scheme in schemes]


class Orders(CourantCase):
    def test_schemes_for_a_flux(self):
        cases = itertools.product(each(FLUX_SCHEMES), UNFORCED.items(), (1, -1))
        for (scheme, order), ((equation, boundary), exact), side in cases:
            with self.subTest(scheme=scheme, equation=equation, boundary=boundary, side=side):
                observed = self.observed_order(
                    320,
                    equation=equation.format(side),
                    boundary=boundary,
                    initial=exact.format(side),
                    exact=exact.format(side),
                    scheme=scheme,
                )
                self.assert_order(observed, order)

    def test_schemes_for_a_flux_and_a_source(self):
        boundaries = ("periodic", "inflow(exact(x, t))")
        cases = itertools.product(each(SOURCE_SCHEMES), (0, 1), boundaries, (1, -1))
        for (scheme, order), curved, boundary, side in cases:
            with self.subTest(scheme=scheme, burgers=curved, boundary=boundary, side=side):
                observed = self.observed_order(
                    640,
                    prelude=MANUFACTURED.format(curved),
                    equation=f"made(side = {side})",
                    boundary=boundary,
                    initial="solution(x, 0, side)",
                    exact="solution(x, t, side)",
                    scheme=scheme,
                    dt="0.4 * dx",
                )
                self.assert_order(observed, order)

    def test_splitting_round_an_implicit_scheme_on_a_ring(self):
        for side in (1, -1):
            observed = self.observed_order(
                160,
                prelude=MANUFACTURED.format(1),
                equation=f"made(side = {side})",
                initial="solution(x, 0, side)",
                exact="solution(x, t, side)",
                scheme="strang(trapezoidal_implicit, source_sdirk2)",
            )
            self.assert_order(observed, 2)

    def test_steps_for_a_source(self):
        for scheme, order in each(SOURCE_STEPS):
            with self.subTest(scheme=scheme):
                observed = self.observed_order(
                    40,
                    prelude="equation ode { unknown u; source = -(1 + x) * cos(t) * u^2 }\n",
                    equation="ode",
                    initial=1,
                    exact="1 / (1 + (1 + x) * sin(t))",
                    scheme=scheme,
                    dt="dx",
                    until=1,
                )
                self.assert_order(observed, order)

    def heat_order(self, scheme, boundary, grid, dt, cells=40, **settings):
        exact = RING_HEAT if boundary == "periodic" else HEAT
        settings |= {"equation": "heat", "initial": exact, "exact": exact, "until": 0.05}
        return self.observed_order(
            cells, scheme=scheme, boundary=boundary, grid=grid, dt=dt, **settings
        )

    def test_diffusion_at_a_fixed_r(self):
        boundaries = ("periodic", "fixed(exact(x, t))", f"gradient({HEAT_SLOPE})")
        for scheme, boundary, grid in itertools.product(
            AT_FIXED_R, boundaries, ("nodes", "centres")
        ):
            with self.subTest(scheme=scheme, boundary=boundary, grid=grid):
                self.assert_order(self.heat_order(scheme, boundary, grid, "0.4 * dx^2"), 2)

    def test_diffusion_with_dt_in_proportion_to_dx(self):
        orders = {1: ["laasonen", "richtmyer_morton(0)"]}
        orders[2] = ["crank_nicolson", "richtmyer_morton", "keller_box", "modified_box"]
        for scheme, order in each(orders):
            with self.subTest(scheme=scheme):
                observed = self.heat_order(scheme, "fixed(exact(x, t))", "nodes", "2*dx", cells=320)
                self.assert_order(observed, order)

    def test_diffusion_of_fourth_order(self):
        for scheme in ("theta_method(1/2 - 1/(12*r))", "richtmyer_morton(1/2 + 1/(12*r))"):
            self.assert_order(self.heat_order(scheme, "periodic", "nodes", "0.4 * dx^2"), 4)

    def test_richardson_is_second_order_while_it_lasts(self):
        """In a fixed number of steps its growth is bounded, and its error of order dt dx^2."""
        errors = [
            self.solve(
                equation="heat", cells=cells, initial=RING_HEAT, exact=RING_HEAT,
                scheme="richardson", dt="0.1 * dx^2", until=0.4 / cells**2,
            ).error()
            for cells in (40, 80)
        ]  # fmt: skip
        self.assertAlmostEqual(errors[0] / errors[1], 16, delta=1)

    def test_box_schemes_on_a_stretched_grid(self):
        boundaries = ("periodic", f"left fixed(exact(x, t)), right gradient({HEAT_SLOPE})")
        for scheme, boundary in itertools.product(("keller_box", "modified_box"), boundaries):
            with self.subTest(scheme=scheme, boundary=boundary):
                stretch = "x + sin(2*pi*x) / (4*pi)"
                self.assert_order(
                    self.heat_order(scheme, boundary, "nodes", "dx/20", stretch=stretch), 2
                )

    def test_a_viscous_wave(self):
        errors = [
            self.run_problem("viscous_wave", "--cells", cells).error() for cells in (400, 800)
        ]
        self.assertAlmostEqual(errors[0] / errors[1], 4, delta=0.4)
