pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_package(LAPACK REQUIRED)
include("${PROJECT_SOURCE_DIR}/cmake/python.cmake")

# All tests share one kernel cache, apart from the user's.
set(COURANT_TEST_CACHE "${CMAKE_CURRENT_BINARY_DIR}/cache" CACHE PATH "The tests' kernel cache")
execute_process(COMMAND "${PROJECT_SOURCE_DIR}/scripts/test-cache" "${COURANT_TEST_CACHE}"
  OUTPUT_VARIABLE test_cache OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

# `scripts/test --quick` runs the tests that have no label. A test is labelled `slow` unless it is listed
# as quick. The `slowest` are left out of CI's sanitized stage too: they spend their time in the C
# compiler, or in many runs of code that other tests reach.
set(quick_tests "^(cases|embedding|fuzz)\\." "^unit\\.(band|boundary|builtins|ir|memory|passes|support)$"
  "^README$" "^docs\\.(tutorial|language|systems|implicit)$" "^verify\\.(values|scripts)$")
set(slowest_tests "^kernels\\.(gcc|clang$)" "_orders|_schemes|paper|stiff_fronts"
  "^verify\\.(analysis|claims|far_scales|converge|dimensions|emitted_code|mutants|references|systems|true_claims)"
  "^verify\\.(device|floats|hosts|random_claims|sweep)" "^promises\\.")
list(JOIN quick_tests "|" quick_tests)
list(JOIN slowest_tests "|" slowest_tests)

function(courant_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "COMMAND;ENVIRONMENT")
  add_test(NAME ${name} COMMAND ${test_COMMAND})
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    "XDG_CACHE_HOME=${test_cache}" "COURANT=$<TARGET_FILE:courant>"
    PYTHONDONTWRITEBYTECODE=1 SANITIZED=$<BOOL:${COURANT_SANITIZE}> ${test_ENVIRONMENT})
  if(name MATCHES "${slowest_tests}")
    set_property(TEST ${name} PROPERTY LABELS slowest)
  elseif(NOT name MATCHES "${quick_tests}")
    set_property(TEST ${name} PROPERTY LABELS slow)
  endif()
endfunction()

add_library(courant_fixture STATIC unit/fixture.c unit/oracle.c unit/generator.c
  unit/host.c unit/patch_oracle.c unit/patches.c)
target_link_libraries(courant_fixture PUBLIC courant_library PkgConfig::CMOCKA LAPACK::LAPACK)

file(GLOB suites CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS suites)
  get_filename_component(program "${source}" NAME_WE)
  string(REPLACE "test_" "unit." name ${program})
  add_executable(${program} "${source}")
  target_link_libraries(${program} PRIVATE courant_fixture)
  if(NOT program STREQUAL "test_kernels")
    courant_test(${name} COMMAND ${program})
  endif()
endforeach()

# A seeded sample of the sweep. Its grids are tiny, so its kernels are not worth optimising.
add_executable(sweep sweep/sweep.c sweep/trial.c sweep/models.c sweep/exceptions.c)
target_link_libraries(sweep PRIVATE courant_library)
courant_test(verify.sweep COMMAND sweep 40 ENVIRONMENT "COURANT_CFLAGS=-O0 -DCOURANT_PLAIN_C")

# Each fuzz target is a program that reads the files it is given. scripts/fuzz links libFuzzer instead.
set(COURANT_FUZZER "" CACHE STRING "The option that links a fuzzing engine")
foreach(target description expression table)
  add_executable(fuzz_${target} fuzz/${target}.c)
  target_link_libraries(fuzz_${target} PRIVATE courant_compiler ${COURANT_FUZZER})
  if(NOT COURANT_FUZZER)
    target_sources(fuzz_${target} PRIVATE fuzz/replay.c)
  endif()
endforeach()

# The whole catalogue at this machine's vector width, and a few hard kernels at each narrower one.
set(widths "plain=-DCOURANT_PLAIN_C")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND widths "sse2=-march=x86-64" "avx=-mno-avx512f")
endif()
courant_test(kernels.clang COMMAND test_kernels ENVIRONMENT COURANT_CC=clang)
courant_test(kernels.gcc COMMAND test_kernels "*" "*_linear_*" ENVIRONMENT COURANT_CC=gcc)
foreach(compiler gcc clang)
  foreach(width IN LISTS widths)
    string(REGEX MATCH "^([a-z0-9]+)=(.*)" width "${width}")
    courant_test(kernels.${compiler}.${CMAKE_MATCH_1} COMMAND test_kernels "hard_*"
      ENVIRONMENT COURANT_CC=${compiler} COURANT_CFLAGS=${CMAKE_MATCH_2})
  endforeach()
endforeach()

function(courant_python_suites folder)
  file(GLOB suites CONFIGURE_DEPENDS ${folder}/test_*.py)
  set(path "${CMAKE_CURRENT_SOURCE_DIR}/${folder}:${CMAKE_CURRENT_SOURCE_DIR}/verify")
  foreach(source IN LISTS suites)
    get_filename_component(module "${source}" NAME_WE)
    string(REGEX REPLACE "^test_" "${folder}." name ${module})
    courant_test(${name} COMMAND Python3::Interpreter -m unittest ${module}
      ENVIRONMENT "PYTHONPATH=${path}" "CMAKE=${CMAKE_COMMAND}" ${ARGN})
  endforeach()
endfunction()
courant_python_suites(verify)
courant_python_suites(promises)
courant_python_suites(fuzz "TARGETS=${CMAKE_CURRENT_BINARY_DIR}")
# Nobody installs a sanitized build.
if(COURANT_INSTALL AND NOT COURANT_SANITIZE)
  courant_python_suites(install "CPACK=${CMAKE_CPACK_COMMAND}" "BUILD=${PROJECT_BINARY_DIR}")
  set_tests_properties(install.fetch_content PROPERTIES COST 100)
endif()

# The longest start first, so that no core waits for them at the end.
set_tests_properties(verify.implicit_orders kernels.gcc kernels.clang PROPERTIES COST 100)

# Language cases and the manual's examples have the same form.
file(GLOB pages CONFIGURE_DEPENDS cases/*.md "${PROJECT_SOURCE_DIR}/docs/*.md" "${PROJECT_SOURCE_DIR}/README.md")
foreach(page IN LISTS pages)
  file(STRINGS "${page}" examples REGEX "^```(console|cfl)")
  if(examples)
    file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}" "${page}")
    string(REGEX REPLACE "^tests/|\\.md$" "" name ${name})
    string(REPLACE "/" "." name ${name})
    courant_test(${name} COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run_examples.py" "${page}")
  endif()
endforeach()

# A user's program. In the sanitized build, a read past its arrays is seen.
add_custom_command(OUTPUT wave.c wave.h shock.c shock.h rod.c rod.h leap.c leap.h
  COMMAND courant emit flux_limited --equation advection --name wave -o .
  COMMAND courant emit godunov --equation burgers --name shock -o .
  COMMAND courant emit laasonen --equation heat --name rod -o .
  COMMAND courant emit leapfrog --equation advection --name leap -o .
  DEPENDS courant)
add_executable(several_kernels embedding/several_kernels.c wave.c shock.c rod.c leap.c)
target_include_directories(several_kernels SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(several_kernels PRIVATE m)
courant_test(embedding.several_kernels COMMAND several_kernels)

# verify.emitted_code builds and runs this one with each compiler. Here it gets a compile command.
add_custom_command(OUTPUT single.h stiff.h weno.h plate.h
  COMMAND courant emit upwind --equation advection --type float --fix c --name single -o .
  COMMAND courant emit lie --equation bistable --type float --name stiff -o .
  COMMAND courant emit upwind --equation advection --type float --name weno -o .
  COMMAND courant emit adi --equation heat --name plate -o .
  DEPENDS courant)
add_library(emit_options OBJECT embedding/options.c single.h stiff.h weno.h plate.h)
target_include_directories(emit_options SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# verify.hosts and verify.floats build these two, likewise.
add_custom_command(OUTPUT far.h COMMAND courant emit upwind --equation advection --name far -o . DEPENDS courant)
add_library(hosts OBJECT embedding/host.c embedding/far_away.c far.h)
add_dependencies(hosts several_kernels)
target_include_directories(hosts SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(hosts PRIVATE REAL=double UNKNOWNS=1)
target_compile_options(hosts PRIVATE -Wno-unknown-pragmas)

# verify.host_sides builds this one, likewise.
add_custom_command(OUTPUT cut.h COMMAND courant emit upwind --equation advection --name cut -o . DEPENDS courant)
add_library(host_sides OBJECT embedding/host_sides.c cut.h)
target_include_directories(host_sides SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# verify.device builds this one for each of its schemes.
courant_add_kernel(cell SCHEME upwind EQUATION advection TARGET device)
add_library(device_host OBJECT embedding/device_host.c)
target_link_libraries(device_host PRIVATE cell)
set_target_properties(cell PROPERTIES
  INTERFACE_SYSTEM_INCLUDE_DIRECTORIES $<TARGET_PROPERTY:cell,INTERFACE_INCLUDE_DIRECTORIES>)

# And verify.patches builds these two.
add_custom_command(OUTPUT k.h patch_gas.h patch_stiff.h patch_wave.h whole.h
  COMMAND courant emit leapfrog --equation advection --kernel-only --name k -o .
  COMMAND courant emit lax_friedrichs --equation euler --kernel-only --name patch_gas -o .
  COMMAND courant emit strang --equation bistable --kernel-only --name patch_stiff -o .
  COMMAND courant emit upwind --equation advection --kernel-only --type float --name patch_wave -o .
  COMMAND courant emit upwind --equation advection --name whole -o .
  DEPENDS courant)
add_library(patch_hosts OBJECT embedding/patch_layouts.c embedding/patch_contract.c k.h)
target_include_directories(patch_hosts SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(patch_hosts PRIVATE "step_takes=t,dt,arrays,workspace"
  "first_step_takes=t,dt,arrays,workspace")

# With the sanitizers, their kernels take a minute to compile, and Python cannot load one.
if(NOT COURANT_SANITIZE)
  add_subdirectory("${PROJECT_SOURCE_DIR}/examples/embedding" examples)
  add_subdirectory("${PROJECT_SOURCE_DIR}/examples/device" device_examples)
  add_subdirectory("${PROJECT_SOURCE_DIR}/examples/hosts" hosts-examples)
endif()
