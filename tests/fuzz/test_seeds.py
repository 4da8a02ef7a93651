"""The fuzz targets survive their seeds, whole and cut short."""

import os

from harness import CourantCase
from seeds import FUZZERS, write_seeds


class Seeds(CourantCase):
    def test_no_seed_crashes_its_target(self):
        for name, (target, _) in FUZZERS.items():
            with self.subTest(name=name):
                (self.folder / name).mkdir()
                write_seeds(name, self.folder / name)
                seeds = list((self.folder / name).iterdir())
                done = self.execute(f"{os.environ['TARGETS']}/{target}", *seeds)
                self.assertEqual(done.stdout, f"{len(seeds)} inputs\n")
