"""A random scheme and a claim in; out, the worst breach of the claim that a search finds.

The search only takes steps of the scheme's NumPy form. For a linear scheme, the step of an impulse
gives the weights, and their Fourier sum the growth of each wave. That decides a claim either way.
Any other scheme is tried on many sets of rough data, which can only show that a claim is false.
"""

import itertools
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy_schemes import CELL_AXES, Model, NumpyScheme, Polynomial

# A claim may forgive a defect of 1e-12 as the rounding of coefficients, so a breach is well above
# that. Rounding in the search stays under the second number. In between, nothing is decided.
BREACH, ROUNDING = 1e-10, 1e-13
GLANCE, USUAL, THOROUGH = 0, 1, 4  # efforts; a glance looks only at the ends of a range
FAR = 1000  # stands for an end that is left out
FIELD_AXES = (1, 2, 3)


@dataclass
class Subject:
    """A scheme, and what the search must know of it."""

    text: str
    is_linear: bool = True  # on the linear equation
    dimensions: tuple = (1,)
    numbers: tuple = ("nu",)  # nu if it takes a flux, and r if it takes a diffusivity
    equation: str = ""  # what its claims are `for`: "burgers", "system" or nothing
    matrices: tuple = ()  # the system's flux along each axis

    @cached_property
    def scheme(self):
        return NumpyScheme(self.text)

    @property
    def unknowns(self):
        return len(self.matrices[0].matrix) if self.matrices else 1

    @property
    def levels(self):
        return 2 if "u[n-1" in self.text else 1

    @property
    def is_implicit(self):
        return "solve" in self.text

    @property
    def takes_stretch(self):
        return "dx[" in self.text


@dataclass(frozen=True)
class Range:
    low: float = 0
    high: float = 0
    is_open: bool = False  # at each end that is not 0
    hints: tuple = (-1.0005, -0.9995, -0.995, 0.995, 0.9995, 1.0005)  # more numbers to try

    def samples(self, effort, count):
        """The ends; and with effort, `count` even steps and some ever nearer to 0."""
        first, last = float(self.low), float(self.high)
        low, high = np.clip([first, last], -FAR, FAR) * (1 - 1e-4 * self.is_open)
        values = [low, high, np.clip(0, low, high)]
        if effort:
            small = np.geomspace(1e-4, 1, count * effort // 3 + 2)
            values += [*np.linspace(low, high, count * effort + 1), *low * small, *high * small]
            values += [hint for hint in self.hints if first < hint < last]
        return np.unique(np.clip(values, first, last))


@dataclass
class Finding:
    excess: float  # a relative growth or gain in one step
    where: str
    is_decisive: bool

    @property
    def is_breach(self):
        return self.excess > BREACH

    @property
    def is_proof(self):
        return self.is_decisive and self.excess < ROUNDING


def settings_in(subject, ranges, dimensions, effort):
    """Rows of nu along x, nu along y, r, and dy/dx."""
    count = 48 if dimensions == 1 and len(ranges) == 1 else 6
    nu, r = (ranges.get(number, Range()).samples(effort, count) for number in ("nu", "r"))
    if subject.matrices:
        nu = np.unique(np.maximum(abs(nu), 1e-9))
    if dimensions == 1:
        return np.array(list(itertools.product(nu, [0], r, [1])))
    rows = list(itertools.product(nu, nu, r, [1]))
    if effort and not subject.matrices:
        ends = ranges.get("nu", Range()).samples(GLANCE, 0)
        rows += itertools.product(ends, ends, r, [1 / 100, 1 / 3, 4 / 5, 5 / 4, 3, 100])
    return np.array(rows)


def model_at(subject, settings, dimensions):
    """With dt = 1. On Burgers' equation the least width is 1 too, so a state is its own nu."""
    *nu, r, aspect = settings.T.reshape(4, -1, 1, 1, 1)
    if subject.matrices:
        fluxes = subject.matrices
        return Model(fluxes, [flux.fastest / nu[k] for k, flux in enumerate(fluxes)], 1)
    if subject.equation == "burgers":
        widths = [np.maximum(1, ratio) for ratio in (1 / aspect, aspect)][:dimensions]
        return Model(dimensions * [Polynomial(0, 1 / 2)], widths, 1)
    widths = [1, aspect][:dimensions]
    fluxes = [Polynomial(nu[k] * width) for k, width in enumerate(widths)]
    return Model(fluxes, widths, 1, r * np.minimum(1, aspect) ** 2)


def worst(excess, settings, is_decisive, data=None):
    excess = np.nan_to_num(excess, nan=np.inf)
    k = excess.argmax()
    where = "nu = ({:.7g}, {:.7g}), r = {:.7g}, dy/dx = {:.3g}".format(*settings[k])
    if data is not None:
        where += f", u = {data[k].squeeze().tolist()}"
    return Finding(excess[k], where, is_decisive)


def weights(subject, model, trials, shape):
    """The step of an impulse in each unknown of each level: (trial, result, impulse, x, y)."""
    unknowns, columns = subject.unknowns, []
    for level, unknown in itertools.product(range(subject.levels), range(unknowns)):
        levels = np.zeros((2, trials, unknowns, *shape))
        levels[level, :, unknown, 0, 0] = 1
        after = subject.scheme.step(model, *levels)
        columns.append(np.concatenate([after, levels[0]][: subject.levels], axis=1))
    return np.stack(columns, axis=2)


@cache
def fourier_matrix(cells, count, both_signs):
    """The weights of an explicit scheme fit on the ring, and so give its growth at any angle.
    Those of an implicit one wrap around. For those `count` is 0, and the angles are the ring's."""
    angles = np.linspace(0, np.pi, (count or cells // 2) + 1)
    if count and cells > 1:
        angles = np.concatenate([angles, np.geomspace(3e-3, 4 * angles[1], count // 2)])
    if both_signs and cells > 1:
        angles = np.concatenate([angles, -angles[1:]])
    offsets = np.round(np.fft.fftfreq(cells) * cells)
    return np.exp(-1j * np.outer(angles[: 1 if cells == 1 else None], offsets))


def growth_of_powers(matrix, squarings):
    """The rate at which the powers of matrices (row, column, ...) pass 1e5, or 0 if they never do.
    Unlike the eigenvalues, this sees the linear growth that a double root brings."""
    rate, log_size = 0, 0
    for k in range(1, squarings + 1):
        matrix = sum(matrix[:, m, None] * matrix[None, m] for m in range(len(matrix)))
        log_size = 2 * log_size
        if k % 2 == 0:
            size = abs(matrix).max((0, 1)) + 1e-300
            matrix, log_size = matrix * (1 / size), log_size + np.log(size)
            rate = np.maximum(rate, (log_size - np.log(1e5)) / 2**k)
    return rate


def ring_size(subject, dimensions, effort):
    if subject.is_implicit:
        return 384 * max(effort, 1) if dimensions == 1 else 24
    return 32 if dimensions == 1 else 16


def growth_of_waves(subject, settings, dimensions, effort):
    cells = ring_size(subject, dimensions, effort)
    shape = (cells, cells if dimensions == 2 else 1)
    count = 96 if dimensions == 1 else 8 if subject.matrices else 12
    count = 0 if subject.is_implicit else count * max(effort, 1)
    along_x, along_y = (fourier_matrix(shape[k], count, k == 1) for k in (0, 1))
    excess = []
    for part in np.array_split(settings, len(settings) // 32 + 1):
        stencil = weights(subject, model_at(subject, part, dimensions), len(part), shape)
        symbol = np.einsum("trcxy,ax,by->rctab", stencil, along_x, along_y, optimize=True)
        if len(symbol) == 1:
            growth = abs(symbol[0, 0]) - 1
        else:
            growth = growth_of_powers(np.ascontiguousarray(symbol), 38 if effort else 30)
        excess += list(growth.max(CELL_AXES))
    return worst(np.array(excess), settings, True)


def shapes_for(kind, dimensions, line, side):
    """`tvd` is about data that vary along one axis."""
    if dimensions == 1:
        return [(line, 1)]
    return [(line, 1), (1, line)] if kind == "tvd" else [(side, side)]


def excess_of_weights(subject, kind, settings, dimensions, effort):
    """Variation cannot grow if and only if the sizes of the weights add up to at most 1. Bounds
    are kept if and only if the weights themselves add up to 1 as well."""
    model, cells = model_at(subject, settings, dimensions), ring_size(subject, dimensions, effort)
    excess = 0
    for shape in shapes_for(kind, dimensions, cells, cells):
        stencil = weights(subject, model, len(settings), shape)[:, 0]
        excess = np.maximum(excess, abs(stencil).sum(FIELD_AXES) - 1)
        if kind == "bounded":
            excess = np.maximum(excess, abs(stencil.sum(FIELD_AXES) - 1))
    return worst(excess, settings, True)


@cache
def rough_data(trials, shape):
    """Values from 0 to 1. On a line: a few jumps of very different sizes, mostly of one sign,
    between two plateaus, so that a gain there is not hidden by a loss at a crest."""
    chance = np.random.default_rng(1)
    sizes = chance.random((trials, 1, *shape)) ** chance.choice([1, 3, 8], (trials, 1, 1, 1))
    sizes *= chance.random(sizes.shape) < chance.uniform(0.4, 1.3, (trials, 1, 1, 1))
    flipped = chance.random(sizes.shape) < chance.choice([0, 0, 0.2, 0.5], (trials, 1, 1, 1))
    if min(shape) == 1:
        jumps = np.where(flipped, -sizes, sizes).reshape(trials, -1)
        jumps[trials // 8 :, :5] = jumps[trials // 8 :, -5:] = 0
        data = jumps.cumsum(1).reshape(sizes.shape)
    else:
        data = np.where(flipped, 1 - sizes, sizes)
    data = data * chance.choice([-1, 1], (trials, 1, 1, 1))
    data -= data.min(FIELD_AXES, keepdims=True)
    return data / np.maximum(data.max(FIELD_AXES, keepdims=True), 1e-300)


def variation(u):
    return sum(abs(u - np.roll(u, 1, axis)).sum(FIELD_AXES) for axis in CELL_AXES)


def gain(kind, before, after):
    if kind == "tvd":
        return variation(after) - variation(before)
    above = after.max(FIELD_AXES) - before.max(FIELD_AXES)
    return np.maximum(above, before.min(FIELD_AXES) - after.min(FIELD_AXES))


def draw_settings(subject, ranges, dimensions, effort, trials, chance):
    """Half of them are at the ends of the ranges. In 2-D, a quarter have oblong cells."""
    ends, inside = (settings_in(subject, ranges, dimensions, e) for e in (GLANCE, effort))
    oblong = inside[inside[:, 3] != 1]
    pools = [ends, ends, inside, oblong if len(oblong) else inside]
    rows = [chance.choice(pool, trials // 4) for pool in pools]
    return chance.permutation(np.concatenate(rows))


def gain_on_rough_data(subject, kind, ranges, dimensions, effort):
    chance, trials = np.random.default_rng(2), 2000 if effort else 400
    for shape, part in itertools.product(
        shapes_for(kind, dimensions, 16, 5), range(3 * effort or 1)
    ):
        settings = draw_settings(subject, ranges, dimensions, effort, trials, chance)
        u = rough_data(trials * (3 * effort or 1), shape)[part :: 3 * effort or 1]
        if subject.equation == "burgers":
            first, second = (nu.reshape(-1, 1, 1, 1) for nu in (settings[:, 0], settings[::-1, 0]))
            u = first + (second - first) * u
        after = subject.scheme.step(model_at(subject, settings, dimensions), u)
        yield worst(gain(kind, u, after), settings, False, u)


def replay(subject, kind, span, nu, values, steps):
    """The gain in the last step of someone else's counterexample on a line. This decides whether
    it is one. On Burgers' equation, nu is that of the fastest state."""
    u, settings = np.reshape(values, (1, 1, -1, 1)), np.array([[nu, 0, 0, 1]])
    if subject.equation == "burgers":
        u = u * abs(nu) / abs(u).max()
    speeds = u if subject.equation == "burgers" else np.array(nu)
    # A quoted number has nine digits.
    if speeds.min() < span.low - 1e-8 or speeds.max() > span.high + 1e-8:
        return Finding(0, "a counterexample that is outside the range", True)
    model = model_at(subject, settings, 1)
    before, after = (subject.scheme.run(model, u, count) for count in (steps - 1, steps))
    return worst(gain(kind, before, after) / np.ptp(u), settings, True, u)


def growth_in_a_run(subject, ranges, dimensions, effort):
    """The rate at which noise passes 100 times its first size."""
    chance, trials, steps = np.random.default_rng(3), 24 * dimensions, 1200 * effort
    settings = draw_settings(subject, ranges, dimensions, effort, trials, chance)
    shape = (12, 1) if dimensions == 1 else (6, 6)
    u = chance.uniform(-1, 1, (trials, subject.unknowns, *shape))
    after = subject.scheme.run(model_at(subject, settings, dimensions), u, steps)
    return worst(np.log(abs(after).max(FIELD_AXES) / 100) / steps, settings, False, u)


def change_of_total(subject, dimensions):
    """A total that does not cancel shows on almost any data, so this decides either way. Half of
    the trials have a linear flux, and the others a quartic one."""
    chance, trials = np.random.default_rng(4), 64
    reach = 0.1 if subject.is_implicit else 2.5
    settings = chance.uniform([-reach, -reach, 0, 0.5], [reach, reach, reach / 3, 2], (trials, 4))
    if subject.matrices:
        settings = abs(settings)
    model = model_at(subject, settings, dimensions)
    if not subject.equation:
        bend = chance.choice([0, reach / 50], (trials, 1, 1, 1))
        model.fluxes = [Polynomial(f.terms[0][1], bend, -bend, bend) for f in model.fluxes]
        model.varies, model.stretch = True, 0.08 * subject.takes_stretch
    u = chance.uniform(-1, 1, (trials, subject.unknowns, 9, 7 if dimensions == 2 else 1))
    after = subject.scheme.step(model, u, u[:, :, ::-1])
    sizes = model.gap(u.shape[-2], 0) if model.stretch else 1
    change = abs(((after - u) * sizes).sum(CELL_AXES)).max(1)
    return worst(change / (abs(after) + abs(u)).sum(FIELD_AXES), settings, True)


def findings(subject, kind, ranges, dimensions, effort):
    if kind == "conservative":
        return [change_of_total(subject, dimensions)]
    if subject.is_linear and subject.equation != "burgers":
        settings = settings_in(subject, ranges, dimensions, effort)
        if kind == "stable":
            return [growth_of_waves(subject, settings, dimensions, effort)]
        return [excess_of_weights(subject, kind, settings, dimensions, effort)]
    if kind == "stable":
        return [growth_in_a_run(subject, ranges, dimensions, effort)]
    return list(gain_on_rough_data(subject, kind, ranges, dimensions, effort))


def search(subject, kind, ranges, effort=USUAL):
    """`ranges` maps "nu" and "r" to a Range. A glance looks only at the most dimensions."""
    with np.errstate(all="ignore"):
        return max(
            (
                finding
                for dimensions in subject.dimensions[0 if effort else -1 :]
                for finding in findings(subject, kind, ranges, dimensions, effort)
            ),
            key=lambda finding: finding.excess,
        )
