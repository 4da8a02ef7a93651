# Finds what the compiler needs. scripts/packages.txt names the Debian packages.
find_package(BISON 3.6 REQUIRED)
find_package(FLEX 2.6 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.70)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

# FLINT 2 ships neither a CMake package nor a pkg-config file.
find_path(FLINT_INCLUDE_DIR flint/fmpq.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
add_library(courant::flint INTERFACE IMPORTED)
target_include_directories(courant::flint INTERFACE "${FLINT_INCLUDE_DIR}")
target_link_libraries(courant::flint INTERFACE "${FLINT_LIBRARY}" "${MPFR_LIBRARY}" "${GMP_LIBRARY}")
find_package(Threads REQUIRED)

# Each of these is optional. -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON, say, does without one.
find_package(OpenMP COMPONENTS C)
find_package(MPI COMPONENTS C)
if(NOT CMAKE_DISABLE_FIND_PACKAGE_NetCDF)
  pkg_check_modules(NETCDF IMPORTED_TARGET netcdf)
endif()
