"""Threads, tiles and ranks change no bit of a result."""

import json

from harness import CIP, CourantCase, on_ranks, problem

WAVY_INFLOW = problem(
    equation="buckley_leverett",
    boundary="left inflow(sin(9*t)^2), right outflow",
    initial="0",
    cells=97,
    scheme="godunov",
)
CARRIED = f"scheme cip {{{CIP}}}\n" + problem(scheme="cip", boundary="fixed(sin(9*t))")
BLOCK = problem(
    equation="heat",
    domain="0 .. 1, 0 .. 1, 0 .. 1",
    cells="9, 7, 23",
    boundary="periodic",
    initial="sin(2*pi*z) * cos(2*pi*x) + y",
    scheme="dimension_split(heat_explicit)",
    until=0.01,
)


class Scale(CourantCase):
    def outcome(self, done):
        report = json.loads(done.stdout)
        kept = {key: report.get(key) for key in ("steps", "t", "cfl", "error")}
        return kept, (self.folder / "u.npy").read_bytes()

    def test_threads_and_tiles(self):
        for case in (
            ["n_wave", "--cells", 600000, "--until", 1e-4],
            ["sine_wave", "--cells", 300001, "--until", 5e-4],
            ["radial_dam_break", "--cells", "300x200", "--until", 0.05],
            ["cooling_plate", "--cells", 400, "--until", 0.003],
        ):
            with self.subTest(case=case):
                results = []
                for cut in (["--no-tiles"], ["--threads", 1], ["--threads", 2]):
                    done = self.courant("run", *case, *cut, "--json", "-o", "u.npy")
                    results.append(self.outcome(done))
                self.assertEqual(json.loads(done.stdout)["threads"], 2)
                self.assertTrue(results[0] == results[1] == results[2])

    def test_a_small_grid_takes_one_thread(self):
        self.assertEqual(json.loads(self.courant("run", "sod", "--json").stdout)["threads"], 1)

    def test_ranks(self):
        for counts, case in (
            ((1, 2, 3, 4), ["pulse_and_square", "--cells", 20011, "--until", 0.01]),
            ((2,), ["sine_wave", "-s", "leapfrog"]),
            ((3,), ["stiff_front", "-s", "mpdata_source", "--set", "mu=10"]),
            ((4,), [self.write(WAVY_INFLOW, "inflow.cfl")]),
            ((3,), [self.write(CARRIED, "carried.cfl")]),
            ((3,), ["lake_at_rest", "--until", 0.05]),
            ((4,), ["radial_dam_break", "--cells", "40x50", "--until", 1]),
            ((2,), ["solid_rotation", "--until", 0.1]),
            ((3,), [self.write(BLOCK, "block.cfl")]),
        ):
            arguments = [*case, "--json", "-o", "u.npy"]
            alone = self.outcome(self.courant("run", *arguments))
            for ranks in counts:
                with self.subTest(case=case, ranks=ranks):
                    done = on_ranks(self, ranks, *arguments)
                    self.assertEqual(json.loads(done.stdout)["ranks"], ranks)
                    self.assertTrue(self.outcome(done) == alone)

    def test_one_rank_speaks_writes_and_compiles(self):
        alone = self.courant("run", "sod", "-o", "alone.csv").stdout
        compiler = self.folder / "counting-cc"
        compiler.write_text('#!/bin/sh\necho >> compilations\nexec cc "$@"\n')
        compiler.chmod(0o755)
        env = {"COURANT_CC": str(compiler), "XDG_CACHE_HOME": "/dev/null"}
        together = on_ranks(self, 3, "sod", "-o", "together.csv", env=env).stdout
        self.assertEqual(together.splitlines()[:-1], alone.splitlines()[:-1])
        self.assertEqual((self.folder / "compilations").read_text(), "\n")
        self.assertEqual(*((self.folder / f"{n}.csv").read_text() for n in ("alone", "together")))

    def test_a_failure_on_another_rank_names_its_place(self):
        path = self.write(
            "equation leak { unknown u; flux = u; source = sqrt(u) }\n"
            + problem(
                equation="leak",
                initial="if 0.9 < x < 0.92 then -1 else 1",
                scheme="add_source(upwind)",
            )
        )
        alone = self.courant("run", path, status=3).stderr
        self.assertIn("x = 0.91", alone)
        self.assertEqual(on_ranks(self, 3, path, status=3).stderr, alone)

    def test_what_cannot_be_split_is_refused_once(self):
        message = on_ranks(self, 2, "cooling_plate", status=1).stderr
        self.assertEqual(message.count("cannot be split among ranks"), 1)
        message = on_ranks(self, 4, "sod", "--cells", 10, status=1).stderr
        self.assertEqual(message.count("too few for 4 ranks"), 1)
        self.assertIn("cannot write", on_ranks(self, 2, "sod", "-o", "no/u.csv", status=1).stderr)
