regsum_add_test(seeds)
set_tests_properties(seeds PROPERTIES
    PASS_REGULAR_EXPRESSION "fails failed with the seed, latest first: 42 41\n1 failed")
