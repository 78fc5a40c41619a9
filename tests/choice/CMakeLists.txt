regsum_add_test(profile)
regsum_add_test(profile_file)
regsum_add_test(profile_rates)
regsum_add_test(usual_rates)
target_compile_definitions(test_profile_file PRIVATE
    FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}" LOCALES="${CMAKE_CURRENT_BINARY_DIR}")

# A locale with decimal commas. Where it cannot be made, the test that needs it is skipped.
if(NOT EXISTS ${CMAKE_CURRENT_BINARY_DIR}/comma)
    execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${CMAKE_CURRENT_BINARY_DIR}/comma
        OUTPUT_QUIET ERROR_QUIET)
endif()
