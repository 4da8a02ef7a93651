"""Changes one token of a scheme or a numerical flux at a time, and sees what check --strict says.

$COURANT_MUTANTS sets how many are drawn. Run alone, this prints the figures and each survivor.
"""

import json
import os
import random
import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

from harness import COURANT, CourantCase, problem, table
from mutants import draw_mutants

COUNT = int(os.environ.get("COURANT_MUTANTS", "25"))
FLOOR = 0.95

EQUATIONS = """
equation line { unknown u; param c = 1; flux = c*u }
equation curve { unknown u; param c = 1; flux = c * u^2/2 }
equation sourced_line {
  unknown u; param c = 1; flux = c*u; source = cos(2*pi*x + t) * u + sin(2*pi*x - 3*t)
}
equation sourced_curve { unknown u; param c = 1; flux = c * u^2/2; source = cos(2*pi*x + t) * u^2 }
equation varying_line { unknown u; param c = 1; flux = c * (2 + sin(2*pi*x)) / 3 * u }
equation reaction { unknown u; param c = 1; source = c * cos(2*pi*x + t) * u^2 + t }
equation rod { unknown u; param c = 1; diffusivity = (2 + c) / 200 }
equation varying_rod { unknown u; param c = 1; diffusivity = (3 + c*sin(2*pi*x) + u^2/9) / 400 }
equation plane { unknown u; param c = 1; flux_x = c * u^2/2; flux_y = u/2 }
"""
# Each equation, its dimensions, and its initial data for a profile {u} and a wind {c}.
SCALAR = ["u = {u}"]
SETTINGS = [
    *((f"{name}(c = {{c}})", 1, SCALAR) for name in re.findall(r"equation (\w+)", EQUATIONS)[:-1]),
    ("plane(c = {c})", 2, SCALAR),
    ("rod(c = {c})", 2, SCALAR),
    ("rod(c = {c})", 3, SCALAR),
    ("euler", 1, ["rho = 2 + ({u})/2", "v = {c} * ({u}) * 3/4", "p = 2 + ({u})/3"]),
    ("shallow_water(bed = sin(2*pi*x)/9)", 1, ["h = 2 + ({u})/2", "q = {c} * ({u}) * 2"]),
]
ROUGH = "sin(2*pi*x) + (if abs(x - 0.3) < 0.15 then 1 else 0) + sin(300*x)/9"
SMOOTH = "2 + sin(2*pi*x)"

CAUGHT = ("refused", "noted")
KEEPS_CLAIMS = "left out, since it keeps its order and its total"


class Mutants(CourantCase):
    def attempt(self, *arguments):
        return subprocess.run(
            [COURANT, *arguments],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    def results(self, k, name, text, setting, profile, cells, **timing):
        """Each unknown's values, with the wind either way; None if the scheme does not run."""
        equation, dimensions, initial = setting
        if dimensions > 1:
            profile = f"({profile}) * (2 + cos(2*pi*(y + {'xyz'[dimensions - 1]}))) / 3"
        values = []
        for c in (1, -1):
            posed = problem(
                scheme=name,
                equation=equation.format(c=c),
                domain=", ".join(["0 .. 1", "0 .. 2", "0 .. 1"][:dimensions]),
                cells=cells // [1, 5, 15][dimensions - 1],
                initial=[line.format(u=profile, c=c) for line in initial],
                **timing,
            )
            path = self.write(text + EQUATIONS + posed, f"p{k}.cfl")
            if self.attempt("run", path, "-o", f"u{k}.csv").returncode:
                return None
            rows = table(self.folder / f"u{k}.csv")
            values += [[float(row[key]) for row in rows] for key in list(rows[0])[dimensions:]]
        return values

    def differences(self, k, mutant, setting, profile, cells, **timing):
        """Of the results, and of their totals. They are 0 where the original does not run."""
        before = self.results(k, mutant.name, mutant.original, setting, profile, cells, **timing)
        if not before:
            return 0, 0
        after = self.results(k, mutant.name, mutant.text, setting, profile, cells, **timing)
        if not after:
            return float("inf"), float("inf")
        pairs = list(zip(before, after))
        return (
            max(fmean(abs(a - b) for a, b in zip(*pair)) for pair in pairs),
            max(abs(fmean(old) - fmean(new)) for old, new in pairs),
        )

    def keeps_order(self, k, mutant, setting):
        """Two schemes of one order differ by no more than that: a test that check does not use."""
        order = int(re.search(r"claims .*\border (\d)", mutant.text)[1])
        timing = {"dt": "5 * dx^2" if "rod" in setting[0] else "dx/9", "until": 0.05}
        coarse, fine = (
            self.differences(k, mutant, setting, SMOOTH, cells, **timing)[0] for cells in (300, 600)
        )
        return fine < 1e-12 + coarse / 2 ** (order - 0.3)

    def fate_of_survivor(self, k, mutant):
        differs = False
        for setting in SETTINGS:
            distance, drift = self.differences(k, mutant, setting, ROUGH, 60, dt=0.003, until=0.015)
            if distance <= 1e-12:
                continue
            differs = True
            has_source = re.search("source|reaction|bed", setting[0])
            loses_total = "conservative" in mutant.text and not has_source and drift > 1e-12
            if loses_total or not self.keeps_order(k, mutant, setting):
                return "missed"
        return KEEPS_CLAIMS if differs else "same results"

    def check(self, k, text, *flags):
        path = self.write(text, f"m{k}.cfl")
        done = self.attempt("check", path, "--strict", "--json", "--threads", "1", *flags)
        self.assertIn(done.returncode, (0, 1), text + done.stderr)
        return done

    @staticmethod
    def notes(done):
        notes = json.loads(done.stdout)["results"][0]["notes"]
        return {(note["kind"], note["model"], note["finding"]) for note in notes}

    def fate(self, k, mutant):
        done = self.check(k, mutant.text, "--claims-only")
        if done.returncode == 0:
            done = self.check(k, mutant.text)
        if done.returncode == 1:
            return "refused" if "evidence:" in done.stderr else "malformed"
        original = self.check(k, mutant.original)
        self.assertEqual(original.returncode, 0, original.stderr)
        if self.notes(done) - self.notes(original):
            return "noted"
        return self.fate_of_survivor(k, mutant)

    def test_nearly_all_mutants_are_refused_or_noted(self):
        mutants = draw_mutants(COUNT, random.Random(1))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            fates = list(pool.map(self.fate, range(len(mutants)), mutants))
        for fate, name, line in sorted((f, m.name, m.line) for f, m in zip(fates, mutants)):
            if fate in ("missed", KEEPS_CLAIMS):
                print(f"{fate}: {name}: {line}")
        counts = Counter(fates)
        caught = sum(counts[fate] for fate in CAUGHT)
        print(dict(counts))
        print(f"caught {caught} of {caught + counts['missed']}")
        self.assertGreater(caught, COUNT // 2)
        self.assertGreaterEqual(caught, FLOOR * (caught + counts["missed"]))
