# regsum-checks is for regsum's own developers, and is not installed.
add_executable(regsum_checks main.c advice.c auto.c brute_force.c calls.c contest.c five_bodies.c
    rates.c verdicts.c)
set_target_properties(regsum_checks PROPERTIES OUTPUT_NAME regsum-checks)
target_link_libraries(regsum_checks PRIVATE regsum_cli)
target_compile_definitions(regsum_checks PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# The replay stands in for the team at link time, which Apple's linker cannot do.
if(NOT APPLE)
    target_sources(regsum_checks PRIVATE many_cores.c replay.c)
    target_compile_definitions(regsum_checks PRIVATE HAS_REPLAY)
    target_link_options(regsum_checks PRIVATE
        LINKER:--wrap=rs_team_run_watched,--wrap=rs_turn_await,--wrap=rs_turn_pass)
endif()
