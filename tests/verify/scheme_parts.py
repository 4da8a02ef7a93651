"""A source of chance in; out, the text of a part of a scheme: a number, a limiter, a flux, a sweep.

random_schemes.py builds its families from these.
"""

import re
from fractions import Fraction

UPDATE = "u[n+1, i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])"
UPDATE_2D = (
    "u[n+1, i, j] = u[i, j] - dt/dx * (F[i+1/2, j] - F[i-1/2, j])"
    " - dt/dy * (G[i, j+1/2] - G[i, j-1/2])"
)
MEAN_FLUX = "(flux(u[i]) + flux(u[i+1]))/2"
JUMP = "(u[i+1] - u[i])"
THIRD_DIFFERENCE = "(u[i+2] - 3*u[i+1] + 3*u[i] - u[i-1])"
GODUNOV_2D = "godunov({0}[i, j], {0}[{{p}}], along = {{axis}})"
FACE_SPEED = "let a[i+1/2] = secant(flux, u[i], u[i+1])"


def scheme(name, *lines):
    return f"scheme {name} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def between(chance, low, high, steps=20):
    """A multiple of 1/steps, as text."""
    return f"({Fraction(chance.randint(round(low * steps), round(high * steps)), steps)})"


def near(chance, value):
    """The value, or one that is 0.1% to 20% off."""
    error = chance.choice([0, 0, 0, -1, 1]) * chance.choice([1, 10, 50, 200])
    return f"({Fraction(str(value).strip('()')) * (1 + Fraction(error, 1000))})"


def with_slip(chance, text, odds, *slips):
    """With these odds, one place in the text has the wrong half of a pair (right, wrong)."""
    places = [(k, *slip) for slip in slips for k in range(len(text)) if text.startswith(slip[0], k)]
    if not places or chance.random() >= odds:
        return text
    k, right, wrong = chance.choice(places)
    return text[:k] + wrong + text[k + len(right) :]


def limiter(chance):
    """In Sweby's region, on its edge, or just outside."""
    slope, cap = (near(chance, chance.choice([1, "3/2", 2, 2, 2])) for _ in range(2))
    weight, centre = between(chance, 0, 1, 6), between(chance, 0.2, 4)
    middle = f"1 - {weight} + {weight}*r"
    bump = f"max(0, {between(chance, 0.2, 2)} - {chance.choice([4, 10, 30])} * abs(r - {centre}))"
    formula = chance.choice(
        [
            f"max(0, min({slope}*r, {middle}, {cap}))",
            f"max(0, min({slope}*r, 1), min(r, {cap}))",
            f"(if r > 0 then {cap} * r / (r + {cap}/{slope}) else 0)",
            f"(if r > 0 then {near(chance, '3/2')} * (r^2 + r) / (r^2 + r + 1) else 0)",
            f"max(-{between(chance, 0, 0.2, 50)}, min({slope}*r, {middle}, {cap}))",
            f"max(0, min(r, 1)) + {bump}",
        ]
    )
    return f"limiter phi(r) = {formula}\n"


def first_order_flux(chance):
    """At the face i+1/2, where the speed is a."""
    delta = f"({between(chance, 0.1, 0.6)} * dx/dt)"
    viscosity = chance.choice(
        [
            f"{near(chance, 1)} * speed(u[i], u[i+1])",
            f"{between(chance, 1, 2)} * abs(a)",
            f"{between(chance, 0.3, 1)} * dx/dt",
            "(dx/dt + dt/dx * a^2)/2",
            f"(if abs(a) < {delta} then (a^2 + {delta}^2) / (2*{delta}) else abs(a))",
        ]
    )
    return chance.choice(["godunov(u[i], u[i+1])", *3 * [f"{MEAN_FLUX} - {viscosity}/2 * {JUMP}"]])


def blended_lines(chance):
    upwind_jump = "(if a > 0 then u[i] - u[i-1] else u[i+2] - u[i+1])"
    correction = "godunov(u[i], u[i+1]) + abs(a) * (1 - dt/dx * abs(a))/2"
    second = chance.choice(
        [
            first_order_flux(chance),
            f"{MEAN_FLUX}",
            "flux((u[i] + u[i+1])/2 - dt/(2*dx) * (flux(u[i+1]) - flux(u[i])))",
            f"{correction} * {upwind_jump}",
            f"{correction} * ({upwind_jump} + {JUMP})/2",
        ]
    )
    weight = between(chance, 0, 1, 10)
    flux = f"{weight} * ({first_order_flux(chance)}) + (1 - {weight}) * ({second})"
    return [f"let F[i+1/2] = {flux}", UPDATE]


def with_face_speed(name, lines):
    """Any bare `a` in the lines is the speed at the face."""
    lines = [re.sub(r"\ba\b", "a[i+1/2]", line) for line in lines]
    return scheme(name, *([FACE_SPEED] if "a[i+1/2]" in "".join(lines) else []), *lines)


def limited_scheme(chance, name):
    factor = chance.choice([*3 * ["(1 - dt/dx * abs(a))"], "1", "(1 - (dt/dx * a)^2)"])
    lines = [
        f"let jump[i+1/2] = {JUMP}",
        "let upwind[i+1/2] = (if a > 0 then jump[i-1/2] else jump[i+3/2])",
        f"let F[i+1/2] = godunov(u[i], u[i+1]) + abs(a) * {factor}/2"
        " * limited(phi, upwind[i+1/2], jump[i+1/2])",
        UPDATE,
    ]
    text = with_slip(chance, with_face_speed(name, lines), 0.1, ("jump[i+3/2]", "jump[i-1/2]"))
    return limiter(chance) + text


def muscl_scheme(chance, name, riemann=None):
    rusanov = f"(flux(p) + flux(q) - {near(chance, 1)} * speed(p, q) * (q - p))/2"
    riemann = riemann or chance.choice(["godunov(p, q)", rusanov])
    stepping = chance.choice(["euler", "hancock", "heun"])
    drift = " - dt/(2*dx) * (flux(u + {0}/2) - flux(u - {0}/2))" * (stepping == "hancock")
    text = limiter(chance) + f"function riemann(p, q) = {riemann}\n"
    text += scheme(
        "stage" if stepping == "heun" else name,
        "let ahead[i] = limited(phi, u[i] - u[i-1], u[i+1] - u[i])",
        "let behind[i] = limited(phi, u[i+1] - u[i], u[i] - u[i-1])",
        f"let right = u + ahead/2{drift.format('ahead')}",
        f"let left = u - behind/2{drift.format('behind')}",
        "let F[i+1/2] = riemann(right[i], left[i+1])",
        UPDATE,
    )
    if stepping == "heun":
        text += scheme(name, "u[n+1] = (u + step(stage, step(stage, u, dt), dt))/2")
    return text


def for_both_axes(*lines):
    """Lines about the flux F along x, and then the same about G along y. In them, {p} is the next
    cell along the axis, {m} the one before, {face} the face ahead, and {h} the width."""
    x = {"p": "i+1, j", "m": "i-1, j", "pp": "i+2, j", "face": "i+1/2, j", "back": "i-1/2, j"}
    y = {"p": "i, j+1", "m": "i, j-1", "pp": "i, j+2", "face": "i, j+1/2", "back": "i, j-1/2"}
    x.update(F="F", h="dx", axis="x", other="y")
    y.update(F="G", h="dy", axis="y", other="x")
    return [line.format(**names) for line in lines for names in (x, y)]


def maccormack(chance):
    ahead, behind = "({0}[{1}] - {0}[i, j])", "({0}[i, j] - {0}[{2}])"
    x, y = (chance.sample([ahead, behind], 2) for _ in range(2))
    first, second = (
        f"dt/dx * {x[k].format(f, 'i+1, j', 'i-1, j')}"
        f" - dt/dy * {y[k].format(g, 'i, j+1', 'i, j-1')}"
        for k, (f, g) in enumerate([("Fu", "Gu"), ("Fw", "Gw")])
    )
    return [
        *for_both_axes("let {F}u = flux(u, along = {axis})"),
        f"let w[i, j] = u[i, j] - {first}",
        *for_both_axes("let {F}w = flux(w, along = {axis})"),
        f"u[n+1, i, j] = (u[i, j] + w[i, j] - {second})/2",
    ]


def unsplit_lines(chance, upwind):
    """`upwind` is a numerical flux between {0}[i, j] and {0}[{{p}}]."""
    mean = "(flux(u[i, j], along = {axis}) + flux(u[{p}], along = {axis}))/2"
    viscous = f"{mean} - {between(chance, 0.1, 0.3)} * {{h}}/dt * (u[{{p}}] - u[i, j])"
    corner_transport = for_both_axes(
        "let {F}u[{face}] = " + upwind.format("u"),
        f"let w{{other}}[i, j] = u[i, j] - {near(chance, '1/2')} * dt/{{h}}"
        " * ({F}u[{face}] - {F}u[{back}])",
        "let {F}[{face}] = " + upwind.format("w{axis}"),
    )
    return chance.choice(
        [
            [*for_both_axes("let {F}[{face}] = " + upwind.format("u")), UPDATE_2D],
            [*for_both_axes("let {F}[{face}] = " + viscous), UPDATE_2D],
            [*corner_transport, UPDATE_2D],
            [*corner_transport, UPDATE_2D],
            maccormack(chance),
        ]
    )


def rusanov_2d(chance):
    return (
        "(flux({0}[i, j], along = {{axis}}) + flux({0}[{{p}}], along = {{axis}})"
        f" - {chance.choice(['1', '1', between(chance, 0.8, 1.5)])}"
        " * speed({0}[i, j], {0}[{{p}}], along = {{axis}}) * ({0}[{{p}}] - {0}[i, j]))/2"
    )


def sweeps(chance):
    x, y = ("step(sweep, {}, {}, along = " + axis + ")" for axis in chance.sample("xy", 2))
    whole_x, whole_y = x.format("u", "dt"), y.format("u", "dt")
    return "u[n+1] = " + chance.choice(
        [
            f"{whole_x} + {whole_y} - u",
            y.format(whole_x, "dt"),
            x.format(y.format(x.format("u", "dt/2"), "dt"), "dt/2"),
            f"({y.format(whole_x, 'dt')} + {x.format(whole_y, 'dt')})/2",
            f"({x.format('u', '2*dt')} + {y.format('u', '2*dt')})/2",
        ]
    )
