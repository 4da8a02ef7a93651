cmake_minimum_required(VERSION 3.21)
project(courant VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "A compiler for numerical schemes for conservation laws")

# A project that fetches courant wants only the command, to emit kernels with.
option(COURANT_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(COURANT_INSTALL "Make the rules that install and package courant" ${PROJECT_IS_TOP_LEVEL})
option(COURANT_MODULES "Build the parts that use MPI and NetCDF, where found" ${PROJECT_IS_TOP_LEVEL})
option(COURANT_LIBRARY "Build libcourant, the shared library" ${PROJECT_IS_TOP_LEVEL})
option(COURANT_WERROR "Treat warnings as errors" OFF)
option(COURANT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

include(cmake/dependencies.cmake)
include(cmake/add_kernel.cmake)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
  endif()
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

# The evaluator is an oracle only if it rounds each operation as written. Whatever flags we inherit, we
# must see values that are not finite.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes>
  -fno-fast-math -ffp-contract=off)
if(COURANT_WERROR)
  add_compile_options(-Werror)
endif()
if(COURANT_SANITIZE)
  # More optimisation would cost more in the build than it saves in the tests.
  set(sanitizer_flags "-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer")
  add_compile_options("SHELL:${sanitizer_flags}")
  set_source_files_properties(library/compile/toolchain.c runtime/grid/layout.c
    PROPERTIES COMPILE_DEFINITIONS "COURANT_SANITIZER_FLAGS=\"${sanitizer_flags}\"")
  add_link_options(-fsanitize=address,undefined)
endif()

# Compiles the files that match the patterns into a table called `name`, in `name`.c.
function(courant_embed name)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${ARGN})
  add_custom_command(OUTPUT ${name}.c
    COMMAND "${CMAKE_COMMAND}" "-DNAME=${name}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DFILES=${files}"
            "-DOUTPUT=${PROJECT_BINARY_DIR}/${name}.c" -P "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
    DEPENDS ${files} cmake/embed.cmake
    VERBATIM)
endfunction()

file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS runtime/*.c)
add_library(courant_runtime STATIC ${runtime_sources})
target_include_directories(courant_runtime PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(courant_runtime PUBLIC m $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)
# GCC vectorises the band solver's loops only at this level.
target_compile_options(courant_runtime PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)

bison_target(grammar compiler/syntax/grammar.y "${PROJECT_BINARY_DIR}/grammar.c"
  DEFINES_FILE "${PROJECT_BINARY_DIR}/grammar.h" COMPILE_FLAGS "-Wall -Werror=conflicts-sr,conflicts-rr")
flex_target(scanner compiler/syntax/scanner.l "${PROJECT_BINARY_DIR}/scanner.c")
add_flex_bison_dependency(scanner grammar)
set_source_files_properties(${BISON_grammar_OUTPUT_SOURCE} ${FLEX_scanner_OUTPUTS}
  PROPERTIES COMPILE_OPTIONS -w)
courant_embed(embedded_catalogue schemes/*.cfl)
courant_embed(embedded_site library/report/site/*)
courant_embed(embedded_models schemes/*.cfl library/trials/models/*.cfl)
courant_embed(embedded_runtime runtime/*.h runtime/*.c)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS compiler/*.c)
add_library(courant_compiler STATIC ${compiler_sources} ${BISON_grammar_OUTPUTS}
  ${FLEX_scanner_OUTPUTS} embedded_catalogue.c embedded_runtime.c)
target_include_directories(courant_compiler PRIVATE "${PROJECT_BINARY_DIR}")
target_compile_definitions(courant_compiler PUBLIC _XOPEN_SOURCE=700 COURANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(courant_compiler PUBLIC courant_runtime courant::flint PkgConfig::COURANT_GLIB)
# These headers take much of a build's time. Our own build does without, so a missing include shows.
if(NOT PROJECT_IS_TOP_LEVEL)
  target_precompile_headers(courant_compiler PRIVATE <glib.h> <flint/fmpq.h>)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS library/*.c)
list(FILTER library_sources EXCLUDE REGEX "/library/modules/[a-z]+\\.c$")
add_library(courant_library STATIC ${library_sources} embedded_models.c embedded_site.c)
target_link_libraries(courant_library PUBLIC courant_compiler PkgConfig::COURANT_JANSSON
  Threads::Threads ${CMAKE_DL_LIBS})

# The command has the library built in, so it starts quickly and needs no other file of ours.
file(GLOB driver_sources CONFIGURE_DEPENDS drivers/*.c)
add_executable(courant ${driver_sources})
target_link_libraries(courant PRIVATE courant_library)
add_executable(courant::courant ALIAS courant)

if(COURANT_INSTALL)
  include(GNUInstallDirs)
endif()
if(COURANT_LIBRARY)
  include(cmake/library.cmake)
endif()
include(cmake/modules.cmake)
if(COURANT_INSTALL)
  add_subdirectory(share)
  include(cmake/install.cmake)
endif()
if(COURANT_INSTALL AND PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()

if(COURANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
