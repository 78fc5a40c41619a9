if(NOT REGSUM_FUZZ OR NOT TARGET regsum_cli)
    return()
endif()

set(REGSUM_FUZZ_SECONDS 60 CACHE STRING "How long the target `fuzz` runs each fuzzer")

# What the fuzzers learn, and any input that fails, stays in the build tree.
set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus)
configure_file(../programs/run/version1.checkpoint ${corpus}/checkpoint/version1 COPYONLY)
configure_file(../programs/run/version3.checkpoint ${corpus}/checkpoint/version3 COPYONLY)
file(COPY seeds/ DESTINATION ${corpus})

add_custom_target(fuzz)

# Runs fuzz_<name>.c once on each corpus that follows the library.
function(regsum_add_fuzzer name library)
    add_executable(fuzz_${name} fuzz_${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE ${library})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    foreach(seeds ${ARGN})
        file(MAKE_DIRECTORY ${corpus}/${seeds})
        add_custom_target(run_fuzz_${seeds} USES_TERMINAL
            COMMAND fuzz_${name} -max_total_time=${REGSUM_FUZZ_SECONDS} -timeout=20 -max_len=4096
                -verbosity=0 -print_funcs=0 -print_final_stats=1 ${corpus}/${seeds})
        add_dependencies(fuzz run_fuzz_${seeds})
    endforeach()
endfunction()

regsum_add_fuzzer(particles regsum_io particles npy xyz lammps gzip)
regsum_add_fuzzer(columns regsum_io columns)
regsum_add_fuzzer(numbers regsum_io numbers)
regsum_add_fuzzer(profile regsum_cli profile)
regsum_add_fuzzer(checkpoint regsum_cli checkpoint)
find_package(HDF5 1.10.5 QUIET COMPONENTS C)
if(REGSUM_HDF5 AND HDF5_FOUND AND NOT HDF5_IS_PARALLEL)
    regsum_add_fuzzer(snapshot "regsum_io;hdf5::hdf5" snapshot)
endif()
