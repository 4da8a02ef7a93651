# `cpack` in the build folder makes a .deb of the installed tree.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The courant developers")
set(CPACK_PACKAGE_VENDOR "${CPACK_PACKAGE_CONTACT}")
set(CPACK_PACKAGE_DESCRIPTION
"Write a finite-difference or finite-volume scheme as it stands in a paper.
courant checks its order, stability and TVD claims, runs it on any equation,
and emits it as standalone, vectorised C.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

# A run compiles its kernel. debian.cmake adds the shared libraries to these.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang | gcc | c-compiler, libc6-dev | libc-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.21), openmpi-bin")
# With this, CPack has ldconfig run, and lets other packages depend on libcourant.
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ${COURANT_LIBRARY})
set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/debian.cmake")
include(CPack)
