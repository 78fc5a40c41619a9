# It sets each thread's floating-point mode, which LLVM's runtime would overwrite.
regsum_add_test(guest)
set_property(TEST guest APPEND PROPERTY ENVIRONMENT KMP_INHERIT_FP_CONTROL=false)

regsum_add_test(progress)

# The sanitizers pad every frame.
if(NOT REGSUM_SANITIZE)
    regsum_add_test(stack)
    set_property(TEST stack APPEND PROPERTY ENVIRONMENT OMP_STACKSIZE=64K)
endif()

# allocator.c stands in front of the sanitizer's malloc, and is called before that has started.
regsum_add_test(allocation)
target_sources(test_allocation PRIVATE allocator.c)
set_source_files_properties(allocator.c PROPERTIES COMPILE_OPTIONS "-fno-sanitize=all;-fno-builtin")
if(REGSUM_SANITIZE MATCHES address)
    target_compile_definitions(test_allocation PRIVATE UNDER_ADDRESS_SANITIZER)
endif()
