"""A source of chance in; out, the text of a scheme from one of several families.

The families are textbook schemes with random coefficients, and now and then a slip of the pen.
Each keeps to the part of the language that numpy_schemes.py reads. The last scheme is `main`.
"""

from fractions import Fraction

from brute_force import Subject
from numpy_schemes import Matrix
from scheme_parts import (
    GODUNOV_2D,
    JUMP,
    MEAN_FLUX,
    THIRD_DIFFERENCE,
    UPDATE,
    UPDATE_2D,
    between,
    blended_lines,
    first_order_flux,
    for_both_axes,
    limited_scheme,
    limiter,
    muscl_scheme,
    near,
    rusanov_2d,
    scheme,
    sweeps,
    unsplit_lines,
    with_face_speed,
    with_slip,
)


def interpolation(chance):
    """Lagrange's polynomial at the foot of the characteristic, with some damping of either sign."""
    points = chance.choice([(-1, 0), (0, 1), (-1, 0, 1), (-2, -1, 0), (-2, -1, 0, 1), range(-2, 3)])
    if chance.random() < 0.4:
        points = [chance.choice([-1, -2, -3]), chance.choice([1, 2])]
    terms = [
        " * ".join([*(f"(v[i] + ({m}))/({m - k})" for m in points if m != k), f"u[i{k:+}]"])
        for k in points
    ]
    if chance.random() < 0.6:
        size = chance.choice(["1", "v[i]^2", "v[i]^2 * (1 - v[i]^2)", "abs(v[i])"])
        terms += [f"{between(chance, -0.05, 0.3, 100)} * {size} * (u[i+1] - 2*u[i] + u[i-1])"]
    update = f"u[n+1, i] = {' + '.join(terms)}"
    if chance.random() < 0.4:
        return Subject(scheme("main", "let v[i] = flux'(u[i]) * dt/dx", update))
    # With one v for all cells, and the flux in a difference, it is conservative too.
    update += " + (v * (u[i+1] - u[i-1]) - dt/dx * (flux(u[i+1]) - flux(u[i-1])))/2"
    return Subject(scheme("main(v = nu)", update.replace("v[i]", "v")))


def polynomial_viscosity(chance):
    """Some have too little viscosity only in a narrow band of nu, or only near 0."""
    centre, width = between(chance, -0.9, 0.9, 100), chance.choice(["1/10", "1/50", "1/200"])
    band = f"((v - {centre})^2 {chance.choice('+-')} ({width})^2)"
    viscosity = chance.choice(
        [
            f"{between(chance, 0, 0.5)} + {between(chance, 0, 1)} * v^2",
            f"{between(chance, 0.5, 1.5)} * abs(v) + {between(chance, -0.2, 0.5)} * v^2",
            f"{near(chance, 1)} * v^2 + {between(chance, 0, 1)} * v^4",
            f"v^2 + v^2 * (1 - v^2) * {band}/4",
            f"abs(v) + (1 - abs(v)) * {band}/4",
        ]
    )
    flux = f"{MEAN_FLUX} - dx/(2*dt) * ({viscosity}) * {JUMP}"
    if chance.random() < 0.3:
        size = chance.choice(["1", "v^2", "(4*v^2 - v^4)"])
        flux += f" + dx/dt * {between(chance, 0, 0.1, 120)} * {size} * {THIRD_DIFFERENCE}"
    return Subject(scheme("main(v = nu)", f"let F[i+1/2] = {flux}", UPDATE))


def blend(chance):
    return Subject(with_face_speed("main", blended_lines(chance)))


def branches(chance):
    """One formula for each wind, and in some a third for long steps."""
    weight = chance.choice(["0", "0", between(chance, 0, 0.5)])
    sides = []
    for ahead, behind in (("i", "i-1"), ("i+1", "i")):
        change = f"dt/dx * (flux(u[{ahead}]) - flux(u[{behind}]))"
        damping = f"{weight} * abs(v) * (u[i+1] - 2*u[i] + u[i-1])"
        sides.append(f"u[i] - {change} + {damping}")
    if chance.random() < 0.4:
        long_step = "u[i-1] - (1 - 1/v) * dt/dx * (flux(u[i-1]) - flux(u[i-2]))"
        sides[0] = f"(if v > {near(chance, 1)} then {long_step} else {sides[0]})"
    k = chance.randrange(2)
    slips = [(") - flux", ") + flux"), ("dt/dx", "1.01 * dt/dx"), ("abs(v)", "v"), ("i+1", "i+2")]
    sides[k] = with_slip(chance, sides[k], 0.6, *slips, ("- 2*u", "- 2.001*u"))
    update = f"u[n+1, i] = (if v {chance.choice(['>', '>='])} 0 then {sides[0]} else {sides[1]})"
    return Subject(scheme("main(v = nu)", update))


def flux_limited(chance):
    return Subject(limited_scheme(chance, "main"), is_linear=False)


def muscl(chance):
    return Subject(muscl_scheme(chance, "main"), is_linear=False)


def runge_kutta(chance):
    centred = f"{MEAN_FLUX} - (flux(u[i+2]) - flux(u[i+1]) - flux(u[i]) + flux(u[i-1]))/12"
    damped = f"{centred} + {between(chance, 0, 1, 4)} * abs(a)/12 * {THIRD_DIFFERENCE}"
    flux = chance.choice([MEAN_FLUX, damped, *(first_order_flux(chance) for _ in range(3))])
    if chance.random() < 0.5:
        shares = chance.choice([["1/2"], ["1/4", "2/3"], [between(chance, 0.2, 1), "1/2"]])
        stages = [
            f"(1 - {share}) * u + {near(chance, share) if chance.random() < 0.1 else share}"
            f" * step(stage, w{k}, dt)"
            for k, share in enumerate(shares)
        ]
        stages.insert(0, "step(stage, u, dt)")
    else:
        parts = [near(chance, f"1/{k}") for k in range(chance.randint(2, 4), 1, -1)] + ["1"]
        stages = [f"step(stage, u, {parts[0]} * dt)"]
        stages += [f"u + {p} * (step(stage, w{k}, dt) - w{k})" for k, p in enumerate(parts[1:])]
    lines = [f"let w{k} = {stage}" for k, stage in enumerate(stages[:-1])]
    text = with_face_speed("stage", [f"let F[i+1/2] = {flux}", UPDATE])
    return Subject(text + scheme("main", *lines, f"u[n+1] = {stages[-1]}"))


def theta_method(chance):
    theta = chance.choice([near(chance, "1/2"), between(chance, 0, 1), between(chance, 0.5, 1)])
    number, change = chance.choice(
        [
            ("nu", "dt/dx * (flux({0}[i-1]) - flux({0}[i+1]))/2"),
            ("nu", "dt/dx * (flux({0}[i-1]) - flux({0}[i]))"),
            *2 * [("r", "diffusivity * dt/dx^2 * ({0}[i+1] - 2*{0}[i] + {0}[i-1])")],
        ]
    )
    mass = chance.choice(["0", "0", "1/12", "1/6"])
    left, right = (f"{v}[i] + {mass} * ({v}[i+1] - 2*{v}[i] + {v}[i-1])" for v in "wu")
    relation = (
        f"{left} - {theta} * {change.format('w')} = {right} + (1 - {theta}) * {change.format('u')}"
    )
    relation = with_slip(chance, relation, 0.1, ("- 2*u", "- 2.001*u"))
    return Subject(scheme("main", f"solve w[i]: {relation}", "u[n+1] = w"), numbers=(number,))


def three_levels(chance):
    centred, weight = "(flux(u[i+1]) - flux(u[i-1]))", between(chance, 0, 0.5)
    old_curvature = "(u[n-1, i+1] - 2*u[n-1, i] + u[n-1, i-1])"
    upwind, old_upwind = "(flux(u[i]) - flux(u[i-1]))", "(flux(u[n-1, i]) - flux(u[n-1, i-1]))"
    wide = f"({centred} + {weight} * ({centred} - (flux(u[i+2]) - flux(u[i-2]))/2))"
    r = "diffusivity * dt/dx^2"
    update = chance.choice(
        [
            f"u[n-1, i] - {between(chance, 0.5, 2, 2)} * dt/dx * {centred}",
            f"u[n-1, i] - dt/dx * {wide}",
            f"u[n-1, i] - dt/dx * {centred} + {between(chance, -0.05, 0.5)} * {old_curvature}",
            f"u[i] - dt/dx * ((1 + {weight}) * {upwind} - {weight} * {old_upwind})",
            f"u[n-1, i-1] + u[i] - u[i-1] - 2*dt/dx * {upwind}",
            f"(1 - {weight}) * u[n-1, i] + {weight} * u[i]"
            f" + (2 - {weight}) * {r} * {old_curvature}",
            f"((1 - 2*{r}) * u[n-1, i] + 2*{r} * (u[i+1] + u[i-1])) / (1 + 2*{r})",
        ]
    )
    diffuses = r in update
    first = f"{r} * (u[i+1] - 2*u[i] + u[i-1])" if diffuses else f"(-dt/dx) * {centred}/2"
    text = scheme("first", f"u[n+1, i] = u[i] + {first}")
    text += scheme("main", "start with first", f"u[n+1, i] = {update}")
    return Subject(text, numbers=("r" if diffuses else "nu",))


def advection_diffusion(chance):
    lax_wendroff = f"{MEAN_FLUX} - dt/(2*dx) * a^2 * {JUMP}"
    flux = chance.choice([MEAN_FLUX, lax_wendroff, *(first_order_flux(chance) for _ in range(2))])
    spread = "diffusivity * dt/dx^2 * ({0}[i+1] - 2*{0}[i] + {0}[i-1])"
    moved = "let moved[i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"
    theta = between(chance, 0.25, 1, 4)
    implicit = f"moved[i] + {theta} * {spread.format('w')} + (1 - {theta}) * {spread.format('u')}"
    ending = chance.choice(
        [
            [f"u[n+1, i] = moved[i] + {spread.format('u')}"],
            [f"u[n+1, i] = moved[i] + {spread.format('moved')}"],
            [f"solve w[i]: w[i] = {implicit}", "u[n+1] = w"],
        ]
    )
    text = with_face_speed("main", [f"let F[i+1/2] = {flux}", moved, *ending])
    return Subject(text, numbers=("nu", "r"))


def unsplit(chance):
    kind = chance.choice(["linear", "linear", "linear", "limited", "diffusion"])
    text = ""
    if kind == "linear":
        lines = unsplit_lines(chance, chance.choice([GODUNOV_2D, rusanov_2d(chance)]))
    elif kind == "limited":
        text = limiter(chance)
        lines = for_both_axes(
            "let s{axis}[i, j] = limited(phi, u[i, j] - u[{m}], u[{p}] - u[i, j])/2",
            "let {F}[{face}] = godunov(u[i, j] + s{axis}[i, j],"
            " u[{p}] - s{axis}[{p}], along = {axis})",
        ) + [UPDATE_2D]
    else:
        lines = for_both_axes(
            f"let w{{other}}[i, j] = u[i, j] + {between(chance, 0, 0.25, 12)}"
            " * (u[{p}] - 2*u[i, j] + u[{m}])",
            "let {F}[{face}] = diffusivity/{h} * (w{axis}[i, j] - w{axis}[{p}])",
        ) + [UPDATE_2D]
    slips = [("dt/dy", "dt/dx"), ("dy/dt", "dx/dt"), ("- G[i, j-1/2]", "- 0.999 * G[i, j-1/2]")]
    text += with_slip(chance, scheme("main", *lines), 0.2, *slips)
    return Subject(text, kind != "limited", (2,), ("r" if kind == "diffusion" else "nu",))


def split(chance):
    if chance.random() < 0.2:
        sweep = theta_method(chance)
        text = sweep.text.replace("main", "sweep") + scheme("main", sweeps(chance))
        return Subject(text, dimensions=(1, 2), numbers=sweep.numbers)
    is_linear = chance.random() < 0.7
    if is_linear:
        text = with_face_speed("sweep", blended_lines(chance))
    else:
        text = limited_scheme(chance, "sweep")
    return Subject(text + scheme("main", sweeps(chance)), is_linear, (1, 2))


def varying(chance):
    """For coefficients that vary and grids that are stretched. The slips show only on those."""
    width, gap = chance.choice([("dx", "dx"), ("dx[i]", "dx[{face}]")])
    mean = "(u[{left}] + u[{right}])/2"
    flux = chance.choice(
        [
            "flux(u[{left}], x[{left}])",
            "flux(u[{left}], x[{face}])",
            "(if flux'(MEAN, x[{face}]) > 0 then flux(u[{left}], x[{face}])"
            " else flux(u[{right}], x[{face}]))",
            "diffusivity(MEAN, x[{face}]) * (u[{left}] - u[{right}]) / GAP",
            "(diffusivity(u[{left}], x[{left}]) + diffusivity(u[{right}], x[{right}]))/2"
            " * (u[{left}] - u[{right}]) / GAP",
        ]
    )
    flux = f"{between(chance, 0.5, 1.5, 4)} * {flux}".replace("MEAN", mean).replace("GAP", gap)
    out = flux.format(left="i", right="i+1", face="i+1/2")
    into = flux.format(left="i-1", right="i", face="i-1/2")
    slips = [("x[i-1]", "x[i]"), ("x[i-1/2]", "x[i]"), ("(u[i-1] + u[i])/2", "u[i]")]
    update = f"u[n+1, i] = u[i] - dt/{width} * ({out} - {with_slip(chance, into, 0.4, *slips)})"
    update = with_slip(chance, update, 0.3, ("dt/dx[i]", "dt/dx[i+1/2]"))
    return Subject(scheme("main", update), numbers=("r" if "diffusivity" in flux else "nu",))


def burgers_2d(chance):
    text = "equation burgers { unknown u; flux_x = u^2/2; flux_y = u^2/2 }\n"
    if chance.random() < 0.5:
        text += scheme(
            "main", *unsplit_lines(chance, chance.choice([GODUNOV_2D, rusanov_2d(chance)]))
        )
    else:
        text += with_face_speed("sweep", [f"let F[i+1/2] = {first_order_flux(chance)}", UPDATE])
        text += scheme("main", sweeps(chance))
    return Subject(text, is_linear=False, dimensions=(2,), equation="burgers")


def burgers(chance):
    if chance.random() < 0.25:
        return burgers_2d(chance)
    # With the speed of the mean, this is conservative for a quadratic flux and no other.
    speed = chance.choice(["flux'((u[i] + u[i+1])/2)", "flux'(u[i])"])
    upwinded = scheme(
        "main",
        f"let a[i+1/2] = {speed}",
        "u[n+1, i] = u[i] - dt/dx * (max(a[i-1/2], 0) * (u[i] - u[i-1])"
        " + min(a[i+1/2], 0) * (u[i+1] - u[i]))",
    )
    texts = [
        *(with_face_speed("main", [f"let F[i+1/2] = {first_order_flux(chance)}", UPDATE]),) * 2,
        with_face_speed("main", blended_lines(chance)),
        limited_scheme(chance, "main"),
        muscl_scheme(chance, "main"),
        upwinded,
    ]
    return Subject(chance.choice(texts), is_linear=False, equation="burgers")


def linear_system(axes):
    """The text and the fluxes of a system, from its speeds and eigenvectors along each axis."""
    matrices = tuple(Matrix(*axis) for axis in axes)
    names = ["p", "q", "w"][: len(axes[0][0])]
    text = f"equation system {{\n  unknown {', '.join(names)}\n"
    for axis, (speeds, vectors), flux in zip("xy", axes, matrices):
        rows = [
            " + ".join(f"({Fraction(c).limit_denominator(1000)})*{n}" for c, n in zip(row, names))
            for row in flux.matrix
        ]
        text += f"  flux_{axis} = {', '.join(rows)}\n"
        text += f"  speeds_{axis} = {', '.join(map(str, speeds))}\n"
        text += f"  eigenvectors_{axis} = {', '.join(map(str, vectors))}\n"
    return text + "}\n", matrices


def system(chance):
    vectors = chance.choice(
        [[(1, -1), (1, 1)], [(1, 0), (2, 1)], [(2, 1), (1, 3)], [(1, -1, 1), (1, 0, 0), (1, 1, 2)]]
    )
    speeds = sorted(Fraction(k, 4) for k in chance.sample(range(-8, 9), len(vectors)))
    text, matrices = linear_system([(speeds, vectors)])
    fastest, slowest = "max(max(speeds(p)), 0)", "min(min(speeds(p)), 0)"
    size, weight, mean = "abs(speeds(p, q))", between(chance, 0, 1), "(flux(p) + flux(q))/2"
    richtmyer = "flux((p + q)/2 - dt/(2*dx) * (flux(q) - flux(p)))"
    riemann = chance.choice(
        [
            f"{mean} - {near(chance, 1)} * speed(p, q)/2 * (q - p)",
            f"{mean} - {near(chance, 1)} * sum({size} * waves(p, q))/2",
            f"{mean} - sum(({weight} + (1 - {weight}) * dt/dx * {size}) * {size} * waves(p, q))/2",
            f"{weight} * ({mean} - dx/(2*dt) * (q - p)) + (1 - {weight}) * {richtmyer}",
            f"({fastest} * flux(p) - {slowest} * flux(q) + {fastest} * {slowest} * (q - p))"
            f" / ({fastest} - {slowest})",
        ]
    )
    slips = [(size, "speeds(p, q)"), ("speed(p, q)", "max(speeds(p))"), (") + max", ") - max")]
    riemann = with_slip(chance, riemann, 0.25, *slips)
    is_linear = chance.random() < 0.85
    if is_linear:
        update = with_slip(chance, UPDATE, 0.15, ("= u[i]", "= (u[i-1] + 1.999*u[i] + u[i+1])/4"))
        text += f"function riemann(p, q) = {riemann}\n"
        text += scheme("main", "let F[i+1/2] = riemann(u[i], u[i+1])", update)
    else:
        text += muscl_scheme(chance, "main", riemann)
    return Subject(text, is_linear, equation="system", matrices=matrices)


def system_2d(chance):
    """A wave equation in a wind. Its two matrices are symmetric, and do not commute."""
    wind_x, wind_y = (Fraction(chance.choice([0, 0, -1, 1, 3]), 2) for _ in range(2))
    text, matrices = linear_system(
        [
            ([wind_x - 1, wind_x + 1], [(0, 1), (1, 0)]),
            ([wind_y - 1, wind_y + 1], [(1, -1), (1, 1)]),
        ]
    )
    roe = (
        "flux({0}[i, j], along = {{axis}})"
        " + sum(min(speeds({0}[i, j], {0}[{{p}}], along = {{axis}}), 0)"
        " * waves({0}[i, j], {0}[{{p}}], along = {{axis}}))"
    )
    if chance.random() < 0.6:
        text += scheme("main", *unsplit_lines(chance, chance.choice([roe, rusanov_2d(chance)])))
    else:
        viscosity = chance.choice(["speed(u[i], u[i+1])", f"{between(chance, 0.3, 1)} * dx/dt"])
        text += scheme("sweep", f"let F[i+1/2] = {MEAN_FLUX} - {viscosity}/2 * {JUMP}", UPDATE)
        text += scheme("main", sweeps(chance))
    return Subject(text, dimensions=(2,), equation="system", matrices=matrices)


FAMILIES = [
    interpolation,
    polynomial_viscosity,
    blend,
    branches,
    flux_limited,
    muscl,
    runge_kutta,
    theta_method,
    three_levels,
    advection_diffusion,
    unsplit,
    split,
    varying,
    burgers,
    system,
    system_2d,
]
