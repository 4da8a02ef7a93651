"""A run that is stopped and restarted equals an unbroken one, and no accident spoils a file."""

import json
import resource
import shutil
import signal
import subprocess
import time

import netCDF4
import numpy
from harness import COURANT, REFERENCE, CourantCase, on_ranks, problem

ADAPTIVE = ["sod", "--cfl", 0.9]
THREE_LEVEL = ["sine_wave", "-s", "leapfrog", "--set", "c=-1/2"]
CARRIED = ["n_wave", "-s", "mpdata_source", "--cfl", 0.4]
ALTERNATING = ["radial_dam_break", "--cells", "20x30"]
IMPLICIT = ["cooling_rod", "-s", "dufort_frankel"]


def variables(path):
    with netCDF4.Dataset(path) as dataset:
        groups = [dataset, *dataset.groups.values()]
        return {name: each[:].data for group in groups for name, each in group.variables.items()}


class Files(CourantCase):
    def test_every_format_holds_the_same_numbers(self):
        outputs = ["-o", "u.npy", "-o", "u.nc", "--quantity", "c"]
        columns = self.columns(*ALTERNATING, "--until", 0.1, *outputs)
        array, dataset = numpy.load(self.folder / "u.npy"), variables(self.folder / "u.nc")
        self.assertEqual(array.shape, (4, 30, 20))
        for k, name in enumerate(["h", "qx", "qy", "c"]):
            self.assertEqual(array[k].ravel().tolist(), columns[name])
            self.assertEqual(dataset[name].tolist(), array[k].tolist())
        self.assertEqual(dataset["x"].tolist(), columns["x"][:20])
        self.assertEqual(dataset["y"].tolist(), columns["y"][::20])
        self.assertEqual(dataset["time"], 0.1)

    def test_a_series_has_each_multiple_and_the_end(self):
        path = self.write(problem(cfl=1, until=0.36, scheme="upwind"))
        self.courant("run", path, "--every", 0.1, "-o", "u.nc")
        series = variables(self.folder / "u.nc")
        self.assertEqual(series["time"].tolist(), [0, 0.1, 0.2, 0.3, 0.36])
        exact = numpy.sin(2 * numpy.pi * (series["x"] - series["time"][:, None]))
        numpy.testing.assert_allclose(series["u"], exact, atol=1e-13)
        with netCDF4.Dataset(self.folder / "u.nc") as dataset:
            self.assertEqual(dataset.courant_format, "2")
            self.assertIn("scheme upwind", dataset.description)

    def test_a_full_disk_leaves_earlier_output_whole(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

        self.courant("run", "sod")
        for name in ("u.csv", "u.npy", "u.nc"):
            self.write("earlier", name)
            arguments = ["sod", "--cells", 2000, "--every", 0.1, "-o", name]
            message = self.courant("run", *arguments, status=1, preexec_fn=limit).stderr
            self.assertIn(f"cannot write '{name}': File too large", message)
            self.assertEqual((self.folder / name).read_text(), "earlier")
        self.assertEqual(len(list(self.folder.iterdir())), 3)

    def test_a_failed_series_is_kept_apart(self):
        self.write("earlier", "u.nc")
        message = self.failure(
            *("--every", 0.25, "-o", "u.nc"),
            prelude="equation drain { unknown u; flux = u; source = -1 - sqrt(u) }\n",
            equation="drain",
            initial=1,
            scheme="add_source(upwind)",
            until=2,
            status=3,
        )
        self.assertIn("u.failed.nc", message)
        self.assertEqual((self.folder / "u.nc").read_text(), "earlier")
        self.assertEqual(
            variables(self.folder / "u.failed.nc")["time"][:3].tolist(), [0, 0.25, 0.5]
        )


class Restart(CourantCase):
    def assert_same_files(self, first, second):
        first, second = variables(self.folder / first), variables(self.folder / second)
        self.assertEqual(first.keys(), second.keys())
        for name in first:
            self.assertEqual(first[name].tobytes(), second[name].tobytes(), name)

    def test_from_an_output_time(self):
        for case in (ADAPTIVE, THREE_LEVEL, CARRIED, ALTERNATING, IMPLICIT):
            with self.subTest(case=case):
                self.courant("run", *case, "--every", 0.05, "--until", 0.2, "-o", "whole.nc")
                self.courant("run", *case, "--every", 0.05, "--until", 0.15, "-o", "u.nc")
                self.courant("run", "--restart", "u.nc", "--until", 0.2, "-o", "u.nc")
                self.assert_same_files("whole.nc", "u.nc")

    def test_on_other_ranks(self):
        for case in (THREE_LEVEL, CARRIED):
            common = ["--every", 0.1, "-o", "u.nc"]
            self.courant("run", *case, "--every", 0.1, "--until", 0.2, "-o", "whole.nc")
            on_ranks(self, 2, *case, "--until", 0.1, *common)
            on_ranks(self, 3, case[0], "--restart", "u.nc", "--until", 0.2, *common)
            self.assert_same_files("whole.nc", "u.nc")

    def stopped(self, number, *arguments):
        """Warnings are printed just before the first step."""
        command = [COURANT, "run", *map(str, arguments)]
        with subprocess.Popen(
            command,
            cwd=self.folder,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            self.assertIn("warning", process.stderr.readline())
            time.sleep(0.02)
            process.send_signal(number)
            message = process.stderr.read()
        self.assertEqual(process.returncode, -number, message)
        return message

    def test_after_a_signal(self):
        """These schemes are slow, and so are warned of as inconsistent."""
        adams = "let F[i+1/2] = rusanov(u[i], u[i+1])\ncarry G = F\nG[n+1] = F\n"
        for number, body in (
            (signal.SIGINT, "u[n+1] = step(flux_limited, u, dt * 0.999)"),
            (
                signal.SIGTERM,
                "start with upwind\n"
                "u[n+1, i] = u[n-1, i] - dt/dx/99 * (flux(u[i+1]) - flux(u[i-1]))",
            ),
            (signal.SIGTERM, adams + "u[n+1, i] = u[i] - dt/dx/2 * (G[i+1/2] - G[i-1/2])"),
        ):
            with self.subTest(body=body):
                settings = {"equation": "burgers", "cells": 2000, "scheme": "s", "until": 1e5}
                path = self.write(f"scheme s {{\n{body}\n}}\n" + problem(**settings))
                message = self.stopped(number, path, "--every", 4, "-o", "u.nc", "-o", "u.csv")
                self.assertIn("courant run --restart 'u.nc'", message)
                self.assertFalse((self.folder / "u.csv").exists())
                until = 4 * (variables(self.folder / "u.nc")["time"][-1] // 4 + 1)
                self.courant("run", path, "--every", 4, "--until", until, "-o", "whole.nc")
                (self.folder / path).unlink()
                self.courant("run", "--restart", "u.nc", "--until", until, "-o", "u.nc")
                self.assert_same_files("whole.nc", "u.nc")

    def test_a_stopped_run_without_a_file_gets_one_and_a_killed_one_spoils_none(self):
        endless = ["sine_wave", "-s", "lie(upwind, upwind)", "--until", 1e7]
        self.write("earlier", "sine_wave.stopped.nc")
        self.assertIn("sine_wave.stopped-2.nc", self.stopped(signal.SIGTERM, *endless))
        self.stopped(signal.SIGKILL, *endless, "--every", 100, "-o", "sine_wave.stopped.nc")
        self.assertEqual((self.folder / "sine_wave.stopped.nc").read_text(), "earlier")

    def test_imports_and_tables_travel_with_the_file(self):
        (self.folder / "in").mkdir()
        self.write("x,c\n0,1\n1,2\n", "in/c.csv")
        self.write("scheme mine { u[n+1] = step(flux_limited_varying, u, dt) }", "in/mine.cfl")
        settings = {"equation": 'varying_advection(c = table("c.csv"))', "scheme": "mine"}
        path = self.write('import "mine.cfl"\n' + problem(**settings), "in/p.cfl")
        whole = self.columns(path, "--every", 0.1)
        self.courant("run", path, "--until", 0.2, "--every", 0.1, "-o", "u.nc")
        shutil.rmtree(self.folder / "in")
        self.assertEqual(self.columns("--restart", "u.nc"), whole)

    def test_files_of_every_released_version(self):
        """Each holds a sine that is a fifth of its way round, at an exact nu of 1."""
        for path in (REFERENCE / "format-1-leapfrog.nc", REFERENCE / "format-1-carried.nc"):
            done = self.courant("run", "--restart", path, "--until", 1, "--json")
            self.assertEqual(json.loads(done.stdout)["steps"], 10)
            self.assertLess(json.loads(done.stdout)["error"]["u"]["linf"], 1e-14)

    def test_what_does_not_fit_is_refused(self):
        self.courant("run", *THREE_LEVEL, "--every", 0.25, "--until", 0.5, "-o", "u.nc")
        whole = (self.folder / "u.nc").read_bytes()
        for name, contents in (("cut.nc", whole[:-3]), ("head.nc", whole[:200]), ("text.nc", b"x")):
            (self.folder / name).write_bytes(contents)
            self.assertIn(name, self.courant("run", "--restart", name, status=1).stderr)
        for arguments, cause in (
            (["sod"], "a run of problem 'sine_wave'"),
            (["--cells", 7], "its grid is not"),
            (["--until", 0.1], "past the end"),
            (["-s", "mpdata_source"], "taken by leapfrog"),
        ):
            done = self.courant("run", "--restart", "u.nc", *arguments, status=1)
            self.assertIn(cause, done.stderr)
        with netCDF4.Dataset(self.folder / "u.nc", "a") as dataset:
            dataset.courant_format = "3"
        self.assertIn("newer", self.courant("run", "--restart", "u.nc", status=1).stderr)
