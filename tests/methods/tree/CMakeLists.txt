regsum_add_test(gaussians)
regsum_add_test(corners)
regsum_add_test(tree)
