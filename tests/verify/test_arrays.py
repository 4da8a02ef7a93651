"""A field that is the caller's array (emit --array) acts as it does when compiled in."""

import ctypes as c
import math

from harness import CourantCase

OUTFLOW, PERIODIC, INFLOW, FIXED, GRADIENT, WALL = range(6)
OK, BAD_ARGUMENT = 0, 1
ROUNDING = 1e-13  # of values near 1, after some tens of steps

DESCRIPTIONS = """
equation drift {
  unknown u
  field b = 0
  flux = u
  source = -b' * u
}
equation decay_2d {
  unknown u
  field k = 1, cy = 1
  flux_x = u
  flux_y = cy * u
  source = -exp(k) * u
}
scheme decaying {
  let F[i+1/2, j] = flux(u[i, j], x[i+1/2, j], along = x)
  let G[i, j+1/2] = flux(u[i, j], x[i, j+1/2], along = y)
  u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j]) - dt/dy * (G[i, j+1/2] - G[i, j-1/2])
                 + dt * source(u[i, j], x[i, j], t)
}
scheme far {
  u[n+1, i] = u[i] - dt/dx * (flux(u[i]) - flux(u[i-1])) + dt * source(u[i], x[i] - dt, t)
}
"""


class Boundary(c.Structure):
    _fields_ = (
        ("rule", c.c_int),
        ("value", c.c_double),
        ("function", c.c_void_p),
        ("context", c.c_void_p),
    )


class Axis(c.Structure):
    _fields_ = (
        ("lower", c.c_double),
        ("upper", c.c_double),
        ("cells", c.c_ssize_t),
        ("nodes", c.c_bool),
        ("left", Boundary),
        ("right", Boundary),
        ("positions", c.c_void_p),
    )


class Timing(c.Structure):
    _fields_ = (("cfl", c.c_double), ("dt", c.c_double))


def doubles(values):
    return (c.c_double * len(values))(*values)


def pointers(arrays, skipped=0):
    return (c.c_void_p * len(arrays))(*(c.addressof(array) + 8 * skipped for array in arrays))


def axis(rule, cells=24, nodes=False, value=0.0):
    return Axis(0, 1, cells, nodes, Boundary(rule, value), Boundary(rule, value))


def sampled(function, *axes):
    """At the grid's points, with x running fastest."""
    places = [()]
    for along in axes:
        count, half = along.cells + along.nodes, 0 if along.nodes else 0.5
        places = [(*place, (i + half) / along.cells) for i in range(count) for place in places]
    return [function(*place) for place in places]


class Solver:
    """Of a kernel called k, whose params are all 1."""

    def __init__(self, case, kernel, axes, timing):
        self.case, self.kernel, self.handle, self.state = case, kernel, c.c_void_p(), []
        grid = (Axis * len(axes))(*axes)
        case.assertEqual(kernel.k_create(doubles([1]), grid, timing, c.byref(self.handle)), OK)
        case.addCleanup(kernel.k_destroy, self.handle)

    def levels(self):
        return pointers(self.state) if len(self.state) > 1 else self.state[0]

    def set_state(self, *state, t=0):
        self.state = [doubles(values) for values in state]
        return self.kernel.k_set_state(self.handle, c.c_double(t), self.levels())

    def set_field(self, number, values):
        return self.kernel.k_set_field(self.handle, number, doubles(values))

    def advance(self, until):
        return self.kernel.k_advance(self.handle, c.c_double(until))

    def at(self, until):
        self.case.assertEqual(self.advance(until), OK)
        self.case.assertEqual(self.kernel.k_get_state(self.handle, self.levels()), OK)
        return [value for values in self.state for value in values]


def bump(x):
    return 0.2 + 0.1 * math.sin(2 * math.pi * x + 1)


BUMP = "0.2 + 0.1*sin(2*pi*x + 1)"


class Arrays(CourantCase):
    def emit(self, scheme, equation, *options, **settings):
        own = ["-f", self.write(DESCRIPTIONS)]
        return self.courant(
            "emit", scheme, "--equation", equation, *own, "--name=k", "-o.", *options, **settings
        )

    def build(self, scheme, equation, *arrays):
        self.emit(scheme, equation, *(f"--array={name}" for name in arrays))
        library = self.folder / f"k{len(list(self.folder.glob('*.so')))}.so"
        flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-DCOURANT_PLAIN_C", "-fPIC", "-shared"]
        self.execute("gcc", *flags, "k.c", "-lm", "-o", library)
        return c.CDLL(str(library))

    def start(self, kernel, axes, state, fields=(), dt=0):
        solver = Solver(self, kernel, axes, Timing(0 if dt else 0.4, dt))
        for number, field in enumerate(fields):
            self.assertEqual(solver.set_field(number, sampled(field, *axes)), OK)
        self.assertEqual(solver.set_state(*(sampled(part, *axes) for part in state)), OK)
        return solver

    def assert_alike(self, kernels, axes, state, fields, **timing):
        given = self.start(kernels[0], axes, state, fields, **timing).at(0.3)
        self.assert_all_close(
            given, self.start(kernels[1], axes, state, **timing).at(0.3), ROUNDING
        )

    def test_balanced_schemes_see_the_same_bed_and_keep_a_lake_at_rest(self):
        for scheme in ("hydrostatic", "upwinded_source"):
            given = self.build(scheme, "shallow_water", "bed")
            compiled = self.build(scheme, f"shallow_water(bed = {BUMP})")
            for grid in (axis(WALL), axis(OUTFLOW), axis(PERIODIC), axis(WALL, nodes=True)):
                self.assert_alike((given, compiled), [grid], [lambda x: 1 + x, bump], [bump])
                lake = [lambda x: 1 - bump(x), lambda _: 0]
                still = sampled(lake[0], grid) + sampled(lake[1], grid)
                self.assert_all_close(
                    self.start(given, [grid], lake, [bump]).at(1), still, ROUNDING
                )

    def test_a_linear_speed_is_exact_on_faces_and_in_ghosts(self):
        kernels = [
            self.build("flux_limited_varying", "varying_advection", "c"),
            self.build("flux_limited_varying", "varying_advection(c = 1 + x/2)"),
        ]
        for rule in (OUTFLOW, INFLOW, FIXED, GRADIENT):
            self.assert_alike(
                kernels, [axis(rule, value=0.5)], [bump], [lambda x: 1 + x / 2], dt=0.01
            )

    def test_slopes_are_of_second_order_at_a_place_that_the_scheme_chooses(self):
        given = self.build("bermudez_vazquez(mc, 1/3)", "drift", "b")
        compiled = self.build("bermudez_vazquez(mc, 1/3)", f"drift(b = {BUMP})")
        errors = []
        for cells in (40, 80):
            grid = [axis(PERIODIC, cells)]
            one = self.start(given, grid, [bump], [bump]).at(0.3)
            errors.append(math.dist(one, self.start(compiled, grid, [bump]).at(0.3)) / cells**0.5)
        self.assert_order(math.log2(errors[0] / errors[1]), 2)

    def test_slopes_push_no_water_through_a_wall(self):
        kernel = self.build("muscl_hancock_source", "shallow_water", "bed")
        depths = self.start(kernel, [axis(WALL)], [lambda _: 1, lambda _: 0], [bump]).at(1)[:24]
        self.assertGreater(max(depths) - min(depths), 0.01)
        self.assertAlmostEqual(sum(depths) / 24, 1, delta=ROUNDING)

    def test_two_fields_in_the_plane_and_in_the_bare_step(self):
        fields = [lambda x, y: math.sin(x + 2 * y), lambda x, y: 1 + x * y]
        given = self.build("decaying", "decay_2d", "cy", "k")
        ghosts = int((self.folder / "k.h").read_text().split("k_ghosts = ")[1].split(",")[0])
        compiled = self.build("decaying", "decay_2d(k = sin(x + 2*y), cy = 1 + x*y)")
        axes, state = [axis(INFLOW, 12, value=1), axis(FIXED, 9, value=1)], [lambda x, y: x + y * y]
        self.assert_alike((given, compiled), axes, state, fields, dt=0.01)

        def padded(function):
            rows, columns = (range(-ghosts, cells + ghosts) for cells in (9, 12))
            return doubles([function((i + 0.5) / 12, (j + 0.5) / 9) for j in rows for i in columns])

        def step(kernel, *arguments):
            grid, u, u_next = (Axis * 2)(*axes), padded(state[0]), padded(state[0])
            workspace = doubles([0] * kernel.k_workspace_size(grid))
            levels = (c.byref(level, 8 * first) for level in (u, u_next))
            times = c.c_double(0), c.c_double(0.01)
            return kernel.k_step(doubles([1]), grid, *times, *levels, *arguments, workspace), u_next

        first, arrays = ghosts * (13 + 2 * ghosts), [padded(field) for field in fields]
        status, stepped = step(given, pointers(arrays, first))
        self.assertEqual(status, OK)
        self.assert_all_close(list(stepped), list(step(compiled)[1]), ROUNDING)
        self.assertEqual(step(given, None)[0], BAD_ARGUMENT)

    def test_a_new_field_takes_effect_and_an_insulated_rod_loses_nothing(self):
        kernel, grid = (
            self.build("theta_varying", "varying_heat", "alpha"),
            axis(GRADIENT, 24, True),
        )
        solver = self.start(kernel, [grid], [bump], [math.exp], dt=1 / 128)
        halfway = solver.at(1 / 32)
        self.assertEqual(solver.set_field(0, sampled(bump, grid)), OK)
        fresh = self.start(kernel, [grid], [bump], [bump], dt=1 / 128)
        self.assertEqual(fresh.set_state(halfway, t=1 / 32), OK)
        last = solver.at(1 / 16)
        self.assertEqual(last, fresh.at(1 / 16))
        totals = [sum(u) - (u[0] + u[-1]) / 2 for u in (sampled(bump, grid), last)]
        self.assertAlmostEqual(*totals, delta=24 * ROUNDING)

        waiting = Solver(self, kernel, [grid], Timing(0, 1 / 128))
        self.assertEqual(waiting.set_state(halfway, t=1 / 32), OK)
        self.assertEqual(waiting.set_field(1, sampled(bump, grid)), BAD_ARGUMENT)
        self.assertEqual(waiting.set_field(0, [1] * 24 + [math.nan]), BAD_ARGUMENT)
        self.assertEqual(waiting.advance(1 / 16), BAD_ARGUMENT)
        self.assertEqual(waiting.set_field(0, sampled(bump, grid)), OK)
        self.assertEqual(waiting.at(1 / 16), last)

    def test_from_fortran_in_single_precision(self):
        self.emit("hydrostatic", "shallow_water", "--array=bed", "--fortran", "--type=float")
        self.write(
            """use k
            real(c_float), target :: h(4) = [3, 2, 4, 1], q(4) = 0
            type(courant_axis) :: axis
            type(c_ptr) :: solver
            axis%upper = 1; axis%cells = 4
            print *, k_create(k_default_params(), axis, courant_timing(cfl=0.4d0), solver)
            print *, k_set_field(solver, k_field_bed, 5 - h)
            print *, k_set_state(solver, 0d0, [c_loc(h), c_loc(q)])
            print *, k_advance(solver, 1d0)
            print *, k_get_state(solver, [c_loc(h), c_loc(q)])
            print *, nint(1000 * h)
            end
            """,
            "main.f90",
        )
        self.execute("gcc", "-DCOURANT_PLAIN_C", "-c", "k.c", "-o", "kernel.o")
        self.execute("gfortran", "k.f90", "main.f90", "kernel.o", "-o", "main")
        printed = [int(word) for word in self.execute("./main").stdout.split()]
        self.assertEqual(printed, [OK] * 5 + [3000, 2000, 4000, 1000])

    def test_what_cannot_be_served_is_refused(self):
        message = self.emit("far", "drift", "--array=b", status=1).stderr
        self.assertRegex(message, r"case.cfl:22:\d+: error: field 'b' is an array")
        self.assertIn("x[i+1/2]", message)
        message = self.emit("hydrostatic", "shallow_water", "--array=g", status=2).stderr
        self.assertIn("'g' is a param", message)
        message = self.emit("hydrostatic", "shallow_water(bed = x)", "--array=bed").stderr
        self.assertIn("takes the place of this formula", message)
