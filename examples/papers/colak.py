#!/usr/bin/env python3
"""Colak's thesis: eight flux-limited methods on advection and on Burgers' equation."""

from experiments import Table, main, run

LIMITERS = ["donor_cell", "lax_wendroff", "beam_warming", "fromm"]
LIMITERS += ["minmod", "superbee", "mc", "van_leer"]


def advection(limiter: str) -> list[str]:
    once, five_times = (
        run("pulse_and_square", f"flux_limited({limiter})", "--until", t) for t in (1, 5)
    )
    return [f"{once.l1:.4e}", f"{five_times.l1:.4e}", f"{max(five_times.u):.3f}"]


def burgers(limiter: str) -> list[str]:
    return [f"{run('n_wave', f'flux_limited({limiter})', '--until', t).l1:.4e}" for t in (2, 12)]


main(
    __doc__,
    Table(
        "Chapter 4: a hump and a square wave, on 200 cells at nu = 0.8",
        ["limiter", "L1, t = 1", "L1, t = 5", "greatest u, t = 5"],
        LIMITERS,
        advection,
    ),
    Table(
        "Chapter 5: an N-wave on 40 cells, against the exact solution, which the thesis lacks",
        ["limiter", "L1, t = 2", "L1, t = 12"],
        LIMITERS,
        burgers,
    ),
)
