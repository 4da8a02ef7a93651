/* What the OpenCL and the CUDA kernels share: how this host lays out a state. */
#ifndef VIEWS_H
#define VIEWS_H

/* A struct with pointers cannot cross from an OpenCL host, so each kernel makes its own. */
COURANT_ANYWHERE gas_arrays views_of(const gas_constants *constants, COURANT_GLOBAL const double *u,
                                     COURANT_GLOBAL double *u_next) {
  const ptrdiff_t row = constants->cells[0] + 2 * gas_ghosts;
  const ptrdiff_t plane = row * (constants->cells[1] + 2 * gas_ghosts);
  gas_arrays arrays;
  for (int unknown = 0; unknown < gas_unknowns; unknown++) {
    const ptrdiff_t first = unknown * plane + gas_ghosts * (row + 1);
    const courant_input input = {u + first, {1, row, 0}};
    const courant_output output = {u_next + first, {1, row, 0}};
    arrays.u[unknown] = input;
    arrays.u_next[unknown] = output;
  }
  return arrays;
}

/* If cell (i, j) is a ghost, gives it the state of the cell that it stands for. */
COURANT_ANYWHERE void wrap_ghost(const gas_constants *constants, COURANT_GLOBAL double *u, int i,
                                 int j) {
  const int nx = constants->cells[0], ny = constants->cells[1];
  if (i >= nx + gas_ghosts || j >= ny + gas_ghosts || (0 <= i && i < nx && 0 <= j && j < ny))
    return;
  const gas_arrays arrays = views_of(constants, u, u);
  for (int unknown = 0; unknown < gas_unknowns; unknown++)
    COURANT_AT2(arrays.u_next[unknown], i, j) =
        COURANT_AT2(arrays.u[unknown], (i + nx) % nx, (j + ny) % ny);
}

#endif
