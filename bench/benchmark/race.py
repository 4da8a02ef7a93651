"""Times the runners of one case in turns, and checks that their results agree."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .problems import Array
from .tools import Failure, Missing

# Programs round differently for thousands of steps; a wrong step or scheme shows well above this.
AGREEMENT = 1e-9
# Seconds for each repeat. A slower runner gets fewer timings, each of which averages more noise.
ALLOWANCE = 1.5


@dataclass(frozen=True)
class Run:
    updates: int  # cells times steps
    seconds: float  # stepping alone
    state: Array | None = None
    mean_square: float | None = None  # from a program that does not give its state
    python_seconds: float = 0  # spent around a compiled kernel, and not part of `seconds`


# Takes that many steps from the initial state. The flag says whether the result will be read.
Stepper = Callable[[int, bool], Run]


@dataclass(frozen=True)
class Runner:
    name: str
    prepare: Callable[[], Stepper]
    least_steps: int = 2  # it takes a multiple of these
    tolerance: float | None = AGREEMENT  # 0 is bit for bit; None solves another problem


@dataclass(frozen=True)
class Target:
    subject: str
    rival: str
    ratio: float | None = None


@dataclass(frozen=True)
class Case:
    name: str
    runners: Sequence[Runner]  # the first is the reference for the others' results
    targets: Sequence[Target]
    checked_steps: int = 2048  # the most over which results are compared
    same_steps: bool = False  # every runner takes its least steps, whatever its speed


@dataclass
class Result:
    runs: dict[str, list[Run]] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)

    def rate(self, name: str) -> float:
        return statistics.median(run.updates / run.seconds for run in self.runs[name])

    def python_share(self, name: str) -> float:
        runs = self.runs[name]
        return statistics.median(r.python_seconds / (r.python_seconds + r.seconds) for r in runs)


def _steps_to_last(seconds: float, stepper: Stepper, least: int) -> int:
    """Grows a trial until it is long enough to scale from. This also warms the runner up."""
    steps = least
    while (taken := stepper(steps, False).seconds) < seconds / 4:
        steps *= min(64, math.ceil(seconds / 3 / max(taken, 1e-9)))
    return least * math.ceil(steps * seconds / taken / least)


def _check(runner: Runner, run: Run, reference: Array, steps: int) -> None:
    if run.state is None:
        assert run.mean_square is not None
        gap = abs(run.mean_square - np.mean(reference**2))
    elif run.state.shape != reference.shape:
        raise Failure(f"{runner.name} has the shape {run.state.shape}, not {reference.shape}")
    else:
        gap = np.max(np.abs(run.state - reference))
        if runner.tolerance == 0 and run.state.tobytes() != reference.tobytes():
            raise Failure(f"{runner.name} is not bit for bit the same: it differs by {gap:.3g}")
    if not gap <= runner.tolerance:  # a NaN fails too
        raise Failure(f"{runner.name} differs from courant by {gap:.3g} after {steps} steps")


def race(case: Case, repeats: int, seconds: float) -> Result:
    result = Result()
    entrants: list[tuple[Runner, Stepper, int]] = []
    for runner in case.runners:
        try:
            stepper = runner.prepare()
        except (Missing, ImportError) as reason:
            result.missing[runner.name] = str(reason).splitlines()[0]
            continue
        steps = runner.least_steps
        if not case.same_steps:
            steps = _steps_to_last(seconds, stepper, steps)
        entrants.append((runner, stepper, steps))

    leader, reference, _ = entrants[0]
    references: dict[int, Array] = {}

    def timed_and_checked(runner: Runner, stepper: Stepper, steps: int) -> Run:
        """A timed run that is short enough serves as the check too."""
        checked = min(steps, case.checked_steps)
        if runner is leader:
            run = stepper(steps, checked == steps)
            if checked == steps:
                references[steps] = run.state
            return run
        run = stepper(checked, True)
        if checked not in references:
            references[checked] = reference(checked, True).state
        _check(runner, run, references[checked], checked)
        return run if checked == steps else stepper(steps, False)

    for turn in range(repeats):
        for runner, stepper, steps in entrants:
            timings = result.runs.setdefault(runner.name, [])
            if sum(timing.seconds for timing in timings) > repeats * ALLOWANCE:
                continue
            if turn == 0 and runner.tolerance is not None:
                run = timed_and_checked(runner, stepper, steps)
            else:
                run = stepper(steps, False)
            timings.append(replace(run, state=None))
    return result
