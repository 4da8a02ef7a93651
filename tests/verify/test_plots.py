"""--plot: the formats, the numbers that are drawn, and what happens when it cannot be done."""

import cmath
import itertools
import json
import math
import re

from harness import CourantCase, problem
from pictures import AWKWARD, data_blocks, number_boxes, recording_gnuplot, texts


class PlotCase(CourantCase):
    def drawn(self, *arguments, into="plot.svg"):
        self.courant(*arguments, "--plot", into, env=recording_gnuplot(self.folder))
        return data_blocks((self.folder / "commands").read_text())

    def labels(self):
        return texts(self.folder / "plot.svg")


class Solutions(PlotCase):
    def test_each_format_is_what_its_name_says(self):
        marks = {"a.PNG": b"\x89PNG", "a.pdf": b"%PDF", "a.svg": b"<?xml", "a.gif": b"GIF89a"}
        self.courant("run", "sine_wave", *(f"--plot={name}" for name in marks))
        for name, mark in marks.items():
            self.assertTrue((self.folder / name).read_bytes().startswith(mark), name)

    def test_a_solution_is_drawn_over_the_exact_one(self):
        exact, computed = self.drawn(
            "run", "sine_wave", "--until", "1/4", "-s", "upwind", "--cfl=1"
        )
        self.assertEqual(len(computed), 100)
        for x, u in exact + computed:
            self.assertAlmostEqual(u, -math.cos(2 * math.pi * x), 10)
        self.assertLessEqual({"x", "u", "exact", "upwind"}, set(self.labels()))

    def test_a_quantity_has_a_panel(self):
        *_, pressure = self.drawn("run", "sod", "--until", 0, "--quantity", "p")
        self.assertEqual({round(p, 9) for _, p in pressure}, {1, 0.1})
        self.assertLessEqual({"rho", "p"}, set(self.labels()))

    def test_thinning_keeps_a_spike_of_one_cell(self):
        spikes = "if 5000 < x < 5001 then 7 else if 5002 < x < 5003 then -3 else 0"
        path = self.write(problem(domain="0 .. 100003", cells=100003, initial=spikes, until=0))
        (line,) = self.drawn("run", path)
        self.assertLessEqual(len(line), 2000)
        self.assertEqual([point for point in line if point[1]], [[5000.5, 7], [5002.5, -3]])

    def test_a_map_has_x_across_and_keeps_a_spike(self):
        initial = "if 500 < x < 501 and 2 < y < 3 then -9 else 0"
        settings = {"domain": "0 .. 1000, 0 .. 4", "cells": "1000, 4", "initial": initial}
        text = problem(equation="heat", scheme="adi", until=0, **settings)
        (rows,) = self.drawn("run", self.write(text))
        spikes = [(j, i, u) for j, row in enumerate(rows) for i, u in enumerate(row) if u]
        self.assertEqual(spikes, [(2, len(rows[0]) // 2, -9)])

    def test_a_block_is_shown_by_its_middle_slice(self):
        settings = {"domain": "0 .. 1, 0 .. 1, 0 .. 5", "cells": "2, 2, 5", "exact": "z + 1"}
        text = problem(equation="heat", scheme="douglas_gunn", until=0, initial="z", **settings)
        self.assertEqual(self.drawn("run", self.write(text)), [[[2.5] * 2] * 2, [[1] * 2] * 2])

    def test_an_animation_runs_from_first_to_last_on_still_axes(self):
        lines = self.drawn("run", "cooling_rod", into="a.gif")
        peaks = [max(u for _, u in line) for line in lines[1::2]]
        self.assertGreater(len(peaks), 2)
        self.assertEqual(peaks[0], 1)
        self.assertAlmostEqual(peaks[-1], math.exp(-0.1 * math.pi**2), 3)
        ranges = re.findall("set yrange.*", (self.folder / "commands").read_text())
        self.assertEqual(len(set(ranges)), 1)

    def test_flat_tiny_and_huge_states_can_be_drawn(self):
        for initial in ("0", "1 + 1e-16 * x", "1e-310 * x", "1e307 * (x - 1/2)"):
            path = self.write(problem(initial=initial, until=0))
            self.assertEqual(len(self.drawn("run", path)[0]), 50)

    def test_no_two_labels_overlap(self):
        plate = {"equation": "heat", "scheme": "adi", "cells": "8, 8", "exact": 0}
        for settings in (
            {"domain": "0 .. 20000, 0 .. 150", **plate},
            {"domain": "0 .. 0.0125, 0 .. 1", **plate},
            {"domain": "512000 .. 513500, 5400000 .. 5401000", **plate},
            {"domain": "5000000 .. 5000001"},
        ):
            with self.subTest(settings=settings):
                text = problem(initial="1 + 1e-7 * sin(x)", until=0, **settings)
                self.drawn("run", self.write(text))
                boxes = number_boxes(self.folder / "plot.svg")
                self.assertGreaterEqual(len(boxes), 12 if "cells" in settings else 4)
                for a, b in itertools.combinations(boxes, 2):
                    self.assertTrue(
                        a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2], (a, b)
                    )

    def test_a_map_keeps_differences_below_single_precision(self):
        settings = {"domain": "0 .. 4, 0 .. 1", "cells": "4, 2", "initial": "1 + 1e-8 * x"}
        text = problem(equation="heat", scheme="adi", until=0, **settings)
        ((row, _),) = self.drawn("run", self.write(text))
        self.assert_all_close(row, [0, 1 / 3, 2 / 3, 1], 1e-7)

    def test_a_multiplot_has_no_inline_data(self):
        """Gnuplot 6 warns of each line of it."""
        self.assertEqual(len(self.drawn("run", "sine_wave")), 2)
        self.assertNotIn("'-'", (self.folder / "commands").read_text())

    def test_the_terminal_leaves_json_alone(self):
        self.assertIn("*****", self.courant("run", "sine_wave", "--plot", "-").stdout)
        done = self.courant("run", "sine_wave", "--plot", "terminal", "--json")
        self.assertEqual(json.loads(done.stdout)["cells"], 100)
        self.assertIn("*****", done.stderr)


class Analyses(PlotCase):
    def test_convergence_has_its_slopes(self):
        l1, _, _ = self.drawn("converge", "sine_wave", "-s", "lax_wendroff", "--cells=100,200,400")
        self.assertAlmostEqual(l1[1][1] / l1[2][1], 4, 2)
        self.assertIn("L1, slope -2.00", self.labels())

    def test_errors_of_zero_can_be_drawn(self):
        self.assertEqual(self.drawn("converge", self.write(problem(initial=0, exact=0))), [[]] * 3)

    def test_dissipation_and_phase_are_those_of_the_growth_factor(self):
        nu = 0.3
        _, amplitudes, _, speeds = self.drawn("analyze", "lax_wendroff", "--at", nu)
        self.assertGreater(len(speeds), 50)
        for (share, amplitude), (_, speed) in zip(amplitudes, speeds):
            b = math.pi * share
            growth = 1 - nu**2 * (1 - math.cos(b)) - 1j * nu * math.sin(b)
            self.assertAlmostEqual(amplitude, abs(growth), 9)
            self.assertAlmostEqual(speed, -cmath.phase(growth) / (nu * b), 9)

    def test_a_limiter_lies_on_swebys_regions(self):
        tvd, _, curve = self.drawn("analyze", "--limiter", "van_leer")
        self.assertIn([1, 2], tvd)
        for r, phi in curve:
            self.assertAlmostEqual(phi, (r + abs(r)) / (1 + abs(r)), 9)

    def test_a_scheme_without_waves_says_so(self):
        done = self.courant("analyze", "source_trapezoidal", "--plot", "a.png", status=1)
        self.assertIn("no curves to plot", done.stderr)


class Mishaps(PlotCase):
    ENDLESS = ("run", "sine_wave", "--until", "1e9")

    def test_an_unknown_format_is_a_usage_error(self):
        self.assertIn(".png", self.courant(*self.ENDLESS, "--plot", "a.jpg", status=2).stderr)
        done = self.courant("analyze", "upwind", "--plot", "a.gif", status=2)
        self.assertIn("animation", done.stderr)

    def test_obstacles_are_found_before_the_run(self):
        done = self.courant(*self.ENDLESS, "--plot", "a.png", status=1, env={"PATH": "/nowhere"})
        self.assertIn("gnuplot-nox", done.stderr)
        done = self.courant(*self.ENDLESS, "--plot", "nowhere/a.png", status=1)
        self.assertIn("cannot write 'nowhere/a.png'", done.stderr)

    def test_a_gnuplot_that_fails_leaves_the_earlier_picture(self):
        self.write("earlier", "a.png")
        self.write("#!/bin/sh\necho half; echo 'no fonts' >&2; exit 1\n", "gnuplot")
        (self.folder / "gnuplot").chmod(0o755)
        arguments = ("analyze", "--limiter", "mc", "--plot", "a.png")
        done = self.courant(*arguments, status=1, env={"PATH": str(self.folder)})
        self.assertIn("no fonts", done.stderr)
        self.assertEqual((self.folder / "a.png").read_text(), "earlier")

    def test_text_stays_text(self):
        name = '|touch ran; `touch ran` "it\'s" @a\n.svg'
        limiter = f'sweby( # "{AWKWARD}\n3/2)'
        self.courant("analyze", "--limiter", limiter, "--plot", name)
        self.assertIn(limiter.replace("\n", " "), texts(self.folder / name))
        self.assertEqual([path.name for path in self.folder.iterdir()], [name])
