// The host of opencl.c, in CUDA. It compiles and links, but has not been run on a GPU.
#include "blast.h"
#include "views.h"

#include <cstdio>
#include <cstdlib>
#include <utility>

#define CHECK(call) check(call, #call)

static void check(int status, const char *what) {
  if (status == 0) return;
  std::fprintf(stderr, "%s gave status %d\n", what, status);
  std::exit(EXIT_FAILURE);
}

__global__ void fill_ghosts(gas_constants constants, double *u) {
  wrap_ghost(&constants, u, int(blockIdx.x * blockDim.x + threadIdx.x) - gas_ghosts,
             int(blockIdx.y * blockDim.y + threadIdx.y) - gas_ghosts);
}

// With the stage as a template argument, each kernel takes only the registers that it needs.
template <int stage>
__global__ void run_stage(gas_constants constants, gas_arrays arrays, double *workspace,
                          int *failure) {
  const courant_region region = gas_region(stage, &constants);
  const ptrdiff_t i = region.first[0] + blockIdx.x * blockDim.x + threadIdx.x;
  const ptrdiff_t j = region.first[1] + blockIdx.y * blockDim.y + threadIdx.y;
  const courant_status status = gas_cell(stage, &constants, &arrays, workspace, i, j, 0, nullptr);
  if (status != COURANT_OK) atomicCAS(failure, COURANT_OK, status);
}

static const dim3 block(32, 4);

static dim3 blocks_for(ptrdiff_t nx, ptrdiff_t ny) {
  return dim3(unsigned(nx + block.x - 1) / block.x, unsigned(ny + block.y - 1) / block.y);
}

template <int stage>
static void run_stages_from(const gas_constants &constants, const gas_arrays &arrays,
                            double *workspace, int *failure) {
  const courant_region region = gas_region(stage, &constants);
  const dim3 blocks = blocks_for(region.end[0] - region.first[0], region.end[1] - region.first[1]);
  if (blocks.x > 0) run_stage<stage><<<blocks, block>>>(constants, arrays, workspace, failure);
  if constexpr (stage + 1 < gas_step_end)
    run_stages_from<stage + 1>(constants, arrays, workspace, failure);
}

int main() {
  static double state[VALUES];
  blast_start(state);
  double *u = nullptr, *u_next = nullptr, *workspace = nullptr;
  int *failure = nullptr;
  CHECK(cudaMalloc(&u, sizeof state));
  CHECK(cudaMalloc(&u_next, sizeof state));
  CHECK(cudaMalloc(&workspace, gas_workspace_size(&blast_patch) * sizeof(double)));
  CHECK(cudaMalloc(&failure, sizeof(int)));
  CHECK(cudaMemset(failure, 0, sizeof(int)));
  CHECK(cudaMemcpy(u, state, sizeof state, cudaMemcpyHostToDevice));

  const gas_params params = gas_default_params();
  for (int n = 0; n < STEPS; n++) {
    gas_constants constants;
    CHECK(gas_prepare(&params, &blast_patch, n * blast_dt, blast_dt, n, 0, &constants));
    fill_ghosts<<<blocks_for(ROW, ROWS), block>>>(constants, u);
    run_stages_from<gas_step_begin>(constants, views_of(&constants, u, u_next), workspace, failure);
    CHECK(cudaGetLastError());
    std::swap(u, u_next);
  }

  int status = COURANT_OK;
  CHECK(cudaMemcpy(&status, failure, sizeof status, cudaMemcpyDeviceToHost));
  check(status, "A step");
  CHECK(cudaMemcpy(state, u, sizeof state, cudaMemcpyDeviceToHost));
  CHECK(cudaFree(u));
  CHECK(cudaFree(u_next));
  CHECK(cudaFree(workspace));
  CHECK(cudaFree(failure));
  return blast_agrees_with_solver(state) ? EXIT_SUCCESS : EXIT_FAILURE;
}
