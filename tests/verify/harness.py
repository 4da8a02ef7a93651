"""Runs the courant command, which $COURANT names, as a user would."""

import csv
import json
import math
import os
import re
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests" / "reference"
COURANT = os.environ["COURANT"]


MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "HWLOC_COMPONENTS": "-opencl",  # or mpirun loads PoCL, which takes over its signals
    "ASAN_OPTIONS": "detect_leaks=0",  # Open MPI does not free all that it takes
}


# Yabe's cubic interpolated propagation, for a wind from the left. g is the gradient.
CIP = """
carry g[i] = (u[i+1] - u[i-1]) / (2*dx)
let v = flux'(u) * dt/dx
let a[i] = dx * (g[i] + g[i-1]) - 2 * (u[i] - u[i-1])
let b[i] = 3 * (u[i-1] - u[i]) + dx * (2*g[i] + g[i-1])
u[n+1] = u - dx*g * v + b * v^2 - a * v^3
solve gradient g[n+1, i]: g[n+1, i] = g[i] + (3*a[i] * v[i]^2 - 2*b[i] * v[i]) / dx
"""


@dataclass
class Solution:
    x: list
    u: list
    report: dict

    def error(self, norm="l1", unknown="u"):
        return self.report["error"][unknown][norm]

    def distance(self, exact):
        """The L1 distance from a function of x."""
        return (self.x[1] - self.x[0]) * sum(abs(u - exact(x)) for x, u in zip(self.x, self.u))


def table(path):
    with open(path, encoding="utf-8") as rows:
        return list(csv.DictReader(rows))


def problem(**settings):
    """The text of a problem called `p`: by default, a sine on a ring. A list is several lines."""
    defaults = {
        "equation": "advection",
        "domain": "0 .. 1",
        "cells": 50,
        "boundary": "periodic",
        "initial": "sin(2*pi*x)",
        "scheme": "flux_limited",
        "until": 0.25,
    }
    if "dt" not in settings:
        defaults["cfl"] = 0.4
    lines = []
    for word, value in {**defaults, **settings}.items():
        if word in ("initial", "exact") and isinstance(value, (str, int, float)):
            value = [f"u = {value}"]
        if value is not None:
            lines += [
                f"  {word} {item}\n" for item in (value if isinstance(value, list) else [value])
            ]
    return "problem p {\n" + "".join(lines) + "}\n"


def cell_values(values):
    """Settings for a grid of unit cells that starts with these values."""
    choices = "".join(f"if x < {k + 1} then {value!r} else " for k, value in enumerate(values))
    return {"domain": f"0 .. {len(values)}", "cells": len(values), "initial": choices + "0"}


def crossing(solution):
    """Where u first falls through 1/2."""
    x, u = solution.x, solution.u
    k = next(k for k in range(len(u) - 1) if u[k] >= 0.5 > u[k + 1])
    return x[k] + (x[k + 1] - x[k]) * (u[k] - 0.5) / (u[k] - u[k + 1])


def variation(u):
    return sum(abs(b - a) for a, b in zip(u, u[1:] + u[:1]))


def on_ranks(case, ranks, *arguments, env=None, **options):
    launcher = ["mpirun", "--oversubscribe", "--quiet", "-n", ranks]
    done = case.execute(
        *launcher, COURANT, "run", *arguments, env={**MPI, **(env or {})}, **options
    )
    # Open MPI's own notice where /sys is not mounted, as in a chroot.
    done.stderr = re.sub(r"^\[hwloc/.*\n", "", done.stderr, flags=re.MULTILINE)
    return done


class CourantCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, *command, status=0, env=None, timeout=120, **options):
        done = subprocess.run(
            [str(word) for word in command],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def courant(self, *arguments, **options):
        return self.execute(COURANT, *arguments, **options)

    def write(self, text, name="case.cfl"):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run_problem(self, *arguments, **options):
        done = self.courant("run", *arguments, "--json", "-o", "u.csv", **options)
        rows = [[float(value) for value in row.values()] for row in table(self.folder / "u.csv")]
        x, *_, u = (list(column) for column in zip(*rows))
        return Solution(x, u, json.loads(done.stdout))

    def columns(self, *arguments):
        """The solution of a run, by the names in its header."""
        self.courant("run", *arguments, "-o", "u.csv")
        rows = table(self.folder / "u.csv")
        return {name: [float(row[name]) for row in rows] for name in rows[0]}

    def solve_system(self, *arguments, prelude="", **settings):
        return self.columns(self.write(prelude + problem(**settings)), *arguments)

    def solve(self, *arguments, prelude="", **settings):
        return self.run_problem(self.write(prelude + problem(**settings)), *arguments)

    def failure(self, *arguments, status, prelude="", **settings):
        """The message of a run that must fail."""
        path = self.write(prelude + problem(**settings))
        return self.courant("run", path, *arguments, status=status).stderr

    def catalogue(self, kind):
        entries = json.loads(self.courant("list", "--json").stdout)[kind]
        return {entry["name"]: entry["description"] for entry in entries}

    def observed_order(self, cells, unknown="u", **settings):
        coarse, fine = (
            self.solve(cells=count, **settings).error("l1", unknown) for count in (cells, 2 * cells)
        )
        return math.log2(coarse / fine)

    def assert_order(self, observed, order):
        """Limiters clip extrema, and so fall a little short on a finite grid."""
        self.assertGreater(observed, order - 0.15)
        self.assertLess(observed, order + 0.35)

    def assert_all_close(self, actual, expected, tolerance):
        self.assertEqual(len(actual), len(expected))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(actual, expected)), tolerance)

    def assert_printed_digits(self, value, printed):
        mantissa = printed.partition("e")[0]
        decimals = len(mantissa.partition(".")[2])
        self.assertEqual(f"{value:.{decimals}{'e' if 'e' in printed else 'f'}}", printed)
