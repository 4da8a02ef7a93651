"""Explicit heat in pystencils, with vector intrinsics on aligned rows of a fixed size.

Its own time loop is in Python, where a call costs more than a step in cache. So its kernel is
compiled here, with its own compiler and flags, inside a loop in C++. The pinned version accepts
an option for streaming stores but emits none, so that is not tried.
"""

from __future__ import annotations

import ctypes
import tempfile
import time
from pathlib import Path
from typing import Any

from ..problems import Array, Problem
from ..race import Run, Stepper
from ..tools import output_of
from .arrays import LINE, aligned

TIME_LOOP = """
extern "C" void advance(double *u, double *v, long steps) {
  for (long step = 0; step < steps; step++) {
    heat(u, v);
    double *old = u;
    u = v;
    v = old;
  }
}
"""


def _field(shape: tuple[int, ...]) -> Array:
    """Each row's first inner node starts a cache line."""
    row = -(-shape[-1] // LINE) * LINE
    rows = shape[0] if len(shape) > 1 else 1
    return aligned(rows * row, first=1).reshape(*shape[:-1], row)[..., : shape[-1]]


def _in_time_loop(kernel: Any) -> Any:
    from pystencils.include import get_pystencils_include_path
    from pystencils.jit.cpu import CompilerInfo

    headers = "".join(f"#include {name}\n" for name in sorted(kernel.required_headers))
    prelude = "#include <cstdint>\n#define RESTRICT __restrict__\n#define FUNC_PREFIX static\n"
    folder = Path(tempfile.mkdtemp(dir=".")).resolve()  # a path is loaded only once
    source, library = folder / "heat.cpp", folder / "heat.so"
    source.write_text(prelude + headers + kernel.get_c_code() + TIME_LOOP)
    compiler = CompilerInfo.get_default()
    flags = [*compiler.cxxflags(), *compiler.linker_flags(), "-I", get_pystencils_include_path()]
    output_of(compiler.cxx(), *flags, source, "-o", library)
    advance = ctypes.CDLL(str(library)).advance
    advance.argtypes = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_long]
    advance.restype = None
    return advance


def prepare(problem: Problem, cells: int, threads: int) -> Stepper:
    import pystencils

    initial = problem.initial(cells)
    levels = [_field(initial.shape), _field(initial.shape)]
    u, v = map(pystencils.Field.create_from_numpy_array, "uv", levels)
    neighbours = sum(u.neighbor(axis, side) for axis in range(problem.axes) for side in (-1, 1))
    update = (1 - 2 * problem.axes * problem.ratio) * u.center + problem.ratio * neighbours

    config = pystencils.CreateKernelConfig(target=pystencils.Target.auto_cpu())
    config.function_name = "heat"
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_aligned = True
    config.cpu.vectorize.assume_inner_stride_one = True
    if threads > 1:
        config.cpu.openmp.enable = True
        config.cpu.openmp.num_threads = threads
    kernel = pystencils.create_kernel(pystencils.Assignment(v.center, update), config)
    advance = _in_time_loop(kernel)

    def run(steps: int, _wants_state: bool) -> Run:
        levels[0][...] = levels[1][...] = initial
        start = time.perf_counter()
        advance(levels[0].ctypes.data, levels[1].ctypes.data, steps)
        return Run(problem.size(cells) * steps, time.perf_counter() - start, levels[steps % 2])

    return run
