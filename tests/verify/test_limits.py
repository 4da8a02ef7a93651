"""Past a documented limit, a description is refused at a place, in little time and memory."""

import os
import resource

from harness import CourantCase

SANITIZED = os.environ.get("SANITIZED") == "1"


def caps():
    """Well above the second that a refusal may take, so that only a runaway meets them. The
    sanitizers map more memory than any cap allows."""
    resource.setrlimit(resource.RLIMIT_CPU, (30 if SANITIZED else 5,) * 2)
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30,) * 2)


def scheme(term, lines=""):
    return f"scheme s {{\n{lines}\nu[n+1, i] = flux(u[i]) + {term}\n}}\n"


def chain(count, line):
    """Lines in which each {b} is made from the {a} before it."""
    return "".join(line.format(a=f"a{k}", b=f"a{k + 1}") + "\n" for k in range(count))


def lets(count, line):
    return scheme(f"a{count}[i]", "let a0 = u\n" + chain(count, line))


def functions(count, line):
    return "function a0(v) = v^5 + sin(v)\n" + chain(count, line) + scheme(f"a{count}(u[i])")


MANY = 40000
REFUSED = {
    "brackets": (scheme("(" * MANY + "1" + ")" * MANY), "nested more than 500"),
    "signs": (scheme("-" * MANY + "1"), "nested more than 500"),
    "terms": (scheme("+".join(["u[i]"] * MANY)), "nested more than 500"),
    "comparisons": (scheme(f"(if {'<'.join(['u[i]'] * MANY)} then 1 else 0)"), "nested"),
    "chains in chains": (scheme("(if 0 < " * 40 + "u[i]" + " < 1 then 1 else 0)" * 40), "nested"),
    "arguments": (scheme(f"max({','.join(['u[i]'] * 200000)})"), "200000 operations"),
    "parts": (scheme(f"sum(({','.join(['u[i]'] * MANY)}))"), "at most 64 parts"),
    "vectors of vectors": (lets(30, "let {b} = ({a}, {a} + 1, {a} + 2)"), "vectors of numbers"),
    "primes": (scheme("flux" + "'" * 2000 + "(u[i])"), "at most 32 primes"),
    "digits": (scheme("1." + "1" * 900000), "too many digits"),
    "exponent": (scheme("1e99999999"), "too large"),
    "reach": (lets(1000, "let {b}[i] = {a}[i+1] + {a}[i-1]"), "more than 64 cells"),
    "depth": (lets(20000, "let {b} = sin({a})"), "chain of more than 4000"),
    "doubling": (functions(50, "function {b}(v) = {a}(v) * {a}(v + 1)"), "200000 operations"),
    "secants": (functions(40, "function {b}(v) = secant({a}, v, v*v)"), "200000 operations"),
    "declarations": (chain(5000, "function {a}(v) = {b}(v)") + scheme("0"), "chain"),
    "steps": (
        "scheme a0 { u[n+1, i] = u[i] + u[i-1] }\n"
        + chain(50, "scheme {b} {{ u[n+1] = step({a}, step({a}, u, dt), dt) }}")
        + scheme("v[i]", "let v = step(a50, u, dt)"),
        "more than 256 steps",
    ),
    "errors": ("@\n" * 400000, "further errors are not shown"),
    "unknown names": (chain(25000, "function {a}(v) = no_{a}(v)"), "further errors are not shown"),
    "a function of itself": ("function f(v) = f(v)\n" + scheme("f(u[i])"), "in terms of itself"),
    "through an argument": (
        "function w(f: function, v) = f(v)\nfunction g(v) = w(g, v)\n" + scheme("g(u[i])"),
        "in terms of itself",
    ),
    "a scheme of itself": ("scheme s { u[n+1] = step(s, u, dt) }", "in terms of itself"),
    "an import of itself": ('import "case.cfl"\n', "imports itself"),
    "an endless import": ('import "/dev/zero"\n', "at most 1048576 bytes"),
}
ACCEPTED = {
    "squares of a number": scheme(
        "a1000", "let a0 = 1 - 2^-40\n" + chain(1000, "let {b} = {a}*{a}")
    ),
    "the whole reach": lets(63, "let {b}[i] = {a}[i+1] * {a}[i-1]"),
    "conditions": scheme(
        "(if a60[i] then 1 else 0)",
        "let a0 = u > 0\n" + chain(60, "let {b}[i] = {a}[i+1] and {a}[i-1] or {a}[i]"),
    ),
    "a secant of high degree": "function f(v) = (1 + v)^60 * (v^64)^64\n"
    + scheme("secant(f, u[i], u[i+1])"),
    "declarations": chain(30000, "function {a}(v) = v") + scheme("0"),
}


class Limits(CourantCase):
    def emit(self, text, status):
        arguments = ["emit", "s", "--equation", "advection", "-f", self.write(text), "-o", "out"]
        return self.courant(*arguments, status=status, preexec_fn=caps).stderr

    def test_past_a_limit(self):
        for name, (text, cause) in REFUSED.items():
            with self.subTest(name):
                message = self.emit(text, status=1)
                self.assertRegex(message, r"^case\.cfl:\d+:\d+: error")
                self.assertIn(cause, message)

    def test_within_the_limits(self):
        for name, text in ACCEPTED.items():
            with self.subTest(name):
                self.assertEqual(self.emit(text, status=0), "")

    def test_a_large_file(self):
        self.assertIn("'case.cfl': such a file has at most", self.emit("#" * 2**20 + "\n", 1))

    def test_imports_within_imports(self):
        for k in range(100):
            self.write(f'import "{k + 1}.cfl"\n', f"{k}.cfl")
        self.assertRegex(self.emit('import "0.cfl"\n', 1), r"^6\d\.cfl:1:8: error: .*64")

    def test_analysis_gives_up_on_numbers_that_explode(self):
        path = self.write(ACCEPTED["squares of a number"])
        self.assertIn("grow too large", self.courant("analyze", "s", "-f", path).stdout)
