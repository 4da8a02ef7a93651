"""Arrays laid out for vector loads."""

from __future__ import annotations

import numpy as np

from ..problems import Array

LINE = 8  # doubles in a cache line
MARGIN = 128  # as kernel.h promises


def aligned(size: int, first: int = 0) -> Array:
    """Ones, with element `first` at the start of a cache line and a margin at either end.

    Every page is written here, so that no fault is timed.
    """
    memory = np.ones(size + 2 * MARGIN + LINE)
    start = MARGIN + (-memory.ctypes.data // memory.itemsize - first) % LINE
    return memory[start : start + size]
