#!/usr/bin/env python3
"""Shows what a cell costs in small patches, beside a large patch and the bare step.

All figures of a row come from one program, which takes its cases in turns and keeps the least
processor time of each.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

CASES = [
    # scheme, equation, the state at rest
    ("heat_explicit_2d", "heat", "1"),
    ("unsplit(godunov(hllc))", "euler_2d", "1, 0.1, 0.2, 2.5"),
    ("unsplit(kolgan(mc, hllc))", "euler_2d", "1, 0.1, 0.2, 2.5"),
]
UNSPLIT = """scheme unsplit(S: scheme = kolgan) {
  u[n+1] = step(S, u, dt, along = x) + step(S, u, dt, along = y) - u
}"""


def main() -> None:
    here = Path(__file__).resolve().parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--courant", type=Path, default=here.parent / "build/courant")
    courant = parser.parse_args().courant.resolve()
    print(
        "| scheme | 32² | 128² | ratio | 1024² in 32² | 1024² | ratio | interleaved | bare step |"
    )
    print("|---" + "|--:" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "unsplit.cfl").write_text(UNSPLIT)
        for scheme, equation, state in CASES:
            emit = [str(courant), "emit", scheme, "--equation", equation, "-f", "unsplit.cfl"]
            compiler = [os.environ.get("CC", "cc"), "-O2", "-march=native", f"-DSTATE={state}"]
            for command in [
                [*emit, "--name", "part", "--kernel-only", "-o", "."],
                [*emit, "--name", "whole", "-o", "."],
                [*compiler, "-I.", str(here / "patches.c"), "part.c", "whole.c", "-lm"],
            ]:
                subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            printed = subprocess.check_output([Path(folder, "a.out")], text=True)
            small, medium, cut, large, interleaved, bare = map(float, printed.split())
            row = [small, medium, small / medium, cut, large, cut / large, interleaved, bare]
            print(
                f"| `{scheme}` | " + " | ".join(f"{value:.2f}" for value in row) + " |", flush=True
            )


if __name__ == "__main__":
    main()
