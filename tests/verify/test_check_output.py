"""courant check on whole files: verdicts with their scopes, remarks, and --strict."""

import json
import re
from xml.etree import ElementTree

from harness import REFERENCE, CourantCase

IDLE_MAX = "scheme s { claims order 1\n u[n+1] = step(upwind, u, dt) + 0 * max(speed(u)) }\n"


class CheckOutput(CourantCase):
    def schemes(self, *arguments, status):
        done = self.courant("check", *arguments, "--json", status=status)
        report = json.loads(done.stdout)
        self.assertEqual(report["passed"], status == 0)
        return {r["name"]: r for r in report["results"] if r["kind"] == "scheme"}, done.stderr

    def test_every_false_claim_is_refuted_with_evidence(self):
        results, _ = self.schemes(REFERENCE / "false_claims.cfl", "--claims-only", status=1)
        claims = [claim for result in results.values() for claim in result["claims"]]
        self.assertEqual(len(claims), 12)
        for claim in claims:
            self.assertEqual(claim["verdict"], "false", claim)
            self.assertRegex(claim["evidence"], r"\d")

    def test_every_true_claim_is_upheld_and_says_what_it_allowed_for(self):
        results, _ = self.schemes(REFERENCE / "true_claims.cfl", "--strict", status=0)
        allowances = {
            name: {(c["allows_rounding"], c["allows_guard"]) for c in result["claims"]}
            for name, result in results.items()
        }
        self.assertEqual(
            allowances,
            {
                "ssprk54": {(True, False)},
                "guarded_slope": {(False, True)},
                "galerkin_p1": {(False, False)},
            },
        )

    def test_every_misleading_scheme_gets_a_remark(self):
        path = REFERENCE / "misleading.cfl"
        results, messages = self.schemes(path, status=0)
        warnings = {name: {w["kind"] for w in r["warnings"]} for name, r in results.items()}
        self.assertEqual(warnings["inconsistent_hll"], {"consistency"})
        self.assertEqual(warnings["antidiffusive_hll"], {"unstable"})
        self.assertEqual(warnings["parabolic"], set())
        self.assertIn("variation", [note["kind"] for note in results["weak_rusanov"]["notes"]])
        self.assertIn("warning: 'max' of a single number does nothing", messages)

        _, messages = self.schemes(path, "--strict", "--junit", "strict.xml", status=1)
        self.assertNotIn("warning:", messages)
        failed = ElementTree.parse(self.folder / "strict.xml").findall(".//testcase[failure]")
        self.assertEqual(
            [case.get("classname") for case in failed],
            ["files", "inconsistent_hll", "antidiffusive_hll"],
        )

    def test_strict_counts_a_warning_about_the_text_and_still_judges(self):
        self.write(IDLE_MAX)
        self.courant("check", "case.cfl", "--claims-only")
        results, _ = self.schemes("case.cfl", "--claims-only", "--strict", status=1)
        self.assertEqual(results["s"]["claims"][0]["verdict"], "proved")

    def test_text_json_junit_and_report_carry_the_scope(self):
        self.write(
            "scheme s { claims tvd -1 <= nu <= 1\n claims tvd -1 <= nu <= 1 for burgers\n"
            " u[n+1] = step(lax_friedrichs, u, dt) }\n"
        )
        scopes = ["linear advection, 1-D, periodic", "burgers, 1-D, periodic"]
        text = self.courant("check", "case.cfl", "--claims-only", "--junit", "s.xml").stdout
        self.assertEqual(re.findall(r"proved +tvd .* \((.*)\)", text), scopes)
        claims = self.schemes("case.cfl", "--claims-only", status=0)[0]["s"]["claims"]
        self.assertEqual([claim["scope"] for claim in claims], scopes)
        self.assertEqual([claim["equation"] for claim in claims], [None, "burgers"])
        cases = ElementTree.parse(self.folder / "s.xml").findall(".//testcase")[1:]
        self.assertEqual(
            [(case.get("name"), case[0].text) for case in cases],
            [
                ("tvd -1 <= nu <= 1", f"proved ({scopes[0]})"),
                ("tvd -1 <= nu <= 1 for burgers", f"proved ({scopes[1]})"),
            ],
        )
        self.courant("report", "case.cfl", "-o", "site")
        page = (self.folder / "site" / "schemes" / "s.html").read_text(encoding="utf-8")
        for scope in scopes:
            self.assertIn(scope, page)
