regsum_add_test(integrators)
regsum_add_test(system)
regsum_add_test(kernel_at)
regsum_add_test(vortices)
