# Cross-compiles for macOS on ARM, with what scripts/macos-tools.sh makes. This shows that the sources
# compile and link there; what it builds cannot be run.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)

get_filename_component(tools ${CMAKE_CURRENT_LIST_DIR}/../build/macos-tools ABSOLUTE)
set(CMAKE_C_COMPILER ${tools}/bin/cc)
set(CMAKE_AR ${tools}/bin/ar CACHE FILEPATH "")
set(CMAKE_RANLIB ${tools}/bin/ranlib CACHE FILEPATH "")
set(CMAKE_INSTALL_NAME_TOOL false CACHE FILEPATH "Only an install would run it")
set(CMAKE_C_FLAGS_INIT "-isystem ${tools}/include")

set(ENV{PKG_CONFIG_LIBDIR} ${tools}/lib/pkgconfig)
set(CMAKE_FIND_ROOT_PATH ${tools})
set(CMAKE_PREFIX_PATH /)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)

# As with Apple's own clang, OpenMP is asked of the front end, and its runtime is linked by name.
set(OpenMP_C_FLAGS "-Xclang -fopenmp" CACHE STRING "")
set(OpenMP_C_LIB_NAMES omp CACHE STRING "")
set(OpenMP_omp_LIBRARY ${tools}/lib/libomp.dylib CACHE FILEPATH "")
