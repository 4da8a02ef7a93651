/* SUNDIALS ARKODE advances viscous Burgers on a kernel's right-hand side: first by an explicit
 * method, and then by an implicit one, whose Krylov solver uses the kernel's Jacobian product. */
#include "viscous.h"

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

enum { CELLS = 200, PADDED = CELLS + 2 * viscous_ghosts, KRYLOV_VECTORS = 30 };
static const double PI = 3.141592653589793, VISCOSITY = 0.1, END = 0.2;

typedef struct {
  viscous_params params;
  courant_patch patch;
  double u[PADDED], direction[PADDED], *workspace;
} host;

/* Cole and Hopf's transformation of a decaying cosine. */
static double exact(int i, double t) {
  const double k = 2 * PI, x = (i + 0.5) / CELLS, height = exp(-VISCOSITY * k * k * t);
  return 2 * VISCOSITY * k * height * sin(k * x) / (2 + height * cos(k * x));
}

/* ARKODE's vectors have no ghost cells, so the kernel reads a periodic copy. */
static courant_input with_ghosts(N_Vector vector, double *padded) {
  const double *values = N_VGetArrayPointer(vector);
  for (int i = 0; i < PADDED; i++) padded[i] = values[(i - viscous_ghosts + CELLS) % CELLS];
  return (courant_input){padded + viscous_ghosts, {1}};
}

static int right_hand_side(double t, N_Vector u, N_Vector result, void *context) {
  host *h = context;
  const viscous_arrays arrays = {.u = {with_ghosts(u, h->u)},
                                 .rhs = {{N_VGetArrayPointer(result), {1}}}};
  return viscous_rhs(&h->params, &h->patch, t, &arrays, h->workspace) != COURANT_OK;
}

static int jacobian_product(N_Vector direction, N_Vector result, double t, N_Vector u, N_Vector rhs,
                            void *context, N_Vector spare) {
  (void)rhs;
  (void)spare;
  host *h = context;
  const viscous_arrays arrays = {.u = {with_ghosts(u, h->u)},
                                 .direction = {with_ghosts(direction, h->direction)},
                                 .product = {{N_VGetArrayPointer(result), {1}}}};
  return viscous_jacobian_product(&h->params, &h->patch, t, &arrays, h->workspace) != COURANT_OK;
}

/* Returns whether the run reached the exact solution. */
static bool solve(SUNContext sundials, host *h, bool is_implicit) {
  N_Vector u = N_VNew_Serial(CELLS, sundials);
  double *values = N_VGetArrayPointer(u), t = 0, error = 0;
  for (int i = 0; i < CELLS; i++) values[i] = exact(i, 0);

  void *stepper = ARKStepCreate(is_implicit ? NULL : right_hand_side,
                                is_implicit ? right_hand_side : NULL, t, u, sundials);
  SUNLinearSolver krylov = SUNLinSol_SPGMR(u, SUN_PREC_NONE, KRYLOV_VECTORS, sundials);
  bool works = ARKStepSetUserData(stepper, h) == 0 &&
               ARKStepSStolerances(stepper, 1e-7, 1e-9) == 0 &&
               ARKStepSetMaxNumSteps(stepper, 100000) == 0;
  if (is_implicit)
    works = works && ARKStepSetLinearSolver(stepper, krylov, NULL) == 0 &&
            ARKStepSetJacTimes(stepper, NULL, jacobian_product) == 0;
  works = works && ARKStepEvolve(stepper, END, u, &t, ARK_NORMAL) == 0;

  long steps = 0, products = 0;
  ARKStepGetNumSteps(stepper, &steps);
  if (is_implicit) ARKStepGetNumJtimesEvals(stepper, &products);
  for (int i = 0; i < CELLS; i++) error = fmax(error, fabs(values[i] - exact(i, END)));
  printf("%s: %ld steps, %ld Jacobian products, largest error %.1e\n",
         is_implicit ? "implicit" : "explicit", steps, products, error);
  ARKStepFree(&stepper);
  SUNLinSolFree(krylov);
  N_VDestroy(u);
  /* Centred differences err by about (k dx)^2 / 6 = 1.6e-4 of the solution, which is below 1. */
  return works && error < 1.6e-4 && (products > 0) == is_implicit;
}

int main(void) {
  SUNContext sundials = NULL;
  if (SUNContext_Create(SUN_COMM_NULL, &sundials) != 0) return EXIT_FAILURE;
  host h = {.params = {.alpha = VISCOSITY}, .patch = {.cells = {CELLS}, .spacing = {1.0 / CELLS}}};
  h.workspace = malloc(viscous_workspace_size(&h.patch) * sizeof *h.workspace);
  const bool works = h.workspace && solve(sundials, &h, false) && solve(sundials, &h, true);
  free(h.workspace);
  SUNContext_Free(&sundials);
  return works ? EXIT_SUCCESS : EXIT_FAILURE;
}
