add_executable(regsum-verdict-check verdict_check.c)
target_link_libraries(regsum-verdict-check PRIVATE regsum_cli)
