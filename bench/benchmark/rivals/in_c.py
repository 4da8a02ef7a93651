"""The rivals in C: the yardstick, which is a program, and the kernels of kernel.h."""

from __future__ import annotations

import ctypes
import time

from ..problems import Problem
from ..race import Run, Stepper
from ..tools import Failure, Missing, compiled, output_of
from .arrays import aligned

YARDSTICK_DEPTH = 16
BY_HAND_DEPTH = 32


def yardstick(kernel: str, cells: int) -> Stepper:
    program = compiled("yardstick.c")

    def run(steps: int, _wants_state: bool) -> Run:
        rate, mean_square = map(float, output_of(program, kernel, cells, steps).split())
        return Run(cells * steps, cells * steps / rate, mean_square=mean_square)

    return run


def library(source: str, kernel: str, problem: Problem, cells: int, *flags: str) -> Stepper:
    function = ctypes.CDLL(str(compiled(source, "-shared", "-fPIC", *flags)))[kernel]
    pointer, count = ctypes.c_void_p, ctypes.c_long
    function.argtypes = [pointer, pointer, count, count, ctypes.c_double]
    function.restype = pointer
    initial = problem.initial(cells)
    u, work = aligned(initial.size), aligned(4 * initial.size)

    def run(steps: int, _wants_state: bool) -> Run:
        u[:] = initial.ravel()
        start = time.perf_counter()
        address = function(u.ctypes.data, work.ctypes.data, cells, steps, problem.ratio)
        seconds = time.perf_counter() - start
        state = u if address == u.ctypes.data else work[: u.size]
        return Run(problem.size(cells) * steps, seconds, state.reshape(initial.shape))

    return run


def around_dgtsv(kernel: str, problem: Problem, cells: int) -> Stepper:
    try:
        return library("around_dgtsv.c", kernel, problem, cells, "-llapack")
    except Failure as error:
        raise Missing("around_dgtsv.c does not build; is LAPACK installed?") from error
