/* A gas in two dimensions, on the first OpenCL device that has doubles. The state stays there until
 * the end. Nothing here depends on the scheme. Usage: gas_opencl gas.h views.h gas.cl */
#include "blast.h"

#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>

enum { SOURCES = 3, GROUP = 8, NO_DEVICE = 77 };

#define CHECK(call) check(call, #call)

static void check(int status, const char *what) {
  if (status == 0) return;
  fprintf(stderr, "%s gave status %d\n", what, status);
  exit(EXIT_FAILURE);
}

static cl_device_id find_device(void) {
  enum { MOST = 16 };
  cl_platform_id platforms[MOST];
  cl_uint platform_count = 0;
  clGetPlatformIDs(MOST, platforms, &platform_count);
  for (cl_uint p = 0; p < platform_count && p < MOST; p++) {
    cl_device_id devices[MOST];
    cl_uint count = 0;
    clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MOST, devices, &count);
    for (cl_uint d = 0; d < count && d < MOST; d++) {
      cl_device_fp_config doubles = 0;
      clGetDeviceInfo(devices[d], CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles, NULL);
      if (doubles) return devices[d];
    }
  }
  fputs("There is no OpenCL device with doubles.\n", stderr);
  exit(NO_DEVICE);
}

static char *read_text(const char *path) {
  FILE *file = fopen(path, "rb");
  check(!file || fseek(file, 0, SEEK_END), path);
  long size = ftell(file);
  check(size < 0 || fseek(file, 0, SEEK_SET), path);
  char *text = calloc((size_t)size + 1, 1);
  check(!text || fread(text, 1, (size_t)size, file) != (size_t)size, path);
  fclose(file);
  return text;
}

static cl_program build_program(cl_context context, cl_device_id device, char **paths) {
  char *texts[SOURCES];
  for (int k = 0; k < SOURCES; k++) texts[k] = read_text(paths[k]);
  cl_int status = 0;
  cl_program program =
      clCreateProgramWithSource(context, SOURCES, (const char **)texts, NULL, &status);
  check(status, "clCreateProgramWithSource");
  for (int k = 0; k < SOURCES; k++) free(texts[k]);
  status = clBuildProgram(program, 1, &device, "-cl-std=CL1.2", NULL, NULL);
  static char log[1 << 16];
  clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, sizeof log - 1, log, NULL);
  fputs(log, stderr);
  check(status, "clBuildProgram");
  return program;
}

static cl_kernel find_kernel(cl_program program, const char *name) {
  cl_int status = 0;
  cl_kernel kernel = clCreateKernel(program, name, &status);
  check(status, name);
  return kernel;
}

static cl_mem make_buffer(cl_context context, size_t bytes, void *contents) {
  cl_int status = 0;
  cl_mem buffer =
      clCreateBuffer(context, contents ? CL_MEM_COPY_HOST_PTR : 0, bytes, contents, &status);
  check(status, "clCreateBuffer");
  return buffer;
}

/* In whole groups. The kernels do nothing in the cells that this adds. */
static void launch(cl_command_queue queue, cl_kernel kernel, ptrdiff_t nx, ptrdiff_t ny) {
  if (nx == 0) return;
  const size_t group[] = {GROUP, GROUP};
  const size_t size[] = {(size_t)(nx + GROUP - 1) / GROUP * GROUP,
                         (size_t)(ny + GROUP - 1) / GROUP * GROUP};
  CHECK(clEnqueueNDRangeKernel(queue, kernel, 2, NULL, size, group, 0, NULL, NULL));
}

static void take_steps(cl_context context, cl_command_queue queue, cl_program program,
                       double *state) {
  enum { U, U_NEXT, WORKSPACE, FAILURE, BUFFERS };
  cl_int failure = COURANT_OK;
  cl_mem buffers[] = {make_buffer(context, VALUES * sizeof *state, state),
                      make_buffer(context, VALUES * sizeof *state, NULL),
                      make_buffer(context, gas_workspace_size(&blast_patch) * sizeof *state, NULL),
                      make_buffer(context, sizeof failure, &failure)};
  cl_kernel fill_ghosts = find_kernel(program, "fill_ghosts");
  cl_kernel run_stage = find_kernel(program, "run_stage");
  const gas_params params = gas_default_params();

  for (int n = 0; n < STEPS; n++) {
    gas_constants constants;
    CHECK((int)gas_prepare(&params, &blast_patch, n * blast_dt, blast_dt, n, 0, &constants));
    CHECK(clSetKernelArg(fill_ghosts, 0, sizeof constants, &constants));
    CHECK(clSetKernelArg(fill_ghosts, 1, sizeof(cl_mem), &buffers[U]));
    launch(queue, fill_ghosts, ROW, ROWS);

    CHECK(clSetKernelArg(run_stage, 0, sizeof constants, &constants));
    for (cl_uint k = 0; k < BUFFERS; k++)
      CHECK(clSetKernelArg(run_stage, 1 + k, sizeof(cl_mem), &buffers[k]));
    for (cl_int stage = gas_step_begin; stage < gas_step_end; stage++) {
      const courant_region region = gas_region(stage, &constants);
      CHECK(clSetKernelArg(run_stage, 1 + BUFFERS, sizeof stage, &stage));
      launch(queue, run_stage, region.end[0] - region.first[0], region.end[1] - region.first[1]);
    }
    cl_mem old = buffers[U];
    buffers[U] = buffers[U_NEXT];
    buffers[U_NEXT] = old;
  }

  CHECK(clEnqueueReadBuffer(queue, buffers[FAILURE], CL_TRUE, 0, sizeof failure, &failure, 0, NULL,
                            NULL));
  check(failure, "A step");
  CHECK(clEnqueueReadBuffer(queue, buffers[U], CL_TRUE, 0, VALUES * sizeof *state, state, 0, NULL,
                            NULL));
  for (int k = 0; k < BUFFERS; k++) clReleaseMemObject(buffers[k]);
  clReleaseKernel(fill_ghosts);
  clReleaseKernel(run_stage);
}

int main(int argc, char **argv) {
  if (argc != 1 + SOURCES) {
    fputs("Usage: gas_opencl gas.h views.h gas.cl\n", stderr);
    return EXIT_FAILURE;
  }
  cl_device_id device = find_device();
  cl_int status = 0;
  cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, &status);
  check(status, "clCreateContext");
  cl_command_queue queue = clCreateCommandQueue(context, device, 0, &status);
  check(status, "clCreateCommandQueue");
  cl_program program = build_program(context, device, argv + 1);

  static double state[VALUES];
  blast_start(state);
  take_steps(context, queue, program, state);

  clReleaseProgram(program);
  clReleaseCommandQueue(queue);
  clReleaseContext(context);
  return blast_agrees_with_solver(state) ? EXIT_SUCCESS : EXIT_FAILURE;
}
