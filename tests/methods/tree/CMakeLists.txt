regsum_add_test(gaussians)
regsum_add_test(corners)
regsum_add_test(tree)
regsum_add_test(tree_kinds)
