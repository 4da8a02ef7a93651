"""What emit gives a host on request, called on NumPy's arrays: fluxes, the right-hand side and its
Jacobian, the stable step, and separate stages. The grids are periodic."""

import ctypes
import math
import re

import numpy as np
from harness import CourantCase

SPACING = (0.2, 0.3, 0.25)
DT = 0.01
NOT_FINITE = 3
# Values are near 1, and a step has some hundreds of roundings.
ROUNDING = 1e-13

SCHEMES = """
scheme unsplit(S: scheme = kolgan) {
  claims bounded -1/3 <= nu <= 1/3
  u[n+1] = step(S, u, dt, along = x) + step(S, u, dt, along = y) - u
}
scheme unclaimed(S: scheme = kolgan) {
  u[n+1] = step(S, u, dt, along = x) + step(S, u, dt, along = y) - u
}
scheme centred {
  claims stable -1/2 <= nu <= 1/2, stable 0 <= r <= 1/4
  let F[i+1/2] = (flux(u[i]) + flux(u[i+1])) / 2 - diffusivity * (u[i+1] - u[i]) / dx
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
scheme stretched {
  let G[i+1/2] = diffusivity * (u[i+1] - u[i]) / dx[i+1/2]
  u[n+1, i] = u[i] + dt/dx[i] * (G[i+1/2] - G[i-1/2])
}
scheme adams_bashforth {
  start with godunov
  let F[i+1/2] = 3/2 * godunov(u[i], u[i+1]) - godunov(u[n-1, i], u[n-1, i+1]) / 2
  u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
}
function by_extremes(l, r) = if l <= r then min(flux(l), flux(r)) else max(flux(l), flux(r))
scheme hidden_state {
  solve w[i]: w[i]^3 + w[i] = u[i]
  u[n+1, i] = u[i] - dt/dx * (flux(w[i]) - flux(w[i-1]))
}
scheme leaky { u[n+1] = step(upwind, u, dt) + dt * source(u, x, t) - dt * u^2 }
scheme added_sweeps(S: scheme = kolgan) {
  claims bounded -1/3 <= nu <= 1/3
  u[n+1] = step(S, step(S, u, dt, along = x) + step(S, u, dt, along = y) - u, dt, along = z)
}
scheme damped { u[n+1] = step(upwind, u, dt) * exp(-dt) }
scheme hasty { u[n+1] = step(upwind, u, 2 * dt) }
equation forced { unknown u
  flux = u^2 / 2
  source = sin(x + t) - u^3 }
"""


class View(ctypes.Structure):
    _fields_ = (("data", ctypes.c_void_p), ("stride", ctypes.c_ssize_t * 3))


class Patch(ctypes.Structure):
    _fields_ = (
        ("cells", ctypes.c_ssize_t * 3),
        ("first", ctypes.c_ssize_t * 3),
        ("lower", ctypes.c_double * 3),
        ("spacing", ctypes.c_double * 3),
        ("nodes", ctypes.c_bool),
        ("positions", ctypes.c_void_p),
    )


class Kernel:
    """A kernel on one patch. Its arrays are indexed by the unknown, and then by x and y."""

    def __init__(self, header, library, u):
        self.header, self.library, self.cells = header, library, u.shape[1:]
        self.ghosts = int(re.search(r"k_ghosts = (\d+)", header)[1])
        self.patch = Patch(cells=self.cells, spacing=SPACING)
        members = re.search(r"struct k_params \{(.*?)\}", header, re.DOTALL)[1].count(";")
        fields = [("values", ctypes.c_double * members)]
        library.k_default_params.restype = type("Params", (ctypes.Structure,), {"_fields_": fields})
        self.params = library.k_default_params()
        library.k_workspace_size.restype = ctypes.c_size_t
        self.workspace = np.empty(library.k_workspace_size(ctypes.byref(self.patch)) + 1)
        shape = [count + 2 * self.ghosts for count in self.cells]
        self.arrays = {
            name: np.full([int(count), *shape], np.nan)
            for name, count in re.findall(r"^  courant_(?:in|out)put (\w+)\[(\d+)\]", header, re.M)
        }
        self["u"] = u

    def __setitem__(self, name, values):
        widths = [(0, 0)] + [(self.ghosts, self.ghosts)] * len(self.cells)
        self.arrays[name][...] = np.pad(values, widths, mode="wrap")

    def __getitem__(self, name):
        box = [
            slice(self.ghosts, self.ghosts + count + (name == "flux_" + axis))
            for axis, count in zip("xyz", self.cells)
        ]
        return self.arrays[name][(slice(None), *box)]

    def call(self, routine, t=0.0, n=0, expected=0):
        views = [
            View(part.ctypes.data, tuple(stride // 8 for stride in part.strides))
            for name in self.arrays
            for part in self[name]
        ]
        result = ctypes.c_double()
        self.workspace[:] = np.nan
        given = {
            "params": ctypes.byref(self.params),
            "patch": ctypes.byref(self.patch),
            "t": ctypes.c_double(t),
            "dt": ctypes.c_double(DT),
            "n": ctypes.c_longlong(n),
            "arrays": (View * len(views))(*views),
            "workspace": ctypes.c_void_p(self.workspace.ctypes.data),
            "result": ctypes.byref(result),
        }
        names = re.findall(r"(\w+)[,)]", re.search(rf" k_{routine}\(([^;]*);", self.header)[1])
        status = getattr(self.library, "k_" + routine)(*(given[name] for name in names))
        assert status == expected, f"{routine} returned {status}"
        return result.value

    def change_by_fluxes(self):
        return -sum(
            DT / SPACING[axis] * np.diff(self["flux_" + "xyz"[axis]], axis=1 + axis)
            for axis in range(len(self.cells))
        )


def rough(means, *cells, seed=1):
    noise = np.random.default_rng(seed).uniform(-0.3, 0.3, (len(means), *cells))
    return noise + np.reshape(means, (-1,) + (1,) * len(cells))


def centres(count):
    return (np.arange(count) + 0.5) * SPACING[0]


class HostCase(CourantCase):
    built = 0

    def emit(self, scheme, equation, *flags, status=0):
        words = ["emit", scheme, "-f", self.write(SCHEMES), "--equation", equation, "--kernel-only"]
        return self.courant(*words, *flags, "--name", "k", "-o", ".", status=status)

    def kernel(self, scheme, equation, u, *flags):
        self.emit(scheme, equation, "--dimensions", u.ndim - 1, *flags)
        self.built += 1
        name = f"k{self.built}.so"
        self.execute("cc", "-O0", "-DCOURANT_PLAIN_C", "-shared", "-fPIC", "k.c", "-o", name, "-lm")
        return Kernel((self.folder / "k.h").read_text(), ctypes.CDLL(self.folder / name), u)

    def assert_refused(self, scheme, equation, *flags, saying):
        self.assertIn(saying, self.emit(scheme, equation, *flags, status=1).stderr)

    def assert_close(self, actual, expected, tolerance=ROUNDING):
        self.assertLessEqual(np.max(np.abs(actual - expected)), tolerance)


class Refusals(HostCase):
    def test_a_solve_that_couples_cells(self):
        self.assert_refused("crank_nicolson", "heat", saying="this solve couples cells")
        self.assert_refused("richardson", "heat", saying="name an explicit scheme in 'start with'")
        self.assert_refused("dufort_frankel", "heat", saying="|   start with crank_nicolson\n")


class Fluxes(HostCase):
    def test_a_gas_under_splitting_and_stages(self):
        u = rough((1, 0.2, -0.1, 3), 9, 7)
        for scheme in "dimension_split(muscl_hancock(mc, hllc))", "ssprk2(unsplit(godunov(hll)))":
            kernel = self.kernel(scheme, "euler_2d", u, "--fluxes")
            for n in range(2):
                kernel["u"] = u
                kernel.call("step", n=n)
                self.assert_close(kernel["u_next"] - u, kernel.change_by_fluxes())
            # rho = 2, v = (1, -2) and p = 2.
            kernel["u"] = np.ones_like(u) * np.reshape((2, 2, -4, 10), (4, 1, 1))
            kernel.call("step")
            self.assert_close(kernel["flux_x"].T, (2, 4, -4, 12))
            self.assert_close(kernel["flux_y"].T, (-4, -4, 10, -24))

    def test_what_is_left_is_the_source(self):
        u = rough((0.1,), 12)
        kernel = self.kernel("add_source(lax_friedrichs)", "forced", u, "--fluxes")
        kernel.call("step", t=0.5)
        source = np.sin(centres(12) + 0.5) - u**3
        self.assert_close(kernel["u_next"] - u, kernel.change_by_fluxes() + DT * source)
        kernel = self.kernel("lie(upwind, source_backward_euler)", "forced", u, "--fluxes")
        kernel.call("step")
        source = np.sin(centres(12) + DT) - kernel["u_next"] ** 3
        self.assert_close(kernel["u_next"] - u, kernel.change_by_fluxes() + DT * source)

    def test_a_bed_pushes_the_water_and_makes_none(self):
        u = rough((1, 0), 12)
        for scheme in "hydrostatic", "upwinded_source":
            kernel = self.kernel(scheme, "shallow_water(bed = sin(3*x)/5)", u, "--fluxes")
            kernel.call("step")
            self.assert_close((kernel["u_next"] - u)[0], kernel.change_by_fluxes()[0])

    def test_both_kinds_of_step_with_three_levels(self):
        u, before = rough((1,), 12), rough((1,), 12, seed=2)
        kernel = self.kernel("adams_bashforth", "burgers", u, "--fluxes")
        kernel["u_previous"] = before
        kernel.call("first_step")
        self.assert_close(kernel["flux_x"][:, 1:], u**2 / 2)
        kernel.call("step")
        self.assert_close(kernel["flux_x"][:, 1:], (3 * u**2 - before**2) / 4)

    def test_a_stretched_grid(self):
        u = rough((1,), 12)
        kernel = self.kernel("stretched", "heat", u, "--fluxes")
        x = np.arange(-kernel.ghosts, 12 + kernel.ghosts) + 4.0
        x *= x
        kernel.patch.positions = x[kernel.ghosts :].ctypes.data
        kernel.call("step")
        gaps = np.diff(x)[kernel.ghosts :][:11]
        self.assert_close(kernel["flux_x"][:, 1:-1], -np.diff(u) / gaps)

    def test_refusals(self):
        for scheme, equation, saying in (
            ("upwind_nonconservative", "burgers", "needs conservation form"),
            ("leaky", "forced", "needs conservation form"),
            ("leapfrog", "burgers", "not from an earlier level"),
            ("hasty", "burgers", "is not that of equation 'burgers'"),
        ):
            self.assert_refused(scheme, equation, "--fluxes", saying=saying)


class RightHandSides(HostCase):
    def product(self, kernel, direction):
        kernel["direction"] = direction
        kernel.call("jacobian_product")
        return kernel["product"].copy()

    def rhs(self, kernel, u):
        kernel["u"] = u
        kernel.call("rhs")
        return kernel["rhs"].copy()

    def test_centred_differences_by_hand(self):
        u, v = rough((1,), 12), rough((0,), 12, seed=2)
        kernel = self.kernel("centred", "viscous_burgers", u, "--jacobian")

        def change(flux, w):
            first = (np.roll(flux, -1) - np.roll(flux, 1)) / (2 * SPACING[0])
            return (np.roll(w, -1) - 2 * w + np.roll(w, 1)) / SPACING[0] ** 2 / 100 - first

        self.assertNotIn("dt", re.search(r"k_rhs\([^;]*;", kernel.header)[0])
        self.assert_close(self.rhs(kernel, u), change(u * u / 2, u))
        self.assert_close(self.product(kernel, v), change(u * v, v))

    def test_the_product_against_differences(self):
        for scheme, equation, u in (
            ("weno5_euler", "burgers", rough((0.1,), 12)),
            ("add_source(kolgan(van_leer))", "forced", rough((0.1,), 12)),
            ("hidden_state", "burgers", rough((1,), 12)),
            ("unsplit(kolgan(mc, rusanov))", "shallow_water_2d", rough((1, 0.2, -0.1), 6, 5)),
        ):
            with self.subTest(scheme):
                kernel = self.kernel(scheme, equation, u, "--jacobian")
                v, w = (rough(np.zeros(len(u)), *u.shape[1:], seed=seed) for seed in (2, 3))
                kernel.call("step")
                self.assert_close(kernel["u_next"], u + DT * self.rhs(kernel, u))
                product = self.product(kernel, v)
                combined = self.product(kernel, 2 * v - w)
                self.assert_close(combined, 2 * product - self.product(kernel, w))
                # A centred difference over 1e-6 keeps about nine digits, and crosses no kink here.
                ahead, behind = self.rhs(kernel, u + 1e-6 * v), self.rhs(kernel, u - 1e-6 * v)
                self.assert_close(product, (ahead - behind) / 2e-6, 1e-7)
                kernel["u"] = np.ones_like(u)
                self.assertTrue(np.isfinite(self.product(kernel, v)).all())

    def test_the_product_is_upwind_where_cells_are_equal(self):
        """On a constant state each of these is the upwind scheme for the speed f'(u)."""
        for scheme, equation, state, speed, noise in (
            ("godunov", "traffic", 0.2, 0.6, 1e-16),
            ("godunov", "traffic", 0.7, -0.4, 1e-16),
            ("godunov(engquist_osher)", "burgers", 1, 1, 2e-16),
            ("godunov(by_extremes)", "traffic", 0.2, 0.6, 0),
            ("godunov(by_extremes)", "traffic", 0.7, -0.4, 0),
        ):
            with self.subTest(scheme=scheme, state=state):
                u = state + noise * np.random.default_rng(1).integers(-1, 2, (1, 12))
                kernel, v = self.kernel(scheme, equation, u, "--jacobian"), rough((0,), 12, seed=2)
                upwind = np.roll(v, 1 if speed > 0 else -1, axis=1)
                self.assert_close(self.product(kernel, v), abs(speed) * (upwind - v) / SPACING[0])

    def test_refusals(self):
        for scheme, equation, saying in (
            ("weno5", "burgers", "emit its Euler step, 'weno5_euler(riemann)'"),
            ("ssprk2(ftcs)", "advection", "higher powers of dt"),
            ("lax_friedrichs", "burgers", "changes u even as dt goes to 0"),
            ("muscl_hancock", "burgers", "has dt inside L"),
            ("leapfrog", "burgers", "remembers earlier steps"),
            ("lie(upwind, source_backward_euler)", "forced", "solves a relation that holds dt"),
        ):
            self.assert_refused(scheme, equation, "--rhs", saying=saying)

    def test_a_refusal_shows_dt_or_no_place(self):
        self.assertNotIn("it does so here", self.emit("weno5", "burgers", "--rhs", status=1).stderr)
        self.assert_refused("damped", "burgers", "--rhs", saying="* exp(-dt) }")


class StableSteps(HostCase):
    def test_known_limits(self):
        line, plane = np.full((1, 8), -2.0), np.ones((1, 5, 4))
        dx, dy, _ = SPACING
        for scheme, equation, u, expected in (
            ("flux_limited", "advection(c = -3)", line, dx / 3),
            ("flux_limited", "burgers", line, 3 / 4 * dx / 2),
            ("flux_limited", "burgers", 0 * line, math.inf),
            ("forward_space", "burgers", line, dx / 2),
            ("heat_explicit_2d", "heat", plane, dx**2 / 4),
            ("dimension_split(heat_explicit)", "heat", np.ones((1, 4, 3, 3)), dx**2 / 2),
            ("added_sweeps(heat_explicit)", "heat", plane, dx**2 / 4),
            ("centred", "viscous_burgers", line, 1 / (2 * 2 / dx + 4 / 100 / dx**2)),
            ("dimension_split(kolgan)", "advection_2d(cy = 6)", plane, 2 / 3 * dy / 6),
            ("ssprk2(unsplit)", "advection_2d(cy = 6)", plane, dy / 6 / 3),
        ):
            with self.subTest(scheme=scheme, equation=equation):
                kernel = self.kernel(scheme, equation, u, "--stable-step")
                self.assertAlmostEqual(kernel.call("stable_step"), expected, delta=1e-15)

    def test_a_wind_that_is_not_claimed(self):
        kernel = self.kernel("forward_space", "burgers", np.ones((1, 8)), "--stable-step")
        kernel.call("stable_step", expected=NOT_FINITE)

    def test_a_wave_that_comes_in_from_the_ghosts(self):
        kernel = self.kernel("godunov", "burgers", np.zeros((1, 8)), "--stable-step")
        self.assertIn("'stable -1 <= nu <= 1' of godunov", " ".join(kernel.header.split()))
        for ghost, value in (kernel.ghosts - 1, 4), (kernel.ghosts + 8, -5):
            kernel.arrays["u"][0, ghost] = value
            self.assertAlmostEqual(kernel.call("stable_step"), SPACING[0] / abs(value), delta=1e-15)

    def test_no_more_than_is_claimed(self):
        for scheme, equation, dimensions, saying in (
            ("ftcs", "advection", 1, "'ftcs' is stable, and it claims none"),
            ("ssprk2(ftcs)", "advection", 1, "'ftcs' is stable, and it claims none"),
            ("ssprk2(unclaimed)", "advection_2d", 2, "'unclaimed' is stable on this grid"),
            ("burstein_mirin(omega = 1)", "advection", 1, "about its default 'omega'"),
        ):
            flags = "--stable-step", "--dimensions", dimensions
            self.assert_refused(scheme, equation, *flags, saying=saying)

    def test_the_suggested_wrapper_is_accepted(self):
        refusal = self.emit("ssprk3(weno5_euler)", "burgers", "--stable-step", status=1).stderr
        wrapper = self.write(re.search(r"'(scheme mine .*\})'", refusal)[1])
        flags = "--equation", "burgers", "--kernel-only", "--stable-step"
        self.courant("emit", "mine", "-f", wrapper, *flags, "--name", "k", "-o", ".")
        header = " ".join((self.folder / "k.h").read_text().replace(" * ", " ").split())
        self.assertIn("'stable -1/2 <= nu <= 1/2' of mine", header)


class Stages(HostCase):
    def test_a_skipped_state_is_untouched(self):
        u = rough((0,), 20, 5)
        kernel = self.kernel("dimension_split(upwind)", "advection_2d", u, "--stages")
        header = " ".join(kernel.header.replace(" * ", " ").split())
        for n, written, skipped in (0, "state_1", "state_2"), (1, "state_2", "state_1"):
            self.assertIn(f"writes {written} only if n is {('even', 'odd')[n]}", header)
            # Only in the second order is the stride along x 1.
            for order in "CF":
                for name in written, skipped:
                    kernel.arrays[name] = np.full(kernel.arrays[name].shape, 7.0, order=order)
                kernel.call("stage_1", n=n)
                self.assertTrue((kernel.arrays[skipped] == 7).all())
                self.assertLess(np.max(np.abs(kernel[written])), 1)

    def test_stages_make_the_whole_step(self):
        for scheme, equation, u, flags, ghosts, calls in (
            ("weno5", "burgers", rough((0.1,), 12), (), (9, 3), 3),
            ("dimension_split(lax_wendroff)", "advection_2d", rough((0,), 6, 5), (), (1, 1), 2),
            ("rk4(kolgan)", "burgers", rough((0.1,), 12), ("--fluxes",), (8, 2), 4),
            ("ssprk2(hidden_state)", "burgers", rough((1,), 12), (), (2, 1), 3),
        ):
            whole = self.kernel(scheme, equation, u, *flags)
            parts = self.kernel(scheme, equation, u, "--stages", *flags)
            self.assertEqual((whole.ghosts, parts.ghosts), ghosts)
            self.assertEqual(len(re.findall(r"courant_status k_stage_", parts.header)), calls)
            for n in range(u.ndim - 1):
                whole.call("step", n=n)
                for number in range(1, calls + 1):
                    parts.call(f"stage_{number}", n=n)
                    for name in parts.arrays:
                        if name.startswith("state_"):
                            parts[name] = parts[name]
                for name in whole.arrays:
                    self.assert_close(parts[name], whole[name])
