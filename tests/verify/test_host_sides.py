"""Patches with COURANT_HOST sides take the step of one grid, bit for bit, or are refused."""

from harness import ROOT, CourantCase

HOST = ROOT / "tests/embedding/host_sides.c"

SCHEMES = """
scheme columns {
  solve v[i, j]:
    v[i, j] = u[i, j] + diffusivity * dt * (
      (u[i-1, j] - 2*u[i, j] + u[i+1, j]) / dx^2 + (v[i, j-1] - 2*v[i, j] + v[i, j+1]) / dy^2)
  u[n+1] = v
}
scheme unsplit {
  let F[i+1/2, j] = rusanov(u[i, j], u[i+1, j], along = x)
  let G[i, j+1/2] = rusanov(u[i, j], u[i, j+1], along = y)
  u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j]) - dt/dy * (G[i, j+1/2] - G[i, j-1/2])
}
scheme diagonal {
  let v = step(unsplit, u, dt)
  u[n+1, i, j] = (4 * v[i, j] + v[i-1, j-1] + v[i+1, j-1] + v[i-1, j+1] + v[i+1, j+1]) / 8
}
"""


class HostSides(CourantCase):
    def build(self, scheme, equation, *options, flags=()):
        self.courant("emit", scheme, "--equation", equation, "--name", "cut", "-o", ".", *options)
        self.execute("gcc", "-DCOURANT_PLAIN_C", *flags, "-I.", HOST, "cut.c", "-lm", "-o", "host")

    def verdicts(self, *patches):
        return set(self.execute("./host", *patches).stdout.split())

    def test_three_stages_on_four_patches(self):
        self.build("weno5", "burgers")
        self.assertEqual(self.verdicts(4), {"same"})

    def test_corners_between_host_sides_and_rules(self):
        schemes = self.write(SCHEMES)
        self.build("ssprk2(diagonal)", "shallow_water_2d", "-f", schemes, flags=["-DSYSTEM"])
        for patches in [(4, 4), (1, 2), (2, 1)]:
            self.assertEqual(self.verdicts(*patches), {"same"}, patches)

    def test_a_band_solve_can_be_cut_only_between_its_lines(self):
        self.build("columns", "heat", "-f", self.write(SCHEMES))
        self.assertEqual(self.verdicts(4, 1), {"same"})
        self.assertEqual(self.verdicts(1, 2), {"refused"})

    def test_a_patch_does_not_know_the_top_speed(self):
        self.build("burstein_mirin(4*nu^2 - nu^4)", "burgers")
        self.assertEqual(self.verdicts(4), {"refused"})
