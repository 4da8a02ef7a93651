"""Every claim of the catalogue, and of the design's files, holds."""

import json
from xml.etree import ElementTree

from harness import REFERENCE, CourantCase


class TrueClaims(CourantCase):
    def test_the_catalogue(self):
        results = json.loads(
            self.courant("check", "--strict", "--junit", "all.xml", "--json", timeout=900).stdout
        )["results"]
        claims = {r["name"]: r["claims"] for r in results if r["kind"] == "scheme"}
        for name in self.catalogue("schemes"):
            self.assertIn("order", " ".join(claim["claim"] for claim in claims[name]), name)
        suites = ElementTree.parse(self.folder / "all.xml").findall("testsuite")
        cases = [
            case
            for suite in suites
            if "scheme " in suite.get("name")
            for case in suite.iter("testcase")
        ]
        self.assertEqual(len(cases), sum(1 + len(made) for made in claims.values()))

    def test_the_design_s_own_files(self):
        for name in ("core.cfl", "implicit_and_split.cfl"):
            self.assertIn(" 0 false", self.courant("check", REFERENCE / name).stdout)
