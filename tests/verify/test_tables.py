"""Data from a user's files, as people really save them."""

import numpy
from harness import CourantCase, problem

CLEAN = "x,u\n0,-1.5\n0.5,2.25\n1,1250\n"
AT_NODES = {"cells": 4, "grid": "nodes", "boundary": "outflow", "until": 0}
INTERPOLATED = [-1.5, 0.375, 2.25, 626.125, 1250]


class Tables(CourantCase):
    def values(self, contents, name="u.csv.txt", column=""):
        (self.folder / name).write_bytes(contents)
        return self.solve(initial=f'table("{name}"{column})', **AT_NODES).u

    def refusal(self, text, column=""):
        self.write(text, "t.csv")
        return self.failure(status=1, initial=f'table("t.csv"{column})', **AT_NODES)

    def test_ordinary_variants_give_the_clean_result(self):
        semicolons = CLEAN.replace(",", ";").replace(".", ",")
        texts = [
            CLEAN,
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace("\n", "\r"),
            CLEAN.replace(",", "\t"),
            CLEAN.replace(",", "   "),
            CLEAN.replace(",", ", "),
            CLEAN.replace("\n", ",\n,,\n"),
            CLEAN.replace("-", "\u2212").replace("1250", "1\u00a0250").replace("2.", "\u00a02."),
            CLEAN.replace("x,u", "# x,u"),
            CLEAN.replace("x,u", '"X (m)","u [m/s]"'),
            CLEAN.replace("x,u", "x,u\nm,m/s"),
            CLEAN.replace("x,u\n", ""),
            CLEAN.replace("1250", "1.25D+03"),
            "u against x, 2024\n\n" + CLEAN,
            ",x,u\n0,1,1250\n1,0,-1.5\n2,0.5,2.25",
            'x,u\n"0","-1,5"\n"0,5","2,25"\n"1","1250"',
            semicolons,
            "sep=;\nSurvey;\n" + semicolons,
            semicolons.replace(";", "\t"),
            "u\n-1,5\n0,375\n2,25\n626,125\n1250\n",
        ]
        for text in texts:
            with self.subTest(text=text):
                self.assertEqual(self.values(text.encode()), INTERPOLATED)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            self.assertEqual(self.values(("Höhe\n" + CLEAN).encode(encoding)), INTERPOLATED)

    def test_what_is_unclear_is_named(self):
        for text, cause in (
            ('x,u\n0,"1,250"\n1,"2,500"', "t.csv:2:4: error: the mark in this number"),
            ("x;u\n0;1.250\n0,5;2\n1;3", "t.csv:2:3: error: the mark in this number"),
            ("x,u\n0,1,5\n1,2,5", "t.csv:2:1: error: this row has 3 cells"),
            ("x,u\n0,1\n0.5,\n1,2", "t.csv:3:5: error: a number is missing"),
            ("x,u\n0,nan\n0.5,1\n1,2", "t.csv:2:3: error: this is not a finite number"),
            ("x,u\n0,1\n#DIV/0!,1\n1,2", "t.csv:3:1: error: this is not a finite number"),
            ("0,oops\n0.5,1\n1,2", "t.csv:1:1: error: this row is neither"),
            ("x,u\n0,1\n0,2\n1,3", "gives a point twice"),
            ("x,u\n0,1\n0.1,2", "covers 0 <= x <= 0.1"),
            ("x,h,q\n0,1,2\n1,1,2", "among h and q"),
            ("h,q\n0,1\n1,1", "needs a column named x"),
            ("1\n2\n3\n", "3 values along x, where the grid has 5"),
            ("", "no rows of numbers"),
        ):
            with self.subTest(text=text):
                self.assertIn(cause, self.refusal(text))

    def test_a_column_by_name_or_number(self):
        for column in (', "q"', ", 2"):
            self.assertEqual(self.values(b"x,h,q\n0,9,0\n1,9,4", column=column), [0, 1, 2, 3, 4])
        self.assertIn("has no column 'v'", self.refusal(CLEAN, ', "v"'))

    def test_arrays_of_every_layout(self):
        array = numpy.arange(-5, 7).reshape(3, 4)
        plane = {"domain": "0 .. 1, 0 .. 1", "cells": "4, 3", "until": 0, "equation": "heat"}
        for stored in (
            *map(array.astype, ["<f8", ">f4", "i1", ">i8"]),
            numpy.asfortranarray(array),
        ):
            numpy.save(self.folder / "a.npy", stored)
            ours = self.solve(initial='table("a.npy")', scheme="adi", **plane)
            self.assertEqual(ours.u, list(range(-5, 7)))
        for stored, cause in ((array.T, "3 values along x"), (array * 1j, "neither float64")):
            numpy.save(self.folder / "a.npy", stored)
            self.assertIn(cause, self.failure(status=1, initial='table("a.npy")', **plane))

    def test_a_runs_output_is_anothers_initial_data(self):
        case = ["radial_dam_break", "--cells", "12x9"]
        first = self.columns(*case, "--until", 0.3, "-o", "a.npy", "-o", "a.csv")
        for name in ("a.npy", "a.csv"):
            self.assertEqual(self.columns(*case, "--until", 0, "--initial", name), first)

    def test_a_field_and_its_slope_equal_the_formulas(self):
        self.write("x,bed\n-1,0.5\n0.3,0.175\n2,-0.25", "bed.csv")
        settings = {"boundary": "wall", "initial": ["h = 1", "q = 0"], "until": 0.1}
        for scheme in ("hydrostatic", "strang(wave_propagation, source_rk2)"):
            ours, formula = (
                self.solve_system(equation=f"shallow_water(bed = {bed})", scheme=scheme, **settings)
                for bed in ('table("bed.csv")', "(1 - x) / 4")
            )
            self.assert_all_close(ours["q"], formula["q"], 1e-13)

    def test_the_slope_at_a_point_of_a_table_is_the_mean_of_its_sides(self):
        self.write("x,z\n0,0\n0.5,1\n1,4", "z.csv")
        ours = self.solve(
            prelude='equation sloped { unknown u; field z = table("z.csv"); source = z\' }\n',
            equation="sloped", boundary="outflow", grid="nodes", cells=4, initial=0,
            scheme="source_euler", dt=1, until=1,
        )  # fmt: skip
        self.assert_all_close(ours.u, [2, 2, 4, 6, 6], 1e-14)

    def test_the_locale_changes_nothing(self):
        self.execute("localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8")
        self.write(CLEAN, "t.csv")
        path = self.write(problem(initial='table("t.csv") * 0.5', cfl=0.25))
        german = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8"}
        self.assertEqual(self.execute("/usr/bin/printf", "%.1f", 1, env=german).stdout, "1,0")
        self.assertEqual(self.run_problem(path, env=german).u, self.run_problem(path).u)
