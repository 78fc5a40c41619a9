if(TARGET regsum_mpi_program)
    regsum_add_pytest(mpi_program)
    set_property(TEST mpi_program APPEND PROPERTY
        ENVIRONMENT ${mpi_environment} REGSUM_MPIEXEC=${MPIEXEC_EXECUTABLE})
endif()
