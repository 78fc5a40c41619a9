pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

# Builds test_<name>.c in the calling folder. Further arguments are libraries to link.
function(regsum_add_test name)
    add_executable(test_${name} test_${name}.c)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(test_${name} PRIVATE ${ARGN} regsum_static PkgConfig::cmocka)
    add_test(NAME ${name} COMMAND test_${name})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600
        ENVIRONMENT REGSUM_PROFILE=${CMAKE_CURRENT_BINARY_DIR}/${name}.profile)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
    get_filename_component(folder ${suite} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
