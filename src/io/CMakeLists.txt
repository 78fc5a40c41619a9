# Files, for the programs. Not part of the library. From the bytes up:
#   streams/  bytes and lines in; whole files out
#   text/     lines as cells, numbers and rows
#   columns/  which column holds what, and rows as particles
#   formats/  a file for each format
option(REGSUM_HDF5 "Read and write HDF5 snapshots, if libhdf5 is found" ON)

find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(regsum_io STATIC ${sources})
target_link_libraries(regsum_io PUBLIC regsum_options Iconv::Iconv ZLIB::ZLIB m)

if(REGSUM_HDF5 AND NOT CMAKE_CROSSCOMPILING)
    find_package(HDF5 1.10.5 QUIET COMPONENTS C)
endif()
if(REGSUM_HDF5 AND HDF5_FOUND AND NOT HDF5_IS_PARALLEL)
    target_compile_definitions(regsum_io PRIVATE REGSUM_HDF5)
    target_link_libraries(regsum_io PRIVATE hdf5::hdf5)
    # The imported target of a static libhdf5 lacks the libraries that it calls.
    if(HDF5_USE_STATIC_LIBRARIES)
        target_link_libraries(regsum_io PRIVATE ${HDF5_C_LIBRARIES})
    endif()
else()
    message(STATUS "Leaving out HDF5 snapshots, which need REGSUM_HDF5 and a serial libhdf5")
endif()
