"""Changes one sign, index or constant of a catalogue scheme at a time, and sees what check says.

$COURANT_MUTANTS sets how many are drawn. Run alone, this prints the figures and each survivor.
"""

import json
import math
import os
import random
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

from harness import COURANT, ROOT, CourantCase, problem, table

COUNT = int(os.environ.get("COURANT_MUTANTS", "30"))
TOKEN = re.compile(r"\[[^\]]*\]|[A-Za-z_]\w*|\d+(?:\.\d+)?|[-+]")

EQUATIONS = """
equation line { unknown u; param c = 1; flux = c*u }
equation curve { unknown u; param c = 1; flux = c * u^2/2 }
equation sourced_line {
  unknown u; param c = 1; flux = c*u; source = cos(2*pi*x + t) * u + sin(2*pi*x - 3*t)
}
equation sourced_curve { unknown u; param c = 1; flux = c * u^2/2; source = cos(2*pi*x + t) * u^2 }
equation reaction { unknown u; param c = 1; source = c * cos(2*pi*x + t) * u + t }
equation curved_reaction { unknown u; param c = 1; source = c * cos(2*pi*x + t) * u^2 }
equation rod { unknown u; param c = 1; diffusivity = (2 + c) / 200 }
"""
# A linear equation, and a curved one, for each set of terms.
PAIRS = [
    ("sourced_line", "sourced_curve"),
    ("line", "curve"),
    ("reaction", "curved_reaction"),
    ("rod", "rod"),
]
ROUGH = {
    "initial": "sin(2*pi*x) + (if abs(x - 0.3) < 0.15 then 1 else 0) + sin(300*x)/9",
    "dt": 0.004,
    "until": 0.02,
}
DIMENSIONS = {"heat_explicit_2d": 2, "adi": 2, "fractional_step": 2, "douglas_gunn": 3}


def changed(token, chance):
    if token in "+-":
        return "+" if token == "-" else "-"
    if token[0].isdigit():
        return str(float(token) + 1).removesuffix(".0")
    index = re.fullmatch(r"(\[(?:n[-+]1, )?i)([-+]\d+)?(/2)?(.*)", token)
    if not index:
        return None
    offset = int(index[2] or 0) + chance.choice([-1, 1]) * (2 if index[3] else 1)
    return f"{index[1]}{offset:+}{index[3] or ''}{index[4]}"


def all_mutants(chance):
    """The scheme's name, its changed text, and the changed line."""
    for path in sorted((ROOT / "schemes").glob("*.cfl")):
        for block in re.finditer(
            r"^scheme (\w+).*?^}", path.read_text(encoding="utf-8"), re.M | re.S
        ):
            lines = block[0].splitlines()
            for k, line in enumerate(lines[1:], 1):
                for token in (
                    () if re.match(r'\s*("|#|claims)', line) else TOKEN.finditer(line.split("#")[0])
                ):
                    if new := changed(token[0], chance):
                        before, after = line[: token.start()], line[token.end() :]
                        text = "\n".join([*lines[:k], before + new + after, *lines[k + 1 :], ""])
                        yield block[1], text, f"{before}«{new}»{after}".strip()


class Mutants(CourantCase):
    def attempt(self, *arguments):
        return subprocess.run(
            [COURANT, *arguments],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    def results(self, k, name, files, **settings):
        """With the wind either way; None if the scheme does not suit the equation."""
        dimensions = DIMENSIONS.get(name, 1)
        if dimensions > 1:
            settings["domain"] = ", ".join(dimensions * ["0 .. 1"])
            settings["initial"] = (
                f"({settings['initial']}) * cos(2*pi*(y + {'xyz'[dimensions - 1]}))"
            )
            settings["cells"] = settings.get("cells", 200) // 10
        path = self.write(EQUATIONS + problem(scheme=name, **settings), f"p{k}.cfl")
        values = []
        for c in (1, -1):
            if self.attempt("run", path, *files, "--set", f"c={c}", "-o", f"u{k}.csv").returncode:
                return None
            values += [float(row["u"]) for row in table(self.folder / f"u{k}.csv")]
        return values

    def distance(self, k, name, **settings):
        """Between the results of the mutant and of its original."""
        before, after = (
            self.results(k, name, files, **settings) for files in ((), ("-f", f"m{k}.cfl"))
        )
        return fmean(abs(a - b) for a, b in zip(before, after)) if after else math.inf

    def assert_still_of_order(self, k, mutant, equation, order):
        """Two schemes of one order differ by no more than that: a test that check does not use."""
        smooth = {
            "initial": "2 + sin(2*pi*x)",
            "dt": "10 * dx^2" if equation == "rod" else "dx/3",
            "until": 0.1,
        }
        coarse, fine = (
            self.distance(k, mutant[0], equation=equation, cells=cells, **smooth)
            for cells in (300, 600)
        )
        self.assertLess(fine, 1e-12 + coarse / 2 ** (order - 0.3), mutant)

    def fate(self, k, mutant):
        name, text, _ = mutant
        done = self.attempt("check", self.write(text, f"m{k}.cfl"), "--json", "--threads", "1")
        self.assertIn(done.returncode, (0, 1), text + done.stderr)
        if done.returncode == 1:
            return "refused" if "evidence:" in done.stderr else "malformed"
        order = int(re.search(r"claims .*order (\d)", text)[1])
        linear, curved = next(
            pair for pair in PAIRS if self.results(k, name, (), equation=pair[0], **ROUGH)
        )
        if self.distance(k, name, equation=linear, **ROUGH) > 1e-12:
            self.assert_still_of_order(k, mutant, linear, order)
            return "differs on the linear equation"
        if self.distance(k, name, equation=curved, **ROUGH) <= 1e-12:
            return "same results"
        lower = json.loads(done.stdout)["results"][0]["nonlinear_order"] < order - 0.3
        return "differs on a curved one" + (", and its lower order is told" if lower else "")

    def test_a_mutant_is_refused_or_keeps_its_order(self):
        chance = random.Random(1)
        mutants = list(all_mutants(chance))
        mutants = chance.sample(mutants, min(COUNT, len(mutants)))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            fates = list(pool.map(self.fate, range(len(mutants)), mutants))
        for fate, (name, _, line) in sorted(zip(fates, mutants)):
            if fate.startswith("differs"):
                print(f"{fate}: {name}: {line}")
        print({fate: fates.count(fate) for fate in sorted(set(fates))})
        refused, missed = fates.count("refused"), sum(fate.startswith("differs") for fate in fates)
        print(f"refused {refused / (refused + missed):.1%} of the {refused + missed} that differ")
