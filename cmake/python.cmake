# Finds Python for the tests. A distribution's NumPy and netCDF4 serve its own interpreter, which
# need not be the first on PATH. -DPython3_EXECUTABLE=... names one.
if(NOT Python3_EXECUTABLE)
  cmake_path(CONVERT "$ENV{PATH}" TO_CMAKE_PATH_LIST folders)
  foreach(folder IN LISTS folders)
    execute_process(COMMAND "${folder}/python3" -c "import numpy, netCDF4, xarray"
      RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(Python3_EXECUTABLE "${folder}/python3" CACHE FILEPATH "The tests' Python" FORCE)
      break()
    endif()
  endforeach()
endif()
if(NOT Python3_EXECUTABLE)
  message(WARNING "No python3 on PATH imports numpy, netCDF4 and xarray, so some tests will fail: "
                  "install the packages python3-numpy, python3-netcdf4 and python3-xarray")
endif()
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
