# Everything but main, so that regsum-mpi and the tests can use it too.
file(GLOB sources CONFIGURE_DEPENDS cli/*.c run/*.c regsum/*.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(regsum_cli STATIC ${sources})
target_link_libraries(regsum_cli PUBLIC regsum_io regsum_static PkgConfig::jansson)

add_executable(regsum_program regsum/main.c)
set_target_properties(regsum_program PROPERTIES OUTPUT_NAME regsum)
target_link_libraries(regsum_program PRIVATE regsum_cli)

if(REGSUM_MPI)
    file(GLOB sources CONFIGURE_DEPENDS regsum-mpi/*.c)
    add_executable(regsum_mpi_program ${sources})
    set_target_properties(regsum_mpi_program PROPERTIES OUTPUT_NAME regsum-mpi)
    target_link_libraries(regsum_mpi_program PRIVATE regsum_mpi_objects regsum_cli)
endif()

# `regsum report` finds plots/ from the program's own folder, so the build tree mirrors an install.
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/regsum)
set_source_files_properties(regsum/report.c PROPERTIES
    COMPILE_DEFINITIONS REGSUM_DATA_FROM_BIN="${data_from_bin}")
file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${data_from_bin})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/plots ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${data_from_bin}/plots
    SYMBOLIC)
