"""Implicit and split schemes against the figures of separate implementations of their papers."""

from harness import REFERENCE, CourantCase, crossing, table

DESCRIPTION = REFERENCE / "implicit_and_split.cfl"
ADDED = {
    "upwind": "upwind",
    "Lax-Wendroff": "lax_wendroff",
    "Lax-Wendroff + superbee": "flux_limited(superbee)",
    "second-order upwind": "beam_warming",
}
PLAIN_AND_LIMITED = {"no limiter": "lax_wendroff", "superbee": "superbee"}
COARSE = ["--cells", 50, "--dt", 0.0025]
TRIDIAGONAL = "implicit upwind II tridiagonal (4.34)"


def stiff_runs():
    """Each row of Hudson's table 5-1, in the variant that its errata prefer, and its command."""
    for variant, scheme in ADDED.items():
        yield "explicit adding (4.4)", variant, [f"add_source({scheme})"]
        yield "semi-implicit adding (4.7)", variant, [f"add_source_implicit({scheme})"]
    for variant, phi in PLAIN_AND_LIMITED.items():
        yield (
            "Lax-Wendroff approach (4.8)",
            f"corrected; {variant}",
            [f"lax_wendroff_source({phi})"],
        )
        yield "Roe III (4.23)", f"alpha=1/2; {variant}", [f"roe_source({phi})"]
        yield "Roe IV (4.24)", f"alpha=1/2; {variant}", [f"bermudez_vazquez({phi})"]
    yield "MPDATA (4.9)", "corrected; no limiter", ["mpdata_source"]
    yield "MPDATA (4.9)", "corrected; superbee on first-pass field", ["mpdata_source(superbee)"]
    for row, scheme in {"Roe I (4.21)": "roe_source", "Roe II (4.22)": "bermudez_vazquez"}.items():
        yield row, "alpha=1/2", [f"{scheme}(donor_cell)"]
        yield row, "alpha=1/2; dx=0.02 dt=0.0025", [f"{scheme}(donor_cell)", *COARSE]
    yield "implicit upwind I (4.30)", "corrected (same as printed for v>0)", ["implicit_upwind"]
    pentadiagonal = "implicit upwind II pentadiagonal (4.32)"
    yield pentadiagonal, "right side at level n", ["implicit_upwind_pentadiagonal"]
    scheme, plain = "implicit_upwind_tridiagonal", "right side at level n; no limiter"
    yield TRIDIAGONAL, plain, [scheme]
    for mu in (500, 1500, 2000, 3000):
        yield TRIDIAGONAL, f"{plain}; mu={mu}", [scheme, "--set", f"mu={mu}"]
    yield TRIDIAGONAL, "corrected (s restored; phi(1/theta)); superbee", [f"{scheme}(superbee)"]
    yield TRIDIAGONAL, "second-order repair; no limiter", ["implicit_upwind_second_order"]
    explicit, semi = "explicit MacCormack (4.37)", "semi-implicit MacCormack (4.39)"
    yield explicit, "no limiter", ["maccormack_source"]
    yield semi, "corrected; no limiter", ["maccormack_semi_implicit"]
    yield "splitting (4.43)", "corrected; no limiter", ["maccormack_split"]
    for k in (1, 2, 3):
        yield explicit, f"Q{k}; limiter on u^n", [f"maccormack_source(yee_q{k})"]
        yield semi, f"corrected; Q{k}; limiter on u^n", [f"maccormack_semi_implicit(yee_q{k})"]
        split = f"corrected last half step; Q{k}; limiter on u*"
        yield "splitting (4.43)", split, [f"maccormack_split(yee_q{k})"]
    control = "lie(flux_limited(superbee), source_flow)"
    yield "control: exact reaction step", "superbee transport; mu=1000", [control]


class Papers(CourantCase):
    def test_figures_of_the_design(self):
        """With its own description, and with the catalogue's schemes of the same names."""
        for files in (["-f", DESCRIPTION], []):

            def run(name, scheme, *options, files=files):
                return self.run_problem(name, "-s", scheme, *options, *files)

            self.assert_printed_digits(run("pulse_and_square", "leapfrog").error(), "0.08125777331")
            ours = run("pulse_and_square", "trapezoidal_implicit", "--cells", 50)
            self.assert_printed_digits(ours.error(), "0.2001569904")
            self.assertEqual(ours.report["steps"], 63)
            ours = run("cooling_rod", "theta_method")
            self.assert_printed_digits(ours.error("linf"), "1.704540185e-04")
            ours = run("cooling_rod", "larkin", "--cfl", 0.4)
            self.assert_printed_digits(ours.error("linf"), "5.324712720e-04")
            self.assertEqual(ours.report["steps"], 400)
            for scheme, front in {
                "flux_limited(superbee)": "0.718315",
                "richtmyer": "0.437585",
            }.items():
                self.assert_printed_digits(
                    crossing(run("stiff_front", f"add_source({scheme})")), front
                )

    def test_stiff_fronts(self):
        rows = {
            (row["scheme"], row["variant"]): row for row in table(REFERENCE / "stiff_fronts.csv")
        }
        for scheme, variant, arguments in stiff_runs():
            with self.subTest(scheme=scheme, variant=variant):
                ours = self.run_problem("stiff_front", "-s", *arguments)
                expected = float(rows[scheme, variant]["computed_front"])
                self.assertAlmostEqual(crossing(ours), expected, delta=0.001)

    def test_sharp_front_at_any_stiffness(self):
        """The catalogue's equation gives its flow; the description's does not."""
        for files in ([], ["-f", DESCRIPTION]):
            for mu in [factor * 10**power for power in range(6) for factor in (1, 3)] + [1e6]:
                with self.subTest(mu=mu, files=files):
                    ours = self.run_problem(
                        "stiff_front", "-s", "sharp_front", "--set", f"mu={mu}", *files
                    )
                    self.assertAlmostEqual(crossing(ours), 0.805, delta=0.005)

    def test_sharp_front_from_a_smooth_start_and_leftwards(self):
        prelude = """
            equation plain { unknown u; param c, mu; flux = c*u; source = mu*u*(1 - u)*(u - 1/2) }
        """
        for equation in ("bistable", "plain"):
            for mu in (1, 1e3, 1e6):
                for c, start in ((1, 0.303), (-1, 0.803)):
                    with self.subTest(equation=equation, mu=mu, c=c):
                        ours = self.solve(
                            prelude=prelude,
                            equation=f"{equation}(c = {c}, mu = {mu})",
                            cells=100,
                            grid="nodes",
                            boundary="outflow",
                            initial=f"(1 - tanh((x - {start}) / 0.05)) / 2",
                            scheme="sharp_front",
                            dt=0.001,
                            until=0.5,
                        )
                        self.assertAlmostEqual(crossing(ours), start + c / 2, delta=0.005)

    def test_toro_s_table(self):
        rows = [(10, 6, "3.27901e-02", "4.24444e-02"), (20, 11, "7.85629e-03", "1.00104e-02")]
        rows += [(40, 22, "1.82409e-03", "2.33064e-03"), (80, 43, "4.51186e-04", "5.74260e-04")]
        for cells, steps, largest, l1 in rows:
            ours = self.run_problem(
                "decaying_sine", "-s", "waf_source(lax_wendroff)", "--cells", cells
            )
            self.assertEqual(ours.report["steps"], steps)
            self.assert_printed_digits(ours.error("linf"), largest)
            self.assert_printed_digits(ours.error(), l1)

    def test_box_schemes_on_both_grids(self):
        figures = {
            "cooling_rod": ["6.395e-03", "1.590e-03", "3.970e-04", "9.922e-05"],
            "stretched_rod": ["7.892e-03", "1.970e-03", "4.923e-04", "1.231e-04"],
        }
        for name, errors in figures.items():
            for cells, error in zip((10, 20, 40, 80), errors):
                options = [name, "--cells", cells, "--dt", f"0.1/{cells}", "-s"]
                keller, modified = (
                    self.run_problem(*options, box) for box in ("keller_box", "modified_box")
                )
                self.assert_printed_digits(keller.error("linf"), error)
                self.assert_all_close(keller.u, modified.u, 1e-13)
