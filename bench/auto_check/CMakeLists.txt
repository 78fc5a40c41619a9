add_executable(regsum-auto-check auto_check.c)
target_link_libraries(regsum-auto-check PRIVATE regsum_cli)
