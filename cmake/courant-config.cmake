# What find_package(courant) reads: it gives the command, courant::courant, and courant_add_kernel().
include("${CMAKE_CURRENT_LIST_DIR}/courant-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add_kernel.cmake")
