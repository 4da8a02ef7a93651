"""A .nc file as others read it, its earlier versions, and the options that fill it."""

import json
import shutil

import netCDF4
import numpy
import xarray
from harness import REFERENCE, CourantCase, on_ranks, problem

RESTARTS = REFERENCE / "restarts"

# The time of each NAME.npy there, which the first release reached from NAME-1.nc.
CONTINUED_UNTIL = {
    "system": 0.15,
    "plane": 0.1,
    "block": 0.01,
    "three-level": 0.4,
    "carried": 1,
    "tables": 0.3,
    "names": 0.3,
    "stretched": 0.05,
    "interrupted": 16273,
}

WEIGHTED = """equation weighted {
  unknown u
  param c = 1, k = 2 * c, given = 0
  flux = c * u
  let w = k * u + given
}
"""


class DatasetCase(CourantCase):
    def written(self, *arguments):
        self.courant("run", *arguments, "-o", "u.nc")
        return xarray.load_dataset(self.folder / "u.nc")


class Readers(DatasetCase):
    def test_a_table_has_a_row_for_each_point_and_time(self):
        leapfrog = ["sine_wave", "-s", "leapfrog", "--until", 0.1]
        basin = ["radial_dam_break", "--cells", "6x4", "--until", 0.1, "--quantity", "c"]
        for arguments, names, shape in (
            (leapfrog, ["u"], {"x": 100}),
            ([*leapfrog, "--every", 0.05], ["u"], {"time": 3, "x": 100}),
            (basin, ["h", "qx", "qy", "c"], {"y": 4, "x": 6}),
            ([*basin, "--every", 0.1], ["h", "qx", "qy", "c"], {"time": 2, "y": 4, "x": 6}),
        ):
            with self.subTest(arguments=arguments):
                dataset = self.written(*arguments)
                self.assertEqual(list(dataset.data_vars), names)
                self.assertEqual(dict(dataset.sizes), shape)
                self.assertEqual(dataset[names[0]].dims, tuple(shape))
                self.assertEqual(dataset.coords["time"].max(), 0.1)
                frame = dataset.to_dataframe().reset_index()
                self.assertEqual(len(frame), numpy.prod(list(shape.values())))
                self.assertEqual(set(frame.columns), {"time", *shape, *names})

    def test_an_unknown_may_have_a_name_that_the_format_uses(self):
        for name in ("restart_clock", "time"):
            prelude = f"equation e {{ unknown {name}; flux = {name} }}\n"
            text = problem(equation="e", initial=[f"{name} = 3"], scheme="upwind")
            self.written(self.write(prelude + text), "--every", 0.1, "--until", 0.1)
            dataset = self.written("--restart", "u.nc")
            self.assertEqual(dataset[name].values.tolist(), [[3] * 50] * 4)

    def test_a_file_that_cannot_be_defined_stops_the_run_before_it_starts(self):
        name = "u" * 300
        message = self.failure(
            *("-o", "u.nc"),
            prelude=f"equation e {{ unknown {name}; flux = {name} }}\n",
            equation="e",
            initial=[f"{name} = x"],
            scheme="upwind",
            until=1e9,
            status=1,
        )
        self.assertIn("cannot write 'u.nc'", message)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["case.cfl"])

    def test_ranks_write_and_read_a_grid_of_several_blocks(self):
        case = ["radial_dam_break", "--cells", "301x307", "--every", 0.002]
        whole = self.written(*case, "--until", 0.004)
        on_ranks(self, 2, *case, "--until", 0.002, "-o", "u.nc")
        on_ranks(self, 3, "--restart", "u.nc", "--until", 0.004, "-o", "u.nc")
        xarray.testing.assert_equal(xarray.load_dataset(self.folder / "u.nc"), whole)


class Versions(DatasetCase):
    def test_each_goes_on_as_in_the_first_release(self):
        """The tolerance is for the rounding of another compiler or processor, over a few steps."""
        paths = sorted(RESTARTS.glob("*.nc"))
        self.assertEqual({path.stem[:-2] for path in paths}, set(CONTINUED_UNTIL))
        for path in paths:
            name = path.stem[:-2]
            with self.subTest(file=path.name):
                self.courant(
                    "run", "--restart", path, f"--until={CONTINUED_UNTIL[name]}", "-ou.npy"
                )
                found, expected = (numpy.load(self.folder / "u.npy"), RESTARTS / f"{name}.npy")
                numpy.testing.assert_allclose(found, numpy.load(expected), rtol=0, atol=1e-12)

    def test_a_series_of_version_1_is_carried_over_exactly(self):
        earlier = xarray.load_dataset(RESTARTS / "system-1.nc")
        later = self.written("--restart", RESTARTS / "system-1.nc", "--until", 0.1)
        self.assertEqual(later.courant_format, "2")
        xarray.testing.assert_equal(later, earlier[["rho", "m", "E", "p"]])

    def test_the_initial_file_is_not_read_again(self):
        """A later release may refuse a file that an earlier one took."""
        whole = (RESTARTS / "tables-1.nc").read_bytes()
        self.assertEqual(whole.count(b"x,u\n0,0\n"), 1)
        (self.folder / "u.nc").write_bytes(whole.replace(b"x,u\n0,0\n", b"x,u\n0,?\n"))
        state = self.written("--restart", "u.nc", "--until", CONTINUED_UNTIL["tables"]).u
        self.assert_all_close(state.values, numpy.load(RESTARTS / "tables.npy"), 1e-12)


class Damage(DatasetCase):
    def refusal(self, contents):
        (self.folder / "bad.nc").write_bytes(contents)
        message = self.courant("run", "--restart", "bad.nc", "-o", "out.nc", status=1).stderr
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"bad.nc"})
        return message

    def test_a_cut_file_is_refused(self):
        for name in ("three-level-1.nc", "three-level-2.nc"):
            whole = (RESTARTS / name).read_bytes()
            for size in (0, 200, len(whole) // 2, len(whole) - 1):
                self.assertIn("cut short", self.refusal(whole[:size]))

    def test_one_wrong_byte_is_refused(self):
        """The heap holds each variable's dimensions, and its first object's size is at byte 24."""
        path = RESTARTS / "three-level-2.nc"
        whole = path.read_bytes()
        with netCDF4.Dataset(path) as dataset:
            kept = dataset["courant-restart"]
            arrays = [dataset["x"][:], dataset["u"][0], dataset["u"][-1]]
            arrays += [kept[name][:] for name in kept.variables]
        places = [whole.index(array.tobytes()) + 1 for array in arrays]
        for place in (*places, whole.index(b"until"), whole.index(b"GCOL") + 24):
            contents = bytearray(whole)
            contents[place] ^= 0x55
            self.assertIn("damaged", self.refusal(contents))

    def test_a_state_that_was_edited_through_the_library_is_not_damage(self):
        shutil.copy(RESTARTS / "block-2.nc", self.folder / "u.nc")
        with netCDF4.Dataset(self.folder / "u.nc", "a") as dataset:
            dataset["u"][:] = 7
        self.assertEqual(set(self.written("--restart", "u.nc", "--until", 0.01).u.values.flat), {7})

    def test_a_copy_of_the_solution_alone_is_refused(self):
        xarray.load_dataset(RESTARTS / "block-2.nc").to_netcdf(self.folder / "bad.nc")
        self.assertIn("without the group", self.refusal((self.folder / "bad.nc").read_bytes()))


class Options(DatasetCase):
    def test_one_that_no_output_uses_is_warned_of(self):
        for arguments, words in (
            (["--every", 0.1, "-o", "u.csv"], "holds only the last"),
            (["--every", 0.1], "no output keeps those states"),
            (["--quantity", "p"], "--quantity has no effect"),
            (["-o", "u.npy", "-o", "./u.npy"], "named twice"),
        ):
            self.assertIn(words, self.courant("run", "sod", *arguments).stderr)
        arguments = ["--every", 0.1, "--quantity", "p", "-o", "u.csv", "-o", "u.nc"]
        self.assertEqual(self.courant("run", "sod", *arguments).stderr, "")

    def test_one_file_cannot_take_two_formats(self):
        (self.folder / "u.npy").symlink_to(self.write("earlier", "u.csv"))
        done = self.courant("run", "sod", "-o", "u.csv", "-o", "u.npy", status=2)
        self.assertIn("are one file", done.stderr)

    def first_part(self, *arguments):
        path = self.write(WEIGHTED + problem(equation="weighted", scheme="upwind"))
        self.written(path, "--every", 0.1, "--until", 0.1, *arguments)

    def test_earlier_records_get_a_new_quantity(self):
        self.first_part()
        series = self.written("--restart", "u.nc", "--quantity", "w")
        xarray.testing.assert_equal(series.w, 2 * series.u)

    def test_a_changed_param_changes_those_that_follow_it_from_then_on(self):
        self.first_part("--quantity", "w", "--set", "given=10")
        series = self.written("--restart", "u.nc", "--set", "c=2")
        xarray.testing.assert_equal(series.w[0], 2 * series.u[0] + 10)
        xarray.testing.assert_equal(series.w[-1], 4 * series.u[-1] + 10)

    def test_another_interval_loses_no_record(self):
        self.first_part()
        series = self.written("--restart", "u.nc", "--every", 0.2)
        self.assertEqual(series.time.values.tolist(), [0, 0.1, 0.2, 0.25])

    def test_the_exact_solution_still_starts_from_the_initial_file(self):
        start = self.write("x,u\n0,5\n1,5\n", "start.csv")
        path = self.write(problem(exact="initial(wrap(x - t))", scheme="upwind"))
        self.written(path, "--initial", start, "--until", 0.1)
        done = self.courant("run", path, "--restart", "u.nc", "--json")
        self.assertLess(json.loads(done.stdout)["error"]["u"]["linf"], 1e-14)
