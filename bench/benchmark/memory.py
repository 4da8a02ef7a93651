"""The peak memory of a run, in copies of its state."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from . import problems
from .cases import MC, SPLIT_WAVES, TILED_STEPS, UNTILED_STEPS, Setup, title
from .courant import Courant
from .tools import compiled, output_of

TINY = 32  # cells along each axis
DOUBLE = 8  # bytes


@dataclass(frozen=True)
class Footprint:
    name: str
    run: Courant
    steps: int
    limit: float

    def copies(self) -> float:
        tiny = replace(self.run, cells=TINY)
        for run in (tiny, self.run):
            output_of(*run.command(1))  # or the peak could be the C compiler's
        state = DOUBLE * self.run.problem.unknowns * self.run.problem.size(self.run.cells)
        return (self._peak(self.run) - self._peak(tiny)) / state

    def _peak(self, run: Courant) -> int:
        return int(output_of(compiled("peak_memory.c"), *run.command(self.steps)).split()[-1])


def all_footprints(setup: Setup) -> Iterator[Footprint]:
    line, plane = setup.large(1 << 22), setup.large(1024, axes=2)
    for work, problem, scheme, cells, cfl, steps, limit in [
        ("MC advection", problems.ADVECTION, MC, line, None, TILED_STEPS, 2.2),
        ("WENO5", problems.ADVECTION, "weno5", line, None, UNTILED_STEPS, 2.2),
        ("Euler 2-D", problems.QUADRANTS, SPLIT_WAVES, plane, 0.9, UNTILED_STEPS, 2.2),
        ("leapfrog", problems.ADVECTION, "leapfrog", line, None, TILED_STEPS, 3.3),
    ]:
        run = Courant(setup.program, problem, scheme, cells, cfl)
        yield Footprint(title(f"memory of {work}", problem, cells), run, steps, limit)
