#!/usr/bin/env python3
"""Times courant against the hand-vectorised yardstick.c, in turns; prints medians and ratios."""

import argparse
import csv
import json
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
STEP_OVER_WIDTH = 0.8
STEPS_PER_TILE = 16  # the yardstick takes a whole number of these
CELLS_PER_TILE = 1024
AGREEMENT = 1e-9  # both round differently for tens of thousands of steps


@dataclass(frozen=True)
class Case:
    yardstick: str
    problem: str
    scheme: str


@dataclass(frozen=True)
class Timing:
    rate: float  # cell updates a second
    energy: float  # the mean of u^2, by which results are compared


CASES = [
    Case("lax_wendroff", "yardstick_advection", "lax_wendroff"),
    Case("advection_mc", "yardstick_advection", "flux_limited(mc)"),
    Case("burgers_mc", "yardstick_burgers", "flux_limited(mc)"),
]


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def time_yardstick(program: Path, case: Case, cells: int, steps: int) -> Timing:
    rate, energy = output_of(program, case.yardstick, cells, steps).split()
    return Timing(float(rate), float(energy))


def time_courant(courant: Path, case: Case, cells: int, steps: int, solution: Path) -> Timing:
    until = f"{steps} * {STEP_OVER_WIDTH} / {cells}"
    problem = [case.problem, "-f", HERE / "yardstick.cfl", "-s", case.scheme, "--until", until]
    options = ["--cells", cells, "--threads", 1, "--json", "-o", solution]
    result = json.loads(output_of(courant, "run", *problem, *options))
    with solution.open() as rows:
        energy = math.fsum(float(row["u"]) ** 2 for row in csv.DictReader(rows)) / cells
    return Timing(cells * result["steps"] / result["seconds"], energy)


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--courant", type=Path, default=HERE.parent / "build" / "courant")
    parser.add_argument("--cells", type=int, default=4096, help=f"a multiple of {CELLS_PER_TILE}")
    parser.add_argument("--updates", type=float, default=2e8, help="cell updates in each timing")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    if arguments.cells <= 0 or arguments.cells % CELLS_PER_TILE or arguments.repeats <= 0:
        parser.error(f"--cells is a positive multiple of {CELLS_PER_TILE}; --repeats is positive")
    return arguments


def main() -> None:
    arguments = read_arguments()
    cells = arguments.cells
    steps = STEPS_PER_TILE * math.ceil(arguments.updates / cells / STEPS_PER_TILE)
    print(f"{cells} cells, {steps} steps, one thread; millions of cell updates a second")
    print(f"{'kernel':<14}{'courant':>10}{'yardstick':>11}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        yardstick, solution = Path(folder) / "yardstick", Path(folder) / "u.csv"
        compiler = shutil.which("clang") or "cc"
        output_of(compiler, "-O3", "-march=native", HERE / "yardstick.c", "-lm", "-o", yardstick)
        for case in CASES:
            ours, theirs = [], []
            for _ in range(arguments.repeats):
                ours.append(time_courant(arguments.courant, case, cells, steps, solution))
                theirs.append(time_yardstick(yardstick, case, cells, steps))
            if not math.isclose(ours[0].energy, theirs[0].energy, rel_tol=AGREEMENT):
                sys.exit(f"{case.yardstick}: results differ: {ours[0]} against {theirs[0]}")
            our_rate = statistics.median(timing.rate for timing in ours) / 1e6
            their_rate = statistics.median(timing.rate for timing in theirs) / 1e6
            ratio = our_rate / their_rate
            print(f"{case.yardstick:<14}{our_rate:>10.0f}{their_rate:>11.0f}{ratio:>8.2f}")


if __name__ == "__main__":
    main()
