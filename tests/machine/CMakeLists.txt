regsum_add_test(limits)
regsum_add_test(topology)
target_compile_definitions(test_topology PRIVATE FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}")
regsum_add_pytest(info)

# The test of pinning needs a runtime that has not been told to place the threads itself.
set_property(TEST topology PROPERTY ENVIRONMENT_MODIFICATION OMP_PROC_BIND=unset: OMP_PLACES=unset:)
