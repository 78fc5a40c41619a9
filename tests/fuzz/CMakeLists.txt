if(NOT REGSUM_FUZZ OR NOT TARGET regsum_cli)
    return()
endif()

set(REGSUM_FUZZ_SECONDS 60 CACHE STRING "How long the target `fuzz` runs each fuzzer")

# What the fuzzers learn, and any input that fails, stays in the build tree.
set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus)
configure_file(../programs/run/version1.checkpoint ${corpus}/checkpoint/version1 COPYONLY)
file(COPY seeds/ DESTINATION ${corpus})

add_custom_target(fuzz)
foreach(reader particles profile checkpoint)
    add_executable(fuzz_${reader} fuzz_${reader}.c)
    target_link_libraries(fuzz_${reader} PRIVATE regsum_cli)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
    add_custom_target(run_fuzz_${reader} USES_TERMINAL
        COMMAND fuzz_${reader} -max_total_time=${REGSUM_FUZZ_SECONDS} -timeout=20 -max_len=4096
            -verbosity=0 -print_funcs=0 -print_final_stats=1 ${corpus}/${reader})
    add_dependencies(fuzz run_fuzz_${reader})
endforeach()
