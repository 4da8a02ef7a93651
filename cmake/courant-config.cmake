# What find_package(courant) reads. It gives the command, courant::courant; courant_add_kernel(); and the
# library, courant::libcourant, unless the project is built for another machine.
include("${CMAKE_CURRENT_LIST_DIR}/courant-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add_kernel.cmake")
if(NOT CMAKE_CROSSCOMPILING)
  include("${CMAKE_CURRENT_LIST_DIR}/courant-library.cmake" OPTIONAL)
endif()
