"""Times courant against its rivals, checks that they agree, and prints a table in Markdown.

The status is 1 if a run fails or results differ. A missed target is only reported.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import report
from .cases import Setup, all_cases
from .memory import Footprint, all_footprints
from .race import Case, race
from .tools import BENCH, Failure

SECONDS = 0.2  # the length of one timing, unless the runner's fewest steps take longer
QUICK_SECONDS = 0.02


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text, re.IGNORECASE)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--env", metavar="DIR", help="keep the peers in this virtual environment, and reuse it")
    add("--only", metavar="PATTERN", type=_pattern, default="", help="a regex on cases' names")
    add("--repeats", metavar="N", type=int, help="timings of each runner (3, or 1 if quick)")
    default = BENCH.parent / "build" / "courant"
    add("--courant", metavar="PATH", type=Path, default=default, help="the program to time")
    add("--quick", action="store_true", help="small grids and short runs, to see that all works")
    return parser


def _print_table(
    heading: str, cases: Sequence[Case | Footprint], repeats: int, seconds: float
) -> list[str]:
    """Returns the names of the cases that failed."""
    failed = []
    if cases:
        print(heading, flush=True)
    for case in cases:
        try:
            if isinstance(case, Case):
                rows = list(report.speed_rows(case, race(case, repeats, seconds)))
            else:
                rows = [report.memory_row(case, case.copies())]
        except Failure as failure:
            print(f"bench: {case.name}: {failure}", file=sys.stderr)
            rows = [report.failed_row(case.name)]
            failed.append(case.name)
        print(*rows, sep="\n", flush=True)
    return failed


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    setup = Setup(options.courant.resolve(), options.quick)
    repeats = options.repeats if options.repeats is not None else 1 if setup.quick else 3
    seconds = QUICK_SECONDS if setup.quick else SECONDS
    cases = [case for case in all_cases(setup) if options.only.search(case.name)]
    footprints = [case for case in all_footprints(setup) if options.only.search(case.name)]
    if repeats < 1:
        parser.error("--repeats must be at least 1")
    if not (setup.program.is_file() and os.access(setup.program, os.X_OK)):
        parser.error(f"{setup.program} is not a program: build courant, or give --courant")
    if not cases and not footprints:
        names = [c.name for c in all_cases(setup)] + [f.name for f in all_footprints(setup)]
        parser.error("--only matches none of:\n  " + "\n  ".join(names))

    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)  # PyClaw, too, leaves a log in the current folder
        try:
            print(*report.preamble(repeats, setup.quick), sep="\n")
        except Failure as failure:
            sys.exit(f"bench: {failure}")
        failed = _print_table(report.SPEED_HEADING, cases, repeats, seconds)
        failed += _print_table(report.MEMORY_HEADING, footprints, repeats, seconds)
    if failed:
        sys.exit("bench: FAILED: " + "; ".join(failed))


if __name__ == "__main__":
    main()
