# Finds what the compiler needs. scripts/packages.txt names the Debian packages.
# What is cached has our prefix, since a project that fetches courant shares the cache.
find_package(BISON 3.6 REQUIRED)
find_package(FLEX 2.6 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(COURANT_GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.70)
pkg_check_modules(COURANT_JANSSON REQUIRED IMPORTED_TARGET jansson)

# FLINT 2 ships neither a CMake package nor a pkg-config file.
find_path(COURANT_FLINT_INCLUDE_DIR flint/fmpq.h REQUIRED)
find_library(COURANT_FLINT_LIBRARY flint REQUIRED)
find_library(COURANT_MPFR_LIBRARY mpfr REQUIRED)
find_library(COURANT_GMP_LIBRARY gmp REQUIRED)
add_library(courant::flint INTERFACE IMPORTED)
target_include_directories(courant::flint INTERFACE "${COURANT_FLINT_INCLUDE_DIR}")
target_link_libraries(courant::flint INTERFACE
  "${COURANT_FLINT_LIBRARY}" "${COURANT_MPFR_LIBRARY}" "${COURANT_GMP_LIBRARY}")
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS C)
