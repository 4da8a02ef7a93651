#!/usr/bin/env python3
"""Hudson's dissertation: conservation laws with source terms, with its misprints mended."""

from experiments import Table, ask, comparison, main, run

# Where the dissertation puts the front, as read off its figures.
PRINTED_FRONTS = {
    "add_source(upwind)": "0.60",
    "add_source(lax_wendroff)": "0.45",
    "add_source(flux_limited(superbee))": "0.73",
    "add_source_implicit(upwind)": "0.65",
    "add_source_implicit(lax_wendroff)": "0.45",
    "add_source_implicit(flux_limited(superbee))": "0.73",
    "lax_wendroff_source(lax_wendroff)": "0.45",
    "lax_wendroff_source(superbee)": "0.73",
    "mpdata_source": "0.77 (not reproduced)",
    "mpdata_source(superbee)": "0.78 (not reproduced)",
    "roe_source(donor_cell)": "0.85",
    "roe_source(lax_wendroff)": "stalls",
    "roe_source(superbee)": "0.90",
    "implicit_upwind": "0.60",
    "implicit_upwind_tridiagonal": "0.80",
    "implicit_upwind_tridiagonal(superbee)": "0.95 (not reproduced)",
    "maccormack_source": "0.45",
    "maccormack_semi_implicit": "0.45",
    "maccormack_split": "0.45",
    "maccormack_source(yee_q2)": "0.60",
    "maccormack_semi_implicit(yee_q2)": "0.60",
    "maccormack_split(yee_q2)": "0.60",
    "sharp_front": "(not in it)",
}


def front(scheme: str, *options: str) -> str:
    """Where u falls through 1/2."""
    done = run("stiff_front", scheme, *options)
    behind = sum(u >= 0.5 for u in done.u) - 1
    share = (done.u[behind] - 0.5) / (done.u[behind] - done.u[behind + 1])
    return f"{done.x[behind] + share * (done.x[1] - done.x[0]):.4f}"


def regions(alpha: str) -> list[str]:
    found = ask("analyze", f"roe_source(donor_cell, {alpha})")["source"]
    return [", ".join(found["stable_region"]["conditions"]), ", ".join(found["positive"])]


main(
    __doc__,
    comparison(
        "Figure 2-1: a shock, with and without conservation",
        "burgers_step",
        ["upwind", "upwind_nonconservative"],
    ),
    comparison(
        "Figures 2-4 to 2-6: a step smears, rings, or does neither",
        "advected_step",
        ["upwind", "lax_wendroff", "flux_limited(superbee)"],
    ),
    comparison(
        "Chapter 3: a step under a source that depends on x and t",
        "decaying_step",
        [name for name in PRINTED_FRONTS if name.startswith(("add_source(", "lax_", "mpdata"))],
    ),
    Table(
        "Table 4-1: Roe's upwinded source, with z the rate of decay times dt",
        ["alpha", "stable if none of these is negative", "positive if none of these is"],
        ["0", "nu", "nu/2", "1/2"],
        regions,
    ),
    Table(
        "Table 5-1 and section 5.7: a stiff front, which should reach 0.805",
        ["scheme", "front", "in the dissertation"],
        list(PRINTED_FRONTS),
        lambda scheme: [front(scheme), PRINTED_FRONTS[scheme]],
    ),
    Table(
        "Section 5.8: the same with dx = 0.02 and dt = 0.0025, where it should reach 0.81",
        ["scheme", "front"],
        ["roe_source(donor_cell)", "roe_source(lax_wendroff)", "roe_source(superbee)"],
        lambda scheme: [front(scheme, "--cells=50", "--dt=0.0025")],
    ),
)
