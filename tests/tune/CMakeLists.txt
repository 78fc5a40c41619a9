regsum_add_test(tuner)
regsum_add_pytest(tune_commands)
