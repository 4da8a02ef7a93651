#!/usr/bin/env python3
"""The course notes: finite differences for the wave, heat and Burgers equations."""

from experiments import Table, ask, comparison, main, run

WAVE = ["upwind", "forward_space", "ftcs", "lax_friedrichs", "euler_implicit", "leapfrog"]
WAVE += ["lax_wendroff", "richtmyer", "maccormack", "beam_warming", "trapezoidal_implicit"]
WAVE += ["burstein_mirin", "warming_kutler_lomax"]
HEAT = ["heat_explicit", "richardson", "laasonen", "crank_nicolson", "richtmyer_morton"]
HEAT += ["dufort_frankel", "saulyev", "barakat_clark", "larkin", "modified_box"]
BURGERS = ["lax_friedrichs", "lax_wendroff", "maccormack", "maccormack_viscous", "burstein_mirin"]
BURGERS += ["warming_kutler_lomax", "burstein_mirin_tuned", "trapezoidal_implicit(1/2)", "godunov"]
ANALYSIS = ["scheme", "order", "stable", "derivative", "its coefficient in the modified equation"]


def analysis(scheme: str) -> list[object]:
    found = ask("analyze", scheme)
    leading = next(term for term in found["modified_equation"].items() if term[1] != "0")
    return [found["order"], found["stable_range"], *leading]


def box(cells: str) -> list[str]:
    options = ["--cells", cells, "--dt", f"0.1/{cells}"]
    rods = ["cooling_rod", "stretched_rod"]
    return [f"{run(rod, 'keller_box', *options).linf:.3e}" for rod in rods]


main(
    __doc__,
    Table("The wave equation, with nu = c dt/dx", ANALYSIS, WAVE, analysis),
    Table("The heat equation, with r = alpha dt/dx^2", ANALYSIS, HEAT, analysis),
    # The notes print no results of runs, so these take problems of the catalogue.
    Table(
        "Keller's box on a cooling rod: the largest error",
        ["cells", "equal cells", "stretched"],
        ["10", "20", "40", "80"],
        box,
    ),
    comparison("Burgers' equation: a shock from 1.2 to 0.4", "burgers_step", BURGERS, "--cfl=0.4"),
)
