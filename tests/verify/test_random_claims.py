"""Draws schemes with claims near their true limits, and holds check's verdicts against brute force.

No claim that check upholds may be breached, and none that it refutes may be one that the search
proves. $COURANT_SCHEMES sets how many schemes are drawn, and $COURANT_FIRST_SCHEME the number of
the first. A scheme depends only on its number. Run alone, this prints the figures.
"""

import json
import math
import os
import random
import re
import subprocess
import tempfile
import traceback
import unittest
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

# The work is shared among processes, so NumPy must not start threads. It reads this on import.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from brute_force import GLANCE, THOROUGH, Range, replay, search
from harness import COURANT, problem, table
from numpy_schemes import Model, Polynomial
from random_schemes import FAMILIES

COUNT = int(os.environ.get("COURANT_SCHEMES", "48"))
FIRST = int(os.environ.get("COURANT_FIRST_SCHEME", "0"))
SCHEMES_IN_A_FILE = 8
SMALLEST_LIMIT, LARGEST_LIMIT = 1 / 32, 8
SIMPLE_DENOMINATOR = 24
# The grids are tiny, so most of the time goes into compiling kernels.
QUICK_COMPILER = {"COURANT_CC": "gcc", "COURANT_CFLAGS": "-O1 -DCOURANT_PLAIN_C"}


@dataclass
class Claim:
    kind: str
    ranges: dict

    def clauses(self):
        """One for each number. Each is about all pairs of the two."""
        clauses = []
        for number, span in self.ranges.items():
            low, high = (
                "<" if span.is_open and end != 0 else "<=" for end in (span.low, span.high)
            )
            lower = f"{span.low} {low} " if span.low > -math.inf else ""
            upper = f" {high} {span.high}" if span.high < math.inf else ""
            clauses.append(f"{self.kind} {lower}{number}{upper}" if lower or upper else self.kind)
        return clauses or [self.kind]


def limit_of(holds):
    """Where `holds` turns false, to 0.04%, or a simple fraction that is as near. It may be 0 or
    infinite."""
    low, high = SMALLEST_LIMIT, LARGEST_LIMIT
    if not holds(low):
        return 0
    if holds(high):
        return math.inf
    while high > 1.0004 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if holds(middle) else (low, middle)
    simple = Fraction(low).limit_denominator(SIMPLE_DENOMINATOR)
    return simple if abs(simple / low - 1) < 1e-3 else Fraction(f"{low:.4g}")


def draw_claim(chance, subject, kind):
    """The range ends at the limit that a glance finds, or 0.1% to 20% inside or outside it. A
    glance sees only the ends of the range on square cells, as a hasty author would."""
    number, fixed = subject.numbers[0], {}
    if len(subject.numbers) == 2:
        most = Fraction(chance.randint(1, 10), 20)
        fixed["r"] = Range(chance.choice([0, most / 4, most / 2]), most)
    winds = [(0, 1)] if number == "r" else [(-1, 1)]
    if number == "nu" and not subject.matrices:
        winds.insert(chance.choice([0, 1, 1]), chance.choice([(0, 1), (0, 1), (-1, 0)]))

    def ranges(wind, end, is_open=False):
        return {number: Range(*(sign and sign * end for sign in wind), is_open), **fixed}

    # A run is too slow to repeat, so a limited scheme's stable range starts from its bounded one.
    guide = kind if subject.is_linear or kind != "stable" else "bounded"
    for wind in winds:
        if subject.matrices and not subject.is_linear:
            limit = Fraction(chance.randint(1, 4), 4)
        else:
            limit = limit_of(
                lambda end, wind=wind: (
                    search(subject, guide, ranges(wind, end), GLANCE).excess < 1e-8
                )
            )
        if limit:
            break
    if limit == 0 and chance.random() < 0.7:
        return None
    limit = limit or Fraction(chance.randint(1, 10), 10)
    margin = chance.choice([-1, 0, 0, 1, 1]) * Fraction(chance.choice([1, 3, 10, 50, 200]), 1000)
    return Claim(kind, ranges(wind, limit * (1 + margin), chance.random() < 0.15))


def draw(number):
    """The scheme of this number, and its claims."""
    chance = random.Random(number)
    subject = FAMILIES[number % len(FAMILIES)](chance)
    kinds = ["stable", "tvd", "bounded"]
    if subject.matrices or subject.levels > 1:
        kinds = ["stable"]
    elif subject.equation == "burgers":
        kinds = ["tvd", "bounded"]
    claims = [draw_claim(chance, subject, kind) for kind in kinds]
    return subject, [Claim("conservative", {}), *filter(None, claims)]


def description(number, subject, claims):
    """Its names end with the number, so that many schemes can share a file."""
    line = ", ".join(clause for claim in claims for clause in claim.clauses())
    line += f" for {subject.equation}" if subject.equation else ""
    text = re.sub(r"^scheme main.*\n", rf"\g<0>  claims {line}\n", subject.text, flags=re.M)
    names = re.findall(r"^(?:scheme|function|limiter|equation) (\w+)", text, re.M)
    return re.sub(rf"\b({'|'.join(names)})\b", rf"\1_{number}", text)


def courant(folder, *arguments):
    return subprocess.run(
        [COURANT, *arguments, "--threads", "1"],
        cwd=folder,
        env={**QUICK_COMPILER, **os.environ},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def equation_for_a_run(number, subject):
    """Its declaration, its name, and the model that stands for it."""
    dimensions, wind = subject.dimensions[-1], (-1) ** (number // len(FAMILIES))
    model = Model(subject.matrices, [1 / 12, 1 / 5][:dimensions], 1 / 256)
    if subject.matrices:
        return "", f"system_{number}", model
    if subject.equation == "burgers":
        model.fluxes = dimensions * [Polynomial(0, 1 / 2)]
        return "", "burgers" if dimensions == 1 else f"burgers_{number}", model
    speeds = [3 * wind, -5][:dimensions]
    model.fluxes, model.diffusivity = [Polynomial(speed) for speed in speeds], 1 / 16
    model.varies, model.stretch = ", x[" in subject.text, subject.takes_stretch / 16
    factor = "(1 + sin(2*pi*x)/2)" if model.varies else "1"
    lines = ["unknown u"]
    if "nu" in subject.numbers:
        lines += [f"flux_{axis} = {speed} * {factor} * u" for axis, speed in zip("xy", speeds)]
    if "r" in subject.numbers:
        lines += [f"diffusivity = {factor} * (1 + {int(model.varies)} * u^2) / 16"]
    return f"equation model {{ {'; '.join(lines)} }}\n", "model", model


def distance_between_forms(folder, number, subject, text):
    """The largest difference between three steps of `courant run` and of the NumPy form."""
    declaration, equation, model = equation_for_a_run(number, subject)
    is_plane = len(model.widths) == 2
    unknowns = ["p", "q", "w"][: subject.unknowns] if subject.matrices else ["u"]
    settings = problem(
        equation=equation,
        scheme=f"main_{number}",
        domain="0 .. 1, 0 .. 1" if is_plane else "0 .. 1",
        cells="12, 5" if is_plane else 12,
        stretch="x + sin(2*pi*x)/16" if model.stretch else None,
        initial=[
            f"{name} = sin({40 + k} * (x + {'y/3' if is_plane else 0})^2)"
            for k, name in enumerate(unknowns)
        ],
        dt="1/256",
        until="3/256",
    )
    (folder / "run.cfl").write_text(text + declaration + settings, encoding="utf-8")
    done = courant(folder, "run", "run.cfl", "-o", "u.csv")
    assert done.returncode == 0, text + done.stderr
    rows = sorted(
        table(folder / "u.csv"), key=lambda row: (float(row["x"]), float(row.get("y", 0)))
    )
    x, y, *result = (
        np.reshape([float(row.get(name, 0)) for row in rows], (12, -1))
        for name in ("x", "y", *unknowns)
    )
    u = np.array([[np.sin((40 + k) * (x + y / 3) ** 2) for k in range(len(unknowns))]])
    with np.errstate(all="ignore"):
        return abs(subject.scheme.run(model, u, 3)[0] - result).max()


def widened(span):
    """A rounded end may pass the true limit by so little that the growth is lost in rounding. So a
    proof of stability must reach 0.05% beyond each end that is not a simple fraction."""
    low, high = (
        end * 1.0005 if getattr(end, "denominator", 1) > SIMPLE_DENOMINATOR else end
        for end in (span.low, span.high)
    )
    return replace(span, low=low, high=high)


def follow_evidence(subject, claim, evidence):
    """A fault may lie in a narrow band of nu or of data. So a counterexample on a line is replayed,
    and for other evidence a finer search also tries the first numbers that it quotes."""
    on_a_line = r"at nu = (\S+), step (\d+) from the periodic values ([-+\de., ]*) (raises|lowers)"
    if (quote := re.match(on_a_line, evidence)) and not subject.is_linear:
        values = [float(value) for value in quote[3].split(",")]
        return replay(
            subject, claim.kind, claim.ranges["nu"], float(quote[1]), values, int(quote[2])
        )
    hints = tuple(map(float, re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", evidence)[:4]))
    ranges = {number: replace(span, hints=hints) for number, span in claim.ranges.items()}
    finding = search(subject, claim.kind, ranges, THOROUGH)
    if finding.is_proof and claim.kind == "stable":
        wider = {number: widened(span) for number, span in ranges.items()}
        finding.is_decisive = search(subject, claim.kind, wider).is_proof
    return finding


def hold_against_search(subject, claim, verdicts):
    """What became of a claim, and what each side says of it."""
    refutation = next((v for v in verdicts if v["verdict"] == "false"), None)
    finding = search(subject, claim.kind, claim.ranges)
    if refutation and not finding.is_breach:
        finding = follow_evidence(subject, claim, refutation["evidence"])
    if not refutation:
        fate = "wrongly upheld" if finding.is_breach else "upheld"
    elif finding.is_breach:
        fate = "refuted"
    else:
        fate = "wrongly refuted" if finding.is_proof else "refuted by check alone"
    verdict = refutation or verdicts[0]
    return fate, (
        f"{', '.join(claim.clauses())}: {verdict['verdict']} ({verdict['evidence']})\n"
        f"the search finds an excess of {finding.excess:.3g} at {finding.where}"
    )


def try_file(numbers):
    """A run is long, so one file that fails must not lose what the others found."""
    try:
        return try_schemes(numbers)
    except Exception:
        family = FAMILIES[numbers[0] % len(FAMILIES)].__name__
        return [(family, "broken", f"{numbers}: {traceback.format_exc()}")]


def try_schemes(numbers):
    """The family, the fate and the story of each claim of these schemes."""
    drawn = {number: draw(number) for number in numbers}
    texts = {number: description(number, *drawn[number]) for number in numbers}
    outcomes = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "random.cfl").write_text("\n".join(texts.values()), encoding="utf-8")
        done = courant(folder, "check", "random.cfl", "--claims-only", "--json")
        assert done.returncode in (0, 1) and done.stdout, f"{numbers}: {done.stderr}"
        results = {result["name"]: result for result in json.loads(done.stdout)["results"]}
        for number, (subject, claims) in drawn.items():
            result, text = results.get(f"main_{number}"), texts[number]
            assert result and result["built"], text + done.stderr
            verdicts = {verdict["claim"]: verdict for verdict in result["claims"]}
            fates = [
                hold_against_search(subject, claim, [verdicts[c] for c in claim.clauses()])
                for claim in claims
            ]
            is_disputed = any(fate.startswith("wrongly") for fate, _ in fates)
            if number < len(FAMILIES) or number % 25 == 0 or is_disputed:
                # The values are about 1, and a step has a few hundred roundings at most.
                distance = distance_between_forms(folder, number, subject, text)
                assert distance < 1e-12, f"{text}differs from its NumPy form by {distance}"
            family = FAMILIES[number % len(FAMILIES)].__name__
            outcomes += [(family, fate, text + story) for fate, story in fates]
    return outcomes


class RandomClaims(unittest.TestCase):
    def assert_fair_shares(self, name, fates):
        """Otherwise the claims are not near the edge, or check refutes what it cannot judge."""
        total = sum(fates.values())
        self.assertGreater(fates["upheld"], 0.2 * total, name)
        self.assertGreater(fates["refuted"], 0.1 * total, name)
        self.assertLess(fates["refuted by check alone"], 0.15 * total, name)

    def test_verdicts_agree_with_brute_force(self):
        numbers = range(FIRST, FIRST + COUNT)
        files = [numbers[k : k + SCHEMES_IN_A_FILE] for k in range(0, COUNT, SCHEMES_IN_A_FILE)]
        with ProcessPoolExecutor() as pool:
            outcomes = [outcome for part in pool.map(try_file, files) for outcome in part]
        tallies = {family.__name__: Counter() for family in FAMILIES}
        for family, fate, story in outcomes:
            tallies[family][fate] += 1
            if fate not in ("upheld", "refuted"):
                print(f"# {fate}\n{story}\n")
        tallies["all"] = sum(tallies.values(), Counter())
        for name, fates in tallies.items():
            print(f"{name:22}{dict(sorted(fates.items()))}")
        for fate in ("broken", "wrongly upheld", "wrongly refuted"):
            self.assertEqual(tallies["all"][fate], 0, fate)
        for name, fates in tallies.items():
            if sum(fates.values()) >= 80:  # a smaller share is mostly chance
                self.assert_fair_shares(name, fates)
