find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

set(package ${CMAKE_CURRENT_BINARY_DIR}/regsum)
Python_add_library(regsum_python MODULE WITH_SOABI core.c)
target_link_libraries(regsum_python PRIVATE regsum_static)
target_link_options(regsum_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(regsum_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

if(SKBUILD)
    install(TARGETS regsum_python DESTINATION regsum COMPONENT python)
else()
    # The package as a wheel lays it out, for PYTHONPATH=build/python.
    file(MAKE_DIRECTORY ${package})
    file(GLOB modules CONFIGURE_DEPENDS regsum/*.py)
    foreach(path ${modules} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${PROJECT_SOURCE_DIR}/plots)
        get_filename_component(name ${path} NAME)
        file(CREATE_LINK ${path} ${package}/${name} SYMBOLIC)
    endforeach()
endif()
