regsum_add_test(translation)
regsum_add_test(tree)
