target_sources(regsum_objects PRIVATE
    advance.c energy.c eps.c field.c kernel.c splitting.c system.c)

if(REGSUM_BENCH)
    add_subdirectory(${PROJECT_SOURCE_DIR}/bench/dynamics ${PROJECT_BINARY_DIR}/bench/dynamics)
endif()
