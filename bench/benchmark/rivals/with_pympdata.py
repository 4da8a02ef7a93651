"""MPDATA of two passes in PyMPDATA, whose time loop is compiled for the size of the grid."""

from __future__ import annotations

import numpy as np

from ..problems import Problem
from ..race import Run, Stepper

TICK = 1e-9  # seconds: `advance` returns the time of a step by CPython's clock


def prepare(problem: Problem, cells: int) -> Stepper:
    import PyMPDATA
    from PyMPDATA.boundary_conditions import Periodic

    options = PyMPDATA.Options(n_iters=2)
    initial = problem.initial(cells)
    ring = {"halo": options.n_halo, "boundary_conditions": (Periodic(),)}
    solver = PyMPDATA.Solver(
        stepper=PyMPDATA.Stepper(options=options, grid=(cells,), n_threads=1),
        advectee=PyMPDATA.ScalarField(initial.copy(), **ring),
        advector=PyMPDATA.VectorField((np.full(cells + 1, problem.ratio),), **ring),
    )
    solver.advance(1)  # Numba compiles here

    def run(steps: int, _wants_state: bool) -> Run:
        solver.advectee.get()[:] = initial
        # Its own clock leaves out the milliseconds that Numba takes to enter the loop.
        seconds = steps * solver.advance(steps) * TICK
        return Run(cells * steps, seconds, solver.advectee.get())

    return run
