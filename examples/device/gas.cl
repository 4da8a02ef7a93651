/* The host puts the texts of gas.h and views.h before this one. */

__kernel void fill_ghosts(gas_constants constants, __global double *u) {
  wrap_ghost(&constants, u, (int)get_global_id(0) - gas_ghosts, (int)get_global_id(1) - gas_ghosts);
}

__kernel void run_stage(gas_constants constants, __global const double *u, __global double *u_next,
                        __global double *workspace, __global int *failure, int stage) {
  const gas_arrays arrays = views_of(&constants, u, u_next);
  const courant_region region = gas_region(stage, &constants);
  const ptrdiff_t i = region.first[0] + (ptrdiff_t)get_global_id(0);
  const ptrdiff_t j = region.first[1] + (ptrdiff_t)get_global_id(1);
  const courant_status status = gas_cell(stage, &constants, &arrays, workspace, i, j, 0, 0);
  if (status != COURANT_OK) atomic_cmpxchg(failure, COURANT_OK, status);
}
