"""A kernel in floats is as accurate far from the origin, and late, as it is near: it agrees with
the one in doubles. Near 5e6 floats are 0.5 apart, which is half of each domain here."""

from harness import ROOT, CourantCase

X0, T0 = 5_000_000, 100_000_000
# The values are near 1, and each of 32 steps adds a few roundings of 6e-8.
TOLERANCE = 1e-5

EQUATIONS = f"""
equation forced {{
  unknown u
  param x0 = {X0}, t0 = {T0}
  flux = (1 + sin(7*x) / 2) * u
  source = (u + x - x0) + (u + t - t0) + sin(7*x - 3*t) + exp(-30 * (x - x0 - (t - t0))^2)
           + (if x - t < x0 - t0 + 0.404 then u else 0)
}}
equation warmed {{
  unknown u
  diffusivity = 1 + cos(5*x) / 2
}}
scheme spread {{
  let s[i] = x[i+1] - x[i-1]
  u[n+1, i] = u[i] + dt/100 * (diffusivity(u[i], x[i+1/2]) * (u[i+1] - u[i])
                               - diffusivity(u[i], x[i-1/2]) * (u[i] - u[i-1])) / s[i]
}}
equation swirled {{
  unknown u
  flux_x = sin(3*y + x) * u
  flux_y = (x - {X0}) * (y - {X0}) * u
}}
equation rippled {{
  unknown u
  source = sin(3*y + x - t)
}}
scheme across {{
  let r = source(u, x, t)
  u[n+1, i, j] = u[i, j] + dt * (r[i, j+1] + r[i-1, j-1] - r[i+1, j])
}}
"""


class Floats(CourantCase):
    def result(self, real, scheme, equation, stretched):
        path = self.write(EQUATIONS)
        options = ["--equation", equation, "--type", real, "--name", "far", "-o", "."]
        self.courant("emit", scheme, "-f", path, *options)
        macros = [f"-DREAL={real}", f"-DUNKNOWNS={2 if 'water' in equation else 1}"]
        sources = [ROOT / "tests/embedding/far_away.c", "far.c"]
        self.execute("clang", "-Wall", "-Wextra", "-Werror", "-I.", *macros, *sources, "-lm")
        return [float(word) for word in self.execute("./a.out", X0, T0, stretched).stdout.split()]

    def assert_as_in_doubles(self, scheme, equation, stretched=0):
        floats, doubles = (
            self.result(real, scheme, equation, stretched) for real in ("float", "double")
        )
        self.assert_all_close(floats, doubles, TOLERANCE)

    def test_a_bed_from_a_formula(self):
        bed = f"exp(-50 * (x - {X0} - 1/2)^2) / 2 + x/8 - {X0 / 8}"
        self.assert_as_in_doubles("hydrostatic", f"shallow_water(bed = {bed})")

    def test_a_bed_from_a_table_and_its_slope(self):
        self.write("x,bed\n" + "".join(f"{X0 + k / 7},{k % 3 / 10}\n" for k in range(8)), "bed.csv")
        equation = 'shallow_water(bed = table("bed.csv"))'
        self.assert_as_in_doubles("strang(godunov(hll), source_rk2)", equation)

    def test_terms_in_the_place_and_the_time(self):
        self.assert_as_in_doubles("strang(flux_limited_varying, source_backward_euler)", "forced")

    def test_a_stretched_grid(self):
        self.assert_as_in_doubles("spread", "warmed", stretched=1)

    def test_a_plane(self):
        self.assert_as_in_doubles("dimension_split(flux_limited_varying)", "swirled")
        self.assert_as_in_doubles("across", "rippled")
