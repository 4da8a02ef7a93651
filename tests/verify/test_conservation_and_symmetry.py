"""The claims `conservative` and `symmetric`, the note on symmetry, and proofs of monotone steps."""

import json

from harness import CourantCase

RUSANOV = """
let F[i+1/2] = (flux(u[i]) + flux(u[i+1]))/2 - {speed}/2 * (u[i+1] - u[i])
u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
"""
FLOW = "let G[i+1/2] = diffusivity * (u[i+1] - u[i]) / dx[i+1/2]\n"
CENTRED = "u[n+1, i] = u[i] - dt/(2*dx) * (flux(u[i+1]) - flux(u[i-1]))"
FORWARD = "u[n+1, i] = u[i] - dt/dx * (flux(u[i+1]) - flux(u[i]))"
SSPRK54 = """
let a = u + 0.391752226571890 * (step(upwind, u, dt) - u)
let b = 0.444370493651235 * u + 0.555629506348765 * a
        + 0.368410593050371 * (step(upwind, a, dt) - a)
let c = 0.620101851488403 * u + 0.379898148511597 * b
        + 0.251891774271694 * (step(upwind, b, dt) - b)
let L = step(upwind, c, dt) - c
let d = 0.178079954393132 * u + 0.821920045606868 * c + 0.544974750228521 * L
u[n+1] = 0.517231671970585 * b + 0.096059710526147 * c + 0.063692468666290 * L
         + 0.386708617503269 * d + 0.226007483236906 * (step(upwind, d, dt) - d)
"""
DECLARATIONS = """
scheme leftward_typo(v = nu) {
  u[n+1, i] = if v >= 0 then u[i] - dt/dx * (flux(u[i]) - flux(u[i-1]))
              else u[i] - dt/dx * (flux(u[i+1]) + flux(u[i]))
}
equation falling_gas {
  unknown rho, m
  flux = m, m^2 / rho + rho
  source = 0, -rho * (1 + x)
  wall = rho, -m
  admissible rho > 0
}
"""


class Verdicts(CourantCase):
    def results(self, schemes, *options, status):
        text = "".join(f"scheme s{k} {{\n{body}\n}}\n" for k, body in enumerate(schemes))
        done = self.courant(
            "check", self.write(text + DECLARATIONS), "--json", *options, status=status
        )
        results = {r["name"]: r for r in json.loads(done.stdout)["results"]}
        return [results[f"s{k}"] for k in range(len(schemes))]

    def judge(self, cases):
        """Each case is a claim, a scheme, the verdict, and words of its evidence or its scope."""
        status = int(any(case[2] == "false" for case in cases))
        schemes = [f"claims {claim}\n{body}" for claim, body, *_ in cases]
        results = self.results(schemes, "--claims-only", status=status)
        for result, (claim, body, verdict, *words) in zip(results, cases):
            with self.subTest(claim=claim, scheme=body):
                found = result["claims"][0]
                self.assertEqual(found["verdict"], verdict, found)
                for word in words:
                    self.assertIn(word, json.dumps(found))

    def test_leaks_are_found(self):
        leaks = {
            """let D = diffusivity(u, x)
               u[n+1, i] = u[i] + dt/dx^2 * D[i] * (u[i+1] - 2*u[i] + u[i-1])""": "tanh",
            "u[n+1, i] = u[i] - dt/dx * (flux(u[i], x[i]) - flux(u[i-1], x[i]))": "sin(",
            "u[n+1] = step(leftward_typo, u, dt)": "cx = -1",
            CENTRED + " + (if n == 500 then dt * u[i] else 0)": "step 501",
            CENTRED + " + (if is_system then dt * u[i] else 0)": "for rho",
            FLOW + "u[n+1, i] = u[i] + dt * (G[i+1/2] - G[i-1/2]) / dx[i+1/2]": "stretched",
            # The two fluxes would cancel, were the first not linearised.
            """solve linearised w[i]: w[i] = u[i] - dt * flux(w[i])
               u[n+1] = w + dt * flux(w)""": "erf",
        }
        self.judge([("conservative", body, "false", word) for body, word in leaks.items()])

    def test_sums_that_telescope_are_proved(self):
        advective = "u[n+1, i] = u[i] - dt/dx * flux'((u[i] + u[i-1])/2) * (u[i] - u[i-1])"
        stretched = FLOW + "u[n+1, i] = u[i] + dt * (G[i+1/2] - G[i-1/2]) / dx[i]"
        varying = "u[n+1, i] = u[i] - dt/dx * (flux(u[i], x[i]) - flux(u[i-1], x[i-1]))"
        self.judge(
            [
                ("conservative", SSPRK54, "proved", "round"),
                ("conservative", stretched, "proved", "stretched"),
                ("conservative", varying, "proved", "f(u, x)"),
                ("conservative for euler", "u[n+1] = step(godunov(hllc), u, dt)", "proved"),
                ("conservative for burgers", advective, "tested"),
            ]
        )

    def test_symmetry(self):
        def on_cells(name):
            return f"u[n+1] = step({name}, u, dt)"

        carried = """
        let F[i+1/2] = flux(if {place}.c > 0 then u[i] else u[i+1], x[i+1/2])
        u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"""
        wind = "symmetric for varying_advection(c = sin(2*pi*x + 1))"
        lopsided = """
        let g = flux(u, along = y)
        u[n+1, i, j] = step(upwind, u, dt, along = x)[i, j] - dt/dy * (g[i, j] - g[i, j-1])"""
        self.judge(
            [
                ("symmetric", FORWARD, "false", "along x"),
                ("symmetric", lopsided, "false", "along y"),
                ("symmetric", on_cells("maccormack"), "proved"),
                ("symmetric for burgers", on_cells("maccormack"), "false"),
                ("symmetric for traffic", on_cells("lax_wendroff"), "proved"),
                ("symmetric", on_cells("larkin"), "tested"),
                ("symmetric for euler", on_cells("godunov(hllc)"), "tested"),
                ("symmetric for shallow_water(bed = x^2)", on_cells("hydrostatic"), "tested"),
                ("symmetric for falling_gas", CENTRED + " + dt * source(u[i], x[i], t)", "proved"),
                ("symmetric for falling_gas", CENTRED + " + dt * source(u[i], x[i+1], t)", "false"),
                (wind, carried.format(place="x[i+1/2]"), "proved"),
                (wind, carried.format(place="x[i]"), "false"),
                # It differs from its mirror image only where two cells are equal.
                ("symmetric", CENTRED + " + (if u[i+1] == u[i] then dt else 0)", "tested"),
            ]
        )

    def test_a_speed_or_a_source_one_cell_off_gets_a_note(self):
        sound = RUSANOV.format(speed="speed(u[i], u[i+1])")
        schemes = [
            sound,
            RUSANOV.format(speed="speed(u[i], u[i+2])"),
            "u[n+1, i] = u[i] + dt * source(u[i], x[i+1], t)",
        ]
        results = self.results(schemes, status=0)
        noted = ["is not symmetric" in json.dumps(result) for result in results]
        self.assertEqual(noted, [False, True, True])

    def test_monotone_steps_are_proved(self):
        def case(name, equation, limit, verdict):
            claim = f"tvd -{limit} <= nu <= {limit} for {equation}"
            return claim, f"u[n+1] = step({name}, u, dt)", verdict

        self.judge(
            [
                case("lax_friedrichs", "burgers", 1, "proved"),
                case("godunov", "burgers", 1, "proved"),
                case("godunov(engquist_osher)", "traffic", 1, "proved"),
                case("godunov", "burgers", 2, "false"),
                # Roe's flux keeps the variation, but is not monotone at a sonic point.
                case("upwind", "burgers", 1, "tested"),
            ]
        )
