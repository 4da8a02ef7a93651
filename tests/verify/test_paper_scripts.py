"""The scripts of examples/papers print, in their quick form, what other sources give."""

import math
import sys

from harness import REFERENCE, ROOT, CourantCase, table


class PaperScripts(CourantCase):
    def first_rows(self, paper):
        done = self.execute(sys.executable, ROOT / f"examples/papers/{paper}.py", "--quick")
        return [text.splitlines()[2].split() for text in done.stdout.split("\n\n")[1:]]

    def test_colak(self):
        row = table(REFERENCE / "colak_errors.csv")[0]
        columns = [["limiter", "t1", "t5", "peak_t5"], ["limiter", "centres_t2", "centres_t12"]]
        self.assertEqual(self.first_rows("colak"), [[row[c] for c in names] for names in columns])

    def test_toro(self):
        self.assertEqual(self.first_rows("toro")[0][:3], ["10", "6", "3.28e-02"])

    def test_hudson(self):
        front = table(REFERENCE / "stiff_fronts.csv")[0]["computed_front"]
        self.assertIn(["add_source(upwind)", front, "0.60"], self.first_rows("hudson"))

    def test_course_notes(self):
        upwind, ftcs, *_ = (" ".join(row) for row in self.first_rows("course_notes"))
        self.assertEqual(upwind, "upwind 1 -1 <= nu <= 1 2 (1 - nu)/2")
        self.assertEqual(ftcs, "heat_explicit 2 0 <= r <= 1/2 4 (1 - 6*r)/12")

    def test_advection_chapter(self):
        """Upwinding's diffusion, D = c dx (1 - nu)/2, lowers exp(-x^2) to 1/sqrt(1 + 4 D t)."""
        _, t, height, place, _ = map(float, self.first_rows("advection_chapter")[0])
        diffusion = 0.5 * 0.1 * (1 - 0.25) / 2
        self.assertAlmostEqual(height, 1 / math.sqrt(1 + 4 * diffusion * t), delta=1e-3)
        self.assertAlmostEqual(place, 2 + 0.5 * t)
