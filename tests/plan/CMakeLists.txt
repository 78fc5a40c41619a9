regsum_add_test(errors)
regsum_add_test(box)
regsum_add_test(kinds)
