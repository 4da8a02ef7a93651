# The installed tree, but for the modules and what share/ holds. No file in it names the prefix.
include(CMakePackageConfigHelpers)

set_target_properties(courant PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS courant EXPORT courant-targets)
install(DIRECTORY schemes DESTINATION "${CMAKE_INSTALL_DATADIR}/courant")
install(DIRECTORY docs examples generated DESTINATION "${CMAKE_INSTALL_DOCDIR}"
  USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")

# The package also serves a project that is built for another machine, though without the library.
set(package_folder "${CMAKE_INSTALL_DATADIR}/cmake/courant")
write_basic_package_version_file(courant-config-version.cmake
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(EXPORT courant-targets NAMESPACE courant:: DESTINATION "${package_folder}")
install(FILES cmake/courant-config.cmake cmake/add_kernel.cmake
  "${PROJECT_BINARY_DIR}/courant-config-version.cmake" DESTINATION "${package_folder}")

if(COURANT_LIBRARY)
  install(TARGETS libcourant EXPORT courant-library INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
  install(EXPORT courant-library NAMESPACE courant:: DESTINATION "${package_folder}")
  file(RELATIVE_PATH headers_from_library "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  configure_file(cmake/courant.pc.in courant.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/courant.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
