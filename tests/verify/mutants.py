"""Makes mutants: schemes and numerical fluxes with one sign, index, constant or name changed."""

import re
from dataclasses import dataclass

from harness import ROOT

TOKEN = re.compile(r"\[[^\]]*\]|along = [xy]|[A-Za-z_]\w*|\d+(?:\.\d+)?|[-+]")
SWAPS = [("+", "-"), ("min", "max"), ("l", "r"), ("along = x", "along = y")]
OPPOSITE = dict(SWAPS) | {second: first for first, second in SWAPS}
OTHER_WIDTH = {"dx": "dy", "dy": "dx"}

# What is known of Godunov's scheme with each numerical flux, and the functions that make it up.
LINEAR = "claims conservative, tvd, order 1, stable -1 <= nu <= 1"
GAS = "claims conservative, order 1, stable -1 <= nu <= 1 for euler"
FANS = "claims entropy for burgers"
FLUXES = {
    "rusanov": ([LINEAR, FANS], ["rusanov"]),
    "roe": ([LINEAR], ["roe"]),
    "roe_fixed": ([LINEAR, FANS], ["roe_fixed", "leftward_speeds"]),
    "hll": ([LINEAR, FANS], ["hll"]),
    "hllc": ([GAS], ["hllc", "_star_flux"]),
    "engquist_osher": ([LINEAR, FANS], ["engquist_osher"]),
    "force": ([LINEAR, FANS], ["force", "richtmyer", "lax_friedrichs"]),
}

# The catalogue has no unsplit scheme for a flux in two dimensions.
UNSPLIT = """
scheme donor_cells {
  claims conservative, order 1, stable -1/2 <= nu <= 1/2, bounded
  let F[i+1/2, j] = rusanov(u[i, j], u[i+1, j], along = x)
  let G[i, j+1/2] = rusanov(u[i, j], u[i, j+1], along = y)
  u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j]) - dt/dy * (G[i, j+1/2] - G[i, j-1/2])
}
scheme corner_transport {
  claims conservative, order 1, stable -1 <= nu <= 1
  let F[i+1/2, j] = rusanov(u[i, j], u[i+1, j], along = x)
  let G[i, j+1/2] = rusanov(u[i, j], u[i, j+1], along = y)
  let a[i, j] = u[i, j] - dt/(2*dy) * (G[i, j+1/2] - G[i, j-1/2])
  let b[i, j] = u[i, j] - dt/(2*dx) * (F[i+1/2, j] - F[i-1/2, j])
  let P[i+1/2, j] = rusanov(a[i, j], a[i+1, j], along = x)
  let Q[i, j+1/2] = rusanov(b[i, j], b[i, j+1], along = y)
  u[n+1, i, j] = u[i, j] - dt/dx * (P[i+1/2, j] - P[i-1/2, j]) - dt/dy * (Q[i, j+1/2] - Q[i, j-1/2])
}
"""


@dataclass(frozen=True)
class Mutant:
    name: str  # of the scheme, which both texts declare
    original: str
    text: str
    line: str  # with the change marked


def moved_index(token, chance):
    places = list(re.finditer(r"\b([ijk])([-+]\d+)?(/2)?", token))
    if not places:
        return None
    place = chance.choice(places)
    offset = int(place[2] or 0) + chance.choice([-1, 1]) * (2 if place[3] else 1)
    return f"{token[: place.start()]}{place[1]}{offset:+}{place[3] or ''}{token[place.end() :]}"


def changed(token, has_axes, chance):
    if token[0].isdigit():
        return str(float(token) + 1).removesuffix(".0")
    if token[0] == "[":
        return moved_index(token, chance)
    return OPPOSITE.get(token) or (OTHER_WIDTH.get(token) if has_axes else None)


def has_axes(text):
    return "along" in text


def mutants_of(name, body, rest, chance):
    """Changes `body`, apart from its heads, words and claims, and keeps `rest`."""
    lines = body.splitlines()
    for k, line in enumerate(lines):
        if re.match(r'\s*("|#|claims|scheme)', line):
            continue
        head = re.match(r"(function .*?\) [={])?", line).end()
        for token in TOKEN.finditer(line.split("#")[0], head):
            if new := changed(token[0], has_axes(body), chance):
                before, after = line[: token.start()], line[token.end() :]
                text = "\n".join([*lines[:k], before + new + after, *lines[k + 1 :], rest])
                marked = f"{before}«{new}»{after}".strip()
                yield Mutant(name, f"{body}\n{rest}", text, marked)


def flux_mutants(chance):
    source = (ROOT / "schemes" / "fluxes.cfl").read_text(encoding="utf-8")
    for flux, (claims, functions) in FLUXES.items():
        body = "\n".join(
            re.search(rf"^function {name}\(.*(\n[ }}].*)*", source, re.M)[0] for name in functions
        )
        lines = [f"scheme with_{flux} {{", *claims, f"u[n+1] = step(godunov({flux}), u, dt)", "}"]
        yield from mutants_of(f"with_{flux}", body, "\n".join(lines) + "\n", chance)


def draw_mutants(count, chance):
    """A fifth are of numerical fluxes, and a fifth of schemes in several dimensions."""
    paths = sorted((ROOT / "schemes").glob("*.cfl"))
    source = "".join(path.read_text(encoding="utf-8") for path in paths) + UNSPLIT
    of_schemes = [
        mutant
        for block in re.finditer(r"^scheme (\w+).*?^}", source, re.M | re.S)
        for mutant in mutants_of(block[1], block[0], "", chance)
    ]
    groups = [
        (list(flux_mutants(chance)), count // 5),
        ([mutant for mutant in of_schemes if has_axes(mutant.original)], count // 5),
        ([m for m in of_schemes if not has_axes(m.original)], count - 2 * (count // 5)),
    ]
    return [m for group, share in groups for m in chance.sample(group, min(share, len(group)))]
