# A user's project that was written against version 0.1. It uses every keyword of courant_add_kernel.
cmake_minimum_required(VERSION 3.21)
project(promised LANGUAGES C)
add_executable(courant::courant IMPORTED)
set_target_properties(courant::courant PROPERTIES IMPORTED_LOCATION "${COURANT}")
include("${FUNCTIONS}")

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  set(with_module FORTRAN)
endif()

courant_add_kernel(wave STATIC SCHEME upwind EQUATION "advection(c = 2)" ${with_module})
courant_add_kernel(plane SHARED NAME sound SCHEME "dimension_split(upwind)" EQUATION sound
  FILES sound.cfl DIMENSIONS 2 TYPE float FIX c=1 NO_OPENMP)

add_executable(in_c calls.c layout.c)
target_compile_options(in_c PRIVATE -Wall -Wextra -Wno-missing-field-initializers -Werror)
target_link_libraries(in_c PRIVATE wave plane m)
if(with_module)
  add_executable(in_fortran calls.f90)
  target_link_libraries(in_fortran PRIVATE wave)
endif()
