if(NOT TARGET regsum_mpi)
    return()
endif()

# Runs test_NAME on each of the following numbers of ranks.
function(regsum_add_mpi_test name library)
    add_executable(test_${name} test_${name}.c)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(test_${name} PRIVATE ${library} regsum_static PkgConfig::cmocka)
    foreach(ranks ${ARGN})
        add_test(NAME mpi_${name}_${ranks} COMMAND
            ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${name}>)
        set_tests_properties(mpi_${name}_${ranks} PROPERTIES TIMEOUT 600 PROCESSORS ${ranks} ENVIRONMENT
            "${mpi_environment};CMOCKA_TEST_ABORT=1;REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/none.profile")
    endforeach()
endfunction()

# Four and five ranks are the fewest that pass a block on before the last step.
regsum_add_mpi_test(ring regsum_mpi 1 2 3 4 5)

if(NOT APPLE)
    regsum_add_mpi_test(shared_tree regsum_mpi_objects 1 2 3 7 16)
    target_link_options(test_shared_tree PRIVATE LINKER:--wrap=aligned_alloc)
endif()
