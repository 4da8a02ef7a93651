"""What the papers' scripts share: running courant, and printing a table."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILT = Path(__file__).resolve().parents[2] / "build" / "courant"
COURANT = os.environ.get("COURANT") or shutil.which(BUILT) or "courant"


@dataclass
class Run:
    x: list[float]
    u: list[float]
    steps: int
    l1: float
    linf: float


@dataclass
class Table:
    """A row for each of the cases: the case itself, and then what `measure` makes of it."""

    title: str
    headings: Sequence[str]
    cases: Sequence[str]
    measure: Callable[[str], Sequence[object]]


def ask(*arguments: object) -> Any:
    command = [COURANT, *map(str, arguments), "--json"]
    try:
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    except FileNotFoundError:
        sys.exit(f"'{COURANT}' was not found: build or install courant, or name it in COURANT")
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)


def run(problem: str, scheme: str, *options: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "u.csv"
        report = ask("run", problem, "-s", scheme, "-o", path, *options)
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    x, u = ([float(row[name]) for row in rows] for name in "xu")
    return Run(x, u, report["steps"], report["error"]["u"]["l1"], report["error"]["u"]["linf"])


def errors_and_range(problem: str, scheme: str, *options: object) -> list[str]:
    done = run(problem, scheme, *options)
    return [f"{done.l1:.4e}", f"{min(done.u):.3f}", f"{max(done.u):.3f}"]


def comparison(title: str, problem: str, schemes: Sequence[str], *options: object) -> Table:
    headings = ["scheme", "L1 error", "least u", "greatest u"]
    return Table(title, headings, schemes, lambda s: errors_and_range(problem, s, *options))


def main(description: str, *tables: Table) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="only the first row of each table")
    count = 1 if parser.parse_args().quick else None
    print(description)
    for table in tables:
        rows = [list(table.headings)]
        rows += [[case, *map(str, table.measure(case))] for case in table.cases[:count]]
        widths = [max(map(len, column)) for column in zip(*rows)]
        print(f"\n{table.title}")
        for row in rows:
            print("  " + "  ".join(map(str.ljust, row, widths)).rstrip(), flush=True)
