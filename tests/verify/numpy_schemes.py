"""The text of a scheme in; out, a NumPy function that takes its step on many periodic grids.

This reads only the part of the language that random_schemes.py writes, and uses nothing of
courant's. Each line becomes a line of Python:

    let F[i+1/2] = (if v > 0 then u[i] else u[i+1])^2
    F = where(v > 0, at(u, 0), at(u, 1))**2

A field has the axes (trial, unknown, x, y), and keeps the face i+1/2 at the index i. A list of
waves has one more axis in front.
"""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce

import numpy as np

CELL_AXES = (-2, -1)


class Polynomial:
    """The flux c1 u + c2 u^2 + ... `godunov` and `speed` are exact if it is c1 u or c2 u^2."""

    def __init__(self, *coefficients):
        self.terms = list(enumerate(coefficients, 1))

    def flux(self, u):
        return reduce(lambda total, term: (total + term[1]) * u, reversed(self.terms), 0)

    def secant(self, a, b):
        if len(self.terms) == 1:
            return np.broadcast_to(self.terms[0][1], a.shape)
        return sum(c * a**k * b ** (power - 1 - k) for power, c in self.terms for k in range(power))

    def speed(self, a, b):
        return np.maximum(abs(self.secant(a, a)), abs(self.secant(b, b)))

    def godunov(self, a, b):
        fluxes = [self.flux(u) for u in (a, b, np.clip(0, np.minimum(a, b), np.maximum(a, b)))]
        return np.where(a <= b, reduce(np.minimum, fluxes), reduce(np.maximum, fluxes))


class Matrix:
    """The flux of a linear system, from its speeds and a right eigenvector for each."""

    def __init__(self, speeds, eigenvectors):
        right = np.array(eigenvectors, float).T
        self.projections = np.einsum("ak,kb->kab", right, np.linalg.inv(right))
        self.matrix = np.einsum("k,kab->ab", np.array(speeds, float), self.projections)
        self.wave_speeds = np.array(speeds, float).reshape(-1, 1, 1, 1, 1)
        self.fastest = abs(self.wave_speeds).max()

    def flux(self, u):
        return np.einsum("ab,tbxy->taxy", self.matrix, u)

    def speed(self, a, _):
        return np.full(a.shape, self.fastest)

    def speeds(self, *_):
        return self.wave_speeds

    def waves(self, a, b):
        return np.einsum("kab,tbxy->ktaxy", self.projections, b - a)


@dataclass
class Model:
    """An equation, a grid and a time step. A number may be an array, with a value for each trial.

    If `varies`, a flux at a place has the factor 1 + sin(2 pi x)/2, and a diffusivity at a place
    has that and 1 + u^2. `stretch` moves each point x by stretch * sin(2 pi x).
    """

    fluxes: list  # one for each axis of the grid
    widths: list
    dt: float
    diffusivity: float = 0
    varies: bool = False
    stretch: float = 0

    def place(self, cells, offset):
        """x[i + offset]. A face lies halfway between two points."""
        if offset % 1:
            return (self.place(cells, offset - 0.5) + self.place(cells, offset + 0.5)) / 2
        x = (np.arange(cells)[:, None] + 0.5 + offset) / cells
        return x + self.stretch * np.sin(2 * np.pi * x)

    def gap(self, cells, offset):
        """dx[i + offset], where the offset is that of a cell or of a face."""
        reach = 0.5 if offset % 1 else 1
        span = self.place(cells, offset + reach) - self.place(cells, offset - reach)
        return span / (2 * reach) * cells * self.widths[0]

    def factor(self, x):
        return 1 + np.sin(2 * np.pi * x) / 2 if self.varies and x is not None else 1


def read_in_python(read):
    name, indices = read[1], read[2].replace(" ", "").split(",")
    level = indices.pop(0) if indices[0].startswith("n") else "n"
    offsets = [Fraction(index[1:] or 0) for index in indices]
    if name in ("x", "dx"):
        return f"{'place' if name == 'x' else 'gap'}({float(offsets[0])})"
    field = "u_before" if level == "n-1" else name
    return f"at({', '.join([field, *(str(math.floor(offset)) for offset in offsets)])})"


def in_python(formula):
    formula = re.sub(r"(\w+)\[([^]]*)\]", read_in_python, formula)
    for ours, theirs in {
        "(if ": "where(",
        " then ": ", ",
        " else ": ", ",
        "^": "**",
        "flux'": "slope",
        "diffusivity(": "diffusivity_at(",
    }.items():
        formula = formula.replace(ours, theirs)
    return formula


def statement_in_python(line):
    if let := re.fullmatch(r"let (\w+)(?:\[.*?\])? = (.*)", line):
        return f"{let[1]} = {in_python(let[2])}"
    if solve := re.fullmatch(r"solve (\w+)\[.*?\]: (.*?) = (.*)", line):
        residual = in_python(f"{solve[2]} - ({solve[3]})")
        return f"{solve[1]} = solve(lambda {solve[1]}: {residual}, u)"
    if start := re.fullmatch(r"start with (\w+)", line):
        return f"starter = {start[1]}"
    return "u_next = " + in_python(re.fullmatch(r"u\[n\+1.*?\] = (.*)", line)[1])


def solve(residual, guess):
    """The chord method, with the circulant matrix of the first cell's column. It is exact at once
    for a linear relation with constant coefficients, and converges for others if dt is small."""
    impulse = np.zeros(guess.shape[-2:])
    impulse[0, 0] = 1
    defect = residual(guess)
    symbol = np.fft.fft2(residual(guess + impulse) - defect)
    for _ in range(40):
        change = np.fft.ifft2(np.fft.fft2(defect) / symbol).real
        guess = guess - change
        if not abs(change).max() > 1e-14:
            break
        defect = residual(guess)
    return guess


def limited(phi, upwind, local):
    local = np.where(local == 0, 1e-60, local)
    return phi(upwind / local) * local


def extreme(pick, *values):
    return reduce(pick, values if len(values) > 1 else values[0])


PLAIN_BUILT_INS = {
    "x": 0,
    "y": 1,
    "where": np.where,
    "min": partial(extreme, np.minimum),
    "max": partial(extreme, np.maximum),
    "limited": limited,
    "solve": solve,
}


class NumpyScheme:
    """The last scheme of a description, which may use the functions and schemes above it."""

    def __init__(self, text):
        functions = re.findall(r"^(?:function|limiter) (\w+)\((.*?)\) = (.*)", text, re.M)
        shared = [f"{name} = lambda {names}: {in_python(body)}" for name, names, body in functions]
        self.codes = {}
        for name, nu, body in re.findall(
            r"^scheme (\w+)(?:\((\w+) = nu\))? {\n(.*?)^}", text, re.M | re.S
        ):
            lines = [f"{nu} = slope(u).max((1, 2, 3), keepdims=True) * dt/dx"] if nu else []
            lines += [statement_in_python(line.strip()) for line in body.splitlines()]
            self.codes[name] = compile("\n".join(shared + lines), name, "exec")
        self.main = self.codes[name]

    def step(self, model, u, before=None):
        return self.evaluate(self.main, model, u, model.dt, 0, before)["u_next"]

    def run(self, model, u, steps):
        """A scheme of three levels takes its first step with the scheme that it names."""
        before = u
        for n in range(steps):
            names = self.evaluate(self.main, model, u, model.dt, 0, before)
            if n == 0 and "starter" in names:
                names = self.evaluate(names["starter"], model, u, model.dt, 0)
            before, u = u, names["u_next"]
        return u

    def evaluate(self, code, model, u, dt, axis, before=None):
        """Every name that is known after a step along an axis."""
        fluxes = model.fluxes

        def at(field, *offsets):
            for k, offset in enumerate(offsets):
                if offset:
                    cell_axis = CELL_AXES[axis + k]
                    cells = np.arange(offset, offset + field.shape[cell_axis])
                    field = field.take(cells, cell_axis, mode="wrap")
            return field

        def step(inner, v, h, along=axis):
            return self.evaluate(inner, model, v, h, along)["u_next"] if along < len(fluxes) else v

        def method(name):
            return lambda *states, along=axis: getattr(fluxes[along], name)(*states)

        def diffusivity_at(v, x):
            return model.diffusivity * model.factor(x) * (1 + model.varies * v**2)

        names = {
            **PLAIN_BUILT_INS,
            **self.codes,
            **{name: method(name) for name in ("godunov", "speed", "speeds", "waves")},
            "flux": lambda v, x=None, along=axis: fluxes[along].flux(v) * model.factor(x),
            "slope": lambda v, x=None, along=axis: fluxes[along].secant(v, v) * model.factor(x),
            "secant": lambda _, a, b, along=axis: fluxes[along].secant(a, b),
            "diffusivity": model.diffusivity,
            "diffusivity_at": diffusivity_at,
            "place": partial(model.place, u.shape[-2]),
            "gap": partial(model.gap, u.shape[-2]),
            "at": at,
            "step": step,
            "u": u,
            "u_before": before,
            "dt": dt,
            "dx": model.widths[axis],
            "dy": model.widths[-1],
        }
        exec(code, names)
        return names
