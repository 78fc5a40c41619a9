target_sources(regsum_objects PRIVATE contest.c crossover.c grid.c problem.c race.c tuner.c)

if(REGSUM_PROGRAMS)
    add_subdirectory(${PROJECT_SOURCE_DIR}/bench/auto_check ${PROJECT_BINARY_DIR}/auto_check)
endif()
