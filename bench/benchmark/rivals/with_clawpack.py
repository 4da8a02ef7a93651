"""Clawpack's classic solver through PyClaw, with the time in its Fortran step counted apart."""

from __future__ import annotations

import logging
import time
from typing import Any

import numpy as np

from ..problems import ADVECTION, BURGERS, DAM_BREAK, GAMMA, GRAVITY, SOD, Problem
from ..race import Run, Stepper

# Each problem's Riemann solver, and the constants that it reads.
SOLVERS: dict[Problem, tuple[str, dict[str, float]]] = {
    ADVECTION: ("advection_1D", {"u": 1.0}),
    BURGERS: ("burgers_1D", {"efix": True}),
    SOD: ("euler_with_efix_1D", {"gamma": GAMMA, "gamma1": GAMMA - 1}),
    DAM_BREAK: ("shallow_roe_with_efix_1D", {"grav": GRAVITY}),
}


class _TimedFortran:
    """Stands in for PyClaw's Fortran module.

    It brings the work arrays, or the wrapper would allocate them in every step, on Fortran's time.
    """

    def __init__(self, solver: Any, cells: int) -> None:
        self.module = solver.fmod
        self.seconds = 0.0
        parts, waves = solver.num_eqn, solver.num_waves
        shapes = {"f": [parts], "wave": [parts, waves], "s": [waves], "dtdx": []}
        shapes["amdq"] = shapes["apdq"] = [parts]
        length = cells + 2 * solver.num_ghost
        self.work = {name: np.ones([*shape, length], order="F") for name, shape in shapes.items()}

    def step1(self, *arguments: object) -> Any:
        start = time.perf_counter()
        result = self.module.step1(*arguments, **self.work)
        self.seconds += time.perf_counter() - start
        return result


def prepare(problem: Problem, cells: int, limited: bool) -> Stepper:
    from clawpack import pyclaw, riemann

    logging.disable(logging.INFO)  # PyClaw sends every package's log to standard output
    name, constants = SOLVERS[problem]
    solver = pyclaw.ClawSolver1D(getattr(riemann, name))
    solver.kernel_language = "Fortran"
    solver.limiters = pyclaw.limiters.tvd.MC if limited else 0
    rule = pyclaw.BC.periodic if problem.unknowns == 1 else pyclaw.BC.extrap
    solver.bc_lower[0] = solver.bc_upper[0] = rule
    solver.dt_variable = False

    domain = pyclaw.Domain(pyclaw.Dimension(0.0, float(problem.length), cells, name="x"))
    state = pyclaw.State(domain, problem.unknowns)
    state.problem_data.update(constants)
    initial = problem.initial(cells)
    state.q[...] = initial
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = problem.ratio * problem.length / cells
    fortran = solver.fmod = _TimedFortran(solver, cells)

    def run(steps: int, _wants_state: bool) -> Run:
        state.q[...] = initial
        solution.t = fortran.seconds = 0.0
        start = time.perf_counter()
        for _ in range(steps):
            solver.evolve_to_time(solution)
        in_python = time.perf_counter() - start - fortran.seconds
        return Run(cells * steps, fortran.seconds, np.squeeze(state.q), python_seconds=in_python)

    return run
