regsum_add_test(errors)
