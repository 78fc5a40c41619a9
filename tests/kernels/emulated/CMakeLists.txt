# The tests of the variants once more, linked with stand-ins for the library's AVX-512 objects and
# with a list of instruction sets that takes the CPU to have everything.
add_library(emulated_avx512 OBJECT ${PROJECT_SOURCE_DIR}/kernels/isa.c)
set(emulated PRECISIONS double float FLAGS -mavx2 -mfma -Wno-psabi -I${CMAKE_CURRENT_SOURCE_DIR})
regsum_add_loops(emulated_avx512 avx512 avx512 ${emulated})
regsum_add_vector_tests(emulated_avx512 avx512 avx2 ${emulated})
target_compile_options(emulated_avx512 PRIVATE "-D__builtin_cpu_supports(feature)=1")
target_link_libraries(emulated_avx512 PRIVATE regsum_options OpenMP::OpenMP_C)

foreach(test kernels/test_loops kernels/test_guard_pages methods/test_accuracy methods/test_batch
        methods/test_sizes methods/test_small)
    get_filename_component(name ${test} NAME)
    add_executable(${name}_avx512 ${PROJECT_SOURCE_DIR}/tests/${test}.c)
    target_include_directories(${name}_avx512 PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(${name}_avx512 PRIVATE emulated_avx512 regsum_static PkgConfig::cmocka)
    add_test(NAME ${name}_avx512 COMMAND ${name}_avx512)
    set_tests_properties(${name}_avx512 PROPERTIES LABELS emulated
        ENVIRONMENT REGSUM_TEST_VARIANTS=avx512)
endforeach()
