regsum_require(cmocka 1.1 libcmocka-dev)

# The tests spend their time in the library, so optimizing them would only slow the build.
add_compile_options(-Og)

# Builds test_<name>.c in the calling folder. Further arguments are libraries to link.
function(regsum_add_test name)
    add_executable(test_${name} test_${name}.c)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(test_${name} PRIVATE ${ARGN} regsum_static PkgConfig::cmocka)
    add_test(NAME ${name} COMMAND test_${name})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600
        ENVIRONMENT REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/${name}.profile)
endfunction()

# The first python3 that has what the suites import. With none they fail, and name what is missing.
if(NOT REGSUM_TEST_PYTHON)
    foreach(python python3 /usr/bin/python3)
        execute_process(COMMAND ${python} -c
            "import matplotlib, numpy, pytest, sys; print(sys.executable, end='')"
            OUTPUT_VARIABLE path RESULT_VARIABLE failed ERROR_QUIET)
        if(NOT failed)
            set(REGSUM_TEST_PYTHON ${path} CACHE FILEPATH "The Python that runs pytest" FORCE)
            break()
        endif()
    endforeach()
endif()
if(NOT REGSUM_TEST_PYTHON)
    set(REGSUM_TEST_PYTHON python3)
endif()

# Runs pytest on the calling folder, or on the files given as further arguments, with the label
# `programs`. conftest.py lists the environment variables that lead a suite to the programs.
function(regsum_add_pytest name)
    if(NOT REGSUM_PROGRAMS)
        return()
    endif()
    add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        COMMAND ${REGSUM_TEST_PYTHON} -B -m pytest -q ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 LABELS programs
        ENVIRONMENT REGSUM_BUILD_DIR=${PROJECT_BINARY_DIR})
endfunction()

# Open MPI on this machine alone, over shared memory, as any user and on any number of cores. It
# leaks by design, so leaks are not looked for.
set(mpi_environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
    OMPI_MCA_plm=isolated OMPI_MCA_ras=^slurm OMPI_MCA_oob_tcp_if_include=lo
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_odls_base_sigkill_timeout=0
    ASAN_OPTIONS=detect_leaks=0)

# The folders mirror those of the source.
file(GLOB suites CONFIGURE_DEPENDS
    */CMakeLists.txt methods/*/CMakeLists.txt programs/*/CMakeLists.txt)
foreach(suite ${suites})
    get_filename_component(folder ${suite} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
