regsum_add_test(advice)
regsum_add_pytest(advise_command)
