# It stands in for the team at link time, which Apple's linker cannot do.
if(NOT APPLE)
    add_executable(regsum-replay main.c replay.c)
    target_link_libraries(regsum-replay PRIVATE regsum_cli)
    target_link_options(regsum-replay PRIVATE
        LINKER:--wrap=rs_team_run_watched,--wrap=rs_turn_await,--wrap=rs_turn_pass)
endif()
