"""The solver, from Python, through ctypes and NumPy: python3 ring.py ./libwave.so

A sine goes once round a ring. Fromm's scheme must quarter its error when the cells are halved.
"""

import ctypes
import math
import sys
from ctypes import POINTER, c_bool, c_double, c_int, c_ssize_t, c_void_p

import numpy as np
from numpy.typing import NDArray

COURANT_OK = 0
COURANT_PERIODIC = 1


# These four follow the structures of wave.h, member for member.
class Params(ctypes.Structure):
    _fields_ = [("c", c_double)]


class Boundary(ctypes.Structure):
    _fields_ = [("rule", c_int), ("value", c_double), ("function", c_void_p), ("context", c_void_p)]


class Axis(ctypes.Structure):
    _fields_ = [
        ("lower", c_double),
        ("upper", c_double),
        ("cells", c_ssize_t),
        ("nodes", c_bool),
        ("left", Boundary),
        ("right", Boundary),
        ("positions", c_void_p),
    ]


class Timing(ctypes.Structure):
    _fields_ = [("cfl", c_double), ("dt", c_double)]


def load(path: str) -> ctypes.CDLL:
    kernel = ctypes.CDLL(path)
    state = np.ctypeslib.ndpointer(np.float64, ndim=1, flags="C_CONTIGUOUS")
    kernel.wave_create.argtypes = [POINTER(Params), POINTER(Axis), Timing, POINTER(c_void_p)]
    kernel.wave_set_state.argtypes = [c_void_p, c_double, state]
    kernel.wave_advance.argtypes = [c_void_p, c_double]
    kernel.wave_get_state.argtypes = [c_void_p, state]
    kernel.wave_destroy.argtypes = [c_void_p]
    kernel.wave_destroy.restype = None
    return kernel


def check(status: int) -> None:
    if status != COURANT_OK:
        raise RuntimeError(f"the solver failed with status {status}")


def carry(kernel: ctypes.CDLL, u: NDArray[np.float64], c: float, t: float) -> NDArray[np.float64]:
    """What becomes of u, on a ring of length 1, after a time t at the speed c."""
    periodic = Boundary(rule=COURANT_PERIODIC)
    axis = Axis(lower=0, upper=1, cells=len(u), left=periodic, right=periodic)
    solver, result = c_void_p(), np.empty_like(u)
    check(kernel.wave_create(Params(c=c), axis, Timing(cfl=0.8), solver))
    try:
        check(kernel.wave_set_state(solver, 0, u))
        check(kernel.wave_advance(solver, t))
        check(kernel.wave_get_state(solver, result))
    finally:
        kernel.wave_destroy(solver)
    return result


def error(kernel: ctypes.CDLL, cells: int) -> float:
    u = np.sin(2 * np.pi * (np.arange(cells) + 0.5) / cells)
    return float(np.abs(carry(kernel, u, c=2, t=0.5) - u).max())


if __name__ == "__main__":
    wave = load(sys.argv[1])
    order = math.log2(error(wave, 100) / error(wave, 200))
    print(f"the order is {order:.3f}, and should be 2")
    sys.exit(0 if abs(order - 2) < 0.05 else 1)
