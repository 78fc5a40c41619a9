if(NOT TARGET regsum_mpi)
    return()
endif()

add_executable(test_ring test_ring.c)
target_include_directories(test_ring PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(test_ring PRIVATE regsum_static regsum_mpi PkgConfig::cmocka)

# Four and five ranks are the fewest that pass a block on before the last step.
foreach(ranks 1 2 3 4 5)
    add_test(NAME mpi_ring_${ranks}
        COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_ring>)
    set_tests_properties(mpi_ring_${ranks} PROPERTIES TIMEOUT 300 PROCESSORS ${ranks} ENVIRONMENT
        "${mpi_environment};CMOCKA_TEST_ABORT=1;REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/none.profile")
endforeach()
