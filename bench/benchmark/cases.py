"""What is timed, against whom, and the ratio that it should reach."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from . import problems
from .courant import Courant
from .problems import Problem
from .race import Case, Runner, Target
from .rivals import in_c, with_clawpack, with_devito, with_pympdata, with_pystencils

MC = "flux_limited(mc)"
WAVES = "wave_propagation(mc)"
SPLIT_WAVES = "dimension_split(wave_propagation)"
IN_CACHE = 4096
TILED_STEPS = 128  # two of courant's deepest passes over memory
UNTILED_STEPS = 8  # where each step is a pass
FLAT = 0.8  # of the rate on the smallest grid


@dataclass(frozen=True)
class Setup:
    program: Path
    quick: bool

    def large(self, cells: int, axes: int = 1) -> int:
        """The side of a large grid, which has a 64th of the cells in a quick run."""
        return cells // (64 if axes == 1 else 8) if self.quick else cells


def title(work: str, problem: Problem, cells: int) -> str:
    return f"{work}, {cells:,}" if problem.axes == 1 else f"{work}, {cells} x {cells}"


def _against(
    work: str, ours: Courant, rivals: list[tuple[Runner, float | None]], steps: int = TILED_STEPS
) -> Case:
    runners = [Runner("courant", ours.prepare, steps), *(rival for rival, _ in rivals)]
    targets = [Target("courant", rival.name, ratio) for rival, ratio in rivals]
    return Case(title(work, ours.problem, ours.cells), runners, targets)


def _clawpack(problem: Problem, cells: int, limited: bool = True) -> Runner:
    return Runner("Clawpack", partial(with_clawpack.prepare, problem, cells, limited))


def _scalar_laws(setup: Setup) -> Iterator[Case]:
    for work, kernel, problem, scheme in [
        ("Lax-Wendroff", "lax_wendroff", problems.ADVECTION, "lax_wendroff"),
        ("MC advection", "advection_mc", problems.ADVECTION, MC),
        ("MC Burgers", "burgers_mc", problems.BURGERS, MC),
    ]:
        for cells in (IN_CACHE, setup.large(1 << 23)):
            yardstick = partial(in_c.yardstick, kernel, cells)
            by_hand = partial(in_c.library, "by_hand.c", kernel, problem, cells)
            textbook = partial(in_c.library, "textbook.c", kernel, problem, cells)
            rivals: list[tuple[Runner, float | None]] = [
                (Runner("yardstick", yardstick, in_c.YARDSTICK_DEPTH), 0.9),
                (_clawpack(problem, cells, limited=scheme == MC), 20),
                (Runner("textbook C", textbook), None),
                (Runner("by hand", by_hand, in_c.BY_HAND_DEPTH), None),
            ]
            case = _against(work, Courant(setup.program, problem, scheme, cells), rivals)
            yield replace(case, targets=[*case.targets, Target("by hand", "yardstick", 1)])


def _adaptive_step(setup: Setup) -> Iterator[Case]:
    fixed = Courant(setup.program, problems.BURGERS, MC, IN_CACHE)
    adaptive = replace(fixed, cfl=problems.BURGERS.ratio)
    # Their steps differ, so they agree only to the truncation error, and before the shock forms.
    runners = [
        Runner("fixed dt", fixed.prepare, TILED_STEPS),
        Runner("adaptive dt", adaptive.prepare, TILED_STEPS, tolerance=1e-6),
    ]
    name = title("MC Burgers, adaptive dt", fixed.problem, fixed.cells)
    yield Case(name, runners, [Target("adaptive dt", "fixed dt", 0.8)], checked_steps=512)


def _systems(setup: Setup) -> Iterator[Case]:
    for work, problem in [("Euler", problems.SOD), ("shallow water", problems.DAM_BREAK)]:
        for cells in (IN_CACHE, setup.large(1 << 20)):
            ours = Courant(setup.program, problem, WAVES, cells)
            yield _against(work, ours, [(_clawpack(problem, cells), 6)])


def _explicit_heat(setup: Setup) -> Iterator[Case]:
    """To reach a ratio against each peer is to reach it against the better."""
    rod, plate = setup.large(1 << 23), setup.large(2900, axes=2)
    for work, problem, cells, threads, ratio in [
        ("heat 1-D", problems.ROD, IN_CACHE, 1, 1),
        ("heat 1-D", problems.ROD, rod, 1, 2),
        ("heat 2-D", problems.PLATE, 200, 1, 1),
        ("heat 2-D", problems.PLATE, plate, 1, 2),
        ("heat 2-D on 2 threads", problems.PLATE, plate, 2, None),
    ]:
        peers = [
            Runner("Devito", partial(with_devito.prepare, problem, cells, threads)),
            Runner("pystencils", partial(with_pystencils.prepare, problem, cells, threads)),
        ]
        scheme = "heat_explicit" if problem.axes == 1 else "heat_explicit_2d"
        ours = Courant(setup.program, problem, scheme, cells, threads=threads)
        yield _against(work, ours, [(peer, ratio) for peer in peers])


def _mpdata(setup: Setup) -> Iterator[Case]:
    for cells in (IN_CACHE, setup.large(1 << 23)):
        ours = Courant(setup.program, problems.POSITIVE, "mpdata", cells)
        peer = Runner("PyMPDATA", partial(with_pympdata.prepare, ours.problem, cells))
        yield _against("MPDATA", ours, [(peer, 2)])


def _implicit_heat(setup: Setup) -> Iterator[Case]:
    for work, scheme, problem, cells, ratio in [
        ("Crank-Nicolson", "crank_nicolson", problems.STIFF_ROD, IN_CACHE, 3),
        ("Crank-Nicolson", "crank_nicolson", problems.STIFF_ROD, setup.large(1 << 22), 3),
        ("ADI", "adi", problems.STIFF_PLATE, setup.large(1024, axes=2), 5),
    ]:
        ours = Courant(setup.program, problem, scheme, cells)
        lapack = Runner("dgtsv", partial(in_c.around_dgtsv, scheme, problem, cells))
        yield _against(work, ours, [(lapack, ratio)], steps=4 * UNTILED_STEPS)


def _scale(setup: Setup) -> Iterator[Case]:
    burgers = Courant(setup.program, problems.BURGERS, MC, setup.large(1 << 23))
    gas = Courant(setup.program, problems.QUADRANTS, SPLIT_WAVES, setup.large(1024, 2), cfl=0.9)
    for work, one, steps in [
        ("MC Burgers", burgers, TILED_STEPS),
        ("Euler 2-D", gas, UNTILED_STEPS),
    ]:
        for name, two in [
            ("2 threads", replace(one, threads=2)),
            ("2 ranks", replace(one, ranks=2)),
        ]:
            runners = [Runner("one", one.prepare, steps), Runner(name, two.prepare, steps, 0)]
            heading = title(f"{work} on {name}", one.problem, one.cells)
            yield Case(heading, runners, [Target(name, "one", 1.7)], same_steps=True)


def _growth(setup: Setup) -> Iterator[Case]:
    runners = []
    for cells, steps in [(10**6, 4 * TILED_STEPS), (10**7, TILED_STEPS), (10**8, TILED_STEPS)]:
        ours = Courant(setup.program, problems.ADVECTION, MC, setup.large(cells))
        runners.append(Runner(f"{ours.cells:,} cells", ours.prepare, steps, tolerance=None))
    targets = [Target(runner.name, runners[0].name, FLAT) for runner in runners[1:]]
    yield Case("MC advection as the grid grows", runners, targets, same_steps=True)


def all_cases(setup: Setup) -> Iterator[Case]:
    yield from _scalar_laws(setup)
    yield from _adaptive_step(setup)
    yield from _systems(setup)
    yield from _explicit_heat(setup)
    yield from _mpdata(setup)
    yield from _implicit_heat(setup)
    yield from _scale(setup)
    yield from _growth(setup)
