# A folder for each program. peers/ and call_overhead/ are Python, and need no build.
if(REGSUM_PROGRAMS)
    add_subdirectory(advice_check)
    add_subdirectory(auto_check)
    add_subdirectory(replay)
endif()
if(REGSUM_BENCH)
    add_subdirectory(dynamics)
    add_subdirectory(throughput)
    add_subdirectory(shapes) # after throughput, which builds the yardsticks
    add_subdirectory(verdict_check)
endif()
