"""Explicit heat in Devito, whose operator holds the time loop."""

from __future__ import annotations

import numpy as np

from ..problems import Problem
from ..race import Run, Stepper


def prepare(problem: Problem, cells: int, threads: int) -> Stepper:
    import devito

    devito.configuration["log-level"] = "ERROR"
    initial = problem.initial(cells)
    grid = devito.Grid(shape=initial.shape, dtype=np.float64)
    u = devito.TimeFunction(name="u", grid=grid, space_order=2)

    # With the weights as numbers, the loop has the fewest operations.
    neighbours = sum(u.shift(d, side * d.spacing) for d in grid.dimensions for side in (-1, 1))
    update = (1 - 2 * problem.axes * problem.ratio) * u + problem.ratio * neighbours
    equation = devito.Eq(u.forward, update, subdomain=grid.interior)
    with devito.switchconfig(language="openmp" if threads > 1 else "C"):
        operator = devito.Operator(equation, opt=("advanced", {"openmp": threads > 1}))
    arguments = {"nthreads": threads} if threads > 1 else {}

    def run(steps: int, _wants_state: bool) -> Run:
        u.data[0] = u.data[1] = initial
        summary = operator.apply(time_m=0, time_M=steps - 1, **arguments)
        seconds = sum(section.time for section in summary.values())
        return Run(problem.size(cells) * steps, seconds, np.asarray(u.data[steps % 2]))

    return run
