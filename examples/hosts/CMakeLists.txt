# A project of its own, and also a part of courant's tests. Each host checks its result.
cmake_minimum_required(VERSION 3.21)
project(courant_hosts LANGUAGES C)
if(PROJECT_IS_TOP_LEVEL)
  find_package(courant REQUIRED)
  enable_testing()
endif()

# Two kernels give the same bits only if the C compiler does not contract their arithmetic.
add_compile_options($<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)

set(three_stages SCHEME "ssprk3(unsplit(kolgan(mc, hllc)))" EQUATION euler_2d FILES schemes.cfl)
courant_add_kernel(air ${three_stages} KERNEL_ONLY)
courant_add_kernel(whole ${three_stages} NO_OPENMP)
add_executable(patches patches.c)
target_link_libraries(patches PRIVATE air whole)
add_test(NAME examples.patches COMMAND patches)

courant_add_kernel(refined SCHEME split_muscl EQUATION euler_2d FILES schemes.cfl
  KERNEL_ONLY FLUXES STABLE_STEP)
add_executable(refinement refinement.c)
target_link_libraries(refinement PRIVATE refined m)
add_test(NAME examples.refinement COMMAND refinement)

# Debian's SUNDIALSConfig.cmake asks for libraries that ARKODE does without.
find_path(ARKODE_HEADERS arkode/arkode_arkstep.h)
find_library(ARKODE_LIBRARY sundials_arkode)
find_library(SUNDIALS_CORE sundials_core)
if(ARKODE_HEADERS AND ARKODE_LIBRARY)
  courant_add_kernel(viscous SCHEME centred EQUATION viscous_burgers FILES schemes.cfl
    KERNEL_ONLY JACOBIAN)
  add_executable(arkode arkode.c)
  target_include_directories(arkode SYSTEM PRIVATE "${ARKODE_HEADERS}")
  target_link_libraries(arkode PRIVATE viscous "${ARKODE_LIBRARY}"
    "$<$<BOOL:${SUNDIALS_CORE}>:${SUNDIALS_CORE}>" m)
  add_test(NAME examples.arkode COMMAND arkode)
else()
  message(STATUS "SUNDIALS was not found, so its example is left out")
endif()

find_package(MPI COMPONENTS C)
find_package(PkgConfig)
if(MPI_C_FOUND AND PKG_CONFIG_FOUND)
  pkg_check_modules(PETSC IMPORTED_TARGET PETSc>=3.17)
endif()
if(PETSC_FOUND)
  add_executable(dmda dmda.c)
  target_link_libraries(dmda PRIVATE air whole PkgConfig::PETSC MPI::MPI_C)
  add_test(NAME examples.petsc COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:dmda>)
  # These let Open MPI start two ranks in a container, and keep them on this machine.
  set_property(TEST examples.petsc PROPERTY ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1
    HWLOC_COMPONENTS=-opencl)
else()
  message(STATUS "PETSc was not found, so its example is left out")
endif()
