# A project of its own, and also a part of courant's tests. Each program checks its result.
cmake_minimum_required(VERSION 3.21)
project(courant_examples LANGUAGES C CXX)
if(PROJECT_IS_TOP_LEVEL)
  find_package(courant REQUIRED)
  enable_testing()
endif()

courant_add_kernel(burgers SCHEME local_lax_friedrichs EQUATION burgers
  FILES ../local_lax_friedrichs.cfl NO_OPENMP)
add_executable(shock shock.c)
target_link_libraries(shock PRIVATE burgers m)
add_test(NAME examples.c COMMAND shock)

courant_add_kernel(gas SCHEME "godunov(hll)" EQUATION isothermal FILES ../isothermal.cfl)
add_executable(tube tube.cpp)
target_compile_features(tube PRIVATE cxx_std_17)
target_link_libraries(tube PRIVATE gas)
add_test(NAME examples.cpp COMMAND tube)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  courant_add_kernel(heat SCHEME crank_nicolson EQUATION heat FORTRAN)
  add_executable(rod rod.f90)
  target_link_libraries(rod PRIVATE heat)
  add_test(NAME examples.fortran COMMAND rod)
endif()

courant_add_kernel(wave SHARED SCHEME fromm EQUATION advection)
find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME examples.python
    COMMAND Python3::Interpreter "${PROJECT_SOURCE_DIR}/ring.py" $<TARGET_FILE:wave>)
endif()
