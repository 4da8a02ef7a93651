"""Runs commands and compiles the C programs, in the scratch folder that is the current one."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
from collections.abc import Mapping
from functools import cache
from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent


class Failure(Exception):
    """A command failed or results differ, so the case has no figures."""


class Missing(Exception):
    """A rival is not on this machine. The rest of its case goes on."""


def output_of(*command: object, environment: Mapping[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    variables = {**os.environ, **(environment or {})}
    try:
        done = subprocess.run(words, capture_output=True, text=True, env=variables, check=False)
    except OSError as error:
        raise Failure(f"{words[0]}: {error.strerror}") from error
    if done.returncode:
        raise Failure(f"{shlex.join(words)} ended with status {done.returncode}\n{done.stderr}")
    return done.stdout


def c_compiler() -> str:
    """The one that courant would choose."""
    return os.environ.get("COURANT_CC") or shutil.which("clang") or os.environ.get("CC", "cc")


@cache
def compiled(source: str, *flags: str) -> Path:
    built = Path(source).with_suffix(".built").resolve()
    options = ["-O3", "-march=native", "-ffp-contract=fast"]
    output_of(c_compiler(), *options, BENCH / source, *flags, "-lm", "-o", built)
    return built
