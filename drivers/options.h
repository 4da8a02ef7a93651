/* The command line's options, defined once for every subcommand and for --help. */
#ifndef COURANT_DRIVERS_OPTIONS_H
#define COURANT_DRIVERS_OPTIONS_H

#include "compiler/support/diagnostics.h"

#include <stdio.h>

/* name, long form, short form, whether it repeats, its value, what it does */
/* clang-format off */
#define OPTIONS(X) \
  X(FILE,      "file",       'f', true,  "FILE",         "load the declarations in FILE") \
  X(SCHEME,    "scheme",     's', false, "SCHEME",       "use this scheme, such as 'flux_limited(mc)'") \
  X(CELLS,     "cells",      0,   false, "N",            "use N cells, or NxM") \
  X(CFL,       "cfl",        0,   false, "C",            "take each step at Courant number C") \
  X(DT,        "dt",         0,   false, "H",            "take steps of length H") \
  X(UNTIL,     "until",      0,   false, "T",            "stop at time T") \
  X(SET,       "set",        0,   true,  "NAME=VALUE",   "give a param of the equation this value") \
  X(THREADS,   "threads",    0,   false, "N",            "use at most N threads") \
  X(NO_TILES,  "no-tiles",   0,   false, NULL,           "take each step on the whole grid; the result is the same") \
  X(OUTPUT,    "output",     'o', true,  "FILE",         "write the solution to FILE: .csv, .npy or .nc") \
  X(EVERY,     "every",      0,   false, "T",            "keep the solution at each multiple of T, in a .nc or .gif") \
  X(INITIAL,   "initial",    0,   false, "FILE",         "take the initial data from a .csv, .npy or .nc")  \
  X(RESTART,   "restart",    0,   false, "FILE",         "go on from FILE, a .nc of an earlier run") \
  X(PLOT,      "plot",       0,   true,  "OUT",          "draw into OUT: .png, .svg, .pdf, .gif or 'terminal'") \
  X(SCHEMES,   "scheme",     's', true,  "SCHEME",       "run this scheme") \
  X(QUANTITY,  "quantity",   0,   true,  "NAME",         "write this quantity of the equation too") \
  X(AXES,      "dimensions", 0,   false, "N",            "take a grid of N dimensions") \
  X(EQUATION,  "equation",   0,   false, "E",            "the equation, such as 'advection(c = 2)'") \
  X(NAME,      "name",       0,   false, "NAME",         "name the files and functions; default SCHEME_E") \
  X(FOLDER,    "output",     'o', false, "DIR",          "write into DIR, which is made if need be") \
  X(TYPE,      "type",       0,   false, "TYPE",         "compute in 'float' or 'double'; default double") \
  X(FIX,       "fix",        0,   true,  "NAME[=VALUE]", "fix this param at compile time") \
  X(FORTRAN,   "fortran",    0,   false, NULL,           "write a Fortran module too") \
  X(NO_OPENMP, "no-openmp",  0,   false, NULL,           "leave out OpenMP") \
  X(KERNEL_ONLY, "kernel-only", 0, false, NULL,          "write functions that update a patch, and no runtime") \
  X(TARGET,    "target",     0,   false, "TARGET",       "'cpu', or 'device' for a header of functions of one cell") \
  X(FLUXES,    "fluxes",     0,   false, NULL,           "have the step give its face fluxes too") \
  X(STABLE_STEP, "stable-step", 0, false, NULL,          "add a function for the longest stable step") \
  X(RHS,       "rhs",        0,   false, NULL,           "add the right-hand side of an Euler step") \
  X(JACOBIAN,  "jacobian",   0,   false, NULL,           "add the right-hand side, and its Jacobian times a vector") \
  X(STAGES,    "stages",     0,   false, NULL,           "make each inner stage a call of its own") \
  X(ARRAY,     "array",      0,   true,  "NAME",         "take this field from the caller's array") \
  X(DEPFILE,   "depfile",    0,   false, "FILE",         "write the files that were read to FILE, as a rule for Make") \
  X(DUMP,      "dump",       0,   false, "STAGE",        "print a stage of the compiler, from 'syntax' to 'c'") \
  X(GRIDS,     "cells",      0,   false, "N,N,...",      "use these grids; default 1, 2, 4 and 8 times the problem's") \
  X(LIMITER,   "limiter",    0,   false, "L",            "analyse this limiter, in place of a scheme") \
  X(SYMBOLIC,  "symbolic",   0,   true,  "NAME",         "keep this parameter of the scheme as a symbol") \
  X(TERMS,     "terms",      0,   false, "N",            "give the modified equation up to the Nth derivative") \
  X(AT,        "at",         0,   false, "NUMBER",       "take branches and waves at this nu or r") \
  X(LATEX,     "latex",      0,   false, NULL,           "print the result as LaTeX") \
  X(STRICT,    "strict",     0,   false, NULL,           "treat each warning as an error") \
  X(CLAIMS_ONLY, "claims-only", 0, false, NULL,          "judge the claims, and try no wider models") \
  X(STATE,     "state",      0,   false, "VALUES",       "linearise about this state, such as 'rho = 1, v = 0.5, p = 1'") \
  X(PROBLEM,   "problem",    0,   false, "P",            "take in this problem's equation and boundaries") \
  X(JUNIT,     "junit",      0,   false, "FILE",         "write the results to FILE as JUnit XML") \
  X(JSON,      "json",       0,   false, NULL,           "print the result as JSON") \
  X(HELP,      "help",       'h', false, NULL,           "show this help")
/* clang-format on */

#define OPTION_ENUMERATOR(name, ...) OPTION_##name,
typedef enum { OPTIONS(OPTION_ENUMERATOR) OPTION_COUNT } option_t;
#undef OPTION_ENUMERATOR

typedef struct {
  name_list_t operands;
  name_list_t values[OPTION_COUNT]; /* an option without a value has "" */
} options_t;

/* `argv[0]` is the subcommand. `allowed` ends with OPTION_COUNT. False after an error. */
bool options_parse(diagnostics_t *log, int argc, char **argv, const option_t *allowed,
                   options_t *options);

const char *option_value(const options_t *options, option_t option); /* NULL if it was not given */
const char *option_name(option_t option);
void options_print_help(FILE *out, const option_t *allowed);

#endif
