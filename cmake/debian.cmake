# CPack runs this on the staged tree, to finish it as Debian expects and to find its dependencies.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
set(usr "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}")

file(COPY_FILE "${usr}/share/doc/courant/LICENSE" "${usr}/share/doc/courant/copyright")
file(RENAME "${usr}/share/zsh/site-functions" "${usr}/share/zsh/vendor-completions")
file(GLOB pages "${usr}/share/man/man1/*.1")
foreach(page IN LISTS pages)
  execute_process(COMMAND gzip -9n "${page}" COMMAND_ERROR_IS_FATAL ANY)
endforeach()

# CPACK_DEBIAN_PACKAGE_SHLIBDEPS would make the modules' libraries as necessary as the command's.
find_program(shlibdeps dpkg-shlibdeps)
if(NOT shlibdeps)
  message(FATAL_ERROR "A .deb needs dpkg-shlibdeps: install the package dpkg-dev")
endif()
file(GLOB_RECURSE recommended "${usr}/*/netcdf.so" "${usr}/*/lapack.so")
file(GLOB_RECURSE suggested "${usr}/*/mpi.so")
file(WRITE "${CPACK_TOPLEVEL_DIRECTORY}/debian/control" "")
execute_process(
  COMMAND "${shlibdeps}" -O --warnings=0
          -dDepends "${usr}/bin/courant" -dRecommends ${recommended} -dSuggests ${suggested}
  WORKING_DIRECTORY "${CPACK_TOPLEVEL_DIRECTORY}"
  OUTPUT_VARIABLE libraries COMMAND_ERROR_IS_FATAL ANY)
foreach(field Depends Recommends Suggests)
  if(libraries MATCHES "shlibs:${field}=([^\n]+)")
    string(TOUPPER ${field} field)
    string(PREPEND CPACK_DEBIAN_PACKAGE_${field} "${CMAKE_MATCH_1}, ")
  endif()
endforeach()
