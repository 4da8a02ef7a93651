# A user's project. It fetches courant from the git repository at URL, or else finds it installed.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)
enable_testing()

if(URL)
  include(FetchContent)
  FetchContent_Declare(courant GIT_REPOSITORY "${URL}" GIT_TAG main)
  FetchContent_MakeAvailable(courant)
else()
  find_package(courant 0.1 REQUIRED)
endif()

courant_add_kernel(kernel NAME wind SCHEME "dimension_split(upwind)" EQUATION drift
  FILES drift.cfl DIMENSIONS 2 TYPE float FIX c=2 NO_OPENMP)
add_executable(speed speed.c)
target_link_libraries(speed PRIVATE kernel)
