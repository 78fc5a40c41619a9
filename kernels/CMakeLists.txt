file(GLOB scalar_sources CONFIGURE_DEPENDS *.c exact/*.c)
target_sources(regsum_objects PRIVATE ${scalar_sources})

# Packing their sums into vectors chains them together, which is slower, and an unfair baseline.
set_source_files_properties(few_bodies.c reference.c TARGET_DIRECTORY regsum_objects PROPERTIES
    COMPILE_OPTIONS "-fno-tree-vectorize;-fno-tree-slp-vectorize")

# glibc's vector logarithm, which -lm brings in where it exists.
include(CheckLibraryExists)
check_library_exists(m _ZGVdN4v_log "" REGSUM_HAVE_LIBMVEC)

# Compiles the loops over simd/<header>.h for each dimension, and the tile loops for each precision.
function(regsum_add_loops target name header)
    cmake_parse_arguments(PARSE_ARGV 3 arg "" "" "PRECISIONS;FLAGS")
    # Unoptimized, the loops are too slow to test. So they are with the checks that keep their small
    # arrays out of registers, which leaves those on addresses and on array bounds.
    set(options -O2 $<$<NOT:$<CONFIG:Release>>:-g1> -DDEBUG_BUILD=$<CONFIG:Debug>)
    if(REGSUM_SANITIZE MATCHES address)
        list(APPEND options -fno-sanitize-address-use-after-scope -fno-sanitize=undefined -fsanitize=bounds
            $<$<C_COMPILER_ID:GNU>:--param=asan-stack=0>)
        if(CMAKE_C_COMPILER_ID STREQUAL GNU) # these passes crawl through instrumented code
            list(APPEND options -fno-tree-vrp -fno-tree-pre -fno-gcse -fno-schedule-insns2
                -fno-tree-vectorize -fno-expensive-optimizations)
        endif()
    endif()
    if(REGSUM_FUZZ)
        list(APPEND options -O1 -fno-sanitize=all) # no reader reaches them; -O0 compiles slower
    endif()
    foreach(dim 1 2 3)
        set(sources ${CMAKE_CURRENT_BINARY_DIR}/small_loops_${name}_${dim}d.c)
        configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/loops/small_instance.c.in ${sources} @ONLY)
        set(source ${CMAKE_CURRENT_BINARY_DIR}/expansions_${name}_${dim}d.c)
        configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/expansions/instance.c.in ${source} @ONLY)
        list(APPEND sources ${source})
        foreach(precision ${arg_PRECISIONS})
            string(COMPARE EQUAL ${precision} float single)
            set(loops ${name}_${precision}_${dim}d)
            set(source ${CMAKE_CURRENT_BINARY_DIR}/loops_${loops}.c)
            configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/loops/instance.c.in ${source} @ONLY)
            list(APPEND sources ${source})
        endforeach()
        target_sources(${target} PRIVATE ${sources})
        set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES
            COMPILE_OPTIONS "${arg_FLAGS};${options}")
    endforeach()
endfunction()

set(libmvec $<$<BOOL:${REGSUM_HAVE_LIBMVEC}>:-DHAVE_LIBMVEC>)
regsum_add_loops(regsum_objects portable portable PRECISIONS double)
if(avx2 IN_LIST regsum_isas)
    regsum_add_loops(regsum_objects avx2 avx2 PRECISIONS double float FLAGS -mavx2 -mfma ${libmvec})
endif()
if(avx512 IN_LIST regsum_isas)
    regsum_add_loops(regsum_objects avx512 avx512 PRECISIONS double float FLAGS -mavx512f -mfma ${libmvec})
endif()
if(neon IN_LIST regsum_isas)
    regsum_add_loops(regsum_objects neon neon PRECISIONS double float)
endif()
