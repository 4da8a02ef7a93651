"""Data from a user's files, as people really save them."""

import io
import itertools

import numpy
from harness import CourantCase, problem, table

CLEAN = "x,u\n0,-1.5\n0.5,2.25\n1,1250\n"
AT_NODES = {"cells": 4, "grid": "nodes", "boundary": "outflow", "until": 0}
INTERPOLATED = [-1.5, 0.375, 2.25, 626.125, 1250]


def savetxt(rows, **options):
    text = io.StringIO()
    numpy.savetxt(text, rows, **options)
    return text.getvalue()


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
            ("x,u\n0,1\n0,2\n0,5\n1,3", "gives a point twice"),
            ("x,u\n0,1\n0.1,2", "covers 0 <= x <= 0.1"),
            ("x,h,q\n0,1,2\n1,1,2", "among h and q"),
            ("h,q\n0,1\n1,1", "has no column named x: it has h and q"),
            ("1\n2\n3\n", "3 values along x, where the grid has 5"),
            ("", "no rows of numbers"),
        ):
            with self.subTest(text=text):
                self.assertIn(cause, self.refusal(text))

    def assert_read(self, texts, column="", expected=INTERPOLATED):
        """Each text gives these values, and no warning."""
        path = self.write(problem(initial=f'table("t.csv"{column})', **AT_NODES))
        for text in texts:
            with self.subTest(text=text):
                self.write(text, "t.csv")
                self.assertEqual(self.courant("run", path, "-o", "u.csv").stderr, "")
                self.assertEqual(
                    [float(row["u"]) for row in table(self.folder / "u.csv")], expected
                )

    def warning(self, text, column=""):
        self.write(text, "t.csv")
        return self.failure(status=0, initial=f'table("t.csv"{column})', **AT_NODES)

    def test_headers_and_remarks_of_savetxt(self):
        remarks = ["along x", "bed vs x", "Bed profile", "profile", "x in metres", "uniform x"]
        remarks += ["u(x)", "Survey of 2024\nalong x", "bed level, along x", "distance depth"]
        remarks += ["Initial u", "A profile", "x u at t = 0"]
        names = ["x, depth", "x (m)  depth (m)", "x [m] depth [m]", "x;u", "x\tu", "x_m,depth_m"]
        names += ["x (m)  bed level (m)", "x/m u/(m/s)", "X Z", "x,u\nalong x", "x in m, u in m/s"]
        rows = [[0, -1.5], [0.25, 0.375], [0.5, 2.25], [0.75, 1e4], [1, 1250]]
        texts = []
        for header, delimiter in itertools.product(remarks + names, " ,"):
            texts.append(savetxt(rows, header=header, delimiter=delimiter))
        texts += [savetxt(rows, header=header, comments="") for header in remarks[:6] + names[:8]]
        swapped = [row[::-1] for row in rows]
        texts += [
            savetxt(swapped, header=h)
            for h in ("depth x", "u x", "u x at t = 0", "depth (m), x (m)")
        ]
        self.assert_read(texts, expected=[row[1] for row in rows])

    def test_words_that_could_be_names_or_a_remark_earn_a_warning(self):
        self.assertIn("so x is column 2", self.warning("# depth x\n0 0\n0.5 0.25\n1 1"))
        self.assertIn("decimal commas", self.warning("Bed\n0,1\n1,1\n2,1\n3,1\n4,1"))
        self.assertIn("ends with what looks like x", self.warning("0 0\n1 0.25\n0.5 0.5\n0.7 1"))

    def test_files_of_pandas_r_matlab_excel_and_gnuplot(self):
        self.assert_read(
            [
                ",x,u\n0,0.0,-1.5\n1,0.5,2.25\n2,1.0,1250.0\n",
                ",0,1\n0,0.0,-1.5\n1,0.5,2.25\n2,1.0,1250.0\n",
                ",u\n0.0,-1.5\n0.5,2.25\n1.0,1250.0\n",
                ",0\n0,-1.5\n1,0.375\n2,2.25\n3,626.125\n4,1250.0\n",
                ",Unnamed: 0,x,u\n0,0,0.0,-1.5\n1,1,0.5,2.25\n2,2,1.0,1250.0\n",
                "     x        u\n1  0.0    -1.50\n2  0.5     2.25\n3  1.0  1250.00\n",
                "     x        u\n0  0.0    -1.50\n1  0.5     2.25\n2  1.0  1250.00\n",
                "station,x,u\nA,0,-1.5\nB,0.5,2.25\nC,1,1250\n",
                '"","x","u"\n"1",0,-1.5\n"2",0.5,2.25\n"3",1,1250\n',
                '"";"x";"u"\n"1";0;-1,5\n"2";0,5;2,25\n"3";1;1250\n',
                '"x" "u"\n"1" 0 -1.5\n"2" 0.5 2.25\n"3" 1 1250\n',
                '"V1" "V2"\n"1" 0 -1.5\n"2" 0.5 2.25\n"3" 1 1250\n',
                '"X","x..m.","u..m.s."\n1,0,-1.5\n2,0.5,2.25\n3,1,1250\n',
                "Var1,Var2\n0,-1.5\n0.5,2.25\n1,1250\n",
                "   0.0000000e+00  -1.5000000e+00\n   5.0e-01   2.25e+00\n   1.0e+00   1.25e+03\n",
                "% x u\n0\t\t-1.5 # left\n0.5 \t2.25\n1\t1250\n",
                "-1.5,0.375,2.25,626.125,1250\n",
                "u,\n-1.5,\n0.375,\n2.25,\n626.125,\n1250,\n",
                "2024-01-02\n12:30\n0 -1.5\n0.5 2.25\n1 1250\n",
                "# a b\n0.5,2.25\n0,-1.5\n1,1250\n",
                "// u x\n-1.5 0\n2.25 0.5\n1250 1\n",
                "# Columns: u, x\n-1.5 0\n2.25 0.5\n1250 1\n",
                '{"rows": 3}\nncols 2\nnrows 3\n' + CLEAN,
                "0 0.25 0.5 0.75 1\n-1.5 0.375 2.25 626.125 1250\n",
                "x;u\n0;-1,50\n0,5;2,25\n1;1.250,00\n",
                "x;u\n0;-1.5\n0.5;2.25\n1;1'250\n",
                'x,u\n0,-1.5\n0.5,2.25\n1,"1,250.00"\n',
                "2024\nx,u\n[m],[1/s]\n0,-1.5\n0.5,2.25\n1,1250\n",
                '\n# Curve 0 of 1, 3 points\n# Curve title: "x"\n# x y type\n'
                " 0 -1.5  i\n 0.5  2.25  i\n 1  1250  o\n\n",
            ]
        )

    def test_the_numbers_that_pandas_gives_unnamed_columns_are_no_row(self):
        text = "0,1\n0.0,-1.5\n0.5,2.25\n1.0,1250.0\n"
        self.assertIn("numbers of the columns", self.warning(text))
        self.assertEqual(self.values(text.encode()), INTERPOLATED)
        self.assert_read(["0,1\n0.5,1.5\n1.0,2.0\n"], expected=[1, 1.25, 1.5, 1.75, 2])
        self.assertIn("row numbers", self.warning("0,5.0\n1,6.0\n2,4.0\n3,5.0\n4,1.0\n"))

    def test_a_first_row_is_treated_as_any_other(self):
        rest = "0,1\n0.5,2\n1,3\n"
        for row in ("NaN,NaN", "0 m,1 m", "NA,NA", "inf,-inf", "#N/A,#N/A", "0,", "0m,1m", "nan,1"):
            for above in ("", "x,u\n", "# x,u\n", "x,u\nm,m\n"):
                with self.subTest(row=row, above=above):
                    line = above.count("\n") + 1
                    self.assertRegex(
                        self.refusal(f"{above}{row}\n{rest}"),
                        rf"t.csv:{line}:\d: error: (this is not a finite|a number is missing)",
                    )
        for text in ("nan\n1\n2\n3\n4\n5\n", "0 m 1 m\n0.5 2\n1 3\n", "nan nan\n0 1\n1 3\n"):
            self.assertIn("t.csv:1:", self.refusal(text))
        self.assertIn("t.csv:2:1: warning: this row has no", self.warning("x,u\noh,dear\n" + rest))

    def test_a_refusal_gives_the_real_cause(self):
        for text, cause in (
            ("x\n0\n0.25\n0.5\n0.75\n1\n", "has only coordinates"),
            ("# x (m)\n0\n0.25\n0.5\n0.75\n1\n", "has only coordinates"),
            (",x\n0,0\n1,0.25\n2,0.5\n3,0.75\n4,1\n", "has only coordinates"),
            ("distance,depth\n0,1\n1,2\n", 'as in table(FILE, x = "distance")'),
            ("name,distance,depth\nA,0,1\nB,1,2\n", "it has name, distance and depth"),
            ("# depth distance\n0 0\n1 1\n", "it has depth and distance"),
            ("# t u\n0 0\n1 1\n", "it has t and u"),
            ("x,u\n0,\n1,\n", "t.csv:2:3: error: a number is missing"),
            ('u\n1\n""\n3\n4\n5\n6\n', "t.csv:3:3: error: a number is missing"),
            ("x,0,0.5,1\nu,1,2,3\n", "has its names at the start of each row"),
            ("x_velocity,u\n0,1\n1,2\n", "has no column named x"),
            ("0,5\n0,7\n1,2\n1,4\n2,5\n", "could separate two columns, or be a decimal mark"),
            ("x,u\n0,1\n0.5,1\n1,3\n0.5,2\n", "gives a point twice, at x = 0.5"),
        ):
            with self.subTest(text=text):
                self.assertIn(cause, self.refusal(text))
        for text, cause in (
            ("x,y,u\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n", "gives every x twice"),
            ("x,h,x,u\n0,1,1,2\n1,3,0,4\n", "two different columns named x"),
            ("x,u (t=0),u (t=1)\n0,1,2\n1,3,4\n", "two columns that could be 'u'"),
            ("x,u_1,u_exact,u_s\n0,1,2,3\n1,3,4,5\n", "has no column 'u'"),
        ):
            with self.subTest(text=text):
                self.assertIn(cause, self.refusal(text, ', "u"'))

    def test_a_name_in_another_case_is_not_taken_in_silence(self):
        self.assertIn("so 'H' is taken for it", self.warning("x,H,q\n0,1,2\n1,1,2", ', "h"'))
        self.assert_read(
            ["x,H,h\n0,9,0\n1,9,4", "x_m,H,h_m\n0,9,0\n1,9,4"], ', "h"', [0, 1, 2, 3, 4]
        )

    def test_coordinates_are_chosen_by_name_or_number(self):
        rows = "".join(f"{lon},{lat},{lon + 10 * lat}\n" for lat in (2, 0) for lon in (0, 4))
        self.write("lon,lat,elevation\n" + rows, "t.csv")
        plane = {"domain": "0 .. 4, 0 .. 2", "cells": "2, 2", "until": 0, "equation": "heat"}
        plane["scheme"] = "adi"
        message = self.failure(status=1, initial='table("t.csv")', **plane)
        self.assertIn("it has lon, lat and elevation", message)
        self.assertIn('table(FILE, x = "lon", y = "lat")', message)
        for choice in ('x = "lon", y = "lat"', "y = 2, x = 1", '3, x = 1, y = "lat"'):
            ours = self.solve(initial=f'table("t.csv", {choice})', **plane)
            self.assertEqual(ours.u, [6, 8, 16, 18])
        self.assert_read(["depth,name,s\n0,A,0\n4,B,1\n"], ', x = "s"', [0, 1, 2, 3, 4])
        for choice, cause in (
            (', x = "s"', "has no column named s: it has x and u"),
            (", x = 3", "has 2 columns, and none for x"),
            (', y = "u"', "the grid has 1 dimension"),
            (", x = 1, x = 2", "x is already given"),
            (', "u", skip = 1', "has no parameter 'skip'"),
            (", along = x", "takes no 'along'"),
            (", x = 0", "a column's name or number"),
        ):
            self.assertIn(cause, self.refusal(CLEAN, choice))

    def test_a_repeated_x_is_a_jump(self):
        step = ["0,0", "0.375,3", "0.375,8", "1,3"]
        texts = ["\n".join(["x,u", *rows]) for rows in (step, step[::-1])]
        self.assert_read(texts, expected=[0, 2, 7, 5, 3])
        self.assert_read(["x,u\n0,1\n0.5,1\n0.5,3\n1,3"], expected=[1, 1, 2, 3, 3])
        columns = [(0, 1), (0.5, 1), (0.5, 3), (1, 3)]
        self.write("".join(f"{x} {y} {u + 4 * y}\n" for x, u in columns for y in (0, 1)), "t.csv")
        plane = {"domain": "0 .. 1, 0 .. 1", "cells": "2, 2", "until": 0, "equation": "heat"}
        self.assertEqual(
            self.solve(initial='table("t.csv")', scheme="adi", **plane).u, [2, 4, 4, 6]
        )

    def test_a_jump_in_a_kernel_equals_the_formula(self):
        self.write("x,bed\n0,0\n0.5,0\n0.5,0.25\n1,0.25", "bed.csv")
        settings = {"boundary": "wall", "initial": ["h = 1", "q = 0"], "scheme": "hydrostatic"}
        ours, formula = (
            self.solve_system(equation=f"shallow_water(bed = {bed})", **settings)
            for bed in ('table("bed.csv")', "if x < 0.5 then 0 else 0.25")
        )
        self.assert_all_close(ours["q"], formula["q"], 1e-13)

    def test_each_grid_gets_its_own_table_and_a_warning_comes_once(self):
        self.write("u\n1\n2\n3\n-9999\n", "t.csv")
        path = self.write(problem(initial='table("t.csv")', exact='table("t.csv")', cells=4))
        self.assertEqual(self.courant("run", path).stderr.count("marks missing data"), 1)
        refused = self.courant("converge", path, "--cells", "4,8", status=1)
        self.assertIn("4 values along x, where the grid has 8", refused.stderr)

    def test_a_series_in_time_is_not_taken_for_a_profile_in_silence(self):
        message = self.refusal("t,u\n0,0\n1,1")
        self.assertIn("cannot be one of time", message)
        self.assertNotIn('x = "', message)
        self.write("0,0\n1,1", "t.csv")
        boundary = 'left inflow(table("t.csv")), right outflow'
        self.assertIn("gives one constant", self.failure(status=0, boundary=boundary))

    def test_a_table_that_misses_the_domain_earns_a_warning(self):
        self.assertIn("lies outside the domain 0 .. 1", self.warning("x (cm),u\n5,1\n15,2\n25,3"))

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
