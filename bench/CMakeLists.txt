# peers/, call_overhead/ and files/ are Python, and need no build.
if(REGSUM_PROGRAMS)
    add_subdirectory(checks)
endif()
if(REGSUM_BENCH)
    add_subdirectory(throughput)
endif()
