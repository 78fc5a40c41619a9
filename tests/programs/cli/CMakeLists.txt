regsum_add_pytest(command_line)
if(TARGET regsum_cli)
    regsum_add_test(json_text regsum_cli)
endif()
