"""The problems as the rivals see them. courant's are in problems.cfl and the catalogue."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

Array = Any  # numpy's, of doubles; its types are absent when ours are checked
GAMMA = 1.4
GRAVITY = 1.0


@dataclass(frozen=True)
class Problem:
    name: str
    ratio: float  # dt / dx^power
    start: Callable[[int], Array] | None = None  # None if no rival solves it
    power: int = 1
    axes: int = 1
    length: int = 1
    unknowns: int = 1

    def initial(self, cells: int) -> Array:
        """The first state, in the shape of courant's output. It is shared: copy it."""
        assert self.start
        return _remembered(self.start, cells)

    def dt(self, cells: int) -> str:
        """The step as an expression, which courant evaluates exactly."""
        return f"{self.ratio} * ({self.length}/{cells})^{self.power}"

    def size(self, cells: int) -> int:
        return int(cells**self.axes)


@lru_cache(maxsize=1)
def _remembered(start: Callable[[int], Array], cells: int) -> Array:
    return start(cells)


def _centres(cells: int) -> Array:
    return (np.arange(cells) + 0.5) / cells


def _rippled(x: Array, width: float) -> Array:
    return np.sin(np.pi * x) * (1 + np.sin(x / width / 4) / 2)


def _sine(cells: int) -> Array:
    return 0.25 + 0.75 * np.sin(2 * np.pi * _centres(cells))


def _positive(cells: int) -> Array:
    return 1 + _rippled(_centres(cells), 1 / cells)


def _rod(cells: int) -> Array:
    return 1 + _rippled(np.linspace(0, 1, cells + 1), 1 / cells)


def _plate(cells: int) -> Array:
    nodes = np.linspace(0, 1, cells + 1)
    return 1 + np.outer(_rippled(nodes, 2 / cells), _rippled(nodes, 1 / cells))


def _two_states(cells: int, left: list[float], right: list[float]) -> Array:
    return np.where(_centres(cells) < 0.5, np.c_[left], np.c_[right])


def _sod(cells: int) -> Array:
    return _two_states(cells, [1, 0, 1 / (GAMMA - 1)], [0.125, 0, 0.1 / (GAMMA - 1)])


def _dam(cells: int) -> Array:
    return _two_states(cells, [3.0, 0], [1.0, 0])


ADVECTION = Problem("ring_advection", 0.8, _sine)
BURGERS = Problem("ring_burgers", 0.8, _sine)
POSITIVE = Problem("positive_ring", 0.8, _positive)
ROD = Problem("rippled_rod", 0.4, _rod, power=2)
PLATE = Problem("rippled_plate", 0.2, _plate, power=2, axes=2)
STIFF_ROD = Problem("rippled_rod", 2, _rod, power=2)
STIFF_PLATE = Problem("rippled_plate", 2, _plate, power=2, axes=2)
SOD = Problem("sod", 0.4, _sod, unknowns=3)
DAM_BREAK = Problem("dam_break", 0.4, _dam, length=10, unknowns=2)
QUADRANTS = Problem("four_quadrants", 0.35, axes=2, unknowns=4)
