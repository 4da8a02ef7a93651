"""A NaN fails every comparison but !=, and is the result of min and max, in compiled kernels."""

import itertools
import platform

from harness import ROOT, CourantCase

STILL = "equation still { unknown u; source = 0 * u }\n"

# Each condition on q, with whether it holds where q is NaN and where q is 2.
CONDITIONS = [
    ("q != q", True, False),
    ("q == q", False, True),
    ("q >= q", False, True),
    ("q < 3 or q >= 3", False, True),
    ("not q < 1", True, True),
    ("1 < q <= 3", False, True),
    ("min(q, 1) <= 1", False, True),
    ("max(u[i], 5, q) > 0", False, True),
    ("sign(q) >= -1", False, True),
    ("abs(q) >= 0", False, True),
]


class NotANumber(CourantCase):
    def one_step(self, body, initial):
        prelude = STILL + f"scheme s {{\n{body}\n}}\n"
        settings = {"equation": "still", "scheme": "s", "dt": 0.1, "until": 0.1}
        return self.solve(prelude=prelude, cells=4, initial=initial, **settings).u

    def test_a_uniform_nan_takes_the_last_branch(self):
        body = """let q = sqrt(t - 1)
            u[n+1, i] = if q < 1 then u[i] + 1 else if q >= 1 then u[i] + 2 else u[i] + 3"""
        self.assertEqual(self.one_step(body, 0), [3] * 4)

    def test_conditions_follow_the_rule_in_each_cell_and_in_all_at_once(self):
        bits = " + ".join(f"(if {c[0]} then {2**k} else 0)" for k, c in enumerate(CONDITIONS))
        at_nan, at_two = (sum(c[j] << k for k, c in enumerate(CONDITIONS)) for j in (1, 2))
        body = f"""let p[i] = sqrt(u[i])
            let q = sqrt(t - 1)
            u[n+1, i] = {bits.replace("q", "p[i]")} + 1024 * ({bits})"""
        expected = [at_nan + 1024 * at_nan] * 2 + [at_two + 1024 * at_nan] * 2
        self.assertEqual(self.one_step(body, "if x < 1/2 then -4 else 4"), expected)

    def test_a_guard_in_a_flux_does_not_hide_its_sonic_point(self):
        prelude = "equation e { unknown u; let f = u^2/2; flux = if f != f then 0 else f }\n"
        guarded = self.solve(prelude=prelude, equation="e", scheme="godunov")
        self.assert_all_close(guarded.u, self.solve(equation="burgers", scheme="godunov").u, 1e-14)

    def test_vectors_of_every_width_and_type(self):
        widths = ["-DCOURANT_PLAIN_C", "-O2"]
        if platform.machine() == "x86_64":
            widths += ["-march=native", "-march=native -mno-avx512f"]
        source = ROOT / "tests" / "unit" / "test_vector.c"
        for compiler, width, real in itertools.product(
            ["gcc", "clang"], widths, ["-DCOURANT_FLOAT", "-UCOURANT_FLOAT"]
        ):
            with self.subTest(compiler=compiler, width=width, real=real):
                flags = ["-std=c11", "-O2", *width.split(), real, "-I", ROOT]
                self.execute(compiler, *flags, source, "-lm", "-o", "vectors")
                self.assertEqual(self.execute("./vectors").stdout, "")
