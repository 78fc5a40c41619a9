regsum_add_pytest(release test_files.py test_interface.py)
regsum_add_pytest(release_bits test_bits.py)
if(REGSUM_FORTRAN)
    regsum_add_pytest(release_fortran test_fortran_callers.py)
endif()
if(REGSUM_PROGRAMS AND REGSUM_MPI)
    set_property(TEST release APPEND PROPERTY
        ENVIRONMENT ${mpi_environment} OMPI_MCA_ess_singleton_isolated=1)
endif()

# The ABI is that of 64-bit ELF. libabigail reads its types from debug information, which the files
# that define the public functions therefore get.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    regsum_add_pytest(release_abi test_abi.py)
    foreach(layer base plan tune dynamics)
        file(GLOB sources ${PROJECT_SOURCE_DIR}/src/${layer}/*.c)
        set_property(SOURCE ${sources} DIRECTORY ${PROJECT_SOURCE_DIR} APPEND PROPERTY COMPILE_OPTIONS -g)
    endforeach()
    if(REGSUM_MPI)
        target_compile_options(regsum_mpi_objects PRIVATE -g)
    endif()
endif()
