if(NOT TARGET regsum_mpi)
    return()
endif()

# Open MPI on this machine alone, over shared memory, as any user and on any number of cores. It
# leaks by design, so leaks are not looked for.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
    OMPI_MCA_plm=isolated OMPI_MCA_ras=^slurm OMPI_MCA_oob_tcp_if_include=lo
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_odls_base_sigkill_timeout=0
    ASAN_OPTIONS=detect_leaks=0)

add_executable(test_ring test_ring.c)
target_include_directories(test_ring PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(test_ring PRIVATE regsum_static regsum_mpi PkgConfig::cmocka)

# Four and five ranks are the fewest that pass a block on before the last step.
foreach(ranks 1 2 3 4 5)
    add_test(NAME mpi_ring_${ranks}
        COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_ring>)
    set_tests_properties(mpi_ring_${ranks} PROPERTIES TIMEOUT 300 PROCESSORS ${ranks} ENVIRONMENT
        "${environment};CMOCKA_TEST_ABORT=1;REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/none.profile")
endforeach()

regsum_add_pytest(mpi_program)
if(TEST mpi_program)
    set_property(TEST mpi_program APPEND PROPERTY
        ENVIRONMENT ${environment} REGSUM_MPIEXEC=${MPIEXEC_EXECUTABLE})
endif()
