cmake_minimum_required(VERSION 3.18)
project(courant VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "A compiler for numerical schemes for conservation laws")

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" courant_is_top_level)
option(COURANT_TESTS "Build the tests" ${courant_is_top_level})
option(COURANT_WERROR "Treat warnings as errors" OFF)
option(COURANT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(courant_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The evaluator is an oracle only if it rounds each operation as written.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -ffp-contract=off)
if(COURANT_WERROR)
  add_compile_options(-Werror)
endif()
if(COURANT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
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

file(GLOB runtime_sources CONFIGURE_DEPENDS runtime/*.c)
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
courant_embed(embedded_site drivers/report/site/*)
courant_embed(embedded_runtime runtime/*.h runtime/*.c)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS compiler/*.c)
add_library(courant_compiler STATIC ${compiler_sources} ${BISON_grammar_OUTPUTS}
  ${FLEX_scanner_OUTPUTS} embedded_catalogue.c embedded_runtime.c)
target_include_directories(courant_compiler PRIVATE "${PROJECT_BINARY_DIR}")
target_compile_definitions(courant_compiler PUBLIC _XOPEN_SOURCE=700 COURANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(courant_compiler PUBLIC courant_runtime courant::flint PkgConfig::GLIB)

file(GLOB_RECURSE driver_sources CONFIGURE_DEPENDS drivers/*.c)
list(FILTER driver_sources EXCLUDE REGEX "/drivers/(main\\.c|modules/[a-z]+\\.c)$")
add_library(courant_drivers STATIC ${driver_sources} embedded_site.c)
target_link_libraries(courant_drivers PUBLIC courant_compiler PkgConfig::JANSSON Threads::Threads
  ${CMAKE_DL_LIBS})

add_executable(courant drivers/main.c)
target_link_libraries(courant PRIVATE courant_drivers)

# A part that needs a large optional library: see drivers/modules.h.
set(module_folder "${CMAKE_INSTALL_LIBDIR}/courant")
file(RELATIVE_PATH modules_from_command "/${CMAKE_INSTALL_BINDIR}" "/${module_folder}")
target_compile_definitions(courant_drivers PRIVATE COURANT_MODULE_FOLDER="${modules_from_command}")
function(courant_module name library)
  add_library(courant_${name} MODULE drivers/modules/${name}.c)
  target_include_directories(courant_${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(courant_${name} PRIVATE ${library} PkgConfig::GLIB)
  set_target_properties(courant_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY modules)
  add_dependencies(courant courant_${name})
  install(TARGETS courant_${name} DESTINATION "${module_folder}")
endfunction()
if(MPI_C_FOUND)
  courant_module(mpi MPI::MPI_C)
endif()
if(NETCDF_FOUND AND EXISTS "${PROJECT_SOURCE_DIR}/drivers/modules/netcdf.c")
  courant_module(netcdf PkgConfig::NETCDF)
endif()

install(TARGETS courant)
install(DIRECTORY schemes DESTINATION "${CMAKE_INSTALL_DATADIR}/courant")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")

if(COURANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
