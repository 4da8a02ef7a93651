#include "tests/sweep/models.h"

const char extra_equations[] =
    "equation decay { unknown u; param k = 1; source = k * u * (1 - u) * (u + 2) }\n"
    "equation porous { unknown u; param k = 1; diffusivity = k * u^2 }\n"
    "equation atmosphere {\n"
    "  unknown rho, m; param a = 1, g = 1; let v = m / rho\n"
    "  flux = m, m * v + a^2 * rho; source = 0, -g * rho\n"
    "  eigenvectors = (1, v - a), (1, v + a)\n"
    "  average = 1, _roe_velocity(left, right)\n"
    "  wall = rho, -m; admissible rho > 0\n"
    "}\n"
    "function _roe_velocity(l, r) =\n"
    "  (sqrt(l.rho) * l.v + sqrt(r.rho) * r.v) / (sqrt(l.rho) + sqrt(r.rho))\n";

#define SCALAR "u = $U * (1/2 + $W/3)"
#define FRACTION "u = 1/2 + $W/3"
#define VELOCITY "$S * $V * ($M/4 + $W/8)"
#define DEPTH "h = $U * (1 + $W/4)"
#define GAS "rho = $U * (1 + $W/4), p = $U * $V^2 * (1 - $W/3)"
#define PLANE_VELOCITY "v$x = " VELOCITY ", v$y = $V * ($M/3 - $W/5)"
#define SPLIT "dimension_split(%s)"
#define WITH_SOURCE "strang(%s, source_rk2)"
#define WITH_DIFFUSION "strang(%s, theta_method)"

const model_t models[] = {
    {"advection(c = $S * $V)", SCALAR, 1, .conserved = "u "},
    {"burgers", "u = $S * $V * (1/8 + $W)", 1, .conserved = "u "},
    {"traffic(v_max = $S * $V, u_max = $U)", "u = $U * (3/7 + $W/3)", 1, .conserved = "u "},
    {"buckley_leverett", FRACTION, 1, .conserved = "u ", .lacks = MIRRORS | IGNORES_UNITS},
    {"varying_advection(c = $S * $V * (1 + sin(2*pi*$X)/4))", SCALAR, 1, .conserved = "u ",
     .lacks = KEEPS_STEADY},
    {"advection_2d(c$x = $S * $V, c$y = -$V/2)", SCALAR, 2, .conserved = "u ", .wrapper = SPLIT},
    {"varying_advection_2d(c$x = $S * $V * (1 + sin(2*pi*$Y)/4), c$y = $V * cos(2*pi*$X))", SCALAR,
     2, .conserved = "u ", .wrapper = SPLIT},

    {"heat(alpha = $L * $V)", SCALAR, 1, .conserved = "u "},
    {"heat(alpha = $L * $V)", SCALAR, 2, .conserved = "u ", .wrapper = SPLIT},
    {"heat(alpha = $L * $V)", SCALAR, 3, .conserved = "u "},
    {"varying_heat(alpha = $L * $V * (1 + sin(2*pi*$X)/2))", SCALAR, 1, .conserved = "u "},
    {"porous(k = $L * $V / $U^2)", SCALAR, 1, .conserved = "u "},
    {"advection_diffusion(c = $S * $V, alpha = $L * $V / 32)", SCALAR, 1, .conserved = "u ",
     .wrapper = WITH_DIFFUSION},
    {"viscous_burgers(alpha = $L * $V / 32)", "u = $S * $V * (1/8 + $W)", 1, .conserved = "u ",
     .wrapper = WITH_DIFFUSION},

    {"decay(k = 1/$T)", "u = 1 + $W/3", 1, .conserved = ""},
    {"advection_reaction(c = $S * $V, beta = -1/$T)", "u = $U * $W", 1, .conserved = "",
     .wrapper = WITH_SOURCE},
    {"bistable(c = $S * $V, mu = 8/$T)", "u = 1 + $W/3", 1, .conserved = ""},
    {"decaying_step", FRACTION, 1, .conserved = "",
     .lacks = MIRRORS | IGNORES_UNITS | IGNORES_ORIGIN},

    {"acoustics(rho = $U, K = 2 * $U * $V^2)", "p = $U * $V^2 * (1 + $W), v = " VELOCITY, 1,
     .conserved = "p v "},
    {"shallow_water(g = $V^2 / $U)", DEPTH ", v = " VELOCITY, 1, .conserved = "h q "},
    {"shallow_water(g = $V^2 / $U, bed = $U * sin(2*pi*$X + 1)/4)", DEPTH ", v = " VELOCITY, 1,
     .conserved = "h ", .wrapper = WITH_SOURCE, .steady = "surface = $U, q = 0"},
    {"euler", GAS ", v = " VELOCITY, 1, .conserved = "rho m E "},
    {"atmosphere(a = $V, g = $S * $V / $T)", "rho = $U * (1 + $W/4), v = " VELOCITY, 1,
     .conserved = "rho ", .lacks = KEEPS_STEADY, .wrapper = WITH_SOURCE},
    {"shallow_water_2d(g = $V^2 / $U)", DEPTH ", " PLANE_VELOCITY, 2, .conserved = "h qx qy ",
     .wrapper = SPLIT},
    {"euler_2d", GAS ", " PLANE_VELOCITY, 2, .conserved = "rho mx my E ", .wrapper = SPLIT},
    {0},
};
