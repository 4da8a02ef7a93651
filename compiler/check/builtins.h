/* The names that the language gives, other than the functions of ops.h. */
#ifndef COURANT_CHECK_BUILTINS_H
#define COURANT_CHECK_BUILTINS_H

/* The kinds of place where an expression can stand. */
enum {
  IN_CONSTANT = 1 << 0,
  IN_SOURCE = 1 << 1,
  IN_FUNCTION = 1 << 2,
  IN_SCHEME = 1 << 3,
  IN_SCHEME_ARGUMENT = 1 << 4,
  IN_STEP_SIZE = 1 << 5,
  IN_INITIAL = 1 << 6,
  IN_EXACT = 1 << 7,
  IN_BOUNDARY = 1 << 8,
  IN_FLOW = 1 << 9,
  IN_STRETCH = 1 << 10,
  IN_TERM = 1 << 11, /* the lines of an equation that do not change with time */
  IN_AVERAGE = 1 << 12,

  IN_SOLUTION = IN_INITIAL | IN_EXACT | IN_BOUNDARY,
  IN_METHOD = IN_FUNCTION | IN_SCHEME | IN_SCHEME_ARGUMENT,
  AT_A_PLACE = IN_SOURCE | IN_FLOW | IN_SOLUTION, /* where x and t are numbers */
  IN_ANY = (1 << 13) - 1,
};

/* name, spelling, least and most arguments (0 for a value), where it is known, how it is written */
/* clang-format off */
#define BUILTINS(ROW)                                                                              \
  ROW(PI,           "pi",             0, 0, IN_ANY,                "pi")                           \
  ROW(U,            "u",              0, 0, IN_SCHEME,             "u[i]")                         \
  ROW(X,            "x",              0, 0, IN_SCHEME | AT_A_PLACE | IN_STRETCH | IN_TERM, "x[i]") \
  ROW(Y,            "y",              0, 0, AT_A_PLACE | IN_TERM,  "y")                            \
  ROW(Z,            "z",              0, 0, AT_A_PLACE | IN_TERM,  "z")                            \
  ROW(LEFT,         "left",           0, 0, IN_AVERAGE,            "left")                         \
  ROW(RIGHT,        "right",          0, 0, IN_AVERAGE,            "right")                        \
  ROW(T,            "t",              0, 0, IN_METHOD | AT_A_PLACE, "t")                           \
  ROW(DT,           "dt",             0, 0, IN_METHOD | IN_FLOW,   "dt")                           \
  ROW(DX,           "dx",             0, 0, IN_METHOD | IN_STEP_SIZE | IN_SOLUTION, "dx")          \
  ROW(DY,           "dy",             0, 0, IN_METHOD | IN_STEP_SIZE | IN_SOLUTION, "dy")          \
  ROW(DZ,           "dz",             0, 0, IN_METHOD | IN_STEP_SIZE | IN_SOLUTION, "dz")          \
  ROW(N,            "n",              0, 0, IN_SCHEME,             "n")                            \
  ROW(NU,           "nu",             0, 0, IN_SCHEME_ARGUMENT,    "nu")                           \
  ROW(R,            "r",              0, 0, IN_SCHEME_ARGUMENT,    "r")                            \
  ROW(DIFFUSIVITY,  "diffusivity",    0, 2, IN_METHOD,                                             \
                    "diffusivity or diffusivity(v, x)")                                            \
  ROW(IS_SYSTEM,    "is_system",      0, 0, IN_METHOD,             "is_system")                    \
  ROW(HAS_FLOW,     "has_flow",       0, 0, IN_METHOD,             "has_flow")                     \
  ROW(FLUX,         "flux",           1, 2, IN_METHOD,             "flux(v) or flux(v, x)")        \
  ROW(SOURCE,       "source",         3, 4, IN_METHOD,             "source(v, x, t)")              \
  ROW(FLOW,         "flow",           4, 4, IN_METHOD,             "flow(v, x, t, h)")             \
  ROW(SPEED,        "speed",          1, 3, IN_METHOD,             "speed(v) or speed(l, r[, x])") \
  ROW(SPEEDS,       "speeds",         1, 2, IN_METHOD,             "speeds(v) or speeds(l, r)")    \
  ROW(WAVES,        "waves",          2, 3, IN_METHOD,                                             \
                    "waves(l, r) or waves(l, r, jump)")                                            \
  ROW(GODUNOV,      "godunov",        2, 2, IN_METHOD,             "godunov(l, r)")                \
  ROW(VARIATION,    "flux_variation", 2, 2, IN_METHOD,             "flux_variation(l, r)")         \
  ROW(STEP,         "step",           3, 4, IN_SCHEME,                                             \
                    "step(S, v, h) or step(S, v, h, t0)")                                          \
  ROW(SECANT,       "secant",         3, 3, IN_ANY,                "secant(f, a, b)")              \
  ROW(LIMITED,      "limited",        3, 3, IN_ANY,                "limited(phi, up, local)")      \
  ROW(MOD,          "mod",            2, 2, IN_ANY,                "mod(a, b)")                    \
  ROW(SUM,          "sum",            1, 1, IN_ANY,                "sum(list)")                    \
  ROW(PARTIAL_SUMS, "partial_sums",   1, 1, IN_ANY,                "partial_sums(list)")           \
  ROW(DOT,          "dot",            2, 2, IN_ANY,                "dot(a, b)")                    \
  ROW(TABLE,        "table",          1, 5, AT_A_PLACE | IN_TERM,                                  \
                    "table(\"FILE\", COLUMN, x = COLUMN, y = COLUMN)")                             \
  ROW(WRAP,         "wrap",           1, 1, IN_SOLUTION,           "wrap(x)")                      \
  ROW(INITIAL,      "initial",        1, 3, IN_EXACT | IN_BOUNDARY, "initial(x)")                  \
  ROW(EXACT,        "exact",          2, 4, IN_BOUNDARY,           "exact(x, t)")
/* clang-format on */

#define BUILTIN_ENUMERATOR(name, ...) BUILTIN_##name,
typedef enum { BUILTINS(BUILTIN_ENUMERATOR) BUILTIN_COUNT } builtin_t;
#undef BUILTIN_ENUMERATOR

typedef struct {
  const char *spelling;
  int least_arguments, most_arguments;
  unsigned places;
  const char *usage;
} builtin_info_t;

extern const builtin_info_t builtin_info[BUILTIN_COUNT];

#endif
