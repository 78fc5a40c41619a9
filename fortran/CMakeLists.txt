set(header ${PROJECT_SOURCE_DIR}/include/regsum.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
file(STRINGS ${header} lines REGEX "^(#define| +) REGSUM_[A-Z_0-9]+ (= )?[0-9]+")
set(constants "")
foreach(line ${lines})
    if(line MATCHES "(REGSUM_[A-Z_0-9]+) (= )?([0-9]+)")
        string(APPEND constants "    integer, parameter :: ${CMAKE_MATCH_1} = ${CMAKE_MATCH_3}\n")
    endif()
endforeach()
configure_file(constants.f90.in constants.f90 @ONLY)

# It is static, since a module serves only its own compiler, and then libregsum needs no Fortran runtime.
add_library(regsum_fortran STATIC ${CMAKE_CURRENT_BINARY_DIR}/constants.f90
    bindings.f90 general_sum.f90 kernels.f90 plans.f90 regsum.f90 support.f90 systems.f90)
set_target_properties(regsum_fortran PROPERTIES EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON
    Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules)
target_include_directories(regsum_fortran PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/modules>)
target_link_libraries(regsum_fortran PUBLIC regsum_shared)
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    target_compile_options(regsum_fortran PRIVATE
        -std=f2018 -frecursive -Wall -Wextra $<$<BOOL:${REGSUM_WERROR}>:-Werror>)
    # It only passes arguments on.
    target_compile_options(regsum_fortran PRIVATE -O1)
    # To hand on an absent array, gfortran works out an address and bounds that it then discards.
    if(REGSUM_SANITIZE)
        target_compile_options(regsum_fortran PRIVATE -fno-sanitize=undefined)
    endif()
endif()
add_library(regsum::fortran ALIAS regsum_fortran)
