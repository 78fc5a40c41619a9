# A project of its own, built against an installed regsum:
#
#     cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=<prefix>
#     cmake --build build-examples
cmake_minimum_required(VERSION 3.20)
project(regsum_examples LANGUAGES C)

find_package(regsum 0.1 REQUIRED)

add_executable(sum sum.c)
target_link_libraries(sum PRIVATE regsum::regsum)

add_executable(orbit orbit.c)
target_link_libraries(orbit PRIVATE regsum::static)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER AND TARGET regsum::fortran)
    enable_language(Fortran)
    add_executable(sum_fortran sum.f90)
    target_link_libraries(sum_fortran PRIVATE regsum::fortran)
endif()
