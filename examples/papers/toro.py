#!/usr/bin/env python3
"""Toro's lecture: non-linear methods for scalar equations."""

import math

from experiments import Table, comparison, main, run

WAF = "waf_source(lax_wendroff)"


def convergence(cells: str) -> list[object]:
    coarse, fine = (run("decaying_sine", WAF, "--cells", n) for n in (int(cells) // 2, cells))
    order = math.log2(coarse.l1 / fine.l1)
    return [fine.steps, f"{fine.linf:.2e}", f"{fine.l1:.2e}", f"{order:.2f}"]


main(
    __doc__,
    Table(
        "The convergence table: WAF with a source, on a decaying sine",
        ["cells", "steps", "largest error", "L1 error", "order"],
        ["10", "20", "40", "80"],
        convergence,
    ),
    # The lecture gives no data for these two figures, so they take problems of the catalogue.
    comparison(
        "The schemes of figure 8, on a hump and a square wave",
        "pulse_and_square",
        ["godunov", "lax_wendroff", "waf(minmod)", "waf(superbee)"],
    ),
    comparison(
        "After figure 9: ADER and TVD schemes, on a sine that goes round 1000 times",
        "sine_wave",
        ["ader5", "waf(minmod)", "waf(superbee)", "muscl_hancock(van_leer)"],
        "--until=1000",
    ),
)
