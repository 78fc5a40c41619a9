# The library's objects, compiled once. Each folder adds its own sources.
add_library(regsum_objects OBJECT)
set_target_properties(regsum_objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_link_libraries(regsum_objects PUBLIC regsum_options OpenMP::OpenMP_C PkgConfig::hwloc m)

# The programs and tests link this one, which shows them the internal rs_ functions too.
add_library(regsum_static STATIC EXCLUDE_FROM_ALL)
target_link_libraries(regsum_static PUBLIC regsum_objects)

# What a static link needs, as plain flags: these serve a project in any language, pkg-config too.
set(regsum_link_flags ${hwloc_LDFLAGS})
foreach(name ${OpenMP_C_LIB_NAMES})
    get_filename_component(folder "${OpenMP_${name}_LIBRARY}" DIRECTORY)
    if(folder AND NOT (CMAKE_C_COMPILER_ID STREQUAL GNU
                       AND folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES))
        list(APPEND regsum_link_flags -L${folder})
    endif()
    list(APPEND regsum_link_flags -l${name})
endforeach()
list(APPEND regsum_link_flags -lm)
list(REMOVE_DUPLICATES regsum_link_flags)

# Has a shared library or module export only the names that begin with `prefix`.
function(regsum_export_only target prefix)
    if(APPLE)
        set(option -exported_symbols_list)
        set(names "_${prefix}*\n")
    else()
        set(option --version-script)
        set(names "{ global: ${prefix}*; local: *; };\n")
    endif()
    set(list ${CMAKE_CURRENT_BINARY_DIR}/${target}.exports)
    file(CONFIGURE OUTPUT ${list} CONTENT "${names}")
    target_link_options(${target} PRIVATE LINKER:${option},${list})
endfunction()

# Later versions only add to the first one's interface, so they keep its soname.
set(regsum_soversion 0.1)

# libregsum.so and libregsum.a, as users get them.
add_library(regsum_shared SHARED)
target_link_libraries(regsum_shared PRIVATE regsum_objects)
regsum_export_only(regsum_shared regsum_)
set_target_properties(regsum_shared PROPERTIES OUTPUT_NAME regsum EXPORT_NAME regsum
    VERSION ${PROJECT_VERSION} SOVERSION ${regsum_soversion})
add_library(regsum::regsum ALIAS regsum_shared)

add_library(regsum_archive STATIC $<TARGET_OBJECTS:regsum_objects>)
target_link_libraries(regsum_archive INTERFACE ${regsum_link_flags})
set_target_properties(regsum_archive PROPERTIES OUTPUT_NAME regsum EXPORT_NAME static)
add_library(regsum::static ALIAS regsum_archive)

foreach(library regsum_shared regsum_archive)
    target_include_directories(${library} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
