# What to build and how. Inside another project the default is the library alone.
include(CheckLanguage)
include(CMakeDependentOption)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" regsum_is_top_level)

option(REGSUM_PROGRAMS "Build the regsum command (needs Jansson and zlib)" ${regsum_is_top_level})
option(REGSUM_INSTALL "Add the install rules" ${regsum_is_top_level})
cmake_dependent_option(REGSUM_BENCH "Build regsum-bench (needs C++ and Google Benchmark)" ON
    REGSUM_PROGRAMS OFF)
option(REGSUM_PYTHON_MODULE "Build the Python extension, as pip does" OFF)
option(REGSUM_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(REGSUM_WERROR "Treat warnings as errors" OFF)
set(REGSUM_WIDEST "" CACHE STRING "Leave out the loops wider than these: portable or avx2")
set(REGSUM_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

# These three default to whether their dependencies are there. Asked for by name, they are required.
if(regsum_is_top_level AND NOT DEFINED REGSUM_MPI)
    find_package(MPI QUIET COMPONENTS C)
endif()
if(regsum_is_top_level AND PKG_CONFIG_FOUND AND NOT DEFINED REGSUM_TESTS)
    pkg_check_modules(regsum_test_libraries QUIET cmocka>=1.1 mpfr>=4.0)
    find_path(REGSUM_SIMDE_DIR simde/x86/avx512.h)
    if(regsum_test_libraries_FOUND AND REGSUM_SIMDE_DIR)
        set(regsum_can_test ON)
    else()
        message(STATUS "Leaving out the tests, which need cmocka, MPFR and SIMDe")
    endif()
endif()
if(regsum_is_top_level AND MPI_C_FOUND)
    set(regsum_has_mpi ON)
endif()
if(regsum_is_top_level AND NOT DEFINED REGSUM_FORTRAN AND NOT CMAKE_CROSSCOMPILING)
    check_language(Fortran)
endif()
if(CMAKE_Fortran_COMPILER)
    set(regsum_has_fortran ON)
endif()
option(REGSUM_FORTRAN "Build the Fortran module" ${regsum_has_fortran})
option(REGSUM_MPI "Build libregsum_mpi and regsum-mpi" ${regsum_has_mpi})
option(REGSUM_TESTS "Build the tests" ${regsum_can_test})

if(regsum_is_top_level)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    # A parent that names no build type would otherwise get unoptimized kernels.
    add_compile_options(-O3 -DNDEBUG)
endif()
# With both set, the standard is on the command line, where clang-tidy needs it.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

if(REGSUM_FUZZ)
    if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
        message(FATAL_ERROR "REGSUM_FUZZ needs clang: configure with -DCMAKE_C_COMPILER=clang")
    endif()
    add_compile_options(-fsanitize=fuzzer-no-link)
    add_link_options(-fsanitize=fuzzer-no-link)
endif()
if(REGSUM_SANITIZE)
    add_compile_options(-fsanitize=${REGSUM_SANITIZE} -fno-sanitize-recover=all
        -fno-omit-frame-pointer
        $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>) # the checks keep loops from being vectorized
    add_link_options(-fsanitize=${REGSUM_SANITIZE})
endif()

# What every target of the project is compiled with. Contraction is off so that the bits come from
# the source alone: compensated sums need it, and the kernels write their FMAs out. Fast math,
# which a parent project or CFLAGS may bring, would undo both and the checks for NaN.
add_library(regsum_options INTERFACE)
target_include_directories(regsum_options INTERFACE include src .)
target_compile_features(regsum_options INTERFACE c_std_11)
target_compile_definitions(regsum_options INTERFACE _GNU_SOURCE REGSUM_VERSION="${PROJECT_VERSION}")
target_compile_options(regsum_options INTERFACE
    -Wall -Wextra -Wshadow $<$<BOOL:${REGSUM_WERROR}>:-Werror>
    -ffp-contract=off -fno-fast-math -fno-math-errno)

# The instruction sets that get loops, from narrow to wide. kernels/isa.h lists them for the source.
set(regsum_isas portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND regsum_isas avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    list(APPEND regsum_isas neon)
endif()
if(REGSUM_WIDEST STREQUAL portable)
    set(regsum_left_out AVX2 AVX512 NEON)
elseif(REGSUM_WIDEST STREQUAL avx2)
    set(regsum_left_out AVX512)
elseif(REGSUM_WIDEST)
    message(FATAL_ERROR "REGSUM_WIDEST is '${REGSUM_WIDEST}', and must be portable, avx2 or empty")
endif()
foreach(isa ${regsum_left_out})
    target_compile_definitions(regsum_options INTERFACE RS_WITHOUT_${isa})
    string(TOLOWER ${isa} isa)
    list(REMOVE_ITEM regsum_isas ${isa})
endforeach()

# On the link line, fast math adds start-up code that flushes subnormals to zero in the whole process.
# Each of its three spellings has its own antidote, that of -Ofast being a later -O.
target_link_options(regsum_options INTERFACE -O3 -fno-fast-math -fno-unsafe-math-optimizations)
