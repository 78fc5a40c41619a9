add_executable(regsum-advice-check main.c brute_force.c)
target_link_libraries(regsum-advice-check PRIVATE regsum_cli)
target_compile_definitions(regsum-advice-check PRIVATE EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
