# A program that links the installed libcourant. With pkg-config instead:
#   cc check_and_run.c $(pkg-config --cflags --libs courant)
cmake_minimum_required(VERSION 3.21)
project(check_and_run LANGUAGES C)
find_package(courant REQUIRED)

add_executable(check_and_run check_and_run.c)
target_link_libraries(check_and_run PRIVATE courant::libcourant)
