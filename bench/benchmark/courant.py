"""Runs `courant run`, on threads or on MPI ranks."""

from __future__ import annotations

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .problems import Problem
from .race import Run, Stepper
from .tools import BENCH, Failure, Missing, output_of


@dataclass(frozen=True)
class Courant:
    program: Path
    problem: Problem
    scheme: str
    cells: int
    cfl: float | None = None  # chooses each step anew, and runs for as long as the fixed ones would
    threads: int = 1
    ranks: int = 1

    def command(self, steps: int) -> list[object]:
        dt = self.problem.dt(self.cells)
        words: list[object] = []
        if self.ranks > 1:
            words += ["mpirun", "-n", self.ranks, "--mca", "btl", "self,vader"]
        words += [self.program, "run", self.problem.name, "-f", BENCH / "problems.cfl"]
        words += ["-s", self.scheme, "--cells", self.cells, "--until", f"{steps} * {dt}"]
        words += ["--dt", dt] if self.cfl is None else ["--cfl", self.cfl]
        return [*words, "--threads", self.threads, "--json"]

    def prepare(self) -> Stepper:
        if self.ranks > 1 and not shutil.which("mpirun"):
            raise Missing("there is no mpirun")
        return self.run

    def run(self, steps: int, wants_state: bool) -> Run:
        variables = {"OMP_NUM_THREADS": str(self.threads)}
        if self.ranks > 1 and os.geteuid() == 0:
            variables.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        solution = Path("u.npy")
        solution.unlink(missing_ok=True)
        output = ["-o", solution] if wants_state else []
        printed = output_of(*self.command(steps), *output, environment=variables)
        try:
            report = json.loads(printed)
        except json.JSONDecodeError as error:
            raise Failure(f"courant did not print one report; has it MPI?\n{printed}") from error
        if self.cfl is None and report["steps"] != steps:
            raise Failure(f"courant took {report['steps']} steps, not {steps}")
        updates = self.problem.size(self.cells) * report["steps"]
        return Run(updates, report["seconds"], np.load(solution) if wants_state else None)
