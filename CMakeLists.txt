cmake_minimum_required(VERSION 3.20)
project(regsum VERSION 0.1.0 LANGUAGES C DESCRIPTION "Fast regularized N-body sums")

option(REGSUM_PROGRAMS "Build the regsum command" ON)
option(REGSUM_TESTS "Build the tests" ON)
option(REGSUM_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(hwloc REQUIRED IMPORTED_TARGET hwloc)

# What every target of the project is compiled with. Contraction is off so that the bits come from
# the source alone: compensated sums need it, and the kernels write their FMAs out.
add_library(regsum_options INTERFACE)
target_include_directories(regsum_options INTERFACE include src .)
target_compile_features(regsum_options INTERFACE c_std_11)
target_compile_definitions(regsum_options INTERFACE _GNU_SOURCE REGSUM_VERSION="${PROJECT_VERSION}")
target_compile_options(regsum_options INTERFACE
    -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno $<$<BOOL:${REGSUM_WERROR}>:-Werror>)

# The library's objects. Each folder adds its own sources.
add_library(regsum_objects OBJECT)
set_target_properties(regsum_objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_link_libraries(regsum_objects PUBLIC regsum_options OpenMP::OpenMP_C PkgConfig::hwloc m)

# The programs and tests link this one, which shows them the internal rs_ functions too.
add_library(regsum_static STATIC)
target_link_libraries(regsum_static PUBLIC regsum_objects)

foreach(folder kernels src/sum src/tree src/machine src/profile src/validate src/tune src/dynamics
        src/io src/cli src/mpi bench)
    if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
        add_subdirectory(${folder})
    endif()
endforeach()

if(REGSUM_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
