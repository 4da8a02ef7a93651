"""Arrays, matrices, ESRI grids and NetCDF variables as tables. Each holds a function that is linear
along each axis, so interpolation gives it exactly."""

import zipfile

import netCDF4
import numpy
from harness import REFERENCE, CourantCase, problem, table

PLANE = {"domain": "10 .. 14, 20 .. 26", "cells": "4, 3", "equation": "heat", "scheme": "adi"}
LINE = {"domain": "10 .. 14", "cells": 4}
X, Y = numpy.arange(10.5, 14), numpy.arange(21.0, 26, 2)
COARSE_X, COARSE_Y = numpy.array([9.0, 12, 15]), numpy.array([19.0, 23, 27])


def height(x, y):
    return numpy.add.outer(100 * y, x) + numpy.outer(y - 20, x - 10)


ON_GRID, COARSE = height(X, Y), height(COARSE_X, COARSE_Y)


def rows_of(array, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in array)


class FormatCase(CourantCase):
    def attempt(self, arguments, status, grid):
        path = self.write(problem(initial=f"table({arguments})", until=0, **grid))
        return self.courant("run", path, "-o", "u.csv", status=status).stderr

    def assert_gives(self, arguments, expected=ON_GRID, warning="^$", tolerance=0, grid=None):
        grid = grid or (PLANE if expected.ndim == 2 else LINE)
        self.assertRegex(self.attempt(arguments, 0, grid), warning)
        values = [float(row["u"]) for row in table(self.folder / "u.csv")]
        self.assert_all_close(values, expected.ravel(), tolerance)

    def assert_refused(self, arguments, cause, grid=None):
        self.assertIn(cause, self.attempt(arguments, 1, grid or PLANE))


class Arrays(FormatCase):
    def test_coordinates_in_rows_or_columns(self):
        line = numpy.array([COARSE_X, 2 * COARSE_X])
        records = numpy.rec.fromarrays(line[::-1], dtype=[("depth", ">f4"), ("x", "<i2")])
        for stored in (line, line.T, line[:, ::-1], line.astype("f2"), [X, 2 * X], records):
            for order in "CF":
                numpy.save(self.folder / "a.npy", numpy.array(stored, order=order))
                self.assert_gives('"a.npy"', 2 * X)
        stack = numpy.array([*numpy.meshgrid(COARSE_X, COARSE_Y), COARSE])
        for stored in (stack, stack.reshape(3, -1), stack.reshape(3, -1).T):
            numpy.save(self.folder / "a.npy", stored)
            self.assert_gives('"a.npy"', tolerance=1e-12)

    def test_a_number_chooses_the_same_array_on_any_grid(self):
        for x in (X, numpy.linspace(10, 14, 9)):
            numpy.save(self.folder / "a.npy", [x, 2 * x, 3 * x])
            self.assert_gives('"a.npy", 3', 3 * X)
        numpy.save(self.folder / "a.npy", [X[::-1], 2 * X[::-1]])
        self.assert_gives('"a.npy", 2', 2 * X[::-1], warning="looks like x")
        self.assert_gives('"a.npy", 2, x = 1', 2 * X)

    def test_an_unclear_shape_is_refused(self):
        for stored, cause in (
            ([[10, 14], [14, 20]], "is square"),
            ([[3, 1, 2], [1, 2, 3]], "has the shape (2, 3)"),
            ([[3, 1, 2, 5], [1, 2, 3, 4]], "has 2 arrays"),
            ([[10, 12, 14], [1, numpy.nan, 3]], "not finite"),
            ([1, 2, numpy.inf, 3], "no data at x = 12.5"),
        ):
            numpy.save(self.folder / "a.npy", stored)
            self.assert_refused('"a.npy"', cause, LINE)

    def test_matrices_in_text(self):
        numbered = rows_of([k, *row] for k, row in enumerate(ON_GRID)).replace(" ", ",")
        labelled = rows_of([y, *row] for y, row in zip(COARSE_Y, COARSE))
        for text in (
            rows_of(ON_GRID),
            "# Bed of the lake\n" + rows_of(ON_GRID, ","),
            "V1,V2,V3,V4\n" + rows_of(ON_GRID, ","),
            ",0,1,2,3\n" + numbered,
            "3 9 12 15\n" + labelled,
            "x,19,23,27\n" + rows_of(numpy.column_stack([COARSE_X, COARSE.T]), ","),
            ("y 9 12 15\n" + labelled).replace(" ", ","),
            (" 9 12 15\n" + labelled).replace(" ", ";"),
        ):
            with self.subTest(text=text):
                self.assert_gives(f'"{self.write(text, "m.txt")}"', tolerance=1e-12)
        wide = height(numpy.arange(300), numpy.arange(2))
        self.write(rows_of(wide), "m.txt")
        self.assert_gives('"m.txt"', wide, grid={**PLANE, "cells": "300, 2"})
        self.assert_refused('"m.txt"', "the grid has 3 points along y and 4 along x")
        self.write(rows_of(ON_GRID.T), "m.txt")
        self.assert_refused('"m.txt"', "a matrix of 4 rows and 3 columns")

    def test_other_formats_are_named(self):
        numpy.savez(self.folder / "a.npz", x=X)
        self.assert_refused('"a.npz"', "is a NumPy .npz archive")
        with zipfile.ZipFile(self.folder / "a.xlsx", "w") as book:
            book.writestr("[Content_Types].xml", "")
        self.assert_refused('"a.xlsx"', "is an Excel workbook")
        for contents, cause in (
            (b"MATLAB 5.0 MAT-file", "writematrix"),
            (b"II*\0\x08\0\0\0", "gdal_translate"),
            (b"north: 26\nsouth: 20\n" + rows_of(ON_GRID).encode(), "a GRASS grid"),
            (ON_GRID.tobytes(), "a binary file"),
        ):
            (self.folder / "a.dat").write_bytes(contents)
            self.assert_refused('"a.dat"', cause)


class EsriGrids(FormatCase):
    HEADER = "ncols 4\nnrows 3\nxllcorner 10\nyllcorner 20\ndx 1\ndy 2\nNODATA_value -1\n"

    def grid(self, header, values):
        return '"' + self.write(header + rows_of(values[::-1]), "bed.asc") + '"'

    def test_corners_centres_and_the_north_row_first(self):
        centred = self.HEADER.replace("corner 10", "center 10.5").replace("corner 20", "center 21")
        for header in (self.HEADER, centred, self.HEADER.upper().replace("\n", "\r\n")):
            self.assert_gives(self.grid(header, ON_GRID))
        square = "ncols 2\nnrows 3\nxllcorner 8\nyllcorner 17\ncellsize 4\n"
        self.assert_gives(self.grid(square, height(numpy.array([10, 14]), COARSE_Y)))
        self.write(self.HEADER + rows_of(ON_GRID[::-1].reshape(2, 6)).replace(".", ","), "bed.asc")
        self.assert_gives('"bed.asc"')

    def test_missing_data_are_refused_only_inside_the_domain(self):
        framed = "ncols 6\nnrows 5\nxllcorner 9\nyllcorner 18\ndx 1\ndy 2\n"
        self.assert_gives(self.grid(framed, numpy.pad(ON_GRID, 1, constant_values=-9999)))
        for mark, value in (
            ("-1", -1),
            ("nan", numpy.nan),
            ("-3.4028234663852886e38", -3.40282e38),
        ):
            holed = ON_GRID.copy()
            holed[0, 1] = value
            header = self.HEADER.replace("-1", mark)
            self.assert_refused(self.grid(header, holed), "no data at x = 11.5, y = 21")

    def test_a_flaw_is_named(self):
        for old, new, cause in (
            ("nrows 3", "nrows 4", "has 12 values, but its ncols and nrows make 16"),
            ("nrows 3", "nrows 2", "has 12 values, but its ncols and nrows make 8"),
            ("dx 1\n", "", "needs either cellsize or dx"),
            ("dx 1", "dx -1", "a positive cell size"),
            ("dx 1", "width 1", "bed.asc:5:1: error: an ESRI grid has no such key"),
            ("xllcorner 10", "xllcorner 500000", "covers 500000.5 <= x"),
        ):
            self.assert_refused(self.grid(self.HEADER.replace(old, new), ON_GRID), cause)
        self.assert_refused(self.grid(self.HEADER, ON_GRID), "has only x", LINE)


class Netcdf(FormatCase):
    def save(self, form="NETCDF4", **variables):
        """Each variable is its dimensions, its values as stored, and perhaps attributes."""
        with netCDF4.Dataset(self.folder / "a.nc", "w", format=form) as dataset:
            for name, (dimensions, values, *rest) in variables.items():
                attributes, values = dict(*rest), numpy.asarray(values)
                for dimension, length in zip(dimensions.split(), values.shape):
                    if dimension not in dataset.dimensions:
                        dataset.createDimension(dimension, length)
                variable = dataset.createVariable(
                    name, values.dtype, dimensions.split(), zlib=values.ndim > 0,
                    fill_value=attributes.pop("_FillValue", None),
                )  # fmt: skip
                variable[...] = values
                variable.setncatts(attributes)
        return '"a.nc"'

    def test_each_format_of_file(self):
        for form in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"):
            self.save(form, x=("x", COARSE_X), y=("y", COARSE_Y), z=("y x", COARSE))
            self.assert_gives('"a.nc"', tolerance=1e-12)
            whole = (self.folder / "a.nc").read_bytes()
            for size in (20, len(whole) - 8):
                (self.folder / "a.nc").write_bytes(whole[:size])
                self.assert_refused('"a.nc"', "cut short")

    def test_each_layout_of_coordinates(self):
        mesh_x, mesh_y = numpy.meshgrid(X, Y[::-1])
        edges = numpy.stack([X - 0.5, X + 0.5], 1)
        for variables in (
            {"x": ("x", X[::-1]), "y": ("y", Y[::-1]), "bed": ("y x", ON_GRID[::-1, ::-1])},
            {"x": ("x", X), "y": ("y", Y), "bed": ("x y", ON_GRID.T)},
            {"lon": ("lon", X), "lat": ("lat", Y), "crs": ("", 0), "Band1": ("lon lat", ON_GRID.T)},
            {"a": ("a", X, {"axis": "X"}), "b": ("b", Y, {"units": "degrees_north"}),
             "bed": ("a b", ON_GRID.T)},
            {"x": ("i", X), "y": ("j", Y[::-1]), "bed": ("i j", ON_GRID[::-1].T)},
            {"x": ("x", X, {"bounds": "edges"}), "edges": ("x two", edges),
             "bed": ("y x", ON_GRID)},
            {"x": ("x", X), "y": ("y", Y), "bed": ("band y x", [ON_GRID])},
            {"X": ("j i", mesh_x), "Y": ("j i", mesh_y), "bed": ("j i", ON_GRID[::-1])},
            {"x": ("n", mesh_x.ravel()), "y": ("n", mesh_y.ravel()),
             "z": ("n", ON_GRID[::-1].ravel())},
            {"bed": ("dim_0 dim_1", ON_GRID)},
        ):  # fmt: skip
            with self.subTest(variables=variables):
                self.assert_gives(self.save(**variables))
        self.assert_gives(self.save(distance=("distance", X[::-1]), z=("distance", X[::-1])), X)
        self.assert_gives(self.save(index=("index", range(4)), x=("index", X), z=("index", X)), X)

    def test_single_precision_coordinates_do_not_smear_a_front(self):
        front = numpy.array([1.0] * 5 + [0.0] * 5)
        self.save(x=("x", numpy.arange(0.05, 1, 0.1).astype("f4")), h=("x", front))
        self.assert_gives('"a.nc"', front, grid={"cells": 10})
        self.save(x=("x", numpy.arange(5e6, 5e6 + 2.5, 0.25).astype("f4")), h=("x", front))
        self.assert_refused('"a.nc"', "single precision", {"domain": "5e6 .. 5e6 + 2"})

    def test_packed_and_missing_values(self):
        packing = {"scale_factor": 0.5, "add_offset": 2000.0}
        packed = ((ON_GRID - 2000) * 2).astype("i2")
        self.assert_gives(self.save(bed=("y x", packed, {**packing, "_FillValue": -5})))
        unsigned = numpy.array([1, 100, 200, 250])
        self.assert_gives(
            self.save(bed=("x", unsigned.astype("i1"), {"_Unsigned": "true"})), unsigned
        )
        for stored, mark, attributes in (
            (packed, -5, {**packing, "_FillValue": -5}),
            (ON_GRID.astype("f4"), 1e20, {"missing_value": 1e20}),
            (ON_GRID, -5, {"valid_min": 0.0}),
            (ON_GRID, numpy.nan, {}),
            (ON_GRID, netCDF4.default_fillvals["f8"], {}),
        ):
            holed = stored.copy()
            holed[2, 0] = mark
            self.assert_refused(self.save(bed=("y x", holed, attributes)), "at x = 10.5, y = 25")

    def test_the_last_time_is_taken(self):
        self.assert_gives(self.save(time=("time", [5.0]), bed=("time y x", [ON_GRID])))
        self.save(
            day=("day", [2, 1], {"units": "days since 2000"}), bed=("day y x", [ON_GRID, -ON_GRID])
        )
        self.assert_gives('"a.nc"', warning="holds 2 times, and the last is taken")

    def test_what_is_unclear_is_asked_for(self):
        self.save(a=("a", X), b=("b", Y), bed=("a b", ON_GRID.T), sand=("a b", 0 * ON_GRID.T))
        self.assert_refused('"a.nc"', "among bed and sand")
        self.assert_refused('"a.nc", "bed"', "say which are the coordinates")
        self.assert_refused('"a.nc", "bed", x = "c"', "it has a, b, bed and sand")
        self.assert_refused('"a.nc", "bed"', "but the grid runs along x", LINE)
        self.assert_gives('"a.nc", "bed", x = "a", y = "b"')
        self.assert_refused(self.save(x=("x", X)), "has no variable of values", LINE)

    def test_grids_travel_in_restart_files_and_emitted_code(self):
        self.save(x=("x", COARSE_X), y=("y", COARSE_Y), c=("y x", COARSE / 4096))
        self.write(EsriGrids.HEADER + rows_of(ON_GRID[::-1] / 4096), "c.asc")
        equation = 'varying_advection_2d(cx = table("a.nc"), cy = table("c.asc"))'
        settings = {
            **PLANE,
            "equation": equation,
            "scheme": "dimension_split(flux_limited_varying)",
            "dt": 0.125,
            "until": 0.5,
        }
        path = self.write(problem(**settings, initial="x * y"))
        unbroken = self.columns(path)
        self.courant("run", path, "--until", 0.25, "-o", "half.nc")
        self.courant(
            "emit",
            "dimension_split(flux_limited_varying)",
            "--equation",
            equation,
            "--name",
            "k",
            "-o",
            ".",
        )
        for value in (COARSE[1, 1], ON_GRID[1, 1]):
            self.assertIn(f"{value / 4096},", (self.folder / "k.c").read_text())
        for name in ("a.nc", "c.asc"):
            (self.folder / name).unlink()
        self.assertEqual(self.columns("--restart", "half.nc"), unbroken)

    def test_damage_that_the_library_cannot_survive_is_refused(self):
        """The heap holds each variable's dimensions, and its first object's size is at byte 24."""
        contents = bytearray((REFERENCE / "restarts" / "three-level-2.nc").read_bytes())
        contents[contents.index(b"GCOL") + 24] ^= 0x55
        (self.folder / "bad.nc").write_bytes(contents)
        self.assert_refused('"bad.nc", "u"', "damaged", LINE)
