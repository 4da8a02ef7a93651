# A project of its own, and also a part of courant's tests. It needs OpenCL or CUDA.
cmake_minimum_required(VERSION 3.21)
project(courant_device_examples LANGUAGES C CXX)
if(PROJECT_IS_TOP_LEVEL)
  find_package(courant REQUIRED)
  enable_testing()
endif()

set(scheme "dimension_split(muscl_hancock(minmod, hll))")
courant_add_kernel(device_gas SCHEME "${scheme}" EQUATION euler_2d NAME gas TARGET device)
courant_add_kernel(device_reference SCHEME "${scheme}" EQUATION euler_2d NAME reference NO_OPENMP)
add_library(device_blast STATIC blast.c)
target_link_libraries(device_blast PUBLIC device_gas PRIVATE device_reference)

find_package(OpenCL QUIET)
if(OpenCL_FOUND)
  # OpenCL compiles the header when the program runs, so the program is told where it is.
  add_executable(gas_opencl opencl.c)
  target_compile_definitions(gas_opencl PRIVATE CL_TARGET_OPENCL_VERSION=120)
  target_link_libraries(gas_opencl PRIVATE device_blast OpenCL::OpenCL)
  add_test(NAME examples.opencl
    COMMAND gas_opencl "$<TARGET_PROPERTY:device_gas,COURANT_HEADER>" views.h gas.cl
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(examples.opencl PROPERTIES SKIP_RETURN_CODE 77 LABELS slow
    ENVIRONMENT "POCL_CACHE_DIR=${PROJECT_BINARY_DIR}/pocl")
endif()

# This one is only built, since running it needs a GPU.
include(CheckLanguage)
check_language(CUDA)
if(CMAKE_CUDA_COMPILER)
  enable_language(CUDA)
  add_executable(gas_cuda cuda.cu)
  set_target_properties(gas_cuda PROPERTIES CUDA_STANDARD 17 COMPILE_OPTIONS --fmad=false)
  target_link_libraries(gas_cuda PRIVATE device_blast)
endif()
