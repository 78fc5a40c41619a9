if(NOT TARGET regsum_fortran)
    return()
endif()

add_executable(test_fortran checks.f90 general_sums.f90 outside_fields.f90 test_module.f90)
target_link_libraries(test_fortran PRIVATE regsum::fortran)
add_test(NAME fortran COMMAND test_fortran)
set_tests_properties(fortran PROPERTIES TIMEOUT 600
    ENVIRONMENT REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/fortran.profile)

if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU AND REGSUM_PROGRAMS)
    regsum_add_pytest(fortran_bindings)
    set_property(TEST fortran_bindings APPEND PROPERTY ENVIRONMENT FC=${CMAKE_Fortran_COMPILER})
endif()
