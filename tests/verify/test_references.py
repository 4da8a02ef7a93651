"""Results against Clawpack's, and against figures from separate implementations of the papers."""

import math

from harness import REFERENCE, CourantCase, table

CORE = REFERENCE / "core.cfl"


def n_wave_mass(x, t):
    """The integral of the exact N-wave from its middle to x."""
    shock = (1 + math.sqrt(1 + 3 * t)) / (3 * t)
    y = min(abs(x - 2.5), shock + t * shock * (1 - shock))
    z = 2 * y / (1 + t + math.sqrt((1 + t) ** 2 - 4 * t * y))
    return z**2 / 2 - z**3 / 3 + t * (z * (1 - z)) ** 2 / 2


class References(CourantCase):
    def test_clawpack(self):
        runs = [("pulse_and_square", 1, 1e-10), ("pulse_and_square", 5, 1e-10)]
        runs += [("n_wave", 2, 1e-12), ("n_wave", 12, 1e-12)]
        for name, until, tolerance in runs:
            rows = table(REFERENCE / f"{name}_t{until}.csv")
            for column in list(rows[0])[1:]:
                scheme = column if column == "godunov" else f"flux_limited({column})"
                for files in ([], ["-f", CORE]):
                    with self.subTest(name=name, until=until, scheme=scheme, files=files):
                        ours = self.run_problem(name, "-s", scheme, "--until", until, *files)
                        self.assert_all_close(ours.x, [float(row["x"]) for row in rows], 1e-15)
                        self.assert_all_close(ours.u, [float(r[column]) for r in rows], tolerance)

    def test_figures_of_the_core_description(self):
        figures = {
            "flux_limited(mc)": "0.01451509614",
            "muscl_hancock": "0.01451509614",
            "richtmyer": "0.03689463923",
        }
        for scheme, figure in figures.items():
            ours = self.run_problem("pulse_and_square", "-f", CORE, "-s", scheme)
            self.assert_printed_digits(ours.error(), figure)

    def test_colak_advection(self):
        for row in table(REFERENCE / "colak_errors.csv"):
            for until in (1, 5):
                with self.subTest(limiter=row["limiter"], until=until):
                    scheme = f"flux_limited({row['limiter']})"
                    ours = self.run_problem("pulse_and_square", "-s", scheme, "--until", until)
                    pairs = [(x, u) for x, u in zip(ours.x, ours.u) if x < 0.5]
                    hump = sum(abs(u - math.exp(-200 * (x - 0.3) ** 2)) for x, u in pairs) / 200
                    self.assertEqual(ours.report["steps"], 250 * until)
                    self.assert_printed_digits(ours.error(), row[f"t{until}"])
                    self.assert_printed_digits(hump, row[f"hump_t{until}"])
            self.assert_printed_digits(max(ours.u), row["peak_t5"])

    def test_colak_burgers(self):
        half = 5 / 80
        for row in table(REFERENCE / "colak_errors.csv"):
            for t in (2, 12):
                with self.subTest(limiter=row["limiter"], until=t):
                    scheme = f"flux_limited({row['limiter']})"
                    ours = self.run_problem("n_wave", "-s", scheme, "--until", t)
                    against_averages = ours.distance(
                        lambda x, t=t: (n_wave_mass(x + half, t) - n_wave_mass(x - half, t)) * 8
                    )
                    self.assertEqual(ours.report["steps"], 20 * t)
                    self.assert_printed_digits(ours.error(), row[f"centres_t{t}"])
                    self.assert_printed_digits(against_averages, row[f"averages_t{t}"])

    def test_maccormack_with_viscosity(self):
        """The course notes' scheme, completed as in the errata to them."""
        for cells, figure in {100: "1.198e-02", 200: "5.989e-03", 400: "2.994e-03"}.items():
            ours = self.solve(
                equation="burgers",
                cells=cells,
                boundary="outflow",
                initial="if x < 0.25 then 1 else 0",
                exact="initial(x - t/2)",
                scheme="maccormack_viscous",
                dt="0.2 * dx",
                until=0.6,
            )
            self.assert_printed_digits(ours.error(), figure)
            self.assert_printed_digits(max(ours.u), "1.027")
