#!/usr/bin/env python3
"""The advection chapter: what three schemes make of a Gaussian of height 1."""

from experiments import Table, main, run

DT = 0.05


def figure(title: str, problem: str, scheme: str, step_counts: list[str]) -> Table:
    def pulse(steps: str) -> list[str]:
        done = run(problem, scheme, "--until", f"{steps} * {DT}")
        height, place = max(zip(done.u, done.x))
        return [f"{int(steps) * DT:g}", f"{height:.4f}", f"{place:.3f}", f"{done.l1:.4e}"]

    return Table(title, ["steps", "t", "height", "place", "L1 error"], step_counts, pulse)


main(
    __doc__,
    figure("Figure 2.4: upwind", "gaussian", "upwind", ["50", "100", "150", "200"]),
    figure("Figure 2.7: Lax", "narrow_gaussian", "lax_friedrichs", ["100", "150", "200"]),
    figure("Figure 2.11: Lax-Wendroff", "circling_gaussian", "lax_wendroff", ["400", "800"]),
)
