# The parts that need a large optional library: see library/support/modules.h.
# -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON, say, does without one.
set(modules_from_command modules)
if(COURANT_INSTALL)
  file(RELATIVE_PATH modules_from_command
    "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/courant")
endif()
target_compile_definitions(courant_library PRIVATE COURANT_MODULE_FOLDER="${modules_from_command}")

function(courant_module name library)
  add_library(courant_${name} MODULE library/modules/${name}.c)
  target_include_directories(courant_${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(courant_${name} PRIVATE ${library} PkgConfig::COURANT_GLIB)
  set_target_properties(courant_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY "$<TARGET_FILE_DIR:courant>/modules" INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(courant courant_${name})
  if(COURANT_LIBRARY)
    add_dependencies(libcourant courant_${name})
  endif()
  if(COURANT_INSTALL)
    install(TARGETS courant_${name} DESTINATION "${CMAKE_INSTALL_LIBDIR}/courant")
  endif()
endfunction()

if(NOT COURANT_MODULES)
  return()
endif()

find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  courant_module(mpi MPI::MPI_C)
endif()

find_package(LAPACK)
if(LAPACK_FOUND)
  courant_module(lapack LAPACK::LAPACK)
endif()

if(NOT CMAKE_DISABLE_FIND_PACKAGE_NetCDF)
  pkg_check_modules(COURANT_NETCDF IMPORTED_TARGET netcdf)
endif()
if(TARGET PkgConfig::COURANT_NETCDF)
  courant_module(netcdf PkgConfig::COURANT_NETCDF)
  courant_module(nctables PkgConfig::COURANT_NETCDF)
endif()
