"""The runtime's users go through the solver's functions."""

import re
import unittest

from harness import ROOT


class RuntimeUsers(unittest.TestCase):
    def test_only_the_runtime_names_its_engine(self):
        paths = [path for top in ("library", "drivers") for path in (ROOT / top).rglob("*.[ch]")]
        self.assertGreater(len(paths), 100)
        naming = [path for path in paths if re.search(r"(\b|_)engine\b", path.read_text("utf-8"))]
        self.assertEqual(naming, [])
