"""Two and three dimensions: against one dimension, exact solutions and closed domains."""

import itertools
import json
import math
from statistics import fmean

from harness import CourantCase

AXES = "xyz"
SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]

PRELUDE = """
equation cubic { unknown u; flux_AXIS = u^3 / 3; sonic_AXIS = 0 }
equation forced { unknown u; flux_AXIS = u^2 / 2; source = AXIS * t - u^3 }
equation sound {
  unknown p, v; flux_AXIS = v, p; eigenvectors_AXIS = (-1, 1), (1, 1); wall_AXIS = p, -v
}
equation porous { unknown u; diffusivity = (1 + u^2) * (1 + AXIS) / 100 }
"""

# An equation, a scheme with SPLIT where it is to be split, and the rules at the two ends.
LINES = [
    ("cubic", "SPLIT(flux_limited)", "inflow(1/2 + t)", "outflow"),
    ("cubic", "SPLIT(weno5)", "periodic", "periodic"),
    ("forced", "strang(SPLIT(richtmyer), source_backward_euler)", "periodic", "periodic"),
    ("sound", "SPLIT(wave_propagation)", "wall", "inflow(t, 0)"),
    ("sound", "SPLIT(trapezoidal_implicit)", "wall", "wall"),
    ("cubic", "SPLIT(euler_implicit)", "periodic", "periodic"),
    ("porous", "SPLIT(theta_varying)", "fixed(1/3)", "gradient(1)"),
]


class OneDimensionInMore(CourantCase):
    def along(self, axis, dimensions, line, grid):
        equation, scheme, first, last = line
        name, shape = AXES[axis], f"1/2 + sin(2*pi*{AXES[axis]}) / 3"
        rules = [f"{AXES[k]} periodic" for k in range(dimensions) if k != axis]
        rules += [f"{side} {rule}" for side, rule in zip(SIDES[axis], (first, last))]
        found = self.solve_system(
            prelude=PRELUDE.replace("AXIS", name),
            equation=equation,
            domain=", ".join(dimensions * ["0 .. 1"]),
            cells=", ".join("21" if k == axis else str(2 + k) for k in range(dimensions)),
            grid=grid,
            boundary=", ".join(rules),
            initial=[f"p = {shape}", "v = 0"] if equation == "sound" else shape,
            scheme=scheme.replace("SPLIT", "dimension_split"),
            dt=0.02,
            until=0.1,
        )
        return found[name], list(found.values())[-1]

    def test_any_axis_gives_the_result_of_one_dimension(self):
        for k, line in enumerate(LINES):
            grid = "nodes" if k % 3 == 0 else "centres"
            expected = dict(zip(*self.along(0, 1, line, grid)))
            for axis, dimensions in [(0, 2), (1, 2), (2, 3)] + [(1, 3)] * (k == 4):
                with self.subTest(line=line, axis=axis, dimensions=dimensions):
                    places, values = self.along(axis, dimensions, line, grid)
                    self.assert_all_close(values, [expected[x] for x in places], 1e-13)

    def test_a_shock_tube_along_y(self):
        expected = self.columns("sod", "--cells", 100)
        found = self.solve_system(
            equation="euler_2d",
            domain="0 .. 1, 0 .. 1",
            cells="3, 100",
            boundary="x wall, y outflow",
            initial=[
                "rho = if y < 1/2 then 1 else 1/8",
                "p = if y < 1/2 then 1 else 1/10",
                "vx = 0, vy = 0",
            ],
            scheme="dimension_split(wave_propagation)",
            dt="0.4 * dy",
            until=0.2,
        )
        self.assert_all_close(found["my"][::3], expected["m"], 1e-12)


class Orders(CourantCase):
    def order(self, *arguments, norm="linf"):
        done = self.courant("converge", *arguments, "--json")
        return json.loads(done.stdout)["grids"][1]["order"]["u"][norm]

    def test_alternating_directions_with_boundaries_that_vary_in_time(self):
        """dt is in proportion to dx."""
        self.assert_order(self.order("cooling_plate", "--cells", "80x40,160x80"), 2)
        self.assert_order(self.order("cooling_block", "--cells", "20,40", "--until", 0.1), 2)
        self.assert_order(
            self.order("cooling_plate", "-s", "fractional_step", "--cells", "80,160"), 1
        )
        self.assert_order(
            self.order("cooling_plate", "-s", "heat_explicit_2d", "--cfl", 0.2, "--cells", "20,40"),
            2,
        )

    def test_alternation_makes_splitting_second_order(self):
        """The two sweeps of a rotation do not commute."""
        hill = "exp(-20 * ((x - 0.2)^2 + y^2))"
        settings = {
            "equation": "varying_advection_2d(cx = -y, cy = x)",
            "domain": "-2 .. 2, -2 .. 2",
            "boundary": "inflow(0)",
            "until": 1,
        }
        exact = "initial(x * cos(t) + y * sin(t), y * cos(t) - x * sin(t))"
        order = self.observed_order(
            200,
            scheme="dimension_split(flux_limited_varying(lax_wendroff))",
            initial=hill,
            exact=exact,
            **settings,
        )
        self.assert_order(order, 2)

    def test_corners_follow_the_rules_of_both_sides(self):
        """Every rule here is exact for a function that is linear in each coordinate."""
        prelude = """scheme diagonals {
          u[n+1, i, j] = (u[i-1, j-1] + u[i+1, j+1] + u[i-2, j+1] + u[i+2, j-1]) / 4 + dx * dy / 2
                         + 0 * diffusivity
        }
        """
        for rules, grid in itertools.product(
            [
                "fixed(exact(x, y, t))",
                "inflow(exact(x, y, t))",
                "x gradient(2 + y), y gradient(1 + x)",
            ],
            ["nodes", "centres"],
        ):
            found = self.solve(
                prelude=prelude,
                equation="heat",
                domain="0 .. 1, 1 .. 3",
                cells="5, 4",
                grid=grid,
                boundary=rules,
                initial="(1 + x) * (2 + y)",
                exact="initial(x, y)",
                scheme="diagonals",
                dt=1,
                until=3,
            )
            self.assertLess(found.error("linf"), 1e-13, (rules, grid))


class ClosedDomains(CourantCase):
    def test_a_basin_keeps_its_water_and_its_symmetry(self):
        before, after = (
            self.columns("radial_dam_break", "--cells", "60x40", "--until", t)["h"] for t in (0, 5)
        )
        self.assertAlmostEqual(fmean(after), fmean(before), places=14)
        self.assert_all_close(after, after[::-1], 1e-11)

    def test_an_insulated_block_keeps_its_heat(self):
        for dimensions, scheme in [(2, "adi"), (2, "fractional_step"), (3, "douglas_gunn")]:
            for boundary in ("gradient(0)", "periodic"):
                u = self.solve_system(
                    equation="heat",
                    domain=", ".join(dimensions * ["0 .. 1"]),
                    cells=", ".join(["70", "9", "8"][:dimensions]),
                    boundary=boundary,
                    initial="x * y",
                    scheme=scheme,
                    dt=0.01,
                )["u"]
                self.assertAlmostEqual(math.fsum(u) / len(u), 1 / 4, places=13)

    def test_a_failure_names_both_coordinates(self):
        message = self.failure(
            status=3,
            equation="shallow_water_2d",
            domain="0 .. 1, 0 .. 1",
            cells="10, 5",
            scheme="dimension_split(force)",
            initial=["h = if 0.2 < x < 0.3 and y > 0.8 then -1 else 1", "qx = 0, qy = 0"],
        )
        self.assertIn(
            "h = -1 is not admissible at x = 0.25, y = 0.9 (cell 2, 4) in the initial data", message
        )
