# The install tree, which may be moved afterwards, and the packages made of it.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/regsum)
set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# A .pc file finds the rest from its own place.
file(RELATIVE_PATH includedir_from_pc
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN regsum_link_flags " " private_libraries)

# Installs libraries with their CMake targets and pkg-config file, both called `name`.
function(regsum_install_libraries name)
    install(TARGETS ${ARGN} EXPORT ${name}-targets)
    install(EXPORT ${name}-targets NAMESPACE regsum:: DESTINATION ${package_dir})
    configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${pkgconfig_dir})
endfunction()

regsum_install_libraries(regsum regsum_shared regsum_archive)
install(FILES include/regsum.h TYPE INCLUDE)
write_basic_package_version_file(regsum-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/regsum-config.cmake ${PROJECT_BINARY_DIR}/regsum-config-version.cmake
    DESTINATION ${package_dir})
install(FILES LICENSE CITATION.cff TYPE DOC)

if(REGSUM_PROGRAMS)
    install(TARGETS regsum_program RUNTIME COMPONENT command)
    install(DIRECTORY plots/ DESTINATION ${CMAKE_INSTALL_DATADIR}/regsum/plots COMPONENT command
        FILES_MATCHING REGEX "\\.(py|css|html|mplstyle)$" PATTERN __pycache__ EXCLUDE)
    install(FILES docs/regsum.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(TARGET regsum_mpi)
    target_include_directories(regsum_mpi INTERFACE
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    regsum_install_libraries(regsum_mpi regsum_mpi)
    install(FILES include/regsum_mpi.h TYPE INCLUDE)
endif()
if(TARGET regsum_fortran)
    # Not beside the headers: pkg-config drops -I/usr/include, where gfortran does not look.
    set(module_dir ${CMAKE_INSTALL_LIBDIR}/fortran/regsum)
    target_include_directories(regsum_fortran INTERFACE $<INSTALL_INTERFACE:${module_dir}>)
    regsum_install_libraries(regsum_fortran regsum_fortran)
    install(DIRECTORY ${PROJECT_BINARY_DIR}/fortran/modules/ DESTINATION ${module_dir})
endif()
if(TARGET regsum_mpi_program)
    install(TARGETS regsum_mpi_program)
endif()
if(TARGET regsum_bench)
    install(TARGETS regsum_bench RUNTIME COMPONENT command)
endif()

if(regsum_is_top_level)
    set(CPACK_GENERATOR TGZ DEB)
    set(CPACK_STRIP_FILES ON)
    set(CPACK_PACKAGE_CONTACT "The regsum authors")
    set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
    set(CPACK_SOURCE_GENERATOR TGZ)
    set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/build")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION science)
    set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
        "A C library and commands for regularized Laplace sums in 1D, 2D and 3D.")
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-matplotlib, libhwloc-dev")
    include(CPack)
endif()
