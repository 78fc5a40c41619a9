regsum_add_test(standings)
regsum_add_test(rms)
regsum_add_test(tuner)
regsum_add_pytest(tune_commands)
