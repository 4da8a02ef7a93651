"""A large run compiles its initial data, boundary values and exact solution, and no bit changes."""

import json
import re

from harness import CourantCase, problem

# It counts the formulas that it is given, and fails on them unless they are allowed.
COMPILER = """#!/bin/sh
for word; do
  case $word in *.c) if grep -q courant_exported_formulas "$word"; then
    [ -n "$ALLOW" ] || exit 1
    gcc "$@" && echo compiled >>calls
    exit
  fi ;; esac
done
exec gcc -DCOURANT_PLAIN_C "$@" -O0
"""

WAVY = (
    "sin(7*x)^2 + x^(1/3) * exp(-c*x) + (if x < c/3 and x > 0.1 then max(x, 0.2) else sqrt(x))"
    " + atan2(x, 0.3) * sign(x - 0.5) - limited(mc, x, 1 - x) / 3 + abs(mod(x, 0.3) - 0.1)"
)


class CompiledFormulas(CourantCase):
    def setUp(self):
        super().setUp()
        self.write(COMPILER, "cc")
        (self.folder / "cc").chmod(0o755)
        self.write("", "calls")

    def outcome(self, allow, status):
        env = {"COURANT_CC": str(self.folder / "cc"), "XDG_CACHE_HOME": str(self.folder)}
        env["ALLOW"] = allow
        done = self.courant("run", "case.cfl", "--json", "-o", "u.npy", env=env, status=status)
        if status:
            return done.stderr
        return json.loads(done.stdout).get("error"), (self.folder / "u.npy").read_bytes()

    def both_ways(self, compilations, status=0, **settings):
        self.write(problem(**settings))
        self.write("", "calls")
        interpreted = self.outcome("", status)
        self.assertTrue(self.outcome("yes", status) == interpreted)
        self.assertEqual((self.folder / "calls").read_text().count("compiled"), compilations)
        return interpreted

    def test_points_tables_and_errors(self):
        self.write("x,u\n0,0\n0.3,0.7\n1,0.1\n", "u.csv")
        settings = {"scheme": "upwind", "cells": 300000, "until": 1e-6}
        self.both_ways(0, initial=WAVY, **settings | {"cells": 100})
        errors, _ = self.both_ways(
            2, initial=WAVY + ' + table("u.csv")', exact=WAVY + " + t", **settings
        )
        self.assertGreater(errors["u"]["l1"], 0)
        message = self.both_ways(1, 3, initial=WAVY + " + log(0.75 - x)", **settings)
        self.assertIn("the initial value is not a number at x = 0.750002", message)

    def test_means_of_a_system(self):
        initial = [f"h = 3 + {WAVY.replace('c*', 'g*').replace('c/', 'g/')}", "v = cos(x)"]
        self.both_ways(
            1, equation="shallow_water", scheme="weno5", initial=initial, cells=30000, until=0
        )

    def test_a_boundary_value_that_varies_in_time(self):
        value = re.sub(r"\bx\b", "abs(x + t)", re.sub(r"\bc\b", "1", WAVY))
        self.both_ways(
            1,
            equation="heat",
            scheme="heat_explicit_2d",
            domain="0 .. 1, 0 .. 1",
            cells="200, 4",
            boundary=f"left fixed(0), right fixed(0), bottom fixed({value}), top fixed(0)",
            initial=0,
            dt=1e-6,
            until=1e-3,
        )
