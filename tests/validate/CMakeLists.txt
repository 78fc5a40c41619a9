regsum_add_test(clouds)
regsum_add_test(validation)
target_link_options(test_validation PRIVATE
    LINKER:--wrap=regsum_sum_batch,--wrap=regsum_sum_many,--wrap=regsum_vortex_velocity)

if(REGSUM_PROGRAMS)
    add_executable(wrong_validate wrong_validate.c)
    target_link_libraries(wrong_validate PRIVATE regsum_cli)
    target_link_options(wrong_validate PRIVATE LINKER:--wrap=rs_plan_run)
    regsum_add_pytest(validate_command)
endif()
