"""The exact solution of the Riemann problem for an ideal gas."""

import math

GAMMA = 1.4


def sound(state):
    return math.sqrt(GAMMA * state[2] / state[0])


def velocity_change(state, p):
    """Across the shock or fan that takes a state (rho, v, p) to the pressure p."""
    rho, _, p0 = state
    if p > p0:
        return (p - p0) * math.sqrt(2 / (rho * ((GAMMA + 1) * p + (GAMMA - 1) * p0)))
    return 2 * sound(state) / (GAMMA - 1) * ((p / p0) ** ((GAMMA - 1) / (2 * GAMMA)) - 1)


def density_on_left(state, p, v, speed):
    """At x/t = speed, between the state and a contact of pressure p and velocity v."""
    rho, v0, p0 = state
    c, ratio, k = sound(state), p / p0, (GAMMA - 1) / (GAMMA + 1)
    if ratio > 1:
        behind = rho * (ratio + k) / (k * ratio + 1)
        return rho if speed < (behind * v - rho * v0) / (behind - rho) else behind
    in_fan = (1 - k) * c + k * (v0 - speed)
    slowest = c * ratio ** ((GAMMA - 1) / (2 * GAMMA))
    return rho * (min(c, max(slowest, in_fan)) / c) ** (2 / (GAMMA - 1))


def density(left, right):
    """As a function of x/t."""
    low, high = 0, 1e4
    for _ in range(200):
        p = (low + high) / 2
        gap = velocity_change(left, p) + velocity_change(right, p) + right[1] - left[1]
        low, high = (p, high) if gap < 0 else (low, p)
    v = left[1] - velocity_change(left, p)
    mirrored = (right[0], -right[1], right[2])
    return lambda s: (
        density_on_left(left, p, v, s) if s < v else density_on_left(mirrored, p, -v, -s)
    )
