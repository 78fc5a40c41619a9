# What the chosen parts need, at the least version that serves. A miss names the Debian package.

function(regsum_missing what package)
    message(FATAL_ERROR "regsum needs ${what}. On Debian and Ubuntu, install ${package}.")
endfunction()

# Makes the target PkgConfig::<module>.
macro(regsum_require module version package)
    pkg_check_modules(${module} QUIET IMPORTED_TARGET ${module}>=${version})
    if(NOT ${module}_FOUND)
        regsum_missing("${module} ${version} or later, found by pkg-config" ${package})
    endif()
endmacro()

macro(regsum_require_language language what package)
    check_language(${language})
    if(NOT CMAKE_${language}_COMPILER)
        unset(CMAKE_${language}_COMPILER CACHE) # so that the next try looks again
        regsum_missing("${what}" ${package})
    endif()
    enable_language(${language})
endmacro()

# The loops are written in the vector extension that GCC and Clang share.
include(CheckCSourceCompiles)
check_c_source_compiles("
    typedef double reals __attribute__((vector_size(16)));
    typedef long long integers __attribute__((vector_size(16)));
    int main(void) { return (int)__builtin_convertvector((reals){0}, integers)[0]; }"
    REGSUM_HAVE_VECTORS)
if(NOT REGSUM_HAVE_VECTORS)
    regsum_missing("a C compiler with the vector extension of GCC 9 or Clang" gcc)
endif()

find_package(OpenMP QUIET COMPONENTS C)
if(NOT OpenMP_C_FOUND OR OpenMP_C_SPEC_DATE LESS 201511)
    regsum_missing("OpenMP 4.5 or later" "libomp-dev for clang")
endif()

if(NOT PKG_CONFIG_FOUND)
    regsum_missing(pkg-config pkg-config)
endif()
regsum_require(hwloc 2.4 libhwloc-dev)

if(REGSUM_PROGRAMS)
    regsum_require(jansson 2.11 libjansson-dev)
    find_package(ZLIB 1.2.11 QUIET)
    if(NOT ZLIB_FOUND)
        regsum_missing("zlib 1.2.11 or later" zlib1g-dev)
    endif()
endif()

if(REGSUM_BENCH)
    regsum_require_language(CXX "a C++17 compiler for its benchmark" g++)
    find_package(benchmark 1.7.1 QUIET)
    if(NOT benchmark_FOUND)
        regsum_missing("Google Benchmark 1.7.1 or later" libbenchmark-dev)
    endif()
endif()

if(REGSUM_FORTRAN)
    regsum_require_language(Fortran "a Fortran 2018 compiler for REGSUM_FORTRAN" gfortran)
endif()

if(REGSUM_MPI)
    find_package(MPI 3.0 QUIET COMPONENTS C)
    if(NOT MPI_C_FOUND OR MPI_C_VERSION VERSION_LESS 3.0)
        regsum_missing("MPI 3.0 or later for REGSUM_MPI" libopenmpi-dev)
    endif()
endif()
