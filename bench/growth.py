#!/usr/bin/env python3
"""Shows how compile time grows with a description: the catalogue's largest schemes, in many copies.

Every copy has its own constants, so the compiler can share no work between them.
"""

import argparse
import os
import re
import resource
import subprocess
import tempfile
from pathlib import Path

SHAPES = [
    # scheme, equation, how copy number {k} makes the field v{k}
    ("sharp_front", "bistable", "step(copy{k}, v{before}, dt / {k}.5)"),
    ("douglas_gunn", "heat", "step(copy{k}, v{before}, dt / {k}.5)"),
    ("wave_propagation", "euler", "(v{before} + step(copy{k}, (1 + 1/{k}) * u, dt)) / 2"),
]
COPIES = [1, 3, 10]
KERNEL_FLAGS = ["-O2", "-march=native", "-DCOURANT_KERNEL_ONLY", "-c", "-o", os.devnull]


def processor_seconds(*command: str | Path) -> float:
    """The least of three timings."""
    timings = []
    for _ in range(3):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        timings.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return float(min(timings))


def description(source: str, scheme: str, use: str, copies: int) -> str:
    numbers = range(1, copies + 1)
    text = "".join(re.sub(rf"scheme {scheme}\b", f"scheme copy{k}", source) for k in numbers)
    lets = "".join(f"  let v{k} = {use.format(k=k, before=k - 1)}\n" for k in numbers)
    return f"{text}scheme many {{\n  let v0 = u\n{lets}  u[n+1] = v{copies}\n}}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--courant", type=Path, default=Path(__file__).parents[1] / "build/courant")
    courant = parser.parse_args().courant
    print("| scheme | copies | seconds in courant | seconds in Clang |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "many.cfl")
        for scheme, equation, use in SHAPES:
            source = subprocess.check_output([courant, "show", scheme], text=True)
            for copies in COPIES:
                path.write_text(description(source, scheme, use, copies))
                options = ["--equation", equation, "--name", "many", "-o", folder]
                ours = processor_seconds(courant, "emit", "many", "-f", path, *options)
                theirs = processor_seconds("clang", *KERNEL_FLAGS, path.with_suffix(".c"))
                print(f"| {scheme} | {copies} | {ours:.2f} | {theirs:.2f} |", flush=True)


if __name__ == "__main__":
    main()
