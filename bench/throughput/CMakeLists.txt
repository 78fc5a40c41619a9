find_package(benchmark 1.7.1 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Everything but main, so that a test can link it over a deliberately wrong sum.
set(untimed answer.cpp bias.cpp crossovers.cpp flags.cpp grid.cpp input.cpp kind_targets.cpp
    measure.cpp options.cpp page.cpp particles.cpp plain_targets.cpp race.cpp records.cpp row.cpp
    suites.cpp table.cpp targets.cpp)
add_library(regsum_bench_parts STATIC
    ${untimed} inside.c machine.cpp workload.cpp)
# Optimizing what is not timed would double its time to build.
set_source_files_properties(${untimed} main.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_compile_features(regsum_bench_parts PUBLIC cxx_std_17)
target_include_directories(regsum_bench_parts PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(regsum_bench_parts
    PUBLIC regsum_cli benchmark::benchmark PRIVATE OpenMP::OpenMP_CXX)

# The yardsticks, once for each instruction set, so that one binary serves any CPU. Fast math is a
# compile flag of one file: on the link line it would set flush-to-zero for the whole program.
set(isas base)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
    list(APPEND isas avx2 avx512)
endif()
set(avx2_flags -mavx2 -mfma)
set(avx512_flags -mavx512f -mfma -mprefer-vector-width=512)
set(loop_flags -O3 -ffast-math)
set_source_files_properties(../yardsticks/compiler_loop.c PROPERTIES COMPILE_OPTIONS "${loop_flags}")
set_source_files_properties(../yardsticks/fma_burst.c PROPERTIES
    COMPILE_OPTIONS "-O3;-ffp-contract=fast")
foreach(isa ${isas})
    add_library(regsum_yardsticks_${isa} OBJECT ../yardsticks/compiler_loop.c ../yardsticks/fma_burst.c)
    target_include_directories(regsum_yardsticks_${isa} PRIVATE
        $<TARGET_PROPERTY:regsum_options,INTERFACE_INCLUDE_DIRECTORIES>)
    target_compile_definitions(regsum_yardsticks_${isa} PRIVATE
        COMPILER_LOOP=bench_compiler_loop_${isa} FMA_BURST=bench_fma_burst_${isa})
    target_compile_options(regsum_yardsticks_${isa} PRIVATE -Wall -Wextra ${${isa}_flags})
    target_link_libraries(regsum_yardsticks_${isa} PRIVATE OpenMP::OpenMP_C)
    target_sources(regsum_bench_parts PRIVATE $<TARGET_OBJECTS:regsum_yardsticks_${isa}>)
    string(JOIN " " shown ${loop_flags} ${${isa}_flags})
    string(APPEND facts "#define BUILD_LOOP_FLAGS_${isa} \"${shown}\"\n")
endforeach()

# What a result file says about the build. Flags that hold a path are left out.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
separate_arguments(flags UNIX_COMMAND
    "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} ${OpenMP_C_FLAGS}")
get_directory_property(folder_flags COMPILE_OPTIONS)
get_target_property(project_flags regsum_options INTERFACE_COMPILE_OPTIONS)
list(APPEND flags ${folder_flags} ${project_flags})
list(FILTER flags EXCLUDE REGEX "[/\\\\\"$]|^-W")
string(JOIN " " flags ${flags})
if(EXISTS ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
        ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
    execute_process(COMMAND git rev-parse --short HEAD WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
file(CONFIGURE OUTPUT build_facts.h CONTENT "${facts}#define BUILD_FLAGS \"${flags}\"
#define BUILD_COMPILER \"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}\"
#define BUILD_COMMIT \"${commit}\"
")

add_executable(regsum_bench main.cpp)
set_target_properties(regsum_bench PROPERTIES OUTPUT_NAME regsum-bench)
target_link_libraries(regsum_bench PRIVATE regsum_bench_parts)
