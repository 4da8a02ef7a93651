"""--initial: a whole state from one file."""

import json

import netCDF4
import numpy
from harness import REFERENCE, CourantCase, problem, table

X = numpy.arange(0.125, 1, 0.25)
WATER = {"equation": "shallow_water", "initial": ["h = 1", "q = 0"], "scheme": "godunov(hll)"}
GAS = {"equation": "euler", "initial": ["rho = 1", "v = 0", "p = 1"], "scheme": "godunov(hll)"}
H, Q = [1, 3, 2, 2], [0.5, 0, 1, -1]


class InitialFiles(CourantCase):
    def start(self, name, status=0, **settings):
        path = self.write(problem(**{"cells": 4, "until": 0, **settings}))
        return self.courant("run", path, "--initial", name, "-o", "u.csv", status=status).stderr

    def assert_state(self, name, settings, warning="^$", **expected):
        self.assertRegex(self.start(name, **settings), warning)
        rows = table(self.folder / "u.csv")
        for unknown, values in expected.items():
            ours = [float(row[unknown]) for row in rows]
            self.assert_all_close(ours, numpy.broadcast_to(values, len(ours)), 1e-14)

    def array(self, values):
        numpy.save(self.folder / "a.npy", values)
        return "a.npy"

    def constant(self, **columns):
        row = ",".join(map(str, columns.values()))
        return self.write(f"x,{','.join(columns)}\n0,{row}\n1,{row}\n", "t.csv")

    def test_an_array_may_start_with_its_coordinates(self):
        self.assert_state(self.array([X, H]), {}, u=H)
        self.assert_state(self.array([[0, 0.5, 1], [0, 1, 2]]), {}, u=2 * X)
        for stored in ([X, H, Q], [H, Q]):
            for layout in (stored, numpy.transpose(stored)):
                self.assert_state(self.array(layout), WATER, h=H, q=Q)

    def test_no_row_of_an_array_is_dropped(self):
        for stored, cause in (
            ([H, Q, X], "has the shape (3, 4)"),
            ([X, H, Q, Q], "has the shape (4, 4)"),
            ([1000 * X + 5000, H, Q], "covers 5125 <= x"),
            ([H], "has the shape (1, 4)"),
        ):
            self.assertIn(cause, self.start(self.array(stored), status=1, **WATER))
        self.assertIn("looks like x", self.start(self.array([X, H]), **WATER))

    def test_a_runs_quantities_are_not_mistaken_for_unknowns(self):
        """The depth could pass for x, and the array then for [x, h, q]."""
        path = self.write(problem(**{**WATER, "initial": ["h = 2 * x", "q = 1"]}, cells=4, until=0))
        self.courant("run", path, "--quantity", "v", "-o", "a.npy")
        self.assert_state("a.npy", WATER, h=2 * X, q=1)

    def test_quantities_stand_in_for_unknowns(self):
        for columns in (
            {"rho": 2, "v": 3, "p": 4},
            {"p": 4, "v": 3, "rho": 2, "e": 5, "c": "NaN"},
            {"rho": 2, "m": 6, "H": 11.5},
            {"rho_kg_m3": 2, "v (m/s)": 3, "p_Pa": 4},
            {"rho": 2, "m": 6, "E": 19, "p": 0},
        ):
            with self.subTest(columns=columns):
                self.assert_state(self.constant(**columns), GAS, rho=2, m=6, E=19)
        sloped = {**WATER, "equation": "shallow_water(bed = x / 2)", "scheme": "hydrostatic"}
        self.assert_state(self.constant(surface=1, v=2), sloped, h=1 - X / 2, q=2 - X)
        message = self.start(self.constant(rho=1, u=0, p=1), status=1, **GAS)
        self.assertIn("has no column 'm': it has rho, u and p", message)

    def test_one_quantity_is_never_silently_another(self):
        self.assert_state(self.constant(rho=1, m=0, e=2), GAS, "'e' is taken for it", E=2)
        self.assert_state(self.constant(H=1, q=0), WATER, "'H' is taken for it", h=1)
        prelude = "equation lake { unknown h; let H = h + 1; let square = h^2; flux = h }\n"
        path = self.write(prelude + problem(equation="lake", initial=["h = 0"], cells=4, until=0))
        self.assertEqual(self.columns(path, "--initial", self.constant(H=3))["h"], [2] * 4)
        self.assertEqual(self.columns(path, "--initial", self.constant(depth=3))["h"], [3] * 4)
        refused = self.courant("run", path, "--initial", self.constant(square=4), status=1)
        self.assertIn("has no column 'h'", refused.stderr)

    def test_text_without_coordinates_or_without_names(self):
        for header, columns in (
            ("", [X, H, Q]),
            ("", [H, Q]),
            ("q h", [Q, H]),
            ("Initial q h", [X, Q, H]),
            ("x q h at rest", [X, Q, H]),
            ("along x", [X, H, Q]),
        ):
            numpy.savetxt(self.folder / "t.txt", numpy.transpose(columns), header=header)
            self.assert_state("t.txt", WATER, h=H, q=Q)
        for columns in ([X, H], [range(4), X, H, Q]):
            numpy.savetxt(self.folder / "t.txt", numpy.transpose(columns))
            self.assertIn("but the state has 2 unknowns", self.start("t.txt", status=1, **WATER))

    def test_our_own_netcdf_gives_its_last_state(self):
        case = ["radial_dam_break", "--cells", "12x9"]
        for series in ([], ["--every", 0.1]):
            last = self.columns(*case, "--until", 0.3, *series, "-o", "a.nc")
            self.assertEqual(self.columns(*case, "--until", 0, "--initial", "a.nc"), last)

    def test_the_first_version_of_our_netcdf(self):
        source = REFERENCE / "format-1-leapfrog.nc"
        with netCDF4.Dataset(source) as dataset:
            last = dataset["u"][:].reshape(-1, len(dataset["x"]))[-1]
            settings = json.loads(dataset.courant_settings)
        ours = self.columns(
            settings["problem"], "--cells", len(last), "--until", 0, "--initial", source
        )
        self.assertEqual(ours["u"], list(last))
        (self.folder / "cut.nc").write_bytes(source.read_bytes()[:-4])
        self.assertIn("cut short", self.start("cut.nc", status=1))
