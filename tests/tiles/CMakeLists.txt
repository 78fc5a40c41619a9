regsum_add_test(sort)
