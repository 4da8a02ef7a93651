"""The lines of the report, in Markdown."""

from __future__ import annotations

import os
import platform
import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from .memory import Footprint
from .race import ALLOWANCE, Case, Result
from .tools import c_compiler, compiled, output_of

PEERS = ["Clawpack", "Devito", "pystencils", "PyMPDATA"]
SPEED_HEADING = """
| case | timed | rate | against | rate | ratio | target | |
|---|---|--:|---|--:|--:|--:|---|"""
MEMORY_HEADING = """
| case | copies of the state | at most | |
|---|--:|--:|---|"""


def _row(*cells: str) -> str:
    return "| " + " | ".join(cells) + " |"


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _millions(rate: float) -> str:
    return f"{rate / 1e6:,.{0 if rate >= 1e8 else 1}f}"


def _version(peer: str) -> str:
    try:
        return f"{peer} {metadata.version(peer)}"
    except metadata.PackageNotFoundError:
        return f"{peer} is not installed"


def preamble(repeats: int, quick: bool) -> Iterator[str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    compiler = output_of(c_compiler(), "--version").splitlines()[0]
    processor = model[1] if model else platform.machine()
    yield f"- Machine: {processor}, {os.cpu_count()} CPUs; {compiler}."
    traffic, operations, lanes = map(float, output_of(compiled("roof.c")).split())
    yield (
        f"- Roof of one core: {traffic / 1e9:.1f} GB/s in a triad; "
        f"{operations / 1e9:.1f} GFLOP/s in FMAs on {lanes:.0f} doubles."
    )
    yield f"- Peers: {', '.join(map(_version, PEERS))}."
    yield (
        f"- Rates are millions of cell updates a second: medians of {repeats} timings, "
        f"or of as many as it takes to pass {repeats * ALLOWANCE:g} s."
    )
    if quick:
        yield "- This is a quick run on small grids: its figures say nothing about the targets."


def speed_rows(case: Case, result: Result) -> Iterator[str]:
    name = case.name
    for target in case.targets:
        subject, rival = target.subject, target.rival
        goal = "" if target.ratio is None else f"{target.ratio:g}"
        if reason := result.missing.get(subject) or result.missing.get(rival):
            yield _row(name, subject, "", rival, "", "", goal, f"not run: {reason}")
        else:
            ours, theirs = result.rate(subject), result.rate(rival)
            met = "" if target.ratio is None else _verdict(ours / theirs >= target.ratio)
            lines = [(rival, theirs, goal, met)]
            if share := result.python_share(rival):
                lines = [
                    (f"{rival}, Fortran alone", theirs, goal, met),
                    (f"{rival}, with Python's {share:.0%}", theirs * (1 - share), "", ""),
                ]
            for label, rate, goal, met in lines:
                figures = [_millions(ours), label, _millions(rate), f"{ours / rate:.2f}"]
                yield _row(name, subject, *figures, goal, met)
                name = ""
        name = ""


def memory_row(footprint: Footprint, copies: float) -> str:
    limit = footprint.limit
    return _row(footprint.name, f"{copies:.2f}", f"{limit:g}", _verdict(copies <= limit))


def failed_row(name: str) -> str:
    return _row(name, "**FAILED**")
