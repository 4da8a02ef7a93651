# libcourant is linked from the same objects as the command. It exports only what its header declares.
set(library_parts courant_runtime courant_compiler courant_library)
set_target_properties(${library_parts} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
list(TRANSFORM library_parts REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE library_objects)

add_library(libcourant SHARED ${library_objects})
add_library(courant::libcourant ALIAS libcourant)
target_link_libraries(libcourant PRIVATE courant_library)
target_include_directories(libcourant INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/library>")
# OpenMP's idle threads would crash if their code were unloaded with ours.
target_link_options(libcourant PRIVATE LINKER:-z,nodelete)
target_link_options(libcourant PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
# Until version 1, each minor release may add members to the structs of options.
set_target_properties(libcourant PROPERTIES OUTPUT_NAME courant LINKER_LANGUAGE C
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  PUBLIC_HEADER library/libcourant.h INSTALL_RPATH_USE_LINK_PATH ON)
